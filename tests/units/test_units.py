"""Each unit alone, against CoolProp, over seeded random inlets."""

import pytest
from CoolProp.CoolProp import PropsSI
from cycles import rankine_cycle, through
from hypothesis import given, settings
from hypothesis import strategies as st

from hotwell import Flowsheet, InputError, SolveError
from hotwell.units import (
    Compressor,
    Condenser,
    Cooler,
    FlashVessel,
    Generator,
    Heater,
    Mixer,
    Motor,
    Pipe,
    Pump,
    Separator,
    Sink,
    Source,
    Splitter,
    Turbine,
    Valve,
)
from hotwell.units.base import Inlet, Outlet, Unit, Variable

fluids = st.sampled_from(["Water", "IsoButane", "R134a", "Ammonia"])
efficiencies, flows, shares = st.floats(0.4, 1), st.floats(1e-3, 1e3), st.floats(0.05, 0.95)
quick = settings(max_examples=15)


def isentropic_change(fluid, p, h, outlet_p):
    return PropsSI("H", "P", outlet_p, "S", PropsSI("S", "P", p, "H", h, fluid), fluid) - h


@quick
@given(fluid=fluids, efficiency=efficiencies, flow=flows, ratio=st.floats(1.01, 5), pump=st.booleans())
def test_pump_and_compressor(fluid, efficiency, flow, ratio, pump):
    machine = (Pump if pump else Compressor)(efficiency=efficiency, pressure_ratio=ratio if pump else ratio**0.5)
    result = through(machine, fluid, p=4e5, flow=flow, **{"subcooling" if pump else "superheat": 5}).solve()
    ideal = isentropic_change(fluid, 4e5, result["source.h"], result["sink.p"])
    assert result["unit.power"] == pytest.approx(flow * ideal / efficiency, rel=1e-4)
    assert result["net_power"] == pytest.approx(-result["unit.power"])


@quick
@given(fluid=fluids, efficiency=efficiencies, flow=flows, ratio=st.floats(1.01, 8), superheat=st.floats(0, 50))
def test_turbine(fluid, efficiency, flow, ratio, superheat):
    turbine = Turbine(efficiency=efficiency, pressure_ratio=ratio)
    result = through(turbine, fluid, p=15e5, superheat=superheat, flow=flow).solve()
    ideal = isentropic_change(fluid, 15e5, result["source.h"], 15e5 / ratio)
    assert result["net_power"] == pytest.approx(-flow * efficiency * ideal, rel=1e-5)


@quick
@given(fluid=fluids, flow=flows, share=shares, quality=st.floats(0, 0.7))
def test_flash_vessel(fluid, flow, share, quality):
    fs = Flowsheet()
    fs.source, fs.vessel = Source(fluid, p=1e6, quality=quality, flow=flow), FlashVessel(p=share * 1e6)
    fs.vapor, fs.liquid = Sink(), Sink()
    fs.connect(fs.source, fs.vessel)
    fs.connect(fs.vessel.vapor, fs.vapor)
    fs.connect(fs.vessel.liquid, fs.liquid)
    expected = PropsSI("Q", "P", share * 1e6, "H", PropsSI("H", "P", 1e6, "Q", quality, fluid), fluid)
    if expected < 0:
        with pytest.raises(SolveError, match="vessel would hold only one phase"):
            fs.solve()
        return
    result = fs.solve()
    assert result["vapor.flow"] == pytest.approx(expected * flow, rel=1e-7)
    assert result["liquid.h"] == pytest.approx(PropsSI("H", "P", share * 1e6, "Q", 0, fluid), rel=1e-7)


@quick
@given(flow=flows, share=shares, duty=st.floats(0, 2.5e6))
def test_branches_that_part_and_meet_again(flow, share, duty):
    fs = Flowsheet()
    fs.source, fs.sink = Source("water", p=3e5, T=300, flow=flow), Sink()
    fs.split, fs.heater, fs.merge = Splitter(fraction=share), Heater(duty=duty * flow * share), Mixer()
    fs.connect(fs.source, fs.split, fs.heater, fs.merge, fs.sink)
    fs.connect(fs.split, fs.merge)
    h = PropsSI("H", "P", 3e5, "T", 300, "Water") + duty * share
    assert fs.solve()["sink.T"] == pytest.approx(PropsSI("T", "P", 3e5, "H", h, "Water"), abs=1e-5)
    fs.heater.pressure_drop = "0.2 bar"
    with pytest.raises(SolveError, match=r"merge\.pressure"):
        fs.solve()


def test_valve_pipe_cooler_and_separator():
    assert through(Valve(pressure_drop="8 bar"), p=1e6, T=440, flow=1).solve()["sink.quality"] == pytest.approx(
        PropsSI("Q", "P", 2e5, "H", PropsSI("H", "P", 1e6, "T", 440, "Water"), "Water")
    )
    pipe = through(Pipe(resistance=5 / 0.01**2, heat_loss="20 kW"), p=1e6, T=350, flow=20).solve()
    density = PropsSI("D", "P", 1e6, "T", 350, "Water")
    assert pipe["unit.pressure_drop"] == pytest.approx(5 * density / 2 * (20 / density / 0.01) ** 2)
    assert pipe["source.h"] - pipe["sink.h"] == pytest.approx(1000)
    cooler = through(Cooler(), "nitrogen", p=1e5, T=400, volume_flow="3600 m3/h")
    cooler.sink.T = 300
    change = PropsSI("H", "P", 1e5, "T", 400, "N2") - PropsSI("H", "P", 1e5, "T", 300, "N2")
    assert cooler.solve()["unit.duty"] == pytest.approx(change * PropsSI("D", "P", 1e5, "T", 400, "N2"))
    condenser = through(Condenser(subcooling="9 degF"), p=1e4, quality=0.9, flow=1).solve()
    assert condenser["sink.T"] == pytest.approx(PropsSI("T", "P", 1e4, "Q", 0, "Water") - 5)
    assert Separator().pressure_drop.fixed and not FlashVessel().pressure_drop.fixed


def test_generator_and_motor_take_their_losses_from_the_net_power():
    fs = rankine_cycle()
    fs.solve()
    fs.generator, fs.motor = Generator(fs.turbine, efficiency=0.96), Motor(fs.pump, efficiency="90 %")
    result = fs.solve()
    assert result["net_power"] == pytest.approx(0.96 * result["turbine.power"] - result["pump.power"] / 0.9)
    with pytest.raises(InputError, match="turbine is already on the shaft"):
        Generator(fs.turbine)


class Orifice(Unit):
    inlet = Inlet()
    outlet = Outlet()
    area = Variable("m2")

    def equations(self):
        inlet, outlet = self.inlet, self.outlet
        yield "mass", outlet.flow == inlet.flow
        yield "energy", outlet.h == inlet.h
        yield "bernoulli", (inlet.flow / self.area) ** 2 == 2 * inlet.density * (inlet.p - outlet.p)


def test_a_users_own_unit():
    result = through(Orifice(area="10 cm2"), p=5e5, T=300, flow=10).solve()
    assert result["sink.p"] == pytest.approx(5e5 - 1e8 / (2 * PropsSI("D", "P", 5e5, "T", 300, "Water")))


def test_a_unit_that_loses_mass_is_not_called_solved():
    class Leaky(Orifice):
        def equations(self):
            yield from list(super().equations())[1:]
            yield "mass", self.outlet.flow == 0.99 * self.inlet.flow

    with pytest.raises(SolveError, match="unit does not conserve mass"):
        through(Leaky(area="10 cm2"), p=5e5, T=300, flow=10).solve()
