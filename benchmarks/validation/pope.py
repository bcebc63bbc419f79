"""The Heber heater against Pope, Pines, Fulton and Doyle (1978)."""

from hotwell.flowsheets import heber_binary, heber_heater
from validation import table

EXAMPLE_2 = {"baffle_spacing_ratio": 0.5, "baffle_cut": 0.25, "cleaning_effectiveness": 1}
# The label, the name in the summary, its scale, and Table 1's two examples.
TABLE_1 = [
    ("Cleanings a year", "cleaning_frequency", 1, 0.968, 0.937),
    ("Pinch, K", "pinch", 1, 9.527, 10.084),
    ("Duty, MW", "duty", 1e-6, 425.96, 425.96),
    ("Mean difference, K", "mean_difference", 1, 13.96, 14.62),
    ("U, W/m²K", "u_design", 1, 1221.0, 1001.2),
    ("Fouling resistance, 10⁻⁴ m²K/W", "fouling_resistance", 1e4, 1.474, 1.5114),
    ("Area, m²", "area", 1, 24985, 29094),
    ("Brine flow, kg/s", "brine_flow", 1, 867.24, 875.69),
    ("Brine outlet, K", "brine_outlet_temperature", 1, 340.50, 341.63),
    ("Tube velocity, m/s", "tube_velocity", 1, 0.871, 0.671),
    ("Tube length, m", "tube_length", 1, 18.06, 16.04),
    ("Tubes in a shell", "tubes", 1, 2889, 3789),
    ("Shell diameter, m", "shell_diameter", 1, 1.618, 1.835),
    ("Tube pressure drop, kPa", "tube_pressure_drop", 1e-3, 33, 39),
    ("Shell pressure drop, kPa", "shell_pressure_drop", 1e-3, 120, 149),
    ("Eq. 4b, left", "cleaning_share", 1, 0.1637, 0.1447),
    ("Eq. 4b, right", "fouling_share", 1, 0.9 * 1221.0 * 1.474e-4, 1001.2 * 1.5114e-4),
    ("Cost of heat, $ per million Btu", "heat_cost", 1, 0.659, 0.678),
]


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def section() -> str:
    first, second = heber_heater().optimize(), heber_heater(**EXAMPLE_2).optimize()
    fast = heber_heater(tube_pressure_drop="33 kPa").solve()
    rows = [
        [label, *map(_number, (one, scale * first[name], scale * fast[name], two, scale * second[name]))]
        for label, name, scale, one, two in TABLE_1
    ]
    header = ["", "Example 1", "Optimum", "At its pinch, cleaning and tube drop", "Example 2", "Optimum"]
    cases = {
        f"Fouling × {multiplier:g}, cleaning at ${cost:g}/m²": heber_heater(
            fouling_multiplier=multiplier, cleaning_cost=cost
        ).optimize()
        for multiplier in (0.1, 10)
        for cost in (0, 100)
    }
    cases["Example 1, downtime as lost output"] = heber_heater(downtime_basis="plant").optimize()
    cases["Example 1, not optimised"] = heber_heater(cleaning_frequency=2).solve()
    balance = [
        [name, *(_number(x) for x in (r["cleaning_frequency"], r["pinch"], r["cleaning_share"] / r["fouling_share"]))]
        for name, r in cases.items()
    ]
    whole = heber_binary()
    start, best = whole.solve(), whole.optimize()
    excess, shortfall = fast["shell_pressure_drop"] / 120e3, 1 - first["duty"] / 425.96e6
    gaps = [abs(1 - r["cleaning_share"] / r["fouling_share"]) for r in (first, second)]
    mills = [1e3 * r["energy_cost"] for r in (start, best)]
    inlet = f"{best['turbine_inlet_pressure'] / 1e6:.2f} MPa and {best['turbine_inlet_temperature']:.1f} K"
    return f"""## The Heber heater (Pope et al. 1978)

Both examples of Table 1, beside the optimum of `heber-heater` with downtime charged by area.

{table(header, rows)}

- **The shell's pressure drop does not agree.** At Example 1's tube drop, Bell-Delaware gives {excess:.0f} times
  the study's figure. The study used its own form of Tinker's method, which it does not print, and a wider shell
  for the same tubes. So the optimum here has slower flow, a lower U and more tubes. Its Reynolds numbers are above
  the 100,000 to which Bell-Delaware was fitted.
- The duty is {shortfall:.1%} lower with a modern equation for isobutane. That and the pumping raise the cost of heat.
- Eq. 4b takes all pumping to grow with the area, and a pressure drop to cost only its pumping. Neither is exact
  here, and the two sides differ by {gaps[0]:.1%} in Example 1 and {gaps[1]:.1%} in Example 2.
  The study's own differ by 1% and 4%.

Eq. 4b is never imposed. Every row but the last is an optimum.

{table(["Case", "Cleanings a year", "Pinch, K", "Eq. 4b, left over right"], balance)}

`heber-binary` costs {mills[0]:.2f} mills/kWh at the study's turbine inlet of 4.137 MPa and 422.04 K, which the study
calls near optimum. Its own optimum costs {mills[1]:.2f}, at {inlet} with {best["cleaning_frequency"]:.2f} cleanings
a year. Its power block's cost is derived from the study's 35.2 mills/kWh, so the level of its cost † is no check.
"""
