"""Finding the specification that sized a unit, so that it can be freed when the unit is built."""

from collections.abc import Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

from hotwell.base.errors import SpecificationError
from hotwell.model.expressions import variables_of
from hotwell.model.stream import Inlet
from hotwell.model.unit import Unit
from hotwell.model.variable import specify


def release(unit: Unit, own: list[Any], others: Iterable[Any]) -> None:
    """Free the first of `own` that is specified, or else a flowsheet's equation for one, or else one of `others`."""
    for variable in own:
        if variable.fixed:
            specify(variable, None)
            return
    for constraint in unit.model().component_data_objects(pyo.Constraint, active=True, descend_into=False):
        is_definition = constraint.index() in unit.model()._names.summary or str(constraint.index()).startswith(
            "default"
        )
        if (
            constraint.equality
            and not is_definition
            and any(x is y for x in variables_of(constraint.expr) for y in own[:3])
        ):
            constraint.deactivate()
            return
    for variable in others:
        if variable.fixed:
            specify(variable, None)
            return
    raise SpecificationError(
        f"{unit.label} cannot be frozen, because no specification was found that sizes it. "
        f"Design it by its {own[0].local_name}, or fix its size yourself."
    )


def pressures_upstream(inlet: Inlet) -> Iterator[Any]:
    """What may set the pressure at an inlet, nearest first. Last comes the flow, for a source at a given pressure."""
    stream, seen = inlet.stream, []
    while stream not in seen:
        seen.append(stream)
        unit = stream.unit
        path = next(path for path in unit.paths if any(port is stream.source for port in path.outlets))
        if not path.inlets:
            break
        yield stream.p
        yield from (unit.variables[name] for name in ("p", "pressure_rise", "pressure_ratio") if name in unit.variables)
        if "pressure_ratio" in unit.variables:  # Another machine: the pressure before it is another.
            break
        stream = path.inlets[0].stream
    yield from (each.flow for each in seen)
    yield from (each.T for each in seen if any(x.fixed for x, _ in each.phase_rules()))
