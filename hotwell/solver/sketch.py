"""A start that draws a plant's pressures and temperatures first, and only then finds its flows.

A start that goes one balance at a time carries each guess's error into the next unit. In this one every state is a
plausible one, and what is left unmet is in the balances, which flows can mend.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from hotwell.base.evaluation import Array, Mask
from hotwell.model.state import ModelState
from hotwell.model.stream import Stream
from hotwell.model.topology import streams_with
from hotwell.model.values import Rank
from hotwell.model.variable import POSITIVE
from hotwell.properties.fluid import Phase
from hotwell.solver.newton import Indices
from hotwell.solver.start import Start
from hotwell.solver.structure import SIZES
from hotwell.solver.temperatures import Course, Temperatures, courses_of

_COMPOSITION, _OWN, _SATURATION, _PRESSURE, _TEMPERATURE = -5, -4, -3, -2, -1
_EFFICIENCY, _JUNCTION, _ANY_PRESSURE = 0.1, 0.15, 0.2
"""The order of its guesses. Within each kind, the least doubtful comes first."""

Offers = Iterator[tuple[Any, ...]]


class Sketch(Start):
    _drawing = True
    """Until there is nothing left to draw, no balance is solved from a guess."""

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
            self._values[state.T] = math.nan
            return [("p", "h")]
        return [] if self._drawing else pairs

    def _guess(self) -> None:
        if not self._drawing:
            super()._guess()
            return
        self._values.temperatures = self._temperatures()
        if best := self._best(self._outline()):
            self._take(*best[1:])
        self._drawing = best is not None

    def _outline(self) -> Offers:
        model, values = self.model, self._values
        T, doubts = self._estimator.estimate()
        yield from self._compositions()
        yield from self._saturations(T, doubts)
        yield from self._levels(T)
        yield from self._from_units()
        for stream in model.streams:
            if stream not in self._following and values.has(*stream.composition) and not values.has(stream.h):
                i = model.index[id(stream.T)]
                yield _TEMPERATURE + doubts[i], stream.T, T[i]
            elif len(joined := stream.source.path.inlets) > 1 and not stream.composition:
                yield _JUNCTION, stream.h, sum(values[port.h] for port in joined) / len(joined)

    def _from_units(self) -> Offers:
        """Their pressures and efficiencies, and the better guesses of those that have no hot or cold side to draw."""
        model, drawn = self.model, {id(course.outlet.unit) for course in self._courses}
        for unit in model.units:
            for rank, variable, value, *replaced in unit.guesses(self._values):
                kind = model.declarations[model.index.get(id(variable), -1)].unit
                is_trusted = rank <= (Rank.TYPICAL if kind == "K" else Rank.INFORMED)
                if is_trusted and (id(unit) not in drawn or kind == "delta_Pa"):
                    yield _OWN, variable, value, *replaced
        for rank, variable, value, *replaced in self._offers():
            declaration = model.declarations[model.index.get(id(variable), -1)]
            if declaration.unit in ("Pa", "delta_Pa") and rank < Rank.LAST + 3:
                order = _PRESSURE if rank <= Rank.ROUGH + 0.5 else _ANY_PRESSURE
                yield order + rank / 10, variable, value, *replaced
            elif declaration.bounds == (POSITIVE, 1):
                yield _EFFICIENCY, variable, value

    def _compositions(self) -> Offers:
        """Of what enters, and of a closed loop where it is liquid. Some attempts leave out what may be absent."""
        values = self._values
        for stream in self.model.streams:
            for k, fraction in enumerate(stream.composition):
                loop = self._loops.get(stream, [])
                is_drawn = any(x.usual_phase == Phase.LIQUID and values.has(x.composition[k]) for x in loop)
                if not stream.source.path.inlets or (loop and not is_drawn):
                    low, high = stream.fluid.usual_fractions[k]
                    value = low + values.share * (high - low) * bool(low or self.attempt % 3)
                    yield _COMPOSITION + 0.5 * (stream.usual_phase != Phase.LIQUID), fraction, value

    def _saturations(self, T: Array, doubts: Array) -> Offers:
        """The temperature of each state that is known to be saturated, which then sets its pressure."""
        values = self._values
        for state, required in zip(self.model.regimes.states, self._required, strict=True):
            if required != Phase.TWO_PHASE or values.has(state.p) or not values.has(*state.composition):
                continue
            if values.has(state.T):
                yield _SATURATION + 0.98, state.p, values.flash(state, T=values[state.T], quality=values.share / 2).p
            elif (i := self.model.index.get(id(state.T))) and (values.has(state.quality) or not state.fluid.glides):
                hottest = 0.97 * getattr(state.fluid, "critical_temperature", math.inf)
                rank = _PRESSURE + 0.5 if self.attempt == 2 else _SATURATION + doubts[i]  # One trusts the units more.
                yield rank, state.T, min(max(T[i], state.fluid.temperature_range[0] + 2), hottest)

    def _levels(self, T: Array) -> Offers:
        """A closed loop has usually just condensed or boiled where it leaves its last hot or cold side.

        It may have done so where its temperature is given, too. Attempts differ in which of these they assume.
        """
        values, inlets = self._values, {course.inlet for course in self._courses}
        for course in sorted(self._courses, key=lambda course: course.sign):
            stream = course.outlet
            if stream not in self._loops or values.has(stream.p):
                continue
            quality = 0.0 if course.sign < 0 else 0.3 if stream.fluid.glides else 1.0
            if self.attempt % 2 and values.is_specified(stream.T):
                boiling = values[stream.T] - course.sign
                yield _SATURATION - 0.1, stream.p, values.flash(stream, T=boiling, quality=quality).p
            if self.attempt % 3 < 2 and stream not in inlets:
                boiling = T[self.model.index[id(stream.T)]] - (2 + 40 * values.share**2 if course.sign > 0 else -1)
                yield _SATURATION + 0.99, stream.p, values.flash(stream, T=boiling, quality=quality).p

    @cached_property
    def _estimator(self) -> Temperatures:
        return Temperatures(self.model, self._values, self._rows, self._solvable, self._required)

    @cached_property
    def _courses(self) -> list[Course]:
        return courses_of(self.model)

    @cached_property
    def _following(self) -> set[Stream]:
        """The streams whose state follows from those before them with no heat balance."""
        return {x for x in self.model.streams if x.source.path.inlets} - {course.outlet for course in self._courses}

    @cached_property
    def _loops(self) -> dict[Stream, list[Stream]]:
        """Each stream of a closed loop, with all the streams of that loop."""
        circuits: dict[Stream, list[Stream]] = {}
        for stream in (stream for stream in self.model.streams if stream not in circuits):
            circuits |= dict.fromkeys(members := streams_with(stream), members)
        return {stream: each for stream, each in circuits.items() if all(map(_keeps_flow, each))}

    @cached_property
    def _balances(self) -> Mask:
        extensive = np.array([each.unit in ("kg/s", "m3/s", *SIZES) for each in self.model.declarations])
        return np.asarray(self._incidence @ extensive > 0)


def _keeps_flow(stream: Stream) -> bool:
    return bool(stream.source.path.inlets) and not stream.unit.exchanges_matter
