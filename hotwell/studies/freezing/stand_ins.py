"""What gives way when a freed specification is given again in the built plant."""

from dataclasses import replace
from typing import Any

import numpy as np

from hotwell.model.unit import Unit
from hotwell.model.variable import declaration_of
from hotwell.studies.freezing.choice import Choice
from hotwell.studies.freezing.claims import Claim, Tier
from hotwell.studies.freezing.tangent import Tangent

_EXTENSIVE = ("W", "kg/s", "m3/s")
_NEGLIGIBLE = 1e-4


def stand_ins(tangent: Tangent, choice: Choice, specified: list[Any]) -> list[tuple[Any, Any]]:
    """(a variable that is not held, the held one that says the same or was only computed from it).

    Where the user gave a condenser's pressure at another point of its level, `choice` is changed to hold that.
    """
    given = {id(x) for x in specified}
    held = {id(claim.variable) for claim in choice.held}
    twins = [x for claim in choice.held if claim.tier == Tier.CONDITION for x in _saturation(claim.variable)]
    loose = [x for x in (*specified, *twins) if id(x) not in held]
    pairs, renamed = [], {}
    for variable, moving in zip(loose, _causes(tangent, choice, loose), strict=True):
        computed = [claim.variable for claim in moving if id(claim.variable) not in given]
        if (other := _displaced(variable, moving, computed)) is None:
            continue
        same = len(moving) == 1 and declaration_of(variable).unit == declaration_of(other).unit
        if same and id(variable) in given and computed and _saturation(other) and id(other) not in renamed:
            renamed[id(other)] = variable
        pairs.append((variable, other))
    choice.held = [replace(x, variable=renamed.get(id(x.variable), x.variable)) for x in choice.held]
    return [(b if renamed.get(id(b)) is a else a, renamed.get(id(b), b)) for a, b in pairs]


def _saturation(variable: Any) -> list[Any]:
    """A condenser's pressure and temperature, if the variable is one of them."""
    unit = variable.parent_block()
    pair = [unit.variables[name] for name in ("p", "T") if name in unit.variables] if isinstance(unit, Unit) else []
    return pair if len(pair) == 2 and any(variable is x for x in pair) else []


def _causes(tangent: Tangent, choice: Choice, variables: list[Any]) -> list[list[Claim]]:
    """For each variable, the conditions and controls that it depends on, the strongest first."""
    if not variables:
        return []
    rows = [*map(tangent.of_equation, choice.equations), *(tangent.of_variable(x.variable) for x in choice.held)]
    running = [k for k, x in enumerate(choice.held) if x.tier > Tier.HARDWARE and x.tier != Tier.COMPOSITION]
    slopes = np.linalg.solve(np.transpose(rows), np.transpose([tangent.of_variable(x) for x in variables]))
    return [
        [choice.held[k] for k in sorted(running, key=lambda k: -weights[k]) if weights[k] > _NEGLIGIBLE]
        for weights in np.abs(slopes[len(choice.equations) :].T)
    ]


def _displaced(variable: Any, moving: list[Claim], computed: list[Any]) -> Any:
    unit, owner = declaration_of(variable).unit, variable.parent_block()
    sizes = [x for x in computed if declaration_of(x).unit in _EXTENSIVE]
    if unit in _EXTENSIVE:
        found = sizes
    elif isinstance(owner, Unit) and any(variable is x for x in owner.variables.values()):
        found = [x.variable for x in moving if any(x.variable is twin for twin in _saturation(variable))]
    else:
        supplied = [x.variable for x in moving if x.tier == Tier.SUPPLY and x.variable.parent_block() is owner]
        alike = [x for x in computed if len(moving) == 1 or unit == declaration_of(x).unit == "Pa"]
        found = supplied or alike or sizes
    return found[0] if found else None
