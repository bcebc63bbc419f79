"""Heat pumps and chillers."""

from convergence_map.wired.binary import exchanger, pump
from convergence_map.wired.catalogue import Pick, listed
from hotwell import Flowsheet
from hotwell.units import (
    Compressor,
    Condenser,
    Cooler,
    FlashVessel,
    Heater,
    HeatExchanger,
    Mixer,
    Separator,
    Sink,
    Source,
    Valve,
)


def compressor(pick: Pick) -> Compressor:
    return Compressor(efficiency=pick(0.68, 0.84))


@listed
def heat_pump(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.evaporator, fs.compressor = Heater(duty=pick(0.1, 2, "MW")), compressor(pick)
    fs.condenser, fs.valve = Condenser(T=pick(45, 70, "degC"), subcooling=pick(1, 6, "K")), Valve()
    fluid = pick.among("R134a", "propane", "ammonia")
    fs.connect(fs.evaporator, fs.compressor, fs.condenser, fs.valve, fs.evaporator, fluid=fluid)
    fs.compressor.inlet.specify(p=pick(3, 6, "bar"), superheat=pick(3, 10, "K"))
    return fs


@listed
def heat_pump_with_superheater(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.compressor, fs.valve = compressor(pick), Valve()
    fs.condenser, fs.evaporator = exchanger(pick, duty=pick(100, 900, "kW")), exchanger(pick)
    fs.superheater = HeatExchanger(hot_end_difference=pick(1.5, 2.8, "K"))
    fs.ground, fs.drain = Source("water", T=pick(12, 16, "degC"), p="2 bar"), Sink(T=pick(7, 9, "degC"))
    fs.back, fs.supply = Source("water", T=pick(40, 55, "degC"), p="10 bar"), Sink(T=pick(65, 80, "degC"))
    heated, fluid = (fs.evaporator.cold, fs.superheater.cold), pick.among("ammonia", "R134a", "propane")
    fs.connect(fs.valve, *heated, fs.compressor, fs.condenser.hot, fs.valve, fluid=fluid)
    fs.connect(fs.ground, fs.superheater.hot, fs.evaporator.hot, fs.drain)
    fs.connect(fs.back, fs.condenser.cold, fs.supply)
    fs.valve.inlet.specify(quality=0)
    fs.evaporator.cold.outlet.specify(quality=1)
    return fs


@listed
def two_stage_heat_pump(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.low, fs.high, fs.mix, fs.valve = compressor(pick), compressor(pick), Mixer(), Valve()
    fs.evaporator, fs.economizer = Heater(), FlashVessel(p=pick(11, 16, "bar"))
    fs.condenser = Condenser(T=pick(65, 80, "degC"), duty=pick(1, 10, "MW"))
    fs.connect(fs.valve, fs.evaporator, fs.low, fs.mix, fs.high, fs.condenser, fs.economizer, fluid="ammonia")
    fs.connect(fs.economizer.liquid, fs.valve)
    fs.connect(fs.economizer.vapor, fs.mix)
    fs.evaporator.inlet.specify(T=pick(-5, 10, "degC"))
    fs.low.inlet.specify(superheat=pick(2, 6, "K"))
    return fs


@listed
def transcritical_heat_pump(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.compressor, fs.valve, fs.evaporator = compressor(pick), Valve(), Heater()
    fs.gas_cooler, fs.internal = exchanger(pick), HeatExchanger()
    fs.mains = Source("water", T=pick(12, 22, "degC"), p="4 bar", flow=pick(0.2, 3))
    fs.tap = Sink(T=pick(55, 70, "degC"))
    fs.connect(fs.compressor, fs.gas_cooler.hot, fs.internal.hot, fs.valve, fs.evaporator, fluid="CO2")
    fs.connect(fs.evaporator, fs.internal.cold, fs.compressor)
    fs.connect(fs.mains, fs.gas_cooler.cold, fs.tap)
    fs.evaporator.outlet.specify(T=pick(-8, 0, "degC"), quality=1)
    fs.compressor.inlet.specify(superheat=pick(6, 12, "K"))
    fs.compressor.outlet.specify(p=pick(95, 115, "bar"))
    return fs


@listed
def water_chiller(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.compressor, fs.valve, fs.condenser = compressor(pick), Valve(), exchanger(pick)
    fs.evaporator = HeatExchanger(pinch=pick(2, 4, "K"), U=1500)
    fs.back, fs.chilled = (
        Source("water", T=pick(12, 15, "degC"), p="3 bar", flow=pick(10, 80)),
        Sink(T=pick(5, 7, "degC")),
    )
    fs.cool, fs.warm = Source("water", T=pick(24, 30, "degC"), p="2 bar"), Sink(T=pick(34, 37, "degC"))
    fluid = pick.among("R134a", "R1234ze(E)")
    fs.connect(fs.valve, fs.evaporator.cold, fs.compressor, fs.condenser.hot, fs.valve, fluid=fluid)
    fs.connect(fs.back, fs.evaporator.hot, fs.chilled)
    fs.connect(fs.cool, fs.condenser.cold, fs.warm)
    fs.compressor.inlet.specify(superheat=pick(2, 4, "K"))
    fs.valve.inlet.specify(subcooling=pick(1, 3, "K"))
    return fs


@listed
def cascade_chiller(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.low, fs.high, fs.low_valve, fs.high_valve = compressor(pick), compressor(pick), Valve(), Valve()
    fs.evaporator, fs.link = Heater(duty=pick(50, 500, "kW")), exchanger(pick)
    fs.condenser = Condenser(T=pick(28, 40, "degC"))
    fs.connect(fs.low_valve, fs.evaporator, fs.low, fs.link.hot, fs.low_valve, fluid="CO2")
    fs.connect(fs.high_valve, fs.link.cold, fs.high, fs.condenser, fs.high_valve, fluid="ammonia")
    fs.evaporator.inlet.specify(T=pick(-50, -35, "degC"))
    fs.low.inlet.specify(superheat=pick(3, 8, "K"))
    fs.low_valve.inlet.specify(T=pick(-12, -2, "degC"), quality=0)
    fs.high.inlet.specify(superheat=pick(3, 8, "K"))
    return fs


@listed
def absorption_chiller(pick: Pick) -> Flowsheet:
    """Single effect, of ammonia and water, with a partly condensing rectifier."""
    fs = Flowsheet()
    fs.well, fs.reinjection = Source("water", T=pick(122, 135, "degC"), p="5 bar"), Sink()
    fs.pump, fs.economizer, fs.generator = pump(pick), exchanger(pick), exchanger(pick)
    fs.separator, fs.rectifier, fs.drum, fs.weak, fs.mix = Separator(), Cooler(), Separator(), Mixer(), Mixer()
    fs.condenser, fs.absorber = Condenser(T=pick(30, 36, "degC")), Condenser(T=pick(28, 35, "degC"))
    fs.throttle, fs.letdown, fs.evaporator = Valve(), Valve(), Heater(duty=pick(200, 900, "kW"))
    fs.connect(fs.well, fs.generator.hot, fs.reinjection)
    fs.connect(fs.mix, fs.absorber, fs.pump, fs.economizer.cold, fs.generator.cold, fs.separator, fluid="ammonia-water")
    fs.connect(fs.separator.vapor, fs.rectifier, fs.drum)
    fs.connect(fs.drum.vapor, fs.condenser, fs.throttle, fs.evaporator, fs.mix)
    fs.connect(fs.separator.liquid, fs.weak, fs.economizer.hot, fs.letdown, fs.mix)
    fs.connect(fs.drum.liquid, fs.weak)
    fs.separator.inlet.specify(T=pick(102, 110, "degC"))
    fs.rectifier.outlet.specify(T=pick(50, 58, "degC"))
    fs.evaporator.inlet.specify(T=pick(-6, -3, "degC"))
    fs.evaporator.outlet.specify(T=pick(0, 3, "degC"))
    return fs
