"""Putting a flowsheet back as it was, when a change to it fails half way."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

import pyomo.environ as pyo

from hotwell.model.additions import PYOMOS_OWN, Additions
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of
from hotwell.model.unit import units_in
from hotwell.model.variable import record_of


class Remembered:
    """A variable or a mutable parameter as it is now, with how it was specified."""

    def __init__(self, variable: Any) -> None:
        self._variable, self._value, self._record = variable, variable.value, copy(record_of(variable))
        self._fixed = getattr(variable, "fixed", True)

    def restore(self) -> None:
        variable = self._variable
        if variable.is_variable_type():
            variable.set_value(self._value, skip_validation=True)
            variable.fixed = self._fixed
        else:
            variable.set_value(self._value)
        if self._record:
            vars(record_of(variable)).update(vars(self._record))


@contextmanager
def all_or_nothing(fs: FlowsheetModel) -> Iterator[None]:
    """If the block raises, take off what it added, and restore every specification, value and equation."""
    units = units_in(fs)
    additions = [Additions(block) for block in (fs, *units)]
    variables = [Remembered(x) for x in _every(fs, pyo.Var)]
    constraints = [(x, x.active, x.expr) for x in _every(fs, pyo.Constraint)]
    streams = [port.stream for unit in units for path in unit.paths for port in path.outlets]
    extras = [(stream, set(stream.used), set(stream.extras)) for stream in streams]
    attributes: list[tuple[Any, dict[str, Any]]] = [
        (unit, {key: x for key, x in vars(unit).items() if key not in PYOMOS_OWN}) for unit in units
    ]
    attributes += [(x, dict(vars(x))) for x in (operation_of(fs), *operation_of(fs).controls)]
    names = names_of(fs)
    parameters, ranges = dict(names.parameters), dict(names.ranges)
    try:
        yield
    except BaseException:
        for each in additions:
            each.close().remove()
        for owner, before in attributes:
            vars(owner).update(before)
        names.parameters, names.ranges = parameters, ranges
        for stream, used, present in extras:
            stream.used = used
            for name in stream.extras.keys() - present:
                stream.extras[name].unfix()
        for variable in variables:
            variable.restore()
        for constraint, active, relation in constraints:
            if constraint.expr is not relation:
                constraint.set_value(relation)
            (constraint.activate if active else constraint.deactivate)()
        raise


def _every(fs: FlowsheetModel, kind: type) -> list[Any]:
    return [data for part in fs.component_objects(kind) for data in part._data.values()]
