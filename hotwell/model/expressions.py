"""Looking into Pyomo expressions."""

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core.base.units_container import _PyomoUnit
from pyomo.core.expr import numeric_expr as nodes

from hotwell.base.errors import InputError


def leaves_of(expression: Any) -> Iterator[Any]:
    """Each variable, parameter and unit of an expression, once. Unlike Pyomo's visitors, it is safe in threads."""
    waiting, seen = [expression], set()
    while waiting:
        node = waiting.pop()
        if id(node) not in seen and hasattr(node, "is_expression_type"):
            seen.add(id(node))
            if node.is_expression_type():
                waiting += reversed(node.args)
            else:
                yield node


def variables_of(expression: Any) -> Iterator[Any]:
    return (leaf for leaf in leaves_of(expression) if leaf.is_variable_type())


def pyomo_unit(leaf: Any) -> Any:
    """The Pyomo unit that a leaf is or has, or None."""
    return leaf if isinstance(leaf, _PyomoUnit) else getattr(leaf, "get_units", type(None))()


def check_units(where: str, *sides: Any) -> None:
    """A flowsheet's variables are bare numbers in SI, so Pyomo's units must cancel, or be SI, beside them."""
    found = [str(unit) for side in sides for leaf in leaves_of(side) if (unit := pyomo_unit(leaf)) is not None]
    if found and math.isnan(_common([_scale(side) for side in sides])):
        raise InputError(
            f"{where} has Pyomo's units ({', '.join(dict.fromkeys(found))}), which do not come to SI. A flowsheet's "
            "variables are bare numbers in SI. Write the value in SI, or convert it with pyo.units.convert."
        )


def _scale(node: Any) -> float:
    """What one of an expression's unit is in SI. NaN if its terms disagree, or if it has an offset, as °C has."""
    if not hasattr(node, "is_expression_type"):
        return 1.0
    if not node.is_expression_type():
        if (unit := pyomo_unit(node)) is None:
            return 1.0
        return _factor(unit) if isinstance(unit, _PyomoUnit) else _scale(unit)
    scales = [_scale(argument) for argument in node.args]
    if isinstance(node, nodes.ProductExpression):
        return math.prod(scales)
    if isinstance(node, nodes.DivisionExpression):
        return scales[0] / scales[1]
    if isinstance(node, nodes.PowExpression) and isinstance(node.args[1], int | float):
        return float(scales[0] ** node.args[1])
    return _common(scales)


def _factor(unit: Any) -> float:
    quantity = unit._get_pint_unit()._REGISTRY.Quantity
    zero, one = (quantity(x, unit._get_pint_unit()).to_base_units().magnitude for x in (0.0, 1.0))
    return float(one) if zero == 0 else math.nan


def _common(scales: list[float]) -> float:
    return scales[0] if all(math.isclose(scale, scales[0]) for scale in scales) else math.nan
