"""How a built turbine takes its flow, and what it keeps of its efficiency."""

from typing import Any

from hotwell.model.option import Curve, curve, is_table
from hotwell.model.unit import units_in
from hotwell.units.base import POSITIVE, Values, Variable, largest, smallest
from hotwell.units.machines.electric import Generator, spill_of
from hotwell.units.off_design import follow_curve, new_variable, setting, share_of_design, warn_outside

_PRESSURE = Variable("Pa", bounds=(POSITIVE, None))
_SHARE = Variable("", bounds=(0, 1), typical=0)
_BIAS = 1e-9
"""Where both sides of a `smallest` are zero at the design point, this says which one holds there."""


def read_exhaust_loss(value: Any, name: str) -> Any:
    return curve("J/kg")(value, name) if is_table(value) else Variable("J/kg", bounds=(0, None)).read(value, name)


def add_laws(turbine: Any, design: Values) -> None:
    inlet, outlet = turbine.inlet, turbine.outlet
    design_head = turbine.as_designed("head", "J/kg", design, inlet.h - turbine.ideal.h)
    capacity = turbine.as_designed("capacity", "m**4", design, inlet.flow**2 / _swallowing(inlet.stream, outlet))
    passing = 1 - _bypass(turbine, design)
    chest, ideal, opening = _governor(turbine, design)
    flow, head = passing * inlet.flow, inlet.h - ideal.h
    turbine.add_equation("cone_law", flow * abs(flow) == opening**2 * capacity * _swallowing(chest, outlet))

    flow_share = passing * share_of_design(turbine, "flow", "kg/s", design, inlet.flow)
    if turbine.efficiency_curve is None:
        speed_ratio = (design_head / largest(head, 0.3 * design_head)) ** 0.5
        kept = speed_ratio * (2 - speed_ratio)
    else:
        kept = follow_curve(turbine, turbine.efficiency_curve, flow_share, "flow")
    whole_head = inlet.h - turbine.ideal.h
    kept = design[turbine.part_load] * (kept if ideal is turbine.ideal else kept * head / whole_head)
    if turbine.exhaust_loss is not None:
        designed, loss = _exhaust_loss(turbine, design, passing)
        drop = turbine.as_designed("enthalpy_drop", "J/kg", design, inlet.h - outlet.h)
        kept = kept * (1 + designed / drop) - loss / (turbine.efficiency * turbine._dryness * whole_head)
    for unit in units_in(turbine.model()):
        if isinstance(unit, Generator) and unit.rating is not None and any(turbine is x for x in unit.on_shaft):
            kept = kept * (1 - spill_of(unit))
    turbine.specify(part_load=None)
    turbine.add_equation("velocity_ratio", turbine.part_load == passing * kept)

    warn_outside(turbine, flow_share, 0.5, 1.3, "flow")
    warn_outside(turbine, head / design_head, 0.5, 1.7, "head")
    warn_outside(turbine, share_of_design(turbine, "power", "W", design, turbine.power), 0, 1.3, "power")


def _swallowing(state: Any, outlet: Any) -> Any:
    """Stodola's cone law: the flow's square is in proportion to this."""
    return state.density * state.p * (1 - (outlet.p / state.p) ** 2)


def _bypass(turbine: Any, design: Values) -> Any:
    """The share of the flow that goes round the blades, to keep the inlet from rising above `bypass_pressure`."""
    if turbine.bypass_pressure is None:
        return 0
    most = setting(turbine, "bypass_pressure", "Pa", design, turbine.inlet.p, above=True)
    share = new_variable(turbine, "bypass", _SHARE, 0)
    turbine.add_equation("bypass_valve", smallest(1 + 10 * _BIAS - turbine.inlet.p / most, share) == 0)
    return share


def _governor(turbine: Any, design: Values) -> tuple[Any, Any, Any]:
    """The state before the nozzles, the ideal end of its expansion, and how far the nozzles are open.

    A governor keeps the inlet at `set_pressure`. Once it is wide open, as at the design point, the pressure rises.
    """
    inlet = turbine.inlet
    if turbine.control == "sliding":
        return inlet.stream, turbine.ideal, 1
    wanted = new_variable(turbine, "set_pressure", _PRESSURE, design[inlet.p])
    turbine.design_terms.append((wanted, inlet.p))
    turbine.controls = (*turbine.controls, "set_pressure")
    opening = new_variable(turbine, "opening", Variable("", bounds=(POSITIVE, 1), typical=1), 1)
    turbine.add_equation("governor", smallest(inlet.p / wanted - 1 - _BIAS, 1 - opening) == 0)
    if turbine.control == "nozzles":
        return inlet.stream, turbine.ideal, opening
    chest = turbine.state("chest", p=opening * inlet.p, h=inlet.h)
    return chest, turbine.state("throttled_ideal", p=turbine.outlet.p, s=chest.s), 1


def _exhaust_loss(turbine: Any, design: Values, passing: Any) -> tuple[Any, Any]:
    """In J/kg: at the design point, and at the present volume flow."""
    volume = turbine.outlet.flow / turbine.outlet.stream.density
    share = passing * share_of_design(turbine, "exhaust_volume_flow", "m3/s", design, volume)
    if isinstance(table := turbine.exhaust_loss, Curve):
        warn_outside(turbine, share, table.x[0], table.x[-1], "exhaust volume", "beyond its exhaust_loss")
        return table(1.0), table(share)
    designed = new_variable(turbine, "exhaust_loss", Variable("J/kg", bounds=(0, None)), table, specified=True)
    return designed, designed * share**2
