"""An exchanger of a given size, from no flow to any oversize."""

from collections.abc import Callable
from itertools import islice
from typing import Any

import casadi as ca

from hotwell.base.formula import Safeguard
from hotwell.model.values import Adjustment
from hotwell.units.base import Unit, Values
from hotwell.units.exchangers.differences import SMALLEST_DIFFERENCE


@Safeguard
def flowing(flow: Any) -> Any:
    """A trickle stands in for no flow, whose outlet would have no temperature."""
    return flow + 1e-10


@Safeguard
def conductance(needed: Any, UA: Any, pinch: Any, rated: Any) -> Any:
    """What UA equals. That is the `needed` one, unless a given UA is so large that the pinch closes first.

    The needed UA grows only as the logarithm of a vanishing pinch, so no number could hold that pinch.
    """
    spare = 0.1 * (UA - needed) / (ca.fmin(ca.fabs(needed), ca.fabs(UA)) + 1e-4 * ca.fabs(UA) + 1e-12)
    return ca.if_else(rated, UA - (ca.fabs(UA) + 1) * ca.fmin(spare, pinch - 2 * SMALLEST_DIFFERENCE), needed)


class Rating(Adjustment):
    """Whether an exchanger's size is given, so that its duty follows."""

    inputs = ()

    def __init__(self, unit: Unit, is_rated: Callable[[Values], bool]) -> None:
        self.rated, self._is_rated = unit.add_setting("rated"), is_rated
        self.outputs = [self.rated]
        unit.adjustments.append(self)

    def is_current(self, values: Values) -> bool:
        return values[self.rated] == self._is_rated(values)

    def count_current(self, table: Values) -> int:
        return len(table.vector) * all(map(self.is_current, islice(table.rows(), 1)))

    def adjust(self, values: Values) -> None:
        values[self.rated] = self._is_rated(values)
