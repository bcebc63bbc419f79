"""Drops that fall through rising air, in the spray above a fill and the rain below it."""

import math
from collections.abc import Sequence
from typing import Any

import casadi as ca

from hotwell.properties import psychrometrics as air
from hotwell.units.base import POSITIVE, Equations, Formula, Unit, Values, Variable
from hotwell.units.correlations.liquid_water import GRAVITY, WATER_DENSITY
from hotwell.units.heat_rejection.wet_towers.collocation import POINTS, StartingProfile, follows, integral
from hotwell.units.heat_rejection.wet_towers.column import Element

_SPEED = Variable("m/s", typical=3)
_TIME = Variable("s", bounds=(POSITIVE, None), output=True, typical=1)


def drag_coefficient(reynolds: Any) -> Any:
    """Of a sphere: 24/Re (1 + 0.152 Re^0.677) + 0.417 / (1 + 5070 Re^-0.94), for Re up to 200,000.

    Clift and Gauvin, as given in fluids. Petrou's Eq. 6.23 ends at Re = 800, which rain drops exceed.

    >>> round(drag_coefficient(200), 4)
    0.7905
    """
    return 24 / reynolds * (1 + 0.152 * reynolds**0.677) + 0.417 / (1 + 5070 * reynolds**-0.94)


def ranz_marshall(reynolds: Any, prandtl: Any) -> Any:
    """A drop's Nusselt number, 2 + 0.6 Re^(1/2) Pr^(1/3), or with Sc for Pr its Sherwood number.

    Ranz and Marshall, as given by Petrou (2014), Eqs. 6.7 and 6.12.

    >>> round(ranz_marshall(400, 0.729), 2)
    12.8
    """
    return 2 + 0.6 * reynolds**0.5 * prandtl ** (1 / 3)


def _reynolds(slip: Any, diameter: Any, T: Any, density: Any) -> Any:
    return density * ca.sqrt(slip**2 + 1e-6) * diameter / air.viscosity(T)


@Formula
def acceleration(slip: Any, diameter: Any, T: Any, density: Any) -> Any:
    """Downward, in m/s², of a drop at a speed `slip` against the air. Drag acts on its frontal area."""
    reynolds = _reynolds(slip, diameter, T, density)
    drag = 0.75 * drag_coefficient(reynolds) * reynolds * air.viscosity(T) * slip / diameter**2
    return GRAVITY * (1 - density / WATER_DENSITY) - drag / WATER_DENSITY


@Formula
def _mass_transfer(slip: Any, diameter: Any, T: Any, density: Any, p: Any) -> Any:
    """h_d in kg/(m² s), for a difference of humidity ratios."""
    diffusivity = air.diffusivity(T, p)
    schmidt = air.viscosity(T) / (density * diffusivity)
    return ranz_marshall(_reynolds(slip, diameter, T, density), schmidt) * density * diffusivity / diameter


@Formula
def _lewis(slip: Any, diameter: Any, T: Any, density: Any, p: Any, w: Any) -> Any:
    """h / (c_p h_d)."""
    capacity, conductivity = 1006 + 1860 * w, air.conductivity(T)
    prandtl = air.viscosity(T) * capacity / (1 + w) / conductivity
    heat = ranz_marshall(_reynolds(slip, diameter, T, density), prandtl) * conductivity / diameter
    return heat / (capacity * _mass_transfer(slip, diameter, T, density, p))


class DropZone:
    """Drops of one size, followed in time from their release until they have fallen `height`.

    They keep their diameter, which evaporation changes by under 1 %.
    """

    def __init__(self, unit: Unit, name: str, height: Any, diameter: Any, release_speed: Any) -> None:
        self._unit, self.name, self.height, self.diameter = unit, name, height, diameter
        self.time = unit.add_variable(f"{name}.fall_time", _TIME)
        self.speeds = [release_speed, *(unit.add_variable(f"{name}.speed{i}", _SPEED) for i in range(1, len(POINTS)))]
        self.variables = [self.time, *self.speeds[1:]]

    def start_from(self, inputs: Sequence[Any]) -> None:
        """Estimate the fall once `inputs` are known, on which the air depends. Sooner, the estimate would set them."""
        own = [self.height, self.diameter, self.speeds[0]]
        self._unit.adjustments.append(StartingProfile([*own, *inputs], self.variables, self._estimate))

    def meet(self, air_flux: Any, T: Any, w: Any, p: Any, density: Any) -> Element:
        """Set the air that the drops fall through, and return their heat and mass transfer."""
        self._states = [(speed + air_flux * (1 + w) / density, self.diameter, T, density) for speed in self.speeds]
        surface = 6 / (WATER_DENSITY * self.diameter)
        upward = self._states[::-1]
        return Element(
            [self.time * surface * _mass_transfer(*state, p) for state in upward],
            [_lewis(*state, p, w) for state in upward],
        )

    def equations(self) -> Equations:
        yield f"{self.name}_momentum", follows(self.speeds, [self.time * acceleration(*x) for x in self._states])
        yield f"{self.name}_fall", self.height == self.time * integral(self.speeds)

    def _estimate(self, known: Values) -> None:
        first = known[self.speeds[0]]
        last = min(math.sqrt(first**2 + GRAVITY * known[self.height]), max(first, 5.0))
        known[self.time] = 2 * known[self.height] / (first + last)
        for speed, x in zip(self.speeds[1:], POINTS[1:], strict=True):
            known[speed] = first + x * (last - first)
