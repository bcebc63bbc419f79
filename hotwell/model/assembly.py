"""From connected units to one set of equations."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hotwell.base.errors import InputError
from hotwell.model import silica, topology
from hotwell.model.container import remove_equations
from hotwell.model.flowsheet import FlowsheetModel, names_of
from hotwell.model.overview import overview
from hotwell.model.stream import Stream
from hotwell.model.unit import Unit, units_in


@dataclass
class Assembly:
    units: list[Unit]
    repeated: list[Any]
    """The balances that follow from the others, in closed loops."""
    sums: list[Any]
    silica: list[Stream] | None = None
    """The streams that silica was last traced from."""

    def define_extras(self, studied: set[int]) -> bool:
        """Keep the equations of the streams' further properties that are specified, studied or used.

        True if that changed any.
        """
        sources = silica.origins(self.units, studied)
        if has_changed := sources != self.silica:
            silica.trace(self.units, sources)
            self.silica = sources
        for stream in self._streams:
            if stream.extras:
                has_changed |= stream.define_extras({name for name, x in stream.extras.items() if id(x) in studied})
        return has_changed

    @cached_property
    def _streams(self) -> list[Stream]:
        return [port.stream for unit in self.units for port in unit.ports if port.stream.source is port]


def assemble(fs: FlowsheetModel, has_same_units: bool = False) -> Assembly:
    """Give each stream its fluid and each unit its equations, unless that is done."""
    done: Assembly | None = vars(fs).get("_assembly")
    if done and has_same_units:
        return done
    units = units_in(fs)
    if not units:
        raise InputError("The flowsheet has no units. Add some, as in fs.pump = Pump(efficiency=0.8).")
    if done and [id(unit) for unit in units] == [id(unit) for unit in done.units]:
        return done
    circuits = topology.circuits(units)
    for circuit in circuits:
        topology.fill(circuit)
    for unit in units:
        unit.build()
    disassemble(fs)
    own = [unit for unit in units if _owner(unit) is fs]
    figures = overview(own, fs.net_power, fs._overview) if fs._overview else {}
    for name, variable in fs._overview.items():
        if variable.fixed and name not in figures:
            raise InputError(f"{name} is specified, but this flowsheet has no such figure.")
    sums = [fs.add_equation("net_power", fs.net_power == sum(unit.work() for unit in own))]
    sums += [fs.add_equation(f"overview of {name}", fs._overview[name] == x) for name, x in figures.items()]
    names_of(fs).overview = {name: fs._overview[name] for name in figures}
    repeated = [balance for circuit in circuits for balance in topology.repeated_balances(circuit)]
    fs._assembly = Assembly(units, repeated, sums)
    return fs._assembly


def sums_of(fs: FlowsheetModel) -> list[Any]:
    """The constraints that `assemble` added to the flowsheet itself."""
    return list(getattr(vars(fs).get("_assembly"), "sums", ()))


def disassemble(fs: FlowsheetModel) -> None:
    """Forget what was summed over the units."""
    remove_equations(sums_of(fs))
    fs._assembly = None
    names_of(fs).overview = dict(fs._overview)


def _owner(unit: Unit) -> FlowsheetModel:
    """The nearest flowsheet that holds a unit."""
    block = unit.parent_block()
    while not isinstance(block, FlowsheetModel):
        block = block.parent_block()
    return block
