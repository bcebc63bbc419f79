"""Equations as text, such as "turbine.power <= 2 * pump.power". Names that need it go between `backticks`."""

import ast
import keyword
import math
import operator
import re
from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr import relational_expr as relations

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.formula import Call, largest, smallest
from hotwell.economics.costs import purchase_cost
from hotwell.economics.finance import annuity_factor, internal_rate_of_return
from hotwell.properties.pure import PureFluid, VaporPressure
from hotwell.solver.translate import FUNCTION_NAMES
from hotwell.units.exchangers.differences import log_mean

_OWN: list[Any] = [smallest, largest, log_mean, purchase_cost, annuity_factor, internal_rate_of_return]
FUNCTIONS: dict[str, Any] = {name: getattr(pyo, name) for name in (*FUNCTION_NAMES, "log10")}
FUNCTIONS |= {"abs": abs} | {function.__name__: function for function in _OWN}
_BINARY = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_COMPARISONS = {ast.Eq: operator.eq, ast.LtE: operator.le, ast.GtE: operator.ge}
_PLAIN = re.compile(r"[A-Za-z]\w*(\[\d+\])?(\.[A-Za-z]\w*(\[\d+\])?)*", re.ASCII)
_RELATION, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(6)


class Writer:
    def __init__(self, path_of: Callable[[Any], str], fluid_name: Callable[[Any], str]) -> None:
        self._path_of, self._fluid_name = path_of, fluid_name

    def __call__(self, node: Any, within: int = _RELATION) -> str:
        text, binding = self._piece(node)
        return text if binding >= within else f"({text})"

    def _piece(self, node: Any) -> tuple[str, int]:
        if not hasattr(node, "is_expression_type") or node.is_constant():
            number = float(pyo.value(node))
            return repr(
                int(number) if number.is_integer() and abs(number) < 1e15 else number
            ), _SIGN if number < 0 else _ATOM
        if hasattr(type(node), "parent_component"):
            path = self._path_of(node)
            is_plain = _PLAIN.fullmatch(path) and not any(map(keyword.iskeyword, re.split(r"\W", path)))
            return path if is_plain else f"`{path}`", _ATOM
        if not node.is_expression_type():
            raise InputError(f"it has the Pyomo unit {node}")
        a, b = (*node.args, None)[:2]
        if isinstance(node, relations.RelationalExpression):
            sign = " == " if isinstance(node, relations.EqualityExpression) else " <= "
            return sign.join(self(side, _SUM) for side in node.args if side is not None), _RELATION
        if isinstance(node, nodes.SumExpression):
            terms = [self(term, _PRODUCT) for term in node.args]
            return terms[0] + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in terms[1:]), _SUM
        if isinstance(node, nodes.NegationExpression) or (isinstance(node, nodes.ProductExpression) and _is(a, -1)):
            return f"-{self(node.args[-1], _PRODUCT)}", _PRODUCT
        if isinstance(node, nodes.ProductExpression):
            return f"{self(a, _PRODUCT)} * {self(b, _POWER)}", _PRODUCT
        if isinstance(node, nodes.DivisionExpression):
            return f"{self(a, _PRODUCT)} / {self(b, _POWER)}", _PRODUCT
        if isinstance(node, nodes.PowExpression):
            return f"{self(a, _ATOM)} ** {self(b, _ATOM)}", _POWER
        return self._call(node), _ATOM

    def _call(self, node: Any) -> str:
        name, arguments = node.getname(), [self(argument) for argument in node.args]
        if isinstance(node, Call) and isinstance(node.function, VaporPressure):
            arguments.insert(0, repr(self._fluid_name(node.function.fluid)))
        elif name not in FUNCTIONS or (isinstance(node, Call) and node.function is not FUNCTIONS[name]):
            raise InputError(f"it uses the function {name}")
        return f"{name}({', '.join(arguments)})"


def _is(node: Any, number: int) -> bool:
    return isinstance(node, int | float) and node == number


