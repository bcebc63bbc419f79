"""Weather files of every layout as tables that know each row's line, with what their heads say of the clock."""

import csv
import gzip
import io
import json
import os
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from hotwell.base.errors import InputError
from hotwell.base.files import MEGABYTE, decode, read_bytes
from hotwell.readers.tables import LARGEST, Column, Source, Table, is_workbook, parse_table, read_table
from hotwell.readers.weather.names import name_of
from hotwell.readers.weather.times import with_time_column

Lines = list[tuple[int, str]]
"""The lines that are not empty, with their numbers."""

_EXPECTED = 'names such as "time", "air_temperature [degC]" and "relative_humidity [%]", and is no known weather format'
_EPW = {
    "month": (1, ""),
    "day": (2, ""),
    "hour": (3, ""),
    "air_temperature": (6, "degC"),
    "relative_humidity": (8, "%"),
    "air_pressure": (9, "Pa"),
    "solar_irradiance": (13, "W/m2"),
    "wind_speed": (21, "m/s"),
}
"""Each quantity's field and unit. Files differ in how many fields follow."""
_TMY2 = {"year": (1, 3), "month": (3, 5), "day": (5, 7), "hour": (7, 9), "ETRN": (13, 17), "GHI": (17, 21)}
_TMY2 |= {"DryBulb": (67, 71), "RHum": (79, 82), "Pressure": (84, 88), "Wspd": (95, 98)}
"""Where each quantity stands in a line of 142 characters. pvlib's reader agrees, but cannot say which line is wrong."""
_TRY = {"MM": ("month", ""), "DD": ("day", ""), "HH": ("hour", ""), "T": ("temperature", "degC")}
_TRY |= {"RF": ("humidity", "%"), "P": ("pressure", "hPa"), "WG": ("wind", "m/s")}
_METEOSTAT = "date,hour,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco"
"""The columns of its older bulk files, which have no header."""


@dataclass
class Clock:
    utc: bool | None = None
    """None if the file does not say."""
    zone: float | None = None
    """Hours from UTC to the site's standard time."""
    ending: bool = False
    """Whether a row's time is the end of its step."""


def zone_at(longitude: Any) -> float | None:
    try:
        return round(((float(str(longitude).replace(",", ".")) + 180) % 360 - 180) / 15)
    except (ValueError, OverflowError):
        return None


def open_weather(source: Source) -> tuple[Table, Clock]:
    if not isinstance(source, str | os.PathLike):
        return read_table(with_time_column(source), _is_name, _EXPECTED), Clock()
    content, label = _unpacked(read_bytes(Path(source), LARGEST), source), str(source)
    if is_workbook(content):
        return read_table(source, _is_name, _EXPECTED), Clock()
    if content.startswith((b"CDF\x01", b"CDF\x02", b"\x89HDF", b"GRIB")):
        raise InputError(f"{source} is a NetCDF or GRIB file. Download it as CSV, or give one site as a DataFrame.")
    text = decode(content, source)
    if text.lstrip().startswith("{"):
        return _json(text, label)
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"')]
    head = [line.replace('"', "").replace("\xa0", " ").upper() for _, line in lines[:100]] + [""] * 2
    if re.match(r"LOCATION\s*[,;\t]", head[0]) and any(line.startswith("DATA PERIODS") for line in head):
        start = next(k for k, line in enumerate(head) if line.startswith("DATA PERIODS")) + 1
        return _epw(head[:start], lines[start:], label)
    for k, line in enumerate(head):
        if line.startswith("***") and {"MM", "DD", "HH"} <= set(head[k - 1].split()):
            return _reference_year(head[k - 1].split(), lines[k + 1 :], label), Clock(ending=True)
    if re.match(r"\d{5} .* [NS] +\d+ +\d+ [EW] ", head[0]) and re.match(r"\d{16}", head[1]):
        return _tmy2(lines[1:], label), Clock()
    if re.match(r"\d{4}-\d\d-\d\d,\d\d?(,[-\d.]*){11}$", head[0]):
        table = parse_table(f"{_METEOSTAT}\n{text}", label, _is_name, _EXPECTED)
        table.lines = [line - 1 for line in table.lines]
        return table, Clock()
    return parse_table(_without_legend(text), label, _is_name, _EXPECTED), _clock(head)


def _is_name(header: str) -> bool:
    return bool(name_of(header))


