"""The units that results are shown in."""

from collections.abc import Mapping

from hotwell.base.errors import unknown_name

_SYSTEMS: dict[str, dict[str, str]] = {
    "SI": {},
    "US": {
        **dict.fromkeys(("K", "delta_K"), "degF"),
        "Pa": "psia",
        "delta_Pa": "psi",
        "Pa/m": "psi/ft",
        "kg/s": "lb/h",
        "kg/m3": "lb/ft3",
        "kg/m2/s": "lb/ft2/h",
        "J/kg": "Btu/lb",
        "J/kg/K": "Btu/lb/degR",
        "W/K": "Btu/h/degR",
        "W/m2/K": "Btu/h/ft2/degR",
        "m2*K/W": "h*ft2*degR/Btu",
        "m": "ft",
        "m2": "ft2",
        "m3": "ft3",
        "m/s": "ft/s",
        "m3/s": "ft3/min",
    },
}


def preferred_units(system: str | None, own: Mapping[str, str] | None = None) -> dict[str, str]:
    """For `show` and `display_unit`: "SI" (with °C and bar), "US", or with None the units that the user wrote."""
    if system is None:
        return dict(own or {})
    if str(system).upper() not in _SYSTEMS:
        raise unknown_name("system of units", str(system), _SYSTEMS)
    return dict(_SYSTEMS[system.upper()])
