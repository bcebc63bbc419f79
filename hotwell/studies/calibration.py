"""Fitting a flowsheet's specifications to measurements, by weighted least squares."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import HotwellError, InputError, SolveError, join, unknown_name
from hotwell.base.evaluation import Array, Mask
from hotwell.base.quantities import Value, show, to_si
from hotwell.base.spelling import Spellings
from hotwell.model.names import Names
from hotwell.model.stream import STREAM_VARIABLES
from hotwell.model.variable import declaration_of
from hotwell.readers.tables import Column, Source, read_table
from hotwell.results.tables import Sectioned
from hotwell.solver.workspace import Workspace
from hotwell.studies.series import Series

Fit = Mapping[str, tuple[Value | None, Value | None] | None] | Iterable[str]
Measured = Mapping[str, Value | None] | Iterable[str]

CONFIDENCE = 0.95
_SINGULAR = 1e-6
"""The share of the largest singular value under which a direction counts as undetermined."""
_MOST_STEPS = 100
_LEAST_KELVIN = 230
"""A lower temperature that states no unit is more likely in °C or °F."""


class Calibration(Sectioned):
    """The outcome of a fit, in SI."""

    def __init__(self, problem: "_Problem", values: Array, errors: Array, correlation: Array, notes: list[str]) -> None:
        from scipy.stats import t

        self._problem = problem
        spread = errors * t.ppf((1 + CONFIDENCE) / 2, max(problem.freedom, 1))
        self.estimates: dict[str, float] = dict(zip(problem.fit, values.tolist(), strict=True))
        """The fitted values. `fs.specify(estimates)` adopts them."""
        columns = {"estimate": values, "standard_error": errors, "low": values - spread, "high": values + spread}
        self.parameters = pd.DataFrame(columns, index=problem.fit)
        """Each estimate with its standard error and 95 % confidence interval, infinite if it is not identifiable."""
        self.correlation = pd.DataFrame(correlation, index=problem.fit, columns=problem.fit)
        self.residuals = pd.DataFrame(
            problem.evaluate(values)[0] - problem.observed, index=problem.data.table.lines, columns=problem.measured
        )
        """Model less measurement, by the file's line or the DataFrame's index."""
        self.rms: dict[str, float] = ((self.residuals**2).mean() ** 0.5).to_dict()
        self.warnings = notes

    def predict(self, points: Source) -> pd.DataFrame:
        """The fitted model at other rows, which have the same inputs.

        The columns are the inputs, `status`, each measured name, "NAME residual" (model less measurement)
        where the rows have that measurement, and `message`.
        """
        problem = self._problem
        data = _Data(problem.workspace.names, points, problem.measured)
        inputs, estimates = data.inputs(problem.inputs), list(self.estimates.values())
        rows = [problem.series.row([*point, *estimates]) for point in inputs]
        index = data.table.lines
        found = pd.DataFrame(rows, index=index, columns=["status", *problem.series.outputs, "message"])
        table = pd.DataFrame(inputs, index=index, columns=problem.inputs)
        for name in ("status", *problem.measured):
            table[name] = found[name].to_numpy()
            if name in data.columns:
                table[f"{name} residual"] = table[name].to_numpy() - data.numbers(name)
        return table.assign(message=found.message.to_numpy())

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with None for what is not known."""

        def finite(table: pd.DataFrame) -> pd.DataFrame:
            return table.astype(object).where(np.isfinite(table), None)

        return {
            "status": "solved",
            "parameters": finite(self.parameters).to_dict("index"),
            "rms": self.rms,
            "residuals": finite(self.residuals).to_dict("list"),
            "warnings": self.warnings,
        }

    def sections(self) -> list[tuple[str, list[list[str]]]]:
        """Titled tables of text."""
        names = self._problem.workspace.names
        estimates = [["name", "estimate", "standard error", f"{100 * CONFIDENCE:g} % interval"]]
        for name, value, error, low, high in self.parameters.itertuples():
            unit = _unit(names, name)
            spread = [show(error, _difference(unit)), f"{show(low, unit)} to {show(high, unit)}"] * int(error < np.inf)
            estimates.append([name, show(value, unit), *(spread or ["unknown", ""])])
        residuals = [["name", "points", "rms", "mean", "largest"]]
        for name, misses in self.residuals.items():
            figures = self.rms[name], misses.mean(), max(misses.dropna(), key=abs)
            residuals.append([name, str(misses.count()), *(show(x, _difference(_unit(names, name))) for x in figures)])
        notes = [("Warnings", [[""], *([note] for note in self.warnings)])] if self.warnings else []
        return [("Estimates", estimates), ("Residuals, model less measurement", residuals), *notes]


