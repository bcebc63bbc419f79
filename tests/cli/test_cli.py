"""The command line's contract."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from hotwell.flowsheets import binary


def test_list(hotwell):
    assert {"flash", "binary"} <= set(hotwell("list").out.split())
    assert "resource_temperature" in hotwell("list", "flash").out


def test_run_prints_one_json_object_in_si(hotwell):
    content = json.loads(hotwell("run", "flash", "--set", "flash_pressures=30 psia,10 psia", "--json").out)
    assert content["status"] == "solved"
    assert {"summary", "parameters", "streams", "units", "warnings"} <= content.keys()
    assert {"turbine_power", "net_power", "steam_flow"} <= content["summary"].keys()
    assert content["parameters"]["flash_pressures"] == pytest.approx([206842.7, 68947.6])


def test_run_shows_the_users_units(hotwell):
    assert "T °F" in hotwell("run", "flash", "--set", "resource_temperature=300 degF").out


def test_optimize_with_and_without_bounds(hotwell):
    own = json.loads(hotwell("optimize", "binary", "--json").out)
    asked = (
        "--maximize",
        "net_power",
        "--vary",
        "turbine_inlet_pressure=5 bar:15 bar",
        "--vary",
        "superheat",
    )
    bounded = json.loads(hotwell("optimize", "binary", *asked, "--json").out)
    assert own["parameters"]["turbine_inlet_pressure"] > 15e5
    assert bounded["parameters"]["turbine_inlet_pressure"] == pytest.approx(15e5)
    assert bounded["parameters"]["superheat"] == pytest.approx(0, abs=1e-4)


def test_sweep_writes_a_row_a_point(hotwell, tmp_path):
    vary = (
        "--vary",
        "resource_temperature=120 degC:200 degC:3",
        "--vary",
        "turbine_inlet_temperature=370:390:2",
    )
    hotwell("sweep", "binary", *vary, "--output", tmp_path / "rows.csv")
    table = pd.read_csv(tmp_path / "rows.csv")
    assert list(table.status) == ["solved", "failed"] + ["solved"] * 4
    single = binary(resource_temperature="200 degC", turbine_inlet_temperature=390).solve()
    assert table.net_power[5] == pytest.approx(single["net_power"], rel=1e-7)


def test_case_file_with_an_override_and_a_swapped_specification(hotwell, tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(
        'format = 1\nplant = "binary"\n[parameters]\nfluid = "R245fa"\nbrine_flow = "free"\nnet_power = "1 MW"\n'
    )
    content = json.loads(hotwell("run", case, "--set", "net_power=2 MW", "--json", "--report", tmp_path / "r.html").out)
    assert (content["parameters"]["fluid"], content["summary"]["net_power"]) == ("R245fa", 2e6)
    assert "R245fa" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "binery"], 2, "Did you mean 'binary'?"),
        (["run", "missing.toml"], 2, "missing.toml cannot be read"),
        (["run", "binary", "--set", "superheat"], 2, "NAME=VALUE"),
        (["run", "binary", "--set", "heater_pich=3"], 2, "Did you mean 'heater_pinch'"),
        (["run", "binary", "--set", "heater_pinch=3 bar"], 2, "wrong dimension"),
        (["run", "binary", "--json", "--set", "turbine_inlet_temperature=170 degC"], 3, "temperature cross"),
        (["run", "flash", "--set", "flash_pressures=9 bar"], 3, "vessel_1"),
        (["optimize", "binary", "--maximize", "net_powr"], 2, "Did you mean 'net_power'"),
        (["optimize", "binary", "--vary", "turbine_inlet_pressure=5:30 bar"], 2, "both ends a unit"),
        (["sweep", "binary", "--vary", "superheat=0:5:many", "--output", "x.csv"], 2, "COUNT"),
        (["sweep", "binary", "--vary", "superheat=0:5:3", "--output", "no/folder.csv"], 2, "no folder"),
    ],
)
def test_failures_have_their_exit_status(hotwell, arguments, status, words):
    printed = hotwell(*arguments, status=status)
    assert words in printed.err and printed.out == ""


def test_installed_module_runs_and_help_is_light():
    printed = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "hotwell", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.split("|")[-1].strip() for line in printed.stderr.splitlines()}
    assert "optimize" in printed.stdout
    assert not loaded & {"pyomo", "casadi", "CoolProp", "numpy", "pandas", "scipy", "pint", "matplotlib"}
