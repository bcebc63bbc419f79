"""The command starts CoolProp without its saturation curves, and loads those of the fluids that it uses."""

import json
import subprocess
import sys

import pytest
from CoolProp.CoolProp import PropsSI

from hotwell.flowsheets import binary, solar_pond

STATES = """
import json
from hotwell.base import startup

startup.import_libraries()
from hotwell.properties import get_fluid

found = {}
for name in ("Water", "R245fa", "R32", "R1234yf", "CarbonDioxide", "Cyclopentane"):
    fluid = get_fluid(name)
    state = fluid.flash(T=0.999 * fluid.critical_temperature, quality=0)
    found[name] = [state.T, state.p, state.h, *fluid.transport(state)[:2]]
print(json.dumps([startup.lacks_saturation_curves(), found]))
"""
OWN = """
import os
from pathlib import Path
from CoolProp.CoolProp import PropsSI
from hotwell.flowsheets import flash

def plant():
    seen = PropsSI("P", "T", 369.8, "Q", 0, "Propane"), [x for x in os.environ if "COOLPROP" in x]
    Path(__file__).with_suffix(".txt").write_text(repr(seen))
    return flash()
"""


def printed(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout


def test_its_fluids_equal_coolprops_near_the_critical_point():
    is_lean, found = json.loads(printed("-c", STATES))
    assert is_lean
    for name, (T, *numbers) in found.items():
        assert numbers == pytest.approx([PropsSI(key, "T", T, "Q", 0, name) for key in "PHVL"], rel=1e-9), name


@pytest.mark.parametrize(("name", "plant"), [("binary", binary), ("solar-pond", solar_pond)])
def test_it_prints_only_its_result_and_that_is_the_librarys(name, plant):
    assert json.loads(printed("-m", "hotwell", "run", name, "--json"))["summary"] == plant().solve().summary


def test_a_users_own_code_gets_coolprop_as_it_is(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    printed("-m", "hotwell", "run", f"{tmp_path / 'own.py'}:plant")
    assert (tmp_path / "own.txt").read_text() == repr((PropsSI("P", "T", 369.8, "Q", 0, "Propane"), []))
