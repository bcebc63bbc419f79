"""Cycles with splits, mixers and several exchangers, built here and in TESPy."""

import numpy as np
import pytest
import tespy_off_design
from tespy import components as parts
from tespy.connections import Connection
from tespy.networks import Network

from hotwell import Flowsheet
from hotwell.units import (
    Compressor,
    Condenser,
    Cooler,
    Heater,
    HeatExchanger,
    Mixer,
    Pump,
    Splitter,
    Turbine,
    Valve,
)


def solved(*connections):
    network = Network(iterinfo=False)
    network.add_conns(*connections)
    network.solve("design")
    network.assert_convergence()


def test_recompression_carbon_dioxide_cycle():
    fs = Flowsheet()
    fs.heater, fs.cooler = Heater(), Cooler()
    fs.turbine = Turbine(efficiency=0.9)
    fs.main, fs.bypass = Compressor(efficiency=0.85), Compressor(efficiency=0.85)
    fs.high, fs.low = HeatExchanger(cold_end_difference=10), HeatExchanger(cold_end_difference=10)
    fs.split, fs.merge = Splitter(fraction=0.72), Mixer()
    fs.connect(fs.heater, fs.turbine, fs.high.hot, fs.low.hot, fs.split, fs.cooler, fs.main, fluid="CO2")
    fs.connect(fs.main, fs.low.cold, fs.merge, fs.high.cold, fs.heater)
    fs.connect(fs.split, fs.bypass, fs.merge)
    fs.turbine.inlet.specify(p="250 bar", T="600 degC", flow=100)
    fs.main.inlet.specify(p="77 bar", T="35 degC")
    result = fs.solve()

    closer, split, merge = parts.CycleCloser("closer"), parts.Splitter("split"), parts.Merge("merge")
    heater, cooler = (parts.SimpleHeatExchanger(name, pr=1) for name in ("heater", "cooler"))
    turbine = parts.Turbine("turbine", eta_s=0.9)
    main, bypass = (parts.Compressor(name, eta_s=0.85) for name in ("main", "bypass"))
    high, low = (parts.HeatExchanger(name, pr1=1, pr2=1, ttd_l=10) for name in ("high", "low"))
    solved(
        Connection(closer, "out1", turbine, "in1", p=250e5, T=873.15, m=100, fluid={"CO2": 1}),
        Connection(turbine, "out1", high, "in1", h0=9.3e5),
        Connection(high, "out1", low, "in1", h0=6.9e5),
        Connection(low, "out1", split, "in1", h0=5.6e5),
        Connection(split, "out1", cooler, "in1", m=72),
        Connection(cooler, "out1", main, "in1", p=77e5, T=308.15),
        Connection(main, "out1", low, "in2", h0=4.3e5),
        Connection(low, "out2", merge, "in1", h0=6.2e5),
        Connection(split, "out2", bypass, "in1"),
        Connection(bypass, "out1", merge, "in2", h0=6.6e5),
        Connection(merge, "out1", high, "in2", h0=6.3e5),
        Connection(high, "out2", heater, "in1", h0=8.8e5),
        Connection(heater, "out1", closer, "in1"),
    )
    assert result["net_power"] == pytest.approx(-(turbine.P.val + main.P.val + bypass.P.val), rel=1e-6)
    for name, theirs in (("heater", heater), ("cooler", cooler), ("high", high), ("low", low)):
        assert result[f"{name}.duty"] == pytest.approx(abs(theirs.Q.val), rel=1e-6)


