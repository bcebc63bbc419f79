"""Fitting a flowsheet's specifications to measurements, by weighted least squares."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from hotwell.base.errors import HotwellError, InputError, SolveError, join, unknown_name
from hotwell.base.evaluation import Array
from hotwell.base.quantities import Value, show, to_si
from hotwell.model.names import Names
from hotwell.model.variable import declaration_of
from hotwell.readers.tables import Source
from hotwell.solver.workspace import Workspace
from hotwell.studies.calibration.data import difference, unit_of
from hotwell.studies.calibration.outcome import Calibration
from hotwell.studies.calibration.problem import Problem
from hotwell.studies.calibration.robust import LOSSES, Misfits, RobustSteps, fit_robustly, judge

Fit = Mapping[str, tuple[Value | None, Value | None] | None] | Iterable[str]
Measured = Mapping[str, Value | None] | Iterable[str]

_SINGULAR = 1e-6
"""The share of the largest singular value under which a direction counts as undetermined."""
_MOST_STEPS = 100
_LONG_LOG = 1000
"""Beyond so many rows, the search starts from the fit to a sample."""


def calibrate(workspace: Workspace, measurements: Source, fit: Fit, measured: Measured, loss: str) -> Calibration:
    if loss not in ("squares", *LOSSES):
        raise unknown_name("loss", str(loss), ["squares", *LOSSES])
    ranges, deviations = _by_name(fit, "fit"), _by_name(measured, "measured")
    problem = Problem(workspace, measurements, list(ranges), list(deviations), lenient=loss in LOSSES)
    limits = [_bounds(name, x, ranges[name]) for name, x in zip(ranges, problem.variables, strict=True)]
    low, high = np.array(limits).T
    values = np.clip(problem.start, low, high)
    given = None
    if any(deviation is not None for deviation in deviations.values()):
        given = np.array([_deviation(workspace.names, name, each) for name, each in deviations.items()])
    if problem.lenient:
        values, found, slopes, misfits = fit_robustly(problem, values, (low, high), given, loss)
        problem.known, sigma = misfits.used, misfits.scatter
    else:
        values, sigma = _fit_every_row(problem, values, low, high, given)
        found, slopes = problem.evaluate(values)
        misfits = judge(problem, found, given, problem.known)
    errors, correlation, notes = _uncertainty(problem, values, found, slopes, sigma)
    notes += _about_rows(problem, misfits)
    for name, value, *ends in zip(ranges, values, low, high, strict=True):
        if np.isclose(value, ends, rtol=1e-6, atol=1e-9).any():
            notes.append(f"{name} rests on a bound, so its confidence interval does not hold.")
    notes += problem.data.notes
    for warning, row in list(problem.warnings.items())[:3]:
        notes.append(f"{problem.data.table.place(row)}: {warning}")
    if problem.unused:
        notes.append(f"Not used, being neither specified variables nor measured: {join(problem.unused)}.")
    return Calibration(problem, values, found, misfits, errors, correlation, notes)


def _fit_every_row(
    problem: Problem, values: Array, low: Array, high: Array, sigma: Array | None
) -> tuple[Array, Array]:
    if len(problem.points) > _LONG_LOG:
        with suppress(HotwellError):  # The search over every row says what is wrong.
            values = RobustSteps(problem, (low, high), sigma, "huber").descend(values, problem.known)
    for k in np.flatnonzero(np.isnan(problem.evaluate(values)[0]).any(axis=0)):
        raise InputError(f"The flowsheet's specifications leave {problem.measured[k]} without a value.")
    if sigma is None:
        return _fit_with_own_scatter(problem, values, low, high)
    return _least_squares(problem, values, low, high, sigma), sigma


def _about_rows(problem: Problem, misfits: Misfits) -> list[str]:
    count, total, notes = (misfits.reasons != "").sum(), len(misfits.reasons), []
    if count and not problem.lenient:
        notes.append(f'{count:,} row(s) do not fit, and pull the estimates. To leave them out, give loss="huber".')
    elif (~misfits.used.any(axis=1) & (problem.data.faults == "")).sum() > 0.3 * total:
        notes.append(f"{count:,} of {total:,} rows were left out. With so many, the model may not be of this plant.")
    if problem.same_times:
        notes.append(f"{problem.same_times:,} row(s) have the time of an earlier row, but other values. They are kept.")
    return notes


def _by_name(given: Any, what: str) -> dict[str, Any]:
    named = dict(given) if isinstance(given, Mapping) else dict.fromkeys([given] if isinstance(given, str) else given)
    if not named or not all(isinstance(name, str) for name in named):
        raise InputError(f"{what} needs the name of at least one variable.")
    return named


def _bounds(name: str, variable: Any, given: Any) -> tuple[float, float]:
    declaration = declaration_of(variable)
    if given is not None and not (isinstance(given, tuple | list) and len(given) == 2):
        raise InputError(f"The range of {name} must be (low, high), not {given!r}.")
    own = getattr(variable, "bounds", (None, None))
    low, high = (
        declaration.read(end, name) if end is not None else widest if bound is None else bound
        for end, bound, widest in zip(given or (None, None), own, (-np.inf, np.inf), strict=True)
    )
    if low >= high:
        raise InputError(f"The range of {name} must run from low to high.")
    return low, high


def _deviation(names: Names, name: str, given: Value | None) -> float:
    if given is None:
        raise InputError(f"{name} has no standard deviation. Give one for every measured name, or for none.")
    deviation = to_si(given, difference(unit_of(names, name)), f"the standard deviation of {name}")
    if deviation <= 0:
        raise InputError(f"The standard deviation of {name} must be above 0.")
    return deviation


def _fit_with_own_scatter(problem: Problem, values: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Weigh each measured quantity by its own residuals, so that its unit does not matter."""
    size = np.nanmax(np.abs(problem.observed), axis=0)
    floor, sigma = 1e-7 * np.where(size > 0, size, 1.0), None
    for _ in range(10):
        scatter = np.fmax(np.nanmean((problem.evaluate(values)[0] - problem.observed) ** 2, axis=0) ** 0.5, floor)
        if sigma is not None and np.allclose(scatter / scatter[0], sigma / sigma[0], rtol=0.01, atol=0):
            break
        sigma = scatter
        values = _least_squares(problem, values, low, high, sigma)
    return values, scatter


