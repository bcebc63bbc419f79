"""The ready plants' parts and declarations, on plants wired by hand."""

from typing import Annotated

import pytest
from hand_wired import PLANTS, orc

from hotwell import Flowsheet, InputError, flowsheets, units
from hotwell.flowsheets.parts import add_economics, add_flash_train, add_gas_removal, add_heat_sink
from hotwell.flowsheets.parts.heat_sinks import KINDS
from hotwell.flowsheets.plant import Flag, Input, Number, Study, Value, plant


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "heller"])
def test_a_heat_sink_on_a_solved_plant_gives_what_the_ready_plant_gives(kind):
    fs = orc()
    fs.solve()
    add_heat_sink(fs, fs.condenser, kind, air_temperature="12 degC")
    ready = flowsheets.binary(heat_sink=kind, air_temperature="12 degC", turbine_inlet_pressure="20 bar").solve()
    result = fs.solve()
    for name in ("net_power", "makeup_water"):
        assert result[name] == pytest.approx(ready[name], rel=1e-7)
    pumped = result["cooling_pump.power"] if "cooling_pump" in result.units.index and kind != "once-through" else 0
    pumped += result["heat_sink.pump_power"] if kind == "spray-canal" else 0
    assert result["heat_rejected"] == pytest.approx(result["condenser.duty"] + pumped, rel=1e-7)
    assert result["heat_input"] == pytest.approx(result["heater.duty"], rel=1e-7)


@pytest.mark.parametrize("kind", ["once-through", "pond", "wet-tower", "dry-tower", "air-cooled", "heller"])
@pytest.mark.parametrize(
    "condenser",
    [
        lambda: units.SurfaceCondenser(pinch=5, sections=5),
        lambda: units.PlateCondenser(pinch=5, sections=5, units=20),
        lambda: units.DirectContactCondenser(pinch=3),
        units.OnceThroughCondenser,
        units.AirCooledCondenser,
    ],
    ids=["surface", "plate", "direct", "once-through", "finned"],
)
def test_any_heat_sink_on_any_condenser(condenser, kind):
    fs = PLANTS["dry_steam"]()
    fs.replace("condenser", given := condenser())
    add_heat_sink(fs, fs.condenser, kind)
    result = fs.solve()
    if kind not in ("air-cooled", "heller"):
        assert (fs.condenser is given) == (len(given.ports) > 2 and not isinstance(given, units.AirCooledCondenser))
    assert result["drain.flow"] == pytest.approx(60)
    assert result["condenser.duty"] == pytest.approx(
        60 * (result["turbine.outlet.h"] - result["condenser.hot.outlet.h"])
    )
    assert 293.15 < result["turbine.outlet.T"] < 330


def test_two_condensers_share_the_weather_and_the_water_account():
    fs = PLANTS["two_loops_in_series"]()
    add_heat_sink(fs, fs.upper_condenser, "pond", air_temperature="5 degC")
    add_heat_sink(fs, fs.lower_condenser, "pond", approach=8)
    result = fs.solve()
    assert result["heat_sink.air_temperature"] == result["lower_condenser_heat_sink.air_temperature"] == 278.15
    assert (result["approach"], result["lower_condenser_approach"]) == (5, 8)
    assert result["makeup_water"] == pytest.approx(result.units.makeup.sum())


def test_a_condensers_subcooling_and_a_ready_plants_names_carry_over():
    fs = PLANTS["recuperated_orc"]()
    add_heat_sink(fs, fs.condenser, "once-through")
    assert fs.solve()["pump.inlet.subcooling"] == pytest.approx(1)
    fs = flowsheets.binary(turbine_inlet_pressure="20 bar")
    add_heat_sink(fs, fs.condenser, "air-cooled")
    expected = flowsheets.binary(turbine_inlet_pressure="20 bar", heat_sink="air-cooled").solve()
    assert fs.solve().summary == pytest.approx(expected.summary, rel=1e-7)


