"""Direct calculations with CoolProp alone, for the tests and benchmarks to compare with."""

from dataclasses import dataclass

import CoolProp.CoolProp as CP
import numpy as np
from scipy.optimize import brentq


def temperatures(name, pressures, enthalpies):
    state, found = CP.AbstractState("HEOS", name), []
    for p, h in np.broadcast(pressures, enthalpies):
        try:
            state.update(CP.HmassP_INPUTS, h, p)
            found.append(state.T())
        except ValueError:  # its flash fails at a few states near the critical point
            state.unspecify_phase()
            found.append(_by_density(state, p, h))
    return np.array(found)


def _by_density(state, p, h):
    """The temperature, from states at a density and a pressure. NaN if that fails too."""

    def excess(density):
        state.update(CP.DmassP_INPUTS, density, p)
        return state.hmass() - h

    try:
        excess(brentq(excess, 0.3 * state.rhomass_critical(), 2.6 * state.rhomass_critical()))
    except ValueError:
        state.unspecify_phase()
        return np.nan
    return state.T()


def boundaries(name, p):
    """The enthalpies of the bubble and dew points, if there are any."""
    boils = p < CP.PropsSI("pcrit", name)
    return [CP.PropsSI("H", "P", p, "Q", quality, name) for quality in (0, 1)] if boils else []


def dense_pinch(result, exchanger, points=400):
    """The least temperature difference over many points and every phase boundary."""
    return np.nanmin(_profile(result, exchanger, points)[1])


def dense_exchanger(result, exchanger):
    """The pinch, and UA for a watt of duty. More points go wherever the difference changes by over 3 %."""
    x, gaps, gaps_at = _profile(result, exchanger, 80)
    for turn in range(8):
        order = np.argsort(x)[np.isfinite(gaps[np.argsort(x)])]
        x, gaps = x[order], gaps[order]
        changes = np.diff(np.log(np.abs(gaps))) + 1e-13
        coarse = (np.abs(changes) > 0.03) | (np.abs(np.arange(len(changes)) + 0.5 - gaps.argmin()) < 2)
        if turn == 7 or coarse.sum() > 400 or (turn > 2 and coarse.sum() <= 4):
            return gaps.min(), np.sum(np.diff(x) * changes / (gaps[:-1] * np.expm1(changes)))
        middles = (x[:-1] + x[1:])[coarse] / 2
        x, gaps = np.append(x, middles), np.append(gaps, gaps_at(middles))
    raise AssertionError


def _profile(result, exchanger, points):
    sides = []
    for first, last in (("hot.outlet", "hot.inlet"), ("cold.inlet", "cold.outlet")):
        outlet = f"{exchanger}.{first.split('.')[0]}.outlet"
        ends = [[result[f"{exchanger}.{end}.{name}"] for end in (first, last)] for name in "ph"]
        sides.append((result.streams.fluid[outlet], *ends))
    shares = list(np.linspace(0, 1, points))
    for name, p, h in sides:
        for k in range(len(boundaries(name, max(p)))):
            share = 0.5
            for _ in range(6):
                edge = boundaries(name, np.interp(share, (0, 1), p))[k]
                share = np.clip((edge - h[0]) / (h[1] - h[0]), 0, 1)
            shares.append(share)

    def gaps_at(x):
        hot, cold = (temperatures(name, np.interp(x, (0, 1), p), np.interp(x, (0, 1), h)) for name, p, h in sides)
        return hot - cold

    return np.array(shares), gaps_at(shares), gaps_at


@dataclass
class Rankine:
    flow: float
    net_power: float


def rankine(fluid, T_brine, p, T, T_condenser, pinch, turbine=0.85, pump=0.75, brine_flow=100.0, p_brine=2e6):
    """A binary plant by a search for the flow that gives the pinch. None if it cannot work.

    With T = None, the turbine takes saturated vapour.
    """
    p_low, h_low, s_low = (CP.PropsSI(name, "T", T_condenser, "Q", 0, fluid) for name in "PHS")
    h_fed = h_low + (CP.PropsSI("H", "P", p, "S", s_low, fluid) - h_low) / pump
    h_live, s_live, T = (CP.PropsSI(name, "P", p, *(("T", T) if T else ("Q", 1)), fluid) for name in "HST")
    work = turbine * (h_live - CP.PropsSI("H", "P", p_low, "S", s_live, fluid))
    if p <= p_low or T_brine - pinch <= T:
        return None
    h = np.array([*np.linspace(h_fed, h_live, 200)[:-1], *(x for x in boundaries(fluid, p) if h_fed < x < h_live)])
    cold = temperatures(fluid, p, h)
    h, cold = h[np.isfinite(cold)], cold[np.isfinite(cold)]
    available = CP.PropsSI("H", "P", p_brine, "T", T_brine, "Water") - CP.PropsSI(
        "H", "P", p_brine, "T", cold + pinch, "Water"
    )
    flow = brine_flow * (available / (h_live - h)).min()
    return Rankine(flow, flow * (work - (h_fed - h_low)))


def random_rankine(random):
    """The arguments of `rankine` for a feasible design, often near the critical point or the dew line."""
    fluids = [
        "IsoButane",
        "Isopentane",
        "R134a",
        "R245fa",
        "Propane",
        "Ammonia",
        "R1234yf",
        "n-Butane",
        "R22",
        "Toluene",
    ]
    while True:
        fluid = str(random.choice(fluids))
        Tc, pc, T_max = (CP.PropsSI(name, fluid) for name in ("Tcrit", "pcrit", "Tmax"))
        T_brine, T_condenser, pinch = (
            random.uniform(370, 470),
            random.uniform(285, 320),
            random.uniform(2, 15),
        )
        hottest = min(T_brine - pinch - 0.5, T_max)
        if random.random() < 0.4 and hottest > Tc + 3:
            p, T = (
                pc * (1 + random.choice([0.02, 0.2, 0.8]) * random.random()),
                random.uniform(Tc + 2, hottest),
            )
        else:
            top = min(hottest - 0.1, Tc - 0.1)
            boiling = top - (top - T_condenser - 5) * random.random() ** 2
            p = CP.PropsSI("P", "T", boiling, "Q", 0, fluid)
            T = boiling + max(0.01, (hottest - boiling) * random.random() ** 3)
        design = {
            "fluid": fluid,
            "T_brine": T_brine,
            "p": p,
            "T": T,
            "T_condenser": T_condenser,
            "pinch": pinch,
        }
        try:
            if rankine(**design):
                return design
        except ValueError:
            continue


def binary_parameters(design):
    """The same design as arguments of the plant `binary`."""
    names = {
        "T_brine": "resource_temperature",
        "p": "turbine_inlet_pressure",
        "T": "turbine_inlet_temperature",
        "T_condenser": "condensing_temperature",
        "pinch": "heater_pinch",
    }
    return {names.get(name, name): value for name, value in design.items()} | {"resource_pressure": 2e6}


def flash_plant(T, quality, pressures, p_condenser, efficiency, flow):
    """The turbines' power and the steam's flow of a flash plant on pure water."""
    h, power, steam = CP.PropsSI("H", "T", T, "Q", quality, "Water"), 0.0, 0.0
    for p in pressures:
        (liquid, vapor), s = boundaries("Water", p), CP.PropsSI("S", "P", p, "Q", 1, "Water")
        raised = flow * (h - liquid) / (vapor - liquid)
        power += raised * efficiency * (vapor - CP.PropsSI("H", "P", p_condenser, "S", s, "Water"))
        h, flow, steam = liquid, flow - raised, steam + raised
    return power, steam