def _unpacked(content: bytes, source: object) -> bytes:
    """The table in a .gz or .zip file, as DWD, Meteostat and the Climate Data Store deliver theirs."""
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST + 1)
        elif content.startswith(b"PK\x03\x04") and str(source).lower().endswith(".zip"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            kinds = (r"(.*/)?produkt.*\.txt", r".*\.epw", r".*\.(csv|txt|dat|json|tm2|nc|grib)")
            found = ([name for name in archive.namelist() if re.fullmatch(kind, name.lower())] for kind in kinds)
            if len(names := next(filter(None, found), [])) != 1:
                raise InputError(f"{source} holds {len(names)} tables. Unpack it, and give the one that you mean.")
            content = archive.open(names[0]).read(LARGEST + 1)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{source} cannot be unpacked. Download it again, or unpack it yourself.") from None
    if len(content) > LARGEST:
        raise InputError(f"{source} is too large: it may unpack to {LARGEST / MEGABYTE:g} MB at most.")
    return content


def _without_legend(text: str) -> str:
    """Text up to the explanations that PVGIS puts under its table."""
    return re.split(r"(?im)^[^\w\n]*(?:T2m:\s|P: PV|G[bdr]?\([hin]\):\s)", text)[0]


def _clock(head: list[str]) -> Clock:
    """From a line of names over a line of values, as NSRDB, SAM and Open-Meteo have, or from a heading in words."""
    delimiter = max(",;\t", key=head[0].count)
    names, values = (next(csv.reader([line[:5000]], delimiter=delimiter), []) for line in head[:2])
    site = {name.strip(): value.strip() for name, value in zip(names, values, strict=False)}
    for name in site.keys() & {"TIME ZONE", "TZ", "UTC_OFFSET_SECONDS"}:
        local = site.get("LOCAL TIME ZONE", "").replace(",", ".")
        zone = float(local) if re.fullmatch(r"[-+]?\d\d?(\.\d*)?", local) else zone_at(site.get("LONGITUDE"))
        return Clock(bool(re.fullmatch(r"[-+]?0([.,]0*)?", site[name])), zone)
    words = "\n".join(head[:30])
    longitude = re.search(r"LONGITUDE(?: \(DECIMAL DEGREES\))?[:,;]*[ \t]*(-?\d+(?:[.,]\d+)?)", words)
    utc = bool(re.search(r"\bIN UTC\b|LONGITUDE \(DECIMAL DEGREES\)", words))
    return Clock(utc or None, zone_at(longitude[1]) if longitude else None)


def _json(text: str, source: str) -> tuple[Table, Clock]:
    try:
        content = json.loads(text)
        if "outputs" in content:
            frame = pd.DataFrame(content["outputs"].get("tmy_hourly") or content["outputs"]["hourly"])
            clock = Clock(True, zone_at(content.get("inputs", {}).get("location", {}).get("longitude")))
        elif "properties" in content:
            frame = pd.DataFrame(content["properties"]["parameter"]).rename(columns={"PS": "pressure [kPa]"})
            frame = frame.reset_index(names="time")
            is_utc = content.get("header", {}).get("time_standard") == "UTC"
            clock = Clock(is_utc, zone_at(content["geometry"]["coordinates"][0]))
        else:
            step = "hourly" if "hourly" in content else "minutely_15"
            units = content[f"{step}_units"] | {"time": ""}
            frame = pd.DataFrame({f"{name} ({units[name]})": cells for name, cells in content[step].items()})
            clock = Clock(not content.get("utc_offset_seconds"), zone_at(content.get("longitude")))
        frame = frame.map(lambda cell: str(cell) if isinstance(cell, list | dict) else cell)
    except (ValueError, LookupError, AttributeError, TypeError, RecursionError, OverflowError):
        raise InputError(f"{source} is not whole JSON as PVGIS, NASA POWER or Open-Meteo write it.") from None
    return read_table(frame.set_axis(range(1, len(frame) + 1)), _is_name, _EXPECTED, label=source), clock


def _check_widths(rows: Lines, widths: list[int], source: str, expected: int, what: str = "fields") -> None:
    if not rows:
        raise InputError(f"{source} has no hours under its header.")
    for (number, _), width in zip(rows, widths, strict=True):
        if width != expected:
            raise InputError(f"{source}, line {number} has {width} {what}, not {expected}.")


def _epw(head: list[str], rows: Lines, source: str) -> tuple[Table, Clock]:
    delimiter = max(",;\t", key=rows[0][1].count) if rows else ","
    cells = [[cell.strip(' "').replace(",", ".") for cell in line.split(delimiter)] for _, line in rows]
    widths = [len(row) for row in cells]
    _check_widths(rows, widths, source, max([_EPW["wind_speed"][0] + 1, *sorted(widths)[len(widths) // 2 :][:1]]))
    columns = [Column(name, unit, [row[k] for row in cells]) for name, (k, unit) in _EPW.items()]
    in_an_hour = re.match(r"DATA PERIODS\W+\d+\W+(\d\d?)\b", head[-1])
    if in_an_hour and (count := int(in_an_hour[1])) > 1:
        columns.append(Column("minute", "", [k % count * 60 // count for k in range(len(rows))]))
    table, site = Table(source, columns, [], [number for number, _ in rows]), [*head[0].split(delimiter), *[""] * 8]
    is_pvgis = site[4].strip() == "ECMWF/ERA" or any("IRRADIANCE TIME OFFSET" in line for line in head)
    return table, Clock(is_pvgis, zone_at(site[7]), ending=True)


def _tmy2(rows: Lines, source: str) -> Table:
    """Its lines begin with a space, which `rows` has lost."""
    _check_widths(rows, [len(line) + 1 for _, line in rows], source, 142, "characters")
    columns = [Column(name, "", [line[a - 1 : b - 1].strip() for _, line in rows]) for name, (a, b) in _TMY2.items()]
    known, others = [x for x in columns if _is_name(x.name)], [x for x in columns if not _is_name(x.name)]
    return Table(source, known, others, [number for number, _ in rows])


def _reference_year(names: list[str], rows: Lines, source: str) -> Table:
    """A test reference year of the Deutscher Wetterdienst. Its editions differ in the order of the columns."""
    cells = [line.split() for _, line in rows]
    _check_widths(rows, [len(row) for row in cells], source, len(names))
    found = {name: Column(name, "", [row[k] for row in cells]) for k, name in enumerate(names)}
    table = Table(source, [], list(found.values()), [number for number, _ in rows])
    for header in (header for header in _TRY if header in found):
        table.replace([found[header]], Column(*_TRY[header], found[header].cells))
    if "B" in found and "D" in found:
        total = table.numbers(found["B"], "") + table.numbers(found["D"], "")
        table.replace([found["B"], found["D"]], Column("irradiance", "W/m2", total.tolist()))
    return table
