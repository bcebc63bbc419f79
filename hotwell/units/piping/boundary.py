"""Where streams enter and leave a flowsheet."""

from hotwell.base.quantities import Value
from hotwell.model.option import Option, one_of
from hotwell.model.variable import record_of
from hotwell.properties import Fluid, get_fluid
from hotwell.units.base import Guesses, Inlet, Outlet, Rank, Unit, Values
from hotwell.units.off_design import least_flow, stop_below_least_flow


def _read_flag(value: object, name: str) -> bool:
    return one_of("true", "false")(str(value), name) == "true"


class Source(Unit):
    """Brings a fluid in. It takes its stream's specifications: flow, p, T, quality and so on."""

    outlet = Outlet()
    least_flow = least_flow()
    outside = Option(
        _read_flag, "whether the weather sets it; by default it does for air that enters below 55 °C and 1.2 bar"
    )

    def __init__(self, fluid: str | Fluid, **values: Value | None) -> None:
        super().__init__(**values)
        self.named_fluid = get_fluid(fluid)

    def freeze(self, design: Values) -> None:
        stop_below_least_flow(self, design, self.outlet.flow)

    def guesses(self, known: Values) -> Guesses:
        outlet, record = self.outlet, record_of(self.outlet.quality)
        if record and record.freed and known.has(outlet.T) != known.has(outlet.p):
            # A quality that is asked for is that of a wet stream. A compressed liquid could meet the equations too.
            yield Rank.TYPICAL, outlet.quality, 0.5 * known.share
        if not known.sized:
            yield Rank.FLOW, outlet.flow, 200 * known.share


class Sink(Unit):
    """Takes a stream out. You can give it that stream's specifications, such as p or T."""

    inlet = Inlet()
