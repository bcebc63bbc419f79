"""How a project is paid for and taxed."""

import re
from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.model.unit import Unit
from hotwell.model.variable import Variable

_MACRS = (0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576)


def _share(doc: str, default: float = 0.0) -> Variable:
    return Variable("", bounds=(0, 1), default=default, doc=doc)


class Financing(Unit):
    """The terms of a project's cash flow, for `Flowsheet.lifetime`. By default it has no debt, tax or inflation.

    `depreciation` is "macrs" for five-year MACRS, or "straight-line-20" for that many years. Both begin with half a
    year. To sell heat, free `heat_sold` and set it equal to a duty.
    """

    main_figures = ("debt_fraction", "debt_rate", "tax_rate", "inflation", "construction_years")
    construction_years = Variable("year", bounds=(1, 20), default=1, doc="over which the capital is spent evenly")
    inflation = Variable("", bounds=(-0.2, 1), default=0, doc="a year, of prices and running costs")
    price_escalation = Variable("", bounds=(-0.5, 1), default=0, doc="a year, of the prices, above inflation")
    debt_fraction = _share("share of the capital that is borrowed")
    debt_rate = _share("nominal interest, a year", 0.06)
    debt_years = Variable("year", bounds=(1, 100), default=20, doc="of equal payments")
    tax_rate = _share("on income, after the state's tax")
    state_tax_rate = _share("on income")
    investment_credit = _share("share of the capital, paid in the first year")
    production_credit = Variable("money/kWh", bounds=(0, None), default=0, doc="off the tax; it follows inflation")
    credit_years = Variable("year", bounds=(0, 100), default=10, doc="of the production credit")
    salvage = Variable("", bounds=(-1, 1), default=0, doc="share of the capital that comes back at the end")
    heat_price = Variable("money/kWh", bounds=(0, None), default=0, doc="of heat sold")
    heat_sold = Variable("W", default=0, doc="while the plant runs")
    drilling_overrun = Variable("", bounds=(-0.9, 10), default=0, doc="share added to the cost of the wells")
    plant_overrun = Variable("", bounds=(-0.9, 10), default=0, doc="share added to all other capital")
    hardware = ()

    def __init__(self, *, depreciation: str = "macrs", **values: Value | None) -> None:
        super().__init__(**values)
        self.write_offs = write_offs(depreciation)


def write_offs(method: Any) -> tuple[float, ...]:
    """The share of the basis that is deducted in each year."""
    spelling = re.sub(r"[\s_]+", "-", str(method).strip().lower())
    if spelling in ("macrs", "macrs-5"):
        return _MACRS
    if (match := re.fullmatch(r"straight-line-(\d{1,2})", spelling)) and (years := int(match[1])):
        return (0.5 / years, *[1 / years] * (years - 1), 0.5 / years)
    raise InputError(f'depreciation is "macrs", or "straight-line-20" with its years, not {method!r}.')
