"""A case: a plant and its parameters, by name or from a TOML file."""

import inspect
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hotwell import flowsheets
from hotwell.core.errors import InputError, unknown_name
from hotwell.core.files import read_toml
from hotwell.core.flowsheet import Flowsheet
from hotwell.core.quantities import spell
from hotwell.flowsheets.plant import Number, parameters_of

FORMAT = 1


def plants() -> dict[str, Callable[..., Flowsheet]]:
    """Every ready plant, by its name on the command line."""
    return {name.replace("_", "-"): getattr(flowsheets, name) for name in flowsheets.__all__}


def plant_name(name: str) -> str:
    spelling = name.strip().lower().replace("_", "-")
    if spelling not in plants():
        raise unknown_name("plant", name, plants())
    return spelling


@dataclass
class Case:
    plant: str
    values: dict[str, Any] = field(default_factory=dict)
    """The plant's parameters, and specifications of any other of its variables."""

    @classmethod
    def find(cls, text: str) -> "Case":
        """From a plant's name or a file's path."""
        path = Path(text)
        if path.suffix.lower() == ".toml" or (text not in plants() and path.is_file()):
            return cls.read(path)
        return cls(plant_name(text))

    @classmethod
    def read(cls, path: Path) -> "Case":
        content = read_toml(path, FORMAT)
        if not isinstance(content.get("plant"), str):
            raise InputError(f'{path} names no plant. Add a line such as plant = "binary".')
        name, parameters = plant_name(content.pop("plant")), content.pop("parameters", {})
        if not isinstance(parameters, dict):
            raise InputError(f"{path}: parameters must be a table, under a line [parameters].")
        return cls(name, _flatten(content) | _flatten(parameters))

    def build(self) -> Flowsheet:
        build = plants()[self.plant]
        declared = parameters_of(build)
        fs = build(**{name: value for name, value in self.values.items() if name in declared})
        for name, value in self.values.items():
            if name not in declared:
                if "." not in name and "[" not in name and name not in fs._names.summary | fs._names.parameters:
                    raise unknown_name("parameter", name, fs._names.parameters, where=self.plant)
                fs.specify({name: None if str(value).strip().lower() in ("none", "free") else value})
        return fs

    def build_varying(self, first_values: dict[str, Any]) -> Flowsheet:
        """The plant, with each varied parameter that it would not otherwise specify set to a first value."""
        fs, declared = self.build(), parameters_of(plants()[self.plant])
        ruled = {id(variable) for variable, _ in fs._names.rules}
        missing = {}
        for name, value in first_values.items():
            target = fs._names.parameters.get(name)
            unset = target is None or (hasattr(target, "fixed") and not target.fixed and id(target) not in ruled)
            if name in declared and isinstance(declared[name][0], Number) and unset:
                missing[name] = value if value is not None else fs._names.ranges.get(name, (None, None))[1]
        return Case(self.plant, self.values | missing).build() if missing else fs


def commented_case(name: str) -> str:
    """A case file's text, in which each parameter stands at its default, as a comment."""
    name = plant_name(name)
    build = plants()[name]
    lines = [f"# {line}".rstrip() for line in (inspect.getdoc(build) or "").splitlines()]
    lines += [f"format = {FORMAT}", f'plant = "{name}"', "", "# To set one, take away the # before its name."]
    lines += ['# A bare number is SI. A unit goes inside the quotes, as in "300 degF".', "[parameters]"]
    for key, (kind, default) in parameters_of(build).items():
        value = json.dumps("none" if default is None else default, ensure_ascii=False)
        lines += ["", f"## {kind.doc}" + (f" [{spell(kind.kind)}]" if kind.kind else ""), f"# {key} = {value}"]
    return "\n".join(lines) + "\n"


def _flatten(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads turbine.efficiency = 0.8 as a table within a table."""
    flat = {}
    for key, value in table.items():
        flat.update(_flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value})
    return flat
