"""Temperature against heat: in each exchanger, and summed over several."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from hotwell.base.errors import InputError, join, unknown_name
from hotwell.model.topology import circuits
from hotwell.model.unit import Unit
from hotwell.model.values import Values
from hotwell.plot.processes import between, is_closed, works_on_vapor
from hotwell.results.result import Result, snapshot_of
from hotwell.units import AirCooledCondenser, DirectContactCondenser, FlashHeater, Heater, MultipressureCondenser
from hotwell.units.condensers.immiscible import ImmiscibleCondenser

_IDLE = 1e-3
"""W. Less heat than this is none."""


@dataclass
class Curves:
    """The two sides' temperatures, at the same amounts of heat from the cold end. A side may be NaN."""

    heat: Any
    hot: Any
    cold: Any
    names: tuple[str, str]


def curves_of(result: Result, unit: str | Unit | None) -> dict[str, Curves]:
    values, known = snapshot_of(result).values, {each.label: each for each in snapshot_of(result).units}
    if unit is None:
        found = {name: _curves(values, each) for name, each in known.items() if not isinstance(each, Heater)}
        panels = {name: curves for name, curves in found.items() if curves and curves.heat[-1] > _IDLE}
        if not panels:
            raise InputError("No exchanger passes heat between two streams. For a heater or cooler, name the unit.")
        return panels
    name = unit.label if isinstance(unit, Unit) else str(unit)
    if name not in known:
        raise unknown_name("unit", name, known)
    curves = _curves(values, known[name])
    if curves is None:
        raise InputError(f"{name} has no T-Q curves: they are for exchangers in counterflow, and for dry condensers.")
    if not curves.heat[-1] > _IDLE:
        raise InputError(f"{name} passes no heat, so it has no T-Q curves.")
    return {name: curves}


def _curves(values: Values, unit: Any) -> Curves | None:
    ends: list[Any]
    if hasattr(unit, "profile"):
        return _profile(values, unit)
    if isinstance(unit, FlashHeater):
        ends = unit.tube_states[::-1]
        heat = [values[unit.cold.inlet.flow * (end.h - ends[0].h)] for end in ends]
        steam = [values[T] for T in unit.steam_temperatures[::-1]]
        return _stages(heat, steam, [values[end.T] for end in ends], "flashed steam", ends[0])
    if isinstance(unit, MultipressureCondenser):
        ends = unit.water_states
        heat = [values[unit.cold.inlet.flow * (end.h - ends[0].h)] for end in ends]
        steam = [values[zone.outlet.T] for zone in unit.zones]
        return _stages(heat, steam, [values[end.T] for end in ends], unit.zones[0].inlet.fluid.name, ends[0])
    if isinstance(unit, DirectContactCondenser | ImmiscibleCondenser):
        spray = isinstance(unit, DirectContactCondenser)
        vapor, *ends = (unit.steam, unit.water, unit.liquid) if spray else (unit.hot.inlet, *_ends(unit.cold))
        cold = [values[end.T] for end in ends]
        return _stages([0, values[unit.duty]], [values[unit.T]], cold, f"condensing {vapor.fluid.name}", ends[0])
    if isinstance(unit, AirCooledCondenser):
        inlet, outlet = _ends(unit.air)
        if (
            unit.hot.inlet.fluid.species
            or unit.hot.inlet.fluid.glides
            or values[outlet.flow - inlet.flow] > 1e-9 * values[inlet.flow]
        ):
            return None  # The air crosses a glide, or cools a wetted surface by evaporation.
        T = values[unit.last_to_condense]
        air = [values[inlet.T], T - values[unit.pinch]]  # Its outlet port has the fans' heat as well.
        return _stages([0, values[unit.duty]], [T], air, f"condensing {unit.hot.inlet.fluid.name}", inlet)
    if isinstance(unit, Heater) or (len(unit.passages) == 2 and not unit.exchanges_matter):
        return _counterflow(values, unit.paths)
    return None


def _ends(passage: Any) -> tuple[Any, Any]:
    return passage.inlet, passage.outlet


def _stages(heat: list[float], hot: list[float], cold: list[float], name: str, coolant: Any) -> Curves:
    """Vapour that condenses at one temperature in each stage."""
    steps, warming = (np.ravel(list(pairwise(each))) for each in (heat, cold))
    return Curves(steps, np.repeat(hot, 2), warming, (name, coolant.fluid.name))


