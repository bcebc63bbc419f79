"""The zoned exchanger against dense checks with CoolProp and closed forms."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from cycles import two_streams
from hypothesis import given
from hypothesis import strategies as st
from independent import binary_parameters, dense_exchanger, dense_pinch, random_rankine, rankine

from hotwell import SolveError, load_flowsheet
from hotwell.flowsheets import binary
from hotwell.units import HeatExchanger, Recuperator, Source
from hotwell.units.exchangers.differences import log_mean


@pytest.mark.parametrize("seed", range(20))
def test_random_binary_plants_have_their_true_pinch(seed):
    design = random_rankine(np.random.default_rng(seed))
    result, expected = binary(**binary_parameters(design)).solve(), rankine(**design)
    assert dense_pinch(result, "heater", 200) == pytest.approx(design["pinch"], abs=0.02)
    assert result["net_power"] / result["working_fluid_flow"] == pytest.approx(
        expected.net_power / expected.flow, rel=1e-6
    )


@pytest.mark.parametrize(
    ("hot", "cold", "drop"),
    [
        (("CO2", 75e5, 400, 1), ("water", 5e5, 288, 0.9), 0),  # a gas cooler just above the critical point
        (("CO2", 74.5e5, 380, 1), ("water", 5e5, 283, 1.5), 2e5),  # which falls below it on the way
        (("water", 20e5, 470, 1), ("CO2", 76e5, 285, 2.2), 0),
        (("R134a", 15e5, 370, 1), ("water", 2e5, 293, 1.2), 0.5e5),  # desuperheats, condenses and subcools
        (("water", 2e5, 450, 1), ("R245fa", 10e5, 300, 9.5), 0),  # both sides change phase
    ],
)
def test_pinch_wherever_it_lies(hot, cold, drop):
    sources = [Source(fluid, p=p, T=T, flow=flow) for fluid, p, T, flow in (hot, cold)]
    result = two_streams(HeatExchanger(pinch=3, hot_pressure_drop=drop), *sources).solve()
    assert dense_pinch(result, "exchanger") == pytest.approx(3, abs=0.02)


@pytest.mark.parametrize("name", ["duty", "UA", "hot_end_difference", "cold_end_difference", "area"])
def test_any_one_specification_gives_the_same_exchanger(name):
    def build(**values):
        hot, cold = Source("water", p=5e5, T=420, flow=10), Source("n-pentane", p=6e5, T=310, flow=5.5)
        return two_streams(HeatExchanger(U=800, **values), hot, cold).solve()

    design = build(pinch=8)
    assert build(**{name: design[f"exchanger.{name}"]})["exchanger.pinch"] == pytest.approx(8, abs=1e-5)


@pytest.mark.parametrize("cold_flow", [1.0, 2.0])
@pytest.mark.parametrize("transfer_units", [0.01, 2.0, 60.0])
def test_effectiveness_of_a_gas_with_constant_heat_capacity(cold_flow, transfer_units):
    """The closed form for counterflow. Thin helium has cp = 5 R / 2 M; equal flows give equal end differences."""
    cp, ratio = 2.5 * 8.3144598 / 4.002602e-3, 1 / cold_flow
    hot, cold = Source("helium", p=100, T=400, flow=1), Source("helium", p=100, T=300, flow=cold_flow)
    result = two_streams(HeatExchanger(UA=transfer_units * cp), hot, cold).solve()
    decay = math.exp(-transfer_units * (1 - ratio))
    effectiveness = transfer_units / (1 + transfer_units) if ratio == 1 else (1 - decay) / (1 - ratio * decay)
    assert result["exchanger.duty"] == pytest.approx(effectiveness * cp * 100, rel=1e-5)


@given(a=st.floats(1e-4, 300), ratio=st.one_of(st.floats(0.1, 1), st.floats(0.995, 1)))
def test_log_mean_is_exact_and_smooth(a, ratio):
    expected = a if ratio == 1 else a * (ratio - 1) / math.log1p(ratio - 1)
    assert log_mean(a, a * ratio) == pytest.approx(expected, rel=1e-11)


def test_too_much_duty_is_a_temperature_cross():
    hot, cold = Source("water", p=5e5, T=400, flow=10), Source("n-pentane", p=6e5, T=310, flow=6)
    with pytest.raises(SolveError, match="exchanger has a temperature cross"):
        two_streams(HeatExchanger(duty="2.7 MW"), hot, cold).solve()


def test_recuperator_goes_idle_and_back():
    fs = two_streams(
        Recuperator(pinch=5),
        Source("ammonia", p=5e5, quality=0.95, flow=1),
        Source("water", p=5e5, T=274, flow=1),
    )
    table = fs.sweep(
        {"hot_source.p": [7e5, 5e5, 3e5, 5e5, 7e5]}, outputs=["exchanger.duty", "cold_sink.T", "hot_source.T"]
    )
    assert list(table.status) == ["solved"] * 5
    assert list(table["exchanger.duty"][1:4]) == pytest.approx([0, 0, 0], abs=1e-3)
    assert list((table["hot_source.T"] - table["cold_sink.T"])[[0, 4]]) == pytest.approx([5, 5])


def assert_accurate(result, name):
    pinch, per_watt = dense_exchanger(result, name)
    assert result[f"{name}.pinch"] == pytest.approx(pinch, abs=0.02)
    assert result[f"{name}.UA"] == pytest.approx(per_watt * result[f"{name}.duty"], rel=5e-3)
    assert not result.warnings


@pytest.mark.parametrize("seed", range(16))
def test_near_a_critical_point_and_at_small_pinches_the_sections_refine_themselves(seed):
    random = np.random.default_rng(seed)
    fluid = ("R134a", "CO2", "isobutane", "propane")[seed % 4]
    p, T = random.uniform(0.97, 1.08) * PropsSI("pcrit", fluid), PropsSI("Tcrit", fluid)
    warm, cool = T + random.uniform(20, 60), max(T - random.uniform(25, 80), 277)
    if seed % 8 < 4:
        sources = Source("water", p=30e5, T=warm, flow=1), Source(fluid, p=p, T=cool, flow=random.uniform(0.6, 2))
    else:
        sources = Source(fluid, p=p, T=warm, flow=1), Source("water", p=30e5, T=cool, flow=random.uniform(0.4, 1.5))
    assert_accurate(two_streams(HeatExchanger(pinch=10 ** random.uniform(-1, 0.7)), *sources).solve(), "exchanger")


def test_a_sweep_to_a_small_pinch_stays_accurate_and_agrees_with_single_runs():
    given = {"fluid": "R134a", "resource_temperature": 381.6, "turbine_inlet_temperature": 374.5}
    given["turbine_inlet_pressure"] = 40.43e5
    table = binary(**given).sweep({"heater_pinch": np.geomspace(6, 0.2, 40)}, outputs=["heater.UA"])
    assert (table.status == "solved").all()
    for _, row in table[::13].iterrows():
        single = binary(**given, heater_pinch=row.heater_pinch).solve()
        assert_accurate(single, "heater")
        assert row["heater.UA"] == pytest.approx(single["heater.UA"], rel=5e-3)


def test_too_few_sections_to_move_give_a_warning():
    """Five zones leave each of five sections no choice."""
    hot, cold = Source("R134a", p=39e5, T=440, flow=1), Source("propane", p=38e5, T=280, flow=0.47)
    result = two_streams(HeatExchanger(pinch=0.2, sections=5), hot, cold).solve()
    pinch, per_watt = dense_exchanger(result, "exchanger")
    is_off = abs(pinch - 0.2) > 0.02 or abs(per_watt * result["exchanger.duty"] / result["exchanger.UA"] - 1) > 5e-3
    assert is_off and "too few sections" in result.warnings[0]


def feed_heater(**values):
    steam, feed = Source("water", p=5e5, T=500), Source("water", p=50e5, T=350, flow=10)
    fs = two_streams(HeatExchanger(**values), steam, feed)
    fs.exchanger.hot.outlet.specify(quality=0)
    return fs


def test_a_feed_heater_by_its_terminal_difference(tmp_path):
    boiling = PropsSI("T", "P", 5e5, "Q", 1, "water")
    fs = feed_heater(terminal_difference="3 K")
    assert fs.solve()["cold_sink.T"] == pytest.approx(boiling - 3, abs=1e-6)
    fs.save(tmp_path / "heater.toml")
    assert load_flowsheet(tmp_path / "heater.toml").solve()["cold_sink.T"] == pytest.approx(boiling - 3, abs=1e-6)


def test_the_terminal_difference_can_be_named_later_and_is_negative_with_superheat():
    boiling, fs = PropsSI("T", "P", 5e5, "Q", 1, "water"), feed_heater(pinch=3)
    fs.solve()
    fs.specify({"exchanger.pinch": None, "exchanger.terminal_difference": -1})
    assert fs.solve()["cold_sink.T"] == pytest.approx(boiling + 1, abs=1e-6)
    fs.replace("cold_source", Source("water", p=50e5, T=340, flow=10))
    assert fs.solve()["cold_sink.T"] == pytest.approx(boiling + 1, abs=1e-6)
