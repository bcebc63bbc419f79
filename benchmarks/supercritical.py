"""The supercritical isobutane plant that the benchmarks time, in hotwell and in TESPy.

Each builder imports its own library, so that a process loads only one of them.
"""

PARAMETERS = {
    "fluid": "isobutane",
    "resource_temperature": 455.37,
    "resource_pressure": 12e5,
    "brine_flow": 867,
    "turbine_inlet_pressure": 41.37e5,
    "turbine_inlet_temperature": 422.04,
    "condensing_temperature": 315,
    "heater_pinch": 9.5,
    "turbine_efficiency": 0.85,
    "pump_efficiency": 0.80,
}


BOUNDS = {
    "turbine_inlet_pressure": (38e5, 60e5),
    "turbine_inlet_temperature": (420, 445),
    "condensing_temperature": (305, 325),
}
"""Of the optimisation, which is for the most net power."""


class TespyPlant:
    """With a pinch over 20 sections, as hotwell's 21 states a side."""

    def __init__(self) -> None:
        from tespy import components as parts
        from tespy.connections import Connection
        from tespy.networks import Network

        given = PARAMETERS
        closer, well, sink = parts.CycleCloser("closer"), parts.Source("well"), parts.Sink("sink")
        heater = parts.SectionedHeatExchanger("heater", pr1=1, pr2=1, num_sections=20)
        condenser = parts.SimpleHeatExchanger("condenser", pr=1)
        self.turbine = parts.Turbine("turbine", eta_s=given["turbine_efficiency"])
        self.pump = parts.Pump("pump", eta_s=given["pump_efficiency"])
        self.live = Connection(closer, "out1", self.turbine, "in1", fluid={"isobutane": 1}, m0=900)
        self.live.set_attr(p=given["turbine_inlet_pressure"], T=given["turbine_inlet_temperature"])
        self.condensate = Connection(condenser, "out1", self.pump, "in1", x=0, T=given["condensing_temperature"])
        brine = Connection(well, "out1", heater, "in1", fluid={"water": 1}, m=given["brine_flow"])
        brine.set_attr(p=given["resource_pressure"], T=given["resource_temperature"])
        self.network = Network(iterinfo=False)
        self.network.add_conns(
            self.live,
            Connection(self.turbine, "out1", condenser, "in1"),
            self.condensate,
            Connection(self.pump, "out1", heater, "in2"),
            Connection(heater, "out2", closer, "in1"),
            brine,
            Connection(heater, "out1", sink, "in1", h0=3e5),
        )
        heater.set_attr(td_pinch=given["heater_pinch"])

    def net_power(self, condensing_temperature: float = 315, **live: float) -> float:
        """`live` may give the turbine inlet's p and T."""
        self.condensate.set_attr(T=condensing_temperature)
        self.live.set_attr(**live)
        self.network.solve("design")
        self.network.assert_convergence()
        return float(-self.turbine.P.val - self.pump.P.val)
