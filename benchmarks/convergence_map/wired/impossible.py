"""Designs that cannot exist, each made from a feasible one by changing one specification.

Each change breaks a law whatever the rest of the plant does, so no solver is asked whether it is impossible.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from convergence_map.design import pick
from convergence_map.wired.questions import build, specifications_of
from hotwell import Flowsheet
from hotwell.model.flowsheet import names_of
from hotwell.model.unit import units_in
from hotwell.units import Compressor, Condenser, FlashVessel, Heater, HeatExchanger, Source, Turbine, Valve

Change = tuple[list[tuple[Any, float | None]], str]
"""What is specified or freed, and why that is impossible."""


def impossible(seed: int, design: int) -> tuple[Callable[[], Flowsheet], str, str]:
    """What builds the flowsheet, the name of the specification that was changed, and the reason.

    The specifications are given again in a random order, so the newest is no clue.
    """
    solved, random = build(seed, design), np.random.default_rng([seed, design, 9])
    solved.solve()
    changes = list(_changes(solved, random.uniform))
    reason = pick(random, sorted({reason for _, reason in changes}))
    change = {
        names_of(solved).name_of(x): value for x, value in pick(random, [x for x, why in changes if why == reason])
    }
    given = {name: x.value for name, x in specifications_of(solved).items()} | change
    order = random.permutation(list(given)).tolist()

    def make() -> Flowsheet:
        fs = build(seed, design)
        fs.specify({name: given[name] for name in order})
        return fs

    return make, next(name for name, value in change.items() if value is not None), reason


def _changes(fs: Flowsheet, more: Callable[[float, float], float]) -> Iterator[Change]:
    units = units_in(fs)
    streams = [port.stream for unit in units for path in unit.paths for port in path.outlets]
    if fs.net_power.value < 0:
        yield from _of_heat_movers(units, streams, more)
    elif any(type(unit) is Heater for unit in units):
        for turbine in (unit for unit in units if isinstance(unit, Turbine) and unit.inlet.p.fixed):
            lowest = min(x.p.value for x in streams)
            yield [(turbine.inlet.p, lowest * more(0.3, 0.9))], "a turbine that would raise the pressure"
    else:
        yield from _of_power_plants(fs, units, streams, more)
    for unit in (unit for unit in units if isinstance(unit, HeatExchanger) and unit.pinch.fixed):
        hot = unit.hot.inlet
        is_free = not (unit.duty.fixed or unit.hot.outlet.T.fixed)
        if hot.flow.fixed and hot.T.fixed and hot.p.fixed and hot.fluid.name == "Water" and is_free:
            most = hot.flow.value * hot.h.value
            yield [(unit.duty, most * more(1.05, 2)), (unit.pinch, None)], "more heat than the water has"
    for stream in (x for x in streams if x.p.fixed and getattr(x.extras.get("superheat"), "fixed", False)):
        yield [(stream.p, stream.fluid.critical_pressure * more(1.02, 1.5))], "boiling above the critical point"


def _of_power_plants(fs: Flowsheet, units: list[Any], streams: list[Any], more: Any) -> Iterator[Change]:
    """With no fire and no compressor, nothing is hotter than the source."""
    source = max((unit for unit in units if isinstance(unit, Source)), key=lambda unit: unit.T.value)
    hottest, span = source.T.value, source.T.value - 273
    if source.T.fixed:
        yield [(source.T, min(x.T.value for x in streams) - more(0, 3))], "a source colder than the sink"
    for unit in units:
        if type(unit) is HeatExchanger and unit.pinch.fixed:
            yield [(unit.pinch, span + more(0, 30))], "a pinch wider than from freezing to the source"
        elif isinstance(unit, Condenser) and unit.T.fixed:
            yield [(unit.T, hottest + more(2, 30))], "condensing above the source's temperature"
        elif type(unit) is FlashVessel and unit.p.fixed:
            yield [(unit.p, source.p.value * more(1.05, 2))], "flashing above the well's pressure"
        elif isinstance(unit, Turbine) and unit.inlet.p.fixed:
            ideal = unit.power.value / unit.efficiency.value
            yield [(unit.power, ideal * more(1.5, 3)), (unit.efficiency, None)], "more than isentropic work"
            if unit.inlet.stream.source.path.inlets:
                most = source.flow.value * source.h.value
                yield [(fs.net_power, most * more(0.5, 1)), (unit.inlet.p, None)], "more power than Carnot allows"
    for stream in (x for x in streams if x.source.path.inlets):
        if getattr(superheat := stream.extras.get("superheat"), "fixed", False):
            yield [(superheat, span + more(0, 30))], "superheat beyond the source's temperature"
        if stream.T.fixed and stream.T.value > 320:
            yield [(stream.T, hottest + more(3, 40))], "a stream hotter than the source"


def _of_heat_movers(units: list[Any], streams: list[Any], more: Any) -> Iterator[Change]:
    """Heat pumps, chillers and networks."""
    for unit in units:
        if type(unit) is Compressor:
            ideal = unit.power.value * unit.efficiency.value
            yield [(unit.power, ideal * more(0.2, 0.6)), (unit.efficiency, None)], "less than isentropic work"
        elif isinstance(unit, Condenser) and isinstance(unit.outlet.stream.destination.unit, Valve | FlashVessel):
            yield [(unit.T, min(x.T.value for x in streams) - more(3, 15))], "condensing below the evaporator"
        elif isinstance(unit, HeatExchanger) and unit.cold.inlet.T.fixed and unit.cold.outlet.T.fixed:
            yield [(unit.cold.outlet.T, unit.cold.inlet.T.value - more(2, 8))], "a heated stream that leaves colder"
