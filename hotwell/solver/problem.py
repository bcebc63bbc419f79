"""An optimisation as IPOPT sees it: compiled, run with the phases as they stand, and judged."""

from typing import Any

import numpy as np

from hotwell.base.errors import HotwellError
from hotwell.base.evaluation import Array
from hotwell.model.expressions import variables_of
from hotwell.solver.checks import WHOLE, describe_row
from hotwell.solver.cold import Effort
from hotwell.solver.guards import keep_in_phase, range_limits, saturation_guards
from hotwell.solver.model import Row
from hotwell.solver.newton import Indices
from hotwell.solver.optimum import Progress, spans_of
from hotwell.solver.program import Bounds, Outcome, Program
from hotwell.solver.simulation import Simulation, Solution
from hotwell.solver.structure import peel, without
from hotwell.solver.system import System

BEYOND = 0.03
"""How far past a guard IPOPT may go to see whether the other side is better."""
_INEQUALITY_WEIGHT = 0.01
"""Lighter than the equations, so that an infeasible problem breaks its limits and not its balances."""


class Problem:
    """Minimises an expression over some of a simulation's given variables."""

    def __init__(
        self,
        simulation: Simulation,
        objective: Any,
        decisions: Indices,
        box: Bounds,
        constraints: list[Row],
        solver: Any,
        watched: Indices,
    ) -> None:
        self.simulation, self.model, self.solver = simulation, simulation.model, solver
        self.decisions, self.box = decisions, box
        self.inequalities = [*self.model.inequalities, *constraints, *range_limits(self.model, decisions)]
        self.watched = watched
        self.narrowed: dict[int, tuple[float, float]] = {}
        """Bounds for some of the `watched` results, within their own."""
        self._goal = objective
        self._compile()

    def _compile(self) -> None:
        model, objective, decisions = self.model, self._goal, self.decisions
        equalities, columns = self._equalities(objective)
        self._groups: list[range] = []
        rows = [row for row in equalities if not row.is_minimum]
        equality_count = len(rows)
        for row in (row for row in equalities if row.is_minimum):
            self._groups.append(range(len(rows), len(rows) + row.sides[1].nargs()))
            rows += [Row((row.sides[0], argument), row.source) for argument in row.sides[1].args]
        self.limit_rows = np.arange(len(rows), len(rows) + len(self.inequalities))
        rows += self.inequalities
        self._guard_rows = slice(len(rows), None)
        rows += [Row((0, guard), "guard") for each in model.regimes.adjustments for guard in each.guards]
        rows += [Row((0, guard), "guard") for guard in saturation_guards(model, self.simulation.fixed, decisions)]
        self._sources = {group: rows[group[0]].source for group in self._groups}
        self._is_equality = np.arange(len(rows)) < equality_count
        self.system = System(
            model.translate, [*(row.sides for row in rows), (objective, 0)], [*(row.block for row in rows), None]
        )
        self.columns = np.concatenate([decisions, columns])
        # A minimum that is only a result, and that nothing else uses, may stay slack.
        uses = np.bincount(self.system.pattern.indices, minlength=len(model.leaves))
        results = {id(model.leaves[i]): uses[i] for i in columns}
        self._groups = [group for group in self._groups if results.get(id(rows[group[0]].sides[0])) != len(group)]
        self.program = Program(self.system, np.arange(len(rows)), self.columns, len(rows))

    def _equalities(self, objective: Any) -> tuple[list[Row], Indices]:
        """The simulation's rows and columns, less the results that neither bound nor affect the optimum."""
        model, structure = self.model, self.simulation.structure
        low, high = self.simulation.bounds
        loose = np.isinf(low) & np.isinf(high)
        loose |= [
            d.output and leaf.bounds == d.bounds for leaf, d in zip(model.leaves, model.declarations, strict=True)
        ]
        sides = [objective, *(side for row in self.inequalities for side in row.sides)]
        loose[model.positions(x for side in sides for x in variables_of(side))] = False
        loose[self.watched] = False
        rows, columns = structure.rows, structure.columns
        algebraic = np.isin(rows, model.system.algebraic)
        rows, columns = without(rows, columns, peel(model.system.pattern, rows, columns, algebraic, loose[columns]))
        return [model.equalities[row] for row in rows], columns

    def _spans(self, point: Array) -> Array:
        return spans_of(self.box, point)

    def _run(self, vector: Array, search: Progress, margin: float) -> tuple[Outcome, float]:
        model, values = self.model, self.model.values(vector)
        low, high = (side.copy() for side in self.simulation.bounds)
        for state in model.regimes.states:
            keep_in_phase(model, state, values[state.phase], margin, low, high)
        for i, ends in self.narrowed.items():
            low[i], high[i] = ends
        reach = search.radius * self._spans(vector[self.decisions])
        centre = np.clip(vector[self.decisions], *self.box)
        low[self.decisions] = np.maximum(self.box[0], centre - reach)
        high[self.decisions] = np.minimum(self.box[1], centre + reach)
        row_low, row_high = np.where(self._is_equality, 0, -np.inf), np.zeros(len(self._is_equality))
        row_low[list(search.tight)] = 0
        # A guard that is exactly met is so by a specification, and would only add noise to IPOPT's barrier.
        pinned = np.abs(self.system.residuals(vector)[0][:-1][self._guard_rows]) < 1e-10
        row_high[self._guard_rows] = np.where(pinned, BEYOND, margin)
        bounds = low[self.columns], high[self.columns]
        task = self.program.task(vector, model.shape(vector), bounds, (row_low, row_high))
        task.row_weights[self.limit_rows] *= _INEQUALITY_WEIGHT
        task.objective_weight = 1 / self._objective_size(vector, task.scale)
        outcome = self.program.solve(task, self.solver, search.guide)
        chosen = np.clip(outcome.vector[self.decisions], *self.box)
        for bound in self.box:  # An interior-point method stops just short of a bound.
            size = np.minimum(self._spans(chosen), np.where(bound == 0, np.inf, 10 * np.abs(bound)))
            chosen = np.where(np.abs(chosen - bound) < 1e-8 * size, bound, chosen)
        outcome.vector[self.decisions] = chosen
        return outcome, task.objective_weight

    def _objective_size(self, vector: Array, scale: Array) -> float:
        value, gradient = self.system.linearised(-1, vector)
        return float(max(abs(value), 0.01 * np.abs(gradient[self.columns] * scale).sum()) or 1)

    def _agrees(self, reached: Array, solution: Solution | None) -> bool:
        """Whether the flowsheet, solved at IPOPT's decisions, has the objective and active limits that IPOPT saw."""
        if solution is None:
            return False
        seen, true = (self.system.residuals(vector)[0].copy() for vector in (reached, solution.vector))
        values = self.model.values(reached)
        slack = 1e-5 * (1 + np.abs([values[row.sides[1]] for row in self.inequalities]))
        let_go = (seen[self.limit_rows] > -0.1 * slack) & (true[self.limit_rows] < -10 * slack)
        return bool(abs(true[-1] - seen[-1]) <= 1e-6 * abs(seen[-1]) + 1e-12 and not let_go.any())

    def _simulate(self, given: Array, near: Array, predicted: Array | None = None) -> Solution | None:
        if not np.isfinite(given[self.decisions]).all():
            return None
        try:
            return self.simulation.follow(given, near, predicted) or self.simulation.start_afresh(given, Effort.ANY)
        except HotwellError:
            return None

    def _impose(self, solution: Solution) -> bool:
        """A unit's limit is only checked, until an optimum breaks it. Then it becomes a constraint."""
        imposed = {id(side) for row in self.inequalities for side in row.sides}
        new = [
            row
            for row in self.simulation.checks.broken_limits(solution.vector)
            if not imposed >= set(map(id, row.sides))
        ]
        if new:
            self.inequalities += new[:1]
            self._compile()
        return bool(new)

    def _objective(self, vector: Array) -> float:
        return float(self.system.residuals(vector)[0][-1])

    def _faults(self, solution: Solution) -> list[str]:
        """The solution's own, and the constraints that were given for this optimisation alone."""
        values, faults = self.model.values(solution.vector), list(solution.faults)
        for i, (low, high) in self.narrowed.items():
            if not low - WHOLE <= solution.vector[i] <= high + WHOLE:
                faults.append(f"{self.model.statement(i, solution.vector)} is not from {low:g} to {high:g}.")
        for row, place in list(zip(self.inequalities, self.limit_rows, strict=True))[len(self.model.inequalities) :]:
            left, right = (values[side] for side in row.sides)
            excess = left - right - 1e-6 * (abs(left) + abs(right) + 1)
            if not (excess <= 0 or excess <= 1e-7 * self._largest_term(int(place), solution.vector)):
                faults.append(describe_row(self.model, row, solution.vector, "<="))
        return faults

    def _largest_term(self, place: int, vector: Array) -> float:
        """The size of a row such as `cost - budget <= 0`, whose sides are near zero."""
        gradient = self.system.linearised(place, vector)[1]
        return float(np.abs(gradient[gradient != 0] * vector[gradient != 0]).max(initial=0))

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
            lines.append(self.model.statement(i, solution.vector) + (f", at its {sides[0]} bound" if sides else ""))
        return "\n  ".join(lines)
