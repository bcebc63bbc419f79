"""Two phases in equilibrium, in numbers.

A tie is the array [T, ln p, quality, h, s, ln liquid density, ln vapour density, *shifts]. For a given composition,
any two of the first five entries fix the rest.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import casadi as ca
import numpy as np
from scipy.linalg.lapack import dgesv
from scipy.optimize import brentq

from hotwell.base.evaluation import Array, Evaluator
from hotwell.base.native import Routine
from hotwell.properties.mixtures.phases import Equation, Fractions, halves, shifted

T_, LOG_P, QUALITY, H, S, LIQUID_DENSITY, VAPOR_DENSITY, SHIFTS = range(8)
ENTRIES = {"T": T_, "quality": QUALITY, "h": H, "s": S}
Held = tuple[int, int]
DISTINCT = 0.02
"""The least difference in ln density between two phases. Equal phases would meet the equations too."""
_STRIDES = {T_: 25.0, LOG_P: 0.5, QUALITY: 0.25, H: 4e4, S: 120.0}


class Ties:
    def __init__(self, equation: Equation) -> None:
        self.equation, count = equation, len(equation.components) - 1
        self._longest = np.array([25, 0.7, 0.5, np.inf, np.inf, 0.1, 0.7, *[1.5] * count, *[2.0] * count])
        self._tolerance = np.array([1e-5, 1e-7, 1e-7, np.inf, np.inf, 1e-7, 1e-7, *[1e-6] * (2 * count)])
        """The step after one of this size would be lost in rounding."""
        entries = range(len(self._longest))
        self._free = {(a, b): np.setdiff1d(entries, (a, b)) for a in range(5) for b in range(5)}

    @cached_property
    def _function(self) -> Evaluator:
        """From a tie and the composition to the residuals and their Jacobian."""
        size = len(self._longest)
        v = ca.SX.sym("v", size + len(self.equation.components))
        tie, whole = ca.vertsplit(v[:size]), ca.vertsplit(v[size:])
        T, densities = tie[T_], [ca.exp(tie[LIQUID_DENSITY]), ca.exp(tie[VAPOR_DENSITY])]
        gaps, h, s = self.equation.coexistence(T, ca.exp(tie[LOG_P]), tie[QUALITY], densities, tie[SHIFTS:], whole)
        pressures = [gap / (200 * T * density) for gap, density in zip(gaps, densities, strict=False)]
        residuals = ca.vertcat(*pressures, *gaps[2:], (h - tie[H]) / 1e5, (s - tie[S]) / 1e3)
        outputs = [ca.densify(residuals), ca.densify(ca.jacobian(residuals, v[:size])).T]
        return Evaluator(Routine.of(ca.Function("tie", [v], outputs, {"cse": True})))

    def _linearised(self, tie: Array, whole: Fractions) -> tuple[Array, Array]:
        residuals, slopes = self._function(np.concatenate([tie, whole]))
        return residuals, slopes.reshape(len(residuals), -1)

    def solve(self, tie: Array, whole: Fractions, held: Held, iterations: int = 40) -> Array | None:
        """Newton's method with two entries held. None unless it ends at a true liquid and vapour."""
        tie, free = tie.copy(), self._free[held]
        longest, tolerance = self._longest[free], self._tolerance[free]
        for _ in range(iterations):
            residuals, slopes = self._linearised(tie, whole)
            *_, step, singular = dgesv(slopes[:, free], residuals)
            sizes = np.abs(step)
            if singular or not sizes.sum() < 1e30:
                return None
            tie[free] -= step / max((sizes / longest).max(), 1)
            if (sizes < tolerance).all():
                return tie if self._is_true(tie, whole) else None
        return None

    def _is_true(self, tie: Array, whole: Fractions) -> bool:
        """Whether these are two different phases, and neither is a false root."""
        T, _, _, _, _, liquid, vapor, *shifts = tie.tolist()
        if not (liquid > vapor + DISTINCT and max(map(abs, (*shifts, liquid, vapor))) < 300):
            return False
        in_liquid, in_vapor = (shifted(each, whole) for each in halves(shifts))
        root = self.equation.root
        return root(T, math.exp(liquid), in_liquid).is_liquid and root(T, math.exp(vapor), in_vapor).is_vapor

    def tangent(self, tie: Array, whole: Fractions, held: Held) -> tuple[Array, float]:
        """How a tie moves with the first held entry, and a sign that changes where that entry turns back."""
        _, slopes = self._linearised(tie, whole)
        free, trend = self._free[held], np.eye(len(tie))[held[0]]
        trend[free] = -dgesv(slopes[:, free], slopes[:, held[0]])[2]
        return trend, float(np.linalg.slogdet(slopes[:, free])[0])

    def trace(self, tie: Array, whole: Fractions, held: Held, goal: float) -> Iterator[Array]:
        """The ties on the way as the first held entry moves to `goal`. They stop short where there are no more."""
        moving, stride = held[0], _STRIDES[held[0]]
        trend, sign = self.tangent(tie, whole, held)
        while tie[moving] != goal and stride > 2e-4 * _STRIDES[moving]:
            gap = goal - tie[moving]
            length = min(stride, abs(gap), 1 / max(np.abs(trend / self._longest).max(), 1e-30) * 2)
            trial = tie + trend * math.copysign(length, gap)
            trial[moving] = goal if length == abs(gap) else trial[moving]
            found = self.solve(trial, whole, held, iterations=8)
            if found is not None and (ahead := self.tangent(found, whole, held))[1] == sign:
                tie, trend, stride = found, ahead[0], min(1.5 * length, _STRIDES[moving])
                yield tie
            else:
                stride = length / 3

    def follow(self, tie: Array, whole: Fractions, held: Held, goal: float) -> Array:
        """The last of `trace`."""
        return [tie, *self.trace(tie, whole, held, goal)][-1]

    def first(self, whole: Fractions, quality: float, p: float = math.inf) -> Array | None:
        """A tie of this quality from nothing: at `p` if that is low, and else where one is easy to find."""
        components = self.equation.components
        typical = self.equation.average([each.critical_pressure for each in components], whole)
        for start in (min(p, 0.2 * typical), 0.05 * typical, 0.5 * typical, 0.002 * typical):
            for rounds in (0, 8):
                estimate = self._estimate(start, whole, quality, rounds)
                if estimate is not None and (tie := self.solve(estimate, whole, (LOG_P, QUALITY))) is not None:
                    return tie
        return None

    def _estimate(self, p: float, whole: Fractions, quality: float, rounds: int) -> Array | None:
        """From Wilson's K-values, with some rounds of successive substitution to correct them."""
        equation = self.equation
        Tc, pc, slopes = self._constants
        moles, corrections = np.array(equation.moles(whole)[0]), np.zeros(len(whole))

        def log_k(T: float) -> Array:
            return np.asarray(np.clip(np.log(pc / p) + slopes * (1 - Tc / T) + corrections, -200, 200))

        def balance(T: float) -> float:
            """Rachford and Rice's, as a logarithm."""
            k = np.exp(log_k(T))
            liquid = moles / (1 - quality + quality * k)
            return math.log((k * liquid).sum() / liquid.sum())

        for left in range(rounds, -1, -1):
            try:
                T = brentq(balance, 0.1 * Tc.min(), 2 * Tc.max(), xtol=1e-2)
            except ValueError:
                return None
            logs = -np.log(1 - quality + quality * np.exp(log_k(T)))
            shifts = [(each - each[-1])[:-1].tolist() for each in (logs, logs + log_k(T))]
            phases = [shifted(each, whole) for each in shifts]
            masses = [equation.moles(each)[1] for each in phases]
            ideal = p * masses[1] / (equation.gas_constant * T)
            densities = [equation.density_at(p, T, each, k == 0) for k, each in enumerate(phases)]
            if left and not math.isnan(densities[0]):
                vapor = np.nan_to_num(densities[1], nan=ideal)
                gaps = equation.potentials(T, p, densities[0], phases[0]) - equation.potentials(T, p, vapor, phases[1])
                corrections += np.clip(gaps + math.log(masses[1] / masses[0]) - log_k(T), -3, 3) * 0.7
        logs = np.log(np.where(np.isnan(densities), [equation.dense(T, phases[0]), ideal], densities))
        return np.array([T, math.log(p), quality, 0, 0, *logs, *shifts[0], *shifts[1]])

    @cached_property
    def _constants(self) -> Array:
        rows = [
            (each.critical_temperature, each.critical_pressure, 5.373 * (1 + each.acentric_factor))
            for each in self.equation.components
        ]
        return np.array(rows).T
