"""A table of inputs over time, matched to the steps of a year."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError, join
from hotwell.readers.tables import Column, Table, read_table
from hotwell.readers.weather import Weather, time_name
from hotwell.readers.weather.times import (
    DAY,
    HOUR,
    MINUTE,
    hours_of_day,
    spell_step,
    timeline_of,
    whole_numbers,
    with_time_column,
)


def read_schedule(source: Any, recognise: Callable[[str], bool]) -> Table:
    """The table, with its columns of inputs and those that tell the time."""
    if isinstance(source, Mapping):
        try:
            source = pd.DataFrame(dict(source))
        except ValueError:
            raise InputError("The inputs need a list for each name, and all of one length.") from None
    expected = 'the names of inputs, such as "well.flow [kg/s]"'
    return read_table(with_time_column(source), lambda name: bool(time_name(name)) or recognise(name), expected)


def rows_for(table: Table, weather: Weather) -> Any:
    """The table's row for each step of the weather, by its times, or else by its order."""
    times = {name: column for column in table.columns if (name := time_name(column.name)) not in ("", "year")}
    count, hours = len(table.lines), weather.hours
    if not times:
        if count != len(hours):
            what = "hours" if weather.step == HOUR else f"steps of {spell_step(weather.step)}"
            raise InputError(
                f"{table.source} has {count:,} rows for {len(hours):,} {what}. Give a row for each, "
                "or a column of month, day_of_year or hour_of_day that says when each row holds."
            )
        return np.arange(count)
    days = pd.to_datetime(hours.day_of_year - 1, unit="D", origin="2000" if hours.day_of_year.max() > 365 else "2001")
    wanted = hours.assign(month=days.dt.month, day=days.dt.day, minute=hours.get("minute", 0))
    is_long = times.keys() == {"hour"} and count > 24
    if times.keys() & {"time", "date"} or times.keys() >= {"month", "day", "hour"} or is_long:
        keys, wanted, step = _dated(table, times, wanted)
    else:
        keys, step = _recurring(table, times)
        wanted = wanted.assign(minute=wanted.minute - wanted.minute % (step // MINUTE))[keys.columns]
    if step < weather.step:
        raise InputError(
            f"{table.source} changes every {spell_step(step)}, and the weather has a row only every "
            f"{spell_step(weather.step)}. Give the inputs' means over the weather's step."
        )
    if count == len(hours) and (keys.to_numpy() == wanted.to_numpy()).all():
        return np.arange(count)
    for row in np.flatnonzero(keys.duplicated())[:1]:
        raise InputError(f"{table.place(row)}: {_spelled(keys.iloc[row])} stands in an earlier row too.")
    rows = pd.MultiIndex.from_frame(keys).get_indexer(pd.MultiIndex.from_frame(wanted))
    for hour in np.flatnonzero(rows < 0)[:1]:
        raise InputError(f"{table.source} has no row for {_spelled(wanted.iloc[hour])}.")
    return rows


def _dated(
    table: Table, times: dict[str, Column], wanted: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, timedelta]:
    """The starts of the table's steps, and the start of the one that each wanted time lies in."""
    timeline = timeline_of(table, times)
    keys, length = timeline.calendar(), timeline.step // MINUTE
    starts = np.sort(_minutes(keys))
    minutes = _minutes(wanted)
    before = starts[np.searchsorted(starts, minutes, side="right") - 1]
    minutes = np.where((before <= minutes) & (minutes < before + length), before, minutes)
    found = pd.DataFrame(
        {"day_of_year": minutes // 1440 + 1, "hour_of_day": minutes // 60 % 24, "minute": minutes % 60}
    )
    return keys, found[keys.columns], timeline.step


def _minutes(calendar: pd.DataFrame) -> Any:
    return np.array(1440 * (calendar.day_of_year - 1) + 60 * calendar.hour_of_day + calendar.get("minute", 0))


def _recurring(table: Table, times: dict[str, Column]) -> tuple[pd.DataFrame, timedelta]:
    """What the rows are told apart by, and how long one holds."""
    keys, step = {}, 28 * DAY
    if "month" in times:
        keys["month"] = whole_numbers(table, times["month"], 1, 12)
    if "day" in times:
        keys["day" if keys else "day_of_year"] = whole_numbers(table, times["day"], 1, 31 if keys else 366)
        step = DAY
    if "hour" in times:
        keys["hour_of_day"], step = hours_of_day(table, times["hour"]), HOUR
    if "minute" in times:
        keys["minute"] = whole_numbers(table, times["minute"], 0, 59)
        step = int(np.gcd.reduce([60, *keys["minute"]])) * MINUTE
    return pd.DataFrame(keys), step


def _spelled(key: pd.Series) -> str:
    return join([f"{name} {value}" for name, value in key.items()])
