"""One design over many weather periods."""

import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from hotwell import InputError, weather_periods
from hotwell.flowsheets import binary
from hotwell.readers.weather import read_weather

SEASONS = pd.DataFrame(
    {"air_temperature": [283.0, 295.0, 309.0], "relative_humidity": [0.7, 0.5, 0.25], "hours": [3000, 4000, 1760]}
)


def test_typical_periods_keep_the_years_hours_and_mean():
    periods, year = weather_periods(count=12), read_weather(None)
    assert periods.hours.sum() == 8760
    assert periods.air_temperature @ periods.hours / 8760 == pytest.approx(year["air_temperature"].mean())


def test_the_optimum_is_that_of_a_search_over_built_plants():
    def cost(approach):
        fs = binary(heat_sink="pond", approach=approach)
        design = fs.freeze()
        powers = []
        for weather in SEASONS.drop(columns="hours").to_dict("records"):
            fs.specify(weather)
            powers.append(fs.solve()["net_power"])
        return design["energy_cost"] * design["net_power"] / (SEASONS.hours @ powers / 8760)

    search = minimize_scalar(cost, bounds=(2.5, 15), options={"xatol": 0.02})
    best = binary(heat_sink="pond").optimize_over(SEASONS, vary=["approach"])
    assert best.summary["energy_cost"] == pytest.approx(search.fun, rel=1e-4)
    assert best.design["approach"] == pytest.approx(search.x, abs=0.1)


def test_base_load_sells_the_hottest_periods_power_and_costs_more():
    floating, firm = (
        binary(heat_sink="air-cooled").optimize_over(SEASONS, vary=["approach"], base_load=each)
        for each in (False, True)
    )
    assert firm.summary["net_power"] == pytest.approx(firm.periods.net_power.iloc[-1], rel=1e-5)
    assert floating.summary["net_power"] == pytest.approx(floating.periods.net_power @ SEASONS.hours / 8760)
    assert firm.summary["energy_cost"] > 1.1 * floating.summary["energy_cost"]


def test_a_water_limit_binds_and_raises_the_cost_and_a_year_confirms_the_design():
    free = binary(heat_sink="deluge").optimize_over(SEASONS, vary=["approach"])
    allowed = 0.3 * free.summary["annual_water"]
    scarce = binary(heat_sink="deluge").optimize_over(SEASONS, vary=["approach"], water_limit=allowed)
    assert scarce.summary["annual_water"] == pytest.approx(allowed, rel=1e-5)
    assert scarce.summary["energy_cost"] > free.summary["energy_cost"]
    assert scarce.active.shadow_price["water_limit"] < 0
    assert scarce.periods.wetting.iloc[-1] > scarce.periods.wetting.iloc[0]

    year = scarce.annual(SEASONS.drop(columns="hours"), progress=False)
    assert year.hours.net_power.to_numpy() == pytest.approx(scarce.periods.net_power.to_numpy(), rel=1e-4)


@pytest.mark.parametrize(
    ("sink", "periods", "reason"),
    [
        ("none", SEASONS, "Give it a heat_sink"),
        ("pond", SEASONS.drop(columns="hours"), "with `hours`"),
        ("pond", SEASONS.assign(hours=0), "hours above zero"),
        ("pond", SEASONS.assign(wind_sped=3), "wind_speed"),
    ],
)
def test_bad_periods_are_refused(sink, periods, reason):
    with pytest.raises(InputError, match=reason):
        binary(heat_sink=sink).optimize_over(periods, vary=["heater_pinch"])
