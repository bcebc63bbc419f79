"""Going through many independent points: in which order, from which guesses, and how many at once."""

import numpy as np

from hotwell.base.evaluation import Array
from hotwell.solver.batch import Batch
from hotwell.solver.lattice import Lattice
from hotwell.solver.newton import Indices
from hotwell.solver.prediction import Predictor, influence, tour
from hotwell.solver.simulation import Simulation

_WIDEST = 32
"""The most points of a grid that are guessed and corrected together."""
_FEWEST = 4
_KEPT = 400
"""Solutions that a scattered point's neighbours are chosen from."""


class Walk:
    """`points` has a row for each point, and `values` the same spread over the variables at `inputs`."""

    def __init__(
        self, simulation: Simulation, inputs: Indices, values: Array, points: Array, near: Array | None
    ) -> None:
        self._simulation, self._points, self._values = simulation, points, values
        self._batch, size = Batch(simulation, inputs), len(simulation.fixed)
        self._lattice = Lattice.of(points, size)
        self._repeats: dict[int, list[int]] = {}
        spans = np.ptp(points, axis=0)
        spans[spans == 0] = 1
        metric = np.diag(1 / spans)
        if self._lattice:
            self._order = self._lattice.order
        else:
            if near is not None and 1 < len(inputs) == len(spans):
                shape, columns = simulation.model.shape(near), simulation.structure.columns
                sizes = np.fmax(shape.scale, np.abs(near))[columns, None]
                metric = influence(simulation.newton.slopes(near, shape, inputs) / sizes, spans)
            _, firsts, kinds = np.unique(points, axis=0, return_index=True, return_inverse=True)
            for k, first in enumerate(firsts[kinds.ravel()].tolist()):
                self._repeats.setdefault(first, []).append(k)
            self._order = firsts[tour(points[firsts] @ metric)].tolist()
        self._predictor = Predictor(size, metric, 48 if self._lattice or len(spans) == 1 else _KEPT)
        self._done, self._width = 0, _FEWEST

    def next(self, count: int) -> list[int]:
        return self._order[self._done : self._done + count]

    def repeats(self, i: int) -> list[int]:
        """A point, and those that equal it."""
        return self._repeats.get(i) or [i]

    def attempt(self, wanted: list[int], near: Array | None) -> tuple[Array, list[str]]:
        """Solutions of the equations, as far as Newton's method gets, and the warnings of the first, valid ones."""
        table, count = np.empty((len(wanted), len(self._simulation.fixed))), 0
        if near is None:
            return table[:0], []
        self._batch.begin(near)
        piece = self._batch.piece(near)
        while count < len(wanted) and len(found := self._solve(wanted[count:], near, piece)):
            table[count : count + len(found)], near = found, found[-1]
            if self._lattice:
                self._lattice.add(wanted[count : count + len(found)], found, piece)
            count += len(found)
            self._predictor.add(self._points[wanted[count - 1]], near, piece)
        passed = self._batch.check(table[:count]) if count else []
        self._done += len(passed)
        if self._lattice:
            self._lattice.remove(wanted[len(passed) :])
        return table[:count], passed

    def pass_by(self, i: int, vector: Array | None) -> None:
        """The next point was solved in another way, or has no solution."""
        self._done += 1
        if vector is not None:
            self._predictor.add(self._points[i], vector, piece := self._batch.piece(vector))
            if self._lattice:
                self._lattice.add([i], vector[None], piece)

    def _solve(self, wanted: list[int], near: Array, piece: int) -> Array:
        """The first point, or on a fine grid some of the first."""
        lattice, guess = self._lattice, None
        if lattice and len(together := self._solve_together(lattice, wanted, piece)):
            return together
        if lattice and (guesses := lattice.predict(wanted[0], 1, piece)) is not None:
            guess = guesses[0]
        if guess is None:
            guess = self._predictor.predict(self._points[wanted[0]], near, self._simulation.structure.columns, piece)
        vector = self._batch.correct(near.copy() if guess is None else guess, self._values[wanted[0]])
        return np.zeros((0, len(near))) if vector is None else vector[None]

    def _solve_together(self, lattice: Lattice, wanted: list[int], piece: int) -> Array:
        """The more at once, the further back their guesses reach. So the number follows the steps that they need."""
        if self._width < _FEWEST:
            self._width += 1
            return np.zeros(0)
        count = lattice.neighbours(wanted[: self._width])
        guesses = None
        while count > 1 and (guesses := lattice.predict(wanted[0], count, piece)) is None:
            count //= 2
        if guesses is None:
            return np.zeros(0)
        found, steps = self._batch.correct_all(guesses, self._values[wanted[:count]])
        if steps == 1 or (steps == 2 and count < 2 * _FEWEST):
            self._width = max(self._width, min(2 * count, _WIDEST))
        elif steps > 2 or count > 2 * _FEWEST:
            self._width = count // 2 if count > _FEWEST else -4 * _FEWEST
        return found
