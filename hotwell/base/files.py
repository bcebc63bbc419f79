"""Reading users' files, and writing so that a failure leaves nothing half written."""

import codecs
import os
import re
import shutil
import stat
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hotwell.base.errors import InputError

MEGABYTE = 1_000_000
_NOT_CSV = {
    *(".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".feather", ".h5", ".pkl", ".json", ".toml", ".yaml", ".yml"),
    *(".html", ".htm", ".pdf", ".png", ".svg", ".py", ".ipynb", ".epw", ".zip", ".gz"),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


_TYPED = str.maketrans({**dict.fromkeys("“”„", '"'), **dict.fromkeys("‘’", "'"), "\xa0": " "})
"""What a word processor makes of quotes and spaces."""


def read_bytes(path: Path, largest: int) -> bytes:
    """A file's content, refused if it is more than `largest` bytes."""
    try:
        with path.open("rb") as file:
            content = file.read(largest + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if len(content) > largest:
        raise InputError(f"{path} is too large: a file of this kind may have {largest / MEGABYTE:g} MB at most.")
    return content


def decode(content: bytes, source: object) -> str:
    """Text in UTF-16 or UTF-8, with plain line ends. Bytes that are neither are read as Windows-1252.

    The one-byte Windows code pages agree on digits, Latin letters and the degree sign, which is all a value needs.
    """
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    start = content[:200]
    if marked is None and start.count(0) > len(start) / 4:
        marked = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(marked) if marked else content.decode("utf-8", errors="surrogateescape")
    except UnicodeError:
        text = "\0"
    text = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    if "\0" in text:
        raise InputError(f"{source} is not a text file.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path, version: int) -> dict[str, Any]:
    """A TOML file's content, without its `format`, which must be `version` if it is stated."""
    text = decode(read_bytes(path, MEGABYTE), path)
    try:
        try:
            content = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            content = tomllib.loads(text.translate(_TYPED))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None
    stated = next((content.pop(key) for key in list(content) if key.lower() == "format"), version)
    if str(stated) != str(version):
        raise InputError(f"{path} has format {stated!r}, and this hotwell reads format {version}.")
    return content


def flattened(table: dict[str, Any], leaves: Collection[str] = (), prefix: str = "") -> dict[str, Any]:
    """TOML reads turbine.efficiency = 0.8 as a table within a table. One with a key among `leaves` stays a table."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        is_inner = isinstance(value, dict) and not any(name in leaves for name in value)
        for name, item in (flattened(value, leaves, f"{prefix}{key}.") if is_inner else {prefix + key: value}).items():
            if name in flat:
                raise InputError(f"{name} is given twice.")
            flat[name] = item
    return flat


def check_writable(path: Path) -> None:
    """Refuse a path before any long work is done for it."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file name.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path} cannot be written: its folder is read-only.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file. Give another name.")
    if path.exists() and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise InputError(f"{path} is read-only. Give another name.")


def check_csv(path: Path, *inputs: object) -> None:
    """Refuse a name that promises another format, one of the `inputs`, and any file but a CSV or an earlier output."""
    files = (Path(each) for each in inputs if isinstance(each, str | os.PathLike))
    if path.exists() and any(each.exists() and path.samefile(each) for each in files):
        raise InputError(f"{path} is read by this command. Give another name for the output.")
    check_writable(path)
    if path.suffix.lower() in _NOT_CSV:
        raise InputError(f"The rows are written as CSV, which a spreadsheet opens. Name the file {path.stem}.csv.")
    if path.suffix.lower() != ".csv" and path.is_file():
        with suppress(OSError), path.open("rb") as file:
            if re.fullmatch(rb"|line,.*|.*,message\s*", file.readline(MEGABYTE), re.DOTALL):
                return
        raise InputError(f"{path} exists, and is no table that hotwell wrote. Give another name.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which takes its place if the block succeeds."""
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".{os.getpid()}.{target.name}")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
