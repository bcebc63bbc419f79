"""Steam and carbon dioxide cycles."""

from convergence_map.wired.binary import exchanger, pump, turbine
from convergence_map.wired.catalogue import Pick, listed
from convergence_map.wired.geothermal import network
from hotwell import Flowsheet
from hotwell.units import (
    Compressor,
    Condenser,
    Cooler,
    Heater,
    HeatExchanger,
    Mixer,
    Sink,
    Source,
    Splitter,
    Valve,
)


@listed
def steam_cycle_with_deaerator(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.exhaust, fs.stack = Source("air", T=pick(480, 560, "degC"), p="1.05 bar", flow=pick(50, 200)), Sink()
    fs.boiler, fs.condenser = HeatExchanger(pinch=pick(10, 25, "K")), Condenser(p=pick(0.06, 0.12, "bar"))
    fs.high, fs.low, fs.condensate_pump, fs.feed_pump = turbine(pick), turbine(pick), pump(pick), pump(pick)
    fs.bleed, fs.deaerator = Splitter(), Mixer()
    fs.connect(fs.exhaust, fs.boiler.hot, fs.stack)
    fs.connect(fs.feed_pump, fs.boiler.cold, fs.high, fs.bleed, fs.low, fs.condenser, fluid="water")
    fs.connect(fs.condenser, fs.condensate_pump, fs.deaerator, fs.feed_pump)
    fs.connect(fs.bleed, fs.deaerator)
    fs.high.inlet.specify(p=pick(25, 50, "bar"), T=pick(380, 440, "degC"))
    fs.feed_pump.inlet.specify(p=pick(1.5, 4, "bar"), quality=0)
    return fs


@listed
def feed_heater_train(pick: Pick) -> Flowsheet:
    """Reheat, and three closed heaters whose drains cascade to the condenser."""
    fs = Flowsheet()
    fs.boiler, fs.reheater = Heater(pressure_drop=pick(5, 15, "bar")), Heater(pressure_drop=pick(1, 2, "bar"))
    fs.condenser, fs.pump = Condenser(p=pick(0.06, 0.1, "bar")), pump(pick)
    fs.hotwell, fs.last = Mixer(), turbine(pick)
    steam, drain, feed = [fs.boiler], [], [fs.boiler]
    for k, (low, high) in enumerate(((18, 25), (5, 8), (0.8, 1.5))):
        stage, bleed, valve = turbine(pick), Splitter(), Valve()
        heater, cooler = HeatExchanger(pinch=pick(3, 6, "K")), HeatExchanger(cold_end_difference=pick(7, 12, "K"))
        for name, unit in {
            "turbine": stage,
            "bleed": bleed,
            "heater": heater,
            "cooler": cooler,
            "valve": valve,
        }.items():
            setattr(fs, f"{name}_{k}", unit)
        fs.connect(steam[-1], *[fs.reheater] * (k == 1), stage, bleed)
        if drain:
            setattr(fs, f"mixer_{k}", mixer := Mixer())
            fs.connect(drain[-1], mixer)
            fs.connect(bleed, mixer, heater.hot, cooler.hot, valve)
        else:
            fs.connect(bleed, heater.hot, cooler.hot, valve)
        stage.outlet.specify(p=pick(low, high, "bar"))
        heater.hot.outlet.specify(quality=0)
        steam, drain, feed = [bleed], [valve], [cooler.cold, heater.cold, *feed]
    fs.connect(steam[-1], fs.last, fs.hotwell, fs.condenser, fs.pump, *feed, fluid="water")
    fs.connect(drain[-1], fs.hotwell)
    fs.turbine_0.inlet.specify(p=pick(80, 110, "bar"), T=pick(400, 500, "degC"), flow=pick(30, 100))
    fs.turbine_1.inlet.specify(T=pick(400, 480, "degC"))
    return fs


@listed
def extraction_steam_for_heat(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.boiler, fs.high, fs.low = Heater(duty=pick(50, 70, "MW")), turbine(pick), turbine(pick)
    fs.bleed, fs.tank, fs.condenser = Splitter(), Mixer(), Condenser(T=pick(32, 42, "degC"))
    fs.station, fs.condensate_pump, fs.feed_pump = exchanger(pick, duty=pick(10, 25, "MW")), pump(pick), pump(pick)
    fs.connect(fs.tank, fs.feed_pump, fs.boiler, fs.high, fs.bleed, fs.low, fs.condenser, fluid="water")
    fs.connect(fs.condenser, fs.condensate_pump, fs.tank)
    fs.connect(fs.bleed, fs.station.hot, fs.tank)
    network(pick, fs)
    fs.high.inlet.specify(p=pick(40, 70, "bar"), T=pick(420, 500, "degC"))
    fs.station.hot.outlet.specify(quality=0)
    return fs


@listed
def recompression_co2(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.main, fs.second = Compressor(efficiency=pick(0.8, 0.88)), Compressor(efficiency=pick(0.8, 0.88))
    fs.low, fs.high = HeatExchanger(pinch=pick(6, 10, "K")), HeatExchanger(cold_end_difference=pick(12, 20, "K"))
    fs.turbine, fs.heater, fs.cooler = turbine(pick), Heater(), Cooler()
    fs.split, fs.mix = Splitter(fraction=pick(0.7, 0.8)), Mixer()
    fs.connect(fs.split, fs.cooler, fs.main, fs.low.cold, fs.mix, fs.high.cold, fs.heater, fs.turbine, fluid="CO2")
    fs.connect(fs.turbine, fs.high.hot, fs.low.hot, fs.split)
    fs.connect(fs.split, fs.second, fs.mix)
    fs.main.inlet.specify(T=pick(33, 40, "degC"), p=pick(78, 90, "bar"))
    fs.turbine.inlet.specify(T=pick(520, 650, "degC"), p=pick(200, 260, "bar"))
    fs.specify(net_power=pick(10, 100, "MW"))
    return fs
