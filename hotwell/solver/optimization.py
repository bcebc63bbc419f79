"""Optimising a flowsheet with IPOPT, across changes of phase.

IPOPT needs smooth equations, so each of its solves holds every phase and zone as it stands. Guards keep it
from passing the edge of a two-phase state or a zone. When an optimum rests on a guard, the other side is
tried; when it has left a single phase, the flowsheet is solved there and IPOPT goes on in the new phase.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyomo.core.expr.visitor import identify_variables

from hotwell.core.errors import HotwellError, SolveError
from hotwell.core.evaluation import Array
from hotwell.core.formula import Call, smallest
from hotwell.properties.fluid import Phase
from hotwell.solver.checks import describe_row
from hotwell.solver.model import Row
from hotwell.solver.newton import Indices
from hotwell.solver.program import Bounds, Outcome, Program
from hotwell.solver.simulation import Simulation, Solution
from hotwell.solver.structure import peel
from hotwell.solver.system import System

_EDGE = 1e-7
"""How far past its edge a guard stands, so that a state that is always on the edge leaves IPOPT room."""
_BEYOND = 0.03
"""How far past it IPOPT may go to see whether the other side is better."""
_INEQUALITY_WEIGHT = 0.01
"""Lighter than the equations, so that an infeasible problem breaks its limits and not its balances."""


@dataclass
class Optimum:
    solution: Solution
    objective: float
    """Of the expression that is minimised."""
    outcome: Outcome
    objective_weight: float


@dataclass
class _Search:
    """What one local search has learnt so far."""

    radius: float = np.inf
    """How far IPOPT may move each decision, as a share of its range."""
    visited: set[bytes] = field(default_factory=set)
    saturated: dict[int, Phase] = field(default_factory=dict)
    """States held on their saturation line, because their p and T are given and their enthalpy would jump."""
    tight: set[int] = field(default_factory=set)
    """The arguments of `smallest` that are held equal to it."""


class Optimization:
    """Minimises an expression over some of a simulation's given variables."""

    def __init__(
        self,
        simulation: Simulation,
        objective: Any,
        decisions: Indices,
        box: Bounds,
        constraints: list[Row],
        solver: Any,
    ) -> None:
        self.simulation, self.model, self.solver = simulation, simulation.model, solver
        self.decisions, self.box = decisions, box
        model = self.model
        self.inequalities = model.inequalities + constraints
        equalities, columns = self._equalities(objective)
        self._groups: list[range] = []
        rows = [row for row in equalities if not _is_minimum(row)]
        equality_count = len(rows)
        for row in filter(_is_minimum, equalities):
            self._groups.append(range(len(rows), len(rows) + row.sides[1].nargs()))
            rows += [Row((row.sides[0], argument), row.source) for argument in row.sides[1].args]
        self.limit_rows = np.arange(len(rows), len(rows) + len(self.inequalities))
        rows += self.inequalities
        self._guard_rows = slice(len(rows), None)
        rows += [Row((0, guard), "guard") for each in model.regimes.adjustments for guard in each.guards]
        self._is_equality = np.arange(len(rows)) < equality_count
        self.system = System(model.translate, [*(row.sides for row in rows), (objective, 0)])
        self.columns = np.concatenate([decisions, columns])
        self.program = Program(self.system, np.arange(len(rows)), self.columns, len(rows))
        self._failure = ""

    def _equalities(self, objective: Any) -> tuple[list[Row], Indices]:
        """The simulation's rows and columns, less the results that neither bound nor affect the optimum."""
        model, structure = self.model, self.simulation.structure
        low, high = self.simulation.bounds
        loose = np.isinf(low) & np.isinf(high)
        loose |= [
            d.output and leaf.bounds == d.bounds
            for leaf, d in zip(model.leaves, model.declarations, strict=True)
        ]
        sides = [objective, *(side for row in self.inequalities for side in row.sides)]
        loose[model.positions(x for side in sides for x in identify_variables(side))] = False
        rows, columns = structure.rows, structure.columns
        algebraic = np.isin(rows, model.system.algebraic)
        for peeled_rows, peeled_columns in peel(
            model.system.pattern, rows, columns, algebraic, loose[columns]
        ):
            rows, columns = np.setdiff1d(rows, peeled_rows), np.setdiff1d(columns, peeled_columns)
        return [model.equalities[row] for row in rows], columns

    def solve(
        self, given: Array, near: Array | None, starts: int, seed: int = 0
    ) -> tuple[Optimum, list[tuple[Array, float]]]:
        """The best of the local optima from `starts` points, and where each search ended."""
        low, high = self.box
        current = np.clip(given[self.decisions], low, high)
        finite = np.isfinite(low) & np.isfinite(high)
        points = [current]
        for shares in _spread(max(starts - 1, 8), len(low), seed):
            around = current * (0.5 + shares)
            points.append(
                np.clip(
                    np.where(finite, np.where(finite, low, 0) + shares * self._spans(current), around),
                    low,
                    high,
                )
            )
        best, ends, first_error = None, [], None
        for point in points:
            if len(ends) >= starts and (best or len(ends) >= starts + 2):
                break
            given = given.copy()
            given[self.decisions] = point
            try:
                near = self.simulation.solve(given, near).vector
            except HotwellError as error:
                first_error = first_error or error
                continue
            found = self._search(near)
            ends.append(
                (found.solution.vector[self.decisions], found.objective) if found else (point, np.nan)
            )
            if found and (best is None or found.objective < best.objective):
                best = found
        if best:
            return best, ends
        if ends:
            raise SolveError(self._failure)
        assert first_error is not None
        raise type(first_error)(
            f"The optimiser found no point to start from. At the first that it tried: {first_error}"
        )

    def _spans(self, point: Array) -> Array:
        spans = self.box[1] - self.box[0]
        return np.where(np.isfinite(spans) & (spans > 0), spans, np.maximum(np.abs(point), 1e-3))

    def _search(self, vector: Array) -> Optimum | None:
        regimes, search, best = self.model.regimes, _Search(), None
        for _ in range(30):
            search.visited.add(regimes.signature(vector))
            outcome, weight = self._run(vector, search, _EDGE)
            wrong = regimes.unstable(outcome.vector)
            if self._hold_saturated(outcome.vector, wrong, search):
                continue
            reached = self._release(outcome.vector, search)
            stale = regimes.stale(reached, self.simulation.fixed)
            smooth = outcome.converged and not wrong.any() and not any(each.discrete for each in stale)
            solution = self._simulate(reached, reached if smooth else vector)
            moved = np.abs(reached - vector)[self.decisions] / self._spans(vector[self.decisions])
            if smooth and not stale and self._tighten(outcome.vector, solution, search):
                continue
            if smooth and solution and (stale or moved.max() > 0.99 * search.radius):
                vector, search.radius = solution.vector, search.radius * (1 if stale else 2)
            elif smooth and solution and not self._faults(solution):
                found = Optimum(solution, self._objective(solution.vector), outcome, weight)
                best = found if best is None or found.objective < best.objective else best
                beyond = self._look_beyond(solution.vector, outcome.vector, search)
                if beyond is None:
                    return best
                vector = beyond
            elif (
                solution
                and regimes.signature(solution.vector) not in search.visited
                and self._is_sound(solution)
            ):
                vector = solution.vector
            elif best:
                return best
            else:
                self._failure = self._explain(outcome, solution)
                if (
                    smooth
                    or "nfeasible" in outcome.status
                    and solution
                    and not wrong.any()
                    or search.radius < 2e-3
                ):
                    return None
                if (
                    solution
                    and not self._faults(solution)
                    and self._objective(solution.vector) < self._objective(vector)
                ):
                    vector = solution.vector
                search.radius = 0.4 * min(search.radius, max(np.nan_to_num(moved.max(), nan=1), 0.05))
        self._failure = self._failure or "The optimiser did not settle on one set of phases."
        return best

    def _run(self, vector: Array, search: _Search, margin: float) -> tuple[Outcome, float]:
        model, values = self.model, self.model.values(vector := vector.copy())
        low, high = (side.copy() for side in self.simulation.bounds)
        for i, state in enumerate(model.regimes.states):
            if i in search.saturated:
                edge = values.flash(state, T=values[state.T], quality=search.saturated[i] / 2)
                values.place(state, edge)
            self._guard(state, values[state.phase], search.saturated.get(i), margin, low, high)
        reach = search.radius * self._spans(vector[self.decisions])
        centre = np.clip(vector[self.decisions], *self.box)
        low[self.decisions] = np.maximum(self.box[0], centre - reach)
        high[self.decisions] = np.minimum(self.box[1], centre + reach)
        row_low, row_high = np.where(self._is_equality, 0, -np.inf), np.zeros(len(self._is_equality))
        row_low[list(search.tight)] = 0
        row_high[self._guard_rows] = margin
        task = self.program.task(
            vector, model.shape(vector), (low[self.columns], high[self.columns]), (row_low, row_high)
        )
        task.row_weights[self.limit_rows] *= _INEQUALITY_WEIGHT
        task.objective_weight = 1 / self._objective_size(vector, task.scale)
        return self.program.solve(task, self.solver), task.objective_weight

    def _objective_size(self, vector: Array, scale: Array) -> float:
        residuals, slopes = self.system.jacobian(vector)
        row = self.system.pattern[[self.program.objective]][:, self.columns]
        return float(
            max(abs(residuals[-1]), 0.01 * np.abs(slopes[row.data - 1] * scale[row.indices]).sum()) or 1
        )

    def _guard(
        self, state: Any, phase: float, saturated: Phase | None, margin: float, low: Array, high: Array
    ) -> None:
        def limit(variable: Any, least: float, most: float) -> None:
            i = self.model.index.get(id(variable))
            if i is not None:
                low[i], high[i] = max(low[i], least), min(high[i], most)

        limit(state.T, *state.fluid.temperature_range)
        limit(state.p, 0, state.fluid.highest_pressure)
        i = self.model.index.get(id(state.quality))
        if i is None or "quality" in state.given:
            pass
        elif saturated is not None:
            low[i] = high[i] = saturated / 2
        else:  # A bound of the user's own stands. The natural ones become guards where there is an edge.
            slack = (
                np.inf
                if phase != Phase.TWO_PHASE or state.s is None
                else margin
                if state.required_phase is None
                else _EDGE
            )
            low[i], high[i] = low[i] if low[i] > 0 else -slack, high[i] if high[i] < 1 else 1 + slack
        if phase == Phase.TWO_PHASE and margin == _EDGE:
            internals = dict(zip(state.fluid.internals, state.internals, strict=True))
            for name, (least, most) in state.fluid.two_phase_bounds().items():
                limit(internals[name], least, most)

    def _hold_saturated(self, vector: Array, wrong: Any, search: _Search) -> bool:
        regimes, values, held = self.model.regimes, self.model.values(vector), False
        for i in np.flatnonzero(wrong):
            state = regimes.states[i]
            if i not in search.saturated and regimes.is_set_by_temperature(state, self.simulation.fixed):
                if np.isfinite(values.flash(state, T=values[state.T], quality=0).p):
                    search.saturated[int(i)], held = Phase(int(values[state.phase])), True
        return held

    def _release(self, vector: Array, search: _Search) -> Array:
        """Give the states that were held saturated their single phase back, and the decisions their bounds."""
        values = self.model.values(vector := vector.copy())
        for i, phase in search.saturated.items():
            state = self.model.regimes.states[i]
            values.place(state, values.flash(state, phase, p=values[state.p], T=values[state.T]))
        vector[self.decisions] = np.clip(vector[self.decisions], *self.box)
        return vector

    def _simulate(self, given: Array, near: Array) -> Solution | None:
        if not np.isfinite(given[self.decisions]).all():
            return None
        try:
            return self.simulation.follow(given, near) or self.simulation.start_afresh(given, attempts=1)
        except HotwellError:
            return None

    def _tighten(self, relaxed: Array, solution: Solution | None, search: _Search) -> bool:
        """IPOPT sees `x == smallest(...)` as x <= each. If that changed the answer, hold the least equal to x."""
        gaps = self.system.residuals(relaxed)[0].copy()
        if solution and not self._faults(solution):
            if abs(self._objective(solution.vector) - gaps[-1]) <= 1e-6 * abs(gaps[-1]) + 1e-12:
                return False
        loose = [
            group for group in self._groups if gaps[group].max() < -1e-5 and not search.tight & set(group)
        ]
        search.tight |= {group[int(gaps[group].argmax())] for group in loose}
        return bool(loose)

    def _look_beyond(self, vector: Array, optimum: Array, search: _Search) -> Array | None:
        """If the optimum rests on a guard: a solution on the other side of it, unless that was seen."""
        values, regimes = self.model.values(optimum), self.model.regimes
        on_guard = (self.system.residuals(optimum)[0][:-1][self._guard_rows] > -1e-4).any()
        for state, required in zip(regimes.states, self.simulation.required, strict=True):
            if values[state.phase] == Phase.TWO_PHASE:
                on_guard |= (
                    required is None and state.s is not None and not 1e-4 < values[state.quality] < 1 - 1e-4
                )
                internals = dict(zip(state.fluid.internals, state.internals, strict=True))
                bounds = state.fluid.two_phase_bounds().items()
                on_guard |= any(
                    not 1.001 * least < values[internals[name]] < 0.999 * most
                    for name, (least, most) in bounds
                )
        if not on_guard:
            return None
        further = self._release(self._run(vector, search, _BEYOND)[0].vector, search)
        solution = self._simulate(further, vector)
        if solution and regimes.signature(solution.vector) not in search.visited and self._is_sound(solution):
            return solution.vector
        return None

    def _objective(self, vector: Array) -> float:
        return float(self.system.residuals(vector)[0][-1])

    def _is_sound(self, solution: Solution) -> bool:
        """Whether a solution is valid but for the constraints, and so a fit place to go on from."""
        return all(" is not met: " in fault for fault in solution.faults)

    def _faults(self, solution: Solution) -> list[str]:
        """The solution's own, and the constraints that were given for this optimisation alone."""
        values, faults = self.model.values(solution.vector), list(solution.faults)
        for row in self.inequalities[len(self.model.inequalities) :]:
            left, right = (values[side] for side in row.sides)
            if not left - right <= 1e-6 * (abs(left) + abs(right) + 1):
                faults.append(describe_row(self.model, row, solution.vector, "<="))
        return faults

    def _explain(self, outcome: Outcome, solution: Solution | None) -> str:
        faults = self._faults(solution) if solution else []
        if not faults:
            return f"The optimiser did not converge ({outcome.status}). Narrower bounds may help."
        assert solution is not None
        lines = ["No design within the bounds is feasible. At the nearest that was found:", *faults[:4]]
        for k, i in enumerate(self.decisions):
            value, span = solution.vector[i], self._spans(solution.vector[self.decisions])[k]
            sides = [
                side
                for side, bound in (("lower", self.box[0][k]), ("upper", self.box[1][k]))
                if abs(value - bound) < 1e-4 * span
            ]
            lines.append(
                self.model.statement(i, solution.vector) + (f", at its {sides[0]} bound" if sides else "")
            )
        return "\n  ".join(lines)


def _is_minimum(row: Row) -> bool:
    return isinstance(row.sides[1], Call) and row.sides[1].function is smallest


def _spread(count: int, dimensions: int, seed: int) -> Array:
    """A Latin hypercube in the unit cube, with the point nearest its centre first."""
    random = np.random.default_rng(seed)
    shares = (random.permuted(np.tile(np.arange(count), (dimensions, 1)), axis=1).T + 0.5) / count
    return np.asarray(shares[np.argsort(np.abs(shares - 0.5).sum(axis=1), kind="stable")])
