"""Failures explain themselves, in the user's names and units."""

import pyomo.environ as pyo
import pytest
from cycles import rankine_cycle, through

from hotwell import Flowsheet, InputError, SolveError, SpecificationError, StateError
from hotwell.flowsheets import binary, flash
from hotwell.units import HeatExchanger, Mixer, Pump, Sink, Source, Turbine


def message(kind, action):
    with pytest.raises(kind) as caught:
        action()
    print(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (
            {"turbine.inlet.T": "110 degC"},
            SpecificationError,
            "one specification too many. These three fix the same thing; remove one:\n"
            "  turbine.inlet.p = 20 bar, turbine.inlet.superheat = 2 K, turbine.inlet.T = 110 °C",
        ),
        ({"pump.outlet.p": "21 bar"}, SpecificationError, "heater.cold_pressure_drop = 0 bar (by default)"),
        ({"net_power": "3 MW"}, SpecificationError, "net_power = 3 MW"),
        ({"pump.efficiency": None}, SpecificationError, "Specify one of these:\n  pump.efficiency"),
        (
            {"well.flow": None, "condenser.p": "4 bar"},
            SpecificationError,
            "Elsewhere it lacks one specification",
        ),
        ({"heater.pinch": None, "heater.area": 2000}, SpecificationError, "heater.U"),
        (
            {"turbine.inlet.p": "50 bar"},
            StateError,
            "superheat = 2 K: IsoButane does not boil or condense at 50 bar",
        ),
        ({"condenser.T": "300 degF"}, StateError, "condenser.T = 300 °F: IsoButane does not boil"),
        (
            {"well.T": "-20 degC"},
            StateError,
            "well.T = -20 °C, well.p = 10 bar: p = 10 bar, T = -20 °C is outside",
        ),
        (
            {"well.T": "200 degF"},
            SolveError,
            "heater has a temperature cross: at its hot end, the hot side is at 200 °F",
        ),
        ({"heater.pinch": "60 K"}, SolveError, "heater cannot have a pinch of 60 K"),
        ({"heater.pinch": None, "reinjection.T": "35 degC"}, SolveError, "heater has a temperature cross"),
        ({"turbine.inlet.p": "3 bar"}, SolveError, "its outlet is above its inlet pressure"),
        (
            {"turbine.inlet.superheat": None, "turbine.inlet.T": "80 degC"},
            SolveError,
            "turbine takes in liquid",
        ),
        (
            {"turbine.efficiency": None, "turbine.power": "7 MW"},
            SolveError,
            "turbine.efficiency would be 1.25",
        ),
        ({"turbine.inlet.p": None, "net_power": "10 MW"}, SolveError, "net_power = 10 MW is asked, and 4."),
    ],
)
def test_failed_solve_explains_itself_and_keeps_the_last_solution(change, kind, words):
    fs = rankine_cycle()
    before = fs.solve()["pump.power"]
    fs.specify(change)
    assert words in message(kind, fs.solve)
    assert fs.pump.power.value == before


def test_specifications_that_are_right_in_number_but_say_the_same():
    fs = through(Turbine(efficiency=0.8, pressure_ratio=4), T=500, flow=1)
    fs.quarter = pyo.Constraint(expr=fs.sink.p == fs.source.p / 4.001)
    fs.unit.pressure_ratio = 4.001
    assert "unit.pressure_ratio = 4.001" in message(SpecificationError, fs.solve)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: Source("isobutan3"), "'IsoButane'"),
        (lambda: Turbine(efficency=0.8), "Turbine has no variable 'efficency'. Did you mean 'efficiency'?"),
        (
            lambda: Turbine(efficiency=85),
            "Turbine.efficiency = 85 is out of range: it must be above 0 and at most 1.",
        ),
        (lambda: Turbine(p="3 bar"), "its ports do"),
        (lambda: Source("water", T="10 bar"), "T = 10 bar has the wrong dimension: it must be a temperature"),
        (lambda: Source("water", T="-300 degC"), "must be above -273.15 °C"),
        (lambda: Source("water", pressure=3), "Did you mean 'p'?"),
        (lambda: Source("water", flow="3 bananas"), "the unit 'bananas' is not known"),
        (lambda: binary(fluud="R22"), "binary has no parameter 'fluud'. Did you mean 'fluid'?"),
        (lambda: flash(flash_pressures="3,1 bar"), "give every item a number and its unit"),
        (lambda: rankine_cycle().specify({"turbin.inlet.p": 1e5}), "Did you mean 'turbine.inlet.p'"),
        (lambda: rankine_cycle().optimize(maximize="net_power", vary=["turbine.inlet.p"]), "needs bounds"),
        (
            lambda: rankine_cycle().optimize(maximize="net_power", vary={"condenser.T": (320, 300)}),
            "wrong way round",
        ),
        (
            lambda: rankine_cycle().optimize(maximize="net_power", vary={"pump.inlet.flow": (1, 300)}),
            "too many",
        ),
        (lambda: rankine_cycle().sweep({"condenser.T": "30 degC"}), "needs a list"),
        (lambda: binary().sweep({"fluid": [1]}), "can only be set when the plant is built"),
        (lambda: Flowsheet().solve(), "has no units"),
    ],
)
def test_bad_input(action, words):
    assert words in message(InputError, action)


def test_bad_connections():
    fs = Flowsheet()
    fs.water, fs.steam, fs.drain = Source("water"), Source("R22"), Sink()
    fs.pump, fs.exchanger, fs.mixer = Pump(), HeatExchanger(), Mixer()
    assert "Connect exchanger.hot or exchanger.cold" in message(
        InputError, lambda: fs.connect(fs.water, fs.pump, fs.exchanger)
    )
    assert "is not part of this flowsheet" in message(InputError, lambda: fs.connect(fs.water, Pump()))
    assert "drain has no outlet" in message(InputError, lambda: fs.connect(fs.drain, fs.pump))
    fs.connect(fs.water, fs.mixer, fs.drain)
    assert "Divide a stream with a Splitter" in message(InputError, lambda: fs.connect(fs.water, fs.pump))
    assert "steam.outlet, pump.inlet" in message(InputError, fs.solve)
    fs.connect(fs.steam, fs.exchanger.cold, fs.mixer)
    fs.connect(fs.pump, fs.exchanger.hot, fs.pump)
    assert "Water (at water) and R22 (at steam) would meet" in message(InputError, fs.solve)


def test_a_bad_value_among_good_ones_changes_nothing():
    fs = rankine_cycle()
    with pytest.raises(InputError):
        fs.specify({"well.flow": 5, "pump.efficiency": 2})
    assert fs.well.flow.value == 100
