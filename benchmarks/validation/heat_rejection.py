"""Condensers, make-up water, Heber and Niland beside the Oak Ridge waste heat rejection study."""

from hotwell import Flowsheet
from hotwell.flowsheets import binary, heber_flash, niland
from hotwell.properties import get_fluid
from hotwell.properties.transport import Transport
from hotwell.units import MultipressureCondenser, Sink, Source, WetTower
from hotwell.units.condensers.multipressure import palmer_miller
from hotwell.units.correlations.condenser_tubes import nusselt_by_difference, nusselt_by_loading
from validation import table

GPM, BTU_PER_HOUR, PSI, POUNDS_PER_HOUR = 0.06309, 0.293071, 6894.757, 1.25998e-4
PRESSURES = {  # kPa, from 15 to 70 °C in steps of 5
    "water": (1.705, 2.339, 3.169, 4.246, 5.628, 7.384, 9.593, 12.349, 15.758, 19.940, 25.030, 31.190),
    "ammonia": (730, 858, 1004, 1168, 1352, 1557, 1785, 2036, 2314, 2618, 2953, 3317),
    "R22": (789, 910, 1044, 1192, 1355, 1534, 1729, 1942, 2175, 2427, 2607, 2996),
    "isobutane": (257, 301, 348, 401, 461, 527, 599, 679, 767, 863, 967, 1080),
    "isopentane": (64, 77, 92, 109, 129, 151, 177, 205, 237, 272, 312, 355),
}
FILMS = (  # fluid, °C, Table 2.4's viscosity, conductivity and density, Table 2.5, Table 2.6
    ("ammonia", 15, 160e-6, 0.505, 618, 8065, 5388),
    ("ammonia", 40, 122e-6, 0.445, 580, 7474, 5089),
    ("ammonia", 60, 98.4e-6, 0.400, 546, 7055, 4873),
    ("R22", 15, 213e-6, 0.0928, 1232, 2138, 1990),
    ("R22", 40, 183e-6, 0.0803, 1131, 1826, 1769),
    ("R22", 60, 162e-6, 0.0704, 1032, 1582, 1588),
    ("isobutane", 15, 179e-6, 0.111, 563, 1655, 1643),
    ("isobutane", 40, 142e-6, 0.101, 532, 1548, 1562),
    ("isobutane", 60, 122e-6, 0.0935, 504, 1478, 1509),
    ("water", 15, 1120e-6, 0.592, 999, 6967, 4828),
    ("water", 40, 632e-6, 0.631, 992, 8390, 5550),
    ("water", 60, 452e-6, 0.654, 983, 10390, 6515),
)
MAKEUP = {2: (15.6, 7.4, 4.6, 3.3), 4: (10.4, 4.9, 3.1, 2.2), 6: (9.3, 4.4, 2.8, 2.0)}
EFFICIENCIES = (0.05, 0.10, 0.15, 0.20)


def section() -> str:
    parts = (_rejected(), _pressures(), _films(), _multipressure(), _makeup(), _heber(), _niland())
    return "\n\n".join(("## Waste heat rejection (Oak Ridge)", *parts))


def _rejected() -> str:
    fs = binary(fluid="isopentane", resource_temperature="230 degC", turbine_inlet_pressure="40 bar", recuperator=True)
    fs.solve()
    rows = []
    for efficiency, printed in reversed(list(zip(EFFICIENCIES, ("19.00", "9.00", "5.67", "4.00"), strict=True))):
        fs.specify(turbine_efficiency=None, efficiency=efficiency)
        result = fs.solve()
        rows.insert(0, (f"{efficiency:.0%}", printed, f"{result['heat_rejected'] / result['net_power']:.2f}"))
    return f"""### Heat rejected (Table 1.1)

MW of heat for each MW of power, from `binary` with its turbine's efficiency solved for each cycle efficiency.
Both are the first law, so this checks the energy balance only.

{table(("Cycle efficiency", "Study", "hotwell"), rows)}"""


def _pressures() -> str:
    rows = []
    for i, celsius in enumerate(range(15, 75, 5)):
        found = {name: get_fluid(name).state(T=273.15 + celsius, quality=0).p / 1e3 for name in PRESSURES}
        rows.append((celsius, *(f"{PRESSURES[name][i]:g} / {p:.4g}" for name, p in found.items())))
    return f"""### Saturation pressures (Table 2.1)

kPa, as study / hotwell. The study's 2,607 for R22 at 65 °C breaks its own column's trend, and is taken for a misprint.
Its hydrocarbons are from Starling's equation of 1973.

{table(("°C", *PRESSURES), rows)}"""