def test_reheat_steam_cycle_with_open_and_closed_feed_heaters():
    fs = Flowsheet()
    fs.boiler, fs.reheater = Heater(pressure_drop="5 bar"), Heater(pressure_drop="2 bar")
    fs.high, fs.middle, fs.low = (Turbine(efficiency=0.88) for _ in range(3))
    fs.first_bleed, fs.second_bleed = Splitter(), Splitter()
    fs.condenser = Condenser(p="0.08 bar")
    fs.condensate_pump, fs.feed_pump = Pump(efficiency=0.8), Pump(efficiency=0.8)
    fs.deaerator, fs.feed_heater, fs.drain = Mixer(inlets=3), HeatExchanger(), Valve()
    fs.connect(fs.boiler, fs.high, fs.first_bleed, fs.reheater, fs.middle, fs.second_bleed, fs.low, fluid="water")
    fs.connect(fs.low, fs.condenser, fs.condensate_pump, fs.deaerator, fs.feed_pump, fs.feed_heater.cold, fs.boiler)
    fs.connect(fs.first_bleed, fs.feed_heater.hot, fs.drain, fs.deaerator)
    fs.connect(fs.second_bleed, fs.deaerator)
    fs.high.inlet.specify(p="120 bar", T="540 degC")
    fs.high.outlet.specify(p="30 bar")
    fs.middle.inlet.specify(T="540 degC")
    fs.deaerator.outlet.specify(p="5 bar", quality=0)
    fs.feed_heater.hot.outlet.specify(quality=0)
    fs.boiler.inlet.specify(T="228 degC")
    fs.specify(net_power="100 MW")
    result = fs.solve()

    closer, deaerator, drain = (
        parts.CycleCloser("closer"),
        parts.Merge("deaerator", num_in=3),
        parts.Valve("drain"),
    )
    boiler, reheater, condenser = (parts.SimpleHeatExchanger(n, dp=dp) for n, dp in (("b", 5e5), ("r", 2e5), ("c", 0)))
    high, middle, low = turbines = [parts.Turbine(name, eta_s=0.88) for name in ("high", "middle", "low")]
    condensate_pump, feed_pump = pumps = [parts.Pump(name, eta_s=0.8) for name in ("condensate", "feed")]
    first, second = parts.Splitter("first"), parts.Splitter("second")
    feed_heater = parts.HeatExchanger("feed heater", pr1=1, pr2=1)
    solved(
        Connection(closer, "out1", high, "in1", p=120e5, T=813.15, m=result["high.inlet.flow"], fluid={"water": 1}),
        Connection(high, "out1", first, "in1", p=30e5),
        Connection(first, "out1", reheater, "in1"),
        Connection(reheater, "out1", middle, "in1", T=813.15),
        Connection(middle, "out1", second, "in1"),
        Connection(second, "out1", low, "in1"),
        Connection(low, "out1", condenser, "in1"),
        Connection(condenser, "out1", condensate_pump, "in1", p=0.08e5, x=0),
        Connection(condensate_pump, "out1", deaerator, "in1"),
        first_bleed := Connection(first, "out2", feed_heater, "in1"),
        Connection(feed_heater, "out1", drain, "in1", x=0),
        Connection(drain, "out1", deaerator, "in2"),
        second_bleed := Connection(second, "out2", deaerator, "in3"),
        Connection(deaerator, "out1", feed_pump, "in1", p=5e5, x=0),
        Connection(feed_pump, "out1", feed_heater, "in2"),
        Connection(feed_heater, "out2", boiler, "in1", T=501.15),
        Connection(boiler, "out1", closer, "in1"),
    )
    assert -sum(machine.P.val for machine in turbines + pumps) == pytest.approx(100e6, rel=1e-6)
    assert result["boiler.duty"] == pytest.approx(boiler.Q.val, rel=1e-6)
    assert result["first_bleed.outlets[1].flow"] == pytest.approx(first_bleed.m.val, rel=1e-6)
    assert result["second_bleed.outlets[1].flow"] == pytest.approx(second_bleed.m.val, rel=1e-6)


@pytest.mark.parametrize("name", tespy_off_design.PLANTS)
def test_built_plants_match_its_off_design_mode(name):
    ours, theirs = tespy_off_design.PLANTS[name]()
    assert np.array(ours) == pytest.approx(np.array(theirs), rel=1e-3)
