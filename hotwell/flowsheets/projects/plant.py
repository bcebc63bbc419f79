from typing import Annotated, Any, get_args

from hotwell.base.errors import InputError
from hotwell.economics import Financing
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.district import ARRANGEMENTS, add_district_heating, sell_heat
from hotwell.flowsheets.cycles.equipment import expose_turbines, give
from hotwell.flowsheets.cycles.ready import Composition, HasRecuperator, InletPressure, TurbineEfficiency, TurbineStages
from hotwell.flowsheets.cycles.surroundings import (
    Brine,
    Cooling,
    brine_of,
    expose_solutes,
    limit_reinjection,
    sizes_of_heat_sinks,
)
from hotwell.flowsheets.parts import (
    AirPressure,
    AirTemperature,
    Approach,
    CondenserPinch,
    CoolingRange,
    Costs,
    GasName,
    GasRemoval,
    HeatSink,
    RelativeHumidity,
    add_economics,
)
from hotwell.flowsheets.plant import (
    Choice,
    Count,
    Flag,
    FluidName,
    Input,
    Number,
    Numbers,
    OrNone,
    Study,
    Table,
    Text,
    Value,
    plant,
)
from hotwell.flowsheets.projects.cycles import CYCLES, cycles_with, options_of
from hotwell.flowsheets.projects.field import add_field, close_field
from hotwell.flowsheets.projects.limits import add_fresh_water, forbid_vacuum, keep_margins
from hotwell.units import Reservoir

_HEAT_SINKS, _REMOVALS = (get_args(kind)[1].options for kind in (HeatSink, GasRemoval))
_FLASHES_ABOVE = 473.15
"""K. NREL's Annual Technology Baseline takes binary plants up to here."""
_USUAL_DEMAND = 10e6
_YEAR = 8760 * 3600
_OF_HEATING = ("heating", "supply_temperature", "return_temperature")


def _share(doc: str, sets: str, low: float = 0) -> Number:
    return Number(doc, "", low, 1, sets=sets)


