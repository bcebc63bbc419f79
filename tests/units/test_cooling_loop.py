import math

import pytest
from CoolProp.CoolProp import PropsSI
from fluids import friction_plate_Martin_VDI
from fluids.friction import Churchill_1977
from ht import Nu_plate_Martin
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hotwell import Flowsheet, InputError, SolveError
from hotwell.units import Pipeline, PlateCondenser, Sink, Source, VariableSpeedPump
from hotwell.units.correlations import liquid_water
from hotwell.units.correlations.chevron import martin_friction, martin_nusselt

G = 9.80665


def water(name, T, p=2e5):
    return PropsSI(name, "T", T, "P", p, "water")


def loop(fluid="ammonia-water", flow=500, **condenser):
    fs = Flowsheet()
    mixture = {"ammonia_fraction": 0.88} if fluid == "ammonia-water" else {}
    fs.exhaust = Source(fluid, flow=18, quality=0.8, **mixture)
    fs.basin = Source("water", T="15 degC", p="1 bar", flow=flow)
    fs.pump = VariableSpeedPump(efficiency=0.8)
    fs.condenser = PlateCondenser(**({"sections": 5, "units": 2, "pinch": 3} | condenser))
    fs.riser = Pipeline(length=200, velocity=2, fittings=6, rise=8)
    fs.nozzles, fs.hotwell = Sink(p="1.2 bar"), Sink(quality=0)
    fs.connect(fs.basin, fs.pump, fs.condenser.cold, fs.riser, fs.nozzles)
    fs.connect(fs.exhaust, fs.condenser.hot, fs.hotwell)
    return fs


@pytest.mark.parametrize("T", [274, 290, 310, 340, 380])
def test_water_properties_match_coolprop(T):
    assert liquid_water.viscosity(T) == approx(water("V", T), rel=1e-3)
    assert liquid_water.conductivity(T) == approx(water("L", T), rel=1e-3)
    assert liquid_water.heat_capacity(T) == approx(water("C", T), rel=2e-3)


@pytest.mark.parametrize("T", [420, 470, 520, 570])
def test_viscosity_holds_for_hot_water(T):
    assert liquid_water.viscosity(T) == approx(PropsSI("V", "T", T, "Q", 0, "water"), rel=0.02)


@pytest.mark.parametrize("reynolds", [200, 500, 1400, 2800, 10000])
@pytest.mark.parametrize("degrees", [30, 60])
def test_martin_matches_fluids_and_ht(reynolds, degrees):
    angle = math.radians(degrees)
    friction = martin_friction(reynolds, angle)
    assert friction == approx(friction_plate_Martin_VDI(reynolds, degrees), rel=1e-5)
    assert martin_nusselt(reynolds, 5, friction, angle) == approx(
        Nu_plate_Martin(reynolds, 5, degrees, "VDI"), rel=1e-5
    )


def test_martin_has_no_jump():
    assert martin_friction(1999.9, 1.0) == approx(martin_friction(2000.1, 1.0), rel=1e-4)


def test_condenser_matches_a_hand_calculation():
    """Ammonia condenses at one temperature, so the log mean holds. Properties are CoolProp's, Martin is ht's."""
    r = loop("ammonia", flow=900, port_diameter=0.4).solve()
    inlet, outlet, hot = r["condenser.cold.inlet.T"], r["condenser.cold.outlet.T"], r["hotwell.T"]
    rho, mu, k, prandtl = (water(name, (inlet + outlet) / 2) for name in ("D", "V", "L", "Prandtl"))
    velocity = 450 / rho / ((r["condenser.plates"] - 1) / 2 * 0.003)
    reynolds = rho * velocity * 0.005 / mu
    U = 1 / (0.005 / k / Nu_plate_Martin(reynolds, prandtl, 45, "VDI") + 6e-4 / 15 + 1 / 6000)
    mean = (outlet - inlet) / math.log((hot - inlet) / (hot - outlet))
    port = 450 / rho / (math.pi * 0.04)
    drop = rho / 2 * (friction_plate_Martin_VDI(reynolds, 45) * 400 * velocity**2 + 1.5 * port**2)
    assert r["condenser.area"] == approx(r["condenser.duty"] / U / mean, rel=5e-3)
    assert r["condenser.cold_pressure_drop"] == approx(drop, rel=5e-3)


