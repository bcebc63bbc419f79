"""Loss coefficients of a counterflow tower's air path, in velocity heads over its plan area."""

from typing import Any

import casadi as ca

from hotwell.units.base import Formula
from hotwell.units.correlations.liquid_water import WATER_DENSITY


@Formula
def rain_loss(water_flux: Any, speed: Any, density: Any, viscosity: Any, height: Any, width: Any, drop: Any) -> Any:
    """The rain zone of a rectangular tower: Petrou (2014), Eq. 6.95, with its bracket put right. All in SI.

    `speed` is the air's into the fill, `height` the inlet's and `drop` a diameter. The four scale factors, which
    are 1 for water at 20 °C, are left out.

    >>> round(rain_loss(2.861, 2.67, 1.14, 1.87e-5, 4, 12, 0.0035), 1)
    2.3
    """
    shape = (0.204814 * ca.exp(0.066518 * width) + 0.21) ** (
        3.9186 * ca.exp(-0.3 * height) * (0.31095 * ca.log(drop) + 2.63745)
    )
    product = (0.328467 * ca.exp(135.7638 * drop) + 0.47) * (26.28482 * height**-2.95729 + 0.56) * shape
    product *= 2.177546 * speed**-1.46541 + 0.21
    bracket = 0.219164 + 8278.7 * viscosity - 0.30487 * density + 0.954153 * product
    return 1.5 * water_flux / WATER_DENSITY * height / drop * bracket


@Formula
def inlet_loss(fill_loss: Any, aspect: Any, rounding: Any) -> Any:
    """The turn into a rectangular induced-draught tower: de Villiers and Kröger, in Petrou (2014), Eq. 6.105.

    `fill_loss` is the coefficient from the supports to the eliminator, `aspect` the width over the inlet's height,
    up to 7.5, and `rounding` the lip's radius over the width. No credit is taken for the rain's damping.

    >>> round(inlet_loss(11.26, 3, 0.025), 2)
    5.21
    """
    size = 3.919e-3 * fill_loss**2 - 6.840e-2 * fill_loss + 2.5267
    turn = size * ca.exp(aspect * (0.5143 - 0.1803 * ca.exp(0.0163 * fill_loss)))
    lip = 2.77 * ca.exp(0.958 * aspect + fill_loss * (2.457 - 1.015 * aspect) / 100) * (rounding - 0.013028)
    return 0.2339 + turn - ca.asinh(lip)


def spray_loss(water_flux: Any, air_flux: Any, height: Any) -> Any:
    """K = L (0.4 Gw/Ga + 1), with L in m: Petrou (2014), Eq. 6.100.

    >>> round(spray_loss(2.86111, 2.994823, 0.5), 3)
    0.691
    """
    return height * (0.4 * water_flux / air_flux + 1)


def eliminator_loss(flux: Any, viscosity: Any) -> Any:
    """K = 27.4892 (G/μ)^-0.14247 in SI, for a drift eliminator of type c: Petrou (2014), Eq. 6.102.

    >>> round(eliminator_loss(3.0964, 1.84273e-5), 2)
    4.95
    """
    return 27.4892 * (flux / viscosity) ** -0.14247


def held_flux(air_flux: Any) -> Any:
    """The air flux at which to take a coefficient: the true one, but smoothly no less than 1 kg/(m² s).

    The fits grow without bound in still air, far below any test.
    """
    return (air_flux**16 + 1) ** (1 / 16)
