"""Whether two flowsheets are the same plant. A file is written only if reading it gives the flowsheet back."""

import math
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.relational_expr import EqualityExpression

from hotwell.base.errors import InputError
from hotwell.base.formula import Call
from hotwell.model.additions import parts_of_stream
from hotwell.model.assembly import assemble
from hotwell.model.container import is_keyed
from hotwell.model.flowsheet import FlowsheetModel
from hotwell.model.unit import Unit, units_in
from hotwell.model.variable import record_of


def path_of(part: Any) -> str:
    """The name of a variable or a constraint, however it is kept and whoever specified it."""
    component = part.parent_component()
    name = part.index() if is_keyed(component) else component.local_name
    if component.is_indexed() and not is_keyed(component):
        name += f"[{part.index()}]"
    block = component.parent_block()
    return f"{block.label}.{name}" if isinstance(block, Unit) else str(name)


def differences(original: FlowsheetModel, copy: FlowsheetModel) -> list[str]:
    """The names of all that differs. Both are assembled, unless they are not wired up yet."""
    with suppress(InputError):
        assemble(original), assemble(copy)
    ours, theirs = dict(_facts(original)), dict(_facts(copy))
    return [name for name in ours | theirs if not _agree(ours.get(name), theirs.get(name))]


def _facts(fs: FlowsheetModel) -> Iterator[tuple[str, Any]]:
    units = units_in(fs)
    streams = [port.connected for unit in units for path in unit.paths for port in path.outlets if port.connected]
    of_streams = {id(part) for stream in streams for part in parts_of_stream(stream)}
    for unit in units:
        yield f"the limits of {unit.label}", [len(unit.checks)]
    for stream in streams:
        yield f"the stream {stream.label}", [stream.destination.label, str(stream.required_phase)]
    for x in fs.component_data_objects(pyo.Var, active=None):
        record = record_of(x)
        declared = record.declaration.bounds if record and x.parent_block() is not fs else (None, None)
        if x.fixed or x.is_integer() or x.bounds != declared:
            yield f"the variable {path_of(x)}", [x.value if x.fixed else None, *x.bounds, x.is_integer()]
    for each in fs.component_data_objects(pyo.Constraint, active=True):
        if id(each) not in of_streams:
            sides = [_probe(side) for side in each.expr.args if side is not None]
            yield f"the equation {path_of(each)}", sorted(sides) if isinstance(each.expr, EqualityExpression) else sides


def _agree(ours: list[Any] | None, theirs: list[Any] | None) -> bool:
    if ours is None or theirs is None or len(ours) != len(theirs):
        return False
    pairs = zip(ours, theirs, strict=True)
    return all(a == b or (isinstance(a, float) and isinstance(b, float) and math.isclose(a, b)) for a, b in pairs)


def _probe(node: Any) -> float:
    """An expression's value, with a number for each variable that follows from its name, and no domain errors."""
    if not hasattr(node, "is_expression_type"):
        return float(node)
    if not node.is_expression_type():
        return float(node()) if node.is_constant() else 1 + zlib.crc32(path_of(node).encode()) / 2**32
    values = [_probe(argument) for argument in node.args]
    if isinstance(node, Call | nodes.UnaryFunctionExpression | nodes.PowExpression):
        seed = zlib.crc32(node.getname().encode()) / 2**32
        return 1 + seed + sum(math.asinh(value) / (k + 1) for k, value in enumerate(values)) ** 2
    return float(node._apply_operation(values))
