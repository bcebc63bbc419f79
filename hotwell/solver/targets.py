"""The specifications, as targets that a plant may miss."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from hotwell.base.evaluation import Array
from hotwell.solver.newton import Indices
from hotwell.solver.structure import is_users

if TYPE_CHECKING:
    from hotwell.solver.simulation import Simulation

_MOST_EQUATIONS = 30
"""So many of the user's own equations are a model, and not targets."""


class Targets:
    """The values that the user gave, and then the user's own equations. A miss of one is large.

    A default is always met. So is a value on its variable's bound, such as a quality of zero.
    """

    def __init__(self, simulation: Simulation, given: Array) -> None:
        self.model, self.given, rows = simulation.model, given, simulation.structure.rows
        model, (low, high) = self.model, simulation.bounds
        used = np.isin(np.arange(len(given)), model.system.pattern[rows].indices)
        self.variables = np.flatnonzero(simulation.fixed & used & model.chosen() & (low < given) & (given < high))
        own = [row for row in rows if is_users(model.equalities[row].source)]
        self.rows = np.array(own if len(own) <= _MOST_EQUATIONS else [], np.intp)
        measures = [_measure(model.declarations[i].unit, given[i]) for i in self.variables]
        self._sizes, self._relative = np.array([x for x, _ in measures]), np.array([x for _, x in measures], bool)
        self._row_sizes = np.ones(len(self.rows))
        least = {id(row.sides[0]) for row in model.equalities if row.is_minimum}
        self.minima = np.array([id(model.leaves[i]) in least for i in self.variables] + [False] * len(self.rows), bool)
        """Which targets are the least of several values, as a pinch is."""

    def __len__(self) -> int:
        return len(self.variables) + len(self.rows)

    def measure_rows(self, vector: Array) -> None:
        """Size each equation by its terms at this plant."""
        if len(self.rows):
            scale = np.nan_to_num(np.fmax(self.model.shape(vector).scale, np.abs(vector)))
            gaps = np.nan_to_num(np.abs(self.model.system.residuals(vector)[0][self.rows]))
            self._row_sizes = 0.3 * (abs(self._row_slopes(vector)) @ scale) + 0.5 * gaps + 1e-300

    def misses(self, vector: Array) -> Array:
        now, asked = vector[self.variables] / self._sizes, self.given[self.variables] / self._sizes
        misses = np.where(self._relative, np.arcsinh(now) - np.arcsinh(asked), now - asked)
        if len(self.rows):
            misses = np.append(misses, self.model.system.residuals(vector)[0][self.rows] / self._row_sizes)
        return np.nan_to_num(misses)

    def slopes(self, vector: Array, columns: Indices) -> Any:
        now, count = np.nan_to_num(vector[self.variables] / self._sizes), len(self.variables)
        steepness = np.where(self._relative, 1 / np.hypot(1, now), 1) / self._sizes
        slopes = sparse.csr_array((steepness, self.variables, np.arange(count + 1)), (count, len(vector)))
        if len(self.rows):
            slopes = sparse.vstack([slopes, self._row_slopes(vector) / self._row_sizes[:, None]], format="csr")
        return slopes[:, columns]

    def _row_slopes(self, vector: Array) -> Any:
        slopes = self.model.system.pattern[self.rows]
        values = np.nan_to_num(self.model.system.jacobian(vector)[1][slopes.data - 1])
        return sparse.csr_array((values, slopes.indices, slopes.indptr), slopes.shape)


def _measure(unit: str, value: float) -> tuple[float, bool]:
    """The size of a large miss, and whether misses far beyond that count by their logarithm."""
    absolute = {"K": 50.0, "J/kg": max(1e5, 0.1 * abs(value)), "J/kg/K": 500.0}
    if unit in absolute:
        return absolute[unit], False
    if unit == "delta_K":
        return 15.0, True
    if unit == "" and 0 < value <= 1:
        return min(0.3, value), value < 0.3
    return 0.3 * abs(value) or (1e5 if "Pa" in unit else 1.0), True
