"""The same program as plain algebra, for any solver that Pyomo can call."""

import logging
import operator
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import casadi as ca
import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept

from hotwell.base.errors import InputError
from hotwell.solver.program import Outcome, Program, Task
from hotwell.solver.translate import FUNCTION_NAMES


def find_solver(solver: Any) -> Any:
    """A Pyomo solver from its name. "idaes" is the IPOPT that IDAES installs."""
    if not isinstance(solver, str):
        if not hasattr(solver, "solve"):
            raise InputError(f"solver must be a name or a Pyomo solver, not {solver!r}.")
        return solver
    if solver == "pounce" and find_spec("pyomo_pounce"):
        import_module("pyomo_pounce")  # registers itself
    remedy = "Install it, or leave out `solver` to use the IPOPT that comes with hotwell."
    with LoggingIntercept(module="pyomo", level=logging.WARNING), LoggingIntercept(module="idaes"):
        if solver == "idaes":
            remedy = (
                "Run `pip install idaes-pse` and then `idaes get-extensions`, which downloads it. "
                "Or leave out `solver` to use the IPOPT that comes with hotwell."
            )
            found = import_module("idaes.core.solvers").get_solver() if find_spec("idaes") else None
        else:
            found = pyo.SolverFactory(solver)
        if found is None or not found.available(exception_flag=False):
            raise InputError(f"The solver {solver!r} is not available. {remedy}")
    return found


def solve_externally(program: Program, task: Task, solver: Any) -> Outcome:
    model = spell_out(program, task)
    for name in ("dual", "ipopt_zL_out", "ipopt_zU_out"):
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    vector, count = task.vector.copy(), len(program.columns)
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        try:
            results = solver.solve(model, load_solutions=False)
            model.solutions.load_from(results)
        except (ApplicationError, ValueError) as error:
            return Outcome(vector, False, str(error), np.zeros(count), np.zeros(len(program.rows)), task)
    vector[program.columns] = [model.x[k].value for k in range(count)] * task.scale
    bound_prices = [model.ipopt_zL_out.get(x, 0.0) + model.ipopt_zU_out.get(x, 0.0) for x in model.x.values()]
    row_prices = [model.dual.get(model.rows[k], np.nan) if k in model.rows else 0.0 for k in range(len(program.rows))]
    status = str(results.solver.termination_condition)
    return Outcome(
        vector,
        pyo.check_optimal_termination(results),
        status,
        bound_prices / task.scale,
        row_prices * task.row_weights,
        task,
    )


def spell_out(program: Program, task: Task) -> Any:
    """A scaled Pyomo model with no compact nodes and no callbacks, and each state in its present phase."""
    model, system = pyo.ConcreteModel(), program.system
    model.x = pyo.Var(range(len(program.columns)))
    model.shared = pyo.Expression(pyo.Any)
    entries: list[Any] = np.nan_to_num(task.vector).tolist()
    for k, (i, scale) in enumerate(zip(program.columns, task.scale.tolist(), strict=True)):
        model.x[k].set_value(entries[i] / scale)
        model.x[k].bounds = tuple(float(side[k] / scale) if np.isfinite(side[k]) else None for side in task.bounds)
        entries[i] = scale * model.x[k]

    def share(expression: Any) -> Any:
        name = len(model.shared)
        model.shared[name] = expression
        return model.shared[name]

    stacked, arguments = _replay(system.parts, entries, share)
    for batch in system.batches:
        for start in range(batch.arguments.start, batch.arguments.stop, batch.kernel.width):
            use = arguments[start : start + batch.kernel.width]
            stacked += _replay(batch.kernel.branches[int(use[0])], use, share)[0]
    model.rows = pyo.Constraint(pyo.Any)
    for k, (row, weight) in enumerate(zip(program.rows, task.row_weights.tolist(), strict=True)):
        body = stacked[system.order[row]]
        low, high = (float(side[k] * weight) if np.isfinite(side[k]) else None for side in task.row_bounds)
        if not isinstance(body, float) and (low, high) != (None, None):
            model.rows[k] = weight * body == low if low == high else (low, weight * body, high)
    objective = 0.0 if program.objective is None else stacked[system.order[program.objective]]
    model.objective = pyo.Objective(expr=float(task.objective_weight) * objective)
    return model


