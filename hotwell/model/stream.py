"""Ports, and the stream that two connected ports share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pyomo.core.base.block import ScalarBlock
from pyomo.network.port import ScalarPort

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.model.container import remove_equations
from hotwell.model.state import FRACTION, PROPERTIES, ModelState
from hotwell.model.variable import POSITIVE, Variable, specify
from hotwell.properties import psychrometrics
from hotwell.properties.fluid import Fluid, Phase
from hotwell.properties.moist_air import MoistAir
from hotwell.properties.species import fraction_name

if TYPE_CHECKING:
    from hotwell.model.unit import Unit

FLOW = Variable("kg/s", bounds=(0, None), doc="mass flow")
"""Compare with `==`, since a copy of a flowsheet has copies of its declarations."""
SILICA = "silica_fraction"
HUMIDITY = {
    "relative_humidity": Variable("", bounds=(0, 1), output=True, tolerance=9, doc="of moist air; above 1 in fog"),
    "wet_bulb": Variable("K", bounds=(POSITIVE, None), typical=285, doc="of moist air"),
    "humidity_ratio": Variable("", bounds=(0, None), typical=0.01, doc="water per dry air, by mass"),
    "dry_flow": Variable("kg/s", bounds=(0, None), doc="of the dry air alone"),
}
DERIVED = {
    "superheat": Variable("delta_K", bounds=(0, None), doc="temperature above the dew point"),
    "subcooling": Variable("delta_K", bounds=(0, None), doc="temperature below the bubble point"),
    "density": Variable("kg/m3", bounds=(POSITIVE, None), doc="density"),
    "volume_flow": Variable("m3/s", bounds=(0, None), doc="volume flow"),
    "silica_saturation": Variable("", output=True, doc="its liquid's silica over what amorphous silica would leave"),
    **HUMIDITY,
}
"""Properties that get a variable and an equation only when they are specified or used."""
STREAM_VARIABLES = {"flow": FLOW, **PROPERTIES, **DERIVED}


def stream_declaration(name: str, where: str) -> Variable:
    if name.endswith("_fraction"):
        return FRACTION
    if name not in STREAM_VARIABLES:
        meant = {
            "pressure": "p",
            "temperature": "T",
            "enthalpy": "h",
            "entropy": "s",
            "x": "quality",
            "m": "flow",
        }
        if name in meant:
            raise InputError(f"{where} has no variable {name!r}. Did you mean {meant[name]!r}?")
        raise unknown_name("variable", name, STREAM_VARIABLES, where=where)
    return STREAM_VARIABLES[name]


@dataclass(frozen=True, eq=False)
class Default:
    """An equation that sets a variable, unless it or one of the `others` is specified or freed."""

    variable: Any
    equation: Any
    others: list[Any]


class Stream(ModelState):
    """The flow and state between an outlet and an inlet. Its variables live on the upstream unit."""

    def __init__(self, source: Outlet, destination: Inlet) -> None:
        super().__init__(source.unit, source.key, {})
        self.source, self.destination = source, destination
        self.flow = self.unit.add_variable(f"{self.name}.flow", FLOW)
        self.causes = [self.T, self.p, self.h]
        self.named_fluid: Fluid | None = None
        self.extras: dict[str, Any] = {}
        """The derived properties and mass fractions that have a variable."""
        self.used: set[str] = set()
        """The extras that an expression may refer to."""
        self.defaults: list[Default] = []
        """What the name of its fluid says of its composition."""
        self.silica: list[Any] = []
        """The equations of its silica, if it carries any."""
        self.checks: list[Any] = []
        """Limits of its own, beside its unit's."""
        self._definitions: dict[str, list[Any]] = {}

    def variable(self, name: str) -> Any:
        if name == "flow" or name in PROPERTIES:
            return getattr(self, name)
        name = fraction_name(name)
        if name not in self.extras:
            self.extras[name] = self.unit.add_variable(f"{self.name}.{name}", stream_declaration(name, self.label))
        return self.extras[name]

    @property
    def variables(self) -> dict[str, Any]:
        """Those that a user can name."""
        return {name: getattr(self, name) for name in ("flow", *PROPERTIES)} | self.extras

    def phase_rules(self) -> list[tuple[Any, Phase]]:
        sides = {"superheat": Phase.VAPOR, "subcooling": Phase.LIQUID}
        return super().phase_rules() + [(self.extras[key], sides[key]) for key in sides if key in self.extras]

    def fill(self, fluid: Fluid) -> None:
        """Give the stream its fluid."""
        if not self.equations:
            self.attach(fluid, tuple(self.variable(f"{species}_fraction") for species in fluid.species))

    def define_extras(self, studied: set[str]) -> bool:
        """Keep the equations of the derived properties that are specified, studied or used. True if any changed."""
        has_changed = False
        for name, variable in self.extras.items():
            wanted = variable.fixed or name in self.used or name in studied
            if name in (SILICA, "silica_saturation"):
                if wanted and not self.silica:
                    raise self.lacks(name)
                continue
            if name not in DERIVED:
                if wanted and name.removesuffix("_fraction") not in self.fluid.species:
                    raise self.lacks(name)
                continue
            if wanted and name not in self._definitions:
                self._definitions[name], has_changed = self._define(name, variable), True
            for equation in self._definitions.get(name, ()):
                if equation.active != wanted:
                    (equation.activate if wanted else equation.deactivate)()
                    has_changed = True
        return has_changed

    def forget_silica(self) -> None:
        remove_equations(self.silica)
        self.silica, self.checks = [], []

    def lacks(self, name: str) -> InputError:
        """The error for a property that its fluid does not have."""
        if name.startswith("silica"):
            return InputError(
                f"{self.label} has no {name}, since no silica reaches it. "
                "Give its source a silica_fraction, or use a Reservoir. Steam carries none."
            )
        advice = self.fluid.fraction_advice(name) if name.endswith("_fraction") else ""
        return InputError(f"{self.label} carries {self.fluid.name}, which has no {name}.{advice}")

    def _define(self, name: str, variable: Any) -> list[Any]:
        equations = []
        if name in HUMIDITY:
            relation = self._humidity(name, variable)
        elif name == "density":
            relation = variable == self.density
        elif name == "volume_flow":
            relation = variable * self.density == self.flow
        elif not self.fluid.boils:
            raise self.lacks(name)
        else:
            point, quality, sign = ("dew_point", 1, 1) if name == "superheat" else ("bubble_point", 0, -1)
            saturated = self.unit.state(f"{self.name}.{point}", self.source, p=self.p, quality=quality, s=None)
            saturated.causes = [variable]
            equations = saturated.equations
            relation = variable == sign * (self.T - saturated.T)
        return [*equations, self.unit.add_equation(f"{self.name}.{name}", relation)]

    def _humidity(self, name: str, variable: Any) -> Any:
        if not isinstance(self.fluid, MoistAir):
            raise self.lacks(name)
        (water,) = self.composition
        if name == "dry_flow":
            return variable == (1 - water) * self.flow
        if name == "humidity_ratio":
            return variable * (1 - water) == water
        if name == "wet_bulb":
            return psychrometrics.adiabatic_saturation(variable, self.T, humidity_of(water), self.p) == 0
        return water == fraction_of(psychrometrics.humidity_ratio(self.T, variable, self.p))


