"""Every command on a user's own plant: as a plain function, as a declared plant, and as data."""

import json

import pandas as pd
import pytest

SOURCE = """
from __future__ import annotations

from typing import Annotated

from helper import wire
from hotwell.flowsheets.plant import Number, Value, plant
from hotwell.units import Load
from hotwell.units.base import Formula

print("loading")


def plain(flow=100.0, fluid="isobutane", wet=False):
    print("building")
    return wire(flow * 1, fluid, wet)


@plant
def declared(flow: Annotated[Value, Number("of the brine", "kg/s", sets="well.flow")] = 100):
    return wire(None)


@Formula
def nothing(x):
    return 0 * x


class Idle(Load):
    def equations(self):
        yield "idle", self.power == nothing(self.model().well.flow)


def custom():
    fs = wire(100)
    fs.idle = Idle()
    return fs


def faulty():
    return 1 / 0


def forgetful():
    wire(100)


ready = wire(100)

if __name__ == "__main__":
    raise SystemExit("run as a script")
"""
HELPER = """
from cycles import rankine_cycle

def wire(flow, fluid="isobutane", wet=False):
    assert wet is False
    fs = rankine_cycle(fluid)
    fs.well.flow = flow
    return fs
"""
TESPY_POWER = 4414532


@pytest.fixture
def run(hotwell, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)  # It is put back afterwards.
    (tmp_path / "mine.py").write_text(SOURCE)
    (tmp_path / "helper.py").write_text(HELPER)
    return hotwell


@pytest.mark.parametrize("case", ["mine.py:plain", "mine.py:declared", "mine.py:custom", "mine.py:ready", "mine.toml"])
def test_every_command(run, case, tmp_path):
    run("new", "mine.py:plain", "--output", "mine.toml")

    def power(*arguments):
        return json.loads(run(*arguments, "--json").out)["summary"]["net_power"]

    assert "flow" in run("list", case).out
    assert power("run", case, "--set", "well.flow=180 t/h") == pytest.approx(TESPY_POWER / 2, rel=1e-6)
    assert power("optimize", case, "--maximize", "net_power", "--vary", "turbine.inlet.p=5 bar:33 bar") > TESPY_POWER
    run("sweep", case, "--vary", "well.flow=50:100:2", "--jobs", 2, "--output", "sweep.csv")
    assert list(pd.read_csv("sweep.csv").net_power) == pytest.approx([TESPY_POWER / 2, TESPY_POWER], rel=1e-6)
    (tmp_path / "weather.csv").write_text("air_temperature [degC],relative_humidity [%]\n5,80\n24,45\n")
    run("annual", case, "--weather", "weather.csv", "--output", "year.csv")
    cold, warm = pd.read_csv("year.csv").net_power
    assert cold > TESPY_POWER > warm
    (tmp_path / "log.csv").write_text(f"well.flow,net_power\n100,{TESPY_POWER}\n50,{TESPY_POWER / 2}\n")
    fit = "--set", "turbine.efficiency=0.7", "--fit", "turbine.efficiency", "--measured", "net_power", "--json"
    estimates = json.loads(run("calibrate", case, "log.csv", *fit).out)["parameters"]
    assert estimates["turbine.efficiency"]["estimate"] == pytest.approx(0.85, rel=1e-5)


@pytest.mark.parametrize("case", ["mine.py:plain", "mine.py:declared"])
def test_a_functions_arguments_can_be_set(run, case):
    more = ["--set", "wet=no", "--set", "fluid=R600a"] * (case == "mine.py:plain")
    printed = run("run", case, "--set", "flow=50", *more, "--json")
    assert json.loads(printed.out)["summary"]["net_power"] == pytest.approx(TESPY_POWER / 2, rel=1e-6)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run mine.py", "Name the function"),
        ("run mine.py:plian", "Did you mean 'plain'"),
        ("run other.py:plain", "no file other.py"),
        ("run mine.py:faulty", "mine.py, line 41: ZeroDivisionError"),
        ("run mine.py:forgetful", "must return its Flowsheet"),
        ("run mine.py:plain --set flwo=3", "Did you mean 'flow'"),
        ("run mine.py:plain --set fluid=isobutanee", "Did you mean"),
        ("sweep mine.py:plain --vary flow=1:2:2 --output a.csv", "flow is an argument"),
        ("sweep mine.py:declared --vary flow=1:2:2 --output mine.py", "is read by this command"),
        ("new mine.py:custom", "its type, Idle, is written in Python"),
        ("run case.toml", "never runs"),
        ("run broken.py:f", "broken.py, line 1"),
    ],
)
def test_mistakes_end_without_a_traceback(run, arguments, words, tmp_path):
    (tmp_path / "case.toml").write_text('plant = "mine.py:plain"')
    (tmp_path / "broken.py").write_text("def f(:")
    printed = run(*arguments.split(), status=2)
    assert words in printed.err and "Traceback" not in printed.err
