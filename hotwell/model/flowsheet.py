"""What a flowsheet holds: units, connections, specifications and names. Solving it is the work of other packages."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from types import MethodType
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar, cast

import pyomo.environ as pyo
from pyomo.core.base.component import Component
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.base.threads import PYOMO
from hotwell.model import topology
from hotwell.model.container import Container
from hotwell.model.names import Names
from hotwell.model.operation import Control, Operation
from hotwell.model.option import checked_option
from hotwell.model.overview import FIGURES
from hotwell.model.study import Study
from hotwell.model.unit import Unit, refuse_second_shaft
from hotwell.model.variable import Variable, declaration_of, record_of, specify
from hotwell.model.watchers import Watchers
from hotwell.properties import Fluid, get_fluid

_NOT_PLAIN = (
    "A flowsheet holds its fluids' equations in a compact form that only hotwell reads. "
    "Give this tool fs.to_pyomo() instead, or pass the solver to fs.solve(solver=...)."
)
P = ParamSpec("P")
R = TypeVar("R")
_LATER_METHODS = ("explore", "lifetime", "replace", "save", "to_pyomo")


class FlowsheetModel(Container, pyo.ConcreteModel):
    """Any attribute may be a user's unit, so what hotwell keeps is reached by the functions below."""

    def __init__(self, name: str = "flowsheet", *, overview: bool = True) -> None:
        super().__init__(name=name)
        self._names = Names(self)
        self._operation = Operation()
        self.frozen = False
        self.study: Study | None = None
        """What `optimize` does when it is given no objective."""
        self.net_power = Variable("W", doc="power produced less power used").create()
        self._names.reported["net_power"] = self.net_power
        self._overview = {key: self.add_variable(key, x) for key, x in FIGURES.items()} if overview else {}
        self._names.overview = dict(self._overview)
        self._watchers = Watchers()

    def connect(self, *chain: Any, fluid: str | Fluid | None = None) -> None:
        """Join each unit, exchanger side or port to the next. A closed loop needs its `fluid` named once."""
        topology.connect(self, chain, None if fluid is None else get_fluid(fluid))

    def specify(self, values: Mapping[str, Value | None] | None = None, /, **named: Value | None) -> None:
        """Fix variables by name, as in {"turbine.inlet.p": "20 bar"} or net_power="5 MW". None frees one."""
        changes: list[tuple[Any, ...]] = []
        options = []
        for name, value in {**(values or {}), **named}.items():
            if unit := self._names.owner_of_option(name):
                key = name.strip().rpartition(".")[2]
                options.append((unit, key, checked_option(unit, key, value)))
                continue
            variables = self._names.variables(name)
            items = value if isinstance(value, list | tuple) else [value] * len(variables)
            if len(items) != len(variables):
                raise InputError(f"{name} takes {len(variables)} value(s), not {len(items)}.")
            port, key = self._names.locate(name)
            for variable, item in zip(variables, items, strict=True):
                amount = None if item is None else declaration_of(variable).read(item, name)
                changes.append((variable, amount, *(() if port is None else (port.owner, key))))
        for change in changes:
            specify(*change)
        for unit, key, value in options:
            unit.specify(**{key: value})

    def when_frozen(self, *, free: Iterable[Any] = (), hold: Iterable[Any] = ()) -> None:
        """Name specifications or equations that only serve the design, and variables that the built plant keeps."""
        self._operation.free += free
        self._operation.hold += hold

    def control(
        self, name: str, variable: Any, bounds: tuple[float, float], keep_warm: tuple[Any, float] | None = None
    ) -> None:
        """Name something that an operator sets once the plant is frozen, such as a fan's speed.

        With `keep_warm`, a port and a temperature in K, it is turned down as far as is needed to stay above that.
        """
        self._operation.controls.append(Control(name, variable, bounds, keep_warm))

    def report(self, name: str, expression: Any, unit: str | None = None, doc: str = "") -> Any:
        """Add a figure to the summary, and return its variable. It can be specified or optimised by name."""
        variable = expression
        if unit is None and not isinstance(expression, VarData | ParamData):
            raise InputError(f'{name} is no single variable, so say its unit, as in fs.report("{name}", ..., "W").')
        if unit is not None:
            variable = Variable(unit, doc=doc).create()
            self.add_component(name, variable)
            self.add_equation(name, variable == expression)
        self._names.reported[name] = variable
        return variable

    def expose(self, name: str, variable: Any, *, bounds: tuple[Value, Value] | None = None, rule: Any = None) -> None:
        """Make a variable, or a list of them, a parameter with a short name.

        `bounds` is its range when it is varied with none given. `rule` is an equation, or a list of them,
        that sets it until it is specified or freed.
        """
        self._names.parameters[name] = variable
        if bounds is not None:
            self._names.ranges[name] = bounds
        if rule is not None:
            pairs = zip(variable, rule, strict=True) if isinstance(variable, list) else [(variable, rule)]
            for i, (each, relation) in enumerate(pairs):
                if record := record_of(each):
                    record.freed = False
                self._names.rules.append((each, self.add_equation(f"default of {name}[{i}]", relation)))

    def add_component(self, name: str, value: Any) -> None:
        if isinstance(value, Unit) and name in vars(self):
            raise InputError(f"The flowsheet already has something called {name}. Give that another name.")
        if isinstance(value, Unit):
            refuse_second_shaft(self, value.on_shaft)
        super().add_component(name, value)

    def clone(self, memo: dict[int, Any] | None = None) -> Self:
        with PYOMO:
            return cast(Self, super().clone(memo))

    def collect_ctypes(self, *arguments: Any, **named: Any) -> Any:
        """Every writer and solver interface of Pyomo asks this first."""
        raise InputError(_NOT_PLAIN)

    def component_data_objects(self, ctype: Any = None, *arguments: Any, **named: Any) -> Any:
        if getattr(ctype, "__name__", "") == "ExternalGreyBoxBlock":  # IDAES's diagnostics ask this first.
            raise InputError(_NOT_PLAIN)
        return super().component_data_objects(ctype, *arguments, **named)

    def _is_reserved(self, name: str) -> bool:
        """Methods that came after the first release give way, since a program may have a unit of that name."""
        return hasattr(type(self), name) and name not in _LATER_METHODS

    def __getattr__(self, name: str) -> Any:
        names = self.__dict__.get("_names")
        if names is not None:
            with suppress(KeyError):
                return names.alias(name)
        return super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        names: Any = self.__dict__.get("_names")
        present = self.__dict__.get(name)
        if isinstance(value, Unit) and value.parent_block() is not None and value is not present:
            raise InputError(f"This {type(value).__name__} is already {value.label}. Make another for {name}.")
        if isinstance(value, Unit) and (self._is_reserved(name) or name in ("net_power", "study", "frozen")):
            raise InputError(f"A flowsheet already has something called {name}. Give the unit another name.")
        if isinstance(present, Unit) and value is not present and any(port.connected for port in present.ports):
            raise InputError(f'{name} is connected and cannot be replaced this way. Use fs.replace("{name}", unit).')
        is_value = names is not None and not isinstance(value, Component)
        if is_value and names.synonyms.get(name, name) in names.reported | names.parameters:
            self.specify({name: value})
        else:
            super().__setattr__(name, value)


