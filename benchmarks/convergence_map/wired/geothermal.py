"""Flash plants, geofluid with salt and gas, and heat and power."""

from convergence_map.wired.binary import close_cycle, exchanger, pump, turbine
from convergence_map.wired.catalogue import Pick, listed, on_brine
from hotwell import Flowsheet
from hotwell.units import (
    Condenser,
    DirectContactCondenser,
    FlashVessel,
    HeatExchanger,
    Intercondenser,
    Mixer,
    Pipe,
    Pipeline,
    Separator,
    Sink,
    Source,
    Splitter,
    SteamEjector,
    Turbine,
    VacuumPump,
)


def flashing(pick: Pick, fluid: str = "water", **solutes: float) -> Flowsheet:
    fs = Flowsheet()
    fs.well = Source(fluid, T=pick(215, 260, "degC"), quality=pick(0.01, 0.15), flow=pick(50, 300), **solutes)
    fs.reinjection, fs.drain = Sink(), Sink()
    return fs


def gassy(pick: Pick) -> Flowsheet:
    return flashing(pick, "geofluid", salt_fraction=pick(0.005, 0.05), gas_fraction=pick(0.001, 0.01))


def network(pick: Pick, fs: Flowsheet) -> None:
    fs.returned, fs.supply = Source("water", T=pick(40, 52, "degC"), p="8 bar"), Sink(T=pick(72, 82, "degC"))
    fs.connect(fs.returned, fs.station.cold, fs.supply)


@listed
def single_flash(pick: Pick) -> Flowsheet:
    fs = flashing(pick)
    fs.vessel, fs.main = FlashVessel(p=pick(4, 9, "bar")), Pipe(pressure_drop=pick(0.1, 0.5, "bar"))
    fs.turbine, fs.condenser = Turbine(efficiency=pick(0.78, 0.86), baumann=True), Condenser(p=pick(0.07, 0.15, "bar"))
    fs.connect(fs.well, fs.vessel)
    fs.connect(fs.vessel.vapor, fs.main, fs.turbine, fs.condenser, fs.drain)
    fs.connect(fs.vessel.liquid, fs.reinjection)
    return fs


@listed
def double_flash_of_brine(pick: Pick) -> Flowsheet:
    fs = flashing(pick, "brine", salt_fraction=pick(0.01, 0.12))
    fs.first, fs.second = FlashVessel(p=pick(6, 10, "bar")), FlashVessel(p=pick(1.1, 2, "bar"))
    fs.high, fs.low, fs.admission = turbine(pick), turbine(pick), Mixer()
    fs.condenser = Condenser(T=pick(38, 50, "degC"))
    fs.connect(fs.well, fs.first)
    fs.connect(fs.first.vapor, fs.high, fs.admission, fs.low, fs.condenser, fs.drain)
    fs.connect(fs.first.liquid, fs.second)
    fs.connect(fs.second.vapor, fs.admission)
    fs.connect(fs.second.liquid, fs.reinjection)
    return fs


@listed
def flash_with_bottoming_orc(pick: Pick) -> Flowsheet:
    fs = flashing(pick)
    fs.vessel, fs.steam_turbine = FlashVessel(p=pick(5, 9, "bar")), turbine(pick)
    fs.steam_condenser, fs.heater = Condenser(p=pick(0.07, 0.15, "bar")), exchanger(pick, U=900)
    fs.connect(fs.well, fs.vessel)
    fs.connect(fs.vessel.vapor, fs.steam_turbine, fs.steam_condenser, fs.drain)
    fs.connect(fs.vessel.liquid, fs.heater.hot, fs.reinjection)
    close_cycle(fs, pick, fs.heater.cold, fluid="isopentane")
    fs.turbine.inlet.specify(p=pick(5, 9, "bar"), superheat=pick(1, 8, "K"))
    return fs


