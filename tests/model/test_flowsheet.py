"""Specifications, sweeps and results."""

import copy
import json
import pickle

import numpy as np
import pint
import pyomo.environ as pyo
import pytest
from cycles import rankine_cycle
from independent import rankine

from hotwell import InputError
from hotwell.flowsheets import binary, flash, heber_flash, niland
from hotwell.solver.workspace import workspace_of


@pytest.fixture(scope="module")
def design():
    fs = rankine_cycle()
    fs.heater.U = "900 W/m2K"
    return fs.solve()


def test_design_matches_a_direct_calculation(design):
    expected = rankine("IsoButane", 423.15, 20e5, design["turbine.inlet.T"], 303.15, 5, p_brine=1e6)
    assert design["net_power"] == pytest.approx(expected.net_power, rel=1e-5)


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(
    "swaps",
    [
        {"well.flow": "net_power"},
        {"heater.pinch": "heater.area"},
        {"well.flow": "turbine.power", "heater.pinch": "heater.area"},
        {"heater.pinch": "reinjection.T"},
        {"turbine.inlet.p": "turbine.inlet.T"},
        {"turbine.inlet.superheat": "turbine.outlet.superheat"},
        {"turbine.inlet.p": "pump.pressure_ratio", "turbine.efficiency": "turbine.outlet.T"},
        {"condenser.T": "turbine.outlet.volume_flow"},
        {"well.T": "pump.inlet.flow"},
        {"pump.efficiency": "pump.power", "well.flow": "condenser.duty"},
    ],
)
def test_swapped_specifications_give_the_same_plant(design, swaps, warm):
    fs = rankine_cycle()
    fs.heater.U = 900
    if warm:
        fs.condenser.T = 295
        fs.solve()
        fs.condenser.T = "30 degC"
    fs.specify(dict.fromkeys(swaps) | {name: design[name] for name in swaps.values()})
    result = fs.solve()
    for name in (*swaps, "net_power"):
        assert result[name] == pytest.approx(design[name], rel=1e-6)


def test_us_customary_units_and_pint_quantities(design):
    fs, units = rankine_cycle(), pint.UnitRegistry()
    fs.well.specify(T=units.Quantity(302, "degF"), p="130.34179 psig", flow="793664.14 lb/h")
    fs.heater.specify(pinch=units.Quantity(9, "delta_degF"))
    result = fs.solve()
    assert result.value("net_power", "MW") == pytest.approx(design["net_power"] / 1e6, rel=1e-7)
    assert result.value("condenser.T", "degF") == pytest.approx(86)


def test_a_new_number_or_specification_compiles_nothing():
    fs = rankine_cycle()
    fs.solve()
    model = workspace_of(fs).model()
    fs.specify({"condenser.T": 310, "well.flow": None, "net_power": "2 MW"})
    fs.solve()
    assert workspace_of(fs).model() is model


def test_users_own_variables_parameters_and_constraints(design):
    fs = rankine_cycle()
    fs.wells, fs.well_flow = pyo.Var(), pyo.Param(initialize=25, mutable=True)
    fs.drilling = pyo.Constraint(expr=fs.wells * fs.well_flow == fs.well.flow)
    assert fs.solve()["wells"] == pytest.approx(4)
    assert list(fs.sweep({"well_flow": [20, 50]}, outputs=["wells"]).wells) == pytest.approx([5, 2])
    fs.well.flow = None
    fs.wells.fix(8)
    assert fs.solve()["net_power"] == pytest.approx(2 * design["net_power"])
    fs.drilling.set_value(fs.wells * fs.well_flow == 2 * fs.well.flow)
    assert fs.solve()["net_power"] == pytest.approx(design["net_power"])


def test_sweep_across_phases_equals_cold_solves_and_changes_nothing():
    settings = {"fluid": "R134a", "turbine_inlet_temperature": 385, "recuperator": True}
    fs, pressures = binary(**settings), np.linspace(10e5, 70e5, 13)
    before = fs.solve()["net_power"]
    table = fs.sweep({"turbine_inlet_pressure": pressures})
    cold = [binary(**settings, turbine_inlet_pressure=p).solve()["net_power"] for p in pressures]
    assert list(table.net_power) == pytest.approx(cold, rel=1e-7)
    assert fs.net_power.value == before and not fs.turbine.inlet.p.fixed


def test_failed_sweep_point_keeps_its_row_and_its_neighbours():
    table = rankine_cycle().sweep({"well.T": ["150 degC", "90 degC", "150 degC"], "pump.efficiency": [0.7, 0.8]})
    assert list(table.status) == ["solved"] * 2 + ["failed"] * 2 + ["solved"] * 2
    assert "temperature cross" in table.message[2] and np.isnan(table.net_power[2])
    assert list(table.net_power[4:]) == pytest.approx(list(table.net_power[:2]))


def test_result_is_a_snapshot_with_tables_and_json():
    fs = rankine_cycle()
    result = fs.solve()
    fs.condenser.T = 320
    fs.solve()
    assert result.streams.loc["condenser.outlet", "T"] == pytest.approx(303.15)
    assert result.units.loc["turbine", "power"] == result[fs.turbine.power]
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["units"]["heater"]["pinch"] == 5
    assert "net_power 4.4145 MW" in " ".join(repr(result).split())


COPYING = [lambda fs: fs.clone(), copy.deepcopy, lambda fs: pickle.loads(pickle.dumps(fs))]


@pytest.mark.parametrize("duplicate", COPYING)
@pytest.mark.parametrize("build", [heber_flash, niland])
def test_a_copy_starts_as_its_original_does(build, duplicate):
    """These plants solve only if the start knows which variables are the flows of streams."""
    assert duplicate(build()).solve()["net_power"] == pytest.approx(build().solve()["net_power"], rel=1e-12)


@pytest.mark.parametrize("duplicate", COPYING)
def test_a_copy_solves_on_its_own(duplicate, design):
    fs = rankine_cycle()
    fs.solve()
    other = duplicate(fs)
    other.well.flow = 50
    assert other.solve()["net_power"] == pytest.approx(design["net_power"] / 2)
    assert fs.solve()["net_power"] == pytest.approx(design["net_power"])


@pytest.mark.parametrize("fluid", ["water", "toluene", "R13B1", "ammonia", "MM", "R1233zd(E)"])
def test_binary_runs_any_fluid_with_its_defaults(fluid):
    result = binary(fluid=fluid).solve()
    assert 0 < result["efficiency"] < 1 - 303.15 / 423.15
    assert result["heat_input"] == pytest.approx(result["heat_rejected"] + result["net_power"])


def test_lowest_reinjection_temperature_binds_only_when_it_must():
    free = binary().solve()
    assert binary(min_reinjection_temperature=300).solve()["net_power"] == pytest.approx(free["net_power"])
    bound = binary(min_reinjection_temperature="80 degC").solve()
    assert bound["brine_outlet_temperature"] == pytest.approx(353.15) and bound["heater.pinch"] > 5


def test_flash_with_steam_at_the_wellhead():
    wet = flash(resource_quality=0.2, flash_pressures=["4 bar"], stages=1).solve()
    assert wet["steam_flow"] == pytest.approx(
        100 * (632179 + 0.2 * 2113746 - 604655) / 2133398, rel=1e-5
    )  # steam tables
    with pytest.raises(InputError, match="must fall"):
        flash(flash_pressures="1 bar,2 bar")
