"""Hand-wired plants solve with no guesses, however they are specified. Each answer is recalculated with CoolProp."""

import numpy as np
import pytest
from convergence_map.wired import PLANTS
from convergence_map.wired.catalogue import Pick
from convergence_map.wired.judging import ask, faults_of
from convergence_map.wired.questions import SolvedDesign, build, plant_of
from CoolProp.CoolProp import PropsSI
from cycles import through
from pytest import approx

from hotwell import Flowsheet
from hotwell.flowsheets import unterhaching
from hotwell.units import Mixer, Pipeline, Sink, Source, Splitter


def wired(name, seed=0):
    return PLANTS[name](Pick(np.random.default_rng(seed)))


def test_the_map_has_plants_of_many_structures():
    shapes = {tuple(sorted(type(unit).__name__ for unit in wired(name).component_objects())) for name in PLANTS}
    assert len(shapes) >= 25


@pytest.mark.parametrize("design", range(len(PLANTS)), ids=plant_of)
def test_a_design_and_a_question_about_it_solve_cold(design):
    fs = build(0, design)
    solved = SolvedDesign(fs, fs.solve())
    swapped, asked = solved.swap(2, np.random.default_rng(design)), build(0, design)
    asked.specify(swapped)
    answer = asked.solve()
    assert not list(faults_of(asked, answer))
    assert all(answer[name] == approx(value, rel=1e-7) for name, value in swapped.items() if value is not None)


@pytest.mark.parametrize(
    ("seed", "design", "count"),
    [
        (2, 30, 3),  # Saturated ammonia's enthalpy has a maximum, and the answer lies beyond that turning point.
        (2, 87, 3),  # Another turning point, near carbon dioxide's critical point.
        (1, 191, 2),  # The search has to cross the critical pressure.
        (2, 116, 1),  # No flow at all meets these specifications too.
        (0, 45, 1),  # The gas from the last ejector sizes the well.
        (0, 197, 2),  # UA and the mean difference give the duty.
    ],
)
def test_questions_that_newtons_method_alone_does_not_answer(seed, design, count):
    fs = build(seed, design)
    solved = SolvedDesign(fs, fs.solve())
    swapped, asked = solved.swap(count, np.random.default_rng([seed, design, count])), build(seed, design)
    asked.specify(swapped)
    answer = asked.solve()
    for name in (name for name, value in swapped.items() if value is None):
        assert answer[name] == approx(solved.result[name], rel=1e-3), name


def test_the_judge_notices_a_wrong_answer():
    fs = wired("orc")
    result = fs.solve()

    class Tampered:
        streams = result.streams

        def __getitem__(self, name):
            return result[name] + {"heater.pinch": 0.03, "turbine.efficiency": 0.001}.get(name, 0)

    assert len(list(faults_of(fs, Tampered()))) == 2
    assert [verdict.outcome for verdict in ask(0, sorted(PLANTS).index("heat_pump"))] == ["solved"] * 4


def test_an_absorption_chiller_by_its_temperatures_or_its_pressures():
    """The evaporator's duty over the refrigerant's rise in enthalpy, both from the design by temperatures."""
    design = wired("absorption_chiller").solve()
    fs = wired("absorption_chiller")
    fs.specify({"condenser.T": None, "evaporator.inlet.T": None})
    fs.specify({name: design[name] for name in ("condenser.p", "absorber.p")})
    result = fs.solve()
    rise = design["evaporator.outlet.h"] - design["condenser.outlet.h"]
    assert result["evaporator.inlet.flow"] == approx(design["evaporator.duty"] / rise, rel=1e-5)


def test_few_buried_pipes_that_are_shut_change_nothing():
    assert unterhaching(earth_air_pipes=20).solve()["net_power"] == approx(unterhaching().solve()["net_power"], 1e-3)


@pytest.mark.parametrize("flow", [1e-6, 1e-4, 1e-2])
def test_parallel_pipes_share_a_laminar_flow_as_hagen_and_poiseuille_say(flow):
    fs = Flowsheet()
    fs.feed, fs.out, fs.split, fs.mix = Source("water", T="60 degC", p="4 bar", flow=flow), Sink(), Splitter(), Mixer()
    fs.wide, fs.narrow = Pipeline(length=80, diameter=0.07), Pipeline(length=200, diameter=0.05)
    fs.connect(fs.feed, fs.split, fs.wide, fs.mix, fs.out)
    fs.connect(fs.split, fs.narrow, fs.mix)
    wide, narrow = 0.07**4 / 80, 0.05**4 / 200
    assert fs.solve()["split.fraction"] == approx(wide / (wide + narrow), abs=1e-4)


@pytest.mark.parametrize("loss", [0.01, 1, 30])
def test_a_pipes_laminar_flow_or_diameter_follows_from_its_loss(loss):
    """Hagen-Poiseuille, with CoolProp's viscosity, from which the pipe's own differs by 0.1 %."""
    density, viscosity = (PropsSI(name, "T", 300, "P", 3e5, "water") for name in "DV")
    flow = density * np.pi * 0.02**4 * loss / (128 * viscosity * 10)
    by_loss = through(Pipeline(length=10, diameter=0.02, friction_loss=loss), T=300, p=3e5)
    assert by_loss.solve()["source.flow"] == approx(flow, rel=2e-3)
    sized = through(Pipeline(length=10, friction_loss=loss), T=300, p=3e5, flow=flow)
    assert sized.solve()["unit.diameter"] == approx(0.02, rel=1e-3)
