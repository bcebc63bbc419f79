"""Optimising a plant whose turbogenerators come in whole numbers.

Every routing of the stages into trains is tried. For each, IPOPT first solves with the exhaust ends as real
numbers. A fractional number is then rounded down and up, and both are solved again (branch and bound). A
branch is dropped once it is no better than the best whole design. Each solve is local, so this is no proof
of a global optimum.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, TypeAlias

import pandas as pd
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from hotwell.base.errors import SolveError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Study
from hotwell.flowsheets.raft_river.turbogenerator import MOST_ENDS, Turbogenerators, machines_for, same_pressure
from hotwell.results.result import Result

Routing: TypeAlias = tuple[tuple[int, ...], ...]
"""The stages of each train, counted from zero."""
Ranges: TypeAlias = tuple[tuple[int, int], ...]
"""The fewest and most ends of each train."""

_ROUNDS_DOWN = 0.499
"""How far the ends that a train needs may pass those that it has: safely under a half."""
_APART = 1e-3
"""The share by which trains that rest on one limit differ in pressure, so that they stay separate trains."""
_UNLIMITED = 1000


def routings(stages: int) -> list[Routing]:
    """Every way to group the stages into trains.

    >>> routings(2), len(routings(4))
    ([((0, 1),), ((0,), (1,))], 15)
    """
    if stages == 0:
        return [()]
    last, found = stages - 1, []
    for trains in routings(last):
        found += [(*trains[:k], (*train, last), *trains[k + 1 :]) for k, train in enumerate(trains)]
        found.append((*trains, (last,)))
    return found


def _name(routing: Routing) -> str:
    return " | ".join("+".join(str(stage + 1) for stage in train) for train in routing)


@dataclass
class _Node:
    routing: Routing
    ranges: Ranges
    result: Result
    objective: float
    """With its sign turned, if need be, so that less is better."""


@dataclass(frozen=True)
class RoutingSearch:
    """A `Study.search` over the routings and exhaust ends of a flowsheet's turbogenerators."""

    flowsheet: Flowsheet
    machines: Turbogenerators
    condensers: Sequence[Any]
    """One a stage."""
    coldest: Any
    """The lowest condensing temperature, as an expression."""

    def __call__(self, study: Study, optimize: Callable[[Study], Result]) -> Result:
        """The result's `starts` has a row a routing: its relaxed optimum, and its best whole design if any."""
        run = _Run(self, study, optimize)
        before = [(variable, variable.value, variable.fixed) for variable in study.vary]
        try:
            best, table = run.search()
        except BaseException:
            for variable, value, fixed in before:
                variable.value, variable.fixed = value, fixed
            raise
        for variable in study.vary:
            variable.value = best.result[variable]
        for train in best.routing:
            for stage in train:
                if self.condensers[stage].p in study.vary:
                    self.condensers[stage].p.value = best.result[run.pressure_of(train)]
        result = self.flowsheet.solve()
        assert best.result.active is not None
        result.active = best.result.active[~best.result.active.index.str.contains("trial_")]
        result.starts = table
        for name, value in best.result.parameters.items():
            if "trial_" not in name:
                result.parameters.setdefault(name, value)
        return result


