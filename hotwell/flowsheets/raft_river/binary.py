from typing import Annotated, Any, NamedTuple

from hotwell.base.errors import InputError
from hotwell.economics import HOURS_PER_YEAR
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts import Costs
from hotwell.flowsheets.plant import Choice, FluidName, Number, Study, Value, plant, to_si
from hotwell.flowsheets.raft_river.bill import add_bill, assumption
from hotwell.properties import get_fluid
from hotwell.units import OnceThroughCondenser, Pump, Sink, Source, SupercriticalHeater, Turbine


class Design(NamedTuple):
    """From the study's Tables 2 and 7. The passes follow from its mass fluxes."""

    pressure: str
    tube_diameter: str
    tube_flux: float
    """lb/h/ft²."""
    tubes_per_shell: int
    passes: int
    correction: float


DESIGNS = {
    "R12": Design("700 psia", "0.625 inch", 1.6e6, 6400, 4, 0.8),
    "R22": Design("835 psia", "0.625 inch", 1.06e6, 7900, 4, 0.8),
    "R13B1": Design("1450 psia", "0.375 inch", 1.68e6, 14000, 6, 0.9),
    "propane": Design("1000 psia", "0.5 inch", 0.93e6, 9500, 4, 0.8),
}
_DRY = 1.001
"""The exhaust's least quality: a little superheat keeps an optimum off the phase boundary."""


@plant
def raft_river_binary(
    *,
    fluid: Annotated[Any, FluidName("R12, R22, R13B1 or propane")] = "R22",
    turbine_inlet_pressure: Annotated[Value, Number("by default the study's for the fluid", "Pa")] = None,
    turbine_inlet_temperature: Annotated[Value, Number("of the working fluid", "K")] = "280 degF",
    condensing_temperature: Annotated[Value, Number("of the saturated liquid that leaves", "K")] = "70 degF",
    heater_pinch: Annotated[
        Value, Number("least temperature difference", "delta_K", sets="heater.pinch", vary=(1, 30))
    ] = "10 degF",
    mean_difference: Annotated[
        str, Choice("the heater's: from its two ends as printed, or along its length", ("printed", "integrated"))
    ] = "printed",
    net_power: Annotated[
        Value, Number("turbine less feed pump; the cooling pump's is bought", "W", sets="net_power")
    ] = "100 MW",
    resource_temperature: Annotated[
        Value, Number("of the saturated water at the wellhead", "K", sets="well.T")
    ] = "300 degF",
    cooling_water_temperature: Annotated[
        Value, Number("it warms by 10 °F", "K", sets="condenser.water_temperature")
    ] = "50 degF",
    turbine_efficiency: Annotated[Value, Number("isentropic", high=1, sets="turbine.efficiency")] = 0.85,
    pump_efficiency: Annotated[Value, Number("of the feed pump with its motor", high=1, sets="pump.efficiency")] = 0.75,
    costs: Costs = "raft-river",
) -> Flowsheet:
    """The supercritical Rankine plant of the Raft River design study, sized for its power and costed.

    The default optimisation finds the turbine inlet pressure and temperature and the condensing temperature for the
    lowest cost of energy. It keeps the design study's rules: a supercritical pressure, a dry exhaust, and
    approaches of 20 °F at the heater's hot end and 10 °F in the condenser.
    """
    name = next((name for name in DESIGNS if get_fluid(name) is fluid), None)
    if name is None:
        raise InputError(f"raft-river-binary has turbine prices for {', '.join(DESIGNS)} only, not {fluid.name}.")
    design = DESIGNS[name]

    fs = Flowsheet(overview=False)
    fs.well = Source("water", subcooling="0.1 K")  # the study's 67 psia, but clearly liquid
    fs.heater = SupercriticalHeater(
        integrated=mean_difference == "integrated",
        tube_diameter=design.tube_diameter,
        tube_wall="0.0021 ft",
        tube_flux=f"{design.tube_flux} lb/h/ft**2",
        tubes_per_shell=design.tubes_per_shell,
        passes=design.passes,
        correction=design.correction,
    )
    fs.turbine = Turbine()
    fs.condenser = OnceThroughCondenser(
        U="200 Btu/h/ft**2/delta_degF",
        cooling_range="10 degF",
        cold_pressure_drop="15 psi",
    )
    fs.pump = Pump()
    fs.reinjection = Sink()
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid=fluid)
    inlet = fs.turbine.inlet
    inlet.specify(p=design.pressure)

    add_bill(fs, costs, flashing=False)
    economics = fs.economics
    economics.add_equipment("heater", item="heat_exchanger", size=fs.heater.area)
    economics.add_equipment("turbine", item=f"{name}_turbine", size=fs.turbine.power)
    economics.add_equipment("condenser", item="condenser", size=fs.condenser.area)
    for pump, power in (("feed", fs.pump.power), ("cooling", fs.condenser.pump_power)):
        economics.add_equipment(f"{pump}_pump", item="pump", size=power)
        economics.add_equipment(f"{pump}_motor", item="motor", size=power)
    bought = economics.capacity_factor * HOURS_PER_YEAR * fs.condenser.pump_power / 1e3
    economics.add_expense("cooling_pump", assumption(costs, "electricity_price") * bought)

    fs.report("turbine_power", fs.turbine.power)
    fs.report("pump_power", fs.pump.power)
    fs.report("cooling_pump_power", fs.condenser.pump_power)
    fs.report("working_fluid_flow", inlet.flow)
    fs.report("heater_area", fs.heater.area)
    fs.report("condenser_area", fs.condenser.area)

    twenty = to_si("20 degF", "delta_K")
    hottest, coldest = (resource_temperature or 600) - twenty, (cooling_water_temperature or 273.15) + twenty
    fs.expose("turbine_inlet_pressure", inlet.p, bounds=(1.02 * fluid.critical_pressure, "3000 psia"))
    fs.expose("turbine_inlet_temperature", inlet.T, bounds=(min(fluid.critical_temperature + 5, hottest), hottest))
    fs.expose("condensing_temperature", fs.condenser.T, bounds=(coldest, coldest + 25))
    fs.study = Study(
        minimize="energy_cost",
        vary=["turbine_inlet_pressure", "turbine_inlet_temperature", "condensing_temperature"],
        constraints={"dry exhaust": fs.condenser.dryness >= _DRY},
    )
    return fs
