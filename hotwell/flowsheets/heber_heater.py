"""The primary heater of the Heber binary plant, after Pope, Pines, Fulton and Doyle (1978)."""

from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.economics import CostSet, Economics
from hotwell.economics.block import HOURS_PER_YEAR
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Count, Number, plant
from hotwell.model.study import Study
from hotwell.units import Fouling, Motor, Pump, ShellAndTube, Sink, Source
from hotwell.units.base import POSITIVE, Variable

COSTS = CostSet.load("pope-1978")
GIVEN = COSTS.assumptions
FOULING_FACTORS = (5.812e-4, 1.937e-4, 1.761e-5)
"""Eq. 8: m²K/W inside the tubes at one cleaning a year, from the coldest brine to the hottest."""
FOULING_STEPS = (353.2, 405.4)
PUMP_EFFICIENCY, MOTOR_EFFICIENCY = 0.80, 0.95
_BTU = 1055.056

Pinch = Annotated[Value, Number("least temperature difference", "delta_K")]
CleaningFrequency = Annotated[Value, Number("cleanings a year", "1/year")]
TubePressureDrop = Annotated[Value, Number("of the brine", "delta_Pa")]
ShellPressureDrop = Annotated[Value, Number("of the isobutane; sets the baffle spacing", "delta_Pa")]
BaffleSpacingRatio = Annotated[Value, Number("over the shell diameter; by default 1, and free in the study")]
BaffleCut = Annotated[Value, Number("window height over shell diameter", "", 0.05, 0.49)]
ShellsInSeries = Annotated[int, Count("that each stream passes")]
ShellsInParallel = Annotated[int, Count("trains that share the flow")]
FoulingMultiplier = Annotated[Value, Number("scales the study's fouling", "", 0)]
CleaningEffectiveness = Annotated[Value, Number("share of a year's deposit that is removed", high=1)]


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
    downtime: Annotated[Value, Number("for each cleaning", "day", 0)] = GIVEN["downtime"],
    cleaning_cost: Annotated[
        Value, Number("labour and chemicals for one cleaning, per inside area", "money/m2", 0)
    ] = GIVEN["cleaning_cost"],
    brine_price: Annotated[Value, Number("at the wellhead", "money/kg", 0)] = GIVEN["brine_price"],
    electricity_price: Annotated[Value, Number("for pumping and lost output", "money/kWh", 0)] = GIVEN[
        "electricity_price"
    ],
    resource_temperature: Annotated[Value, Number("of the brine", "K")] = "455.37 K",
    resource_pressure: Annotated[Value, Number("of the brine", "Pa")] = "1.06 MPa",
) -> Flowsheet:
    """The brine-to-isobutane heater of a 50 MW plant, sized from its geometry and costed with its cleaning.

    It is Example 1 of Pope et al. (1978). Pumps make up both pressure drops. The plant's study minimises the
    cost of heat (Eq. 9) over the pinch, the cleaning frequency and both pressure drops. `cleaning_share` and
    `fouling_share` are the two sides of Eq. 4b. Money is in 1976 dollars.
    """
    if None not in (tube_pressure_drop, shell_pressure_drop, baffle_spacing_ratio):
        raise InputError("Give shell_pressure_drop or baffle_spacing_ratio, or with both set tube_pressure_drop free.")
    fs = Flowsheet()
    fs.well = Source("water", T=resource_temperature, p=resource_pressure)
    fs.feed = Source("isobutane", flow="1028 kg/s")
    heater = add_heater(fs, cleaning_effectiveness, fouling_time_constant)
    heater.specify(
        pinch=pinch,
        cleaning_frequency=cleaning_frequency,
        hot_pressure_drop=tube_pressure_drop,
        cold_pressure_drop=shell_pressure_drop,
        baffle_spacing_ratio=baffle_spacing_ratio,
        baffle_cut=baffle_cut,
        shells_in_series=shells_in_series,
        shells_in_parallel=shells_in_parallel,
        fouling_multiplier=fouling_multiplier,
    )
    fs.feed_pump = Pump(efficiency=PUMP_EFFICIENCY)
    fs.motors = Motor(fs.brine_pump, fs.feed_pump, efficiency=MOTOR_EFFICIENCY)
    fs.to_turbine = Sink()
    fs.connect(fs.feed, fs.feed_pump, heater.cold, fs.to_turbine)
    heater.cold.inlet.specify(T="319.26 K")
    heater.cold.outlet.specify(T="422.04 K", p="4.137 MPa")
    fs.add_equation("feed_pump makes up the loss", fs.feed.p == heater.cold.outlet.p)

    fs.economics = economics = Economics(COSTS, power=heater.duty)
    economics.add_equipment("heater", item="shell_and_tube", size=heater.area)
    price = add_parameter(fs, "electricity_price", "money/kWh", electricity_price)
    lost_output = add_parameter(fs, "downtime", "day", downtime) * 24 * GIVEN["plant_power"] / 1e3 * price
    if downtime_basis == "area":
        lost_output *= heater.inside_area / GIVEN["reference_area"]
    hours = economics.capacity_factor * HOURS_PER_YEAR
    pumping = economics.add_expense("pumping", price * hours * fs.motors.power / 1e3)
    cleaning = add_running_costs(fs, cleaning_cost, brine_price, lost_output)

    capital = fs.report(
        "annual_capital_cost", economics.fixed_charge_rate * economics.capital_cost, "money/year", "fixed charges"
    )
    fs.report("annual_pumping_cost", pumping)
    fs.report("annual_cost", economics.annual_cost)
    fs.report("heat_cost", economics.energy_cost * _BTU / 3.6, "money/MMBtu", "Eq. 9")
    fs.report("cleaning_share", cleaning / (capital + pumping + cleaning), "", "the left of Eq. 4b")
    fs.report("fouling_share", heater.fouling_rate * heater.U / heater.cleaning_frequency, "", "the right of Eq. 4b")
    fs.expose("resource_temperature", fs.well.T)
    fs.expose("resource_pressure", fs.well.p)
    fs.study = heater_study(fs, "heat_cost", [])
    return fs