def humidity_of(water_fraction: Any) -> Any:
    return water_fraction / (1 - water_fraction)


def fraction_of(humidity_ratio: Any) -> Any:
    return humidity_ratio / (1 + humidity_ratio)


class Port(ScalarPort):
    """Where a stream enters or leaves a unit. Once connected, it has the stream's variables as attributes."""

    unit: Unit
    key: str

    def __init__(self) -> None:
        super().__init__()
        self.connected: Stream | None = None
        self.waiting: dict[str, Value] = {}

    @property
    def label(self) -> str:
        return f"{self.unit.label}.{self.key}"

    @property
    def owner(self) -> Any:
        """What its variables are named after: itself, or its unit if that has no other port."""
        return self if len(self.unit.ports) > 1 else self.unit

    @property
    def path(self) -> Any:
        """The ports of its unit that share its fluid."""
        return next(path for path in self.unit.paths if any(x is self for x in (*path.inlets, *path.outlets)))

    @property
    def stream(self) -> Stream:
        if self.connected is None:
            raise InputError(f"{self.label} has no variables until it is connected.")
        return self.connected

    def specify(self, **values: Value | None) -> None:
        """Fix properties of the stream, or free them with None.

        The names are flow, p, T, h, s, quality, superheat, subcooling, density and volume_flow, and for a
        mixture its species' mass fractions, such as ammonia_fraction. Moist air also has relative_humidity,
        wet_bulb, humidity_ratio and dry_flow. Water and brine may have a silica_fraction and its silica_saturation.
        """
        amounts = {}
        for name, value in values.items():
            declaration = stream_declaration(name, self.owner.label)
            amounts[name] = None if value is None else declaration.read(value, f"{self.owner.label}.{name}")
        for name, amount in amounts.items():
            if self.connected is None:
                self.waiting[fraction_name(name)] = amount
            else:
                specify(self.connected.variable(name), amount, self.owner, name)

    def join(self, stream: Stream) -> None:
        self.connected = stream
        for name in ("flow", *PROPERTIES):
            self.add(stream.variable(name), name)
        # A fraction that was freed must stay so, or the fluid's name would set it.
        self.specify(**{name: x for name, x in self.waiting.items() if x is not None or name.endswith("_fraction")})
        self.waiting = {}

    def leave(self) -> None:
        self.connected = None
        for name in ("flow", *PROPERTIES):
            self.remove(name)

    def __getattr__(self, name: str) -> Any:
        if name in ("flow", "fluid", "composition") or name in PROPERTIES:
            return getattr(self.stream, name)
        if name in DERIVED or name.endswith("_fraction"):
            self.stream.used.add(fraction_name(name))
            return self.stream.variable(name)
        raise AttributeError(f"A port has no attribute {name!r}.")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in STREAM_VARIABLES or name.endswith("_fraction"):
            self.specify(**{name: value})
        else:
            super().__setattr__(name, value)


class Inlet(Port):
    """A port that takes a stream in."""


class Outlet(Port):
    """A port that lets a stream out."""


@dataclass(frozen=True, eq=False)
class Side:
    """Two of a unit's ports under one name, as a condenser's `hot` is. It connects like a passage."""

    inlet: Inlet
    outlet: Outlet

    @property
    def inlets(self) -> list[Inlet]:
        return [self.inlet]

    @property
    def outlets(self) -> list[Outlet]:
        return [self.outlet]

    @property
    def label(self) -> str:
        return self.inlet.unit.label

    def model(self) -> Any:
        return self.inlet.model()


class Passage(ScalarBlock):
    """An inlet and an outlet whose fluid is kept apart from the rest of the unit, as in an exchanger."""

    def __init__(self) -> None:
        super().__init__(concrete=True)
        self.inlet, self.outlet = Inlet(), Outlet()

    @property
    def inlets(self) -> list[Inlet]:
        return [self.inlet]

    @property
    def outlets(self) -> list[Outlet]:
        return [self.outlet]

    @property
    def label(self) -> str:
        return f"{self.inlet.unit.label}.{self.local_name}"
