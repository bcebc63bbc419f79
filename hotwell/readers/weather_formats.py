"""EPW, TMY3, PVGIS and DWD files as tables that know each hour's line."""

import io
import re

import pandas as pd

from hotwell.base.errors import InputError
from hotwell.readers.tables import Column, Table, tidy
from hotwell.readers.weather_times import HOUR_ENDING

Lines = list[tuple[int, str]]
"""The lines that are not empty, with their numbers."""

_EPW_FIELDS = 22
"""Up to the wind speed. Files differ in how many follow."""


def parse_standard(text: str, source: str) -> Table | None:
    """None for text that is in none of these formats as their publishers write them."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"')]
    head = [line.replace('"', "").upper() for _, line in lines[:100]] + [""] * 2
    if re.match(r"LOCATION\s*[,;\t]", head[0]) and any(line.startswith("DATA PERIODS") for line in head):
        return _epw(lines, source, next(k for k, line in enumerate(head) if line.startswith("DATA PERIODS")) + 1)
    for k, line in enumerate(head[:-1]):
        if line.startswith("***") and {"MM", "DD", "HH"} <= set(head[k - 1].split()):
            return _dwd(head[k - 1].split(), lines[k + 1 :], source)
    # Once such a file is edited, pvlib cannot read it or say where it is wrong. It is then read as a plain table.
    try:
        if head[1].startswith("DATE (MM/DD/YYYY),TIME (HH:MM)"):
            return _tmy3(lines, source)
        if head[0].startswith("LATITUDE (DECIMAL DEGREES)"):
            return _pvgis(lines, source)
    except (ValueError, LookupError, AttributeError, TypeError, OSError):
        pass
    return None


def without_legend(text: str) -> str:
    """Text up to the explanations that PVGIS puts under its table."""
    return re.split(r"(?im)^\W*T2m:\s", text)[0]


def pvgis_longitude(text: str) -> float | None:
    found = re.search(r"(?i)Longitude \(decimal degrees\):\s*(-?\d+(?:[.,]\d+)?)", text[:1000])
    return float(found[1].replace(",", ".")) if found else None


def _table(data: pd.DataFrame, rows: Lines, source: str, units: dict[str, str]) -> Table:
    if len(data) != len(rows) or not rows:
        raise InputError(f"{source} has no hours that can be read.")
    columns = [Column(name, unit, tidy(data[name])) for name, unit in units.items() if name in data]
    return Table(source, columns, [], [number for number, _ in rows])


def _joined(lines: Lines) -> str:
    return "".join(f"{line}\n" for _, line in lines)


def _check_widths(rows: Lines, widths: list[int], source: str, expected: int) -> None:
    for (number, _), width in zip(rows, widths, strict=True):
        if width != expected:
            raise InputError(f"{source}, line {number} has {width} fields, not {expected}.")


def _epw(lines: Lines, source: str, start: int) -> Table:
    from pvlib.iotools import read_epw

    rows = lines[start:]
    if not rows:
        raise InputError(f"{source} has no hours under its header.")
    delimiter = max(",;\t", key=rows[0][1].count)
    cells = [[cell.strip(' "').replace(",", ".") for cell in line.split(delimiter)] for _, line in rows]
    widths = [len(row) for row in cells]
    _check_widths(rows, widths, source, max(_EPW_FIELDS, sorted(widths)[len(widths) // 2]))
    # pvlib would stop at a wrong date or site without naming the line, so it gets neither.
    neutral = ["LOCATION,,,,,,0,0,0,0", *["-"] * 6, "," * 34]
    neutral += [",".join(["2001,1,1,1", *row[4:_EPW_FIELDS]]).replace('"', "") for row in cells]
    data = read_epw(io.StringIO("\n".join(neutral)))[0]
    data["month"], data["day"], data["hour"] = ([row[k] for row in cells] for k in (1, 2, 3))
    units = {"temp_air": "degC", "relative_humidity": "%", "atmospheric_pressure": "Pa", "wind_speed": "m/s"}
    return _table(data, rows, source, dict.fromkeys(("month", "day", "hour"), "") | units | {"ghi": "W/m2"})


def _tmy3(lines: Lines, source: str) -> Table:
    from pvlib.iotools import read_tmy3

    rows = lines[2:]
    _check_widths(rows, [line.count(",") + 1 for _, line in rows], source, lines[1][1].count(",") + 1)
    data = read_tmy3(io.StringIO(_joined(lines)), map_variables=True)[0]
    data["date"], data["time"] = data["Date (MM/DD/YYYY)"], data["Time (HH:MM)"]
    units = {"temp_air": "degC", "relative_humidity": "%", "pressure": "hPa", "wind_speed": "m/s", "ghi": "W/m2"}
    return _table(data, rows, source, {"date": "MM/DD/YYYY", "time": HOUR_ENDING} | units)


def _pvgis(lines: Lines, source: str) -> Table:
    from pvlib.iotools import read_pvgis_tmy

    rows = [row for row in lines if re.match(r"\d{8}:", row[1])]
    if len(rows) != 8760 or len({line.count(",") for _, line in rows}) > 1:
        raise ValueError
    data = read_pvgis_tmy(io.BytesIO(_joined(lines).encode()), pvgis_format="csv")[0]
    data["time"] = data.index
    units = {"temp_air": "degC", "relative_humidity": "%", "pressure": "Pa", "wind_speed": "m/s", "ghi": "W/m2"}
    return _table(data, rows, source, {"time": ""} | units)


def _dwd(names: list[str], rows: Lines, source: str) -> Table:
    """A test reference year of the Deutscher Wetterdienst. Its editions differ in the order of the columns."""
    cells = [line.split() for _, line in rows]
    _check_widths(rows, [len(row) for row in cells], source, len(names))
    known = {
        "MM": ("month", ""),
        "DD": ("day", ""),
        "HH": ("hour", ""),
        "T": ("temperature", "degC"),
        "RF": ("humidity", "%"),
        "P": ("pressure", "hPa"),
        "WG": ("wind", "m/s"),
    }
    data = pd.DataFrame(cells, columns=[known.get(name, (name,))[0] for name in names])
    table = _table(data, rows, source, dict(known.values()))
    if "B" in data and "D" in data:
        direct, diffuse = (table.numbers(Column(name, "", data[name].tolist()), "") for name in "BD")
        table.columns.append(Column("irradiance", "W/m2", (direct + diffuse).tolist()))
    return table
