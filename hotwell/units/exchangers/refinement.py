"""Moving an exchanger's sections to where its pinch and UA need them.

Every solution gets a cheap and cautious estimate of its error, from the states that it has. Only where that is too
large is the error measured, against as many flashes as the temperature curve needs. Then the mean differences first
allow for curvature, and next the sections gather where those flashes did.
"""

import math
from functools import cache
from itertools import pairwise, starmap, takewhile
from typing import Any

import casadi as ca
import numpy as np

from hotwell.base.evaluation import Array, Evaluator
from hotwell.base.native import Routine, source_digest
from hotwell.model.between import T, halfway
from hotwell.model.values import Refinement, Watched
from hotwell.units.base import Unit, Values
from hotwell.units.exchangers import differences
from hotwell.units.exchangers.differences import bowed, bulges, cubic_terms, log_mean, lowest
from hotwell.units.exchangers.profile import Profile

PINCH_TOLERANCE, UA_TOLERANCE = 0.02, 0.005
"""In K, and as a share. An error of one is at the tolerance."""
_PLAIN, _CURVED, _MOVED = 0.6, 0.25, 0.55
"""The error that is accepted at each stage. They leave room, so that two ways to one solution agree too."""
_LEAST_PINCH = 0.02
"""K. UA grows without limit as the pinch closes, so it is judged as if the pinch were no smaller."""
_UNCHECKED = -1
"""In place of the estimate that is allowed, after a change."""
_NEAR = 0.01
"""A measured error may have been small by chance. So it holds only until the mean difference has changed by this
share or, where only the pinch is in doubt, until that doubt has.
"""
_MOST_PIECES = 150
_SHARES = np.linspace(0, 1, 17)
_STEEPEST = 2.5
"""The most that a section may be wider than its neighbour."""
_GRAIN = 1.5
"""Widths are powers of this, so that two ways to one solution nearly always end with the same sections."""


