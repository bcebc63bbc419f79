"""Designs with no outside model. Each is compared with a continuation from its plant's defaults."""

import functools
import math

from convergence_map.design import Design, differences, pick
from hotwell import HotwellError, Result, flowsheets
from hotwell.flowsheets.plant import parameters_of
from hotwell.solver.workspace import Solved, workspace_of

_SINKS = [sink for sink in parameters_of(flowsheets.flash)["heat_sink"][0].options if sink != "none"]
_WEATHER = {"air_temperature": (278, 313), "relative_humidity": (0.2, 0.9)}
_AGREE = 5e-3
"""Two ways to one design may refine an exchanger differently, within the tolerance of its UA."""
_BY_POWER = ("brine_flow", "net_power")
_HEATER = {"pinch": (5, 16), "cleaning_frequency": (0.5, 3), "tube_pressure_drop": (4e3, 2e4)}

PLANTS = {
    "raft-river-binary": (
        20,
        [{}],
        {
            "resource_temperature": (415, 450),
            "turbine_inlet_temperature": (385, 410),
            "condensing_temperature": (293, 310),
            "heater_pinch": (3, 12),
            "net_power": (1e7, 2e8),
        },
        [("net_power", "brine_flow")],
    ),
    "raft-river-flash": (
        20,
        [{"stages": count} for count in (1, 2, 3)],
        {"resource_temperature": (390, 490), "turbine_efficiency": (0.65, 0.9), "net_power": (1e7, 2e8)},
        [("net_power", "brine_flow")],
    ),
    "heber-binary": (
        10,
        [{}],
        _HEATER | {"resource_temperature": (445, 455), "condensing_temperature": (303, 325), "net_power": (2e7, 8e7)},
        [("pinch", "area")],
    ),
    "heber-heater": (10, [{}], _HEATER | {"fouling_multiplier": (0.3, 3)}, [("pinch", "area")]),
    "heber-flash": (
        10,
        [{}],
        _WEATHER | {"resource_temperature": (425, 480), "salinity": (0.005, 0.05), "gas_fraction": (5e-4, 8e-3)},
        [_BY_POWER],
    ),
    "niland": (
        10,
        [{}],
        _WEATHER | {"resource_temperature": (535, 575), "salinity": (0.1, 0.25), "heater_pinch": (3, 10)},
        [_BY_POWER],
    ),
    "solar-pond": (
        15,
        [{"condenser": kind} for kind in ("drop", "bubble", "packed-bed", "shell-and-tube")],
        {
            "net_power": (1e6, 2e7),
            "condenser_pressure": (7e4, 9.5e4),
            "cooling_water_temperature": (286, 295),
            "pond_temperature": (351, 365),
            "turbine_inlet_pressure": (2.2e5, 3.2e5),
        },
        [("net_power", "heat_input")],
    ),
    "tower-fill": (
        25,
        [{"method": "poppe"}, {"method": "merkel"}],
        {
            "merkel_number": (0.3, 3),
            "water_flow": (2, 8),
            "water_inlet_temperature": (298, 328),
            "air_temperature": (283, 303),
            "wet_bulb_temperature": (279, 293),
        },
        [("merkel_number", "water_outlet_temperature")],
    ),
    "unterhaching": (
        10,
        [{}],
        {"air_temperature": (263, 303), "relative_humidity": (0.3, 0.95), "resource_temperature": (390, 400)},
        [],
    ),
    "earth-air-pipe": (
        20,
        [{"soil": "labs"}, {"soil": "givoni"}],
        _WEATHER | {"air_flow": (5, 60), "length": (15, 200), "diameter": (0.2, 0.8), "depth": (1.5, 5)},
        [("air_flow", "velocity")],
    ),
}
"""Draws in a thousand, the variants, the ranges in SI, and each input that may give way to a result."""


@functools.cache
def _pilot(plant, variant):
    fs = getattr(flowsheets, plant)(**dict(variant))
    fs.solve()
    return fs


def _reach(fs, numbers):
    """The valid solution that continuation leads to, or None. It never falls back on a cold start."""
    fs.specify(numbers)
    workspace = workspace_of(fs)
    model = workspace.model()
    given, fixed = model.read()
    try:
        solution = workspace.simulation(model, given, fixed).follow(given, workspace.near(model))
    except HotwellError:
        return None
    return Result(Solved(model, solution)) if solution and not solution.faults else None


def _continued(random, plant, variant, ranges, swaps):
    try:
        pilot = _pilot(plant, tuple(variant.items()))
    except HotwellError:  # The defaults are a design too, and this one then counts as failed.
        return Design(plant, variant, lambda _: ())
    numbers = {name: random.uniform(*ends) for name, ends in ranges.items()}
    if not (reached := _reach(pilot, numbers)):
        return Design(plant, variant | numbers, lambda _: (), is_proven=False)
    expected = {name: value for name, value in reached.summary.items() if math.isfinite(value)}
    swap = pick(random, [None, *(each for each in swaps if reached[each[1]] > 1e-9)])  # Zero sets no size.
    swapped = {swap[0]: None, swap[1]: reached[swap[1]]} if swap else {}
    return Design(
        plant, variant | numbers, functools.partial(differences, expected=expected, tolerance=_AGREE), swapped
    )


def ready_plant(name):
    _, variants, ranges, swaps = PLANTS[name]
    return lambda random: _continued(random, name.replace("-", "_"), pick(random, variants), ranges, swaps)


def binary_options(random):
    variants = [
        {"fluid": "isobutane", "salinity": 0.1},
        {"fluid": "isopentane", "recuperator": True},
        {"fluid": "R245fa", "min_reinjection_temperature": 343.15},
        {"fluid": "R134a", "recuperator": True, "salinity": 0.2},
    ]
    ranges = {
        "resource_temperature": (375, 465),
        "condensing_temperature": (288, 320),
        "heater_pinch": (2, 15),
        "superheat": (0, 15),
        "heater_pressure_drop": (0, 1e5),
        "condenser_pressure_drop": (0, 2e4),
    }
    return _continued(random, "binary", pick(random, variants), ranges, [_BY_POWER])


def binary_sinks(random):
    variant = {"heat_sink": pick(random, [sink for sink in _SINKS if sink != "heller"])}
    ranges = _WEATHER | {"resource_temperature": (385, 455), "heater_pinch": (3, 12)}
    return _continued(random, "binary", variant, ranges, [_BY_POWER])


def flash_solutes(random):
    variants = [
        {"salinity": 0.1},
        {"salinity": 0.1, "stages": 3, "baumann": True},
        {"gas_fraction": 0.005},
        {"gas_fraction": 0.005, "salinity": 0.05, "gas_removal": "vacuum-pumps"},
        {"gas_fraction": 0.005, "gas": "H2S", "gas_removal": "ejectors"},
    ]
    variant = pick(random, variants)
    solutes = {"salinity": (0.005, 0.2), "gas_fraction": (2e-4, 0.015)}
    ranges = {"resource_temperature": (400, 540), "resource_quality": (0, 0.1)}
    ranges |= {name: ends for name, ends in solutes.items() if name in variant}
    return _continued(random, "flash", variant, ranges, [_BY_POWER])


def flash_sinks(random):
    ranges = _WEATHER | {"resource_temperature": (400, 540), "brine_flow": (30, 500)}
    return _continued(random, "flash", {"heat_sink": pick(random, _SINKS)}, ranges, [_BY_POWER])
