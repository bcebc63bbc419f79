"""Many nearby points at once: Newton's method for each, and then all their checks together.

NumPy checks fifty solutions in about the time of two. Any point that is not plainly valid goes back to the
simulation, which can change phases, shorten its steps and explain a fault.
"""

from typing import Any

import numpy as np

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array, Mask
from hotwell.model.values import count_leading
from hotwell.properties.fluid import Phase, State
from hotwell.properties.pure import PureFluid
from hotwell.solver.checks import is_fraction, out_of_bounds
from hotwell.solver.newton import Indices
from hotwell.solver.simulation import Simulation

_FRESH_FOR = 40
"""Steps beyond the first of each point, after which new factors pay for themselves."""


class Batch:
    def __init__(self, simulation: Simulation, inputs: Indices) -> None:
        self.simulation, self.model, self._inputs = simulation, simulation.model, inputs
        self._columns = simulation.structure.columns
        self._others = np.setdiff1d(np.arange(len(simulation.fixed)), self._columns)
        self._since_factors = 0
        model, regimes = self.model, self.model.regimes
        # Above its critical pressure a pure fluid changes its name at the critical temperature, and nothing else.
        plain = [
            (state, offset)
            for state, offset, phase in zip(regimes.states, regimes.offsets, simulation.required, strict=True)
            if isinstance(state.fluid, PureFluid) and phase is None and not state.given & {"T", "quality"}
        ]
        self._places = (
            np.array([model.positions([x.phase, x.T, x.quality]) for x, _ in plain], np.intp).reshape(-1, 3).T
        )
        self._pressures = np.array([offset + 1 for _, offset in plain], np.intp)
        fluids: list[Any] = [state.fluid for state, _ in plain]
        self._critical = np.array([(x.critical_pressure, x.critical_temperature) for x in fluids]).reshape(-1, 2).T

    def _supercritical(self, vector: Array) -> Mask:
        return np.asarray(self.model.system.arguments(vector)[0][self._pressures] > self._critical[0])

    def piece(self, vector: Array) -> int:
        """Like `Regimes.piece`, but the same whatever a supercritical state is called."""
        unnamed = vector.copy()
        unnamed[self._places[0, self._supercritical(vector)]] = -1
        return self.model.regimes.piece(unnamed)

    def begin(self, near: Array) -> None:
        """Start a batch in the phases of a valid solution."""
        self._near, self._shape = near, self.model.shape(near)
        above = self._supercritical(near)
        self._renamed, self._temperatures = self._places[:, above], self._critical[1, above]

    def _completed(self, table: Array, inputs: Array) -> Array:
        """Guesses, with the inputs and with the settings that the batch began with."""
        table[:, self._others] = self._near[self._others]
        table[:, self._inputs] = inputs
        if len(self._temperatures):
            phase, T, quality = self._renamed
            table[:, quality] = hot = table[:, T] >= self._temperatures
            table[:, phase] = Phase.VAPOR.value * hot
        return table

    def correct(self, predicted: Array, inputs: Array) -> Array | None:
        """What meets the equations at these inputs, if Newton's method gets there quickly."""
        vector, newton = self._completed(predicted[None], inputs)[0], self.simulation.newton
        return vector if newton.solve(vector, self._shape, iterations=6) and not newton.is_suspect else None

    def correct_all(self, predicted: Array, inputs: Array) -> tuple[Array, int]:
        """The same for close guesses, a row each: those of the first that converge, and the steps that it took."""
        table, newton = self._completed(predicted, inputs), self.simulation.newton
        if self._since_factors > _FRESH_FOR:
            newton.factorise(table[len(table) // 2], self._shape)
            self._since_factors = 0
        count, steps = (0, 0) if newton.is_suspect else newton.polish(table)
        self._since_factors += count * (steps - 1)
        return table[:count], steps

    def check(self, table: Array) -> list[str]:
        """The warnings of each solution, a row each, before the first that fails a check."""
        model, simulation = self.model, self.simulation
        table = table[: model.regimes.count_current(table, simulation.fixed)]
        table = table[: self._count_sound(table)] if len(table) else table
        table = table[: self._count_fine(table)]
        warnings = [""] * len(table)
        for k in np.flatnonzero(simulation.checks.any_broken(table)).tolist() if len(table) else ():
            found = simulation.checks.limits(table[k])
            if found.faults or found.balances or found.unmet:
                return warnings[:k]
            warnings[k] = " ".join(found.warnings)
        return warnings

    def _count_sound(self, table: Array) -> int:
        """The first solutions that are within their bounds, with every state stable and in its fluid's range."""
        model, simulation = self.model, self.simulation
        outside = out_of_bounds(model, table, self._columns, simulation.bounds, self._shape.scale)
        valid = ~(outside.any(axis=1) | is_fraction(table[:, simulation.whole]).any(axis=1))
        arguments, first = model.system.arguments.each(table), 0
        for batch in model.system.batches:
            fluid = model.regimes.states[first].fluid
            states = State.unpack(fluid, arguments[:, batch.arguments].reshape(-1, batch.kernel.width).T.copy())
            valid &= (fluid.is_stable(states) & fluid.in_range(states)).reshape(len(table), -1).all(axis=1)
            first += len(batch.uses)
        return count_leading(valid)

    def _count_fine(self, table: Array) -> int:
        """The first solutions that need no finer approximation. Where one is judged anew, the rest take its notes."""
        model, count = self.model, len(table)
        for each in model.regimes.refinements:
            notes, outputs, k = model.positions(each.notes), model.positions(each.outputs), 0
            while k < count and (k := k + each.count_current(model.values(table[k:count]))) < count:
                values = model.values(table[k].copy(), self.simulation.fixed)
                try:
                    each.refine(values, may_move=True)
                except StateError:
                    count = k
                if (values.vector[outputs] != table[k, outputs]).any() or not each.is_current(values):
                    count = k
                table[k:count, notes] = values.vector[notes]
                k += 1
        return count