class SectionRefinement(Refinement):
    def __init__(self, unit: Unit, profile: Profile, judges_UA: bool) -> None:
        self._profile, self._judges_UA = profile, judges_UA
        self.outputs, self.notes = [*profile.widths, profile.curved], profile.notes
        positions = profile.positions[1:-1] if profile.graded else profile.joints[1:-1]
        temperatures = [state.T for state in (*profile.hot, *profile.cold)]
        self._watched = Watched([*positions, *temperatures, *profile.pins, *self.outputs])
        self._noted = Watched([profile.allowance, profile.measured, profile.doubted])
        unit.refinements.append(self)

    def is_current(self, values: Values) -> bool:
        return _is_enough(*self._figures(values), *self._noted(values).tolist())

    def count_current(self, table: Values) -> int:
        rows = np.hstack([self._estimate.each(self._watched(table)), self._noted(table)]).tolist()
        return sum(takewhile(bool, starmap(_is_enough, rows)))

    def refine(self, values: Values, may_move: bool) -> None:
        profile, (of_pinch, of_UA, *own) = self._profile, self._figures(values)
        x, dT = self._sample(values)
        true = _pinch_and_integral(x, dT)
        values[profile.error] = error = self._error(own, true)
        has_moved = any(values[width] != 1 for width in profile.widths)
        aim = _MOVED if has_moved else _CURVED if values[profile.curved] else _PLAIN
        if error > aim and may_move:
            values[profile.curved], values[profile.allowance] = 1, _UNCHECKED
            error = self._error(self._figures(values)[2:], true)
            if error > _CURVED:
                self._gather(values, x, dT)
            return
        room = min(max(_PLAIN / max(error, 1e-3), 1.3), 8) if math.isfinite(error) else 8
        values[profile.allowance] = max(max(of_pinch, of_UA) * room, _PLAIN)
        values[profile.measured], values[profile.doubted] = own[1], of_pinch

    def _figures(self, values: Values) -> list[float]:
        """The estimated errors of the pinch and of UA, the pinch, and the integral of 1 / difference."""
        return list(self._estimate(self._watched(values))[0].tolist())

    @property
    def _estimate(self) -> Evaluator:
        return _estimator(len(self._profile.widths), self._profile.graded, self._judges_UA)

    def _error(self, own: list[float], true: tuple[float, float]) -> float:
        return max(abs(own[0] - true[0]) / PINCH_TOLERANCE, self._judges_UA * abs(own[1] / true[1] - 1) / UA_TOLERANCE)

    def _sample(self, values: Values) -> tuple[Array, Array]:
        """The start, middle and end of pieces that are all but straight: their positions and differences."""
        fluids = self._profile.hot[0].fluid, self._profile.cold[0].fluid
        x, (hot, cold) = self._profile.states_in_numbers(values)
        # A point is a row: its position, its difference, and the entries of the hot and of the cold state.
        points = np.column_stack([x, hot[:, T] - cold[:, T], hot, cold])
        sides = slice(2, 2 + hot.shape[1]), slice(2 + hot.shape[1], None)
        is_wide = x[1:] > x[:-1]
        starts, ends, least = points[:-1][is_wide], points[1:][is_wide], points[:, 1].min()
        pieces: list[Array] = []
        while len(starts):
            middles = (starts + ends) / 2
            straight = middles[:, 1].copy()
            for fluid, side in zip(fluids, sides, strict=True):
                middles[:, side] = halfway(fluid, starts[:, side], ends[:, side])
            found = middles[:, sides[0].start + T] - middles[:, sides[1].start + T]
            middles[:, 1] = np.where(np.isfinite(found), found, straight)
            table = np.stack([starts[:, :2], middles[:, :2], ends[:, :2]], axis=2)
            lowest_of_each, least = table[:, 1].min(axis=1), min(least, middles[:, 1].min())
            bent = np.abs(middles[:, 1] - straight) > 4 * _allowed(lowest_of_each, least)
            bent &= ends[:, 0] - starts[:, 0] > 1e-5
            bent &= bent.cumsum() <= _MOST_PIECES - sum(map(len, pieces)) - len(starts)
            pieces.append(table[~bent])
            starts, ends = np.concatenate([starts[bent], middles[bent]]), np.concatenate([middles[bent], ends[bent]])
        table = np.concatenate(pieces)
        table = table[table[:, 0, 0].argsort()]
        return table[:, 0], table[:, 1]

    def _gather(self, values: Values, x: Array, dT: Array) -> None:
        """Give each section an equal share of the curvature, weighed by how much an error there matters."""
        profile, bulge = self._profile, np.abs(dT[:, 1] - (dT[:, 0] + dT[:, 2]) / 2)
        needs = np.sqrt(bulge / _allowed(dT.min(axis=1), dT.min()))
        needs += 0.25 * np.abs(np.diff(np.log(dT[:, ::2] - min(dT.min() - _LEAST_PINCH, 0)))).ravel() * (needs > 0.05)
        points, need = np.append(x[0, 0], x[:, 2]), np.append(0, np.cumsum(needs + 0.3 * (x[:, 2] - x[:, 0])))
        boundaries = profile.boundaries(values)
        edges = [0.0, *(position for position, _, _ in boundaries), 1.0]
        shares, counts = np.diff(np.interp(edges, points, need)), np.ones(len(edges) - 1, int)
        for _ in range(len(profile.widths) - len(counts)):
            counts[np.argmax(shares / counts)] += 1
        zones = []
        for ends, count in zip(pairwise(edges), counts, strict=True):
            first, last = np.interp(ends, points, need)
            joints = np.interp(np.linspace(first, last, count + 1), need, points)
            widths = np.diff(np.interp(joints, *profile.spacing(values, *ends))) + 1e-12
            apart = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
            widths = (widths * _STEEPEST**apart).min(axis=1)
            zones.append(_GRAIN ** np.round(np.log(widths / widths.max()) / np.log(_GRAIN)))
        profile.lay_out(values, boundaries, zones)


def _is_enough(
    of_pinch: float, of_UA: float, _: float, integral: float, allowance: float, measured: float, doubted: float
) -> bool:
    is_near = not abs(integral - measured) > _NEAR * abs(integral)
    is_near |= of_UA <= _PLAIN and abs(of_pinch - doubted) <= _NEAR * doubted
    return allowance != _UNCHECKED and not max(of_pinch, of_UA) > (max(allowance, _PLAIN) if is_near else _PLAIN)


def _allowed(difference: Any, least: float) -> Any:
    """The error in a difference, in K, that neither the pinch nor UA would feel."""
    return np.minimum(0.003 + 0.1 * (difference - least), 0.002 * (difference + max(_LEAST_PINCH - least, 0)))


