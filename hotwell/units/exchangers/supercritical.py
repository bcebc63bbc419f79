"""The heater of a supercritical cycle, sized as in the Raft River design study."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hotwell.units.base import POSITIVE, Equations, Limit, Limits, Values, Variable
from hotwell.units.exchangers.counterflow import HeatExchanger
from hotwell.units.exchangers.differences import log_mean

_GIVEN = Variable("", bounds=(POSITIVE, None))
_FOUND = replace(_GIVEN, output=True)


def bringer_smith(reynolds: Any, prandtl: Any) -> Any:
    """Nu = 0.0266 Re^0.77 Pr^0.55, for turbulent flow in a tube above the critical pressure.

    Bringer and Smith's correlation, as Eq. 3 of the Raft River design study gives it, with bulk properties.
    The study states no range; Re above 10,000 is assumed.

    >>> round(bringer_smith(1e5, 1.2), 1)
    208.2
    """
    return 0.0266 * reynolds**0.77 * prandtl**0.55


def dittus_boelter_cooled(reynolds: Any, prandtl: Any) -> Any:
    """Nu = 0.023 Re^0.8 Pr^0.3, for a fluid that is cooled in turbulent flow, Re above 10,000.

    Dittus and Boelter's correlation, as Eq. 5 of the Raft River design study gives it.

    >>> round(dittus_boelter_cooled(1e5, 1.2), 1)
    242.9
    """
    return 0.023 * reynolds**0.8 * prandtl**0.3


class SupercriticalHeater(HeatExchanger):
    """Clean shells in parallel, with the cold fluid in the tubes and the hot one flowing along them.

    It follows sections 3.2.3 and 9.9 of the Raft River design study. The tube film is Bringer and Smith's,
    averaged over the duty; the shell film is Dittus and Boelter's at half the duty; the tubes are on a
    triangular pitch and count as thin. The area comes from the log mean of the two end differences, times
    `correction`. That ignores a pinch between the ends, which `integrated=True` takes into account instead.
    Specify `tube_flux` or `tube_length`. At a given length the area varies as the fourth power of the
    duty per kelvin or more, because a smaller bundle has faster flow.
    """

    tube_diameter = replace(_GIVEN, unit="m", doc="outside")
    tube_wall = replace(_GIVEN, unit="m", doc="thickness")
    tube_length = replace(_GIVEN, unit="m", typical=12, doc="of one pass")
    tube_flux = replace(_GIVEN, unit="kg/m2/s", typical=1500, doc="mass flux in the tubes")
    pitch_ratio = Variable("", bounds=(1, None), default=1.25, doc="pitch over outside diameter")
    passes = replace(_GIVEN, default=1, doc="through the tubes")
    tubes_per_shell = replace(_GIVEN, doc="in all passes")
    wall_conductivity = replace(_GIVEN, unit="W/m/K", default=45, doc="by default typical of carbon steel")
    correction = Variable("", bounds=(POSITIVE, 1), default=1, doc="of the log mean of the end differences")
    shells = replace(_FOUND, typical=5, doc="in parallel; not rounded")
    tube_film = replace(_FOUND, unit="W/m2/K", typical=4000, doc="mean film coefficient in the tubes")
    shell_film = replace(_FOUND, unit="W/m2/K", typical=2000, doc="film coefficient in the shell")
    tube_friction = replace(_FOUND, unit="delta_Pa", doc="at a friction factor of 0.02; not taken from the stream")
    hardware = (
        "shells",
        "tube_length",
        "tubes_per_shell",
        "tube_diameter",
        "tube_wall",
        "hot_pressure_drop",
        "cold_pressure_drop",
    )
    hot_film_exponent = cold_film_exponent = hot_resistance_share = None  # Its correlations follow the flows.

    def __init__(self, *, integrated: bool = False, **values: Any) -> None:
        super().__init__(**values)
        self.integrated = integrated

    def _surface(self, conductances: list[Any]) -> Equations:
        outside, tubes = self.tube_diameter, self.tubes_per_shell
        inside, pitch = outside - 2 * self.tube_wall, self.pitch_ratio * outside
        shell = pitch * ((4 / 3 * tubes) ** 0.5 + 1)
        hydraulic = 2 * math.sqrt(3) * pitch**2 / (math.pi * outside) - outside
        tube_flux, bore = self.tube_flux, tubes / self.passes * math.pi / 4 * inside**2
        shell_flux = self.hot.inlet.flow / (self.shells * math.pi / 4 * (shell**2 - tubes * outside**2))

        shares = [b - a for a, b in pairwise(self.profile.positions[::2])]
        fluid = [self.transport(state) for state in self.profile.cold[1::2]]
        first, last = self.hot.inlet, self.hot.outlet
        water = self.transport(self.state("bulk", first, p=(first.p + last.p) / 2, h=(first.h + last.h) / 2, s=None))
        tube_reynolds = [tube_flux * inside / each.viscosity for each in fluid]
        self._reynolds = {"tubes": tube_reynolds[0], "shell": shell_flux * hydraulic / water.viscosity}
        films = [
            bringer_smith(reynolds, each.prandtl) * each.conductivity / inside
            for reynolds, each in zip(tube_reynolds, fluid, strict=True)
        ]
        shell_nusselt = dittus_boelter_cooled(self._reynolds["shell"], water.prandtl)
        density = sum(share * each.density for share, each in zip(shares, fluid, strict=True))
        resistance = 1 / self.shell_film + self.tube_wall / self.wall_conductivity + 1 / self.tube_film
        ends = self.correction * log_mean(self.hot_end_difference, self.cold_end_difference)

        yield "parallel", self.shells == self.cold.inlet.flow / (tube_flux * bore)
        yield "tube_side", self.tube_film == sum(share * film for share, film in zip(shares, films, strict=True))
        yield "shell_side", self.shell_film == shell_nusselt * water.conductivity / hydraulic
        yield "overall", self.U == 1 / resistance  # noqa: SIM300
        yield "surface", self.U * self.area == (self.UA if self.integrated else self.duty / ends)
        yield "bundle", self.area == self.shells * tubes * math.pi * outside * self.tube_length
        path = self.passes * self.tube_length / inside
        yield "friction", self.tube_friction == 0.02 * path * tube_flux**2 / (2 * density)

    def limits(self) -> Limits:
        yield from super().limits()
        yield Limit(2 * self.tube_wall <= self.tube_diameter, "has tube walls of {}, with no bore", (self.tube_wall,))
        outlet = self.cold.outlet
        message = "uses the Bringer-Smith correlation at {}, below the critical pressure, where it ignores boiling"
        yield Limit(outlet.p >= outlet.fluid.critical_pressure, message, (outlet.p,), warning=True)
        for (side, reynolds), name in zip(self._reynolds.items(), ("Bringer-Smith", "Dittus-Boelter"), strict=True):
            message = f"uses the {name} correlation in its {side} at a Reynolds number of {{}}, below 10,000"
            yield Limit(reynolds >= 1e4, message, ((reynolds, ""),), warning=True)

    def freeze(self, design: Values) -> None:
        """The flux, the films and the duty follow from the flows now."""
        self.specify(**dict.fromkeys(("tube_flux", "tube_friction", "tube_film", "shell_film", "U", "UA", "area")))
        super().freeze(design)
