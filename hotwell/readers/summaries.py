"""Rows such as "Total" and "Mean", which sum a table up and are no part of it."""

import re
from typing import Any

import numpy as np

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array
from hotwell.readers.tables import Column, Table, is_blank

_SUMS = r"(sub|grand ?)?totals?|sum|summe|gesamt|insgesamt|gesamtsumme|somme|suma|totale|totaal|Σ"
_STATISTICS = (
    r"mean|averages?|avg|median|count|std|stdev|stddev|deviation|variance|mittel|mittelwert|durchschnitt"
    r"|standardabweichung|moyenne|promedio|media|gemiddelde|ø|⌀|\d\d%"
)
_EXTREMES = r"min|minimum|max|maximum"
_ANY = re.compile(rf"(?i)(?<!\w)({_SUMS}|{_STATISTICS}|{_EXTREMES})(?!\w)")
_MOST_WORDS = 3


def drop_summaries(table: Table, sums_only: bool = False) -> list[str]:
    """Take them out, and say so. They are known by a word that few rows have, or by their numbers."""
    found = _labelled(table, _SUMS if sums_only else f"{_SUMS}|{_STATISTICS}")
    extremes = {} if sums_only else _labelled(table, _EXTREMES)
    data = [row for row in range(len(table.lines)) if row not in found and row not in extremes]
    if len(data) < 2:
        return []
    if extremes or len(data) > 3:
        values = _numbers(table)
        for row, word in extremes.items():
            # A test at the least or the most load may be called that too.
            if _repeats(values[row], (np.fmin if "min" in word.lower() else np.fmax).reduce(values[data])):
                found[row] = word
        last, above = data[-1], values[data[:-1]]
        if len(data) > 3 and not found and (values[last] != 0).any():
            is_apart = not sums_only and any(_stands_apart(column, last) for column in table.unread)
            if np.isfinite(values[last]).sum() > (not is_apart) and _repeats(values[last], above.sum(axis=0)):
                found[last] = "the sum"
            elif is_apart and _repeats(values[last], above.mean(axis=0)):
                found[last] = "the mean"
    notes = [f"{table.place(row)} ({found[row]}) sums up other rows, and is left out." for row in sorted(found)]
    if found:
        table.keep([row for row in range(len(table.lines)) if row not in found])
    return notes


def _labelled(table: Table, words: str) -> dict[int, str]:
    """Among dates and numbers such a word may stand anywhere. Among words, as in "low, average, high", only last."""
    pattern = re.compile(rf"(?i)(?<!\w)({words})(?!\w)")
    found: dict[int, str] = {}
    for cells in (table.lines, *(column.cells for column in (*table.columns, *table.unread))):
        if not any(map(pattern.search, {cell for cell in cells if isinstance(cell, str)})):
            continue
        texts = {
            row: cell
            for row, cell in enumerate(cells)
            if isinstance(cell, str) and not is_blank(cell) and not re.match(r"[-+\d](?!\d%$|\d{3} [^\d])", cell)
        }
        marked = {row: x for row, x in texts.items() if pattern.search(x) and len(x.split()) <= _MOST_WORDS}
        if not marked or (cells is not table.lines and all(x.endswith("%") for x in marked.values())):
            continue
        last = max((row for row, x in texts.items() if not _ANY.search(x) and not re.search(r"\d", x)), default=-1)
        marked = {row: x for row, x in marked.items() if row > last or re.fullmatch(rf"(?i)({_SUMS}):?", x)}
        if len(marked) < len(cells) / 2 or len(set(marked.values())) == len(marked):
            found |= marked
    return found


def _numbers(table: Table) -> Array:
    """As they are written, in the columns that have any."""
    columns = []
    for column in table.columns:
        try:
            columns.append(table.numbers(Column(column.name, "", column.cells), "", lenient=True))
        except InputError:
            continue
    return np.array([x for x in columns if np.isfinite(x).any()]).T.reshape(len(table.lines), -1)


def _repeats(row: Array, summary: Array) -> bool:
    given = np.isfinite(row)
    return bool(given.any() and np.allclose(row[given], summary[given], rtol=5e-4, atol=0))


def _stands_apart(column: Column, row: int) -> bool:
    """Whether a row lacks the date or the number that those above it have."""

    def is_numbered(cell: Any) -> bool:
        return not is_blank(cell) and bool(re.search(r"\d", str(cell)))

    return not is_numbered(column.cells[row]) and all(map(is_numbered, column.cells[:row]))