def _pinch_and_integral(x: Array, dT: Array) -> tuple[float, float]:
    """From a parabola through each piece."""
    t, (start, middle, end) = _SHARES, dT.T[:, :, None]
    dense = start + t * (end - start + 2 * (start - 2 * middle + end) * (t - 1))
    logarithms = np.log(dense + max(_LEAST_PINCH - dense.min(), 0))
    spread = np.diff(logarithms) + 1e-12
    means = np.exp(logarithms[:, :-1]) * np.expm1(spread) / spread
    return float(dense.min()), float((x[:, 2] - x[:, 0]) @ (1 / means).mean(axis=1))


@cache
def _estimator(count: int, graded: bool, judges_UA: bool) -> Evaluator:
    """From what a refinement watches to its `_figures`."""

    def describe() -> str:
        return repr((count, graded, judges_UA, source_digest(__name__, differences.__name__)))

    return Evaluator(Routine(lambda: _estimate(count, graded, judges_UA), describe))


def _estimate(count: int, graded: bool, judges_UA: bool) -> Any:
    sizes = [2 * count - 1 if graded else count - 1, 2 * count + 1, 2 * count + 1, count - 1, count - 1, count, 1]
    watched = ca.SX.sym("watched", sum(sizes))
    inner, hot, cold, *pins, widths, curved = ca.vertsplit(watched, np.cumsum([0, *sizes]).tolist())
    x, dT = [0, *ca.vertsplit(inner), 1], ca.vertsplit(hot - cold)
    x = x if graded else [0, *(each for a, b in pairwise(x) for each in ((a + b) / 2, b))]
    smooth, widths, padded = [0, *ca.vertsplit(1 - sum(pins)), 0], [1, *ca.vertsplit(widths), 1], [0, *dT, 0]
    lows, doubts = zip(
        *(
            _lowest_and_doubt()(*padded[2 * j : 2 * j + 5], *smooth[j : j + 2], *widths[j : j + 3])
            for j in range(count)
        ),
        strict=True,
    )
    pinch = ca.mmin(ca.vertcat(*lows))
    lift, terms = ca.fmax(_LEAST_PINCH - pinch, 0), _section_terms(graded)
    sums = (terms(*x[2 * j : 2 * j + 3], *dT[2 * j : 2 * j + 3], lift, curved, doubts[j]) for j in range(count))
    integral, neglected, doubtful = ca.vertsplit(sum(sums))
    of_pinch = ca.mmax(ca.vertcat(*doubts) - ca.vertcat(*lows) + pinch) / PINCH_TOLERANCE
    of_UA = judges_UA * (1.2 * ca.fabs(neglected) + doubtful) / integral / UA_TOLERANCE
    errors = ca.if_else(pinch > -0.3, ca.fmax(ca.vertcat(of_pinch, of_UA), 0), 0)  # A deeper cross is one in any case.
    return ca.Function("estimate", [watched], [ca.densify(ca.vertcat(errors, pinch, integral))])


@cache
def _lowest_and_doubt() -> Any:
    """A section's least difference and the doubt in it, from its neighbours' states, smoothness and widths."""
    arguments = ca.vertsplit(ca.SX.sym("section", 10))
    gaps, smooth, widths = arguments[:5], arguments[5:7], arguments[7:]
    back, ahead = (smooth[k] * widths[2 * k] / widths[1] for k in (0, 1))
    parabola, first, second = cubic_terms(gaps, back, ahead)
    doubt = 0.04 * ca.fabs(ca.if_else(back + ahead > 0, first - second, parabola))
    return ca.Function("lowest", arguments, [lowest(*gaps, back, ahead), doubt])


@cache
def _section_terms(graded: bool) -> Any:
    """A section's part of the integral, of what that neglects, and of what is in doubt."""
    arguments = ca.vertsplit(ca.SX.sym("section", 9))
    x, dT, (lift, curved, doubt) = arguments[:3], arguments[3:6], arguments[6:]
    total = 0
    for k, bulge in enumerate(bulges(x, dT, not graded)):
        a, b = dT[k] + lift, dT[k + 1] + lift
        mean = log_mean(a, b)
        step, share = (x[k + 1] - x[k]) / bowed(mean, curved * bulge), 2 / 3 * bulge / mean
        uneven = ca.fabs(share) + 0.2 * ((a - b) / mean) ** 2
        total += step * ca.vertcat(1, (1 - curved) * share, ca.fabs(share) * uneven + 0.3 * doubt / mean)
    return ca.Function("terms", arguments, [total])
