"""Solving a flowsheet for one set of specifications, from a nearby solution or from nothing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hotwell.base.errors import SolveError, SpecificationError, StateError
from hotwell.base.evaluation import Array, Mask
from hotwell.solver.checks import Checks, bound_faults, state_faults
from hotwell.solver.model import Model
from hotwell.solver.newton import Indices, Newton, Shape
from hotwell.solver.start import ATTEMPTS, Start, solve_singly
from hotwell.solver.structure import analyse, explain_singularity, shorten, statements

Corrector = Callable[[Array, Shape], bool]
"""Moves a vector onto the equations, with phases and settings as they stand."""


_SOFTNESS = 0.2


@dataclass
class Solution:
    """Values that meet the equations. They are a valid answer only if there are no faults."""

    vector: Array
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sound: bool = True
    """Whether it is physically valid, whatever the flowsheet's inequality constraints say."""

    def accepted(self) -> "Solution":
        if self.faults:
            raise SolveError(report_faults(self.faults))
        return self


def report_faults(faults: list[str]) -> str:
    listed = list(dict.fromkeys(faults))
    more = [f"({len(listed) - 3} more follow from these.)"] if len(listed) > 3 else []
    return "The flowsheet has no valid solution at these specifications:\n  " + "\n  ".join(listed[:3] + more)


