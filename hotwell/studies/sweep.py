"""Solving one flowsheet at many points."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hotwell.core.errors import HotwellError, InputError
from hotwell.core.evaluation import Array
from hotwell.core.quantities import Value
from hotwell.core.variable import declaration_of
from hotwell.solver.simulation import Solution
from hotwell.solver.workspace import Workspace


class Series:
    """Solves a flowsheet at one point after another, each from the last that was valid."""

    def __init__(
        self, workspace: Workspace, inputs: Iterable[Any], outputs: Iterable[str], first: Iterable[float]
    ) -> None:
        names = workspace.names
        groups = [names.variables(name) for name in inputs]
        self.outputs = dict(names.summary)
        for name in outputs:
            port, key = names.locate(name)
            found = names.variables(name) if port is None else [getattr(port, key)]
            self.outputs |= {name if len(found) == 1 else f"{name}[{i}]": x for i, x in enumerate(found)}
        variables = [variable for group in groups for variable in group]
        if len({id(variable) for variable in variables}) < len(variables):
            raise InputError("Two of the swept names stand for the same variable.")
        self.model = model = workspace.model(variables)
        self._inputs = model.positions(variables)
        self._spread = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        self._outputs = model.positions(self.outputs.values())
        self._given, fixed = model.read()
        self._given[self._inputs], fixed[self._inputs] = np.array(list(first))[self._spread], True
        self.simulation = workspace.simulation(model, self._given, fixed)
        near = workspace.near(model)
        self._history: list[Array] = [near] if near is not None and self.simulation.can_follow(near) else []

    def solve(self, point: Iterable[float]) -> Solution:
        """The valid solution at a point, or an error."""
        self._given[self._inputs] = np.array(point)[self._spread]
        near = self._history[-1] if self._history else None
        solution = self.simulation.solve(self._given, near, self._predict()).accepted()
        self._history = [*self._history[-2:], solution.vector]
        return solution

    def row(self, point: Iterable[float]) -> list[Any]:
        """[status, *outputs, message]."""
        try:
            solution = self.solve(point)
        except HotwellError as error:
            return ["failed", *[np.nan] * len(self._outputs), " ".join(str(error).split())]
        return ["solved", *solution.vector[self._outputs].tolist(), " ".join(solution.warnings)]

    def _predict(self) -> Array | None:
        """Extrapolate, if the last points and this one are evenly spaced along a line in the same phases."""
        history, signature = self._history, self.model.regimes.signature
        if len(history) < 2:
            return None
        points = [*(vector[self._inputs] for vector in history), self._given[self._inputs]]
        stride = points[-1] - points[-2]

        def in_line(back: int) -> bool:
            error = np.abs(points[-back] - points[-back - 1] - stride)
            return bool((error <= 1e-6 * np.abs(stride)).all()) and signature(history[-back]) == signature(history[-1])

        if not in_line(2):
            return None
        ahead = (
            3 * (history[2] - history[1]) + history[0]
            if len(history) == 3 and in_line(3)
            else 2 * history[-1] - history[-2]
        )
        settings = self.model.regimes.settings
        ahead[settings] = history[-1][settings]
        return ahead


def sweep(workspace: Workspace, values: Mapping[Any, Iterable[Value]], outputs: Iterable[str]) -> pd.DataFrame:
    if not isinstance(values, Mapping) or not values:
        raise InputError('Say what to sweep, as in {"condenser.T": ["20 degC", "30 degC"]}.')
    labels, axes = [], []
    for name, items in values.items():
        variable = workspace.names.variables(name)[0]
        labels.append(name if isinstance(name, str) else workspace.names.name_of(variable))
        axes.append([float(declaration_of(variable).read(item, labels[-1])) for item in _listed(items, labels[-1])])
    outputs = [outputs] if isinstance(outputs, str) else outputs
    series = Series(workspace, values, outputs, (axis[0] for axis in axes))
    rows = [[*point, *series.row(point)] for point in itertools.product(*axes)]
    table = pd.DataFrame(rows, columns=[*labels, "status", *series.outputs, "message"])
    return table.loc[:, ~table.columns.duplicated()]


def _listed(items: Any, name: str) -> Iterator[Value]:
    try:
        listed = [] if isinstance(items, str) else list(items)
    except TypeError:
        listed = []
    if not listed:
        raise InputError(f"{name} needs a list of values to sweep, not {items!r}.")
    return iter(listed)
