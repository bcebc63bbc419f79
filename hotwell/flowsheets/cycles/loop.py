"""A closed loop of working fluid: its cold end, and the parameters of the turbines that it feeds."""

from typing import Any

import pyomo.environ as pyo

from hotwell.base.errors import InputError, StateError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.surroundings import Cooling
from hotwell.properties import Fluid, PureFluid
from hotwell.units import AxialTurbine, Condenser, Pump, Recuperator
from hotwell.units.base import Variable, largest, smallest


class Loop:
    """Adds a condenser with its heat sink, a pump, and perhaps a recuperator. Their names begin with `prefix`.

    The heaters and turbines are left to go between `feed` and `exhaust`.
    """

    def __init__(
        self,
        fs: Flowsheet,
        cooling: Cooling,
        fluid: Fluid,
        composition: list[float] | None = None,
        *,
        recuperator: bool = False,
        condensing_temperature: float | None = None,
        prefix: str = "",
    ) -> None:
        if cooling and condensing_temperature is not None:
            raise InputError("With a heat_sink, condensing_temperature is a result. Set its approach instead.")
        self.fs, self.fluid, self.mix, self.prefix = fs, fluid, composition_of(fluid, composition), prefix
        name = "condenser" if fs.component("condenser") is None else "second_condenser"
        fs.add_component(name, Condenser(T=None if cooling else condensing_temperature or 303.15))
        condensing = cooling.cool(fs, name) if cooling else fs.component(name).hot
        self.condenser, self.pump, self.recuperator = fs.component(name), Pump(), None
        fs.add_component(f"{prefix}pump", self.pump)
        fs.connect(condensing.outlet, self.pump, fluid=fluid)
        self.feed, self.exhaust = self.pump.outlet, condensing.inlet
        if recuperator:
            fs.add_component(f"{prefix}recuperator", recovering := Recuperator())
            fs.connect(self.pump, recovering.cold)
            fs.connect(recovering.hot, condensing.inlet)
            self.recuperator, self.feed, self.exhaust = recovering, recovering.cold.outlet, recovering.hot.inlet
        self.condensing_T = self.pump.inlet.T if cooling else self.condenser.T
        self.cold = fs.air_temperature + 15 if cooling else self.condensing_T
        """About the condensing temperature, from what is specified."""
        self.coldest = condensing_temperature or ((cooling.air_temperature or 293.15) + 20 if cooling else 303.15)
        self.is_open = bool(fluid.species) and fluid.composition is None and composition is None
        """Whether its composition is left for an optimisation to find."""
        self._fractions = self._expose_composition()

    def _expose_composition(self) -> list[Any]:
        fs, fluid = self.fs, self.fluid
        fractions = [self.pump.inlet.stream.variable(f"{name}_fraction") for name in fluid.species]
        for name, fraction, value in zip(fluid.species, fractions, self.mix, strict=True):
            fs.expose(f"{self.prefix}{name}_fraction", fraction, bounds=(0, 1))
            if fluid.composition is None:
                fs.specify({f"{self.prefix}{name}_fraction": value})
        if fractions:
            fs.expose(f"{self.prefix}composition", fractions, bounds=(0, 1))
        return fractions

    def below_critical(self, T: Any) -> Any:
        """The hottest that it boils at by default, if that is less than T."""
        return smallest(T, critical_point(self.fluid, self.mix)[1] - 25)

    def boiling_pressure(self, *temperatures: Any) -> Any:
        """At the lowest of some temperatures, and at most 10 K below the critical one.

        For a mixture it is rough, and is kept above the condensing pressure, which a wide glide raises.
        """
        fluid: Any = self.fluid
        if not (fractions := self._fractions):
            return pyo.exp(fluid.log_vapor_pressure(smallest(fluid.critical_temperature - 10, *temperatures)))
        parts = list(zip(fluid.equation.moles([*fractions, 1 - sum(fractions)])[0], fluid.components, strict=True))
        critical = sum(x * each.critical_temperature for x, each in parts)
        reduced = smallest(critical - 20, *temperatures) / critical
        logarithm = sum(x * each.log_vapor_pressure(reduced * each.critical_temperature) for x, each in parts)
        return largest(pyo.exp(logarithm), 1.25 * self.pump.inlet.p)

    def expose_inlet(
        self, inlet: Any, hottest: float, superheat: float | None, boiling: list[Any], T: Any = None, prefix: str = ""
    ) -> None:
        """A turbine's parameters. Until they are given, it boils at the lowest of `boiling`, and enters at `T`."""
        fs, coldest, hottest = self.fs, self.coldest, min(hottest, self.fluid.temperature_range[1])
        fs.expose(
            f"{prefix}turbine_inlet_pressure",
            inlet.p,
            bounds=_pressure_range(self.fluid, self.mix, coldest, hottest, superheat),
            rule=inlet.p == self.boiling_pressure(*boiling) if boiling else None,
        )
        bounds = (min(coldest + 5, hottest), hottest)
        fs.expose(
            f"{prefix}turbine_inlet_temperature", inlet.T, bounds=bounds, rule=None if T is None else T == inlet.T
        )
        if superheat is not None:
            least = 1 if isinstance(inlet.unit, AxialTurbine) else 0  # Assumed, to keep drops off its blades.
            fs.expose(
                f"{prefix}superheat", inlet.stream.variable("superheat"), bounds=(least, max(hottest - coldest, 1))
            )
            fs.specify({f"{prefix}superheat": superheat})


