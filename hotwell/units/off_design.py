"""What the laws of built units have in common."""

from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import show
from hotwell.model.option import Curve, Level, Option, curve, level, one_of
from hotwell.model.variable import specify
from hotwell.units.base import Limit, Unit, Values, Variable


def pressure_drop_law() -> Option:
    doc = '"constant", or "square" for a loss that goes with the square of the flow and with the specific volume'
    return Option(one_of("constant", "square"), doc, "constant")


def efficiency_curve(against: str) -> Option:
    return Option(curve(), f"a table of its efficiency against its {against}, as a share of the design's")


def least_flow() -> Option:
    return Option(level("kg/s"), 'below which the plant is off, in kg/s or as in "30 %" of the design flow')


def new_variable(unit: Unit, name: str, declaration: Variable, value: float, specified: bool = False) -> Any:
    """A variable that only the built unit has, with its value at the design point."""
    variable = unit.declare(name, declaration)
    if specified:
        specify(variable, value)
    else:
        variable.value = value
    return variable


def share_of_design(unit: Unit, name: str, kind: str, design: Values, expression: Any) -> Any:
    return expression / unit.as_designed(name, kind, design, expression)


def setting(unit: Unit, name: str, kind: str, design: Values, expression: Any, *, above: bool) -> Any:
    """The variable of an option that is a `Level`, which the design must lie on the right side of."""
    option: Level = getattr(unit, name)
    value, designed = option.at(design[expression]), design[expression]
    if (designed - value if above else value - designed) > 1e-7 * designed:
        side = "below" if above else "above"
        raise InputError(f"{unit.label}.{name} = {show(value, kind)} is {side} the design's {show(designed, kind)}.")
    variable = new_variable(unit, name, Variable(kind, bounds=(0, None)), value, specified=True)
    if option.is_share:
        unit.design_terms.append((variable, option.number * expression))
    return variable


def follow_curve(unit: Unit, table: Curve, share: Any, what: str) -> Any:
    """The factor on an efficiency, which is 1 at the design point."""
    warn_outside(unit, share, table.x[0], table.x[-1], what, "beyond its efficiency_curve")
    return table(share) / table(1.0)


def warn_outside(unit: Unit, share: Any, low: float, high: float, what: str, where: str = "") -> None:
    message = f"runs at {{}} times its design {what}, {where or 'far outside the range that its laws hold for'}"
    unit.checks += [Limit(x, message, ((share, ""),), warning=True) for x in (share >= low, share <= high)]


def stop_below_least_flow(unit: Unit, design: Values, flow: Any) -> None:
    if unit.least_flow is not None:
        least = setting(unit, "least_flow", "kg/s", design, flow, above=False)
        unit.checks.append(Limit(flow >= least, "has a flow of {}, below its least of {}", (flow, least), off=True))


def follow_square_of_flow(unit: Unit, design: Values, name: str, side: Any) -> None:
    """If the unit's `pressure_drop_law` says so, let the pressure drop of this name follow the flow."""
    drop, inlet, outlet = unit.variables[name], side.inlet, side.outlet
    if unit.pressure_drop_law == "square" and design[drop] > 1e-9 * design[inlet.p] and design[inlet.flow] > 0:
        dynamic = inlet.flow * abs(inlet.flow) * (1 / inlet.stream.density + 1 / outlet.stream.density) / 4
        resistance = unit.as_designed(name.replace("pressure_drop", "resistance"), "1/m**4", design, drop / dynamic)
        unit.specify(**{name: None})
        unit.add_equation(f"law of {name}", drop == resistance * dynamic)