class Parser:
    """Python's grammar parses the text. Only arithmetic, comparisons and `FUNCTIONS` mean anything."""

    def __init__(self, variable: Callable[[str], Any], fluid: Callable[[str], Any]) -> None:
        self._variable, self._fluid = variable, fluid
        self._quoted: list[str] = []

    def expression(self, text: Any) -> Any:
        return self._parse(text, self._value)

    def relation(self, text: Any) -> Any:
        return self._parse(text, self._relation)

    def _parse(self, text: Any, build: Callable[[Any], Any]) -> Any:
        if isinstance(text, bool) or not isinstance(text, str | int | float):
            raise InputError(f"{text!r} is not an expression in quotes.")
        self._quoted = re.findall("`([^`]*)`", str(text))
        numbers = iter(range(len(self._quoted)))
        plain = re.sub("`[^`]*`", lambda _: f"_{next(numbers)}", str(text)).replace("^", "**")
        try:
            return build(ast.parse(" ".join(plain.split()), mode="eval").body)
        except InputError:
            raise
        except (SyntaxError, RecursionError, MemoryError):
            hint = "Write == for equality, * for a product, and numbers in SI with no unit"
            raise InputError(f"{str(text)[:100]!r} cannot be read. {hint}.") from None
        except (ArithmeticError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{str(text)[:100]!r} cannot be worked out: {str(error).splitlines()[0]}.") from None

    def _relation(self, node: Any) -> Any:
        kinds = [type(each) for each in node.ops] if isinstance(node, ast.Compare) else []
        sides = [self._value(side) for side in (node.left, *node.comparators)] if kinds else []
        relation = None
        if len(kinds) == 1 and kinds[0] in _COMPARISONS:
            relation = _COMPARISONS[kinds[0]](*sides)
        elif kinds == [ast.LtE, ast.LtE]:
            relation = pyo.inequality(*sides)
        if not isinstance(relation, relations.RelationalExpression):
            raise InputError(f"{ast.unparse(node)[:100]} must relate variables by ==, <= or >=.")
        return relation

    def _value(self, node: Any) -> Any:
        found = self._term(node)
        if isinstance(found, complex) or (isinstance(found, float) and not math.isfinite(found)):
            raise InputError(f"{ast.unparse(node)[:100]} is not a finite number.")
        return found

    def _term(self, node: Any) -> Any:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            return float(node.value)  # type: ignore[arg-type]
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
            return -self._value(node.operand) if isinstance(node.op, ast.USub) else self._value(node.operand)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            return self._value(node.left) ** self._value(node.right)
        if isinstance(node, ast.BinOp) and type(node.op) in _BINARY:
            return _BINARY[type(node.op)](self._value(node.left), self._value(node.right))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.args and not node.keywords:
            return self._call(node.func.id, node.args)
        if isinstance(node, ast.Name) and re.fullmatch(r"_\d+", node.id) and int(node.id[1:]) < len(self._quoted):
            return self._variable(self._quoted[int(node.id[1:])])
        if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
            return self._variable(ast.unparse(node))
        raise InputError(f"{ast.unparse(node)[:100]} is not arithmetic on variables and numbers in SI.")

    def _call(self, name: str, arguments: list[Any]) -> Any:
        if name == "log_vapor_pressure":
            fluid = self._fluid(getattr(arguments[0], "value", None))  # type: ignore[arg-type]
            if not isinstance(fluid, PureFluid) or len(arguments) != 2:
                raise InputError("log_vapor_pressure takes a pure fluid's name and a temperature.")
            return fluid.log_vapor_pressure(self._value(arguments[1]))
        if name not in FUNCTIONS:
            raise unknown_name("function", name, [*FUNCTIONS, "log_vapor_pressure"])
        found = FUNCTIONS[name](*map(self._value, arguments))
        if isinstance(found, Call):
            found.function.compiled(found.nargs())  # type: ignore[union-attr]
        return found
