"""Calibration. Expected values come from SciPy's linear regression, or are those the data were made with."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from hotwell import Flowsheet
from hotwell.base.errors import InputError, SolveError
from hotwell.cli.main import app
from hotwell.flowsheets import binary
from hotwell.model.variable import Variable
from hotwell.units import Sink, Source

FIT = ["turbine_efficiency", "pump_efficiency"]


@pytest.fixture(scope="module")
def measurements():
    fs = binary(turbine_efficiency=0.78, pump_efficiency=0.6)
    table = fs.sweep({"resource_temperature": [410, 420, 430], "condensing_temperature": [295, 305]})
    return table[["resource_temperature", "condensing_temperature", "net_power", "pump_power"]]


def line():
    """reading = offset + slope × flow."""
    fs = Flowsheet()
    fs.well, fs.drain = Source("water", T=300, p=1e5, flow=1), Sink()
    fs.connect(fs.well, fs.drain)
    fs.offset, fs.slope = Variable("").create(), Variable("").create()
    fs.specify(offset=0, slope=1)
    fs.report("reading", fs.offset + fs.slope * fs.well.flow, "")
    return fs


@pytest.mark.parametrize("seed", range(3))
def test_a_straight_line_agrees_with_linear_regression(seed):
    x = np.arange(1.0, 11)
    y = -40 + 3 * x + np.random.default_rng(seed).normal(size=10)
    found = line().calibrate(pd.DataFrame({"well.flow": x, "reading": y}), fit=["offset", "slope"], measured="reading")
    exact = stats.linregress(x, y)
    assert found.estimates == pytest.approx({"offset": exact.intercept, "slope": exact.slope}, rel=1e-6)
    assert found.parameters.standard_error.tolist() == pytest.approx([exact.intercept_stderr, exact.stderr], rel=1e-6)
    # Student's t for 8 degrees of freedom at 97.5 % is 2.306.
    assert found.parameters.high["slope"] == pytest.approx(exact.slope + 2.306 * exact.stderr, rel=1e-5)
    assert found.residuals.reading.to_numpy() == pytest.approx(exact.intercept + exact.slope * x - y, abs=1e-5)


def test_efficiencies_are_recovered_and_predict_other_rows(measurements):
    fs = binary()
    found = fs.calibrate(measurements[::2], fit=FIT, measured=["net_power", "pump_power"])
    assert list(found.estimates.values()) == pytest.approx([0.78, 0.6], rel=1e-6)
    assert found.predict(measurements[1::2])["net_power residual"].abs().max() < 5
    assert fs.turbine.efficiency.value == 0.85


def test_parameters_that_the_data_cannot_determine_are_named(measurements):
    fit = ["turbine_efficiency", "generator_efficiency", "heater_u", "pump_efficiency"]
    found = binary().calibrate(measurements, fit=fit, measured={"net_power": "10 kW", "pump_power": "1 kW"})
    assert np.isinf(found.parameters.standard_error).tolist() == [True, True, True, False]
    assert found.estimates["heater_u"] == 900
    assert "heater_u is not identifiable" in found.warnings[0]
    assert "turbine_efficiency and generator_efficiency are not identifiable" in found.warnings[1]


def test_an_estimate_on_its_bound_is_flagged(measurements):
    found = binary().calibrate(measurements, fit={"turbine_efficiency": (0.8, 0.9)}, measured=["net_power"])
    assert found.estimates["turbine_efficiency"] == pytest.approx(0.8)
    assert "rests on a bound" in found.warnings[0]


def test_a_fit_that_runs_into_unsolvable_values_is_not_called_best():
    fs = line()
    fs.add_equation("range of the gauge", fs.reading <= 10)
    with pytest.raises(SolveError, match="stopped short"):
        fs.calibrate(pd.DataFrame({"well.flow": [1, 2], "reading": [20, 41]}), fit="slope", measured="reading")


@pytest.mark.parametrize(
    ("columns", "fit", "message"),
    [
        ({"well.T": [150], "net_power": [1e6]}, FIT[:1], r"row 0.*well.T \[degC\]"),
        ({"brine_flow": [90, None], "net_power": [1e6, 1e6]}, FIT[:1], "row 1: brine_flow is an input"),
        ({"brine_flow": [-1], "net_power": [1e6]}, FIT[:1], "row 0.*out of range"),
        ({"brine_flow": [90], "netpower": [1e6]}, FIT[:1], "Did you mean 'netpower'"),
        ({"net_power": [1e6]}, FIT, "2 parameters cannot be fitted to 1"),
        ({"net_power": [1e6]}, ["pump_power"], "not specified"),
        ({"net_power": [1e6], "pump_efficiency": [0.5]}, FIT[1:], "cannot also be a column"),
    ],
)
def test_bad_input(columns, fit, message):
    with pytest.raises(InputError, match=message):
        binary().calibrate(pd.DataFrame(columns), fit=fit, measured=["net_power"])


def test_command(tmp_path, measurements):
    table = measurements.assign(net_power=measurements.net_power / 1e3).rename(columns={"net_power": "Net power [kW]"})
    table.loc[2, "pump_power"] = np.nan
    table.to_csv(tmp_path / "m.csv", sep=";", decimal=",", index=False)
    options = "--fit turbine_efficiency=0.5:1 --fit pump_efficiency --measured net_power --measured pump_power --json"
    command = ["calibrate", "binary", str(tmp_path / "m.csv"), *options.split(), "--output", str(tmp_path / "r.csv")]
    printed = json.loads(CliRunner().invoke(app, command, catch_exceptions=False).stdout)
    assert printed["parameters"]["turbine_efficiency"]["estimate"] == pytest.approx(0.78, rel=1e-6)
    assert printed["residuals"]["pump_power"][2] is None
    assert pd.read_csv(tmp_path / "r.csv").line.tolist() == [2, 3, 4, 5, 6, 7]
