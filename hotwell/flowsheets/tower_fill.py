from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value, show
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Number, plant
from hotwell.model.study import Study
from hotwell.properties.psychrometrics import adiabatic_saturation
from hotwell.units import Fill, Sink, Source


@plant
def tower_fill(
    *,
    method: Annotated[str, Choice("by which the Merkel number was found", ("poppe", "merkel"))] = "poppe",
    merkel_number: Annotated[Value, Number("of the fill; by default 0.7367, unless the cold water is given")] = None,
    water_flow: Annotated[Value, Number("onto the fill", "kg/s")] = "3.999 kg/s",
    water_inlet_temperature: Annotated[Value, Number("of the hot water", "K")] = "39.67 degC",
    water_outlet_temperature: Annotated[Value, Number("in place of the Merkel number, to evaluate a test", "K")] = None,
    dry_air_flow: Annotated[Value, Number("without its vapour", "kg/s")] = "4.134 kg/s",
    air_temperature: Annotated[Value, Number("dry bulb, below the fill", "K")] = "9.7 degC",
    wet_bulb_temperature: Annotated[Value, Number("below the fill", "K")] = "8.23 degC",
    air_pressure: Annotated[Value, Number("at the site", "Pa")] = "101712.27 Pa",
) -> Flowsheet:
    """The counterflow fill of a wet cooling tower, alone. The defaults are Kloppers' (2003) worked example.

    Its study finds the least air that cools the water to within 20 K of the wet bulb, at a given Merkel number.
    """
    if merkel_number is None and water_outlet_temperature is None:
        merkel_number = 0.7367
    if None not in (air_temperature, wet_bulb_temperature, air_pressure):
        _check_wet_bulb(air_temperature, wet_bulb_temperature, air_pressure)
    fs = Flowsheet()
    fs.hot_water = Source("water")
    fs.ambient = Source("moist-air")
    fs.fill = Fill(method=method)
    fs.cold_water = Sink()
    fs.exhaust = Sink()
    fs.connect(fs.hot_water, fs.fill.water, fs.cold_water)
    fs.connect(fs.ambient, fs.fill.air, fs.exhaust)
    fs.add_equation("open to the air", fs.hot_water.p == fs.ambient.p)

    air = fs.ambient.outlet
    for name, (variable, value) in {
        "merkel_number": (fs.fill.merkel_number, merkel_number),
        "water_flow": (fs.hot_water.flow, water_flow),
        "water_inlet_temperature": (fs.hot_water.T, water_inlet_temperature),
        "water_outlet_temperature": (fs.cold_water.T, water_outlet_temperature),
        "dry_air_flow": (air.dry_flow, dry_air_flow),
        "air_temperature": (air.T, air_temperature),
        "wet_bulb_temperature": (air.wet_bulb, wet_bulb_temperature),
        "air_pressure": (air.p, air_pressure),
    }.items():
        fs.expose(name, variable, bounds=_air_flows(water_flow) if name == "dry_air_flow" else None)
        fs.specify({name: value})
    fs.report("water_outlet_temperature", fs.cold_water.T)
    fs.report("air_outlet_temperature", fs.exhaust.T)
    for name in ("evaporation", "merkel_number", "approach", "duty"):
        fs.report(name, fs.fill.variables[name])
    fs.study = Study(minimize="dry_air_flow", vary=["dry_air_flow"], constraints={"approach": fs.fill.approach <= 20})
    return fs


def _air_flows(water_flow: float | None) -> tuple[float, float] | None:
    return None if water_flow is None else (0.1 * water_flow, 5 * water_flow)


def _check_wet_bulb(dry: Any, wet: Any, p: Any) -> None:
    if not 200 <= dry <= 360:
        raise InputError(f"air_temperature = {show(dry, 'K')} is out of range for a cooling tower.")
    if wet > dry or wet < 170 or adiabatic_saturation(wet, dry, 0.0, p) < 0:
        raise InputError(
            f"wet_bulb_temperature = {show(wet, 'K')} must lie between that of dry air "
            f"and air_temperature = {show(dry, 'K')}."
        )
