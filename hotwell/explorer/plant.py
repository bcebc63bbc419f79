"""One visitor's plant: what can be done to it, and its last valid solution. It knows no widgets."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Self

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from hotwell.base.errors import HotwellError, InputError
from hotwell.base.quantities import Value
from hotwell.explorer.settings import Outcome, Setting, outcomes_of, range_of, settings_of
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.case import Case
from hotwell.model.checkpoint import Remembered
from hotwell.model.variable import as_written, clipped, declaration_of, specify
from hotwell.readers.flowsheet_file.entries import in_users_unit
from hotwell.readers.flowsheet_file.write import flowsheet_text
from hotwell.results.result import Result
from hotwell.solver.workspace import workspace_of


class LivePlant:
    """A change that gives no valid solution raises an error, and is taken back with all since the last that did."""

    def __init__(self, fs: Flowsheet, result: Result, case: Case | None) -> None:
        self.fs, self.result, self.case = fs, result, case
        self.pinned: Result | None = None
        self.count, self.advice = 0, ""
        """The degrees of freedom, and while they are not zero what to do about it."""
        self.settings = settings_of(fs)
        self._first = {name: (x.is_ruled, self.value(x)) for name, x in self.settings.items()}
        self._before: dict[int, Remembered] = {}

    @classmethod
    def copy_of(cls, fs: Flowsheet, case: Case | None = None) -> Self:
        """At the same solution. The flowsheet itself is not changed."""
        own, workspace = fs.clone(), workspace_of(fs)
        start = Result(workspace.present()) if workspace.near(workspace.model()) is not None else None
        return cls(own, own.solve(start=start), case)

    @property
    def has_study(self) -> bool:
        return bool(self.fs.study or next(self.fs.component_data_objects(pyo.Objective, active=True), None) is not None)

    def value(self, setting: Setting) -> float:
        return float(self.result[setting.variable] if setting.is_ruled else pyo.value(setting.variable))

    def range(self, setting: Setting) -> tuple[float, float]:
        return range_of(self.fs, setting, self.value(setting))

    def outcomes(self) -> dict[str, Outcome]:
        return outcomes_of(self.fs, self.result, self.settings)

    def set(self, name: str, value: Value) -> None:
        setting = self.settings[name]
        amount = declaration_of(setting.variable).read(value, name)
        with self._changing(is_recounted=setting.is_ruled):
            self._specify(setting.variable, amount)

    def exchange(self, outcome: Outcome | None, setting: Setting | None) -> None:
        """Specify a result at its present value, free a specification, or do both."""
        with self._changing(is_recounted=True):
            if setting:
                self._specify(setting.variable, None)
            if outcome:
                self._specify(variable := outcome.variable(), clipped(variable, outcome.value))

    def causes(self, outcome: Outcome) -> list[str]:
        """The specifications that a result depends on, the strongest first. Only these can make way for it."""
        names = [name for name, x in self.settings.items() if x.variable.is_variable_type()]
        if self.count:
            return names
        solved = workspace_of(self.fs).present()
        model, vector, simulation = solved.model, solved.solution.vector, solved.simulation
        assert simulation is not None
        given = [name for name in names if not self.settings[name].is_ruled]
        inputs, outputs = model.positions(self.settings[x].variable for x in given), model.positions(outcome.follows)
        sizes = np.fmax(np.abs(vector), model.shape(vector).scale)
        slopes = simulation.sensitivities(vector, inputs, outputs) * sizes[inputs] / sizes[outputs, None]
        strength = dict(zip(given, np.nan_to_num(np.abs(slopes).max(axis=0), nan=1).tolist(), strict=True))
        found = [name for name in names if strength.get(name, 1) > 1e-7]
        return sorted(found, key=lambda name: (not self.settings[name].is_main, -strength.get(name, 0)))

    def optimize(self, sense: str, goal: str | None, ranges: dict[str, tuple[float, float]]) -> None:
        """Without a goal or without ranges, the plant's own are used."""
        self._require_balance()
        asked: dict[str, Any] = {sense: goal} if goal else {}
        self.result = self.fs.optimize(**asked, vary=ranges or None)
        self._list_settings()

    def sweep(self, name: str, values: Sequence[float], output: str) -> pd.DataFrame:
        self._require_balance()
        return self.fs.sweep({name: list(values)}, outputs=[output], progress=False)

    def case_file(self) -> str:
        """A ready plant's case file if that gives this very plant, and else the whole flowsheet as data."""
        self._require_balance()
        if self.case is not None and self.case.own is None:
            case = Case(self.case.plant, self.case.values | self._changes())
            with suppress(HotwellError):
                fs = case.build()
                found, expected = (list(result.summary.values()) for result in (fs.solve(), self.result))
                is_same = settings_of(fs).keys() == self.settings.keys() and len(found) == len(expected)
                if is_same and np.allclose(found, expected, rtol=1e-4, atol=1e-9, equal_nan=True):
                    return case.text()
        return flowsheet_text(self.fs)

    def _changes(self) -> dict[str, Any]:
        changes: dict[str, Any] = dict.fromkeys(self._first.keys() - self.settings.keys(), "none")
        for name, setting in self.settings.items():
            if not setting.is_ruled and self._first.get(name) != (False, self.value(setting)):
                written_in = getattr(as_written(setting.variable), "written_in", "")
                changes[name] = in_users_unit(self.value(setting), setting.unit, written_in)
        return changes

    def _require_balance(self) -> None:
        if self.count:
            raise InputError(f"The degrees of freedom must be zero first. {self.advice}")

    def _specify(self, variable: Any, value: Any) -> None:
        self._before.setdefault(id(variable), Remembered(variable))
        specify(variable, value)

    @contextmanager
    def _changing(self, is_recounted: bool) -> Iterator[None]:
        try:
            yield
            if is_recounted or self.count:
                freedom = self.fs.degrees_of_freedom()
                self.count, self.advice = freedom.count, freedom.advice
                self._list_settings()
            if not self.count:
                self.result = self.fs.solve()
                self._before.clear()
        except BaseException:
            self._take_back()
            raise

    def _take_back(self) -> None:
        for variable in self._before.values():
            variable.restore()
        self._before.clear()
        self.count, self.advice = 0, ""
        self._list_settings()

    def _list_settings(self) -> None:
        """Each keeps its place, so that no slider moves away from under the mouse. A new one comes first."""
        places = {name: k for k, name in enumerate(self._first)}
        self.settings = dict(sorted(settings_of(self.fs).items(), key=lambda item: places.get(item[0], -1)))
