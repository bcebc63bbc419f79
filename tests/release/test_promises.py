"""Programs and files made for each release keep working. The expected values were recorded by that release."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from cycles import close_to
from record import interface

from hotwell import InputError, flowsheets, load_result, units
from hotwell.economics import CostSet
from hotwell.flowsheets.case import Case
from hotwell.model.variable import declaration_of
from hotwell.studies import sweep

RELEASE = Path(__file__).parent / "a0fdc3e"
POINTS = {"brine_flow": range(60, 120, 5)}
REFINED = {"unterhaching.toml": (0.02, 1e-3)}
"""That release's exchangers were up to 1.2 % off in UA here, and are now refined."""


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text())


def test_every_name_argument_and_flag_stays_with_its_default():
    now = interface()
    for name, arguments in recorded("interface").items():
        assert name in now, name
        kept = [each for each in now[name] if each in arguments]
        assert sorted(kept, key=str) == sorted(arguments, key=str), name
        positional = [each for each in arguments if each[1].startswith(("POSITIONAL", "argument"))]
        assert [x for x in now[name] if x[1].startswith(("POSITIONAL", "argument"))][: len(positional)] == positional
        assert all(x[2] is not None or x[1].startswith("VAR") for x in now[name] if x not in arguments), name


@pytest.mark.parametrize(("kind", "members"), [each for each in recorded("units").items() if each[1]])
def test_every_variable_and_port_of_every_unit_stays(kind, members):
    arguments = {"Source": ["water"], "Generator": [units.Turbine()], "Motor": [units.Pump()]}
    unit = getattr(units, kind)(*arguments.get(kind, ()))
    for name, declared in members.items():
        part = getattr(unit, name)
        if declared is not None:
            assert [declaration_of(part).unit, declaration_of(part).default] == declared, name
            assert unit.variables[name] is part


@pytest.mark.parametrize(("name", "expected"), recorded("results").items())
def test_case_files_give_the_same_results(name, expected):
    found = Case.read(RELEASE / "cases" / name).build().solve().to_dict()
    assert list(found["summary"]) == list(expected["summary"])
    for part, figures in expected.items():
        for key, value in figures.items():
            assert found[part][key] == close_to(value, *REFINED.get(name, (1e-6, 1e-9))), key


def test_a_cost_set_gives_the_same_cost():
    costs = CostSet.load(RELEASE / "costs.toml")
    case = Case.read(RELEASE / "cases" / "raft-river-binary.toml")
    case.values["costs"] = costs
    expected = recorded("results")["raft-river-binary.toml"]["summary"]["energy_cost"]
    assert case.build().solve()["energy_cost"] == pytest.approx(expected, rel=1e-7)


def test_a_saved_optimum_opens_whole_and_starts_a_solve():
    saved, content = load_result(RELEASE / "saved-optimum.json"), recorded("saved-optimum")
    assert saved.summary == content["summary"] and list(saved.streams.index) == list(content["streams"])
    assert len(saved.starts) == 1
    again = flowsheets.flash(flash_pressures=saved["flash_pressures"]).solve(start=saved)
    assert again.summary == pytest.approx(saved.summary, rel=1e-7)


def test_a_result_that_was_saved_under_former_names_still_starts_a_solve(capsys):
    saved = load_result(RELEASE / "saved-fill.json")
    again = Case.read(RELEASE / "cases" / "tower-fill.toml").build().solve(start=saved, verbose=True)
    assert capsys.readouterr().out.count(" step ") <= 2
    assert again["fill.range"] == again["fill.cooling_range"] == pytest.approx(saved["fill.range"])
    assert again.units.loc["fill", "range"] == again.to_dict()["units"]["fill"]["range"] == again["fill.range"]


@pytest.fixture
def interrupted(tmp_path):
    for name in ("interrupted.csv", "interrupted.csv.resume"):
        shutil.copy(RELEASE / name, tmp_path)
    return tmp_path / "interrupted.csv"


def test_an_interrupted_sweep_resumes(interrupted, monkeypatch):
    before, resumed_at, lots = interrupted.read_text(), [], sweep.Sweep._lots
    monkeypatch.setattr(
        sweep.Sweep, "_lots", lambda self, done, *rest: resumed_at.append(done) or lots(self, done, *rest)
    )
    table = flowsheets.binary().sweep(POINTS, file=interrupted, progress=False)
    assert resumed_at == [4] and interrupted.read_text().startswith(before)
    pd.testing.assert_frame_equal(table, flowsheets.binary().sweep(POINTS, progress=False), rtol=1e-7)


def test_an_interrupted_sweep_of_another_plant_is_not_taken_up(interrupted):
    other = flowsheets.binary(turbine_efficiency=0.8)
    table = other.sweep(POINTS, file=interrupted, progress=False)
    assert list(table.net_power) == pytest.approx(list(other.sweep(POINTS, progress=False).net_power))


def test_names_that_programs_may_have_used_stay_free():
    fs = flowsheets.binary()
    fs.save, fs.replace = units.Load(power=1e3), units.Load(power=2e3)
    assert fs.solve()["net_power"] == pytest.approx(flowsheets.binary().solve()["net_power"] - 3e3)
    with pytest.raises(InputError, match="already has"):
        fs.solve = units.Load()
