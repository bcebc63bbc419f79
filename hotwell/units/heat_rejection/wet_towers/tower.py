"""What every counterflow wet tower has, whatever moves its air."""

from collections.abc import Sequence
from typing import Any

from hotwell.base.errors import InputError
from hotwell.properties import psychrometrics
from hotwell.units.base import POSITIVE, Equations, Guesses, Rank, Values, Variable, largest
from hotwell.units.correlations.liquid_water import GRAVITY
from hotwell.units.correlations.tower_losses import eliminator_loss, held_flux, spray_loss
from hotwell.units.heat_rejection.wet_towers.characteristics import Characteristic
from hotwell.units.heat_rejection.wet_towers.collocation import integral
from hotwell.units.heat_rejection.wet_towers.column import Column, Element, water_enthalpy
from hotwell.units.heat_rejection.wet_towers.drops import DropZone
from hotwell.units.heat_rejection.wet_towers.fill import Fill

_ABOVE_ZERO = (POSITIVE, None)


class Tower(Fill):
    """A rain zone, a fill, a spray zone and a basin. A subclass adds `draught`, which sets the air flow.

    The basin takes in make-up and lets off blowdown, so as much water leaves as enters. Drift and blowdown leave
    at the basin's temperature. The defaults are assumed, at typical values.
    """

    inlet_height = Variable("m", bounds=_ABOVE_ZERO, default=4, doc="of the air inlet, and so of the rain zone")
    spray_height = Variable("m", bounds=_ABOVE_ZERO, default=0.5, doc="of the nozzles above the fill")
    stack_height = Variable("m", bounds=(0, None), default=5, doc="of the air's exit above the nozzles")
    rain_drop_diameter = Variable("m", bounds=(1e-3, 0.01), default=3.5e-3, doc="Sauter mean, below the fill")
    spray_drop_diameter = Variable("m", bounds=(5e-4, 0.01), default=2.5e-3, doc="Sauter mean, from the nozzles")
    rain_speed = Variable("m/s", bounds=(0, None), default=0.3, doc="at which drops leave the fill")
    spray_speed = Variable("m/s", bounds=(0, None), default=3, doc="at which drops leave the nozzles, downward")
    support_loss = Variable("", bounds=(0, None), default=0.5, doc="loss coefficient of the fill's supports")
    distribution_loss = Variable("", bounds=(0, None), default=0.5, doc="loss coefficient of the water pipes")
    cycles = Variable("", bounds=(1.01, None), default=4, doc="cycles of concentration")
    drift_share = Variable("", bounds=(0, 0.01), default=2e-5, doc="share of the water that the air carries off")
    makeup_temperature = Variable("K", bounds=(273.65, 363.15), default=288.15, doc="of the make-up water")
    drift = Variable("kg/s", doc="drops carried off")
    blowdown = Variable("kg/s", doc="water let off to hold the cycles of concentration")
    makeup = Variable("kg/s", doc="water taken in")
    rain_merkel_number = Variable("", doc="of the rain zone")
    spray_merkel_number = Variable("", doc="of the spray zone")
    inlet_density = Variable("kg/m3", bounds=_ABOVE_ZERO, output=True, doc="of the entering air")
    exhaust_density = Variable("kg/m3", bounds=_ABOVE_ZERO, output=True, doc="of the air above the eliminator")
    fill_loss = Variable("", typical=30, doc="loss coefficient from the supports to the eliminator")
    pressure_loss = Variable("Pa", doc="of the whole air path")
    buoyancy = Variable("Pa", doc="draught of the exhaust against the air outside")
    hardware: Sequence[str] = ("inlet_height", "spray_height", "stack_height")

    def __init__(self, *, fill: str | Characteristic = "film", elements: int = 1, **values: Any) -> None:
        if fill is None:
            raise InputError("A tower needs a fill characteristic. For a Merkel number alone, use Fill.")
        super().__init__(fill=fill, elements=elements, **values)

    @property
    def nozzle_height(self) -> Any:
        """Of the nozzles above the basin, in m: the static head of the pump."""
        return self.inlet_height + self.fill_height + self.spray_height

    def equations(self) -> Equations:
        yield from super().equations()
        column = self.column
        yield from self._rain.equations()
        yield from self._spray.equations()
        yield "rain_transfer", self.rain_merkel_number == integral(column.elements[0].transfer)
        yield "spray_transfer", self.spray_merkel_number == integral(column.elements[-1].transfer)
        yield "inlet_density", self.inlet_density == psychrometrics.density(column.bottom.T, column.bottom.w, column.p)
        yield "exhaust_density", self.exhaust_density == psychrometrics.density(column.top.T, column.top.w, column.p)
        rise = self.fill_height / 2 + self.spray_height + self.stack_height
        yield "buoyancy", self.buoyancy == GRAVITY * rise * (self.inlet_density - self.exhaust_density)
        yield from self._fill_losses()
        yield from self.draught()

    def draught(self) -> Equations:
        """`pressure_loss`, which adds the inlet and the exit to `fill_loss`, and what overcomes it."""
        raise NotImplementedError

    def velocity_heads(self) -> tuple[Any, Any, Any]:
        """G²/2ρ of the moist air over the plan area, in Pa: below the fill, at its mean state, and above it."""
        below, above = (self.air_flux * (1 + level.w) for level in (self.column.bottom, self.column.top))
        volume = (1 / self.inlet_density + 1 / self.exhaust_density) / 2
        mean = ((below + above) / 2) ** 2 * volume / 2
        return below**2 / (2 * self.inlet_density), mean, above**2 / (2 * self.exhaust_density)

    def heat(self) -> Any:
        """The enthalpy that make-up brings, less what blowdown and drift take."""
        entering = self.makeup * water_enthalpy(self.makeup_temperature, self.air.inlet.p)
        return entering - (self.blowdown + self.drift) * self.water.outlet.h

    def guesses(self, known: Values) -> Guesses:
        yield Rank.TYPICAL, self.air.inlet.flow, known[self.area] * known[self.air_flux]
        yield from super().guesses(known)
        yield Rank.ROUGH, self.air_flux, 2.8

    def _column(self, fill: Sequence[Element]) -> Column:
        """The drops take the air's properties from its inlet, and in the spray from near the hot water."""
        inlet = self.air.inlet
        w = inlet.composition[0] / (1 - inlet.composition[0])
        warm = (inlet.T + 3 * self.water.inlet.T) / 4
        self._rain = DropZone(self, "rain", self.inlet_height, self.rain_drop_diameter, self.rain_speed)
        self._spray = DropZone(self, "spray", self.spray_height, self.spray_drop_diameter, self.spray_speed)
        rain = self._rain.meet(self.air_flux, inlet.T, w, inlet.p, self.inlet_density)
        spray = self._spray.meet(self.air_flux, warm, w, inlet.p, self.inlet_density * inlet.T / warm)
        column = Column(self, self.method, [rain, *fill, spray])
        for zone in (self._rain, self._spray):
            zone.start_from([self.air_flux, self.inlet_density, self.water.inlet.T, inlet.T, *inlet.composition])
        column.start_from([self.merkel_number, *self._rain.variables, *self._spray.variables])
        return column

    def _collection(self, cold: Any) -> Equations:
        inlet, outlet, evaporation = self.water.inlet, self.water.outlet, self.evaporation
        yield "water_mass", outlet.flow == inlet.flow
        yield "drift", self.drift == self.drift_share * inlet.flow
        # Salts leave with drift and blowdown. Water that condenses from the air overflows.
        yield "salts", self.blowdown + self.drift == largest(evaporation / (self.cycles - 1), -evaporation, self.drift)
        yield "makeup", self.makeup == evaporation + self.drift + self.blowdown
        yield "basin", outlet.flow * outlet.h == (inlet.flow - evaporation) * cold + self.heat()

    def _water_added(self) -> Any:
        return self.makeup - self.blowdown - self.drift

    def _fill_losses(self) -> Equations:
        assert self.characteristic is not None
        below, mean, above = self.velocity_heads()
        flux, top = held_flux(self.air_flux), self.column.top
        fill = self.characteristic.loss_coefficient(self.water_flux, flux, self.fill_height)
        spray = spray_loss(self.water_flux, flux, self.spray_height)
        eliminator = eliminator_loss(flux * (1 + top.w), psychrometrics.viscosity(top.T))
        momentum = 2 * (above - below)
        others = self.support_loss * below + momentum + (spray + self.distribution_loss + eliminator) * above
        yield "fill_losses", self.fill_loss == fill + others / mean
