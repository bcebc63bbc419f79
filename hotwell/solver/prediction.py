"""Guessing the next solution of a series from the last few."""

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.spatial import KDTree

from hotwell.base.evaluation import Array

_KEPT = 48


class Predictor:
    """A local quadratic in the inputs, fitted to recent solutions with weights that favour the nearest."""

    def __init__(self, size: int, spans: Array) -> None:
        self._spans = spans
        self._points, self._vectors = np.zeros((_KEPT, len(spans))), np.zeros((_KEPT, size))
        self._pairs = np.triu_indices(len(spans) if len(spans) <= 5 else 0)
        self._count = 0

    def clear(self) -> None:
        self._count = 0

    def add(self, point: Array, vector: Array) -> None:
        self._points[self._count % _KEPT], self._vectors[self._count % _KEPT] = point / self._spans, vector
        self._count += 1

    def predict(self, point: Array) -> Array | None:
        count = min(self._count, _KEPT)
        if count < 2:
            return None
        offsets = self._points[:count] - point / self._spans
        squares = (offsets * offsets).sum(axis=1)
        nearest = squares.min()
        if nearest < 1e-24:
            return np.array(self._vectors[squares.argmin()])
        offsets /= np.sqrt(nearest)
        terms = np.hstack([np.ones((count, 1)), offsets, offsets[:, self._pairs[0]] * offsets[:, self._pairs[1]]])
        weighted = terms * ((nearest / squares) ** 4)[:, None]
        normal = terms.T @ weighted
        # A term that the points do not determine is left out, a quadratic one sooner than a linear one.
        damping = np.full(len(normal), 1e-9)
        damping[0], damping[1 : len(point) + 1] = 0, 1e-13
        _, solution, failed = dposv(normal + np.diag(damping), np.eye(len(normal), 1))
        weights = weighted @ solution.ravel()
        return None if failed or np.abs(weights).sum() > 200 else np.asarray(weights @ self._vectors[:count])


def tour(points: Array) -> list[int]:
    """An order in which each point is near the one before: always on to the nearest that is left."""
    spans = np.ptp(points, axis=0)
    scaled = points / np.where(spans > 0, spans, 1)
    left, order = np.ones(len(points), bool), [int(np.abs(scaled - scaled.mean(axis=0)).sum(axis=1).argmin())]
    left[order[0]] = False
    neighbours = KDTree(scaled).query(scaled, min(24, len(points)))[1].reshape(len(points), -1)
    while len(order) < len(points):
        near = neighbours[order[-1]]
        near = near[left[near]]
        if not len(near):
            near = np.flatnonzero(left)
            near = near[[((scaled[near] - scaled[order[-1]]) ** 2).sum(axis=1).argmin()]]
        order.append(int(near[0]))
        left[near[0]] = False
    return order
