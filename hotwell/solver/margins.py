"""How far a plant is from each edge of what is physically valid."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from hotwell.base.evaluation import Array
from hotwell.model.variable import POSITIVE
from hotwell.properties.fluid import Phase
from hotwell.solver.guards import two_phase_bounds
from hotwell.solver.newton import Indices

if TYPE_CHECKING:
    from hotwell.solver.simulation import Simulation


def watched(simulation: Simulation) -> Indices:
    """The variables whose bounds do not follow from the others', and those in the units' limits."""
    model, (low, high) = simulation.model, simulation.bounds
    follows = [x.output and leaf.bounds == x.bounds for leaf, x in zip(model.leaves, model.declarations, strict=True)]
    bounded = np.flatnonzero((np.isfinite(low) | np.isfinite(high)) & ~np.array(follows))
    return np.union1d(bounded, simulation.checks.limited)


class Margins:
    """The variables' bounds, the fluids' ranges and the units' limits. None is negative in a valid plant."""

    def __init__(self, simulation: Simulation, columns: Indices) -> None:
        self._checks, self._columns, model = simulation.checks, columns, simulation.model
        low, high = (side.copy() for side in simulation.bounds)
        for state, required in zip(model.regimes.states, simulation.required, strict=True):
            if "quality" not in state.given and required != Phase.TWO_PHASE:
                i = model.index[id(state.quality)]
                low[i], high[i] = -np.inf, np.inf
            ranges = [(state.T, *state.fluid.temperature_range), (state.p, 0, state.fluid.highest_pressure)]
            for variable, least, most in ranges + (two_phase_bounds(state) if required == Phase.TWO_PHASE else []):
                if (k := model.index.get(id(variable))) is not None:
                    low[k], high[k] = max(low[k], least), min(high[k], most)
        low[low == POSITIVE] = -np.inf  # No step can cross these.
        lower, upper = (np.flatnonzero(np.isfinite(side[columns])) for side in (low, high))
        self._bounded = np.concatenate([lower, upper])
        self._signs = np.repeat([1.0, -1.0], [len(lower), len(upper)])
        self._edges = np.concatenate([low[columns[lower]], high[columns[upper]]])

    def __call__(self, vector: Array) -> Array:
        bounds = self._signs * (vector[self._columns[self._bounded]] - self._edges)
        return np.concatenate([bounds, np.nan_to_num(self._checks.margins(vector))])

    def slopes(self, vector: Array) -> Any:
        count = len(self._bounded)
        bounds = sparse.csr_array((self._signs, self._bounded, np.arange(count + 1)), (count, len(self._columns)))
        return sparse.vstack([bounds, self._checks.margin_slopes(vector)[:, self._columns]], format="csr")

    def bound(self, k: int) -> tuple[int, float] | None:
        """The variable and its bound, if margin k is one of those."""
        return (int(self._columns[self._bounded[k]]), float(self._edges[k])) if k < len(self._bounded) else None
