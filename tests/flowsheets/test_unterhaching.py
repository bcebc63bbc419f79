"""The Unterhaching plant, against Petrou's published figures and physical expectations."""

import sys

import pytest

from hotwell.flowsheets import unterhaching


@pytest.fixture(scope="module")
def design():
    return unterhaching().solve()


def test_published_figures(design):
    assert design["gross_power"] == pytest.approx(3.4e6)
    assert 0.10 < design["gross_efficiency"] < 0.13
    assert design["well.volume_flow"] < 0.150
    assert design["heat_rejected"] == pytest.approx(22e6, rel=0.1)
    assert design["net_power"] == pytest.approx(
        design["gross_power"] - design["fan_power"] - design["cooling_pump_power"] - design["feed_motor.power"]
    )


def test_warm_air_costs_power_and_frost_slows_the_fans(design):
    table = unterhaching().sweep({"air_temperature": [253, 263, 278.15, 293, 308]})
    assert table.gross_power[1:].is_monotonic_decreasing
    assert list(table.cold_water_temperature[:2]) == pytest.approx([279.15] * 2, abs=1e-4)
    assert table.running_fan_speed[0] < table.running_fan_speed[1] < 0.9
    assert table.gross_power[2] == pytest.approx(design["gross_power"])


def test_cheap_own_use_makes_the_fans_run_faster_than_for_net_power():
    fs = unterhaching(air_temperature="20 degC", purchase_price=0.05)
    strongest, richest = fs.optimize(), fs.optimize(maximize="profit")
    assert richest["fan_speed"] > strongest["fan_speed"] and richest["profit"] > strongest["profit"]
    assert strongest["net_power"] > richest["net_power"]


def test_pipes_precool_in_summer_and_are_shut_in_winter():
    summer = {"air_temperature": "30 degC", "relative_humidity": 0.4, "day_of_year": 200}
    fs = unterhaching(earth_air_pipes=200, **summer)
    result = fs.solve()
    assert result["pipes.velocity"] == pytest.approx(7, rel=1e-3)
    assert result["gross_power"] > unterhaching(**summer).solve()["gross_power"]
    fs.specify(air_temperature="0 degC", day_of_year=15)
    assert fs.solve()["pipe_fan_power"] == pytest.approx(0, abs=1)


def test_five_sections_are_enough(monkeypatch):
    coarse = unterhaching(air_temperature="30 degC").solve()
    monkeypatch.setattr(sys.modules["hotwell.flowsheets.unterhaching"], "_SECTIONS", 15)
    assert coarse["net_power"] == pytest.approx(unterhaching(air_temperature="30 degC").solve()["net_power"], rel=2e-3)
