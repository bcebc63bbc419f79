"""Annual runs. Each hour is checked against a separate solve, with the wet bulb from CoolProp."""

import random

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import HAPropsSI
from entries import rebuilt
from hand_wired import air_cooled_orc, heat_and_power, orc, steam_cycle_with_deaerator, water_cooled_orc
from typer.testing import CliRunner

from hotwell import Flowsheet
from hotwell.base.errors import InputError
from hotwell.cli.main import app
from hotwell.flowsheets import binary, earth_air_pipe, flash, raft_river_flash, tower_fill
from hotwell.model.variable import Variable
from hotwell.properties import psychrometrics
from hotwell.studies.series import Series
from hotwell.units import Sink, Source

WEATHER = pd.DataFrame(
    {"air_temperature": [303.15, 258.15, 288.15, 281.15], "relative_humidity": 0.6, "air_pressure": 96e3}
)
HUMIDITY = 0.6 * np.array([1, 191.31 / 165.29, 1, 1])
"""Weather is given over water. At -15 °C that has 191.31 Pa, and ice 165.29 Pa (Murphy and Koop 2005)."""
WET_BULB = HAPropsSI("B", "T", WEATHER.air_temperature.to_numpy(), "R", HUMIDITY, "P", 96e3)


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


def test_a_plant_that_the_weather_does_not_touch_says_how_to_link_it():
    fs = water_cooled_orc()
    with pytest.raises(InputError, match="expose"):
        fs.annual(WEATHER, progress=False)
    by_table = fs.annual(WEATHER, inputs={"river.T [degC]": [20, 4, 12, 8]}, progress=False)
    assert by_table.hours.net_power[2] == pytest.approx(fs.solve()["net_power"])
    fs.expose("cooling_water_temperature", fs.river.T)
    assert fs.annual(WEATHER, progress=False).hours.net_power.idxmax() == 1


@pytest.mark.parametrize("humidity", [{"relative_humidity": 0.5}, {"wet_bulb": "10 degC"}])
def test_the_weather_sets_every_source_of_outside_air(humidity):
    fs = air_cooled_orc()
    fs.replace("air", Source("moist-air", T="15 degC", p="1 atm", **humidity))
    hours = fs.annual(WEATHER, progress=False).hours
    fs.freeze()
    fs.air.specify(wet_bulb=None, relative_humidity=0.6, p=96e3)
    expected = fs.sweep(pd.DataFrame({"air.T": WEATHER.air_temperature, "air.relative_humidity": HUMIDITY})).net_power
    assert hours.net_power.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-6)


def test_a_flue_gas_is_not_outside_air_and_a_source_can_say_what_it_is():
    assert "well.T" not in steam_cycle_with_deaerator().annual(WEATHER, progress=False).hours
    fs = water_cooled_orc()
    fs.river.outside = True
    assert fs.annual(WEATHER[2:], progress=False).hours["river.T"].tolist() == [288.15, 281.15]


def test_a_year_depends_on_no_name():
    years = []
    for seed in (0, 1):
        fs = orc()
        fs.specify({"well.flow": None, "net_power": 4e6})
        years.append(rebuilt(fs.solve() and fs, random.Random(seed))[0].annual(WEATHER, progress=False))
    assert years[0].hours.net_power.to_numpy() == pytest.approx(years[1].hours.net_power.to_numpy())
    assert years[0].hours.net_power.std() > 1e5 and "so net_power varies" in repr(years[0])


def test_a_table_drives_flow_and_price_and_a_standstill_is_no_failure():
    fs = orc()
    fs.well.least_flow = "30 %"
    table = pd.DataFrame({"well.flow [t/h]": [360, 72, 0, 288], "price [cent/kWh]": [10, 10, 10, -2]})
    year = fs.annual(WEATHER, inputs=table, progress=False)
    power = year.hours.net_power
    assert year.hours.status.tolist() == ["solved", "off", "off", "solved"] and power[1] == power[2] == 0
    assert (year.totals["off_hours"], year.totals["failed_hours"]) == (2, 0)
    assert year.totals["revenue"] == pytest.approx((0.1 * power[0] - 0.02 * power[3]) / 1e3)
    assert fs.annual(WEATHER.join(table), progress=False).totals == year.totals


def test_a_table_drives_a_heat_demand():
    hours = heat_and_power().annual(WEATHER, inputs={"station.duty [MW]": [4, 10, 6, 8]}, progress=False).hours
    assert (hours.status == "solved").all() and hours["station.duty"].tolist() == [4e6, 10e6, 6e6, 8e6]


TURN_OF_MONTH = WEATHER.set_index(pd.date_range("2023-01-31 22:00", periods=4, freq="h"))


