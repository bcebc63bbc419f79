"""A flowsheet as data gives what the flowsheet gives, or is refused by name."""

import pyomo.environ as pyo
import pytest
from cycles import close_to, through, two_streams
from hand_wired import PLANTS, heat_pump, orc, orc_with_own_algebra
from hypothesis import given
from hypothesis import strategies as st

from hotwell import HotwellError, InputError, flowsheets, load_flowsheet, units
from hotwell.economics import CostSet, Economics
from hotwell.flowsheets.case import plants
from hotwell.properties import PengRobinson
from hotwell.units import Source
from hotwell.units.base import Formula, Limit

NOT_DATA = ("raft-river-flash", "unterhaching")
READY = {name: build for name, build in plants().items() if name not in NOT_DATA} | {
    "wet and dry": lambda: flowsheets.binary(heat_sink="wet-dry-series", min_reinjection_temperature=350),
    "gas": lambda: flowsheets.flash(gas_fraction=0.005, resource_temperature=470, electricity_price=0.1),
}


@pytest.fixture
def again(tmp_path):
    def save_and_load(fs):
        fs.save(tmp_path / "plant.toml")
        return load_flowsheet(tmp_path / "plant.toml")

    return save_and_load


def assert_same(ours, theirs):
    ours, theirs = ours.to_dict(), theirs.to_dict()
    assert list(theirs["summary"]) == list(ours["summary"]) and list(theirs["streams"]) == list(ours["streams"])
    for part in ("summary", "parameters", "units"):
        assert theirs[part] == close_to(ours[part], 1e-7, 1e-6)


@pytest.mark.parametrize("name", [*READY, *PLANTS, "heat_pump", "orc_with_own_algebra"])
def test_a_plant_comes_back(name, again):
    fs = (PLANTS | READY | {"heat_pump": heat_pump, "orc_with_own_algebra": orc_with_own_algebra})[name]()
    assert_same(again(fs).solve(), fs.solve())


def test_a_solved_and_changed_plant_comes_back_with_its_study_and_its_rules(again, tmp_path):
    fs = flowsheets.binary(heat_sink="air-cooled")
    fs.solve()
    fs.specify({"brine_flow": None, "net_power": "3 MW", "heater.cold_pressure_drop": None, "pump.outlet.p": "19 bar"})
    fs.specify({"turbine_inlet_pressure": "18 bar", "condenser.rows": 4})
    loaded = again(fs)
    text = (tmp_path / "plant.toml").read_text("utf-8")
    assert 'net_power = "3 MW"' in text and 'cold_pressure_drop = "free"' in text
    assert_same(loaded.solve(), fs.solve())
    for each in (fs, loaded):
        each.specify(resource_temperature="190 degC")  # The resource's pressure follows by its rule.
    assert_same(loaded.solve(), fs.solve())
    again(loaded)
    assert again(flowsheets.flash()).optimize()["net_power"] == pytest.approx(
        flowsheets.flash().optimize()["net_power"]
    )


def test_options_that_are_objects_come_back(again):
    halon = PengRobinson(
        "halon",
        molar_mass=0.149,
        critical_temperature=340,
        critical_pressure=4e6,
        acentric_factor=0.17,
        heat_capacity=[2, 0.03, -4e-5],
    )
    films = units.HeatExchanger(
        pinch=5, hot_film=3000, cold_film={"liquid": 900, "two-phase": "2 kW/m2K", "vapor": 300}
    )
    fs = two_streams(films, Source("water", T=400, p=1e6, flow=5), Source(halon, T=290, p=2e6, flow=9))
    fs.exchanger.hot_film_liquid = 2500
    fs.economics = Economics(CostSet.load("turton").escalated(900, 2030), price=0.1, power=1e5, lifetime=20)
    fs.economics.add_units()
    fs.economics.add_expense("cleaning", 3 * fs.exchanger.area)
    assert_same(again(fs).solve(), fs.solve())


def test_a_half_wired_flowsheet_can_be_saved_and_finished(again):
    fs = through(units.Pump(efficiency=0.8, pressure_rise=1e5), T=300, p=1e5, flow=1)
    fs.spare = Source("water", T="20 degC")
    loaded = again(fs)
    loaded.drain = units.Sink(p=1e5, flow=2)
    loaded.connect(loaded.spare, loaded.drain)
    assert loaded.solve()["drain.T"] == 293.15


