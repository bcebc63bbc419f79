"""Guessing the next solution of a series from the last few."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg.lapack import dposv

from hotwell.base.evaluation import Array
from hotwell.solver.newton import Indices

_NEIGHBOURS = 56
_ON_A_LINE = 6
_DEGREES = {2: 3, 3: 3, 4: 2, 5: 2}
"""Of the polynomial, by the number of inputs."""
_AMPLIFICATION = 200
"""The most that the weights of the known solutions may sum to, without their signs."""


class Predictor:
    """A local polynomial in the inputs, fitted to recent solutions with weights that favour the nearest.

    `metric` takes a change of the inputs to coordinates in which equal distances matter equally.
    """

    def __init__(self, size: int, metric: Array, kept: int = 48) -> None:
        self._metric = metric
        self._points, self._vectors = np.empty((kept, len(metric))), np.empty((kept, size))
        self._pieces = np.zeros(kept, np.int64)
        self._count = 0

    def add(self, point: Array, vector: Array, piece: int) -> None:
        """`piece` numbers the smooth piece of the equations that the solution lies on."""
        place = self._count % len(self._points)
        self._points[place], self._vectors[place], self._pieces[place] = point, vector, piece
        self._count += 1

    def predict(self, point: Array, near: Array, columns: Indices, piece: int) -> Array | None:
        """A copy of `near` with a guess in these columns, if there is one."""
        known = (self._pieces[: self._count] == piece).nonzero()[0]
        if len(known) < 2:
            return None
        offsets = (self._points.take(known, axis=0) - point) @ self._metric
        found = _along_a_line(offsets[:, 0].tolist()) if len(point) == 1 else _by_least_squares(offsets)
        if found is None:
            return None
        guess = near.copy()
        guess[columns] = np.dot(found[1], self._vectors.take(known[found[0]], axis=0))[columns]
        return guess


def _along_a_line(offsets: list[float]) -> tuple[list[int], list[float]] | None:
    """Lagrange's weights of the nearest points, or of fewer if they would amplify too much."""
    places = {x: k for k, x in enumerate(offsets)}
    nodes = sorted(places, key=abs)[:_ON_A_LINE]
    while len(nodes) > 1:
        weights = []
        for a in nodes:
            weight = 1.0
            for b in nodes:
                if b != a:
                    weight *= b / (b - a)
            weights.append(weight)
        if sum(map(abs, weights)) <= _AMPLIFICATION:
            return [places[x] for x in nodes], weights
        nodes.pop()
    return None


def _by_least_squares(offsets: Array) -> tuple[Indices, Array] | None:
    squares = np.einsum("ij,ij->i", offsets, offsets)
    chosen = squares.argpartition(_NEIGHBOURS)[:_NEIGHBOURS] if len(squares) > _NEIGHBOURS else np.arange(len(squares))
    squares = squares[chosen]
    nearest = squares.min()
    if nearest < 1e-24:
        return chosen[[squares.argmin()]], np.ones(1)
    factors = np.ones((offsets.shape[1] + 1, len(chosen)))
    factors[1:] = offsets[chosen].T / np.sqrt(nearest)
    closeness = (nearest / squares) ** 4
    for degree in range(_DEGREES.get(offsets.shape[1], 1), 0, -1):
        powers, damping, first = _terms(offsets.shape[1], degree)
        terms = factors[powers].prod(axis=0)
        weighted = terms * closeness
        _, solution, failed = dposv(weighted @ terms.T + damping, first)
        weights = solution @ weighted
        if not failed and np.abs(weights).sum() <= _AMPLIFICATION:
            return chosen, weights
    return None


@cache
def _terms(inputs: int, degree: int) -> tuple[Indices, Array, Array]:
    """The factors of each term, where 0 is the constant. A term that the points do not determine is damped away."""
    powers = np.array(list(combinations_with_replacement(range(inputs + 1), degree))).T
    damping = np.array([0, 1e-13, 1e-9, 1e-7])[(powers > 0).sum(axis=0)]
    return powers, np.diag(damping), np.eye(1, len(damping))[0]


def influence(slopes: Array, spans: Array) -> Array:
    """A metric in which a distance is about how far the solution moves. `slopes` are its scaled derivatives.

    Every direction keeps a share of the strongest one's weight, since the slopes hold at one point only.
    """
    moves = np.clip(np.nan_to_num(slopes * spans), -10, 10)
    strengths, directions = np.linalg.eigh(moves.T @ moves)
    shares = np.sqrt(np.maximum(strengths / (strengths.max() or 1), 0.05**2))
    return np.asarray(directions * shares / spans[:, None])


def tour(scaled: Array) -> list[int]:
    """An order in which each point is near the one before: always on to the nearest that is left."""
    from scipy.spatial import KDTree

    left, order = np.ones(len(scaled), bool), [int(np.abs(scaled - scaled.mean(axis=0)).sum(axis=1).argmin())]
    left[order[0]] = False
    neighbours = KDTree(scaled).query(scaled, min(24, len(scaled)))[1].reshape(len(scaled), -1)
    while len(order) < len(scaled):
        near = neighbours[order[-1]]
        near = near[left[near]]
        if not len(near):
            near = np.flatnonzero(left)
            near = near[[((scaled[near] - scaled[order[-1]]) ** 2).sum(axis=1).argmin()]]
        order.append(int(near[0]))
        left[near[0]] = False
    return order
