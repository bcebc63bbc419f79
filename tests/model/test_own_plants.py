"""What a hand-wired plant gets without asking: a summary, any names, and one vocabulary."""

import pyomo.environ as pyo
import pytest
from CoolProp.CoolProp import PropsSI
from cycles import through
from hand_wired import PLANTS, heat_pump, orc

from hotwell import Flowsheet, InputError, flowsheets, load_result, units, write_report
from hotwell.economics import Economics
from hotwell.model.unit import Unit, declarations_of
from hotwell.units import DirectContactCondenser, Heater, Pipe, Pump, Sink, Source, Splitter, Turbine, Valve, WetTower


@pytest.mark.parametrize(
    ("name", "heaters", "coolers", "gross"),
    [
        ("orc", "heater", "condenser", "turbine"),
        ("recuperated_orc", "heater", "condenser", "generator"),
        ("water_cooled_orc", "heater", "condenser", "turbine"),
        ("air_cooled_orc", "preheater evaporator", "condenser", "turbine"),
        ("dual_pressure_orc", "hp lp pre", "condenser", "t1 t2"),
        ("heat_and_power", "heater station", "condenser station", "turbine"),
        ("kalina", "evaporator", "condenser", "turbine"),
    ],
)
def test_the_overview_is_the_sum_of_the_right_duties(name, heaters, coolers, gross):
    result = PLANTS[name]().solve()

    def total(names, figure):
        return pytest.approx(sum(result[f"{each}.{figure}"] for each in names.split()), rel=1e-8)

    assert list(result.summary) == ["net_power", "gross_power", "heat_input", "heat_rejected", "efficiency"]
    assert result["gross_power"] == total(gross, "power")
    assert (result["heat_input"], result["heat_rejected"]) == (total(heaters, "duty"), total(coolers, "duty"))
    assert result["efficiency"] == pytest.approx(result["net_power"] / result["heat_input"])


def test_a_flash_plants_heat_is_what_its_brine_and_condensate_do_not_take_back():
    result = PLANTS["single_flash"]().solve()
    well, brine, condensate = (PropsSI("H", *x, "Q", 0, "Water") for x in (("T", 503.15), ("P", 6e5), ("P", 1e4)))
    steam = result["turbine.inlet.flow"]
    assert result["heat_input"] == pytest.approx(200 * well - (200 - steam) * brine - steam * condensate, rel=1e-7)
    assert result["heat_rejected"] == pytest.approx(result["condenser.duty"])


def test_cooling_water_that_mixes_with_the_steam_is_no_heat_input():
    fs = PLANTS["dry_steam"]()
    fs.replace("condenser", DirectContactCondenser(p="0.12 bar", pinch=3))
    fs.river = Source("water", T="15 degC", p="1 bar")
    fs.connect(fs.river, fs.condenser.cold.inlet)
    result = fs.solve()
    assert result["heat_rejected"] == pytest.approx(result["condenser.duty"])
    assert result["heat_input"] == pytest.approx(60 * (result["well.h"] - result["drain.h"]))


def test_figures_that_do_not_apply_are_left_out():
    pumped = heat_pump().solve()
    assert pumped.summary == pytest.approx(
        {"net_power": -pumped["compressor.power"], "heat_input": 1e6, "heat_output": pumped["condenser.duty"]}
    )
    assert list(through(Pipe(pressure_drop=1e3), T=300, p=2e5, flow=1).solve().summary) == ["net_power"]
    fs = through(Turbine(efficiency=0.8, pressure_ratio=3), T=600, p=1e6, flow=1)
    assert list(fs.solve().summary) == ["net_power", "gross_power"]
    fs = heat_pump()
    fs.specify(gross_power=1e6)
    with pytest.raises(InputError, match="no such figure"):
        fs.solve()


def test_the_overview_can_be_specified_optimised_and_swept():
    fs = orc()
    fs.specify({"well.flow": None, "gross_power": "3 MW"})
    assert fs.solve()["turbine.power"] == pytest.approx(3e6)
    best = orc().optimize(maximize="efficiency", vary={"turbine.inlet.p": ("10 bar", "25 bar")})
    assert best["turbine.inlet.p"] == pytest.approx(25e5)
    assert "heat_input" in orc().sweep({"well.flow": [50]}, progress=False)


