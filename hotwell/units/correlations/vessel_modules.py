"""Vessels built as modules that a truck can carry."""

import math
from typing import Any

from hotwell.units.base import Sizes

MODULE_AREA = math.pi / 4 * 3.62**2
"""m², of the module that Fisher and Wright price part by part."""
HEADROOM = 1.0
"""m of vessel beyond the active height, for supports and the brine's distribution."""


def module_sizes(area: Any, height: Any, openings: float, **internals: float) -> Sizes:
    """The parts of as many modules as `area` needs, not rounded. The counts are for one module."""
    modules = area / MODULE_AREA
    yield "vessel_module", modules
    yield "vessel_wall", modules * height
    yield "vessel_opening", modules * openings
    for item, count in internals.items():
        yield item, modules * count
