from typing import Any

from hotwell.properties.geofluid.salt import WATER_MOLAR_MASS
from hotwell.units.base import Equations, Guesses, Inlet, Limit, Limits, Outlet, Rank, Sizes, Unit, Values, Variable


def motive_steam_ratio(motive: Any, suction: Any, discharge: Any, T: Any, molar_mass: Any = WATER_MOLAR_MASS) -> Any:
    """The kg of motive steam that an ejector needs for a kg of load, from pressures in Pa and the load's T in K.

    0.296 pd^1.19 / ps^1.04 (pm / ps)^0.015 PCF / TCF, with PCF = 3e-7 pm² - 0.0009 pm + 1.6101 and
    TCF = 2e-8 t² - 0.0006 t + 1.0047, in kPa and °C (El-Dessouky 1997, as given in WaterTAP and others). It holds for
    ratios up to 4, compression above 1.89 and motive steam at 1 to 35 bar. It was made for a load of steam. A heavier
    load is assumed to be easier by the root of its molar mass, in kg/mol, as in choked flow.

    >>> round(motive_steam_ratio(690e3, 10e3, 30e3, 313.15), 2)
    1.9
    """
    pm, ps, pd, t = motive / 1e3, suction / 1e3, discharge / 1e3, T - 273.15
    corrections = (3e-7 * pm**2 - 9e-4 * pm + 1.6101) / (2e-8 * t**2 - 6e-4 * t + 1.0047)
    return 0.296 * pd**1.19 / ps**1.04 * (pm / ps) ** 0.015 * corrections * (WATER_MOLAR_MASS / molar_mass) ** 0.5


class SteamEjector(Unit):
    """Compresses the gas and vapour at `suction` with a jet of `motive` steam, whose flow is a result.

    It follows `motive_steam_ratio` at any load, as a bank of ejectors that are switched in as needed would.
    """

    suction = Inlet()
    motive = Inlet()
    outlet = Outlet()
    pressure_ratio = Variable(
        "", bounds=(1, None), doc="outlet over suction pressure", hint="its outlet is below its suction pressure"
    )
    steam_ratio = Variable("", bounds=(0, None), output=True, doc="motive steam over load, by mass")
    hardware = ()

    def equations(self) -> Equations:
        suction, motive, outlet = self.suction, self.motive, self.outlet
        molar_mass = WATER_MOLAR_MASS
        if "gas" in suction.fluid.species:
            gas = suction.gas_fraction
            molar_mass = 1 / (gas / suction.fluid.gas.molar_mass + (1 - gas) / WATER_MOLAR_MASS)
        yield "mass", outlet.flow == suction.flow + motive.flow
        yield "energy", suction.flow * (suction.h - outlet.h) + motive.flow * (motive.h - outlet.h) == 0
        yield "ratio", outlet.p == self.pressure_ratio * suction.p
        yield "jet", self.steam_ratio == motive_steam_ratio(motive.p, suction.p, outlet.p, suction.T, molar_mass)
        yield "entrainment", motive.flow == self.steam_ratio * suction.flow

    def heat(self) -> int:
        return 0

    def sizes(self) -> Sizes:
        yield "ejector", self.motive.flow

    def freeze(self, design: Values) -> None:
        self.motive.specify(flow=None)

    def limits(self) -> Limits:
        motive, outlet = self.motive, self.outlet
        yield Limit(motive.p >= outlet.p, "cannot discharge at {} with motive steam at {}", (outlet.p, motive.p))
        yield Limit(motive.quality >= 0.9, "needs steam to drive it, not water at {} and {}", (motive.p, motive.T))
        yield Limit(self.suction.quality >= 0.9, "takes in liquid at its suction. Put a Separator before it")
        outside = "uses El-Dessouky's correlation outside its range: "
        for condition, message, shown in (
            (self.steam_ratio <= 4, "its steam ratio, {}, is above 4", self.steam_ratio),
            (self.pressure_ratio >= 1.89, "its pressure ratio, {}, is below 1.89", self.pressure_ratio),
            (abs(motive.p - 18e5) <= 17e5, "its motive steam, at {}, is not at 1 to 35 bar", motive.p),
        ):
            yield Limit(condition, outside + message, (shown,), warning=True)
        weak = "has motive steam at only {} for a discharge at {}, so a real one would need more of it"
        yield Limit(motive.p >= 2 * outlet.p, weak, (motive.p, outlet.p), warning=True)

    def guesses(self, known: Values) -> Guesses:
        yield Rank.ROUGH, self.outlet.p, (2 + 2 * known.share) * known[self.suction.p]
        if known.has(self.motive.h) and not known.has(self.suction.flow):  # The load waits for the steam that is left.
            yield Rank.TYPICAL, self.motive.flow, 0.01 * known.share, self.entrainment
