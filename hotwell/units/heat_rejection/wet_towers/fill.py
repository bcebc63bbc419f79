"""A counterflow fill, alone or as the heart of a tower."""

from collections.abc import Sequence
from typing import Any, ClassVar

from hotwell.base.errors import InputError, StateError, unknown_name
from hotwell.base.quantities import Value, show
from hotwell.properties.psychrometrics import LIQUID_HEAT_CAPACITY
from hotwell.units.base import (
    POSITIVE,
    Equations,
    Guesses,
    Limit,
    Limits,
    Passage,
    Rank,
    Unit,
    Values,
    Variable,
    largest,
)
from hotwell.units.heat_rejection.wet_towers.characteristics import METHODS, Characteristic, characteristic_of
from hotwell.units.heat_rejection.wet_towers.collocation import POINTS
from hotwell.units.heat_rejection.wet_towers.column import Column, Element, estimate_water, water_enthalpy

FREEZING = 273.65
"""K. The coldest water that is accepted."""


class Fill(Unit):
    """Cools water by evaporation into air that rises through it.

    `method` is "poppe", which follows the air's humidity into fog, or "merkel". Without `fill`, give the
    `merkel_number` or a result that sets it. With `fill`, a `Characteristic` or the name of one, the Merkel number
    follows from `area`, `fill_height` and the flows. Each of the `elements` has four collocation levels.
    Both outlets are at the entering air's pressure.
    """

    exchanges_matter = True
    water = Passage()
    air = Passage()
    aliases: ClassVar = {"range": "cooling_range"}
    merkel_number = Variable("", bounds=(POSITIVE, None), typical=1.5, doc="of the fill, h_d A / m_w")
    evaporation = Variable("kg/s", doc="water taken up by the air, with its mist")
    approach = Variable("delta_K", doc="cold water above the entering air's wet bulb")
    cooling_range = Variable("delta_K", doc="hot water above cold water")
    duty = Variable("W", doc="heat given up by the water")
    hardware: Sequence[str] = ()
    """That depends on its characteristic, so `freeze` holds it."""

    def __init__(
        self,
        *,
        method: str = "poppe",
        fill: str | Characteristic | None = None,
        elements: int = 4,
        **values: Value | None,
    ) -> None:
        super().__init__()
        if method not in METHODS:
            raise unknown_name("method", str(method), METHODS)
        self.method, self.elements = method, whole_number("elements", elements, 50)
        self.characteristic = None if fill is None else characteristic_of(fill)
        if self.characteristic is not None:
            self._declare_characteristic(self.characteristic)
        self.specify(**values)

    def equations(self) -> Equations:
        water, air = self.water, self.air
        for side, name in ((water, "water"), (air, "moist-air")):
            if side.inlet.fluid.name.lower() != name:
                raise InputError(f"{side.label} takes {name}, not {side.inlet.fluid.name}.")
        column = self.column = self._column(
            [Element([self.merkel_number / self.elements] * len(POINTS))] * self.elements
        )
        yield "air_mass", air.outlet.flow == air.inlet.flow + self.evaporation
        yield "air_species", [air.outlet.composition[0] == column.top.w / (1 + column.top.w)]
        yield "air_pressure", air.outlet.p == air.inlet.p
        yield "water_pressure", water.outlet.p == air.inlet.p
        yield "evaporation", self.evaporation == column.dry_flow * (column.top.w - column.bottom.w)
        yield "approach", self.approach == water.outlet.T - air.inlet.wet_bulb
        yield "range", self.cooling_range == water.inlet.T - water.outlet.T
        yield "duty", self.duty == water.inlet.flow * water.inlet.h - water.outlet.flow * water.outlet.h
        gain = air.outlet.flow * air.outlet.h - air.inlet.flow * air.inlet.h
        yield "energy", gain == self.duty + self.heat() - self.work()
        yield from column.equations()
        # Ice has no state, so the outlet stops just short of it, and a limit refuses the solution.
        yield from self._collection(water_enthalpy(largest(column.bottom.water_T, FREEZING - 0.25), column.p))
        if self.characteristic is not None:
            yield "water_flux", self.water_flux * self.area == water.inlet.flow
            yield "air_flux", self.air_flux * self.area == column.dry_flow
            fluxes = self.water_flux**self.fill_water_exponent * self.air_flux**self.fill_air_exponent
            height = self.fill_height ** (1 + self.characteristic.merkel_number[self.method][3])
            yield "characteristic", self.merkel_number == self.fill_coefficient * fluxes * height

    def heat(self) -> Any:
        return 0

    def material_balances(self) -> Equations:
        water, air = self.water, self.air
        entering, leaving = (port.flow * port.composition[0] for port in (air.inlet, air.outlet))
        yield "dry air", air.inlet.flow - entering == air.outlet.flow - leaving
        yield "water", water.inlet.flow + entering + self._water_added() == water.outlet.flow + leaving

    def limits(self) -> Limits:
        cold = self.column.bottom.water_T
        yield Limit(
            cold >= FREEZING,
            "would ice up: the water leaves the air at {}, and must stay above 0.5 °C. Use less air or warmer water",
            ((cold, "K"),),
        )
        yield Limit(self.water.inlet.quality <= 0, "takes in steam: at {}, the water boils", (self.water.inlet.p,))
        stiffness = largest(*self.column.stiffness())
        advice = "so much transfer for its flows that {} transfer units fall in one element"
        yield Limit(stiffness <= 40, f"cannot be resolved: it has {advice}", ((stiffness, ""),))
        yield Limit(stiffness <= 12, f"is coarsely resolved: it has {advice}", ((stiffness, ""),), warning=True)
        for name, (low, high) in self.characteristic.ranges.items() if self.characteristic else ():
            variable = self.variables[name]
            yield Limit(
                (variable - low) * (high - variable) >= 0,
                f"uses its fill characteristic at {name} = {{}}, outside the tested {low:g} to {high:g}",
                (variable,),
                warning=True,
            )

    def freeze(self, design: Values) -> None:
        """Keep the fill's size, or without a characteristic its Merkel number, and let the cold water follow."""
        hardware = ["merkel_number"] if self.characteristic is None else ["area", "fill_height", "fill_coefficient"]
        results = ["approach", "merkel_number", "water_flux", "air_flux"]
        self.specify(**{name: None for name in results if name in self.variables})
        self.hold(design, *(self.variables[name] for name in hardware))
        self.water.outlet.specify(T=None)

    def guesses(self, known: Values) -> Guesses:
        water, inlet = self.water, self.air.inlet
        hot, cold, p = known[water.inlet.T], known[water.outlet.T], known[inlet.p]
        self._refuse_unreachable(known)
        if not known.has(water.outlet.T):
            typical = max(known[inlet.wet_bulb] + 4 + 8 * known.share, 283)
            yield Rank.TYPICAL if not known.has(water.inlet.T) else Rank.LAST, water.outlet.T, typical
        yield Rank.ROUGH, water.inlet.T, cold + 10
        if known.has(water.inlet.T, water.outlet.T) and hot != cold:
            yield Rank.INFORMED, water.inlet.flow, known[self.duty] / (LIQUID_HEAT_CAPACITY * (hot - cold))
        yield Rank.TEAR, water.inlet.flow, known[inlet.flow]
        if not known.has(water.inlet.T, water.inlet.flow, inlet.h, inlet.p):
            return
        flow, enthalpy = known[water.inlet.flow], known[inlet.h / (1 - inlet.composition[0])]
        if not known.has(inlet.flow):
            yield Rank.TYPICAL, inlet.flow, flow / self._loading(known, hot, cold, enthalpy, p)
        elif not known.has(self.merkel_number) and flow > 0 and known[inlet.flow] > 0:
            ratio, size = flow / known[inlet.flow], 0.05
            while size < 5 and estimate_water(hot, enthalpy, p, ratio, [size])[0] > cold:
                size *= 1.3
            if self.characteristic is not None:
                yield Rank.TYPICAL, self.area, flow / 3
            yield Rank.TYPICAL, self.merkel_number, size if known.has(water.outlet.T) else 1.5

    def _refuse_unreachable(self, known: Values) -> None:
        """No size of fill gives cold water that is not between the wet bulb and the hot water."""
        water, wet = self.water, known[self.air.inlet.wet_bulb]
        hot, cold = known[water.inlet.T], known[water.outlet.T]
        if not any(map(known.is_specified, (self.approach, water.outlet.T))):
            return
        asked = f"{self.label} cannot give cold water at {show(cold, 'K')}" if known.has(water.outlet.T) else ""
        if cold <= wet and not hot < cold:
            raise StateError(f"{asked}: that is not above the air's wet bulb, {show(wet, 'K')}.")
        if cold >= hot > wet and known.is_specified(water.inlet.T):
            raise StateError(f"{asked}: that is not below the hot water, {show(hot, 'K')}.")

    def _loading(self, known: Values, hot: float, cold: float, enthalpy: float, p: float) -> float:
        """Roughly the water per air that reaches `cold`."""
        if not known.has(self.water.outlet.T):
            return 1.0
        ratio = 8.0
        while ratio > 0.1:
            size = known.get(self.merkel_number, 0.3 + 1.6 / ratio**0.42)
            if estimate_water(hot, enthalpy, p, ratio, [size])[0] < cold:
                break
            ratio /= 1.2
        return ratio

    def _column(self, fill: Sequence[Element]) -> Column:
        column = Column(self, self.method, fill)
        column.start_from([self.merkel_number])
        return column

    def _collection(self, cold: Any) -> Equations:
        """What becomes of the water that reaches the bottom with the enthalpy `cold`."""
        yield "water_mass", self.water.outlet.flow == self.water.inlet.flow - self.evaporation
        yield "cold_water", self.water.outlet.h == cold

    def _water_added(self) -> Any:
        return 0

    def _declare_characteristic(self, characteristic: Characteristic) -> None:
        if self.method not in characteristic.merkel_number:
            fitted = " or ".join(map(repr, characteristic.merkel_number))
            raise InputError(f"This fill's characteristic holds for method={fitted}, not {self.method!r}.")
        coefficient, water, air, _ = characteristic.merkel_number[self.method]
        positive = (POSITIVE, None)
        for name, declaration in {
            "area": Variable("m2", bounds=positive, doc="plan area of all the fill"),
            "fill_height": Variable("m", bounds=positive, default=1.2, typical=1.2, doc="height of the fill"),
            "water_flux": Variable("kg/m2/s", bounds=positive, doc="water flow per plan area"),
            "air_flux": Variable("kg/m2/s", bounds=positive, doc="dry-air flow per plan area"),
            "fill_coefficient": Variable("", bounds=positive, default=coefficient, doc="c in Me/L = c Gw^a Ga^b L^d"),
            "fill_water_exponent": Variable("", default=water, doc="a in Me/L = c Gw^a Ga^b L^d"),
            "fill_air_exponent": Variable("", default=air, doc="b in Me/L = c Gw^a Ga^b L^d"),
        }.items():
            self.declare(name, declaration)


def whole_number(name: str, value: Any, most: int) -> int:
    if isinstance(value, bool) or value not in range(1, most + 1):
        raise InputError(f"{name} = {value!r} must be a whole number from 1 to {most}.")
    return int(value)
