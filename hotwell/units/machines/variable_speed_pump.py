from scipy.constants import g

from hotwell.base.quantities import Value
from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Values, Variable
from hotwell.units.machines.pump import Pump


class VariableSpeedPump(Pump):
    """A centrifugal pump on parabolic curves through its best point, scaled by the affinity laws.

        flow_ratio = volume flow / (speed × design_flow)
        head = design_head × speed² × [shutoff_ratio - (shutoff_ratio - 1) flow_ratio²]
        efficiency = design_efficiency × flow_ratio × (2 - flow_ratio)

    Given only an efficiency, it is sized to run at its best point at full speed. Given `design_flow` and
    `design_head` too, it is rated: the speed follows from the flow, or the flow from a specified speed.
    """

    speed = Variable("", bounds=(POSITIVE, None), default=1, typical=1, doc="as a share of the design speed")
    flow_ratio = Variable(
        "", bounds=(0, 2), default=1, typical=1, doc="flow over that of best efficiency at this speed"
    )
    head = Variable("m", bounds=(0, None), output=True, typical=20, doc="pressure rise as a height of the liquid")
    design_flow = Variable("m3/s", bounds=(POSITIVE, None), doc="at the best point and full speed")
    design_head = Variable("m", bounds=(POSITIVE, None), typical=20, doc="at the best point and full speed")
    design_efficiency = Variable("", bounds=(POSITIVE, 1), typical=0.8, doc="at the best point")
    shutoff_ratio = Variable("", bounds=(1, 3), default=4 / 3, doc="head at no flow over the design head; assumed")
    hardware = ("design_flow", "design_head", "design_efficiency")
    efficiency_curve = None  # It has its own.

    def __init__(self, **values: Value | None) -> None:
        for size, default in (("design_flow", "flow_ratio"), ("design_head", "speed")):
            if values.get(size) is not None:
                values.setdefault(default, None)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from super().equations()
        density, ratio, shutoff = self.inlet.stream.density, self.flow_ratio, self.shutoff_ratio
        yield "lift", self.pressure_rise == density * g * self.head
        yield "affinity", self.inlet.flow == density * ratio * self.speed * self.design_flow
        yield "head_curve", self.head == self.design_head * self.speed**2 * (shutoff - (shutoff - 1) * ratio**2)
        yield "efficiency_curve", self.efficiency == self.design_efficiency * ratio * (2 - ratio)

    def limits(self) -> Limits:
        yield from super().limits()
        yield Limit(self.speed <= 1.1, "runs at {} times its design speed", (self.speed,), warning=True)

    def guesses(self, known: Values) -> Guesses:
        if known.has(self.design_flow, self.inlet.stream.phase):
            yield Rank.TYPICAL, self.flow_ratio, 1
            yield Rank.ROUGH, self.speed, 1
        yield Rank.ROUGH, self.outlet.p, known[self.inlet.p] + 2e5
        yield from super().guesses(known)

    def freeze(self, design: Values) -> None:
        """The speed follows from the flow and the head now."""
        self.specify(speed=None, flow_ratio=None, efficiency=None)
        off_peak = "runs at {} times the flow of its best efficiency, far outside the range that its curves hold for"
        self.checks.append(Limit(abs(self.flow_ratio - 1) <= 0.5, off_peak, (self.flow_ratio,), warning=True))
