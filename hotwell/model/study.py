"""What an optimisation is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Study:
    """An optimisation, with the arguments of `Flowsheet.optimize`."""

    maximize: Any = None
    minimize: Any = None
    vary: Any = None
    constraints: Any = ()
    starts: int | None = None
    search: Callable[["Study", Callable[["Study"], Any]], Any] | None = None
    """For a plant with whole-number choices: takes over every optimisation of it.

    It is given the study, with `vary` as a map from variables to bounds in SI and `constraints` by name,
    and the function that solves one smooth problem.
    """
