"""One design is one built plant, however it was entered."""

import random

import pyomo.environ as pyo
import pytest
from entries import rebuilt, reentered
from hand_wired import (
    PLANTS,
    air_cooled_orc,
    chena,
    dry_steam,
    dual_pressure_orc,
    heat_and_power,
    orc,
    water_cooled_orc,
)
from pytest import approx

from hotwell import Flowsheet, InputError, SolveError, SpecificationError
from hotwell.flowsheets import binary, raft_river_binary
from hotwell.units import (
    Condenser,
    Cooler,
    Heater,
    HeatExchanger,
    Mixer,
    Pipe,
    Pump,
    Recuperator,
    Separator,
    Sink,
    Source,
    Splitter,
    Turbine,
    Valve,
)
from hotwell.units.base import Inlet, Outlet, Unit, Variable


def at(fs, **changes):
    fs.specify({name.replace("__", "."): value for name, value in changes.items()})
    return fs.solve()


def part_loads(fs, names, flow):
    """Every unit's variables at 60 and 110 % of the flow, under the plant's first names."""
    design, found = fs.freeze(), {}
    assert not design.warnings
    for share in (0.6, 1.1):
        fs.specify({f"{names['well']}.flow": share * flow})
        units = fs.solve().units
        for name, new in names.items():
            figures = units.loc[new].reindex(["power", "duty", "efficiency", "part_load", "UA"]).dropna()
            found |= {(share, name, key): value for key, value in figures.items()}
    return found


@pytest.mark.parametrize("name", PLANTS)
def test_every_way_of_entering_a_design_gives_one_plant(name):
    fs = PLANTS[name]()
    flow, power = fs.well.flow.value, fs.solve()["net_power"]
    expected = part_loads(fs, {label: label for label in fs.solve().units.index}, flow)
    for seed in (0, 2, 3):
        dice, fs = random.Random(seed), PLANTS[name]()
        fs.solve()
        changed = reentered(fs, dice)
        other, names = rebuilt(fs, dice)
        assert changed and other.solve()["net_power"] == approx(power, rel=1e-6)
        assert part_loads(other, names, flow) == approx(expected, rel=1e-6), changed


def test_the_result_says_what_was_held_and_freed():
    fs = orc()
    fs.specify({"turbine.efficiency": None, "turbine.power": "4 MW"})
    design = fs.freeze()
    assert design.freed == approx({"turbine.power": 4e6, "heater.pinch": 5, "turbine.inlet.p": 20e5})
    assert design.held.keys() >= {
        "turbine.efficiency",
        "heater.UA",
        "well.flow",
        "condenser.T",
        "turbine.inlet.superheat",
    }
    assert "turbine.efficiency" in repr(design) and "held: hardware" in repr(design)
    assert design.to_dict()["freed"] == design.freed == fs.freeze().freed
    less = at(fs, well__flow=80)
    assert less["turbine.efficiency"] == design["turbine.efficiency"] and less["net_power"] < 0.85 * design["net_power"]


def test_known_part_loads():
    """The dual-pressure figure is that of the first release, for the entry that it could freeze."""
    fs = dual_pressure_orc()
    design = fs.freeze()
    assert at(fs, well__flow=70)["net_power"] / design["net_power"] == approx(0.71918, abs=1e-3)
    fs = heat_and_power()
    fs.freeze()
    assert at(fs, well__flow=84)["turbine.inlet.superheat"] == approx(3)


def test_a_turbine_on_a_well_takes_its_pressure_and_either_can_be_given():
    fs = dry_steam()
    assert list(fs.freeze().freed) == ["well.p"]
    assert at(fs, well__flow=42)["well.p"] == approx(0.7 * 7e5, rel=0.02)
    fs = dry_steam()
    fs.freeze()
    assert at(fs, well__p=4.9e5)["well.flow"] == approx(42, rel=0.02)
    assert at(fs, well__flow=60)["well.p"] == approx(7e5)


