"""Plants of different structure, wired as a user would."""

import pyomo.environ as pyo

from hotwell import Flowsheet
from hotwell.units import (
    AirCooledCondenser,
    Compressor,
    Condenser,
    FlashVessel,
    Generator,
    Heater,
    HeatExchanger,
    Mixer,
    Pipe,
    Pump,
    Recuperator,
    Separator,
    Sink,
    Source,
    Splitter,
    Turbine,
    Valve,
)  # fmt: skip

PLANTS = {}


def listed(build):
    PLANTS[build.__name__] = build
    return build


def _brine(T="150 degC", p="10 bar", flow=100):
    fs = Flowsheet()
    fs.well, fs.reinjection = Source("water", T=T, p=p, flow=flow), Sink()
    return fs


def _machines(fs):
    fs.turbine, fs.pump = Turbine(efficiency=0.85), Pump(efficiency=0.75)


@listed
def orc():
    fs = _brine()
    _machines(fs)
    fs.heater, fs.condenser = HeatExchanger(pinch="5 K"), Condenser(T="30 degC")
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid="isobutane")
    fs.turbine.inlet.specify(p="20 bar", superheat="2 K")
    return fs


@listed
def recuperated_orc():
    fs = _brine("160 degC")
    _machines(fs)
    fs.heater = HeatExchanger(pinch="6 K", U=900, cold_pressure_drop="0.4 bar")
    fs.recuperator, fs.condenser = Recuperator(pinch="8 K", sections=5), Condenser(T="35 degC", subcooling="1 K")
    fs.generator = Generator(fs.turbine, efficiency=0.96)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    preheated = fs.recuperator.cold, fs.heater.cold
    fs.connect(fs.pump, *preheated, fs.turbine, fs.recuperator.hot, fs.condenser, fs.pump, fluid="isopentane")
    fs.turbine.inlet.specify(p="8 bar", superheat="3 K")
    return fs


@listed
def supercritical_orc():
    fs = _brine("170 degC", "15 bar")
    _machines(fs)
    fs.heater, fs.condenser = HeatExchanger(pinch="8 K"), Condenser(T="30 degC")
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid="R134a")
    fs.turbine.inlet.specify(p="52 bar", T="145 degC")
    return fs


@listed
def water_cooled_orc():
    fs = _brine("120 degC")
    _machines(fs)
    fs.heater, fs.condenser = HeatExchanger(pinch="5 K", sections=6), HeatExchanger(pinch="4 K", sections=5)
    fs.river, fs.outfall = Source("water", T="12 degC", p="2 bar"), Sink(T="20 degC")
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.river, fs.condenser.cold, fs.outfall)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser.hot, fs.pump, fluid="R245fa")
    fs.turbine.inlet.specify(p="7 bar", superheat="2 K")
    fs.pump.inlet.specify(quality=0)
    return fs


@listed
def air_cooled_orc():
    fs = _brine("165 degC", "15 bar", 150)
    _machines(fs)
    fs.evaporator, fs.preheater = HeatExchanger(pinch="5 K", U=1100, sections=5), HeatExchanger(U=800, sections=5)
    fs.condenser = AirCooledCondenser(initial_difference="20 K")
    fs.air, fs.plume = Source("moist-air", T="15 degC", p="1 atm", relative_humidity=0.5), Sink()
    fs.connect(fs.well, fs.evaporator.hot, fs.preheater.hot, fs.reinjection)
    fs.connect(fs.air, fs.condenser.air, fs.plume)
    heated = fs.preheater.cold, fs.evaporator.cold
    fs.connect(fs.pump, *heated, fs.turbine, fs.condenser.hot, fs.pump, fluid="n-pentane")
    fs.preheater.cold.outlet.specify(subcooling="3 K")
    fs.turbine.inlet.specify(p="7 bar", superheat="3 K")
    fs.pump.inlet.specify(quality=0)
    return fs


