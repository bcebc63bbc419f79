"""Estimates of the viscosity and conductivity of ammonia-water, from those of its two components.

Each function takes the temperature and the ammonia's mole fraction, and returns (Pa s, W/m/K). Against Melinder's
data (to 30 % ammonia and 30 °C), the liquid's viscosity is within 6 % and its conductivity is up to 31 % high.
Richer and hotter liquids are unchecked but tend to the pure ones. The vapour's leave out the effect of pressure,
which for saturated ammonia at 30 bar puts the viscosity up to 5 % and the conductivity up to 30 % off.
"""

import math
from functools import cache

import CoolProp.CoolProp as CP

from hotwell.properties.ammonia_water.equation import AMMONIA_MOLAR_MASS, WATER_MOLAR_MASS
from hotwell.properties.coolprop import Library


@cache
def _pure() -> tuple[Library, Library]:
    return Library("Ammonia"), Library("Water")


def liquid(T: float, x: float) -> tuple[float, float]:
    """Conde's (2006) viscosity and Filippov's conductivity, from the saturated pure liquids.

    ln μ = x ln μ_A + (1 - x) ln μ_W + (0.534 - 0.815 T / Tc_W) F, with μ in µPa s and
    F = 6.38 (1 - x)^(1.125 x) [1 - exp(-0.585 x (1 - x)^0.18)] ln √(μ_A μ_W).
    Each pure liquid is taken at the mixture's reduced temperature.
    """
    critical = 647.14 + x * (-199.822371 + x * (109.035522 + x * (-239.626217 + x * 88.689691)))
    logs, conductivities = [], []
    for pure in (library.state for library in _pure()):
        pure.update(
            CP.QT_INPUTS, 0, min(max(T / critical * pure.T_critical(), pure.Ttriple()), 0.98 * pure.T_critical())
        )
        logs.append(math.log(1e6 * pure.viscosity()))
        pure.update(CP.QT_INPUTS, 0, min(max(T, pure.Ttriple()), 0.98 * pure.T_critical()))
        conductivities.append(pure.conductivity())
    shape = 6.38 * (1 - x) ** (1.125 * x) * (1 - math.exp(-0.585 * x * (1 - x) ** 0.18)) * sum(logs) / 2
    viscosity = 1e-6 * math.exp(x * logs[0] + (1 - x) * logs[1] + (0.534 - 0.815 * T / 647.14) * shape)
    ammonia, water = conductivities
    return viscosity, x * ammonia + (1 - x) * water - 0.72 * x * (1 - x) * abs(water - ammonia)


def vapor(T: float, x: float) -> tuple[float, float]:
    """Wilke's rule for the viscosity, and Mason and Saxena's for the conductivity, of the dilute gases."""
    pairs = []
    for pure in (library.state for library in _pure()):
        pure.update(CP.DmassT_INPUTS, 1e-6, max(T, pure.Ttriple()))
        pairs.append((pure.viscosity(), pure.conductivity()))
    shares, masses = (x, 1 - x), (AMMONIA_MOLAR_MASS, WATER_MOLAR_MASS)

    def interaction(i: int, j: int) -> float:
        ratio = masses[i] / masses[j]
        return float((1 + (pairs[i][0] / pairs[j][0]) ** 0.5 / ratio**0.25) ** 2 / (8 * (1 + ratio)) ** 0.5)

    weights = [shares[i] / sum(shares[j] * interaction(i, j) for j in (0, 1)) for i in (0, 1)]
    viscosity, conductivity = (
        sum(weight * pair[k] for weight, pair in zip(weights, pairs, strict=True)) for k in (0, 1)
    )
    return viscosity, conductivity
