"""What a cycle stands between: its brine and its heat sink."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts import add_heat_sink
from hotwell.units.base import Variable


@dataclass(frozen=True)
class Brine:
    supply: Any
    drain: Any
    """The units or ports that it comes from and goes to."""
    temperature: float | None
    """About what it comes at, if that is known, for the bounds of an optimisation."""
    margins: Callable[[], dict[str, Any]] = dict
    """Once it is connected: by how many K it is warmer than each of its limits. A cycle leaves it that warm."""
    wells: Any = None
    """Its producers, if it has any."""
    has_gas: bool = False

    @property
    def outlet(self) -> Any:
        return getattr(self.supply, "outlet", self.supply)

    @property
    def T(self) -> Any:
        """The variable, once the supply is connected."""
        return self.outlet.T


@dataclass(frozen=True)
class Cooling:
    kind: str
    approach: Value
    cooling_range: Value
    pinch: Value
    air_temperature: Value
    relative_humidity: Value
    air_pressure: Value

    def __bool__(self) -> bool:
        return self.kind != "none"

    def cool(self, fs: Flowsheet, condenser: str = "condenser", **options: Any) -> Any:
        """Give a condenser this heat sink. Returns its hot side."""
        given = dict(vars(self))
        return add_heat_sink(fs, fs.component(condenser), given.pop("kind"), **given, **options)

    def second(self, kind: str | None) -> "Cooling":
        """For a second condenser, which by default has the same kind of heat sink."""
        return self if kind in (None, self.kind) else replace(self, kind=str(kind), approach=None)


def limit_reinjection(fs: Flowsheet, brine: Brine, injected: Any, given: float | None) -> Brine:
    """Give the plant the parameter `min_reinjection_temperature`, for the inlet of the unit `injected`."""
    if given is None:
        return brine
    fs.least_reinjection_temperature = least = Variable("K", bounds=(0, None)).create()
    fs.expose("min_reinjection_temperature", least)
    return replace(brine, margins=lambda: brine.margins() | {"min_reinjection_temperature": injected.inlet.T - least})


def brine_of(salinity: float | None, gas_fraction: float | None, gas: str) -> tuple[str, dict[str, Any]]:
    """The fluid with this salt and gas, and its fractions."""
    if gas_fraction is None:
        raise InputError("gas_fraction chooses the fluid, so it needs a number. Give 0 for none.")
    if gas_fraction:
        return f"geofluid-{gas}", {"salt_fraction": salinity, "gas_fraction": gas_fraction}
    return ("brine", {"salt_fraction": salinity}) if salinity else ("water", {})


def expose_solutes(fs: Flowsheet, source: Any) -> None:
    for name, species in (("salinity", "salt"), ("gas_fraction", "gas")):
        if species in source.named_fluid.species:
            fs.expose(name, getattr(source, f"{species}_fraction"))


def sizes_of_heat_sinks(fs: Flowsheet) -> list[str]:
    """The parameters that size a plant's one or two heat sinks."""
    names = ("approach", "cooling_range", "condenser_pinch", "dry_share", "dry_approach")
    second = (f"second_condenser_{name.removeprefix('condenser_')}" for name in names)
    condensers = (fs.component(name) for name in ("condenser", "second_condenser"))
    wetted = [f"{unit.label}.wetting" for unit in condensers if getattr(unit, "deluge", False)]
    return [*(name for name in (*names, *second) if hasattr(fs, name)), *wetted]
