import math
import random

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from ht import effectiveness_from_NTU
from scipy.integrate import quad
from scipy.optimize import brentq
from sink_data import bundle_by_ht, condenser, cooler, loop, pond_loss, precooler, tva_canal

from hotwell import InputError, SolveError
from hotwell.properties import get_fluid
from hotwell.units import CoolingPond, CoolingStorage, DryTower, NaturalDraftTower, SprayCanal
from hotwell.units.correlations.air_side import finned_film, finned_loss

SINKS = {
    "pond": (CoolingPond, {}),
    "storage": (CoolingStorage, {}),
    "spray": (SprayCanal, {}),
    "natural": (NaturalDraftTower, {}),
    "dry": (DryTower, {}),
    "deluge": (DryTower, {"deluge": True, "wetting": 0.5}),
}
VAPORS = {"water": None, "isobutane": {"superheat": 15}, "ammonia-water": {"ammonia_fraction": 0.85, "quality": 0.8}}


def moist(name, T, humidity=1.0):
    return HAPropsSI(name, "T", T, "R", humidity, "P", 101325)


def air_gain(result):
    return result["exhaust.flow"] * result["exhaust.h"] - result["ambient.flow"] * result["ambient.h"]


@pytest.mark.parametrize("name", SINKS)
def test_a_closed_loop_sizes_and_balances(name):
    kind, options = SINKS[name]
    rng = random.Random(name)
    for _ in range(3):
        weather = {"air": rng.uniform(283, 305), "humidity": rng.uniform(0.3, 0.9)}
        fs = loop(kind, approach=rng.uniform(6, 14), range=rng.uniform(8, 14), **weather, **options)
        r = fs.freeze()
        duty = r["unit.duty"]
        assert duty == pytest.approx(50e6 + r["pump.power"])
        assert r["unit.water.outlet.flow"] == pytest.approx(r["unit.water.inlet.flow"])
        if name == "dry":
            assert r["unit.makeup"] == 0
            assert air_gain(r) == pytest.approx(duty + r["unit.fan_power"])
        else:
            assert r["unit.makeup"] == pytest.approx(r["unit.evaporation"] * 4 / 3)
            assert 0.3 < r["unit.evaporation"] * 2.44e6 / duty < 1.4
        if name in ("natural", "deluge"):
            assert r["exhaust.flow"] - r["ambient.flow"] == pytest.approx(r["unit.evaporation"])
            assert air_gain(r) == pytest.approx(duty, rel=0.04)
        assert fs.solve()["unit.approach"] == pytest.approx(r["unit.approach"])


@pytest.mark.parametrize("name", SINKS)
def test_frozen_sinks_solve_warm_and_cold_in_any_weather(name):
    kind, options = SINKS[name]
    fs = cooler(kind, hot=318.15, approach=18, **options)
    design = fs.freeze()
    built = {key: design[f"unit.{key}"] for key, variable in fs.unit.variables.items() if variable.fixed}
    freed = {key: None for key, variable in fs.unit.variables.items() if not variable.fixed}
    weather = "unit.air_temperature" if built.pop("air_temperature", None) else "ambient.T"
    built.pop("relative_humidity", None)
    for air in (258.15, 313.15):
        for change in ({"fan_speed": 0.05}, {"fan_speed": 1.1}) if kind is DryTower else ({},):
            fs.specify({weather: air} | {f"unit.{key}": value for key, value in change.items()})
            cold = cooler(kind, hot=318.15, air=air, **options | freed | built | change).solve()
            assert fs.solve()["cold.T"] == pytest.approx(cold["cold.T"], abs=1e-5)
            assert (
                cold["unit.limit_temperature" if kind is not NaturalDraftTower else "ambient.wet_bulb"]
                < cold["cold.T"]
                < 318.15
            )


