"""One pass through what each dependency is used for. `make test-oldest` runs it on their lowest versions."""

import pickle
import subprocess
import sys

import cloudpickle
import pandas as pd
import pytest

from hotwell import load_flowsheet, write_report
from hotwell.flowsheets import binary


def test_a_plant_is_copied_saved_optimised_swept_fitted_and_reported(tmp_path):
    fs = binary(brine_flow="360 t/h")
    result = fs.solve()
    fs.save(tmp_path / "plant.toml")
    for copy in (fs.clone(), pickle.loads(cloudpickle.dumps(fs)), load_flowsheet(tmp_path / "plant.toml")):
        assert copy.solve()["net_power"] == pytest.approx(result["net_power"])
    assert fs.clone().optimize()["energy_cost"] > 0
    rows = fs.sweep(fs.sample({"resource_temperature": (410, 430)}, 4), progress=False)
    fit = binary(turbine_efficiency=0.7, brine_flow=100).calibrate(
        rows[["resource_temperature", "net_power"]], fit=["turbine_efficiency"], measured=["net_power"]
    )
    assert fit.estimates["turbine_efficiency"] == pytest.approx(result["turbine_efficiency"], rel=1e-4)
    weather = pd.DataFrame({"temp_air": [5.0, 20.0], "relative_humidity": 60.0})
    assert fs.annual(weather, progress=False).totals["failed_hours"] == 0
    for name in ("report.html", "report.xlsx"):
        write_report(result, tmp_path / name)
        assert (tmp_path / name).stat().st_size > 5000


def test_the_command_helps_and_runs():
    for arguments, expected in ((["sweep", "--help"], "--vary"), (["run", "flash", "--set", "stages=2"], "net_power")):
        done = subprocess.run([sys.executable, "-m", "hotwell", *arguments], capture_output=True, text=True, check=True)
        assert expected in done.stdout
