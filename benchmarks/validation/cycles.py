from supercritical import PARAMETERS

from hotwell import Flowsheet
from hotwell.flowsheets import binary, flash
from hotwell.properties import get_fluid
from hotwell.units import HeatExchanger, Sink, Source
from validation import table


def _evaporator(area: float, lumped: bool) -> float:
    films = {"liquid": 100, "two-phase": 1000, "vapor": 100}
    fs = Flowsheet()
    fs.water, fs.propane = Source("water", flow=0.1, T=330, p="1 atm"), Source("propane", flow=0.01, T=275, p=997683)
    fs.evaporator = HeatExchanger(area=area, hot_film=films, cold_film=films, lumped_zones=lumped)
    fs.drain, fs.vent = Sink(), Sink()
    fs.connect(fs.water, fs.evaporator.hot, fs.drain)
    fs.connect(fs.propane, fs.evaporator.cold, fs.vent)
    return fs.solve()["evaporator.duty"]


def section() -> str:
    rows = []
    for T, power in ((315, 57.7593), (305, 67.5802)):
        result = binary(**PARAMETERS | {"condensing_temperature": T}).solve()
        rows.append(
            [f"Supercritical isobutane at {T} K, MW", "TESPy 0.11.3", power, f"{result['net_power'] / 1e6:.4f}"]
        )
    resource = get_fluid("water").state(p="67 psia", quality=0).T
    for stages, expected in enumerate(("10.76", "20.86, 5.20", "28.45, 10.72, 3.53", "34.06, 16.07, 6.99, 2.78"), 1):
        fs = flash(resource_temperature=resource, stages=stages, condenser_pressures="1 psia", turbine_efficiency=0.78)
        found = ", ".join(f"{p:.2f}" for p in fs.optimize(maximize="turbine_power").value("flash_pressures", "psia"))
        rows.append([f"Best pressures of {stages} flashes, psia", "A search over CoolProp", expected, found])
    for area, duty in ((0.2, 451.82), (1, 2289.30), (2, 4163.46), (4, 4577.24), (7, 4581.50)):
        found = f"{_evaporator(area, True):.2f} ({_evaporator(area, False):.2f})"
        rows.append([f"Propane evaporator of {area} m², W", "Bell et al. (2015)", f"{duty:.2f}", found])
    return f"""## Cycles

{table(["Case", "Source", "Expected", "hotwell"], rows)}

TESPy takes the pinch at one of 21 points, where hotwell finds the minimum between them. The evaporator is
solved with `lumped_zones`, one log mean for each zone as in its source. In brackets is the default, which
follows the change of heat capacity within a zone.
"""
