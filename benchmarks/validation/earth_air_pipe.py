"""The earth-air pipe against closed forms and against Petrou (2014)."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import j1, y1

from hotwell.economics.finance import annuity_factor
from hotwell.flowsheets import earth_air_pipe
from hotwell.units.correlations.soil_response import MODES, advance, mean_response
from validation import table


def _cylinder(fourier: float) -> float:
    def integrand(log_u: float) -> float:
        u = math.exp(log_u)
        return float(-math.expm1(-u * u * fourier) / (u * u * (j1(u) ** 2 + y1(u) ** 2)))

    return float(2 / math.pi**3 * quad(integrand, -15, 25, limit=200)[0])


def _closed_forms() -> str:
    fs = earth_air_pipe(relative_humidity=0, soil_temperature="5 degC")
    fs.pipes.specify(wall_ratio=0, soil_conductivity=1e9)
    r = fs.solve()
    ntu = 20 * 50 / (r["air.flow"] * 1006 * r["pipes.film_resistance"])
    rows = [("Cooling by a wall at one temperature, K", 16 * (1 - math.exp(-ntu)), r["cooling"])]
    for fourier in (0.01, 0.1, 1, 10, 100):
        modes = mean_response(1e-12, 200) + advance(np.zeros((1, MODES)), [1], fourier, 200).sum()
        rows.append((f"k ΔT / q around a cylinder, Fo = {fourier}", _cylinder(fourier), modes))
    rows.append(("The same when steady, 15 radii deep", math.acosh(15) / (2 * math.pi), mean_response(1e12, 15)))
    return table(
        ["", "Closed form", "hotwell", "Difference"],
        [(name, f"{a:.4f}", f"{b:.4f}", f"{100 * (b / a - 1):+.2f} %") for name, a, b in rows],
    )


def section() -> str:
    example = earth_air_pipe(count=1, length=89, soil_temperature="5 degC", laying_cost=0).solve()
    wall = math.log(1 + 2 * 0.0153 / 0.4) / (2 * math.pi * 0.33)
    wall_alone = -16 * math.expm1(-89 / wall / (example["air.flow"] * 1013))
    his = earth_air_pipe(air_flow=60, count=3, length=150, soil_temperature="5 degC", laying_cost=0).solve()
    best = earth_air_pipe(air_flow=60, soil_temperature="5 degC").optimize(maximize="net_present_value")
    rows = [
        [label, printed, *(format(r[name] * scale, spec) for r in (his, best))]
        for label, printed, name, scale, spec in (
            ("Pipes", 3, "count", 1, ".0f"),
            ("Length, m", 150, "length", 1, ".0f"),
            ("Diameter, m", 0.4, "diameter", 1, ".2f"),
            ("Air speed, m/s", "", "velocity", 1, ".1f"),
            ("Cooling, K", "", "cooling", 1, ".2f"),
            ("Heat to the soil, kW", "", "duty", 1e-3, ".0f"),
            ("Fan power, kW", "left out", "fan_power", 1e-3, ",.1f"),
            ("Capital, € †", "45,000", "capital_cost", 1, ",.0f"),
            ("The thesis's gain with no fan, €/year", "up to 90,000", "claimed_profit", 1, ",.0f"),
            ("The thesis's gain less the fan, €/year", "", "claimed_profit_less_fan", 1, ",.0f"),
            ("Gain from the heat removed, less the fan, €/year", "", "net_profit", 1, ",.0f"),
            ("Net present value of that, €", "", "net_present_value", 1, ",.0f"),
        )
    ]
    repayment = best["capital_cost"] / annuity_factor(0.07, 30) + best["fan_cost"]
    break_even = repayment / (2125 * 0.25 * best["duty"] / 1e3)
    return f"""## Earth-air pipe

{_closed_forms()}

Petrou (2014) finds that 89 m of 0.4 m pipe, for 9,800 €, cool 20 m³/s from 21 °C by 2 K after an hour in soil at
5 °C. Here they cost {example["capital_cost"]:,.0f} € † and cool it by {example["cooling"]:.2f} K over that hour.
The wall alone, at the thesis's 0.33 W/m/K and 15.3 mm, limits the cooling to {wall_alone:.2f} K.

The thesis's case for Unterhaching is three pipes of 20 m³/s, for 2,125 hours a year at 0.25 €/kWh. Its weather is
not given, so these runs use its example's air and soil, and the first hour's cooling for every hour. The last
column has the highest net present value that cools by 2 K, and includes an assumed 50 €/m for laying.

{table(["", "Petrou", "His pipes, computed", "Best pipes"], rows)}

The fan for the thesis's pipes takes {his["fan_power"] / 166.07e3:.0f} times the 166 kW that they are said to gain.
At that speed the air is compressible, so the figure is rough. Many short pipes need little fan power, but the
claimed gain is itself out of reach: it is {166.07e3 / his["duty"]:.1f} W of electricity for each watt that the
pipes take from the air. An assumed 0.02 is used here, and the best pipes would break even at {break_even:.2f}.
"""
