"""A whole binary plant round the heater of Pope, Pines, Fulton and Doyle (1978)."""

from typing import Annotated

from hotwell.economics import Economics
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Input, Number, Value, plant
from hotwell.flowsheets.pope.heater import (
    COSTS,
    GIVEN,
    MOTOR_EFFICIENCY,
    PUMP_EFFICIENCY,
    BaffleCut,
    BaffleSpacingRatio,
    CleaningEffectiveness,
    CleaningFrequency,
    FoulingMultiplier,
    Pinch,
    ShellPressureDrop,
    ShellsInParallel,
    ShellsInSeries,
    TubePressureDrop,
    add_heater,
    add_running_costs,
    heater_study,
)
from hotwell.units import Condenser, Generator, Load, Motor, Pump, Source, Turbine


@plant
def heber_binary(
    *,
    net_power: Annotated[Value, Number("delivered", "W", sets="net_power")] = "50 MW",
    resource_temperature: Annotated[Value, Number("of the brine", "K", sets="well.T")] = "455.37 K",
    resource_pressure: Annotated[Value, Number("of the brine", "Pa", sets="well.p")] = "1.06 MPa",
    turbine_inlet_pressure: Annotated[
        Value, Number("above isobutane's critical 3.63 MPa", "Pa", sets="turbine.inlet.p", vary=("3.8 MPa", "8 MPa"))
    ] = "4.137 MPa",
    turbine_inlet_temperature: Annotated[Value, Number("of the isobutane", "K")] = "422.04 K",
    condensing_temperature: Annotated[
        Value, Number("2.5 K of pumping below the study's feed", "K", sets="condenser.T")
    ] = "316.7 K",
    turbine_efficiency: Annotated[Value, Number("isentropic; assumed", high=1, sets="turbine.efficiency")] = 0.85,
    generator_efficiency: Annotated[
        Value, Number("electric over shaft power; assumed", high=1, sets="generator.efficiency")
    ] = 0.98,
    cooling_load: Annotated[Value, Input("fan and pump power over heat rejected; assumed", "", 0, 0.1)] = 0.015,
    pinch: Pinch = "9.527 K",
    cleaning_frequency: CleaningFrequency = 0.968,
    tube_pressure_drop: TubePressureDrop = "7 kPa",
    shell_pressure_drop: ShellPressureDrop = None,
    baffle_spacing_ratio: BaffleSpacingRatio = None,
    baffle_cut: BaffleCut = 0.46,
    shells_in_series: ShellsInSeries = 4,
    shells_in_parallel: ShellsInParallel = 2,
    fouling_multiplier: FoulingMultiplier = 1,
    cleaning_effectiveness: CleaningEffectiveness = 0.9,
    downtime: Annotated[Value, Input("for each cleaning", "day", 0, 50)] = GIVEN["downtime"],
    cleaning_cost: Annotated[
        Value, Input("labour and chemicals for one cleaning, per inside area", "money/m2", 0)
    ] = GIVEN["cleaning_cost"],
    brine_price: Annotated[Value, Input("at the wellhead", "money/kg", 0)] = GIVEN["brine_price"],
) -> Flowsheet:
    """A supercritical isobutane plant with the heater of `heber-heater`, costed in 1976 dollars.

    The capacity factor is 85 % at one cleaning a year, and each further cleaning takes its downtime from
    that. The default optimisation minimises the cost of energy over the turbine's inlet state, the pinch, the
    cleaning frequency and both pressure drops.
    """
    fs = Flowsheet(overview=False)
    fs.well = Source("water")
    heater = add_heater(fs, cleaning_effectiveness)
    heater.specify(shells_in_series=shells_in_series, shells_in_parallel=shells_in_parallel)
    fs.turbine = Turbine()
    fs.generator = Generator(fs.turbine)
    fs.condenser = Condenser()
    fs.cooling = Load()
    fs.feed_pump = Pump(efficiency=PUMP_EFFICIENCY)
    fs.motors = Motor(fs.brine_pump, fs.feed_pump, efficiency=MOTOR_EFFICIENCY)
    fs.connect(fs.feed_pump, heater.cold, fs.turbine, fs.condenser, fs.feed_pump, fluid="isobutane")
    fs.add_equation("fans and pumps", fs.cooling.power == cooling_load * fs.condenser.duty)
    inlet = fs.turbine.inlet

    fs.economics = economics = Economics(COSTS, capacity_factor=None)
    economics.add_equipment("heater", item="shell_and_tube", size=heater.area)
    economics.add_equipment("power_block", item="power_block", size=fs.generator.power)
    lost = (heater.cleaning_frequency - 1) * downtime / 365
    fs.add_equation("availability", economics.capacity_factor == COSTS.finance["capacity_factor"] - lost)
    add_running_costs(fs, cleaning_cost, brine_price)

    fs.report("gross_power", fs.generator.power)
    fs.report("working_fluid_flow", inlet.flow)
    for name in ("capacity_factor", "capital_cost", "annual_cost", "energy_cost"):
        fs.report(name, economics.variables[name])
    fs.expose("turbine_inlet_temperature", inlet.T, bounds=(410, max((resource_temperature or 500) - 2, 410)))
    fs.study = heater_study(
        fs,
        "energy_cost",
        ["turbine_inlet_pressure", "turbine_inlet_temperature"],
        tube_pressure_drop,
        shell_pressure_drop,
        baffle_spacing_ratio,
    )
    return fs
