"""A nonlinear program over part of a system, solved by IPOPT in this process."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from hotwell.base.evaluation import Array
from hotwell.base.native import Composite
from hotwell.base.threads import keeping_interrupts
from hotwell.solver.model import Model
from hotwell.solver.newton import Indices, Shape
from hotwell.solver.system import System

Bounds = tuple[Array, Array]

_MUMPS = threading.Lock()
"""IPOPT's linear solver serves one thread at a time."""
_RELAXED = 1e-10
"""How far IPOPT widens each bound. Inequalities are narrowed by as much, since lightly weighted ones would break."""

# Each solve starts from a converged flowsheet, so IPOPT is told to stay close to its starting point.
_IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-8,
    "acceptable_tol": 1e-6,
    "acceptable_iter": 8,
    "acceptable_constr_viol_tol": 1e-7,
    "max_iter": 200,
    "mu_init": 1e-5,
    "bound_relax_factor": _RELAXED,
    "bound_push": 1e-6,
    "bound_frac": 1e-6,
    "bound_mult_init_method": "mu-based",
    "nlp_scaling_method": "none",
}


# The adaptive barrier takes half the iterations. If it fails, the start is often far outside a constraint.
_STRATEGIES: dict[str, dict[str, Any]] = {
    "warm": {"warm_start_init_point": "yes", "mu_init": 1e-9, "max_iter": 10}
    | {f"warm_start_{name}": 1e-9 for name in ("bound_push", "bound_frac", "slack_bound_push", "mult_bound_push")},
    "quick": {"mu_strategy": "adaptive", "max_iter": 80},
    "sure": {"expect_infeasible_problem": "yes"},
    "square": {},
}


@dataclass
class Task:
    """The numbers of one solve. Bounds are in the model's units, for the program's columns and rows."""

    vector: Array
    scale: Array
    row_weights: Array
    """What each row is multiplied by."""
    objective_weight: float
    bounds: Bounds
    row_bounds: Bounds


@dataclass
class Outcome:
    vector: Array
    converged: bool
    status: str
    bound_prices: Array
    """The change of the weighted objective for a unit rise of each column's active bound."""
    row_prices: Array
    task: Task
    priced_at: Array | None = None
    """Where the prices hold, if that is not quite `vector`."""


