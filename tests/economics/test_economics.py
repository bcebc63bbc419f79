"""Costs and discounting, against sums written out year by year and the correlations' plain forms."""

import math

import numpy as np
import pytest
from cycles import rankine_cycle
from hypothesis import given
from hypothesis import strategies as st

from hotwell import InputError, SpecificationError
from hotwell.economics import CostSet, Economics, annuity_factor, internal_rate_of_return
from hotwell.flowsheets import binary, flash

ESCALATION = 797.9 / 397


def turton(size, k1, k2, k3):
    return 10 ** (k1 + k2 * math.log10(size) + k3 * math.log10(size) ** 2)


@given(rate=st.one_of(st.floats(-0.3, 1), st.floats(-1e-3, 1e-3)), years=st.integers(1, 60))
def test_annuity_and_rate_of_return_match_the_yearly_sum(rate, years):
    worth = sum((1 + rate) ** -year for year in range(1, years + 1))
    assert annuity_factor(rate, years) == pytest.approx(worth, rel=1e-10)
    assert internal_rate_of_return(7 * worth, 7, years) == pytest.approx(rate, abs=1e-9)


def test_sizes_inside_above_and_below_a_correlations_range():
    costs, terms = CostSet.load("turton"), (3.3892, 0.0536, 0.1538)
    assert costs.cost("pump", 50e3) == pytest.approx(ESCALATION * turton(50, *terms))
    assert costs.cost("pump", 3000e3) == pytest.approx(ESCALATION * 10 * turton(300, *terms))
    assert costs.cost("pump", 100) == pytest.approx(ESCALATION * 0.1**0.6 * turton(1, *terms), rel=1e-3)
    assert costs.escalated(397, 2001).cost("pump", 50e3) == pytest.approx(turton(50, *terms))
    assert costs.with_item("pump", unit="hp", cost=100).cost("pump", 7457) == pytest.approx(1000, rel=1e-5)


def test_attaches_to_a_solved_flowsheet_and_discounts_year_by_year():
    fs = rankine_cycle()
    fs.solve()
    fs.economics = Economics(price="15 ¢/kWh", discount_rate="6 %", lifetime=25, operating_cost=2e5)
    fs.economics.add_units(fs.turbine, fs.heater)
    fs.economics.add_equipment("site", 1e6, installation_factor=1)
    fs.economics.add_expense("royalty", 1e3 * fs.well.flow)
    with pytest.raises(SpecificationError, match=r"heater\.U"):
        fs.solve()
    fs.heater.U = 4000
    result = fs.solve()
    heater = ESCALATION * turton(result["heater.area"], 4.3247, -0.3030, 0.1634)
    capital = 1.18 * (3.29 * heater + 3.5 * result["economics.turbine_cost"] + 1e6)
    expenses, energy = 2e5 + 1e5 + 0.03 * capital, result["net_power"] / 1e3 * 8760 * 0.9
    discounts = 1.06 ** -np.arange(1, 26)
    assert result["economics.capital_cost"] == pytest.approx(capital)
    assert result["economics.energy_cost"] == pytest.approx((0.08 * capital + expenses) / energy)
    assert result["economics.levelized_cost"] == pytest.approx(
        (capital + expenses * discounts.sum()) / (energy * discounts.sum())
    )
    cash = 0.15 * energy - expenses
    assert result["economics.net_present_value"] == pytest.approx(cash * discounts.sum() - capital)
    assert (cash * (1 + result["economics.rate_of_return"]) ** -np.arange(1.0, 26)).sum() == pytest.approx(capital)


def test_break_even_price_is_the_levelized_cost():
    fs = binary(electricity_price=0.2)
    fs.specify(electricity_price=None, net_present_value=0)
    result = fs.solve()
    assert result["electricity_price"] == pytest.approx(result["levelized_cost"])
    assert result["rate_of_return"] == pytest.approx(0.07)


