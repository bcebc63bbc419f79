"""Organic and Kalina cycles."""

from convergence_map.wired.catalogue import Pick, listed, on_brine
from hotwell import Flowsheet
from hotwell.flowsheets.parts import add_heat_sink
from hotwell.units import (
    AirCooledCondenser,
    Condenser,
    Generator,
    HeatExchanger,
    Mixer,
    Pump,
    Recuperator,
    Separator,
    Sink,
    Source,
    Splitter,
    Turbine,
    Valve,
)


def turbine(pick: Pick) -> Turbine:
    return Turbine(efficiency=pick(0.75, 0.88))


def pump(pick: Pick) -> Pump:
    return Pump(efficiency=pick(0.65, 0.82))


def condenser(pick: Pick) -> Condenser:
    return Condenser(T=pick(24, 38, "degC"))


def exchanger(pick: Pick, **values: object) -> HeatExchanger:
    return HeatExchanger(pinch=pick(3, 10, "K"), **values)


def close_cycle(fs: Flowsheet, pick: Pick, *heated: object, fluid: str) -> None:
    fs.turbine, fs.pump, fs.condenser = turbine(pick), pump(pick), condenser(pick)
    fs.connect(fs.pump, *heated, fs.turbine, fs.condenser, fs.pump, fluid=fluid)


@listed
def orc(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 135, 175)
    fluid, low, high = pick.among(("isobutane", 12, 25), ("R245fa", 8, 15), ("n-pentane", 3.5, 7), ("R134a", 20, 33))
    fs.heater = exchanger(pick, U=900)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    close_cycle(fs, pick, fs.heater.cold, fluid=fluid)
    fs.turbine.inlet.specify(p=pick(low, high, "bar"), superheat=pick(1, 10, "K"))
    return fs


@listed
def recuperated_orc(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 150, 180)
    fs.turbine, fs.pump, fs.condenser = turbine(pick), pump(pick), condenser(pick)
    fs.heater = exchanger(pick, cold_pressure_drop=pick(0.2, 0.6, "bar"))
    fs.recuperator = Recuperator(pinch=pick(5, 10, "K"))
    fs.generator = Generator(fs.turbine, efficiency=0.96)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    preheated = fs.recuperator.cold, fs.heater.cold
    fs.connect(fs.pump, *preheated, fs.turbine, fs.recuperator.hot, fs.condenser, fs.pump, fluid="isopentane")
    fs.turbine.inlet.specify(p=pick(7, 11, "bar"), superheat=pick(2, 10, "K"))
    return fs


@listed
def supercritical_orc(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 165, 185)
    fs.heater = exchanger(pick)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    close_cycle(fs, pick, fs.heater.cold, fluid=pick.among("R134a", "propane"))
    fs.turbine.inlet.specify(p=pick(44, 58, "bar"), T=pick(130, 150, "degC"))
    return fs


@listed
def water_cooled_orc(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 110, 140)
    fs.turbine, fs.pump, fs.heater, fs.condenser = turbine(pick), pump(pick), exchanger(pick), exchanger(pick)
    fs.river, fs.outfall = Source("water", T=pick(6, 14, "degC"), p="2 bar"), Sink(T=pick(20, 26, "degC"))
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.river, fs.condenser.cold, fs.outfall)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser.hot, fs.pump, fluid="R245fa")
    fs.turbine.inlet.specify(p=pick(6, 9, "bar"), superheat=pick(1, 8, "K"))
    fs.pump.inlet.specify(subcooling=pick(0.5, 3, "K"))
    return fs


