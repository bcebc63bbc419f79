"""Finding a plant's controls from what its units do at the design point."""

from collections.abc import Callable, Iterator
from typing import Any

from hotwell.model import topology
from hotwell.model.stream import Port, Stream
from hotwell.model.unit import Unit
from hotwell.model.values import Values
from hotwell.properties import Phase
from hotwell.studies.freezing.claims import Claim, Tier, declared, given, is_saturated
from hotwell.units import Condenser, Cooler, FlashVessel, Heater, Separator, Sink, Splitter, SteamEjector, Valve

_USEFUL = 318.15
"""K. A stream that is heated to less is taken for cooling water, and not for a customer's."""


class Controls:
    """Units are told apart by their work and heat, so that a user's own take part like the others."""

    def __init__(self, units: list[Unit], design: Values) -> None:
        self._units, self._design = units, design
        self._circuits = topology.circuits(units)
        self._streams = [stream for circuit in self._circuits for stream in _streams_of(circuit)]
        self._fed = {
            x for each in self._circuits if any(not path.inlets for _, path in each) for x in _streams_of(each)
        }
        machines = [unit.inlets[0].stream for unit in units if self._is_machine(unit)]
        driven = [x for x in machines if design[x.destination.unit.work()] < 0]
        self._turbines = [x for x in machines if x not in driven and not self._is_liquid(x)]
        self._pumps = [x for x in driven if self._is_liquid(x)]
        self._compressors = [x for x in driven if x not in self._pumps]

    def claims(self) -> Iterator[Claim]:
        yield from self._superheats()
        yield from self._levels()
        yield from self._loops()
        yield from self._pressures()
        yield from self._demands()
        for unit in self._units:
            if isinstance(unit, Splitter):
                yield from (Claim(Tier.SPLIT, x) for x in unit.variables.values() if x.fixed)
                yield from (Claim(Tier.SPLIT, x, 1) for port in unit.outlets for x in given(port.stream, "flow"))

    def measured_condensates(self) -> list[Stream]:
        """Liquid that leaves a turbine's condenser at a given temperature, which stands for its subcooling."""
        found = []
        for outlet in self._condensates():
            after = self._along(outlet, "outlets")
            before = self._along(outlet.source.path.inlets[0].stream, "inlets", lambda x: not self._is_machine(x.unit))
            if (
                any(each.unit.inlets and each.unit.inlets[0].stream in self._turbines for each in before)
                and self._design[outlet.phase] == Phase.LIQUID
                and not isinstance(outlet.unit, Condenser)
                and not any(given(each, "quality", "subcooling") for each in after)
                and any(given(each, "T", "h") for each in after)
            ):
                found.append(outlet)
        return found

    def suggestions(self) -> list[str]:
        """The usual controls that nothing was specified for."""
        names = []
        for stream in self._turbines:
            heated = self._heated(stream)
            if heated and not any(given(x, "superheat", "quality", "T", "h") for x in heated):
                critical = self._design[stream.p] > stream.fluid.critical_pressure or stream.fluid.glides
                wet = self._design[stream.phase] == Phase.TWO_PHASE
                names.append(f"{stream.destination.label}.{'T' if critical else 'quality' if wet else 'superheat'}")
        for stream in self._condensates():
            if not any(given(x, "subcooling", "quality", "T", "h") for x in self._along(stream, "outlets")):
                names += [] if isinstance(stream.unit, Condenser) else [f"{stream.label}.subcooling"]
        return names

    def only_heat_source(self) -> Stream | None:
        """The stream that all of a power plant's heat comes from, if there is one."""
        heated = any(len(x.unit.paths) == 1 and self._warming(x.source) > 0 for x in self._streams)
        sources = []
        for circuit in self._circuits:
            entering = [x for x in _streams_of(circuit) if not x.source.path.inlets]
            leaving = [x for x in _streams_of(circuit) if not x.destination.path.outlets]
            if (
                entering
                and leaving
                and max(self._design[x.h] for x in entering) > min(self._design[x.h] for x in leaving) + 1e3
            ):
                sources += entering
        return sources[0] if len(sources) == 1 and self._turbines and not heated else None

    def drawn(self, results: list[Any]) -> Iterator[Any]:
        """The flows of sources that go only to where one of `results` is the flow, as a fan's air does."""
        known = {id(variable) for variable in results}

        def is_drawn(stream: Stream, seen: list[Stream]) -> bool:
            following = [port.stream for port in stream.destination.path.outlets if port.stream not in seen]
            return id(stream.flow) in known or (bool(following) and all(is_drawn(x, [*seen, x]) for x in following))

        for stream in self._streams:
            if not stream.source.path.inlets and is_drawn(stream, []):
                yield from (x for name, x in stream.variables.items() if name.endswith("flow"))

    def turbines_after(self, unit: Unit) -> list[Unit]:
        """Those whose inlet pressure is that of one of a unit's outlets."""
        streams = [x for path in unit.paths for port in path.outlets for x in self._level(port.stream)]
        return [stream.destination.unit for stream in streams if stream in self._turbines]

    def slides(self, unit: Unit) -> bool:
        """Whether a unit is a source with a turbine straight on it, which has no governor."""
        is_source = any(not path.inlets for path in unit.paths)
        return is_source and any(not declared(turbine, "controls") for turbine in self.turbines_after(unit))

    def _superheats(self) -> Iterator[Claim]:
        for inlet in (*self._turbines, *self._compressors):
            streams = self._heated(inlet)
            phases = [x for stream in streams for x in given(stream, "superheat", "quality")]
            vessels = [x.destination.unit for x in streams if isinstance(x.destination.unit, FlashVessel)]
            phases += [vessel.quality for vessel in vessels if vessel.quality.fixed]
            others = [x for each in streams if not is_saturated(each, self._design) for x in given(each, "T", "h")]
            yield from (Claim(Tier.SUPERHEAT, x, k) for k, x in enumerate(phases))
            yield from (Claim(Tier.SUPERHEAT, x, 50 + k) for k, x in enumerate([] if phases else others))

    def _heated(self, inlet: Stream) -> list[Stream]:
        """The streams on the way to a machine that do not all come from other machines, nearest first."""

        def is_fresh(stream: Stream) -> bool:
            origins = [x for x in self._along(stream, "inlets") if not self._is_passive(x.source)]
            return any(not self._is_machine(x.unit) and x.source.path.inlets for x in origins)

        return [stream for stream in self._along(inlet, "inlets") if is_fresh(stream)]

    def _levels(self) -> Iterator[Claim]:
        for inlet in self._pumps:
            streams = self._along(inlet, "inlets")
            if not any(self._warming(stream.source) > 0 for stream in streams):
                for k, variable in enumerate(x for stream in streams for x in given(stream, "subcooling", "quality")):
                    yield Claim(Tier.LEVEL, variable, k)
        measured = self.measured_condensates()
        for outlet in self._condensates():
            streams = self._along(outlet, "outlets")
            pumped = any(stream in self._pumps for stream in streams)
            leaves = pumped or any(not stream.destination.path.outlets for stream in streams)
            # A condenser on a source of steam keeps its level, and the pressure of that steam gives way.
            is_open = leaves and outlet in self._fed and not self.turbines_after(outlet.unit)
            tier = Tier.OPEN_DRAIN if is_open else Tier.LEVEL if pumped else Tier.DRAIN
            variables = [x for stream in streams for x in given(stream, "subcooling", "quality")]
            for k, variable in enumerate([outlet.variable("subcooling")] if outlet in measured else variables):
                yield Claim(tier, variable, k)

    def _condensates(self) -> list[Stream]:
        """The liquid that leaves each place where vapour is condensed."""
        return [
            stream
            for stream in self._streams
            if self._warming(stream.source) < 0 and self._is_liquid(stream) and self._changes_phase(stream)
        ]

    def _loops(self) -> Iterator[Claim]:
        for circuit in self._circuits:
            streams = _streams_of(circuit)
            if streams[0] in self._fed:
                continue
            yield from (Claim(Tier.COMPOSITION, x) for stream in streams for x in stream.composition if x.fixed)
            pumped = [stream for stream in streams if stream in self._pumps]
            yield from (Claim(Tier.COMPOSITION, x, 1) for stream in pumped for x in stream.composition)
            flows = [x for stream in streams for x in given(stream, "flow", "volume_flow")]
            if not all(map(self._is_liquid, streams)):
                yield from (Claim(Tier.FALLBACK, flow, 2) for flow in flows)
                continue
            yield from (Claim(Tier.SETTING, flow) for flow in flows)
            serves = any(isinstance(unit, Heater) for unit, _ in circuit)
            tier = Tier.BOUNDARY if serves else Tier.SETTING
            yield from (Claim(tier, stream.flow, 1) for stream in pumped)

    def _pressures(self) -> Iterator[Claim]:
        """Those that no turbine and no condenser will set."""
        for unit in self._units:
            if isinstance(unit, Valve):
                level = self._level(unit.outlet.stream)
                after = self._along(unit.outlet.stream, "outlets", lambda port: not self._is_machine(port.unit))
                feeds = any(x in self._turbines and x in level for x in after)
                if feeds or unit.pressure_drop.fixed:
                    yield Claim(Tier.SETTING if feeds else Tier.BOUNDARY, unit.pressure_drop, 4)
        levels = {frozenset(level): level for level in map(self._level, self._streams)}.values()
        for level in (each for each in levels if not any(stream in self._turbines for stream in each)):
            exhausts = [x for x in level if any(x.unit is inlet.destination.unit for inlet in self._turbines)]
            changing = [x for x in level if x not in exhausts and self._changes_phase(x)]
            vents = bool(exhausts) and not changing
            tier = Tier.FALLBACK if any(len(x.unit.paths) > 1 for x in changing) else Tier.BOUNDARY
            if vents or {self._design[x.phase] for x in level} in ({Phase.LIQUID}, {Phase.VAPOR}):
                tier = Tier.SETTING
            for stream in level:
                leaves, own = isinstance(stream.destination.unit, Sink), stream.unit.variables
                yield from (Claim(tier, x, 0 if leaves or stream in self._pumps else 2) for x in given(stream, "p"))
                names = [
                    name for name in ("p", "pressure_rise", "pressure_ratio") if name in own and stream not in exhausts
                ]
                yield from (Claim(tier, own[name], 3) for name in names if own[name].fixed)
                if leaves:
                    yield Claim(Tier.SETTING, stream.p, 1) if vents else Claim(Tier.FALLBACK, stream.p, 5)

    def _demands(self) -> Iterator[Claim]:
        heaters = [x for x in self._units if isinstance(x, Heater) and not isinstance(x, Condenser)]
        for k, heater in enumerate(sorted(heaters, key=lambda x: -self._design[x.heat()])):
            yield Claim(Tier.FALLBACK, heater.duty, 10 + k)  # With no source, the greatest heat sets the load.
        for stream in self._streams:
            unit, after = stream.unit, self._along(stream, "outlets")
            if unit in heaters:
                if unit.duty.fixed:
                    yield Claim(Tier.DEMAND, unit.duty, 1)
                if not is_saturated(stream, self._design):
                    yield from (Claim(Tier.DEMAND, x, 2) for each in after for x in given(each, "T"))
            elif self._is_delivered(stream, after):
                yield from (Claim(Tier.DEMAND, x) for each in after for x in given(each, "T"))
                if "duty" in unit.variables and unit.duty.fixed:
                    yield Claim(Tier.DEMAND, unit.duty, 1)

    def _is_delivered(self, stream: Stream, after: list[Stream]) -> bool:
        is_useful = self._warming(stream.source) > 0 and self._design[stream.T] >= _USEFUL
        return is_useful and any(isinstance(each.destination.unit, Sink | Cooler) for each in after)

    def _along(self, stream: Stream, way: str, passes: Callable[[Port], bool] | None = None) -> list[Stream]:
        """A stream, and those reached from it by going on to units' "inlets" or "outlets", nearest first."""
        found = [stream]
        for each in found:
            port = each.source if way == "inlets" else each.destination
            if (passes or self._is_passive)(port):
                found += [x.stream for x in getattr(port.path, way) if x.stream not in found]
        return found

    def _level(self, stream: Stream) -> list[Stream]:
        """The streams whose pressures differ from this one's by friction alone."""
        found = [stream]
        for each in found:
            for port in (each.source, each.destination):
                unit, path = port.unit, port.path
                throttles = isinstance(unit, Valve | FlashVessel | SteamEjector) and not isinstance(unit, Separator)
                if not self._is_machine(unit):
                    ports = path.outlets if port is each.source else path.inlets
                    ports = ports if throttles else (*path.inlets, *path.outlets)
                    found += [x.stream for x in ports if x.stream not in found]
        return found

    def _is_machine(self, unit: Unit) -> bool:
        if not (len(unit.paths) == len(unit.inlets) == len(unit.outlets) == 1) or isinstance(unit.work(), int):
            return False
        return isinstance(heat := unit.heat(), int | None) and not heat

    def _is_passive(self, port: Port) -> bool:
        """Whether streams only pass, part or join there."""
        path = port.path
        return bool(path.inlets and path.outlets) and not self._is_machine(port.unit) and not self._warming(port)

    def _warming(self, port: Port) -> int:
        """1 where a stream is heated on purpose, -1 where it is cooled, and else 0."""
        unit, path, design = port.unit, port.path, self._design
        if unit.insulated or self._is_machine(unit) or not (path.inlets and path.outlets):
            return 0
        if len(unit.paths) == 1 and isinstance(unit.heat(), int):
            return 0
        change = design[path.outlets[0].h] - design[path.inlets[0].h]
        return 0 if abs(change) < 1e-3 else 1 if change > 0 else -1

    def _changes_phase(self, stream: Stream) -> bool:
        return any(self._is_liquid(x.stream) != self._is_liquid(stream) for x in stream.source.path.inlets)

    def _is_liquid(self, stream: Stream) -> bool:
        return self._design[stream.quality] < 1e-4


def _streams_of(circuit: list[tuple[Unit, Any]]) -> list[Stream]:
    return [port.stream for _, path in circuit for port in path.outlets]
