from typing import Annotated, Any

from scipy.constants import atm, year

from hotwell.base.errors import InputError
from hotwell.economics import Economics
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Flag, Input, Number, Study, Value, plant
from hotwell.units import (
    BubbleCondenser,
    Deaerator,
    Degasser,
    DirectContactBoiler,
    DropCondenser,
    Generator,
    HydraulicTurbine,
    PackagedTower,
    PackedBedCondenser,
    Pump,
    Sink,
    SolarPond,
    Source,
    SurfaceCondenser,
    Turbine,
)
from hotwell.units.base import Limit

_SALINITY, _PUMP_EFFICIENCY = 0.25, 0.8
_SIZES = {
    "drop": "drop_diameter",
    "bubble": "bubble_diameter",
    "packed-bed": "pressure_gradient",
    "shell-and-tube": "tube_velocity",
}
_AIR_SHARE = 0.01
"""Of the condenser's gas, by volume: the deaerator leaves the brine in equilibrium with it."""


@plant
def solar_pond(
    *,
    condenser: Annotated[str, Choice("its kind", ("drop", "bubble", "packed-bed", "shell-and-tube"))] = "bubble",
    net_power: Annotated[Value, Number("that the plant is sized for", "W", sets="net_power")] = "5 MW",
    condenser_pressure: Annotated[
        Value, Number("at the turbine's exhaust", "Pa", sets="turbine.outlet.p", vary=("58 kPa", "110 kPa"))
    ] = "73.8 kPa",
    cooling_water_temperature: Annotated[Value, Number("from the pond or the tower", "K")] = "20 degC",
    cooling_range: Annotated[Value, Input("the coolant's rise", "delta_K", vary=(3, 12))] = "5 K",
    drop_diameter: Annotated[
        Value, Number("twice the median, in a drop condenser", "m", vary=("0.8 mm", "2 mm"))
    ] = "1.3 mm",
    bubble_diameter: Annotated[Value, Number("in a bubble condenser", "m", vary=("4 mm", "8 mm"))] = "6 mm",
    pressure_gradient: Annotated[Value, Number("sets a packed bed's area", "Pa/m", vary=(200, 1700))] = 1200,
    wetted_share: Annotated[Value, Number("of a packed bed's surface; by default Onda's", high=1)] = None,
    tube_velocity: Annotated[Value, Number("in a shell-and-tube condenser", "m/s", vary=(0.9, 3))] = "1.8 m/s",
    strippers: Annotated[bool, Flag("a deaerator and a degasser, around a direct-contact condenser")] = True,
    deaerator_loading: Annotated[
        Value,
        Number(
            "the deaerator's share of the flux that floods; sets its area",
            high=1,
            sets="deaerator.loading",
            vary=(0.3, 1 / 1.1),
            if_present=True,
        ),
    ] = 1 / 1.1,
    degasser_loading: Annotated[
        Value,
        Number(
            "the degasser's share of the flux that floods; sets its area",
            high=1,
            sets="degasser.loading",
            vary=(0.3, 1 / 1.1),
            if_present=True,
        ),
    ] = 1 / 1.1,
    cooling_pond: Annotated[bool, Flag("a free pond in place of the shell-and-tube condenser's tower")] = False,
    pond_temperature: Annotated[Value, Number("of the storage layer; assumed", "K", sets="pond.T")] = "80 degC",
    heater_pinch: Annotated[Value, Number("of the boiler; assumed", "delta_K", sets="boiler.pinch")] = "2 K",
    turbine_inlet_pressure: Annotated[Value, Number("of the pentane", "Pa", sets="turbine.inlet.p")] = "300 kPa",
    superheat: Annotated[Value, Number("at the turbine inlet", "delta_K", 0, sets="turbine.inlet.superheat")] = "5 K",
    turbine_efficiency: Annotated[
        Value, Number("isentropic; the study books no loss here", high=1, sets="turbine.efficiency")
    ] = 1,
    generator_efficiency: Annotated[
        Value, Number("with the turbine's losses, as in the study", high=1, sets="generator.efficiency")
    ] = 0.9,
) -> Flowsheet:
    """Fisher and Wright's (1984) pentane cycle on a solar pond, with a direct-contact boiler, in 1980 dollars.

    The direct-contact condensers are cooled by brine from an evaporating pond. The default optimisation finds the
    condenser's pressure, the coolant's rise, the drop or bubble size and the columns' areas for the least capital,
    with a pinch of at least 0.5 K.
    """
    tubes = condenser == "shell-and-tube"
    if cooling_pond and not tubes:
        raise InputError("cooling_pond replaces the tower of condenser = shell-and-tube. The others have a pond.")
    fs = Flowsheet(overview=False)
    fs.pond, fs.boiler = SolarPond(), DirectContactBoiler(sections=5)
    fs.brine_pump, fs.brine_turbine = Pump(efficiency=_PUMP_EFFICIENCY), HydraulicTurbine(efficiency=0.7)
    fs.turbine, fs.pump = Turbine(), Pump(efficiency=_PUMP_EFFICIENCY)
    fs.generator = Generator(fs.turbine)
    fs.cooling_pump = Pump(efficiency=_PUMP_EFFICIENCY)
    size = _SIZES[condenser]
    fs.condenser = _condenser(condenser, wetted_share)
    fs.connect(fs.pond, fs.brine_pump, fs.boiler.hot, fs.brine_turbine, fs.pond, fluid="brine")
    fs.connect(fs.pump, fs.boiler.cold, fs.turbine, fs.condenser.hot, fs.pump, fluid="pentane")
    fs.pond.outlet.specify(salt_fraction=_SALINITY)
    fs.pump.inlet.specify(quality=0)

    stripped = strippers and not tubes
    if stripped:
        _add_strippers(fs)
    path = [fs.deaerator, fs.condenser.cold, fs.degasser] if stripped else [fs.condenser.cold]
    if tubes and not cooling_pond:
        fs.tower = PackagedTower()
        fs.connect(fs.cooling_pump, *path, fs.tower.water, fs.cooling_pump, fluid="water")
        cold = fs.tower.T
    else:
        fs.intake = Source("water") if tubes else Source("brine", salt_fraction=_SALINITY)
        fs.outfall = Sink(p=atm)
        fs.connect(fs.intake, fs.cooling_pump, *path, fs.outfall)
        fs.intake.specify(p=atm)
        cold = fs.intake.T
    fs.add_equation("range", cold + cooling_range == fs.condenser.cold.outlet.T)
    fs.when_frozen(free=[cooling_range, fs.net_power], hold=[fs.cooling_pump.inlet.flow, fs.brine_pump.inlet.flow])

    fs.expose("cooling_water_temperature", cold)
    fs.expose(size, fs.condenser.variables[size])

    fs.report("gross_power", fs.generator.power)
    fs.report("efficiency", fs.net_power / fs.boiler.duty, "", "net power over heat input")
    fs.report("heat_input", fs.boiler.duty)
    fs.report("working_fluid_flow", fs.pump.inlet.flow)
    fs.report("cooling_water_flow", fs.cooling_pump.inlet.flow)
    fs.report("cooling_pump_power", fs.cooling_pump.power)
    fs.report("pond_area", fs.pond.area)
    _add_economics(fs, _pentane_loss(fs, tubes, stripped))
    fs.study = Study(
        minimize="capital_cost",
        vary=["condenser_pressure", "cooling_range", size, *["deaerator_loading", "degasser_loading"] * stripped],
        constraints={"least pinch": fs.condenser.pinch >= 0.5},
    )
    return fs


