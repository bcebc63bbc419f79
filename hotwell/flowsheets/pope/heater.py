"""The study's heater with its parameters, its running costs and its optimisation."""

from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.economics import HOURS_PER_YEAR, CostSet
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Count, Number, Study, Value
from hotwell.units import Fouling, Pump, ShellAndTube, Sink

COSTS = CostSet.load("pope-1978")
GIVEN = COSTS.assumptions
FOULING_FACTORS = (5.812e-4, 1.937e-4, 1.761e-5)
"""Eq. 8: m²K/W inside the tubes at one cleaning a year, from the coldest brine to the hottest."""
FOULING_STEPS = (353.2, 405.4)
PUMP_EFFICIENCY, MOTOR_EFFICIENCY = 0.80, 0.95

Pinch = Annotated[Value, Number("least temperature difference", "delta_K", sets="heater.pinch", vary=(1, 30))]
CleaningFrequency = Annotated[
    Value, Number("cleanings a year", "1/year", sets="heater.cleaning_frequency", vary=(0.02, 50))
]
TubePressureDrop = Annotated[
    Value, Number("of the brine", "delta_Pa", sets="heater.hot_pressure_drop", vary=("0.1 kPa", "500 kPa"))
]
ShellPressureDrop = Annotated[
    Value, Number("of the isobutane; sets the baffle spacing", "delta_Pa", vary=("5 kPa", "1 MPa"))
]
BaffleSpacingRatio = Annotated[
    Value,
    Number(
        "over the shell diameter; by default 1, and varied by the optimiser",
        sets="heater.baffle_spacing_ratio",
        vary=(0.2, 1),
    ),
]
BaffleCut = Annotated[
    Value, Number("window height over shell diameter", "", 0.05, 0.49, sets="heater.baffle_cut", vary=(0.15, 0.45))
]
ShellsInSeries = Annotated[int, Count("that each stream passes")]
ShellsInParallel = Annotated[int, Count("trains that share the flow")]
FoulingMultiplier = Annotated[Value, Number("scales the study's fouling", "", 0, sets="heater.fouling_multiplier")]
CleaningEffectiveness = Annotated[Value, Number("share of a year's deposit that is removed", high=1)]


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


def add_running_costs(fs: Flowsheet, cleaning_cost: Value, brine_price: Value, lost_output: Any = 0) -> Any:
    """Bill the cleaning and the brine. Returns the yearly cost of cleaning."""
    heater, economics = fs.heater, fs.economics
    labour = cleaning_cost * heater.inside_area
    brine = fs.well.flow * economics.capacity_factor * HOURS_PER_YEAR * 3600
    fs.report("annual_brine_cost", economics.add_expense("brine", brine_price * brine))
    cleaning = economics.add_expense("cleaning", heater.cleaning_frequency * (labour + lost_output))
    return fs.report("annual_cleaning_cost", cleaning)


def heater_study(
    fs: Flowsheet, objective: str, others: list[str], tubes: float | None, shell: float | None, spacing: float | None
) -> Study:
    """Vary the heater's design together with `others`, given the two pressure drops and the baffle spacing ratio.

    At one baffle spacing ratio the two pressure drops rise and fall together. So unless that ratio is
    given, it is free within the usual 0.2 to 1, and the shell's pressure drop sets it.
    """
    if None not in (tubes, shell, spacing):
        raise InputError("Give shell_pressure_drop or baffle_spacing_ratio, or with both set tube_pressure_drop free.")
    ratio = fs.heater.baffle_spacing_ratio
    if shell is not None and tubes is None and spacing is None:
        fs.heater.specify(baffle_spacing_ratio=(spacing := 1))
    rule = ratio == 1 if shell is None and spacing is None else None
    fs.expose("shell_pressure_drop", fs.heater.cold_pressure_drop, rule=rule)
    vary = [*others, "pinch", "cleaning_frequency", "shell_pressure_drop" if tubes is None else "tube_pressure_drop"]
    if spacing is not None or tubes is None:
        return Study(minimize=objective, vary=vary)
    limits = {"widest baffle spacing": ratio <= 1, "closest baffle spacing": ratio >= 0.2}
    return Study(minimize=objective, vary=[*vary, "shell_pressure_drop"], constraints=limits)
