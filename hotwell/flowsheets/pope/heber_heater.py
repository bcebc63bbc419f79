"""The primary heater of the Heber binary plant, after Pope, Pines, Fulton and Doyle (1978)."""

from typing import Annotated

from hotwell.economics import HOURS_PER_YEAR, Economics
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Input, Number, Value, plant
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
from hotwell.units import Motor, Pump, Sink, Source

_BTU = 1055.056


@plant
def heber_heater(
    *,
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
    fouling_time_constant: Annotated[Value, Number("makes the fouling asymptotic", "year")] = None,
    downtime_basis: Annotated[
        str, Choice("downtime costs in proportion to the area, or the plant's lost output", ("area", "plant"))
    ] = "area",
    downtime: Annotated[Value, Input("for each cleaning", "day", 0)] = GIVEN["downtime"],
    cleaning_cost: Annotated[
        Value, Input("labour and chemicals for one cleaning, per inside area", "money/m2", 0)
    ] = GIVEN["cleaning_cost"],
    brine_price: Annotated[Value, Input("at the wellhead", "money/kg", 0)] = GIVEN["brine_price"],
    electricity_price: Annotated[Value, Input("for pumping and lost output", "money/kWh", 0)] = GIVEN[
        "electricity_price"
    ],
    resource_temperature: Annotated[Value, Number("of the brine", "K", sets="well.T")] = "455.37 K",
    resource_pressure: Annotated[Value, Number("of the brine", "Pa", sets="well.p")] = "1.06 MPa",
) -> Flowsheet:
    """The brine-to-isobutane heater of a 50 MW plant, sized from its geometry and costed with its cleaning.

    It is Example 1 of Pope et al. (1978). Pumps make up both pressure drops. The default optimisation minimises the
    cost of heat (Eq. 9) over the pinch, the cleaning frequency and both pressure drops. `cleaning_share` and
    `fouling_share` are the two sides of Eq. 4b. Money is in 1976 dollars.
    """
    fs = Flowsheet(overview=False)
    fs.well = Source("water")
    fs.feed = Source("isobutane", flow="1028 kg/s")
    heater = add_heater(fs, cleaning_effectiveness, fouling_time_constant)
    heater.specify(shells_in_series=shells_in_series, shells_in_parallel=shells_in_parallel)
    fs.feed_pump = Pump(efficiency=PUMP_EFFICIENCY)
    fs.motors = Motor(fs.brine_pump, fs.feed_pump, efficiency=MOTOR_EFFICIENCY)
    fs.to_turbine = Sink()
    fs.connect(fs.feed, fs.feed_pump, heater.cold, fs.to_turbine)
    heater.cold.inlet.specify(T="319.26 K")
    heater.cold.outlet.specify(T="422.04 K", p="4.137 MPa")
    fs.add_equation("feed_pump makes up the loss", fs.feed.p == heater.cold.outlet.p)

    fs.economics = economics = Economics(COSTS, power=heater.duty)
    economics.add_equipment("heater", item="shell_and_tube", size=heater.area)
    lost_output = downtime * 24 * GIVEN["plant_power"] / 1e3 * electricity_price
    if downtime_basis == "area":
        lost_output *= heater.inside_area / GIVEN["reference_area"]
    hours = economics.capacity_factor * HOURS_PER_YEAR
    pumping = economics.add_expense("pumping", electricity_price * hours * fs.motors.power / 1e3)
    cleaning = add_running_costs(fs, cleaning_cost, brine_price, lost_output)

    capital = fs.report(
        "annual_capital_cost", economics.fixed_charge_rate * economics.capital_cost, "money/year", "fixed charges"
    )
    fs.report("annual_pumping_cost", pumping)
    fs.report("annual_cost", economics.annual_cost)
    fs.report("heat_cost", economics.energy_cost * _BTU / 3.6, "money/MMBtu", "Eq. 9")
    fs.report("cleaning_share", cleaning / (capital + pumping + cleaning), "", "the left of Eq. 4b")
    fs.report("fouling_share", heater.fouling_rate * heater.U / heater.cleaning_frequency, "", "the right of Eq. 4b")
    fs.study = heater_study(fs, "heat_cost", [], tube_pressure_drop, shell_pressure_drop, baffle_spacing_ratio)
    return fs
