"""Solving or optimising one flowsheet at many points."""

import contextlib
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyomo.core.base.constraint import ConstraintData

from hotwell.base.errors import HotwellError, InputError
from hotwell.base.evaluation import Array
from hotwell.base.files import check_csv
from hotwell.base.progress import track
from hotwell.base.threads import paused_gc
from hotwell.model.flowsheet import FlowsheetModel, names_of
from hotwell.solver.workspace import workspace_of
from hotwell.studies.following import Following, can_follow
from hotwell.studies.journal import Journal, alike, fingerprint, typed
from hotwell.studies.points import Points, read_points
from hotwell.studies.series import Series
from hotwell.studies.trials import Trials, study_arguments, varied
from hotwell.studies.workers import Jobs, each, worker_count

Rows = list[list[Any]]
_MOST_CONFIRMED = 20


class _Solver:
    """Gives the rows of some points. Each lot starts from the sweep's first point, whoever solves it."""

    def __init__(self, fs: FlowsheetModel, inputs: list[str], outputs: list[str], first: Array) -> None:
        self._arguments = fs, inputs, outputs, first

    @cached_property
    def series(self) -> Series:
        fs, inputs, outputs, first = self._arguments
        with paused_gc():
            return Series(workspace_of(fs), inputs, outputs, first)

    @cached_property
    def _origin(self) -> Array | None:
        with contextlib.suppress(HotwellError), paused_gc():
            return self.series.solve(self._arguments[-1]).vector
        return None

    def __call__(self, points: Array) -> Rows:
        self.series.restart(self._origin)
        return [row for _, row in sorted(self.series.run(points))]

    def __getstate__(self) -> dict[str, Any]:
        return {"_arguments": self._arguments}


class _Optimizer:
    def __init__(self, trials: Trials, inputs: list[str]) -> None:
        self._trials, self._inputs = trials, inputs

    def __call__(self, points: Array) -> Rows:
        return [self._trials.row(dict(zip(self._inputs, point, strict=True))) for point in points.tolist()]


class Sweep:
    def __init__(
        self, fs: FlowsheetModel, points: Any, outputs: Iterable[str], optimize: bool | Mapping[str, Any]
    ) -> None:
        self._source = points if isinstance(points, str | Path) else None
        self.points = points = read_points(names_of(fs), points)
        extra, self._study = (
            list(names_of(fs).results(outputs)),
            None if optimize is False else study_arguments(optimize),
        )
        self._work: _Solver | _Optimizer | Following
        self._work = solver = _Solver(fs, points.names, extra, points.between(0, 1)[0])
        if self._study is None:
            results, self._model = solver.series.outputs, solver.series.model
            self._lot = int(np.clip(350_000 // len(self._model.leaves), 20, 1000))
        else:
            decisions = {id(x) for x in varied(fs, self._study).values()}
            for name in points.names:
                if any(id(x) in decisions for x in names_of(fs).variables(name)):
                    raise InputError(f"{name} is both swept and varied by the optimiser. Choose one.")
            trials = Trials(fs, self._study, extra)
            results, self._model = trials.outputs, workspace_of(fs).model()
            self._work, self._lot = _Optimizer(trials, points.names), 1
            if can_follow(trials):
                self._work = Following(trials, points.names)
                self._lot = max(size for size in (1, 5, 10, 20) if size == 1 or size <= len(points) / 4)
        found = ["status", *results, "message"]
        self._kept = [k for k, name in enumerate(found) if name not in points.names]
        self.header = [*points.names, *(found[k] for k in self._kept)]

    def table(self, jobs: Jobs, file: str | Path | None, progress: bool) -> pd.DataFrame:
        table = pd.DataFrame(self._rows(jobs, file, progress), columns=self.header)
        table.attrs = {"inputs": self.points.names} | self._model.names.described(self.header)
        return table

    def _rows(self, jobs: Jobs, file: str | Path | None, progress: bool) -> Rows:
        if file is None:
            return [row for rows in self._lots(0, jobs, progress) for row in rows]
        return [typed(row, self.header) for row in self.write(Path(file), jobs, progress)]

    def write(self, path: Path, jobs: Jobs, progress: bool) -> Iterator[list[Any]]:
        """Each row once it is in the file, with those of an interrupted run first. None is kept in memory."""
        worker_count(jobs)
        check_csv(path, self._source)
        journal, done = Journal(path, self.header, self._fingerprint()), 0
        journal.adopt(self._confirms)
        lots = (self.points.between(start, start + 1000).tolist() for start in range(0, len(self.points), 1000))
        for row in journal.finished_rows(chain.from_iterable(lots)):
            done += 1
            yield row
        for rows in journal.write(self._lots(done, jobs, progress), resuming=done > 0):
            yield from rows

    def _confirms(self, rows: Iterator[list[str]]) -> bool:
        """Whether rows are at this sweep's points, and an even sample of them comes out the same when solved again."""
        sample: list[tuple[int, list[str]]] = []
        stride, width = 1, len(self.points.names)
        for k, cells in enumerate(rows):
            if k >= len(self.points) or not alike(cells[:width], self.points.between(k, k + 1)[0].tolist(), 1e-5):
                return False
            sample += [(k, cells)] * (k % stride == 0)
            if len(sample) > _MOST_CONFIRMED:
                sample, stride = sample[::2], 2 * stride
        for k, cells in sample:
            (row,) = self._work(self._task(k, k + 1))
            if not alike(cells[width:-1], [row[i] for i in self._kept[:-1]], 1e-5):
                return False
        return True

    def _task(self, start: int, stop: int) -> Any:
        task = Following.task if isinstance(self._work, Following) else Points.between
        return task(self.points, start, stop)

    def _lots(self, done: int, jobs: Jobs, progress: bool) -> Iterator[Rows]:
        total, workers = len(self.points), worker_count(jobs)
        size = self._lot if workers == 1 else min(self._lot, math.ceil(total / (2 * workers)))
        starts = range(done - done % size, total if done < total else 0, size)
        found = each(self._work, (self._task(start, start + size) for start in starts), jobs)

        def lots() -> Iterator[Rows]:
            for rows, start in zip(found, starts, strict=True):
                pairs = zip(self.points.between(start, start + size).tolist(), rows, strict=True)
                yield [point + [row[k] for k in self._kept] for point, row in pairs][max(done - start, 0) :]

        return track(lots(), total - done, "Points", count=len) if progress else lots()

    def _fingerprint(self) -> str:
        own = self._model.flowsheet.study
        study = None if self._study is None else _spelled([self._study, own and vars(own)])
        return fingerprint(self._model, (self.header, study, self.points.is_grid), self.points.columns)


def _spelled(value: Any) -> Any:
    """Pyomo's expressions, and functions, have no lasting repr."""
    if isinstance(value, Mapping):
        return [_spelled(item) for item in value.items()]
    if isinstance(value, ConstraintData):
        return str(value.expr)
    if callable(value) and not hasattr(value, "is_expression_type"):
        return getattr(value, "__qualname__", type(value).__name__)
    return [_spelled(item) for item in value] if isinstance(value, list | tuple) else str(value)