@pytest.mark.parametrize("name", VAPORS)
@pytest.mark.parametrize("options", [{}, {"deluge": True, "wetting": 0.3}])
def test_a_condenser_balances_and_rates(name, options):
    fs = condenser(name, VAPORS[name], initial_difference=20, **options)
    r = fs.freeze()
    water = r["exhaust.flow"] - r["ambient.flow"]
    assert water == pytest.approx(0.75 * r["unit.makeup"], abs=1e-6)
    given = 20 * (r["vapor.h"] - r["liquid.h"]) + r["unit.fan_power"]
    assert air_gain(r) == pytest.approx(given + water * 4186 * (moist("Twb", 293.15, 0.5) - 273.16), rel=1e-4)
    for air, speed, flow in ((258.15, 0.05, 2), (313.15, 0.05, 1), (258.15, 0.6, 20), (313.15, 1.1, 20)):
        fs.specify({"ambient.T": air, "unit.fan_speed": speed, "vapor.flow": flow})
        cold = condenser(name, VAPORS[name], air, face_area=r["unit.face_area"], fan_speed=speed, **options)
        cold.vapor.specify(flow=flow)
        assert fs.solve()["liquid.p"] == pytest.approx(cold.solve()["liquid.p"], rel=1e-4)


def test_pond_against_the_studys_relations_integrated():
    r = cooler(CoolingPond, approach=8).solve()
    weather = (293.15, 0.5, 2.2, 200)
    assert r["unit.limit_temperature"] == pytest.approx(brentq(pond_loss, 270, 320, weather), abs=0.3)
    area = quad(lambda T: 1000 * 4180 / pond_loss(T, *weather), r["cold.T"], 313.15)[0]
    assert r["unit.area"] == pytest.approx(area, rel=0.02)


def test_stores_against_the_studys_example():
    """Section 4: 450 MW at a rise of 11 K for 8 hours takes about 5 ha (11 acres, 4.45 ha), 6 m deep."""
    r = cooler(CoolingStorage, flow=None, range=11, duty=450e6).solve()
    assert 4.45e4 < r["unit.volume"] / 6 < 5e4


def test_storage_is_a_pond_without_stores_and_saves_water_with_them():
    pond = cooler(CoolingPond, range=10).solve()
    none, phased = (cooler(CoolingStorage, range=10, storage_time=time).solve() for time in (0, "8 h"))
    assert none["unit.area"] == pytest.approx(pond["unit.area"], rel=1e-5)
    assert phased["unit.makeup"] < 0.85 * pond["unit.makeup"]


def test_spray_canal_against_the_tva_example():
    """104 modules. The study warns that published methods differ by a factor of 2.5."""
    assert tva_canal().solve()["unit.modules"] == pytest.approx(104, rel=0.2)


def test_spray_canal_against_a_march_through_its_modules():
    r = tva_canal(module_ntu=0.25, drop_diameter=None).solve()

    def sigma(T):
        return moist("Hda", T) - moist("W", T) * 4186 * (T - 273.15)

    T = 310.93
    for _ in range(100):
        local = 288.71 + 0.175 * (T - 288.71)
        slope = (sigma(T) - sigma(local)) / (T - local)
        T -= r["unit.modules"] / 100 * 630 / 31.5e3 * (T - local) * (1 - math.exp(-0.25 * slope / 4186))
    assert pytest.approx(302.59, abs=0.1) == T


def test_bundle_against_ht():
    film, loss = bundle_by_ht(3.0)
    assert finned_film(3.0, 293.15, 1) == pytest.approx(film, rel=0.03)
    assert finned_loss(3.0, 293.15, 1.199, 5) == pytest.approx(loss, rel=0.01)


def test_dry_tower_against_crossflow_effectiveness():
    r = cooler(DryTower, approach=9).solve()
    water, air = 1000 * 4180, r["ambient.flow"] * moist("cp_ha", 293.15, 0.5)
    least = min(water, air)
    mixed = "crossflow, mixed Cmin" if water < air else "crossflow, mixed Cmax"
    share = effectiveness_from_NTU(r["unit.U"] * r["unit.area"] / least, least / max(water, air), mixed)
    assert r["unit.duty"] == pytest.approx(share * least * 20, rel=2e-3)


