"""What some work adds to a block, so that it can be taken off again."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

from pyomo.core.base.block import ScalarBlock

from hotwell.model.container import is_keyed

PYOMOS_OWN = frozenset(vars(ScalarBlock(concrete=True)))
"""The attributes that every block has."""


class Additions:
    """Made before the work and closed after it. What a unit's streams gain meanwhile is theirs, and stays."""

    def __init__(self, block: Any) -> None:
        self._block = block
        self._parts = set(_parts(block))
        self._attributes = {name: _copy(x) for name, x in vars(block).items() if name not in PYOMOS_OWN}
        self._phases = [(x, x.required_phase, x.complaint) for x in _streams(block)]

    def close(self) -> Self:
        block, before = self._block, self._attributes
        streams = [port.key for port in getattr(block, "ports", ())]
        self._parts = {part for part in _parts(block) if part not in self._parts and not _is_of(part[1], streams)}
        self._new = [name for name in vars(block) if name not in before and name not in PYOMOS_OWN]
        self._items: dict[str, list[Any]] = {}
        for name, old in before.items():
            now = vars(block).get(name)
            if isinstance(now, list | dict) and len(now) > len(old):
                had = {id(item) for item in old}
                added = [x for x in now if (x not in old if isinstance(now, dict) else id(x) not in had)]
                self._items[name] = [x for x in added if name != "states" or not _is_of(x.name, streams)]
        self._attributes = {}
        self._phases = [(x, *old) for x, *old in self._phases if x.required_phase != old[0]]
        return self

    def take_in(self, later: "Additions") -> None:
        """Count the parts of some later work as its own."""
        self._parts |= later._parts
        self._new += later._new
        for name, items in later._items.items():
            self._items.setdefault(name, []).extend(items)

    def parts(self) -> Iterator[Any]:
        """The variables, settings and constraints that were added."""
        for name, key in self._parts:
            component = self._block.component(name)
            yield from component.values() if key is None else [component[key]]

    def remove(self) -> None:
        block = self._block
        _discard(block, self._parts)
        for name in self._new:
            if name in vars(block) and block.component(name) is None:
                del vars(block)[name]
        for name, items in self._items.items():
            kept, gone = vars(block)[name], {id(item) for item in items}
            if isinstance(kept, dict):
                for key in items:
                    del kept[key]
            else:
                kept[:] = [item for item in kept if id(item) not in gone]
        for stream, *old in self._phases:
            stream.required_phase, stream.complaint = old


def parts_of_stream(stream: Any) -> list[Any]:
    """Its variables, settings and constraints, which its upstream unit holds."""
    return [stream.unit.component(name)[key] for name, key in _parts(stream.unit) if _is_of(key, [stream.name])]


def remove_stream(stream: Any) -> None:
    unit = stream.unit
    _discard(unit, [part for part in _parts(unit) if _is_of(part[1], [stream.name])])
    unit.states[:] = [state for state in unit.states if not _is_of(f"{state.name}.", [stream.name])]


def _parts(block: Any) -> Iterator[tuple[str, str | None]]:
    """(component, key) for what is kept by key, and (component, None) for the rest."""
    for name, component in block.component_map().items():
        yield from ((name, key) for key in component._data) if is_keyed(component) else [(name, None)]


def _discard(block: Any, parts: Iterable[tuple[str, str | None]]) -> None:
    for name, key in list(parts):
        if key is None:
            block.del_component(name)
        else:
            del block.component(name)[key]
            block.component(name).records.pop(key, None)


def _is_of(key: str | None, streams: list[str]) -> bool:
    return key is not None and key.startswith(tuple(f"{name}." for name in streams))


def _streams(block: Any) -> list[Any]:
    return [port.connected for port in getattr(block, "ports", ()) if port.connected]


def _copy(value: Any) -> Any:
    return list(value) if isinstance(value, list) else dict(value) if isinstance(value, dict) else value
