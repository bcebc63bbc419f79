"""Guessing the solutions on an evenly spaced grid from those of the points before."""

import math
from functools import cache

import numpy as np

from hotwell.base.evaluation import Array

# The orders of the differences that are taken to vanish, across the lines and along them. The best come first.
_ORDERS = sorted(((across, along) for across in range(4) for along in range(6) if 2 <= across + along <= 6), key=sum)[
    ::-1
]


@cache
def _weights(across: int, along: int) -> Array:
    """Of the known points of a block, in the last one."""
    first, second = ([(-1.0) ** (n - k) * math.comb(n, k) for k in range(n + 1)] for n in (across, along))
    return -np.outer(first, second).ravel()[:-1]


class Lattice:
    """Runs to and fro along a grid's longest axis, and extrapolates in two directions at once."""

    def __init__(self, places: list[tuple[int, int]], size: int) -> None:
        """`places` holds each point's line and its place along it."""
        self._places = places
        self.order = sorted(range(len(places)), key=lambda i: (places[i][0], places[i][1] * (-1) ** places[i][0]))
        shape = np.max(places, axis=0) + 1
        self._vectors, self._pieces = np.zeros((*shape, size)), np.zeros(shape, int)

    @classmethod
    def of(cls, points: Array, size: int) -> "Lattice | None":
        """None unless the points are most of a grid whose longest axis is evenly spaced."""
        axes = [np.unique(axis, return_inverse=True) for axis in points.T]
        axes.sort(key=lambda axis: len(axis[0]))
        steps = np.diff(axes[-1][0])
        if math.prod(len(values) for values, _ in axes) > 3 * len(points) or len(steps) < 2:
            return None
        if np.ptp(steps) > 1e-6 * steps[0]:
            return None
        lines = np.zeros(len(points), int)
        for values, places in axes[:-1]:
            lines = lines * (len(values) + 2 - len(values) % 2) + places  # A gap parts one plane from the next.
        return cls(list(zip(lines.tolist(), axes[-1][1].tolist(), strict=True)), size)

    def add(self, i: int, vector: Array, piece: int) -> None:
        """`piece`, above zero, numbers the smooth piece of the equations that the solution lies on."""
        self._vectors[self._places[i]], self._pieces[self._places[i]] = vector, piece

    def remove(self, points: list[int]) -> None:
        for i in points:
            self._pieces[self._places[i]] = 0

    def predict(self, i: int, piece: int) -> Array | None:
        line, place = self._places[i]
        vectors, pieces = self._vectors, self._pieces
        if line % 2:
            vectors, pieces, place = vectors[:, ::-1], pieces[:, ::-1], pieces.shape[1] - 1 - place
        for across, along in _ORDERS:
            if across <= line and along <= place:
                block = slice(line - across, line + 1), slice(place - along, place + 1)
                weights = _weights(across, along)
                if pieces[block].ravel().tolist().count(piece) == len(weights):
                    return np.asarray(weights @ vectors[block].reshape(len(weights) + 1, -1)[:-1])
        return None
