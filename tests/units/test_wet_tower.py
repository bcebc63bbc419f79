import math

import numpy as np
import pytest
import tower_data
from CoolProp.CoolProp import HAPropsSI, PropsSI
from fluids.drag import Clift_Gauvin
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from hotwell import Flowsheet
from hotwell.base.errors import InputError, SolveError
from hotwell.flowsheets import tower_fill
from hotwell.units import Characteristic, Fill, Heater, Pump, Sink, Source, WetTower
from hotwell.units.heat_rejection.wet_towers.drops import drag_coefficient

BUILT = {"area": 250, "fan_rated_flow": 600, "fan_rated_pressure": 155}


def tower(T=288.15, humidity=0.7, hot=303.15, flow=600, **values):
    fs = Flowsheet()
    fs.hot = Source("water", T=hot, p="1 atm", flow=flow)
    fs.ambient = Source("moist-air", T=T, p="1 atm", relative_humidity=humidity)
    fs.tower = WetTower(**{"cells": 3} | values)
    fs.cold, fs.exhaust = Sink(), Sink()
    fs.connect(fs.hot, fs.tower.water, fs.cold)
    fs.connect(fs.ambient, fs.tower.air, fs.exhaust)
    return fs


@pytest.fixture(scope="module")
def built():
    return tower(**BUILT)


def test_poppe_example():
    """Kloppers (2003), Appendix G, integrated to convergence with Kröger's properties. The air leaves fogged."""
    result = tower_fill(water_outlet_temperature="27.77 degC").solve()
    assert result["merkel_number"] == pytest.approx(0.7367, rel=0.003)
    assert result["evaporation"] == pytest.approx(0.06277, rel=0.003)
    assert result["air_outlet_temperature"] == pytest.approx(297.85, abs=0.05)


def test_merkel_example():
    """Kloppers (2003), Table H.2."""
    result = tower_fill(method="merkel", water_outlet_temperature="27.77 degC").solve()
    assert result["merkel_number"] == pytest.approx(0.685, rel=0.003)


@pytest.mark.parametrize("method", ["poppe", "merkel"])
@pytest.mark.parametrize("whole", [False, True])
def test_kloppers_fill_tests(method, whole):
    if whole and not tower_data.KLOPPERS.exists():
        pytest.skip(f"Only 6 of Kloppers's 48 tests were run. {tower_data.MISSING}")
    tests = tower_data.kloppers_tests() if whole else tower_data.SOME_TESTS
    errors = tower_data.kloppers_errors(method, tests).abs().max()
    assert errors.water < 0.15
    assert method == "merkel" or errors.air < 0.1


@pytest.mark.skipif(
    not tower_data.ALMERIA.exists(), reason=f"The tower at Almería was not checked. {tower_data.MISSING}"
)
def test_almeria_points_that_were_not_fitted():
    _, predicted = tower_data.almeria()
    assert (predicted.status == "solved").all()
    assert (predicted["cold.T residual"] ** 2).mean() ** 0.5 < 1


def test_results_pass_smoothly_into_fog():
    fs = tower_fill(air_temperature="25 degC", wet_bulb_temperature="15 degC")
    table = fs.sweep({"wet_bulb_temperature": np.linspace(285, 298, 27)}, outputs=["exhaust.relative_humidity"])
    humidity = table["exhaust.relative_humidity"]
    assert humidity.min() < 0.95 < 1 < humidity.max()
    assert np.abs(np.diff(table.water_outlet_temperature, 2)).max() < 0.01


def test_drag_is_that_of_fluids():
    for reynolds in (1, 100, 2000):
        assert drag_coefficient(reynolds) == pytest.approx(Clift_Gauvin(reynolds), rel=1e-9)


def test_rain_zone_against_an_integration_with_coolprop():
    result = tower(approach=7).solve()
    T, d = 288.15, 0.0035
    density, viscosity = 1 / HAPropsSI("Vha", "T", T, "P", 101325, "R", 0.7), PropsSI("V", "T", T, "P", 101325, "Air")
    diffusivity = 1.90e-5  # Gilliland, as in Petrou (2014), Eq. 6.14
    rising = result["ambient.flow"] / result["tower.area"] / density

    def slopes(_, y):
        slip = y[0] + rising
        reynolds = density * slip * d / viscosity
        sherwood = 2 + 0.6 * reynolds**0.5 * (viscosity / density / diffusivity) ** (1 / 3)
        drag = 0.75 * Clift_Gauvin(reynolds) * density * slip**2 / (997 * d)
        return [(9.795 - drag) / y[0], 6 * sherwood * density * diffusivity / (997 * d**2 * y[0])]

    expected = solve_ivp(slopes, (0, 4), [0.3, 0], rtol=1e-8).y[1, -1]
    assert result["tower.rain_merkel_number"] == pytest.approx(expected, rel=0.02)


