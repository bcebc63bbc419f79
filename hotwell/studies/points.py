"""Where a sweep solves: a grid, a list or a sample."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.evaluation import Array
from hotwell.base.spelling import Spellings, plain
from hotwell.model.names import Names
from hotwell.model.variable import declaration_of
from hotwell.readers.summaries import drop_summaries
from hotwell.readers.tables import Table, read_table

MOST_POINTS = 10_000_000
_METHODS = ("latin-hypercube", "monte-carlo")


@dataclass
class Points:
    """Values in SI: the axes of a grid, whose last runs fastest, or the columns of a list."""

    names: list[str]
    columns: list[Array]
    is_grid: bool

    def __len__(self) -> int:
        return math.prod(map(len, self.columns)) if self.is_grid else len(self.columns[0])

    def between(self, start: int, stop: int) -> Array:
        """Some of the points, a row each."""
        rows = np.arange(start, min(stop, len(self)))
        shape = [len(column) for column in self.columns]
        places = np.unravel_index(rows, shape) if self.is_grid else [rows] * len(shape)
        return np.column_stack([column[place] for column, place in zip(self.columns, places, strict=True)])


def read_points(names: Names, given: Any) -> Points:
    if isinstance(given, str | os.PathLike | pd.DataFrame):
        return _listed(names, point_table(names, given))
    if not isinstance(given, Mapping) or not given:
        raise InputError('Say what to sweep, as in {"condenser.T": ["20 degC", "30 degC"]}.')
    labels = [name if isinstance(name, str) else names.name_of(names.variables(name)[0]) for name in given]
    axes = [_sized(items, label) for label, items in zip(labels, given.values(), strict=True)]
    _check_count(math.prod(map(len, axes)))
    return Points(labels, [_in_si(names, label, axis) for label, axis in zip(labels, axes, strict=True)], True)


def point_table(names: Names, source: Any) -> Table:
    """A table whose columns are named after variables, in any letter case."""
    spellings = Spellings(names.known())

    def spelling(name: str) -> str | None:
        try:
            return name if name in names.parameters or names.variables(name) else None
        except InputError:
            return spellings.find(name)

    table = read_table(source, lambda name: spelling(name) is not None, "parameters, such as brine_flow [kg/s]")
    for note in drop_summaries(table, sums_only=True):
        warnings.warn(note, stacklevel=1)
    for name in table.others:
        if get_close_matches(plain(name), [*map(plain, spellings.known)], cutoff=0.8):
            raise unknown_name("column", name, spellings.known, where=table.source)
        warnings.warn(f"{table.source}: the column {name!r} is no variable, and is not used.", stacklevel=1)
    for column in table.columns:
        column.name = spelling(column.name) or column.name
    return table


def _listed(names: Names, table: Table) -> Points:
    if not table.lines:
        raise InputError(f"{table.source} has no points.")
    _check_count(len(table.lines))
    columns = []
    for column in table.columns:
        values = table.numbers(column, declaration_of(names.variables(column.name)[0]).unit)
        for row in np.flatnonzero(np.isnan(values)):
            raise InputError(f"{table.place(row)}: {column.name} has no value.")
        for row in (values.argmin(), values.argmax()):
            try:
                _in_si(names, column.name, [float(values[row])])
            except InputError as error:
                raise InputError(f"{table.place(row)}: {error}") from None
        columns.append(values)
    return Points([column.name for column in table.columns], columns, False)


def _sized(items: Any, name: str) -> Any:
    if isinstance(items, Iterable) and not hasattr(items, "__len__"):
        items = [item for item, _ in zip(items, range(MOST_POINTS + 1), strict=False)]
    try:
        if not isinstance(items, str) and len(items):
            return items
    except TypeError:
        pass
    raise InputError(f"{name} needs a list of values to sweep, not {items!r}.")


def _in_si(names: Names, name: str, items: Any) -> Array:
    declaration = declaration_of(names.variables(name)[0])
    if isinstance(items, np.ndarray) and items.ndim == 1 and items.dtype.kind in "fi":
        for extreme in (items.min(), items.max()):
            declaration.read(float(extreme), name)
        return items.astype(float)
    return np.array([float(declaration.read(item, name)) for item in items])


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(f"That is {count:,} points, and a sweep takes {MOST_POINTS:,} at most.")


def sample(names: Names, ranges: Mapping[str, Any], count: int, method: str, seed: int) -> pd.DataFrame:
    if method not in _METHODS:
        raise unknown_name("method", method, _METHODS)
    if not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"count = {count} must be a whole number above zero.")
    if not isinstance(ranges, Mapping) or not ranges:
        raise InputError('Say what to sample, as in {"resource_temperature": ("140 degC", "160 degC")}.')
    _check_count(count)
    random, columns = np.random.default_rng(seed), {}
    for name, spread in ranges.items():
        shares = random.random(count)
        if method == "latin-hypercube":
            shares = (random.permutation(count) + shares) / count
        if hasattr(spread, "ppf"):
            columns[name] = _in_si(names, name, spread.ppf(shares))
        elif isinstance(spread, tuple | list) and len(spread) == 2:
            low, high = _in_si(names, name, spread)
            columns[name] = low + (high - low) * shares
        else:
            raise InputError(f"{name} needs (low, high) or a SciPy distribution, not {spread!r}.")
    return pd.DataFrame(columns)
