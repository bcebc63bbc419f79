"""From Pyomo expressions to CasADi's."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any

import casadi as ca
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr import relational_expr as relations

from hotwell.base.errors import InputError
from hotwell.base.formula import Call, Formula
from hotwell.model.expressions import pyomo_unit

# SX.binary is eight times faster than the operators, which try every overload in turn.
_binary, _unary = ca.SX.binary, ca.SX.unary
FUNCTION_NAMES = (
    *("log", "exp", "sqrt", "ceil", "floor"),
    *(f"{inverse}{name}{kind}" for name in ("sin", "cos", "tan") for inverse in ("", "a") for kind in ("", "h")),
)
_FUNCTIONS = {name: getattr(ca, name) for name in (*FUNCTION_NAMES, "log10")}


def difference(a: Any, b: Any) -> Any:
    return _binary(ca.OP_SUB, a, b)


class Translator:
    """Translates expressions into functions of one vector, which holds every variable and parameter.

    Fixed and free variables are alike here, so neither a new value nor a new set of specifications
    needs a new translation.
    """

    def __init__(self, leaves: Sequence[Any]) -> None:
        self.vector = ca.SX.sym("v", len(leaves))
        self.index = {id(leaf): i for i, leaf in enumerate(leaves)}
        # Each entry keeps its expression alive, because an id is reused once its object is gone.
        self._done = {id(leaf): (leaf, symbol) for leaf, symbol in zip(leaves, ca.vertsplit(self.vector), strict=True)}
        self._constants: dict[float, Any] = {}
        self.has_units = False
        """Whether any of Pyomo's units was met."""
        self.named: list[tuple[Any, Any]] = []
        """Each named expression that was met, with the expression that it held."""

    def __call__(self, node: Any) -> Any:
        done = self._done.get(id(node))
        if done is not None:
            return done[1]
        if not hasattr(node, "is_expression_type"):
            return self._constant(float(node))
        if not node.is_expression_type():
            if node.is_potentially_variable():
                raise InputError(f"The variable {node.name} is not part of this flowsheet.")
            self.has_units |= pyomo_unit(node) is not None
            return self._constant(float(node()))
        if node.is_named_expression_type():
            self.named.append((node, node.expr))
            return self(node.expr)
        result = _rule(node.__class__)(node, [self(argument) for argument in node.args])
        self._done[id(node)] = (node, result)
        return result

    def _constant(self, value: float) -> Any:
        if value not in self._constants:
            self._constants[value] = ca.SX(value)
        return self._constants[value]


def _fold(operation: int) -> Callable[[Any, list[Any]], Any]:
    return lambda node, arguments: reduce(lambda a, b: _binary(operation, a, b), arguments or [ca.SX(0)])


def _call(node: Call, arguments: list[Any]) -> Any:
    if not isinstance(node.function, Formula):
        raise InputError(f"{node.getname()} can only stand alone, as an equation.")
    return node.function.compiled(len(arguments)).call(arguments)[0]


def _within(node: Any, arguments: list[Any]) -> Any:
    low, middle, high = arguments
    above, below = (ca.OP_LT if strict else ca.OP_LE for strict in node.strict)
    return _binary(ca.OP_AND, _binary(above, low, middle), _binary(below, middle, high))


_RULES: list[tuple[type, Callable[[Any, list[Any]], Any]]] = [
    (Call, _call),
    (nodes.SumExpression, _fold(ca.OP_ADD)),
    (nodes.ProductExpression, _fold(ca.OP_MUL)),
    (nodes.DivisionExpression, _fold(ca.OP_DIV)),
    (nodes.PowExpression, _fold(ca.OP_POW)),
    (nodes.MaxExpression, _fold(ca.OP_FMAX)),
    (nodes.MinExpression, _fold(ca.OP_FMIN)),
    (nodes.NegationExpression, lambda node, arguments: _unary(ca.OP_NEG, *arguments)),
    (nodes.AbsExpression, lambda node, arguments: _unary(ca.OP_FABS, *arguments)),
    (nodes.UnaryFunctionExpression, lambda node, arguments: _FUNCTIONS[node.getname()](*arguments)),
    (nodes.Expr_ifExpression, lambda node, arguments: ca.if_else(*arguments)),
    (relations.EqualityExpression, _fold(ca.OP_EQ)),
    (relations.RangedExpression, _within),
    (
        relations.InequalityExpression,
        lambda node, arguments: _binary(ca.OP_LT if node.strict else ca.OP_LE, *arguments),
    ),
]


@cache
def _rule(kind: Any) -> Callable[[Any, list[Any]], Any]:
    for base, rule in _RULES:
        if issubclass(kind, base):
            return rule
    raise InputError(f"A flowsheet's equations must be algebra; Pyomo's {kind.__name__} is not supported.")
