"""The optima of many points, each found from those of a neighbour.

The whole search, from all its starts, runs at the anchors: the outermost of every hundred points. Each local optimum
that it finds is followed from point to point, so the best may pass from one to another. The whole search also runs
wherever an optimum is lost, or has moved far from any that a whole search found.
"""

from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from hotwell.base.errors import SolveError, StateError
from hotwell.base.evaluation import Array
from hotwell.solver.optimization import SAME, Optimization
from hotwell.solver.optimum import Optimum
from hotwell.solver.workspace import workspace_of
from hotwell.studies.optimize import local_optima
from hotwell.studies.points import Points
from hotwell.studies.series import failed_row
from hotwell.studies.trials import Trials, varied

_BLOCK = 100
_FAR = 0.25
"""As a share of a decision's range."""


def can_follow(trials: Trials) -> bool:
    """Whole numbers do not move smoothly, and `starts` that the user asks for are run at every point."""
    own, model = trials.fs.study, workspace_of(trials.fs).model()
    decisions = set(map(id, varied(trials.fs, trials.arguments).values()))
    whole = [model.leaves[i] for i in model.limits()[1]]
    is_discrete = bool(own and (own.search or own.whole)) or any(not x.fixed or id(x) in decisions for x in whole)
    return not is_discrete and trials.arguments.get("starts") in (None, 1)


@dataclass(eq=False)
class _Point:
    values: dict[str, float]
    neighbours: list["_Point"] = field(default_factory=list)
    optima: list[Optimum] = field(default_factory=list)
    """The best first."""
    row: list[Any] = field(default_factory=list)
    is_searched: bool = False
    is_doubted: bool = False


class Following:
    """Gives the rows of a lot of points. They depend only on that lot and its anchors, whoever solves it."""

    _problem: Optimization

    def __init__(self, trials: Trials, inputs: list[str]) -> None:
        self._trials, self._inputs = trials, inputs
        self._anchors: dict[bytes, _Point] = {}

    @staticmethod
    def task(points: Points, start: int, stop: int) -> tuple[Array, Array]:
        """A lot and its anchors."""
        block = points.between(start - start % _BLOCK, stop + -stop % _BLOCK)
        return points.between(start, stop), block[_outermost(block / _spans(block))]

    def __call__(self, task: tuple[Array, Array]) -> list[list[Any]]:
        lot, anchors = task
        self._anchors = {key: self._anchors.get(key) or self._anchor(row) for row in anchors for key in [bytes(row)]}
        lot, places = np.unique(lot, axis=0, return_inverse=True)
        known = [self._anchors.get(bytes(row)) or self._point(row) for row in lot]
        points, spans = [replace(point, neighbours=[]) for point in known], _spans(np.vstack([lot, anchors]))
        distances = 1 + np.linalg.norm((lot[:, None] - lot) / spans, axis=2)
        for i, j in zip(*minimum_spanning_tree(distances).nonzero(), strict=True):
            points[i].neighbours.append(points[j])
            points[j].neighbours.append(points[i])
        for row, anchor in ((row, self._anchors[bytes(row)]) for row in anchors):
            nearest = points[np.linalg.norm((lot - row) / spans, axis=1).argmin()]
            if anchor.optima:
                is_itself = nearest.values == anchor.values
                self._spread(nearest, anchor.optima if is_itself else self._optimise(nearest, anchor.optima))
        while doubted := next((point for point in points if self._needs_search(point, points)), None):
            self._spread(doubted, self._search(doubted))
        return [list(points[k].row) for k in places.ravel()]

    def _point(self, row: Array) -> _Point:
        return _Point(dict(zip(self._inputs, row.tolist(), strict=True)))

    def _anchor(self, row: Array) -> _Point:
        self._search(anchor := self._point(row))
        return anchor

    def _needs_search(self, point: _Point, points: list[_Point]) -> bool:
        if point.is_searched or point.is_doubted or not point.optima:
            return not point.is_searched
        known = (x for other in (*self._anchors.values(), *points) if other.is_searched for x in other.optima)
        return all(self._distance(point.optima[0], optimum) > _FAR for optimum in known)

    def _search(self, point: _Point) -> list[Optimum]:
        point.is_searched = True
        self._trials.reset()
        return self._optimise(point, [])

    def _spread(self, point: _Point, optima: list[Optimum]) -> None:
        """Carry some of a point's optima through its neighbours, for as long as they are new there."""
        waiting: list[tuple[_Point, _Point | None, list[Optimum]]] = [(point, None, optima)]
        while waiting:
            here, before, new = waiting.pop()
            waiting += [(x, here, self._optimise(x, new)) for x in here.neighbours if new and x is not before]

    def _optimise(self, point: _Point, origins: list[Optimum]) -> list[Optimum]:
        """Follow `origins` to a point, or without them run the whole search. Gives the optima that are new there."""
        trials = self._trials
        trials.fs.specify(point.values)
        try:
            result, self._problem = local_optima(trials.fs, trials.arguments, origins)
        except (SolveError, StateError) as error:
            point.is_doubted = True
            if not origins and not point.optima:
                point.row = failed_row(len(trials.outputs), error)
            return []
        new = [x for x in self._problem.optima if all(self._distance(x, known) > SAME for known in point.optima)]
        point.optima = sorted(point.optima + new, key=lambda each: each.objective)
        if point.optima[0] is self._problem.optima[0]:
            point.row = trials.row_of(result)
        return new

    def _distance(self, first: Optimum, second: Optimum) -> float:
        return self._problem.distance(first.solution.vector, second.solution.vector)

    def __reduce__(self) -> tuple[Any, ...]:
        return Following, (self._trials, self._inputs)


def _spans(points: Array) -> Array:
    return np.asarray(np.maximum(np.ptp(points, axis=0), 1e-12 * np.abs(points).max(axis=0) + 1e-100))


def _outermost(scaled: Array) -> list[int]:
    """The points at the ends of each diagonal, which on a grid are its corners. Of many inputs, at the ends of each."""
    count = scaled.shape[1]
    directions = np.array([*product((1, -1), repeat=count)] if count <= 3 else [*np.eye(count), *-np.eye(count)])
    return list(dict.fromkeys((scaled @ directions.T).argmin(axis=0).tolist()))
