"""The options of built units, each against its closed form."""

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from hand_wired import air_cooled_orc, dry_steam, orc
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hotwell import Flowsheet, InputError, PlantOffError, load_flowsheet
from hotwell.units import Generator, HeatExchanger, Motor, ShellAndTube, Sink, Source, Turbine


def built(fs=None, **options):
    fs = orc() if fs is None else fs
    fs.specify({name.replace("__", "."): value for name, value in options.items()})
    return fs, fs.freeze()


def at(fs, flow):
    fs.well.flow = flow
    return fs.solve()


def water(output, **state):
    return PropsSI(output, *(x for pair in state.items() for x in pair), "Water")


def exchanger(unit, hot=1, cold=1, fluid="water"):
    fs = Flowsheet()
    fs.well, fs.feed = Source("water", T="150 degC", p="10 bar", flow=hot), Source(fluid, T=305, p="20 bar", flow=cold)
    fs.unit, fs.a, fs.b = unit, Sink(), Sink()
    fs.connect(fs.well, unit.hot, fs.a)
    fs.connect(fs.feed, unit.cold, fs.b)
    return fs


@pytest.mark.parametrize(
    "size", [{"UA": 2e6}, {"UA": 1e12}, {"area": 2e3, "U": 1e3}, {"area": 4e3, "hot_film": 1e3, "cold_film": 1e3}]
)
def test_an_oversized_exchanger_brings_the_small_flow_to_the_other_inlet(size):
    result = exchanger(HeatExchanger(**size), 100, 3, "isobutane").solve()
    enthalpies = [PropsSI("H", "T", T, "P", 2e6, "IsoButane") for T in (305, 423.15)]
    assert result["unit.duty"] == approx(3 * (enthalpies[1] - enthalpies[0]), rel=1e-5)
    assert 0 < result["unit.pinch"] < 1e-4


@pytest.mark.parametrize(("hot", "cold"), [(1, 0), (0, 1), (0, 0)])
@pytest.mark.parametrize("frozen", [False, True])
def test_an_exchanger_with_no_flow_passes_no_heat(hot, cold, frozen):
    fs = exchanger(HeatExchanger(UA=1000, cold_film_exponent=0.8))
    if frozen:
        fs.freeze()
    fs.specify({"well.flow": hot, "feed.flow": cold})
    result = fs.solve()
    assert abs(result["unit.duty"]) < 1e-3 and result["unit.pinch"] > 0
    assert not hot or result["a.T"] == approx(423.15)
    assert not cold or result["b.T"] == approx(305)


@pytest.fixture(scope="module")
def rated():
    return exchanger(HeatExchanger(UA=1e4), fluid="isobutane")


@settings(max_examples=40, deadline=None, derandomize=True)
@given(hot=st.floats(-4, 2), cold=st.floats(-4, 2), size=st.floats(0, 9))
def test_any_size_at_any_flows_conserves_energy_and_never_crosses(rated, hot, cold, size):
    rated.specify({"well.flow": 10**hot, "feed.flow": 10**cold, "unit.UA": 10**size})
    r = rated.solve()
    assert r["unit.pinch"] > 0 and r["unit.duty"] > 0
    assert 10**hot * (r["well.h"] - r["a.h"]) == approx(10**cold * (r["b.h"] - r["feed.h"]), rel=1e-5)


@pytest.mark.parametrize(
    "entry",
    [{"hot_resistance_share": 0.2}, {"hot_resistance_share": 0.2, "U": 800}, {"hot_film": 4000, "cold_film": 1000}],
)
def test_films_follow_a_power_of_their_flows(entry):
    fs = exchanger(HeatExchanger(pinch=20, hot_film_exponent=0.8, cold_film_exponent=0.6, **entry))
    design = fs.freeze()
    fs.feed.flow = 1.3
    result = at(fs, 0.5)
    assert result["unit.UA"] == approx(design["unit.UA"] / (0.2 / 0.5**0.8 + 0.8 / 1.3**0.6))
    assert result["unit.area"] == approx(design["unit.area"], nan_ok=True)


