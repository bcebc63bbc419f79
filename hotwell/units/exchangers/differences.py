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
def lowest(before: Any, start: Any, middle: Any, end: Any, after: Any, use_before: Any, use_after: Any) -> Any:
    """The lowest point from `start` to `end` of the cubic through these evenly spaced values.

    The cubic term comes from `before` and `after`, each where its flag is 1.

    >>> lowest(0, 3, 2, 1, 0, 0, 0), lowest(0, 2, 0, 6, 0, 0, 0), lowest(-2, 0, -10, -8, 30, 1, 1) < -11
    (1.0, -0.25, True)
    """
    third = use_before * (end - 3 * middle + 3 * start - before) + use_after * (after - 3 * end + 3 * middle - start)
    c = 4 / 3 * third / ca.fmax(use_before + use_after, 1)
    b = 2 * (start - 2 * middle + end) - 1.5 * c
    a = end - start - b - c
    # The minimum of start + a t + b t² + c t³ is at t = -a / (b + sqrt(b² - 3 a c)).
    discriminant = b * b - 3 * a * c
    below = b + ca.sqrt(ca.fmax(discriminant, 1e-30))
    inside = ca.logic_and(discriminant > 0, ca.logic_and(a * below < 0, a * a < below * below))
    t = -a / ca.if_else(inside, below, 1)
    ends = ca.fmin(start, end)
    return ca.if_else(inside, ca.fmin(start + t * (a + t * (b + t * c)), ends), ends)