class Mine(units.Valve):
    pass


@Formula
def doubled(x):
    return 2 * x


def changed(change):
    fs = orc()
    fs.solve()
    change(fs)
    return fs


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: through(Mine()), "the unit unit: its type, Mine"),
        (flowsheets.raft_river_flash, "turbogenerators.*\n.*default optimisation"),
        (lambda: changed(lambda fs: fs.report("x", doubled(fs.pump.power), "W")), "summary's x: it uses .* doubled"),
        (lambda: changed(lambda fs: setattr(fs, "x", pyo.Var([1, 2]))), "x: it is Pyomo's IndexedVar"),
        (lambda: changed(lambda fs: setattr(fs, "x", pyo.Block())), "x: it is Pyomo's ScalarBlock"),
        (lambda: changed(lambda fs: fs.pump.ratio.deactivate()), "pump.ratio"),
        (lambda: changed(lambda fs: fs.pump.add_equation("mine", fs.pump.power <= 1e9)), "pump.mine"),
        (lambda: changed(lambda fs: fs.pump.checks.append(Limit(fs.pump.power <= 1e9, "is big"))), "limits of pump"),
        (lambda: changed(lambda fs: fs.add_equation("off", fs.pump.power <= 1).deactivate()), "off: it is deactivated"),
    ],
)
def test_what_is_no_data_is_refused_by_name_and_the_file_stays(build, words, tmp_path):
    (path := tmp_path / "plant.toml").write_text("as it was")
    with pytest.raises(InputError, match=words):
        build().save(path)
    assert path.read_text() == "as it was"


def test_an_option_that_was_changed_afterwards_is_not_lost(tmp_path):
    fs = orc()
    fs.turbine.baumann = True
    with pytest.raises(InputError, match=r"turbine\.isentropic"):
        fs.save(tmp_path / "plant.toml")


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    orc_with_own_algebra().save(path := tmp_path_factory.mktemp("file") / "plant.toml")
    return path.read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Turbine"', '"Turbin"', "units.turbine: Unknown type of unit 'Turbin'. Did you mean 'Turbine'"),
        ('type = "Turbine"', "", "needs its type"),
        ("efficiency = 0.85", "eficiency = 0.85", "Did you mean 'efficiency'"),
        ("efficiency = 0.85", "efficiency = 85", "out of range"),
        ("efficiency = 0.85", 'baumann = "no"', "true or false"),
        ('fluid = "water"', "", "needs its fluid"),
        ('"heater.hot"', '"heater.hto"', "connection 1: .*Did you mean 'heater.hot'"),
        ("[specifications]", "[specification]", "Did you mean 'specifications'"),
        ('"20 bar"', '"20 K"', "wrong dimension"),
        ("format = 1", "format = 2", "reads format 1"),
        ("each * wells", "wells each", "equations.field: .*cannot be read"),
        ("each * wells", "wels * each", "Did you mean 'wells'"),
        ("each * wells", "9**9**9", "cannot be worked out"),
        ("each * wells", "__import__('os').mkdir('ran')", "not arithmetic"),
        ("each * wells", "well.__class__", "Unknown variable"),
        ("each * wells", "open('ran', 'w')", "Unknown function 'open'"),
        ("well.flow ==", "well.flow +", "must relate"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, old, new, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert old in text
    (path := tmp_path / "plant.toml").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_flowsheet(path)
    assert list(tmp_path.iterdir()) == [path]


@given(st.data())
def test_any_edit_ends_in_a_flowsheet_or_an_error_of_ours(text, tmp_path_factory, data):
    lines = text.splitlines()
    k = data.draw(st.sampled_from([k for k, line in enumerate(lines) if " = " in line]))
    value = data.draw(
        st.sampled_from(["1", "-1", '""', '"x"', "[]", '["well"]', "{}", "{a = 1}", "true", "nan", "1979-05-27"])
    )
    lines[k] = f"{lines[k].partition(' = ')[0]} = {value}"
    (path := tmp_path_factory.mktemp("edit") / "plant.toml").write_text("\n".join(lines), encoding="utf-8")
    try:
        assert load_flowsheet(path).degrees_of_freedom().free
    except HotwellError as error:
        assert str(error)