def _least_squares(problem: Problem, start: Array, low: Array, high: Array, sigma: Array) -> Array:
    from scipy.optimize import least_squares

    known, moved = problem.known, ~problem.idle(start, *problem.evaluate(start))
    if not moved.any():
        return start
    scale = np.where(np.abs(start) > 1e-12, np.abs(start), 1.0)[moved]
    failures: list[HotwellError] = []

    # The search starts from x = 1 for every parameter: SciPy sizes its first step by the size of x.
    def values(x: Array) -> Array:
        trial = start.copy()
        trial[moved] += (x - 1) * scale
        return trial

    def residuals(x: Array) -> Array:
        try:
            return ((problem.evaluate(values(x))[0] - problem.observed) / sigma)[known]
        except HotwellError as error:  # SciPy answers with a shorter step.
            failures.append(error)
            return np.full(known.sum(), np.inf)

    def jacobian(x: Array) -> Array:
        return (problem.evaluate(values(x))[1] / sigma[:, None])[known][:, moved] * scale

    bounds = 1 + (low - start)[moved] / scale, 1 + (high - start)[moved] / scale
    found = least_squares(residuals, np.ones(len(scale)), jacobian, bounds, xtol=1e-7, max_nfev=_MOST_STEPS)
    # A search that ends against values with no solution has short steps too, but it still has far to go.
    free = found.active_mask == 0
    remaining = np.linalg.lstsq(found.jac[:, free], found.fun, rcond=_SINGULAR)[0]
    blocked = failures and np.abs(remaining).max(initial=0) > 1e-3 and found.optimality > 1e-3
    if blocked or not found.success:
        names, last = problem.workspace.names, zip(problem.fit, values(found.x), strict=True)
        reached = [f"{name} = {show(x, unit_of(names, name))}" for name, x in last]
        reason = f"Beyond that:\n{failures[-1]}" if blocked else "Start nearer, or fit fewer parameters."
        raise SolveError(f"The fit stopped short of a best one, at {join(reached)}. {reason}")
    return values(found.x)


def _uncertainty(
    problem: Problem, values: Array, found: Array, slopes: Array, sigma: Array
) -> tuple[Array, Array, list[str]]:
    """Standard errors and correlations from the covariance s² (JᵀJ)⁻¹, and what the data do not determine."""
    jacobian = (slopes / sigma[:, None])[problem.known]
    misses = ((found - problem.observed) / sigma)[problem.known]
    lengths = np.linalg.norm(jacobian, axis=0)
    idle = problem.idle(values, found, slopes)
    lengths[idle] = np.inf
    _, singular, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    determined = singular > _SINGULAR * singular[0]
    lost = np.linalg.norm(directions[~determined], axis=0) > 1e-3
    inverse = (directions[determined].T / singular[determined] ** 2) @ directions[determined]
    spread = np.sqrt(np.where(lost, np.nan, np.diag(inverse)))
    correlation = inverse / np.outer(spread, spread)
    freedom = len(misses) - determined.sum()
    scatter = np.sqrt(misses @ misses / freedom) if freedom else np.inf
    errors = np.where(lost, np.inf, scatter * spread / lengths)
    problem.freedom = freedom

    fit = np.array(problem.fit)
    notes = [f"{name} is not identifiable: it has no effect on {join(problem.measured, 'or')}." for name in fit[idle]]
    if tied := fit[lost & ~idle].tolist():
        notes.append(
            f"{join(tied)} are not identifiable: a change in one can be made up by the rest. "
            "Fit fewer, measure more quantities, or add rows at other conditions."
        )
    if not freedom:
        notes.append("There are no more measured values than parameters, so the errors cannot be estimated.")
    for i, j in np.argwhere(np.triu(np.abs(correlation) > 0.99, 1)):
        notes.append(f"{fit[i]} and {fit[j]} are hard to tell apart: their correlation is {correlation[i, j]:.4f}.")
    return errors, correlation, notes
