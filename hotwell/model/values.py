"""What a unit sees of the solver: the current numbers, and the ways to propose or check them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import takewhile
from typing import Any, TypeAlias

import numpy as np

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array
from hotwell.model.state import ModelState
from hotwell.model.stream import Port
from hotwell.properties.fluid import Phase, State


class Values:
    """The solver's numbers, read and written by Pyomo variable. What is not known yet is NaN."""

    def __init__(self, index: dict[int, int], vector: Array, fixed: Any = None, share: float = 0.5) -> None:
        self.index, self.vector, self._fixed = index, vector, fixed
        self.share = share
        """Where between two extremes a guess should fall, from 0 to 1. It differs between attempts."""
        self.temperatures = (288.15, 423.15)
        """The lowest and highest temperatures that are known so far."""
        self.sized = False
        """Whether any flow is known so far."""

    def __getitem__(self, expression: Any) -> float:
        position = self.index.get(id(expression))
        if position is not None:
            return self.vector.item(position)
        if isinstance(expression, int | float):
            return expression
        if expression.is_expression_type():
            return float(expression._apply_operation([self[argument] for argument in expression.args]))
        return float(expression())

    def __setitem__(self, variable: Any, value: float) -> None:
        self.vector[self.index[id(variable)]] = value

    def rows(self) -> Iterator[Values]:
        """Each solution, where the vector is a table with a row for each."""
        return (Values(self.index, row, self._fixed) for row in self.vector)

    def has(self, *expressions: Any) -> bool:
        """Whether all of these are known."""
        return not any(math.isnan(self[expression]) for expression in expressions)

    def is_specified(self, variable: Any) -> bool:
        return bool(variable.fixed if self._fixed is None else self._fixed[self.index[id(variable)]])

    def get(self, expression: Any, default: float) -> float:
        value = self[expression]
        return default if math.isnan(value) else value

    def state(self, place: Port | ModelState) -> State:
        """The numbers of a state of the model."""
        state = place.stream if isinstance(place, Port) else place
        return State.unpack(state.fluid, [self[entry] for entry in state.entries])

    def flash(self, place: Port | ModelState, phase: Phase | None = None, **pair: float) -> State:
        """Another state of the fluid at `place`. All NaN if it is unknown or does not exist."""
        fluid, composition = place.fluid, tuple(self[fraction] for fraction in place.composition)
        if not math.isnan(sum(pair.values()) + sum(composition)):
            try:
                return fluid.flash(composition, phase, **pair)
            except StateError:
                pass
        return State.unpack(fluid, [math.nan] * (6 + len(fluid.species) + len(fluid.internals)))

    def place(self, state: ModelState, numbers: State) -> None:
        """Set a state's own variables and its phase."""
        for name in ("p", "h", "T", "s", "quality"):
            if name not in state.given:
                self[getattr(state, name)] = getattr(numbers, name)
        for variable, value in zip((state.phase, *state.internals), (numbers.phase, *numbers.internals), strict=True):
            self[variable] = value


class Watched:
    """Reads the same variables or expressions again and again, from one solution or from a table of them."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._items = items
        self._places: tuple[Any, Any, Any] = None, None, None

    def __call__(self, values: Values) -> Array:
        index, places, others = self._places
        if index is not values.index:
            places = np.array([values.index.get(id(x), -1) for x in self._items])
            self._places = values.index, places, (others := np.flatnonzero(places < 0).tolist())
        numbers = values.vector.take(places, axis=-1)
        for k in others:
            item = self._items[k]
            numbers[..., k] = values[item] if numbers.ndim == 1 else [each[item] for each in values.rows()]
        return numbers

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_places": (None, None, None)}


def count_leading(truths: Any) -> int:
    """How many of an array's entries are true before the first that is not."""
    return len(truths) if truths.all() else int(truths.argmin())


class Rank(IntEnum):
    """How much a guess can be trusted. The solver takes the best one on offer, and only when it is stuck."""

    INFORMED = 0
    """Follows from what is known, to within a few kelvin or per cent."""
    TYPICAL = 1
    ROUGH = 2
    FLOW = 3
    """Sets the size of the plant. Late, so that a given power can set it first."""
    TEAR = 4
    """Breaks a loop with a value that is merely possible."""
    LAST = 5
    """Breaks a loop with a value that may be far off."""


Guesses: TypeAlias = Iterator[tuple[Rank, Any, float] | tuple[Rank, Any, float, Any]]
"""(rank, variable, value). A value that is NaN, or is for a known variable, is passed over.

A fourth item is the constraint that the guess stands in for. It is then not solved for something else.
"""


@dataclass(frozen=True)
class Limit:
    """A condition that a valid solution meets. It is checked after a solve, and an optimiser keeps to it.

    Each `{}` in `message` shows one of `shown`: a variable, or an (expression, unit) pair.
    """

    condition: Any
    message: str
    shown: Sequence[Any] = ()
    slack: Any = 1e-6
    warning: bool = False
    """The solution stands, with the message among its warnings."""
    general: bool = False
    """A conservation law, which is named only when nothing more specific is wrong."""
    off: bool = False
    """Where it is not met, the plant stands still."""


class Adjustment(ABC):
    """Settings of a unit that depend on the solution, such as the zones of an exchanger.

    The equations are smooth while the settings stand. The solver calls `adjust` after each solve, and
    solves again if anything changed.
    """

    inputs: Sequence[Any]
    """The variables that must have values first."""
    outputs: Sequence[Any]
    """The settings and variables that `adjust` gives values to."""
    discrete = True
    """False if the settings only refine an approximation, and so change by less each time."""
    rough = False
    """True if `adjust` only gives starting values, which then count as guesses."""
    certain = False
    """True if a StateError from `adjust` proves that its inputs are impossible."""
    guards: Sequence[Any] = ()
    """Expressions of order one that are not negative while the settings hold."""

    @abstractmethod
    def is_current(self, values: Values) -> bool:
        """Whether the settings suit these values."""

    def count_current(self, table: Values) -> int:
        """How many of the first rows they suit, of a table of solutions with the same specifications."""
        return sum(1 for _ in takewhile(self.is_current, table.rows()))

    @abstractmethod
    def adjust(self, values: Values) -> str | None:
        """Set the outputs to suit the inputs. It may return a doubt, which is told if no solution is then found."""


class Refinement(ABC):
    """Settings that make a unit's approximation finer. The solver asks for them last, once it has a solution."""

    outputs: Sequence[Any]
    """The settings that shape the equations."""
    notes: Sequence[Any]
    """The settings that only record what was found."""

    @abstractmethod
    def is_current(self, values: Values) -> bool:
        """Whether the approximation is known to be good enough, or as good as it gets."""

    def count_current(self, table: Values) -> int:
        """For how many of the first rows that holds, of a table of solutions with the same settings."""
        return sum(1 for _ in takewhile(self.is_current, table.rows()))

    @abstractmethod
    def refine(self, values: Values, may_move: bool) -> None:
        """Judge the approximation, and make it finer if it needs that and `may_move`."""
