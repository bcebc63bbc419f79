"""The states along a counterflow exchanger, and its zones."""

import math
from itertools import compress, pairwise
from typing import Any

import numpy as np

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array
from hotwell.model.state import ModelState
from hotwell.model.values import Adjustment, Watched, count_leading
from hotwell.properties import Fluid, Phase, State
from hotwell.units.base import Unit, Values, Variable
from hotwell.units.exchangers.differences import bowed, bulges, log_mean, lowest

_GRADING = 0.2
"""The weight of a mixture's progress through its glide, beside the share of the duty, in spacing the states.

An almost pure mixture cools through most of its glide in the last per cent of the vapour, where evenly spaced
states would miss the pinch.
"""
_SAMPLES = np.unique([*np.linspace(0, 1, 9), *2.0 ** -np.arange(4, 7), *(1 - 2.5 ** -np.arange(3, 13))])
_WET = Phase.TWO_PHASE.value
_STRAIGHT = Variable("delta_K", typical=10)
_POSITION = Variable("", doc="share of the duty between the cold end and here")
Boundary = tuple[float, int, int]
"""The position of a phase boundary, its quality, and the number of its side."""


class _Side:
    """One stream, from the exchanger's cold end to its hot end."""

    def __init__(self, states: list[ModelState], pins: list[Any], ends: Any) -> None:
        self.states, self.pins, self.ends = states, pins, ends
        """`pins` holds for each joint between sections 1 if it lies on a phase boundary of this side. `ends` holds
        the `code` that the zones were laid out for."""
        first, last = states[0], states[-1]
        self.outline = Watched([ends, first.phase, last.phase, first.p, last.p, *first.composition])
        # The inner states' p and h are expressions, which are quicker to work out from the two ends.
        like = [state if state is last else first for state in states]
        self.entries = Watched(
            [x for a, b in zip(states, like, strict=True) for x in (a.phase, b.p, b.h, a.T, b.h, *a.entries[5:])]
        )

    def code(self, outline: list[float]) -> float:
        """What its zones depend on: the phases at its ends, where they can change by boiling."""
        _, a, b, first, last, *composition = outline
        boils = _WET in (a, b) or self.states[0].fluid.boils_at((first + last) / 2, tuple(composition))
        return 3 * a + b if boils else -1

    def has_its_zones(self, outline: list[float]) -> bool:
        return outline[0] == self.code(outline)


