"""Moist air as an ideal mixture, for numbers, Pyomo expressions and CasADi symbols.

T is in K and p in Pa. The humidity ratio w is all the water per kg of dry air; what exceeds saturation is
liquid fog. Enthalpy is zero for dry air at 0 °C and for liquid water at its triple point, as for "water".
"""

from typing import Any

import casadi as ca
from scipy.optimize import brentq

from hotwell.base.formula import Formula

MOLAR_MASS_RATIO = 0.621945
AIR_GAS_CONSTANT = 287.042
VAPOR_GAS_CONSTANT = AIR_GAS_CONSTANT / MOLAR_MASS_RATIO
AIR_HEAT_CAPACITY, VAPOR_HEAT_CAPACITY, LIQUID_HEAT_CAPACITY = 1006.0, 1860.0, 4186.0
LATENT_HEAT = 2500.9e3
"""J/kg at the triple point."""
FUSION_HEAT = 333.4e3
TRIPLE_POINT = 273.16
_FOG_ONSET = 2e-6
"""kg/kg. The width over which vapour changes to fog, so that the equations stay smooth."""


@Formula
def water_saturation_pressure(T: Any) -> Any:
    """Pa, over liquid water, which is supercooled below the triple point (Hyland and Wexler 1983).

    >>> round(water_saturation_pressure(253.15), 1)
    125.6
    """
    powers = T * (-0.048640239 + T * (4.1764768e-5 - 1.4452093e-8 * T))
    return ca.exp(-5800.2206 / T + 1.3914993 + powers + 6.5459673 * ca.log(T))


@Formula
def saturation_pressure(T: Any) -> Any:
    """Pa, over water above the triple point and over ice below it (Hyland and Wexler 1983), 173 to 473 K.

    >>> round(saturation_pressure(293.15)), round(saturation_pressure(253.15), 1)
    (2339, 103.3)
    """
    powers = T * (-9.677843e-3 + T * (6.2215701e-7 + T * (2.0747825e-9 - 9.484024e-13 * T)))
    ice = ca.exp(-5674.5359 / T + 6.3925247 + powers + 4.1635019 * ca.log(T))
    return ca.if_else(T < TRIPLE_POINT, ice, water_saturation_pressure(T))


@Formula
def humidity_ratio(T: Any, relative_humidity: Any, p: Any) -> Any:
    """kg/kg. Air holds 0.45 % more vapour than the pure vapour's pressure gives (the enhancement factor).

    >>> round(humidity_ratio(293.15, 0.5, 101325), 5)
    0.00729
    """
    vapor = relative_humidity * 1.0045 * saturation_pressure(T)
    return MOLAR_MASS_RATIO * vapor / ca.fmax(p - vapor, 0.01 * p)


@Formula
def saturation_humidity(T: Any, p: Any) -> Any:
    """kg/kg."""
    return humidity_ratio(T, 1.0, p)


@Formula
def relative_humidity(T: Any, w: Any, p: Any) -> Any:
    """Above 1 for fogged air, as if its fog were vapour."""
    return p * w / (MOLAR_MASS_RATIO + w) / (1.0045 * saturation_pressure(T))


@Formula
def vapor_humidity(T: Any, w: Any, p: Any) -> Any:
    """kg/kg of the water that is vapour: the lesser of w and saturation."""
    excess = w - saturation_humidity(T, p)
    return w - (excess + ca.sqrt(excess**2 + _FOG_ONSET**2)) / 2


def vapor_enthalpy(T: Any) -> Any:
    """J/kg."""
    return LATENT_HEAT + VAPOR_HEAT_CAPACITY * (T - TRIPLE_POINT)


def liquid_enthalpy(T: Any) -> Any:
    """J/kg."""
    return LIQUID_HEAT_CAPACITY * (T - TRIPLE_POINT)


@Formula
def enthalpy(T: Any, w: Any, p: Any) -> Any:
    """J per kg of dry air.

    >>> round(enthalpy(293.15, 0.00729, 101325), -1)
    38620.0
    """
    vapor = vapor_humidity(T, w, p)
    return AIR_HEAT_CAPACITY * (T - 273.15) + vapor * vapor_enthalpy(T) + (w - vapor) * liquid_enthalpy(T)


@Formula
def entropy(T: Any, w: Any, p: Any) -> Any:
    """J/K per kg of dry air. Fog has the entropy that leaves it in equilibrium with the vapour."""
    vapor = ca.fmax(vapor_humidity(T, w, p), 1e-12)
    partial, warming = p * vapor / (MOLAR_MASS_RATIO + vapor), ca.log(T / TRIPLE_POINT)
    air = AIR_HEAT_CAPACITY * warming - AIR_GAS_CONSTANT * ca.log((p - partial) / 101325)
    steam = LATENT_HEAT / TRIPLE_POINT + VAPOR_HEAT_CAPACITY * warming - VAPOR_GAS_CONSTANT * ca.log(partial / 611.657)
    return air + w * steam - (w - vapor) * (vapor_enthalpy(T) - liquid_enthalpy(T)) / T


@Formula
def density(T: Any, w: Any, p: Any) -> Any:
    """kg/m³ of the whole mixture.

    >>> round(density(293.15, 0.00729, 101325), 3)
    1.199
    """
    return (1 + w) * p / (T * (AIR_GAS_CONSTANT + vapor_humidity(T, w, p) * VAPOR_GAS_CONSTANT))


def viscosity(T: Any) -> Any:
    """Pa s, of dry air by Sutherland's law. Ambient humidity changes it by under 2 %."""
    return 1.458e-6 * T**1.5 / (T + 110.4)


def conductivity(T: Any) -> Any:
    """W/m/K, of dry air by Sutherland's law."""
    return 0.0243 * (T / 273.15) ** 1.5 * (273.15 + 194) / (T + 194)


def diffusivity(T: Any, p: Any) -> Any:
    """m²/s, of vapour in air, by Gilliland's equation as Kröger (2004) uses it."""
    return 0.04357 * T**1.5 * (1 / 28.97 + 1 / 18.016) ** 0.5 / (p * (29.9**0.333 + 18.8**0.333) ** 2)


@Formula
def adiabatic_saturation(wet: Any, T: Any, w: Any, p: Any) -> Any:
    """Zero, in K, if `wet` is the wet-bulb temperature.

    The wick turns to ice over the kelvin below 0 °C. Any faster, and dry air would have three wet bulbs.
    """
    saturated = saturation_humidity(wet, p)
    frozen = ca.fmin(ca.fmax(TRIPLE_POINT - wet, 0), 1)
    wick = liquid_enthalpy(wet) - frozen * (FUSION_HEAT + 2086 * (wet - TRIPLE_POINT))
    leaving = AIR_HEAT_CAPACITY * (wet - 273.15) + saturated * vapor_enthalpy(wet)
    return (leaving - enthalpy(T, w, p) - (saturated - w) * wick) / AIR_HEAT_CAPACITY


def wet_bulb(T: float, w: float, p: float) -> float:
    """K, for numbers.

    >>> round(wet_bulb(293.15, 0.00729, 101325), 1)
    286.9
    """
    return float(brentq(adiabatic_saturation, 170.0, min(T + 0.1, 365.0), (T, w, p), xtol=1e-10))
