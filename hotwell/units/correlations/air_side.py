"""Heat and mass transfer of water surfaces, sprays and finned tubes."""

import math
from typing import Any

import casadi as ca

from hotwell.properties import psychrometrics as air
from hotwell.units.base import Formula
from hotwell.units.correlations.liquid_water import GRAVITY, WATER_DENSITY

STEFAN_BOLTZMANN = 5.670374e-8
MM_HG = 133.322
PRANDTL = 0.71
"""Of air."""

TUBE, FIN, FIN_THICKNESS, FIN_PITCH, TUBE_PITCH = 0.0254, 0.05715, 0.000406, 0.00254, 0.0635
"""m. An assumed, common bundle: 1 in tubes on a 2.5 in triangular pitch, with ten 5/8 in fins to the inch."""
FIN_CONDUCTIVITY = 205.0
"""W/m/K, of aluminium."""
BARE_PER_ROW = math.pi * TUBE / TUBE_PITCH
"""Bare tube area of one row, over the face area."""
_FINS = ((FIN**2 - TUBE**2) / 2 + FIN * FIN_THICKNESS) / (TUBE * FIN_PITCH)
_ROOT = 1 - FIN_THICKNESS / FIN_PITCH
_OPEN = 1 - (TUBE + (FIN - TUBE) * FIN_THICKNESS / FIN_PITCH) / TUBE_PITCH


def latent_heat(T: Any) -> Any:
    """J/kg, of water."""
    return air.vapor_enthalpy(T) - air.liquid_enthalpy(T)


def _chord(function: Any, a: Any, b: Any) -> Any:
    """The slope of a function between two temperatures, smooth where they meet."""
    middle, half = (a + b) / 2, ca.sqrt((a - b) ** 2 / 4 + 1e-4)
    return (function(middle + half) - function(middle - half)) / (2 * half)


@Formula
def saturation_slope(a: Any, b: Any, p: Any) -> Any:
    """J/kg/K: the slope of saturated air's sigma function, h - w h_liquid, between two temperatures.

    >>> round(saturation_slope(293.15, 303.15, 101325), -2)
    4000.0
    """
    return _chord(lambda T: air.AIR_HEAT_CAPACITY * T + air.saturation_humidity(T, p) * latent_heat(T), a, b)


@Formula
def wind_function(T: Any, air_T: Any, vapor: Any, p: Any, wind: Any) -> Any:
    """W/m²/Pa: evaporative loss per difference in vapour pressure, from water at `T` (Ryan and Harleman 1973).

    f = 22.4 Δθ^(1/3) + 14 W in Btu/(day ft² mm Hg), as the Oak Ridge waste heat rejection study gives it. Δθ is the
    excess of the surface's virtual temperature in °F, smoothly no less than zero, and W the wind at 2 m in mph.
    The arguments are in SI, and `vapor` is the air's vapour pressure.

    >>> round(wind_function(303.15, 293.15, 1400, 101325, 3), 3)
    0.156
    """
    surface = ca.fmin(air.saturation_pressure(T), p)
    excess = 1.8 * (T / (1 - 0.378 * surface / p) - air_T / (1 - 0.378 * vapor / p))
    unstable = (excess + ca.sqrt(excess**2 + 0.25)) / 2
    return (22.4 * unstable ** (1 / 3) + 14 * wind / 0.44704) * 0.131441 / MM_HG


@Formula
def surface_loss(T: Any, air_T: Any, vapor: Any, p: Any, wind: Any) -> Any:
    """W/m² that water at `T` loses by radiation, evaporation and conduction.

    0.97 σ T⁴ + f (e_s - e + 61.2 Pa/K (T - T_air) p / 1 atm), with the `wind_function` f and Bowen's ratio.

    >>> round(surface_loss(303.15, 293.15, 1400, 101325, 3), -1)
    1010.0
    """
    potential = air.saturation_pressure(T) - vapor + 61.2 * p / 101325 * (T - air_T)
    return 0.97 * STEFAN_BOLTZMANN * T**4 + wind_function(T, air_T, vapor, p, wind) * potential


