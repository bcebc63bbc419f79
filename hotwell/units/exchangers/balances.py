"""The balances of a stream that gives or takes heat."""

from typing import Any

from hotwell.units.base import Equations, Passage
from hotwell.units.exchangers.rating import flowing


def hot_side(side: Passage, duty: Any, pressure_drop: Any = None) -> Equations:
    """Mass, pressure and energy of the stream that gives `duty`. Without a drop, its pressure is left to the unit."""
    yield from _flow(side, pressure_drop)
    yield f"{side.local_name}_energy", duty == flowing(side.inlet.flow) * (side.inlet.h - side.outlet.h)


def cold_side(side: Passage, duty: Any, pressure_drop: Any = None) -> Equations:
    """The same for the stream that takes `duty`."""
    yield from _flow(side, pressure_drop)
    yield f"{side.local_name}_energy", duty == flowing(side.inlet.flow) * (side.outlet.h - side.inlet.h)


def _flow(side: Passage, pressure_drop: Any) -> Equations:
    yield f"{side.local_name}_mass", side.outlet.flow == side.inlet.flow
    if pressure_drop is not None:
        yield f"{side.local_name}_pressure", side.outlet.p == side.inlet.p - pressure_drop