@pytest.mark.parametrize("fluid", ["water", "isobutane"])
def test_pipeline_matches_darcy_weisbach(fluid):
    fs = Flowsheet()
    fs.source, fs.sink = Source(fluid, T=300, p=2e6, flow=100), Sink()
    fs.pipe = Pipeline(length=500, diameter=0.25, fittings=4, rise=30)
    fs.connect(fs.source, fs.pipe, fs.sink)
    r = fs.solve()
    rho, mu = (PropsSI(name, "T", 300, "P", 2e6, fluid) for name in "DV")
    velocity = 100 / rho / (math.pi / 64)
    heads = Churchill_1977(rho * velocity * 0.25 / mu, 4.5e-5 / 0.25) * 2000 + 4
    assert r["pipe.pressure_drop"] == approx(heads * rho * velocity**2 / 2 + rho * G * 30, rel=1e-4)
    assert r["net_power"] == 0


def test_pipeline_refuses_steam():
    fs = Flowsheet()
    fs.source, fs.pipe, fs.sink = Source("water", T=500, p=1e6, flow=1), Pipeline(length=9, diameter=0.2), Sink()
    fs.connect(fs.source, fs.pipe, fs.sink)
    with pytest.raises(SolveError, match="liquid water only"):
        fs.solve()


def test_pump_follows_the_affinity_laws():
    """Against fittings alone, flow goes with the speed and power with its cube."""
    fs = Flowsheet()
    fs.source, fs.sink = Source("water", T=290, p=1e5), Sink(p=1e5)
    fs.pump = VariableSpeedPump(design_flow=0.5, design_head=20, design_efficiency=0.8, speed=1)
    fs.pipe = Pipeline(length=0, diameter=0.4, fittings=20)
    fs.connect(fs.source, fs.pump, fs.pipe, fs.sink)
    full = fs.solve()
    fs.pump.speed = 0.5
    half = fs.solve()
    assert half["source.flow"] == approx(full["source.flow"] / 2, rel=1e-4)
    assert half["pump.power"] == approx(full["pump.power"] / 8, rel=1e-3)


@pytest.fixture(scope="module")
def frozen():
    fs = loop()
    design = fs.solve()
    fs.freeze()
    return fs, design


def test_a_frozen_loop_gives_back_its_design(frozen):
    fs, design = frozen
    fs.basin.specify(flow=500, T="15 degC")
    rated = fs.solve()
    for name in ("condenser.pinch", "hotwell.p", "pump.power", "pump.speed", "riser.velocity"):
        assert rated[name] == approx(design[name], rel=1e-6)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(flow=st.floats(200, 600), T=st.floats(276, 305))
def test_the_loop_conserves_energy(frozen, flow, T):
    fs, _ = frozen
    fs.basin.specify(flow=flow, T=T)
    r = fs.solve()
    gained = flow * (r["nozzles.h"] - r["basin.h"] + G * 8)
    assert gained == approx(18 * (r["exhaust.h"] - r["hotwell.h"]) + r["pump.power"], rel=1e-7)
    assert r["net_power"] == approx(-r["pump.power"])


@pytest.mark.parametrize(
    "given",
    [{"pinch": None, "plates": 200}, {"pinch": None, "area": 3000}, {"plate_length": None, "cold_pressure_drop": 6e4}],
)
def test_other_specifications_solve_from_cold(given):
    r = loop(**given).solve()
    assert r["condenser.area"] == approx(2 * (r["condenser.plates"] - 2) * 1.2 * r["condenser.plate_length"])


def test_slow_water_warns_of_martins_range():
    assert any("Martin" in text for text in loop("ammonia", pinch=None, plates=9000).solve().warnings)


def test_films_are_refused():
    with pytest.raises(InputError, match="condensing_film"):
        PlateCondenser(hot_film=1, cold_film=1)
