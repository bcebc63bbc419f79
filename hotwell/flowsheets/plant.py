"""Declaring a ready plant: a function whose keyword parameters are annotated with their kind."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, get_args

from pyomo.core.base.var import VarData

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.base.spelling import Spellings, means_free
from hotwell.flowsheet import Flowsheet
from hotwell.model.flowsheet import names_of
from hotwell.model.variable import POSITIVE, Variable, record_of, specify
from hotwell.properties import Fluid, get_fluid

P = ParamSpec("P")


@dataclass(frozen=True)
class Parameter:
    """Reads a parameter's value, whether it comes from Python, a case file or the command line."""

    doc: str

    @property
    def kind(self) -> str:
        """The unit, or the possible values."""
        return ""

    def read(self, value: Any, name: str) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Parameter):
    """A quantity. None leaves it to the plant, or to another specification."""

    unit: str = ""
    low: float | None = POSITIVE
    high: float | None = None

    @property
    def kind(self) -> str:
        return self.unit

    def read(self, value: Value, name: str) -> Any:
        if means_free(value):
            return None
        return Variable(self.unit, bounds=(self.low, self.high)).read(value, name)


@dataclass(frozen=True)
class Numbers(Number):
    """A list of quantities, or text with commas between them."""

    def read(self, value: Value, name: str) -> Any:
        items = value.split(",") if isinstance(value, str) else value
        try:
            items = list(items)
        except TypeError:
            items = [items]
        if not 1 <= len(items) <= 50:
            raise InputError(f"{name} takes from 1 to 50 values, not {len(items)}.")
        amounts = [Number.read(self, item, name) for item in items]
        if amounts == [None]:
            return None
        written = {getattr(amount, "written_in", "") != "" for amount in amounts}
        if None in amounts or len(written) > 1:
            raise InputError(f"{name} = {value}: give every item a number and its unit, or none of them a unit.")
        return amounts


@dataclass(frozen=True)
class Count(Parameter):
    low: int = 1
    high: int = 50

    @property
    def kind(self) -> str:
        return f"{self.low} to {self.high}"

    def read(self, value: Any, name: str) -> int | None:
        number = Number("", "", self.low, self.high).read(value, name)
        if number is not None and number != int(number):
            raise InputError(f"{name} = {value} is not a whole number.")
        return None if number is None else int(number)


@dataclass(frozen=True)
class Choice(Parameter):
    options: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        return " | ".join(self.options)

    def read(self, value: Any, name: str) -> Any:
        if option := Spellings(self.options).find(str(value)):
            return option
        raise unknown_name(name, str(value), self.options)


@dataclass(frozen=True)
class Flag(Parameter):
    @property
    def kind(self) -> str:
        return "true | false"

    def read(self, value: Any, name: str) -> bool:
        spelling = str(value).strip().lower()
        if spelling not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise InputError(f"{name} = {value} must be true or false.")
        return spelling in ("true", "yes", "on", "1")


@dataclass(frozen=True)
class FluidName(Parameter):
    def read(self, value: Any, name: str) -> Fluid:
        return get_fluid(value)


def parameters_of(function: Callable[..., Flowsheet]) -> dict[str, tuple[Parameter, Any]]:
    """Each parameter of a plant, with its default."""
    return {
        name: (get_args(parameter.annotation)[1], parameter.default)
        for name, parameter in inspect.signature(function).parameters.items()
    }


def plant(build: Callable[P, Flowsheet]) -> Callable[P, Flowsheet]:
    """Check and convert a plant's arguments before it is built, and record them in its results."""
    declared = parameters_of(build)
    title = build.__name__.replace("_", "-")

    @functools.wraps(build)
    def checked(*positional: Any, **given: Any) -> Flowsheet:
        if positional:
            raise InputError(f"{title} takes its parameters by name.")
        for name in given.keys() - declared.keys():
            raise unknown_name("parameter", name, declared, where=title)
        values = {name: kind.read(given.get(name, default), name) for name, (kind, default) in declared.items()}
        fs = build(**values)  # type: ignore[call-arg]
        fs.name = title
        names = names_of(fs)
        names.parameters = {
            name: names.parameters.get(name, value) for name, value in values.items()
        } | names.parameters
        names.units = {name: kind.unit for name, (kind, _) in declared.items() if isinstance(kind, Number)}
        for name in given:  # Again, so that results are shown in the user's units and not in a default's.
            targets = names.parameters[name] if isinstance(names.parameters[name], list) else [names.parameters[name]]
            for target in (x for x in targets if isinstance(x, VarData) and x.fixed):
                if (record := record_of(target)) and record.amount is not None:
                    specify(target, record.amount)
        return fs

    return checked
