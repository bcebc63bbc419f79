"""The lines of a cycle on the charts of its fluid: the dome, and the way through each unit."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hotwell.base.errors import InputError, StateError, join
from hotwell.model.stream import Stream
from hotwell.model.topology import circuits
from hotwell.model.values import Values
from hotwell.properties import Fluid, Phase, State, get_fluid
from hotwell.properties.mixtures.fluid import Mixture
from hotwell.properties.moist_air import MoistAir
from hotwell.properties.pure import PureFluid
from hotwell.results.result import Result, snapshot_of
from hotwell.units import Compressor, HydraulicTurbine, Pump, Turbine

Circuit = list[tuple[Any, Any]]
"""(unit, path) pairs that one fluid joins."""


class Process(NamedTuple):
    unit: str
    loop: int
    is_followed: bool
    """Whether one fluid follows the line. If not, it only ties an inlet to an outlet of another composition."""
    states: list[State]


@dataclass
class Cycle:
    """The loops of one fluid."""

    name: str
    dome_name: str
    dome: list[list[State]]
    """One line over the critical point, or two that do not meet."""
    processes: list[Process]
    states: dict[Stream, State]


def cycles_of(result: Result, fluid: str | Fluid | None = None) -> list[Cycle]:
    """Of every fluid that passes a turbine or a compressor, or of the one that is named."""
    values, groups = snapshot_of(result).values, dict[Any, list[Circuit]]()
    for circuit in _circuits(result, fluid):
        feed = _feed(values, [port.stream for _, path in circuit for port in path.outlets])
        blend = np.round(feed.composition, 3).tolist() if isinstance(feed.fluid, Mixture) else []
        groups.setdefault((feed.fluid.name, *blend), []).append(circuit)
    return [_cycle(values, loops) for loops in groups.values()]


def _feed(values: Values, streams: Any) -> State:
    return values.state(max(streams, key=lambda stream: values[stream.flow]))


def _cycle(values: Values, loops: list[Circuit]) -> Cycle:
    states = {port.stream: values.state(port) for loop in loops for _, path in loop for port in path.outlets}
    vented = _vented(states)
    states = {stream: state for stream, state in states.items() if stream not in vented}
    feed = _feed(values, states)
    processes = [
        Process(unit.label, k, *line)
        for k, loop in enumerate(loops)
        for unit, path in loop
        for line in _processes(values, unit, path, states)
    ]
    name = feed.fluid.name + ", without its gas removal" * bool(vented)
    return Cycle(name, *_dome(feed, list(states.values())), processes, states)


def _circuits(result: Result, fluid: str | Fluid | None) -> list[Circuit]:
    values, found = snapshot_of(result).values, circuits(snapshot_of(result).units)
    fluids = [next(port.fluid for _, path in circuit for port in path.outlets) for circuit in found]
    if fluid is not None:
        name = get_fluid(fluid).substance.name
        chosen = [circuit for circuit, its in zip(found, fluids, strict=True) if its.name == name]
        if not chosen:
            present = join(list(dict.fromkeys(its.name for its in fluids)))
            raise InputError(f"No stream carries {name}. The flowsheet has {present}.")
        if isinstance(get_fluid(fluid), MoistAir):
            raise InputError("Moist air has no dome. Draw it with plot.psychrometric.")
        return chosen

    def boils(circuit: Circuit) -> bool:
        return any(values.state(port).phase != Phase.LIQUID for _, path in circuit for port in path.outlets)

    candidates = [circuit for circuit, its in zip(found, fluids, strict=True) if not isinstance(its, MoistAir)]
    working = [x for x in candidates if any(works_on_vapor(unit) for unit, _ in x) or (is_closed(x) and boils(x))]
    chosen = working or [circuit for circuit in candidates if boils(circuit)][:1]
    if not chosen:
        raise InputError('No fluid passes a turbine or is a vapour. Name the one to draw, as in fluid="water".')
    return sorted(chosen, key=lambda x: -sum(values[unit.power] for unit, _ in x if isinstance(unit, Turbine)))


def works_on_vapor(unit: Any) -> bool:
    return isinstance(unit, Turbine | Compressor) and not isinstance(unit, HydraulicTurbine | Pump)


def is_closed(circuit: Circuit) -> bool:
    return all(path.inlets for _, path in circuit)


def _vented(states: dict[Stream, State]) -> set[Stream]:
    """The streams of geofluid with more gas than any that drives a turbine. Water's dome says nothing of them."""
    gas = {stream: state.composition[1] for stream, state in states.items() if stream.fluid.species == ("salt", "gas")}
    most = max((share for stream, share in gas.items() if isinstance(stream.unit, Turbine)), default=1)
    return {stream for stream, share in gas.items() if share > most + 1e-3}


