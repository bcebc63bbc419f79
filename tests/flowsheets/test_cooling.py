"""Every heat sink under every plant that takes one."""

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI

from hotwell import InputError
from hotwell.flowsheets import binary, flash, kalina

DRY = ["dry-tower", "air-cooled"]
WET = ["pond", "phased", "spray-canal", "wet-tower", "natural-draft"]
MIXED = ["once-through", "wet-dry-series", "wet-dry-parallel", "deluge", "precooled"]
PAIRS = [(plant, sink) for plant in (flash, binary, kalina) for sink in DRY + WET + MIXED] + [(flash, "heller")]


@pytest.mark.parametrize(("plant", "sink"), PAIRS, ids=lambda each: getattr(each, "__name__", each))
def test_a_plant_solves_with_the_sink_and_loses_power_in_summer(plant, sink):
    fs = plant(heat_sink=sink)
    design = fs.freeze()
    assert design["net_power"] > 0
    assert design.exergy().units.destroyed.min() > -1e-6 * design["net_power"]
    evaporable = design["condenser.duty"] / 2.43e6
    if sink in WET:  # Most of the heat leaves as vapour, and blowdown adds a third. The sun adds to a pond's.
        assert 0.4 * evaporable < design["makeup_water"] < 1.7 * evaporable
    elif sink in (*DRY, "heller"):
        assert design["makeup_water"] == pytest.approx(0, abs=1e-6)

    seasons = fs.sweep({"air_temperature": ["12 degC", "20 degC", "32 degC"]})
    assert seasons.net_power[1] == pytest.approx(design["net_power"], rel=1e-6)
    assert seasons.net_power.is_monotonic_decreasing
    assert seasons.net_power[2] < 0.95 * design["net_power"]


def test_the_condensing_temperature_is_the_wet_bulb_plus_approach_range_and_about_the_pinch():
    result = binary(heat_sink="wet-tower", approach=6, cooling_range=9, condenser_pinch=3).solve()
    cold = HAPropsSI("B", "T", 293.15, "R", 0.6, "P", 101325) + 6
    assert result["tower.water.outlet.T"] == pytest.approx(cold, abs=0.02)
    assert cold + 3 + 0.85 * 9 < result["pump.inlet.T"] < cold + 3 + 9  # Superheat warms the last of the water.
    heat = PropsSI("C", "T", cold + 4.5, "P", 2e5, "Water") * 9 * result["cooling_water_flow"]
    assert result["heat_rejected"] == pytest.approx(heat, rel=0.003)


@pytest.mark.parametrize(
    ("plant", "given", "reason"),
    [
        (binary, {"heat_sink": "heller"}, "mixes the exhaust with the cooling water"),
        (kalina, {"heat_sink": "heller"}, "mixes the exhaust with the cooling water"),
        (flash, {"heat_sink": "heller", "gas_fraction": 0.001}, "free of gas"),
        (binary, {"heat_sink": "pond", "condensing_temperature": 300}, "is a result"),
        (binary, {"heat_sink": "wet-towr"}, "wet-tower"),
    ],
)
def test_a_pairing_that_makes_no_sense_is_refused_with_the_reason(plant, given, reason):
    with pytest.raises(InputError, match=reason):
        plant(**given)


def test_salt_lowers_a_binary_plants_power_as_it_does_the_brines_heat_capacity():
    fresh, salt = (binary(salinity=share).solve() for share in (0, 0.1))
    capacities = [PropsSI("C", "T", 378, "P", 1e6, f"INCOMP::MITSW[{share}]") for share in (0, 0.1)]  # Of sea salt.
    assert salt["net_power"] / fresh["net_power"] == pytest.approx(capacities[1] / capacities[0], rel=0.025)
