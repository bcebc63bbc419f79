import math

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI
from fluids.friction import Churchill_1977
from ht import turbulent_Gnielinski
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm

from hotwell import Flowsheet, InputError, SolveError
from hotwell.flowsheets import earth_air_pipe
from hotwell.model.values import Values
from hotwell.units import EarthAirPipe, Sink, Source
from hotwell.units.correlations.soil_response import MODES, advance, mean_response
from hotwell.units.correlations.soil_temperature import Surface, givoni, labs

NOW = Values({}, None)


def pipes(T=303.15, humidity=0.2, flow=1.0, **pipe):
    fs = Flowsheet()
    fs.air, fs.tower = Source("moist-air", T=T, p=1e5, relative_humidity=humidity, flow=flow), Sink()
    fs.pipes = EarthAirPipe(**({"length": 80, "diameter": 0.4, "soil_temperature": 283.15} | pipe))
    fs.connect(fs.air, fs.pipes, fs.tower)
    return fs


def hour(fs):
    result = fs.solve()
    for variable, value in list(fs.pipes.carry(NOW)):
        variable.fix(value)
    return result


@pytest.mark.parametrize("segments", [1, 4])
def test_a_wall_at_one_temperature_gives_the_exponential(segments):
    """With CoolProp's air, and ht's and fluids' correlations."""
    r = pipes(humidity=0, wall_ratio=0, soil_conductivity=1e9, segments=segments).solve()
    mu, k, cp, volume = (HAPropsSI(name, "T", 303.15, "P", 1e5, "R", 0) for name in ("mu", "k", "cp", "V"))
    reynolds = 4 / (math.pi * 0.4 * mu)
    friction = Churchill_1977(reynolds, 1.5e-6 / 0.4)
    ntu = math.pi * k * turbulent_Gnielinski(reynolds, mu * cp / k, friction) * 80 / cp
    assert r["pipes.cooling"] == approx(20 * (1 - math.exp(-ntu)), rel=2e-3)
    assert r["pipes.cooling"] == approx(20 * (1 - math.exp(-80 / 1006 / r["pipes.film_resistance"])), rel=1e-6)
    loss = (friction * 200 + 2) * volume / (math.pi * 0.04) ** 2 / 2
    assert r["pipes.pressure_loss"] == approx(loss, rel=2e-3)
    assert r["net_power"] == approx(-loss * volume / 0.7, rel=3e-3)


def cylinder(fourier):
    """k ΔT / q of a cylinder with a steady flux, by finite volumes in ln r."""
    radii = np.exp(np.linspace(0, math.log(1 + 8 * fourier**0.5), 200))
    edges = np.concatenate([[1], np.sqrt(radii[1:] * radii[:-1]), radii[-1:]])
    steps = np.diff(np.eye(200), axis=0)
    system = np.zeros((201, 201))
    system[:200, :200], system[0, 200] = -2 * math.pi / math.log(radii[1]) * steps.T @ steps, 1
    system[:200] /= math.pi * np.diff(edges**2)[:, None]
    return expm(system * fourier)[0, 200]


@pytest.mark.parametrize("fourier", [0.01, 0.1, 1, 10, 100])
def test_the_soil_matches_conduction_around_a_cylinder(fourier):
    instant = mean_response(1e-12, 200)
    assert instant + advance(np.zeros((1, MODES)), [1], fourier, 200).sum() == approx(cylinder(fourier), rel=0.01)


@pytest.mark.parametrize("burial", [5, 15, 60, 200])
def test_the_soil_ends_at_a_buried_cylinders_shape_factor(burial):
    assert mean_response(1e12, burial) == approx(math.acosh(burial) / (2 * math.pi), rel=0.025)


