"""From a flowsheet to the text of its file."""

import inspect
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from hotwell.base.errors import InputError
from hotwell.base.files import MEGABYTE, check_writable, replacing
from hotwell.economics import Economics
from hotwell.model.assembly import sums_of
from hotwell.model.container import is_keyed
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of, overview_of
from hotwell.model.option import given_options
from hotwell.model.stream import Outlet, Port, Stream
from hotwell.model.study import named_constraints
from hotwell.model.unit import Unit, arguments_of, units_in
from hotwell.model.variable import declaration_of, order_of, record_of
from hotwell.properties import Fluid, get_fluid
from hotwell.readers.flowsheet_file import FORMAT
from hotwell.readers.flowsheet_file.algebra import Writer
from hotwell.readers.flowsheet_file.compare import differences, path_of
from hotwell.readers.flowsheet_file.entries import (
    differs,
    ends_of,
    next_stream,
    place_of,
    stream_path,
    value_of,
    waiting_at,
)
from hotwell.readers.flowsheet_file.layout import Noted, as_toml
from hotwell.readers.flowsheet_file.options import KINDS, as_data, constructor_arguments
from hotwell.readers.flowsheet_file.read import Reader, make_unit
from hotwell.units import Load


def write_flowsheet(fs: FlowsheetModel, path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"A flowsheet is saved as a .toml file, not as {path.name}.")
    check_writable(path)
    text = flowsheet_text(fs)
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def flowsheet_text(fs: FlowsheetModel) -> str:
    """Refuses, by name, whatever the text would not give back."""
    tables = _Tables(fs.clone())
    content = tables.content()
    if not tables.refused:
        text = as_toml(content)
        try:
            read = {key: x for key, x in tomllib.loads(text).items() if key != "format"}
            lost = differences(tables.fs, Reader(read, type(fs), Path("its file")).read())
            plainest = sorted(lost, key=lambda name: name.count("."))
            tables.refused = [f"{name} is not as its unit or its file would make it" for name in plainest]
        except InputError as error:
            tables.refused = [str(error).removesuffix(".")]
        if len(text.encode()) > MEGABYTE:
            tables.refused = ["its text would be more than 1 MB"]
    if tables.refused:
        more = [f"and {len(tables.refused) - 8} more"] * (len(tables.refused) > 8)
        listed = "".join(f"\n  {each}" for each in tables.refused[:8] + more)
        raise InputError(f"The flowsheet cannot be written as data, so keep it as Python. Nothing was saved.{listed}")
    return text


