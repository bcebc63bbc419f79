"""A CSV file that is written as a study goes, and that the same study can take up again."""

import csv
import io
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.files import check_writable, replacing

FORMAT = 1


class Journal:
    """While the file is unfinished, a note beside it holds the fingerprint of the study that it belongs to."""

    def __init__(self, path: Path, header: list[str], fingerprint: str) -> None:
        check_writable(path)
        self.path, self._header = path, header
        self._note = path.with_name(f"{path.name}.resume")
        self._content = json.dumps({"format": FORMAT, "study": fingerprint})

    def finished_rows(self) -> Iterator[list[str]]:
        """What an interrupted run of the same study left. A line that was cut short is removed."""
        with self._refusing():
            if not (self._note.is_file() and self.path.is_file() and self._note.read_bytes() == self._content.encode()):
                return
            with self.path.open("r+b") as file:
                whole = 0
                for line in file:
                    cells = next(csv.reader([line.decode(errors="replace")]), [])
                    if not line.endswith(b"\n") or len(cells) != len(self._header):
                        break
                    if whole:
                        yield cells
                    whole += len(line)
                file.truncate(whole)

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


def _lines(rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    for row in rows:
        if row[-1].startswith(("=", "+", "-", "@")):  # A spreadsheet would take the message for a formula.
            row[-1] = f" {row[-1]}"
    plain = (row if "failed" not in row else [cell if cell == cell else "" for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(plain)
    return text.getvalue().encode()