class Simulation:
    """A model with one choice of which variables are given. Their values may differ from call to call."""

    def __init__(self, model: Model, given: Array, fixed: Mask, needed: Indices) -> None:
        self.model, self.fixed = model, fixed
        self.structure = analyse(model, given, fixed, needed)
        self.required = model.regimes.required(fixed)
        self._held = np.array([phase is not None for phase in self.required], bool)
        self._required_phases = np.array([phase or 0 for phase in self.required], float)[self._held]
        self.newton = Newton(model.system, self.structure.rows, self.structure.columns)
        self.checks = Checks(model, self.structure.implied)
        self.bounds, self.whole = model.bounds(), model.whole()
        self._unstable = np.zeros(len(self.required), bool)
        self._blocked, self._known_regular = "", False
        self._unused = ~fixed & model.declared
        self._unused[self.structure.columns] = False

    @cached_property
    def _core(self) -> Newton:
        return Newton(self.model.system, *self.structure.core())

    def solve(
        self, given: Array, near: Array | None = None, predicted: Array | None = None, patient: bool = True
    ) -> Solution:
        """The solution for the given values, valid if one is found. Raises an error if none at all is."""
        if self.checks.can_be_off:  # The given values alone may show that the plant stands still.
            self.checks.refuse_if_off(np.where(self.fixed, given, np.nan))
        solution = self._solve(given, near, predicted, patient or near is None)
        if solution.faults:
            self.checks.refuse_if_off(solution.vector)
        if not (solution.faults or self._known_regular):
            # Specifications that say the same thing are met by many solutions, and this is only one.
            suspect = self.newton.is_singular(solution.vector, self.model.shape(solution.vector))
            if suspect and (singular := explain_singularity(self.model, solution.vector, self.fixed, self.structure)):
                raise SpecificationError(singular)
            self._known_regular = True
        return solution

    def _solve(self, given: Array, near: Array | None, predicted: Array | None, patient: bool) -> Solution:
        found = self.follow(given, near, predicted) if near is not None and self.can_follow(near) else None
        if found and not (found.faults and patient):
            return found
        if not patient:
            raise SolveError("No solution was found from that of a nearby point.")
        try:
            fresh = self.start_afresh(given, attempts=1 if found else ATTEMPTS)
        except SolveError:
            if found is None:
                raise
            return found
        return found if found and fresh.faults else fresh

    def forget(self) -> None:
        """Drop the factorisations."""
        self.newton.forget()
        if "_core" in vars(self):
            self._core.forget()

    def can_follow(self, near: Array) -> bool:
        """Whether an earlier solution has all the values, and the phases, that these specifications need."""
        phases = near[self.model.regimes.phases][self._held]
        return bool(np.isfinite(near[self._core.columns]).all() and (phases == self._required_phases).all())

    def follow(self, given: Array, near: Array, predicted: Array | None = None) -> Solution | None:
        """Go from an earlier solution to the given values: at once if possible, else in shorter steps."""
        vector = np.where(self.fixed, given, near if predicted is None else predicted)
        if np.isnan(vector[self.structure.columns]).any():  # results that were added since
            self._evaluate_outputs(vector)
        if self.settle(vector, self.newton.solve):
            return self.judge(vector)
        origin = np.where(np.isnan(near), given, near)
        reached, vector = self._trace(origin.copy(), np.where(self.fixed, given - origin, 0.0), 0.0, shortest=0.02)
        if reached < 1:  # On the way to a flow that has no solution, the plant may have been switched off.
            self.checks.refuse_if_off(vector)
        return self._finish(vector) if reached == 1 else None

    def start_afresh(self, given: Array, attempts: int = ATTEMPTS, corrector: Corrector | None = None) -> Solution:
        if self.model.too_large_to_start:
            raise SolveError("The periods could not all be solved for a design that the optimiser tried.")
        invalid, stalled = None, None
        origins: list[Array] = []
        for attempt in range(attempts):
            start = Start(self.model, given, self.fixed, self.structure, attempt)
            try:
                origin = start.run()
            except StateError as error:
                if not start.guessed.any():
                    raise
                if attempt == attempts - 1 and not origins:
                    raise SolveError(report_faults([str(error)])) from None
                continue
            if faults := self.checks.certain_faults(origin, start.guessed):
                raise SolveError(report_faults(faults))
            origins.append(origin)
            vector = origin.copy()
            self._core.forget()
            if not (self.settle(vector, self._core.solve) if corrector is None else self._correct(vector, corrector)):
                soft = origin.copy()
                soft[self.model.softness] = _SOFTNESS
                gaps = self.model.system.residuals(soft)[0][self._core.rows]
                self._blocked = ""
                reached, vector = self._trace(soft, np.nan_to_num(origin - soft), gaps, shortest=1e-3)
                if reached < 1:
                    stalled = stalled if stalled and stalled[0] >= reached else (reached, vector, self._blocked)
                    continue
                if corrector and not self._correct(vector, corrector):
                    raise SolveError("The external solver did not converge, even from the solution found in process.")
            found = self._finish(vector)
            if found and not found.faults:
                return found
            if found and invalid:  # Two starts that end in invalid solutions: further ones will too.
                break
            invalid = invalid or found
        if invalid:
            return invalid
        first = origins[0]
        if rescued := self._by_ipopt(first):
            return rescued
        for origin in origins:
            origin[self.model.softness] = _SOFTNESS
        singular = explain_singularity(self.model, first, self.fixed, self.structure)
        if singular and all(explain_singularity(self.model, x, self.fixed, self.structure) for x in origins[1:3]):
            raise SpecificationError(singular)
        raise SolveError(self._explain_stall(*(stalled[1:] if stalled else (first, ""))))

    def _correct(self, vector: Array, corrector: Corrector) -> bool:
        self._evaluate_outputs(vector)
        return self.settle(vector, corrector)

    def _by_ipopt(self, origin: Array) -> Solution | None:
        from hotwell.solver.program import square_corrector

        vector = origin.copy()
        corrector = square_corrector(self.model, *self.structure.core(), self.bounds, None)
        if self.settle(vector, corrector) and self.settle(vector, self._core.solve):
            return self._finish(vector)
        return None

    def settle(self, vector: Array, corrector: Corrector) -> bool:
        """Solve, and solve again for as long as phases or settings turn out to be wrong."""
        regimes, seen = self.model.regimes, []
        for _ in range(20):
            if not corrector(vector, self.model.shape(vector)):
                return False
            self._unstable = regimes.unstable(vector)
            before = regimes.signature(vector)
            try:
                if not regimes.switch(vector, self.fixed, self._unstable & ~self._held):
                    return True
            except StateError as error:
                self._blocked = str(error)
                return False
            if regimes.signature(vector) != before or self._unstable.any():
                seen.append(before)
                self.newton.forget()
                self._core.forget()
                if seen.count(before) > 2:
                    return False
        return False

    def _trace(self, vector: Array, change: Array | float, gaps: Array | float, shortest: float) -> tuple[float, Array]:
        """Continuation: move the given values by `change` and close the equations' `gaps`, a share at a time."""
        path, stride, trend = [(0.0, vector)], 0.25, None
        origin, signature = vector, self.model.regimes.signature

        def reach(goal: float, trend: Array | None, leap: bool = False) -> bool:
            reached, last = path[-1]
            trial, columns = np.where(self.fixed, origin + goal * change, last), self._core.columns
            if trend is not None:
                ahead = last[columns] + trend[columns] * (goal - reached)
                floor = np.where(self.model.shape(last).positive[columns], 0.5 * last[columns], -np.inf)
                trial[columns] = np.maximum(ahead, floor)
            if leap and not self._flash_again(trial):
                return False
            if not self.settle(trial, lambda v, shape: self._core.solve(v, shape, (1 - goal) * gaps, 12)):
                return False
            path.append((goal, trial))
            return True

        def slope(back: int) -> Array:
            return (path[-1][1] - path[back][1]) / (path[-1][0] - path[back][0])

        for _ in range(150):
            reached = path[-1][0]
            if reached == 1:
                break
            if stride < shortest:
                # Stuck, as at a critical point. Leap over it, with every state flashed afresh.
                trend = slope(max(len(path) - 4, 0)) if len(path) > 1 else None
                if trend is None or not any(reach(min(1, reached + leap), trend, True) for leap in (0.03, 0.2)):
                    break
                stride, trend = 0.05, None
            elif reach(goal := min(1.0, reached + stride), trend):
                stride *= 1.7
                trend = slope(-2) if signature(path[-1][1]) == signature(path[-2][1]) else None
            else:
                stride = (goal - reached) / 3
        return path[-1]

    def _flash_again(self, vector: Array) -> bool:
        regimes = self.model.regimes
        streams = np.array([state.s is not None for state in regimes.states], bool)
        try:
            regimes.switch(vector, self.fixed, streams & ~self._held)
            for adjustment in regimes.adjustments:
                adjustment.adjust(self.model.values(vector, self.fixed))
        except StateError:
            return False
        self._core.forget()
        return True

    def _evaluate_outputs(self, vector: Array) -> None:
        for rows, columns in self.structure.outputs:
            vector[columns[~solve_singly(self.model, vector, rows, columns)]] = np.nan

    def _finish(self, vector: Array) -> Solution:
        self._evaluate_outputs(vector)
        return self.judge(vector)

    def judge(self, vector: Array) -> Solution:
        """Check a vector that `settle` has just accepted."""
        vector[self._unused] = np.nan
        found = self.checks.limits(vector)
        bounds = bound_faults(self.model, vector, self.structure.columns, self.bounds, self.model.shape(vector).scale)
        states = state_faults(self.model, vector, self._unstable, self.required)
        faults = (states + found.faults + bounds) or found.balances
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

    def _explain_stall(self, vector: Array, blocked: str) -> str:
        model, rows = self.model, self._core.rows
        vector[model.softness] = model.leaves[model.softness].value
        residuals, slopes = model.system.jacobian(vector)
        jacobian = model.system.pattern.astype(float)
        jacobian.data = slopes.copy()
        scale = np.nan_to_num(np.fmax(model.shape(vector).scale, np.abs(vector)))
        misses = np.nan_to_num(np.abs(residuals[rows]) / (abs(jacobian[rows]) @ scale + 1e-300), nan=np.inf)
        lines = []
        for row in rows[np.argsort(-misses)[: min(3, (misses > 1e-7).sum())]]:
            given = [i for i in jacobian[[row]].indices if self.fixed[i] and i < model.variable_count]
            line = model.equalities[row].label
            if len(given) == 1 and jacobian[row, given[0]]:
                nearest = vector[given[0]] - residuals[row] / jacobian[row, given[0]]
                line += f": {model.statement(given[0], vector)} is asked, "
                line += f"and {model.show(given[0], nearest)} was the nearest reached"
            elif given:
                line += f", with {shorten(statements(model, vector, np.array(given)))}"
            lines.append(line)
        obstacles = [blocked] if blocked else []
        obstacles += self.checks.limits(vector).faults + bound_faults(
            model, vector, self._core.columns, self.bounds, scale
        )
        message = "No solution was found. These equations could not be met:\n  " + "\n  ".join(lines)
        return message + ("\nOn the way there:\n  " + "\n  ".join(obstacles[:2]) if obstacles else "")
