"""From any plant to the one that was asked for, by way of valid plants.

Each step changes the plant so as to miss the specifications less, in the least-squares sense, and keeps it valid. A
search that ends with a miss has found the nearest valid plant in its neighbourhood, which says what is in the way.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hotwell.base.evaluation import Array
from hotwell.solver.least_squares import least_squares
from hotwell.solver.manifold import Manifold
from hotwell.solver.margins import watched
from hotwell.solver.narration import note
from hotwell.solver.newton import advance
from hotwell.solver.structure import SIZES
from hotwell.solver.targets import Targets

if TYPE_CHECKING:
    from hotwell.solver.simulation import Simulation, Solution

_VALIDITY = 10.0
"""The weight of a broken limit, beside a miss of the same size."""
_CUSHION = 0.2
"""How far inside a limit, in strides, a plant that starts outside it is aimed."""
_NEAR = 0.02
"""A miss from which Newton's method is worth trying."""


@dataclass
class Reached:
    """Where a descent ended."""

    vector: Array
    misses: Array
    margins: Array
    """In strides."""
    settled: bool
    """No nearby plant misses by less."""
    solution: Solution | None = None
    """What Newton's method made of it with the specifications as they are."""

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.misses))

    @property
    def is_valid(self) -> bool:
        """To within what the misses press it past its limits."""
        return bool(self.margins.min(initial=0) > -0.01 - 0.03 * min(self.distance, 2))

    @property
    def is_met(self) -> bool:
        """Whether it has all that was asked. It may still have a fault that a search does not see."""
        return self.distance < 1e-6

    def is_like(self, other: Reached) -> bool:
        return bool(np.linalg.norm(self.misses - other.misses) < 0.15 * other.distance)


def nearest_of(ends: list[Reached]) -> Reached | None:
    return min((end for end in ends if end.is_valid and not end.is_met), key=lambda end: end.distance, default=None)


def agreement(ends: list[Reached]) -> int:
    """How many searches ended about as near as the nearest."""
    nearest = nearest_of(ends)
    return 0 if nearest is None else sum(end.is_valid and end.distance < 1.15 * nearest.distance for end in ends)


class Search:
    """The searches for one set of given values. `stepped` is called at each step."""

    def __init__(self, simulation: Simulation, given: Array, stepped: Callable[[], None]) -> None:
        self.simulation, self.given, self.stepped = simulation, given, stepped
        self._runs = 0
        self.first: Array | None = None
        """The plant from which the first descent set out."""
        self.targets = targets = Targets(simulation, given)
        model, loose = simulation.model, targets.variables
        kinds = [model.declarations[i] for i in loose]
        results = np.array([x.unit in (*SIZES, "delta_K") or (x.unit == "" and not x.typical) for x in kinds], bool)
        needed = np.concatenate([watched(simulation), loose[~results], model.system.pattern[targets.rows].indices])
        self.plants = Manifold(simulation, loose, targets.rows, np.concatenate([needed, loose]))
        self._rough = Manifold(simulation, loose, targets.rows, needed)
        """Without the sizes, which mean nothing while there is a temperature cross."""

    @property
    def work(self) -> int:
        """The factorisations so far."""
        return self.plants.newton.factorisations + self._rough.newton.factorisations

    def run(self, start: Array, known: list[Reached]) -> Reached | None:
        """None if no plant is found at all. The descent ends early where it meets one that is `known`."""
        vector = start.copy()
        if not self._rough.land(vector):
            return None
        self.targets.measure_rows(vector)
        weights = np.ones(len(self.targets))
        weights[: len(self.targets.variables)] = np.isin(self.targets.variables, self._rough.columns)
        vector = _Descent(self, self._rough, vector, weights).into_validity()
        self._rough.complete(vector)
        self.first = vector if self.first is None else self.first
        if (bias := self._bias()) is not None:
            vector = _Descent(self, self.plants, vector, bias).to_targets(8, None).vector
        return _Descent(self, self.plants, vector, np.ones(len(self.targets))).to_targets(40, known)

    def _bias(self) -> Array | None:
        """Weights for the first steps, so that searches from like starts do not all take one way.

        A pinch can be met at one end of its exchanger, and then holds the plant there. So some put pinches last.
        """
        self._runs += 1
        if self._runs % 3 == 0:
            return np.asarray(10 ** np.random.default_rng(self._runs).uniform(-1.5, 0.5, len(self.targets)))
        return np.where(self.targets.minima, 0.03, 1.0) if self._runs % 3 == 2 and self.targets.minima.any() else None

    def pass_turn(self, reached: Reached, sign: int, known: list[Reached]) -> Reached | None:
        """From a plant that is only the nearest in its neighbourhood, go over the hill on one side and down again."""
        weights = np.ones(len(self.targets))
        beyond = _Descent(self, self.plants, reached.vector, weights).over_the_hill(sign)
        return None if beyond is None else _Descent(self, self.plants, beyond, weights).to_targets(25, known)

    def give_way(self, plant: Array, target: int) -> Reached:
        """Meet all the other targets, and come as near as possible to this one."""
        weights = np.where(np.arange(len(self.targets)) == target, 0.05, 2.0)
        return _Descent(self, self.plants, plant, weights).to_targets(20, None)