def test_the_users_own_names_come_first():
    fs = orc()
    fs.solve()
    fs.efficiency = pyo.Var()
    fs.mine = pyo.Constraint(expr=fs.efficiency == 0.5)
    fs.report("gross_power", 2 * fs.turbine.power, "W")
    result = fs.solve()
    assert result["efficiency"] == 0.5 and "efficiency" not in result.summary
    assert result.summary["gross_power"] == pytest.approx(2 * result["turbine.power"])


@pytest.mark.parametrize("name", ["gross output", "Wärme", "übrig", "HP.stage", "a[1]", "2nd", "it's", "return"])
def test_any_name_works_for_a_unit_a_figure_and_a_parameter(name, tmp_path):
    fs = Flowsheet()
    fs.a, fs.b = Source("water", T=300, p=1e5, flow=1), Sink()
    setattr(fs, name, pump := Pump(efficiency=0.8, pressure_rise=1e5))
    fs.connect(fs.a, pump, fs.b)
    fs.report(f"{name} twice", 2 * pump.power, "W")
    fs.expose(f"{name} rise", pump.pressure_rise)
    fs.specify({f"{name} rise": "2 bar", f"{name}.efficiency": 0.5})
    result = fs.solve()
    assert result[f"{name}.outlet.p"] == pytest.approx(3e5)
    assert result[f"{name} twice"] == pytest.approx(2 * result[f"{name}.power"]) == pytest.approx(802.7, rel=1e-3)
    assert f"{name} twice" in str(result.view()) and fs.equations_of(name)
    assert f"{name} twice" in fs.sweep({f"{name} rise": [1e5]}, progress=False)
    write_report(result, tmp_path / "report.xlsx")
    result.save(tmp_path / "saved.json")
    assert load_result(tmp_path / "saved.json")[f"{name}.power"] == result[f"{name}.power"]


def test_an_expression_needs_its_unit_to_be_reported():
    fs = orc()
    with pytest.raises(InputError, match="say its unit"):
        fs.report("twice", 2 * fs.turbine.power)


def test_a_loop_with_no_fluid_is_named_whatever_it_passes():
    fs = Flowsheet()
    fs.steam, fs.vent, fs.blowdown = Source("geofluid"), Sink(), Sink()
    fs.condenser, fs.split = DirectContactCondenser(gas=True), Splitter()
    fs.connect(fs.steam, fs.condenser.steam)
    fs.connect(fs.condenser.vent, fs.vent)
    fs.connect(fs.condenser.liquid, fs.split, fs.condenser.water)
    fs.connect(fs.split, fs.blowdown)
    with pytest.raises(InputError, match=r"The loop through .* has no fluid"):
        fs.solve()


def test_a_unit_whose_equations_were_refused_is_built_afresh():
    fs = through(units.AirPrecooler(), "water", T=300, p=1e5, flow=1)
    with pytest.raises(InputError, match="takes moist-air"):
        fs.solve()
    fs.replace("source", Source("moist-air", T=300, p=1e5, flow=1, relative_humidity=0.3))
    assert fs.solve()["sink.T"] < 295


@pytest.mark.parametrize("name", [name for name in units.__all__ if name.lower().endswith("condenser")])
def test_every_condenser_has_the_same_words(name):
    unit = getattr(units, name)()
    for side in getattr(unit, "zones", None) or [unit.hot]:
        assert side.inlet in unit.ports and side.outlet in unit.ports
    assert len(unit.ports) <= 3 - (name == "DirectContactCondenser") or unit.cold.inlet in unit.ports
    assert "duty" in unit.variables and not {"range", "approach"} & set(unit.variables)


def test_no_unit_declares_a_former_word():
    for kind in (getattr(units, name) for name in units.__all__):
        assert not issubclass(kind, Unit) or not {"range", "day"} & declarations_of(kind).keys()


def test_an_alias_is_the_same_variable():
    tower = WetTower(range="8 K")
    assert tower.range is tower.cooling_range and tower.cooling_range.value == 8
    tower.range = 9
    assert tower.cooling_range.value == 9
    with pytest.raises(InputError, match="another name for cooling_range"):
        WetTower(range=8, cooling_range=9)
    fs = flowsheets.niland(recuperator_pinch=6)
    assert fs.recuperator_pinch is fs.regenerator_pinch and fs.regenerator.pinch.value == 6


def test_add_units_says_what_it_leaves_unpriced():
    fs = orc()
    fs.throttle, fs.boiler, fs.economics = Valve(), Heater(), Economics()
    with pytest.warns(UserWarning, match="leaves throttle and boiler unpriced"):
        assert fs.economics.add_units() == ["throttle", "boiler"]