def least_pinch(fs: Flowsheet, heaters: list[Any], margins: dict[str, Any], name: str = "heater_pinch") -> Any:
    """The variable that no pinch of some heaters is below. They widen where that keeps the `margins` above 0 K."""
    if len(heaters) == 1 and not margins:
        return heaters[0].pinch
    fs.least_pinch = Variable("delta_K", bounds=(0, None)).create()
    spare = [*(heater.pinch - fs.least_pinch for heater in heaters), *margins.values()]
    fs.when_frozen(free=[fs.add_equation(" or ".join([name, *margins]), smallest(*spare) == 0)])
    return fs.least_pinch


def composition_of(fluid: Fluid, given: list[float] | None) -> tuple[float, ...]:
    if not (isinstance(fluid, PureFluid) or fluid.components):
        raise InputError(f"binary needs a pure working fluid or a mixture of such fluids, not {fluid.name}.")
    count = len(fluid.species)
    if given is None:
        return fluid.composition or (1 / (count + 1),) * count
    if not count:
        raise InputError(f"composition is for a mixture, and {fluid.name} is one substance.")
    if len(given) != count or sum(given) > 1:
        raise InputError(f"composition takes the mass fractions of {', '.join(fluid.species)}, which sum to at most 1.")
    return tuple(map(float, given))


def critical_point(fluid: Any, mix: tuple[float, ...]) -> tuple[float, float]:
    """The pressure and the temperature above which it does not boil."""
    p, T = fluid.top_of_dome(mix)
    return float(p), float(T)


def highest_temperature(fluid: Fluid) -> float:
    """Up to which its equation of state holds, at any composition."""
    return min(each.temperature_range[1] for each in (fluid, *fluid.components))


def _pressure_range(
    fluid: Any, mix: tuple[float, ...], coldest: float, hottest: float, superheat: float | None
) -> tuple[float, float]:
    """For a mixture that is no standard blend, it is wide enough for any composition."""
    top_p, top_T = fluid.top_of_dome(mix)

    def boiling(T: float, quality: int) -> float:
        try:
            return float(min(fluid.flash(mix, T=T, quality=quality).p, 0.95 * top_p))
        except StateError:
            return float(0.95 * top_p)

    low = boiling(coldest + 2, 0)
    if superheat is None and hottest > top_T:
        high = min(4 * top_p, fluid.highest_pressure)
    else:
        high = max(low, boiling(hottest - (superheat or 0), 1))
    others = fluid.components if fluid.substance is fluid.unmixed else ()
    lows, highs = zip((low, high), *(_pressure_range(x, (), coldest, hottest, superheat) for x in others), strict=True)
    return min(lows), max(highs)
