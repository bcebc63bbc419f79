"""What the two Raft River plants share: their wells and their bill."""

from typing import Any

from hotwell.base.errors import InputError
from hotwell.economics import CostSet, Economics
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import to_si


def assumption(costs: CostSet, name: str, unit: str = "") -> float:
    if name not in costs.assumptions:
        raise InputError(f"The cost set {costs.name} has no {name} under [assumptions].")
    return float(to_si(costs.assumptions[name], unit, name))


def add_bill(fs: Flowsheet, costs: CostSet, *, flashing: bool) -> Any:
    """Put the wells on the plant's bill. Returns the number of production wells."""
    fs.economics = economics = Economics(costs)
    penalty = assumption(costs, "gas_penalty") if flashing else 0
    producers = (1 + penalty) * fs.well.flow / assumption(costs, "well_flow", "kg/s")
    fs.report("energy_cost", economics.energy_cost)
    fs.report("capital_cost", economics.capital_cost)
    fs.report("equipment_cost", economics.equipment_cost)
    fs.report("brine_flow", fs.well.flow)
    fs.report("wells", 2 * producers, "", "for production and reinjection")
    fs.report("specific_power", fs.net_power / fs.well.flow, "J/kg", "net power per brine flow")
    fs.report("brine_outlet_temperature", fs.reinjection.T)
    economics.add_equipment("wells", item="well", size=fs.wells)
    return producers
