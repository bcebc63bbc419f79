"""Nothing that a user has is lost, or mixed with another study's."""

import os
import signal
import stat

import pandas as pd
import pyomo.environ as pyo
import pytest

from hotwell import InputError
from hotwell.flowsheets import binary
from hotwell.model.study import Study
from hotwell.solver.program import Program
from hotwell.studies.following import Following

POINTS = {"condensing_temperature": [295.0, 300.0, 305.0]}


def plant(constraint=15e5, bound=15e5, end=15e5):
    fs = binary(turbine_inlet_pressure="9 bar")
    fs.limit = pyo.Constraint(expr=fs.turbine.inlet.p <= constraint)
    fs.pump.outlet.p.setub(bound)
    fs.study = Study(maximize="net_power", vary={"turbine_inlet_pressure": (8e5, end)})
    return fs


@pytest.fixture(scope="module")
def interrupted(tmp_path_factory):
    """The files of a sweep that was stopped after two of its three rows."""
    folder, row, rows = tmp_path_factory.mktemp("sweep"), Following.__call__, []

    def stopping(*arguments):
        rows.append(row(*arguments) if len(rows) < 2 else signal.raise_signal(signal.SIGINT))
        return rows[-1]

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Following, "__call__", stopping)
        plant().sweep(POINTS, optimize=True, file=folder / "rows.csv", progress=False)
    return {file.name: file.read_text() for file in folder.iterdir()}


def resumed(files, folder, fs):
    for name, text in files.items():
        (folder / name).write_text(text)
    return fs.sweep(POINTS, optimize=True, file=folder / "rows.csv", progress=False)


@pytest.mark.parametrize("change", ["constraint", "bound", "end"])
def test_a_changed_study_starts_afresh(interrupted, tmp_path, change):
    rows = resumed(interrupted, tmp_path, plant(**{change: 10e5}))
    assert list(rows.turbine_inlet_pressure) == pytest.approx([10e5] * 3)


def test_rows_are_kept_only_in_their_order(interrupted, tmp_path):
    header, first, second = interrupted["rows.csv"].splitlines(keepends=True)
    marked = interrupted | {"rows.csv": header + first.replace("rests", "RESTS") + second}
    assert "RESTS" in resumed(marked, tmp_path, plant()).message[0]
    rows = resumed(interrupted | {"rows.csv": header + second + first}, tmp_path, plant())
    assert list(rows.condensing_temperature) == POINTS["condensing_temperature"]
    assert list(pd.read_csv(tmp_path / "rows.csv").net_power) == pytest.approx(list(rows.net_power))


def test_ctrl_c_that_ipopt_swallows_stops_the_run(monkeypatch):
    make, before = Program._ipopt, signal.getsignal(signal.SIGINT)

    def swallowing(*arguments):
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return make(*arguments)

    monkeypatch.setattr(Program, "_ipopt", swallowing)
    with pytest.raises(KeyboardInterrupt):
        plant().optimize()
    assert signal.getsignal(signal.SIGINT) is before


@pytest.mark.parametrize(
    ("name", "mode", "words"),
    [
        ("rows.xlsx", 0o644, "rows.csv"),
        ("case.toml", 0o644, "CSV"),
        ("case", 0o644, "exists"),
        ("a.csv", 0o444, "read-only"),
    ],
)
def test_an_output_replaces_nothing_that_is_not_its_own(hotwell, tmp_path, name, mode, words):
    (tmp_path / name).write_text('plant = "flash"')
    os.chmod(tmp_path / name, mode)
    assert words in hotwell("sweep", "binary", "--vary", "brine_flow=50:60:2", "--output", name, status=2).err
    assert (tmp_path / name).read_text() == 'plant = "flash"'


def test_a_replaced_file_keeps_its_mode(tmp_path):
    file = tmp_path / "rows.txt"
    for _ in range(2):
        binary().sweep(POINTS, file=file)
        mode = stat.S_IMODE(file.stat().st_mode)
        os.chmod(file, 0o600)
    assert mode == 0o600
    with pytest.raises(InputError, match="CSV"):
        binary().sweep(POINTS, file=tmp_path / "rows.xlsx")


def test_an_input_is_never_the_output(tmp_path):
    (file := tmp_path / "in.csv").write_text("air_temperature [degC]\n10\n")
    for study in (binary().annual, binary(heat_sink="air-cooled").sweep):
        with pytest.raises(InputError, match="is read by"):
            study(file, file=file)