def test_a_pressure_drop_follows_the_square_of_the_flow():
    fs = exchanger(HeatExchanger(pinch=20, hot_pressure_drop="1 bar", pressure_drop_law="square"))
    design, half = fs.freeze(), at(fs, 0.5)
    volumes = [sum(1 / water("D", P=r[f"{x}.p"], H=r[f"{x}.h"]) for x in ("well", "a")) for r in (design, half)]
    assert half["unit.hot_pressure_drop"] == approx(0.25e5 * volumes[1] / volumes[0])


def test_a_throttle_keeps_the_pressure_and_wastes_head():
    fs, design = built(dry_steam(), turbine__control="throttle", turbine__efficiency_curve={0.2: 1, 1: 1})
    r = at(fs, 36)
    chest, h, exhaust = r["turbine.opening"] * 7e5, r["well.h"], r["condenser.p"]

    def swallowing(p):
        return (water("D", P=p, H=h) * p * (1 - (exhaust / p) ** 2)) ** 0.5

    assert r["well.p"] == 7e5 and "well.p" in design.held
    assert swallowing(chest) == approx(0.6 * swallowing(7e5))
    assert r["turbine.power"] == approx(36 * 0.84 * (h - water("H", P=exhaust, S=water("S", P=chest, H=h))))


def test_nozzles_keep_the_pressure_and_the_head():
    fs, design = built(dry_steam(), turbine__control="nozzles")
    r = at(fs, 36)
    assert (r["turbine.opening"], r["turbine.power"]) == approx((0.6, 0.6 * design["turbine.power"]))


@pytest.mark.parametrize("control", ["throttle", "nozzles"])
def test_a_governor_that_is_wide_open_lets_the_pressure_rise(control):
    (governed, _), (sliding, _) = built(turbine__control=control), built()
    assert at(governed, 70)["turbine.inlet.p"] == approx(20e5)
    assert at(governed, 120)["net_power"] == approx(at(sliding, 120)["net_power"], rel=1e-6)


def test_a_bypass_takes_what_the_turbine_cannot():
    fs, design = built(dry_steam(), turbine__bypass_pressure="100 %")
    more = at(fs, 80)
    assert (more["well.p"], more["turbine.bypass"], more["net_power"]) == approx((7e5, 0.25, design["net_power"]))
    assert at(fs, 50)["turbine.bypass"] == approx(0, abs=1e-7)


def test_a_generators_rating_levels_the_power_off_in_the_cold():
    plants = air_cooled_orc(), air_cooled_orc()
    for fs, rating in zip(plants, (None, "110 %"), strict=True):
        fs.generator = Generator(fs.turbine, efficiency=0.96, rating=rating)
        design = fs.freeze()["generator.power"]
    free, rated = (fs.sweep({"air.T": [300, 285, 258]}, outputs=["generator.power"], progress=False) for fs in plants)
    assert free["generator.power"][2] > 1.3 * design and "times its design power" in free.message[2]
    assert list(rated["generator.power"]) == approx([*free["generator.power"][:2], 1.1 * design], rel=1e-6)


@pytest.mark.parametrize("loss", ["30 kJ/kg", {0.5: 7.5e3, 1: 30e3, 2: 120e3}])
def test_the_exhaust_loss_follows_the_volume_flow(loss):
    fs, design = built(dry_steam(), turbine__exhaust_loss=loss, turbine__efficiency_curve="0.5:1, 1.5:1")
    fs.condenser.p = "0.08 bar"
    r = fs.solve()
    drops = [x["well.h"] - x["turbine.outlet.h"] for x in (design, r)]
    heads = [x["well.h"] - water("H", P=x["condenser.p"], S=x["well.s"]) for x in (design, r)]
    share = design["turbine.outlet.density"] / r["turbine.outlet.density"]
    lost = 30e3 * share**2 if isinstance(loss, str) else 30e3 + 90e3 * (share - 1)
    assert drops[1] == approx((drops[0] + 30e3) * heads[1] / heads[0] - lost)


