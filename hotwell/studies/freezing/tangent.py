"""The freedom that a plant has at its design point, as linear algebra.

The small changes that keep a plant's own equations make a vector space, which does not depend on how the design was
entered. Holding a variable takes one dimension from it, unless what is held already determines that variable.
"""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotwell.base.evaluation import Array
from hotwell.solver.model import Model
from hotwell.solver.structure import scaled_jacobian
from hotwell.solver.workspace import Solved

_STILL = 1e-9
"""A variable whose share of every change is below this does not move."""


class Tangent:
    """An orthonormal basis of those changes, with every variable in its own scale."""

    def __init__(self, design: Solved, loose: Iterable[Any], model: Model, vector: Array) -> None:
        """`loose` are equations of the design that need not hold. `model` also has what freezing added."""
        self.model, self.vector = model, vector
        old, changes = design.model, _changes(design, loose)
        known = np.array([old.index.get(id(leaf), -1) for leaf in model.leaves])
        new = np.flatnonzero(known[: model.variable_count] < 0)
        moves = np.zeros((len(vector), changes.shape[1] + len(new)))
        moves[known >= 0, : changes.shape[1]] = changes[known[known >= 0]]
        moves /= _scale(model, vector)[:, None]
        moves[new, changes.shape[1] + np.arange(len(new))] = 1
        self._basis = np.linalg.qr(moves / np.linalg.norm(moves, axis=0))[0]
        self._jacobian = scaled_jacobian(model, vector)
        self.size = self._basis.shape[1]

    def of_variable(self, variable: Any) -> Array:
        """How far it moves in each direction of the basis."""
        return np.asarray(self._basis[self.model.index[id(variable)]])

    def of_equation(self, constraint: Any) -> Array:
        return np.nan_to_num(self._jacobian[[self.model.row_of[id(constraint)]]] @ self._basis)[0]


def _scale(model: Model, vector: Array) -> Array:
    scale = np.fmax(model.shape(vector).scale, np.abs(vector))
    return np.where(scale > 0, scale, 1.0)


def _changes(design: Solved, loose: Iterable[Any]) -> Array:
    """How the design moves with each of its specifications, and with a gap in each loose equation."""
    model, vector, simulation = design.model, design.solution.vector, design.simulation
    assert simulation is not None
    rows, columns = simulation.structure.rows, simulation.structure.columns
    inputs = np.flatnonzero(simulation.fixed[: model.variable_count])
    gaps = np.flatnonzero(np.isin(rows, [model.row_of.get(id(constraint), -1) for constraint in loose]))
    jacobian = scaled_jacobian(model, vector)[rows]
    pushes = np.zeros((len(rows), len(inputs) + len(gaps)))
    pushes[:, : len(inputs)] = -jacobian[:, inputs].toarray()
    pushes[gaps, len(inputs) + np.arange(len(gaps))] = 1
    changes = np.zeros((len(vector), pushes.shape[1]))
    changes[columns] = splu(sparse.csc_array(jacobian[:, columns])).solve(np.nan_to_num(pushes))
    changes[inputs, np.arange(len(inputs))] = 1
    return changes * _scale(model, vector)[:, None]


class Span:
    """The directions that are taken so far."""

    def __init__(self, size: int) -> None:
        self._rows, self.count = np.zeros((size, size)), 0

    @property
    def is_full(self) -> bool:
        return self.count == len(self._rows)

    def copy(self) -> Self:
        other = type(self)(len(self._rows))
        other._rows[:], other.count = self._rows, self.count
        return other

    def remainder(self, row: Array, tolerance: float) -> Array | None:
        """The direction of what is new in a row, or None if that is below `tolerance` of it."""
        taken, rest = self._rows[: self.count], row
        for _ in range(2):  # The second pass removes the rounding error of the first.
            rest = rest - (taken @ rest) @ taken
        length = np.linalg.norm(rest)
        is_new = not self.is_full and length > max(tolerance * float(np.linalg.norm(row)), _STILL)
        return rest / length if is_new else None

    def take(self, row: Array, tolerance: float) -> bool:
        """Add a row. False if it says nothing new."""
        direction = self.remainder(row, tolerance)
        if direction is not None:
            self._rows[self.count] = direction
            self.count += 1
        return direction is not None

    def rank_of(self, rows: Iterable[Array], tolerance: float) -> int:
        """How many new directions these rows have."""
        trial = self.copy()
        return sum(trial.take(row, tolerance) for row in rows)