def _films() -> str:
    rows = []
    for name, celsius, viscosity, conductivity, density, by_loading, by_difference in FILMS:
        fluid = get_fluid(name)
        liquids = (
            Transport(viscosity, conductivity, 0, density),
            fluid.transport(fluid.state(T=273.15 + celsius, quality=0)),
        )
        first = (f"{nusselt_by_loading(liquid, 1 / 200):,.0f}" for liquid in liquids)
        second = (f"{nusselt_by_difference(liquid, 1e6, 1, 1):,.0f}" for liquid in liquids)
        rows.append((name, celsius, f"{by_loading:,}", *first, f"{by_difference:,}", *second))
    columns = ("With its properties", "With hotwell's")
    return f"""### Condensing films (Tables 2.5 and 2.6)

W/m²/K, at L/w = 200 m s/kg in Table 2.5 and at h_fg/(N D ΔT) = 10⁶ J/kg/m/K in Table 2.6. The tables' other rows are
these times a power of ten to the 1/3 or 1/4. The formulas are evaluated with the study's properties (Table 2.4),
and then with hotwell's. The study's own properties give its figures only within 4 %, and its text does not show why.
The larger gaps for R22 and isobutane are those between its property data and CoolProp's.

{table(("Fluid", "°C", "Table 2.5", *columns, "Table 2.6", *columns), rows)}"""


def _zoned(zones: int, rise: float, **size: float):
    fs = Flowsheet()
    fs.condenser = MultipressureCondenser(zones, **size)
    fs.intake, fs.outfall = Source("water", T=293.15, p="2 bar"), Sink(T=293.15 + rise)
    fs.connect(fs.intake, fs.condenser.cold, fs.outfall)
    for i, zone in enumerate(fs.condenser.zones):
        ends = Source("water", flow=100 / zones, quality=0.9), Sink()
        fs.add_component(f"exhaust_{i}", ends[0])
        fs.add_component(f"hotwell_{i}", ends[1])
        fs.connect(ends[0], zone, ends[1])
    return fs.solve()


def _multipressure() -> str:
    rows, terminal = [], 5 / 1.8
    for zones, fahrenheit, printed in ((2, 15, "0.7"), (2, 20, "1.1"), (3, 20, "")):
        rise = fahrenheit / 1.8
        single = _zoned(1, rise, pinch=terminal)
        gain = single["condenser.T"] - _zoned(zones, rise, area=single["condenser.area"])["condenser.T"]
        rows.append((zones, f"{rise:.1f}", printed, f"{palmer_miller(zones, rise, terminal):.2f}", f"{gain:.2f}"))
    return f"""### Multipressure condensers (section 2.4.3)

The fall of the mean condensing temperature in K, against one condenser of the same area with a terminal difference
of 2.8 K. Palmer and Miller's formula is lost from the scan, so it is derived from their assumptions of equal duty and
area. The text does not say how many zones its figures are for, but its diagram has two.

{table(("Zones", "Water's rise, K", "Study", "Formula", "`MultipressureCondenser`"), rows)}"""


def _makeup() -> str:
    fs = Flowsheet()
    fs.tower = WetTower(approach=6, cooling_range=11)
    fs.hot, fs.cold = Source("water", flow=200, p=101325), Sink()
    fs.air, fs.plume = Source("moist-air", T="20 degC", relative_humidity=0.6, p=101325), Sink()
    fs.connect(fs.hot, fs.tower.water, fs.cold)
    fs.connect(fs.air, fs.tower.air, fs.plume)
    rows = []
    for cycles, printed in MAKEUP.items():
        results = []
        for T, humidity in ((293.15, 0.6), (313.15, 0.335)):
            fs.specify({"tower.cycles": cycles, "air.T": T, "air.relative_humidity": humidity})
            results.append(fs.solve())
        for efficiency, study in zip(EFFICIENCIES, printed, strict=True):
            heat = 1e6 * (1 / efficiency - 1)
            found = [heat / 2440e3 * cycles / (cycles - 1)]
            found += [heat * result["tower.makeup"] / result["tower.duty"] for result in results]
            rows.append((cycles, f"{efficiency:.0%}", study, *(f"{value:.1f}" for value in found)))
    header = ("Cycles", "Efficiency", "Study", "All by evaporation", "`WetTower`, 20 °C and 60 %", "40 °C and 33.5 %")
    return f"""### Make-up water (Table 3.2)

kg/s for each MW of power. The table's rows for 5 and 50 MW are multiples of these.
It follows from rejecting all heat by evaporation at 2,440 kJ/kg. In a real tower some of the heat warms the air and the
make-up, so it uses less, most of all in mild weather.

{table(header, rows)}"""


def _rows(result, figures) -> list[tuple[str, ...]]:
    rows = []
    for label, printed, value in figures:
        value = result[value[0]] / value[1] if isinstance(value, tuple) else value
        difference = f"{value - printed:+.1f} K" if label.endswith("°C") else f"{value / printed - 1:+.1%}"
        rows.append((label, f"{printed:,g}", f"{float(f'{value:.4g}'):,g}", difference))
    return rows


