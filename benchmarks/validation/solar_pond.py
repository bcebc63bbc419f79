"""Fisher and Wright's solar pond plant."""

from hotwell import Result
from hotwell.flowsheets import solar_pond
from validation import table

KINDS = {"drop": (8.43, 27.78), "bubble": (8.94, 25.70), "packed-bed": (8.75, 26.46), "shell-and-tube": (8.98, 27.23)}
SIZES = [
    ("drop", "Drop: residence time, s", "condenser.residence_time", 0.43),
    ("drop", "Drop: height, m", "condenser.height", 1.98),
    ("drop", "Drop: area, m²", "condenser.area", 163),
    ("bubble", "Bubble: holes", "condenser.holes", "7.834e+06"),
    ("bubble", "Bubble: orifice loss, Pa", "condenser.orifice_pressure_drop", 100),
    ("bubble", "Bubble: collapse height, m", "condenser.collapse_height", "a few cm"),
    ("bubble", "Bubble: depth, m", "condenser.height", 0.5),
    ("bubble", "Bubble: area, m²", "condenser.area", 245),
    ("packed-bed", "Packed bed: height, m", "condenser.height", 2.95),
    ("packed-bed", "Packed bed: area, m²", "condenser.area", 91),
    ("drop", "Deaerator and degasser: area, m² †", "deaerator.area", 62),
    ("drop", "Deaerator: transfer units", "deaerator.transfer_units", 5.7),
    ("drop", "Deaerator: height of one, m †", "deaerator.transfer_height", 1.14),
    ("drop", "Deaerator: height, m †", "deaerator.height", 6.5),
    ("drop", "Degasser: transfer units †", "degasser.transfer_units", 4.4),
    ("drop", "Degasser: height of one, m †", "degasser.transfer_height", 1.90),
    ("drop", "Degasser: height, m †", "degasser.height", 8.4),
    ("shell-and-tube", "Tubes: U, W/(m² K)", "condenser.U", 1090),
    ("shell-and-tube", "Tubes: area, m²", "condenser.area", 11000),
    ("shell-and-tube", "Tubes: number", "condenser.tubes", 4144),
    ("shell-and-tube", "Tubes: length, m", "condenser.tube_length", 42.2),
]


def at_115(kind: str) -> Result:
    fs = solar_pond(condenser=kind, net_power=None)
    fs.pump.inlet.specify(flow=115)
    return fs.solve()


def losses(drop: Result, bubble: Result, bed: Result, tubes: Result) -> list[tuple[str, float, float]]:
    def pumping(result: Result, head: str) -> float:
        return result["cooling_pump.power"] * result[head] / result["cooling_pump.pressure_rise"]

    nozzles = pumping(drop, "condenser.nozzle_pressure_drop")
    return [
        ("Deaerator: fall †", pumping(drop, "deaerator.pressure_drop"), 213.2),
        ("Deaerator: compressor", drop["deaerator.power"], 48.7),
        ("Drop: nozzles", nozzles, 194.9),
        ("Drop: fall", pumping(drop, "condenser.cold_pressure_drop") - nozzles, 65.0),
        ("Bubble: more pentane pumping", bubble["pump.power"] - drop["pump.power"], 1.3),
        ("Packed bed: fall", pumping(bed, "condenser.cold_pressure_drop"), 96.8),
        ("Degasser: fall †", pumping(drop, "degasser.pressure_drop"), 274.6),
        ("Degasser: compressor", drop["degasser.power"], 13.1),
        ("Tubes: friction", pumping(tubes, "condenser.cold_pressure_drop"), 237.2),
        ("Tower: fall †", pumping(tubes, "tower.pressure_drop"), 90.6),
        ("Tower: fans †", tubes["tower.fan_power"], 198.8),
        ("Pentane pump", drop["pump.power"], 53.8),
        ("Hot brine pump, less its turbine", drop["brine_pump.power"] - drop["brine_turbine.power"], 256.4),
    ]


def section() -> str:
    plants = []
    for kind, (efficiency, capital) in KINDS.items():
        fs = solar_pond(condenser=kind)
        design, best = fs.solve(), fs.optimize()
        costs = (f"{result['capital_cost'] / 1e6:.2f}" for result in (design, best))
        plants.append([kind, f"{100 * design['efficiency']:.2f}", efficiency, next(costs), capital, next(costs)])
    sized = {kind: at_115(kind) for kind in KINDS}
    sizes = [(label, f"{sized[kind][name]:.4g}", printed) for kind, label, name, printed in SIZES]
    powers = [(label, f"{power / 1e3:.1f}", printed) for label, power, printed in losses(*sized.values())]
    pond = solar_pond(condenser="shell-and-tube", cooling_pond=True).solve()
    bare = solar_pond(strippers=False).solve()
    deep = solar_pond(condenser="packed-bed", wetted_share=0.26).solve()
    return f"""## Solar pond (Fisher and Wright 1984)

For 5 MW net, in millions of 1980 dollars:

{table(["Condenser", "Efficiency, %", "Study", "Capital †", "Study", "Optimised capital"], plants)}

About 85 % of the capital is the pond, the power block and the boiler, whose prices come from the study's own Table 8-1.
Pentane's modern equation gives 2.5 % less work and takes 0.6 % more heat, which costs 0.3 points. The study states
neither the pond's temperature nor the boiler's pinch. The assumed 80 °C and 2 K need less brine pumping than its
256 kW, which gives 0.1 points back.

For 115 kg/s of pentane, as in sections 6.1 and 7.1:

{table(["Size", "hotwell", "Study"], sizes)}

{table(["Loss of Tables 6-1 and 7-1, kW", "hotwell", "Study"], powers)}

- **The packed bed's height is far below the study's.** It goes as the cube of the wetted area, which the study does not
  give. Onda's share is {sized["packed-bed"]["condenser.wetted_share"]:.2f}. With `wetted_share=0.26` the bed is
  {deep["condenser.height"]:.1f} m deep, and the plant has {100 * deep["efficiency"]:.2f} % and costs
  {deep["capital_cost"] / 1e6:.2f}. The study's height also follows, roughly, from taking the saddles' 46 ft²/ft³ as
  m²/m³. Its area comes from a lost chart, and ours from Robbins's correlation.
- The study's drops reach 75 % of their temperature difference, where the stated temperatures need 70 %.
- Beer's equation needs holes of 0.85 mm for 6 mm bubbles, where the study reads 1 mm from a chart. So there are more.
- The strippers take the study's loading, and pentane's solubility from its 0.0818 ppm. The diffusivity is read in cm²/s
  because only then do the transfer heights agree; the study prints m²/h.
- The tower's fall and its fans' power are scaled from the study's own figures.
- The tubes have Gnielinski's film in place of Sieder and Tate's, are smooth, and get credit for the superheat.
- With a cooling pond for the tower the efficiency is {100 * pond["efficiency"]:.2f} % (9.55). Without deaerator and
  degasser the bubble plant costs {bare["capital_cost"] / 1e6:.2f}, of which
  {bare["economics.pentane_cost"] / 1e6:.2f} is lost pentane. The study's "20 % of the cost" must mean 20 % less.
"""
