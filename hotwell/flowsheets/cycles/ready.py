"""What the ready plants on a project's cycles share. Their brine is given at the wellhead."""

from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.equipment import Cycle, expose_turbines
from hotwell.flowsheets.cycles.surroundings import Brine, Cooling, brine_of, expose_solutes, sizes_of_heat_sinks
from hotwell.flowsheets.parts import add_economics
from hotwell.flowsheets.plant import Flag, FluidName, Number, Numbers, Study, Value
from hotwell.flowsheets.shared import expose_resource_pressure
from hotwell.units import Sink, Source

ResourceTemperature = Annotated[Value, Number("at the wellhead", "K", sets="well.T")]
ResourcePressure = Annotated[Value, Number("by default 10 bar, or more to keep the brine liquid", "Pa")]
ResourceQuality = Annotated[Value, Number("steam's share of the flow at the wellhead", "", 0, 1, sets="well.quality")]
BrineFlow = Annotated[Value, Number("from the wells, steam included", "kg/s", sets="well.flow")]
Salinity = Annotated[Value, Number("sodium chloride's share of the wells' flow, by mass", "", 0, 0.25)]
GasFraction = Annotated[Value, Number("the gas's share of the wells' flow, by mass", "", 0, 0.1)]
WorkingFluid = Annotated[Any, FluidName("the working fluid: pure, or a mixture")]
Composition = Annotated[Value, Numbers("a mixture's mass fractions but the last", "", 0, 1)]
HasRecuperator = Annotated[bool, Flag("preheat the working fluid with the turbine's exhaust")]
InletPressure = Annotated[Value, Number("of the working fluid; by default by a rule of thumb", "Pa")]
Superheat = Annotated[Value, Number("at the turbine's inlet", "delta_K", 0)]
Pinch = Annotated[Value, Number("least temperature difference", "delta_K")]
CondensingTemperature = Annotated[Value, Number("of the working fluid; 30 degC, or a result with a heat sink", "K")]
CondenserPressure = Annotated[Value, Number("of the steam; 0.1 bar, or a result with a heat sink", "Pa")]
TurbineEfficiency = Annotated[
    Value, Number("isentropic and dry; by default by size for an organic fluid, and else 0.85", high=1)
]
TurbineStages = Annotated[Value, Numbers("of each organic fluid's turbine; by default 2", "", 1, 3)]
GeneratorEfficiency = Annotated[
    Value, Number("1 makes the net power a shaft power", high=1, sets="generator.efficiency")
]


def begin(
    temperature: float | None, salinity: float | None, gas_fraction: float | None, gas: str
) -> tuple[Flowsheet, Brine]:
    name, solutes = brine_of(salinity or 0, gas_fraction, gas)
    fs = Flowsheet(overview=False)
    fs.well, fs.reinjection = Source(name, **solutes), Sink()
    return fs, Brine(fs.well, fs.reinjection, temperature, has_gas=bool(gas_fraction))


def cooling_of(given: dict[str, Any]) -> Cooling:
    """From a plant's arguments."""
    for name in ("condensing_temperature", "condenser_pressures"):
        if given["heat_sink"] != "none" and given.get(name) is not None:
            raise InputError(f"With a heat_sink, {name} is a result. Set its approach instead.")
    names = ("heat_sink", "approach", "cooling_range", "condenser_pinch")
    return Cooling(*(given[name] for name in (*names, "air_temperature", "relative_humidity", "air_pressure")))


def finish(fs: Flowsheet, cycle: Cycle, given: dict[str, Any]) -> Flowsheet:
    """Add the costs, and an optimisation of the pressures for most net power, or if it has none, of its heat sink."""
    expose_turbines(fs, cycle.turbines)
    expose_solutes(fs, fs.well)
    if "resource_pressure" in given:
        expose_resource_pressure(fs, given["resource_pressure"])
    add_economics(fs, given["costs"], given["electricity_price"], wells=fs.well)
    if vary := [name for name in cycle.vary if "pressure" in name or "composition" in name]:
        fs.study = Study(maximize="net_power", vary=vary, constraints=cycle.limits())
    elif sizes := sizes_of_heat_sinks(fs):
        fs.study = Study(minimize="levelized_cost", vary=sizes)
    return fs
