"""The README's plant, in hotwell and in TESPy. Run as a script, it solves the plant once in TESPy.

TESPy has its fastest exchanger that finds the same pinch. Each builder imports its own library, so that a process
loads only one of them.
"""

from collections.abc import Callable
from typing import Any


def in_hotwell() -> Any:
    from hotwell import Flowsheet
    from hotwell.units import Condenser, HeatExchanger, Pump, Sink, Source, Turbine

    fs = Flowsheet()
    fs.well, fs.reinjection = Source("water", T=423.15, p=10e5, flow=100), Sink()
    fs.heater, fs.turbine = HeatExchanger(pinch=5), Turbine(efficiency=0.85)
    fs.condenser, fs.pump = Condenser(T=303.15), Pump(efficiency=0.75)
    fs.connect(fs.well, fs.heater.hot, fs.reinjection)
    fs.connect(fs.pump, fs.heater.cold, fs.turbine, fs.condenser, fs.pump, fluid="isobutane")
    fs.turbine.inlet.specify(p=20e5, superheat=2)
    fs.solve()
    return fs


def in_tespy(fluid: str = "isobutane", p: float = 20e5, superheat: float = 2) -> Callable[..., float]:
    """Net power against the condensing temperature, or the turbine's inlet pressure."""
    from tespy import components as parts
    from tespy.connections import Connection
    from tespy.networks import Network

    closer, heater = parts.CycleCloser("closer"), parts.MovingBoundaryHeatExchanger("heater", pr1=1, pr2=1)
    turbine, pump = parts.Turbine("turbine", eta_s=0.85), parts.Pump("pump", eta_s=0.75)
    condenser, network = parts.SimpleHeatExchanger("condenser", pr=1), Network(iterinfo=False)
    condensate = Connection(condenser, "out1", pump, "in1", x=0, T=303.15)
    outlet = Connection(heater, "out1", parts.Sink("sink"), "in1", T=340)
    live = Connection(closer, "out1", turbine, "in1", fluid={fluid: 1}, p=p, td_dew=superheat)
    network.add_conns(
        live,
        Connection(turbine, "out1", condenser, "in1"),
        Connection(pump, "out1", heater, "in2"),
        Connection(heater, "out2", closer, "in1"),
        Connection(parts.Source("well"), "out1", heater, "in1", fluid={"water": 1}, m=100, p=10e5, T=423.15),
        condensate,
        outlet,
    )
    network.solve("design")
    outlet.set_attr(T=None)
    heater.set_attr(td_pinch=5)

    def net_power(T: float = 303.15, p: float = p) -> float:
        live.set_attr(p=p)
        condensate.set_attr(T=T)
        network.solve("design")
        network.assert_convergence()
        return float(-turbine.P.val - pump.P.val)

    net_power.first = net_power(303.15)
    return net_power


if __name__ == "__main__":
    print(f"{in_tespy().first:.0f} W")
