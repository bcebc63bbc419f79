"""What a plant's units do at the design point, and which streams belong together."""

from collections.abc import Callable, Iterator
from typing import Any

from hotwell.model import topology
from hotwell.model.stream import Port, Stream
from hotwell.model.unit import Unit
from hotwell.model.values import Values
from hotwell.studies.freezing.claims import declared
from hotwell.units import FlashVessel, Separator, SteamEjector, Valve


class Survey:
    """Units are told apart by their work and heat, so that a user's own take part like the others.

    `turbines`, `pumps` and `compressors` are the streams that enter those. `fed` are those that come from sources.
    """

    def __init__(self, units: list[Unit], design: Values) -> None:
        self.units, self.design = units, design
        self.circuits = topology.circuits(units)
        self.streams = [stream for circuit in self.circuits for stream in streams_of(circuit)]
        self.fed = {x for each in self.circuits if any(not path.inlets for _, path in each) for x in streams_of(each)}
        machines = [unit.inlets[0].stream for unit in units if self.is_machine(unit)]
        driven = [x for x in machines if design[x.destination.unit.work()] < 0]
        self.turbines = [x for x in machines if x not in driven and not self.is_liquid(x)]
        self.pumps = [x for x in driven if self.is_liquid(x)]
        self.compressors = [x for x in driven if x not in self.pumps]

    def only_heat_source(self) -> Stream | None:
        """The stream that all of a power plant's heat comes from, if there is one."""
        heated = any(len(x.unit.paths) == 1 and self.warming(x.source) > 0 for x in self.streams)
        sources = []
        for circuit in self.circuits:
            entering = [x for x in streams_of(circuit) if not x.source.path.inlets]
            leaving = [x for x in streams_of(circuit) if not x.destination.path.outlets]
            if (
                entering
                and leaving
                and max(self.design[x.h] for x in entering) > min(self.design[x.h] for x in leaving) + 1e3
            ):
                sources += entering
        return sources[0] if len(sources) == 1 and self.turbines and not heated else None

    def drawn(self, results: list[Any]) -> Iterator[Any]:
        """The flows of sources that go only to where one of `results` is the flow, as a fan's air does."""
        known = {id(variable) for variable in results}

        def is_drawn(stream: Stream, seen: list[Stream]) -> bool:
            following = [port.stream for port in stream.destination.path.outlets if port.stream not in seen]
            return id(stream.flow) in known or (bool(following) and all(is_drawn(x, [*seen, x]) for x in following))

        for stream in self.streams:
            if not stream.source.path.inlets and is_drawn(stream, []):
                yield from (x for name, x in stream.variables.items() if name.endswith("flow"))

    def turbines_after(self, unit: Unit) -> list[Unit]:
        """Those whose inlet pressure is that of one of a unit's outlets."""
        streams = [x for path in unit.paths for port in path.outlets for x in self.level(port.stream)]
        return [stream.destination.unit for stream in streams if stream in self.turbines]

    def slides(self, unit: Unit) -> bool:
        """Whether a unit is a source with a turbine straight on it, which has no governor."""
        is_source = any(not path.inlets for path in unit.paths)
        return is_source and any(not declared(turbine, "controls") for turbine in self.turbines_after(unit))

    def condensates(self) -> list[Stream]:
        """The liquid that leaves each place where vapour is condensed."""
        return [
            stream
            for stream in self.streams
            if self.warming(stream.source) < 0 and self.is_liquid(stream) and self.changes_phase(stream)
        ]

    def along(self, stream: Stream, way: str, passes: Callable[[Port], bool] | None = None) -> list[Stream]:
        """A stream, and those reached from it by going on to units' "inlets" or "outlets", nearest first."""
        found = [stream]
        for each in found:
            port = each.source if way == "inlets" else each.destination
            if (passes or self.is_passive)(port):
                found += [x.stream for x in getattr(port.path, way) if x.stream not in found]
        return found

    def level(self, stream: Stream) -> list[Stream]:
        """The streams whose pressures differ from this one's by friction alone."""
        found = [stream]
        for each in found:
            for port in (each.source, each.destination):
                unit, path = port.unit, port.path
                throttles = isinstance(unit, Valve | FlashVessel | SteamEjector) and not isinstance(unit, Separator)
                if not self.is_machine(unit):
                    ports = path.outlets if port is each.source else path.inlets
                    ports = ports if throttles else (*path.inlets, *path.outlets)
                    found += [x.stream for x in ports if x.stream not in found]
        return found

    def is_machine(self, unit: Unit) -> bool:
        if not (len(unit.paths) == len(unit.inlets) == len(unit.outlets) == 1) or isinstance(unit.work(), int):
            return False
        return isinstance(heat := unit.heat(), int | None) and not heat

    def is_passive(self, port: Port) -> bool:
        """Whether streams only pass, part or join there."""
        path = port.path
        return bool(path.inlets and path.outlets) and not self.is_machine(port.unit) and not self.warming(port)

    def warming(self, port: Port) -> int:
        """1 where a stream is heated on purpose, -1 where it is cooled, and else 0."""
        unit, path, design = port.unit, port.path, self.design
        if unit.insulated or self.is_machine(unit) or not (path.inlets and path.outlets):
            return 0
        if len(unit.paths) == 1 and isinstance(unit.heat(), int):
            return 0
        change = design[path.outlets[0].h] - design[path.inlets[0].h]
        return 0 if abs(change) < 1e-3 else 1 if change > 0 else -1

    def changes_phase(self, stream: Stream) -> bool:
        return any(self.is_liquid(x.stream) != self.is_liquid(stream) for x in stream.source.path.inlets)

    def is_liquid(self, stream: Stream) -> bool:
        return self.design[stream.quality] < 1e-4


def streams_of(circuit: list[tuple[Unit, Any]]) -> list[Stream]:
    return [port.stream for _, path in circuit for port in path.outlets]
