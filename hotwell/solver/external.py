"""The same program as plain algebra, for any solver that Pyomo can call."""

import logging
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array
from hotwell.base.threads import PYOMO
from hotwell.solver.program import Outcome, Program, Task
from hotwell.solver.replay import Sharing, replay

_OWN = "leave out `solver` to use the IPOPT that comes with hotwell"
_TOLERANCE = 1e-4
"""How far a solver's answer may be from the scaled equations, or above the objective that can be reached from it."""


def find_solver(solver: Any) -> Any:
    """A Pyomo solver from its name. "idaes" is the IPOPT that IDAES installs."""
    if not isinstance(solver, str):
        if not hasattr(solver, "solve"):
            raise InputError(f"solver must be a name or a Pyomo solver, not {solver!r}.")
        return solver
    with PYOMO:
        module = {"pounce": "pyomo_pounce", "idaes": "idaes.core.solvers"}.get(solver)
        # Importing registers the solver. IDAES also sets up its logging, which must not be intercepted meanwhile.
        package = import_module(module) if module and find_spec(module.partition(".")[0]) else None
        with LoggingIntercept(module="pyomo", level=logging.WARNING):
            found = (package and package.get_solver()) if solver == "idaes" else pyo.SolverFactory(solver)
            if found is not None and found.available(exception_flag=False):
                return found
    remedy = "Run `pip install idaes-pse` and then `idaes get-extensions`" if solver == "idaes" else "Install it"
    raise InputError(f"The solver {solver!r} is not available. {remedy}, or {_OWN}.")


def solve_externally(program: Program, task: Task, solver: Any) -> Outcome:
    """The solver's answer, which is not taken on trust.

    Solvers differ in the multipliers that they give and in their signs, so those come from IPOPT at that answer.
    """
    vector, converged, status = _run(spell_out(program, task), program, task, solver)
    outcome = Outcome(vector, converged, status, np.zeros(len(program.columns)), np.zeros(len(program.rows)), task)
    residuals = program.system.residuals(vector)[0].copy()
    misses = np.maximum(task.row_bounds[0] - residuals[program.rows], residuals[program.rows] - task.row_bounds[1])
    if converged and not (misses * task.row_weights <= _TOLERANCE).all():
        return replace(outcome, converged=False, status=f"{status}, but the equations are not met")
    if not converged or program.objective is None:
        return outcome
    own = program.solve(replace(task, vector=vector))
    gain = residuals[program.objective] - program.system.residuals(own.vector)[0][program.objective]
    if own.converged and gain * task.objective_weight > _TOLERANCE:
        return replace(outcome, converged=False, status=f"{status}, but a better point lies beside it")
    return replace(outcome, bound_prices=own.bound_prices, row_prices=own.row_prices, priced_at=own.vector)


def _run(model: Any, program: Program, task: Task, solver: Any) -> tuple[Array, bool, str]:
    vector = task.vector.copy()
    with PYOMO, LoggingIntercept(module="pyomo", level=logging.WARNING):
        try:
            results = solver.solve(model, load_solutions=False)
            status = str(results.solver.termination_condition)
        except Exception as error:  # Each of Pyomo's interfaces has its own kinds.
            name, reason = getattr(solver, "name", type(solver).__name__), " ".join(str(error).split())[:200]
            raise InputError(
                f"The solver {name!r} cannot solve a flowsheet ({type(error).__name__}: {reason}). "
                f"Choose one for nonlinear programs, or {_OWN}."
            ) from None
        try:
            model.solutions.load_from(results)
        except ValueError:
            return vector, False, status
    vector[program.columns] = [x.value for x in model.x.values()] * task.scale
    return vector, pyo.check_optimal_termination(results), status


def spell_out(program: Program, task: Task) -> Any:
    """A scaled Pyomo model with no compact nodes and no callbacks, and each state in its present phase."""
    model, system = pyo.ConcreteModel(), program.system
    model.x = pyo.Var(range(len(program.columns)))
    share = Sharing(model)
    entries: list[Any] = np.nan_to_num(task.vector).tolist()
    for k, (i, scale) in enumerate(zip(program.columns, task.scale.tolist(), strict=True)):
        model.x[k].set_value(entries[i] / scale)
        model.x[k].bounds = tuple(float(side[k] / scale) if np.isfinite(side[k]) else None for side in task.bounds)
        entries[i] = scale * model.x[k]

    inner = system.inner.spelled(entries, lambda function, inputs: replay(function, [inputs], share)[0])
    stacked, arguments = inner[: len(system.algebraic)], inner[len(system.algebraic) :]
    for batch in system.batches:
        for start in range(batch.arguments.start, batch.arguments.stop, batch.kernel.width):
            use = arguments[start : start + batch.kernel.width]
            stacked += replay(batch.kernel.branches[int(use[0])], [use], share)[0]
    model.rows = pyo.Constraint(pyo.Any)
    for k, (row, weight) in enumerate(zip(program.rows, task.row_weights.tolist(), strict=True)):
        body = stacked[system.order[row]]
        low, high = (float(side[k] * weight) if np.isfinite(side[k]) else None for side in task.row_bounds)
        if not isinstance(body, float) and (low, high) != (None, None):
            model.rows[k] = weight * body == low if low == high else (low, weight * body, high)
    objective = 0.0 if program.objective is None else stacked[system.order[program.objective]]
    model.objective = pyo.Objective(expr=float(task.objective_weight) * objective)
    return model
