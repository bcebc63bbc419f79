"""Tables of numbers from CSV files, workbooks and DataFrames, as people save them."""

import csv
import io
import itertools
import math
import numbers
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array
from hotwell.base.files import MEGABYTE, decode, read_bytes
from hotwell.base.quantities import as_float, to_si

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Recognise = Callable[[str], bool]
Row = tuple[int, list[Any]]
"""A line's number and its cells."""

LARGEST = 20 * MEGABYTE
_LARGEST_UNPACKED = 200 * MEGABYTE
_HEADER_WITHIN = 100
_LEAST_KELVIN = 230
"""A lower temperature that states no unit is more likely in °C or °F."""
_BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN = {0xFEFF: "", 0x200B: "", ord("−"): "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
_UNITS = {
    unit.lower(): unit
    for unit in [
        "Pa",
        "hPa",
        "kPa",
        "mbar",
        "K",
        "kW",
        "kg/s",
        "kg/h",
        "t/h",
        "m/s",
        "km/h",
        "m3/s",
        "m3/h",
        "kJ/kg",
        "cent/kWh",
        "W/m2",
        "W/m^2",
        "W/m²",
    ]
} | {"mp/h": "mph", "kn": "knot", "kmh": "km/h", "kph": "km/h"}
"""Units whose letter case leaves no doubt, unlike that of MW or MPa."""
_HEADER = re.compile(r"(.*?)\s*(?:\[(?!\d+\])([^\[\]]*)\]|\((.*)\)|[ ,/](?:in )?\s*([°º℃℉%].*))", re.DOTALL)
_NUMBER = re.compile(r"([-+]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*)([eE][-+]?\d+)?\s*([^\d\s.,:+/-].*)?")
_TIME = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b|.{0,20}\b\d\d?:\d\d|(19|20)\d\d[01]\d[0-3]\d(:?\d\d){0,2}$|1[0-8]\d{8}(000)?$"
    r"|\d\d?[-. ]+[A-Za-z]{3,9}[-. ]+\d\d|[A-Za-z]{3,9} \d\d?, \d{4}"
)
_WRITTEN_WITH = {
    ".": re.compile(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?"),
}


@dataclass
class Column:
    name: str
    unit: str
    """As the header gives it, if it does."""
    cells: list[Any]

    @property
    def holds_times(self) -> bool:
        """Whether its first cells are dates or times of day."""
        cells = [str(cell) for cell in self.cells[:5] if not is_blank(cell)]
        return bool(cells) and all(_TIME.match(cell) for cell in cells)


@dataclass
class Table:
    source: str
    columns: list[Column]
    """Those whose names were recognised."""
    unread: list[Column]
    """The rest, each under its whole header."""
    lines: list[Any]
    """Each row's line in the file, or its label in the DataFrame."""
    word: str = "line"
    delimiter: str = ","

    @property
    def others(self) -> list[str]:
        """The headers of the unread columns."""
        return [column.name for column in self.unread if column.name]

    def replace(self, old: list[Column], new: Column | None) -> None:
        """Read `new` in place of some columns, whether those were read or not."""
        for columns in (self.columns, self.unread):
            columns[:] = [column for column in columns if not any(column is each for each in old)]
        self.columns += [new] if new else []

    def set_aside(self, column: Column) -> None:
        self.replace([column], None)
        self.unread.append(column)

    def keep(self, rows: list[int]) -> None:
        for cells in (self.lines, *(column.cells for column in (*self.columns, *self.unread))):
            cells[:] = [cells[row] for row in rows]

    def place(self, row: SupportsIndex) -> str:
        return f"{self.source}, {self.word} {self.lines[row]}"

    def numbers(self, column: Column, unit: str, assumed: str = "", lenient: bool = False) -> Array:
        """A column in `unit`, with NaN where it is blank, and if `lenient` where it has words such as "Bad input".

        `assumed` is its unit if it states none.
        """
        values = np.full(len(self.lines), np.nan)
        known: dict[str, float] = {}
        for row, cell in enumerate(column.cells):
            if type(cell) is str and cell in known:
                values[row] = known[cell]
                continue
            if is_blank(cell) or (lenient and not _is_numeric(cell)):
                continue
            try:
                number, own = self._number(cell)
                written = own or column.unit or assumed
                values[row] = to_si(f"{number!r} {written}", unit, column.name)
                if type(cell) is str:
                    known[cell] = values[row]
            except ValueError as error:
                reason = error if isinstance(error, InputError) else f"{column.name} = {str(cell)[:40]!r} {error}"
                raise InputError(f"{self.place(row)}: {reason}") from None
        return values

    def refuse_bare_temperature(self, column: Column, unit: str, value: float, row: SupportsIndex) -> None:
        if unit == "K" and value < _LEAST_KELVIN and not column.unit:
            raise InputError(
                f"{self.place(row)}: {column.name} = {column.cells[row]} would be in kelvin. "
                f'Give the unit in the header, as in "{column.name} [degC]".'
            )

    def _number(self, cell: Any) -> tuple[float, str]:
        """A cell's number, and the unit written after it."""
        if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
            return as_float(cell), ""
        match = _NUMBER.fullmatch(cell) if isinstance(cell, str) else None
        marks = _decimal_marks(match[1]) if match else []
        if not match or not marks:
            raise ValueError("is not a number.")
        if len(marks) == 2 and re.search("[.,]", match[1]):
            marks = self._marks or (["."] if "." in cell and self.delimiter != ";" else marks)
            if len(marks) == 2:
                raise ValueError("may have a decimal mark or a thousands separator. Add a decimal, or drop the mark.")
        digits = re.sub(rf"[^-+\d{marks[0]}]", "", match[1]).replace(",", ".")
        return float(digits + (match[2] or "")), match[3] or ""

    @cached_property
    def _marks(self) -> list[str]:
        """The decimal marks that the table's cells show beyond doubt."""
        cells = {cell for column in self.columns for cell in column.cells if isinstance(cell, str)}
        readings = (_decimal_marks(match[1]) for cell in cells if (match := _NUMBER.fullmatch(cell)))
        return sorted({marks[0] for marks in readings if len(marks) == 1})


def _decimal_marks(digits: str) -> list[str]:
    return [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(digits)]


def _is_numeric(cell: Any) -> bool:
    return (
        bool(_NUMBER.fullmatch(cell))
        if isinstance(cell, str)
        else isinstance(cell, numbers.Real) and math.isfinite(as_float(cell))
    )


def is_blank(cell: Any) -> bool:
    return cell.lower() in _BLANKS if isinstance(cell, str) else pd.isna(cell) is True or pd.isna(cell) is np.True_


def read_table(source: Source, recognise: Recognise, expected: str, label: str = "The table") -> Table:
    """The table under the line that has the most names which `recognise` accepts.

    A unit follows its name in brackets, or stands in a line of units under the names. `expected` tells
    what the names should be, and `label` is what messages call a DataFrame.
    """
    if isinstance(source, pd.DataFrame):
        rows = [(line, tidy(cells)) for line, *cells in source.itertuples(name=None)]
        return _table(label, [[(0, tidy(map(str, source.columns))), *rows]], recognise, expected, "row")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A table is a file's name or a DataFrame, not {type(source).__name__}.")
    content = read_bytes(Path(source), LARGEST)
    if is_workbook(content):
        return _table(str(source), _sheets(content, source), recognise, expected, "row")
    return parse_table(decode(content, source), str(source), recognise, expected)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def parse_table(text: str, source: str, recognise: Recognise, expected: str) -> Table:
    """A table from text with commas, semicolons, tabs or bars between its cells."""

    def rows(delimiter: str, most: int | None = None) -> list[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            return [(reader.line_num, tidy(cells)) for cells in itertools.islice(reader, most)]
        except csv.Error:
            raise InputError(f"{source}, line {reader.line_num}: a cell is too long. Is a quote left open?") from None

    delimiter = max(",;\t|", key=lambda mark: _header(rows(mark, _HEADER_WITHIN), recognise)[0])
    table = _table(source, [rows(delimiter)], recognise, expected, "line")
    table.delimiter = delimiter
    return table


def _sheets(content: bytes, source: object) -> list[list[Row]]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked <= _LARGEST_UNPACKED:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                for sheet in book.worksheets:
                    sheet.reset_dimensions()
                return [
                    [(line, tidy(map(_shown, cells))) for line, cells in enumerate(sheet.iter_rows(), 1) if cells]
                    for sheet in book.worksheets
                    if sheet.sheet_state == "visible"
                ]
    except Exception:  # A damaged workbook raises errors of zipfile, of the XML parser and of openpyxl.
        raise InputError(f"{source} cannot be read as a workbook. Save it as .xlsx or CSV, with no password.") from None
    raise InputError(f"{source} is too large: a workbook may unpack to {_LARGEST_UNPACKED / MEGABYTE:g} MB at most.")


def _shown(cell: Any) -> Any:
    """A workbook's cell. One that shows 85 % holds 0.85, whatever its header says."""
    percent = isinstance(cell.value, int | float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format or "")
    return f"{100 * cell.value:.12f} %" if percent else cell.value


def tidy(cells: Iterable[Any]) -> list[Any]:
    """Cells with plain spaces, digits and minus signs."""
    return [_tidied(cell) if isinstance(cell, str) else cell for cell in cells]


@lru_cache(maxsize=4096)
def _tidied(text: str) -> str:
    return " ".join(text.translate(_PLAIN).split())


def header_name(cell: Any, recognise: Recognise) -> tuple[str, str] | None:
    """A header's name and unit, if it is recognised."""
    if not isinstance(cell, str) or not 0 < len(cell) < 200:
        return None
    cell = cell.lstrip("# ")
    if recognise(cell):
        return cell, ""
    match = _HEADER.fullmatch(cell)
    if match and recognise(match[1]):
        return match[1], _unit(match[2] or match[3] or match[4] or "")
    return None


def _unit(text: str) -> str:
    text = text.strip()
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
    return "" if text in ("-", "1") else _UNITS.get(text.lower(), text)


def _header(rows: Sequence[Row], recognise: Recognise) -> tuple[int, int]:
    """The most names that one of the first rows has, and which row that is."""
    counts = [sum(header_name(cell, recognise) is not None for cell in cells) for _, cells in rows[:_HEADER_WITHIN]]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def _table(source: str, sheets: list[list[Row]], recognise: Recognise, expected: str, word: str) -> Table:
    headers = [_header(rows, recognise) for rows in sheets]
    counts = [count for count, _ in headers]
    if not any(counts):
        raise InputError(f"{source} has no header with {expected}.")
    if counts.count(max(counts)) > 1:
        raise InputError(f"{source} has such a table on several sheets. Save the one you mean by itself.")
    chosen = counts.index(max(counts))
    (_, header), *rows = sheets[chosen][headers[chosen][1] :]
    named = {k: found for k, cell in enumerate(header) if (found := header_name(cell, recognise))}
    rows = [
        (line, cells + [""] * (len(header) - len(cells)))
        for line, cells in rows
        if not (all(cell == "" or (not isinstance(cell, str) and is_blank(cell)) for cell in cells) or cells == header)
        and not (str(cells[0]).startswith(("# ", "```")) or str(cells[0]) == "#")
    ]
    units, stated = [rows[0][1][k] for k in named] if rows else [], [""] * len(header)
    if any(cell == "-" or not is_blank(cell) for cell in units) and all(_may_be_unit(cell) for cell in units):
        stated = [_unit(cell) if isinstance(cell, str) else "" for cell in rows.pop(0)[1]]
    if not rows:
        raise InputError(f"{source} has no rows under its header.")
    for line, cells in rows if word == "line" else ():
        if any(cell != "" for cell in cells[len(header) :]):
            raise InputError(
                f"{source}, line {line} has {len(cells)} cells under a header of {len(header)}. "
                "With decimal commas, put semicolons between the cells."
            )
    table = Table(source, [], [], [line for line, _ in rows], word)
    for k, (cell, below) in enumerate(zip(header, zip(*(cells for _, cells in rows), strict=False), strict=False)):
        name, unit = named.get(k, ("" if is_blank(cell) else str(cell), ""))
        column = Column(name, unit or stated[k], list(below))
        (table.columns if k in named else table.unread).append(column)
    # pandas saves an index of times with no header.
    is_index = 0 not in named and table.unread[0].name in ("", "Unnamed: 0") and table.unread[0].holds_times
    if is_index and recognise("time") and not any(column.holds_times for column in table.columns):
        table.columns.append(Column("time", "", table.unread.pop(0).cells))
    return table


def _may_be_unit(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not re.match(r"[-+.,]*\d(?!/\D)", cell))
