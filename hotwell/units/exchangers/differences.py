"""Temperature differences along an exchanger."""

from typing import Any

import casadi as ca

from hotwell.units.base import Formula

SMALLEST_DIFFERENCE = 1e-5
"""In kelvin. A smaller or negative difference transfers heat as if it were this."""


@Formula
def log_mean(a: Any, b: Any) -> Any:
    """The logarithmic mean (a - b) / ln(a / b) of two temperature differences, in K.

    It is smooth where they are equal, and stays positive where one is zero or negative, so that a solver
    can pass through a temperature cross.

    >>> round(log_mean(20, 10), 4), log_mean(7, 7)
    (14.427, 7.0)
    """
    floor = SMALLEST_DIFFERENCE

    def logarithm(x: Any) -> Any:
        return ca.log(ca.fmax(x, floor)) + ca.fmin(x - floor, 0) / floor

    mean = ca.fmax((a + b) / 2, floor)
    spread = (a - b) / (2 * mean)
    close = ca.fabs(spread) < 1e-3
    series = mean / (1 + spread**2 / 3 + spread**4 / 5)
    return ca.if_else(close, series, (a - b) / ca.if_else(close, 1, logarithm(a) - logarithm(b)))


@Formula
def lowest(start: Any, middle: Any, end: Any) -> Any:
    """The lowest point, between the ends, of the parabola through three evenly spaced values.

    >>> lowest(3, 2, 1), lowest(4, 1, 4), lowest(2, 0, 6)
    (1.0, 1.0, -0.25)
    """
    curvature, slope = 2 * (start - 2 * middle + end), 4 * middle - 3 * start - end
    inside = ca.logic_and(slope < 0, slope + 2 * curvature > 0)
    vertex = start - slope**2 / (4 * ca.if_else(inside, curvature, 1))
    return ca.if_else(inside, vertex, ca.fmin(start, end))