@plant
def project(
    *,
    cycle: Annotated[
        str, Choice("auto is binary up to 200 °C, flash above, and dry-steam on steam", ("auto", *CYCLES))
    ] = "auto",
    heat_sink: Annotated[
        str, Choice("auto is a wet tower for steam turbines, and else air-cooled", ("auto", *_HEAT_SINKS))
    ] = "auto",
    reservoir_temperature: Annotated[
        Value, Number("at the start", "K", 323.15, 623.15, sets="reservoir.temperature")
    ] = "150 degC",
    reservoir_pressure: Annotated[Value, Number("at the bottom of the wells; by default hydrostatic", "Pa")] = None,
    reservoir_quality: Annotated[
        Value, Number("instead of its pressure: steam's share in a boiling reservoir; 1 for dry-steam", "", 0, 1)
    ] = None,
    salinity: Annotated[Value, Number("sodium chloride's share of the brine's mass", "", 0, 0.25)] = 0,
    gas_fraction: Annotated[Value, Number("the gas's share of the brine's mass", "", 0, 0.1)] = 0,
    gas: GasName = "CO2",
    silica_fraction: Annotated[Value, Number("by mass; by default in equilibrium with quartz", "", 0, 0.01)] = None,
    decline_rate: Annotated[
        Value, Number("a year, as a share of the reservoir's lead over the injected water; by default 0.5 %", "", 0, 1)
    ] = None,
    fractures: Annotated[Value, Number("instead of decline_rate: how many of Gringarten's there are", "", 1)] = None,
    fracture_area: Annotated[Value, Number("of one face of one", "m2")] = None,
    fracture_spacing: Annotated[Value, Number("between neighbours", "m")] = None,
    cooling_table: Annotated[Any, Table('instead of decline_rate: years and kelvin lost, as in "10:3, 30:18"')] = None,
    lift: Annotated[
        str,
        Choice(
            "auto lets the wells flow for a cycle that needs steam, and pumps others", ("auto", "pumped", "flowing")
        ),
    ] = "auto",
    well_depth: Annotated[Value, Number("of all wells", "m", 50, 10_000, sets="producers.depth")] = "2000 m",
    well_diameter: Annotated[
        Value, Number("of the bore", "m", 0.05, 1, sets="producers.diameter", vary=(0.2159, 0.35))
    ] = "0.31115 m",
    well_flow: Annotated[
        Value, Number("of one producer; by default 80 kg/s, or 15 of steam", "kg/s", sets="producers.well_flow")
    ] = None,
    production_wells: Annotated[Value, Number("how many", "", sets="producers.count", vary=(1, 20))] = 3,
    injection_wells: Annotated[Value, Number("how many", "", sets="injectors.count", vary=(1, 20))] = 2,
    makeup_wells: Annotated[
        Value,
        Number(
            "the most producers that a lifetime adds to keep up the power", "", 0, 100, sets="producers.makeup_wells"
        ),
    ] = 0,
    productivity_index: Annotated[
        Value, Number("flow of a producer per drawdown", "kg/s/Pa", sets="producers.productivity_index")
    ] = "5 kg/s/bar",
    injectivity_index: Annotated[
        Value, Number("flow of an injector per overpressure", "kg/s/Pa", sets="injectors.injectivity_index")
    ] = "5 kg/s/bar",
    well_pump_efficiency: Annotated[Value, Number("with the motor", high=1, sets="injectors.efficiency")] = 0.75,
    drilling_success: Annotated[
        Value, Number("share of holes that are not dry; GETEM's", high=1, sets="producers.success_rate")
    ] = 0.76,
    gathering_length: Annotated[
        Value, Number("from each producer; GEOPHIRES's", "m", sets="gathering.length")
    ] = "750 m",
    fluid: Annotated[Any, OrNone(FluidName("by default isobutane for binary, and else isopentane"))] = None,
    composition: Composition = None,
    supercritical: Annotated[bool, Flag("binary: heat the fluid above its critical pressure")] = False,
    turbine_inlet_pressure: InletPressure = None,
    turbine_inlet_temperature: Annotated[Value, Number("binary: instead of superheat", "K")] = None,
    superheat: Annotated[Value, Number("at the turbine inlet; by default 2 K", "delta_K", 0)] = None,
    heater_pinch: Annotated[Value, Number("least temperature difference; by default 5 K", "delta_K")] = None,
    heater_effectiveness: Annotated[
        Value, Number("instead of heater_pinch: how far the brine cools towards the entering fluid", high=1)
    ] = None,
    recuperator: HasRecuperator = False,
    recuperator_pinch: Annotated[Value, Number("least temperature difference; by default 5 K", "delta_K")] = None,
    second_fluid: Annotated[Any, OrNone(FluidName("series-binary: of the colder loop; by default the same"))] = None,
    second_turbine_inlet_pressure: Annotated[
        Value, Number("at the lower pressure, or in the colder loop", "Pa")
    ] = None,
    second_superheat: Annotated[Value, Number("at the second turbine's inlet; by default 2 K", "delta_K", 0)] = None,
    second_heater_pinch: Annotated[Value, Number("in the second heater; by default 5 K", "delta_K")] = None,
    second_heater_effectiveness: Annotated[Value, Number("instead of second_heater_pinch", high=1)] = None,
    second_heat_sink: Annotated[
        str | None, OrNone(Choice("of a second or bottoming loop; by default the same kind", _HEAT_SINKS))
    ] = None,
    ammonia_fraction: Annotated[Value, Number("kalina: by mass; by default 0.85", "", 0.01, 0.9999)] = None,
    stages: Annotated[int | None, Count("flash: as many as there are flash pressures, or else two")] = None,
    flash_pressures: Annotated[Any, Numbers("one a stage; by default at equal steps of temperature", "Pa")] = None,
    gas_removal: Annotated[str | None, OrNone(Choice("behind a steam turbine; by default hybrid", _REMOVALS))] = None,
    turbine_efficiency: TurbineEfficiency = None,
    turbine_stages: TurbineStages = None,
    heat_demand: Annotated[
        Value, Number("of district heating, as the year's mean; by default 10 MW for heat-and-power", "W", 0)
    ] = None,
    heating: Annotated[str | None, OrNone(Choice("beside the cycle, by default, or after it", ARRANGEMENTS))] = None,
    supply_temperature: Annotated[Value, Number("of district heating; by default 80 °C", "K", 283.15, 463.15)] = None,
    return_temperature: Annotated[Value, Number("of district heating; by default 50 °C", "K", 278.15)] = None,
    min_reinjection_temperature: Annotated[Value, Number("the brine goes back no colder", "K")] = None,
    max_silica_saturation: Annotated[
        Value, Input("that an optimum may have in the injected brine; above 1 needs treatment", "")
    ] = 1,
    max_water: Annotated[Value, Number("fresh water for cooling, in the design's air", "kg/s", 0)] = None,
    allow_vacuum: Annotated[bool, Flag("let a condenser be below the air's pressure")] = True,
    generator_efficiency: Annotated[Value, Number("assumed", high=1, sets="generator.efficiency")] = 0.97,
    air_temperature: AirTemperature = "15 degC",
    relative_humidity: RelativeHumidity = 0.6,
    air_pressure: AirPressure = "1013.25 hPa",
    approach: Approach = None,
    cooling_range: CoolingRange = "10 K",
    condenser_pinch: CondenserPinch = "4 K",
    costs: Costs = "geothermal",
    electricity_price: Annotated[Value, Number("in today's money; assumed", "money/kWh", 0)] = "0.12 USD/kWh",
    heat_price: Annotated[
        Value, Number("in today's money; assumed", "money/kWh", 0, sets="financing.heat_price")
    ] = "0.03 USD/kWh",
    water_price: Annotated[Value, Input("of fresh water for cooling", "money/m3", 0)] = 0,
    years: Annotated[Value, Number("of operation; by default the cost set's", "year", 1, 100)] = None,
    discount_rate: Annotated[Value, Number("real, a year; by default the cost set's", "", -0.5, 1)] = None,
    capacity_factor: Annotated[
        Value, Number("share of the year that it runs; by default the cost set's", high=1)
    ] = None,
    construction_years: Annotated[
        Value, Number("of even spending", "year", 1, 20, sets="financing.construction_years")
    ] = 1,
    inflation: Annotated[Value, _share("a year", "financing.inflation", -0.2)] = 0,
    debt_fraction: Annotated[Value, _share("share of the capital that is borrowed", "financing.debt_fraction")] = 0,
    debt_rate: Annotated[Value, _share("nominal interest, a year", "financing.debt_rate")] = 0.06,
    tax_rate: Annotated[Value, _share("on income", "financing.tax_rate")] = 0,
    investment_credit: Annotated[Value, _share("share of the capital", "financing.investment_credit")] = 0,
    depreciation: Annotated[str, Text("macrs, or straight-line-20 with its years")] = "macrs",
) -> Flowsheet:
    """A site, its wells and a cycle, with a real heat sink and every pump counted.

    The summary is of the first year, before tax; `lifetime` follows the years. The default optimisation finds the
    well flow, the cycle's design and the heat sink's size, within the pump's depth and the silica limit. It seeks the
    least levelised cost or, if heat is sold, the greatest net present value.
    """
    given = dict(locals())
    if cycle == "auto":
        is_hot = (reservoir_temperature or 0) > _FLASHES_ABOVE
        cycle = "dry-steam" if reservoir_quality == 1 else "flash" if is_hot else "binary"
    kind = CYCLES[cycle]
    heat_sink = kind.heat_sink if heat_sink == "auto" else heat_sink
    boiling = _boiling(cycle, reservoir_quality, reservoir_pressure, salinity)
    lift = ("flowing" if boiling else kind.lift) if lift == "auto" else lift
    heat_demand = _USUAL_DEMAND if heat_demand is None and cycle == "heat-and-power" else heat_demand
    _refuse_unused(given | {"cycle": cycle}, bool(heat_demand))
    name, solutes = brine_of(salinity or 0, gas_fraction, gas)
    decline = _decline(decline_rate, fractures, fracture_area, fracture_spacing, cooling_table)
    silica = {} if silica_fraction is None else {"silica_fraction": silica_fraction}

    fs = Flowsheet(overview=False)
    add_field(fs, Reservoir(name, **solutes, **decline, **silica, **boiling), pumped=lift == "pumped")
    is_steam = boiling.get("quality", 0) > 0.5
    give(fs, "well_flow", fs.producers.well_flow, 15 if is_steam else 80, (2, 60) if is_steam else (10, 250))
    cooling = Cooling(
        heat_sink, approach, cooling_range, condenser_pinch, air_temperature, relative_humidity, air_pressure
    )
    brine = Brine(fs.gathering, fs.injectors, reservoir_temperature, wells=fs.producers, has_gas=bool(gas_fraction))
    brine = limit_reinjection(fs, brine, fs.injectors, min_reinjection_temperature)
    if heat_demand:
        brine = add_district_heating(fs, brine, heating or "parallel", supply_temperature, return_temperature)
        fs.specify(heat_demand=heat_demand)
        fs.expose("heating", heating or "parallel")
    built = kind.add(fs, brine, cooling, **{name: given[name] for name in options_of(cycle)})
    expose_turbines(fs, built.turbines)
    fs.report("gross_power", fs.generator.power)
    close_field(fs, takes_steam=built.condensate is not None)
    add_fresh_water(fs, built, max_water)
    keep_margins(fs, brine, built)
    if not allow_vacuum:
        forbid_vacuum(fs, built, air_pressure)
    expose_solutes(fs, fs.reservoir)
    fs.expose("silica_fraction", fs.reservoir.silica_fraction)
    if boiling:
        fs.expose("reservoir_quality", fs.reservoir.quality)
    for key in decline.keys() & fs.reservoir.variables.keys():
        fs.expose(key, fs.reservoir.variables[key])
    for key, value in {"cycle": cycle, "heat_sink": heat_sink, "lift": lift}.items():
        fs.expose(key, value)
    fs.financing = Financing(depreciation=depreciation)
    if heat_demand:
        sell_heat(fs)
    add_economics(fs, costs, electricity_price)
    fs.economics.add_expense("water", water_price * fs.fresh_water / 1e3 * fs.economics.capacity_factor * _YEAR)
    for key, term in {
        "years": "lifetime",
        "discount_rate": "discount_rate",
        "capacity_factor": "capacity_factor",
    }.items():
        fs.expose(key, fs.economics.variables[term])
    limits = {"silica": fs.injectors.silica_saturation <= max_silica_saturation} | built.limits()
    if heat_demand:  # Where the heat alone pays, a cost of energy would fall without end as the power vanished.
        limits["least net power"] = fs.net_power >= 0.2 * fs.generator.power
    if heat_demand and heating != "series":
        limits["silica in district_heater"] = fs.district_heater.hot.outlet.silica_saturation <= max_silica_saturation
        built.vary.append("district_pinch")
    if lift == "pumped":
        limits["pump depth"] = fs.producers.pump_depth <= fs.producers.deepest_pump
    fs.study = Study(
        maximize="net_present_value" if heat_demand else None,
        minimize=None if heat_demand else "levelized_cost",
        vary=["well_flow", *built.vary, *sizes_of_heat_sinks(fs)],
        constraints=limits,
        whole=("production_wells", "injection_wells"),
    )
    return fs


