"""The names by which users refer to a flowsheet's variables."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from pyomo.core.base.block import BlockData
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.model.option import has_option
from hotwell.model.stream import STREAM_VARIABLES, Port
from hotwell.model.unit import Unit, units_in, variables_and_aliases
from hotwell.model.variable import declaration_of, label_of

_STEP = re.compile(r"([^._\[\]][^.\[\]]*)(?:\[([\w\-]+)\])?(?:\.(?=.)|$)")
_ITEM = re.compile(r"(.+)\[(-?\d+)\]")


class Names:
    """A flowsheet's parameters and summary, and paths such as "heater.hot.outlet.T" or "flash_pressures[0]"."""

    def __init__(self, flowsheet: Any) -> None:
        self.flowsheet = flowsheet
        self.parameters: dict[str, Any] = {}
        """A variable, a list of variables, or a plain value that was chosen when the plant was built."""
        self.ranges: dict[str, tuple[Value, Value]] = {}
        """The bounds that a parameter is varied within, unless others are given."""
        self.units: dict[str, str] = {}
        """The units of the parameters that are plain values."""
        self.reported: dict[str, Any] = {}
        self.overview: dict[str, Any] = {}
        """The figures that a flowsheet gets without being asked, as far as they apply to it."""
        self.synonyms: dict[str, str] = {}
        """Other names for parameters."""
        self.rules: list[tuple[Any, Any]] = []
        """(variable, the constraint that holds while it is not specified)."""

    @property
    def summary(self) -> dict[str, Any]:
        """What was reported, and then the overview's figures whose names the user has not taken."""
        taken = self.reported, self.parameters, vars(self.flowsheet)
        return self.reported | {name: x for name, x in self.overview.items() if not any(name in each for each in taken)}

    def alias(self, name: str) -> Any:
        """What a parameter, a figure of the summary or a synonym stands for. Raises KeyError."""
        name = self.synonyms.get(name, name)
        if name in self.parameters and (name not in self.reported or isinstance(self.parameters[name], VarData | list)):
            return self.parameters[name]
        if name in self.reported:
            return self.reported[name]
        return self.summary[name]

    def name_of(self, variable: Any) -> str:
        for name, target in (*self.parameters.items(), *self.summary.items()):
            if target is variable:
                return name
            for i, item in enumerate(target if isinstance(target, list) else ()):
                if item is variable:
                    return name if len(target) == 1 else f"{name}[{i}]"
        return label_of(variable)

    def variables(self, name: Any) -> list[Any]:
        """The variables or mutable parameters that a name stands for. Pyomo components stand for themselves."""
        found = name
        if self.owner_of_option(name):
            raise InputError(
                f"{name} is an option of the built plant. If it is given a number, it is a variable once frozen."
            )
        if isinstance(name, str):
            owner, key = self.locate(name)
            found = owner.stream.variable(key) if isinstance(owner, Port) else key
        if getattr(found, "is_indexed", bool)():
            found = list(found.values())
        items = found if isinstance(found, list) else [found]
        if not all(isinstance(item, VarData | ParamData) for item in items):
            if isinstance(name, str) and self.synonyms.get(name, name) in self.parameters:
                raise InputError(f"{name} shapes the plant, so it can only be set when the plant is built.")
            raise InputError(f"{name} is not a variable of the flowsheet.")
        for item in items:
            if item.model() is not self.flowsheet.model():
                raise InputError(f"{label_of(item)} belongs to another flowsheet.")
        return items

    def owner_of_option(self, name: Any) -> Unit | None:
        """The unit, if the name is that of one of its options."""
        path, _, key = name.strip().rpartition(".") if isinstance(name, str) else ("", "", "")
        with suppress(InputError):
            if path and isinstance(unit := self.locate(path)[1], Unit) and has_option(unit, key):
                return unit
        return None

    def results(self, names: Iterable[Any]) -> dict[str, Any]:
        """The variable of each name. A list parameter gives an entry for each of its items."""
        found: dict[str, Any] = {}
        for name in [names] if isinstance(names, str) else names:
            port, key = self.locate(name) if isinstance(name, str) else (None, "")
            items = self.variables(name) if port is None else [getattr(port, key)]
            label = name if isinstance(name, str) else self.name_of(items[0])
            found |= {label if len(items) == 1 else f"{label}[{i}]": x for i, x in enumerate(items)}
        return found

    @property
    def currency(self) -> str:
        """What the flowsheet's cost set calls its money."""
        found = {unit.currency for unit in units_in(self.flowsheet) if unit.currency}
        return str(found.pop()) if len(found) == 1 else "money"

    def described(self, names: Iterable[str]) -> dict[str, Any]:
        """What a table of these names keeps in its `attrs`, for pictures."""
        return {"units": self.units_of(names), "currency": self.currency}

    def units_of(self, names: Iterable[str]) -> dict[str, str]:
        """The SI unit of each name that is a variable's."""
        found = {}
        for name in names:
            with suppress(InputError, LookupError):
                self._locate(name)  # Its failure is quick, since it looks for no similar name.
                found[name] = declaration_of(self.variables(name)[0]).unit
        return found

    def locate(self, name: str) -> tuple[Port | None, Any]:
        """A port and the name of one of its properties, or None and whatever else the name stands for."""
        try:
            return self._locate(name)
        except LookupError:
            raise self._unknown(name) from None

    def _locate(self, name: str) -> tuple[Port | None, Any]:
        place, rest = self.flowsheet, name.strip()
        with suppress(KeyError):
            return None, self.alias(rest)
        with suppress(LookupError, TypeError):
            if item := _ITEM.fullmatch(rest):
                return None, self.alias(item[1])[int(item[2])]
        while True:
            if isinstance(place, Unit) and len(place.ports) == 1 and _is_property(rest) and rest not in place.variables:
                place = place.ports[0]
            if isinstance(place, Port) and _is_property(rest):
                return place, rest
            try:
                place, rest = _step(place, rest)
            except (AttributeError, TypeError):
                raise LookupError(name) from None
            if not rest:
                return None, place

    def _unknown(self, name: str) -> InputError:
        return unknown_name("variable", name, dict.fromkeys(self.known()))

    def known(self) -> Iterator[str]:
        yield from (*self.parameters, *self.summary, *self.synonyms)
        for block in self.flowsheet.block_data_objects():
            if isinstance(block, Unit):
                yield from (f"{block.label}.{name}" for name in variables_and_aliases(block))
                for port in block.ports:
                    owner = block if len(block.ports) == 1 else port
                    yield from (f"{owner.label}.{name}" for name in STREAM_VARIABLES)
            elif isinstance(block, BlockData):
                parts = block.component_map().values()
                yield from (part.name for part in parts if isinstance(part, VarData | ParamData))


def _is_property(name: str) -> bool:
    return name in STREAM_VARIABLES or (name.endswith("_fraction") and "." not in name)


def _step(place: Any, path: str) -> tuple[Any, str]:
    """Where the first name of a path leads, and the rest of it. A component's name may hold any character."""
    if match := _STEP.match(path):
        key, index = match.groups()
        with suppress(AttributeError, LookupError, TypeError):
            found = getattr(place, key)
            if index is not None:
                found = found[int(index) if index.lstrip("-").isdigit() else index]
            return found, path[match.end() :]
    odd = [name for name in place.component_map() if f"{path}.".startswith(f"{name}.")]
    if not odd:
        raise LookupError(path)
    name = max(odd, key=len)
    return place.component(name), path[len(name) + 1 :]
