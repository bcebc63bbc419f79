"""The hour that each row of a weather table stands for."""

import numbers
import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
from dateutil import parser

from hotwell.base.errors import InputError
from hotwell.readers.tables import Column, Table, is_blank

HOUR = timedelta(hours=1)
HOUR_ENDING = "end of the hour"
"""The unit of a column of times that are known to be the ends of their hours."""
_NEW_YEAR = datetime(2001, 1, 1)
"""Stands in where a table gives no year or no date."""
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def hours_of(table: Table, columns: Mapping[str, Column]) -> list[datetime] | None:
    """When each row's hour begins, if the table says. A missing or repeated hour is refused."""
    if "month" in columns and "day" in columns and "hour" in columns:
        readings = [_from_parts(table, columns)]
    elif stamps := [columns[name] for name in ("date", "time") if name in columns]:
        readings = _from_stamps(table, stamps, columns.get("hour") if len(stamps) == 1 else None)
    elif "hour" in columns:
        hours = whole_numbers(table, columns["hour"], 0, 1e6)
        days = whole_numbers(table, columns["day"], 1, 366) if "day" in columns else [1] * len(hours)
        shift = 25 if min(hours) == 1 else 24
        readings = [[_NEW_YEAR + (24 * day + hour - shift) * HOUR for day, hour in zip(days, hours, strict=True)]]
    else:
        return None
    readings = sorted(map(_run_on, readings), key=lambda times: len(_gaps(times)))
    times = readings[0]
    for row in _gaps(times)[:1]:
        raise InputError(
            f"{table.place(row)}: the hour from {times[row]:%d %b %H:%M} follows that from "
            f"{times[row - 1]:%d %b %H:%M}. Give one row for every hour, in order, with no change to summer time."
        )
    if readings[-1] != times and not _gaps(readings[-1]):
        raise InputError(
            f"{table.place(0)}: {stamps[0].cells[0]} may be {times[0]:%d %B} or {readings[-1][0]:%d %B}. "
            f"Write it as in {times[0]:%Y-%m-%d}."
        )
    return times


def _gaps(times: list[datetime]) -> list[int]:
    """The rows that do not follow the one before. A typical year takes each month from another year."""

    def follows(before: datetime, after: datetime) -> bool:
        if (before.tzinfo is None) == (after.tzinfo is None) and after - before == HOUR:
            return True
        ahead = [before.replace(year=2000) + HOUR] + ([before.replace(year=2001) + HOUR] if before.day < 29 else [])
        return any(after.timetuple()[1:5] == each.timetuple()[1:5] for each in ahead)

    return [row for row in range(1, len(times)) if not follows(times[row - 1], times[row])]


def _run_on(times: list[datetime]) -> list[datetime]:
    """Hours of the day that come with no date begin a new day when they begin again."""
    if any(each.date() != _NEW_YEAR.date() for each in times):
        return times
    days = np.cumsum(np.diff([each.hour for each in times], prepend=0) < -12)
    return [each + timedelta(days=int(day)) for each, day in zip(times, days, strict=True)]


def whole_numbers(table: Table, column: Column, low: float, high: float) -> list[int]:
    cells = [re.sub(r":00(:00)?$", "", str(cell)) if isinstance(cell, str | time) else cell for cell in column.cells]
    values = table.numbers(Column(column.name, "", cells), "")
    for row in np.flatnonzero(~((values >= low) & (values <= high) & (values == values.round()))):
        raise InputError(
            f"{table.place(row)}: {column.name} = {column.cells[row]!r} must be a whole number from {low} to {high:g}."
        )
    return values.astype(int).tolist()


def hours_of_day(table: Table, column: Column) -> list[int]:
    """Hours that are numbered from 1 to 24 are named for their ends."""
    hours = whole_numbers(table, column, 0, 24)
    return [hour - 1 for hour in hours] if 24 in hours or (hours[0] == 1 and 0 not in hours) else hours


def _from_parts(table: Table, columns: Mapping[str, Column]) -> list[datetime]:
    months, days = whole_numbers(table, columns["month"], 1, 12), whole_numbers(table, columns["day"], 1, 31)
    year, times = 2000 if (2, 29) in zip(months, days, strict=True) else 2001, []
    for row, (month, day, hour) in enumerate(zip(months, days, hours_of_day(table, columns["hour"]), strict=True)):
        try:
            times.append(datetime(year, month, day) + hour * HOUR)
        except ValueError:
            raise InputError(f"{table.place(row)}: month {month} has no day {day}.") from None
    return times


def _from_stamps(table: Table, columns: list[Column], hours: Column | None) -> list[list[datetime]]:
    """The times as read with the day first and with the month first, unless the header or the dots tell which."""
    texts = [_text(*cells) for cells in zip(*(column.cells for column in columns), strict=True)]
    form = columns[0].unit.upper()
    orders = [True] if form.startswith(("DD", "TT")) else [False] if form.startswith("MM") else [True, False]
    if not any(re.match(r"\d\d?[-/]\d", text) for text in texts):
        orders = [True]
    ending = columns[-1].unit == HOUR_ENDING or any(re.search(r"[ T]24:00|^24:00", text) for text in texts)
    readings = []
    for day_first in orders:
        times = [_parse(text, day_first, table.place(row)) for row, text in enumerate(texts)]
        if hours is not None and not any(each.hour for each in times):
            times = [each + hour * HOUR for each, hour in zip(times, hours_of_day(table, hours), strict=True)]
        readings.append([each - HOUR for each in times] if ending else times)
    return readings


def _text(first: Any, *rest: Any) -> str:
    """A date and a time in one cell or two, as text."""
    if isinstance(first, str) and re.fullmatch(r"\d{5}([.,]\d+)?|1\d{9}", first):
        first = float(first.replace(",", "."))
    if isinstance(first, numbers.Real) and 2e4 < float(first) < 8e4:
        first = _SPREADSHEET_EPOCH + timedelta(days=float(first))
    elif isinstance(first, numbers.Real) and 1e9 <= float(first) < 1.9e9:
        first = datetime(1970, 1, 1) + timedelta(seconds=float(first))
    if isinstance(first, datetime) and not is_blank(first):
        first = (first + timedelta(seconds=30)).replace(second=0, microsecond=0)
        first = first.date() if rest else first
    texts = ["" if is_blank(cell) else str(cell) for cell in (first, *rest)]
    if rest:
        texts[1] = re.sub(r"^(\d\d?)$", r"\1:00", texts[1].replace("1 day, 0:", "24:"))
    return " ".join(texts) if all(texts) else ""


def _parse(text: str, day_first: bool, place: str) -> datetime:
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)[: ]?(\d\d)(\d\d)?$", lambda m: "{}-{}-{} {}:{}".format(*m.groups("00")), text)
    plain, midnight = re.subn(r"(?<![\d:])24:00", "00:00", re.sub(r" (Uhr|[A-Z]{2,3}T|MES?Z)$", "", plain))
    try:
        if plain.isdigit() and len(plain) != 8:
            raise ValueError
        year_first = bool(re.match(r"\d{4}", plain))
        return parser.parse(plain, default=_NEW_YEAR, dayfirst=day_first and not year_first) + 24 * midnight * HOUR
    except (ValueError, OverflowError):
        raise InputError(f"{place}: {text[:40]!r} is not a time. Write it as in 2024-12-31 23:00.") from None