def _choose(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return pyo.Expr_if(IF=condition, THEN=then, ELSE=otherwise)


def _truth(relation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: _choose(relation(a, b), 1.0, 0.0)


_OPERATIONS: dict[int, Callable[..., Any]] = {
    ca.OP_ADD: operator.add,
    ca.OP_SUB: operator.sub,
    ca.OP_MUL: operator.mul,
    ca.OP_DIV: operator.truediv,
    ca.OP_NEG: operator.neg,
    ca.OP_POW: operator.pow,
    ca.OP_CONSTPOW: operator.pow,
    ca.OP_SQ: lambda a: a**2,
    ca.OP_TWICE: lambda a: 2 * a,
    ca.OP_INV: lambda a: 1 / a,
    ca.OP_FABS: abs,
    ca.OP_SIGN: lambda a: _choose(a >= 0, 1.0, -1.0),
    ca.OP_LOG1P: lambda a: pyo.log(1 + a),
    ca.OP_EXPM1: lambda a: pyo.exp(a) - 1,
    ca.OP_FMIN: lambda a, b: _choose(a <= b, a, b),
    ca.OP_FMAX: lambda a, b: _choose(a >= b, a, b),
    ca.OP_LT: _truth(operator.lt),
    ca.OP_LE: _truth(operator.le),
    ca.OP_EQ: _truth(operator.eq),
    ca.OP_NE: lambda a, b: _choose(a == b, 0.0, 1.0),
    ca.OP_NOT: lambda a: 1 - a,
    ca.OP_AND: operator.mul,
    ca.OP_OR: lambda a, b: a + b - a * b,
    ca.OP_IF_ELSE_ZERO: lambda a, b: _choose(a >= 0.5, b, 0.0),
    **{getattr(ca, f"OP_{name.upper()}"): getattr(pyo, name) for name in FUNCTION_NAMES},
}
_REPEATS_OPERANDS = {ca.OP_FMIN, ca.OP_FMAX, ca.OP_OR}


@lru_cache(maxsize=32)
def _instructions(function: Any) -> tuple[list[tuple[int, Any, Any]], Counter[int]]:
    """A function's steps as (operation, operands, extra), with operands naming earlier steps, and each one's uses."""
    steps: list[tuple[int, Any, Any]] = []
    writer: dict[int, int] = {}
    uses: Counter[int] = Counter()
    for k in range(function.n_instructions()):
        operation, inputs, outputs = (
            function.instruction_id(k),
            function.instruction_input(k),
            function.instruction_output(k),
        )
        if operation == ca.OP_CONST:
            steps.append((operation, (), function.instruction_constant(k)))
        elif operation == ca.OP_INPUT:
            steps.append((operation, (), inputs[1]))
        else:
            steps.append((operation, [writer[slot] for slot in inputs], outputs))
            uses.update(steps[-1][1] * (2 if operation in _REPEATS_OPERANDS else 1))
        if operation != ca.OP_OUTPUT:
            writer[outputs[0]] = k
    return steps, uses


def _replay(function: Any, argument: Sequence[Any], share: Callable[[Any], Any]) -> list[list[Any]]:
    """Run a CasADi function of one vector on Pyomo expressions. What is used twice is written once."""
    steps, uses = _instructions(function)
    outputs: list[list[Any]] = [[0.0] * function.nnz_out(i) for i in range(function.n_out())]
    results: list[Any] = []
    for k, (operation, operands, extra) in enumerate(steps):
        if operation == ca.OP_CONST:
            result = extra
        elif operation == ca.OP_INPUT:
            result = argument[extra]
        elif operation == ca.OP_OUTPUT:
            result = outputs[extra[0]][extra[1]] = results[operands[0]]
        else:
            try:
                result = _OPERATIONS[operation](*(results[i] for i in operands))
            except (ArithmeticError, ValueError):  # among constants, in a branch that is not taken
                result = np.nan
            if isinstance(result, int | float):
                result = float(result)
            elif uses[k] > 1:
                result = share(result)
        results.append(result)
    return outputs
