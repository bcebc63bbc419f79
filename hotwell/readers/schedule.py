"""A table of inputs over time, matched to the hours of a year."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError, join
from hotwell.readers.tables import Column, Table, read_table
from hotwell.readers.weather import calendar_of, time_name, with_time_column
from hotwell.readers.weather_times import hours_of, hours_of_day, whole_numbers


def read_schedule(source: Any, recognise: Callable[[str], bool]) -> tuple[Table, dict[str, Column]]:
    """The table with its columns of inputs, and apart from it those that tell the time."""
    if isinstance(source, Mapping):
        try:
            source = pd.DataFrame(dict(source))
        except ValueError:
            raise InputError("The inputs need a list for each name, and all of one length.") from None
    expected = 'the names of inputs, such as "well.flow [kg/s]"'
    table = read_table(with_time_column(source), lambda name: bool(time_name(name)) or recognise(name), expected)
    times = {time_name(column.name): column for column in table.columns if time_name(column.name)}
    table.columns = [column for column in table.columns if not time_name(column.name)]
    return table, times


def rows_for(table: Table, times: dict[str, Column], hours: pd.DataFrame) -> Any:
    """The table's row for each hour, by its times, or else by its order."""
    count = len(table.lines)
    if not times:
        if count != len(hours):
            raise InputError(
                f"{table.source} has {count:,} rows for {len(hours):,} hours. Give a row for each hour, "
                "or a column of month, day_of_year or hour_of_day that says when each row holds."
            )
        return np.arange(count)
    keys = _keys(table, times)
    days = pd.to_datetime(hours.day_of_year - 1, unit="D", origin="2000" if hours.day_of_year.max() > 365 else "2001")
    wanted = hours.assign(month=days.dt.month, day=days.dt.day)[keys.columns]
    if count == len(hours) and (keys.to_numpy() == wanted.to_numpy()).all():
        return np.arange(count)
    for row in np.flatnonzero(keys.duplicated())[:1]:
        raise InputError(f"{table.place(row)}: {_spelled(keys.iloc[row])} stands in an earlier row too.")
    rows = pd.MultiIndex.from_frame(keys).get_indexer(pd.MultiIndex.from_frame(wanted))
    for hour in np.flatnonzero(rows < 0)[:1]:
        raise InputError(f"{table.source} has no row for {_spelled(wanted.iloc[hour])}.")
    return rows


def _keys(table: Table, times: dict[str, Column]) -> pd.DataFrame:
    is_long = times.keys() == {"hour"} and len(table.lines) > 24
    if times.keys() & {"time", "date"} or times.keys() >= {"month", "day", "hour"} or is_long:
        return calendar_of(hours_of(table, times) or [], 0)
    keys = {}
    if "month" in times:
        keys["month"] = whole_numbers(table, times["month"], 1, 12)
    if "day" in times:
        keys["day" if keys else "day_of_year"] = whole_numbers(table, times["day"], 1, 31 if keys else 366)
    if "hour" in times:
        keys["hour_of_day"] = hours_of_day(table, times["hour"])
    return pd.DataFrame(keys)


def _spelled(key: pd.Series) -> str:
    return join([f"{name} {value}" for name, value in key.items()])
