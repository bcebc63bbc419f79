"""Viscosity and conductivity, and estimates of them for fluids that have no correlation of their own."""

import math
from typing import Any, NamedTuple


class Transport(NamedTuple):
    """What heat transfer and friction need to know of one phase, in SI. Numbers or Pyomo expressions."""

    viscosity: Any
    conductivity: Any
    heat_capacity: Any
    density: Any

    @property
    def prandtl(self) -> Any:
        return self.viscosity * self.heat_capacity / self.conductivity


def dilute_viscosity(reduced_temperature: float, molar_mass: float, Tc: float, pc: float) -> float:
    """Pa s, of a non-polar gas at low pressure (Stiel and Thodos 1961)."""
    Tr = reduced_temperature
    group = 3.4 * Tr**0.94 if Tr <= 1.5 else 1.778 * (4.58 * Tr - 1.67) ** 0.625
    return float(1e-7 * group / _inverse_viscosity(molar_mass, Tc, pc))


def dense_viscosity(dilute: float, reduced_density: float, molar_mass: float, Tc: float, pc: float) -> float:
    """Pa s, for reduced densities up to 3 (Jossi, Stiel and Thodos 1962).

    [(μ - μ0) ξ + 1]^(1/4) = 1.023 + 0.23364 ρr + 0.58533 ρr² - 0.40758 ρr³ + 0.093324 ρr⁴, with μ in µP.
    """
    r = reduced_density
    root = 1.023 + r * (0.23364 + r * (0.58533 + r * (-0.40758 + r * 0.093324)))
    return dilute + 1e-7 * (root**4 - 1.023**4) / _inverse_viscosity(molar_mass, Tc, pc)


def _inverse_viscosity(molar_mass: float, Tc: float, pc: float) -> float:
    return float(Tc ** (1 / 6) / (1e3 * molar_mass) ** 0.5 / (pc / 101325) ** (2 / 3))


def dense_conductivity(
    dilute: float, reduced_density: float, molar_mass: float, Tc: float, pc: float, Zc: float
) -> float:
    """W/m/K, for reduced densities up to 2.8 (Stiel and Thodos 1964)."""
    r = reduced_density
    if r < 0.5:
        excess = 1.22e-2 * (math.exp(0.535 * r) - 1)
    elif r < 2:
        excess = 1.14e-2 * (math.exp(0.67 * r) - 1.069)
    else:
        excess = 2.60e-3 * (math.exp(1.155 * r) + 2.016)
    return float(dilute + excess / (210 * (Tc * (1e3 * molar_mass) ** 3 / (pc / 1e5) ** 4) ** (1 / 6) * Zc**5))