def _condenser(kind: str, wetted_share: Value) -> Any:
    if kind == "packed-bed":
        return PackedBedCondenser(wetted_share=wetted_share)
    if kind != "shell-and-tube":
        return DropCondenser() if kind == "drop" else BubbleCondenser()
    tubes: dict[str, Any] = {"tube_diameter": "20 mm", "tube_wall": "0.5 mm", "wall_conductivity": 47.6}
    fouling = 1.761e-4 * (1 + 20 / 19)
    return SurfaceCondenser(sections=5, passes=1, rows=1, end_loss=0, fouling=fouling, **tubes)


def _add_strippers(fs: Flowsheet) -> None:
    fs.deaerator, fs.degasser = Deaerator(), Degasser()
    pressure = fs.turbine.outlet.p
    fs.add_equation("air in the condenser", fs.deaerator.stripped_to == _AIR_SHARE * pressure)
    fs.when_frozen(free=[fs.deaerator.height])
    fs.add_equation("pentane in the coolant", fs.degasser.saturated_at == pressure)
    fs.add_equation("pentane returned", fs.degasser.discharge_pressure == pressure)


def _pentane_loss(fs: Flowsheet, tubes: bool, stripped: bool) -> Any:
    """kg/s, with the coolant."""
    if tubes or stripped:
        return 0 if tubes else fs.degasser.remaining
    message = "has no degasser, so still air over its pond can explode. Air that its brine releases is not modelled"
    fs.condenser.checks.append(Limit(fs.turbine.outlet.p <= 0, message, warning=True))
    return Degasser.solubility.default * fs.turbine.outlet.p * fs.cooling_pump.inlet.flow


def _add_economics(fs: Flowsheet, loss: Any) -> None:
    """The turbine and the boiler's pumps are in the power block. Lost pentane is capitalised, as in the study."""
    fs.economics = economics = Economics("fisher-wright")
    priced = ("pond", "boiler", "condenser", "cooling_pump", "deaerator", "degasser", "tower")
    economics.add_units(*(unit for name in priced if (unit := fs.component(name)) is not None), warn=False)
    economics.add_equipment("power_block", item="power_block", size=fs.pump.inlet.flow)
    rules = economics.costs.assumptions
    yearly = rules["boiler_loss"] + rules["pentane_price"] * year * loss
    economics.add_equipment("pentane", rules["capitalization"] * yearly, installation_factor=1)
    fs.report("capital_cost", economics.capital_cost)
    fs.report("energy_cost", economics.energy_cost)
