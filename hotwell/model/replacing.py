"""Putting one unit in another's place.

A stream's variables live on its upstream unit, so the streams that leave are made anew. Whatever referred to an
old variable then refers to the new one of the same name, and the units whose equations did so are built again.
"""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from hotwell.base.errors import InputError, join, unknown_name
from hotwell.model import topology
from hotwell.model.additions import PYOMOS_OWN, parts_of_stream, remove_stream
from hotwell.model.assembly import disassemble, sums_of
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of, watchers_of
from hotwell.model.stream import Inlet, Outlet, Port, Stream
from hotwell.model.unit import Unit, units_in
from hotwell.model.variable import as_written, declaration_of, label_of, record_of, specify

Change = Callable[[Any], Any]


def replace(
    fs: FlowsheetModel, name: str, new: Unit, ports: Iterable[tuple[Port, Port]] = (), **same: tuple[Any, str]
) -> None:
    """`ports` pairs old ports with others than the new unit's. `same` names a variable's heir: (owner, name)."""
    old = _checked(fs, name, new)
    moved = _match_ports(old, new, {id(a): b for a, b in ports})
    heirs = {
        id(old.variables[key]): (owner, heir)
        for key, (owner, heir) in _same_variables(old, new, same).items()
        if owner is new or any(port.connected and moved[id(port)] is owner for port in old.ports)
    }
    _rewire(fs, _streams_to_remake(old, new), moved, heirs, old, new)


def reroute(fs: FlowsheetModel, outlet: Outlet, other: Outlet) -> None:
    """Let the stream that leaves by one outlet, if there is one, leave by another."""
    if outlet.connected is not None:
        _rewire(fs, [outlet.connected], {id(outlet): other}, {})


def _rewire(
    fs: FlowsheetModel,
    streams: list[Stream],
    moved: dict[int, Port],
    heirs: dict[int, tuple[Any, str]],
    old: Unit | None = None,
    new: Unit | None = None,
) -> None:
    stale, rebuilt = _fallout(fs, old, streams)
    kept = {id(x) for stream in streams for x in stream.variables.values()} | {id(old), *heirs, *moved}
    _refuse_losses(fs, old, {key: x for key, x in stale.items() if key not in kept}, rebuilt)

    watchers_of(fs).hand_over(fs)
    disassemble(fs)
    for unit in rebuilt:
        unbuild(unit)
    wishes = [_wishes(stream, old, moved) for stream in streams]
    for stream in streams:
        remove_stream(stream)
    successors: dict[int, Any] = {}
    if old is not None and new is not None:
        _swap(fs, old, new)
        successors = {id(old): new, **moved}
    for stream, wanted in zip(streams, wishes, strict=True):
        successors |= _remake(stream, wanted, moved)
    for stream in [port.connected for port in getattr(old, "ports", ()) if port.connected]:
        _hand_on(stream, old, moved)
    successors |= {key: getattr(owner, heir) for key, (owner, heir) in heirs.items()}
    for _, rebind in _holders(fs, old):
        rebind(lambda thing: successors.get(id(thing), thing))


def unbuild(unit: Unit) -> None:
    """Take back all that `build` added."""
    if unit.built:
        unit._building.remove()
        unit.built = False


def _checked(fs: FlowsheetModel, name: str, new: Unit) -> Unit:
    old = name if isinstance(name, Unit) else fs.component(name)
    if not isinstance(old, Unit) or old.parent_block() is not fs:
        raise unknown_name("unit", str(name), [unit.label for unit in units_in(fs)], where="The flowsheet")
    if not isinstance(new, Unit):
        raise InputError(f"{old.label} can only be replaced by a unit, such as {type(old).__name__}(), not by {new!r}.")
    if new.parent_block() is not None:
        raise InputError(f"This {type(new).__name__} is already {new.label}. Make another for {old.label}.")
    if fs.frozen:
        raise InputError(f"The plant is frozen. Replace {old.label} in its design, and freeze that.")
    return old


def _roles(unit: Unit) -> dict[str, Port]:
    """Each port by every name that it has."""
    roles = {port.key: port for port in unit.ports}
    for name in (name for name, meant in unit.aliases.items() if not isinstance(meant, str)):
        roles |= {f"{name}.inlet": getattr(unit, name).inlet, f"{name}.outlet": getattr(unit, name).outlet}
    for kind, word in ((Inlet, "the inlet"), (Outlet, "the outlet")):
        if len(found := [port for port in unit.ports if isinstance(port, kind)]) == 1:
            roles[word] = found[0]
    return roles


