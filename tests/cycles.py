"""Flowsheets that several test modules use, built from public units."""

import pytest

from hotwell import Flowsheet
from hotwell.units import Condenser, HeatExchanger, Pump, Sink, Source, Turbine

SUPERCRITICAL = {
    "fluid": "isobutane",
    "resource_temperature": 455.37,
    "resource_pressure": "12 bar",
    "brine_flow": 867,
    "turbine_inlet_pressure": "41.37 bar",
    "turbine_inlet_temperature": 422.04,
    "condensing_temperature": 315,
    "heater_pinch": 9.5,
    "turbine_efficiency": 0.85,
    "pump_efficiency": 0.80,
}


def rankine_cycle(fluid="isobutane"):
    fs = Flowsheet()
    fs.well = Source("water", T="150 degC", p="10 bar", flow="100 kg/s")
    fs.heater = HeatExchanger(pinch="5 K")
    fs.turbine = Turbine(efficiency=0.85)
    fs.condenser = Condenser(T="30 degC")
    fs.pump = Pump(efficiency=0.75)
    fs.reinjection = Sink()
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid=fluid)
    fs.turbine.inlet.specify(p="20 bar", superheat="2 K")
    return fs


def through(unit, fluid="water", **inlet):
    """One unit between a source and a sink."""
    fs = Flowsheet()
    fs.source, fs.unit, fs.sink = Source(fluid, **inlet), unit, Sink()
    fs.connect(fs.source, fs.unit, fs.sink)
    return fs


def two_streams(exchanger, hot, cold):
    """An exchanger between two sources and two sinks."""
    fs = Flowsheet()
    fs.hot_source, fs.cold_source, fs.exchanger = hot, cold, exchanger
    fs.hot_sink, fs.cold_sink = Sink(), Sink()
    fs.connect(hot, exchanger.hot, fs.hot_sink)
    fs.connect(cold, exchanger.cold, fs.cold_sink)
    return fs


def close_to(expected, rel, absolute=0):
    """`pytest.approx` for nested data that holds text and None too."""
    if isinstance(expected, dict):
        return {key: close_to(value, rel, absolute) for key, value in expected.items()}
    if isinstance(expected, list):
        return [close_to(value, rel, absolute) for value in expected]
    return pytest.approx(expected, rel=rel, abs=absolute) if isinstance(expected, float) else expected
