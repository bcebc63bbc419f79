"""Options: how a unit behaves once it is built. They have no effect on its design."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from hotwell.base.errors import InputError, join
from hotwell.base.formula import largest, smallest
from hotwell.model.variable import POSITIVE, Variable

_SHARE = Variable("", bounds=(0, None))


@dataclass
class Option:
    """Declares an option of a unit. It is given like a variable, until the plant is frozen."""

    read: Callable[[Any, str], Any]
    """Checks a value that was given under a name, and returns it as the unit uses it."""
    doc: str
    default: Any = None

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        if instance is None:
            return self
        value = instance._options.get(self._name)
        return self.default if value is None else self.read(value, self._name)


def one_of(*choices: str) -> Callable[[Any, str], str]:
    def read(value: Any, name: str) -> str:
        if not isinstance(value, str) or value.strip().lower() not in choices:
            raise InputError(f"{name} = {value!r} must be {join([repr(choice) for choice in choices], 'or')}.")
        return value.strip().lower()

    return read


@dataclass(frozen=True)
class Level:
    """An amount, or a share of the design's."""

    number: float
    is_share: bool

    def at(self, design: float) -> float:
        return self.number * design if self.is_share else self.number


def level(unit: str) -> Callable[[Any, str], Level]:
    def read(value: Any, name: str) -> Level:
        is_share = isinstance(value, str) and value.strip().endswith("%")
        return Level(float((_SHARE if is_share else Variable(unit, bounds=(0, None))).read(value, name)), is_share)

    return read


@dataclass(frozen=True)
class Curve:
    """Straight lines between points, and level beyond them."""

    x: tuple[float, ...]
    y: tuple[float, ...]

    def __call__(self, x: Any) -> Any:
        steps = zip(pairwise(self.x), pairwise(self.y), strict=True)
        return self.y[0] + sum((d - c) / (b - a) * (smallest(largest(x, a), b) - a) for (a, b), (c, d) in steps)


def curve(unit: str = "") -> Callable[[Any, str], Curve]:
    """Reads a table against a share of the design's value: a mapping, pairs, two columns, or "0.5:0.9, 1:1"."""

    def read(value: Any, name: str) -> Curve:
        heights = Variable(unit, bounds=(0 if unit else POSITIVE, None))
        points = sorted((_SHARE.read(x, f"A share in {name}"), heights.read(y, name)) for x, y in pairs_of(value, name))
        x, y = (tuple(float(point[k]) for point in points) for k in (0, 1))
        if len(x) < 2 or any(math.isclose(a, b) for a, b in pairwise(x)):
            raise InputError(f"{name} needs at least two points, each at another share of the design's value.")
        if not x[0] <= 1 <= x[-1]:
            raise InputError(f"{name} runs from {x[0]:g} to {x[-1]:g}, but must include the design point, which is 1.")
        return Curve(x, y)

    return read


@dataclass(frozen=True)
class Spline:
    """A smooth curve through points that rises and falls only as they do (PCHIP), and is level beyond them."""

    x: tuple[float, ...]
    y: tuple[float, ...]

    @classmethod
    def read(cls, table: Any, name: str, across: Variable, up: Variable) -> "Spline":
        points = sorted((float(across.read(x, name)), float(up.read(y, name))) for x, y in pairs_of(table, name))
        if len(points) < 2 or any(math.isclose(a[0], b[0]) for a, b in pairwise(points)):
            raise InputError(f"{name} needs at least two points, each at another {across.doc}.")
        return cls(*zip(*points, strict=True))

    def __call__(self, x: Any) -> Any:
        from scipy.interpolate import PchipInterpolator

        total = self.y[0]
        for (a, b), (cube, square, line, _) in zip(
            pairwise(self.x), PchipInterpolator(self.x, self.y).c.T.tolist(), strict=True
        ):
            t = smallest(largest(x, a), b) - a
            total += t * (line + t * (square + t * cube))
        return total


def is_table(value: Any) -> bool:
    return ":" in value if isinstance(value, str) else hasattr(value, "__len__") and not hasattr(value, "magnitude")


def pairs_of(table: Any, name: str) -> list[list[Any]]:
    if isinstance(table, str):
        rows: Any = [[cell.strip() for cell in row.split(":")] for row in table.split(",")]
    elif hasattr(table, "columns"):
        rows = table.to_numpy().tolist()
    else:
        rows = table.items() if hasattr(table, "items") else table
    try:
        pairs = [list(row) for row in rows]
    except TypeError:
        pairs = []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{name} is a table of pairs, as in {{0.5: 0.9, 1: 1}}.")
    return pairs


def options_of(kind: type) -> dict[str, Option]:
    return {name: member for name in dir(kind) if isinstance(member := getattr(kind, name, None), Option)}


def has_option(unit: Any, name: str) -> bool:
    """An option that is a number becomes a variable when the plant is frozen."""
    return isinstance(getattr(type(unit), name, None), Option) and name not in unit.variables


def given_options(unit: Any) -> dict[str, Any]:
    return {name: value for name, value in unit._options.items() if value is not None}


def checked_option(unit: Any, name: str, value: Any) -> Any:
    """A value that suits an option, with a table as plain pairs."""
    label = f"{unit.label}.{name}"
    if getattr(unit.model(), "frozen", False):
        raise InputError(f"{label} says how the plant is built, so give it before the plant is frozen.")
    if value is not None:
        getattr(type(unit), name).read(value, label)
    return pairs_of(value, label) if is_table(value) else value
