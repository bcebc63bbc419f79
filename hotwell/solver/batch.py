"""Many nearby points at once: Newton's method for each, and then all their checks together.

NumPy checks fifty solutions in about the time of two. Any point that is not plainly valid goes back to the
simulation, which can change phases, shorten its steps and explain a fault.
"""

from typing import Any

import numpy as np

from hotwell.base.evaluation import Array, Mask
from hotwell.properties.fluid import Phase, State
from hotwell.properties.pure import PureFluid
from hotwell.solver.checks import is_fraction, out_of_bounds
from hotwell.solver.newton import Indices
from hotwell.solver.simulation import Simulation


class Batch:
    def __init__(self, simulation: Simulation, inputs: Indices) -> None:
        self.simulation, self.model, self._inputs = simulation, simulation.model, inputs
        self._columns = simulation.structure.columns
        self._pieces: dict[bytes, int] = {}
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
        """A number above zero, the same for solutions on one smooth piece of the equations."""
        unnamed = vector.copy()
        unnamed[self._places[0, self._supercritical(vector)]] = -1
        return self._pieces.setdefault(self.model.regimes.piece(unnamed), len(self._pieces) + 1)

    def begin(self, near: Array) -> None:
        """Start a batch in the phases of a valid solution."""
        self._near, self._shape = near, self.model.shape(near)
        above = self._supercritical(near)
        self._renamed, self._temperatures = self._places[:, above], self._critical[1, above]

    def correct(self, predicted: Array | None, inputs: Array) -> Array | None:
        """What meets the equations at these inputs, if Newton's method gets there quickly."""
        vector = self._near.copy()
        if predicted is not None:
            vector[self._columns] = predicted[self._columns]
        vector[self._inputs] = inputs
        if len(self._temperatures):
            phase, T, quality = self._renamed
            vector[quality] = hot = vector[T] >= self._temperatures
            vector[phase] = Phase.VAPOR.value * hot
        newton = self.simulation.newton
        return vector if newton.solve(vector, self._shape, iterations=6) and not newton.is_suspect else None

    def settings_hold(self, vector: Array) -> bool:
        return not (self.model.regimes.stale(vector, self.simulation.fixed) or self.model.regimes.coarse(vector))

    def check(self, vectors: list[Array]) -> list[str]:
        """The warnings of each solution before the first that fails a check."""
        if not vectors:
            return []
        model, simulation, count = self.model, self.simulation, len(vectors)
        table = np.array(vectors)
        outside = out_of_bounds(model, table, self._columns, simulation.bounds, self._shape.scale)
        valid = outside.sum(axis=1) + is_fraction(table[:, simulation.whole]).sum(axis=1) == 0
        arguments, first = np.array([model.system.arguments(vector)[0].copy() for vector in vectors]), 0
        for batch in model.system.batches:
            fluid = model.regimes.states[first].fluid
            states = State.unpack(fluid, arguments[:, batch.arguments].reshape(-1, batch.kernel.width).T)
            valid &= (fluid.is_stable(states) & fluid.in_range(states)).reshape(count, -1).all(axis=1)
            first += len(batch.uses)
        warnings = []
        for vector, sound, flagged in zip(vectors, valid, simulation.checks.any_broken(table), strict=True):
            found = simulation.checks.limits(vector) if flagged else None
            if not sound or (found and (found.faults or found.balances or found.unmet)):
                break
            warnings.append(" ".join(found.warnings) if found else "")
        return warnings