@pytest.mark.parametrize(
    ("plant", "vary"), [(flash, ["flash_pressures"]), (binary, ["turbine_inlet_pressure", "heater_pinch"])]
)
def test_least_cost_beats_the_design_for_most_power_and_no_neighbour_is_cheaper(plant, vary):
    fs = plant()
    strongest, cheapest = fs.optimize(), fs.optimize(minimize="energy_cost", vary=vary)
    assert cheapest["energy_cost"] < strongest["energy_cost"]
    names = ["flash_pressures[0]", "flash_pressures[1]"] if plant is flash else vary
    table = fs.sweep({name: cheapest[name] * np.array([0.97, 1, 1.03]) for name in names})
    assert table.energy_cost.idxmin() == 4


def test_shadow_prices_match_a_moved_limit_in_the_users_units():
    def best(highest=200.0, coolest=150.0):
        fs = rankine_cycle()
        fs.well.T = "302 degF"
        vary = {"turbine.inlet.p": ("100 psia", f"{highest} psia"), "heater.pinch": (2, 40)}
        fs.turbine.inlet.p = "150 psia"
        return fs.optimize(
            maximize="net_power", vary=vary, constraints={"scaling": (coolest + 459.67) / 1.8 <= fs.reinjection.T}
        )

    optimum = best()
    active, power = optimum.active, optimum.value("net_power", "MW")
    assert list(active.index) == ["turbine.inlet.p", "scaling"]
    assert list(active.price_unit) == ["MW per psia", "MW per °F"]
    assert list(active.value) == pytest.approx([200, 150])
    moved = best(highest=200.01), best(coolest=150.01)
    assert list(active.shadow_price) == pytest.approx(
        [(each.value("net_power", "MW") - power) / 0.01 for each in moved], rel=2e-3
    )


def test_multistart_finds_the_better_of_two_optima():
    """A sweep shows one peak at 17 bar and a higher one at the critical pressure."""
    settings = {
        "fluid": "R245fa",
        "resource_temperature": 442.5,
        "turbine_inlet_temperature": 409.6,
        "condensing_temperature": 307.9,
    }
    fs = binary(**settings, heater_pinch=7.6, turbine_inlet_pressure=15e5)
    vary = {"turbine_inlet_pressure": (5e5, 60e5)}
    one, many = (fs.optimize(vary=vary, starts=starts) for starts in (1, 8))
    table = fs.sweep({"turbine_inlet_pressure": np.linspace(5e5, 60e5, 40)})
    assert many["net_power"] >= table.net_power.max() * (1 - 1e-6) > one["net_power"]
    assert len(many.starts) == 8


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("cost = 45", "cost = -45"), "items.cooling.cost = -45 must be above zero"),
        (("cost = 45", "cots = 45"), "needs either a cost or coefficients"),
        (("lifetime", "lifetme"), "Did you mean 'lifetime'"),
        (("format = 1", "format = 2"), "has format 2"),
        (("[items.wells]", "[items.well]"), "has no item 'wells'"),
        (('unit = "m3"', 'unit = "cubits of ale"'), "not known"),
        (
            ('[items.turbine]\nunit = "kW"', '[items.turbine]\nunit = "m2"'),
            "'turbine' .* in m2, but .* turbine_1 is in W",
        ),
        (('[items.wells]\nunit = "kg/s"', '[items.wells]\nunit = "l/s"'), "'wells' .* in l/s, but .* is in kg/s"),
    ],
)
def test_a_users_own_cost_set(tmp_path, change, words):
    text, path = CostSet.path("turton").read_text(encoding="utf-8"), tmp_path / "mine.toml"
    path.write_text(text.replace("cost = 10e6", "cost = 20e6"), encoding="utf-8")
    assert flash(costs=path).solve()["economics.wells_cost"] == pytest.approx(20e6 * 100 / 80)
    path.write_text(text.replace(*change), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        flash(costs=path).solve()


def test_an_item_with_no_unit_is_read_in_si_with_a_warning():
    costs = CostSet.load("turton").with_item("turbine", cost=2.4e6, size=5000, exponent=0.7)
    assert any("item 'turbine'" in text and "in W" in text for text in flash(costs=costs).solve().warnings)
    assert CostSet.load("turton").item("compressor").installation_factor == 2.7
