"""Solving one flowsheet at one point after another."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from hotwell.base.errors import HotwellError, InputError, PlantOffError
from hotwell.base.evaluation import Array
from hotwell.base.threads import keeping_interrupts
from hotwell.model.assembly import assemble
from hotwell.model.unit import remembers
from hotwell.solver.checks import refuse_fractions
from hotwell.solver.cold import Effort
from hotwell.solver.prediction import Predictor
from hotwell.solver.simulation import Solution
from hotwell.solver.walk import Walk
from hotwell.solver.workspace import Workspace

_FIRST_BATCH, _LONGEST_BATCH = 24, 128
_RATES = ("W", "kg/s", "m3/s", "money/h")
"""The units of what is zero while a plant is off. Its other figures have no value."""


def failed_row(outputs: int, error: Exception) -> list[Any]:
    return ["failed", *[np.nan] * outputs, " ".join(str(error).split())]


class Series:
    """Solves a flowsheet at one point after another, each from the last that was valid."""

    @keeping_interrupts()
    def __init__(
        self, workspace: Workspace, inputs: Iterable[Any], outputs: Iterable[str], first: Iterable[float]
    ) -> None:
        names, first = workspace.names, list(first)
        assemble(workspace.flowsheet)
        groups = [names.variables(name) for name in inputs]
        self.outputs = names.summary | names.results(outputs)
        variables = [variable for group in groups for variable in group]
        if len({id(variable) for variable in variables}) < len(variables):
            raise InputError("Two of the swept names stand for the same variable.")
        self.model = model = workspace.model(variables)
        self._inputs = model.positions(variables)
        self._spread = np.repeat(np.arange(len(groups)), np.array([len(group) for group in groups], int))
        self._outputs = model.positions(self.outputs.values())
        self._idle = [0.0 if model.declarations[i].unit in _RATES else np.nan for i in self._outputs]
        self._given, fixed = model.read()
        self._given[self._inputs], fixed[self._inputs] = np.array(first)[self._spread], True
        self.simulation = workspace.simulation(model, self._given, fixed)
        near = workspace.near(model)
        self._near = near if near is not None and self.simulation.can_follow(near) else None
        self._metric = np.diag(1 / np.where(np.array(first) != 0, np.abs(first), 1))
        self._predictor = Predictor(len(self._given), self._metric)
        self.patient = True
        """Whether a point that cannot be reached from the last is started afresh, which takes long to fail."""
        self._remembering = [unit for unit in model.units if remembers(unit)]

    @property
    def remembers(self) -> bool:
        """Whether a unit carries something from one hour to the next."""
        return bool(self._remembering)

    @property
    def memory(self) -> list[float]:
        """The given values, as the hours so far have left them."""
        return [float(x) for x in self._given[self.simulation.fixed]]

    @memory.setter
    def memory(self, numbers: list[float]) -> None:
        self._given[self.simulation.fixed] = numbers

    @property
    def last(self) -> Array:
        """The last valid solution."""
        assert self._near is not None
        return self._near

    def solve(self, point: Iterable[float], predicted: Array | None = None) -> Solution:
        """The valid solution at a point, or an error."""
        point = np.asarray(point, float)
        self._given[self._inputs] = point[self._spread]
        regimes, near = self.model.regimes, self._near
        if predicted is None and near is not None and not self._remembering:
            predicted = self._predictor.predict(point, near, self.simulation.structure.columns, regimes.piece(near))
        elif predicted is not None and near is not None:
            predicted[regimes.settings] = near[regimes.settings]
        effort = Effort.BRIEF if self.patient else Effort.NEARBY
        solution = self.simulation.solve(self._given, near, predicted, effort).accepted()
        refuse_fractions(self.model, solution.vector, self.simulation.fixed, self.simulation.whole)
        self._predictor.add(point, solution.vector, regimes.piece(solution.vector))
        self._near = solution.vector
        return solution

    def row(self, point: Iterable[float], predicted: Array | None = None) -> list[Any]:
        """[status, *outputs, message]."""
        try:
            solution = self.solve(point, predicted)
        except PlantOffError as error:
            return ["off", *self._idle, str(error)]
        except HotwellError as error:
            return failed_row(len(self._outputs), error)
        return ["solved", *solution.vector[self._outputs].tolist(), " ".join(solution.warnings)]

    def restart(self, near: Array | None) -> None:
        """Forget all but one solution, so that what follows does not depend on what was solved before."""
        self._near, self._predictor = near, Predictor(len(self._given), self._metric)
        self.simulation.forget()

    def run(self, points: Array) -> Iterator[tuple[int, list[Any]]]:
        """Each point's index and row, in whatever order is quickest. The points are independent.

        While a solved row is looked at, `last` is its solution.
        """
        with keeping_interrupts():
            walk = Walk(self.simulation, self._inputs, points[:, self._spread], points, self._near)
        length = _FIRST_BATCH
        while wanted := walk.next(length):
            with keeping_interrupts():
                vectors, passed = walk.attempt(wanted, self._near)
            rows = zip(wanted, vectors, vectors[:, self._outputs].tolist(), passed, strict=False)
            for i, vector, outputs, warnings in rows:
                self._near = vector
                for k in walk.repeats(i):
                    yield k, ["solved", *outputs, warnings]
            length = min(2 * length, _LONGEST_BATCH)
            if len(passed) < len(wanted):
                i, before = wanted[len(passed)], self._near
                row = self.row(points[i], vectors[len(passed)] if len(passed) < len(vectors) else None)
                yield from ((k, list(row)) for k in walk.repeats(i))
                walk.pass_by(i, None if self._near is before else self._near)
                length = len(passed) // 2 + 1

    def hours(self, points: Array) -> Iterator[tuple[int, list[Any]]]:
        """Like `run`, but in order if a unit remembers one hour in the next."""
        if not self._remembering:
            yield from self.run(points)
            return
        for i, point in enumerate(points):
            yield i, self.row(point)
            if self._near is not None:
                # After a failed hour, the last good one stands in for it.
                values = self.model.values(np.where(self.simulation.fixed, self._given, self._near))
                for variable, value in [pair for unit in self._remembering for pair in unit.carry(values)]:
                    self._given[self.model.index[id(variable)]] = value