def add_heater(fs: Flowsheet, effectiveness: Value, time_constant: Value = None) -> ShellAndTube:
    """Put the study's exchanger after `fs.well`, with a pump that returns the brine at the well's pressure.

    Eq. 8 is the whole deposit at one cleaning a year. Cleaning removes the share `effectiveness` of that, and
    the rest stays at any frequency, as the constant b of Eq. 2.
    """
    if effectiveness is None:
        raise InputError("cleaning_effectiveness needs a value.")
    rates = [effectiveness * factor for factor in FOULING_FACTORS]
    fs.heater = heater = ShellAndTube(
        fouling=Fouling(rates, steps=FOULING_STEPS, time_constant=time_constant),
        residual_resistance=0 if effectiveness == 1 else None,
        bundle_clearance="20 mm",  # Assumed, as usual for a fixed tube sheet of this size.
        baffle_clearance="7.9 mm",  # TEMA's for shells of 1.4 to 1.8 m, as given in ht.
    )
    fs.brine_pump = Pump(efficiency=PUMP_EFFICIENCY)
    fs.reinjection = Sink()
    fs.connect(fs.well, heater.hot, fs.brine_pump, fs.reinjection)
    fs.add_equation("brine_pump makes up the loss", fs.reinjection.p == fs.well.p)
    if effectiveness < 1:
        left = heater.fouling_rate * (1 / effectiveness - 1)
        fs.add_equation("residual deposit", heater.residual_resistance == left)
    for name, variable in {
        "pinch": heater.pinch,
        "cleaning_frequency": heater.cleaning_frequency,
        "tube_pressure_drop": heater.hot_pressure_drop,
        "shell_pressure_drop": heater.cold_pressure_drop,
        "duty": heater.duty,
        "area": heater.area,
        "mean_difference": heater.mean_difference,
        "u_design": heater.U,
        "u_clean": heater.U_clean,
        "fouling_rate": heater.fouling_rate,
        "fouling_resistance": heater.fouling_resistance,
        "residual_resistance": heater.residual_resistance,
        "tubes": heater.tubes,
        "tube_length": heater.tube_length,
        "tube_velocity": heater.tube_velocity,
        "shell_diameter": heater.shell_diameter,
        "baffle_spacing": heater.baffle_spacing,
        "brine_flow": fs.well.flow,
        "brine_outlet_temperature": heater.hot.outlet.T,
    }.items():
        fs.report(name, variable)
    return heater


def add_parameter(fs: Flowsheet, name: str, unit: str, value: Value) -> Any:
    """A variable of the plant's own, which is not negative."""
    variable = Variable(unit, bounds=(0, None), typical=value or POSITIVE).create()
    fs.add_component(name, variable)
    fs.expose(name, variable)
    fs.specify({name: value})
    return variable


def add_running_costs(fs: Flowsheet, cleaning_cost: Value, brine_price: Value, lost_output: Any = 0) -> Any:
    """Bill the cleaning and the brine. Returns the yearly cost of cleaning."""
    heater, economics = fs.heater, fs.economics
    labour = add_parameter(fs, "cleaning_cost", "money/m2", cleaning_cost) * heater.inside_area
    brine = fs.well.flow * economics.capacity_factor * HOURS_PER_YEAR * 3600
    price = add_parameter(fs, "brine_price", "money/kg", brine_price)
    fs.report("annual_brine_cost", economics.add_expense("brine", price * brine))
    cleaning = economics.add_expense("cleaning", heater.cleaning_frequency * (labour + lost_output))
    return fs.report("annual_cleaning_cost", cleaning)


def heater_study(fs: Flowsheet, objective: str, others: list[str]) -> Study:
    """Expose the heater's design, and vary it together with `others`.

    At one baffle spacing ratio the two pressure drops rise and fall together. So unless that ratio is
    given, it is free within the usual 0.2 to 1, and the shell's pressure drop sets it.
    """
    heater = fs.heater
    ratio = heater.baffle_spacing_ratio
    tubes, shell = heater.hot_pressure_drop, heater.cold_pressure_drop
    by_default = not (ratio.fixed or shell.fixed)
    if shell.fixed and not (tubes.fixed or ratio.fixed):
        ratio.fix(1)
    fs.expose("pinch", heater.pinch, bounds=(1, 30))
    fs.expose("cleaning_frequency", heater.cleaning_frequency, bounds=(0.02, 50))
    fs.expose("tube_pressure_drop", tubes, bounds=("0.1 kPa", "500 kPa"))
    fs.expose(
        "shell_pressure_drop",
        shell,
        bounds=("5 kPa", "1 MPa"),
        rule=ratio == 1 if by_default else None,
    )
    fs.expose("baffle_spacing_ratio", ratio, bounds=(0.2, 1))
    fs.expose("baffle_cut", heater.baffle_cut, bounds=(0.15, 0.45))
    fs.expose("fouling_multiplier", heater.fouling_multiplier)
    vary = [*others, "pinch", "cleaning_frequency", "tube_pressure_drop" if tubes.fixed else "shell_pressure_drop"]
    if ratio.fixed or not tubes.fixed:
        return Study(minimize=objective, vary=vary)
    spacing = {"widest baffle spacing": ratio <= 1, "closest baffle spacing": ratio >= 0.2}
    return Study(minimize=objective, vary=[*vary, "shell_pressure_drop"], constraints=spacing)
