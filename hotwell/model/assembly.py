"""From connected units to one set of equations."""

from dataclasses import dataclass
from typing import Any

from hotwell.base.errors import InputError
from hotwell.model import topology
from hotwell.model.flowsheet import FlowsheetModel
from hotwell.model.unit import Unit, units_in


@dataclass
class Assembly:
    units: list[Unit]
    repeated: list[Any]
    """The balances that follow from the others, in closed loops."""


def assemble(fs: FlowsheetModel) -> Assembly:
    """Give each stream its fluid and each unit its equations, unless that is done."""
    units, done = units_in(fs), vars(fs).get("_assembly")
    if not units:
        raise InputError("The flowsheet has no units. Add some, as in fs.pump = Pump(efficiency=0.8).")
    if done and [id(unit) for unit in units] == [id(unit) for unit in done.units]:
        return done
    circuits = topology.circuits(units)
    for circuit in circuits:
        topology.fill(circuit)
    for unit in units:
        unit.build()
    fs.add_equation("net_power", fs.net_power == sum(unit.work() for unit in units if _owner(unit) is fs))
    fs._assembly = Assembly(units, [balance for circuit in circuits for balance in topology.repeated_balances(circuit)])
    return fs._assembly


def _owner(unit: Unit) -> FlowsheetModel:
    """The nearest flowsheet that holds a unit."""
    block = unit.parent_block()
    while not isinstance(block, FlowsheetModel):
        block = block.parent_block()
    return block
