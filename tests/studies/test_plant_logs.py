"""Calibration on a log with outages, stuck sensors, spikes and repeated rows."""

import json

import pytest
from plant_log import EFFICIENCY, FOULED, built, clean_log, spoiled
from pytest import approx
from typer.testing import CliRunner

from hotwell import InputError
from hotwell.cli.main import app

CHOICE = {"fit": ["turbine.efficiency", "heater.UA"], "measured": ["net_power", "reinjection.T"]}


@pytest.fixture(scope="module")
def log():
    return clean_log(300)


@pytest.mark.parametrize("loss", ["huber", "cauchy"])
def test_a_robust_fit_finds_the_plant_and_lists_each_bad_row(log, loss):
    fs, (faulty, reasons) = built(), spoiled(log)
    fit = fs.calibrate(faulty, loss=loss, **CHOICE)
    for (_, found), true in zip(fit.parameters.iterrows(), (EFFICIENCY, FOULED * fs.heater.UA.value), strict=True):
        assert abs(found.estimate - true) < 3 * found.standard_error < 0.01 * true
    assert fit.misfits.reason.to_dict() == reasons
    assert list(fit.rms.values()) == approx([15e3, 0.1], rel=0.15)
    assert "reinjection.T is stuck" in repr(fit) and "1 row(s) have the time of an earlier row" in repr(fit)
    assert fit.predict(faulty).status[[0, 10, 130]].tolist() == ["solved", "off", "failed"]


def test_on_a_clean_log_it_is_the_least_squares_fit(log):
    plain, robust = (built().calibrate(log[:60], loss=loss, **CHOICE) for loss in ("squares", "huber"))
    assert robust.misfits.empty and plain.misfits.empty
    assert (
        (robust.parameters.estimate - plain.parameters.estimate).abs() < 0.3 * plain.parameters.standard_error
    ).all()
    assert list(robust.parameters.standard_error) == approx(list(plain.parameters.standard_error), rel=0.2)


def test_least_squares_keeps_a_spike_and_says_so(log):
    spiked = log[:40].copy()
    spiked.loc[7, "net_power [kW]"] *= 1.1
    fit = built().calibrate(spiked, **CHOICE)
    assert list(fit.misfits.index) == [7] and 'loss="huber"' in fit.warnings[0]
    with pytest.raises(InputError, match="Did you mean 'huber'"):
        built().calibrate(spiked, loss="hubert", **CHOICE)


def test_command(log, tmp_path):
    faulty, reasons = spoiled(log[:200])
    faulty.to_csv(tmp_path / "log.csv", index=False)
    command = f"calibrate binary {tmp_path}/log.csv --frozen --loss huber --json --output {tmp_path}/rows.csv"
    flags = "--set turbine_inlet_pressure=20bar --fit turbine_efficiency --fit heater.area --measured net_power"
    run = CliRunner().invoke(app, f"{command} {flags} --measured reinjection.T", catch_exceptions=False)
    printed = json.loads(run.stdout)
    assert printed["parameters"]["turbine_efficiency"]["estimate"] == approx(EFFICIENCY, abs=2e-3)
    assert {int(each["row"]) - 2 for each in printed["misfits"]} == reasons.keys()