def _boiling(cycle: str, quality: Value, pressure: Value, salinity: Value) -> dict[str, Any]:
    """The reservoir's arguments, if it holds steam."""
    if cycle == "dry-steam":
        if quality not in (None, 1):
            raise InputError(f"dry-steam needs a reservoir_quality of 1, not {quality:g}. Wet wells need flash.")
        quality = 1
    if quality is not None and pressure is not None:
        raise InputError("A reservoir that holds steam is at its boiling pressure. Leave out reservoir_pressure.")
    if quality == 1 and salinity:
        raise InputError("Dry steam holds no salt. Leave out salinity.")
    return {} if quality is None else {"quality": quality}


def _decline(rate: Value, fractures: Value, area: Value, spacing: Value, table: Any) -> dict[str, Any]:
    """The reservoir's arguments for the one way in which it cools."""
    cracked = {"fractures": fractures, "fracture_area": area, "fracture_spacing": spacing}
    ways = {"decline_rate": {"decline_rate": rate}, "fractures": cracked, "cooling_table": {"cooling": table}}
    chosen = [name for name, way in ways.items() if any(value is not None for value in way.values())]
    if len(chosen) > 1:
        raise InputError(f"The reservoir cools in one way. Give only one of {' and '.join(chosen)}.")
    if chosen == ["fractures"] and None in cracked.values():
        raise InputError("Give all of fractures, fracture_area and fracture_spacing, or none.")
    return ways[chosen[0]] if chosen else {"decline_rate": 0.005}


def applies(name: str, chosen: dict[str, Any]) -> bool:
    """Whether a project with these choices has a use for a parameter."""
    if name == "recuperator_pinch":
        return bool(chosen.get("recuperator"))
    if name == "superheat" and chosen.get("supercritical"):
        return False
    return chosen["cycle"] in (cycles_with(name) or CYCLES)


def _refuse_unused(given: dict[str, Any], sells_heat: bool) -> None:
    """A parameter that this project has no use for would be ignored, so it is refused."""
    for name in (name for name, value in given.items() if value is not None and value is not False):
        if name in _OF_HEATING and not sells_heat:
            raise InputError(f"{name} is for district heating. Give a heat_demand too.")
        if given["cycle"] not in (others := cycles_with(name) or list(CYCLES)):
            raise InputError(
                f"{name} is for cycle = {' or '.join(others)}, and this project's cycle is {given['cycle']}."
            )
        if name.endswith("_effectiveness") and given[pinch := name.replace("effectiveness", "pinch")] is not None:
            raise InputError(f"Give {pinch} or {name}, not both.")
        if name == "recuperator_pinch" and not given["recuperator"]:
            raise InputError("recuperator_pinch is for a plant with a recuperator. Set recuperator = true.")
