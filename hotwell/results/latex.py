"""A unit's equations as typeset mathematics, from the constraints that are solved."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.relational_expr import EqualityExpression, RelationalExpression

from hotwell.base.errors import InputError
from hotwell.base.formula import Call, Safeguard
from hotwell.model.unit import Unit, units_in
from hotwell.model.variable import label_of
from hotwell.solver.workspace import Workspace

_LETTERS = {
    **{name: name for name in ("p", "T", "h", "s", "U")},
    "flow": r"\dot m",
    "quality": "x",
    "efficiency": r"\eta",
    "effectiveness": r"\varepsilon",
    "power": "P",
    "duty": r"\dot Q",
    "area": "A",
    "diameter": "D",
    "length": "L",
    "velocity": "u",
    "density": r"\rho",
    "viscosity": r"\mu",
    "conductivity": "k",
    "heat_capacity": "c_p",
    "reynolds": r"\mathrm{Re}",
    "pressure_drop": r"\Delta p",
    "pressure_rise": r"\Delta p",
    "pressure_ratio": r"\Pi",
    "pinch": r"\Delta T_{\min}",
    "part_load": r"f_{\mathrm{load}}",
    "position": r"\xi",
    "hot_end_difference": r"\Delta T_{\mathrm{hot}}",
    "cold_end_difference": r"\Delta T_{\mathrm{cold}}",
    "mean_difference": r"\overline{\Delta T}",
}
_SHORT = {"inlet": "in", "outlet": "out", "inlets": "in", "outlets": "out"}
_FUNCTIONS = {
    "log_mean": r"\Delta T_{\mathrm{lm}}",
    "smallest": r"\min",
    "largest": r"\max",
    "log": r"\ln",
    "exp": r"\exp",
    "sin": r"\sin",
    "cos": r"\cos",
}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_MOST_TERMS, _LONGEST_ARGUMENTS, _LONGEST = 6, 150, 900
_Piece = tuple[str, int]
"""LaTeX, and how tightly it binds."""


class Typeset:
    """A unit's equations. A notebook typesets them, and `str` gives the LaTeX."""

    def __init__(self, unit: Any) -> None:
        self.equations = list(_equations(unit))
        """(name, LaTeX) for each."""
        self._title = f"**{type(unit).__name__}.** {(inspect.getdoc(type(unit)) or '').partition(chr(10) * 2)[0]}"

    def __repr__(self) -> str:
        lines = [rf"&\text{{{re.sub('[^A-Za-z0-9 ]', ' ', name)}:}} && {latex}" for name, latex in self.equations]
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"

    def _repr_markdown_(self) -> str:
        return f"{self._title}\n\n$$\n{self!r}\n$$" if self.equations else self._title


def _equations(unit: Any) -> Iterator[tuple[str, str]]:
    """(name, LaTeX) for each of a built unit's named equations, and for the further states that they use."""
    writer = _Writer(unit)
    for state in unit.states:
        given = [name for name in ("p", "h", "T", "s", "quality") if name in state.given]
        given = [name for name in given if getattr(state, name) is not None]
        if given and "[" not in state.name and "." not in state.name:
            sides = (f"{_symbol(f'{state.name}.{name}')} = {writer.text(getattr(state, name))}" for name in given)
            yield f"the state {state.name}", r",\quad ".join(sides)
    for constraint in unit.component_objects(pyo.Constraint, active=True, descend_into=False):
        if "keyed" not in vars(constraint):
            for row in list(constraint.values())[:3]:
                yield constraint.local_name.removesuffix("_equation").replace("_", " "), writer.relation(row.expr)


def _words(name: str) -> str:
    return r"\mathrm{" + re.sub(r"[^A-Za-z0-9,]+", r"\\ ", name) + "}"


def _symbol(name: str) -> str:
    """'hot.inlet.T' is T with the subscript 'hot,in'."""
    *places, last = re.sub(r"\[(\w+)\]", r".\1", name).split(".")
    if last.isdigit():
        places, last = [*places[:-1], last], places[-1]
    if last.endswith("_pressure_drop"):
        places, last = [last.removesuffix("_pressure_drop"), *places], "pressure_drop"
    letter = _LETTERS.get(last, _words(last))
    subscript = _words(",".join(_SHORT.get(place, place) for place in places))
    return f"{{{letter}}}_{{{subscript}}}" if places else letter


def _number(value: float) -> _Piece:
    digits, _, exponent = f"{value:.5g}".partition("e")
    if exponent:
        return (
            r"" if digits == "1" else rf"{digits} \times "
        ) + f"10^{{{int(exponent)}}}", _SUM if value < 0 else _PRODUCT
    return digits, _SUM if value < 0 else _ATOM