def _profile(values: Values, unit: Any) -> Curves:
    """The exchanger's own states, and one more at the pinch if that lies between them."""
    sides = unit.profile.hot, unit.profile.cold
    rows = np.array(
        [[values[x], values[a.T], values[b.T]] for x, a, b in zip(unit.profile.positions, *sides, strict=True)]
    )

    def temperatures(x: float) -> list[float]:
        return [
            values.flash(a, p=values[a.p + x * (b.p - a.p)], h=values[a.h + x * (b.h - a.h)]).T for a, *_, b in sides
        ]

    gaps = rows[:, 1] - rows[:, 2]
    if gaps.min() > values[unit.pinch] + 2e-3 and values[unit.duty] > _IDLE:
        k = int(np.argmin([values[gap] for gap in unit.profile.approaches()]))
        bounds = sorted(rows[[2 * k, 2 * k + 2], 0])
        x = minimize_scalar(lambda x: -np.diff(temperatures(x))[0], bounds=bounds, options={"xatol": 1e-3}).x
        rows = np.insert(rows, np.searchsorted(rows[:, 0], x), [x, *temperatures(x)], axis=0)
    names = sides[0][0].fluid.name, sides[1][0].fluid.name
    return Curves(rows[:, 0] * values[unit.duty], rows[:, 1], rows[:, 2], names)


def _counterflow(values: Values, paths: list[Any]) -> Curves | None:
    """A unit with no profile of its own, from the states at its ports."""
    sides, duty = {}, 0.0
    for path in paths[:2]:
        inlet, outlet = values.state(path.inlets[0]), values.state(path.outlets[0])
        line = between(*sorted((inlet, outlet), key=lambda state: state.h))
        sides[inlet.h > outlet.h] = [share for share, _ in line], [state.T for _, state in line], inlet.fluid.name
        duty = duty or values[path.inlets[0].flow] * abs(inlet.h - outlet.h)
    if len(sides) < len(paths):
        return None
    shares = np.unique(np.concatenate([side[0] for side in sides.values()]))
    hot, cold = (sides.get(cooled, ([0], [np.nan], "")) for cooled in (True, False))
    return Curves(duty * shares, np.interp(shares, *hot[:2]), np.interp(shares, *cold[:2]), (hot[2], cold[2]))


def composite_of(result: Result, exchangers: Iterable[str | Unit] | str | None) -> tuple[list[str], Curves]:
    """The names of some exchangers, and the sum of their hot sides and of their cold sides at each temperature."""
    if exchangers is None:
        parts = _heaters(result)
    else:
        chosen = [exchangers] if isinstance(exchangers, str | Unit) else exchangers
        parts = {name: curves for each in chosen for name, curves in curves_of(result, each).items()}
    for name in (name for name, curves in parts.items() if not all(curves.names)):
        raise InputError(f"{name} has only one side in the flowsheet, so it cannot be part of a composite curve.")
    if not parts:
        raise InputError('No exchanger heats a working fluid. Name those to sum, as in exchangers=["heater"].')
    hot, cold = (_summed([(x.heat, getattr(x, side)) for x in parts.values()]) for side in ("hot", "cold"))
    heat = np.unique(np.concatenate([hot[0], cold[0]]))
    names = [join(list(dict.fromkeys(curves.names[side] for curves in parts.values()))) for side in (0, 1)]
    return list(parts), Curves(heat, np.interp(heat, *hot), np.interp(heat, *cold), (names[0], names[1]))


def _heaters(result: Result) -> dict[str, Curves]:
    """The exchangers in which a working fluid takes heat from anything but a closed cycle."""
    values, found = snapshot_of(result).values, circuits(snapshot_of(result).units)
    circuit_of = {id(path): circuit for circuit in found for _, path in circuit}
    working = {id(circuit) for circuit in found if any(works_on_vapor(unit) for unit, _ in circuit)}
    heaters = {}
    for unit in snapshot_of(result).units:
        gains = {id(path): _gain(values, path) for path in unit.paths}
        if len(gains) > 1:
            hot, cold = (circuit_of[extreme(gains, key=gains.__getitem__)] for extreme in (min, max))
            if id(cold) in working and hot is not cold and not (id(hot) in working and is_closed(hot)):
                heaters[unit.label] = _curves(values, unit)
    return {name: curves for name, curves in heaters.items() if curves and curves.heat[-1] > _IDLE}


def _gain(values: Values, path: Any) -> float:
    return sum(values[x.flow * x.h] for x in path.outlets) - sum(values[x.flow * x.h] for x in path.inlets)


def _summed(sides: list[tuple[Any, Any]]) -> tuple[Any, Any]:
    """The heat that all the sides pass below each temperature, and those temperatures."""
    heat = np.concatenate([np.diff(passed) for passed, _ in sides])
    low, high = np.sort(np.hstack([[T[:-1], T[1:]] for _, T in sides]), axis=0)
    high = np.maximum(high, low + 1e-7)  # A pure fluid boils at one temperature.
    levels = np.unique([low, high])
    below = np.clip((levels[:, None] - low) / (high - low), 0, 1) @ heat
    return below + 1e-9 * heat.sum() * np.linspace(0, 1, len(levels)), levels  # No side may lie between two levels.
