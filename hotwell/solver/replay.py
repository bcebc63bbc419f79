"""Running a compiled CasADi function on Pyomo expressions, which spells it out as plain algebra."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import casadi as ca
import numpy as np
import pyomo.environ as pyo

from hotwell.solver.translate import FUNCTION_NAMES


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
            steps.append((operation, (), inputs))
        else:
            steps.append((operation, [writer[slot] for slot in inputs], outputs))
            uses.update(steps[-1][1] * (2 if operation in _REPEATS_OPERANDS else 1))
        if operation != ca.OP_OUTPUT:
            writer[outputs[0]] = k
    return steps, uses


def replay(function: Any, arguments: Sequence[Sequence[Any]], share: Callable[[Any], Any]) -> list[list[Any]]:
    """Each output's entries, from each input's. What is used twice is written once."""
    steps, uses = _instructions(function)
    outputs: list[list[Any]] = [[0.0] * function.nnz_out(i) for i in range(function.n_out())]
    results: list[Any] = []
    for k, (operation, operands, extra) in enumerate(steps):
        if operation == ca.OP_CONST:
            result = extra
        elif operation == ca.OP_INPUT:
            result = arguments[extra[0]][extra[1]]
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


class Sharing:
    """A `share` for `replay`, which keeps each shared part as a named expression in `block.terms`.

    Pyomo evaluates a named expression anew wherever it is used, which takes exponential time in a recurrence. So
    a part of more than `largest` nodes becomes a variable in `block.values_of_terms`, with an equation.
    """

    def __init__(self, block: Any, largest: float = math.inf) -> None:
        self._block, self._largest = block, largest
        self._sizes: dict[int, tuple[Any, int]] = {}
        block.terms, block.values_of_terms = pyo.Expression(pyo.Any), pyo.Var(pyo.Any, dense=False)
        block.definitions = pyo.Constraint(pyo.Any)

    def __call__(self, expression: Any) -> Any:
        block = self._block
        if self._largest < math.inf and self._size(expression) > self._largest:
            value = _value(expression)
            if value is not None:
                variable = block.values_of_terms[key := len(block.definitions)]
                variable.value, block.definitions[key] = value, variable == expression
                return variable
        block.terms[key := len(block.terms)] = expression
        return block.terms[key]

    def _size(self, node: Any) -> int:
        if not getattr(node, "is_expression_type", bool)():
            return 1
        if id(node) not in self._sizes:
            self._sizes[id(node)] = node, 1 + sum(map(self._size, node.args))
        return self._sizes[id(node)][1]


def _value(expression: Any) -> float | None:
    """None where there is none, as in a branch that is not taken."""
    try:
        value = pyo.value(expression, exception=False)
    except (ArithmeticError, ValueError):
        return None
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None
