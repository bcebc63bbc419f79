"""From Pyomo expressions to CasADi's, by way of a plain list of steps."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

import casadi as ca
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr import relational_expr as relations

from hotwell.base.errors import InputError
from hotwell.base.formula import Call, Formula
from hotwell.model.expressions import pyomo_unit

Sides = tuple[Any, Any]
"""The two sides of a relation. Its residual is the first less the second."""

# SX.binary is eight times faster than the operators, which try every overload in turn.
_binary, _unary = ca.SX.binary, ca.SX.unary
FUNCTION_NAMES = (
    *("log", "exp", "sqrt", "ceil", "floor"),
    *(f"{inverse}{name}{kind}" for name in ("sin", "cos", "tan") for inverse in ("", "a") for kind in ("", "h")),
)


class Tape(NamedTuple):
    """Some expressions without their variables, so that two units of one kind have the same tape.

    A step is None for the next input, a number, or an operation followed by the earlier steps that it takes.
    """

    steps: tuple[Any, ...]
    outputs: tuple[int, ...]

    def description(self) -> str:
        """The same in every process."""
        steps = [
            (step[0].digest(len(step) - 1), *step[1:]) if type(step) is tuple and type(step[0]) is not str else step
            for step in self.steps
        ]
        return repr((steps, self.outputs))

    def symbolic(self) -> tuple[Any, Any]:
        """CasADi's column of the inputs, and that of the outputs."""
        x = ca.SX.sym("x", self.steps.count(None))
        inputs, done = iter(ca.vertsplit(x)), []
        for step in self.steps:
            if type(step) is not tuple:
                done.append(next(inputs) if step is None else ca.SX(step))
                continue
            operation, arguments = step[0], [done[k] for k in step[1:]]
            is_formula = isinstance(operation, Formula)
            done.append(
                operation.compiled(len(arguments)).call(arguments)[0]
                if is_formula
                else _OPERATIONS[operation](*arguments)
            )
        return x, ca.densify(ca.vertcat(ca.SX(0, 1), *(done[k] for k in self.outputs)))


class Translator:
    """Records expressions as functions of one vector, which holds every variable and parameter.

    Fixed and free variables are alike here, so neither a new value nor a new set of specifications
    needs a new translation.
    """

    def __init__(self, leaves: Sequence[Any]) -> None:
        self.index = {id(leaf): i for i, leaf in enumerate(leaves)}
        self.size = len(leaves)
        self.has_units = False
        """Whether any of Pyomo's units was met."""
        self.named: dict[int, tuple[Any, Any]] = {}
        """Each named expression that was met, with the expression that it held."""

    def __call__(self, relations: Iterable[Sides]) -> tuple[Tape, list[int]]:
        """The tape of their residuals, and where the vector holds its inputs."""
        index, places = self.index, []
        steps: list[Any] = []
        done: dict[int, int] = {}
        constants: dict[float, int] = {}

        def record(node: Any) -> int:
            if (known := done.get(id(node))) is not None:
                return known
            if (place := index.get(id(node))) is not None:
                places.append(place)
                steps.append(None)
            elif (rule := _rule(node.__class__)) is not None:
                steps.append((rule if type(rule) is str else rule(node), *map(record, node.args)))
            elif getattr(node, "is_named_expression_type", bool)():
                self.named[id(node)] = node, node.expr
                return record(node.expr)
            else:
                if (value := self._constant(node)) not in constants:
                    constants[value] = len(steps)
                    steps.append(value)
                return constants[value]
            done[id(node)] = len(steps) - 1
            return len(steps) - 1

        outputs = []
        for left, right in relations:
            if type(right) is int and right == 0:
                outputs.append(record(left))
            else:
                steps.append(("-", record(left), record(right)))
                outputs.append(len(steps) - 1)
        return Tape(tuple(steps), tuple(outputs)), places

    def _constant(self, node: Any) -> float:
        if not hasattr(node, "is_expression_type"):
            return float(node)
        if node.is_expression_type():
            raise InputError(
                f"A flowsheet's equations must be algebra; Pyomo's {type(node).__name__} is not supported."
            )
        if node.is_potentially_variable():
            raise InputError(f"The variable {node.name} is not part of this flowsheet.")
        self.has_units |= pyomo_unit(node) is not None
        return float(node())


def _fold(operation: int) -> Callable[..., Any]:
    return lambda *arguments: reduce(lambda a, b: _binary(operation, a, b), arguments or [ca.SX(0)])


def _within(above: int, below: int) -> Callable[..., Any]:
    return lambda low, middle, high: _binary(ca.OP_AND, _binary(above, low, middle), _binary(below, middle, high))


_COMPARISONS = {"<": ca.OP_LT, "<=": ca.OP_LE}
_FOLDS = {"+": ca.OP_ADD, "-": ca.OP_SUB, "*": ca.OP_MUL, "/": ca.OP_DIV, "**": ca.OP_POW, "==": ca.OP_EQ}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: _fold(x) for name, x in (_FOLDS | _COMPARISONS | {"max": ca.OP_FMAX, "min": ca.OP_FMIN}).items()},
    **{f"{a} {b}": _within(_COMPARISONS[a], _COMPARISONS[b]) for a in _COMPARISONS for b in _COMPARISONS},
    **{name: getattr(ca, name) for name in (*FUNCTION_NAMES, "log10")},
    "negative": lambda x: _unary(ca.OP_NEG, x),
    "abs": lambda x: _unary(ca.OP_FABS, x),
    "if": ca.if_else,
}


def _formula(node: Call) -> Formula:
    if not isinstance(node.function, Formula):
        raise InputError(f"{node.getname()} can only stand alone, as an equation.")
    return node.function


_RULES: list[tuple[type, Any]] = [
    (Call, _formula),
    (nodes.SumExpression, "+"),
    (nodes.ProductExpression, "*"),
    (nodes.DivisionExpression, "/"),
    (nodes.PowExpression, "**"),
    (nodes.MaxExpression, "max"),
    (nodes.MinExpression, "min"),
    (nodes.NegationExpression, "negative"),
    (nodes.AbsExpression, "abs"),
    (nodes.UnaryFunctionExpression, lambda node: node.getname()),
    (nodes.Expr_ifExpression, "if"),
    (relations.EqualityExpression, "=="),
    (relations.RangedExpression, lambda node: " ".join("<" if strict else "<=" for strict in node.strict)),
    (relations.InequalityExpression, lambda node: "<" if node.strict else "<="),
]


@cache
def _rule(kind: Any) -> Any:
    """A node's operation, or the function that gives it. None if the node is no algebra."""
    return next((rule for base, rule in _RULES if issubclass(kind, base)), None)
