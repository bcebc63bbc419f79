"""Transport properties inside a model.

They have no closed form, so each is a smooth fit in enthalpy and pressure around the state's last value.
The solver refreshes the fit until it is centred on the solution, where its value and slopes are the fluid's own.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import casadi as ca
import numpy as np
from pyomo.core.base.var import VarData

from hotwell.base.formula import Formula
from hotwell.model.state import ModelState
from hotwell.model.values import Adjustment, Values
from hotwell.properties.fluid import Phase, State
from hotwell.properties.transport import Transport

if TYPE_CHECKING:
    from hotwell.model.unit import Unit

# How far a state may be from its fit's centre: in J/kg, and as a share of the pressure. The fit's error is
# of second order in these, about 1e-8.
_NEAR_H, _NEAR_P = 10.0, 1e-4


@Formula
def local_fit(value: Any, change: Any) -> Any:
    """value × exp(change), levelling off at a factor of e so that it stays sensible far from its centre."""
    return value * ca.exp(ca.tanh(change))


class TransportFit(Adjustment):
    """The properties of one phase of one state."""

    discrete = False

    def __init__(self, unit: Unit, state: ModelState, phase: Phase) -> None:
        self._state, self._phase = state, phase
        name = f"transport[{len(unit.adjustments)}]"
        self._watched = [state.h, state.p, state.phase, *state.composition]
        self._centre = [unit.add_setting(f"{name}.centre[{i}]", 1.0) for i in range(len(self._watched))]
        self._terms = [[unit.add_setting(f"{name}.{key}[{i}]", 1.0) for i in range(3)] for key in Transport._fields]
        h, p = state.h - self._centre[0], state.p / self._centre[1] - 1
        self.properties = Transport(*(local_fit(value, by_h * h + by_p * p) for value, by_h, by_p in self._terms))
        self.unfitted = [x for x in state.composition if isinstance(x, VarData)]
        """What the properties depend on, though the fit does not."""
        self.inputs = [state.phase, *state.internals, *state.composition]
        self.outputs = [*self._centre, *(term for terms in self._terms for term in terms)]
        unit.adjustments.append(self)

    def is_current(self, values: Values) -> bool:
        h, p, *others = (values[now] - values[then] for now, then in zip(self._watched, self._centre, strict=True))
        return abs(h) < _NEAR_H and abs(p) < _NEAR_P * values[self._centre[1]] and all(abs(x) < 1e-8 for x in others)

    def adjust(self, values: Values) -> None:
        here = values.state(self._state)
        exact = np.array(here.fluid.transport(here, self._phase))
        neighbours = self._neighbours(values, here)
        slopes = np.zeros((2, len(exact)))
        if all(neighbour.phase == here.phase for neighbour in neighbours):
            steps = [[neighbour.h - here.h, np.log(neighbour.p / here.p)] for neighbour in neighbours]
            changes = [np.log(here.fluid.transport(neighbour, self._phase) / exact) for neighbour in neighbours]
            slopes = np.linalg.solve(steps, changes)
        for terms, numbers in zip(self._terms, zip(exact, *slopes, strict=True), strict=True):
            for term, number in zip(terms, numbers, strict=True):
                values[term] = number
        for now, then in zip(self._watched, self._centre, strict=True):
            values[then] = values[now]

    def _neighbours(self, values: Values, here: State) -> list[State]:
        """Two nearby states, on the side away from the phase boundary."""
        if here.phase == Phase.TWO_PHASE:
            x = min(max(here.quality, 0), 1)
            pairs = [
                {"p": here.p, "quality": x + (1e-4 if x < 0.5 else -1e-4)},
                {"p": here.p * (1 - 1e-4), "quality": x},
            ]
        else:
            away = 1 if here.phase == Phase.VAPOR else -1
            pairs = [{"p": here.p, "T": here.T + away * 1e-3}, {"p": here.p * (1 - away * 1e-4), "T": here.T}]
        return [values.flash(self._state, Phase(int(here.phase)), **pair) for pair in pairs]