class _Tables:
    def __init__(self, fs: FlowsheetModel) -> None:
        self.fs, self._names = fs, names_of(fs)
        self.refused: list[str] = []
        self._fluids: dict[str, Any] = {}
        self._specifications: dict[str, Any] = {}
        self._written = {id(x) for x in (*sums_of(fs), *(rule for _, rule in self._names.rules))}
        self._text = Writer(self._path, self._fluid_name)
        self._units = units_in(fs)
        outlets = [port for unit in self._units for port in unit.ports if isinstance(port, Outlet)]
        self._streams = [port.connected for port in outlets if port.connected]
        self._paths = {
            id(x): stream_path(stream, name, x) for stream in self._streams for name, x in stream.variables.items()
        }

    def content(self) -> dict[str, Any]:
        fs, operation = self.fs, operation_of(self.fs)
        if fs.frozen:
            self.refused.append("it is frozen: save the design, and freeze that once it is loaded")
        self._refuse_other_components()
        content: dict[str, Any] = {
            "format": FORMAT,
            "name": fs.local_name,
            "overview": None if overview_of(fs) else False,
        }
        content["fluids"] = self._fluids
        content["units"] = self._table({unit.label: unit for unit in self._units}, self._unit, "the unit")
        with self._refusing("a connection"):
            content["connections"] = list(self._chains())
        summary = self._table(self._names.reported, self._figure, "the summary's")
        content["specifications"] = self._specifications
        content["variables"] = self._table(self._own(pyo.Var) | self._own(pyo.Param), self._variable, "the variable")
        content["bounds"] = dict(self._bounds())
        content["expressions"] = self._table(
            self._own(pyo.Expression), lambda _, x: self._text(x.expr), "the expression"
        )
        content["equations"] = self._table(self._own(pyo.Constraint), self._equation, "the constraint")
        content["parameters"] = self._table(self._names.parameters, self._parameter, "the parameter")
        content["summary"] = summary
        content["objectives"] = self._table(self._own(pyo.Objective), self._objective, "the objective")
        with self._refusing("the plant's default optimisation"):
            content["study"] = self._study()
        content["when_frozen"] = {key: [*map(self._path, getattr(operation, key))] or None for key in ("free", "hold")}
        content["controls"] = self._table(
            {each.name: each for each in operation.controls}, self._control, "the control"
        )
        self._specify_the_rest()
        return content

    @contextmanager
    def _refusing(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.refused.append(f"{what}: {str(error).removesuffix('.')}")

    def _table(self, things: Mapping[str, Any], entry: Callable[[str, Any], Any], kind: str) -> dict[str, Any]:
        table = {}
        for name, thing in things.items():
            with self._refusing(f"{kind} {name}"):
                table[name] = entry(name, thing)
        return table

    def _refuse_other_components(self) -> None:
        """Sets and immutable parameters are already numbers within the equations."""
        plain = (pyo.Constraint, pyo.Set, pyo.RangeSet)
        scalars = (pyo.Var, pyo.Param, pyo.Expression, pyo.Objective)
        for name, part in self.fs.component_map().items():
            is_inlined = part.ctype is pyo.Param and not part.mutable
            if isinstance(part, Unit) and not part.active:
                self.refused.append(f"the unit {name}: it is deactivated")
            elif not (isinstance(part, Unit) or part.ctype in plain or is_inlined or is_keyed(part)) and (
                part.ctype not in scalars or part.is_indexed()
            ):
                self.refused.append(f"{name}: it is Pyomo's {type(part).__name__}")

    def _own(self, ctype: Any) -> dict[str, Any]:
        """The flowsheet's own components of a kind, but for those that stand elsewhere in the file."""
        given = {id(x) for x in (self.fs.net_power, *overview_of(self.fs).values())} | self._written
        parts = [x for x in self.fs.component_objects(ctype, descend_into=False) if getattr(x, "mutable", True)]
        return {path_of(x): x for part in parts for x in part.values() if id(x) not in given}

    def _path(self, variable: Any) -> str:
        return variable if isinstance(variable, str) else self._paths.get(id(variable)) or path_of(variable)

    def _fluid_name(self, fluid: str | Fluid) -> str:
        fluid = get_fluid(fluid)
        try:
            if get_fluid(fluid.name) is fluid:
                return fluid.name.lower() if fluid.name.isalpha() and not fluid.name.isupper() else fluid.name
        except InputError:
            pass
        self._fluids[fluid.name] = as_data(fluid)
        return fluid.name

    def _unit(self, name: str, unit: Unit) -> dict[str, Any]:
        kind = type(unit)
        if KINDS.get(kind.__name__) is not kind:
            raise InputError(f"its type, {kind.__name__}, is written in Python")
        table = {"type": kind.__name__} | self._options(unit)
        if len(unit.ports) == 1:
            table |= self._on_port(unit.ports[0])
        # A unit's defaults depend on what it is given, so one is made to see what is left to say.
        for _ in range(2):
            made = self._made(unit, table)
            table |= {key: value_of(x) for key, x in unit.variables.items() if differs(x, made.variables.get(key))}
        made = self._made(unit, table)
        for key, variable in unit.variables.items():
            if differs(variable, made.variables.get(key)) or (variable.fixed and key not in made.variables):
                self._specifications[f"{name}.{key}"] = value_of(variable)
        return table | (self._bill(unit) if isinstance(unit, Economics) else {})

    def _made(self, unit: Unit, table: dict[str, Any]) -> Unit:
        def option(name: str, value: Any) -> Any:
            if name == "machines":
                return [Load()]
            return unit.named_fluid if name == "fluid" else value

        return make_unit({key: x.value if isinstance(x, Noted) else x for key, x in table.items()}, option, Path())

    def _options(self, unit: Unit) -> dict[str, Any]:
        positional, named = arguments_of(unit)
        given = inspect.signature(type(unit).__init__).bind(unit, *positional, **named).arguments
        options = constructor_arguments(type(unit))
        table: dict[str, Any] = {}
        for key, value in ({key: x for key, x in given.items() if key in options} | named).items():
            if key == "fluid":
                table[key] = self._fluid_name(value)
            elif key == "machines":
                table[key] = [machine.label for machine in unit.on_shaft]
            elif key in unit.variables:
                if unit.variables[key].fixed:
                    table[unit.variables[key].local_name] = value_of(unit.variables[key])
                elif value == "auto":
                    table[key] = value
            elif key in options and key != "power" and value is not None:
                table[key] = as_data(unit.costs if key == "costs" else value)
        return table | as_data(given_options(unit))

    def _on_port(self, port: Port) -> dict[str, Any]:
        """What was specified on a source or a sink itself."""
        if port.connected is None:
            return waiting_at(port)
        variables = port.stream.variables
        own = [name for name, x in variables.items() if self._path(x) == f"{port.unit.label}.{name}"]
        fixed = sorted((name for name in own if variables[name].fixed), key=lambda name: order_of(variables[name]))
        self._written |= {id(variables[name]) for name in fixed}
        return {name: value_of(variables[name]) for name in fixed}

    def _bill(self, economics: Economics) -> dict[str, Any]:
        def entry(fields: dict[str, Any]) -> dict[str, Any]:
            return {
                key: x if key == "item" else self._text(x)
                for key, x in fields.items()
                if key != "name" and x is not None
            }

        return {
            "power": self._text(economics.sold[0]) if economics.sold else None,
            "units": [unit.label for unit in economics.priced if type(unit).sizes is not Unit.sizes],
            "equipment": {x["name"]: entry(x) for x in economics.entries if "per_year" not in x},
            "expenses_per_year": {x["name"]: self._text(x["per_year"]) for x in economics.entries if "per_year" in x},
        }

    def _chains(self) -> Iterator[dict[str, Any]]:
        """Streams in series, as far as they pass through units and sides with one inlet and one outlet."""
        following = {stream: next_stream(stream) for stream in self._streams}
        inner, done = set(following.values()), set[Stream]()
        # An open chain starts at its first stream, and a closed loop at its last unit, which is often its pump.
        for first in [*(stream for stream in self._streams if stream not in inner), *self._streams[::-1]]:
            chain: list[Stream] = []
            stream: Stream | None = first
            while stream is not None and stream not in done:
                done.add(stream)
                chain.append(stream)
                stream = following[stream]
            if chain:
                fluids = {self._fluid_name(x.named_fluid) for x in chain if x.named_fluid}
                if len(fluids) > 1:
                    raise InputError(f"{first.label} has two fluids")
                path = [place_of(first.source), *(place_of(each.destination) for each in chain)]
                yield {"path": path, "fluid": min(fluids, default=None)}

    def _figure(self, name: str, variable: Any) -> Any:
        if variable is self.fs.net_power and name == "net_power":
            return None
        definition = self._own(pyo.Constraint).get(name)
        is_own = self.fs.component(name) is variable and record_of(variable) and variable.bounds == (None, None)
        if not is_own or definition is None or not definition.equality or definition.expr.args[0] is not variable:
            return self._path(variable)
        self._written |= {id(definition), id(variable)}
        if variable.fixed:
            self._specifications[name] = value_of(variable)
        declaration = declaration_of(variable)
        return {
            "expression": self._text(definition.expr.args[1]),
            "unit": declaration.unit,
            "doc": declaration.doc or None,
        }

    def _variable(self, name: str, variable: Any) -> dict[str, Any]:
        if getattr(variable, "get_units", type(None))() is not None:
            raise InputError("it has a Pyomo unit")
        if not variable.is_variable_type():
            self._specifications[name] = as_data(variable.value)
            return {"parameter": True}
        declared = record_of(variable) is not None
        table = {"unit": declaration_of(variable).unit if declared else None, "low": variable.lb, "high": variable.ub}
        table |= {
            "whole": variable.is_integer() or None,
            "start": None if declared or variable.fixed else variable.value,
        }
        return table | {"doc": declaration_of(variable).doc or None}

    def _bounds(self) -> Iterator[tuple[str, Any]]:
        others = [x for unit in self._units for x in unit.variables.values()] + [self.fs.net_power]
        for x in (
            *others,
            *overview_of(self.fs).values(),
            *(x for each in self._streams for x in each.variables.values()),
        ):
            sides = zip(("low", "high"), x.bounds, declaration_of(x).bounds, strict=True)
            table = {key: "none" if now is None else now for key, now, declared in sides if now != declared}
            if table := table | ({"whole": True} if x.is_integer() else {}):
                yield self._path(x), table

    def _equation(self, name: str, constraint: Any) -> str:
        if not constraint.active:
            raise InputError("it is deactivated. Activate it or delete it")
        return self._text(constraint.expr)

    def _objective(self, name: str, objective: Any) -> dict[str, str]:
        return {"minimize" if objective.is_minimizing() else "maximize": self._equation(name, objective)}

    def _parameter(self, name: str, target: Any) -> Any:
        items = target if isinstance(target, list) else [target]
        table: dict[str, Any] = {
            "also": [other for other, meant in self._names.synonyms.items() if meant == name] or None
        }
        if not all(hasattr(item, "is_variable_type") for item in items):
            plain = getattr(target, "name", target)
            return table | {"value": None if plain is None else as_data(plain), "unit": self._names.units.get(name)}
        paths = [self._path(item) for item in items]
        rules = [
            self._text(rule.expr)
            for item in items
            for x, rule in self._names.rules
            if x is item and path_of(rule).startswith(f"default of {name}[")
        ]
        table |= {
            "vary": ends_of(self._names.ranges.get(name)),
            "rule": (rules if isinstance(target, list) else rules[0]) if rules else None,
        }
        variable = paths if isinstance(target, list) else paths[0]
        return {"variable": variable, **table} if any(x is not None for x in table.values()) else variable

    def _study(self) -> dict[str, Any]:
        study = self.fs.study
        if study is None:
            return {}
        if study.search is not None:
            raise InputError("it has a search of its own")

        def named(thing: Any) -> Any:
            return (
                thing
                if thing is None or (isinstance(thing, str) and thing.isidentifier())
                else self._text(self._names.results([thing]).popitem()[1] if isinstance(thing, str) else thing)
            )

        def varied(name: Any) -> str:
            return name if isinstance(name, str) else self._path(name)

        vary = [study.vary] if isinstance(study.vary, str) else study.vary or []
        return {
            "maximize": named(study.maximize),
            "minimize": named(study.minimize),
            "vary": {varied(x): ends_of(ends) or [] for x, ends in vary.items()}
            if isinstance(vary, Mapping)
            else [*map(varied, vary)] or None,
            "starts": study.starts,
            "whole": list(study.whole) or None,
            "constraints": {
                name: self._text(relation) for name, relation in named_constraints(study.constraints).items()
            },
        }

    def _control(self, name: str, control: Any) -> dict[str, Any]:
        table = {"variable": self._path(control.variable), "range": ends_of(control.bounds)}
        if control.keep_warm is not None:
            table |= {"keeps_warm": control.keep_warm[0].label, "above": control.keep_warm[1]}
        return table

    def _specify_the_rest(self) -> None:
        """The streams' and the flowsheet's own variables, in the order that the user gave them."""
        own = self.fs.component_data_objects(pyo.Var, descend_into=False)
        ruled = [x for x, _ in self._names.rules]
        variables = [*own, *(x for stream in self._streams for x in stream.variables.values())]
        for x in sorted(variables, key=order_of):
            if x.fixed and id(x) not in self._written:
                self._specifications[self._path(x)] = value_of(x)
        # A variable that was freed may have a default rule, which must stay off.
        inner = [x for unit in self._units for x in unit.variables.values() if id(x) not in self._written]
        for x in (*ruled, *inner, *(x for stream in self._streams for x in stream.variables.values())):
            if not x.fixed and getattr(record_of(x), "freed", False):
                self._specifications[self._path(x)] = "free"
        for port in (port for unit in self._units for port in unit.ports if len(unit.ports) > 1 and waiting_at(port)):
            self.refused.append(f"{port.label}: it has specifications, but is not connected yet")
