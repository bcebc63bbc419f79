"""What the headers of a weather table stand for."""

import re
from dataclasses import dataclass

from hotwell.base.errors import InputError
from hotwell.readers.tables import Column, Table


@dataclass(frozen=True)
class Quantity:
    unit: str
    low: float
    high: float
    """The range of what is credible at the ground, in SI."""
    usual: tuple[str, ...]
    """The units that are tried for a column that states none."""
    aliases: str


QUANTITIES = {
    "air_temperature": Quantity(
        "K",
        183.15,
        333.15,
        ("K", "degC"),
        "temperature temp t tair tamb tempair airtemp t2m temperature2m drybulb drybulbtemperature tdb "
        "ambienttemperature outdoortemperature temperatur lufttemperatur",
    ),
    "relative_humidity": Quantity(
        "",
        0,
        1.05,
        ("", "%"),
        "humidity rh rhum relhum relhumidity relativehumidity2m rf feuchte luftfeuchte luftfeuchtigkeit "
        "relativefeuchte relativeluftfeuchte relativeluftfeuchtigkeit",
    ),
    "dew_point": Quantity("K", 173.15, 313.15, ("K", "degC"), "dewpointtemperature tempdew tdew dewpoint2m taupunkt"),
    "air_pressure": Quantity(
        "Pa",
        45e3,
        110e3,
        ("Pa", "hPa", "kPa", "bar"),
        "pressure p sp atmosphericpressure surfacepressure stationpressure barometricpressure druck luftdruck",
    ),
    "wind_speed": Quantity("m/s", 0, 90, ("m/s",), "wind ws wspd ws10m windspeed10m windgeschwindigkeit"),
    "solar_irradiance": Quantity(
        "W/m2", -20, 1600, ("W/m2",), "irradiance ghi g(h) globalhorizontalirradiance globalstrahlung"
    ),
}
TIMES = {
    "time": "datetime timestamp dateandtime timeutc zeit uhrzeit zeitstempel datumzeit datumuhrzeit",
    "date": "datum",
    "year": "jahr",
    "month": "monat",
    "day": "dayofyear tag",
    "hour": "hourofday hourofyear stunde",
    "minute": "",
}
_FIRST_CHOICE = {
    alias: name
    for name, aliases in (TIMES | {name: quantity.aliases for name, quantity in QUANTITIES.items()}).items()
    for alias in (name.replace("_", ""), *aliases.split())
}
_SECOND_CHOICE = {
    "time": r"(local|utc|valid|obs|observation)?(standard)?(datetime|timestamp|time)(local|utc|gmt|lst)?"
    r"|messdatum|ortszeit|lokalzeit",
    "date": r"localdate",
    "day": r"doy",
    "air_temperature": r"tdry|2mtemperature",
    "relative_humidity": r"rh2m",
    "dew_point": r"dwpt|d2m|t2mdew|2mdewpointtemperature",
    "air_pressure": r"pres",
    "wind_speed": r"ws2m",
    "solar_irradiance": r"allskysfcswdwn|shortwaveradiation",
}
"""These serve only where a table has no column of the first choice."""
_TIME_LIKE = re.compile(
    r"(?i)(?<![a-z])(date|time|timestamp|datum|zeit|fecha|hora|heure|ora|jour|mois|mes|dia|día|epoch|unix|utc|period"
    r"|tiempo|elapsed|yr|mo|dy|hr|hh|week)(?![a-z])|zeit|^(min|minuten|hours|minutes|seconds|days|mm|dd)$"
)


def _plain(header: str) -> str:
    return re.sub(r"[\s_./-]", "", header.lower())


def name_of(header: str) -> str:
    """The quantity, or the part of a time, that a header stands for, if any."""
    plain = _plain(header)
    others = (name for name, pattern in _SECOND_CHOICE.items() if re.fullmatch(pattern, plain))
    return _FIRST_CHOICE.get(plain) or next(others, "")


def time_name(header: str) -> str:
    """Which of time, date, year, month, day, hour and minute a header stands for, if any."""
    return name if (name := name_of(header)) in TIMES else ""


def by_name(table: Table) -> dict[str, Column]:
    """A column for each name. Those that another is preferred to become unread."""
    chosen: dict[str, Column] = {}
    for column in sorted(table.columns, key=lambda column: _plain(column.name) not in _FIRST_CHOICE):
        first = chosen.setdefault(name := name_of(column.name), column)
        if first is not column:
            if _plain(column.name) in _FIRST_CHOICE:
                raise InputError(f"{table.source} has two columns for {name}: {first.name!r} and {column.name!r}.")
            table.set_aside(column)
    return chosen


def looks_like_time(column: Column) -> bool:
    """By its cells, or by its header without the unit, for rain is in mm."""
    words = re.split(r"[\[(/]", column.name)[0].strip()
    return column.holds_times or bool(_TIME_LIKE.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", words)))
