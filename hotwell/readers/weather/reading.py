"""A weather table as quantities in SI, step by step."""

import numbers
import re
from dataclasses import dataclass, field
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError, join
from hotwell.base.evaluation import Array, Mask
from hotwell.base.quantities import ATMOSPHERE, show, spell
from hotwell.base.threads import paused_gc
from hotwell.properties.psychrometrics import humidity_ratio, saturation_pressure, water_saturation_pressure, wet_bulb
from hotwell.readers.summaries import drop_summaries
from hotwell.readers.tables import Column, Source, Table, is_blank
from hotwell.readers.weather.formats import Clock, open_weather, zone_at
from hotwell.readers.weather.names import QUANTITIES, by_name
from hotwell.readers.weather.services import service_of, translate
from hotwell.readers.weather.times import BRIDGE, HOUR, Timeline, spell_step, timeline_of

_LISTED = 5
_LONGEST_BRIDGE = 168
"""Hours."""
_FLAG = re.compile(r"(?i)source|uncert|flag|^qn(_\d+)?$|^eor$")
"""The headers of columns that only qualify another."""


@dataclass
class Weather:
    source: str
    hours: pd.DataFrame
    """A row a step: `day_of_year` (from 1), `hour_of_day` (0 to 23) and, if the step needs it, `minute`, as the step
    begins. Then what the file gives, in SI."""
    notes: list[str] = field(default_factory=list)
    """What was assumed in reading it."""
    faults: dict[str, str] = field(default_factory=dict)
    """The quantities that are left out for missing or absurd rows, each with its lines."""
    step: timedelta = HOUR
    unused: list[str] = field(default_factory=list)
    """The headers of the columns that are not weather."""
    own_table: Table | None = None
    """A table that no service wrote. Its unread columns may be a plant's inputs."""
    rows: Any = None
    """The table's row for each step. In a gap it is the row before."""

    def __contains__(self, name: str) -> bool:
        return name in self.hours or name in self.faults

    def __getitem__(self, name: str) -> Array:
        if name in self.faults:
            raise InputError(self.faults[name])
        if name not in self.hours:
            raise InputError(f"{self.source} has no column for {name}, which is needed.{_listing(self.unused)}")
        return self.hours[name].to_numpy(float)

    def wet_bulb(self, pressure: float = ATMOSPHERE) -> Array:
        """K. `pressure` serves if the weather has none."""
        temperatures = self["air_temperature"]
        pressures = self["air_pressure"] if "air_pressure" in self else np.full(len(temperatures), pressure)
        air = zip(temperatures.tolist(), self["relative_humidity"].tolist(), pressures.tolist(), strict=True)
        return np.array([min(T, wet_bulb(T, humidity_ratio(T, humidity, p), p)) for T, humidity, p in air])

    def duration(self, steps: Any) -> Any:
        """The hours that so many steps last, as whole numbers if the step is."""
        return steps * (self.step / HOUR if self.step % HOUR else self.step // HOUR)


@paused_gc()
def read_weather(source: Source | None = None, bridge_hours: float = 0) -> Weather:
    """Read a weather service's file, or a table with named columns. With no source, it is pvlib's typical year.

    Gaps of up to `bridge_hours` are filled along a straight line.
    """
    if isinstance(bridge_hours, bool) or not (
        isinstance(bridge_hours, numbers.Real) and 0 <= bridge_hours <= _LONGEST_BRIDGE
    ):
        raise InputError(f"bridge_hours = {bridge_hours!r} must be a number from 0 to {_LONGEST_BRIDGE}.")
    table, clock = open_weather(_pvlib_year() if source is None else source)
    notes = drop_summaries(table)
    if source is None:
        notes.append("No weather file was given: this is the typical year for Greensboro, North Carolina, from pvlib.")
    if service := service_of(table):
        translate(table, service, notes)
        utc = service.utc or None if clock.utc is None else clock.utc
        clock = Clock(utc, service.zone if clock.zone is None else clock.zone, service.ending)
    columns = by_name(table)
    if "dew_point" in columns and "relative_humidity" in columns:
        table.set_aside(columns.pop("dew_point"))
    unused = [name for name in table.others if source is not None and not (service and _FLAG.search(name))]
    if "air_temperature" not in columns:
        raise InputError(
            f'{table.source} has no column for the air\'s temperature. Name one "air_temperature [degC]".'
            + _listing(unused)
        )
    timeline = timeline_of(table, columns, clock.ending, bridge_hours * HOUR)
    rows = np.searchsorted(timeline.places, range(len(timeline.starts)), side="right") - 1
    calendar = timeline.calendar(_shift(table, columns, timeline, clock, notes))
    own = None if service or clock.ending else table
    weather = Weather(table.source, calendar, notes, {}, timeline.step, unused, own, rows)
    for name in (name for name in QUANTITIES if name in columns):
        try:
            weather.hours[name] = _checked(table, name, columns[name], timeline, bridge_hours * HOUR, notes)
        except InputError as error:
            if name == "air_temperature":
                raise
            weather.faults["relative_humidity" if name == "dew_point" else name] = str(error)
    _convert_humidity(weather, table)
    notes += _time_notes(weather, table, timeline)
    return weather


def _listing(unused: list[str]) -> str:
    return f" These columns are not used: {join([repr(name) for name in unused])}." if unused else ""


def _pvlib_year() -> Path:
    found = find_spec("pvlib")
    if found is None or found.origin is None:
        raise InputError("Give a weather file, or install pvlib, which comes with one.")
    return Path(found.origin).parent / "data" / "723170TYA.CSV"


def _shift(table: Table, columns: dict[str, Column], timeline: Timeline, clock: Clock, notes: list[str]) -> float:
    """The hours from the table's times to the site's standard time."""
    offset, header = timeline.starts[0].utcoffset(), columns.get("time", Column("", "", []))
    is_utc = bool(clock.utc or re.search("(?i)utc|gmt", header.name + header.unit)) if offset is None else not offset
    if not is_utc or timeline.step >= 24 * HOUR or timeline.assumed:
        return 0
    longitudes = (zone_at(column.cells[0]) for column in table.unread if column.name.lower() in ("longitude", "lon"))
    zone = next(longitudes, None) if clock.zone is None else clock.zone
    if zone is None:
        notes.append(
            "The weather's times are taken as UTC, and so is hour_of_day. A column of longitude makes it local."
        )
    elif zone:
        notes.append(f"The weather's times are in UTC, and are moved by {zone:+g} h to local time.")
    return zone or 0


def _time_notes(weather: Weather, table: Table, timeline: Timeline) -> list[str]:
    notes, hours = [], weather.duration(len(weather.hours))
    if timeline.assumed:
        notes.append("The weather has no column of times, so its rows are taken as hours from 1 January, 00:00.")
    if weather.step != HOUR:
        notes.append(f"The weather has a row every {spell_step(weather.step)}, and each counts for that long.")
    if added := len(timeline.starts) - len(timeline.places):
        first = np.flatnonzero(np.diff(timeline.places) > 1)[0] + 1
        notes.append(f"{added:,} missing row(s) are bridged, first before {table.word} {table.lines[first]}.")
    if hours not in (8760, 8784):
        notes.append(f"The weather covers {hours:,.10g} hours, not one year. The totals are for those hours.")
    return notes


def _checked(
    table: Table, name: str, column: Column, timeline: Timeline, bridged: timedelta, notes: list[str]
) -> Array:
    """A quantity at every step."""
    quantity = QUANTITIES[name]

    def credible(values: Array) -> Mask:
        return (values >= quantity.low) & (values <= quantity.high)

    # Of the usual units, only one makes a credible weather of the numbers.
    units = [column.unit] if column.unit else quantity.usual
    readings = {unit: table.numbers(column, quantity.unit, unit, lenient=bool(bridged)) for unit in units}
    unit = max(readings, key=lambda unit: credible(readings[unit]).sum())
    values, places = readings[unit], np.array(timeline.places)
    if not column.unit and unit != quantity.unit:
        notes.append(f"The weather's column {column.name!r} states no unit, and is read in {spell(unit)}.")
    good, count = credible(values), len(timeline.starts)
    wrong = np.flatnonzero(~good)
    edges = np.array([-1, *places[good], count])
    lengths = np.diff(edges)[np.searchsorted(edges, places[wrong]) - 1] - 1
    if len(refused := wrong[lengths > bridged // timeline.step] if good.any() else wrong):
        ends = " to ".join(show(end, quantity.unit, {quantity.unit: unit}) for end in (quantity.low, quantity.high))
        lines = [f"{table.source} has {len(refused):,} row(s) whose {name} is missing or not within {ends}:"]
        for row in refused[:_LISTED]:
            cell = column.cells[row]
            lines.append(f"  {table.word} {table.lines[row]}: {'no value' if is_blank(cell) else cell}")
        hint = "" if column.unit else f', or give the unit, as in "{column.name} [{quantity.usual[-1]}]"'
        offer = f" The longest gap is {spell_step(int(lengths.max()) * timeline.step)}. {BRIDGE}" * bool(good.any())
        raise InputError("\n".join([*lines, f"Correct them{hint}.{offer}"]))
    if len(wrong):
        notes.append(f"{len(wrong):,} value(s) of {name} are bridged, first at {table.word} {table.lines[wrong[0]]}.")
    if name == "relative_humidity":
        if unit == "%" and values[good].max() <= 0.0105:
            raise InputError(f"{table.place(0)}: {column.name} is marked as %, but holds fractions of 1.")
        if (over := np.flatnonzero(good & (values > 1 + 1e-9))).size:
            notes.append(f"{table.place(over[0])}: a humidity above 100 % is taken as 100 %, in {over.size} row(s).")
    return np.maximum(np.interp(np.arange(count), places[good], values[good]), 0)


def _convert_humidity(weather: Weather, table: Table) -> None:
    """Weather is reported over liquid water at any temperature, and hotwell's humidity is over ice below 0 °C."""
    air = weather["air_temperature"]
    if "dew_point" in weather.hours:
        dew = weather.hours.pop("dew_point").to_numpy()
        for step in np.flatnonzero(dew > air + 1)[:1]:
            place = table.place(weather.rows[step])
            weather.faults["relative_humidity"] = f"{place}: the dew point is above the air's temperature."
            return
        share, reference = np.ones(len(air)), dew
    elif "relative_humidity" in weather.hours:
        share, reference = weather["relative_humidity"], air
    else:
        return
    ratios = [water_saturation_pressure(a) / saturation_pressure(b) for a, b in zip(reference, air, strict=True)]
    weather.hours["relative_humidity"] = np.minimum(share * ratios, 1)
