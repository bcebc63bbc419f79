"""What gives way when a freed specification is given again in the built plant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hotwell.model.unit import Unit
from hotwell.model.variable import declaration_of
from hotwell.studies.freezing.choice import Choice
from hotwell.studies.freezing.claims import Tier
from hotwell.studies.freezing.tangent import Tangent

_EXTENSIVE = ("W", "kg/s", "m3/s")
_NEGLIGIBLE = 1e-4


def stand_ins(tangent: Tangent, choice: Choice, freed: list[Any], specified: set[int]) -> Iterator[tuple[Any, Any]]:
    """(a freed variable, the held one that it says the same as, or that was only computed from it)."""
    rows = [*map(tangent.of_equation, choice.equations), *(tangent.of_variable(x.variable) for x in choice.held)]
    running = [
        k for k, claim in enumerate(choice.held) if claim.tier > Tier.HARDWARE and claim.tier != Tier.COMPOSITION
    ]
    if not freed:
        return
    # Each freed variable as a linear function of the held ones, all in their own scales.
    slopes = np.linalg.solve(np.transpose(rows), np.transpose([tangent.of_variable(x) for x in freed]))
    for variable, weights in zip(freed, np.abs(slopes[len(choice.equations) :].T), strict=True):
        moving = [choice.held[k] for k in sorted(running, key=lambda k: -weights[k]) if weights[k] > _NEGLIGIBLE]
        unit, owner = declaration_of(variable).unit, variable.parent_block()
        computed = [x.variable for x in moving if id(x.variable) not in specified]
        sizes = [x for x in computed if declaration_of(x).unit in _EXTENSIVE]
        alike = [x for x in computed if declaration_of(x).unit == unit]
        is_own = isinstance(owner, Unit) and any(variable is x for x in owner.variables.values())
        supplied = [x.variable for x in moving if x.tier == Tier.SUPPLY and x.variable.parent_block() is owner]
        if unit in _EXTENSIVE:
            found = sizes
        elif is_own:
            found = [x for x in computed if x.parent_block() is owner]
            found = found or [
                x.variable for x in moving if x.tier == Tier.CONDITION and x.variable.parent_block() is owner
            ]
        else:
            found = supplied or (computed if len(moving) == 1 else []) or (alike if unit == "Pa" else []) or sizes
        if found:
            yield variable, found[0]