def test_a_valve_before_the_turbine_keeps_the_wells_pressure():
    fs = Flowsheet()
    fs.well, fs.valve, fs.turbine = Source("water", p="9 bar", T=470, flow=60), Valve(), Turbine(efficiency=0.8)
    fs.exhaust = Sink(p="1 atm")
    fs.connect(fs.well, fs.valve, fs.turbine, fs.exhaust)
    fs.turbine.inlet.p = "7 bar"
    fs.freeze()
    less = at(fs, well__flow=45)
    assert (less["well.p"], less["exhaust.p"]) == (9e5, 101325) and less["valve.pressure_drop"] > 3.5e5


def test_a_computed_pressure_drop_is_hardware():
    fs = orc()
    fs.specify({"heater.cold_pressure_drop": None, "pump.outlet.p": "21 bar"})
    fs.freeze()
    assert at(fs, well__flow=50)["heater.cold_pressure_drop"] == approx(1e5)


def test_a_plant_that_was_sized_for_its_power_keeps_its_flow_until_a_power_is_asked_again():
    fs = raft_river_binary()
    design = fs.freeze()
    assert "net_power" in design.freed and "brine_flow" in design.held
    assert fs.sweep({"net_power": [0.9 * design["net_power"]]}).status[0] == "solved" and fs.well.flow.fixed
    with pytest.raises(SpecificationError, match="too many"):
        fs.sweep({"net_power": [design["net_power"]], "brine_flow": [100]})
    assert at(fs, net_power=0.9 * design["net_power"])["brine_flow"] < 0.95 * design["brine_flow"]


def test_a_condenser_takes_its_pressure_or_its_temperature():
    fs = orc()
    fs.freeze()
    by_temperature = at(fs.clone(), condenser__T="36 degC")
    assert at(fs, condenser__p=by_temperature["condenser.p"])["net_power"] == approx(by_temperature["net_power"])


def test_a_measured_condensate_temperature_stands_for_its_subcooling():
    by_level, measured = water_cooled_orc(), water_cooled_orc()
    by_level.pump.inlet.specify(quality=None, subcooling=2)
    measured.pump.inlet.specify(quality=None, T=by_level.solve()["pump.inlet.T"], p=by_level.pump.inlet.p.value)
    measured.condenser.pinch = None
    by_level.freeze(), measured.freeze()
    assert at(measured, river__T=278)["net_power"] == approx(at(by_level, river__T=278)["net_power"], rel=1e-6)


def test_hold_and_free_override_the_rules():
    fs = orc()
    design = fs.freeze(hold="pump.inlet.flow", free=["turbine.inlet.superheat"])
    hotter = at(fs, well__T="155 degC")
    assert hotter["pump.inlet.flow"] == approx(design["pump.inlet.flow"]) and hotter["turbine.inlet.superheat"] > 4
    assert not design.warnings

    fs = heat_and_power()
    fs.freeze(hold=[fs.supply.T])
    less = at(fs, well__flow=110)
    assert less["supply.T"] == 353.15 and less["turbine.inlet.superheat"] == approx(3)

    fs = orc()
    fs.heater.U = 900
    fs.freeze(hold=["heater.pinch"], free=["heater.area"])
    assert at(fs, well__flow=80)["heater.pinch"] == 5


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"hold": ["heater.pinsh"]}, "Did you mean 'heater.pinch'"),
        ({"hold": ["well.T"], "free": ["well.T"]}, "both held and freed"),
        ({"hold": ["condenser.T", "condenser.p"]}, "cannot be held"),
        ({"free": ["turbine.inlet.superheat"]}, "Choose one of these"),
    ],
)
def test_a_refused_freeze_changes_nothing(choice, message):
    fs = orc()
    fs.turbine.specify(control="throttle", least_flow="30 %")
    before, freedom = fs.solve(), str(fs.degrees_of_freedom())
    with pytest.raises(InputError, match=message):
        fs.freeze(**choice)
    assert not fs.frozen and str(fs.degrees_of_freedom()) == freedom
    assert at(fs, well__flow=20)["net_power"] == approx(0.2 * before["net_power"])
    fs.well.flow = 100
    assert fs.freeze()["net_power"] == approx(before["net_power"])


