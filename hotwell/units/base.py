"""What is needed to write a unit."""

from hotwell.core.formula import Formula, largest, smallest
from hotwell.core.stream import Inlet, Outlet, Passage
from hotwell.core.unit import Equations, Limits, Sizes, Unit
from hotwell.core.values import Guesses, Limit, Rank, Values
from hotwell.core.variable import POSITIVE, Variable

__all__ = [
    "POSITIVE",
    "Equations",
    "Formula",
    "Guesses",
    "Inlet",
    "Limit",
    "Limits",
    "Outlet",
    "Passage",
    "Rank",
    "Sizes",
    "Unit",
    "Values",
    "Variable",
    "largest",
    "smallest",
]
