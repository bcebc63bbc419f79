"""Guessing the solutions on an evenly spaced grid from those of the points before."""

import math
from functools import cache
from typing import Any

import numpy as np

from hotwell.base.evaluation import Array

# The orders of the differences that are taken to vanish, across the lines and along them. The best come first.
_ORDERS = sorted(
    ((across, along) for across in range(5) for along in range(7) if 1 <= across + along <= 6),
    key=lambda pair: (-sum(pair), -min(pair[0], 3)),
)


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
        pairs = list(zip(lines.tolist(), axes[-1][1].tolist(), strict=True))
        return cls(pairs, size) if len(set(pairs)) == len(pairs) else None

    def add(self, points: list[int], vectors: Array, piece: int) -> None:
        """Of neighbours on one line. `piece`, above zero, numbers the equations' smooth piece that they lie on."""
        line, place = self._places[points[0]]
        known, pieces, place = self._facing(line, place)
        known[line, place : place + len(points)], pieces[line, place : place + len(points)] = vectors, piece

    def remove(self, points: list[int]) -> None:
        for i in points:
            self._pieces[self._places[i]] = 0

    def neighbours(self, points: list[int]) -> int:
        """How many of the first of these points follow one another on one line."""
        line, first = self._places[points[0]]
        step, count = -1 if line % 2 else 1, len(points)
        while self._places[points[count - 1]] != (line, first + step * (count - 1)):
            count -= 1
        return count

    def _facing(self, line: int, place: int) -> tuple[Array, Any, int]:
        """The tables, turned so that this line runs forwards."""
        if line % 2:
            return self._vectors[:, ::-1], self._pieces[:, ::-1], self._pieces.shape[1] - 1 - place
        return self._vectors, self._pieces, place

    def predict(self, i: int, count: int, piece: int) -> Array | None:
        """The solutions of `count` neighbours from i on, each from the points that lie multiples of `count` back."""
        line, place = self._places[i]
        vectors, pieces, place = self._facing(line, place)
        for across, along in _ORDERS:
            if count > 1 and across + along < 4:
                return None
            if across <= line and along * count <= place:
                block = slice(line - across, line + 1), slice(place - along * count, place + count)
                weights = _weights(across, along)
                if np.count_nonzero(pieces[block] == piece) == len(weights) * count:
                    known = vectors[block].reshape(len(weights) + 1, -1)[:-1]
                    return np.asarray(weights @ known).reshape(count, -1)
        return None
