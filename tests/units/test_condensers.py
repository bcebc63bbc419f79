import math

import pytest
from CoolProp.CoolProp import PropsSI
from fluids import friction_factor
from fluids.piping import t_from_gauge
from ht import turbulent_Gnielinski
from hypothesis import given, settings
from hypothesis import strategies as st

from hotwell import Flowsheet, HotwellError, InputError
from hotwell.economics import Economics
from hotwell.flowsheets import raft_river_binary
from hotwell.properties.transport import Transport
from hotwell.units import (
    DirectContactCondenser,
    FlashHeater,
    MultipressureCondenser,
    Sink,
    Source,
    SurfaceCondenser,
)
from hotwell.units.condensers.multipressure import palmer_miller
from hotwell.units.correlations.condenser_tubes import GAUGES, nusselt_by_difference, nusselt_by_loading, wall_of

QUICK = settings(max_examples=10, deadline=None, derandomize=True)


def surface(fluid="water", inlet=None, outlet=None, water=293.15, **values):
    fs = Flowsheet()
    fs.exhaust, fs.hotwell = Source(fluid, flow=50, **inlet or {"quality": 0.9}), Sink(**outlet or {"quality": 0})
    fs.intake, fs.outfall = Source("water", T=water, p="6 bar"), Sink(T=water + 10)
    fs.condenser = SurfaceCondenser(sections=5, **{"pinch": 4} | values)
    fs.connect(fs.exhaust, fs.condenser.hot, fs.hotwell)
    fs.connect(fs.intake, fs.condenser.cold, fs.outfall)
    return fs


def spray(gas=None, water=None, **values):
    fs = Flowsheet()
    mixture = {} if gas is None else {"gas_fraction": gas, "salt_fraction": 0}
    fs.exhaust = Source("geofluid" if mixture else "water", flow=50, quality=0.9, **mixture)
    fs.intake, fs.hotwell = Source("water", **{"T": 293.15, "p": "2 bar", "flow": 2000} | (water or {})), Sink()
    fs.condenser = DirectContactCondenser(gas=bool(mixture), **{"pinch": 3} | values)
    fs.connect(fs.exhaust, fs.condenser.steam)
    fs.connect(fs.intake, fs.condenser.water)
    fs.connect(fs.condenser.liquid, fs.hotwell)
    if mixture:
        fs.stack = Sink()
        fs.connect(fs.condenser.vent, fs.stack)
    return fs


def zoned(zones, **values):
    fs = Flowsheet()
    fs.condenser = MultipressureCondenser(zones, **values)
    fs.intake, fs.outfall = Source("water", T=293.15, p="3 bar"), Sink(T=303.15)
    fs.connect(fs.intake, fs.condenser.cold, fs.outfall)
    for i, zone in enumerate(fs.condenser.zones):
        exhaust, hotwell = Source("water", flow=60 / zones, quality=0.9), Sink()
        fs.add_component(f"exhaust_{i}", exhaust)
        fs.add_component(f"hotwell_{i}", hotwell)
        fs.connect(exhaust, zone, hotwell)
    return fs


def flash_heater(stages, fluid="water", **mixture):
    fs = Flowsheet()
    fs.well, fs.reinjection = Source(fluid, T=450, p="20 bar", flow=100, **mixture), Sink()
    fs.feed, fs.product = Source("water", T=320, p="20 bar"), Sink(T=420)
    fs.heater = FlashHeater(stages, pinch=4)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.feed, fs.heater.cold, fs.product)
    return fs


@pytest.mark.parametrize(
    ("liquid", "by_loading", "by_difference"),
    [
        (Transport(1.22e-4, 0.445, 4870, 580), 7474, 5089),
        (Transport(1.83e-4, 0.0803, 1323, 1131), 1826, 1769),
        (Transport(6.32e-4, 0.631, 4179, 992), 8390, 5550),
    ],
)
def test_films_match_the_oak_ridge_tables(liquid, by_loading, by_difference):
    """Ammonia, R22 and water at 40 °C: Table 2.4's properties give Tables 2.5 and 2.6.

    The study does not state its accuracy. 5 % is assumed, as is usual for film coefficients.
    """
    assert nusselt_by_loading(liquid, 1 / 200) == pytest.approx(by_loading, rel=0.05)
    assert nusselt_by_difference(liquid, 1e6, 1, 1) == pytest.approx(by_difference, rel=0.05)


def test_gauges_match_fluids():
    for gauge in GAUGES:
        assert wall_of(gauge) == pytest.approx(t_from_gauge(gauge, schedule="BWG"), rel=1e-3)