def test_part_load_curves_are_tables():
    fs = orc()
    fs.generator = Generator(fs.turbine, efficiency=0.96, efficiency_curve=[(0.5, 0.9), (1, 0.96)])
    fs.motor = Motor(fs.pump, efficiency=0.9, efficiency_curve={"20 %": 0.6, "100 %": 1})
    curve = pd.DataFrame({"flow": [1.2, 0.5, 1], "efficiency": [0.8, 0.6, 0.85]})
    fs, design = built(fs, turbine__efficiency_curve=curve, pump__efficiency_curve=pd.Series({0: 0.5, 1: 1}))
    r = at(fs, 70)

    def share(name):
        return r[name] / design[name]

    assert 0.85 * r["turbine.part_load"] == approx(0.6 + 0.5 * (share("turbine.inlet.flow") - 0.5))
    assert r["pump.part_load"] == approx(0.5 + 0.5 * share("pump.inlet.volume_flow"))
    assert r["generator.power"] / r["turbine.power"] == approx(0.9 + 0.12 * (share("turbine.power") - 0.5))
    assert r["pump.power"] / r["motor.power"] == approx(0.9 * (0.5 + 0.5 * share("pump.power")))
    assert "turbine runs at 1.0" not in r.warnings and "beyond its efficiency_curve" in at(fs, 110).warnings[0]


@pytest.mark.parametrize("option", [{"well__least_flow": "40 kg/s"}, {"turbine__least_flow": "50 %"}])
def test_below_its_least_flow_a_plant_is_off(option):
    fs, _ = built(**option)
    table = fs.sweep({"well.flow": [100, 30, 0.5, 0, 60]}, progress=False)
    assert list(table.status) == ["solved", "off", "off", "off", "solved"] and list(table.net_power[1:4]) == [0, 0, 0]
    with pytest.raises(PlantOffError, match="below its least"):
        at(fs, 30)


def test_a_machine_far_from_its_design_warns():
    fs, _ = built()
    assert not at(fs, 60).warnings and not at(fs, 120).warnings
    assert any("turbine runs at" in x and "design flow" in x for x in at(fs, 25).warnings)
    assert any("pump runs at" in x for x in at(fs, 25).warnings) and at(fs, 220).warnings


def test_options_change_no_design_and_are_saved(tmp_path):
    fs = orc()
    fs.turbine.control = "nozzles"
    fs.specify(
        {"turbine.efficiency_curve": {0.5: 0.9, 1: 1}, "heater.cold_film_exponent": "0.8", "well.outside": False}
    )
    assert fs.solve()["net_power"] == orc().solve()["net_power"]
    fs.save(tmp_path / "plant.toml")
    loaded = load_flowsheet(tmp_path / "plant.toml")
    assert at(built(loaded)[0], 70)["net_power"] == approx(at(built(fs)[0], 70)["net_power"])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Turbine(control="slide"), "must be 'sliding', 'throttle' or 'nozzles'"),
        (lambda: Turbine(efficiency_curve={50: 0.9, 100: 1}), "must include the design point"),
        (lambda: Turbine(efficiency_curve=[0.9, 1]), "table of pairs"),
        (lambda: Turbine(efficiency_curve={1: 1}), "at least two points"),
        (lambda: Turbine(least_flow="3 bar"), "wrong dimension"),
        (lambda: ShellAndTube(hot_film_exponent=0.8), "has no variable"),
        (lambda: built(turbine__bypass_pressure="18 bar"), "below the design's 20 bar"),
        (lambda: built()[0].turbine.specify(control="nozzles"), "before the plant is frozen"),
    ],
)
def test_bad_options_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_built_shell_and_tube_exchanger_takes_no_flow_too():
    fs = exchanger(ShellAndTube(pinch=40, tube_velocity=1.5, shells_in_series=2), 50, 60)
    fs.freeze()
    result = at(fs, 0)
    assert abs(result["unit.duty"]) < 1e-3 and result["unit.pinch"] > 0
