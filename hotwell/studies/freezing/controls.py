"""Finding a plant's controls from what its units do at the design point."""

from collections.abc import Iterator

from hotwell.model.stream import Stream
from hotwell.properties import Phase
from hotwell.studies.freezing.claims import Claim, Tier, given, is_saturated
from hotwell.studies.freezing.survey import Survey, streams_of
from hotwell.units import Condenser, Cooler, FlashVessel, Heater, Sink, Splitter, Valve

_USEFUL = 318.15
"""K. A stream that is heated to less is taken for cooling water, and not for a customer's."""


class Controls:
    def __init__(self, plant: Survey) -> None:
        self._plant, self._design = plant, plant.design

    def claims(self) -> Iterator[Claim]:
        yield from self._superheats()
        yield from self._levels()
        yield from self._loops()
        yield from self._pressures()
        yield from self._demands()
        for unit in self._plant.units:
            if isinstance(unit, Splitter):
                yield from (Claim(Tier.SPLIT, x) for x in unit.variables.values() if x.fixed)
                yield from (Claim(Tier.SPLIT, x, 1) for port in unit.outlets for x in given(port.stream, "flow"))

    def measured_condensates(self) -> list[Stream]:
        """Liquid that leaves a turbine's condenser at a given temperature, which stands for its subcooling."""
        found = []
        for outlet in self._plant.condensates():
            after = self._plant.along(outlet, "outlets")
            before = self._plant.along(
                outlet.source.path.inlets[0].stream, "inlets", lambda x: not self._plant.is_machine(x.unit)
            )
            if (
                any(each.unit.inlets and each.unit.inlets[0].stream in self._plant.turbines for each in before)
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
        for stream in self._plant.turbines:
            heated = self._heated(stream)
            if heated and not any(given(x, "superheat", "quality", "T", "h") for x in heated):
                critical = self._design[stream.p] > stream.fluid.critical_pressure or stream.fluid.glides
                wet = self._design[stream.phase] == Phase.TWO_PHASE
                names.append(f"{stream.destination.label}.{'T' if critical else 'quality' if wet else 'superheat'}")
        for stream in self._plant.condensates():
            if not any(given(x, "subcooling", "quality", "T", "h") for x in self._plant.along(stream, "outlets")):
                names += [] if isinstance(stream.unit, Condenser) else [f"{stream.label}.subcooling"]
        return names

    def _superheats(self) -> Iterator[Claim]:
        for inlet in (*self._plant.turbines, *self._plant.compressors):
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
            origins = [x for x in self._plant.along(stream, "inlets") if not self._plant.is_passive(x.source)]
            return any(not self._plant.is_machine(x.unit) and x.source.path.inlets for x in origins)

        return [stream for stream in self._plant.along(inlet, "inlets") if is_fresh(stream)]

    def _levels(self) -> Iterator[Claim]:
        for inlet in self._plant.pumps:
            streams = self._plant.along(inlet, "inlets")
            if not any(self._plant.warming(stream.source) > 0 for stream in streams):
                for k, variable in enumerate(x for stream in streams for x in given(stream, "subcooling", "quality")):
                    yield Claim(Tier.LEVEL, variable, k)
        measured = self.measured_condensates()
        for outlet in self._plant.condensates():
            streams = self._plant.along(outlet, "outlets")
            pumped = any(stream in self._plant.pumps for stream in streams)
            leaves = pumped or any(not stream.destination.path.outlets for stream in streams)
            # A condenser on a source of steam keeps its level, and the pressure of that steam gives way.
            is_open = leaves and outlet in self._plant.fed and not self._plant.turbines_after(outlet.unit)
            tier = Tier.OPEN_DRAIN if is_open else Tier.LEVEL if pumped else Tier.DRAIN
            variables = [x for stream in streams for x in given(stream, "subcooling", "quality")]
            for k, variable in enumerate([outlet.variable("subcooling")] if outlet in measured else variables):
                yield Claim(tier, variable, k)

    def _loops(self) -> Iterator[Claim]:
        for circuit in self._plant.circuits:
            streams = streams_of(circuit)
            if streams[0] in self._plant.fed:
                continue
            yield from (Claim(Tier.COMPOSITION, x) for stream in streams for x in stream.composition if x.fixed)
            pumped = [stream for stream in streams if stream in self._plant.pumps]
            yield from (Claim(Tier.COMPOSITION, x, 1) for stream in pumped for x in stream.composition)
            flows = [x for stream in streams for x in given(stream, "flow", "volume_flow")]
            if not all(map(self._plant.is_liquid, streams)):
                yield from (Claim(Tier.FALLBACK, flow, 2) for flow in flows)
                continue
            yield from (Claim(Tier.SETTING, flow) for flow in flows)
            serves = any(isinstance(unit, Heater) for unit, _ in circuit)
            tier = Tier.BOUNDARY if serves else Tier.SETTING
            yield from (Claim(tier, stream.flow, 1) for stream in pumped)

    def _pressures(self) -> Iterator[Claim]:
        """Those that no turbine and no condenser will set."""
        for unit in self._plant.units:
            if isinstance(unit, Valve):
                level = self._plant.level(unit.outlet.stream)
                after = self._plant.along(
                    unit.outlet.stream, "outlets", lambda port: not self._plant.is_machine(port.unit)
                )
                feeds = any(x in self._plant.turbines and x in level for x in after)
                if feeds or unit.pressure_drop.fixed:
                    yield Claim(Tier.SETTING if feeds else Tier.BOUNDARY, unit.pressure_drop, 4)
        levels = {frozenset(level): level for level in map(self._plant.level, self._plant.streams)}.values()
        for level in (each for each in levels if not any(stream in self._plant.turbines for stream in each)):
            exhausts = [x for x in level if any(x.unit is inlet.destination.unit for inlet in self._plant.turbines)]
            changing = [x for x in level if x not in exhausts and self._plant.changes_phase(x)]
            vents = bool(exhausts) and not changing
            tier = Tier.FALLBACK if any(len(x.unit.paths) > 1 for x in changing) else Tier.BOUNDARY
            if vents or {self._design[x.phase] for x in level} in ({Phase.LIQUID}, {Phase.VAPOR}):
                tier = Tier.SETTING
            for stream in level:
                leaves, own = isinstance(stream.destination.unit, Sink), stream.unit.variables
                yield from (
                    Claim(tier, x, 0 if leaves or stream in self._plant.pumps else 2) for x in given(stream, "p")
                )
                names = [
                    name for name in ("p", "pressure_rise", "pressure_ratio") if name in own and stream not in exhausts
                ]
                yield from (Claim(tier, own[name], 3) for name in names if own[name].fixed)
                if leaves:
                    yield Claim(Tier.SETTING, stream.p, 1) if vents else Claim(Tier.FALLBACK, stream.p, 5)

    def _demands(self) -> Iterator[Claim]:
        heaters = [x for x in self._plant.units if isinstance(x, Heater) and not isinstance(x, Condenser)]
        for k, heater in enumerate(sorted(heaters, key=lambda x: -self._design[x.heat()])):
            yield Claim(Tier.FALLBACK, heater.duty, 10 + k)  # With no source, the greatest heat sets the load.
        for stream in self._plant.streams:
            unit, after = stream.unit, self._plant.along(stream, "outlets")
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
        is_useful = self._plant.warming(stream.source) > 0 and self._design[stream.T] >= _USEFUL
        return is_useful and any(isinstance(each.destination.unit, Sink | Cooler) for each in after)
