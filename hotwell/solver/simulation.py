"""Solving a flowsheet for one set of specifications, from a nearby solution or from nothing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hotwell.base.errors import SolveError, SpecificationError, StateError
from hotwell.base.evaluation import Array, Mask
from hotwell.base.threads import keeping_interrupts
from hotwell.solver.checks import Checks, bound_faults, state_faults
from hotwell.solver.cold import ColdSolve, Effort
from hotwell.solver.dependence import explain_dependence
from hotwell.solver.diagnosis import report_faults
from hotwell.solver.model import Model
from hotwell.solver.newton import Indices, Newton, Shape
from hotwell.solver.start import Start, solve_singly
from hotwell.solver.structure import analyse

Corrector = Callable[[Array, Shape], bool]
"""Moves a vector onto the equations, with phases and settings as they stand."""


@dataclass
class Solution:
    """Values that meet the equations. They are a valid answer only if there are no faults."""

    vector: Array
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sound: bool = True
    """Whether it is physically valid, whatever the flowsheet's inequality constraints say."""
    explanation: str = ""
    """What a search made of its faults."""

    def accepted(self) -> "Solution":
        if self.faults:
            raise SolveError(self.explanation or report_faults(self.faults))
        return self


class Simulation:
    """A model with one choice of which variables are given. Their values may differ from call to call."""

    def __init__(self, model: Model, given: Array, fixed: Mask, needed: Indices) -> None:
        self.model, self.fixed = model, fixed
        self.structure = analyse(model, given, fixed, needed)
        self.required = model.regimes.required(fixed)
        self.held = np.array([phase is not None for phase in self.required], bool)
        self._required_phases = np.array([phase or 0 for phase in self.required], float)[self.held]
        self.newton = Newton(model.system, self.structure.rows, self.structure.columns)
        self.checks = Checks(model, self.structure.implied)
        self.bounds, self.whole = model.limits()
        self._unstable = np.zeros(len(self.required), bool)
        self._is_ranked = False
        self._unused = ~fixed & model.declared
        self._unused[self.structure.columns] = False

    @cached_property
    def _core(self) -> Newton:
        return Newton(self.model.system, *self.structure.core())

    @keeping_interrupts()
    def solve(
        self, given: Array, near: Array | None = None, predicted: Array | None = None, effort: Effort = Effort.FULL
    ) -> Solution:
        """The solution for the given values, valid if one is found. Raises an error if none at all is."""
        if self.checks.can_be_off:  # The given values alone may show that the plant stands still.
            self.checks.refuse_if_off(np.where(self.fixed, given, np.nan))
        near = near if near is not None and self.can_follow(near) else None
        solution = None if near is None else self.follow(given, near, predicted)
        if solution and solution.faults:
            self.checks.refuse_if_off(solution.vector)
        if effort == Effort.NEARBY and near is not None and solution is None:
            raise SolveError("No solution was found from that of a nearby point.")
        if solution is None or (solution.faults and effort > Effort.NEARBY):
            solution = self.start_afresh(given, effort or Effort.BRIEF, near, solution)
        if solution.faults:
            self.checks.refuse_if_off(solution.vector)
        else:
            self._refuse_dependence(solution.vector)
        return solution

    def _refuse_dependence(self, vector: Array) -> None:
        """Specifications that say the same thing are met by many solutions, and this would be only one."""
        if not self._is_ranked:  # Later solves are judged by the factors that they leave.
            self.newton.factorise(vector, self.model.shape(vector))
        suspect = self.newton.is_suspect or self._core.is_suspect
        if suspect and (dependent := explain_dependence(self, vector, vector)):
            raise SpecificationError(dependent)
        self._is_ranked = True

    def forget(self) -> None:
        """Drop the factorisations."""
        self.newton.forget()
        if "_core" in vars(self):
            self._core.forget()

    def can_follow(self, near: Array) -> bool:
        """Whether an earlier solution has all the values, and the phases, that these specifications need."""
        phases = near[self.model.regimes.phases][self.held]
        return bool(np.isfinite(near[self._core.columns]).all() and (phases == self._required_phases).all())

    def follow(self, given: Array, near: Array, predicted: Array | None = None) -> Solution | None:
        """Go from an earlier solution to the given values: at once if possible, else in shorter steps."""
        if solution := self.step(given, near if predicted is None else predicted):
            return solution
        origin = np.where(np.isnan(near), given, near)
        reached, vector = self._trace(origin.copy(), np.where(self.fixed, given - origin, 0.0))
        if reached < 1:  # On the way to a flow that has no solution, the plant may have been switched off.
            self.checks.refuse_if_off(vector)
        return self._finish(vector) if reached == 1 else None

    def step(self, given: Array, near: Array, rough: bool = False) -> Solution | None:
        """Go to the given values at once, or not at all. A `rough` step soon gives up, and refines no sections."""
        vector = np.where(self.fixed, given, near)
        if np.isnan(vector[self.structure.columns]).any():  # results that were added since
            self.evaluate_outputs(vector)
        if not self.settle(vector, lambda v, shape: self.newton.solve(v, shape, iterations=10 if rough else 30)):
            return None
        if not rough:
            self._refine(vector, self.newton.solve)
        return self.judge(vector)

    def start_afresh(
        self, given: Array, effort: Effort, near: Array | None = None, invalid: Solution | None = None
    ) -> Solution:
        """`near` is a solution for other values, and `invalid` one for these that has faults."""
        if self.model.too_large_to_start:
            if invalid:
                return invalid
            raise SolveError("The periods could not all be solved for a design that the optimiser tried.")
        return ColdSolve(self, given, effort, near).run(invalid)

    def solve_with(self, given: Array, corrector: Corrector) -> Solution:
        """With another solver. It begins at the starting values, and if it fails there, at the solution."""
        with suppress(StateError):
            vector = Start(self.model, given, self.fixed, self.structure).run()
            self.evaluate_outputs(vector)
            if self.settle(vector, corrector) and not (found := self._finish(vector)).faults:
                return found
        vector = self.solve(given).accepted().vector
        if not self.settle(vector, corrector):
            raise SolveError("The external solver did not converge, even from the solution found in process.")
        return self._finish(vector)

    def finish_from(self, origin: Array, given: Array) -> Solution | None:
        """Newton's method from anywhere."""
        vector = np.where(self.fixed, given, origin)
        self.forget()
        return self._finish(vector) if self.settle(vector, self._core.solve) else None

    def settle(
        self, vector: Array, corrector: Corrector, forget: Callable[[], None] | None = None, fixed: Mask | None = None
    ) -> bool:
        """Solve, and solve again for as long as phases or settings turn out to be wrong.

        A corrector from elsewhere comes with its way to `forget`, and with what it keeps `fixed`.
        """
        regimes, seen = self.model.regimes, []
        for _ in range(20):
            if not corrector(vector, self.model.shape(vector)):
                return False
            self._unstable = regimes.unstable(vector)
            before = regimes.signature(vector)
            try:
                if not regimes.switch(vector, self.fixed if fixed is None else fixed, self._unstable & ~self.held):
                    return True
            except StateError:
                return False
            if regimes.signature(vector) != before or self._unstable.any():
                seen.append(before)
                (forget or self.forget)()
                if seen.count(before) > 2:
                    return False
        return False

    def _trace(self, origin: Array, change: Array) -> tuple[float, Array]:
        """Continuation: move the given values by `change`, a share at a time."""
        path, stride, trend = [(0.0, origin)], 0.25, None
        regimes = self.model.regimes

        def reach(goal: float, trend: Array | None, leap: bool = False) -> bool:
            reached, last = path[-1]
            trial, columns = np.where(self.fixed, origin + goal * change, last), self._core.columns
            if trend is not None:
                ahead = last[columns] + trend[columns] * (goal - reached)
                floor = np.where(self.model.shape(last).positive[columns], 0.5 * last[columns], -np.inf)
                trial[columns] = np.maximum(ahead, floor)
            if leap:
                self._core.forget()
                if not regimes.flash_again(trial, self.fixed, self.held):
                    return False
            if not self.settle(trial, lambda v, shape: self._core.solve(v, shape, iterations=12)):
                return False
            path.append((goal, trial))
            return True

        def slope(back: int) -> Array:
            return (path[-1][1] - path[back][1]) / (path[-1][0] - path[back][0])

        for _ in range(150):
            reached = path[-1][0]
            if reached == 1:
                break
            if stride < 0.02:
                # Stuck, as at a critical point. Leap over it, with every state flashed afresh.
                trend = slope(max(len(path) - 4, 0)) if len(path) > 1 else None
                if trend is None or not any(reach(min(1, reached + leap), trend, True) for leap in (0.03, 0.2)):
                    break
                stride, trend = 0.05, None
            elif reach(goal := min(1.0, reached + stride), trend):
                stride *= 1.7
                trend = slope(-2) if regimes.signature(path[-1][1]) == regimes.signature(path[-2][1]) else None
            else:
                stride = (goal - reached) / 3
        return path[-1]

    def evaluate_outputs(self, vector: Array) -> None:
        for rows, columns in self.structure.outputs:
            vector[columns[~solve_singly(self.model, vector, rows, columns)]] = np.nan

    def _refine(self, vector: Array, corrector: Corrector) -> None:
        """Make the units' approximations as fine as a solution needs. If that cannot be solved, it stays as it was."""
        regimes, moves = self.model.regimes, 4
        while coarse := regimes.coarse(vector):
            trial, unstable = vector.copy(), self._unstable
            try:
                for each in coarse:
                    each.refine(self.model.values(trial, self.fixed), may_move=moves > 0)
            except StateError:
                moves = 0
                continue
            if moves > 0 and (trial[regimes.fineness] != vector[regimes.fineness]).any():
                self.forget()
                if not self.settle(trial, corrector):
                    moves, self._unstable = 0, unstable
                    continue
            vector[:], moves = trial, moves - 1

    def _finish(self, vector: Array) -> Solution:
        self._refine(vector, self._core.solve)
        self.evaluate_outputs(vector)
        return self.judge(vector)

    def judge(self, vector: Array) -> Solution:
        """Check a vector that `settle` has just accepted."""
        vector[self._unused] = np.nan
        found = self.checks.limits(vector)
        bounds = bound_faults(self.model, vector, self.structure.columns, self.bounds, self.model.shape(vector).scale)
        states = state_faults(self.model, vector, self._unstable, self.required)
        faults = (states + found.faults + list(bounds.values())) or found.balances
        return Solution(vector, faults + found.unmet, found.warnings, sound=not faults)

    def sensitivities(self, vector: Array, inputs: Indices, outputs: Indices) -> Array:
        """The exact derivative of each output (a row) by each given input (a column), at a solution."""
        slopes = np.zeros((len(vector), len(inputs)))
        slopes[self.structure.columns] = self.newton.slopes(vector, self.model.shape(vector), inputs)
        slopes[inputs, np.arange(len(inputs))] = 1
        return slopes[outputs]

    def prices(self, vector: Array, gradient: Array) -> Array:
        """How a function with this gradient would change if each equation had a residual of one."""
        prices = np.zeros(len(self.model.equalities))
        shape = self.model.shape(vector)
        prices[self.structure.rows] = self.newton.adjoint(vector, shape, gradient[self.structure.columns])
        return prices

    def judge_again(self, vector: Array) -> Solution:
        """Check an earlier solution."""
        self._unstable = self.model.regimes.unstable(vector)
        return self.judge(vector)
