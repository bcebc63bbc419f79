"""The zoned exchanger against dense checks with CoolProp and closed forms."""

import math

import numpy as np
import pytest
from cycles import two_streams
from hypothesis import given
from hypothesis import strategies as st
from independent import binary_parameters, dense_pinch, random_rankine, rankine

from hotwell import SolveError
from hotwell.flowsheets import binary
from hotwell.units import HeatExchanger, Recuperator, Source
from hotwell.units.exchangers.differences import log_mean


@pytest.mark.parametrize("seed", range(20))
def test_random_binary_plants_have_their_true_pinch(seed):
    design = random_rankine(np.random.default_rng(seed))
    result, expected = binary(**binary_parameters(design)).solve(), rankine(**design)
    assert dense_pinch(result, "heater", 200) == pytest.approx(design["pinch"], abs=0.05)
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
    assert dense_pinch(result, "exchanger") == pytest.approx(3, abs=0.05)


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
