"""A case: a plant and its parameters, by name or from a TOML file."""

import inspect
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomlkit

from hotwell import flowsheets
from hotwell.base.errors import InputError, unknown_name
from hotwell.base.files import MEGABYTE, decode, flattened, read_bytes, read_toml
from hotwell.base.quantities import spell
from hotwell.base.spelling import Spellings, means_free, plain
from hotwell.flowsheet import Flowsheet, load_flowsheet
from hotwell.flowsheets.parameters import Argument
from hotwell.flowsheets.plant import Declared, Number, Numbers, is_plant, parameters_of, read_arguments, synonyms_in
from hotwell.model.flowsheet import names_of
from hotwell.readers.flowsheet_file.read import is_case

FORMAT = 1
_DECIMAL_COMMA = re.compile(r"^(\s*[-+]?(?:0(?=,)|\d+(?!,\d{3}(?!\d)))),(?=\d)")


def plants() -> dict[str, Callable[..., Flowsheet]]:
    """Every ready plant, by its name on the command line."""
    found = {name.replace("_", "-"): getattr(flowsheets, name) for name in flowsheets.__all__}
    return {name: build for name, build in found.items() if is_plant(build)}


def plant_name(name: str) -> str:
    spelling = Spellings(plants()).find(name)
    if spelling is None:
        raise unknown_name("plant", name, plants())
    return spelling


@dataclass
class Case:
    plant: str
    values: dict[str, Any] = field(default_factory=dict)
    """The plant's parameters, and specifications of any other of its variables."""
    own: Callable[..., Any] | None = None
    """What builds the flowsheet, if it is no ready plant."""

    @property
    def function(self) -> Callable[..., Any]:
        return self.own or plants()[self.plant]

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
        if not is_case(content):
            return cls(str(path), own=lambda: load_flowsheet(path))
        return cls.from_tables(content, path)

    @classmethod
    def from_tables(
        cls, content: dict[str, Any], path: Path, usual: str | None = None, more: Declared | None = None
    ) -> "Case":
        """`usual` is the plant if the file names none, and `more` are parameters beside the plant's own."""
        content = ({"plant": usual} if usual else {}) | _respelled(content, ["plant", "parameters"], path)
        if not isinstance(content.get("plant"), str):
            raise InputError(f'{path} names no plant. Add a line such as plant = "binary".')
        if ".py" in content["plant"].lower():
            raise InputError(
                f"{path} names Python code, and a TOML file never runs any. Give it to the command itself."
            )
        name, parameters = plant_name(content.pop("plant")), content.pop("parameters", {})
        if not isinstance(parameters, dict):
            raise InputError(f"{path}: parameters must be a table, under a line [parameters].")
        declared = parameters_of(plants()[name]) | (more or {})
        outside, inside = flattened(content), flattened(parameters)
        for key in outside.keys() & inside.keys():
            raise InputError(f"{path} gives {key} twice.")
        values = _respelled(outside | inside, declared, path)
        for key in values.keys() - declared.keys():
            values[key] = _with_points(values[key], False)
        for key in values.keys() & declared.keys():
            kind = declared[key][0]
            if isinstance(kind, Number):
                values[key] = _with_points(values[key], isinstance(kind, Numbers))
            elif isinstance(values[key], str) and values[key].lower().endswith(".toml"):  # A cost set, beside it.
                values[key] = str(path.parent / values[key])
            try:
                kind.read(values[key], key)
            except InputError as error:
                raise InputError(f"{_place(path, key)}: {error}") from None
        return cls(name, values)

    def build(self) -> Flowsheet:
        declared = parameters_of(self.function)
        synonyms = synonyms_in(declared)
        values = {synonyms.get(name, name): value for name, value in self.values.items()}
        given = {name: value for name, value in values.items() if name in declared}
        fs = self.function(**(given if is_plant(self.function) else read_arguments(declared, given, self.plant)))
        if not isinstance(fs, Flowsheet):
            raise InputError(f"{self.plant} must return its Flowsheet, not {fs!r}.")
        names = names_of(fs)
        for name, value in values.items():
            if name not in declared:
                if "." not in name and "[" not in name and not hasattr(fs, name):
                    raise unknown_name("parameter", name, [*declared, *names.parameters], where=self.plant)
                fs.specify({name: None if means_free(value) else value})
        return fs

    def text(self) -> str:
        """As a case file."""
        return tomlkit.dumps({"format": FORMAT, "plant": self.plant, "parameters": self.values})

    def build_varying(self, first_values: dict[str, Any]) -> Flowsheet:
        """The plant, with each varied parameter that it would not otherwise specify set to a first value."""
        fs, declared = self.build(), parameters_of(self.function)
        names, missing = names_of(fs), {}
        ruled = {id(variable) for variable, _ in names.rules}
        for name in first_values.keys() & declared.keys():
            target, value = names.parameters.get(name), first_values[name]
            if isinstance(declared[name][0], Argument) and not names.units_of([name]):
                raise InputError(
                    f"{name} is an argument of {self.plant}, which is built only once. Vary the variable that it "
                    f'sets, such as turbine.inlet.p, or give that this name with fs.expose("{name}", ...).'
                )
            unset = target is None or (hasattr(target, "fixed") and not target.fixed and id(target) not in ruled)
            if isinstance(declared[name][0], Number) and unset:
                missing[name] = value if value is not None else names.ranges.get(name, (None, None))[1]
        return replace(self, values=self.values | missing).build() if missing else fs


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


def _respelled(table: dict[str, Any], known: Iterable[str], path: Path) -> dict[str, Any]:
    """Known names may be in any letter case, and have spaces or hyphens."""
    found: dict[str, Any] = {}
    spellings = Spellings(known)
    for key, value in table.items():
        name = spellings.find(key) or key
        if name in found:
            raise InputError(f"{path} gives {name} twice.")
        found[name] = value
    return found


def _with_points(value: Any, is_list: bool) -> Any:
    """Decimal commas, where they can be neither a thousands separator nor part two items of a list."""
    if is_list and (isinstance(value, list) or ";" in str(value)):
        return [_with_points(item, False) for item in (value if isinstance(value, list) else str(value).split(";"))]
    return _DECIMAL_COMMA.sub(r"\1.", value) if isinstance(value, str) and not is_list else value


def _place(path: Path, key: str) -> str:
    lines = decode(read_bytes(path, MEGABYTE), path).splitlines()
    names = [plain(line.partition("=")[0].strip(" \t\"'")) for line in lines]
    return f"{path}, line {names.index(key) + 1}" if key in names else str(path)