class Program:
    """Minimises one row of a system over some variables, subject to bounds on other rows."""

    def __init__(self, system: System, rows: Indices, columns: Indices, objective: int | None) -> None:
        self.system, self.rows, self.columns, self.objective = system, rows, columns, objective
        self._entries = system.pattern[rows][:, columns].tocoo()
        self._solvers: dict[str, Any] = {}
        self._problem = Composite(
            self._pose, [system.value_function, system.jacobian_function, system.hessian_function]
        )

    def task(
        self, vector: Array, shape: Shape, bounds: Bounds, row_bounds: Bounds, objective_weight: float = 0.0
    ) -> Task:
        """Scale each variable by its size, and each row by its sensitivity to those."""
        scale = np.fmax(shape.scale, np.abs(vector))[self.columns]
        part, sizes = self._entries, np.zeros(len(self.rows))
        slopes = np.nan_to_num(np.abs(self.system.jacobian(vector)[1][part.data - 1]))
        with np.errstate(all="ignore"):
            np.maximum.at(sizes, part.row, slopes * scale[part.col])
        return Task(vector, scale, 1 / np.where(sizes > 0, sizes, 1), objective_weight, bounds, row_bounds)

    def solve(self, task: Task, solver: Any = None, guide: Outcome | None = None) -> Outcome:
        """With IPOPT in process, or else with a Pyomo solver. `guide` is the outcome of nearly the same task."""
        if solver is not None:
            from hotwell.solver.external import solve_externally

            return solve_externally(self, task, solver)
        rest = np.nan_to_num(task.vector)
        start = rest[self.columns] / task.scale
        rest[self.columns] = 0
        numbers = {
            "x0": start,
            "p": np.concatenate([rest, task.scale, task.row_weights, [task.objective_weight]]),
            "lbx": task.bounds[0] / task.scale,
            "ubx": task.bounds[1] / task.scale,
            "lbg": task.row_bounds[0] * task.row_weights,
            "ubg": task.row_bounds[1] * task.row_weights - _RELAXED * np.isneginf(task.row_bounds[0]),
        }
        strategies = ["square"] if self.objective is None else ["quick", "sure"]
        if guide is not None and (len(guide.bound_prices), len(guide.row_prices)) == (len(start), len(self.rows)):
            strategies.insert(0, "warm")
            numbers |= {"lam_x0": -guide.bound_prices * task.scale, "lam_g0": -guide.row_prices / task.row_weights}
        for strategy in strategies:
            with _MUMPS, keeping_interrupts():
                ipopt = self._ipopt(strategy)
                answer, stats = ipopt(**numbers), ipopt.stats()
            if stats["return_status"] == "Solve_Succeeded":
                break
        x, bound_prices, row_prices = (answer[name].full().ravel() for name in ("x", "lam_x", "lam_g"))
        vector = task.vector.copy()
        vector[self.columns] = x * task.scale
        return Outcome(
            vector,
            stats["success"],
            stats["return_status"],
            -bound_prices / task.scale,
            -row_prices * task.row_weights,
            task,
        )

    def _ipopt(self, strategy: str) -> Any:
        problem, options = self._problem()
        if strategy not in self._solvers:
            own = _IPOPT | _STRATEGIES[strategy]
            self._solvers[strategy] = ca.nlpsol("ipopt", "ipopt", problem, options | {"ipopt": own})
        return self._solvers[strategy]

    def _pose(self) -> tuple[dict[str, Any], dict[str, Any]]:
        self._solvers.clear()
        system, rows, columns = self.system, self.rows.tolist(), self.columns.tolist()
        height, width = system.pattern.shape
        x, p = ca.MX.sym("x", len(columns)), ca.MX.sym("p", width + len(columns) + len(rows) + 1)
        rest, scale, weights, objective_weight = ca.vertsplit(
            p, np.cumsum([0, width, len(columns), len(rows), 1]).tolist()
        )
        vector = ca.MX(rest)
        vector[columns] = x * scale
        objective = rows[0] if self.objective is None else self.objective  # Without one, its weight is zero.
        residuals = system.value_function()(vector)
        f, g = objective_weight * residuals[objective], weights * residuals[rows]
        again, slopes = system.jacobian_function()(vector)
        jacobian = ca.mtimes([ca.diag(weights), slopes[columns, rows].T, ca.diag(scale)])
        gradient = ca.densify(objective_weight * scale * slopes[columns, objective])
        lam_f, lam_g = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", len(rows))
        multipliers = ca.MX.zeros(height)
        multipliers[rows] = lam_g * weights
        multipliers[objective] += lam_f * objective_weight
        hessian = ca.mtimes(
            [ca.diag(scale), system.hessian_function()(vector, multipliers)[columns, columns], ca.diag(scale)]
        )
        options = {
            "grad_f": ca.Function("grad_f", [x, p], [objective_weight * again[objective], gradient]),
            "jac_g": ca.Function("jac_g", [x, p], [weights * again[rows], jacobian]),
            "hess_lag": ca.Function("hess_lag", [x, p, lam_f, lam_g], [ca.triu(hessian)]),
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "print_time": False,
            "show_eval_warnings": False,
        }
        return {"x": x, "p": p, "f": f, "g": g}, options


def square_corrector(
    model: Model, rows: Indices, columns: Indices, bounds: Bounds, solver: Any
) -> Callable[[Array, Shape], bool]:
    """IPOPT, or a Pyomo solver, in the place of Newton's method."""
    program = Program(model.system, rows, columns, None)
    zeros = np.zeros(len(rows))

    def correct(vector: Array, shape: Shape) -> bool:
        # Only what must be positive is bounded: a state may have to pass its phase boundary to be switched.
        low = np.where(shape.positive[columns], bounds[0][columns], -np.inf)
        outcome = program.solve(program.task(vector, shape, (low, np.full(len(low), np.inf)), (zeros, zeros)), solver)
        vector[:] = outcome.vector
        return outcome.converged

    return correct
