import sys
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI

from validation import table

sys.path.append(str(Path(__file__).parents[2] / "tests"))


def section() -> str:
    import tespy_off_design
    from hand_wired import chena

    rows = []
    for name, run in tespy_off_design.PLANTS.items():
        ours, theirs = run()
        rows.append([name, run.__doc__.removesuffix("."), f"{100 * np.abs(np.divide(ours, theirs) - 1).max():.3f}"])
    r = chena().freeze(hold=["turbine.inlet.superheat"])
    liquid, vapor = (PropsSI("H", "P", 16e5, "Q", quality, "R134a") for quality in (0, 1))
    results = [
        ["Brine outlet, °C †", 54.44, 54.94, f"{r.value('reinjection.T', 'degC'):.2f}"],
        ["Cooling water outlet, °C †", "10.00", 9.91, f"{r.value('outfall.T', 'degC'):.2f}"],
        ["Condenser duty, kW †", 2360, 2327, f"{r['condenser.duty'] / 1e3:.0f}"],
        [
            "Turbine inlet, in latent heats above the liquid",
            "",
            1.04,
            f"{(r['turbine.inlet.h'] - liquid) / (vapor - liquid):.2f}",
        ],
        ["Superheat, K", "", "", f"{r['turbine.inlet.superheat']:.1f}"],
        ["Generator efficiency", "", "", f"{r['generator.efficiency']:.3f}"],
        ["Pump efficiency", "", "", f"{r['pump.efficiency']:.2f}"],
    ]
    for name in ("evaporator", "condenser"):
        results.append(
            [
                f"{name.title()} pinch, K, and UA, kW/K",
                "",
                "",
                f"{r[f'{name}.pinch']:.1f} and {r[f'{name}.UA'] / 1e3:.0f}",
            ]
        )
    brine = 33.39 * (r["well.h"] - PropsSI("H", "P", 3e5, "T", 327.59, "Water")) / 1e3
    return f"""## Built plants

### Against TESPy's off-design mode

Each plant is designed and then run at 60, 80 and 110 % of its brine, in both programs. Turbines follow the cone law,
and turbines and pumps follow the same tables of efficiency. Net power, turbine pressures and working-fluid
flow are compared.

{table(["Plant", "Laws", "Largest difference, %"], rows)}

### Chena Hot Springs

The R134a plant of Aneke, Agnew and Underwood (2011), *Applied Thermal Engineering* 31, 1825–1832, Tables 1 and 4. The
figures are as Md. Waheduzzaman Basunia Nouman quotes them in ThermoSim; the paper itself was not checked.

It is entered from its heat balance: both water inlets and flows, 12.17 kg/s of R134a between 16 and 4.39 bar, 2,580 kW
in the evaporator, 40 kW for the pump, 250 kW at the generator, and a turbine efficiency of 0.80. The condensate is
assumed to be saturated. It is then frozen, and all of these are results. The first three only close that heat balance:

{table(["", "Plant", "The paper's model", "hotwell"], results)}

The published figures do not balance exactly. The brine's temperatures give {brine:,.0f} kW against the evaporator's
2,580 kW, which is why the brine leaves warmer here. The pump's efficiency is far below an ordinary pump's, so the
40 kW probably cover more than the feed pump. The source has only this point, so it does not test the part-load laws.
"""
