from typing import Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.surroundings import Brine
from hotwell.units import Generator, HeatExchanger, Mixer, Pump, Recuperator, Separator, Turbine, Valve
from hotwell.units.base import smallest


def add_kalina(
    fs: Flowsheet,
    brine: Brine,
    condensing: Any,
    pinch: float,
    pressure: float | None = None,
    temperature: float | None = None,
    usual_limit: float | None = None,
    lead: float | None = None,
) -> list[str]:
    """The cycle with assumed U values and rules for its separator. Returns the parameters that its optimisation varies.

    By default the separator is nearly as hot as the brine allows, and at most at `usual_limit`. `lead` is by how
    much the brine is then hotter, if that is not to follow the evaporator's pinch.
    """
    add_kalina_cycle(fs, brine, HeatExchanger(U=1200), condensing)
    fs.evaporator.specify(pinch=pinch)
    fs.low_recuperator.specify(U=700)
    fs.high_recuperator.specify(U=1000)
    same = fs.add_equation("same recuperator pinch", fs.high_recuperator.pinch == fs.low_recuperator.pinch)
    fs.when_frozen(free=[same])
    feed, hottest = fs.separator.inlet, (brine.temperature or 500) - pinch - 0.01
    rule = None if pressure else feed.quality == 0.85 * fs.pump.inlet.ammonia_fraction
    fs.expose("separator_pressure", feed.p, bounds=(5e5, 100e5), rule=rule)
    usual = brine.T - fs.evaporator.pinch - 3 if lead is None else brine.T - lead
    rule = None if temperature else (usual if usual_limit is None else smallest(usual, usual_limit)) == feed.T
    fs.expose("separator_temperature", feed.T, bounds=(min(330, hottest - 20), hottest), rule=rule)
    return ["ammonia_fraction", "separator_pressure", "separator_temperature"]


def add_kalina_cycle(
    fs: Flowsheet, brine: Brine, evaporator: HeatExchanger, condensing: Any, sections: int = 10
) -> None:
    """The closed loop and its summary, with nothing specified.

    `condensing` has the inlet and the outlet of the condenser.
    """
    fs.evaporator, fs.separator, fs.turbine = evaporator, Separator(), Turbine()
    fs.generator = Generator(fs.turbine)
    fs.high_recuperator, fs.low_recuperator = Recuperator(sections=sections), Recuperator(sections=sections)
    fs.valve, fs.mixer, fs.pump = Valve(), Mixer(), Pump()
    fs.connect(brine.supply, fs.evaporator.hot, brine.drain)
    preheating = fs.low_recuperator.cold, fs.high_recuperator.cold, fs.evaporator.cold
    fs.connect(fs.pump, *preheating, fs.separator, fluid="ammonia-water")
    fs.connect(fs.separator.vapor, fs.turbine, fs.mixer, fs.low_recuperator.hot, condensing.inlet)
    fs.connect(condensing.outlet, fs.pump)
    fs.connect(fs.separator.liquid, fs.high_recuperator.hot, fs.valve, fs.mixer)
    fs.report("turbine_power", fs.turbine.power)
    fs.report("pump_power", fs.pump.power)
    fs.report("working_fluid_flow", fs.pump.inlet.flow)
    fs.report("vapor_fraction", fs.separator.quality)
    fs.report("turbine_outlet_temperature", fs.turbine.outlet.T)
    fs.report("brine_outlet_temperature", fs.evaporator.hot.outlet.T)
    fs.report("heat_input", fs.evaporator.duty)
    fs.report("heat_rejected", fs.condenser.duty)
    fs.report("efficiency", fs.net_power / fs.evaporator.duty, "", "net power over heat input")
