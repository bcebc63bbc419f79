"""Liquid water's transport properties in closed form, which spares the solver the passes that a fit needs."""

from typing import Any

import casadi as ca

from hotwell.base.formula import Formula
from hotwell.model.stream import Port
from hotwell.model.unit import Unit
from hotwell.properties import get_fluid
from hotwell.properties.transport import Transport

GRAVITY = 9.80665
WATER_DENSITY = 997.0
"""kg/m³, of cooling water."""
HOTTEST = 383.15
"""K. The upper end of the range of `conductivity` and `heat_capacity`."""


@Formula
def viscosity(T: Any) -> Any:
    """Pa s, with t = T / 300 K: μ = (280.68 t^-1.9 + 511.45 t^-7.7 + 61.131 t^-19.6 + 0.45903 t^-40) µPa s.

    The IAPWS correlation for 1 bar (Pátek et al. 2009). It is within 2 % of CoolProp's saturated liquid to 570 K.

    >>> round(1e3 * viscosity(293.15), 3)
    1.002
    """
    t = ca.fmax(T, 240) / 300
    return 1e-6 * (280.68 * t**-1.9 + 511.45 * t**-7.7 + 61.131 * t**-19.6 + 0.45903 * t**-40)


@Formula
def conductivity(T: Any) -> Any:
    """W/m/K, with t = T / 300 K: k = 1.663 t^-1.15 - 1.7781 t^-3.4 + 1.1567 t^-6 - 0.432115 t^-7.6.

    The IAPWS correlation for 1 bar (Pátek et al. 2009), up to 383 K.

    >>> round(conductivity(293.15), 3)
    0.598
    """
    t = ca.fmax(T, 240) / 300
    return 1.663 * t**-1.15 - 1.7781 * t**-3.4 + 1.1567 * t**-6 - 0.432115 * t**-7.6


@Formula
def heat_capacity(T: Any) -> Any:
    """J/kg/K: cp = 8155.99 - 28.0627 T + 0.0511283 T² - 2.17582e-13 T⁶, from 273 to 380 K (Kröger 2004).

    >>> round(heat_capacity(293.15))
    4185
    """
    T = ca.fmin(T, 450)
    return 8155.99 - 28.0627 * T + 5.11283e-2 * T**2 - 2.17582e-13 * T**6


def is_water(port: Port) -> bool:
    return port.fluid is get_fluid("water")


def liquid_transport(unit: Unit, port: Port) -> Transport:
    """The properties at a port: these closed forms for water, and the unit's local fit for any other fluid."""
    if is_water(port):
        return Transport(viscosity(port.T), conductivity(port.T), heat_capacity(port.T), port.stream.density)
    return unit.transport(port)
