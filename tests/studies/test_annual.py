"""Annual runs. Each hour is checked against a separate solve, with the wet bulb from CoolProp."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import HAPropsSI
from typer.testing import CliRunner

from hotwell import Flowsheet
from hotwell.base.errors import InputError
from hotwell.cli.main import app
from hotwell.flowsheets import binary, flash, raft_river_flash, tower_fill
from hotwell.model.variable import Variable
from hotwell.properties import psychrometrics
from hotwell.units import Sink, Source

WEATHER = pd.DataFrame(
    {"air_temperature": [303.15, 258.15, 288.15, 281.15], "relative_humidity": 0.6, "air_pressure": 96e3}
)
WET_BULB = np.array([HAPropsSI("B", "T", T, "R", 0.6, "P", 96e3) for T in WEATHER.air_temperature])


def evaporator():
    """Uses 1 kg/s of water and earns 2 an hour for each kelvin above 250 K, and cannot run above 300 K."""
    fs = Flowsheet()
    fs.well, fs.drain = Source("water", T=300, p=1e5, flow=1), Sink()
    fs.connect(fs.well, fs.drain)
    fs.air, fs.wind = Variable("K").create(), Variable("m/s").create()
    fs.expose("air_temperature", fs.air)
    fs.expose("wind_speed", fs.wind)
    fs.specify(air_temperature=280, wind_speed=2)
    fs.report("makeup_water", fs.air - 250, "kg/s")
    fs.report("profit", 2 * (fs.air - 250), "money/h")
    fs.add_equation("hottest air", fs.air <= 300)
    return fs


def test_each_hour_is_the_frozen_plant_at_its_wet_bulb():
    fs = binary(electricity_price=0.1)
    year = fs.annual(WEATHER, design_wet_bulb="12 degC", progress=False)
    assert not fs.frozen
    hours = year.hours
    assert hours["condenser.T"].to_numpy() == pytest.approx(np.maximum(WET_BULB, 275.15) + 18, abs=0.02)
    fs.freeze()
    powers = fs.sweep({"condensing_temperature": hours["condenser.T"]})
    assert hours.net_power.to_numpy() == pytest.approx(powers.net_power.to_numpy(), rel=1e-6)
    assert year.totals["net_energy"] == pytest.approx(3600 * powers.net_power.sum(), rel=1e-6)
    assert year.totals["auxiliary_energy"] == pytest.approx(3600 * powers.pump_power.sum(), rel=1e-6)
    assert year.totals["revenue"] == pytest.approx(0.1 * powers.net_power.sum() / 1e3, rel=1e-6)
    assert "design wet bulb of 12 °C" in repr(year)


@pytest.mark.parametrize("plant", [flash, raft_river_flash])
def test_colder_hours_give_more_power_whatever_specified_the_design(plant):
    hours = plant().annual(WEATHER, progress=False).hours
    assert (np.diff(hours.sort_values("air_temperature").net_power) < 0).all()


def test_the_fill_takes_its_wet_bulb_from_the_weather():
    hours = tower_fill().annual(WEATHER, progress=False).hours
    assert (hours.status == "solved").all()
    assert hours.wet_bulb_temperature.to_numpy() == pytest.approx(WET_BULB, abs=0.02)


def test_a_failed_hour_keeps_its_row_and_counts_as_nothing():
    year = evaporator().annual(WEATHER, progress=False)
    assert year.hours.status.tolist() == ["failed", "solved", "solved", "solved"]
    assert "hottest air" in year.hours.message[0]
    assert year.totals["failed_hours"] == 1
    assert year.totals["water"] == pytest.approx(3600 * (8.15 + 38.15 + 31.15))
    assert year.totals["revenue"] == pytest.approx(2 * (8.15 + 38.15 + 31.15))
    assert "no wind_speed" in repr(year)


def test_a_faulty_column_stops_only_a_plant_that_needs_it():
    weather = WEATHER.assign(wind_speed=[1, 999, 1, 1])
    with pytest.raises(InputError, match="row 1: 999"):
        evaporator().annual(weather, progress=False)
    assert "row 1: 999" in repr(binary().annual(weather, progress=False))


def test_a_plant_that_the_weather_does_not_touch_runs_as_it_is():
    fs = Flowsheet()
    fs.well, fs.drain = Source("water", T=300, p=1e5, flow=2), Sink()
    fs.connect(fs.well, fs.drain)
    fs.report("makeup_water", fs.well.flow)
    year = fs.annual(WEATHER, progress=False)
    assert year.totals["water"] == pytest.approx(2 * 4 * 3600)
    assert "Nothing in this plant depends on the weather" in repr(year)


def test_command(tmp_path):
    weather, output = tmp_path / "weather.xlsx", tmp_path / "year.csv"
    WEATHER.to_excel(weather, index=False)
    command = ["annual", "binary", "--weather", str(weather), "--price", "10 cent/kWh", "--output"]
    run = CliRunner().invoke(app, [*command, str(output)], catch_exceptions=False)
    table = pd.read_csv(output)
    assert table.status.tolist() == ["solved"] * 4
    assert f"{table.net_power.sum() / 1e4:.5g} money" in run.stdout
    assert "4 of 4 hours solved" in run.stderr
    assert "another name" in str(CliRunner().invoke(app, [*command, str(weather)]).exception)


def test_dry_air_near_freezing_has_one_wet_bulb():
    dry_bulbs = np.linspace(275, 286, 45)
    for humidity in (0, 0.11, 0.3):
        for T in dry_bulbs:
            w = psychrometrics.humidity_ratio(T, humidity, 99200.0)
            gaps = [psychrometrics.adiabatic_saturation(wet, T, w, 99200.0) for wet in np.linspace(271, 275, 41)]
            assert (np.diff(gaps) > 0).all()
