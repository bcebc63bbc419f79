"""The base of every piece of equipment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, Self, TypeAlias, cast

import pyomo.environ as pyo
from pyomo.core.base.block import ScalarBlock
from pyomo.core.base.component import Component
from pyomo.core.expr.relational_expr import RelationalExpression

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.model.additions import Additions
from hotwell.model.conservation import carried, conservation, species_balances
from hotwell.model.container import Container
from hotwell.model.option import Option, checked_option, has_option, options_of
from hotwell.model.state import PROPERTIES, ModelState
from hotwell.model.stream import STREAM_VARIABLES, Default, Inlet, Outlet, Passage, Port, Side
from hotwell.model.transport import TransportFit
from hotwell.model.values import Adjustment, Guesses, Limit, Refinement, Values
from hotwell.model.variable import Variable, clipped, specify
from hotwell.properties.fluid import Fluid, Phase
from hotwell.properties.transport import Transport

Equations: TypeAlias = Iterator[tuple[str, Any]]
"""(name, relation), where the relation is an equality, an inequality or a list of them."""
Limits: TypeAlias = Iterator[Limit]
Sizes: TypeAlias = Iterator[tuple[str, Any] | tuple[str, Any, Any]]


class Unit(Container, ScalarBlock):
    """A piece of equipment: a Pyomo block with ports, variables and named equations.

    A subclass declares its ports and variables as class attributes and yields its equations from
    `equations`. The mass balance is named "mass", or "hot_mass" for a passage named "hot", so that a
    closed loop can drop the one that it repeats. Species balances are added unless the unit yields its own
    as "species". Keyword arguments specify variables.
    """

    named_fluid: Fluid | None = None
    """The fluid that this unit brings into its streams, if it is a source."""
    aliases: ClassVar[Mapping[str, str | tuple[str, str]]] = {}
    """Other names: for a variable its own name, and for a side the names of its inlet and its outlet."""
    on_shaft: Sequence[Unit] = ()
    """The machines whose work it turns into electricity, or supplies."""
    insulated = False
    """Whether its `heat` is only lost on the way, and not what it is there for."""
    currency: str | None = None
    """What its money is called, if it prices anything."""
    exchanges_matter = False
    """Whether matter passes between its paths, as water does to the air in a wet tower."""
    separates = False
    """Whether its outlets differ in composition."""
    ages = False
    """Whether a project's lifetime sets its variable `age`."""
    hardware: Sequence[str] = ()
    """The variables that the built unit keeps at the design's values, whether they were given or computed."""
    conditions: Sequence[str] = ()
    """The variables that stand for its surroundings, and stay inputs of the built plant."""
    controls: Sequence[str] = ()
    """The variables that an operator keeps at the design's values, as far as the plant has the freedom."""
    main_figures: Sequence[str] = (
        *("duty", "power", "fan_power", "pump_power", "efficiency", "pinch", "approach", "cooling_range"),
        *("makeup", "UA", "area", "face_area", "height", "pressure_drop"),
    )
    """The variables that a printed result shows, as far as the unit has them: the first six."""

    def __new__(cls, *positional: Any, **named: Any) -> Self:
        unit = super().__new__(cls)
        vars(unit)["_made_with"] = positional, named
        return unit

    def __init__(self, **values: Value | None) -> None:
        super().__init__(concrete=True)
        self.states: list[ModelState] = []
        self.adjustments: list[Adjustment] = []
        self.refinements: list[Refinement] = []
        self.checks: list[Limit] = []
        self.defaults: list[Default] = []
        self.design_terms: list[tuple[Any, Any]] = []
        self.variables: dict[str, Any] = _Variables(self.aliases)
        self.passages: list[Passage] = []
        self.inlets: list[Inlet] = []
        self.outlets: list[Outlet] = []
        self._options: dict[str, Any] = {}
        """Each option that was given, as it was written."""
        self.built = False
        for name, declaration in declarations_of(type(self)).items():
            self.declare(name, declaration)
        self.specify(**values)

    def equations(self) -> Equations:
        """The balances and other equations, each with a name."""
        yield from ()

    def limits(self) -> Limits:
        """What a solution must meet beyond the equations and the variables' bounds."""
        yield from ()

    def guesses(self, known: Values) -> Guesses:
        """Starting values, for when they do not follow from the specifications one equation at a time."""
        yield from ()

    def sizes(self) -> Sizes:
        """What there is to buy: (an item of a cost set, its size in SI), and how many if that is not one."""
        yield from ()

    def finer_items(self) -> Mapping[str, str]:
        """For an item of its `sizes`, one that fits it better if the cost set has it."""
        return {}

    def work(self) -> Any:
        """What the unit adds to the plant's net power, in W."""
        return 0

    def heat(self) -> Any:
        """The heat that enters from outside the flowsheet, in W. None leaves the energy balance unchecked."""
        return None

    def heat_flows(self) -> Iterator[tuple[list[Port], Any]]:
        """Each group of ports whose fluid is kept apart from the others', with the heat in W that it gives up."""
        for path in self.paths:
            if not (path.inlets and path.outlets):
                given = 0
            elif len(self.paths) == 1 and (heat := self.heat()) is not None:
                given = -heat
            else:
                work = self.work() if len(self.paths) == 1 else 0
                given = carried(path.inlets, "h") - carried(path.outlets, "h") - work
            yield [*path.inlets, *path.outlets], given

    @property
    def label(self) -> str:
        parent = self.parent_block()
        if parent is None:
            return type(self).__name__
        return str(self.local_name) if parent.parent_block() is None else f"{parent.name}.{self.local_name}"

    @property
    def paths(self) -> list[Any]:
        """The groups of ports that share a fluid. Each has `inlets` and `outlets`."""
        return [*self.passages, *([self] if self.inlets or self.outlets else [])]

    @property
    def ports(self) -> list[Port]:
        return [port for path in self.paths for port in (*path.inlets, *path.outlets)]

    def declare(self, name: str, declaration: Variable | Port | Passage, key: str = "") -> Any:
        """Add a variable, port or passage that the class does not declare, and return it."""
        part = declaration.create() if isinstance(declaration, Variable) else type(declaration)()
        self.add_component(name, part)
        if isinstance(declaration, Variable):
            self.variables[name] = part
            if declaration.default is not None:
                part.fix(declaration.default)
        elif isinstance(part, Passage):
            self.passages.append(part)
            for side, port in (("inlet", part.inlet), ("outlet", part.outlet)):
                port.unit, port.key = self, f"{name}.{side}"
        else:
            part.unit, part.key = self, key or name
            (self.inlets if isinstance(part, Inlet) else self.outlets).append(part)
        return part

    def specify(self, **values: Value | None) -> None:
        """Fix variables of the unit, or free them with None. A unit with one port also takes that port's."""
        ports = self.ports
        options = {name: values.pop(name) for name in list(values) if has_option(self, name)}
        options = {name: checked_option(self, name, value) for name, value in options.items()}
        own = {name: value for name, value in values.items() if name in self.variables}
        others = {name: value for name, value in values.items() if name not in own}
        for alias in (name for name in own if self.aliases.get(name) in own):
            raise InputError(f"{self.label}.{alias} is another name for {self.aliases[alias]}. Give one of them.")
        if len(ports) != 1:
            for name in others:
                raise self._unknown(name)
        amounts = {
            name: None
            if value is None
            else self.variables[name].records[None].declaration.read(value, f"{self.label}.{name}")
            for name, value in own.items()
        }
        if others:
            ports[0].specify(**others)
        for name, amount in amounts.items():
            specify(self.variables[name], amount, self, name)
        self._options |= options

    def state(self, name: str, port: Port | None = None, **given: Any) -> ModelState:
        """A further state of the fluid at `port`, which is the first inlet unless named.

        Give up to two of p, h, T, s and quality as expressions; the rest become variables. `s=None` leaves
        the entropy out, and `composition` gives another than the port's.
        """
        port = self.ports[0] if port is None else port
        composition = given.pop("composition", port.composition)
        for key in given.keys() - PROPERTIES.keys():
            raise unknown_name("property", key, PROPERTIES)
        state = ModelState(self, name, given)
        state.attach(port.fluid, tuple(composition))
        return state

    def transport(self, state: Port | ModelState, phase: Phase | None = None) -> Transport:
        """Viscosity, conductivity, heat capacity and density at a state, as smooth expressions.

        For a two-phase state they are those of `phase`, by default the liquid.
        """
        state = state.stream if isinstance(state, Port) else state
        note = state.fluid.transport_note
        if note and not any(check.message == note for check in self.checks):
            self.checks.append(Limit(state.p <= 0, note, warning=True))
        return TransportFit(self, state, Phase.LIQUID if phase is None else phase).properties

    def set_default(self, name: str, variable: Any, value: Any, *others: Any) -> None:
        """Within `equations`: let a variable equal an expression, unless it or any of `others` is given or freed."""
        self.defaults.append(
            Default(variable, self.add_equation(f"default {name}", variable == value), [variable, *others])
        )

    def build(self) -> None:
        """Turn `equations` into constraints, once the fluids are known."""
        if self.built:
            return
        additions = Additions(self)
        try:
            relations = list(self.equations())
            names = {name for name, _ in relations}
            for path in self.paths:
                if self.balance_name(path, "species") not in names and path.inlets and path.outlets:
                    relations.append((self.balance_name(path, "species"), species_balances(path)))
            for name, relation in relations:
                self._constrain(name, relation)
            self.checks[:] = [*self.limits(), *self.checks, *conservation(self)]
        except BaseException:
            additions.close().remove()
            raise
        self._building, self.built = additions.close(), True

    def build_more(self, equations: Equations) -> None:
        """Add equations to a built unit, as if `equations` had yielded them too."""
        additions = Additions(self)
        for name, relation in equations:
            self._constrain(name, relation)
        self._building.take_in(additions.close())

    def keeps_flow(self, path: Any) -> bool:
        """Whether as much leaves a path as enters it, so that a loop through it is closed."""
        return not self.exchanges_matter or self.component(self.balance_name(path, "mass")) is not None

    def freeze(self, design: Values) -> None:
        """Add the laws of the built unit, such as a part-load curve.

        What it holds here counts as hardware, and what it frees here is never held. The flowsheet finds the rest.
        """

    def hold(self, design: Values, *variables: Any) -> None:
        """Specify variables at their values in a design."""
        for variable in variables:
            specify(variable, clipped(variable, design[variable]))

    def as_designed(self, name: str, unit: str, design: Values, expression: Any) -> Any:
        """A new specified variable, `design_<name>`, that keeps the value which an expression has in the design."""
        declaration = Variable(unit, doc="at the design point")
        if hasattr(self, f"design_{name}"):
            variable = self.add_variable(f"design.{name}", declaration)
        else:
            variable = self.declare(f"design_{name}", declaration)
        specify(variable, design[expression])
        self.design_terms.append((variable, expression))
        return variable

    def carry(self, values: Values) -> Iterator[tuple[Any, float]]:
        """For a unit with a memory: each specification that holds it, with its value a step later.

        The step is an hour, or the unit's variable `duration`, which a year sets to the weather's step.
        """
        yield from ()

    def repeatable_equations(self) -> list[Any]:
        """Constraints between two pressures that the rest of the flowsheet may already imply."""
        return []

    def balance_name(self, path: Any, kind: str) -> str:
        return kind if path is self else f"{path.local_name}_{kind}"

    def _constrain(self, name: str, relation: Any) -> None:
        relations = relation if isinstance(relation, list) else [relation]
        if not all(isinstance(each, RelationalExpression) for each in relations):
            raise InputError(f"The equation {self.label}.{name} is not a relation between variables.")
        if not relations:
            return
        constraint = pyo.Constraint(pyo.Any) if isinstance(relation, list) else pyo.Constraint(expr=relation)
        members = [vars(owner)[name] for owner in (self, *type(self).__mro__) if name in vars(owner)]
        taken = name in self.aliases or (members and not isinstance(members[-1], Option))
        self.add_component(f"{name}_equation" if taken else name, constraint)
        if isinstance(relation, list):
            for i, each in enumerate(relations):
                constraint[i] = each

    def material_balances(self) -> Equations:
        """Mass and each species over each path. A unit whose paths exchange matter gives its own."""
        for path in self.paths:
            yield "mass", sum(port.flow for port in path.inlets) == sum(port.flow for port in path.outlets)
            yield from zip(path.inlets[0].fluid.species, species_balances(path), strict=True)

    def _unknown(self, name: str) -> InputError:
        if name in STREAM_VARIABLES and self.ports:
            port = self.ports[-1].label
            return InputError(f"{self.label} has no variable {name!r}, but its ports do: {port}.specify({name}=...).")
        options = [] if get_close_matches(name, self.variables, cutoff=0.8) else list(options_of(type(self)))
        return unknown_name("variable", name, [*self.variables, *options], where=self.label)

    def _repr_markdown_(self) -> str | None:
        try:
            return str(self.model().equations_of(self)._repr_markdown_())
        except (AttributeError, InputError):  # It has equations once its flowsheet is connected up.
            return None

    def __getattr__(self, name: str) -> Any:
        if (name in STREAM_VARIABLES or name.endswith("_fraction")) and len(self.ports) == 1:
            return getattr(self.ports[0], name)
        if isinstance(meant := self.aliases.get(name), str):
            return getattr(self, meant)
        return super().__getattr__(name) if meant is None else Side(*attrgetter(*meant)(self))

    def __setattr__(self, name: str, value: Any) -> None:
        # Pyomo would set the value and leave the variable free, and the next solve would overwrite it.
        is_value = "built" in self.__dict__ and not isinstance(value, Component)
        if is_value and (
            name in self.variables or has_option(self, name) or (name in STREAM_VARIABLES and len(self.ports) == 1)
        ):
            self.specify(**{name: value})
        else:
            super().__setattr__(name, value)


