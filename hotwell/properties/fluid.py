"""What every fluid offers to the units: equations for a state, flashes, and a test of its phase."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hotwell.base.errors import InputError, StateError, join, unknown_name
from hotwell.base.quantities import Value, show, to_si
from hotwell.properties.species import fraction_name
from hotwell.properties.transport import Transport

PROPERTY_UNITS = {"p": "Pa", "h": "J/kg", "T": "K", "s": "J/kg/K", "quality": ""}
PAIRS = (("p", "quality"), ("T", "quality"), ("p", "T"), ("p", "s"), ("p", "h"))
"""The pairs of properties that a flash can start from."""

PHASE_TOLERANCE = 1e-6
"""How far a state may lie past a phase boundary, in quality or in relative pressure."""


class Phase(IntEnum):
    """The regime of a state. Above the critical temperature a pure fluid counts as vapour."""

    LIQUID = 0
    TWO_PHASE = 1
    VAPOR = 2

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(slots=True)
class State:
    """A state of a fluid in SI. The fields hold numbers, or arrays or symbols of them.

    `composition` holds the mass fraction of each of the fluid's `species`, and `internals` what else its
    equations need, such as the density of each phase.
    """

    fluid: Fluid = field(repr=False)
    phase: Any
    p: Any
    h: Any
    T: Any
    s: Any
    quality: Any
    composition: tuple[Any, ...]
    internals: tuple[Any, ...] = field(repr=False)

    @classmethod
    def unpack(cls, fluid: Fluid, entries: Any) -> State:
        """The inverse of `entries`."""
        end = 6 + len(fluid.species)
        phase, p, h, T, s, quality = entries[:6]
        return cls(fluid, phase, p, h, T, s, quality, tuple(entries[6:end]), tuple(entries[end:]))

    @property
    def entries(self) -> tuple[Any, ...]:
        """Every field in one flat tuple."""
        return (self.phase, self.p, self.h, self.T, self.s, self.quality, *self.composition, *self.internals)

    @property
    def density(self) -> Any:
        """kg/m³, of both phases together."""
        return self.fluid.density(self)


class Fluid(ABC):
    """A substance or mixture that flows through a flowsheet.

    Two properties and the composition fix a state, so a fluid gives three equations more than it has
    internals. Each set of equations is smooth and holds for one phase regime; the solver asks
    `is_stable` afterwards, and flashes again where the regime was wrong.
    """

    name: str
    species: tuple[str, ...] = ()
    """The species whose mass fractions a state carries. The solvent, which makes up the rest, is not listed."""
    solutes: tuple[str, ...] = ()
    """The species that may well be absent."""
    usual_fractions: tuple[tuple[float, float], ...] = ((0.0, 0.03), (0.001, 0.01))
    """For each species, the range that a guess is taken from."""
    rest = ""
    """The species that makes up the rest, if it has a name of its own."""
    composition: tuple[float, ...] | None = None
    """The mass fractions that its name gives, which hold until others are specified."""
    internals: Mapping[str, str]
    """The name and unit of each internal variable."""
    equation_names: tuple[str, ...]
    """One name for each of `residuals`. The entropy's comes last, so that a state can go without it."""
    temperature_range: tuple[float, float]
    highest_pressure: float
    critical_pressure: float = math.inf
    """Above this pressure, liquid turns to vapour without boiling. For a mixture it is rough: see `boils_at`."""
    boils = True
    """Whether it has a dew line."""
    glides = False
    """Whether it boils over a range of temperature. Then it has a `glide_progress`."""
    costly = False
    """Whether its equations are so long that it pays to simplify their derivatives before use."""
    note = ""
    """A warning for every result that it is part of."""

    @property
    def substance(self) -> Fluid:
        """What its streams carry. Their composition may change, so that has none in its name."""
        return self.unmixed

    @property
    def unmixed(self) -> Fluid:
        """What it is without the composition in its name, even as a standard blend."""
        return self

    @property
    def components(self) -> Sequence[Fluid]:
        """The pure fluids that it is mixed from, in the order of `species`, if they are fluids of their own."""
        return ()

    def boils_at(self, p: float, composition: tuple[float, ...]) -> bool:
        """Whether a phase boundary lies between its liquid and its vapour at this pressure."""
        return p < 0.9995 * self.critical_pressure

    def is_supercritical(self, p: float, composition: tuple[float, ...]) -> bool:
        return p > self.critical_pressure

    def margins(self, state: Any) -> Iterator[tuple[str, Any]]:
        """For an optimiser: named expressions of order one that are not negative within its range."""
        yield from ()

    @abstractmethod
    def residuals(self, state: State, two_phase: bool) -> list[Any]:
        """What is zero at a true state, for a state of CasADi symbols."""

    @abstractmethod
    def flash(self, composition: tuple[float, ...] = (), phase: Phase | None = None, **pair: float) -> State:
        """The stable state at one of `PAIRS`, in SI. `phase` decides a (p, T) on the saturation line."""

    @abstractmethod
    def is_stable(self, states: State) -> NDArray[np.bool_]:
        """For arrays of states that meet `residuals`: whether each is the stable one, in its right phase."""

    @abstractmethod
    def density(self, state: State) -> Any:
        """kg/m³, for numbers and symbols alike."""

    def transport(self, state: State, phase: Phase = Phase.LIQUID) -> Transport:
        """The transport properties at a state. For a two-phase state, they are those of `phase`."""
        raise InputError(f"{self.name} has no transport properties.")

    @property
    def transport_note(self) -> str:
        """A warning for a unit that uses the transport properties, if they are rough."""
        return ""

    def phase_compositions(self, state: State) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        """The compositions of the liquid and the vapour of a two-phase state."""
        return state.composition, state.composition

    def glide_progress(self, state: Any) -> Any:
        """A number of order one that rises smoothly from the bubble to the dew point, for numbers and symbols."""
        return state.quality

    def two_phase_bounds(self) -> dict[str, tuple[float, float]]:
        """Bounds on internals that keep an optimiser's two phases apart."""
        return {}

    def equations_digest(self) -> str | None:
        """A text that differs whenever its equations would, if one is known without building them."""
        return None

    def in_range(self, states: State) -> Any:
        """Whether each state lies where the fluid's equations hold."""
        low, high = self.temperature_range
        slack = 1e-6
        return (low - slack <= states.T) & (high + slack >= states.T) & (states.p <= self.highest_pressure)

    def range_error(self, where: str) -> StateError:
        """The error for a state, described by `where`, that is not `in_range`."""
        low, high = (show(T, "K") for T in self.temperature_range)
        return StateError(
            f"{where} is outside the range of {self.name}, "
            f"which is {low} to {high} and up to {show(self.highest_pressure, 'Pa')}."
        )

    def fault(self, state: State, where: str) -> StateError:
        """Like `range_error`, for a fluid that can say more once it sees the state."""
        return self.range_error(where)

    def state(self, **properties: Value) -> State:
        """The state at p with T, h, s or quality, or at T with quality.

        A mixture also takes a mass fraction for each of its species, such as `ammonia_fraction`, unless its name
        gives them.
        """
        properties = {fraction_name(name): value for name, value in properties.items()}
        fractions = [f"{species}_fraction" for species in self.species]
        units = PROPERTY_UNITS | dict.fromkeys(fractions, "")
        for name in properties.keys() - units.keys():
            if name.endswith("_fraction") and self.species:
                raise InputError(f"{self.name} has no {name}.{self.fraction_advice(name)}")
            raise unknown_name("property", name, units, where=self.name)
        given: dict[str, float] = {name: to_si(value, units[name], name) for name, value in properties.items()}
        for name in {*fractions, "quality"} & given.keys():
            if not 0 <= given[name] <= 1:
                raise InputError(f"{name} = {properties[name]} is out of range: it must be from 0 to 1.")
        given = dict(zip(fractions, self.composition or (), strict=False)) | given
        for name in set(fractions) - given.keys():
            raise InputError(f"A state of {self.name} needs its {name}.")
        composition = tuple(float(given.pop(name)) for name in fractions)
        if set(given) not in map(set, PAIRS):
            raise InputError("Give p with one of T, h, s and quality, or T with quality.")
        return self.flash(composition, None, **given)

    def fraction_advice(self, name: str) -> str:
        """What to add to a message that it has no such mass fraction."""
        own = join([f"{species}_fraction" for species in self.species])
        rest = ", and the last component makes up the rest" * (name == f"{self.rest}_fraction")
        return f" It has {own}{rest}." if own else ""

    def __repr__(self) -> str:
        return f"<fluid {self.name}>"

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self


def describe(pair: dict[str, float]) -> str:
    """'p = 20 bar, T = 110 °C'."""
    return ", ".join(f"{name} = {show(value, PROPERTY_UNITS[name])}" for name, value in pair.items())
