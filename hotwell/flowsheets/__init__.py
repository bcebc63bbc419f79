"""Ready plants. Each is a function of keyword parameters that returns an ordinary Flowsheet."""

from hotwell.flowsheets.binary import binary
from hotwell.flowsheets.flash import flash

__all__ = ["binary", "flash"]
