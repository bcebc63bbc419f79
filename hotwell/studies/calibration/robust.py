"""A fit that bad rows cannot pull, and the rows that do not fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hotwell.base.errors import SolveError
from hotwell.base.evaluation import Array, Mask
from hotwell.studies.calibration.problem import Problem

LOSSES = {
    "huber": lambda z: 1 / np.maximum(np.abs(z) / 1.345, 1),
    "cauchy": lambda z: 1 / (1 + (z / 2.385) ** 2),
}
"""The weight of a residual of z standard deviations. The constants keep 95 % of the efficiency for normal errors."""
_NORMAL_MAD = 0.6745
_SAMPLE = 200
"""Rows that the search uses until it is close."""
_STUCK = 6
"""So many equal readings in a row may be a stuck sensor."""
_CLOSE = 2e-3
"""A step below this share of each parameter is taken along the derivatives alone."""


@dataclass
class Misfits:
    reasons: Any
    """For each row, why it does not fit, or ""."""
    used: Mask
    """By row and measured name, the values that are sound."""
    scatter: Array


def fit_robustly(
    problem: Problem, values: Array, bounds: tuple[Array, Array], sigma: Array | None, loss: str
) -> tuple[Array, Array, Array, Misfits]:
    """The estimates, the model's values and derivatives there, and the rows that were left out."""
    fit = RobustSteps(problem, bounds, sigma, loss)
    moving = problem.known & ~np.column_stack([_repeating(column) for column in problem.observed.T])
    trusted = moving if moving.any(axis=0).all() and moving.sum() > 2 * len(values) else problem.known
    values = fit.descend(values, trusted)
    for _ in range(20):
        found, slopes = problem.evaluate(values)
        step = fit.step(values, found, slopes, trusted, weighted=True)
        for _ in range(3):
            misfits = judge(problem, found + slopes @ step, sigma, trusted)
            step, trusted = fit.step(values, found, slopes, misfits.used, weighted=False), misfits.used
        values = values + step
        if (np.abs(step) < _CLOSE * fit.sizes(values)).all():
            return values, found + slopes @ step, slopes, misfits
    raise SolveError("The fit did not settle. Start nearer, or fit fewer parameters.")


class RobustSteps:
    """Gauss-Newton steps, each by iteratively reweighted least squares on the model's derivatives."""

    def __init__(self, problem: Problem, bounds: tuple[Array, Array], sigma: Array | None, loss: str) -> None:
        self._problem, self._bounds, self._sigma, self._weight = problem, bounds, sigma, LOSSES[loss]

    def sizes(self, values: Array) -> Array:
        sizes = np.fmax(np.abs(values), np.abs(self._problem.start))
        return np.where(sizes > 1e-12, sizes, 1.0)

    def descend(self, values: Array, trusted: Mask) -> Array:
        """The best values for an even sample of the rows."""
        problem, rows = self._problem, np.flatnonzero(trusted.any(axis=1))
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, _SAMPLE).astype(int))]
        found, slopes = problem.evaluate(values, rows)
        if not np.isfinite(found[trusted]).any():
            problem.series.patient = True
            problem.explain(rows[0], values)
        for _ in range(60):
            step = self.step(values, found, slopes, trusted, weighted=True)
            scatter = _scatter(problem, found - problem.observed, trusted, self._sigma)
            cost = self._cost(found, scatter, rows, trusted)
            while (np.abs(step) > 1e-6 * self.sizes(values)).any():
                trial = problem.evaluate(values + step, rows)
                if self._cost(trial[0], scatter, rows, trusted) <= cost:
                    break
                step = step / 4
            else:
                break
            values, (found, slopes) = values + step, trial
            if (np.abs(step) < 0.1 * _CLOSE * self.sizes(values)).all():
                break
        return values

    def _cost(self, found: Array, scatter: Array, rows: Any, trusted: Mask) -> float:
        """A row with no solution counts as a far outlier."""
        z = np.abs((found - self._problem.observed) / scatter)[rows][trusted[rows]]
        z = np.where(np.isfinite(z), np.minimum(z, 1e3), 1e3)
        return float(np.log1p((z / 2.385) ** 2).sum())

    def step(self, values: Array, found: Array, slopes: Array, used: Mask, weighted: bool) -> Array:
        from scipy.optimize import lsq_linear

        problem, sizes = self._problem, self.sizes(values)
        used = used & np.isfinite(found) & np.isfinite(slopes).all(axis=2)
        if used.sum() < len(values):
            raise SolveError(f"Only {used.sum()} measured value(s) are sound, for {len(values)} parameter(s).")
        low, high = (np.clip((end - values) / sizes, -0.5, 0.5) for end in self._bounds)
        step, misses = np.zeros(len(values)), found - problem.observed
        for _ in range(40 if weighted else 3):
            now = misses + slopes @ step
            scatter = _scatter(problem, now, used, self._sigma)
            roots = (np.sqrt(self._weight(now / scatter) if weighted else np.ones(now.shape)) / scatter)[used]
            triangle: Any = np.linalg.qr(np.column_stack([slopes[used] * sizes, -misses[used]]) * roots[:, None], "r")
            # The small ridge keeps a parameter where it is if the data do not determine it.
            ridge = 1e-6 * (np.abs(triangle[:, :-1]).max() or 1) * np.eye(len(values), len(values) + 1)
            triangle = np.vstack([triangle, ridge])
            before, step = step, sizes * lsq_linear(triangle[:, :-1], triangle[:, -1], (low, high), "bvls").x
            if (np.abs(step - before) < 1e-7 * sizes).all():
                break
        return np.asarray(np.clip(values + step, *self._bounds) - values)