def _match_ports(old: Unit, new: Unit, chosen: dict[int, Port]) -> dict[int, Port]:
    """The successor of each old port that has one. Every connected port must."""
    theirs, moved = _roles(new), dict(chosen)
    for role, port in _roles(old).items():
        if id(port) not in moved and role in theirs and not any(theirs[role] is x for x in moved.values()):
            moved[id(port)] = theirs[role]
    if homeless := [port.label for port in old.ports if port.connected is not None and id(port) not in moved]:
        raise InputError(
            f"A {type(new).__name__} has no port for {join(homeless)}. "
            f"It has {join([port.key for port in new.ports]) or 'none'}."
        )
    return moved


def _streams_to_remake(old: Unit, new: Unit) -> list[Stream]:
    """Those that leave the unit, and its whole circuit if it brings another fluid."""
    leaving = [port.connected for port in old.ports if isinstance(port, Outlet) and port.connected]
    if new.named_fluid is old.named_fluid:
        return leaving
    return list(dict.fromkeys(each for stream in leaving for each in topology.streams_with(stream)))


def _same_variables(old: Unit, new: Unit, same: dict[str, tuple[Any, str]]) -> dict[str, tuple[Any, str]]:
    def kind(unit: Unit, name: str) -> str:
        return declaration_of(unit.variables[name]).unit

    shared = [name for name in old.variables if name in new.variables and kind(old, name) == kind(new, name)]
    return {name: (new, name) for name in shared} | {name: x for name, x in same.items() if name in old.variables}


def _fallout(fs: FlowsheetModel, old: Unit | None, streams: list[Stream]) -> tuple[dict[int, Any], list[Unit]]:
    """All that goes, by id, and the units whose equations were made from any of it."""
    gone = [x for stream in streams for x in parts_of_stream(stream)]
    gone += [] if old is None else [old, *old.component_data_objects(active=None)]
    stale, rebuilt = {id(x): x for x in gone}, [] if old is None else [old]
    waiting = [(unit, set(_mentioned_by(unit))) for unit in units_in(fs) if unit is not old and unit.built]
    touched = {id(port.unit) for stream in streams for port in (stream.source, stream.destination)}
    while hit := [unit for unit, mentioned in waiting if id(unit) in touched or not mentioned.isdisjoint(stale)]:
        stale |= {id(x): x for unit in hit for x in unit._building.parts()}
        rebuilt += hit
        waiting = [entry for entry in waiting if not any(entry[0] is unit for unit in hit)]
    return stale, rebuilt


def _mentioned_by(unit: Unit) -> Iterator[int]:
    made = [part.expr for part in unit._building.parts() if getattr(part, "ctype", None) is pyo.Constraint]
    yield from _mentions(lambda change: _walk([made, list(_attributes(unit).values())], change))


def _mentions(rebind: Callable[[Change], Any]) -> dict[int, Any]:
    seen: dict[int, Any] = {}
    rebind(lambda thing: seen.setdefault(id(thing), thing))
    return seen


def _refuse_losses(fs: FlowsheetModel, old: Unit | None, lost: dict[int, Any], rebuilt: list[Unit]) -> None:
    doomed = {id(x) for x in sums_of(fs)} | lost.keys()
    for holder, rebind in _holders(fs, old):
        if id(holder) not in doomed and not any(holder is unit for unit in rebuilt):
            for thing in (x for key, x in _mentions(rebind).items() if key in lost):
                user = holder if isinstance(holder, str) else label_of(holder)
                raise InputError(f"Nothing was replaced: {user} uses {label_of(thing)}, which would have no successor.")


def _holders(fs: FlowsheetModel, old: Unit | None) -> Iterator[tuple[Any, Callable[[Change], Any]]]:
    """Everything but the old unit that may refer to a variable, with a function that changes what it refers to."""
    names, operation = names_of(fs), operation_of(fs)

    def within(table: Any, *keys: str) -> Callable[[Change], Any]:
        return lambda change: table.update({key: _walk(table[key], change) for key in keys})

    def rewrite(part: Any) -> Callable[[Change], Any]:
        return lambda change: (changed := _walk(part.expr, change)) is part.expr or part.set_value(changed)

    yield from ((f"the parameter {name}", within(names.parameters, name)) for name in names.parameters)
    yield from ((f"the summary's {name}", within(names.reported, name)) for name in names.reported)
    yield "a parameter's rule", within(vars(names), "rules")
    yield "the plant's default optimisation", within(vars(fs), "study")
    yield "when_frozen or a control", within(vars(operation), *vars(operation))
    for part in fs.component_data_objects((pyo.Constraint, pyo.Objective, pyo.Expression), active=None):
        if part.parent_block() is not old:
            yield part, rewrite(part)
    for unit in (unit for unit in units_in(fs) if unit is not old):
        yield unit, within(vars(unit), *_attributes(unit))