def test_hours_of_heating_and_a_rest_follow_the_cylinder():
    """A steady 60 W/m for 12 hours and then nothing, against superposed finite-volume solutions."""
    fs = pipes(T=None, humidity=None, duty=4800, segments=1)
    fs.air.specify(humidity_ratio=0.001)
    for _ in range(12):
        hour(fs)
    fs.specify({"pipes.duty": None, "air.T": 300, "pipes.bypass": 1})
    warming = [hour(fs)["pipes.soil_warming"] for _ in range(12)]
    per_hour = 6e-7 * 3600 / (0.4 * 0.5383) ** 2
    for n in (3, 11):
        expected = 60 / 1.5 * (cylinder((12.5 + n) * per_hour) - cylinder((0.5 + n) * per_hour))
        assert warming[n] == approx(expected, rel=0.02)


def test_labs_solves_the_heat_equation():
    def T(z, day):
        return labs(z, day, 283, 10, 20, 6e-7)

    curvature = (T(2.01, 99) - 2 * T(2, 99) + T(1.99, 99)) / 1e-4
    assert (T(2, 99.01) - T(2, 98.99)) / (0.02 * 86400) == approx(6e-7 * curvature, rel=1e-4)
    assert T(0, 20) == approx(273)


@pytest.mark.parametrize("day", [10, 100, 200, 300])
def test_the_surface_is_in_balance_every_day(day):
    """Petrou's Eqs. 7.3, 7.6, 7.9 and 7.10, against conduction into the soil."""
    surface = Surface(wind_speed=3, humidity=0.7, wetness=0.5, albedo=0.2)
    amplitude, lag = surface.wave(9, 100, 17 - 355, 1.5, 6e-7)
    top, below = (labs(z, day, surface.mean(283.15, 140), amplitude, 17 + lag, 6e-7) - 273.15 for z in (0, 1e-5))
    air, sun = 10 - 9 * math.cos(math.tau * (day - 17) / 365), 140 - 100 * math.cos(math.tau * (day - 355) / 365)
    latent = 0.0168 * 0.5 * 17.1 * (103 * top + 609 - 0.7 * (103 * air + 609))
    assert 17.1 * (air - top) + 0.8 * sun - 0.945 * 63 - latent == approx(1.5 * (top - below) / 1e-5, abs=1e-3)


def test_givoni_peaks_later_and_lower_with_depth():
    assert givoni(3, 200 + 66 * 365 / 360, 283, 10, 200, 0.4, 22) == approx(283 + 10 * math.exp(-1.2))


def test_irrigation_cools_the_soil_and_the_models_agree():
    dry, irrigated, simple = (
        earth_air_pipe(**given).solve()["undisturbed_soil_temperature"]
        for given in ({}, {"wetness": 0.7}, {"soil": "givoni"})
    )
    assert irrigated < dry - 0.5
    assert simple == approx(dry, abs=1)


@pytest.fixture(scope="module")
def shared():
    return pipes(count=3)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(T=st.floats(255, 318), humidity=st.floats(0, 1), flow=st.floats(0, 20), bypass=st.floats(0, 1))
def test_what_the_air_loses_the_soil_and_the_drain_gain(shared, T, humidity, flow, bypass):
    flow = round(flow, 3)
    shared.specify({"air.T": T, "air.relative_humidity": humidity, "air.flow": flow, "pipes.bypass": bypass})
    r = shared.solve()
    nodes = [[NOW[x] for x in node] for node in shared.pipes._nodes]
    conducted = 3 * 20 * sum(wall - soil for soil, wall, _, _ in nodes) / r["pipes.ground_resistance"]
    drained = r["pipes.condensate"]
    assert r["pipes.duty"] == approx(conducted, rel=1e-6, abs=1e-3)
    lost = flow * r["air.h"] - r["tower.flow"] * r["tower.h"] - conducted
    assert -1e-2 <= lost <= drained * 4186 * abs(T - 273.16) + 1e-2
    assert flow * r["air.water_fraction"] == approx(r["tower.flow"] * r["tower.water_fraction"] + drained, abs=1e-8)


