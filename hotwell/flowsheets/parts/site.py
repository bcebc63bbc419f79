"""What a heat sink is built with: names that are free, the site's weather, and its air."""

from dataclasses import dataclass
from typing import Any, TypeVar

from hotwell.base.quantities import Value
from hotwell.flowsheet import Flowsheet
from hotwell.model.flowsheet import names_of, operation_of
from hotwell.units import Sink, Source
from hotwell.units.base import POSITIVE, Unit, Variable

U = TypeVar("U", bound=Unit)
WEATHER = {
    "air_temperature": (Variable("K", bounds=(POSITIVE, None)), "20 degC"),
    "relative_humidity": (Variable("", bounds=(0, None)), 0.6),
    "air_pressure": (Variable("Pa", bounds=(POSITIVE, None)), "1013.25 hPa"),
}
_COLDEST = 278.15
"""K. Assumed: the fans of a built plant slow down to keep its water or condensate this warm."""


@dataclass
class Site:
    fs: Flowsheet
    owner: str
    """The condenser's name. It goes before any name that the flowsheet has already."""
    kind: str
    approach: Value | None

    def name(self, wanted: str) -> str:
        names, controls = names_of(self.fs), [control.name for control in operation_of(self.fs).controls]
        taken = any(wanted in each for each in (vars(self.fs), names.parameters, names.reported, controls))
        return f"{self.owner}_{wanted.removeprefix('condenser_')}" if taken else wanted

    def add(self, name: str, unit: U) -> U:
        self.fs.add_component(self.name(name), unit)
        return unit

    def require(self, what: str, relation: Any) -> None:
        self.fs.add_equation(f"{what} of {self.owner}", relation)

    def expose(self, name: str, variable: Any, value: Value | None, bounds: tuple[float, float] | None = None) -> Any:
        self.fs.expose(name := self.name(name), variable, bounds=bounds)
        self.fs.specify({name: value})
        return variable

    def parameter(self, name: str, unit: str, value: Value | None, bounds: tuple[float, float]) -> Any:
        """A specified variable of the flowsheet itself, with a short name."""
        return self.expose(name, self.fs.add_variable(self.name(name), Variable(unit, bounds=(0, None))), value, bounds)

    def report(self, name: str, variable: Any) -> None:
        self.fs.report(self.name(name), variable)

    def set_weather(self, given: dict[str, Value | None]) -> None:
        """Every heat sink of a flowsheet has the same."""
        for name, (declaration, default) in WEATHER.items():
            if name not in names_of(self.fs).parameters:
                own = self.fs.component(name)
                self.fs.expose(name, self.fs.add_variable(name, declaration) if own is None else own)
                given = given if own is not None else {name: default} | given
            if name in given:
                self.fs.specify({name: given[name]})

    def weather(self, name: str) -> Any:
        return names_of(self.fs).parameters[name]

    def blow(self, name: str, *path: Any) -> Source:
        """Pass the site's air through some units. Returns its source."""
        source, plume = self.add(f"{name}_air", Source("moist-air")), self.add(f"{name}_exhaust", Sink())
        self.fs.connect(source, *path, plume)
        for key, parameter in zip(("T", "relative_humidity", "p"), WEATHER, strict=True):
            self.fs.add_equation(f"{source.label}.{key}", getattr(source, key) == self.weather(parameter))
        return source

    def set_approach(self, variable: Any, typical: float) -> None:
        value = typical if self.approach is None else self.approach
        self.expose("approach", variable, value, (max(typical / 3, 2.5), 3 * typical))

    def control(
        self, name: str, variable: Any, bounds: tuple[float, float], warm: Any = None, margin: float = 0
    ) -> None:
        """`warm` is the port that it keeps from freezing."""
        self.fs.control(self.name(name), variable, bounds, None if warm is None else (warm, _COLDEST + margin))

    def control_fans(self, unit: Any, warm: Any, name: str = "fan_speed", margin: float = 0) -> None:
        self.control(name, unit.fan_speed, (0.05, 1.1), warm, margin)