@pytest.mark.parametrize("fluid", ["water", "isobutane", "ammonia"])
def test_surface_condenser_matches_a_hand_calculation(fluid):
    """With CoolProp's properties, ht's inside film, fluids' friction, and the film's form by temperature difference."""
    result = surface(fluid, {"quality": 1}, material="admiralty", gauge=18, enhancement=1).solve()
    outside, inside = 0.0254, 0.902 * 0.0254
    k, mu, rho, cp = (PropsSI(name, "T", 298.15, "P", 6e5, "water") for name in "LVDC")
    reynolds = rho * 2 * inside / mu
    friction = friction_factor(reynolds, 1.5e-6 / inside)
    water_film = turbulent_Gnielinski(reynolds, mu * cp / k, friction) * k / inside
    liquid = Transport(*(PropsSI(name, "T", 307.15, "Q", 0, fluid) for name in "VLCD"))
    latent = PropsSI("H", "T", 307.15, "Q", 1, fluid) - PropsSI("H", "T", 307.15, "Q", 0, fluid)
    rest = outside / inside / water_film + 1.8e-4 + outside * math.log(outside / inside) / (2 * 110.8)
    mean, film = 10 / math.log(14 / 4), 5000
    for _ in range(30):
        film = nusselt_by_difference(liquid, latent, 4 * outside, mean / (1 + film * rest))
    assert result["condenser.area"] == pytest.approx(50 * latent * (1 / film + rest) / mean, rel=0.01)
    heads = 2 * (friction * result["condenser.tube_length"] / inside + 2)
    assert result["condenser.cold_pressure_drop"] == pytest.approx(heads * rho * 2, rel=0.01)


def test_clean_steam_condenser_lies_in_the_studys_range():
    """Section 2.4.2 of the Oak Ridge study: 2,300 to 4,000 W/m²/K, with a cleanliness of 0.85."""
    clean, used = (surface(material="admiralty", gauge=18, cleanliness=c).solve()["condenser.U"] for c in (1, 0.85))
    assert 2300 < used < 4000
    assert 0.85 < used / clean < 0.88  # The larger surface carries a thinner film.


def test_flutes_shrink_an_isobutane_condenser():
    smooth, fluted = (surface("isobutane", enhancement=factor).solve() for factor in (1, 5))
    assert fluted["condenser.area"] < 0.5 * smooth["condenser.area"]


def test_rating_returns_the_design():
    design = surface().solve()
    rated = surface(pinch=None, tubes=design["condenser.tubes"], tube_length=design["condenser.tube_length"]).solve()
    assert rated["condenser.pinch"] == pytest.approx(4)
    assert rated["condenser.velocity"] == pytest.approx(2)


@QUICK
@given(st.sampled_from(["water", "Isopentane", "R134a"]), st.floats(0, 40), st.floats(278, 315), st.floats(1, 12))
def test_surface_condenser_balances(fluid, superheat, water, pinch):
    result = surface(fluid, {"superheat": superheat}, water=water, pinch=pinch).solve()
    given_up = 50 * (result["exhaust.h"] - PropsSI("H", "P", result["exhaust.p"], "Q", 0, fluid))
    warm, cold = PropsSI("H", "T", water + 10, "P", result["outfall.p"], "water"), result["intake.h"]
    assert given_up == pytest.approx(result["intake.flow"] * (warm - cold), rel=1e-5)


def test_gas_lowers_the_coefficient_and_raises_the_pressure():
    pure = surface().solve()
    gassy = surface("geofluid", {"quality": 0.9, "gas_fraction": 0.02, "salt_fraction": 0}, {"T": 299.15}).solve()
    assert gassy["condenser.U"] < pure["condenser.U"]
    assert gassy["exhaust.p"] > pure["exhaust.p"]


@QUICK
@given(st.floats(278, 315), st.floats(900, 6000), st.floats(0, 8), st.booleans())
def test_direct_contact_condenser_matches_coolprop(T, flow, pinch, barometric):
    result = spray(water={"T": T, "flow": flow}, pinch=pinch, barometric=barometric).solve()
    p = result["condenser.p"]
    mixed = (50 * PropsSI("H", "P", p, "Q", 0.9, "water") + flow * PropsSI("H", "T", T, "P", 2e5, "water")) / (
        50 + flow
    )
    leaving = PropsSI("T", "H", mixed, "P", 101325 if barometric else p, "water")
    assert result["hotwell.flow"] == pytest.approx(50 + flow)
    assert PropsSI("T", "P", p, "Q", 0, "water") - leaving == pytest.approx(pinch, abs=1e-3)