class _Variables(dict[str, Any]):
    """A unit's variables by their own names. An alias finds one too, and is not listed."""

    def __init__(self, aliases: Mapping[str, Any]) -> None:
        self.aliases = aliases

    def __missing__(self, name: str) -> Any:
        if not isinstance(self.aliases.get(name), str):
            raise KeyError(name)
        return self[self.aliases[name]]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or isinstance(self.aliases.get(str(name)), str)


@cache
def _declarations(kind: Any) -> dict[str, Variable | Port | Passage]:
    members = {name: value for base in reversed(kind.__mro__) for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if isinstance(value, Variable | Port | Passage)}


def units_in(block: Any) -> list[Unit]:
    """Every active unit in a flowsheet, at any depth."""
    return [each for each in block.block_data_objects() if isinstance(each, Unit)]


def remembers(unit: Unit) -> bool:
    """Whether it carries something from one hour to the next."""
    return type(unit).carry is not Unit.carry


def arguments_of(unit: Unit) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """What a unit was made with."""
    return unit._made_with


def declarations_of(kind: type[Unit]) -> dict[str, Variable | Port | Passage]:
    """What a class declares, with what it inherits."""
    return _declarations(cast(Any, kind))


def variables_and_aliases(unit: Unit) -> dict[str, Any]:
    """For tables that programs read: each variable under every name that it has."""
    return {**unit.variables, **{name: unit.variables[name] for name in unit.aliases if name in unit.variables}}


def refuse_second_shaft(block: Any, machines: Sequence[Unit]) -> None:
    for k, machine in enumerate(machines):
        if any(machine is other for other in (*machines[:k], *(x for unit in units_in(block) for x in unit.on_shaft))):
            raise InputError(f"{machine.label} is already on the shaft of a generator or motor.")
