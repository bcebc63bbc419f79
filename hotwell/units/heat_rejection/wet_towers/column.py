"""Water falling through rising air: the equations of Poppe and of Merkel.

Both are integrated over the Merkel number, dMe = h_d dA / m_w, and not over the water temperature as is usual,
so that nothing is divided by a driving force that may vanish.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import casadi as ca

from hotwell.properties import psychrometrics as air
from hotwell.units.base import Equations, Formula, Unit, Values, Variable
from hotwell.units.heat_rejection.wet_towers.collocation import POINTS, StartingProfile, follows, integral

_TEMPERATURE = Variable("K", bounds=(150, 400), output=True, typical=295)
_HUMIDITY = Variable("", typical=0.02)


@Formula
def lewis_factor(surface: Any, vapor: Any) -> Any:
    """Bosnjakovic's Le = 0.865^(2/3) (a - 1) / ln a, with a = (w_s + 0.622) / (w + 0.622).

    It takes the humidity ratios at the water's surface and in the air. Kloppers (2003), Appendix G, has:

    >>> round(lewis_factor(0.02378, 0.00616), 4)
    0.9205
    """
    x = ca.log((surface + 0.622) / (vapor + 0.622))
    return 0.865 ** (2 / 3) * (1 + x / 2 + x**2 / 6 + x**3 / 24 + x**4 / 120)  # (e^x - 1) / x, also at x = 0


@Formula
def water_enthalpy(T: Any, p: Any) -> Any:
    """J/kg of the liquid near 1 bar: a fit to IAPWS-95 from 0 to 90 °C, good to 0.005 K.

    A constant heat capacity would be 0.08 K away from the water in the streams.

    >>> round(water_enthalpy(298.15, 101325), -2)
    104900.0
    """
    t = T - 273.15
    return 77.9293 + t * (4212.13 + t * (-1.00339 + t * (0.0119894 + -4.1598e-05 * t))) + 9.2e-4 * (p - 101325)


@Formula
def saturated_enthalpy(T: Any, p: Any) -> Any:
    """J per kg of dry air."""
    return air.enthalpy(T, air.saturation_humidity(T, p), p)


@Formula
def _evaporation(water_T: Any, T: Any, w: Any, p: Any) -> Any:
    """The mass flux over h_d. In fog only the vapour counts, which is that of saturated air."""
    return air.saturation_humidity(water_T, p) - air.vapor_humidity(T, w, p)


@Formula
def _enthalpy_flux(water_T: Any, T: Any, w: Any, p: Any, *lewis: Any) -> Any:
    """Convection and the vapour's enthalpy, over h_d. The Lewis factor is Bosnjakovic's unless it is given."""
    surface, vapor = air.saturation_humidity(water_T, p), air.vapor_humidity(T, w, p)
    sensible = air.enthalpy(water_T, 0, p) - air.enthalpy(T, 0, p)
    sensible += vapor * (air.vapor_enthalpy(water_T) - air.vapor_enthalpy(T))
    factor = lewis[0] if lewis else lewis_factor(surface, vapor)
    return factor * sensible + (surface - vapor) * air.vapor_enthalpy(water_T)


@dataclass(frozen=True)
class Element:
    """A stretch of the column, with values at each collocation point from the bottom up."""

    transfer: Sequence[Any]
    """The slope of the Merkel number, over a coordinate that runs from 0 to 1."""
    lewis: Sequence[Any] | None = None


@dataclass(frozen=True)
class Level:
    """The water's temperature, and the air's temperature and humidity ratio with any mist, at one height."""

    water_T: Any
    T: Any = None
    w: Any = None


class Column:
    """The profiles from the air's inlet at the bottom to the water's inlet at the top."""

    def __init__(self, unit: Unit, method: str, elements: Sequence[Element]) -> None:
        self.method, self.elements = method, elements
        self.water, inlet = unit.water.inlet, unit.air.inlet
        fraction = inlet.composition[0]
        self.p, self.dry_flow = inlet.p, inlet.flow * (1 - fraction)
        self._unit, self._variables = unit, list[Any]()
        count = len(elements) * (len(POINTS) - 1)
        self.levels = [Level(self._add("0.water_T", _TEMPERATURE), inlet.T, fraction / (1 - fraction))]
        self.levels += [self._level(i, method == "poppe" or i == count) for i in range(1, count + 1)]
        self.bottom, self.top = self.levels[0], self.levels[-1]

    def start_from(self, inputs: Sequence[Any]) -> None:
        """Estimate the profiles once the inlets are known, and `inputs`, on which the elements depend."""
        water, inlet = self.water, self._unit.air.inlet
        inlets = [water.T, water.flow, inlet.T, inlet.p, inlet.flow, *inlet.composition]
        self._unit.adjustments.append(StartingProfile([*inlets, *inputs], self._variables, self._estimate))

    def equations(self) -> Equations:
        yield "hot_water", water_enthalpy(self.top.water_T, self.p) == self.water.h
        yield from self._poppe() if self.method == "poppe" else self._merkel()

    def _poppe(self) -> Equations:
        p, dry, levels = self.p, self.dry_flow, self.levels
        flows = [self.water.flow - dry * (self.top.w - level.w) for level in levels]
        enthalpies = [air.enthalpy(level.T, level.w, p) for level in levels]
        downward = [
            flow * water_enthalpy(level.water_T, p) - dry * enthalpy
            for level, flow, enthalpy in zip(levels, flows, enthalpies, strict=True)
        ]
        humidity, enthalpy = [], []
        for element, span in zip(self.elements, self._spans(), strict=True):
            units = [slope * flow / dry for slope, flow in zip(element.transfer, flows[span], strict=True)]
            states = [(level.water_T, level.T, level.w, p) for level in levels[span]]
            lewis = [()] * len(POINTS) if element.lewis is None else [(each,) for each in element.lewis]
            humidity += follows(
                [level.w for level in levels[span]], [n * _evaporation(*x) for n, x in zip(units, states, strict=True)]
            )
            enthalpy += follows(
                enthalpies[span], [n * _enthalpy_flux(*x, *le) for n, x, le in zip(units, states, lewis, strict=True)]
            )
        yield "mass_transfer", humidity
        yield "enthalpy_transfer", enthalpy
        yield "level_energy", [below == above for below, above in pairwise(downward)]

    def _merkel(self) -> Equations:
        """The water's flow is constant and the Lewis factor is 1. The air is taken to leave saturated.

        The evaporated water is then counted in the air that leaves, so that the unit conserves energy.
        """
        p, dry, flow, bottom, top = self.p, self.dry_flow, self.water.flow, self.bottom, self.top
        water = [water_enthalpy(level.water_T, p) for level in self.levels]
        entering = air.enthalpy(bottom.T, bottom.w, p)
        forces = [
            saturated_enthalpy(level.water_T, p) - entering - flow / dry * (h - water[0])
            for level, h in zip(self.levels, water, strict=True)
        ]
        transfer = []
        for element, span in zip(self.elements, self._spans(), strict=True):
            transfer += follows(water[span], [a * b for a, b in zip(element.transfer, forces[span], strict=True)])
        yield "enthalpy_transfer", transfer
        yield "saturated_exhaust", top.w == air.saturation_humidity(top.T, p)
        gain = flow / dry * (water[-1] - water[0]) + (top.w - bottom.w) * water[0]
        yield "exhaust_energy", air.enthalpy(top.T, top.w, p) == entering + gain

    def stiffness(self) -> list[Any]:
        """For each element, the most e-foldings that a disturbance of the air or of the water goes through."""
        ratio, figures = self.water.flow / self.dry_flow, []
        for element, span in zip(self.elements, self._spans(), strict=True):
            T = self.levels[span][len(POINTS) // 2].water_T
            slope = (
                saturated_enthalpy(T + 0.5, self.p) - saturated_enthalpy(T - 0.5, self.p)
            ) / air.LIQUID_HEAT_CAPACITY
            figures += [integral(element.transfer) * ratio, integral(element.transfer) * slope]
        return figures

    def _spans(self) -> list[slice]:
        step = len(POINTS) - 1
        return [slice(i * step, (i + 1) * step + 1) for i in range(len(self.elements))]

    def _level(self, i: int, with_air: bool) -> Level:
        water_T = self._add(f"{i}.water_T", _TEMPERATURE)
        if not with_air:
            return Level(water_T)
        return Level(water_T, self._add(f"{i}.air_T", _TEMPERATURE), self._add(f"{i}.humidity_ratio", _HUMIDITY))

    def _add(self, name: str, declaration: Variable) -> Any:
        self._variables.append(self._unit.add_variable(f"level{name}", declaration))
        return self._variables[-1]

    def _estimate(self, known: Values) -> None:
        p, hot, T, w = known[self.p], known[self.water.T], known[self.bottom.T], known[self.bottom.w]
        ratio = max(known[self.water.flow], 1e-9) / max(known[self.dry_flow], 1e-9)
        sizes = [known[integral(element.transfer)] for element in self.elements]
        steps = [size * (b - a) for size in sizes for a, b in pairwise(POINTS)]
        waters = estimate_water(hot, air.enthalpy(T, w, p), p, ratio, steps)
        known[self.bottom.water_T] = waters[0]
        for level, step, (below, above) in zip(self.levels[1:], steps, pairwise(waters), strict=True):
            kept = math.exp(-step * ratio)
            surface = above + (below - above) * kept / 2
            T, w = T * kept + surface * (1 - kept), w * kept + air.saturation_humidity(surface, p) * (1 - kept)
            known[level.water_T] = above
            if level.T is not None:
                known[level.T], known[level.w] = T, w


def estimate_water(hot: float, enthalpy: float, p: float, ratio: float, steps: Sequence[float]) -> list[float]:
    """Rough water temperatures from the bottom up, between `steps` of the Merkel number.

    The air enters with `enthalpy`, and `ratio` is water over dry air. The saturation line is taken as straight.
    """
    places, drop, top = [0.0, *accumulate(steps)], 5.0, saturated_enthalpy(hot, p)
    for _ in range(6):
        span = min(max(drop, 0.5), 60)
        slope = (top - saturated_enthalpy(hot - span, p)) / span / air.LIQUID_HEAT_CAPACITY
        growth = min(max(slope - ratio, -50 / (places[-1] + 1e-9)), 50 / (places[-1] + 1e-9)) or 1e-9
        shape = [math.expm1(growth * place) / growth for place in places]
        force = (top - enthalpy) / (1 + slope * shape[-1]) / air.LIQUID_HEAT_CAPACITY
        drop = (drop + 2 * force * shape[-1]) / 3
    return [hot - force * (shape[-1] - each) for each in shape]