class Profile(Adjustment):
    """Divides an exchanger into sections, with a state of each side at their ends and middles.

    A joint between two sections either lies on a phase boundary or between its neighbours, by the sections' `widths`.
    All that is in settings, so zones come and go and sections move without a change to the equations.
    """

    def __init__(self, unit: Unit, hot: Any, cold: Any, sections: int) -> None:
        self._unit, joints = unit, range(1, sections)
        self.joints = [0.0, *(unit.add_variable(f"position[{j}]", _POSITION) for j in joints), 1.0]
        self._qualities = [unit.add_setting(f"boundary[{j}]") for j in joints]
        self.widths = [unit.add_setting(f"width[{j}]", 1.0) for j in range(sections)]
        """Of each section, beside the others in its zone."""
        self.curved = unit.add_setting("curved")
        """1 if the mean differences allow for curvature."""
        self.notes = self.allowance, self.error, self.measured, self.doubted = [
            unit.add_setting(x) for x in ("allowance", "error", "measured", "doubted")
        ]
        """What a `Refinement` keeps."""
        self.graded = _is_graded(hot.inlet.fluid) or _is_graded(cold.inlet.fluid)
        self.positions = [0.0]
        for j, (a, b) in enumerate(pairwise(self.joints)):
            self.positions += [unit.add_variable(f"middle[{j}]", _POSITION) if self.graded else (a + b) / 2, b]
        """The share of the duty between the cold end and each state."""
        self._inner_joints, self._middles = Watched(self.joints[1:-1]), Watched(self.positions[1::2])
        self._sides = [
            self._side(unit, hot.local_name, hot.outlet, hot.inlet),
            self._side(unit, cold.local_name, cold.inlet, cold.outlet),
        ]
        self.hot, self.cold = (side.states for side in self._sides)
        self.pins = [pin for side in self._sides for pin in side.pins]
        self.differences = [a.T - b.T for a, b in zip(self.hot, self.cold, strict=True)]
        self.smooth = [0, *(1 - a - b for a, b in zip(*(side.pins for side in self._sides), strict=True)), 0]
        for j, quality in zip(joints, self._qualities, strict=True):
            on_boundary = sum(side.pins[j - 1] * (side.states[2 * j].quality - quality) for side in self._sides)
            halfway = self.smooth[j] * self._unevenness(2 * j, 1 if self.graded else 2, *self.widths[j - 1 : j + 1])
            unit.add_equation(f"zones[{j}]", on_boundary + halfway == 0)
        for k in range(1, len(self.positions), 2) if self.graded else ():
            unit.add_equation(f"middles[{k // 2}]", self._unevenness(k, 1) == 0)
        ends = [state for side in self._sides for state in (side.states[0], side.states[-1])]
        self.inputs = [x for end in ends for x in (end.phase, end.p, end.h, *end.composition)]
        self.outputs = [*self.joints[1:-1], *self._qualities, *self.widths, self.curved, *self.notes]
        self.guards = [b - a for a, b in pairwise(self.joints)]
        unit.adjustments.append(self)

    def _side(self, unit: Unit, name: str, first: Any, last: Any) -> _Side:
        p_change, h_change = last.p - first.p, last.h - first.h
        inside = [
            unit.state(f"{name}[{k}]", first, p=first.p + x * p_change, h=first.h + x * h_change, s=None)
            for k, x in enumerate(self.positions[1:-1], start=1)
        ]
        pins = [unit.add_setting(f"{name}.pinned[{j}]") for j in range(1, len(self.joints) - 1)]
        return _Side([first.stream, *inside, last.stream], pins, unit.add_setting(f"{name}.ends"))

    def _unevenness(self, k: int, reach: int, back: Any = 1, ahead: Any = 1) -> Any:
        """Zero if state k is from its neighbours as `back` is to `ahead`: in duty, and in a glide also in progress."""

        def bend(items: list[Any]) -> Any:
            return (items[1] - items[0]) * ahead - (items[2] - items[1]) * back

        near = slice(k - reach, k + reach + 1, reach)
        total = bend(self.positions[near])
        for side in self._sides:
            fluid, phase = side.states[k].fluid, side.states[k].phase
            if _is_graded(fluid):
                total += (
                    phase * (2 - phase) * _GRADING * bend([fluid.glide_progress(state) for state in side.states[near]])
                )
        return total

    def approaches(self) -> list[Any]:
        """The least temperature difference in each section."""
        padded, widths = [0.0, *self.differences, 0.0], [1, *self.widths, 1]
        return [
            lowest(*padded[2 * j : 2 * j + 5], back * widths[j] / widths[j + 1], ahead * widths[j + 2] / widths[j + 1])
            for j, (back, ahead) in enumerate(pairwise(self.smooth))
        ]

    def mean_differences(self) -> list[Any]:
        """Of each half section."""
        x, dT = self.positions, self.differences
        bends = [b for k in range(0, len(x) - 1, 2) for b in bulges(x[k : k + 3], dT[k : k + 3], not self.graded)]
        return [bowed(log_mean(*ends), self.curved * bend) for ends, bend in zip(pairwise(dT), bends, strict=True)]

    def straightened(self) -> list[Any]:
        """The temperature differences if they were linear in the duty within each zone."""
        exact = self.differences[::2]
        inner = [self._unit.add_variable(f"straight_difference[{j}]", _STRAIGHT) for j in range(1, len(exact) - 1)]
        straight = [exact[0], *inner, exact[-1]]
        for j, smooth in enumerate(self.smooth[1:-1], start=1):
            back, ahead = self.widths[j - 1 : j + 1]
            between = (ahead * straight[j - 1] + back * straight[j + 1]) / (back + ahead)
            self._unit.add_equation(f"straight[{j}]", straight[j] == smooth * between + (1 - smooth) * exact[j])
        return [straight[0], *(x for a, b in pairwise(straight) for x in ((a + b) / 2, b))]

    def is_current(self, values: Values) -> bool:
        joints = [0.0, *self._inner_joints(values).tolist(), 1.0]
        in_order = all(b - a > -1e-6 for a, b in pairwise(joints))
        return in_order and all(side.has_its_zones(side.outline(values).tolist()) for side in self._sides)

    def count_current(self, table: Values) -> int:
        holds: Any = (np.diff(self._inner_joints(table), prepend=0.0, append=1.0) > -1e-6).all(axis=1)
        for side in self._sides:
            outlines = side.outline(table)
            is_even = (outlines == outlines[0]).all()
            holds &= list(map(side.has_its_zones, outlines[: 1 if is_even else None].tolist()))
        return count_leading(holds)

    def adjust(self, values: Values) -> None:
        """Even sections in each zone."""
        boundaries = self.boundaries(values)
        for setting in (self.curved, *self.notes):
            values[setting] = 0
        self.lay_out(values, boundaries, [np.ones(count) for count in self._apportion(values, boundaries)])

    def boundaries(self, values: Values) -> list[Boundary]:
        sides = enumerate(self._sides)
        return sorted((x, quality, number) for number, side in sides for x, quality in _boundaries(values, side))

    def states_in_numbers(self, values: Values) -> tuple[Array, list[Array]]:
        """The position of each state, and for each side a table with the entries of each state in a row."""
        positions = np.zeros(len(self.positions))
        positions[2:-1:2], positions[-1] = self._inner_joints(values), 1
        positions[1::2] = self._middles(values) if self.graded else (positions[:-1:2] + positions[2::2]) / 2
        tables = [side.entries(values).reshape(len(positions), -1) for side in self._sides]
        for table in tables:
            table[:, 1:3] = table[0, 1:3] + positions[:, None] * (table[-1, 1:3] - table[0, 1:3])
        return positions, tables

    def lay_out(self, values: Values, boundaries: list[Boundary], zones: list[Array]) -> None:
        """Place every state. `zones` holds the widths of each zone's sections."""
        edges, counts, spots = [0.0, *(x for x, _, _ in boundaries), 1.0], [len(zone) for zone in zones], []
        for ends, widths in zip(pairwise(edges), zones, strict=True):
            samples, measure = self.spacing(values, *ends)
            shares = np.append(0, np.cumsum(np.repeat(widths, 2))[:-1]) / (2 * widths.sum())
            spots += np.interp(measure[0] + shares * (measure[-1] - measure[0]), measure, samples).tolist()
        for setting, width in zip(self.widths, np.concatenate([zone / zone.mean() for zone in zones]), strict=True):
            values[setting] = width
        pinned = {sum(counts[: zone + 1]): boundary for zone, boundary in enumerate(boundaries)}
        for k in range(1, len(spots)):
            if self.graded or k % 2 == 0:
                values[self.positions[k]] = spots[k]
        for j in range(1, len(self.joints) - 1):
            _, values[self._qualities[j - 1]], number = pinned.get(j, (0, 0, None))
            for k, side in enumerate(self._sides):
                values[side.pins[j - 1]] = k == number
        for number, side in enumerate(self._sides):
            values[side.ends] = _code(values, side)
            for k, state in enumerate(side.states[1:-1], start=1):
                _, quality, owner = pinned.get(k // 2, (0, 0, None)) if k % 2 == 0 else (0, 0, None)
                given = {"quality": quality} if owner == number else {"h": values[state.h]}
                composition = tuple(values[fraction] for fraction in state.composition)
                try:
                    values.place(state, state.fluid.flash(composition, None, p=values[state.p], **given))
                except StateError as error:
                    raise StateError(f"{state.unit.label}: {error}") from None

    def spacing(self, values: Values, start: float, end: float) -> tuple[Array, Array]:
        """Positions in a zone, and at each the measure that `_unevenness` spaces the states by."""
        samples = start + (end - start) * _SAMPLES
        measure = samples.copy()
        for side in self._sides:
            fluid = side.states[0].fluid
            if (
                _is_graded(fluid)
                and end - start > 1e-6
                and _at(values, side, (start + end) / 2).phase == Phase.TWO_PHASE
            ):
                states = [_at(values, side, x) for x in samples]
                wet = np.array([state.phase == Phase.TWO_PHASE for state in states])
                progress = [fluid.glide_progress(state) for state in compress(states, wet)]
                measure += _GRADING * np.interp(samples, samples[wet], progress)
        return samples, measure

    def _apportion(self, values: Values, boundaries: list[Boundary]) -> list[int]:
        """How many sections each zone gets. It depends on the phases alone, so results vary smoothly."""
        phases = [values[side.states[0].phase] for side in self._sides]
        weights = []
        for boundary in (*boundaries, None):
            gliding = any(
                phase == Phase.TWO_PHASE and side.states[0].fluid.glides
                for phase, side in zip(phases, self._sides, strict=True)
            )
            # A heated liquid and a cooled vapour bend towards the other stream, and may pinch anywhere.
            weights.append(1 + 8 * gliding + 3 * (phases[0] == Phase.VAPOR) + 4 * (phases[1] == Phase.LIQUID))
            if boundary:
                phases[boundary[2]] = boundary[1] + 1
        counts = [1] * len(weights)
        for _ in range(len(self.joints) - 1 - len(weights)):
            counts[max(range(len(counts)), key=lambda zone: weights[zone] / (counts[zone] + 0.5))] += 1
        return counts


def _is_graded(fluid: Fluid) -> bool:
    """Whether its liquid's composition shifts along a glide."""
    return fluid.glides and bool(fluid.species)


def _at(values: Values, side: _Side, position: float) -> State:
    first, last = side.states[0], side.states[-1]
    p, h = (values[a] + position * (values[b] - values[a]) for a, b in ((first.p, last.p), (first.h, last.h)))
    return values.flash(first, p=p, h=h)


def _code(values: Values, side: _Side) -> float:
    return side.code(side.outline(values).tolist())


def _boundaries(values: Values, side: _Side) -> list[tuple[float, int]]:
    """The position and quality of each phase boundary that a side passes."""
    if _code(values, side) < 0:
        return []
    first, last = values.state(side.states[0]), values.state(side.states[-1])
    found = []
    for quality in range(int(first.phase), int(last.phase)):
        position = 0.5
        for _ in range(1 if first.p == last.p else 4):
            edge = values.flash(side.states[0], p=first.p + position * (last.p - first.p), quality=quality)
            position = (edge.h - first.h) / (last.h - first.h) if last.h > first.h else math.nan
            position = position if math.isnan(position) else min(max(position, 0.0), 1.0)
        if not math.isnan(position):
            found.append((position, quality))
    return found