def test_a_long_pipe_leaves_humid_air_saturated_at_the_soils_temperature():
    r = pipes(humidity=0.9, length=3000, segments=12).solve()
    wet, dry = (HAPropsSI("W", "T", T, "P", 1e5, "R", share) for T, share in ((303.15, 0.9), (283.15, 1)))
    assert r["tower.T"] == approx(283.15, abs=0.02)
    assert r["pipes.condensate"] == approx((wet - dry) / (1 + wet), rel=3e-3)


def test_four_segments_are_enough():
    few, many = (pipes(humidity=0.7, segments=n) for n in (4, 24))
    for _ in range(6):
        a, b = hour(few), hour(many)
    assert a["pipes.duty"] == approx(b["pipes.duty"], rel=0.01)


def test_the_bypass_opens_when_the_soil_would_warm_the_air():
    fs = pipes(bypass="auto")
    assert hour(fs)["pipes.bypass"] == approx(0, abs=1e-9)
    fs.air.T = 280
    first, second = hour(fs), hour(fs)
    assert [first[f"pipes.{name}"] for name in ("bypass", "cooling", "fan_power")] == approx([1, 0, 0], abs=1e-6)
    assert 0 < second["pipes.soil_warming"] < first["pipes.soil_warming"]


@pytest.mark.parametrize("free", ["length", "count"])
def test_it_sizes_for_a_cooling_and_freezes(free):
    fs = pipes(flow=5, cooling=8, **{free: None})
    design = fs.solve()
    assert fs.freeze()["pipes.cooling"] == approx(8)
    fs.air.T = 295
    assert fs.solve()[f"pipes.{free}"] == approx(design[f"pipes.{free}"])


def test_the_cheapest_pipes_are_whole_and_beat_their_neighbours():
    fs = earth_air_pipe(required_cooling=5)
    best = fs.optimize()
    count, diameter = best["count"], best["diameter"]
    assert count == round(count)
    assert best["cooling"] == approx(5, abs=1e-5)
    fs.specify({"length": None, "cooling": 5})
    for n, d in ((count - 1, diameter), (count + 1, diameter), (count, diameter * 1.03), (count, diameter / 1.03)):
        fs.specify(count=n, diameter=d)
        assert fs.solve()["lifetime_cost"] > best["lifetime_cost"]


def test_pipes_pay_only_if_cool_air_is_worth_enough():
    assert earth_air_pipe().optimize(maximize="net_present_value")["net_present_value"] < 0
    best = earth_air_pipe(power_per_duty=0.3).optimize(maximize="net_present_value")
    assert best["net_present_value"] > 0
    assert best["cooling"] > 2.1


def test_petrous_pipe_costs_what_he_says_and_its_fan_takes_the_profit():
    """Section 7.7: about 15,000 a pipe, and up to 90,000 a year from three."""
    r = earth_air_pipe(air_flow=60, count=3, length=150, soil_temperature="5 degC", laying_cost=0).solve()
    assert r["capital_cost"] == approx(3 * 150 * 111, rel=1e-4)
    assert r["claimed_profit"] == approx(352_892 * 0.25)
    assert r["claimed_profit_less_fan"] < -1e6
    assert any("incompressible" in text for text in r.warnings)


def test_bad_input_is_named():
    with pytest.raises(InputError, match="labs"):
        EarthAirPipe(soil="lab")
    with pytest.raises(InputError, match="wetness"):
        earth_air_pipe(soil="givoni", wetness=0.7)
    with pytest.raises(SolveError, match="not buried"):
        pipes(depth=0.1).solve()
    fs = Flowsheet()
    fs.well, fs.pipes, fs.sink = Source("water", T=300, p=1e5, flow=1), EarthAirPipe(length=9, diameter=1), Sink()
    fs.connect(fs.well, fs.pipes, fs.sink)
    with pytest.raises(InputError, match="moist-air"):
        fs.solve()
