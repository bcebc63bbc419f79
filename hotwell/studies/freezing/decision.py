"""Saying what freezing held and what it freed."""

from collections.abc import Container
from typing import Any

import numpy as np

from hotwell.model.container import is_keyed
from hotwell.model.flowsheet import operation_of
from hotwell.model.operation import Decision
from hotwell.model.variable import label_of
from hotwell.studies.freezing.choice import Choice
from hotwell.studies.freezing.tangent import Tangent

_REFERENCES = ("kg/s", "m3/s", "W", "J/kg")


def decision_of(
    tangent: Tangent,
    choice: Choice,
    freed: list[Any],
    equations: list[Any],
    defaults: Container[int],
    old: Container[int],
) -> Decision:
    """Defaults are left out. The table also leaves out the flows and heads that the laws refer to."""
    model, decision = tangent.model, Decision({}, {}, [])

    def enter(variable: Any, group: dict[str, float], outcome: str) -> None:
        i = model.index[id(variable)]
        if id(variable) not in defaults:
            group[model.label(i)] = float(tangent.vector[i])
            is_reference = id(variable) not in old and variable.local_name.startswith("design_")
            if not (is_reference and model.declarations[i].unit in _REFERENCES):
                decision.rows.append([model.label(i), model.show(i, tangent.vector[i]), outcome])

    words = list(dict.fromkeys(claim.tier.word for claim in choice.held))
    for claim in sorted(choice.held, key=lambda x: (words.index(x.tier.word), model.index[id(x.variable)])):
        if claim.tier.word != "hardware" or not is_keyed(claim.variable.parent_component()):
            enter(claim.variable, decision.held, f"held: {claim.tier.word}")
    places = {id(x.variable): model.names.name_of(x.displaces) for x in operation_of(model.flowsheet).stand_ins}
    for variable in freed:
        other = places.get(id(variable))
        enter(variable, decision.freed, f"freed; if it is given again, {other} gives way" if other else "freed")
    for constraint in equations:
        decision.freed[label_of(constraint)] = np.nan
        decision.rows.append([label_of(constraint), "", "freed: an equation"])
    return decision
