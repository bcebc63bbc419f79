"""A failure says whether the specifications are impossible, and names the few that matter."""

import hand_wired
import pyomo.environ as pyo
import pytest
from convergence_map.wired.impossible import impossible
from convergence_map.wired.questions import plant_of
from cycles import rankine_cycle, through, two_streams

from hotwell import Flowsheet, HotwellError, SolveError, SpecificationError, StateError
from hotwell.flowsheets import flash
from hotwell.solver import cold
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
    Turbine,
)


def message(kind, fs):
    with pytest.raises(kind) as caught:
        fs.solve()
    print(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("design", [1, 2, 5, 6, 11, 14, 15, 18, 19, 22, 23, 24, 28, 30, 32], ids=plant_of)
def test_an_impossible_design_names_what_was_changed(design):
    make, name, _ = impossible(0, design)
    assert f"{name} = " in message(HotwellError, make())


def test_what_follows_with_no_guess_is_called_impossible_in_the_users_values():
    said = message(SolveError, flash(resource_temperature="120 degC", flash_pressures="9 bar"))
    assert said.startswith("The flowsheet has no valid solution")
    assert "follows from flash_pressures = 9 bar, resource_temperature = 120 °C" in said and "conserve" not in said


def test_a_limit_that_is_offered_is_the_true_one():
    """The turbine can give no more than at an efficiency of one."""
    fs = rankine_cycle()
    design = fs.solve()
    fs.specify({"turbine.efficiency": None, "turbine.power": "9 MW"})
    said, most = message(SolveError, fs), design["turbine.power"] / design["turbine.efficiency"] / 1e6
    assert float(said.split("turbine.power = 9 MW is asked, and ")[1].split()[0]) == pytest.approx(most, rel=0.01)
    assert "turbine.efficiency is at its limit of 1" in said
    assert said.split("bear on it most: ")[1].startswith("turbine.power = 9 MW") and said.count(" = ") <= 7


def test_a_search_that_gave_up_claims_nothing(monkeypatch):
    monkeypatch.setattr(cold, "_BUDGET", 0)
    fs = rankine_cycle()
    fs.specify({"turbine.inlet.p": None, "net_power": "10 MW"})
    said = message(SolveError, fs)
    assert said.startswith("No solution was found, though there may be one.") and "change them in steps" in said
    assert "cross" not in said and "same thing" not in said


def test_the_users_own_equation_is_named():
    fs = rankine_cycle()
    fs.turbine.inlet.specify(p=None)
    fs.wish = pyo.Constraint(expr=fs.net_power == 2e7)
    assert "the constraint wish" in message(SolveError, fs).split("bear on it most")[1]


def test_a_built_plant_short_of_brine_is_not_called_dependent():
    fs = hand_wired.heat_and_power()
    fs.freeze()
    fs.specify({"well.flow": 25})
    assert "well.flow = 25 kg/s is asked" in message(SolveError, fs)


@pytest.mark.parametrize("is_warm", [False, True])
def test_two_pinches_at_one_point_are_refused(is_warm):
    """Gas that is cooled and a liquid that then boils come closest where the two exchangers meet."""
    fs = Flowsheet()
    fs.gas, fs.stack = Source("air", T=600, p=1e5, flow=10), Sink()
    fs.feed, fs.steam = Source("water", T=300, p=10e5), Sink(quality=1)
    fs.boiler, fs.economizer = HeatExchanger(pinch=10), HeatExchanger()
    fs.connect(fs.gas, fs.boiler.hot, fs.economizer.hot, fs.stack)
    fs.connect(fs.feed, fs.economizer.cold, fs.boiler.cold, fs.steam)
    if is_warm:
        fs.economizer.cold.outlet.specify(subcooling=5)
        fs.solve()
        fs.economizer.cold.outlet.specify(subcooling=None)
        fs.specify({"boiler.pinch": None, "boiler.cold_end_difference": 25})
        fs.economizer.hot_end_difference = 25
    else:
        fs.economizer.pinch = 10
    said = message(SpecificationError, fs)
    assert "fix the same thing" in said and "boiler." in said and "economizer." in said


def test_too_many_in_a_large_plant_lists_the_likeliest():
    fs = hand_wired.dual_pressure_orc()
    fs.specify(net_power="3 MW")
    said = message(SpecificationError, fs)
    assert "\n  net_power = 3 MW" in said and "well.flow" in said and said.count(" = ") <= 7 and "Valve" not in said


def joined(second):
    fs = Flowsheet()
    fs.first, fs.second, fs.junction, fs.out = Source("water", T=330, p=5e5, flow=1), second, Mixer(), Sink()
    return fs


def test_a_valve_is_the_cure_for_two_pressures():
    fs = joined(Source("water", T=300, p=2e5, flow=1))
    fs.connect(fs.first, fs.junction, fs.out)
    fs.connect(fs.second, fs.junction)
    assert "Streams enter junction at one pressure. Put a Valve" in message(SpecificationError, fs)

    fs = joined(Heater(duty=1e4, pressure_drop=3e4))
    fs.split = Splitter(fraction=0.5)
    fs.connect(fs.first, fs.split, fs.second, fs.junction, fs.out)
    fs.connect(fs.split, fs.junction)
    assert "Put a Valve" in message(SolveError, fs)

    fs = through(Cooler(duty=1e4), T=400, p=10e5, flow=1)
    fs.sink.specify(p=1e5)
    assert "put a Valve" in message(SpecificationError, fs)

    fs = Flowsheet()
    fs.evaporator, fs.compressor, fs.condenser = Heater(duty=1e6), Compressor(efficiency=0.75), Condenser(T=338)
    fs.connect(fs.evaporator, fs.compressor, fs.condenser, fs.evaporator, fluid="R134a")
    fs.compressor.inlet.specify(p="4 bar", superheat=5)
    assert "put a Valve" in message(SpecificationError, fs)


@pytest.mark.parametrize(("kind", "salt"), [(SpecificationError, None), (StateError, 0.01)])
def test_dry_steam_is_told_to_have_no_salt(kind, salt):
    fs = Flowsheet()
    fs.well = Source("geofluid", p="7 bar", T="190 degC", flow=10, gas_fraction=0.01, salt_fraction=salt)
    fs.turbine, fs.exhaust = Turbine(efficiency=0.8), Sink(p="1 bar")
    fs.connect(fs.well, fs.turbine, fs.exhaust)
    assert "salt_fraction=0." in message(kind, fs)


def test_a_state_that_follows_from_others_names_its_stream_and_its_causes():
    hot, cool = Source("water", p=5e5, T=400, flow=1), Source("water", p=5e5, T=300, flow=100)
    said = message(StateError, two_streams(HeatExchanger(duty="2 MW"), hot, cool))
    assert said.startswith("exchanger.hot.outlet: ") and "exchanger.duty = 2 MW" in said


def test_a_slow_search_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(cold, "_PATIENCE", -1)
    fs = rankine_cycle()
    fs.specify({"turbine.efficiency": None, "turbine.power": "9 MW"})
    with pytest.raises(SolveError):
        fs.solve()
    assert "Searching for a solution" in capsys.readouterr().err
