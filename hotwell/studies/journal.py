"""A CSV file that is written as a study goes, and that the same study can take up again."""

import csv
import hashlib
import io
import json
import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array
from hotwell.base.files import check_csv, replacing
from hotwell.solver.model import Model

FORMAT = 2


class Journal:
    """While the file is unfinished, a note beside it holds the fingerprint of the study that it belongs to."""

    def __init__(self, path: Path, header: list[str], fingerprint: str) -> None:
        check_csv(path)
        self.path, self._header = path, header
        self._note = path.with_name(f"{path.name}.resume")
        self._state = path.with_name(f"{path.name}.resume-state")
        self._content = json.dumps({"format": FORMAT, "hotwell": version("hotwell"), "study": fingerprint})

    def adopt(self, are_ours: Callable[[Iterator[list[str]]], bool]) -> None:
        """Another release has other fingerprints for the same study, so its rows are judged by what they hold."""
        with self._refusing():
            if not (self._note.is_file() and self.path.is_file()):
                return
            try:
                note = json.loads(self._note.read_bytes()[:1000])
                is_other = note["format"] in (1, FORMAT) and note.get("hotwell") != version("hotwell")
            except (ValueError, TypeError, KeyError):
                return
            if is_other and are_ours(cells for cells, _ in self._rows()):
                self._note.write_text(self._content)

    def remember(self, rows: int, numbers: list[float]) -> None:
        """Keep what a study needs, beyond its rows, to go on after so many of them."""
        with self._refusing(), replacing(self._state) as draft:
            draft.write_text(json.dumps({"format": 1, "note": self._content, "rows": rows, "numbers": numbers}))

    def remembered(self) -> tuple[int, list[float]]:
        try:
            state = json.loads(self._state.read_bytes())
            if state["format"] == 1 and state["note"] == self._content:
                return int(state["rows"]), [float(x) for x in state["numbers"]]
        except (OSError, ValueError, TypeError, KeyError):
            pass
        return 0, []

    def finished_rows(self, points: Iterable[Iterable[float]]) -> Iterator[list[str]]:
        """What an interrupted run of the same study left, as far as the rows begin with these points in order.

        The rest is removed: it is cut short, or the file has been sorted or edited.
        """
        with self._refusing():
            if not (self._note.is_file() and self.path.is_file() and self._note.read_bytes() == self._content.encode()):
                return
            whole = 0
            for (cells, length), point in zip(self._rows(), map(list, points), strict=False):
                if not alike(cells[: len(point)], point, 1e-12):
                    break
                whole = length
                yield cells
            os.truncate(self.path, whole)

    def _rows(self) -> Iterator[tuple[list[str], int]]:
        """Each whole row under the right header, with the file's length up to its end."""
        with self.path.open("rb") as file:
            if (header := file.readline()) != _lines([self._header]):
                return
            length = len(header)
            for line in file:
                cells = next(csv.reader([line.decode(errors="replace")]), [])
                if not line.endswith(b"\n") or len(cells) != len(self._header):
                    return
                length += len(line)
                yield cells, length

    def write(self, batches: Iterable[list[list[Any]]], resuming: bool) -> Iterator[list[list[Any]]]:
        """Pass the batches of rows on, each once it is in the file. An earlier file stays until the first comes."""
        for rows in batches:
            with self._refusing():
                if not resuming:
                    self._note.unlink(missing_ok=True)
                    with replacing(self.path) as draft:
                        draft.write_bytes(_lines([self._header]))
                    self._note.write_text(self._content)
                    resuming = True
                self._append(_lines(rows))
            yield rows
        self._note.unlink(missing_ok=True)
        self._state.unlink(missing_ok=True)

    def _append(self, content: bytes) -> None:
        size = self.path.stat().st_size
        try:
            with self.path.open("ab") as file:
                file.write(content)
        except BaseException:
            os.truncate(self.path, size)
            raise

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self.path} cannot be written: {error.strerror}.") from None


def fingerprint(model: Model, description: Any, points: Iterable[Array]) -> str:
    """Differs if the equations, inequalities, bounds, limits, fluids, specifications or points do."""
    given, fixed = model.read()
    fluids = [stream.fluid.name for stream in model.streams]
    limits = [str(check.condition) for unit in model.units for check in unit.checks]
    inequalities = [list(map(str, row.sides)) for row in model.inequalities]
    words = repr((description, fluids, limits, inequalities))
    digest = hashlib.sha256((model.system.inner.digest() + words).encode())
    bounds, whole = model.limits()
    for numbers in (fixed, given[fixed], *bounds, whole, *points):
        digest.update(numbers.tobytes())
    return digest.hexdigest()


def alike(cells: list[str], values: list[Any], tolerance: float) -> bool:
    """Whether cells of the file hold these values."""
    try:
        return all(
            cell == value if isinstance(value, str) else _close(float(cell or "nan"), value, tolerance)
            for cell, value in zip(cells, values, strict=True)
        )
    except ValueError:
        return False


def _close(a: float, b: float, tolerance: float) -> bool:
    return math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-4 * tolerance) or (a != a and b != b)


def typed(cells: list[Any], header: list[str]) -> list[Any]:
    """A row of the file, with its numbers as numbers."""
    pairs = zip(cells, header, strict=True)
    return [x if name in ("status", "message") or not isinstance(x, str) else float(x or "nan") for x, name in pairs]


def _lines(rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    for row in rows:
        if row[-1].startswith(("=", "+", "-", "@")):  # A spreadsheet would take the message for a formula.
            row[-1] = f" {row[-1]}"
    plain = (row if "solved" in row else [cell if cell == cell else "" for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(plain)
    return text.getvalue().encode()
