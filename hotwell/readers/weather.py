"""Hourly weather from a file, in SI, with every hour checked."""

import os
import re
from dataclasses import dataclass, field
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array, Mask
from hotwell.base.files import decode, read_bytes
from hotwell.base.quantities import ATMOSPHERE, show, spell
from hotwell.properties.psychrometrics import humidity_ratio, saturation_pressure, wet_bulb
from hotwell.readers import weather_formats
from hotwell.readers.tables import LARGEST, Column, Source, Table, is_blank, is_workbook, parse_table, read_table
from hotwell.readers.weather_times import HOUR, hours_of


@dataclass(frozen=True)
class _Quantity:
    unit: str
    low: float
    high: float
    """The range of what is credible at the ground, in SI."""
    usual: tuple[str, ...]
    """The units that are tried for a column that states none."""
    aliases: str


_QUANTITIES = {
    "air_temperature": _Quantity(
        "K",
        183.15,
        333.15,
        ("K", "degC"),
        "temperature temp t tair tamb tempair airtemp t2m temperature2m drybulb drybulbtemperature tdb "
        "ambienttemperature outdoortemperature temperatur lufttemperatur",
    ),
    "relative_humidity": _Quantity(
        "",
        0,
        1.05,
        ("", "%"),
        "humidity rh rhum relhum relhumidity relativehumidity2m rf feuchte luftfeuchte luftfeuchtigkeit "
        "relativefeuchte relativeluftfeuchte relativeluftfeuchtigkeit",
    ),
    "dew_point": _Quantity("K", 173.15, 313.15, ("K", "degC"), "dewpointtemperature tempdew tdew dewpoint2m taupunkt"),
    "air_pressure": _Quantity(
        "Pa",
        45e3,
        110e3,
        ("Pa", "hPa", "kPa", "bar"),
        "pressure p sp atmosphericpressure surfacepressure stationpressure barometricpressure druck luftdruck",
    ),
    "wind_speed": _Quantity("m/s", 0, 90, ("m/s",), "wind ws wspd ws10m windspeed10m windgeschwindigkeit"),
    "solar_irradiance": _Quantity(
        "W/m2", -20, 1600, ("W/m2",), "irradiance ghi g(h) globalhorizontalirradiance globalstrahlung"
    ),
}
_TIMES = {
    "time": "datetime timestamp dateandtime timeutc zeit uhrzeit zeitstempel datumzeit datumuhrzeit",
    "date": "datum",
    "month": "monat",
    "day": "dayofyear tag",
    "hour": "hourofday hourofyear stunde",
}
_NAMES = {
    alias: name
    for name, aliases in (_TIMES | {name: quantity.aliases for name, quantity in _QUANTITIES.items()}).items()
    for alias in (name.replace("_", ""), *aliases.split())
}
_EXPECTED = 'names such as "time", "air_temperature [degC]" and "relative_humidity [%]", and is not EPW or DWD weather'
_LISTED = 5


@dataclass
class Weather:
    source: str
    hours: pd.DataFrame
    """`day_of_year` (from 1), `hour_of_day` (0 to 23, as the hour begins) and what the file gives, in SI."""
    notes: list[str] = field(default_factory=list)
    """What was assumed in reading it."""
    faults: dict[str, str] = field(default_factory=dict)
    """The quantities that are left out for missing or absurd hours, each with its lines."""
    others: list[str] = field(default_factory=list)
    """The headers of the columns that are not weather."""

    def __contains__(self, name: str) -> bool:
        return name in self.hours or name in self.faults

    def __getitem__(self, name: str) -> Array:
        if name in self.faults:
            raise InputError(self.faults[name])
        if name not in self.hours:
            raise InputError(f"{self.source} has no column for {name}, which is needed.")
        return self.hours[name].to_numpy(float)

    def wet_bulb(self, pressure: float = ATMOSPHERE) -> Array:
        """K. `pressure` serves if the weather has none."""
        temperatures = self["air_temperature"]
        pressures = self["air_pressure"] if "air_pressure" in self else np.full(len(temperatures), pressure)
        air = zip(temperatures.tolist(), self["relative_humidity"].tolist(), pressures.tolist(), strict=True)
        return np.array([min(T, wet_bulb(T, humidity_ratio(T, humidity, p), p)) for T, humidity, p in air])