def _common(result, gross, rejected, water, makeup, specific, auxiliary) -> list[tuple]:
    loads = ("reinjection_pump_power", "cooling_pump_power", "fan_power", "auxiliary_power")
    labels = ("Reinjection pumps", "Circulating pumps", "Fans", "All auxiliaries")
    return [
        ("Gross power, MW", gross, ("gross_power", 1e6)),
        ("Net power, MW", 50, ("net_power", 1e6)),
        ("Heat rejected in the towers, 10⁶ Btu/h", rejected, ("heat_rejected", 1e6 * BTU_PER_HOUR)),
        ("Cooling water, gpm", water, ("cooling_water_flow", GPM)),
        ("Make-up water, gpm", makeup, ("makeup_water", GPM)),
        ("Net energy, Wh/lb of brine", specific, result["net_power"] * POUNDS_PER_HOUR / result["brine_flow"]),
        *((f"{a}, kW", b, (name, 1e3)) for a, b, name in zip(labels, auxiliary, loads, strict=True)),
    ]


def _heber() -> str:
    result = heber_flash().solve()
    figures = [
        ("High-pressure steam, kg/s", 114.4, result["high_pressure_steam"]),
        ("Low-pressure steam, kg/s", 75.6, result["low_pressure_steam"]),
        ("Exhaust pressure, psia", 1.96, ("condenser_pressure", PSI)),
        ("Condenser's duty, MW", 410.3, ("condenser.duty", 1e6)),
        ("Evaporation, kg/s", 182.7, result["evaporation"]),
        ("Cycle efficiency, %", 9.8, 100 * result["net_power"] / (result["net_power"] + result["heat_rejected"])),
        *_common(result, 58.4, 1580, 104_000, 3380, 4.2, (3870, 2930, 1190, 8430)),
    ]
    return f"""### Heber (Tables 6.1 and 6.2)

The brine, the flash and throttle pressures, the turbine's efficiencies and the water's temperatures are inputs.

{table(("Figure", "Study", "hotwell", "Difference"), _rows(result, figures))}

- The steam differs by stage, but its sum agrees. Gas lowers the steam's partial pressure in the first vessel, which
  moves some flashing there.
- The ejector takes {result["motive_steam"]:.1f} kg/s of hotwell's high-pressure steam. The study sends all of its 114.4
  to the throttle, so its condenser has more to do.
- The study's towers reject 463 MW, but its condenser's duty is 410 MW, and its water's flow and range give 442 MW.
  hotwell's towers take the heat of the condenser and the intercondenser. The efficiency, net power over net power plus
  rejected heat, differs for the same reason.
- The study's make-up of 3,380 gpm is more than its own evaporation and blowdown, 3,038 gpm.
- The study gives no pump heads, dry bulb or tower details. The assumed ones take less pump power and more fan power,
  so the close agreement of the total is partly chance.
- The vacuum pump's {result["gas_removal_power"] / 1e3:.0f} kW is in hotwell's total, and not in the study's."""


def _niland() -> str:
    result, plain = niland().solve(), niland(regeneration=False).solve()
    figures = [
        ("Isopentane, kg/s", 706, result["working_fluid_flow"]),
        ("Condenser's inlet pressure, psia", 28.8, ("condenser_pressure", PSI)),
        ("Turbine's exhaust, °C", 106, result["turbine.outlet.T"] - 273.15),
        ("Brine's outlet, °C", 109, result["brine_outlet_temperature"] - 273.15),
        ("Evaporation, gpm", 2078, ("evaporation", GPM)),
        ("Cycle efficiency, %", 16.5, ("efficiency", 0.01)),
        *_common(result, 55.6, 856, 74_400, 3060, 13.6, (1190, 2130, 840, 5050)),
        ("Without regeneration: cycle efficiency, %", 13.9, 100 * plain["efficiency"]),
        ("Without regeneration: heat rejected, MW", 290, plain["heat_rejected"] / 1e6),
        ("Without regeneration: brine's outlet, °C", 68, plain["brine_outlet_temperature"] - 273.15),
        ("Water saved by regeneration, %", 19, 100 * (1 - result["makeup_water"] / plain["makeup_water"])),
    ]
    with_loads = (result["gross_power"] - 5.05e6) / result["heat_input"]
    return f"""### Niland (Tables 6.1 and 6.2)

The brine, the turbine's inlet and efficiency, the pressure drops and the water's temperatures are inputs. Twelve flash
stages with a terminal difference of 10 °F are assumed, and they set the isopentane's flow and the brine's outlet.

{table(("Figure", "Study", "hotwell", "Difference"), _rows(result, figures))}

- The efficiency is net power over heat input. With the study's auxiliary power it would be {with_loads:.1%}.
- Table 6.2 has no main feed pump, so all feed pumping is taken to be on the turbine's shaft.
- Without regeneration the study holds 50 MW, and hotwell holds the brine flow, which gives
  {plain["net_power"] / 1e6:.1f} MW. The study's own 50 MW and 290 MW rejected imply about 14.5 %, and not its 13.9 %.
- The study's evaporation carries 320 MW at 2,440 kJ/kg, from towers that reject 251 MW. hotwell's follows from the
  energy balance, and its make-up is lower in proportion.

The costs in Table 6.1 are in dollars of 1976 and are not compared: both plants use the general cost set."""