def test_condenser_against_the_log_mean():
    r = condenser(pinch=6).solve()
    rise = r["unit.duty"] / (r["ambient.flow"] * moist("cp_ha", 293.15, 0.5))
    assert r["liquid.T"] - 293.15 - rise == pytest.approx(6, abs=0.02)
    assert r["liquid.p"] == pytest.approx(PropsSI("P", "T", r["liquid.T"], "Q", 0, "water"), rel=1e-3)
    assert r["unit.U"] * r["unit.area"] * rise / math.log(1 + rise / 6) == pytest.approx(r["unit.duty"], rel=2e-3)


def test_a_glide_against_its_integral():
    r = condenser("ammonia-water", VAPORS["ammonia-water"], initial_difference=10).solve()
    mixture, ends = get_fluid("ammonia-water"), (r["liquid.h"], r["vapor.h"])
    resistance = quad(lambda h: 20 / (mixture.flash((0.85,), p=r["liquid.p"], h=h).T - 293.15), *ends, epsrel=1e-4)[0]
    assert r["unit.face_area"] * r["unit.dry_conductance"] == pytest.approx(resistance, rel=0.01)


def test_a_deep_wet_bank_saturates_its_air():
    """Against CoolProp's saturated air at the condensing temperature."""
    r = condenser(initial_difference=15, deluge=True, rows=20, face_velocity=0.3, tube_film=1e6).solve()
    dry_air = r["ambient.flow"] / (1 + moist("W", 293.15, 0.5))
    taken = moist("W", r["liquid.T"]) - moist("W", 293.15, 0.5)
    assert r["unit.evaporation"] == pytest.approx(dry_air * taken, rel=0.02)
    assert air_gain(r) == pytest.approx(dry_air * (moist("Hda", r["liquid.T"]) - moist("Hda", 293.15, 0.5)), rel=0.03)


def test_an_unwetted_deluge_is_dry():
    dry, off = (cooler(DryTower, approach=9, **options).solve() for options in ({}, {"deluge": True, "wetting": 0}))
    assert (off["unit.area"], off["unit.makeup"]) == pytest.approx((dry["unit.area"], 0))


def test_natural_draught_against_the_chimney_equation():
    r = cooler(NaturalDraftTower, approach=12).solve()
    lighter = 1 / moist("Vha", 293.15, 0.5) - 1 / moist("Vha", r["exhaust.T"])
    assert r["unit.pressure_loss"] == pytest.approx(9.81 * lighter * (r["unit.height"] - 6.6), rel=0.02)


@pytest.mark.parametrize("share", [0, 0.6, 1])
def test_precooler_against_coolprops_wet_bulb(share):
    fs = precooler(effectiveness=share)
    r, wet = fs.freeze(), moist("Twb", 308.15, 0.2)
    assert r["exhaust.T"] == pytest.approx(308.15 - share * (308.15 - wet), abs=0.08)
    assert r["exhaust.flow"] - 1000 == pytest.approx(0.75 * r["unit.makeup"], abs=1e-8)
    assert air_gain(r) == pytest.approx(r["unit.evaporation"] * 4186 * (wet - 273.16), rel=5e-3, abs=0.1)
    fs.ambient.specify(flow=500)
    assert fs.solve()["unit.fan_power"] == pytest.approx(r["unit.fan_power"] / 8)


@pytest.mark.parametrize("kind", [CoolingPond, SprayCanal, DryTower])
@pytest.mark.parametrize("approach", [-1, 40])
def test_unreachable_cold_water(kind, approach):
    with pytest.raises(SolveError, match="not between its limit"):
        cooler(kind, approach=approach).solve()


def test_icing_is_refused():
    with pytest.raises(SolveError, match="would ice up"):
        cooler(DryTower, hot=280, air=255, face_area=3000).solve()


def test_wetting_needs_a_deluge():
    with pytest.raises(InputError, match="deluge=True"):
        DryTower(wetting=0.5)