def test_a_ready_plant_is_whole_after_a_refused_freeze():
    fs = binary(heat_sink="wet-tower", min_reinjection_temperature="80 degC")
    freedom = str(fs.solve() and fs.degrees_of_freedom())
    with pytest.raises(SpecificationError):
        fs.freeze(hold=["pump.inlet.T", "pump.inlet.p", "pump.inlet.h"])
    assert str(fs.degrees_of_freedom()) == freedom
    expected = binary(heat_sink="wet-tower", min_reinjection_temperature="80 degC", brine_flow=70).solve()
    assert at(fs, brine_flow=70).summary == approx(expected.summary, rel=1e-6)


def test_an_open_choice_names_the_options():
    fs = orc()
    design = fs.solve()
    fs.specify({"turbine.inlet.superheat": None, "reinjection.T": design["reinjection.T"]})
    with pytest.raises(SpecificationError, match=r"turbine\.inlet\.superheat.*reinjection\.T"):
        fs.freeze()
    fs.freeze(hold=["turbine.inlet.superheat"])
    assert at(fs, well__flow=70)["turbine.inlet.superheat"] == approx(2, abs=1e-5)


def test_own_equations_stay_whatever_they_are_called_or_mention():
    fs = orc()
    fs.specify({"heater.pinch": None, "reinjection.T": "75 degC", "turbine.efficiency": None})
    fs.margin, fs.best = pyo.Var(), pyo.Var()
    fs.best.fix(0.86)
    fs.definition = pyo.Constraint(expr=fs.margin == fs.heater.pinch - 3)
    fs.default_curve = pyo.Constraint(expr=fs.turbine.efficiency == fs.best - 1 / fs.turbine.inlet.flow)
    assert not fs.freeze().warnings
    less = at(fs, well__flow=80)
    assert fs.margin.value == approx(less["heater.pinch"] - 3) and less["turbine.inlet.superheat"] == approx(2)
    assert less["turbine.efficiency"] == approx(0.86 - 1 / less["turbine.inlet.flow"])


def test_an_equation_that_sized_the_plant_is_kept_with_a_warning_until_it_is_freed():
    fs = orc()
    fs.heater.pinch = None
    fs.sizing = pyo.Constraint(expr=fs.heater.pinch == 5)
    (warning,) = fs.clone().freeze().warnings
    assert "turbine.inlet.superheat" in warning and "the equation sizing" in warning
    assert "sizing" in fs.freeze(free=["sizing"]).freed
    plain = orc()
    plain.freeze()
    assert at(fs, well__flow=70)["net_power"] == approx(at(plain, well__flow=70)["net_power"])


def test_a_flow_that_an_equation_sets_is_not_held():
    fs = water_cooled_orc()
    fs.outfall.T = None
    fs.ratio = pyo.Constraint(expr=fs.river.flow == 8 * fs.pump.inlet.flow)
    assert not fs.freeze().warnings
    less = at(fs, well__flow=70)
    assert less["river.flow"] == approx(8 * less["pump.inlet.flow"]) and less["turbine.inlet.superheat"] == approx(2)


class Coil(Unit):
    """Loses heat to surroundings at a given temperature."""

    inlet, outlet = Inlet(), Outlet()
    conductance, duty, air_temperature = Variable("W/K"), Variable("W"), Variable("K")
    hardware, conditions = ("conductance",), ("air_temperature",)

    def equations(self):
        yield "mass", self.outlet.flow == self.inlet.flow
        yield "pressure", self.outlet.p == self.inlet.p
        yield "energy", self.duty == self.inlet.flow * (self.inlet.h - self.outlet.h)
        yield "loss", self.duty == self.conductance * (self.inlet.T - self.air_temperature)


def coil(kind=Coil, **values):
    fs = Flowsheet()
    fs.supply, fs.coil, fs.back = Source("water", T=350, p=3e5, flow=2), kind(air_temperature=300, **values), Sink()
    fs.connect(fs.supply, fs.coil, fs.back)
    return fs


