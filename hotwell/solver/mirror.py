"""Reading a Pyomo model's numbers, writing them back, and seeing whether its equations have changed.

A loop of solves does all three each time, and Pyomo's properties would take longer than the solve. So this module, and
no other, uses the attributes behind them.
"""

from functools import cached_property
from itertools import chain
from operator import is_
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.staleflag import StaleFlagManager

from hotwell.base.evaluation import Array, Mask
from hotwell.model.container import is_keyed

_WATCHED = (pyo.Var, pyo.Param, pyo.Constraint, pyo.Block)
_PLAIN = (type(None), float, int)


class Mirror:
    """A flowsheet's variables, mutable parameters and active constraints, as they were when this was made."""

    def __init__(self, flowsheet: Any) -> None:
        self._flowsheet = flowsheet
        self.variables, self.parameters, self.constraints = self._contents()
        self.relations = [constraint.expr for constraint in self.constraints]
        self._note_states()
        self._limits: tuple[list[tuple[Any, ...]], tuple[Array, Array], Any] | None = None

    def _contents(self) -> tuple[list[Any], list[Any], list[Any]]:
        self._blocks = list(self._flowsheet.block_data_objects(active=None))
        self._components: list[Any] = []
        variables: dict[int, Any] = {}
        parameters: list[Any] = []
        constraints: list[Any] = []
        for block in self._blocks:
            active = block.active
            for component in block.component_map().values():
                if component.ctype is pyo.Var:
                    variables.update((id(data), data) for data in component._data.values())
                elif component.ctype is pyo.Param and component.mutable:
                    parameters += component._data.values() if component.is_indexed() else [component]
                elif component.ctype is pyo.Constraint and active:
                    constraints += [data for data in component._data.values() if data.active]
                if component.ctype in _WATCHED and (component.is_indexed() or component.ctype is pyo.Constraint):
                    self._components.append(component)
        return list(variables.values()), parameters, constraints

    def _members(self) -> list[Any]:
        """Pyomo makes new entries whenever a block or a component gains or loses a member."""
        return [
            *chain.from_iterable([block._decl_order for block in self._blocks]),
            *chain.from_iterable([component._data.values() for component in self._components]),
        ]

    def _note_states(self) -> None:
        self._noted = self._members()
        self._switches = [(block, block.active) for block in self._blocks]
        rows = (x for each in self._components if each.ctype is pyo.Constraint for x in each._data.values())
        self._rows = [(row, row._active, row._expr) for row in rows]

    def is_untouched(self) -> bool:
        """True if nothing at all was added, removed, redefined, activated or deactivated."""
        for row, active, relation in self._rows:
            if row._active is not active or row._expr is not relation:
                return False
        return all(block.active is active for block, active in self._switches) and _same(self._members(), self._noted)

    def is_current(self) -> bool:
        """Whether the flowsheet still has the same variables and equations, whatever was done to it."""
        variables, parameters, constraints = self._contents()
        is_same = (
            _same(variables + parameters, self.variables + self.parameters)
            and _same(constraints, self.constraints)
            and _same([constraint.expr for constraint in constraints], self.relations)
        )
        if is_same:
            self._note_states()
        return is_same

    @cached_property
    def _users(self) -> list[tuple[int, Any]]:
        """The parameters that are no settings of units, with their places."""
        places = enumerate(self.parameters, start=len(self.variables))
        return [(i, x) for i, x in places if not is_keyed(x.parent_component())]

    @cached_property
    def _leaves(self) -> list[Any]:
        return self.variables + self.parameters

    def read(self) -> tuple[list[Any], Mask]:
        """The value of each variable and parameter, which may be None, and which variables are fixed."""
        values = [x._value for x in self._leaves]
        for i, parameter in self._users:
            values[i] = parameter(exception=False)
        return values, np.frombuffer(bytes([x._fixed for x in self.variables]), bool)

    def write(self, vector: Array) -> None:
        """A variable's NaN is written as None, and a parameter's is left out."""
        numbers, count = vector.tolist(), len(self.variables)
        for i, parameter in self._users:
            if numbers[i] == numbers[i]:
                parameter.set_value(numbers[i])
            numbers[i] = parameter._value
        unknown = np.flatnonzero(np.isnan(vector[: len(self._leaves)])).tolist()
        for i in unknown:
            numbers[i] = None if i < count else self._leaves[i]._value
        fresh = StaleFlagManager.get_flag(self.variables[0]._stale)
        for variable, value in zip(self.variables, numbers, strict=False):
            variable._value, variable._stale = value, 0 if value is None else fresh
        for parameter, value in zip(self.parameters, numbers[count:], strict=False):
            parameter._value = value

    def limits(self, size: int) -> tuple[tuple[Array, Array], Any]:
        """The lower and upper bounds, padded to `size`, and the variables that must be whole numbers."""
        if self._limits is not None:
            for variable, low, high, domain in self._limits[0]:
                if variable._lb is not low or variable._ub is not high or variable._domain is not domain:
                    break
            else:
                return self._limits[1:]
        written = [(x, x._lb, x._ub, x._domain) for x in self.variables]
        is_plain = [type(x[1]) in _PLAIN and type(x[2]) in _PLAIN and x[3] is pyo.Reals for x in written]
        table = np.full((size, 2), np.nan)
        table[: len(written)] = [x[1:3] if plain else x[0].bounds for x, plain in zip(written, is_plain, strict=True)]
        bounds = tuple(np.where(np.isnan(table), [-np.inf, np.inf], table).T.copy())
        for side in bounds:
            side.flags.writeable = False
        whole = np.array([i for i, x in enumerate(self.variables) if not is_plain[i] and x.is_integer()], np.intp)
        # Another bound or domain may hold a parameter, and so change by itself.
        self._limits = (written, bounds, whole) if all(is_plain) else None
        return bounds, whole


def _same(these: list[Any], those: list[Any]) -> bool:
    return len(these) == len(those) and all(map(is_, these, those))