@listed
def air_cooled_orc(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 150, 180)
    fs.turbine, fs.pump = turbine(pick), pump(pick)
    fs.evaporator, fs.preheater = exchanger(pick, U=1100), HeatExchanger(U=800)
    fs.condenser = AirCooledCondenser(initial_difference=pick(15, 25, "K"))
    fs.air, fs.plume = Source("moist-air", T=pick(5, 25, "degC"), p="1 atm", relative_humidity=0.5), Sink()
    fs.connect(fs.well, fs.evaporator.hot, fs.preheater.hot, fs.reinjection)
    fs.connect(fs.air, fs.condenser.air, fs.plume)
    heated = fs.preheater.cold, fs.evaporator.cold
    fs.connect(fs.pump, *heated, fs.turbine, fs.condenser.hot, fs.pump, fluid="n-pentane")
    fs.preheater.cold.outlet.specify(subcooling=pick(2, 6, "K"))
    fs.turbine.inlet.specify(p=pick(5.5, 8, "bar"), superheat=pick(2, 8, "K"))
    fs.pump.inlet.specify(quality=0)
    return fs


@listed
def orc_with_wet_tower(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 140, 170)
    fs.heater = exchanger(pick)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    close_cycle(fs, pick, fs.heater.cold, fluid="isobutane")
    fs.turbine.inlet.specify(p=pick(15, 24, "bar"), superheat=pick(1, 8, "K"))
    add_heat_sink(fs, fs.condenser, "wet-tower", air_temperature=pick(10, 28, "degC"))
    return fs


@listed
def orc_with_feed_tank(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 145, 175)
    fs.high, fs.low, fs.first_pump, fs.second_pump = turbine(pick), turbine(pick), pump(pick), pump(pick)
    fs.heater, fs.condenser, fs.bleed, fs.tank = exchanger(pick), condenser(pick), Splitter(), Mixer()
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.tank, fs.second_pump, fs.heater.cold, fs.high, fs.bleed, fs.low, fs.condenser, fluid="R245fa")
    fs.connect(fs.condenser, fs.first_pump, fs.tank)
    fs.connect(fs.bleed, fs.tank)
    fs.high.inlet.specify(p=pick(13, 18, "bar"), superheat=pick(2, 8, "K"))
    fs.tank.outlet.specify(p=pick(4.5, 7, "bar"), subcooling=pick(1, 4, "K"))
    return fs


@listed
def dual_pressure_orc(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 145, 160)
    fs.high_boiler, fs.low_boiler, fs.preheater = exchanger(pick), exchanger(pick), HeatExchanger()
    fs.high, fs.low, fs.first_pump, fs.second_pump = turbine(pick), turbine(pick), pump(pick), pump(pick)
    fs.split, fs.mix, fs.condenser = Splitter(), Mixer(), condenser(pick)
    fs.connect(fs.well, fs.high_boiler.hot, fs.low_boiler.hot, fs.preheater.hot, fs.reinjection)
    fs.connect(fs.condenser, fs.first_pump, fs.preheater.cold, fs.split, fluid="isopentane")
    fs.connect(fs.split, fs.second_pump, fs.high_boiler.cold, fs.high, fs.mix)
    fs.connect(fs.split, fs.low_boiler.cold, fs.mix, fs.low, fs.condenser)
    fs.preheater.cold.outlet.specify(subcooling=pick(1, 4, "K"))
    fs.high.inlet.specify(p=pick(8.5, 10.5, "bar"), superheat=pick(1, 5, "K"))
    fs.low_boiler.cold.outlet.specify(p=pick(3, 4, "bar"), superheat=pick(1, 5, "K"))
    return fs


