"""The economics of a flowsheet, as one more block of equations."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pyomo.core.base.var import VarData
from pyomo.core.expr.numeric_expr import SumExpression

from hotwell.base.errors import InputError, join
from hotwell.base.formula import largest
from hotwell.base.quantities import Value
from hotwell.economics.costs import CostSet, check_size, usual_measure
from hotwell.economics.finance import annuity_factor, internal_rate_of_return
from hotwell.economics.financing import Financing
from hotwell.model.unit import Equations, Limits, Unit, units_in
from hotwell.model.values import Limit, Values
from hotwell.model.variable import POSITIVE, Variable, declaration_of, record_of

HOURS_PER_YEAR = 8760


class Economics(Unit):
    """Turns a flowsheet's sizes into capital, a cost of energy and, given a price, its worth.

    The cost set gives the defaults of the financial variables, and keyword arguments override them. Put
    units on the bill with `add_units`, and anything else with `add_equipment` and `add_expense`. Heat that a
    `Financing` sells is taken off the costs of energy.
    """

    main_figures = ("capital_cost", "annual_cost", "annual_energy", "energy_cost", "levelized_cost")
    installation_factor = Variable(
        "", bounds=(0, None), default=1, doc="installed over purchased cost, for items with none of their own"
    )
    indirect_factor = Variable(
        "", bounds=(0, None), default=1, doc="capital over installed cost: fees, contingency and site"
    )
    fixed_charge_rate = Variable("", bounds=(0, 1), default=0.1, doc="share of the capital charged each year")
    capacity_factor = Variable(
        "", bounds=(POSITIVE, 1), default=0.9, typical=0.9, doc="share of the year at full power"
    )
    operating_cost = Variable("money/year", bounds=(0, None), default=0, doc="what does not depend on the design")
    maintenance_rate = Variable("", bounds=(0, 1), default=0, doc="share of the capital spent each year on upkeep")
    discount_rate = Variable("", bounds=(-0.5, 1), default=0.07, doc="real, a year")
    lifetime = Variable("year", bounds=(1, 200), default=30, doc="of operation")
    equipment_cost = Variable("money", doc="purchased")
    capital_cost = Variable("money", doc="the whole investment")
    expenses = Variable("money/year", doc="all running costs")
    annual_cost = Variable("money/year", doc="fixed charges and expenses")
    annual_energy = Variable("kWh/year", doc="net")
    energy_cost = Variable("money/kWh", doc="annual cost over annual energy")
    levelized_cost = Variable("money/kWh", doc="discounted costs over discounted energy")
    hardware = ()

    def __init__(
        self,
        costs: str | Path | CostSet = "turton",
        *,
        price: Value | None = None,
        power: Any = None,
        **values: Value | None,
    ) -> None:
        """`price` of electricity adds the net present value and the rate of return. `power` replaces the net power."""
        super().__init__()
        self.costs = CostSet.load(costs)
        self.currency = self.costs.currency
        self.equipment: dict[str, Any] = {}
        """The variable of each item's purchased cost."""
        self._definitions: dict[str, Any] = {}
        self._doubts: list[str] = []
        self._bill: list[tuple[Any, Any, Any]] = []
        self._kinds: list[str] = []
        """For each entry of the bill, its item of the cost set, or else its own name."""
        self._shares: list[tuple[Unit, range]] = []
        """Where each unit's items stand on the bill."""
        self.standing_costs: dict[str, Any] = {}
        """The variable of each of the cost set's own yearly charges."""
        self.running_costs: dict[str, Any] = {}
        """The variable of each added expense."""
        self.priced: list[Unit] = []
        """The units that `add_units` has put on the bill."""
        self.entries: list[dict[str, Any]] = []
        """The arguments of each `add_equipment` and `add_expense`."""
        self.sold = [power] * (power is not None)
        """What counts in place of the net power, if anything does."""
        if price is not None:
            self.declare("price", Variable("money/kWh", bounds=(0, None), doc="of electricity sold"))
            self.declare("net_present_value", Variable("money", doc="before tax"))
            self.declare("rate_of_return", Variable("", doc="internal, a year; -1 if the plant never earns"))
            values["price"] = price
        self.conditions = [name for name, x in self.variables.items() if declaration_of(x).default is not None]
        self.conditions += ["price"] * (price is not None)
        self.specify(**{**self.costs.finance, **values})

    def add_units(self, *units: Unit, warn: bool = True) -> list[str]:
        """Price these units by their own sizes. With none named, every unit that the flowsheet has now.

        Returns the names of those that have no size to be priced by, and with `warn` gives a warning that lists them.
        """
        if not units and self.parent_block() is None:
            raise InputError("Add the Economics to the flowsheet before its units, as in fs.economics = Economics().")
        found: Iterable[Any] = units or self.parent_block().block_data_objects()
        self._refuse_if_built()
        new = [
            unit
            for unit in found
            if isinstance(unit, Unit) and not isinstance(unit, Economics) and not any(unit is u for u in self.priced)
        ]
        self.priced += new
        unpriced = [unit.label for unit in new if type(unit).sizes is Unit.sizes and len(unit.ports) != 1]
        if unpriced and warn:
            message = f"{self.label} leaves {join(unpriced)} unpriced. Give what matters a cost with add_equipment."
            warnings.warn(message, stacklevel=2)
        return unpriced

    def add_equipment(
        self, name: str, cost: Any = None, *, item: str | None = None, size: Any = None, installation_factor: Any = None
    ) -> Any:
        """Add a purchased `cost`, or an `item` of the cost set at a `size` in SI. Returns the cost's variable."""
        if (cost is None) == (item is None) or (item is None) != (size is None):
            raise InputError(f"Give {name} either a cost, or an item and its size.")
        if item is not None:
            self._check_size(name, item, _measure(size))
        variable = self._purchase(name, cost, item, size, installation_factor)
        self.entries.append(
            {"name": name, "cost": cost, "item": item, "size": size, "installation_factor": installation_factor}
        )
        return variable

    def _check_size(self, owner: str, item: str, measure: str | None) -> None:
        doubt = "" if measure is None else check_size(self.costs, item, measure, owner)
        if doubt and doubt not in self._doubts:
            self._doubts.append(doubt)

    def _purchase(
        self, name: str, cost: Any, item: str | None, size: Any, installation_factor: Any, count: Any = 1
    ) -> Any:
        if item is not None:
            cost = count * self.costs.cost(item, size)
            if installation_factor is None:
                installation_factor = self.costs.item(item).installation_factor
        self.equipment[name] = variable = self._add(f"{name}_cost", "money", cost)
        self._kinds.append(item or name)
        self._bill.append(
            (variable, cost, self.installation_factor if installation_factor is None else installation_factor)
        )
        return variable

    def add_expense(self, name: str, per_year: Any) -> Any:
        """Add a running cost. Returns its variable."""
        self.running_costs[name] = self._add(f"{name}_expense", "money/year", per_year)
        self.entries.append({"name": name, "per_year": per_year})
        return self.running_costs[name]

    def _add(self, name: str, unit: str, expression: Any) -> Any:
        self._refuse_if_built()
        name = name.replace(".", "_")
        if name in vars(self):
            raise InputError(f"{self.label} already has a {name}.")
        variable = self.declare(name, Variable(unit))
        self._definitions[name] = self.add_equation(name, variable == expression)
        return variable

    def _refuse_if_built(self) -> None:
        if self.built:
            raise InputError(f"{self.label} has been solved, so its bill is closed. Replace it with a new Economics.")

    def equations(self) -> Equations:
        for unit in self.priced:
            unit.build()
            sizes = list(unit.sizes())
            is_ours = type(unit).sizes.__module__.startswith("hotwell.units.")
            first = len(self._bill)
            for item, size, *count in sizes:
                measure = usual_measure(item) if is_ours else _measure(size)
                name = unit.label if len(sizes) == 1 else f"{unit.label}_{item}"
                item = finer if (finer := unit.finer_items().get(item, "")) in self.costs.items else item
                self._check_size(unit.label, item, measure)
                self._purchase(name, None, item, size, None, *count)
            self._shares.append((unit, range(first, len(self._bill))))
        power = self._net_power()
        for name, charge in self.costs.items.items():
            if charge.charged:
                self._check_size("the net power", name, "W")
            if charge.charged == "once":
                self._purchase(name, None, name, power, None)
            elif charge.charged:
                self.standing_costs[name] = self._add(f"{name}_expense", "money/year", self.costs.cost(name, power))
        capital, energy = self.capital_cost, self.annual_energy
        worth = annuity_factor(self.discount_rate, self.lifetime)
        yield "purchases", self.equipment_cost == sum(cost for cost, _, _ in self._bill)
        yield "capital", capital == self.indirect_factor * sum(cost * factor for cost, _, factor in self._bill)
        yield (
            "running",
            self.expenses
            == self.operating_cost
            + self.maintenance_rate * capital
            + sum([*self.running_costs.values(), *self.standing_costs.values()]),
        )
        yield "yearly", self.annual_cost == self.fixed_charge_rate * capital + self.expenses
        yield "generation", energy == self.capacity_factor * HOURS_PER_YEAR * power / 1e3
        heat = self.capacity_factor * HOURS_PER_YEAR * sales / 1e3 if (sales := self._heat_sales()) is not None else 0
        yield "unit_cost", self.energy_cost == (self.annual_cost - heat) / largest(energy, 1e-6)
        yield "discounted", self.levelized_cost == (capital / worth + self.expenses - heat) / largest(energy, 1e-6)
        if "price" in self.variables:
            cash_flow = self.price * energy + heat - self.expenses
            yield "worth", self.net_present_value == worth * cash_flow - capital
            yield "payback", self.rate_of_return == internal_rate_of_return(capital, cash_flow, self.lifetime)

    def _heat_sales(self) -> Any:
        """The price of heat times the heat sold, if the flowsheet has a `Financing`."""
        sales = [x.heat_price * x.heat_sold for x in units_in(self.model()) if isinstance(x, Financing)]
        return sum(sales) if sales else None

    def capital_of(self, unit: Unit) -> Any:
        """What one unit adds to the capital cost, as an expression, once the flowsheet has been solved."""
        entries = [self._bill[k] for owner, places in self._shares if owner is unit for k in places]
        return self.indirect_factor * sum(variable * factor for variable, _, factor in entries)

    def freeze(self, design: Values) -> None:
        for variable in (*self.equipment.values(), *self.standing_costs.values()):
            self._definitions[variable.local_name].deactivate()
            self.hold(design, variable)

    def _net_power(self) -> Any:
        return self.sold[0] if self.sold else self.model().net_power

    def limits(self) -> Limits:
        for doubt in self._doubts:
            yield Limit(self.capacity_factor <= -1, doubt.replace("{", "{{").replace("}", "}}"), warning=True)
        message = "finds no net power to sell, so its costs of energy mean nothing"
        yield Limit(self.annual_energy >= 0, message, warning=True)


def capital_by_item(economics: Economics) -> dict[str, Any]:
    """What each item of the cost set adds to the capital cost, as expressions."""
    found: dict[str, Any] = {}
    for kind, (variable, _, factor) in zip(economics._kinds, economics._bill, strict=True):
        found[kind] = found.get(kind, 0) + economics.indirect_factor * variable * factor
    return found


def _measure(size: Any) -> str | None:
    """The unit of a variable, or of a sum of like ones. That of any other size is not known."""
    if isinstance(size, SumExpression):
        units = {_measure(term) for term in size.args}
        return units.pop() if len(units) == 1 else None
    return declaration_of(size).unit if isinstance(size, VarData) and record_of(size) is not None else None