@pytest.mark.parametrize(
    ("table", "flows"),
    [
        ({"month": [2, 1], "well.flow": [80, 90]}, [90, 90, 80, 80]),
        ({"day_of_year": [31, 32], "well.flow": [80, 90]}, [80, 80, 90, 90]),
        ({"hour_of_day": range(24), "well.flow": range(70, 94)}, [92, 93, 70, 71]),
        (
            {"time": pd.date_range("2023-01-31 20:00", periods=9, freq="h"), "well.flow": range(70, 79)},
            [72, 73, 74, 75],
        ),
    ],
)
def test_a_tables_times_say_when_each_row_holds(table, flows):
    assert orc().annual(TURN_OF_MONTH, inputs=table, progress=False).hours["well.flow"].tolist() == flows


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"well.flow": [1, 2]}, "2 rows for 4 hours"),
        ({"month": [1], "well.flow": [80]}, "no row for month 2"),
        ({"month": [1, 2, 2], "well.flow": [80, 1, 2]}, "month 2 stands in an earlier row"),
        ({"well.flow": [80, None, 80, 80], "well.T": [420] * 4}, "row 1: well.flow has no value"),
        ({"well.flow": [80, -1, 80, 80]}, "row 1: well.flow = -1.0 is out of range"),
        ({"well.T": [150] * 4}, "would be in kelvin"),
        ({"well.flow": [80] * 4, "wel.T": [400] * 4}, "Did you mean 'well.T'"),
    ],
)
def test_a_bad_table_is_named(table, message):
    with pytest.raises(InputError, match=message):
        orc().annual(TURN_OF_MONTH, inputs=table, progress=False)


@pytest.mark.parametrize("plant", [orc, earth_air_pipe])
def test_an_interrupted_year_resumes(plant, tmp_path, monkeypatch):
    """The pipes' soil remembers the hours before."""
    weather, file, solved = pd.concat([WEATHER] * 12, ignore_index=True), tmp_path / "year.csv", []
    whole, hours = plant().annual(weather, progress=False).hours, Series.hours

    def counted(series, points):
        solved.append(len(points))
        if len(solved) == 3:
            raise KeyboardInterrupt
        return hours(series, points)

    monkeypatch.setattr(Series, "hours", counted)
    with pytest.raises(KeyboardInterrupt):
        plant().annual(weather, file=file, progress=False)
    assert len(pd.read_csv(file)) == 24
    resumed = plant().annual(weather, file=file, progress=False).hours
    assert sum(solved[3:]) == 24 and [path.name for path in tmp_path.iterdir()] == ["year.csv"]
    pd.testing.assert_frame_equal(resumed, whole, rtol=1e-6)
    pd.testing.assert_frame_equal(pd.read_csv(file).drop(columns="message"), whole.drop(columns="message"), rtol=1e-6)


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


@pytest.mark.parametrize(("step", "hours"), [("15min", 0.25), ("3h", 3)])
def test_each_row_counts_for_the_weathers_step(step, hours):
    weather = WEATHER.set_axis(pd.date_range("2023-05-01", periods=4, freq=step)).assign(cloud=1)
    year = evaporator().annual(weather, progress=False)
    assert (year.totals["hours"], year.totals["failed_hours"]) == (4 * hours, hours)
    assert year.totals["water"] == pytest.approx(3600 * hours * (8.15 + 38.15 + 31.15))
    assert year.totals["revenue"] == pytest.approx(2 * hours * (8.15 + 38.15 + 31.15))
    assert "Not used: the weather's column(s) 'cloud'." in year.notes


def test_inputs_hold_through_their_own_step_which_the_weather_must_resolve():
    weather = WEATHER.set_axis(pd.date_range("2023-05-01", periods=4, freq="30min"))
    for when in ({"hour_of_day": [0, 1]}, {"time": ["2023-05-01 00:00", "2023-05-01 01:00"]}):
        year = evaporator().annual(weather, inputs=when | {"wind_speed": [3, 5]}, progress=False)
        assert year.hours.wind_speed.tolist() == [3, 3, 5, 5]
    with pytest.raises(InputError, match="changes every 30 min, and the weather has a row only every 1 h"):
        evaporator().annual(weather[::2], inputs=pd.DataFrame({"wind_speed": 3}, weather.index), progress=False)


def test_the_soil_warms_alike_at_any_step():
    def mean_cooling(step):
        times = pd.date_range("2023-07-01", "2023-07-01 06:00", freq=step, inclusive="left")
        weather = pd.DataFrame({"air_temperature": 305.0, "relative_humidity": 0.2}, times)
        return earth_air_pipe().annual(weather, progress=False).hours.cooling.mean()

    assert mean_cooling("20min") == pytest.approx(mean_cooling("2h"), rel=0.01)
