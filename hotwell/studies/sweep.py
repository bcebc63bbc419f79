"""Solving one flowsheet at many points."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hotwell.core.errors import HotwellError, InputError
from hotwell.core.evaluation import Array
from hotwell.core.quantities import Value
from hotwell.core.unit import Unit
from hotwell.core.variable import declaration_of
from hotwell.solver.prediction import Predictor, tour
from hotwell.solver.simulation import Solution
from hotwell.solver.workspace import Workspace


class Series:
    """Solves a flowsheet at one point after another, each from the last that was valid."""

    def __init__(
        self, workspace: Workspace, inputs: Iterable[Any], outputs: Iterable[str], first: Iterable[float]
    ) -> None:
        names, first = workspace.names, list(first)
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
        self._given[self._inputs], fixed[self._inputs] = np.array(first)[self._spread], True
        self.simulation = workspace.simulation(model, self._given, fixed)
        near = workspace.near(model)
        self._near = near if near is not None and self.simulation.can_follow(near) else None
        self._point = np.array(first, float)
        self._predictor = Predictor(len(self._given), np.where(self._point != 0, np.abs(self._point), 1))
        self._remembering = [unit for unit in model.units if type(unit).carry is not Unit.carry]

    def solve(self, point: Iterable[float]) -> Solution:
        """The valid solution at a point, or an error."""
        point = np.asarray(point, float)
        self._given[self._inputs] = point[self._spread]
        regimes, near = self.model.regimes, self._near
        predicted = None if self._remembering else self._predictor.predict(point)
        if predicted is not None and near is not None:
            predicted[regimes.settings] = near[regimes.settings]
        solution = self.simulation.solve(self._given, near, predicted).accepted()
        if near is not None and regimes.signature(near) != regimes.signature(solution.vector):
            self._predictor.clear()
        self._predictor.add(point, solution.vector)
        self._near = solution.vector
        return solution

    def row(self, point: Iterable[float]) -> list[Any]:
        """[status, *outputs, message]."""
        try:
            solution = self.solve(point)
        except HotwellError as error:
            return ["failed", *[np.nan] * len(self._outputs), " ".join(str(error).split())]
        return ["solved", *solution.vector[self._outputs].tolist(), " ".join(solution.warnings)]

    def rows(self, points: Array) -> Iterator[tuple[int, list[Any]]]:
        """Each point's index and row. They are hours: in order if a unit remembers them, else in any order."""
        spans = np.ptp(points, axis=0)
        self._predictor = Predictor(len(self._given), np.where(spans > 0, spans, 1))
        for i in range(len(points)) if self._remembering else tour(points):
            yield i, self.row(points[i])
            if self._remembering and self._near is not None:
                # After a failed hour, the last good one stands in for it.
                values = self.model.values(np.where(self.simulation.fixed, self._given, self._near))
                for variable, value in [pair for unit in self._remembering for pair in unit.carry(values)]:
                    self._given[self.model.index[id(variable)]] = value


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
