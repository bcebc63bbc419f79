"""Steam turbogenerators, counted in whole machines and exhaust ends as in the Raft River design study."""

from collections.abc import Sequence
from typing import Any

import casadi as ca

from hotwell.flowsheets.plant import Value
from hotwell.units import Turbine
from hotwell.units.base import POSITIVE, Equations, Formula, Unit, Variable

END_FLOW = 494_000 * 0.45359237 / 3600
"""The steam that one exhaust end with 23 inch blades passes at `END_PRESSURE`: 494,000 lb/h, in kg/s."""
END_PRESSURE = 2 * 6894.757293168361
"""2 psia, in Pa."""
MOST_ENDS = 7
"""On one machine: its own and six more."""

_COUNT = Variable("", bounds=(0, None), output=True)


def printed_ends(flow: Any, pressure: Any) -> Any:
    """Exhaust ends before rounding, 1 + (m / 494,000 lb/h - 1) (2 psia / p), for a flow in kg/s at p in Pa.

    From the Raft River design study, section 9.4, which uses it from 0.5 to 2 psia. The first end passes
    its full flow at any pressure, so a small stream gets any vacuum free.

    >>> printed_ends(2 * END_FLOW, END_PRESSURE / 4)
    5.0
    """
    return 1 + (flow / END_FLOW - 1) * END_PRESSURE / pressure


def volumetric_ends(flow: Any, pressure: Any) -> Any:
    """Exhaust ends before rounding, (m / 494,000 lb/h) (2 psia / p), for a flow in kg/s at p in Pa.

    Every end passes the same volume, which the Raft River design study (section 9.4) takes to be
    inversely proportional to the pressure.

    >>> volumetric_ends(2 * END_FLOW, END_PRESSURE / 4)
    8.0
    """
    return flow / END_FLOW * END_PRESSURE / pressure


END_RULES = {"printed": printed_ends, "volumetric": volumetric_ends}


@Formula
def same_pressure(a: Any, b: Any) -> Any:
    """1 if two pressures agree to a part in 100,000, and 0 if not."""
    return ca.if_else(ca.fabs(a - b) <= 1e-5 * a, 1, 0)


@Formula
def whole_ends(ends: Any) -> Any:
    """The nearest whole number, and at least one.

    >>> whole_ends(-0.7), whole_ends(2.49), whole_ends(2.5)
    (1.0, 2.0, 3.0)
    """
    return ca.fmax(ca.floor(ends + 0.5), 1)


@Formula
def machines_for(ends: Any) -> Any:
    """How many machines carry this many ends.

    >>> machines_for(0), machines_for(7), machines_for(8)
    (0.0, 1.0, 2.0)
    """
    return ca.floor((ends + MOST_ENDS - 0.5) / MOST_ENDS)


class Turbogenerators(Unit):
    """Routes the steam of several turbine stages through whole machines, and counts their exhaust ends.

    Stages with one exhaust pressure form a train, and the trains share the power evenly. A train has the
    nearest whole number of ends, at least one, and a further machine of the same rating for every seven.
    `ends_2` is the ends of the train whose first stage is the second, or zero if there is none.
    """

    rating = Variable("W", bounds=(POSITIVE, None), output=True, doc="of each machine")
    trains = Variable("", bounds=(POSITIVE, None), output=True, doc="number of different exhaust pressures")
    machines = _COUNT
    ends = _COUNT

    def __init__(self, turbines: Sequence[Turbine], *, rule: str = "printed", **values: Value | None) -> None:
        super().__init__()
        self.turbines, self._rule = tuple(turbines), END_RULES[rule]
        stages = range(1, len(self.turbines) + 1)
        self.train_ends = [self.declare(f"ends_{stage}", _COUNT) for stage in stages]
        self.trial_ends = [self.add_variable(f"trial_ends[{stage}]", _COUNT) for stage in stages]
        self.trial_trains = self.add_variable("trial_trains", _COUNT)
        self.trial_machines = self.add_variable("trial_machines", _COUNT)
        self.on_trial = self.add_variable("on_trial", _COUNT)
        """1 while a search puts trial numbers, which need not be whole, in place of the counted ones."""
        for variable in (*self.trial_ends, self.trial_trains, self.trial_machines, self.on_trial):
            variable.fix(0)
        self.specify(**values)

    def needed_ends(self, stage: int, sharing: Sequence[Any]) -> Any:
        """Before rounding, at the exhaust pressure of `stage`, for the stages where `sharing` is 1."""
        flow = sum(shares * turbine.outlet.flow for shares, turbine in zip(sharing, self.turbines, strict=True))
        return self._rule(flow, self.turbines[stage].outlet.p)

    def equations(self) -> Equations:
        def counted(whole: Any, trial: Any) -> Any:
            return (1 - self.on_trial) * whole + self.on_trial * trial

        pressures = [turbine.outlet.p for turbine in self.turbines]
        firsts = []
        for i, ends in enumerate(self.train_ends):
            sharing = [1 if j == i else same_pressure(pressures[i], p) for j, p in enumerate(pressures)]
            first = 1
            for earlier in sharing[:i]:
                first *= 1 - earlier
            firsts.append(first)
            whole = first * whole_ends(self.needed_ends(i, sharing))
            yield f"train_{i + 1}", ends == counted(whole, self.trial_ends[i])
        yield "all_ends", self.ends == sum(self.train_ends)
        yield "all_trains", self.trains == counted(sum(firsts), self.trial_trains)
        yield "all_machines", self.machines == counted(sum(map(machines_for, self.train_ends)), self.trial_machines)
        yield "even_split", self.rating == sum(turbine.power for turbine in self.turbines) / self.trains