class _Descent:
    """A trust-region method. The merit is the sum of the squares of the misses and of the broken margins."""

    def __init__(self, search: Search, plants: Manifold, vector: Array, weights: Array) -> None:
        self._search, self._plants, self._vector, self._weights = search, plants, vector, weights
        self._radius, self._leaps, self._settled = 0.6, 4, False
        self._cushions: Array | float = 0.0
        self._scales: Array | float = 1.0
        self._slopes: Array

    def into_validity(self) -> Array:
        merits: list[float] = []
        while (
            len(merits) < 15 and self._linearise() and (margins := self._margins(self._vector)).min(initial=0) < -1e-4
        ):
            if not merits:
                self._cushions = np.where(margins < -1e-4, _CUSHION, 0.0)
            merits.append(self._merit(self._vector))
            if self._is_stalled(merits) or not self._step():
                break
        return self._vector

    def to_targets(self, steps: int, known: list[Reached] | None) -> Reached:
        """With `known`, Newton's method is tried whenever the targets are near, and at the end."""
        merits: list[float] = []
        search, tried = self._search, np.inf
        while len(merits) < steps and self._linearise():
            merits.append(merit := self._merit(self._vector))
            note(f"Search: the specifications and limits are missed by {merit**0.5:.2g}")
            if known is not None and merit < min(0.03 * tried, _NEAR**2):
                tried, solution = merit, search.simulation.finish_from(self._vector, search.given)
                if solution and not solution.faults:
                    return self._reached(solution)
            if known and merit > _NEAR**2 and (met := next(filter(self._reached().is_like, known), None)):
                return met
            self._settled = self._is_stalled(merits)
            if self._settled or merit < 1e-16 or not self._step():
                break
        return self._reached(None if known is None else search.simulation.finish_from(self._vector, search.given))

    def over_the_hill(self, sign: int) -> Array | None:
        """Branin's method: follow the curve on which the misses keep their proportions, until they fall again."""
        targets, plants = self._search.targets, self._plants
        missed = targets.misses(self._vector)
        missed, heading, height, climbed = missed / np.linalg.norm(missed), None, float(np.linalg.norm(missed)), False
        across = np.eye(len(missed)) - np.outer(missed, missed)
        self._radius = 0.25
        for _ in range(14):
            if not self._linearise():
                break
            reach = (self._tangents / plants.newton.strides[:, None])[plants.major]
            along = np.linalg.svd(across @ self._slopes)[2][-1]
            along /= np.abs(reach @ along).max()
            way = reach @ along
            along *= sign * np.sign(way[np.abs(way).argmax()]) if heading is None else np.sign(way @ heading)
            self._slopes = np.vstack([5 * across @ self._slopes, along / (along @ along)])
            misses, margins = 5 * across @ targets.misses(self._vector), self._margins(self._vector)
            for _ in range(3):
                y, length = self._direction(np.append(misses, -0.9 * self._radius), margins)
                if (trial := self._move(y, length)) is not None:
                    break
                self._radius /= 3
            if trial is None or y @ along < 0.15 * self._radius * (along @ along):
                break  # A limit is in the way.
            self._vector, heading, self._radius = trial, reach @ along, min(1.5 * self._radius, 0.8)
            before, height = height, float(targets.misses(trial) @ missed)
            if height < 0 or (climbed and height < before):
                return trial
            climbed |= height > before
            if height > 3:
                break
        return None

    def _reached(self, solution: Solution | None = None) -> Reached:
        misses = self._search.targets.misses(self._vector)
        return Reached(self._vector, misses, self._margins(self._vector), self._settled, solution)

    def _is_stalled(self, merits: list[float]) -> bool:
        """Long steps that gain little may be crossing a plateau, such as the flat part of a glide."""
        back = 13 if self._radius > 0.9 else 5
        return len(merits) > back and merits[-1] > 0.95 * merits[-1 - back]

    def _margins(self, vector: Array) -> Array:
        return self._scales * self._plants.margins(vector)

    def _merit(self, vector: Array) -> float:
        return _squares(self._weights * self._search.targets.misses(vector), self._margins(vector) - self._cushions)

    def _linearise(self) -> bool:
        plants, vector = self._plants, self._vector
        self._search.stepped()
        if (tangents := plants.tangents(vector)) is None or not tangents.size:
            return False
        edges = plants.margins.slopes(vector)
        sizes = abs(edges) @ plants.newton.strides
        self._scales = scales = 1 / np.where(sizes > 0, sizes, 10)
        self._tangents, self._edges = tangents, scales[:, None] * (edges @ tangents)
        self._slopes = self._weights[:, None] * (self._search.targets.slopes(vector, plants.columns) @ tangents)
        return True

    def _step(self) -> bool:
        """Take the longest step that does about what it promises."""
        vector = self._vector
        misses, margins = self._weights * self._search.targets.misses(vector), self._margins(vector) - self._cushions
        merit = _squares(misses, margins)
        while self._radius > 2e-3:
            y, length = self._direction(misses, margins)
            promised = merit - _squares(misses + self._slopes @ y, margins + self._edges @ y)
            if promised < 2e-5 * merit:
                self._settled = True
                return False
            trial = self._move(y, length)
            gain = -1 if trial is None else (merit - self._merit(trial)) / promised
            if trial is not None and gain > 0.02:
                grown = min(2.0, max(self._radius, 2 * length))
                self._vector, self._radius = trial, grown if gain > 0.6 else self._radius if gain > 0.25 else length / 2
                return True
            self._radius, self._settled = length / 3, trial is not None  # If no short step gains, it rests on a kink.
        return False

    def _move(self, y: Array, length: float) -> Array | None:
        plants, columns, ahead = self._plants, self._plants.columns, self._vector.copy()
        ahead[columns] = advance(ahead[columns], self._tangents @ y, plants.model.shape(ahead).positive[columns])
        if plants.project(trial := ahead.copy()):
            return trial
        if length < 0.4 and self._leaps:
            self._leaps -= 1
            return ahead if plants.leap(ahead) else None
        return None

    def _direction(self, misses: Array, margins: Array) -> tuple[Array, float]:
        """A step along the tangents that fits the radius, and its length. It uses up 80 % of a margin at most."""
        reach = (self._tangents / self._plants.newton.strides[:, None])[self._plants.major]
        floors = np.maximum(-margins, -0.8 * margins)
        near = floors > -3 * self._radius * np.abs(self._edges).sum(axis=1)
        limits, damping = (_VALIDITY * self._edges[near], _VALIDITY * floors[near]), 1e-9
        for _ in range(30):
            y = least_squares(self._slopes, -misses, *limits, damping)
            length = float(np.abs(reach @ y).max())
            if length <= self._radius:
                return y, length
            damping = max(damping * min(max(1.3 * length / self._radius, 2), 30), 1e-6)
        return y * self._radius / length, self._radius


def _squares(misses: Array, margins: Array) -> float:
    broken = _VALIDITY * np.minimum(margins, 0)
    return float(misses @ misses + broken @ broken)