@listed
def dual_pressure_orc():
    fs = _brine()
    fs.hp, fs.lp = HeatExchanger(pinch="5 K", U=900, sections=6), HeatExchanger(pinch="5 K", U=900, sections=6)
    fs.pre = HeatExchanger(U=900, sections=5)
    fs.t1, fs.t2 = Turbine(efficiency=0.85), Turbine(efficiency=0.85)
    fs.p1, fs.p2 = Pump(efficiency=0.75), Pump(efficiency=0.75)
    fs.split, fs.mix, fs.condenser = Splitter(), Mixer(), Condenser(T="30 degC")
    fs.connect(fs.well, fs.hp.hot, fs.lp.hot, fs.pre.hot, fs.reinjection)
    fs.connect(fs.condenser, fs.p1, fs.pre.cold, fs.split, fluid="isopentane")
    fs.connect(fs.split, fs.p2, fs.hp.cold, fs.t1, fs.mix)
    fs.connect(fs.split, fs.lp.cold, fs.mix, fs.t2, fs.condenser)
    fs.pre.cold.outlet.specify(subcooling="2 K")
    fs.t1.inlet.specify(p="9 bar", superheat="2 K")
    fs.lp.cold.outlet.specify(p="3.8 bar", superheat="2 K")
    return fs


@listed
def two_loops_in_series():
    fs = _brine("170 degC", "15 bar")
    for name, fluid, p in (("upper", "isopentane", "11 bar"), ("lower", "isobutane", "9 bar")):
        heater, turbine = HeatExchanger(pinch="6 K", sections=6), Turbine(efficiency=0.84)
        condenser, pump = Condenser(T="32 degC"), Pump(efficiency=0.75)
        for part, unit in (("heater", heater), ("turbine", turbine), ("condenser", condenser), ("pump", pump)):
            setattr(fs, f"{name}_{part}", unit)
        fs.connect(pump, heater.cold, turbine, condenser, pump, fluid=fluid)
        turbine.inlet.specify(p=p, superheat="2 K")
    fs.connect(fs.well, fs.upper_heater.hot, fs.lower_heater.hot, fs.reinjection)
    return fs


@listed
def heat_and_power():
    fs = _brine("135 degC", "12 bar", 120)
    _machines(fs)
    fs.heater, fs.station = HeatExchanger(U=900, sections=6), HeatExchanger(pinch="4 K", duty="10 MW", sections=5)
    fs.returned, fs.supply = Source("water", T="50 degC", p="8 bar"), Sink(T="80 degC")
    fs.condenser = Condenser(T="28 degC")
    fs.connect(fs.well, fs.heater.hot, fs.station.hot, fs.reinjection)
    fs.connect(fs.returned, fs.station.cold, fs.supply)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid="R245fa")
    fs.turbine.inlet.specify(p="12 bar", superheat="3 K")
    return fs


@listed
def parallel_heat_and_power():
    fs = _brine("130 degC", "12 bar", 120)
    _machines(fs)
    fs.split, fs.join, fs.condenser = Splitter(fraction=0.75), Mixer(), Condenser(T="28 degC")
    fs.heater, fs.station = HeatExchanger(pinch="5 K", sections=6), HeatExchanger(pinch="6 K", sections=5)
    fs.returned, fs.supply = Source("water", T="55 degC", p="8 bar"), Sink(T="90 degC")
    fs.connect(fs.well, fs.split, fs.heater.hot, fs.join, fs.reinjection)
    fs.connect(fs.split, fs.station.hot, fs.join)
    fs.connect(fs.returned, fs.station.cold, fs.supply)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid="isobutane")
    fs.turbine.inlet.specify(p="15 bar", superheat="2 K")
    return fs


def _flashing(T="230 degC", flow=200):
    fs = Flowsheet()
    fs.well, fs.reinjection, fs.drain = Source("water", T=T, quality=0, flow=flow), Sink(), Sink()
    return fs