def _attributes(unit: Unit) -> dict[str, Any]:
    return {name: x for name, x in vars(unit).items() if name not in PYOMOS_OWN and unit.component(name) is None}


def _walk(thing: Any, change: Change) -> Any:
    """`thing` with `change` applied to each component in it. What has nothing to change is returned as it is."""
    if hasattr(type(thing), "parent_component"):
        return change(thing)
    if isinstance(thing, list | tuple):
        items = [_walk(item, change) for item in thing]
        return thing if _same(items, thing) else getattr(thing, "_make", type(thing))(items)
    if isinstance(thing, dict | ComponentMap):
        pairs = list(thing.items())
        return thing if (changed := _walk(pairs, change)) is pairs else type(thing)(changed)
    if getattr(thing, "is_expression_type", bool)():
        arguments = tuple(thing.args)
        changed = _walk(arguments, change)
        return thing if changed is arguments else thing.create_node_with_local_data(type(thing.args)(changed))
    if dataclasses.is_dataclass(thing) and not isinstance(thing, type):
        fields = {field.name: getattr(thing, field.name) for field in dataclasses.fields(thing) if field.init}
        return thing if (changed := _walk(fields, change)) is fields else dataclasses.replace(thing, **changed)
    return thing


def _same(these: Iterable[Any], those: Iterable[Any]) -> bool:
    return all(a is b for a, b in zip(these, those, strict=True))


@dataclasses.dataclass
class _Wish:
    """What the user has said of one variable of a stream."""

    variable: Any
    value: float | None
    freed: bool
    owner: Any


def _wishes(stream: Stream, old: Unit | None, moved: dict[int, Port]) -> dict[str, _Wish]:
    """A source or a sink takes its own specifications away with it."""
    found = {}
    for name, variable in stream.variables.items():
        record = record_of(variable)
        assert record is not None
        owner = record.named[0] if record.named else None
        value = as_written(variable)
        if isinstance(owner, Unit) and owner is old:
            owner.ports[0].waiting[name], value, owner = value, None, None
            variable.unfix()
        owner = moved[id(owner)].owner if id(owner) in moved else owner
        record.named = None if owner is None else (owner, name)
        found[name] = _Wish(variable, value, record.freed, owner)
    return found


def _swap(fs: FlowsheetModel, old: Unit, new: Unit) -> None:
    """In the same place among the components, which is the order of a result's tables."""
    parts = dict(fs.component_map())
    later = list(parts)[list(parts).index(name := old.local_name) :]
    for key in later:
        fs.del_component(key)
    for key in later:
        fs.add_component(key, new if key == name else parts[key])


def _remake(stream: Stream, wishes: dict[str, _Wish], moved: dict[int, Port]) -> dict[int, Any]:
    """A new stream between the ports' successors, with the old one's specifications. Returns the new variables."""
    ends: list[Any] = [moved.get(id(port), port) for port in (stream.source, stream.destination)]
    for port in (stream.source, stream.destination):
        port.leave()
    fresh = Stream(*ends)
    fresh.named_fluid, fresh.used = stream.named_fluid, stream.used
    for name, wish in wishes.items():
        heir = fresh.variable(name)
        heir.bounds, heir.domain = wish.variable.bounds, wish.variable.domain
        if wish.value is not None or wish.freed:
            specify(heir, wish.value, wish.owner, name)
    for port in ends:
        port.join(fresh)
    return {id(wish.variable): fresh.variable(name) for name, wish in wishes.items()}


def _hand_on(stream: Stream, old: Unit | None, moved: dict[int, Port]) -> None:
    """Let a stream that entered the old unit enter its successor."""
    _wishes(stream, old, moved)
    stream.destination.leave()
    stream.destination = moved[id(stream.destination)]
    stream.destination.join(stream)
