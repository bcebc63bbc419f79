"""The inputs that a user's table sets, hour by hour."""

from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from hotwell.base.errors import InputError, join, unknown_name
from hotwell.base.evaluation import Array
from hotwell.base.spelling import Spellings, plain
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of
from hotwell.model.variable import declaration_of
from hotwell.readers.schedule import read_schedule, rows_for
from hotwell.readers.summaries import drop_summaries
from hotwell.readers.tables import Column, Table, header_name
from hotwell.readers.weather import Weather, time_name

PRICE = "electricity_price"


class Inputs:
    """Read before the plant is frozen, because what they set must be held."""

    def __init__(self, fs: FlowsheetModel, table: Any, weather: Weather, priced: bool) -> None:
        """If the year is `priced` by a number, a weather table's price is not used."""
        self._names, self._priced = names_of(fs), priced
        self.notes: list[str] = []
        self._later = {control.name for control in operation_of(fs).controls} | {PRICE}
        self._spellings = Spellings([*self._names.known(), *self._later])
        self._columns: dict[str, tuple[Table, Column, Any]] = {}
        self._take_from(weather)
        if table is not None:
            own = read_schedule(table, lambda name: self._spelled(name) is not None)
            self.notes += drop_summaries(own)
            columns = [column for column in own.columns if not time_name(column.name)]
            for name in own.others:
                bare = name.partition(" [")[0]
                if (
                    not columns
                    or "." in bare
                    or get_close_matches(plain(bare), [*map(plain, self._spellings.known)], cutoff=0.8)
                ):
                    raise unknown_name("input", bare, self._spellings.known, where=fs.name)
                self.notes.append(f"Not used: the column {name!r} of the inputs is no variable.")
            if not columns:
                raise InputError(f"{own.source} has only times, and no column of inputs.")
            self._add(own, columns, rows_for(own, weather))

    def _take_from(self, weather: Weather) -> None:
        """The inputs that stand beside the weather, in a table of the user's own."""
        unused, table = list(weather.unused), weather.own_table
        if table is not None:
            for column in table.unread:
                if found := header_name(column.name, self._is_input):
                    unused.remove(column.name)
                    named = Column(found[0], found[1] or column.unit, column.cells)
                    self._add(replace(table, columns=[*table.columns, named]), [named], weather.rows)
        if self._columns:
            self.notes.append(f"{join(list(self._columns))} follow(s) the weather table's column of that name.")
        if unused:
            self.notes.append(f"Not used: the weather's column(s) {join([repr(name) for name in unused])}.")

    def _spelled(self, header: str) -> str | None:
        if plain(header) == "price" and "price" not in self._spellings.known:
            return PRICE
        try:
            return header if self._names.owner_of_option(header) or self._names.variables(header) else None
        except InputError:
            return self._spellings.find(header)

    def _is_input(self, header: str) -> bool:
        """Of a weather table's further columns, only those count that the plant specifies."""
        name = self._spelled(header)
        if name is None or name in self._later:
            return name is not None and not (name == PRICE and self._priced)
        variables = [] if name in self._names.summary else self._variables(name)
        return bool(variables) and all(getattr(x, "fixed", True) for x in variables)

    def _variables(self, name: str) -> list[Any]:
        """No variables for what the plant only has once it is frozen."""
        try:
            return self._names.variables(name)
        except InputError:
            return []

    def _add(self, table: Table, columns: list[Column], rows: Any) -> None:
        for column in columns:
            name = self._spelled(column.name) or column.name
            if name in self._columns:
                raise InputError(f"{name} is given by two columns.")
            self._columns[name] = table, column, rows

    @property
    def held(self) -> list[Any]:
        return [x for name in self._columns if name != PRICE for x in self._variables(name)]

    def values(self) -> dict[str, Array]:
        """In SI, each within its variable's range. A price may be negative."""
        found = {}
        for name, (table, column, rows) in self._columns.items():
            declaration = None if name == PRICE else declaration_of(self._names.variables(name)[0])
            values = table.numbers(column, declaration.unit if declaration else "money/kWh")
            for row in np.flatnonzero(np.isnan(values)):
                raise InputError(f"{table.place(row)}: {name} has no value.")
            for row in (values.argmin(), values.argmax()) if declaration else ():
                assert declaration is not None
                table.refuse_bare_temperature(column, declaration.unit, values[row], row)
                declaration.read(float(values[row]), f"{table.place(row)}: {name}")
            found[name] = values[rows]
        return found
