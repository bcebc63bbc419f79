"""Designs whose feasibility and answer come from a calculation outside hotwell."""

import CoolProp.CoolProp as CP
import independent
import kalina_designs
import numpy as np

from convergence_map.design import Design, differences, pick

_BRINE_FLOW, _BRINE_PRESSURE = 100.0, 2e6


def _rankine(random):
    """A cycle, its parameters and its reference. One subcritical cycle in four has no superheat at all."""
    cycle = independent.random_rankine(random)
    parameters = independent.binary_parameters(cycle)
    if cycle["p"] < CP.PropsSI("pcrit", cycle["fluid"]) and random.random() < 0.25:
        cycle["T"] = None
        parameters |= {"turbine_inlet_temperature": None, "superheat": 0}
    return cycle, parameters, independent.rankine(**cycle)


def _cycle_faults(result):
    """An inverse problem can have several answers, so the cycle is recalculated from the answer's own states."""
    fluid = result.streams.fluid["turbine.outlet"]
    p, h, s = (result[f"turbine.inlet.{name}"] for name in "phs")
    p_low, h_low, s_low = (CP.PropsSI(name, "T", result["condensing_temperature"], "Q", 0, fluid) for name in "PHS")
    T_fed = CP.PropsSI("T", "P", p, "S", s_low, fluid)  # Too coarse for a small pump, until dh = T ds refines it.
    h_fed, s_fed = (CP.PropsSI(name, "P", p, "T", T_fed, fluid) for name in "HS")
    pumped = (h_fed + T_fed * (s_low - s_fed) - h_low) / 0.75
    given = result["brine_flow"] * (result["well.h"] - result["reinjection.h"])
    flow = given / (h - h_low - pumped)
    power = 0.85 * flow * (h - CP.PropsSI("H", "P", p_low, "S", s, fluid))
    expected = {"working_fluid_flow": flow, "turbine_power": power, "pump_power": flow * pumped}
    yield from differences(result, expected, 1e-5)
    if abs(error := independent.dense_pinch(result, "heater", 100) - result["heater_pinch"]) > 0.02:
        yield f"the heater's pinch is {error:.3f} K off"


def binary_design(random):
    _, parameters, reference = _rankine(random)

    def check(result):
        specific = reference.net_power / reference.flow
        yield from differences(result, {"working_fluid_flow": reference.flow}, 3e-3)
        yield from differences(result, {"net_power": specific * result["working_fluid_flow"]}, 1e-5)

    return Design("binary", parameters, check)


def _heater_ends(cycle):
    fluid, p = cycle["fluid"], cycle["p"]
    h_low, s_low = (CP.PropsSI(name, "T", cycle["T_condenser"], "Q", 0, fluid) for name in "HS")
    fed = h_low + (CP.PropsSI("H", "P", p, "S", s_low, fluid) - h_low) / 0.75
    live = CP.PropsSI("H", "P", p, *(("T", cycle["T"]) if cycle["T"] else ("Q", 1)), fluid)
    return fed, live, CP.PropsSI("H", "P", _BRINE_PRESSURE, "T", cycle["T_brine"], "Water")


def binary_inverse(random):
    cycle, parameters, reference = _rankine(random)
    fed, live, brine = _heater_ends(cycle)
    duty = reference.flow * (live - fed)
    reinjected = CP.PropsSI("T", "P", _BRINE_PRESSURE, "H", brine - duty / _BRINE_FLOW, "Water")
    density = CP.PropsSI("D", "P", cycle["p"], *(("T", cycle["T"]) if cycle["T"] else ("Q", 1)), cycle["fluid"])
    swaps = [
        {"brine_flow": None, "net_power": reference.net_power},
        {"brine_flow": None, "heat_input": duty},
        {"heater_pinch": None, "reinjection.T": reinjected},
        {"heater_pinch": None, "net_power": reference.net_power},
        {"resource_temperature": None, "working_fluid_flow": reference.flow},
        {"condensing_temperature": None, "net_power": reference.net_power},
        {"turbine_inlet_pressure": None, "turbine.inlet.density": density},
    ]
    return Design("binary", parameters, _cycle_faults, pick(random, swaps))


