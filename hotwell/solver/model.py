"""A flowsheet as one vector of numbers and the compiled functions of it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import EqualityExpression, InequalityExpression, RangedExpression

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array, Mask
from hotwell.base.formula import Call, smallest
from hotwell.model.expressions import check_units, pyomo_unit
from hotwell.model.names import Names
from hotwell.model.stream import Stream
from hotwell.model.unit import Unit
from hotwell.model.values import Values
from hotwell.model.variable import (
    POSITIVE,
    declaration_of,
    label_of,
    record_of,
    show_value,
    specifications_made,
    written_units,
)
from hotwell.solver.mirror import Mirror
from hotwell.solver.newton import Indices, Shape
from hotwell.solver.regimes import Regimes
from hotwell.solver.system import System
from hotwell.solver.translate import Sides, Translator

# The least scale of an intensive quantity. An extensive one takes its scale from the largest of its kind.
_SCALES = {"": 1.0, "delta_K": 10.0, "delta_Pa": 1e4, "J/kg": 1e5, "J/kg/K": 1e3}
# The longest Newton step, in scales.
_REACH = {"K": 0.2, "Pa": 4.0, "kg/m3": 4.0, "J/kg": 3.0}
_SOFTNESS = 1e-8


@dataclass(frozen=True)
class Row:
    """An equality, or an inequality whose first side is at most its second."""

    sides: Sides
    source: Any
    """The Pyomo constraint, or a name."""

    @property
    def label(self) -> str:
        return self.source if isinstance(self.source, str) else label_of(self.source)

    @property
    def block(self) -> Any:
        return None if isinstance(self.source, str) else self.source.parent_block()

    @property
    def is_minimum(self) -> bool:
        """Whether it reads `x == smallest(...)`."""
        return isinstance(self.sides[1], Call) and self.sides[1].function is smallest


def split(relation: Any, source: Any) -> Iterator[tuple[bool, Row]]:
    """The rows of a Pyomo relation, each with whether it is an equality."""
    if isinstance(relation, RangedExpression):
        low, body, high = relation.args
        if low is high or (isinstance(low, int | float) and isinstance(high, int | float) and low == high):
            yield True, Row((body, high), source)
        else:
            yield from (
                (False, Row(sides, source))
                for sides in ((low, body), (body, high))
                if not any(s is None for s in sides)
            )
    elif isinstance(relation, EqualityExpression):
        left, right = relation.args
        is_minimum = isinstance(left, Call) and left.function is smallest
        yield True, Row((right, left) if is_minimum else (left, right), source)
    elif isinstance(relation, InequalityExpression):
        yield False, Row(tuple(relation.args), source)
    else:
        raise InputError(f"{Row((0, 0), source).label} is not an equality or inequality between variables.")


class Model:
    """The compiled form of a flowsheet's variables, parameters and active constraints.

    The solver works on a copy of the numbers, so Pyomo holds only solutions that passed their checks.
    """

    def __init__(self, names: Names, units: list[Unit], repeated: Iterable[Any]) -> None:
        self.flowsheet = flowsheet = names.flowsheet
        self.names, self.units = names, units
        self.streams: list[Stream] = [port.stream for unit in units for path in unit.paths for port in path.outlets]
        self._mirror = mirror = Mirror(flowsheet)
        self._softness = softness = pyo.Param(mutable=True, initialize=_SOFTNESS)
        softness.construct()
        self.leaves = [*mirror.variables, *mirror.parameters, softness]
        self.softness = len(self.leaves) - 1
        """Where the vector holds the weight of the mean in each `x == smallest(...)`.

        It is negligible except early in a continuation. It gives Newton's method a slope where the least
        argument is one that nothing can change, such as the end difference between two given temperatures.
        """
        self.variable_count = len(mirror.variables)
        self.declarations = [declaration_of(leaf) for leaf in self.leaves]
        self.translate = Translator(self.leaves)
        self.index = self.translate.index
        self.equalities: list[Row] = []
        self.inequalities: list[Row] = []
        for constraint, relation in zip(mirror.constraints, mirror.relations, strict=True):
            for equal, row in split(relation, constraint):
                (self.equalities if equal else self.inequalities).append(row)
        self.system = System(
            self.translate, [self._softened(row) for row in self.equalities], [row.block for row in self.equalities]
        )
        has_units = self.translate.has_units or any(
            pyomo_unit(self.leaves[i]) is not None for i in np.flatnonzero(~self.declared)
        )
        for row in (*self.inequalities, *(self.equalities if has_units else ())):
            check_units(f"The constraint {row.label}", *row.sides)
        self.row_of = {id(row.source): i for i, row in enumerate(self.equalities)}
        self.repeated = [self.row_of[id(constraint)] for constraint in repeated if id(constraint) in self.row_of]
        """The rows that follow from others, in closed loops."""
        self.rules = {self.index[id(variable)]: self.row_of[id(rule)] for variable, rule in names.rules}
        """For a variable, the row that sets it when it is not specified."""
        owners: list[Stream | Unit] = [*self.streams, *units]
        defaults = [each for owner in owners for each in owner.defaults if id(each.equation) in self.row_of]
        self.rules |= {self.index[id(each.variable)]: self.row_of[id(each.equation)] for each in defaults}
        self._overriding = {self.index[id(each.variable)]: self.positions(each.others) for each in defaults}
        self._takers = [(i, k, record_of(self.leaves[k])) for i in self.rules for k in self._overriding.get(i, [i])]
        self.too_large_to_start = False
        self._preferred: tuple[int, dict[str, str]] = (-1, {})
        self.regimes = Regimes(self)
        kinds = np.array([declaration.unit for declaration in self.declarations], dtype=object)
        self._positive = np.array([declaration.bounds[0] == POSITIVE for declaration in self.declarations], bool)
        self.tolerances = np.array([declaration.tolerance for declaration in self.declarations])
        self._floor = np.array([_SCALES.get(kind, 0.0) for kind in kinds]) * ~self._positive
        self._reach = np.array([_REACH.get(kind, np.inf) for kind in kinds])
        extensive = (self._floor == 0) & ~self._positive
        self._extensive = np.flatnonzero(extensive)[np.argsort(kinds[extensive], kind="stable")]
        _, self._first_of_kind, self._kind = np.unique(kinds[self._extensive], return_index=True, return_inverse=True)

    def _softened(self, row: Row) -> Sides:
        left, right = row.sides
        if not row.is_minimum:
            return left, right
        return left, right + self._softness * (sum(right.args) / right.nargs() - right)

    def is_untouched(self) -> bool:
        """A quick test, after which `is_current` need not be asked."""
        return self._mirror.is_untouched() and self._has_same_expressions()

    def is_current(self) -> bool:
        """Whether the flowsheet still has the same variables and equations."""
        return self._mirror.is_current() and self._has_same_expressions()

    def _has_same_expressions(self) -> bool:
        return all(named.expr is expression for named, expression in self.translate.named.values())

    def read(self) -> tuple[Array, Mask]:
        """The numbers in Pyomo, with NaN for none, and which of them the user has set."""
        (values, is_fixed), count = self._mirror.read(), self.variable_count
        vector = np.array([*values, _SOFTNESS], float)
        fixed = np.ones(len(vector), bool)
        fixed[:count] = is_fixed
        fixed[self.regimes.settings] = False
        for i in (is_fixed & np.isnan(vector[:count])).nonzero()[0]:
            raise InputError(f"{self.label(i)} is fixed but has no value.")
        return vector, fixed

    def write(self, vector: Array) -> None:
        """Put a solution into Pyomo."""
        self._mirror.write(vector)

    def ruled(self, fixed: Mask) -> list[int]:
        """The variables that their rule sets: those that are neither specified nor freed."""

        taken = {i for i, k, record in self._takers if fixed[k] or (record and record.freed)}
        return [i for i in self.rules if i not in taken]

    def set_by_rules(self, fixed: Mask) -> list[int]:
        """Those, and the others that would take a rule's place if they were specified."""
        return [int(i) for k in self.ruled(fixed) for i in self._overriding.get(k, [k])]

    def specified(self) -> list[int]:
        """The variables that the user has fixed, as opposed to those that are fixed by default."""
        records = [(i, record_of(leaf)) for i, leaf in enumerate(self.leaves[: self.variable_count]) if leaf.fixed]
        return [i for i, record in records if record is None or record.order]

    def chosen(self) -> Mask:
        """What the user has given a value, as opposed to defaults and settings."""
        chosen = np.arange(len(self.leaves)) >= self.variable_count
        chosen[[*self.regimes.settings, self.softness]] = False
        chosen[: self.variable_count] = [
            getattr(record_of(leaf), "order", 1) or not leaf.fixed for leaf in self.leaves[: self.variable_count]
        ]
        return chosen

    def limits(self) -> tuple[tuple[Array, Array], Indices]:
        """The variables' bounds as they are now in Pyomo, and the variables whose domain is of whole numbers."""
        return self._mirror.limits(len(self.leaves))

    def shape(self, vector: Array) -> Shape:
        """Scales for the variables near these values."""
        scale = self._floor.copy()
        largest = np.fmax.reduceat(np.abs(vector[self._extensive]), self._first_of_kind)
        scale[self._extensive] = np.where(largest > 1e-6, 0.01 * largest, 1.0)[self._kind]
        return Shape(scale, self._positive, self._reach)

    def values(self, vector: Array, fixed: Mask | None = None) -> Values:
        return Values(self.index, vector, fixed)

    def positions(self, leaves: Iterable[Any]) -> Indices:
        return np.array([self.index[id(leaf)] for leaf in leaves], dtype=np.intp)

    @cached_property
    def declared(self) -> Mask:
        """False for the user's own Pyomo variables and parameters."""
        return np.array([record_of(leaf) is not None for leaf in self.leaves], bool)

    def label(self, position: int | np.integer) -> str:
        return self.names.name_of(self.leaves[position])

    def show(self, position: int | np.integer, value: float) -> str:
        return show_value(self.leaves[position], value, self.preferred_units())

    def statement(self, position: int | np.integer, vector: Array) -> str:
        """'turbine.inlet.p = 20 bar'."""
        return f"{self.label(position)} = {self.show(position, vector[position])}"

    def preferred_units(self) -> dict[str, str]:
        if self._preferred[0] != (now := specifications_made()):
            self._preferred = now, written_units(self.leaves)
        return self._preferred[1]
