"""A start that estimates all of a plant's temperatures together, before any flow.

A start that goes one balance at a time carries each guess's error into the next unit. This one keeps to what an
engineer would draw first: hot sides cool, cold sides warm, and exchangers' ends are a few kelvin apart. Then every
state is a plausible one, and what is left unmet is in the balances, which flows can mend.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from hotwell.base.evaluation import Array, Mask
from hotwell.model.state import ModelState
from hotwell.model.stream import Stream
from hotwell.model.topology import streams_with
from hotwell.model.values import Rank
from hotwell.model.variable import POSITIVE
from hotwell.properties.fluid import Phase
from hotwell.solver.least_squares import least_squares
from hotwell.solver.newton import Indices
from hotwell.solver.start import Start

_EXTENSIVE = ("kg/s", "W", "m3/s", "W/K", "m2")
_FIRM, _ORDERED, _LOOSE, _FAINT = 100.0, 10.0, 0.15, 0.01
"""The weights of an equation, of an order, of a change across a unit, and of the mean temperature."""
_COMPOSITION, _SATURATION, _PRESSURE, _TEMPERATURE = -4, -3, -2, -1
"""The ranks of its guesses, which come before the units' own."""


class Sketch(Start):
    def run(self) -> Array:
        self._drawing = True
        self._random = np.random.default_rng(self.attempt)
        return super().run()

    def _ready(self, turn: int, unknown: Mask) -> Indices:
        ready = super()._ready(turn, unknown)
        if self._drawing and self.guessed.any():
            return ready[~(self._balances & (self._incidence @ self.guessed > 0))[ready]]
        return ready

    def _pairs(self, state: ModelState, known: list[str], phase: Phase | None) -> list[tuple[str, str]]:
        """A stream that follows from the one before it does so, even if that misses its given temperature."""
        pairs = super()._pairs(state, known, phase)
        if phase is not None or state not in self._following or not self.guessed[self.model.index[id(state.p)]]:
            return pairs
        if ("p", "h") in pairs:
            self.vector[self.model.index[id(state.T)]] = math.nan
            return [("p", "h")]
        return [] if self._drawing else pairs

    @cached_property
    def _following(self) -> set[Stream]:
        return {x for x in self.model.streams if x.source.path.inlets} - {outlet for _, outlet, _ in self._sides}

    @cached_property
    def _balances(self) -> Mask:
        extensive = np.array([each.unit in _EXTENSIVE for each in self.model.declarations])
        return np.asarray(self._incidence @ extensive > 0)

    def _guess(self) -> None:
        if self._drawing:
            self._values.temperatures = self._temperatures()
            if best := self._best(self._outline()):
                self.vector[best[1]], self.guessed[best[1]] = best[2], True
            else:
                self._drawing = False
        else:
            super()._guess()

    def _outline(self) -> Iterator[tuple[Any, ...]]:
        model, values = self.model, self._values
        yield from self._compositions()
        T, doubt = self._estimate()
        for state, required in zip(model.regimes.states, self._required, strict=True):
            i = model.index.get(id(state.T))
            saturated = required == Phase.TWO_PHASE and (not state.fluid.glides or values.has(state.quality))
            if saturated and i is not None and values.has(*state.composition) and not values.has(state.p):
                hottest = getattr(state.fluid, "critical_temperature", math.inf) * 0.97
                yield _SATURATION + doubt[i], state.T, min(max(T[i], state.fluid.temperature_range[0] + 2), hottest)
            elif required == Phase.TWO_PHASE and values.has(state.T) and not values.has(state.p):
                yield _SATURATION + 0.98, state.p, values.flash(state, T=values[state.T], quality=values.share / 2).p
        for _, stream, sign in self._sides if self.attempt % 2 else ():
            if values.is_specified(stream.T) and not values.has(stream.p) and self._is_closed(stream):
                yield (
                    _SATURATION - 0.1,
                    stream.p,
                    values.flash(stream, T=values[stream.T] - sign, quality=_end_quality(stream, sign)).p,
                )
        for stream, sign in self._loop_ends if self.attempt % 3 < 2 else ():
            if not values.has(stream.p):
                i = model.index[id(stream.T)]
                beyond = 2 + 40 * values.share**2 if sign > 0 else -1
                yield (
                    _SATURATION + 0.99,
                    stream.p,
                    values.flash(stream, T=T[i] - beyond, quality=_end_quality(stream, sign)).p,
                )
        for rank, variable, value, *_ in self._offers():
            i = model.index.get(id(variable))
            if i is not None and model.declarations[i].unit in ("Pa", "delta_Pa"):
                yield _PRESSURE + rank / 10 + (rank > Rank.ROUGH + 0.5) * 2, variable, value
            elif i is not None and model.declarations[i].bounds == (POSITIVE, 1):  # An efficiency.
                yield 0.1, variable, value
        for inlet, outlet, _ in self._sides:
            if values.has(*outlet.composition) and not values.has(outlet.h):
                i = model.index[id(outlet.T)]
                yield _TEMPERATURE + doubt[i], outlet.T, T[i]
        for stream in model.streams:
            if not stream.source.path.inlets and not values.has(stream.h):
                i = model.index[id(stream.T)]
                yield _TEMPERATURE + doubt[i], stream.T, T[i]

    def _compositions(self) -> Iterator[tuple[Any, ...]]:
        """Of what enters, and of a closed loop at one place."""
        values = self._values
        for stream in self.model.streams:
            for k, fraction in enumerate(stream.composition):
                others = [x for x in self.model.streams if x.fluid is stream.fluid]
                if not stream.source.path.inlets or (
                    all(x.source.path.inlets for x in others)
                    and not any(x.usual_phase == Phase.LIQUID and values.has(x.composition[k]) for x in others)
                ):
                    low, high = stream.fluid.usual_fractions[k]
                    rank = _COMPOSITION + 0.5 * (stream.usual_phase != Phase.LIQUID)
                    yield rank, fraction, low + (values.share - 0.1) / 0.85 * (high - low)

    @cached_property
    def _sides(self) -> list[tuple[Stream, Stream, int]]:
        """The inlet and outlet of each hot and cold side, and the sign of its change of temperature."""
        sides = [
            (getattr(unit, role, None), sign) for unit in self.model.units for role, sign in (("hot", -1), ("cold", 1))
        ]
        return [(side.inlet.stream, side.outlet.stream, sign) for side, sign in sides if hasattr(side, "outlet")]

    @cached_property
    def _loop_ends(self) -> list[tuple[Stream, int]]:
        """Where a closed loop leaves its last hot or cold side. It has usually just condensed or boiled there."""
        inlets = {inlet for inlet, _, _ in self._sides}
        return [
            (outlet, sign)
            for _, outlet, sign in sorted(self._sides, key=lambda side: side[2])
            if outlet not in inlets and self._is_closed(outlet)
        ]

    @staticmethod
    def _is_closed(stream: Stream) -> bool:
        return all(x.source.path.inlets for x in streams_with(stream))

    @cached_property
    def _differences(self) -> dict[int, tuple[float, float]]:
        """The least and the likely value of each temperature difference that a unit has."""
        found = {}
        for unit in self.model.units:
            own = [
                i for i in self.model.positions(unit.variables.values()) if self.model.declarations[i].unit == "delta_K"
            ]
            least = min((self._given[i] for i in own if self.fixed[i] and self._given[i] > 0), default=4.0)
            for i in own:
                typical = self.model.declarations[i].typical
                likely = least + 40 * self._values.share**2 * self._random.uniform(0.3, 1.7)
                found[int(i)] = (0.0, typical) if typical is not None else (min(least, 10), likely)
        return found

    def _estimate(self) -> tuple[Array, Array]:
        """Every temperature, and how doubtful each is, from 0 to 1."""
        model, vector, index, values = self.model, self.vector, self.model.index, self._values
        low, high = self._values.temperatures
        kinds = np.array([each.unit for each in model.declarations])
        unknown = np.isnan(vector)
        thermal = unknown & self._solvable & np.isin(kinds, ("K", "delta_K"))
        nominal = np.where(thermal, np.where(kinds == "K", (low + high) / 2, 10.0), vector)
        wishes: list[tuple[dict[int, float], float]] = []
        orders: list[tuple[dict[int, float], float]] = []

        def relate(into: list[Any], weight: float, target: float, a: int, b: int | None = None) -> None:
            gap = target - nominal[a] + (0 if b is None else nominal[b])
            into.append(({a: weight} | ({} if b is None else {b: -weight}), weight * gap))

        residuals, slopes = model.system.algebra(nominal)
        linear = (self._incidence @ (unknown & ~thermal) == 0) & (self._incidence @ thermal > 0)
        pattern = model.system.algebra_pattern
        for row in self._rows[linear]:
            k = np.searchsorted(model.system.algebraic, row)
            part = slice(*pattern.indptr[k : k + 2])
            terms = {int(i): x for i, x in zip(pattern.indices[part], slopes[part], strict=True) if thermal[i]}
            size = max(map(abs, terms.values())) / _FIRM
            if size > 0 and math.isfinite(residuals[k] + size) and not model.equalities[row].is_minimum:
                wishes.append(({i: x / size for i, x in terms.items()}, -residuals[k] / size))
        for i, (least, likely) in self._differences.items():
            relate(wishes, 1.0, likely, i)
            relate(orders, _ORDERED, least, i)
        for stream in model.streams:
            here = index[id(stream.T)]
            for name in {"superheat", "subcooling"} & stream.extras.keys():
                relate(wishes, 1.0, 3.0, index[id(stream.extras[name])])
            if not stream.source.path.inlets:
                relate(wishes, _LOOSE * 2, high + 100 * self._values.share, here)
            for port in stream.source.path.inlets:
                relate(wishes, _LOOSE, 0.0, here, index[id(port.T)])
        for inlet, outlet, sign in self._sides:
            ends = index[id(outlet.T)], index[id(inlet.T)]
            relate(orders, _ORDERED, 3.0, *ends[::sign])
        for inlet, outlet, sign in self._sides:  # What condenses heats the other side to about its own temperature.
            heated = getattr(outlet.unit, "cold", None)
            if sign < 0 and heated is not None and any(values.is_specified(x) for x, _ in outlet.phase_rules()):
                relate(wishes, 4.0, 4.0, index[id(outlet.T)], index[id(heated.outlet.T)])
        for group in self._boiling_together():
            for i in group[1:]:
                relate(wishes, _FIRM, 0.0, i, group[0])
        columns = sorted({i for terms, _ in wishes + orders for i in terms if thermal[i]})
        place = {i: k for k, i in enumerate(columns)}

        def matrix(rows: list[tuple[dict[int, float], float]]) -> tuple[Array, Array]:
            rows = [(terms, gap) for terms, gap in rows if math.isfinite(gap) and place.keys() & terms]
            table = np.zeros((len(rows), len(columns)))
            for k, (terms, _) in enumerate(rows):
                for i in place.keys() & terms:
                    table[k, place[i]] = terms[i]
            return table, np.array([gap for _, gap in rows])

        doubt = np.full(len(vector), 0.99)
        if columns:
            A, b = matrix(wishes)
            nominal[columns] += least_squares(A, b, *matrix(orders), _FAINT**2)
            variances = np.diag(np.linalg.inv(A.T @ A + _FAINT**2 * np.eye(len(columns))))
            doubt[columns] = variances / (1 + variances)
        return nominal, doubt

    def _boiling_together(self) -> list[list[int]]:
        """The temperatures of saturated states that are at one pressure."""
        model = self.model
        pressures = np.array([each.unit == "Pa" for each in model.declarations])
        unknown = np.isnan(self.vector)
        links = self._incidence[(self._incidence @ (unknown & ~pressures) == 0) & (self._incidence @ pressures == 2)]
        links = links[:, np.flatnonzero(pressures)]
        level = np.zeros(len(pressures), np.intp)
        level[pressures] = sparse.csgraph.connected_components(links.T @ links)[1]
        groups: dict[Any, list[int]] = {}
        for state, required in zip(model.regimes.states, self._required, strict=True):
            p, T = (model.index.get(id(x)) for x in (state.p, state.T))
            if required == Phase.TWO_PHASE and not state.fluid.glides and None not in (p, T) and unknown[p]:
                groups.setdefault((level[p], state.fluid.name), []).append(T)
        return list(groups.values())


def _end_quality(stream: Stream, sign: int) -> float:
    """A mixture is seldom boiled dry."""
    return 0.0 if sign < 0 else 0.3 if stream.fluid.glides else 1.0