class _Writer:
    def __init__(self, unit: Any) -> None:
        self._prefix = f"{unit.label}."
        self._names = {id(variable): name for name, variable in unit.variables.items()}
        for port in unit.ports:
            self._names |= {id(variable): f"{port.key}.{name}" for name, variable in port.stream.variables.items()}
        self._densities = {
            id(state.internals[0]): next((p.key for p in unit.ports if p.stream is state), state.name)
            for state in (*unit.states, *(port.stream for port in unit.ports))
            if state.internals
        }
        self._depth = 99

    def relation(self, relation: RelationalExpression) -> str:
        """Where it would not fit on a page, its innermost parts become dots."""
        sign = " = " if isinstance(relation, EqualityExpression) else r" \leq "
        for self._depth in (99, 8, 6, 5, 4, 3, 2):
            if len(text := sign.join(map(self.text, relation.args))) <= _LONGEST:
                break
        self._depth = 99
        return text

    def text(self, node: Any, least: int = _SUM, depth: int = 0) -> str:
        text, binding = self._typeset(node, depth)
        return rf"\left({text}\right)" if binding < least else text

    def _name(self, variable: Any) -> str:
        return self._names.get(id(variable)) or label_of(variable).removeprefix(self._prefix)

    def _typeset(self, node: Any, depth: int) -> _Piece:
        if not hasattr(node, "is_expression_type"):
            return _number(node)
        if not node.is_expression_type():
            return (_symbol(self._name(node)), _ATOM) if hasattr(node, "parent_component") else _number(node())
        if isinstance(node, Call) and isinstance(node.function, Safeguard):
            return self._typeset(node.args[0], depth)
        if place := self._density_of(node):
            return _symbol(f"{place}.density"), _ATOM
        if isinstance(node, Call) and node.getname() == "local_fit":
            fit, name = re.findall(r"\[(\d+)\]\.(\w+)", self._name(node.args[0]))[0]
            return _symbol(f"{int(fit) + 1}.{name}"), _ATOM
        if depth >= self._depth:
            return r"\left(\cdots\right)", _ATOM
        return self._operation(node, depth + 1)

    def _density_of(self, node: Any) -> str | None:
        """A pure fluid's density is 1 / ((1 - x) / liquid + x / vapour)."""
        if isinstance(node, nodes.DivisionExpression) and isinstance(node.args[1], nodes.SumExpression):
            first = node.args[1].args[0]
            if type(node.args[0]) is int and isinstance(first, nodes.DivisionExpression):
                return self._densities.get(id(first.args[1]))
        return None

    def _operation(self, node: Any, depth: int) -> _Piece:
        arguments = list(node.args)
        if isinstance(node, nodes.SumExpression):
            terms = [self.text(term, _SUM, depth) for term in arguments]
            terms = terms if len(terms) <= _MOST_TERMS else [*terms[:2], r"\cdots", terms[-1]]
            return " + ".join(terms).replace(" + -", " - "), _SUM
        if isinstance(node, nodes.NegationExpression):
            return f"-{self.text(arguments[0], _PRODUCT, depth)}", _SUM
        if isinstance(node, nodes.ProductExpression):
            factor, other = arguments[0], self.text(arguments[1], _PRODUCT, depth)
            times = r" \times " if other[0].isdigit() else r"\,"
            if isinstance(factor, int | float) and factor < 0:
                return f"-{other}" if factor == -1 else f"{_number(factor)[0]}{times}{other}", _SUM
            return f"{self.text(factor, _PRODUCT, depth)}{times}{other}", _PRODUCT
        if isinstance(node, nodes.PowExpression):
            if isinstance(arguments[1], float) and arguments[1] == 0.5:
                return rf"\sqrt{{{self.text(arguments[0], _SUM, depth)}}}", _POWER
            return f"{{{self.text(arguments[0], _ATOM, depth)}}}^{{{self.text(arguments[1], _SUM, depth)}}}", _POWER
        texts = [self.text(argument, _SUM, depth) for argument in arguments]
        if isinstance(node, nodes.DivisionExpression):
            return rf"\frac{{{texts[0]}}}{{{texts[1]}}}", _POWER
        if isinstance(node, nodes.AbsExpression):
            return rf"\left|{texts[0]}\right|", _ATOM
        if node.is_named_expression_type():
            return self._typeset(node.expr, depth)
        if node.getname() == "sqrt":
            return rf"\sqrt{{{texts[0]}}}", _POWER
        if len(texts) > 2 and (len(texts) > _MOST_TERMS or len("".join(texts)) > _LONGEST_ARGUMENTS):
            texts = [r"\ldots"]
        return rf"{_FUNCTIONS.get(node.getname(), _words(node.getname()))}\left({', '.join(texts)}\right)", _POWER


def equations_of(workspace: Workspace, unit: Unit | str) -> Typeset:
    found = {each.label: each for each in units_in(workspace.flowsheet)}.get(unit) if isinstance(unit, str) else unit
    if not isinstance(found, Unit) or found.model() is not workspace.flowsheet:
        raise InputError(f"{unit} is not a unit of this flowsheet.")
    workspace.model()
    return Typeset(found)
