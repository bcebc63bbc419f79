"""Condenser tubes, and the film that condenses on them."""

from typing import Any

from scipy.constants import g, inch

from hotwell.base.errors import unknown_name
from hotwell.properties.transport import Transport

MATERIALS = {
    "admiralty": 110.8,
    "aluminum-brass": 100.4,
    "aluminum-bronze": 79.6,
    "arsenical-copper": 193.9,
    "copper-iron": 259.7,
    "copper-nickel-90-10": 45.0,
    "copper-nickel-70-30": 29.4,
    "stainless-steel": 16.3,
    "titanium": 16.4,
    "carbon-steel": 46.7,
}
"""Conductivity in W/m/K, from Table 2.3 of the Oak Ridge waste heat rejection study."""

GAUGES = {
    10: 0.134,
    11: 0.120,
    12: 0.109,
    13: 0.095,
    14: 0.083,
    15: 0.072,
    16: 0.065,
    17: 0.058,
    18: 0.049,
    20: 0.035,
    22: 0.028,
    24: 0.022,
}
"""Wall thickness in inches by Birmingham wire gauge: the study's Table 2.2, and above 20 as given in fluids."""


def conductivity_of(material: str) -> float:
    if not isinstance(material, str) or material not in MATERIALS:
        raise unknown_name("tube material", str(material), MATERIALS)
    return MATERIALS[material]


def wall_of(gauge: int) -> float:
    if not isinstance(gauge, int) or gauge not in GAUGES:
        raise unknown_name("gauge", str(gauge), [str(each) for each in GAUGES])
    return GAUGES[gauge] * inch


def nusselt_by_loading(liquid: Transport, loading: Any) -> Any:
    """W/m²/K outside horizontal tubes: h = 0.951 (k³ ρ² g / μ Γ)^(1/3).

    Γ is the condensate that leaves the lowest tube of a tier, in kg/s per metre of its length. Nusselt's result
    for a laminar film, 2Γ/μ below 2,100, under a still and much lighter vapour, as section 2.4.2 of the Oak Ridge
    waste heat rejection study gives it.

    >>> round(nusselt_by_loading(Transport(1.22e-4, 0.445, 4870, 580), 1 / 200))
    7428
    """
    return 0.951 * (liquid.conductivity**3 * liquid.density**2 * g / (liquid.viscosity * loading)) ** (1 / 3)


def nusselt_by_difference(liquid: Transport, latent_heat: Any, height: Any, difference: Any) -> Any:
    """The same film by the temperature difference across it: h = 0.725 (k³ ρ² g h_fg / μ N D ΔT)^(1/4).

    `height` is N D, the tubes in a tier times their diameter, in m.

    >>> round(nusselt_by_difference(Transport(1.22e-4, 0.445, 4870, 580), 1.1e6, 0.22, 5))
    5065
    """
    group = liquid.conductivity**3 * liquid.density**2 * g / liquid.viscosity
    return 0.725 * (group * latent_heat / (height * difference)) ** 0.25
