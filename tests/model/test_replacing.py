"""A replaced unit must give what a flowsheet that was wired with it from the start gives."""

import copy
import pickle

import pyomo.environ as pyo
import pytest
from hand_wired import PLANTS, orc, recuperated_orc

from hotwell import InputError, flowsheets, plot
from hotwell.economics import Economics
from hotwell.model.unit import arguments_of, units_in
from hotwell.units import Condenser, Cooler, HeatExchanger, Mixer, Pump, Sink, Source, Turbine, Valve


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize("name", ["recuperated_orc", "air_cooled_orc", "multi_admission_flash", "kalina"])
def test_any_unit_can_be_replaced_by_its_like(name, solved):
    expected, fs = PLANTS[name]().solve(), PLANTS[name]()
    if solved:
        fs.solve()
    for unit in [unit for unit in units_in(fs) if not unit.on_shaft]:
        positional, named = arguments_of(unit)
        fs.replace(unit.label, type(unit)(*positional, **named))
    found = fs.solve()
    assert found.summary == pytest.approx(expected.summary, rel=1e-8)
    assert list(found.streams.index) == list(expected.streams.index)


def test_what_referred_to_the_old_unit_refers_to_the_new():
    fs = flowsheets.binary(generator_efficiency=0.95)
    fs.limit = pyo.Constraint(expr=fs.turbine.outlet.T + fs.turbine.power / 1e6 <= 400)
    fs.solve()
    fs.replace("turbine", Turbine(efficiency=0.7))
    expected = flowsheets.binary(generator_efficiency=0.95, turbine_efficiency=0.7)
    assert fs.solve().summary == pytest.approx(expected.solve().summary, rel=1e-8)
    assert fs.turbine_efficiency is fs.turbine.efficiency
    assert fs.optimize(starts=1)["net_power"] == pytest.approx(expected.optimize(starts=1)["net_power"], rel=1e-7)


def test_earlier_results_do_not_change_and_the_old_unit_can_come_back():
    fs = orc()
    before, old, power = fs.solve(), fs.turbine, fs.turbine.power
    fs.replace("turbine", Turbine(efficiency=0.6))
    assert fs.solve()["turbine.power"] == pytest.approx(before["turbine.power"] * 0.6 / 0.85)
    fresh = orc().solve()
    assert before[power] == before["turbine.power"] == fresh["turbine.power"]
    assert str(before.view()) == str(fresh.view()) == str(pickle.loads(pickle.dumps(before)).view())
    assert plot.ts(before).axes
    fs.replace("turbine", old)
    assert fs.solve().summary == pytest.approx(fresh.summary)


def test_a_source_takes_its_specifications_and_its_fluid_away():
    fs = orc()
    fs.solve()
    water = fs.well
    fs.replace("well", Source("brine", T="160 degC", p="12 bar", flow=80, salt_fraction=0.1))
    salty = flowsheets.binary(
        salinity=0.1,
        resource_temperature="160 degC",
        resource_pressure="12 bar",
        brine_flow=80,
        turbine_inlet_pressure="20 bar",
    )
    assert fs.solve()["net_power"] == pytest.approx(salty.solve()["net_power"], rel=1e-8)
    fs.replace("well", water)
    assert fs.solve().summary == pytest.approx(orc().solve().summary)
    fs.replace("reinjection", Sink(T="80 degC"))
    fs.heater.pinch = None
    assert fs.solve()["heater.hot.outlet.T"] == pytest.approx(353.15)


def test_a_unit_with_more_ports_leaves_them_to_connect():
    fs = orc()
    fs.solve()
    fs.replace("condenser", HeatExchanger())
    with pytest.raises(InputError, match=r"condenser\.cold\.inlet and condenser\.cold\.outlet are not connected"):
        fs.solve()
    fs.river, fs.outfall = Source("water", T="10 degC", p="2 bar", flow=900), Sink()
    fs.connect(fs.river, fs.condenser.cold, fs.outfall)
    fs.condenser.hot.outlet.specify(T="30 degC", quality=0)
    assert fs.solve().summary == pytest.approx(orc().solve().summary)


def test_the_old_units_phase_is_not_required_of_the_new():
    fs = orc()
    fs.solve()
    fs.replace("condenser", Cooler())
    fs.pump.inlet.specify(T="30 degC", quality=0)
    assert fs.solve().summary == pytest.approx(orc().solve().summary)


def test_the_new_unit_is_priced():
    def priced(fs):
        fs.recuperator.U = 200
        fs.economics = Economics()
        fs.economics.add_units()
        return fs

    fs, wired = priced(recuperated_orc()), priced(recuperated_orc())
    wired.heater.specify(pinch=10, U=500, cold_pressure_drop=0)
    fs.solve()
    fs.replace("heater", HeatExchanger(pinch=10, U=500))
    assert fs.solve()["economics.capital_cost"] == pytest.approx(wired.solve()["economics.capital_cost"])


@pytest.mark.parametrize(
    ("name", "unit", "words"),
    [
        ("turbin", Turbine, "Did you mean 'turbine'"),
        ("heater", Valve, "no port for heater.hot.inlet"),
        ("pump", Mixer, "no port for pump.inlet"),
        ("condenser", Cooler, "condensing_temperature uses condenser.T"),
        ("turbine", str, "only be replaced by a unit"),
    ],
)
def test_a_refusal_changes_nothing(name, unit, words):
    fs = flowsheets.binary()
    before = str(fs.solve().view())
    with pytest.raises(InputError, match=words):
        fs.replace(name, unit())
    assert str(fs.solve().view()) == before


def test_a_frozen_plant_and_a_placed_unit_are_refused():
    fs = orc()
    with pytest.raises(InputError, match="already pump"):
        fs.replace("turbine", fs.pump)
    with pytest.raises(InputError, match=r'fs\.replace\("pump"'):
        fs.pump = Pump()
    fs.freeze()
    with pytest.raises(InputError, match="frozen"):
        fs.replace("condenser", Condenser())


def test_a_copy_can_be_changed_alone():
    fs = orc()
    expected = fs.solve().summary
    twin = copy.deepcopy(fs)
    twin.replace("pump", Pump(efficiency=0.5))
    assert twin.solve()["net_power"] < expected["net_power"] == pytest.approx(fs.solve()["net_power"])
