"""The temperature of undisturbed soil through the year. Days count from 1 on 1 January."""

import math
from typing import Any

import casadi as ca

from hotwell.base.formula import Formula

_PER_DAY = 2 * math.pi / 365
_PER_SECOND = _PER_DAY / 86400
_SKY_LOSS = 0.945 * 63
"""W/m². The middle of Petrou's range of emittance, times Krarti's net long-wave radiation."""
_PSYCHROMETRIC, _VAPOR_SLOPE, _VAPOR_AT_ZERO = 0.0168, 103.0, 609.0
"""K/Pa, and the straight line in °C that stands for water's vapour pressure in Pa."""


@Formula
def labs(depth: Any, day: Any, mean: Any, amplitude: Any, coldest_day: Any, diffusivity: Any) -> Any:
    """K, at a depth z in m, from the surface's yearly wave and the soil's diffusivity a in m²/s.

        T = mean - amplitude exp(-z/D) cos(ω (day - coldest_day) - z/D),  D = √(2a/ω)

    Exact for uniform soil that does not freeze. From Labs (1989), as given by Petrou (2014), Eq. 7.1.

    >>> round(labs(4, 200, 300.15, 13.3, 23, 0.0038 / 3600), 2)
    301.1
    """
    damping = depth / ca.sqrt(2 * diffusivity / _PER_SECOND)
    return mean - amplitude * ca.exp(-damping) * ca.cos(_PER_DAY * (day - coldest_day) - damping)


@Formula
def givoni(depth: Any, day: Any, mean: Any, amplitude: Any, warmest_day: Any, damping: Any, lag: Any) -> Any:
    """K, at a depth z in m, with `damping` F from 0.2 to 0.55 per m and `lag` L from 18 to 26 degrees per m.

        T = mean + amplitude exp(-F z) cos(ω (day - warmest_day) - L z)

    From Givoni (1991), as given by Petrou (2014), Eq. 7.22, whose sine would put the surface's peak a quarter
    of a year after its warmest day.

    >>> round(givoni(0, 200, 283, 10, 200, 0.4, 22), 2)
    293.0
    """
    angle = _PER_DAY * (day - warmest_day) - math.pi / 180 * lag * depth
    return mean + amplitude * ca.exp(-damping * depth) * ca.cos(angle)


@Formula
def _angle(y: Any, x: Any) -> Any:
    """The angle of x + iy, by its half, which other solvers can read."""
    return 2 * ca.atan(y / (ca.sqrt(x**2 + y**2 + 1e-18) + x))


@Formula
def _cos(x: Any) -> Any:
    return ca.cos(x)


class Surface:
    """The ground's energy balance: convection, sunlight, long-wave loss and evaporation against conduction.

    From Krarti et al. (1995), as given by Petrou (2014), Eqs. 7.3 to 7.20. `wind_speed` (m/s) and `humidity`
    are yearly means. `wetness` is the share of a wet surface's evaporation that takes place, which irrigation
    raises. The vapour pressure is linearised, for mean temperatures from about 0 to 30 °C.

    >>> round(Surface(wind_speed=2.5, humidity=0.75, wetness=0.3, albedo=0.23).mean(282.65, 135), 2)
    283.26
    """

    def __init__(self, *, wind_speed: Any, humidity: Any, wetness: Any, albedo: Any) -> None:
        film = 5.7 + 3.8 * wind_speed
        evaporation = _PSYCHROMETRIC * wetness * film
        self._from_air = film + evaporation * _VAPOR_SLOPE * humidity
        self._from_surface = film + evaporation * _VAPOR_SLOPE
        self._steady_loss = _SKY_LOSS + evaporation * _VAPOR_AT_ZERO * (1 - humidity)
        self._absorptance = 1 - albedo

    def mean(self, air_temperature: Any, irradiance: Any) -> Any:
        """K, from the yearly means of the air's temperature and of the sunlight in W/m²."""
        gain = self._from_air * (air_temperature - 273.15) + self._absorptance * irradiance - self._steady_loss
        return 273.15 + gain / self._from_surface

    def wave(self, air: Any, sunlight: Any, lead: Any, conductivity: Any, diffusivity: Any) -> tuple[Any, Any]:
        """The surface's amplitude in K, and the days by which it lags the air.

        `air` and `sunlight` are amplitudes, and the sunlight's wave comes `lead` days before the air's. The
        two add. Petrou's Eq. 7.17 subtracts them, which would have the summer sun cool the ground.
        """
        sun, phase = self._absorptance * sunlight, _PER_DAY * lead
        real, imaginary = self._from_air * air + sun * _cos(phase), sun * _cos(phase - math.pi / 2)
        soil = conductivity / (2 * diffusivity / _PER_SECOND) ** 0.5
        total = self._from_surface + soil
        amplitude = ((real**2 + imaginary**2 + 1e-18) / (total**2 + soil**2)) ** 0.5
        return amplitude, (_angle(soil, total) - _angle(imaginary, real)) / _PER_DAY