class _Run:
    """One search."""

    def __init__(self, plant: RoutingSearch, study: Study, optimize: Callable[[Study], Result]) -> None:
        self.plant, self.study, self.optimize = plant, study, optimize
        self.pressures = [condenser.p for condenser in plant.condensers]
        self.sign, self.goal = (1, study.minimize) if study.maximize is None else (-1, study.maximize)
        self.error: SolveError | None = None

    def search(self) -> tuple[_Node, pd.DataFrame]:
        roots: list[_Node] = []
        possible = list(filter(self._is_possible, routings(len(self.pressures))))
        for routing in possible:
            with self._routed(routing):
                roots += self._solve(routing, ((1, _UNLIMITED),) * len(routing))
        best, rows = None, {}
        for root in sorted(roots, key=lambda node: node.objective):
            with self._routed(root.routing):
                found = self._round(root, best.objective if best else math.inf)
            best = found or best
            rows[_name(root.routing)] = self.sign * root.objective, self.sign * found.objective if found else math.nan
        rows |= {_name(routing): (math.nan, math.nan) for routing in possible if _name(routing) not in rows}
        if best is None:
            raise self.error or SolveError("No routing of the turbines is feasible within the bounds.")
        return best, pd.DataFrame.from_dict(rows, "index", columns=["relaxed", "objective"]).rename_axis("routing")

    def pressure_of(self, train: tuple[int, ...]) -> Any:
        """The one that the train's others follow: a given one if there is any."""
        pressures = [self.pressures[stage] for stage in train]
        return next((p for p in pressures if p not in self.study.vary), pressures[0])

    def _bounds(self, train: tuple[int, ...]) -> tuple[float, float]:
        pressures = [self.pressures[stage] for stage in train]
        bounds = [self.study.vary.get(p, (p.value, p.value)) for p in pressures if self._is_set(p)]
        return max(low for low, _ in bounds), min(high for _, high in bounds)

    def _is_set(self, pressure: Any) -> bool:
        return bool(pressure.fixed or pressure in self.study.vary)

    def _is_possible(self, routing: Routing) -> bool:
        """Whether the pressures' bounds let each train have one pressure, and no two the same."""
        if any(len(train) > 1 and not self._is_set(self.pressures[stage]) for train in routing for stage in train):
            return False
        bounds = [self._bounds(train) for train in routing if self._is_set(self.pressures[train[0]])]
        given = [low for low, high in bounds if same_pressure(low, high)]
        has_room = all(low <= high or same_pressure(low, high) for low, high in bounds)
        return has_room and not any(same_pressure(a, b) for a, b in combinations(given, 2))

    @contextmanager
    def _routed(self, routing: Routing) -> Iterator[None]:
        """Tie each train's condenser pressures together, and put trial numbers in place of the counted ones."""
        machines, ties = self.plant.machines, pyo.ConstraintList()
        machines.add_component("ties", ties)
        followers = []
        for train in routing:
            leader = self.pressure_of(train)
            for p in (self.pressures[stage] for stage in train):
                if p is not leader and p in self.study.vary:
                    ties.add(p == leader)
                    followers.append(p)
                    p.unfix()
        for ends in machines.trial_ends:
            ends.fix(0)
        machines.trial_trains.fix(len(routing))
        machines.on_trial.fix(1)
        try:
            yield
        finally:
            machines.on_trial.fix(0)
            machines.del_component(ties)
            for p in followers:
                p.fix()

    def _solve(self, routing: Routing, ranges: Ranges) -> list[_Node]:
        """The optimum with the ends as real numbers within `ranges`, or nothing if there is none."""
        machines = self.plant.machines
        vary = ComponentMap(item for item in self.study.vary.items() if all(item[0] is not p for p in self.pressures))
        constraints = dict(self.study.constraints)
        for k, (train, (fewest, most)) in enumerate(zip(routing, ranges, strict=True)):
            first, leader = train[0], self.pressure_of(train)
            if leader in self.study.vary:
                low, high = self._bounds(train)
                step = min(k * _APART, max(high - low, 0) / (4 * high)) if math.isfinite(high) else k * _APART
                vary[leader] = low * (1 + step), max(high * (1 - step), low * (1 + step))
                # Near 300 K, water's vapour pressure rises by a share of 0.06 a kelvin.
                warmer = self.plant.coldest + (k + 1) * _APART / 0.06 <= self.plant.condensers[first].T
                constraints[f"cooling water of stage {first + 1}"] = warmer
            ends = machines.trial_ends[first]
            ends.fix(max(min(ends.value, most), fewest))
            vary[ends] = fewest, most
            constraints[f"exhaust ends of stage {first + 1}"] = self._needed(train) - ends <= _ROUNDS_DOWN
        machines.trial_machines.fix(sum(machines_for(fewest) for fewest, _ in ranges))
        try:
            result = self.optimize(replace(self.study, vary=vary, constraints=constraints))
        except SolveError as error:
            self.error = self.error or error
            return []
        return [_Node(routing, ranges, result, self.sign * result[self.goal])]

    def _needed(self, train: tuple[int, ...]) -> Any:
        return self.plant.machines.needed_ends(train[0], [int(stage in train) for stage in range(len(self.pressures))])

    def _round(self, node: _Node, to_beat: float) -> _Node | None:
        """The best design with whole numbers within the node's ranges, if it is better than `to_beat`."""
        if node.objective + 1e-6 * abs(node.objective) >= to_beat:
            return None
        branches = self._branches(node)
        if not branches:
            return node
        best = None
        children = [child for ranges in branches for child in self._solve(node.routing, ranges)]
        for child in sorted(children, key=lambda each: each.objective):
            best = self._round(child, best.objective if best else to_beat) or best
        return best

    def _branches(self, node: _Node) -> list[Ranges]:
        """Two narrower ranges for the first train whose machines or ends are not yet whole."""
        for k, (train, (fewest, most)) in enumerate(zip(node.routing, node.ranges, strict=True)):
            ends = min(max(node.result[self._needed(train)] - _ROUNDS_DOWN, fewest), most)
            room = MOST_ENDS * int(machines_for(fewest))
            if ends > room + 1e-4 or abs(ends - round(ends)) > 1e-4:
                below = min(math.floor(ends), room)
                return [
                    (*node.ranges[:k], part, *node.ranges[k + 1 :]) for part in ((fewest, below), (below + 1, most))
                ]
        return []