@listed
def single_flash():
    fs = _flashing()
    fs.vessel, fs.main = FlashVessel(p="6 bar"), Pipe(pressure_drop="0.3 bar")
    fs.turbine, fs.condenser = Turbine(efficiency=0.82, baumann=True), Condenser(p="0.1 bar")
    fs.connect(fs.well, fs.vessel)
    fs.connect(fs.vessel.vapor, fs.main, fs.turbine, fs.condenser, fs.drain)
    fs.connect(fs.vessel.liquid, fs.reinjection)
    return fs


@listed
def multi_admission_flash():
    fs = _flashing("240 degC")
    fs.first, fs.second, fs.third = FlashVessel(p="11 bar"), FlashVessel(p="3.5 bar"), FlashVessel(p="1.1 bar")
    fs.high, fs.middle, fs.low = Turbine(efficiency=0.8), Turbine(efficiency=0.82), Turbine(efficiency=0.78)
    fs.upper, fs.lower, fs.condenser = Mixer(), Mixer(), Condenser(T="42 degC")
    fs.connect(fs.well, fs.first)
    fs.connect(fs.first.vapor, fs.high, fs.upper, fs.middle, fs.lower, fs.low, fs.condenser, fs.drain)
    for before, vessel, admission in ((fs.first, fs.second, fs.upper), (fs.second, fs.third, fs.lower)):
        fs.connect(before.liquid, vessel)
        fs.connect(vessel.vapor, admission)
    fs.connect(fs.third.liquid, fs.reinjection)
    return fs


@listed
def flash_with_bottoming_orc():
    fs = _flashing()
    _machines(fs)
    fs.vessel, fs.steam_turbine = FlashVessel(p="6 bar"), Turbine(efficiency=0.8)
    fs.steam_condenser, fs.condenser = Condenser(p="0.1 bar"), Condenser(T="30 degC")
    fs.heater = HeatExchanger(pinch="7 K", U=900, sections=6)
    fs.connect(fs.well, fs.vessel)
    fs.connect(fs.vessel.vapor, fs.steam_turbine, fs.steam_condenser, fs.drain)
    fs.connect(fs.vessel.liquid, fs.heater.hot, fs.reinjection)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid="isopentane")
    fs.turbine.inlet.specify(p="7 bar", superheat="2 K")
    return fs


@listed
def steam_heated_orc():
    fs = Flowsheet()
    _machines(fs)
    fs.well, fs.reinjection, fs.drain = Source("water", p="12 bar", h="1300 kJ/kg", flow=100), Sink(), Sink(quality=0)
    fs.separator, fs.steam_turbine = Separator(), Turbine(efficiency=0.82)
    fs.boiler, fs.condenser = HeatExchanger(pinch="6 K", U=1500, sections=6), Condenser(T="35 degC")
    fs.connect(fs.well, fs.separator)
    fs.connect(fs.separator.vapor, fs.steam_turbine, fs.boiler.hot, fs.drain)
    fs.connect(fs.separator.liquid, fs.reinjection)
    fs.connect(fs.pump, fs.boiler.cold, fs.turbine, fs.condenser, fs.pump, fluid="n-pentane")
    fs.steam_turbine.outlet.specify(p="1.3 bar")
    fs.turbine.inlet.specify(quality=1)
    return fs


@listed
def dry_steam():
    fs = Flowsheet()
    fs.well, fs.drain = Source("water", p="7 bar", T="190 degC", flow=60), Sink()
    fs.turbine, fs.condenser = Turbine(efficiency=0.84), Condenser(p="0.12 bar")
    fs.connect(fs.well, fs.turbine, fs.condenser, fs.drain)
    return fs


