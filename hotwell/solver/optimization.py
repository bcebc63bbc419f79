"""Optimising a flowsheet with IPOPT, across changes of phase.

IPOPT needs smooth equations, so each of its solves holds every phase and zone as it stands. Guards keep it
from passing the edge of a two-phase state or a zone. When an optimum rests on a guard, the other side is
tried; when it has left a single phase, the flowsheet is solved there and IPOPT goes on in the new phase.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from hotwell.base.errors import HotwellError, SolveError
from hotwell.base.evaluation import Array
from hotwell.properties.fluid import Phase
from hotwell.solver.cold import Effort
from hotwell.solver.descent import Descent
from hotwell.solver.guards import EDGE, two_phase_bounds
from hotwell.solver.optimum import Optimum, Progress, Trial, spread
from hotwell.solver.problem import BEYOND, Problem
from hotwell.solver.program import Outcome
from hotwell.solver.simulation import Solution

_BEATEN = 0.01
"""A local optimum that is this much worse than a valid design met on the way is no answer."""
SAME = 0.005
"""Two optima whose decisions differ by less than this share of their ranges are one."""


class Optimization(Problem):
    """The search for its optimum, from several starts and from one set of phases to the next."""

    _failure, _least = "", np.inf
    """Why the last search failed, and the least objective of the valid designs that it met."""

    optima: list[Optimum]
    """The distinct local optima of the last `solve` or `follow`, the best first."""

    def solve(
        self, given: Array, near: Array | None, starts: int, seed: int = 0
    ) -> tuple[Optimum, list[tuple[Array, float]]]:
        """The best of the local optima from `starts` points, and where each search ended."""
        low, high = self.box
        current = np.clip(given[self.decisions], low, high)
        finite = np.isfinite(low) & np.isfinite(high)
        points = [current]
        for shares in spread(max(starts - 1, 8), len(low), seed):
            around = current * (0.5 + shares)
            points.append(
                np.clip(
                    np.where(finite, np.where(finite, low, 0) + shares * self._spans(current), around),
                    low,
                    high,
                )
            )
        best, first_error = None, None
        ends: list[tuple[Array, float]] = []
        self._least, self.optima = np.inf, []
        for point in points:
            if len(ends) >= starts and (best or len(ends) >= starts + 2):
                break
            try:
                near = self._start_at(point, given, near, best)
            except HotwellError as error:
                first_error = first_error or error
                continue
            found = self._search(near)
            self._collect(found)
            ends.append((found.solution.vector[self.decisions], found.objective) if found else (point, np.nan))
            if found and (best is None or found.objective < best.objective):
                best = found
            if best and self._is_beaten(best):
                best = None
                self._failure = "The optimiser only converged to designs that are worse than one that it met. "
                self._failure += "Narrower bounds may help."
        if best:
            return best, ends
        if ends:
            raise SolveError(self._failure)
        assert first_error is not None
        raise type(first_error)(
            f"The optimiser found no point to start from. At the first that it tried: {first_error}"
        )

    def follow(self, given: Array, origins: Sequence[Optimum]) -> bool:
        """Search from optima at nearby specifications. False if one is lost, or if the best is no answer."""
        self._least, self.optima, is_whole = np.inf, [], True
        for origin in origins:
            start = given.copy()
            start[self.decisions] = origin.solution.vector[self.decisions]
            try:
                solution = self.simulation.follow(start, origin.solution.vector)
            except HotwellError:
                solution = None
            found = self._search(solution.vector, origin.outcome) if solution and solution.sound else None
            is_whole &= found is not None
            self._collect(found)
        return is_whole and not self._is_beaten(self.optima[0])

    def distance(self, first: Array, second: Array) -> float:
        """The most that a decision differs between two solutions, as a share of its range."""
        return float((np.abs(first - second)[self.decisions] / self._spans(second[self.decisions])).max())

    def _collect(self, found: Optimum | None) -> None:
        if found:
            ranked, self.optima = sorted([*self.optima, found], key=lambda each: each.objective), []
            for each in ranked:
                if all(self.distance(each.solution.vector, x.solution.vector) > SAME for x in self.optima):
                    self.optima.append(each)

    def _is_beaten(self, best: Optimum) -> bool:
        return bool(best.objective > self._least + _BEATEN * abs(self._least) + 1e-6)

    def _start_at(self, point: Array, given: Array, near: Array | None, best: Optimum | None) -> Array:
        """A solution at these decisions. Where no plant can work, it is sought halfway to the best one so far."""
        given = given.copy()
        for _ in range(3 if best else 0):
            assert best is not None
            given[self.decisions] = point
            with suppress(HotwellError):
                if (solution := self.simulation.solve(given, near, effort=Effort.ANY)).sound:
                    return solution.vector
            point = (point + best.solution.vector[self.decisions]) / 2
        given[self.decisions] = point
        return self.simulation.solve(given, near, effort=Effort.ANY).vector

    def _search(self, vector: Array, guide: Outcome | None = None) -> Optimum | None:
        """One local search, from a solution that need not meet the constraints. `guide` is an optimum close by."""
        can_descend = self.solver is None and guide is None and not self.model.too_large_to_start
        if can_descend and self._breaks_constraints(vector):
            descent = Descent(self.simulation, self._goal, self.inequalities, self.decisions)
            vector = descent.run(vector, self.box, self._spans(vector[self.decisions])).solution.vector
        search = Progress(vector, guide)
        self._note(self.simulation.judge_again(vector))
        self._anticipate(vector, search)
        for _ in range(50):
            search.visited.add(self.model.regimes.signature(search.vector))
            if not self._advance(search, self._try(search)):
                break
        if search.settled:
            return search.best
        self._failure = self._failure or "The optimiser did not settle on one set of phases."
        if search.best and self._improves(self.simulation.judge_again(search.vector), search.best.solution.vector):
            search.best.solution.warnings.append(
                "The optimiser met better designs in other phases but did not converge there. Try narrower bounds."
            )
        return search.best

    def _breaks_constraints(self, vector: Array) -> bool:
        return not self.narrowed and bool(self._faults(self.simulation.judge_again(vector)))

    def _try(self, search: Progress) -> Trial:
        """Run IPOPT with the phases as they stand, and solve the flowsheet at its decisions."""
        regimes, vector = self.model.regimes, search.vector
        self._follow_least(search)
        outcome, weight = self._run(vector, search, EDGE)
        reached, search.guide = outcome.vector, outcome if search.guide and outcome.converged else None
        stale = any(not each.discrete for each in regimes.stale(reached, self.simulation.fixed))
        solution = self._simulate(reached, vector, reached if outcome.converged else None)
        self._note(solution)
        crossed = solution is None or regimes.signature(solution.vector) != regimes.signature(reached)
        return Trial(outcome, weight, solution, stale, crossed, self.distance(reached, vector))

    def _note(self, solution: Solution | None) -> None:
        """Keep the least objective of the valid designs that were met, which an optimum has to match."""
        if solution and self._objective(solution.vector) < self._least and not self._faults(solution):
            self._least = self._objective(solution.vector)

    def _advance(self, search: Progress, trial: Trial) -> bool:
        """Choose where IPOPT starts next. False ends the search."""
        outcome, solution = trial.outcome, trial.solution
        smooth = outcome.converged and not trial.crossed
        if smooth and self._tighten(outcome.vector, solution, search.vector, search):
            return True
        smooth = smooth and not self._is_false_root(trial)
        if smooth and solution:
            if self._impose(solution):
                return True
            if self.model.regimes.piece(solution.vector) != self.model.regimes.piece(outcome.vector):
                search.vector = solution.vector  # An approximation has been made finer.
                return True
            if trial.stale:
                return self._recentre(search, solution, trial.moved)
            if trial.moved > 0.99 * search.radius and not search.closing_in:  # Only the radius stopped it.
                search.vector, search.radius = solution.vector, 2 * search.radius
                return True
            if not self._faults(solution):
                return self._accept(search, Optimum(solution, self._objective(solution.vector), outcome, trial.weight))
        if (
            solution
            and self._is_new(solution, search)
            and (outcome.converged or self._improves(solution, search.vector))
        ):
            search.vector = solution.vector  # It has left its phases, so IPOPT goes on in the new ones.
            return True
        search.settled = bool(search.best and outcome.converged)
        return not search.settled and self._retreat(search, trial, smooth)

    def _is_false_root(self, trial: Trial) -> bool:
        """A fluid's equation has roots that are no stable state, and IPOPT may end on one."""
        reached = trial.outcome.vector
        return bool(self.model.regimes.unstable(reached).any()) and not (
            trial.stale or self._agrees(reached, trial.solution)
        )

    def _recentre(self, search: Progress, solution: Solution, moved: float) -> bool:
        """A local fit has moved. It misled if the true objective got worse, and then the steps get shorter."""
        before = self._objective(search.vector)
        worse = self._objective(solution.vector) > before + 1e-9 * abs(before)
        if worse and not self._faults(self.simulation.judge_again(search.vector)):
            search.radius, search.closing_in = 0.3 * moved, True
        else:
            search.vector = solution.vector
            search.radius *= 1.5 if moved > 0.99 * search.radius else 1
        return True

    def _accept(self, search: Progress, found: Optimum) -> bool:
        """An optimum of one smooth piece ends the search, unless a neighbouring piece is still to be seen."""
        search.best = found if search.best is None or found.objective < search.best.objective else search.best
        vector = found.solution.vector
        beyond = vector if self._hand_over(vector, found.outcome, search) else self._look_beyond(vector, search)
        search.vector, search.settled = (search.vector, True) if beyond is None else (beyond, False)
        return not search.settled

    def _retreat(self, search: Progress, trial: Trial, smooth: bool) -> bool:
        """IPOPT failed. Shorter steps may help, unless the constraints cannot be met."""
        solution = trial.solution
        self._failure = self._explain(trial.outcome, solution)
        infeasible = "nfeasible" in trial.outcome.status and not trial.crossed and solution and self._faults(solution)
        if smooth or infeasible or search.radius < 2e-3:
            return False
        if solution and self._improves(solution, search.vector):
            search.vector = solution.vector
        search.radius = 0.4 * min(search.radius, max(np.nan_to_num(trial.moved, nan=1), 0.05))
        return True

    def _tighten(self, relaxed: Array, solution: Solution | None, start: Array, search: Progress) -> bool:
        """IPOPT sees `x == smallest(...)` as x <= each. If that changed the answer, hold the least equal to x."""
        gaps = self.system.residuals(relaxed)[0].copy()
        if solution and self._agrees(relaxed, solution) and not self._faults(solution):
            return False
        loose = [group for group in self._groups if gaps[group].max() < -1e-5 and not search.tight & set(group)]
        gaps = self.system.residuals(start)[0]
        search.tight |= {group[int(gaps[group].argmax())] for group in loose}
        search.tried |= search.tight
        return bool(loose)

    def _anticipate(self, vector: Array, search: Progress) -> None:
        """Hold from the start each minimum that the objective would rather see exceeded."""
        if not self._groups:
            return
        rows = [self.model.row_of[id(self._sources[group])] for group in self._groups]
        changes = self.simulation.prices(vector, self.system.linearised(-1, vector)[1])[rows]
        gaps = self.system.residuals(vector)[0]
        # A varied minimum that is slack has no effect, which would leave IPOPT a flat valley along a constraint.
        varied = {id(self.model.leaves[i]) for i in self.decisions} if self.inequalities else set()
        for group, row, change in zip(self._groups, rows, changes, strict=True):
            if change > 1e-7 * abs(gaps[-1]) or id(self.model.equalities[row].sides[0]) in varied:
                search.tight.add(group[int(gaps[group].argmax())])
        search.tried |= search.tight

    def _follow_least(self, search: Progress) -> None:
        """Where the search has moved and another argument of a held `smallest` is the least, hold that one."""
        gaps = self.system.residuals(search.vector)[0]
        for group in self._groups:
            if (held := search.tight & set(group)) and gaps[list(held)].max() < gaps[group].max() - 1e-5:
                search.tight = search.tight - held | {group[int(gaps[group].argmax())]}
        search.tried |= search.tight

    def _hand_over(self, vector: Array, outcome: Outcome, search: Progress) -> bool:
        """Where another argument of a `smallest` has become the least too, and holding the first costs something,
        hold that other one instead.
        """
        gaps = self.system.residuals(vector)[0]
        for group in self._groups:
            others = [row for row in group if gaps[row] > -1e-5 and row not in search.tried]
            if others and any(not outcome.row_prices[row] <= 1e-8 for row in search.tight & set(group)):
                search.tight = search.tight - set(group) | {others[0]}
                search.tried.add(others[0])
                return True
        return False

    def _look_beyond(self, vector: Array, search: Progress) -> Array | None:
        """If an optimum rests on a guard: a solution on the other side of it, unless that was seen."""
        values, regimes = self.model.values(vector), self.model.regimes
        gaps = np.abs(self.system.residuals(vector)[0][:-1][self._guard_rows])
        on_guard, critical = ((gaps < 1e-4) & (gaps > 1e-10)).any(), False
        for state, required in zip(regimes.states, self.simulation.required, strict=True):
            if values[state.phase] == Phase.TWO_PHASE:
                if required is None and state.s is not None:
                    on_guard |= not 1e-4 < values[state.quality] < 1 - 1e-4
                critical |= any(not 1.001 * a < values[x] < 0.999 * b for x, a, b in two_phase_bounds(state))
        trials = [self._run(vector, search, BEYOND)[0].vector] if on_guard else []
        if critical:  # No smooth equation leads over the critical point, so step across it.
            for k, i in enumerate(self.decisions):
                for factor in (1 + BEYOND, 1 - BEYOND):
                    trials.append(vector.copy())
                    trials[-1][i] = np.clip(factor * vector[i], self.box[0][k], self.box[1][k])
        found = [self._simulate(trial, vector) for trial in trials]
        new = [solution.vector for solution in found if solution and self._is_new(solution, search)]
        return min(new, key=self._objective, default=None)

    def _is_new(self, solution: Solution | None, search: Progress) -> bool:
        """Whether a solution is in phases not yet searched, and valid but for the constraints."""
        if solution is None or self.model.regimes.signature(solution.vector) in search.visited:
            return False
        return solution.sound

    def _improves(self, solution: Solution | None, vector: Array) -> bool:
        if solution is None or self._faults(solution):
            return False
        return self._objective(solution.vector) < self._objective(vector)
