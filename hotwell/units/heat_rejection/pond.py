"""Cooling ponds, alone or between day stores."""

import math
from collections.abc import Sequence
from typing import Any

from pyomo.environ import exp, sin

from hotwell.properties import psychrometrics
from hotwell.units.base import POSITIVE, Equations, Guesses, Rank, Sizes, Values, Variable, smallest
from hotwell.units.correlations.air_side import (
    exchange_coefficient,
    latent_heat,
    sky_radiation,
    surface_loss,
    wind_function,
)
from hotwell.units.correlations.liquid_water import WATER_DENSITY
from hotwell.units.heat_rejection.water_cooler import OpenBasin

DAY = 86400.0
_GAUSS = (0.5 - 3**0.5 / 6, 0.5 + 3**0.5 / 6)


class CoolingPond(OpenBasin):
    """A shallow pond in plug flow, with Ryan and Harleman's (1973) surface heat exchange.

    Give the weather as daily means, and the `approach` to the equilibrium temperature or the `area`. The whole
    surface budget is solved, where the hand method linearises it. Evaporation includes what the sun causes.
    """

    solar_irradiance = Variable("W/m2", bounds=(0, None), default=200, doc="on level ground, as a 24-hour mean")
    brunt_coefficient = Variable("", bounds=(0, 1), default=0.6, doc="C in the sky's emissivity, C + 0.031 √e")
    albedo = Variable("", bounds=(0, 1), default=0.06, doc="share of the sunlight that is reflected")
    area = Variable("m2", bounds=(POSITIVE, None), doc="of the water's surface")
    exchange_coefficient = Variable("W/m2/K", typical=35, doc="net loss per kelvin above equilibrium")
    hardware: Sequence[str] = ("area",)
    conditions = (*OpenBasin.conditions, "solar_irradiance")

    def equations(self) -> Equations:
        air_T, w, sun, time_share = self._exposure()
        p, equilibrium = self.air_pressure, self.limit_temperature
        vapor = p * w / (psychrometrics.MOLAR_MASS_RATIO + w)
        weather = (air_T, vapor, p, self.wind_speed)
        absorbed = (1 - self.albedo) * sun + 0.97 * sky_radiation(air_T, vapor, self.brunt_coefficient)
        yield "equilibrium", surface_loss(equilibrium, *weather) == absorbed

        # Two Gauss points in the logarithm of the excess temperature. Each stands for an area in proportion to 1/K.
        points = [equilibrium + (self.water.inlet.T - equilibrium) * exp(-x * self.transfer_units) for x in _GAUSS]
        areas = [1 / exchange_coefficient(T, equilibrium, *weather) for T in points]
        rates = [
            wind_function(T, *weather) * (psychrometrics.saturation_pressure(T) - vapor) / latent_heat(T)
            for T in points
        ]
        rate = sum(a * b for a, b in zip(areas, rates, strict=True)) / sum(areas)
        yield "exchange", self.exchange_coefficient == 2 / sum(areas)
        yield "evaporation", self.evaporation == time_share * self.area * rate
        yield from self.cooling(time_share * self.area * self.exchange_coefficient)

    def _exposure(self) -> tuple[Any, Any, Any, Any]:
        """The air's temperature and humidity ratio and the sun while the pond works, and that share of the day."""
        return self.air_temperature, self.humidity, self.solar_irradiance, 1

    def sizes(self) -> Sizes:
        yield "cooling_pond", self.area


class CoolingStorage(CoolingPond):
    """Phased cooling, as a steady daily mean: a warm store, a basin that works by night, and a cold store.

    Connect it in place of a pond. For `storage_time` in the heat of the day the plant runs from one store into the
    other, and the basin is empty. In the other hours the basin cools the whole day's water, under those hours' mean
    weather: the air follows a sine of `daily_swing` at a steady dew point, and the sun a half sine of 12 hours.
    The stores themselves exchange no heat or water.
    """

    daily_swing = Variable("delta_K", bounds=(0, 40), default=12, doc="the day's highest less its lowest air")
    storage_time = Variable("s", bounds=(0, DAY * 5 / 6), default=DAY / 3, doc="for which the basin rests each day")
    volume = Variable("m3", bounds=(0, None), doc="of each of the two stores")
    hardware = ("area", "volume")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "storage", self.volume * WATER_DENSITY == self.water.inlet.flow * self.storage_time

    def _exposure(self) -> tuple[Any, Any, Any, Any]:
        working, avoided = 1 - self.storage_time / DAY, sin(math.pi * self.storage_time / DAY)
        night = self.air_temperature - self.daily_swing / 2 * avoided / (math.pi * working)
        humidity = psychrometrics.vapor_humidity(night, self.humidity + 1e-8, self.air_pressure)
        sunlit = 1 - sin(math.pi * smallest(self.storage_time / DAY, 0.5))
        return night, humidity, self.solar_irradiance * sunlit / working, working

    def sizes(self) -> Sizes:
        yield from super().sizes()
        yield "water_store", 2 * self.volume

    def freeze(self, design: Values) -> None:
        """Keep the basin and the stores. A greater flow then fills the stores sooner."""
        super().freeze(design)
        self.specify(storage_time=None)

    def guesses(self, known: Values) -> Guesses:
        yield Rank.TYPICAL, self.storage_time, DAY / 3, self.storage
        yield from super().guesses(known)