@listed
def steam_heated_orc(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.well = Source("water", p=pick(9, 14, "bar"), h=pick(1100, 1600, "kJ/kg"), flow=pick(50, 150))
    fs.reinjection, fs.drain = Sink(), Sink(quality=0)
    fs.separator, fs.steam_turbine, fs.boiler = Separator(), turbine(pick), exchanger(pick, U=1500)
    fs.connect(fs.well, fs.separator)
    fs.connect(fs.separator.vapor, fs.steam_turbine, fs.boiler.hot, fs.drain)
    fs.connect(fs.separator.liquid, fs.reinjection)
    close_cycle(fs, pick, fs.boiler.cold, fluid="n-pentane")
    fs.steam_turbine.outlet.specify(p=pick(1.1, 2, "bar"))
    fs.turbine.inlet.specify(quality=1)
    return fs


@listed
def flash_with_ejectors(pick: Pick) -> Flowsheet:
    fs = gassy(pick)
    fs.vessel, fs.split, fs.turbine = FlashVessel(p=pick(5, 9, "bar")), Splitter(3), turbine(pick)
    fs.condenser = Intercondenser(p=pick(0.1, 0.14, "bar"), vent_temperature=pick(30, 37, "degC"))
    fs.first, fs.second = SteamEjector(pressure_ratio=pick(2.7, 3.3)), SteamEjector()
    fs.cooler = Intercondenser(vent_temperature=pick(35, 45, "degC"))
    fs.cooler_drain, fs.vent = Sink(), Sink(p="1.05 bar")
    fs.connect(fs.well, fs.vessel)
    fs.connect(fs.vessel.liquid, fs.reinjection)
    fs.connect(fs.vessel.vapor, fs.split, fs.turbine, fs.condenser)
    fs.connect(fs.condenser.liquid, fs.drain)
    fs.connect(fs.condenser.vapor, fs.first.suction)
    fs.connect(fs.first, fs.cooler)
    fs.connect(fs.cooler.liquid, fs.cooler_drain)
    fs.connect(fs.cooler.vapor, fs.second.suction)
    fs.connect(fs.second, fs.vent)
    fs.connect(fs.split, fs.first.motive)
    fs.connect(fs.split, fs.second.motive)
    return fs


@listed
def dry_steam_with_vacuum_pump(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    steam = {"p": pick(6, 9, "bar"), "T": pick(185, 220, "degC"), "flow": pick(30, 120)}
    fs.well = Source("geofluid", salt_fraction=0, gas_fraction=pick(0.005, 0.03), **steam)
    fs.turbine, fs.vacuum_pump = turbine(pick), VacuumPump(efficiency=pick(0.5, 0.8))
    fs.condenser = DirectContactCondenser(gas=True, p=pick(0.1, 0.15, "bar"), pinch=pick(2, 5, "K"))
    fs.water, fs.drain, fs.vent = Source("water", T=pick(18, 27, "degC"), p="1.5 bar"), Sink(), Sink(p="1.05 bar")
    fs.connect(fs.well, fs.turbine, fs.condenser.steam)
    fs.connect(fs.water, fs.condenser.water)
    fs.connect(fs.condenser.liquid, fs.drain)
    fs.connect(fs.condenser.vent, fs.vacuum_pump, fs.vent)
    return fs


@listed
def two_phase_binary_with_gas(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    solutes = {"salt_fraction": pick(0.003, 0.02), "gas_fraction": pick(0.001, 0.004)}
    fs.well = Source("geofluid", p=pick(9, 12, "bar"), quality=pick(0.1, 0.16), flow=pick(80, 200), **solutes)
    fs.separator, fs.drum, fs.mix = Separator(), Separator(), Mixer()
    fs.vaporizer, fs.preheater = HeatExchanger(cold_end_difference=pick(12, 20, "K")), HeatExchanger()
    fs.vent, fs.reinjection = Sink(), Sink()
    fs.connect(fs.well, fs.separator)
    fs.connect(fs.separator.vapor, fs.vaporizer.hot, fs.drum)
    fs.connect(fs.drum.vapor, fs.vent)
    fs.connect(fs.separator.liquid, fs.mix, fs.preheater.hot, fs.reinjection)
    fs.connect(fs.drum.liquid, fs.mix)
    close_cycle(fs, pick, fs.preheater.cold, fs.vaporizer.cold, fluid="n-pentane")
    fs.turbine.inlet.specify(p=pick(10, 13, "bar"), superheat=pick(1, 5, "K"))
    fs.preheater.cold.outlet.specify(subcooling=pick(2, 5, "K"))
    return fs


@listed
def heat_and_power_in_series(pick: Pick) -> Flowsheet:
    fs = Flowsheet()
    fs.well = Source("water", T=pick(130, 145, "degC"), p=pick(10, 14, "bar"), flow=pick(110, 140))
    fs.reinjection, fs.heater = Sink(), HeatExchanger(U=900)
    fs.station = HeatExchanger(pinch=pick(3, 6, "K"), duty=pick(8, 11, "MW"))
    fs.connect(fs.well, fs.heater.hot, fs.station.hot, fs.reinjection)
    network(pick, fs)
    close_cycle(fs, pick, fs.heater.cold, fluid="R245fa")
    fs.turbine.inlet.specify(p=pick(7, 9, "bar"), superheat=pick(2, 6, "K"))
    return fs


@listed
def heat_and_power_in_parallel(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 120, 145)
    fs.split, fs.join, fs.heater, fs.station = (
        Splitter(fraction=pick(0.5, 0.85)),
        Mixer(),
        exchanger(pick),
        exchanger(pick),
    )
    fs.connect(fs.well, fs.split, fs.heater.hot, fs.join, fs.reinjection)
    fs.connect(fs.split, fs.station.hot, fs.join)
    network(pick, fs)
    close_cycle(fs, pick, fs.heater.cold, fluid="isobutane")
    fs.turbine.inlet.specify(p=pick(12, 17, "bar"), superheat=pick(1, 8, "K"))
    return fs


@listed
def district_heating_loop(pick: Pick) -> Flowsheet:
    fs = on_brine(pick, 100, 120)
    fs.station, fs.substation, fs.pump = exchanger(pick), HeatExchanger(cold_end_difference=pick(3, 8, "K")), pump(pick)
    length = pick(1, 5, "km")
    fs.out, fs.back = Pipeline(length=length, velocity=pick(1, 2)), Pipeline(length=length, velocity=pick(1, 2))
    fs.cold, fs.warm = Source("water", T=pick(30, 42, "degC"), p="3 bar"), Sink(T=pick(55, 68, "degC"))
    fs.connect(fs.well, fs.station.hot, fs.reinjection)
    fs.connect(fs.cold, fs.substation.cold, fs.warm)
    fs.connect(fs.pump, fs.station.cold, fs.out, fs.substation.hot, fs.back, fs.pump, fluid="water")
    fs.pump.inlet.specify(p=pick(3, 5, "bar"))
    fs.out.inlet.specify(T=pick(78, 88, "degC"))
    return fs
