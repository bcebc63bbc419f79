"""The cache of compiled code. Its numbers must equal those of CasADi's interpreter to the last bit."""

import os
import shutil
import subprocess
import sys
import time

import casadi as ca
import numpy as np
import pytest

from hotwell.base.evaluation import Evaluator
from hotwell.base.native import Routine, builder
from hotwell.base.native.cache import _open, open_cache

pytestmark = pytest.mark.skipif(os.name != "posix" or not shutil.which("cc"), reason="needs a C compiler")
POINT = np.array([0.3, 1.7])
SOLVE = """
import readme_plant
from hotwell.solver.workspace import workspace_of

fs = readme_plant.in_hotwell()
rows = fs.sweep({"condenser.T": [295, 300, 305, 310]}, progress=False)
print(workspace_of(fs).model().system.batches[0].kernel.value().class_name(), rows.to_numpy().tolist())
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOTWELL_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("CC", raising=False)
    return tmp_path / "cache"


def function(constant=1.5):
    x = ca.SX.sym("x", 2)
    terms = (ca.exp(-k * x[0] / 50) * x[1] ** (constant + k / 7) / (k + ca.log(x[1])) for k in range(80))
    return ca.Function("long", [x], [sum(terms)])


def wait_for_builder(folder):
    deadline = time.monotonic() + 300
    while any(folder.glob("*/queue/*.job")):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_compiled(routine):
    return routine().class_name() == "External"


def compiled(folder):
    assert not is_compiled(Routine.of(function()))
    wait_for_builder(folder)
    return next(folder.glob("*/*.so"))


def test_code_is_compiled_in_the_background_and_taken_up_with_the_same_numbers(folder):
    routine = Routine.of(function())
    evaluate = Evaluator(routine)
    expected = evaluate(POINT)[0].item()
    assert not is_compiled(routine)
    wait_for_builder(folder)
    time.sleep(0.3)
    assert is_compiled(routine) and is_compiled(Routine.of(function()))
    assert (evaluate.each(np.tile(POINT, (200, 1))) == expected).all()
    assert not is_compiled(Routine.of(function(1.5 + 1e-15)))


@pytest.mark.parametrize(
    "damage",
    [
        lambda library: library.write_bytes(library.read_bytes()[:2000]),
        lambda library: library.write_bytes(library.read_bytes()[:-1] + b"x"),
        lambda library: library.unlink(),
        lambda library: library.with_suffix(".sum").write_text(""),
        lambda library: library.chmod(0o666),
    ],
    ids=["cut", "changed", "removed", "unsealed", "open to others"],
)
def test_a_doubtful_file_is_not_loaded_and_is_made_again(folder, damage):
    damage(compiled(folder))
    compiled(folder)
    assert Evaluator(again := Routine.of(function()))(POINT)[0] == float(function()(POINT)) and is_compiled(again)


@pytest.mark.parametrize("level", [0, 1])
def test_a_folder_that_others_can_write_to_is_not_used(folder, level):
    compiled(folder).parents[level].chmod(0o777)
    assert not is_compiled(Routine.of(function()))
    _open.cache_clear()
    with pytest.warns(UserWarning, match="others can write"):
        assert open_cache() is None


def test_it_can_be_turned_off(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("HOTWELL_CACHE", "off")
    assert not is_compiled(Routine.of(function())) and not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_made_leaves_the_code_interpreted(folder):
    folder.write_text("a file")
    assert Evaluator(Routine.of(function()))(POINT)[0] == float(function()(POINT))


def test_a_compiler_that_fails_is_noted_and_left_alone(folder, monkeypatch):
    monkeypatch.setenv("CC", "false")
    routine = Routine.of(function())
    routine()
    wait_for_builder(folder)
    while not any(folder.glob(f"*/{builder.FAILURE}")):
        time.sleep(0.05)
    _open.cache_clear()
    assert not is_compiled(routine) and not open_cache().has_compiler()


def test_a_plant_gives_the_same_bits_in_two_processes_at_once_compiled_and_with_no_compiler(folder):
    def start(**changes):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | changes
        return subprocess.Popen([sys.executable, "-c", SOLVE], env=environment, stdout=subprocess.PIPE, text=True)

    together = [start(), start(), start(CC=str(folder / "none"), HOTWELL_CACHE=str(folder.with_name("other")))]
    printed = [process.communicate()[0].split(" ", 1) for process in together]
    wait_for_builder(folder)
    kind, numbers = start().communicate()[0].split(" ", 1)
    assert kind == "External" != printed[2][0] and "solved" in numbers
    assert {each[1] for each in printed} == {numbers}
    assert not any(folder.with_name("other").glob("*/*"))