def read_weather(source: Source | None = None) -> Weather:
    """Read EPW, TMY3, PVGIS (CSV), a DWD test reference year, or a table with named columns.

    With no source, it is the typical year that comes with pvlib.
    """
    notes, longitude = [], None
    if source is None:
        source = _pvlib_year()
        notes.append("No weather file was given: this is the typical year for Greensboro, North Carolina, from pvlib.")
    source = with_time_column(source)
    if isinstance(source, str | os.PathLike) and not is_workbook(content := read_bytes(Path(source), LARGEST)):
        text, label = weather_formats.without_legend(decode(content, source)), str(source)
        table = weather_formats.parse_standard(text, label) or parse_table(text, label, _is_name, _EXPECTED)
        longitude = weather_formats.pvgis_longitude(text)
    else:
        table = read_table(source, _is_name, _EXPECTED)

    columns: dict[str, Column] = {}
    for column in table.columns:
        if (first := columns.setdefault(name := _name(column.name), column)) is not column:
            raise InputError(f"{table.source} has two columns for {name}: {first.name!r} and {column.name!r}.")
    if "air_temperature" not in columns:
        raise InputError(f'{table.source} has no column for the air\'s temperature. Name one "air_temperature [degC]".')
    times = hours_of(table, columns)
    if times is None:
        times = [datetime(2001, 1, 1) + row * HOUR for row in range(len(table.lines))]
        notes.append("The weather has no column of times, so its rows are taken as hours from 1 January, 00:00.")
    weather = Weather(table.source, calendar_of(times, round((longitude or 0) / 15)), notes, others=table.others)
    for name in _QUANTITIES:
        if name in columns and not (name == "dew_point" and "relative_humidity" in columns):
            try:
                weather.hours[name] = _checked(table, name, columns[name], notes)
            except InputError as error:
                if name == "air_temperature":
                    raise
                weather.faults["relative_humidity" if name == "dew_point" else name] = str(error)
    if "dew_point" in weather.hours:
        _replace_dew_point(weather, table)
    if len(times) not in (8760, 8784):
        notes.append(f"The weather covers {len(times):,} hours, not one year. The totals are for those hours.")
    return weather


def _pvlib_year() -> Path:
    found = find_spec("pvlib")
    if found is None or found.origin is None:
        raise InputError("Give a weather file, or install pvlib, which comes with one.")
    return Path(found.origin).parent / "data" / "723170TYA.CSV"


def _name(header: str) -> str:
    return _NAMES.get(re.sub(r"[\s_./-]", "", header.lower()), "")


def time_name(header: str) -> str:
    """Which of time, date, month, day and hour a header stands for, if any."""
    return _name(header) if _name(header) in _TIMES else ""


def with_time_column(source: Source) -> Source:
    """A DataFrame whose index is of times gets them as a column, unless it has one."""
    if isinstance(source, pd.DataFrame) and isinstance(source.index, pd.DatetimeIndex):
        return source if any(time_name(str(name)) for name in source) else source.assign(time=source.index)
    return source


def _is_name(header: str) -> bool:
    return bool(_name(header))


def calendar_of(times: list[datetime], shift: int) -> pd.DataFrame:
    """Days and hours, `shift` hours later. A year with no 29 February has 365 days, whatever its months' years."""
    leap = any((each.month, each.day) == (2, 29) for each in times)
    days = np.array([each.replace(year=2000 if leap else 2001).timetuple().tm_yday for each in times])
    hours = (24 * (days - 1) + [each.hour for each in times] + shift) % (24 * (365 + leap))
    return pd.DataFrame({"day_of_year": hours // 24 + 1, "hour_of_day": hours % 24})


def _checked(table: Table, name: str, column: Column, notes: list[str]) -> Array:
    quantity = _QUANTITIES[name]

    def credible(values: Array) -> Mask:
        return (values >= quantity.low) & (values <= quantity.high)

    # Of the usual units, only one makes a credible weather of the numbers.
    readings = {unit: table.numbers(column, quantity.unit, unit) for unit in [column.unit] * bool(column.unit)}
    readings = readings or {unit: table.numbers(column, quantity.unit, unit) for unit in quantity.usual}
    unit = max(readings, key=lambda unit: credible(readings[unit]).sum())
    values = readings[unit]
    if not column.unit and unit != quantity.unit:
        notes.append(f"The weather's column {column.name!r} states no unit, and is read in {spell(unit)}.")
    if len(wrong := np.flatnonzero(~credible(values))):
        ends = " to ".join(show(end, quantity.unit, {quantity.unit: unit}) for end in (quantity.low, quantity.high))
        lines = [f"{table.source} has {len(wrong):,} hour(s) whose {name} is missing or not within {ends}:"]
        for row in wrong[:_LISTED]:
            cell = column.cells[row]
            lines.append(f"  {table.word} {table.lines[row]}: {'no value' if is_blank(cell) else cell}")
        hint = "" if column.unit else f', or give the unit, as in "{column.name} [{quantity.usual[-1]}]"'
        raise InputError("\n".join([*lines, f"Correct them{hint}."]))
    if name == "relative_humidity":
        if unit == "%" and values.max() <= 0.0105:
            raise InputError(f"{table.place(0)}: {column.name} is marked as %, but holds fractions of 1.")
        if (over := np.flatnonzero(values > 1 + 1e-9)).size:
            notes.append(f"{table.place(over[0])}: a humidity above 100 % is taken as 100 %, in {over.size} hour(s).")
        return np.minimum(values, 1)
    return np.maximum(values, 0)


def _replace_dew_point(weather: Weather, table: Table) -> None:
    dew, air = weather.hours.pop("dew_point").to_numpy(), weather["air_temperature"]
    if (above := np.flatnonzero(dew > air + 1)).size:
        weather.faults["relative_humidity"] = f"{table.place(above[0])}: the dew point is above the air's temperature."
    else:
        ratios = [saturation_pressure(a) / saturation_pressure(b) for a, b in zip(dew, air, strict=True)]
        weather.hours["relative_humidity"] = np.minimum(ratios, 1)
