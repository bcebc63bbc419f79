from typing import Annotated, Any

from scipy.constants import year

from hotwell import units
from hotwell.base.errors import InputError
from hotwell.base.quantities import ATMOSPHERE, Value
from hotwell.economics import Economics
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Flag, Number, plant
from hotwell.model.study import Study
from hotwell.units import Generator, Pump, Sink, Source, Turbine
from hotwell.units.base import Limit, Variable
from hotwell.units.gas_removal.strippers import PENTANE_SOLUBILITY

_SALINITY, _PUMP_EFFICIENCY = 0.25, 0.8
_AIR_SHARE = 0.01
"""Of the condenser's gas, by volume: the deaerator leaves the brine in equilibrium with it."""


@plant
def solar_pond(
    *,
    condenser: Annotated[str, Choice("its kind", ("drop", "bubble", "packed-bed", "shell-and-tube"))] = "bubble",
    net_power: Annotated[Value, Number("that the plant is sized for", "W")] = "5 MW",
    condenser_pressure: Annotated[Value, Number("at the turbine's exhaust", "Pa")] = "73.8 kPa",
    cooling_water_temperature: Annotated[Value, Number("from the pond or the tower", "K")] = "20 degC",
    cooling_range: Annotated[Value, Number("the coolant's rise", "delta_K")] = "5 K",
    drop_diameter: Annotated[Value, Number("twice the median, in a drop condenser", "m")] = "1.3 mm",
    bubble_diameter: Annotated[Value, Number("in a bubble condenser", "m")] = "6 mm",
    pressure_gradient: Annotated[Value, Number("sets a packed bed's area", "Pa/m")] = 1200,
    wetted_share: Annotated[Value, Number("of a packed bed's surface; by default Onda's", high=1)] = None,
    tube_velocity: Annotated[Value, Number("in a shell-and-tube condenser", "m/s")] = "1.8 m/s",
    strippers: Annotated[bool, Flag("a deaerator and a degasser, around a direct-contact condenser")] = True,
    deaerator_loading: Annotated[Value, Number("share of the flux that floods; sets its area", high=1)] = 1 / 1.1,
    degasser_loading: Annotated[Value, Number("the same", high=1)] = 1 / 1.1,
    cooling_pond: Annotated[bool, Flag("a free pond in place of the shell-and-tube condenser's tower")] = False,
    pond_temperature: Annotated[Value, Number("of the storage layer; assumed", "K")] = "80 degC",
    heater_pinch: Annotated[Value, Number("of the boiler; assumed", "delta_K")] = "2 K",
    turbine_inlet_pressure: Annotated[Value, Number("of the pentane", "Pa")] = "300 kPa",
    superheat: Annotated[Value, Number("at the turbine inlet", "delta_K", 0)] = "5 K",
    turbine_efficiency: Annotated[Value, Number("isentropic; the study books no loss here", high=1)] = 1,
    generator_efficiency: Annotated[Value, Number("with the turbine's losses, as in the study", high=1)] = 0.9,
) -> Flowsheet:
    """Fisher and Wright's (1984) pentane cycle on a solar pond, with a direct-contact boiler, in 1980 dollars.

    The direct-contact condensers are cooled by brine from an evaporating pond. The plant's study finds the
    condenser's pressure, the coolant's rise, the drop or bubble size and the columns' areas for the least capital,
    with a pinch of at least 0.5 K.
    """
    tubes = condenser == "shell-and-tube"
    if cooling_pond and not tubes:
        raise InputError("cooling_pond replaces the tower of condenser = shell-and-tube. The others have a pond.")
    fs = Flowsheet()
    fs.pond, fs.boiler = units.SolarPond(T=pond_temperature), units.DirectContactBoiler(sections=5, pinch=heater_pinch)
    fs.brine_pump, fs.brine_turbine = Pump(efficiency=_PUMP_EFFICIENCY), units.HydraulicTurbine(efficiency=0.7)
    fs.turbine, fs.pump = Turbine(efficiency=turbine_efficiency), Pump(efficiency=_PUMP_EFFICIENCY)
    fs.generator = Generator(fs.turbine, efficiency=generator_efficiency)
    fs.cooling_pump = Pump(efficiency=_PUMP_EFFICIENCY)
    size = {
        "drop": ("drop_diameter", drop_diameter, ("0.8 mm", "2 mm")),
        "bubble": ("bubble_diameter", bubble_diameter, ("4 mm", "8 mm")),
        "packed-bed": ("pressure_gradient", pressure_gradient, (200, 1700)),
        "shell-and-tube": ("tube_velocity", tube_velocity, (0.9, 3)),
    }[condenser]
    fs.condenser = _condenser(condenser, wetted_share)
    fs.connect(fs.pond, fs.brine_pump, fs.boiler.hot, fs.brine_turbine, fs.pond, fluid="brine")
    fs.connect(fs.pump, fs.boiler.cold, fs.turbine, fs.condenser.hot, fs.pump, fluid="pentane")
    fs.pond.outlet.specify(salt_fraction=_SALINITY)
    fs.pump.inlet.specify(quality=0)
    fs.turbine.inlet.specify(p=turbine_inlet_pressure, superheat=superheat)

    stripped = strippers and not tubes
    if stripped:
        _add_strippers(fs, deaerator_loading, degasser_loading)
    path = [fs.deaerator, fs.condenser.cold, fs.degasser] if stripped else [fs.condenser.cold]
    if tubes and not cooling_pond:
        fs.tower = units.PackagedTower()
        fs.connect(fs.cooling_pump, *path, fs.tower.water, fs.cooling_pump, fluid="water")
        cold = fs.tower.T
    else:
        fs.intake = Source("water") if tubes else Source("brine", salt_fraction=_SALINITY)
        fs.outfall = Sink(p=ATMOSPHERE)
        fs.connect(fs.intake, fs.cooling_pump, *path, fs.outfall)
        fs.intake.specify(p=ATMOSPHERE)
        cold = fs.intake.T
    rise = fs.add_variable("cooling_range", Variable("delta_K", bounds=(0, None)))
    fs.add_equation("range", cold + rise == fs.condenser.cold.outlet.T)
    fs.when_frozen(free=[rise, fs.net_power], hold=[fs.cooling_pump.inlet.flow, fs.brine_pump.inlet.flow])

    fs.expose("net_power", fs.net_power)
    fs.expose("condenser_pressure", fs.turbine.outlet.p, bounds=("58 kPa", "110 kPa"))
    fs.expose("cooling_water_temperature", cold)
    fs.expose("cooling_range", rise, bounds=(3, 12))
    fs.expose(size[0], fs.condenser.variables["velocity" if tubes else size[0]], bounds=size[2])
    fs.expose("pond_temperature", fs.pond.T)
    fs.expose("heater_pinch", fs.boiler.pinch)
    fs.expose("turbine_inlet_pressure", fs.turbine.inlet.p)
    fs.expose("superheat", fs.turbine.inlet.stream.variable("superheat"))
    fs.expose("turbine_efficiency", fs.turbine.efficiency)
    fs.expose("generator_efficiency", fs.generator.efficiency)
    fs.specify({size[0]: size[1]}, net_power=net_power, condenser_pressure=condenser_pressure)
    fs.specify(cooling_water_temperature=cooling_water_temperature, cooling_range=cooling_range)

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
        vary=["condenser_pressure", "cooling_range", size[0], *["deaerator_loading", "degasser_loading"] * stripped],
        constraints={"least pinch": fs.condenser.pinch >= 0.5},
    )
    return fs


