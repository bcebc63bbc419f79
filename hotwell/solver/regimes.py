"""Keeping the phase of each state, and the settings of each unit, true to the solution."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array, Mask
from hotwell.model.container import settings_of
from hotwell.model.state import ModelState, kernel_of
from hotwell.model.transport import TransportFit
from hotwell.model.values import Adjustment, Refinement
from hotwell.properties.fluid import Phase, State
from hotwell.properties.pure import PureFluid

if TYPE_CHECKING:
    from hotwell.solver.model import Model


class Regimes:
    """The states of a model, in the order of the system's kernel arguments, and its units' adjustments."""

    def __init__(self, model: Model) -> None:
        self.model = model
        by_phase = {id(state.phase): state for unit in model.units for state in unit.states}
        self.states: list[ModelState] = []
        self.offsets: list[int] = []
        """Where each state's entries begin among the kernels' arguments."""
        for batch in model.system.batches:
            assert batch.kernel is kernel_of(by_phase[id(batch.uses[0][0])].fluid)
            self.states += [by_phase[id(use[0])] for use in batch.uses]
            self.offsets += range(batch.arguments.start, batch.arguments.stop, batch.kernel.width)
        self.adjustments: list[Adjustment] = [each for unit in model.units for each in unit.adjustments]
        self.fits = [each for each in self.adjustments if isinstance(each, TransportFit)]
        self.phases = model.positions(state.phase for state in self.states)
        self.settings = model.positions(setting for unit in model.units for setting in settings_of(unit))
        """Every number that the solver sets between solves."""
        smooth = model.positions(x for each in self.adjustments if not each.discrete for x in each.outputs)
        self.refinements = [each for unit in model.units for each in unit.refinements]
        self.fineness = model.positions(x for each in self.refinements for x in each.outputs)
        """The settings of the refinements."""
        notes = model.positions(x for each in self.refinements for x in each.notes)
        self._discrete = np.setdiff1d(self.settings, [*smooth, *notes, *self.fineness])
        self._shaping = np.concatenate([self._discrete, self.fineness])
        self._pieces: dict[bytes, int] = {}

    def signature(self, vector: Array) -> bytes:
        """Equal for two solutions in the same phases and zones."""
        return vector[self._discrete].tobytes()

    def piece(self, vector: Array) -> int:
        """A number above zero, the same for two solutions on the same smooth piece of the equations."""
        return self._pieces.setdefault(vector[self._shaping].tobytes(), len(self._pieces) + 1)

    def coarse(self, vector: Array) -> list[Refinement]:
        values = self.model.values(vector)
        return [each for each in self.refinements if not each.is_current(values)]

    def required(self, fixed: Mask) -> list[Phase | None]:
        """The phase that each state must be in, by its unit or by its specifications."""
        index = self.model.index
        return [
            next((phase for variable, phase in state.phase_rules() if fixed[index[id(variable)]]), None)
            if state.required_phase is None
            else state.required_phase
            for state in self.states
        ]

    def by_fluid(self, vector: Array) -> Iterator[State]:
        """The states as arrays, one `State` for each fluid."""
        arguments, first = self.model.system.arguments(vector)[0], 0
        for batch in self.model.system.batches:
            yield State.unpack(self.states[first].fluid, arguments[batch.arguments].reshape(len(batch.uses), -1).T)
            first += len(batch.uses)

    def unstable(self, vector: Array) -> Mask:
        found = [~states.fluid.is_stable(states) for states in self.by_fluid(vector)]
        return np.concatenate(found) if found else np.zeros(0, bool)

    def stale(self, vector: Array, fixed: Mask) -> list[Adjustment]:
        values = self.model.values(vector, fixed)
        return [each for each in self.adjustments if not each.is_current(values)]

    def count_current(self, table: Array, fixed: Mask) -> int:
        """How many of the first solutions, a row each, have settings that suit them."""
        values = self.model.values(table, fixed)
        return min((each.count_current(values) for each in self.adjustments), default=len(table))

    def is_set_by_temperature(self, state: ModelState, fixed: Mask) -> bool:
        """Whether p and T are given, so that a pure fluid's enthalpy jumps at the saturation line."""
        places = [self.model.index.get(id(state.p)), self.model.index.get(id(state.T))]
        is_pure = isinstance(state.fluid, PureFluid) and not state.fluid.glides
        return is_pure and all(place is not None and fixed[place] for place in places)

    def switch(self, vector: Array, fixed: Mask, wrong: Mask) -> bool:
        """Flash the `wrong` states again and adjust the units. False if there was nothing to do."""
        values = self.model.values(vector, fixed)
        given = vector[fixed]
        for i in np.flatnonzero(wrong):
            state = self.states[i]
            now = values.state(state)
            name = "T" if self.is_set_by_temperature(state, fixed) else "h"
            name = "s" if "s" in state.given and state.s is not None else name
            try:
                values.place(state, state.fluid.flash(now.composition, None, p=now.p, **{name: getattr(now, name)}))
            except StateError as error:
                raise StateError(f"{state.label}: {error}") from None
        vector[fixed] = given
        stale = self.stale(vector, fixed)
        for adjustment in stale:
            adjustment.adjust(values)
        return bool(stale) or bool(wrong.any())

    def flash_again(self, vector: Array, fixed: Mask, held: Mask) -> bool:
        """Flash every stream that is not `held` in a phase, and adjust every unit. False if a state does not exist."""
        try:
            self.switch(vector, fixed, np.array([state.s is not None for state in self.states], bool) & ~held)
            for adjustment in self.adjustments:
                adjustment.adjust(self.model.values(vector, fixed))
        except StateError:
            return False
        return True
