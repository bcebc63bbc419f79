"""What is needed to write a unit."""

from hotwell.base.formula import Formula, largest, smallest
from hotwell.model.stream import Inlet, Outlet, Passage
from hotwell.model.unit import Equations, Limits, Sizes, Unit
from hotwell.model.values import Guesses, Limit, Rank, Values
from hotwell.model.variable import POSITIVE, Variable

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