@pytest.mark.parametrize("entry", [{"duty": 5e4}, {"conductance": 1e3}])
def test_an_own_unit_declares_its_hardware(entry):
    fs = coil(**entry)
    fs.freeze()
    assert at(fs, supply__T=330)["coil.duty"] == approx(3e4)


def test_an_own_unit_may_still_freeze_itself():
    class Old(Coil):
        hardware = conditions = ()
        controls = (0.5, 1.0)

        def freeze(self, design):
            self.specify(duty=None)
            self.hold(design, self.conductance)

    fs = coil(Old, duty=5e4)
    fs.freeze()
    assert at(fs, supply__T=330)["coil.duty"] == approx(3e4)


def test_faults_of_an_own_unit_are_named():
    class Misspelt(Coil):
        hardware = ("conductence",)

    class Untrue(Coil):
        def freeze(self, design):
            self.add_equation("law", self.conductance == 900)

    with pytest.raises(InputError, match="Did you mean 'conductance'"):
        coil(Misspelt, duty=5e4).freeze()
    with pytest.raises(SolveError, match="not its design"):
        coil(Untrue, duty=5e4).freeze()


def test_parallel_pipes_share_the_flow_by_their_resistances():
    fs = Flowsheet()
    fs.well, fs.split, fs.join, fs.out = Source("water", T=300, p=5e5, flow=10), Splitter(fraction=0.3), Mixer(), Sink()
    fs.a, fs.b = Pipe(pressure_drop=1e4), Pipe(pressure_drop=1e4)
    fs.connect(fs.well, fs.split, fs.a, fs.join, fs.out)
    fs.connect(fs.split, fs.b, fs.join)
    fs.freeze()
    half = at(fs, well__flow=5)
    assert (half["split.fraction"], half["b.pressure_drop"]) == approx((0.3, 2500), rel=1e-4)


def test_a_customers_demand_and_delivery_temperature_stay_where_a_bypass_can_keep_them():
    fs = Flowsheet()
    fs.well, fs.out = Source("water", T="110 degC", p="8 bar", flow=50), Sink()
    fs.split, fs.join, fs.station = Splitter(), Mixer(), HeatExchanger(pinch=5, sections=5)
    fs.pump, fs.town = Pump(efficiency=0.8), Cooler(duty="5 MW", pressure_drop="2 bar")
    fs.connect(fs.well, fs.split, fs.station.hot, fs.join, fs.out)
    fs.connect(fs.split, fs.join)
    fs.connect(fs.pump, fs.station.cold, fs.town, fs.pump, fluid="water")
    fs.specify({"town.inlet.T": "90 degC", "town.outlet.T": "55 degC", "pump.inlet.p": "4 bar"})
    assert list(fs.freeze().freed) == ["station.pinch"]
    assert at(fs, town__duty="3 MW")["town.inlet.T"] == approx(363.15)


def test_a_cycle_with_a_plain_heater_keeps_its_heat():
    fs = Flowsheet()
    fs.heater, fs.turbine = Heater(), Turbine(efficiency=0.8)
    fs.condenser, fs.pump = Condenser(T="30 degC"), Pump(efficiency=0.7)
    fs.connect(fs.pump, fs.heater, fs.turbine, fs.condenser, fs.pump, fluid="isobutane")
    fs.specify({"turbine.inlet.p": "20 bar", "turbine.inlet.superheat": 5, "net_power": "1 MW"})
    assert "heater.duty" in fs.freeze().held
    assert at(fs, net_power="0.8 MW")["turbine.inlet.p"] < 18e5


def test_a_steam_heated_cycle_keeps_the_pressure_of_its_steam():
    fs = orc()
    fs.well.specify(T=None, p="2 bar", quality=1, flow=10)
    fs.specify({"reinjection.quality": 0, "turbine.inlet.p": None})
    fs.freeze()
    less = at(fs, well__flow=8)
    assert less["well.p"] == 2e5 and less["turbine.inlet.superheat"] == approx(2)


