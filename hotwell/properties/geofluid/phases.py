"""The liquid and the vapour of water with salt and gas, and the equilibrium between them."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from hotwell.base.evaluation import Evaluator
from hotwell.base.formula import largest
from hotwell.base.native import Routine
from hotwell.properties import coolprop
from hotwell.properties.geofluid import salt as sodium_chloride
from hotwell.properties.geofluid.gases import Gas

HIGHEST_PRESSURE = 200e5
"""Pa, where there is a vapour."""


class Point(NamedTuple):
    """A state in numbers. The last four fields are the fluid's internals."""

    p: float
    T: float
    h: float
    s: float
    quality: float
    liquid_density: float
    vapor_density: float
    water_density: float
    vapor_gas: float


def liquid_salinity(salt: Any, quality: Any) -> Any:
    """All the salt stays in the liquid. The floor gives salt-free steam a dew point."""
    return salt / largest(1 - quality, 1e-4)


class Phases:
    """Each phase comes from one potential: IAPWS-95 water, plus what the salt and the gas add to it."""

    def __init__(self, gas: Gas) -> None:
        self.gas, self.water = gas, coolprop.load("Water")

    def pure(self, T: Any, density: Any) -> list[Any]:
        """Water's p, u and s."""
        return list(ca.vertsplit(self.water.properties(ca.vertcat(T, density))))

    @cached_property
    def _solutes(self) -> Any:
        T, p, water, salt, gas = symbols = ca.vertsplit(ca.SX.sym("x", 5))
        brine = sodium_chloride.gibbs(T, p, water, salt)
        G = brine + gas * (self.gas.gibbs(T, self.gas.volatility(T) / water, gas) - self.gas.constant * T)
        s, v, potential = -ca.gradient(G, T), ca.gradient(G, p), ca.gradient(G, water)
        return ca.Function("solutes", symbols, [G + T * s, s, v, potential], {"cse": True})

    @cached_property
    def _gas(self) -> Any:
        T, pressure, share = symbols = ca.vertsplit(ca.SX.sym("x", 3))
        g = self.gas.gibbs(T, pressure, share)
        return ca.Function("gas", symbols, [g - T * ca.gradient(g, T), -ca.gradient(g, T)])

    def liquid(self, T: Any, p: Any, water_density: Any, salt: Any, gas: Any, pure: list[Any]) -> list[Any]:
        """h, s, density and the water's chemical potential. `pure` is water's at `water_density`."""
        water, h_water, s_water = 1 - salt - gas, pure[1] + p / water_density, pure[2]
        h, s, v, potential = self._solutes(T, p, water, salt, gas)
        density = 1 / (water / water_density + v)
        return [water * h_water + h, water * s_water + s, density, h_water - T * s_water + potential]

    def vapor(self, T: Any, density: Any, gas: Any, pure: list[Any]) -> list[Any]:
        """h, s, the gas's partial pressure and the water's chemical potential, by Dalton's law."""
        pressure = density * self.gas.constant * T
        h_gas, s_gas = self._gas(T, ca.fabs(pressure), gas)
        h_steam = pure[1] + pure[0] / ((1 - gas) * density)
        return [
            (1 - gas) * h_steam + gas * h_gas,
            (1 - gas) * pure[2] + gas * s_gas,
            gas * pressure,
            h_steam - T * pure[2],
        ]

    def dissolved(self, T: Any, salinity: Any, gas_pressure: Any) -> Any:
        """The gas's mass fraction in the liquid, by Henry's law."""
        return (1 - salinity) * gas_pressure / (gas_pressure + self.gas.volatility(T))

    def coexistence(self, T: Any, p: Any, x: Any, salt: Any, densities: tuple[Any, Any], y: Any) -> list[Any]:
        """Three gaps that equilibrium closes, then h, s, the liquid's density and the gas of both phases."""
        water_density, vapor_density = densities
        water, steam = self.pure(T, water_density), self.pure(T, (1 - y) * vapor_density)
        h_vapor, s_vapor, gas_pressure, in_vapor = self.vapor(T, vapor_density, y, steam)
        salinity = liquid_salinity(salt, x)
        dissolved = self.dissolved(T, salinity, gas_pressure)
        h, s, density, in_liquid = self.liquid(T, p, water_density, salinity, dissolved, water)
        gaps = [water[0] - p, steam[0] + gas_pressure - p, in_liquid - in_vapor]
        return [*gaps, h + x * (h_vapor - h), s + x * (s_vapor - s), density, dissolved + x * (y - dissolved)]

    def _tied(self, inputs: Any) -> tuple[Any, list[Any]]:
        """The two gaps of equilibrium, and the point."""
        T, x, salt, gas, water_density, log_steam = ca.vertsplit(inputs)
        steam = ca.exp(log_steam)
        # The gas balance is a quadratic in the gas's density.
        k, liquid = self.gas.constant * T / self.gas.volatility(T), (1 - x) * (1 - liquid_salinity(salt, x))
        a, b, c = (x + liquid - gas) * k, x + liquid * k * steam - gas * (1 + k * steam), gas * steam
        root = ca.sqrt(b**2 + 4 * a * c)
        gas_density = ca.if_else(b > 0, 2 * c / (b + root), (root - b) / (2 * a))
        p = self.pure(T, steam)[0] + gas_density * self.gas.constant * T
        density = steam + gas_density
        y, held = gas_density / density, ca.fmin(p, 2 * HIGHEST_PRESSURE)
        first, _, second, h, s, liquid_density, _ = self.coexistence(T, held, x, salt, (water_density, density), y)
        return ca.vertcat(first, second), [p, T, h, s, x, liquid_density, density, water_density, y]

    @cached_property
    def _tie_step(self) -> Evaluator:
        """Newton's step in the liquid water's density and the logarithm of the steam's, and the point before it."""
        inputs = ca.SX.sym("x", 6)
        gaps, point = self._tied(inputs)
        step = -ca.solve(ca.jacobian(gaps, inputs[4:]), gaps)
        return Evaluator(Routine.of(ca.Function("tie", [inputs], [ca.vertcat(step, *point)], {"cse": True})))

    @cached_property
    def _wet_gaps(self) -> Evaluator:
        """For a pressure and an enthalpy: four gaps, their slopes by T, quality and both densities, and the point."""
        inputs, p, h = ca.SX.sym("x", 6), ca.SX.sym("p"), ca.SX.sym("h")
        gaps, point = self._tied(inputs)
        gaps = ca.vertcat(gaps, p / point[0] - 1, point[2] - h)
        slopes = ca.densify(ca.jacobian(gaps, inputs[[0, 1, 4, 5]]))
        outputs = [gaps, ca.vec(slopes.T), ca.vertcat(*point)]
        return Evaluator(Routine.of(ca.Function("wet", [ca.vertcat(inputs, p, h)], outputs, {"cse": True})))

    def wet(self, p: float, h: float, salt: float, gas: float) -> Point | None:
        """Two phases at a pressure and an enthalpy, if Newton's method finds them from a rough guess."""
        if not (1e3 < p < 1.2e7 and 2e4 < h < 2.7e6):
            return None
        T = min(self.water.flash(p=p, quality=0).T, 273.15 + h / (4250 - 4000 * salt))
        x = min(max((h - (4250 - 4000 * salt) * (T - 273.15)) / 2e6, gas / 2, 1e-4), 0.9 * (1 - 4 * salt))
        _, water_density, steam = self.water.saturation(T)
        log_steam = math.log(steam)
        for _ in range(14):
            gaps, slopes, point = self._wet_gaps((T, x, salt, gas, water_density, log_steam, p, h))
            step = np.linalg.solve(slopes.reshape(4, 4), -gaps).tolist()
            if abs(step[0]) < 1e-10 and abs(step[1]) < 1e-13 and abs(step[2]) < 1e-9 and abs(step[3]) < 1e-11:
                return Point(*point.tolist())
            share = 1 / max(1, abs(step[0]) / 20, -step[1] / (0.8 * x), step[1] / (0.8 * (1 - x)), abs(step[3]) / 0.5)
            if not share > 0.02:
                return None
            T, x, water_density, log_steam = (
                a + share * b for a, b in zip((T, x, water_density, log_steam), step, strict=True)
            )
        return None

    def tie(self, T: float, x: float, salt: float, gas: float) -> Point:
        """The two phases at a temperature and a quality. Far above the highest pressure, only roughly."""
        _, water_density, steam = self.water.saturation(T)
        log_steam = math.log(steam)
        for _ in range(20):
            first, second, *point = self._tie_step((T, x, salt, gas, water_density, log_steam))[0].tolist()
            if (abs(first) < 1e-9 and abs(second) < 1e-11 + 1e-15 / (1 - point[-1] + 1e-15)) or point[
                0
            ] > 5 * HIGHEST_PRESSURE:
                return Point(*point)
            water_density, log_steam = water_density + first, log_steam + max(min(second, 0.3), -0.5)
        raise ValueError("no equilibrium")

    def single(self, T: Any, p: Any, x: Any, salt: Any, gas: Any, water_density: Any) -> list[Any]:
        """The gap in pressure, h, s and density of a liquid, where x is 0, or of a vapour, where it is 1."""
        pure, vapor_density = self.pure(T, water_density), water_density / (1 - gas)
        h_vapor, s_vapor, gas_pressure, _ = self.vapor(T, vapor_density, gas, pure)
        h, s, density, _ = self.liquid(T, p, water_density, (1 - x) * salt, (1 - x) * gas, pure)
        blend = [(1 - x) * a + x * b for a, b in ((h, h_vapor), (s, s_vapor), (density, vapor_density))]
        return [pure[0] + x * gas_pressure - p, *blend]

    @cached_property
    def _single_step(self) -> Evaluator:
        inputs = ca.SX.sym("x", 6)
        gap, *found = self.single(*ca.vertsplit(inputs))
        step = -gap / ca.gradient(gap, inputs)[5]
        return Evaluator(Routine.of(ca.Function("single", [inputs], [ca.vertcat(step, *found)], {"cse": True})))

    def one_phase(self, T: float, p: float, x: float, salt: float, gas: float) -> Point:
        """The liquid or the vapour at a temperature and a pressure, whether it is stable or not."""
        ideal = p / T / (461.5 + gas / (1 - gas) * self.gas.constant)
        water_density = ideal if x else self.water.saturation(T)[1]
        for _ in range(40):
            step, h, s, density = self._single_step((T, p, x, salt, gas, water_density))[0].tolist()
            if abs(step) < 1e-12 * water_density:
                return Point(p, T, h, s, x, density, density, water_density, 0.0)
            water_density += step
        raise ValueError("no such phase")