def _unit(names: Names, name: str) -> str:
    port, key = names.locate(name)
    if port is not None:
        return STREAM_VARIABLES[key].unit if key in STREAM_VARIABLES else ""
    return declaration_of(names.variables(name)[0]).unit


def _difference(unit: str) -> str:
    return f"delta_{unit}" if unit in ("K", "Pa") else unit


class _Data:
    """A table whose columns are named for a flowsheet's variables."""

    def __init__(self, names: Names, source: Source, measured: list[str]) -> None:
        self.names = names
        spellings = Spellings([*names.known(), *measured])

        def spelled(header: str) -> str | None:
            if "[" in header and header.partition("[")[0] in spellings.known:
                return header if header.endswith("]") and header.partition("[")[2][:-1].isdigit() else None
            return spellings.find(header)

        self.table = read_table(source, lambda text: bool(spelled(text)), f"variables' names, such as {measured[0]}")
        self.columns: dict[str, Column] = {}
        for column in self.table.columns:
            name = spelled(column.name) or column.name
            if self.columns.setdefault(name, column) is not column:
                raise InputError(f"{self.table.source} has two columns for {name}.")

    def numbers(self, name: str) -> Array:
        """A column in SI, refused if a value is out of its variable's range."""
        if name not in self.columns:
            raise unknown_name("column", name, [*self.columns, *self.table.others], where=self.table.source)
        column = self.columns[name]
        values = self.table.numbers(column, _unit(self.names, name))
        for row in np.flatnonzero(values < _LEAST_KELVIN) if _unit(self.names, name) == "K" and not column.unit else ():
            raise InputError(
                f"{self.table.place(row)}: {name} = {column.cells[row]} would be in kelvin. "
                f'Give the unit in the header, as in "{name} [degC]".'
            )
        return values

    def inputs(self, names: list[str]) -> Array:
        points = np.empty((len(self.table.lines), len(names)))
        for k, name in enumerate(names):
            points[:, k] = self.numbers(name)
            declaration = declaration_of(self.names.variables(name)[0])
            for row, value in enumerate(points[:, k].tolist()):
                if np.isnan(value):
                    raise InputError(f"{self.table.place(row)}: {name} is an input, and has no value.")
                declaration.read(value, f"{self.table.place(row)}: {name}")
        return points


class _Problem:
    """The model's values at each row of measurements, and their derivatives by the fitted variables."""

    def __init__(self, workspace: Workspace, source: Source, fit: list[str], measured: list[str]) -> None:
        names = workspace.names
        self.workspace, self.fit, self.measured = workspace, fit, measured
        workspace.model()
        for name in (*fit, *measured):
            if len(names.variables(name)) > 1:
                raise InputError(f"{name} has several values. Name one, as in {name}[0].")
        ruled = {id(variable) for variable, _ in names.rules}

        def given(name: str) -> bool:
            variable = names.variables(name)[0]
            return not variable.is_variable_type() or variable.fixed

        for name in fit:
            if not given(name):
                raise InputError(f"{name} is not specified. Specify it, at the value that the fit is to start from.")
            if getattr(names.variables(name)[0], "is_integer", bool)():
                raise InputError(
                    f"{name} is a whole number, so it cannot be fitted. Fit the rest at each of its values."
                )
        for name in filter(given, measured):
            raise InputError(f"{name} is specified, so the model cannot differ from it. Free it, or measure another.")
        self.data = data = _Data(names, source, measured)
        for name in data.columns.keys() & fit:
            raise InputError(f"{name} is to be fitted, so it cannot also be a column of {data.table.source}.")
        rest = [name for name in data.columns if name not in measured]
        self.inputs = [name for name in rest if given(name) or id(names.variables(name)[0]) in ruled]
        self.unused = [name for name in rest if name not in self.inputs] + data.table.others
        self.points = data.inputs(self.inputs)
        self.observed = np.column_stack([data.numbers(name) for name in measured])
        self.known = ~np.isnan(self.observed)
        for k in np.flatnonzero(~self.known.any(axis=0)):
            raise InputError(f"{data.table.source} has no value of {measured[k]}.")
        self.freedom = int(self.known.sum()) - len(fit)
        if self.freedom < 0:
            raise InputError(f"{len(fit)} parameters cannot be fitted to {self.known.sum()} measured value(s).")

        self.variables = [names.variables(name)[0] for name in fit]
        self.start = np.array([variable.value for variable in self.variables], float)
        self.series = Series(workspace, [*self.inputs, *fit], measured, [*self.points[0], *self.start])
        self._fitted = self.series.model.positions(self.variables)
        self._outputs = self.series.model.positions(self.series.outputs[name] for name in measured)
        self._last: tuple[bytes, tuple[Array, Array]] | None = None
        self.warnings: dict[str, int] = {}

    def evaluate(self, values: Array) -> tuple[Array, Array]:
        """Values by row and measured name, and their derivatives, with a last axis for the fitted names."""
        if self._last is None or self._last[0] != values.tobytes():
            found, slopes, self.warnings = [], [], {}
            for row, point in enumerate(self.points):
                try:
                    solution = self.series.solve([*point, *values])
                except HotwellError as error:
                    raise type(error)(f"{self.data.table.place(row)}: {error}") from None
                found.append(solution.vector[self._outputs])
                slopes.append(self.series.simulation.sensitivities(solution.vector, self._fitted, self._outputs))
                self.warnings |= {solution.warnings[0]: row} if solution.warnings else {}
            self._last = values.tobytes(), (np.array(found), np.array(slopes))
        return self._last[1]

    def idle(self, values: Array) -> Mask:
        """Which of the fitted variables have no effect on any measured value."""
        found, slopes = self.evaluate(values)
        effects = np.abs(slopes[self.known]) * np.fmax(np.abs(values), np.abs(self.start) + (self.start == 0))
        return (effects <= 1e-10 * np.abs(found[self.known])[:, None]).all(axis=0)