def test_two_cycles_on_one_separator():
    """The net power is from CoolProp by hand."""
    fs = Flowsheet()
    fs.well, fs.separator = Source("water", p="20 bar", h="1400 kJ/kg", flow=200), Separator()
    fs.steam, fs.drain, fs.reinjection = Turbine(efficiency=0.82, baumann=True), Sink(quality=0), Sink()
    for k in "12":
        units = HeatExchanger(pinch=6), Turbine(efficiency=0.85), Condenser(T="35 degC"), Pump(efficiency=0.75)
        for name, unit in zip("vtcp", units, strict=True):
            setattr(fs, name + k, unit)
        fs.connect(units[3], units[0].cold, *units[1:], fluid="n-pentane")
        units[1].inlet.quality = 1
    fs.connect(fs.well, fs.separator)
    fs.connect(fs.separator.vapor, fs.steam, fs.v1.hot, fs.drain)
    fs.connect(fs.separator.liquid, fs.v2.hot, fs.reinjection)
    fs.specify({"steam.outlet.p": "1.3 bar", "t2.inlet.p": "16 bar"})
    design = fs.freeze()
    assert design["net_power"] == approx(46_056_239, rel=1e-6)
    assert design.freed.keys() == {"well.p", "steam.outlet.p", "t2.inlet.p", "v1.pinch", "v2.pinch"}


def test_a_recuperator_that_is_idle_at_the_design_point_stays_so():
    fs = Flowsheet()
    fs.a, fs.b = Source("water", T=303, p=2e5, flow=1), Source("water", T=300, p=2e5, flow=1)
    fs.recuperator, fs.c, fs.d = Recuperator(pinch=5, U=500), Sink(), Sink()
    fs.connect(fs.a, fs.recuperator.hot, fs.c)
    fs.connect(fs.b, fs.recuperator.cold, fs.d)
    fs.freeze()
    assert at(fs, a__T=340)["recuperator.duty"] == approx(0, abs=1e-3)


def test_the_air_of_a_fan_is_a_result_and_its_state_a_condition():
    design = air_cooled_orc().freeze()
    assert {"air.T", "air.p", "air.relative_humidity"} <= design.held.keys() and "air.flow" not in design.held


def test_a_given_flow_is_kept_with_a_warning_where_no_superheat_is():
    fs = orc()
    flow = fs.solve()["pump.inlet.flow"]
    fs.specify({"turbine.inlet.superheat": None, "pump.inlet.flow": flow})
    assert 'freeze(hold=["turbine.inlet.superheat"])' in fs.freeze().warnings[0]
    assert at(fs, well__flow=110)["pump.inlet.flow"] == flow


def test_chena_from_its_heat_balance():
    """Aneke et al. (2011). What is not entered follows within the 2.5 % by which their own figures do not balance."""
    fs = chena()
    design = fs.freeze(hold=["turbine.inlet.superheat"])
    assert design["condenser.duty"] == approx(2360e3, rel=0.025) and design["net_power"] == approx(210e3)
    assert (design["reinjection.T"], design["outfall.T"]) == approx((327.59, 283.15), abs=0.5)
    assert design.freed.keys() >= {"evaporator.duty", "pump.power", "generator.power", "turbine.inlet.flow"}
    assert at(fs, well__flow=0.8 * 33.39)["turbine.efficiency"] == 0.8


def test_a_loops_composition_is_kept_even_if_a_pressure_gave_it():
    fs = PLANTS["kalina"]()
    fs.specify({"turbine.outlet.p": fs.solve()["turbine.outlet.p"], "pump.inlet.ammonia_fraction": None})
    fs.freeze()
    assert at(fs, condenser__T="28 degC")["pump.inlet.ammonia_fraction"] == approx(0.82)


def test_an_earlier_result_does_not_change():
    fs = orc()
    early, text = fs.solve(), repr(fs.solve().view())
    fs.freeze()
    assert repr(early.view()) == text and "design_capacity" not in early.units
