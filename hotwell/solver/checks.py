"""What a solution must pass before it is called solved."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from pyomo.core.expr.relational_expr import EqualityExpression

from hotwell.base.errors import InputError, PlantOffError, SolveError
from hotwell.base.evaluation import Array, Mask
from hotwell.base.quantities import show
from hotwell.model.state import ModelState
from hotwell.model.values import Limit
from hotwell.model.variable import show_value
from hotwell.properties.fluid import Phase, State
from hotwell.solver.expressions import Expressions
from hotwell.solver.model import Model, Row
from hotwell.solver.newton import Indices
from hotwell.solver.structure import valve_advice
from hotwell.solver.translate import Sides

_RELATIVE = 1e-7
WHOLE = 1e-6
"""How far a whole number may be off."""


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    balances: list[str] = field(default_factory=list)
    """Broken conservation laws. They are told only when no fault says more."""
    unmet: list[str] = field(default_factory=list)
    """The flowsheet's inequality constraints that do not hold."""
    warnings: list[str] = field(default_factory=list)


class Checks:
    """The units' limits and balances, the flowsheet's inequalities, and the equations left out as implied."""

    def __init__(self, model: Model, implied: Indices) -> None:
        self.model = model
        self._limits: list[tuple[Any, Limit | Row]] = [(unit, limit) for unit in model.units for limit in unit.checks]
        self._limits += [(stream, limit) for stream in model.streams for limit in stream.checks]
        self._limits += [(None, row) for row in model.inequalities]
        equal = [
            isinstance(limit, Limit) and isinstance(limit.condition, EqualityExpression) for _, limit in self._limits
        ]
        self._limits += [(None, model.equalities[row]) for row in implied]
        self._equal = np.array(equal + [True] * len(implied), bool)
        self._warning = np.array([isinstance(limit, Limit) and limit.warning for _, limit in self._limits], bool)
        self._general = np.array([isinstance(limit, Limit) and limit.general for _, limit in self._limits], bool)
        self._off = np.array([isinstance(limit, Limit) and limit.off for _, limit in self._limits], bool)
        self._notes = list(dict.fromkeys(stream.fluid.note for stream in model.streams if stream.fluid.note))
        self.can_be_off = bool(self._off.any())
        parts = [
            (*limit.condition.args, limit.slack)
            if isinstance(limit, Limit)
            else (*limit.sides, 1e-6 + 1e-6 * abs(limit.sides[1]))
            for _, limit in self._limits
        ]
        self._sides: list[Sides] = [part[:2] for part in parts]
        self._blocks = [
            limit.block if isinstance(limit, Row) else owner.unit if isinstance(owner, ModelState) else owner
            for owner, limit in self._limits
        ]
        self._evaluate = Expressions(
            model.translate, [(part[k], 0) for k in range(3) for part in parts], 3 * self._blocks
        ).values

    @cached_property
    def _pattern(self) -> Any:
        return Expressions(self.model.translate, self._sides, self._blocks).pattern

    @cached_property
    def _margins(self) -> Expressions:
        chosen = np.flatnonzero(~(self._equal | self._warning | self._general)).tolist()
        return Expressions(
            self.model.translate, [self._sides[i][::-1] for i in chosen], [self._blocks[i] for i in chosen]
        )

    @property
    def limited(self) -> Indices:
        """The variables in `margins`."""
        return np.unique(self._margins.pattern.indices)

    def margins(self, vector: Array) -> Array:
        """By how much each inequality that a valid solution must meet is met."""
        return self._margins.values(vector)[0].copy()

    def margin_slopes(self, vector: Array) -> Any:
        slopes = self._margins.pattern.astype(float)
        slopes.data = np.nan_to_num(self._margins.slopes(vector)[1])
        return slopes

    def _broken(self, vector: Array) -> Mask:
        return self._exceeds(*self._evaluate(vector)[0].reshape(3, -1))

    def any_broken(self, vectors: Array) -> Mask:
        """For each row of a table of solutions, whether there is anything to report."""
        sides = self._evaluate.each(vectors).reshape(len(vectors), 3, -1)
        return np.asarray(self._exceeds(*sides.transpose(1, 0, 2)).any(axis=1)) | bool(self._notes)

    def _exceeds(self, left: Array, right: Array, slack: Array) -> Mask:
        gap = np.where(self._equal, np.abs(left - right), left - right)
        return gap > np.abs(slack) + _RELATIVE * (np.abs(left) + np.abs(right))

    def limits(self, vector: Array) -> Findings:
        found = Findings(warnings=list(self._notes))
        for i in np.flatnonzero(self._broken(vector)).tolist():
            limit = self._limits[i][1]
            if isinstance(limit, Row):
                kind = found.faults if self._equal[i] else found.unmet
            else:
                kind = found.warnings if limit.warning else found.balances if limit.general else found.faults
            kind.append(self._message(i, vector))
        return found

    def refuse_if_off(self, vector: Array) -> None:
        """What is not known may be NaN."""
        if self.can_be_off:
            for i in np.flatnonzero(self._broken(vector) & self._off).tolist():
                raise PlantOffError(f"The plant is off: {self._message(i, vector)}")

    def broken_limits(self, vector: Array) -> list[Row]:
        """The units' own inequalities that do not hold."""
        broken = (self._limits[i] for i in np.flatnonzero(self._broken(vector) & ~self._equal & ~self._warning))
        return [
            Row(tuple(limit.condition.args), f"a limit of {unit.label}")
            for unit, limit in broken
            if isinstance(limit, Limit) and not limit.general
        ]

    def certain_faults(self, vector: Array) -> list[tuple[str, Indices]]:
        """The units' limits that are broken, each with its variables, where some values are not known and are NaN."""
        broken = self._broken(vector) & ~self._warning & ~self._general
        if broken.any():
            broken &= self._pattern @ np.isnan(vector) == 0
        own = [i for i in np.flatnonzero(broken).tolist() if self._limits[i][0] is not None or self._equal[i]]
        return [(self._message(i, vector), self._pattern[[i]].indices) for i in own]

    def _message(self, i: int, vector: Array) -> str:
        unit, limit = self._limits[i]
        values, preferred = self.model.values(vector), self.model.preferred_units()
        if isinstance(limit, Row):
            described = describe_row(self.model, limit, vector, "==" if self._equal[i] else "<=")
            implied = [self.model.row_of[id(limit.source)]] if self._equal[i] else []
            return " ".join([described, *valve_advice(self.model, np.array(implied, np.intp))])
        shown = [
            show(values[item[0]], item[1], preferred)
            if isinstance(item, tuple)
            else show_value(item, values[item], preferred)
            for item in limit.shown
        ]
        return f"{unit.label} {limit.message.format(*shown)}."