def test_fan_power_and_laws():
    """With no buoyancy and fixed loss coefficients, flow would go with the speed and power with its cube."""
    fs = tower(approach=7)
    design = fs.freeze()
    assert design["tower.fan_power"] == pytest.approx(design["tower.fan_flow"] * design["tower.fan_pressure"] / 0.585)
    assert design["net_power"] == pytest.approx(-design["tower.fan_power"])
    fs.tower.fan_speed = 0.7
    slower = fs.solve()
    assert slower["tower.fan_flow"] / design["tower.fan_flow"] == pytest.approx(0.7, rel=0.03)
    assert slower["tower.fan_power"] / design["tower.fan_power"] == pytest.approx(0.7**3, rel=0.03)
    assert slower["tower.approach"] > 8


@pytest.mark.parametrize("method", ["poppe", "merkel"])
def test_rating_gives_back_the_design(method):
    design = tower(approach=5, method=method).solve()
    rated = tower(method=method, **{name: design[f"tower.{name}"] for name in BUILT}).solve()
    assert rated["tower.approach"] == pytest.approx(5, abs=1e-5)


def test_one_element_is_enough_for_a_tower():
    coarse, fine = (tower(elements=n, **BUILT).solve()["cold.T"] for n in (1, 8))
    assert coarse == pytest.approx(fine, abs=0.005)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(T=st.floats(252.15, 309.15), humidity=st.floats(0.05, 1), speed=st.floats(0.05, 1.1), hot=st.floats(298, 320))
def test_balances(built, T, humidity, speed, hot):
    built.specify({"ambient.T": T, "ambient.relative_humidity": humidity, "tower.fan_speed": speed, "hot.T": hot})
    r = built.solve()
    lost = r["tower.blowdown"] + r["tower.drift"]
    assert r["cold.flow"] == pytest.approx(600)
    assert r["tower.makeup"] == pytest.approx(r["exhaust.flow"] - r["ambient.flow"] + lost, abs=1e-6)
    if r["tower.evaporation"] > 0.1:
        assert r["tower.makeup"] / lost == pytest.approx(4)
    entering, leaving = (
        sum(r[f"{end}.flow"] * r[f"{end}.h"] for end in ends) for ends in (("hot", "ambient"), ("cold", "exhaust"))
    )
    entering += r["tower.makeup"] * PropsSI("H", "T", 288.15, "P", 101325, "Water") + r["tower.fan_power"]
    assert entering == pytest.approx(leaving + lost * r["cold.h"], abs=1e3)


@pytest.mark.parametrize("T", [252.15, 309.15])
@pytest.mark.parametrize("humidity", [0.05, 1])
@pytest.mark.parametrize("speed", [0.05, 1.1])
def test_cold_starts_at_the_corners(T, humidity, speed):
    result = tower(T, humidity, hot=313.15, fan_speed=speed, **BUILT).solve()
    assert HAPropsSI("B", "T", T, "P", 101325, "R", humidity) < result["cold.T"] < 313.15


def test_a_frozen_fill_keeps_its_merkel_number():
    fs = tower_fill(water_outlet_temperature="27 degC")
    design = fs.freeze()
    fs.water_flow = 5
    assert fs.solve()["merkel_number"] == pytest.approx(design["merkel_number"])
    assert fs.solve()["water_outlet_temperature"] > design["water_outlet_temperature"] + 0.1


def test_a_closed_loop_sheds_its_heat_and_holds_a_temperature():
    fs = Flowsheet()
    fs.ambient = Source("moist-air", T="10 degC", p="1 atm", relative_humidity=0.8)
    fs.tower = WetTower(cells=3, approach=8, range=10)
    fs.pump, fs.heater, fs.exhaust = Pump(efficiency=0.8), Heater(duty="25 MW"), Sink()
    fs.connect(fs.tower.water, fs.pump, fs.heater, fs.tower.water, fluid="water")
    fs.connect(fs.ambient, fs.tower.air, fs.exhaust)
    fs.pump.outlet.specify(p="2 bar")
    design = fs.freeze()
    assert design["tower.duty"] == pytest.approx(25e6 + design["pump.power"])
    fs.specify({"ambient.T": "-15 degC", "tower.fan_speed": None, "tower.water.outlet.T": "12 degC"})
    assert 0.1 < fs.solve()["tower.fan_speed"] < 0.8


def test_icing_is_refused():
    with pytest.raises(SolveError, match="would ice up"):
        tower(T=252.15, hot=279, flow=200, **BUILT).solve()


def test_a_fill_outside_its_tests_warns():
    assert any("water_flux" in warning for warning in tower(approach=3).solve().warnings)


@pytest.mark.parametrize(("approach", "message"), [(-1, "wet bulb"), (30, "hot water")])
def test_unreachable_cold_water(approach, message):
    with pytest.raises(SolveError, match=message):
        tower(approach=approach).solve()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Fill(method="pope"), "Did you mean 'poppe'"),
        (lambda: WetTower(fill="flim"), "Unknown fill"),
        (lambda: WetTower(fill="kroger"), "holds for method='merkel'"),
        (lambda: WetTower(cells=2.5), "whole number"),
        (lambda: tower_fill(wet_bulb_temperature="20 degC"), "must lie between"),
        (lambda: tower_fill(air_temperature="45 degC"), "must lie between"),
        (lambda: WetTower(cycles=1), "out of range"),
        (lambda: Characteristic({"poppe": [1, math.pi]}), "three exponents"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