@listed
def dual_pressure_orc_with_superheaters(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 158, 166)
    fs.high_superheater = HeatExchanger(hot_end_difference=pick(22, 30, "K"))
    fs.low_superheater = HeatExchanger(hot_end_difference=pick(11, 15, "K"))
    fs.high_boiler, fs.low_boiler = HeatExchanger(pinch=pick(6, 9, "K")), HeatExchanger(pinch=pick(6, 9, "K"))
    fs.high_preheater, fs.low_preheater = HeatExchanger(), HeatExchanger()
    fs.high, fs.low, fs.first_pump, fs.second_pump = turbine(pick), turbine(pick), pump(pick), pump(pick)
    fs.split, fs.mix, fs.condenser = Splitter(), Mixer(), condenser(pick)
    upper = fs.high_superheater, fs.high_boiler, fs.high_preheater
    lower = fs.low_superheater, fs.low_boiler, fs.low_preheater
    fs.connect(fs.well, *(each.hot for each in upper + lower), fs.reinjection)
    fs.connect(fs.mix, fs.low, fs.condenser, fs.first_pump, fs.low_preheater.cold, fs.split, fluid="isopentane")
    fs.connect(fs.split, fs.second_pump, *(each.cold for each in upper[::-1]), fs.high, fs.mix)
    fs.connect(fs.split, fs.low_boiler.cold, fs.low_superheater.cold, fs.mix)
    fs.specify({"high.inlet.p": pick(10.5, 11.5, "bar"), "low.inlet.p": pick(3.5, 4.2, "bar")})
    for _, boiler, preheater in (upper, lower):
        boiler.cold.outlet.specify(quality=1)
        preheater.cold.outlet.specify(subcooling=pick(2, 4, "K"))
    return fs


@listed
def two_loops_in_series(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 160, 175)
    for name, fluid, low, high in (("upper", "isopentane", 11, 13), ("lower", "isobutane", 7, 9)):
        units = {"pump": pump(pick), "heater": exchanger(pick), "turbine": turbine(pick), "condenser": condenser(pick)}
        for part, unit in units.items():
            setattr(fs, f"{name}_{part}", unit)
        feed, heater, expander, cooler = units.values()
        fs.connect(feed, heater.cold, expander, cooler, feed, fluid=fluid)
        expander.inlet.specify(p=pick(low, high, "bar"), superheat=pick(1, 4, "K"))
    fs.connect(fs.well, fs.upper_heater.hot, fs.lower_heater.hot, fs.reinjection)
    return fs


@listed
def cascade_orc(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.exhaust, fs.stack = Source("air", T=pick(350, 450, "degC"), p="1.05 bar", flow=pick(20, 80)), Sink()
    fs.boiler, fs.link = HeatExchanger(pinch=pick(15, 30, "K")), exchanger(pick)
    fs.top_turbine, fs.top_pump = turbine(pick), pump(pick)
    fs.connect(fs.exhaust, fs.boiler.hot, fs.stack)
    fs.connect(fs.top_pump, fs.boiler.cold, fs.top_turbine, fs.link.hot, fs.top_pump, fluid="toluene")
    close_cycle(fs, pick, fs.link.cold, fluid="R245fa")
    fs.top_turbine.inlet.specify(p=pick(12, 22, "bar"), superheat=pick(3, 15, "K"))
    fs.top_pump.inlet.specify(p=pick(0.9, 1.5, "bar"), quality=0)
    fs.turbine.inlet.specify(superheat=pick(2, 8, "K"))
    return fs


@listed
def kalina(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 126, 140)
    fs.turbine, fs.pump, fs.evaporator, fs.recuperator = turbine(pick), pump(pick), exchanger(pick), exchanger(pick)
    fs.separator, fs.valve, fs.mixer, fs.condenser = Separator(), Valve(), Mixer(), Condenser(T=pick(18, 28, "degC"))
    fs.connect(fs.well, fs.evaporator.hot, fs.reinjection)
    fs.connect(fs.pump, fs.recuperator.cold, fs.evaporator.cold, fs.separator, fluid="ammonia-water")
    fs.connect(fs.separator.vapor, fs.turbine, fs.mixer, fs.condenser, fs.pump)
    fs.connect(fs.separator.liquid, fs.recuperator.hot, fs.valve, fs.mixer)
    fs.pump.inlet.specify(ammonia_fraction=pick(0.72, 0.87))
    fs.separator.inlet.specify(p=pick(22, 30, "bar"), T=pick(106, 115, "degC"))
    return fs