def test_a_gassy_flash_plant_from_parts_is_the_ready_one():
    fs = Flowsheet()
    fs.well = units.Source("geofluid", T="200 degC", quality=0, flow=100, salt_fraction=0, gas_fraction=0.005)
    train = add_flash_train(fs, fs.well, ["4 bar"], 0.8, tapped=True)
    fs.condenser, fs.reinjection, fs.drain = units.Intercondenser(), units.Sink(), units.Sink()
    fs.pump = units.Pump(efficiency=0.75, pressure_rise="1 bar")
    fs.connect(train.brine, fs.reinjection)
    fs.connect(train.turbines[0], fs.condenser.hot, fs.pump, fs.drain)
    add_gas_removal(fs, fs.condenser.vapor, train.motive)
    add_heat_sink(fs, fs.condenser, "once-through")
    add_economics(fs, wells=fs.well)
    ready = flowsheets.flash(
        resource_temperature="200 degC", gas_fraction=0.005, flash_pressures="4 bar", heat_sink="once-through"
    )
    result, expected = fs.solve(), ready.solve()
    for name in ("net_power", "motive_steam"):
        assert result[name] == pytest.approx(expected[name], rel=1e-7)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda fs: add_heat_sink(fs, fs.condenser, "wet-towr"), "Did you mean 'wet-tower'"),
        (lambda fs: add_heat_sink(fs, fs.turbine, "pond"), "no hot side"),
        (lambda fs: add_heat_sink(fs, fs.heater, "pond"), "cooled already"),
        (lambda fs: add_heat_sink(fs, fs.condenser, "heller"), "needs steam"),
        (lambda fs: add_heat_sink(fs, fs.condenser, "pond", air_temprature=290), "Did you mean 'air_temperature'"),
        (lambda fs: add_heat_sink(fs, fs.condenser, "pond", approach="5 bar"), "wrong dimension"),
    ],
)
def test_a_refused_heat_sink_changes_nothing(call, words):
    fs = orc()
    with pytest.raises(InputError, match=words):
        call(fs)
    assert str(fs.solve().view()) == str(orc().solve().view())


@plant
def mine(
    *,
    pressure: Annotated[Value, Number("at the turbine", "Pa", sets="turbine.inlet.p", vary=("5 bar", "33 bar"))] = None,
    flow: Annotated[Value, Number("of the brine", "kg/s", sets="well.flow")] = 80,
    drop: Annotated[Value, Number("in the heater", "delta_Pa", 0, sets="heater.cold_pressure_drop")] = 0,
    price: Annotated[Value, Input("of electricity", "money/kWh")] = 0.1,
    load: Annotated[Value, Number("of the services", "W", sets="services.power", if_present=True)] = "10 kW",
    services: Annotated[bool, Flag("whether it has any")] = False,
    note="plain",
):
    fs = orc()
    if services:
        fs.services = units.Load()
    fs.report("income", price * fs.net_power / 1e3, "money/h")
    fs.study = Study(maximize="income", vary=["pressure"])
    return fs


def test_a_parameter_that_is_declared_once_is_specified_named_and_varied():
    result = mine(flow="360 t/h", price=0.2, services="yes").solve()
    assert result["income"] == pytest.approx(0.2 * (4414532 - 1e4) / 1e3, rel=1e-6)  # TESPy 0.11.3
    assert result.parameters["pressure"] == 20e5 and result.parameters["note"] == "plain"
    assert mine().optimize()["pressure"] == pytest.approx(18.96e5, rel=1e-3)
    assert list(mine().sweep({"price": [0, 0.1]}, progress=False).income > 0) == [False, True]
    assert mine(drop=None).degrees_of_freedom().count == 1


def test_a_wrong_declaration_is_named():
    @plant
    def misspelt(p: Annotated[Value, Number("", "Pa", sets="turbine.inlet.pressure")] = 1e6):
        return orc()

    @plant
    def absolute(pinch: Annotated[Value, Number("", "K", sets="heater.pinch")] = "9 degF"):
        return orc()

    @plant
    def needy(size):
        pass

    for build, words in ((misspelt, "p sets turbine.inlet.pressure"), (absolute, "delta_K"), (needy, "needs a value")):
        with pytest.raises(InputError, match=words):
            build()
    with pytest.raises(InputError, match="must return its Flowsheet"):
        needy(size=1)