def _scatter(problem: Problem, misses: Array, used: Mask, sigma: Array | None) -> Array:
    """Each measured quantity's standard deviation, from the median of its residuals."""
    sizes = np.where(used & np.isfinite(misses), np.abs(misses), np.nan)
    floor = 1e-6 * np.array([np.median(np.abs(x[~np.isnan(x)])) or 1.0 for x in problem.observed.T])
    few = 1 + 5 / max(np.isfinite(sizes).any(axis=1).sum() - len(problem.fit), 1)
    if sigma is not None:
        return np.asarray(sigma * max(few * np.nanmedian(sizes / sigma) / _NORMAL_MAD, (floor / sigma).max()))
    medians = [np.nanmedian(x) if np.isfinite(x).any() else 0.0 for x in sizes.T]
    return np.asarray(np.maximum(few * np.array(medians) / _NORMAL_MAD, floor))


def judge(problem: Problem, found: Array, sigma: Array | None, trusted: Mask) -> Misfits:
    """Which rows do not fit these values of the model, and why."""
    from scipy.stats import norm

    reasons, misses = problem.data.faults.copy(), found - problem.observed
    for row, reason in problem.failures.items():
        reasons[row] = reason
    used = problem.known & np.isfinite(found)
    scatter = _scatter(problem, misses, trusted, sigma)
    far = max(4.0, norm.isf(0.005 / used.size))  # Normal errors then give one false alarm in a hundred logs.
    for k, name in enumerate(problem.measured):
        for run in _runs(problem.observed[:, k]):
            modelled = found[run, k][used[run, k]]
            if len(modelled) > 1 and np.ptp(modelled) > 5 * scatter[k]:
                reasons[run[1:][used[run[1:], k]]] = f"{name} is stuck"
                used[run[1:], k] = False
    z = np.where(used, np.abs(misses) / scatter, 0)
    outlying = z.max(axis=1) > far
    for name, column in zip(problem.inputs, problem.points.T, strict=True):
        for run in _runs(column) if (np.diff(column) != 0).mean() > 0.5 else ():
            if outlying[run].sum() > 1:
                reasons[run[1:][used[run[1:]].any(axis=1)]] = f"{name} is stuck"
                used[run[1:]] = False
    for row in np.flatnonzero(outlying & used.any(axis=1)).tolist():
        reasons[row], used[row] = f"{problem.measured[z[row].argmax()]} is far from the model", False
    return Misfits(reasons, used, scatter)


def _runs(column: Array) -> Iterator[Any]:
    """The rows of each long run of equal readings."""
    edges = np.flatnonzero(np.diff(column, prepend=np.nan, append=np.nan) != 0)
    return (np.arange(edges[k], edges[k + 1]) for k in np.flatnonzero(np.diff(edges) >= _STUCK))


def _repeating(column: Array) -> Mask:
    repeating = np.zeros(len(column), bool)
    for run in _runs(column):
        repeating[run[1:]] = True
    return repeating
