"""An axial fan's curves, by the fan laws from one rated point.

`speed` and `flow` are shares of the rated speed and volume flow. The shapes are assumed. They put the best
efficiency at the rated point, and `shutoff` is the pressure at no flow over the rated pressure.
"""

from typing import Any

RATED_DENSITY = 1.2
"""kg/m³. Pressure and power are in proportion to the density."""


def fan_pressure_share(speed: Any, flow: Any, shutoff: Any) -> Any:
    """s n² - (s - 1) q². It is negative where the draught pulls more air than the fan would move.

    >>> round(fan_pressure_share(0.5, 0.5, 1.7), 6)
    0.25
    """
    return shutoff * speed**2 - (shutoff - 1) * flow**2


def fan_power_share(speed: Any, flow: Any, shutoff: Any) -> Any:
    """n³ / (1 + (s - 1.5) (q²/n² - 1)), for s from 1.5 to 2.5.

    >>> round(fan_power_share(0.5, 0.5, 1.7), 6)
    0.125
    """
    return speed**5 / (speed**2 + (shutoff - 1.5) * (flow**2 - speed**2))
