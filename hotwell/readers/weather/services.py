"""What a weather service's columns mean where their headers do not say. A service is known by its headers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from hotwell.base.evaluation import Array
from hotwell.readers.tables import Column, Table

Derived = tuple[str, str, tuple[str, ...], Callable[..., Array]]
"""A quantity, its unit, the headers that it is worked out from, and how."""


@dataclass(frozen=True)
class Service:
    name: str
    signs: str
    """A header of each group is in the table. Spaces part the groups, and bars the headers of one."""
    columns: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The name that a header stands for, and its unit unless the file states one."""
    derived: tuple[Derived, ...] = ()
    sea_level: tuple[str, ...] = ()
    """Pressures that are reduced to sea level, and so are not the site's."""
    not_weather: tuple[str, ...] = ()
    utc: bool = False
    zone: float | None = None
    """Hours from UTC to local standard time, if it is the same for every site."""
    ending: bool = False
    """Whether a row's time is the end of its step."""


def _each(name: str, unit: str, headers: str) -> dict[str, tuple[str, str]]:
    return dict.fromkeys(headers.split(), (name, unit))


_SERVICES = (
    Service(
        "NASA POWER",
        "YEAR MO|DOY T2M",
        {"MO": ("month", ""), "DY": ("day", ""), "HR": ("hour", "")}
        | _each("air_temperature", "degC", "T2M")
        | _each("relative_humidity", "%", "RH2M")
        | _each("dew_point", "degC", "T2MDEW")
        | _each("air_pressure", "kPa", "PS"),
    ),
    Service(
        "ERA5",
        "t2m valid_time|d2m|u10|ssrd",
        derived=(
            ("wind_speed", "m/s", ("u10", "v10"), np.hypot),
            ("solar_irradiance", "W/m2", ("ssrd",), lambda joules: joules / 3600),
        ),
        sea_level=("msl",),
        utc=True,
    ),
    Service("Open-Meteo", "temperature_2m", sea_level=("pressure_msl",)),
    Service(
        "Meteostat",
        "temp rhum|dwpt|prcp|wpgt|coco wspd|pres",
        _each("wind_speed", "km/h", "wspd") | _each("relative_humidity", "%", "rhum"),
        sea_level=("pres",),
        utc=True,
    ),
    Service(
        "DWD",
        "MESS_DATUM",
        _each("air_temperature", "degC", "TT_TU TT_10 TT_STD TT")
        | _each("relative_humidity", "%", "RF_TU RF_10 RF_STD")
        | _each("dew_point", "degC", "TD_10 TD_STD TD")
        | _each("air_pressure", "hPa", "P0 PP_10 P_STD")
        | _each("wind_speed", "m/s", "F FF_10"),
        sea_level=("P",),
        utc=True,
        zone=1,
    ),
    Service(
        "PVGIS",
        "T2m G(h)|G(i)|Gb(i)",
        _each("air_temperature", "degC", "T2m") | _each("relative_humidity", "%", "RH"),
        not_weather=("P",),
        utc=True,
    ),
    Service("TMY3", "Date Time Dry-bulb|DryBulb|temp_air ETR|ghi_extra|RHum", ending=True),
    Service(
        "TMY2",
        "DryBulb DryBulbSource|ETRN|TotCld year",
        _each("relative_humidity", "%", "RHum") | _each("air_pressure", "hPa", "Pressure"),
        derived=(
            ("air_temperature", "degC", ("DryBulb",), lambda tenths: tenths / 10),
            ("dew_point", "degC", ("DewPoint",), lambda tenths: tenths / 10),
            ("wind_speed", "m/s", ("Wspd",), lambda tenths: tenths / 10),
        ),
        ending=True,
    ),
    Service("EPW", "data_source_unct hour", ending=True),
)


def _headed(table: Table, service: Service) -> dict[str, Column]:
    """The columns by the service's own spelling of their headers. Letter case counts, unless the table has lost it."""
    found = {re.sub(r" \(.*", "", column.name): column for column in (*table.columns, *table.unread)}
    if not (" ".join(found).isupper() or " ".join(found).islower()):
        return found
    own = [*re.split("[ |]", service.signs), *service.columns, *service.sea_level, *service.not_weather]
    spellings = {header.lower(): header for header in (*own, *(x for each in service.derived for x in each[2]))}
    return {spellings.get(header.lower(), header): column for header, column in found.items()}


def service_of(table: Table) -> Service | None:
    for service in _SERVICES:
        headers = _headed(table, service).keys()
        if all(headers & set(group.split("|")) for group in service.signs.split()):
            return service
    return None


def translate(table: Table, service: Service, notes: list[str]) -> None:
    """Give the service's columns their general names and their units."""
    found = _headed(table, service)
    for header in (header for header in service.sea_level if header in found):
        table.set_aside(found[header])
        notes.append(f"{service.name}'s {header!r} is the pressure at sea level, not at the site, and is not used.")
    for header in (header for header in service.not_weather if header in found):
        table.set_aside(found[header])
    for header, (name, unit) in service.columns.items():
        if header in found:
            if name == "wind_speed" and unit != "m/s" and not found[header].unit:
                notes.append(f"The weather has {service.name}'s columns, so {header!r} is read in {unit}.")
            table.replace([found[header]], Column(name, found[header].unit or unit, found[header].cells))
    for name, unit, headers, work_out in service.derived:
        if all(header in found for header in headers):
            parts = [found[header] for header in headers]
            values = work_out(*(table.numbers(Column(part.name, "", part.cells), "") for part in parts))
            table.replace(parts, Column(name, unit, values.tolist()))
