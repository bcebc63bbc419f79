"""Three built plants, here and in TESPy's off-design mode, under the same laws."""

import numpy as np
from hand_wired import multi_admission_flash, orc, water_cooled_orc
from tespy import components as parts
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools.characteristics import CharLine

TURBINE = {0.3: 0.8, 0.6: 0.94, 1: 1, 1.4: 0.96}
PUMP = {0.3: 0.6, 0.7: 0.92, 1: 1, 1.4: 0.9}
SHARES = (0.6, 0.8, 1.1)
_FLOWS = np.linspace(0.3, 1.5, 241)


def _machine(kind, name, efficiency):
    table, against, laws = (TURBINE, "m", ["cone"]) if kind is parts.Turbine else (PUMP, "v", [])
    curve = {"char_func": CharLine(list(table), list(table.values())), "param": against}
    return kind(name, eta_s=efficiency, eta_s_char=curve, design=["eta_s"], offdesign=["eta_s_char", *laws])


def _exchanger(name, pinch, exponent, drop=0):
    """TESPy's UA characteristic gives each side half the resistance. Its zeta is the square law."""
    film = {"char_func": CharLine(_FLOWS, _FLOWS**exponent), "param": "m"}
    exchanger = parts.SectionedHeatExchanger(name, td_pinch=pinch, dp1=0, dp2=drop, num_sections=30)
    exchanger.set_attr(UA_char1=film, UA_char2=film)
    exchanger.set_attr(design=["td_pinch", *["dp2"] * bool(drop)], offdesign=["UA_char", *["zeta2_d4"] * bool(drop)])
    return exchanger


def _run(connections, well, figures):
    network = Network(iterinfo=False)
    network.add_conns(*connections)
    network.solve("design")
    network.assert_convergence()
    design, flow, found = network.save(as_dict=True), well.m.val_SI, []
    for share in SHARES:
        well.set_attr(m=share * flow)
        network.solve("offdesign", design_path=design)
        network.assert_convergence()
        found.append(figures())
    return found


def _ours(fs, names, options):
    fs.specify(options)
    flow = fs.freeze()["well.flow"]
    table = fs.sweep({"well.flow": [share * flow for share in SHARES]}, outputs=names, progress=False)
    return table[["net_power", *names]].to_numpy().tolist()


def _cycle(fluid, T, p, heater, condenser, condensate, *cooling):
    closer, turbine, pump = (
        parts.CycleCloser("closer"),
        _machine(parts.Turbine, "t", 0.85),
        _machine(parts.Pump, "p", 0.75),
    )
    well = Connection(parts.Source("well"), "out1", heater, "in1", m=100, T=T, p=10e5, fluid={"water": 1})
    live = Connection(closer, "out1", turbine, "in1", p=p, td_dew=2, fluid={fluid: 1}, design=["p"], m0=80)
    connections = [
        well,
        Connection(heater, "out1", parts.Sink("reinjection"), "in1", h0=3e5),
        live,
        Connection(turbine, "out1", condenser, "in1"),
        Connection(condenser, "out1", pump, "in1", x=0, **condensate),
        Connection(pump, "out1", heater, "in2"),
        Connection(heater, "out2", closer, "in1"),
    ]
    return _run(
        [*connections, *cooling], well, lambda: [-turbine.P.val_SI - pump.P.val_SI, live.p.val_SI, live.m.val_SI]
    )


_CURVES = {"turbine.efficiency_curve": TURBINE, "pump.efficiency_curve": PUMP}
_LIVE = ["turbine.inlet.p", "turbine.inlet.flow"]


def binary_plant():
    """Constant UA and condensing temperature."""
    condenser = parts.SimpleHeatExchanger("condenser", dp=0)
    theirs = _cycle("isobutane", 423.15, 20e5, _exchanger("heater", 5, 0), condenser, {"T": 303.15})
    return _ours(orc(), _LIVE, _CURVES), theirs


def water_cooled_plant():
    """Films that follow the flow to the power 0.8, and a pressure drop that follows its square."""
    condenser = _exchanger("condenser", 4, 0.8)
    river = Connection(parts.Source("river"), "out1", condenser, "in2", T=285.15, p=2e5, fluid={"water": 1})
    river.set_attr(m0=700, offdesign=["m"])
    outfall = Connection(condenser, "out2", parts.Sink("outfall"), "in1", T=293.15, design=["T"])
    theirs = _cycle(
        "R245fa", 393.15, 7e5, _exchanger("heater", 5, 0.8, 0.5e5), condenser, {"p0": 1.5e5}, river, outfall
    )
    films = {f"{unit}.{side}_film_exponent": 0.8 for unit in ("heater", "condenser") for side in ("hot", "cold")}
    drop = {"heater.cold_pressure_drop": 0.5e5, "heater.pressure_drop_law": "square"}
    return _ours(water_cooled_orc(), _LIVE, _CURVES | films | drop), theirs


def flash_plant():
    """Three flash stages on one turbine, whose cone laws set the three pressures."""
    fs, connections, turbines, steam = multi_admission_flash(), [], [], []
    brine, exhaust = (parts.Source("well"), "out1"), None
    for k, (p, efficiency) in enumerate([(11e5, 0.8), (3.5e5, 0.82), (1.1e5, 0.78)]):
        valve, vessel = parts.Valve(f"valve {k}"), parts.DropletSeparator(f"vessel {k}")
        turbines.append(_machine(parts.Turbine, f"turbine {k}", efficiency))
        steam.append(Connection(valve, "out1", vessel, "in1", p=p, design=["p"], h0=1e6 - 2e5 * k))
        connections += [Connection(*brine, valve, "in1"), steam[-1]]
        admitted = vessel, "out2"
        if exhaust:
            merge = parts.Merge(f"admission {k}")
            connections += [Connection(*exhaust, merge, "in1", h0=2.6e6), Connection(*admitted, merge, "in2")]
            admitted = merge, "out1"
        connections.append(Connection(*admitted, turbines[-1], "in1", h0=2.7e6))
        brine, exhaust = (vessel, "out1"), (turbines[-1], "out1")
    connections[0].set_attr(m=200, T=513.15, x=0, fluid={"water": 1})
    connections += [Connection(*brine, parts.Sink("reinjection"), "in1")]
    connections += [Connection(*exhaust, parts.Sink("condenser"), "in1", p=fs.solve()["condenser.p"], h0=2.3e6)]
    theirs = _run(
        connections, connections[0], lambda: [-sum(x.P.val_SI for x in turbines), steam[0].p.val_SI, steam[2].p.val_SI]
    )
    curves = {f"{name}.efficiency_curve": TURBINE for name in ("high", "middle", "low")}
    return _ours(fs, ["first.p", "third.p"], curves), theirs


PLANTS = {"Isobutane ORC": binary_plant, "Water-cooled R245fa ORC": water_cooled_plant, "Triple flash": flash_plant}
