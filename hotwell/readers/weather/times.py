"""The time that each row of a table stands for, at any regular step."""

import numbers
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from dateutil import parser

from hotwell.base.errors import InputError
from hotwell.readers.tables import Column, Source, Table, is_blank
from hotwell.readers.weather.names import looks_like_time, time_name

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
_NEW_YEAR = datetime(2001, 1, 1)
"""Stands in where a table gives no year or no date."""
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
BRIDGE = "To fill short gaps, give bridge_hours or --bridge-hours."


@dataclass
class Timeline:
    starts: list[datetime]
    """Of every step, with those that have no row."""
    step: timedelta
    places: list[int]
    """Which step each row is."""
    assumed: bool = False
    """Whether the rows are taken as hours from New Year, for lack of times."""

    def calendar(self, shift: float = 0) -> pd.DataFrame:
        """Days and hours, `shift` hours later, with the minutes if the step needs them.

        A year with no 29 February has 365 days, whatever its months' years.
        """
        leap = any((each.month, each.day) == (2, 29) for each in self.starts)
        days = np.array([each.replace(year=2000 if leap else 2001).timetuple().tm_yday for each in self.starts])
        minutes = 1440 * (days - 1) + [60 * each.hour + each.minute for each in self.starts] + round(60 * shift)
        minutes %= 1440 * (365 + leap)
        found = pd.DataFrame({"day_of_year": minutes // 1440 + 1, "hour_of_day": minutes // 60 % 24})
        return found.assign(minute=minutes % 60) if self.step % HOUR else found


def spell_step(step: timedelta) -> str:
    return f"{step / MINUTE:g} min" if step % HOUR else f"{step / HOUR:g} h"


def with_time_column(source: Source) -> Source:
    """A DataFrame whose index is of times gets them as a column, unless its columns give a date and a time."""
    if not isinstance(source, pd.DataFrame):
        return source
    index = source.index
    if isinstance(index, pd.MultiIndex):
        index = next(
            (x for k in range(index.nlevels) if isinstance(x := index.get_level_values(k), pd.DatetimeIndex)), index
        )
    index = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    names = {header: time_name(re.sub(r"\s*[\[(].*", "", str(header))) for header in source}
    given = set(names.values())
    if "time" in given or given >= {"date", "hour"} or given >= {"month", "day", "hour"}:
        return source
    if isinstance(index, pd.DatetimeIndex) or Column("", "", list(index[:3])).holds_times:
        return source[[header for header, name in names.items() if not name]].assign(time=list(index))
    return source


def timeline_of(
    table: Table, columns: Mapping[str, Column], ending: bool = False, bridged: timedelta | None = None
) -> Timeline:
    """Rows must follow one another at one step, but for gaps up to `bridged`, if the table has that offer.

    With `ending`, a row's time is known to be the end of its step.
    """
    stamps = [columns[name] for name in ("date", "time") if name in columns]
    if ("hour" not in columns and "time" not in columns) or not (stamps or {"month", "day"} <= columns.keys()):
        _refuse_unread_times(table)
    if {"month", "day", "hour"} <= columns.keys() or not stamps:
        if (times := _from_parts(table, columns, ending)) is None:
            return _as_hours(table, columns)
        readings = [times]
    else:
        readings = _from_stamps(table, stamps, columns if len(stamps) == 1 else {}, ending)
    if all(each.date() == _NEW_YEAR.date() for each in readings[0]):
        _refuse_unread_times(table)
        readings = [_run_on(readings[0])]
    steps = [_step(times) for times in readings]
    ranked = sorted((len(_gaps(readings[k], step)), step, k) for k, step in enumerate(steps))
    times, other = readings[ranked[0][2]], readings[ranked[-1][2]]
    timeline = _bridge(table, times, ranked[0][1], bridged)
    if other != times and ranked[0][:2] == ranked[-1][:2]:
        raise InputError(
            f"{table.place(0)}: {stamps[0].cells[0]} may be {times[0]:%d %B} or {other[0]:%d %B}. "
            f"Write it as in {times[0]:%Y-%m-%d}."
        )
    return timeline


def _refuse_unread_times(table: Table) -> None:
    for column in filter(looks_like_time, table.unread):
        raise InputError(
            f"{table.source}: the column {column.name!r} looks like a time, but its name is not known. Name it time, "
            "date, year, month, day, hour or minute, or remove it."
        )


def _as_hours(table: Table, columns: Mapping[str, Column]) -> Timeline:
    """Rows with no hour are hours from New Year, unless their months or days say otherwise."""
    count = len(table.lines)
    times = pd.date_range("2000" if count == 8784 else "2001", periods=count, freq="h")
    days = times.day if "month" in columns else times.day_of_year
    for name, expected in (("month", times.month), ("day", days), ("minute", times.minute)):
        if name in columns and whole_numbers(table, columns[name], 0, 366) != list(expected):
            raise InputError(
                f"{table.source}: {columns[name].name!r} does not tell how long each row lasts. Give a column of "
                "time, or of month, day and hour, with the rows at a regular step."
            )
    return Timeline(list(times.to_pydatetime()), HOUR, list(range(count)), assumed=True)


def _spans(before: datetime, after: datetime) -> list[timedelta]:
    """How long after. A typical year takes each month from another year, and may lack 29 February."""
    spans = [after - before] if (before.tzinfo is None) == (after.tzinfo is None) else []
    for year in (2000,) if (2, 29) in ((before.month, before.day), (after.month, after.day)) else (2000, 2001):
        span = after.replace(year=year, tzinfo=None) - before.replace(year=year, tzinfo=None)
        spans.append(span + (366 if year == 2000 else 365) * DAY if span < -300 * DAY else span)
    return spans


def _step(times: list[datetime]) -> timedelta:
    """The commonest."""
    counts = Counter(b - a for a, b in pairwise(times) if (a.tzinfo is None) == (b.tzinfo is None) and b > a)
    if len(times) == 2:
        counts.update(span for span in _spans(*times) if span > timedelta())
    return min(counts, key=lambda step: (-counts[step], step), default=HOUR)


def _gaps(times: list[datetime], step: timedelta) -> list[int]:
    """The rows that do not follow the one before."""
    pairs = enumerate(pairwise(times), 1)
    return [row for row, (a, b) in pairs if (a.tzinfo != b.tzinfo or b - a != step) and step not in _spans(a, b)]


def _bridge(table: Table, times: list[datetime], step: timedelta, longest: timedelta | None) -> Timeline:
    missing = dict.fromkeys(_gaps(times, step), 0)
    for row in missing:
        before, after = times[row - 1 : row + 1]
        spans = [span - step for span in _spans(before, after) if span > step and not span % step]
        if not spans or min(spans) > (longest or timedelta()):
            what, every = ("hour", "hour") if step == HOUR else ("step", spell_step(step))
            offer = f" The gap is {spell_step(min(spans))} long. {BRIDGE}" if spans and longest is not None else ""
            raise InputError(
                f"{table.place(row)}: the {what} from {after:%d %b %H:%M} follows that from {before:%d %b %H:%M}. "
                f"Give one row for every {every}, in order, with no change to summer time.{offer}"
            )
        missing[row] = min(spans) // step
    starts, places = [], []
    for row, start in enumerate(times):
        starts += [times[row - 1] + k * step for k in range(1, missing.get(row, 0) + 1)]
        places.append(len(starts))
        starts.append(start)
    return Timeline(starts, step, places)


def _run_on(times: list[datetime]) -> list[datetime]:
    """Hours of the day that come with no date begin a new day when they begin again."""
    days = np.cumsum(np.diff([each.hour for each in times], prepend=0) <= -12)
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


def _at_hours(
    table: Table, days: list[datetime], columns: Mapping[str, Column], ending: bool, most: float = 24
) -> list[datetime]:
    """The starts of the steps, from columns of hours and minutes. An hour may be written 6.5 or 6:30."""
    column = columns["hour"]
    clocks = [re.fullmatch(r"(\d\d?):(\d\d)(:00)?", str(cell)) for cell in column.cells]
    cells = [int(x[1]) + int(x[2]) / 60 if x else cell for x, cell in zip(clocks, column.cells, strict=True)]
    hours = table.numbers(Column(column.name, "", cells), "")
    for row in np.flatnonzero(~((hours >= 0) & (hours <= most))):
        raise InputError(f"{table.place(row)}: {column.name} = {column.cells[row]!r} must be from 0 to {most:g}.")
    minutes = np.array(whole_numbers(table, columns["minute"], 0, 60) if "minute" in columns else [0] * len(days))
    minutes *= np.ptp(minutes) > 0
    times = [day + round(60 * h + m) * MINUTE for day, h, m in zip(days, hours.tolist(), minutes.tolist(), strict=True)]
    if not (ending or (hours[0] == 1 and hours.min() == 1) or (most == 24 and 24 in hours)):
        return times
    back = HOUR if minutes.any() and hours.min() >= 1 else min(_step(times), HOUR)
    return [each - back for each in times]


def _from_parts(table: Table, columns: Mapping[str, Column], ending: bool) -> list[datetime] | None:
    """None if the parts do not tell one row from the next."""
    count = len(table.lines)
    if "month" in columns and "day" in columns:
        months, days = whole_numbers(table, columns["month"], 1, 12), whole_numbers(table, columns["day"], 1, 366)
        year, dates = 2000 if (2, 29) in zip(months, days, strict=True) else 2001, []
        for row, (month, day) in enumerate(zip(months, days, strict=True)):
            try:
                dates.append(datetime(year, month, day))
            except ValueError:
                raise InputError(f"{table.place(row)}: month {month} has no day {day}.") from None
    elif "day" in columns:
        days = whole_numbers(table, columns["day"], 1, 366)
        dates = [datetime(2000 if 366 in days else 2001, 1, 1) + (day - 1) * DAY for day in days]
    elif "hour" in columns:
        months = whole_numbers(table, columns["month"], 1, 12) if "month" in columns else []
        hours = table.numbers(Column("hour", "", columns["hour"].cells), "", lenient=True)
        first = _NEW_YEAR.replace(month=months[0]) if months and np.nanmax([0, *hours]) <= 744 else _NEW_YEAR
        times = _at_hours(table, [first] * count, columns, ending, 1e6)
        times = _run_on(times) if max(times) - first < DAY else times
        for row in [row for row, month in enumerate(months) if times[row].month != month and count != 8784][:1]:
            raise InputError(
                f"{table.place(row)}: month {months[row]} does not follow from the hours. Give the day too."
            )
        return times
    else:
        return None
    if "hour" in columns:
        return _at_hours(table, dates, columns, ending)
    return dates if count > 1 and all(a != b for a, b in pairwise(dates)) else None


def _from_stamps(table: Table, stamps: list[Column], parts: Mapping[str, Column], ending: bool) -> list[list[datetime]]:
    """The times as read with the day first and with the month first, unless the header or the dots tell which."""
    texts = [_text(*cells) for cells in zip(*(column.cells for column in stamps), strict=True)]
    form = stamps[0].unit.upper()
    orders = [True] if form.startswith(("DD", "TT")) else [False] if form.startswith("MM") else [True, False]
    if not any(re.match(r"\d\d?[-/]\d", text) for text in texts):
        orders = [True]
    ending = ending or any(re.search(r"[ T]24:00|^24:00", text) for text in texts)
    readings = []
    for day_first in orders:
        times = [_parse(text, day_first, table.place(row)) for row, text in enumerate(texts)]
        if "hour" in parts and not any(each.hour for each in times):
            times = _at_hours(table, times, parts, ending)
        elif ending:
            back = _step(times)
            times = [each - back for each in times]
        readings.append(times)
    return readings


def _text(first: Any, *rest: Any) -> str:
    """A date and a time in one cell or two, as text."""
    if isinstance(first, str) and re.fullmatch(r"\d{5}([.,]\d+)?|1[0-8]\d{8}", first):
        first = float(first.replace(",", "."))
    if isinstance(first, numbers.Real) and 2e4 < first < 8e4:  # type: ignore[operator]
        first = _SPREADSHEET_EPOCH + timedelta(days=float(first))
    elif isinstance(first, numbers.Real) and 1e9 <= first < 1.9e9:  # type: ignore[operator]
        first = datetime(1970, 1, 1) + timedelta(seconds=float(first))
    if isinstance(first, datetime) and not is_blank(first) and rest:
        first = (first + MINUTE / 2).date()
    texts = ["" if is_blank(cell) else str(cell) for cell in (first, *rest)]
    if rest:
        texts[1] = re.sub(r"^(\d\d?)$", r"\1:00", texts[1].replace("1 day, 0:", "24:"))
        if re.match(r"\d{4}-\d\d-\d\d", texts[1]):
            return texts[1]
    return " ".join(texts) if all(texts) else ""


@lru_cache(maxsize=16)
def _day(text: str, day_first: bool) -> Any:
    return parser.parse(text, dayfirst=day_first)


def _parse(text: str, day_first: bool, place: str) -> datetime:
    """To the nearest minute."""
    plain = re.sub(
        r"^(\d{4})(\d\d)(\d\d)[: ]?(\d\d):?(\d\d)?$", lambda m: "{}-{}-{} {}:{}".format(*m.groups("00")), text
    )
    plain, midnight = re.subn(r"(?<![\d:])24:00", "00:00", re.sub(r" (Uhr|[A-Z]{2,3}T|MES?Z)$", "", plain))
    try:
        if re.fullmatch(r"[-+]?\d*[.,]?\d*", plain) and not re.fullmatch(r"\d{8}", plain):
            raise ValueError
        if re.fullmatch(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?(Z|[-+]\d\d:\d\d)?", plain):
            found = datetime.fromisoformat(plain)
        elif parts := re.fullmatch(r"(\d\d?[./]\d\d?[./]\d{4}) (\d\d?):(\d\d)", plain):
            found = _day(parts[1], day_first).replace(hour=int(parts[2]), minute=int(parts[3]))
        else:
            day_first = day_first and not re.match(r"\d{4}", plain)
            found = parser.parse(plain, default=_NEW_YEAR, dayfirst=day_first, tzinfos=lambda _, offset: offset)
        if not 1800 < found.year < 2400 or abs(found.utcoffset() or timedelta()) > 15 * HOUR:
            raise ValueError
        return (found + midnight * DAY + MINUTE / 2).replace(second=0, microsecond=0)
    except (ValueError, ArithmeticError):
        raise InputError(f"{place}: {text[:40]!r} is not a time. Write it as in 2024-12-31 23:00.") from None
