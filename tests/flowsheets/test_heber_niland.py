"""The printed figures are those of section 6 of the Oak Ridge waste heat rejection study."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hotwell import InputError
from hotwell.flowsheets import heber_flash, niland

QUICK = settings(max_examples=5, deadline=None, derandomize=True)
LOADS = ("reinjection_pump_power", "cooling_pump_power", "fan_power", "service_power")


def test_heber_matches_the_design():
    result = heber_flash().solve()
    assert result["high_pressure_steam"] == pytest.approx(114.4, rel=0.03)
    assert result["low_pressure_steam"] == pytest.approx(75.6, rel=0.03)
    assert result["gross_power"] == pytest.approx(58.4e6, rel=0.05)
    assert result["condenser_pressure"] == pytest.approx(13.5e3, rel=0.03)
    assert result["evaporation"] == pytest.approx(182.7, rel=0.05)
    assert result["air.wet_bulb"] == pytest.approx(299.25, abs=0.1)
    assert not result.warnings


def test_niland_matches_the_design_and_gains_by_regeneration():
    regenerated, plain = niland().solve(), niland(regeneration=False).solve()
    assert regenerated["gross_power"] == pytest.approx(55.6e6, rel=0.05)
    assert regenerated["working_fluid_flow"] == pytest.approx(706, rel=0.03)
    assert regenerated["heat_rejected"] == pytest.approx(251e6, rel=0.02)
    assert regenerated["turbine.outlet.T"] == pytest.approx(379.15, abs=3)
    assert regenerated["efficiency"] == pytest.approx(0.165, abs=0.01)
    assert plain["efficiency"] == pytest.approx(0.139, abs=0.01)
    assert regenerated["efficiency"] - plain["efficiency"] == pytest.approx(0.026, abs=0.005)
    assert regenerated["makeup_water"] / plain["makeup_water"] == pytest.approx(0.81, abs=0.01)


@QUICK
@given(
    st.floats(425, 500),
    st.floats(1e-4, 0.02),
    st.floats(0, 0.1),
    st.sampled_from(["hybrid", "ejectors", "vacuum-pumps"]),
)
def test_heber_accounts_for_its_water_gas_and_power(T, gas, salinity, method):
    result = heber_flash(resource_temperature=T, gas_fraction=gas, salinity=salinity, gas_removal=method).solve()
    leaving = ("reinjection.flow", "vent_flow", "makeup_water", "surplus_condensate")
    assert sum(result[name] for name in leaving) == pytest.approx(1512)
    assert result["vent_flow"] * result["vent.gas_fraction"] == pytest.approx(1512 * gas, rel=0.05)
    assert result["auxiliary_power"] == pytest.approx(sum(result[name] for name in (*LOADS, "gas_removal_power")))


@QUICK
@given(st.floats(520, 570), st.floats(0, 0.25), st.integers(2, 16), st.booleans())
def test_niland_accounts_for_its_heat_and_power(T, salinity, stages, regeneration):
    result = niland(resource_temperature=T, salinity=salinity, stages=stages, regeneration=regeneration).solve()
    assert result["heat_input"] == pytest.approx(result["condenser.duty"] + result["gross_power"] / 0.98)
    assert result["auxiliary_power"] == pytest.approx(sum(result[name] for name in LOADS))


@pytest.mark.parametrize("build", [heber_flash, niland])
def test_built_plant_gains_power_and_saves_water_in_the_cold(build):
    fs = build()
    design = fs.freeze()
    fs.specify(air_temperature="10 degC", relative_humidity=0.7)
    winter = fs.solve()
    assert winter["net_power"] > 1.05 * design["net_power"]
    assert winter["makeup_water"] < 0.9 * design["makeup_water"]
    for name in ("capital_cost", "cooling_water_flow"):
        assert winter[name] == pytest.approx(design[name])


@pytest.mark.parametrize("build", [heber_flash, niland])
def test_study_lowers_the_cost_of_energy(build):
    fs = build()
    before = fs.solve()["energy_cost"]
    assert fs.optimize()["energy_cost"] < before


def test_bad_parameters_are_named():
    with pytest.raises(InputError, match="two pressures"):
        heber_flash(flash_pressures="1 bar,3 bar")
    with pytest.raises(InputError, match="too low"):
        niland(resource_temperature="190 degC")
