"""The parameters and figures that every plant with a general cost set shares."""

from dataclasses import dataclass
from typing import Annotated, Any

from hotwell.base.quantities import Value
from hotwell.economics import CostSet, Economics
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parameters import Number, Parameter


@dataclass(frozen=True)
class _CostSetName(Parameter):
    def read(self, value: Any, name: str) -> CostSet:
        return CostSet.load(value if isinstance(value, CostSet) else str(value))


Costs = Annotated[Any, _CostSetName("a cost set's name, or a TOML file")]
Price = Annotated[Value, Number("of electricity sold; adds the net present value", "money/kWh", 0)]


def add_economics(
    fs: Flowsheet, costs: str | CostSet = "turton", price: Value | None = None, *, wells: Any = None
) -> None:
    """Add `fs.economics`, with every unit that has a price, and put the costs in the summary.

    `wells` is the source whose flow the wells are priced for.
    """
    fs.economics = economics = Economics(costs, price=price)
    economics.add_units(warn=False)
    if wells is not None:
        economics.add_equipment("wells", item="wells", size=wells.flow)
    for name in ("capital_cost", "energy_cost", "levelized_cost", "net_present_value", "rate_of_return"):
        if name in economics.variables:
            fs.report(name, economics.variables[name])
    if price is not None:
        fs.expose("electricity_price", economics.price)