def test_barometric_leg_holds_the_vacuum():
    result = spray(barometric=True).solve()
    assert result["condenser.leg"] == pytest.approx((101325 - result["condenser.p"]) / (995 * 9.80665), rel=2e-3)
    with pytest.raises(HotwellError, match="would flood"):
        spray(barometric=True, height=8).solve()
    with pytest.raises(HotwellError, match="too little pressure"):
        spray(barometric=True, water={"p": "1 bar"}).solve()


@pytest.mark.parametrize("gas", [1e-5, 0.03, 0.15])
def test_vent_carries_vapour_by_daltons_law(gas):
    result = spray(gas).solve()
    vapour = PropsSI("P", "T", 296.15, "Q", 0, "water")
    carried = 50 * gas * 18.015 / 44.01 * vapour / (result["condenser.p"] - vapour)
    assert result["stack.flow"] == pytest.approx(50 * gas + carried, rel=5e-3)
    assert result["hotwell.flow"] + result["stack.flow"] == pytest.approx(2050)


@pytest.mark.parametrize(("rise", "printed"), [(15, 1.2), (20, 2.0)])
def test_palmer_miller_matches_the_study(rise, printed):
    """Section 2.4.3 of the Oak Ridge study, in °F, read from its chart."""
    assert palmer_miller(2, rise, 5) == pytest.approx(printed, abs=0.1)


@pytest.mark.parametrize("zones", [2, 3, 5])
def test_zones_of_the_same_area_gain_what_the_closed_form_says(zones):
    single = zoned(1, pinch=3).solve()
    several = zoned(zones, area=single["condenser.area"]).solve()
    assert single["condenser.T"] - several["condenser.T"] == pytest.approx(palmer_miller(zones, 10, 3), abs=0.02)


@pytest.mark.parametrize("stages", [1, 3, 12])
def test_flash_heater_follows_the_staircase(stages):
    """Stepping down the stages with CoolProp, each 4 K above the water that leaves it, ends at the feed."""
    result = flash_heater(stages).solve()
    brine, heated = result["well.h"], result["product.h"]
    for _ in range(stages):
        flashed = PropsSI("H", "T", PropsSI("T", "H", heated, "P", 20e5, "water") + 4, "Q", 0, "water")
        brine, heated = flashed, heated - 100 / result["feed.flow"] * (brine - flashed)
    assert heated == pytest.approx(result["feed.h"], rel=1e-4)
    drop = result["well.h"] - PropsSI("H", "T", result["reinjection.T"], "Q", 0, "water")
    assert result["heater.duty"] == pytest.approx(100 * drop, rel=1e-6)


def test_salt_costs_the_flash_heater_its_boiling_point_elevation():
    """A single stage's steam is at 424 K. Brine of 25 % boils some 8 K above water there."""
    assert flash_heater(1, "brine", salt_fraction=0.25).solve()["reinjection.T"] - 424 == pytest.approx(9, abs=1.5)


@pytest.mark.parametrize("build", [surface, spray, lambda: spray(0.02), lambda: zoned(2, pinch=3)])
def test_frozen_condenser_keeps_its_cost_and_follows_its_water(build):
    fs = build()
    fs.economics = Economics(power=1e7)
    fs.economics.add_units()
    design = fs.freeze()
    fs.specify({"intake.flow": design["intake.flow"], "intake.T": 288.15})
    if hasattr(fs, "outfall"):
        fs.outfall.T = None
    colder = fs.solve()
    name = "hotwell.T" if build is surface else "condenser.T"
    assert design[name] - colder[name] == pytest.approx(5, abs=0.5)
    assert colder["economics.capital_cost"] == pytest.approx(design["economics.capital_cost"])
    assert design["economics.capital_cost"] > 0


def test_frozen_raft_river_plant_keeps_its_exchangers():
    fs = raft_river_binary()
    design = fs.freeze()
    fs.specify(cooling_water_temperature=design["condenser.water_temperature"] + 3)
    warmer = fs.solve()
    for name in ("heater.area", "heater.shells", "condenser.area", "condenser.water_flow"):
        assert warmer[name] == pytest.approx(design[name])
    assert warmer["brine_flow"] == design["brine_flow"] and warmer["net_power"] < design["net_power"]
    assert warmer["condenser.T"] == pytest.approx(design["condenser.T"] + 3, abs=0.3)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SurfaceCondenser(material="titanum"), "titanium"),
        (lambda: SurfaceCondenser(gauge=19), "gauge"),
        (lambda: SurfaceCondenser(hot_film=1, cold_film=1), "its own film"),
        (lambda: MultipressureCondenser(0), "whole number"),
        (lambda: FlashHeater(2.5), "whole number"),
        (lambda: flash_heater(2, "propane").solve(), "water or brine"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
