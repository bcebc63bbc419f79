"""The trade-off between two objectives, by optimising one under a moving limit on the other."""

from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from hotwell.base.errors import InputError, SolveError
from hotwell.base.progress import track
from hotwell.model.flowsheet import FlowsheetModel, names_of
from hotwell.studies.trials import Trials
from hotwell.studies.workers import Jobs, each

MOST_DESIGNS = 1000
_SENSES = {"maximize": -1, "minimize": 1}


class _Front:
    def __init__(self, trials: Trials, goals: list[tuple[str, str]]) -> None:
        self.trials, self._goals = trials, goals
        fs, (sense, name) = trials.fs, goals[1]
        fs.pareto_limit = pyo.Param(mutable=True, initialize=0.0)
        low, high = (trials.outputs[name], fs.pareto_limit)[:: _SENSES[sense]]
        self._limit = {f"the limit of {name}": low <= high}

    def end(self, which: int) -> list[Any]:
        sense, name = self._goals[which]
        row = self.trials.row({}, **{sense: name})
        if row[0] == "failed":
            raise SolveError(f"The best {name} was not found. {row[-1]}")
        return row

    def __call__(self, level: float) -> list[Any]:
        self.trials.fs.pareto_limit.set_value(level)
        return self.trials.row({}, **dict(self._goals[:1]), constraints=self._limit)


def pareto(
    fs: FlowsheetModel, maximize: Any, minimize: Any, vary: Any, count: int, jobs: Jobs, progress: bool
) -> pd.DataFrame:
    goals = [
        (sense, name)
        for sense, given in (("maximize", maximize), ("minimize", minimize))
        for name in names_of(fs).results(given if isinstance(given, list | tuple) else [given])
    ]
    if len({name for _, name in goals}) != 2 or len(goals) != 2:
        raise InputError('Name two objectives in all, as in maximize="net_power", minimize="capital_cost".')
    if not isinstance(count, int) or not 2 <= count <= MOST_DESIGNS:
        raise InputError(f"count = {count} must be a whole number from 2 to {MOST_DESIGNS}.")
    front = _Front(Trials(fs, {"vary": vary}, [name for _, name in goals]), goals)
    columns = ["status", *front.trials.outputs, "message"]
    first, last = front.end(0), front.end(1)
    limited = columns.index(goals[1][1])
    levels = np.linspace(first[limited], last[limited], count)[1:-1]
    rows = each(front, levels.tolist(), jobs)
    table = pd.DataFrame([first, *(track(rows, count - 2, "Designs") if progress else rows), last], columns=columns)
    scores = np.column_stack([_SENSES[sense] * table[name] for sense, name in goals])
    slack = 1e-6 * np.abs(scores)
    beaten = [
        ((scores <= s + e).all(axis=1) & (scores < s - e).any(axis=1)).any() for s, e in zip(scores, slack, strict=True)
    ]
    table.loc[beaten, "status"] = "dominated"
    table.attrs = {"objectives": [name for _, name in goals]} | names_of(fs).described(columns)
    return table
