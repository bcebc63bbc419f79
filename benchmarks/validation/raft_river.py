"""The Raft River design study's Tables 1 to 3 and 7, and the optima under its rules."""

from hotwell.flowsheets import raft_river_binary, raft_river_flash
from hotwell.results.result import Result
from validation import table

FLASH = {1: (1.73, 56.2, 7.239), 2: (1.42, 47.7, 5.298), 3: (1.12, 38.5, 3.477), 4: (1.09, 37.5, 3.477)}
"""¢/kWh, wells, and turbogenerators in millions of dollars."""
BINARY = {
    "R22": (1.06, 6.78, 230, 312),
    "R12": (1.09, 6.28, 230, 252),
    "propane": (1.17, 6.85, 255, 300),
    "R13B1": (1.54, 8.38, 110, 1375),
}
"""¢/kWh, W per lb/h of brine, U in Btu/h/ft²/°F, and heater area in 1,000 ft²."""


def _cents(result: Result, against: float | None = None) -> str:
    cents = 100 * result["energy_cost"]
    return f"{cents:.3f}" + (f" ({100 * (cents / against - 1):+.1f} %)" if against else "")


def _psia(result: Result, name: str) -> str:
    return ", ".join(f"{p:.4g}" for p in result.value(name, "psia"))


def _flash() -> tuple[str, str]:
    designs, optima = [], []
    for stages, (cents, wells, turbines) in FLASH.items():
        for rule in ("printed", "volumetric"):
            fs = raft_river_flash(stages=stages, end_rule=rule)
            design, best = fs.solve(), fs.optimize()
            if rule == "printed":
                cost = design["economics.turbogenerators_cost"] / 1e6
                designs.append(
                    [stages, cents, _cents(design, cents), wells, f"{design['wells']:.1f}", turbines, f"{cost:.3f}"]
                )
            ends = ", ".join(f"{best[ends]:.0f}" for ends in fs.turbogenerators.train_ends if best[ends] > 0.5)
            pressures = [_psia(best, name) for name in ("flash_pressures", "condenser_pressures")]
            routing = best.starts.objective.idxmin().replace(" |", ";")
            optima.append([stages, rule, _cents(design), _cents(best), *pressures, routing, ends])
    first = ["Stages", "Study, ¢/kWh", "hotwell †", "Study, wells", "hotwell", "Study, turbines, M$", "hotwell †"]
    second = ["Stages", "End rule", "At the study's pressures, ¢/kWh", "Optimum", "Flash, psia", "Condenser, psia"]
    return table(first, designs), table([*second, "Trains", "Ends"], optima)


def _binary() -> tuple[str, str]:
    designs, optima = [], []
    for fluid, (cents, specific, U, area) in BINARY.items():
        fs = raft_river_binary(fluid=fluid)
        design, best = fs.solve(), fs.optimize()
        designs.append(
            [
                *(fluid, cents, _cents(design, cents)),
                *(specific, f"{design.value('specific_power', 'W*h/lb'):.2f}"),
                *(U, f"{design.value('heater.U', 'Btu/h/ft**2/delta_degF'):.0f}"),
                *(area, f"{design.value('heater_area', 'ft**2') / 1e3:.0f}"),
            ]
        )
        optima.append(
            [
                *(fluid, _cents(best, 100 * design["energy_cost"])),
                f"{best.value('turbine_inlet_pressure', 'psia'):.0f}",
                *(f"{best.value(name, 'degF'):.1f}" for name in fs.study.vary[1:]),
                ", ".join(f"{name} ({row.limit})" for name, row in best.active.iterrows()),
            ]
        )
    first = ["Study, ¢/kWh", "Study, W per lb/h", "Study, U, Btu/h/ft²/°F", "Study, heater, 1,000 ft²"]
    second = ["Fluid", "Optimum, ¢/kWh (against the design)", "Inlet, psia", "Inlet, °F", "Condensing, °F", "Rests on"]
    header = ["Fluid", *(cell for name in first for cell in (name, "hotwell" + " †" * ("¢" in name)))]
    return table(header, designs), table(second, optima)


def section() -> str:
    flash, flash_optima = _flash()
    binary, binary_optima = _binary()
    return f"""## Raft River

100 MW from water at 300 °F, against the Raft River design study. [The plants' page](raft-river.md) has the rules.
The prices are the study's, and those of the binary plants' pumps and motors are fitted to its Table 3. So the costs
check only the flows and sizes that they are applied to.

Flash plants at the pressures of its Table 1:

{flash}

Its condenser and tank costs follow no one formula; hotwell uses those of its program listing. They are under 2 %
of the equipment.

With all pressures optimised, and costed with whole numbers:

{flash_optima}

Much of the gain under the printed rule comes from its first exhaust end, which passes 494,000 lb/h at any vacuum.
The volumetric rule has no such gap.

Binary plants at the designs of its Table 2:

{binary}

hotwell buys the cooling pump's power at 1 ¢/kWh, as the study does for the flash plants only. That adds 0.03 to
0.04 ¢/kWh. The study read its properties from charts and estimated the transport properties. Its U for R12 and
propane is about a fifth below what its own film coefficients give. The R22 heater is larger here because the same pinch
cools the brine to 141 °F, not 150 °F, and the study sizes it at a U of 230 where it calculates 220.

R13B1 is a Peng-Robinson fluid here, with estimated transport properties, so its figures are the least certain. The
study prices its feed pump a third higher per horsepower than its other pumps; hotwell uses one price.

With the cycle optimised for cost, which the study did not do:

{binary_optima}

Where the pressure rests on its lower bound, 2 % above the critical pressure, a subcritical cycle may be cheaper still.
"""
