"""The outcome of a fit."""

from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array
from hotwell.base.quantities import show
from hotwell.readers.tables import Source
from hotwell.results.tables import Sectioned
from hotwell.studies.calibration.data import Data, difference, unit_of
from hotwell.studies.calibration.problem import Problem
from hotwell.studies.calibration.robust import Misfits
from hotwell.studies.series import failed_row

CONFIDENCE = 0.95
_LISTED = 5


class Calibration(Sectioned):
    """The outcome of a fit, in SI."""

    def __init__(
        self,
        problem: Problem,
        values: Array,
        found: Array,
        misfits: Misfits,
        errors: Array,
        correlation: Array,
        notes: list[str],
    ) -> None:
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
            found - problem.observed, index=problem.data.table.lines, columns=problem.measured
        )
        """Model less measurement, by the file's line or the DataFrame's index."""
        self._fitted = self.residuals.where(problem.known)
        self.rms: dict[str, float] = ((self._fitted**2).mean() ** 0.5).to_dict()
        """Of the residuals that were fitted."""
        self.misfits = self.residuals.assign(reason=misfits.reasons)[misfits.reasons != ""]
        """The rows that do not fit, with their residuals and a `reason`. A robust loss leaves them out."""
        self.warnings = notes

    def predict(self, points: Source) -> pd.DataFrame:
        """The fitted model at other rows, which have the same inputs.

        The columns are the inputs, `status`, each measured name, "NAME residual" (model less measurement)
        where the rows have that measurement, and `message`.
        """
        problem = self._problem
        data = Data(problem.workspace.names, points, problem.measured, problem.lenient)
        inputs, estimates = data.inputs(problem.inputs), list(self.estimates.values())
        rows = [failed_row(len(problem.series.outputs), InputError(fault)) for fault in data.faults]
        for k, row in problem.solved(inputs, np.flatnonzero(data.faults == ""), np.array(estimates)):
            rows[k] = row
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
            "misfits": [{"row": str(row), "reason": reason} for row, reason in self.misfits.reason.items()],
            "warnings": self.warnings,
        }

    def sections(self) -> list[tuple[str, list[list[str]]]]:
        """Titled tables of text."""
        names = self._problem.workspace.names
        estimates = [["name", "estimate", "standard error", f"{100 * CONFIDENCE:g} % interval"]]
        for name, value, error, low, high in self.parameters.itertuples():
            unit = unit_of(names, name)
            spread = [show(error, difference(unit)), f"{show(low, unit)} to {show(high, unit)}"] * int(error < np.inf)
            estimates.append([name, show(value, unit), *(spread or ["unknown", ""])])
        residuals = [["name", "points", "rms", "mean", "largest"]]
        for name, misses in self._fitted.dropna(axis=1, how="all").items():
            figures = self.rms[name], misses.mean(), max(misses.dropna(), key=abs)
            residuals.append([name, str(misses.count()), *(show(x, difference(unit_of(names, name))) for x in figures)])
        notes = [("Warnings", [[""], *([note] for note in self.warnings)])] if self.warnings else []
        return [("Estimates", estimates), ("Residuals, model less measurement", residuals), *self._listed(), *notes]

    def _listed(self) -> list[tuple[str, list[list[str]]]]:
        table = self._problem.data.table
        rows = [["reason", "rows", f"first {table.word}s"]]
        for reason, group in self.misfits.groupby("reason", sort=False):
            rows.append([reason, f"{len(group):,}", ", ".join(map(str, group.index[:_LISTED]))])
        title = "Rows that were left out" if self._problem.lenient else "Rows that do not fit"
        return [(title, rows)] if len(self.misfits) else []
