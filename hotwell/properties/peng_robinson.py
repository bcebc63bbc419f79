"""A fluid of the user's own, from its critical constants."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from scipy.optimize import brentq

from hotwell.base.errors import InputError
from hotwell.base.quantities import ATMOSPHERE, Value, to_si
from hotwell.properties.helmholtz import heat_capacity_term
from hotwell.properties.pure import GAS_CONSTANT, PureFluid

# The unrounded constants, which put the equation's critical point exactly at the given one.
_OMEGA_A, _OMEGA_B, _CRITICAL_Z = 0.4572355289213822, 0.07779607390388846, 0.30740130869870386
_ROOT2 = math.sqrt(2)


class PengRobinson(PureFluid):
    """A pure fluid by the equation of Peng and Robinson (1976).

    p = R T / (v - b) - a(T) / (v² + 2 b v - b²)

    `heat_capacity` lists the coefficients of the ideal gas's cp/R in rising powers of T in kelvin. Enthalpy
    and entropy are zero for the ideal gas at 25 °C and one atmosphere. The range is 0.4 to 2.5 times the
    critical temperature unless `temperature_range` gives that of the heat capacity. Liquid densities from
    this equation are commonly 5 to 10 % off, and pump work with them.
    """

    def __init__(
        self,
        name: str,
        *,
        molar_mass: Value,
        critical_temperature: Value,
        critical_pressure: Value,
        acentric_factor: float,
        heat_capacity: Sequence[float],
        temperature_range: tuple[Value, Value] | None = None,
    ) -> None:
        self.name = name
        self.molar_mass = float(to_si(molar_mass, "kg/mol", "molar_mass"))
        self.critical_temperature = Tc = float(to_si(critical_temperature, "K", "critical_temperature"))
        self.critical_pressure = pc = float(to_si(critical_pressure, "Pa", "critical_pressure"))
        self.acentric_factor = omega = to_si(acentric_factor, "", "acentric_factor")
        self.heat_capacity = [to_si(c, "", "heat_capacity") for c in heat_capacity]
        low, high = (to_si(T, "K", "temperature_range") for T in temperature_range or (0.4 * Tc, 2.5 * Tc))
        self.temperature_range = (low, high)
        for valid, complaint in (
            (0 < self.molar_mass < 2, 'molar_mass is in kg/mol unless it has a unit, as in "148.9 g/mol"'),
            (Tc > 0 and pc > 0, "the critical temperature and pressure must be positive"),
            (-0.4 < omega < 1.5, "acentric_factor must be between -0.4 and 1.5"),
            (
                0.25 * Tc <= low < Tc < high,
                "temperature_range must span the critical point, from 0.25 of it up",
            ),
            (np.polyval(self.heat_capacity[::-1], Tc) > 1, "heat_capacity must give cp/R above 1"),
        ):
            if not valid:
                raise InputError(f"Fluid {name}: {complaint}.")
        self.gas_constant = R = GAS_CONSTANT / self.molar_mass
        self._a, self._b = _OMEGA_A * (R * Tc) ** 2 / pc, _OMEGA_B * R * Tc / pc
        self._kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega**2
        self.critical_density = pc / (_CRITICAL_Z * R * Tc)
        self.highest_density = 0.9999 / self._b
        self.highest_pressure = 20 * pc

    def helmholtz(self, T: Any, density: Any) -> Any:
        R, packing = self.gas_constant, self._b * density
        thermal = sum(heat_capacity_term(c, power, T, 298.15) for power, c in enumerate(self.heat_capacity))
        ideal = R * T * (thermal - 1 + ca.log(density * R * T / ATMOSPHERE))
        repulsion = -R * T * ca.log(1 - packing)
        spread = ca.log((1 + (1 + _ROOT2) * packing) / (1 + (1 - _ROOT2) * packing))
        return ideal + repulsion - self._attraction(T) / (2 * _ROOT2 * self._b) * spread

    def reduced_density(self, density: float) -> float:
        """Over a real fluid's critical density, by Pitzer's Zc = 0.291 - 0.08 ω."""
        return density / self.critical_density * (0.291 - 0.08 * self.acentric_factor) / _CRITICAL_Z

    def _attraction(self, T: Any) -> Any:
        return self._a * (1 + self._kappa * (1 - (T / self.critical_temperature) ** 0.5)) ** 2

    def saturation(self, T: float) -> tuple[float, float, float]:
        distance = math.sqrt(max(1 - T / self.critical_temperature, 0))
        p, liquid, vapor = np.exp(self._saturation_line(distance)).tolist()
        return p, liquid, vapor

    @cached_property
    def _saturation_line(self) -> Any:
        """The logarithms of `saturation` against sqrt(1 - T/Tc), in which they are smooth."""
        Tc = self.critical_temperature
        distances = np.linspace(0, math.sqrt(1 - 0.999 * self.temperature_range[0] / Tc), 250)
        rows = [(self.critical_pressure, self.critical_density, self.critical_density)]
        rows += [self._coexistence(Tc * (1 - distance**2)) for distance in distances[1:]]
        from scipy.interpolate import CubicSpline

        return CubicSpline(distances, np.log(rows))

    def _coexistence(self, T: float) -> tuple[float, float, float]:
        """Equal Gibbs energy, found between the pressures of the two spinodals."""
        RT, b = self.gas_constant * T, self._b
        strength = self._attraction(T) / (b * RT)

        def pressure(y: float) -> float:  # p b / RT at the packing y = b / v
            return float(y / (1 - y) - strength * y * y / (1 + 2 * y - y * y))

        def gibbs(y: float, p: float) -> float:
            spread = math.log((1 + (1 + _ROOT2) * y) / (1 + (1 - _ROOT2) * y))
            return float(math.log(y / (1 - y)) - strength / (2 * _ROOT2) * spread + p / y)

        def slope(y: float) -> float:
            return float(1 / (1 - y) ** 2 - 2 * strength * y * (1 + y) / (1 + 2 * y - y * y) ** 2)

        middle = b * self.critical_density
        thin, dense = brentq(slope, 0, middle), brentq(slope, middle, 0.9999)

        def roots(p: float) -> tuple[float, float]:
            liquid, vapor = (
                brentq(lambda y: pressure(y) - p, *bracket, xtol=1e-300) for bracket in ((dense, 0.9999), (0, thin))
            )
            return liquid, vapor

        def imbalance(log_p: float) -> float:
            p = math.exp(log_p)
            liquid, vapor = roots(p)
            return gibbs(liquid, p) - gibbs(vapor, p)

        lowest, highest = math.log(max(pressure(dense), 1e-40)), math.log(pressure(thin))
        p = math.exp(brentq(imbalance, lowest + 1e-12, highest - 1e-12, xtol=1e-14))
        liquid, vapor = roots(p)
        return p * RT / b, liquid / b, vapor / b
