from typing import Annotated, Any

from hotwell.base.errors import InputError, StateError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.flashing import add_flashing
from hotwell.flowsheets.cycles.surroundings import Brine, Cooling, brine_of, expose_solutes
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
    Price,
    RelativeHumidity,
    add_economics,
)
from hotwell.flowsheets.plant import Count, Flag, Number, Numbers, Study, Value, plant, show
from hotwell.flowsheets.shared import expose_flash_pressures
from hotwell.properties import get_fluid
from hotwell.units import Sink, Source


@plant
def flash(
    *,
    resource_temperature: Annotated[
        Value, Number("of the saturated brine at the wellhead", "K", sets="well.T")
    ] = "150 degC",
    resource_quality: Annotated[
        Value, Number("steam's share of the flow at the wellhead", "", 0, 1, sets="well.quality")
    ] = 0,
    brine_flow: Annotated[Value, Number("from the wells, steam included", "kg/s", sets="well.flow")] = "100 kg/s",
    salinity: Annotated[Value, Number("sodium chloride's share of the wells' flow, by mass", "", 0, 0.25)] = 0,
    gas_fraction: Annotated[Value, Number("the gas's share of the wells' flow, by mass", "", 0, 0.1)] = 0,
    gas: GasName = "CO2",
    gas_removal: GasRemoval = "hybrid",
    vent_temperature: Annotated[
        Value, Number("of the gas that leaves the condenser; 30 degC, or a result with a heat sink", "K", 274)
    ] = None,
    stages: Annotated[int | None, Count("as many as there are flash pressures, or else two")] = None,
    flash_pressures: Annotated[Any, Numbers("one a stage; by default at equal steps of temperature", "Pa")] = None,
    condenser_pressures: Annotated[
        Any, Numbers("one for all stages, or one a stage; 0.1 bar, or a result with a heat sink", "Pa")
    ] = None,
    turbine_efficiency: Annotated[
        Value, Number("isentropic; of dry expansion with baumann", high=1, sets="turbine_1.efficiency")
    ] = 0.8,
    baumann: Annotated[bool, Flag("take moisture off the efficiency by Baumann's rule")] = False,
    generator_efficiency: Annotated[
        Value, Number("1 makes the net power a shaft power", high=1, sets="generator.efficiency")
    ] = 1,
    heat_sink: HeatSink = "none",
    air_temperature: AirTemperature = "20 degC",
    relative_humidity: RelativeHumidity = 0.6,
    air_pressure: AirPressure = "1013.25 hPa",
    approach: Approach = None,
    cooling_range: CoolingRange = "10 K",
    condenser_pinch: CondenserPinch = "4 K",
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """Flashes hot water in stages, with a turbine for each stage's steam.

    The condensate is pumped up by one bar. Gas is drawn from the condenser, and ejectors take their steam from the
    first vessel. The default optimisation finds the flash pressures for most net power.
    """
    if salinity is None or gas_fraction is None:
        raise InputError("salinity and gas_fraction choose the fluid, so each needs a number. Give 0 for none.")
    fluid, solutes = brine_of(salinity, gas_fraction, gas)
    if gas_fraction:
        _check_gas_dissolves(fluid, resource_temperature, resource_quality, salinity, gas_fraction)
    fs = Flowsheet(overview=False)
    fs.well, fs.reinjection = Source(fluid, **solutes), Sink()
    train, coldest = add_flashing(
        fs,
        Brine(fs.well, fs.reinjection, resource_temperature),
        Cooling(heat_sink, approach, cooling_range, condenser_pinch, air_temperature, relative_humidity, air_pressure),
        stages=stages,
        flash_pressures=flash_pressures,
        baumann=baumann,
        gas_removal=gas_removal if gas_fraction else None,
        condenser_pressures=condenser_pressures,
        vent_temperature=vent_temperature,
    )
    lowest = condenser_pressures or ([1e4] if heat_sink == "none" else None)
    expose_flash_pressures(fs, train.vessels, resource_temperature, coldest, lowest)
    expose_solutes(fs, fs.well)
    if salinity:
        fs.report("brine_outlet_salinity", fs.reinjection.salt_fraction)
    add_economics(fs, costs, electricity_price, wells=fs.well)
    fs.study = Study(maximize="net_power", vary=["flash_pressures"])
    return fs


def _check_gas_dissolves(name: str, T: float | None, quality: float | None, salinity: float, gas: float) -> None:
    if T is None or quality != 0:
        return
    fluid = get_fluid(name)
    try:
        fluid.flash((salinity, 0.0), T=T, quality=0)
    except StateError:
        return  # The gas is not to blame, and the solve will say what is.
    try:
        fluid.flash((salinity, gas), T=T, quality=0)
    except StateError:
        raise InputError(
            f"gas_fraction = {gas:g} does not dissolve at {show(T, 'K')} within the fluid's range of pressure. "
            "It is a share of the wells' whole flow, not of the steam. Lower it, or give a resource_quality."
        ) from None