class GivesWay(Generic[P, R]):
    """A method whose name a released plant may have for a parameter. Such a plant keeps its own meaning."""

    def __init__(self, method: Callable[Concatenate[Any, P], R]) -> None:
        self.__wrapped__ = method

    def __get__(self, fs: Any, owner: type | None = None) -> Callable[P, R]:
        with suppress(KeyError, AttributeError):
            return cast(
                Any, vars(fs)["_names"].alias(self.__wrapped__.__name__) if fs is not None else self.__wrapped__
            )
        return cast(Any, MethodType(self.__wrapped__, fs))


def is_taken(fs: FlowsheetModel, name: str) -> bool:
    """Whether a new part cannot have this name."""
    return name in vars(fs) or fs._is_reserved(name)


def names_of(fs: FlowsheetModel) -> Names:
    return fs._names


def operation_of(fs: FlowsheetModel) -> Operation:
    return fs._operation


def watchers_of(fs: FlowsheetModel) -> Watchers:
    return fs._watchers


def overview_of(fs: FlowsheetModel) -> dict[str, Any]:
    """The variable of every figure that the overview may have."""
    return fs._overview


def given_temperatures(fs: FlowsheetModel) -> dict[str, Any]:
    """As they were specified, by name."""
    variables = (x for x in fs.component_data_objects(pyo.Var) if x.fixed and declaration_of(x).unit == "K")
    return {names_of(fs).name_of(x): record.amount for x in variables if (record := record_of(x))}
