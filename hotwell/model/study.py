"""What an optimisation is asked to do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Study:
    """A plant's default optimisation, with the arguments of `Flowsheet.optimize`. Assign it to `fs.study`."""

    maximize: Any = None
    minimize: Any = None
    vary: Any = None
    constraints: Any = ()
    starts: int | None = None
    search: Callable[["Study", Callable[["Study"], Any]], Any] | None = None
    """For choices that no variable stands for, such as a routing: takes over every optimisation of it.

    It is given the study, with `vary` as a map from variables to bounds in SI and `constraints` by name,
    and the function that solves one smooth problem.
    """
    whole: Sequence[str] = ()
    """Variables that an optimisation keeps to whole numbers, though a solve takes any value for them."""


def named_constraints(constraints: Any) -> dict[str, Any]:
    if isinstance(constraints, Mapping):
        return dict(constraints)
    relations = constraints if isinstance(constraints, list | tuple) else [constraints]
    return {f"constraints[{i}]": relation for i, relation in enumerate(relations)}