def binary_rating(random):
    cycle, parameters, reference = _rankine(random)
    fed, live, brine = _heater_ends(cycle)
    corners = [x for x in independent.boundaries(cycle["fluid"], cycle["p"]) if fed < x < live]
    h = np.unique([*np.linspace(fed, live, 80), *corners])
    hot = independent.temperatures("Water", _BRINE_PRESSURE, brine - reference.flow * (live - h) / _BRINE_FLOW)
    gaps = hot - independent.temperatures(cycle["fluid"], cycle["p"], h)
    UA = float(reference.flow * np.trapezoid(1 / gaps[np.isfinite(gaps)], h[np.isfinite(gaps)]))
    swaps = [
        {"heater.UA": UA},
        {"heater.area": UA / 900},
        {"heater.UA": UA, "brine_flow": None, "net_power": reference.net_power},
    ]

    def check(result):
        yield from _cycle_faults(result)
        yield from differences(result, {"working_fluid_flow": reference.flow}, 0.02)  # Two quadratures of UA.

    return Design("binary", parameters, check, {"heater_pinch": None} | pick(random, swaps))


def _flash_results(T, quality, pressures, condenser, efficiency, flow):
    power, steam = independent.flash_plant(T, quality, pressures, condenser, efficiency, flow)
    h, s = (CP.PropsSI(name, "P", condenser, "Q", 0, "Water") for name in "HS")
    pumping = steam * (CP.PropsSI("H", "P", condenser + 1e5, "S", s, "Water") - h) / 0.75
    return {"turbine_power": power, "steam_flow": steam, "net_power": power - pumping}


_FLASH_INPUTS = (
    "resource_temperature",
    "resource_quality",
    "flash_pressures",
    "condenser_pressures",
    "turbine_efficiency",
    "brine_flow",
)


def _flash_faults(result):
    inputs = [result[name] for name in _FLASH_INPUTS]
    inputs[3] = inputs[3][0]
    return differences(result, _flash_results(*inputs), 1e-5)


def flash_design(random):
    """Saturated or wet wells up to 2 K from water's critical point, and one to four stages."""
    T = random.uniform(370, 600) if random.random() < 0.8 else random.uniform(630, 645)
    condensing = random.uniform(295, 335)
    boiling = sorted(random.uniform(condensing + 3, T - 0.5, random.integers(1, 5)), reverse=True)
    pressures = [CP.PropsSI("P", "T", each, "Q", 0, "Water") for each in (*boiling, condensing)]
    quality = pick(random, (0, random.uniform(0, 0.6)))
    inputs = T, quality, pressures[:-1], pressures[-1:], random.uniform(0.6, 0.95), 10 ** random.uniform(0, 3.5)
    return Design("flash", dict(zip(_FLASH_INPUTS, inputs, strict=True)), _flash_faults)


def flash_inverse(random):
    design = flash_design(random)
    T, quality, pressures, (condenser,), efficiency, flow = design.parameters.values()
    reference = _flash_results(T, quality, pressures, condenser, efficiency, flow)
    swaps = [
        {"brine_flow": None, "net_power": reference["net_power"]},
        {"brine_flow": None, "steam_flow": reference["steam_flow"]},
        {"turbine_efficiency": None, "net_power": reference["net_power"]},
        {"condenser_pressures": None, "turbine_power": reference["turbine_power"]},
        {"resource_temperature": None, "steam_flow": reference["steam_flow"]},
        {f"vessel_{len(pressures)}.p": None, "reinjection.T": CP.PropsSI("T", "P", pressures[-1], "Q", 0, "Water")},
    ]
    if quality:
        swaps.append({"resource_quality": None, "net_power": reference["net_power"]})
    design.swapped = pick(random, swaps)
    return design


def kalina_design(random):
    parameters = kalina_designs.random_design(random)
    swapped = pick(random, ({}, {"brine_flow": None, "turbine_power": random.uniform(1e6, 1e7)}))
    return Design("kalina", parameters, lambda result: kalina_designs.faults(result, parameters), swapped)