@listed
def kalina():
    fs = _brine("125 degC")
    _machines(fs)
    fs.evaporator, fs.recuperator = HeatExchanger(pinch="5 K", sections=5), HeatExchanger(pinch="6 K", sections=5)
    fs.separator, fs.valve, fs.mixer, fs.condenser = Separator(), Valve(), Mixer(), Condenser(T="22 degC")
    fs.connect(fs.well, fs.evaporator.hot, fs.reinjection)
    fs.connect(fs.pump, fs.recuperator.cold, fs.evaporator.cold, fs.separator, fluid="ammonia-water")
    fs.connect(fs.separator.vapor, fs.turbine, fs.mixer, fs.condenser, fs.pump)
    fs.connect(fs.separator.liquid, fs.recuperator.hot, fs.valve, fs.mixer)
    fs.pump.inlet.specify(ammonia_fraction=0.82)
    fs.separator.inlet.specify(p="28 bar", T="115 degC")
    return fs


@listed
def steam_cycle_with_deaerator():
    fs = Flowsheet()
    fs.well, fs.reinjection = Source("air", T="500 degC", p="1.05 bar", flow=100), Sink()
    fs.boiler, fs.condenser = HeatExchanger(pinch="15 K", sections=6), Condenser(p="0.08 bar")
    fs.high, fs.low = Turbine(efficiency=0.86), Turbine(efficiency=0.84)
    fs.bleed, fs.deaerator = Splitter(), Mixer()
    fs.condensate_pump, fs.feed_pump = Pump(efficiency=0.75), Pump(efficiency=0.75)
    fs.connect(fs.well, fs.boiler.hot, fs.reinjection)
    fs.connect(fs.feed_pump, fs.boiler.cold, fs.high, fs.bleed, fs.low, fs.condenser, fluid="water")
    fs.connect(fs.condenser, fs.condensate_pump, fs.deaerator, fs.feed_pump)
    fs.connect(fs.bleed, fs.deaerator)
    fs.high.inlet.specify(p="30 bar", T="420 degC")
    fs.feed_pump.inlet.specify(p="2 bar", quality=0)
    return fs


def chena():
    """The heat balance of Chena Hot Springs, from Aneke et al. (2011). The two water pressures are assumed."""
    fs = _brine("73.33 degC", "3 bar", 33.39)
    fs.river, fs.outfall = Source("water", T="4.44 degC", p="2 bar", flow=101.68), Sink()
    fs.evaporator, fs.condenser = HeatExchanger(duty="2580 kW"), HeatExchanger()
    fs.turbine, fs.pump = Turbine(efficiency=0.8), Pump(power="40 kW")
    fs.generator = Generator(fs.turbine, power="250 kW")
    fs.connect(fs.well, fs.evaporator.hot, fs.reinjection)
    fs.connect(fs.river, fs.condenser.cold, fs.outfall)
    fs.connect(fs.pump, fs.evaporator.cold, fs.turbine, fs.condenser.hot, fs.pump, fluid="R134a")
    fs.turbine.inlet.specify(p="16 bar", flow=12.17)
    fs.turbine.outlet.specify(p="4.39 bar")
    fs.pump.inlet.specify(quality=0)
    return fs


def heat_pump():
    fs = Flowsheet()
    fs.evaporator, fs.compressor = Heater(duty="1 MW"), Compressor(efficiency=0.75)
    fs.condenser, fs.valve = Condenser(T="65 degC"), Valve()
    fs.connect(fs.evaporator, fs.compressor, fs.condenser, fs.valve, fs.evaporator, fluid="R134a")
    fs.compressor.inlet.specify(p="4 bar", superheat="5 K")
    return fs


def orc_with_own_algebra():
    fs = orc()
    fs.well.specify(flow=None)
    fs.wells, fs.each = pyo.Var(within=pyo.Integers, bounds=(1, 9)), pyo.Param(mutable=True, initialize=32.5)
    fs.wells.fix(3)
    fs.field = pyo.Constraint(expr=fs.well.flow == fs.wells * fs.each)
    fs.warm = pyo.Constraint(expr=pyo.inequality(330, fs.reinjection.T, 400))
    fs.report("specific power", fs.net_power / (fs.well.flow - -1 / pyo.sqrt(fs.wells)) ** 1.5, "J/kg")
    fs.turbine.power.setub(1e8)
    return fs
