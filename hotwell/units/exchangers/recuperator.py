from dataclasses import replace
from typing import Any

from hotwell.model.values import Adjustment
from hotwell.units.base import Guesses, Limit, Limits, Rank, Values, Variable, largest
from hotwell.units.exchangers.counterflow import CROSS_TOLERANCE, HeatExchanger

_SPECIFIC_HEAT = 2000.0
"""J/kg/K. Only turns a duty into a number of the size of a temperature difference."""


class Recuperator(HeatExchanger):
    """A heat exchanger that passes no heat when its inlets are closer in temperature than its pinch."""

    duty = Variable("W", doc="heat passed")
    UA = replace(HeatExchanger.UA, tolerance=1e-3)
    area = replace(HeatExchanger.area, tolerance=1e-6)
    pinch = Variable("delta_K", typical=5, doc="least temperature difference while it passes heat")
    hot_end_difference = Variable("delta_K", doc="hot inlet less cold outlet temperature")
    cold_end_difference = Variable("delta_K", doc="hot outlet less cold inlet temperature")
    _is_shut = False

    def _approaches(self) -> list[Any]:
        self._rise = (self.cold.outlet.h - self.cold.inlet.h) / _SPECIFIC_HEAT
        self._idling = _Idling(self, self._rise)
        idle = self._idling.idle
        # The last term lets the pinch be met by a negative duty, which is the sign to go idle.
        working = [difference + largest(-self._rise, 0) ** 2 for difference in self.profile.approaches()]
        return [idle * (self.pinch - self._rise) + (1 - idle) * difference for difference in working]

    def limits(self) -> Limits:
        uncrossed = largest(self.pinch, -self._rise / 10) >= 0
        message = "has a temperature cross: its hot side would be {} colder than its cold side"
        yield Limit(uncrossed, message, ((-self.pinch, "delta_K"),), slack=CROSS_TOLERANCE)
        yield Limit(self._rise >= 0, "would pass heat from its cold to its hot side", slack=1e-4)

    def freeze(self, design: Values) -> None:
        """One that is idle at the design point has no surface, and stays idle."""
        if design[self._idling.idle]:
            self._is_shut = True
            self.hold(design, self.pinch)
        else:
            super().freeze(design)

    def guesses(self, known: Values) -> Guesses:
        if known[self.hot.inlet.T] - known[self.cold.inlet.T] <= known.get(self.pinch, 0):
            yield Rank.INFORMED, self.hot.outlet.h, known[self.hot.inlet.h]
            yield Rank.INFORMED, self.cold.outlet.h, known[self.cold.inlet.h]
        yield from super().guesses(known)


class _Idling(Adjustment):
    """Whether a recuperator with a specified pinch has heat to give."""

    def __init__(self, unit: Recuperator, rise: Any) -> None:
        self.idle = unit.add_setting("idle")
        self._unit, self._pinch = unit, unit.pinch
        self._spare = unit.hot.inlet.T - unit.cold.inlet.T - unit.pinch
        self.inputs, self.outputs = [unit.hot.inlet.T, unit.cold.inlet.T], [self.idle]
        self.guards = [((1 - self.idle) * rise - self.idle * self._spare) / 30]
        unit.adjustments.append(self)

    def is_current(self, values: Values) -> bool:
        if self._unit._is_shut:
            return bool(values[self.idle])
        if not values.is_specified(self._pinch):
            return not values[self.idle]
        return values[self._spare] < 1e-4 if values[self.idle] else values[self._spare] > -1e-4

    def adjust(self, values: Values) -> None:
        values[self.idle] = self._unit._is_shut or (values.is_specified(self._pinch) and values[self._spare] < 0)
