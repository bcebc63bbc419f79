from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Number, Study, Value, plant, show
from hotwell.properties import psychrometrics
from hotwell.units import Fill, Sink, Source


@plant
def tower_fill(
    *,
    method: Annotated[str, Choice("by which the Merkel number was found", ("poppe", "merkel"))] = "poppe",
    merkel_number: Annotated[
        Value, Number("of the fill; by default 0.7367, unless the cold water is given", sets="fill.merkel_number")
    ] = None,
    water_flow: Annotated[Value, Number("onto the fill", "kg/s", sets="hot_water.flow")] = "3.999 kg/s",
    water_inlet_temperature: Annotated[Value, Number("of the hot water", "K", sets="hot_water.T")] = "39.67 degC",
    water_outlet_temperature: Annotated[
        Value, Number("in place of the Merkel number, to evaluate a test", "K", sets="cold_water.T")
    ] = None,
    dry_air_flow: Annotated[Value, Number("without its vapour", "kg/s")] = "4.134 kg/s",
    air_temperature: Annotated[Value, Number("dry bulb, below the fill", "K", sets="ambient.T")] = "9.7 degC",
    wet_bulb_temperature: Annotated[Value, Number("below the fill", "K", sets="ambient.wet_bulb")] = "8.23 degC",
    air_pressure: Annotated[Value, Number("at the site", "Pa", sets="ambient.p")] = "101712.27 Pa",
) -> Flowsheet:
    """The counterflow fill of a wet cooling tower, alone. The defaults are Kloppers' (2003) worked example.

    The default optimisation finds the least air that cools the water to within 20 K of the wet bulb, at a given
    Merkel number.
    """
    if None not in (air_temperature, wet_bulb_temperature, air_pressure):
        _check_wet_bulb(air_temperature, wet_bulb_temperature, air_pressure)
    fs = Flowsheet(overview=False)
    fs.hot_water = Source("water")
    fs.ambient = Source("moist-air")
    fs.fill = Fill(method=method)
    fs.cold_water = Sink()
    fs.exhaust = Sink()
    fs.connect(fs.hot_water, fs.fill.water, fs.cold_water)
    fs.connect(fs.ambient, fs.fill.air, fs.exhaust)
    fs.add_equation("open to the air", fs.hot_water.p == fs.ambient.p)

    if water_outlet_temperature is None:
        fs.fill.specify(merkel_number=0.7367)
    flows = None if water_flow is None else (0.1 * water_flow, 5 * water_flow)
    fs.expose("dry_air_flow", fs.ambient.dry_flow, bounds=flows)
    fs.report("water_outlet_temperature", fs.cold_water.T)
    fs.report("air_outlet_temperature", fs.exhaust.T)
    for name in ("evaporation", "merkel_number", "approach", "duty"):
        fs.report(name, fs.fill.variables[name])
    fs.study = Study(minimize="dry_air_flow", vary=["dry_air_flow"], constraints={"approach": fs.fill.approach <= 20})
    return fs


def _check_wet_bulb(dry: Any, wet: Any, p: Any) -> None:
    if not 200 <= dry <= 360:
        raise InputError(f"air_temperature = {show(dry, 'K')} is out of range for a cooling tower.")
    if wet > dry or wet < 170 or psychrometrics.adiabatic_saturation(wet, dry, 0.0, p) < 0:
        raise InputError(
            f"wet_bulb_temperature = {show(wet, 'K')} must lie between that of dry air "
            f"and air_temperature = {show(dry, 'K')}."
        )