def side_unit(model: Model, sides: tuple[Any, Any]) -> str:
    """The unit of a relation, where one of its sides is a variable."""
    return next((model.declarations[model.index[id(side)]].unit for side in sides if id(side) in model.index), "")


def describe_row(model: Model, row: Row, vector: Array, relation: str) -> str:
    values, unit, preferred = model.values(vector), side_unit(model, row.sides), model.preferred_units()
    left, right = (
        model.statement(model.index[id(side)], vector)
        if id(side) in model.index
        else show(values[side], unit, preferred)
        for side in row.sides
    )
    if relation == "<=" and not getattr(row.sides[0], "is_potentially_variable", bool)():
        return f"{row.label} is not met: {right} is below {left}."
    return f"{row.label} is not met: {left} is {'above' if relation == '<=' else 'not equal to'} {right}."


def state_faults(model: Model, vector: Array, unstable: Mask, required: list[Phase | None]) -> list[str]:
    """States in another phase than they must be in, or outside their fluid's range."""
    regimes, values = model.regimes, model.values(vector)
    inside = [states.fluid.in_range(states) for states in regimes.by_fluid(vector)]
    outside = ~np.concatenate(inside) if inside else unstable
    faults = []
    for i in np.flatnonzero(outside | unstable):
        state = regimes.states[i]
        numbers = values.state(state)
        if outside[i]:
            faults.append(str(state.fluid.fault(numbers, f"{state.label} at {_where(model, numbers)}")))
        else:
            faults.append(phase_fault(model, state, numbers, required[i]))
    return faults


def phase_fault(model: Model, state: ModelState, numbers: State, required: Phase | None) -> str:
    if state.complaint:
        return f"{state.unit.label} {state.complaint} ({_where(model, numbers)})."
    return f"{state.label} cannot be {'a stable state' if required is None else required} at {_where(model, numbers)}."


def _where(model: Model, numbers: State) -> str:
    return f"{show(numbers.p, 'Pa', model.preferred_units())} and {show(numbers.T, 'K', model.preferred_units())}"


def out_of_bounds(model: Model, vector: Array, columns: Indices, bounds: tuple[Array, Array], scale: Array) -> Mask:
    """For one solution, or for a table of them."""
    value, low, high = vector[..., columns], bounds[0][columns], bounds[1][columns]
    slack = 1e-6 * np.maximum(scale[columns], np.abs(value)) + model.tolerances[columns]
    return np.asarray(~((value >= low - slack) & (value <= high + slack)))


def bound_faults(
    model: Model, vector: Array, columns: Indices, bounds: tuple[Array, Array], scale: Array
) -> dict[int, str]:
    """The results that are not numbers or are outside their variables' bounds, each with what to say."""
    value, low, high = vector[columns], bounds[0][columns], bounds[1][columns]
    faults = {}
    for k in np.flatnonzero(out_of_bounds(model, vector, columns, bounds, scale)):
        i = columns[k]
        side, bound = ("below", low[k]) if value[k] < low[k] else ("above", high[k])
        fault = f"{model.label(i)} would be {model.show(i, value[k])}"
        if np.isfinite(value[k]):
            fault += f", but it cannot be {side} {model.show(i, round(bound, 20))}"
        hint = model.declarations[i].hint
        faults[int(i)] = f"{fault}: {hint}." if hint else f"{fault}."
    return faults


def is_fraction(values: Array) -> Mask:
    return np.asarray(np.abs(values - np.round(values)) > WHOLE)


def refuse_fractions(model: Model, vector: Array, fixed: Mask, whole: Indices) -> None:
    for i in whole[is_fraction(vector[whole])]:
        if fixed[i]:
            raise InputError(f"{model.label(i)} = {vector[i]:.10g} must be a whole number.")
        raise SolveError(
            f"{model.label(i)} would be {vector[i]:.10g}, but it must be a whole number. "
            "Specify it in place of another value, or let optimize choose it."
        )
