"""Newton's method for a square part of a system."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from hotwell.base.evaluation import Array, Mask
from hotwell.solver.narration import Narrator, listener
from hotwell.solver.system import System

Indices = NDArray[np.intp]

_AMPLIFICATION = 1e7
"""A response of the solution to its residuals that a regular plant seldom reaches."""
_GOOD_GUESS = 1e-3
"""The longest step, in scales, that is taken with no test of its progress."""
_REUSE = 0.04
"""A factorisation is kept while each step is this much smaller than the one before."""


@dataclass
class Shape:
    """How the variables of a model may move."""

    scale: Array
    positive: Mask
    reach: Array
    """The longest step, in scales."""


class Newton:
    """Solves some rows of a system for as many of its variables.

    Progress is judged by the size of the next step (Deuflhard's natural monotonicity test), which does not
    depend on how the equations are scaled.
    """

    tolerance = 1e-9
    """A solve ends after a step that changes no variable by more than this share of its scale."""

    def __init__(self, system: System, rows: Indices, columns: Indices) -> None:
        self.system, self.rows, self.columns = system, rows, columns
        part = system.pattern[rows][:, columns]
        part.sort_indices()
        self._entries = part.data - 1
        self._lengths = np.diff(part.indptr)
        indices, pointers = part.indices.astype(np.int32), part.indptr.astype(np.int32)
        self._transposed = sparse.csc_array((np.ones(part.nnz), indices, pointers), shape=part.shape[::-1])
        self._factors: Any = None
        self._sorted: _Sorted | None = None
        self.factorisations = 0
        self._has_failed = False
        self._probed: tuple[Any, bool] = (None, False)
        self._places: tuple[bytes, Any] | None = None
        """The last inputs of `slopes`, and where the Jacobian holds their derivatives."""
        self._row_scale = self._scale = np.ones(len(rows))

    def forget(self) -> None:
        """Drop the factorisation, after a change that makes it a poor guide."""
        self._factors = None

    def factorise(self, vector: Array, shape: Shape) -> None:
        with np.errstate(all="ignore"):
            self._has_failed = len(self.columns) > 0 and self._factorise(vector, shape, 0.0) is None

    @property
    def is_suspect(self) -> bool:
        """Whether the Jacobian may have been singular where it was last factorised."""
        if self._factors is not None and self._probed[0] is not self._factors:
            response = self._factors.solve(np.cos(np.arange(len(self.rows)) ** 2.0), "T")
            self._probed = self._factors, not np.abs(response).max() < _AMPLIFICATION
        return self._has_failed or (self._factors is not None and self._probed[1])

    def slopes(self, vector: Array, shape: Shape, inputs: Indices) -> Array:
        """How the solution moves with each of some other variables."""
        if self._places is None or self._places[0] != inputs.tobytes():
            self._places = inputs.tobytes(), self.system.pattern[:, inputs].toarray()[self.rows]
        with np.errstate(all="ignore"):
            if self._factorise(vector, shape, 0.0) is None:
                return np.full(self._places[1].shape, np.nan)
        pushes = -np.append(0.0, self._nonzeros)[self._places[1]]
        return np.asarray(self._factors.solve(pushes * self._row_scale[:, None], "T") * self._scale[:, None])

    def adjoint(self, vector: Array, shape: Shape, gradient: Array) -> Array:
        """How a function of the solution, with this gradient, moves with each row's residual."""
        with np.errstate(all="ignore"):
            if self._factorise(vector, shape, 0.0) is None:
                return np.full(len(self.rows), np.nan)
        return np.asarray(self._factors.solve(gradient * self._scale) * self._row_scale)

    def solve(self, vector: Array, shape: Shape, offset: Any = 0.0, iterations: int = 30) -> bool:
        """Move `vector` to where the residuals equal `offset`. False if that was not reached."""
        if not len(self.columns):
            return True
        if narrator := listener():
            narrator.run(len(self.rows), bool(np.any(offset)))
        with np.errstate(all="ignore"):
            converged = self._iterate(vector, shape, offset, iterations, narrator)
        if narrator:
            narrator.end(converged)
        if not converged:
            self.forget()
        return converged

    def polish(self, table: Array) -> tuple[int, int]:
        """Correct many good guesses at once, a row each, with the factors at hand.

        Gives how many of the first rows have converged, and how many steps the slowest took.
        """
        if self._factors is None:
            return 0, 0
        waiting = np.arange(len(table))
        with np.errstate(all="ignore"):
            for steps in range(1, 5):
                rows = table if steps == 1 else table[waiting]
                residuals = self.system.residuals.each(rows).take(self.rows, axis=1) * self._row_scale
                moves = self._factors.solve(residuals.T, "T").T
                sizes = np.abs(moves).max(axis=1)
                if not sizes.max() < _GOOD_GUESS:
                    break
                rows[:, self.columns] -= moves * self._scale
                if steps > 1:
                    table[waiting] = rows
                if not len(waiting := waiting[sizes >= self.tolerance]):
                    return len(table), steps
        return int(waiting[0]), 5

    def _iterate(self, vector: Array, shape: Shape, offset: Any, iterations: int, narrator: Narrator | None) -> bool:
        positive = shape.positive[self.columns]
        step = None if self._factors is None else self._step(self.system.residuals(vector)[0], offset)
        fresh, forced = False, 0
        while iterations:
            if step is None:
                step, fresh = self._factorise(vector, shape, offset), True
                iterations -= 1
                if step is None:
                    return False
            sizes = np.abs(step)
            size = sizes.item(largest := sizes.argmax())
            if narrator:
                narrator.step(size, self.columns[largest], fresh)
            if size < self.tolerance:
                vector[self.columns] += step * self._scale
                return True
            start = vector[self.columns]
            length = 1.0 if size < _GOOD_GUESS else min(1.0, (shape.reach[self.columns] / sizes).min())
            for _ in range(4):
                vector[self.columns] = advance(start, length * step * self._scale, positive)
                following = self._step(self.system.residuals(vector)[0], offset)
                ratio = math.sqrt(following.dot(following) / step.dot(step))
                if ratio < 1 or not fresh:
                    break
                if size < 1e3 * self.tolerance:  # Rounding error, which no step can reduce.
                    return True
                length /= 3
            if not ratio < 1:
                forced += fresh
                if not fresh:
                    vector[self.columns] = start
                elif forced > 3 or not np.isfinite(ratio):
                    return False
            nearly_there = (
                ratio < 0.25 and size * ratio**4 < self.tolerance
            )  # Three steps cost less than a factorisation.
            step, fresh = following if ratio < _REUSE or nearly_there else None, False
        return False

    def _step(self, residuals: Array, offset: Any) -> Array:
        return np.asarray(self._factors.solve((offset - residuals[self.rows]) * self._row_scale, "T"))

    def _factorise(self, vector: Array, shape: Shape, offset: Any) -> Array | None:
        residuals, nonzeros = self.system.jacobian(vector)
        matrix, self._nonzeros = self._transposed, nonzeros
        self._scale = np.maximum(shape.scale[self.columns], np.abs(vector[self.columns]))
        entries = nonzeros[self._entries] * self._scale[matrix.indices]
        self._row_scale = 1 / np.add.reduceat(np.abs(entries), matrix.indptr[:-1])
        entries *= np.repeat(self._row_scale, self._lengths)
        self.factorisations, self._has_failed = self.factorisations + 1, False
        if not np.isfinite(entries).all():
            return None
        try:
            self._factors = self._decompose(entries)
        except RuntimeError:  # singular
            return None
        step = self._step(residuals, offset)
        return step if np.isfinite(step).all() else None

    def _decompose(self, entries: Array) -> Any:
        """The order of elimination depends on the structure alone, and finding it is a third of the work."""
        if self._sorted is None:
            self._transposed.data = entries
            factors = splu(self._transposed, relax=1, panel_size=1)
            self._sorted = _Sorted(self._transposed, np.argsort(factors.perm_c))
        return self._sorted.decomposed(entries)


class _Sorted:
    """A transposed Jacobian with its equations in the order of elimination."""

    def __init__(self, transposed: Any, order: Indices) -> None:
        numbered = sparse.csc_array(
            (np.arange(transposed.nnz), transposed.indices, transposed.indptr), transposed.shape
        )
        self._matrix, self._order = numbered[:, order], order
        self._entries = self._matrix.data

    def decomposed(self, entries: Array) -> "_Factors":
        self._matrix.data = entries[self._entries]
        return _Factors(splu(self._matrix, "NATURAL", relax=1, panel_size=1), self._order)


class _Factors(NamedTuple):
    factors: Any
    order: Indices

    def solve(self, right: Array, trans: str = "N") -> Array:
        """As SciPy's factors of the transposed Jacobian do, with the equations in their own order."""
        if trans == "T":
            return np.asarray(self.factors.solve(right[self.order], "T"))
        found = np.empty_like(right)
        found[self.order] = self.factors.solve(right)
        return found


def advance(start: Array, change: Array, positive: Mask) -> Array:
    """Take a step. What must stay positive falls by a factor where the step would take it near zero."""
    moved = start + change
    falling = positive & (moved < 0.5 * start)
    if np.count_nonzero(falling):
        moved[falling] = 0.5 * start[falling] * np.exp(np.maximum(2 * change[falling] / start[falling] + 1, -2))
    return moved
