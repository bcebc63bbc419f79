"""Transport properties inside a model, against CoolProp."""

import pytest
from CoolProp.CoolProp import PropsSI
from cycles import through

from hotwell.properties import Phase, get_fluid
from hotwell.properties.pure import PureFluid
from hotwell.units import Heater
from hotwell.units.base import Variable


class Probe(Heater):
    prandtl = Variable("")
    vapor_viscosity = Variable("Pa*s")

    def equations(self):
        yield from super().equations()
        yield "number", self.prandtl == self.transport(self.outlet).prandtl
        yield "friction", self.vapor_viscosity == self.transport(self.outlet, Phase.VAPOR).viscosity


@pytest.mark.parametrize(("p", "h"), [(40e5, 3e5), (40e5, 6.3e5), (10e5, 7e5), (10e5, 5e5)])
def test_fit_agrees_with_coolprop_at_the_solution(p, h):
    fs = through(Probe(duty=1e4), "isobutane", p=p, h=2.5e5, flow=1)
    fs.solve()
    fs.unit.duty = h - 2.5e5
    result = fs.solve()
    wet = 0 < result["sink.quality"] < 1
    liquid, vapor = (("P", p, "Q", x, "IsoButane") if wet else ("P", p, "H", h, "IsoButane") for x in (0, 1))
    assert result["unit.prandtl"] == pytest.approx(PropsSI("Prandtl", *liquid), rel=1e-6)
    assert result["unit.vapor_viscosity"] == pytest.approx(PropsSI("V", *vapor), rel=1e-6)


def test_optimum_of_a_transport_property():
    """Carbon dioxide's Prandtl number peaks at its pseudo-critical point."""
    fs = through(Probe(duty=3e4), "CO2", p=90e5, T=290, flow=1)
    best = fs.optimize(maximize="unit.prandtl", vary={"unit.duty": (1e4, 2e5)})
    h = best["sink.h"]
    assert all(PropsSI("Prandtl", "P", 90e5, "H", h + step, "CO2") < best["unit.prandtl"] for step in (-500, 500))


@pytest.mark.parametrize("name", ["R22", "R12", "propane", "R134a"])
@pytest.mark.parametrize(("p", "T"), [(6e6, 300), (6e6, 370), (6e6, 410), (1e5, 320)])
def test_estimates_are_within_their_stated_30_per_cent(name, p, T):
    state = get_fluid(name).state(p=p, T=T)
    viscosity, conductivity, heat_capacity, _ = PureFluid.transport(state.fluid, state)
    assert (viscosity, conductivity) == pytest.approx(PropsSI(["V", "L"], "P", p, "T", T, name), rel=0.3)
    assert heat_capacity == pytest.approx(PropsSI("C", "P", p, "T", T, name), rel=1e-7)


def test_estimates_come_with_a_warning():
    warnings = through(Probe(duty=1e3), "R13B1", p=5e6, T=300, flow=1).solve().warnings
    assert warnings == ["unit uses estimates of the viscosity and conductivity of R13B1, which may be 30 % off."]
