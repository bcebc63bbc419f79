"""How often to clean an exchanger that fouls."""

from hotwell.base.quantities import Value
from hotwell.model.variable import POSITIVE, Variable


def optimum_cleaning_frequency(
    *,
    fouling_rate: Value,
    u_clean: Value,
    capital_charge: Value,
    cleaning_cost: Value,
    pumping_ratio: Value = 0,
    residual_resistance: Value = 0,
) -> float:
    """The cleanings a year that make an exchanger cheapest for a given duty and terminal temperatures.

        N = sqrt[a U C (1 + r) / ((1 + b U) c)]

    a is the fouling rate in m²K/W a year, U the clean coefficient, and b the resistance that cleaning leaves.
    C is the capital charge per m² and year, r the cost of pumping over that charge, and c the cost of one
    cleaning with its downtime per m². All refer to the same surface. It holds for fouling that is linear in
    time, with b, r and c constant. From Pope et al. (1978), Eq. 4.

    >>> round(optimum_cleaning_frequency(fouling_rate=1e-4, u_clean=1500, capital_charge=30, cleaning_cost=2), 6)
    1.5
    """

    def read(value: Value, name: str, unit: str, least: float = 0) -> float:
        return float(Variable(unit, bounds=(least, None)).read(value, name))

    a = read(fouling_rate, "fouling_rate", "m2*K/W/year")
    b = read(residual_resistance, "residual_resistance", "m2*K/W")
    U = read(u_clean, "u_clean", "W/m2/K", POSITIVE)
    owning = read(capital_charge, "capital_charge", "money/m2/year") * (1 + read(pumping_ratio, "pumping_ratio", ""))
    cleaning = read(cleaning_cost, "cleaning_cost", "money/m2", POSITIVE)
    return float((a * U * owning / ((1 + b * U) * cleaning)) ** 0.5)
