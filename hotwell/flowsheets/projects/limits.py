"""What a site allows: its water, how cold its brine may go back, and a vacuum."""

from typing import Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.equipment import Cycle
from hotwell.flowsheets.cycles.surroundings import Brine
from hotwell.units.base import Unit, Variable, largest


def add_fresh_water(fs: Flowsheet, cycle: Cycle, most: float | None) -> None:
    """Condensate is free of salts, so it makes up for evaporation without any blowdown. The site gives the rest."""
    wet = [
        x for x in fs.block_data_objects() if isinstance(x, Unit) and {"makeup", "evaporation"} <= x.variables.keys()
    ]
    needed: Any = sum(unit.makeup for unit in wet)
    if cycle.condensate is not None and wet:
        needed -= cycle.condensate * wet[0].cycles / (wet[0].cycles - 1)
    fs.report("fresh_water", largest(needed, 0) if cycle.condensate is not None else needed, "kg/s", "from outside")
    if most is not None:
        fs.most_water = Variable("kg/s", bounds=(0, None)).create()
        fs.expose("max_water", fs.most_water)
        if wet:
            _require(fs, cycle, "max_water", needed, fs.most_water, 1e-3 * fs.most_water + 0.01)


def keep_margins(fs: Flowsheet, brine: Brine, cycle: Cycle) -> None:
    """A cycle that cannot widen its pinch for them must be given values that meet them."""
    for name, margin in {} if cycle.keeps_margins else brine.margins().items():
        spare = fs.add_variable(f"margin to {name}", Variable("delta_K"))
        fs.add_equation(f"definition of the margin to {name}", spare == margin)
        _require(fs, cycle, name, 0, spare, 0.02)


def forbid_vacuum(fs: Flowsheet, cycle: Cycle, air_pressure: float) -> None:
    outside = getattr(fs, "air_pressure", air_pressure)  # A variable, where there is a heat sink.
    for turbine in cycle.turbines:
        _require(fs, cycle, f"no vacuum behind {turbine.label}", outside, turbine.outlet.p, 100)


def _require(fs: Flowsheet, cycle: Cycle, name: str, less: Any, more: Any, slack: Any) -> None:
    """An optimisation keeps it exactly, and a solve within the exchangers' error. A built plant is free of it."""
    cycle.constraints[name] = less <= more
    fs.when_frozen(free=[fs.add_equation(f"limit: {name}", less - slack <= more)])
