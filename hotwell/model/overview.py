"""What an engineer looks for first in any plant: gross power, heat in and out, and efficiency."""

from typing import Any

import casadi as ca
from pyomo.core.expr.numeric_expr import MonomialTermExpression
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hotwell.base.formula import Formula, largest
from hotwell.model.unit import Unit
from hotwell.model.variable import Variable

FIGURES = {
    "gross_power": Variable("W", doc="of all generators, and of turbines that have none"),
    "heat_input": Variable("W", doc="from heaters, and from streams that leave with less than they brought"),
    "heat_rejected": Variable("W", doc="all the heat that leaves a power plant"),
    "heat_output": Variable("W", doc="all the heat that leaves a plant with no turbine"),
    "efficiency": Variable("", doc="net power over heat input"),
}


@Formula
def share(part: Any, whole: Any) -> Any:
    """part / whole, or zero where there is no whole."""
    return ca.if_else(whole > 1e-6, part / ca.fmax(whole, 1e-6), 0)


def overview(units: list[Unit], net_power: Any, figures: dict[str, Any]) -> dict[str, Any]:
    """The expression of each of the `figures` that applies to these units."""
    coupled = {id(machine) for unit in units for machine in unit.on_shaft}
    outputs = [
        largest(unit.work() + sum(machine.work() for machine in unit.on_shaft), 0)
        for unit in units
        if id(unit) not in coupled and any(map(_may_produce, unit.on_shaft or [unit]))
    ]
    found = {"gross_power": sum(outputs)} if outputs else {}
    if any(not _is_zero(given) for unit in units if not unit.insulated for _, given in unit.heat_flows()):
        found["heat_input"], converted = _heat_input(units)
        found["heat_rejected" if outputs else "heat_output"] = figures["heat_input"] - converted
        if outputs:
            found["efficiency"] = share(net_power, figures["heat_input"])
    return found


def _heat_input(units: list[Unit]) -> tuple[Any, Any]:
    """The heat that enters, and how much of it the fluid machines turn into work.

    A stream that only passes through, such as brine or cooling water, counts by the heat that it gives up. So its
    pump's work counts neither as heat nor as work.
    """
    groups = [(unit, ports, given) for unit in units for ports, given in unit.heat_flows()]
    entering, converted = [], []
    for circuit in _joined([ports for _, ports, _ in groups]):
        members = [groups[k] for k in circuit]
        machines = [unit for unit, _, _ in members if len(unit.paths) == 1 and not unit.exchanges_matter]
        is_fed = any(not path.inlets for unit, _, _ in members for path in unit.paths)
        work = sum(unit.work() for unit in machines) if not is_fed or any(map(_may_produce, machines)) else 0
        converted.append(work)
        if is_fed:
            entering.append(largest(sum(given for _, _, given in members) + work, 0))
    heats = [unit.heat() for unit in units if not unit.exchanges_matter and unit.paths]
    return sum(entering) + sum(largest(heat, 0) for heat in heats if heat is not None), sum(converted)


def _joined(groups: list[Any]) -> list[list[int]]:
    """The numbers of the groups of ports that streams join, a list for each circuit."""
    holder: dict[int, int] = {}
    links = [(k, holder.setdefault(id(port.stream), k)) for k, ports in enumerate(groups) for port in ports]
    circuits: dict[int, list[int]] = {}
    if links:
        graph = sparse.csr_array(([1.0] * len(links), tuple(zip(*links, strict=True))), (len(groups), len(groups)))
        for k, label in enumerate(connected_components(graph, directed=False)[1].tolist()):
            if groups[k]:
                circuits.setdefault(label, []).append(k)
    return list(circuits.values())


def _may_produce(unit: Unit) -> bool:
    work = unit.work()
    return not _is_zero(work) and not (isinstance(work, MonomialTermExpression) and work.args[0] == -1)


def _is_zero(expression: Any) -> bool:
    return isinstance(expression, int | float) and expression == 0