def _dome(feed: State, states: list[State]) -> tuple[str, list[list[State]]]:
    """From a little below the coldest state. Brine and geofluid have the dome of pure water."""
    fluid, name = feed.fluid, "saturation"
    coldest, pressures = 5 * (min(state.T for state in states) // 5) - 10, [state.p for state in states]
    if "salt" in fluid.species:
        fluid, name = get_fluid("water"), "saturation of pure water"
    if isinstance(fluid, PureFluid):
        return name, [_pure_dome(fluid, coldest)]
    shares = ", ".join(f"{x:.1%} {species}" for species, x in zip(fluid.species, feed.composition, strict=True))
    name += f" at {shares}" * bool(shares)
    if isinstance(fluid, Mixture):
        return name, _envelope(fluid, tuple(np.round(feed.composition, 6).tolist()), coldest)
    levels = [{"p": p} for p in np.geomspace(0.6 * min(pressures), 3 * max(pressures), 14)]
    return name, [x for quality in (0, 1) if (x := saturated(fluid, feed.composition, quality, levels))]


@lru_cache(maxsize=64)
def _pure_dome(fluid: PureFluid, coldest: float) -> list[State]:
    top = fluid.critical_temperature
    low = max(min(coldest, 0.9 * top - 15), fluid.temperature_range[0] + 0.01)
    levels = [{"T": top - (top - low) * share**2.5} for share in np.linspace(1, 0.02, 50)]
    return saturated(fluid, (), 0, levels) + saturated(fluid, (), 1, levels[::-1])


@lru_cache(maxsize=64)
def _envelope(fluid: Mixture, composition: tuple[float, ...], coldest: float) -> list[list[State]]:
    """The bubble and dew lines, each from one temperature up. They are one line if they meet."""
    top, sides = fluid.top_of_dome(composition)[0], []
    for quality in (0, 1):
        first = saturated(fluid, composition, quality, [{"T": coldest + step} for step in (0, 10, 30)])[:1]
        low = min([0.3 * top, *(state.p for state in first)]) if first else 1e-3 * top
        levels = [{"p": top * (low / top) ** share**2.2} for share in np.linspace(1, 0.01, 40)]
        sides.append(saturated(fluid, composition, quality, levels))
    bubble, dew = sides
    meet = bubble and dew and min(bubble[-1].p, dew[-1].p) > 0.9 * top
    return [bubble + dew[::-1]] if meet else [line for line in sides if line]


def saturated(fluid: Fluid, composition: tuple[float, ...], quality: int, levels: list[Any]) -> list[State]:
    found = []
    for level in levels:
        with suppress(StateError):
            found.append(fluid.flash(composition, None, quality=quality, **level))
    return found


def _processes(values: Values, unit: Any, path: Any, states: dict[Stream, State]) -> Iterator[tuple[bool, list[State]]]:
    """The lines of a path, each with whether one fluid follows it. Streams that mix each cool or warm to the whole."""
    inlets, outlets = ([states[x.stream] for x in ports if x.stream in states] for ports in (path.inlets, path.outlets))
    if is_parting := len(inlets) == 1 and len(outlets) > 1:
        mixture = values.flash(path.inlets[0], p=max(state.p for state in outlets), h=inlets[0].h)
        if np.isfinite(mixture.T):
            yield True, [state for _, state in between(inlets[0], mixture)]
            inlets = [mixture]
    for a, b in product(inlets, outlets):
        # Water with a little more or less salt or gas follows nearly the same line.
        is_alike = np.allclose(a.composition, b.composition, atol=0.02 if a.fluid.solutes else 1e-6)
        is_followed = is_alike and not is_parting
        is_straight = not is_followed or isinstance(unit, Turbine | Compressor)
        yield is_followed, [a, b] if is_straight else [state for _, state in between(a, b)]


def between(first: State, last: State) -> list[tuple[float, State]]:
    """States from one to another, each with its share of the way. As in an exchanger, p is linear in h."""
    same = abs(last.h - first.h) < 1 and abs(last.p - first.p) < 1e-3 * first.p
    inner = [] if same else _inner(first.fluid, first.composition, first.p, first.h, last.p, last.h)
    return [(0.0, first), *inner, (1.0, last)]


@lru_cache(maxsize=256)
def _inner(
    fluid: Fluid, composition: tuple[float, ...], p: float, h: float, last_p: float, last_h: float
) -> list[tuple[float, State]]:
    found = []
    for share in np.linspace(0, 1, 12 if fluid.costly else 30)[1:-1]:
        with suppress(StateError):
            found.append(
                (share, fluid.flash(composition, None, p=p + share * (last_p - p), h=h + share * (last_h - h)))
            )
    for quality in (0, 1) if abs(last_h - h) >= 1 and not isinstance(fluid, MoistAir) else ():
        with suppress(StateError):
            share = 0.5
            for _ in range(1 if abs(last_p - p) < 1 else 3):
                edge = fluid.flash(composition, None, p=p + share * (last_p - p), quality=quality)
                share = min(max((edge.h - h) / (last_h - h), 0), 1)
            if 0 < share < 1:
                found.append((share, edge))
    return sorted(found, key=lambda item: item[0])
