"""A sample of the convergence map, and designs that once failed. Expected values are CoolProp's."""

import pytest
from convergence_map import FAMILIES, attempt, draw, family_of
from CoolProp.CoolProp import PropsSI
from independent import flash_plant
from pytest import approx

from hotwell.flowsheets import flash

FAST = ("binary", "binary inverse", "binary rating", "flash", "flash inverse", "earth-air-pipe")


@pytest.mark.parametrize("number", [number for number in range(50) if family_of(number) in FAST])
def test_a_drawn_design_solves_cold(number):
    assert attempt(draw(0, number)) == ("solved", "")


def test_a_thousand_draws_hold_ten_of_every_family():
    drawn = [family_of(number) for number in range(1000)]
    assert min(drawn.count(name) for name in FAMILIES) >= 10


def test_the_map_notices_a_wrong_answer():
    design = draw(0, next(number for number in range(50) if family_of(number) == "binary"))
    design.parameters["turbine_efficiency"] = 0.849
    assert attempt(design)[0] == "wrong"


@pytest.mark.parametrize(
    ("freed", "T", "quality", "pressures", "condenser", "efficiency"),
    [
        ("resource_quality", 375.24, 0.135, [47565], 9150, 0.81),  # Liquid at thousands of bar gives this power too.
        ("resource_quality", 387.75, 0.51, [100879, 91842, 8929], 3715, 0.62),
        ("turbine_efficiency", 591.14, 0.4915, [83.01e5], 3785, 0.736),
    ],
)
def test_a_flash_plants_power_gives_back_an_input(freed, T, quality, pressures, condenser, efficiency):
    given = {"resource_quality": quality, "turbine_efficiency": efficiency}
    fs = flash(resource_temperature=T, flash_pressures=pressures, condenser_pressures=[condenser], **given)
    fs.specify({freed: None, "turbine_power": flash_plant(T, quality, pressures, condenser, efficiency, 100)[0]})
    assert fs.solve()[freed] == approx(given[freed], rel=1e-6)


def test_a_plant_with_ejectors_is_sized_by_its_power():
    given = {"gas": "H2S", "gas_fraction": 0.0144, "resource_temperature": 468.7, "resource_quality": 0.0007}
    power = flash(gas_removal="ejectors", brine_flow=100, **given).solve()["net_power"]
    fs = flash(gas_removal="ejectors", **given)
    fs.specify(brine_flow=None, net_power=power)
    assert fs.solve()["brine_flow"] == approx(100, rel=1e-6)


@pytest.mark.parametrize(("salinity", "T", "quality"), [(0.19244, 405.607, 0.02686), (0.0362, 402.318, 0.0453)])
def test_a_brines_condensate_is_pure_water(salinity, T, quality):
    result = flash(salinity=salinity, resource_temperature=T, resource_quality=quality).solve()
    for name, key in (("T", "T"), ("density", "D")):
        assert result[f"condenser.outlet.{name}"] == approx(PropsSI(key, "P", 1e4, "Q", 0, "Water"), rel=1e-6)


def test_of_two_brine_flows_that_give_a_power_the_smaller_is_found():
    """Heber has ten tower cells, so five times the flow gives the same net power: the fans take the rest."""
    assert attempt(draw(2026, 549)) == ("solved", "")