def calibrate(workspace: Workspace, measurements: Source, fit: Fit, measured: Measured) -> Calibration:
    ranges, deviations = _by_name(fit, "fit"), _by_name(measured, "measured")
    problem = _Problem(workspace, measurements, list(ranges), list(deviations))
    limits = [_bounds(name, x, ranges[name]) for name, x in zip(ranges, problem.variables, strict=True)]
    low, high = np.array(limits).T
    values = np.clip(problem.start, low, high)
    for k in np.flatnonzero(np.isnan(problem.evaluate(values)[0]).any(axis=0)):
        raise InputError(f"The flowsheet's specifications leave {problem.measured[k]} without a value.")

    if all(deviation is None for deviation in deviations.values()):
        values, sigma = _fit_with_own_scatter(problem, values, low, high)
    else:
        sigma = np.array([_deviation(workspace.names, name, given) for name, given in deviations.items()])
        values = _least_squares(problem, values, low, high, sigma)
    errors, correlation, notes = _uncertainty(problem, values, sigma)
    for name, value, *ends in zip(ranges, values, low, high, strict=True):
        if np.isclose(value, ends, rtol=1e-6, atol=1e-9).any():
            notes.append(f"{name} rests on a bound, so its confidence interval does not hold.")
    for warning, row in list(problem.warnings.items())[:3]:
        notes.append(f"{problem.data.table.place(row)}: {warning}")
    if problem.unused:
        notes.append(f"Not used, being neither specified variables nor measured: {join(problem.unused)}.")
    return Calibration(problem, values, errors, correlation, notes)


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
    deviation = to_si(given, _difference(_unit(names, name)), f"the standard deviation of {name}")
    if deviation <= 0:
        raise InputError(f"The standard deviation of {name} must be above 0.")
    return deviation


def _fit_with_own_scatter(problem: _Problem, values: Array, low: Array, high: Array) -> tuple[Array, Array]:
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


def _least_squares(problem: _Problem, start: Array, low: Array, high: Array, sigma: Array) -> Array:
    from scipy.optimize import least_squares

    known, moved = problem.known, ~problem.idle(start)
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
        reached = [f"{name} = {show(x, _unit(names, name))}" for name, x in last]
        reason = f"Beyond that:\n{failures[-1]}" if blocked else "Start nearer, or fit fewer parameters."
        raise SolveError(f"The fit stopped short of a best one, at {join(reached)}. {reason}")
    return values(found.x)


def _uncertainty(problem: _Problem, values: Array, sigma: Array) -> tuple[Array, Array, list[str]]:
    """Standard errors and correlations from the covariance s² (JᵀJ)⁻¹, and what the data do not determine."""
    found, slopes = problem.evaluate(values)
    jacobian = (slopes / sigma[:, None])[problem.known]
    misses = ((found - problem.observed) / sigma)[problem.known]
    lengths = np.linalg.norm(jacobian, axis=0)
    idle = problem.idle(values)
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
