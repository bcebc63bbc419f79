"""A table of measurements, and what is wrong with its rows before any model is asked."""

from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.evaluation import Array
from hotwell.base.spelling import Spellings
from hotwell.model.names import Names
from hotwell.model.stream import STREAM_VARIABLES
from hotwell.model.variable import declaration_of
from hotwell.readers.summaries import drop_summaries
from hotwell.readers.tables import Column, Source, read_table
from hotwell.readers.weather import time_name

_STANDSTILL = 0.02
"""A measured power below this share of the log's usual one is an outage."""


def unit_of(names: Names, name: str) -> str:
    port, key = names.locate(name)
    if port is not None:
        return STREAM_VARIABLES[key].unit if key in STREAM_VARIABLES else ""
    return declaration_of(names.variables(name)[0]).unit


def difference(unit: str) -> str:
    return f"delta_{unit}" if unit in ("K", "Pa") else unit


class Data:
    """A table whose columns are named for a flowsheet's variables."""

    def __init__(self, names: Names, source: Source, measured: list[str], lenient: bool) -> None:
        """If it is `lenient`, a bad row gets a reason in `faults`. Otherwise it is an error."""
        self.names, self._lenient = names, lenient
        spellings = Spellings([*names.known(), *measured])

        def spelled(header: str) -> str | None:
            if "[" in header and header.partition("[")[0] in spellings.known:
                return header if header.endswith("]") and header.partition("[")[2][:-1].isdigit() else None
            return spellings.find(header)

        def recognise(header: str) -> bool:
            return bool(spelled(header)) or (lenient and time_name(header) in ("date", "time"))

        self.table = read_table(source, recognise, f"variables' names, such as {measured[0]}")
        self.notes = drop_summaries(self.table)
        self.columns: dict[str, Column] = {}
        self._times = [column.cells for column in self.table.columns if not spelled(column.name)]
        if not self._times and isinstance(getattr(source, "index", None), pd.DatetimeIndex):
            self._times = [self.table.lines]
        for column in self.table.columns:
            if (name := spelled(column.name)) and self.columns.setdefault(name, column) is not column:
                raise InputError(f"{self.table.source} has two columns for {name}.")
        self.faults = np.full(len(self.table.lines), "", object)

    def numbers(self, name: str) -> Array:
        """A column in SI."""
        if name not in self.columns:
            raise unknown_name("column", name, [*self.columns, *self.table.others], where=self.table.source)
        column, unit = self.columns[name], unit_of(self.names, name)
        values = self.table.numbers(column, unit, lenient=self._lenient)
        if len(known := np.flatnonzero(~np.isnan(values))):
            order = known[values[known].argsort(kind="stable")]
            row = order[len(order) // 2 if self._lenient else 0]
            self.table.refuse_bare_temperature(column, unit, values[row], row)
        return values

    def inputs(self, names: list[str]) -> Array:
        points = np.empty((len(self.table.lines), len(names)))
        for k, name in enumerate(names):
            points[:, k] = values = self.numbers(name)
            declaration = declaration_of(self.names.variables(name)[0])
            low, high = np.array(declaration.bounds, float)
            for row in np.flatnonzero(np.isnan(values) | (values < low) | (values > high)):
                blank = np.isnan(values[row])
                if self._lenient:
                    self.note(row, f"{name} has no value" if blank else f"{name} is out of range")
                elif blank:
                    raise InputError(f"{self.table.place(row)}: {name} is an input, and has no value.")
                else:
                    declaration.read(float(values[row]), f"{self.table.place(row)}: {name}")
        return points

    def note(self, row: Any, reason: str) -> None:
        self.faults[row] = self.faults[row] or reason

    def note_outages(self, name: str, values: Array) -> None:
        if unit_of(self.names, name) == "W" and (usual := np.nanquantile(values, 0.95)) > 0:
            for row in np.flatnonzero(values < _STANDSTILL * usual):
                self.note(row, f"outage: {name} is about zero")

    def note_repeats(self, numbers: Array) -> int:
        """A row with the time and the numbers of another is a fault. Returns how many repeat only a time."""
        if not self._times:
            return 0
        stamps = pd.DataFrame(dict(enumerate(self._times))).astype(str)
        timed = ~(stamps.isin(["", "nan", "NaT", "None"]).all(axis=1)).to_numpy()
        whole = pd.concat([stamps, pd.DataFrame(numbers)], axis=1, ignore_index=True).duplicated().to_numpy() & timed
        for row in np.flatnonzero(whole):
            self.note(row, "repeats an earlier row")
        return int((stamps.duplicated().to_numpy() & timed & ~whole).sum())

    def drop_cells(self) -> None:
        """They take many times the memory of their numbers."""
        self.table.columns, self.table.unread, self.columns, self._times = [], [], {}, []
