"""Sweeps: their points, their files and their workers."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hotwell import InputError, screen
from hotwell.flowsheets import binary, flash
from hotwell.properties import State, get_fluid
from hotwell.studies.series import Series

GRID = {"condensing_temperature": np.linspace(295, 315, 30), "turbine_inlet_pressure": np.linspace(10e5, 30e5, 50)}


def cold(row, names, **given):
    return binary(**given, **{name: row[name] for name in names}).solve()


def test_a_grid_across_the_critical_point_equals_cold_solves():
    given = {"resource_temperature": 455, "turbine_inlet_temperature": 425}
    grid = {"condensing_temperature": np.linspace(295, 315, 9), "turbine_inlet_pressure": np.linspace(25e5, 50e5, 60)}
    table = binary(**given).sweep(grid, outputs=["heater.UA"])
    assert (table.status == "solved").all()
    assert list(table.turbine_inlet_pressure[:60]) == list(grid["turbine_inlet_pressure"])
    for _, row in table.sample(12, random_state=0).iterrows():
        single = cold(row, grid, **given)
        assert row.net_power == pytest.approx(single["net_power"], rel=1e-3)  # What 0.02 K of pinch is worth.
        assert row["heater.UA"] == pytest.approx(single["heater.UA"], rel=5e-3)


def test_a_fine_sweep_fails_exactly_where_the_turbine_would_take_in_liquid():
    table = binary(turbine_inlet_pressure="20 bar", turbine_inlet_temperature=390).sweep(
        {"turbine_inlet_temperature": np.linspace(374.5, 373.49, 150)}
    )
    boiling = get_fluid("isobutane").state(p="20 bar", quality=1).T
    assert list(table.status == "solved") == list(table.turbine_inlet_temperature > boiling)
    assert "takes in liquid" in table.message.iloc[-1]


@pytest.mark.parametrize("name", ["water", "isobutane", "CO2"])
def test_the_table_of_saturation_never_passes_a_state_that_the_exact_test_refuses(name):
    fluid, random = get_fluid(name), np.random.default_rng(1)
    T = random.uniform(fluid.temperature_range[0], fluid.critical_temperature, 3000)
    p, liquid, vapor = np.array([fluid.saturation(each) for each in T]).T
    phase = random.choice([0.0, 2.0], len(T))
    density = np.where(phase == 0, liquid, vapor) * random.normal(1, 0.02, len(T))
    rows = np.array([phase, p * random.lognormal(0, 0.03, len(T)), T, T, T, phase / 2, density, density])
    together = fluid.is_stable(State.unpack(fluid, rows))
    assert list(together) == [fluid.is_stable(State.unpack(fluid, rows[:, [k]]))[0] for k in range(len(T))]
    assert 0.1 < together.mean() < 0.9


def test_samples_fill_every_stratum_and_follow_a_distribution():
    fs = binary()
    ranges = {"resource_temperature": ("140 degC", "160 degC"), "turbine_efficiency": stats.norm(0.85, 0.01)}
    points = fs.sample(ranges, 200)
    assert sorted(((points.resource_temperature - 413.15) * 10).astype(int)) == list(range(200))
    assert points.turbine_efficiency.std() == pytest.approx(0.01, rel=0.03)
    assert points.equals(fs.sample(ranges, 200))
    assert not points.equals(fs.sample(ranges, 200, method="monte-carlo"))
    row = fs.sweep(points).iloc[77]
    assert row.net_power == pytest.approx(cold(row, ranges)["net_power"], rel=1e-7)


def test_listed_points_from_a_file_as_a_spreadsheet_saves_it(hotwell, tmp_path):
    text = "Trials\r\n\r\nResource Temperature [°C];turbine_inlet_temperature [°C]\r\n150,5;120\r\n\r\n160;125,5\r\n"
    (tmp_path / "points.csv").write_bytes(text.encode("cp1252"))
    hotwell("sweep", "binary", "--points", "points.csv", "--output", "rows.csv")
    table = pd.read_csv("rows.csv")
    expected = binary(resource_temperature="160 degC", turbine_inlet_temperature="125.5 degC").solve()
    assert table.net_power[1] == pytest.approx(expected["net_power"], rel=1e-7)
    (tmp_path / "points.csv").write_text("brine_flow,superheat\n1,2\n-3,4\n")
    assert "line 3" in hotwell("sweep", "binary", "--points", "points.csv", "--output", "rows.csv", status=2).err
    assert len(pd.read_csv("rows.csv")) == 2


def test_optimising_at_every_point_equals_single_optimisations():
    fs = binary()
    table = fs.sweep({"resource_temperature": [400, 290, 420]}, optimize={"starts": 1})
    assert list(table.status) == ["solved", "failed", "solved"]
    best = binary(resource_temperature=420).optimize()
    assert table.net_power[2] == pytest.approx(best["net_power"], rel=1e-6)
    assert table.turbine_inlet_pressure[2] == pytest.approx(best["turbine_inlet_pressure"], rel=1e-3)
    assert fs.solve()["net_power"] == pytest.approx(binary().solve()["net_power"])
    with pytest.raises(InputError, match="both swept and varied"):
        fs.sweep({"turbine_inlet_pressure": [1e6]}, optimize=True)


def test_an_interrupted_sweep_resumes_and_another_starts_afresh(tmp_path, monkeypatch):
    whole, path, run, lots = binary().sweep(GRID), tmp_path / "rows.csv", Series.run, []

    def interrupted(self, points):
        lots.append(len(points))
        if len(lots) in (2, 4):
            raise KeyboardInterrupt
        return run(self, points)

    monkeypatch.setattr(Series, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        binary().sweep(GRID, file=path)
    assert len(pd.read_csv(path)) == lots[0]
    left = {file: file.read_bytes() for file in tmp_path.iterdir()}
    path.write_bytes(left[path] + b"310.1,12")
    pd.testing.assert_frame_equal(binary().sweep(GRID, file=path), whole, check_exact=True)
    assert lots[0] + lots[2] == len(whole)
    assert list(tmp_path.iterdir()) == [path]

    monkeypatch.undo()
    for file, content in left.items():
        file.write_bytes(content)
    assert list(binary(brine_flow=50).sweep(GRID, file=path).net_power) == pytest.approx(list(whole.net_power / 2))


def test_processes_and_threads_give_the_same_rows():
    alone = binary().sweep(GRID)
    pd.testing.assert_frame_equal(binary().sweep(GRID, jobs=2), alone, rtol=1e-8)
    with ThreadPoolExecutor(3) as threads:
        pd.testing.assert_frame_equal(binary().sweep(GRID, jobs=threads), alone, rtol=1e-8)


def test_a_dask_cluster_finishes_when_a_worker_is_ended_midway(hotwell, tmp_path):
    from distributed import Client, LocalCluster

    vary, output = ("--vary", "condensing_temperature=295:315:12000"), tmp_path / "rows.csv"
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        ended = []

        def end_one():
            while not output.exists():
                time.sleep(0.01)
            os.kill(next(iter(cluster.workers.values())).pid, signal.SIGTERM)
            ended.append(output.with_suffix(".csv.resume").exists() or len(output.read_bytes().splitlines()) < 12000)

        threading.Thread(target=end_one, daemon=True).start()
        hotwell("sweep", "binary", *vary, "--scheduler", client.scheduler.address, "--output", output)
    assert ended == [True]
    table = pd.read_csv(output)
    assert list(table.condensing_temperature) == pytest.approx(list(np.linspace(295, 315, 12000)))
    assert list(table.net_power[::1000]) == pytest.approx(list(binary().sweep(table.iloc[::1000, :1]).net_power))


def test_screening_optimises_each_fluid_and_keeps_a_failure():
    given = {"resource_temperature": "120 degC"}
    table = screen(binary, {"fluid": ["R245fa", "nonesuch", "isopentane"]}, parameters=given, jobs=2)
    assert list(table.status) == ["solved", "failed", "solved"]
    assert table.net_power[2] == pytest.approx(binary(fluid="isopentane", **given).optimize()["net_power"])


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda fs: fs.sweep(dict.fromkeys(["brine_flow", "superheat", "heater_pinch"], range(1, 1001))), "at most"),
        (lambda fs: fs.sample({"brine_flow": (1, 2)}, 10**9), "at most"),
        (lambda fs: fs.sweep({"brine_flow": np.array([1, np.nan])}), "finite"),
        (lambda fs: fs.sweep({"brine_flow": [1]}, jobs=0), "jobs"),
        (lambda fs: fs.sweep(pd.DataFrame({"brine_flow": [1], "superhet": [2]})), "superheat"),
    ],
)
def test_bad_requests_are_refused_at_once(call, reason):
    with pytest.raises(InputError, match=reason):
        call(binary())


def test_a_column_of_remarks_is_passed_over_with_a_warning():
    with pytest.warns(UserWarning, match="Remarks"):
        assert len(binary().sweep(pd.DataFrame({"brine_flow": [1], "Remarks": ["first"]}))) == 1


def test_a_list_parameters_item_can_be_swept():
    table = flash(flash_pressures="3 bar,1 bar").sweep({"flash_pressures[1]": ["0.8 bar", "1.2 bar"]})
    assert table.net_power[1] == pytest.approx(flash(flash_pressures="3 bar,1.2 bar").solve()["net_power"])


def test_help_imports_no_heavy_library():
    script = "import sys, hotwell.cli.main as m\ntry: m.main()\nexcept SystemExit: print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True).stderr.split()
    assert "typer" in loaded
    assert not {"numpy", "pandas", "scipy", "pyomo", "casadi", "CoolProp", "pint", "matplotlib"} & set(loaded)