@Formula
def exchange_coefficient(T: Any, equilibrium: Any, air_T: Any, vapor: Any, p: Any, wind: Any) -> Any:
    """W/m²/K: K in net loss = K (T - equilibrium), the slope of `surface_loss` between the two."""
    return _chord(lambda x: surface_loss(x, air_T, vapor, p, wind), T, equilibrium)


def sky_radiation(air_T: Any, vapor: Any, brunt: Any) -> Any:
    """W/m² from the atmosphere, by Brunt's formula σ T⁴ (C + 0.031 √e), with e in mm Hg.

    >>> round(sky_radiation(293.15, 1400, 0.6))
    293
    """
    return STEFAN_BOLTZMANN * air_T**4 * (brunt + 0.031 * (vapor / MM_HG + 1e-6) ** 0.5)


def spray_transfer_units(drop: Any, height: Any, wind: Any, air_T: Any, density: Any) -> Any:
    """NTU = 6 h t / (ρ d c_p) of drops thrown to `height`, with Ranz and Marshall's Nu = 2 + 0.6 Re^½ Pr^⅓. In SI.

    The flight is ballistic, and the drops meet the air at the root mean square of their rise and the wind.

    >>> round(spray_transfer_units(0.005, 4, 2.2, 293.15, 1.2), 2)
    0.28
    """
    speed = (2 * GRAVITY * height / 3 + wind**2) ** 0.5
    nusselt = 2 + 0.6 * (density * speed * drop / air.viscosity(air_T)) ** 0.5 * PRANDTL ** (1 / 3)
    flight = (8 * height / GRAVITY) ** 0.5
    return 6 * nusselt * air.conductivity(air_T) * flight / (WATER_DENSITY * drop**2 * air.AIR_HEAT_CAPACITY)


def bundle_reynolds(flux: Any, T: Any) -> Any:
    """Between the tubes, for `flux` in kg/s per m² of face."""
    return flux / _OPEN * TUBE / air.viscosity(T)


@Formula
def finned_film(flux: Any, T: Any, gain: Any) -> Any:
    """W/K per m² of bare tube, on the air side of the bundle, with Schmidt's fin efficiency.

    Nu = 0.134 Re^0.681 Pr^⅓ (s/l)^0.2 (s/t)^0.1134 (Briggs and Young 1963, as given in ht), with the fins' gap s,
    height l and thickness t. It holds for Re from 1100 to 18000, though ht recommends no more than 8000.
    A wet fin passes `gain` times the heat, and is less efficient.

    >>> round(finned_film(3, 293.15, 1), -1)
    850.0
    """
    gap, height = FIN_PITCH - FIN_THICKNESS, (FIN - TUBE) / 2
    shape = (gap / height) ** 0.2 * (gap / FIN_THICKNESS) ** 0.1134
    film = 0.134 * bundle_reynolds(flux, T) ** 0.681 * PRANDTL ** (1 / 3) * shape * air.conductivity(T) / TUBE
    reach = height * (1 + 0.35 * math.log(FIN / TUBE)) * ca.sqrt(2 * film * gain / (FIN_CONDUCTIVITY * FIN_THICKNESS))
    return film * (_ROOT + _FINS * ca.tanh(reach) / reach)


def finned_loss(flux: Any, T: Any, density: Any, rows: Any) -> Any:
    """Pa across the bundle: (1 + σ² + rows K) G²/2ρ, at the mass flux G between the tubes, which leave σ open.

    K = 4.567 Re^-0.242 (A/A_bare)^0.504 (p_across/d)^-0.376 (p_along/d)^-0.546 for Re from 5000 to 50000
    (ESDU 1986, as given in ht).

    >>> round(finned_loss(3, 293.15, 1.2, 5))
    96
    """
    pitch = TUBE_PITCH / TUBE
    shape = (_FINS + _ROOT) ** 0.504 * pitch**-0.376 * (pitch * 3**0.5 / 2) ** -0.546
    friction = 4.567 * bundle_reynolds(flux, T) ** -0.242 * shape
    return (1 + _OPEN**2 + rows * friction) * (flux / _OPEN) ** 2 / (2 * density)
