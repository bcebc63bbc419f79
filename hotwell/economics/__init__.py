"""Costs and their worth over time, as equations of a flowsheet."""

from hotwell.economics.block import HOURS_PER_YEAR, Economics
from hotwell.economics.costs import CostSet
from hotwell.economics.finance import annuity_factor, internal_rate_of_return

__all__ = ["HOURS_PER_YEAR", "CostSet", "Economics", "annuity_factor", "internal_rate_of_return"]
