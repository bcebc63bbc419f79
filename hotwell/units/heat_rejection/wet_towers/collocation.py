"""Differential equations as algebra: five-point Lobatto collocation, of eighth order.

It is symmetric, which suits counterflow, where a disturbance may decay in either direction.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hotwell.model.values import Adjustment, Values

_POINTS = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
_POWERS = np.arange(1, 6)
POINTS: list[float] = _POINTS.tolist()
_WEIGHTS = (_POINTS[:, None] ** _POWERS / _POWERS @ np.linalg.inv(np.vander(_POINTS, increasing=True))).tolist()


def integral(slopes: Sequence[Any], point: int = -1) -> Any:
    """From 0 to one of the points, by default to 1, of a function that has these values at the points.

    >>> round(integral([x**7 for x in POINTS]), 12)
    0.125
    """
    return sum(weight * slope for weight, slope in zip(_WEIGHTS[point], slopes, strict=True))


def follows(values: Sequence[Any], slopes: Sequence[Any]) -> list[Any]:
    """The equations by which `values` have `slopes` at the points."""
    return [values[i] - values[0] == integral(slopes, i) for i in range(1, len(POINTS))]


class StartingProfile(Adjustment):
    """Gives a whole profile its starting values at once, as soon as `inputs` have theirs."""

    discrete = False
    rough = True

    def __init__(self, inputs: Sequence[Any], outputs: Sequence[Any], estimate: Callable[[Values], None]) -> None:
        self.inputs, self.outputs, self._estimate = inputs, outputs, estimate

    def is_current(self, values: Values) -> bool:
        return values.has(self.outputs[0])

    def adjust(self, values: Values) -> None:
        if not self.is_current(values):
            self._estimate(values)