def _condenser(kind: str, wetted_share: Value) -> Any:
    if kind == "packed-bed":
        return units.PackedBedCondenser(wetted_share=wetted_share)
    if kind != "shell-and-tube":
        return units.DropCondenser() if kind == "drop" else units.BubbleCondenser()
    tubes: dict[str, Any] = {"tube_diameter": "20 mm", "tube_wall": "0.5 mm", "wall_conductivity": 47.6}
    fouling = 1.761e-4 * (1 + 20 / 19)
    return units.SurfaceCondenser(sections=5, passes=1, rows=1, end_loss=0, fouling=fouling, **tubes)


def _add_strippers(fs: Flowsheet, deaerator_loading: Value, degasser_loading: Value) -> None:
    fs.deaerator, fs.degasser = units.Deaerator(loading=deaerator_loading), units.Degasser(loading=degasser_loading)
    pressure = fs.turbine.outlet.p
    fs.add_equation("air in the condenser", fs.deaerator.stripped_to == _AIR_SHARE * pressure)
    fs.add_equation("pentane in the coolant", fs.degasser.saturated_at == pressure)
    fs.add_equation("pentane returned", fs.degasser.discharge_pressure == pressure)
    for name in ("deaerator", "degasser"):
        fs.expose(f"{name}_loading", getattr(fs, name).loading, bounds=(0.3, 1 / 1.1))


def _pentane_loss(fs: Flowsheet, tubes: bool, stripped: bool) -> Any:
    """kg/s, with the coolant."""
    if tubes or stripped:
        return 0 if tubes else fs.degasser.remaining
    message = "has no degasser, so still air over its pond can explode. Air that its brine releases is not modelled"
    fs.condenser.checks.append(Limit(fs.turbine.outlet.p <= 0, message, warning=True))
    return PENTANE_SOLUBILITY * fs.turbine.outlet.p * fs.cooling_pump.inlet.flow


def _add_economics(fs: Flowsheet, loss: Any) -> None:
    """The turbine and the boiler's pumps are in the power block. Lost pentane is capitalised, as in the study."""
    fs.economics = economics = Economics("fisher-wright")
    priced = ("pond", "boiler", "condenser", "cooling_pump", "deaerator", "degasser", "tower")
    economics.add_units(*(unit for name in priced if (unit := fs.component(name)) is not None))
    economics.add_equipment("power_block", item="power_block", size=fs.pump.inlet.flow)
    rules = economics.costs.assumptions
    yearly = rules["boiler_loss"] + rules["pentane_price"] * year * loss
    economics.add_equipment("pentane", rules["capitalization"] * yearly, installation_factor=1)
    fs.report("capital_cost", economics.capital_cost)
    fs.report("energy_cost", economics.energy_cost)
