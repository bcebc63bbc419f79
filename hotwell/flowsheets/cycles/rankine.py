from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.loop import Loop, least_pinch
from hotwell.flowsheets.cycles.surroundings import Brine, Cooling
from hotwell.properties import Fluid
from hotwell.units import Generator, HeatExchanger, Turbine


def add_rankine(
    fs: Flowsheet,
    brine: Brine,
    cooling: Cooling,
    fluid: Fluid,
    *,
    composition: list[float] | None,
    pressure: float | None,
    temperature: float | None,
    superheat: float | None,
    pinch: float | None,
    recuperator: bool,
    turbine: Turbine,
    condensing_temperature: float | None = None,
    sections: int = 10,
) -> tuple[Loop, list[str]]:
    """A closed cycle with its parameters and summary. Returns its loop, and the parameters to optimise.

    The values that are given shape its defaults and bounds. The caller specifies them, and the efficiencies.
    """
    if temperature is not None and superheat is not None:
        raise InputError("Give turbine_inlet_temperature or superheat, not both.")
    fs.heater, fs.turbine = HeatExchanger(sections=sections), turbine
    fs.generator = Generator(fs.turbine)
    loop = Loop(fs, cooling, fluid, composition, recuperator=recuperator, condensing_temperature=condensing_temperature)
    supercritical = pressure is not None and fluid.is_supercritical(pressure, loop.mix)
    if temperature is None and superheat is None and not supercritical:
        superheat = 2.0
    fs.connect(brine.supply, fs.heater.hot, brine.drain)
    fs.connect(loop.feed, fs.heater.cold, fs.turbine, loop.exhaust)
    inlet, least = fs.turbine.inlet, least_pinch(fs, [fs.heater], brine.margins())

    fs.report("turbine_power", fs.turbine.power)
    fs.report("pump_power", fs.pump.power)
    fs.report("working_fluid_flow", inlet.flow)
    fs.report("brine_outlet_temperature", fs.heater.hot.outlet.T)
    fs.report("heat_input", fs.heater.duty)
    fs.report("heat_rejected", fs.condenser.duty)
    fs.report("efficiency", fs.net_power / fs.heater.duty, "", "net power over heat input")

    boiling = [] if pressure else [(brine.T + loop.cold) / 2, *[inlet.T - 10] * (superheat is None)]
    usual = brine.T - least - 10 if supercritical and not temperature else None
    loop.expose_inlet(inlet, (brine.temperature or 600) - (pinch or 0), superheat, boiling, usual)
    fs.expose("condensing_temperature", loop.condensing_T)
    fs.expose("heater_pinch", least)
    return loop, ["turbine_inlet_pressure", *["composition"] * loop.is_open]
