from itertools import pairwise
from typing import Annotated, Any

from hotwell.core.errors import InputError
from hotwell.core.flowsheet import Flowsheet
from hotwell.core.quantities import Value, show
from hotwell.flowsheets.costing import Costs, Price, add_economics
from hotwell.flowsheets.plant import Count, Flag, Number, Numbers, plant
from hotwell.properties import get_fluid
from hotwell.studies.optimize import Study
from hotwell.units import Condenser, FlashVessel, Generator, Mixer, Pump, Sink, Source, Turbine


@plant
def flash(
    *,
    resource_temperature: Annotated[Value, Number("of the saturated brine at the wellhead", "K")] = "150 degC",
    resource_quality: Annotated[Value, Number("steam's share of the flow at the wellhead", "", 0, 1)] = 0,
    brine_flow: Annotated[Value, Number("from the wells, steam included", "kg/s")] = "100 kg/s",
    stages: Annotated[int | None, Count("as many as there are flash pressures, or else two")] = None,
    flash_pressures: Annotated[Any, Numbers("one a stage; by default at equal steps of temperature", "Pa")] = None,
    condenser_pressures: Annotated[Any, Numbers("one for all stages, or one a stage", "Pa")] = "0.1 bar",
    turbine_efficiency: Annotated[Value, Number("isentropic; of dry expansion with baumann", high=1)] = 0.8,
    baumann: Annotated[bool, Flag("take moisture off the efficiency by Baumann's rule")] = False,
    generator_efficiency: Annotated[Value, Number("1 makes the net power a shaft power", high=1)] = 1,
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """Flashes hot water in stages, with a turbine for each stage's steam.

    The condensate is pumped up by one bar. The plant's study finds the flash pressures for most net power.
    """
    count = count_stages(stages, flash_pressures, condenser_pressures)
    fs = Flowsheet()
    fs.well = Source("water", T=resource_temperature, quality=resource_quality, flow=brine_flow)
    vessels, turbines = add_flash_train(fs, count, flash_pressures, turbine_efficiency, baumann)
    condensers = add_condensers(fs, turbines, condenser_pressures)
    for i, condenser in enumerate(condensers):
        pump, drain = Pump(efficiency=0.75, pressure_rise="1 bar"), Sink()
        suffix = f"_{i + 1}" if len(condensers) > 1 else ""
        fs.add_component(f"condensate_pump{suffix}", pump)
        fs.add_component(f"condensate{suffix}", drain)
        fs.connect(condenser, pump, drain)
    fs.generator = Generator(*turbines, efficiency=generator_efficiency)

    fs.report("turbine_power", fs.generator.shaft_power)
    fs.report("steam_flow", sum(vessel.vapor.flow for vessel in vessels), "kg/s")
    fs.report("specific_power", fs.net_power / fs.well.flow, "J/kg", "net power per brine flow")
    fs.report("brine_outlet_temperature", fs.reinjection.T)
    fs.expose("resource_temperature", fs.well.T)
    fs.expose("resource_quality", fs.well.quality)
    fs.expose("brine_flow", fs.well.flow)
    fs.expose("stages", count)
    expose_pressures(fs, vessels, condensers, resource_temperature, condenser_pressures)
    fs.expose("turbine_efficiency", turbines[0].efficiency)
    fs.expose("generator_efficiency", fs.generator.efficiency)
    add_economics(fs, costs, electricity_price)
    fs.study = Study(maximize="net_power", vary=["flash_pressures"])
    return fs


def count_stages(
    stages: int | None, flash_pressures: list[float] | None, condenser_pressures: list[float] | None
) -> int:
    condensers = len(condenser_pressures or [None])
    count = len(flash_pressures) if flash_pressures else stages or (condensers if condensers > 1 else 2)
    if stages not in (None, count):
        raise InputError(f"stages = {stages}, but flash_pressures has {count}.")
    if condensers not in (1, count):
        raise InputError(
            f"condenser_pressures has {condensers} values: give one, or one for each of the {count} stages."
        )
    for higher, lower in pairwise(flash_pressures or ()):
        if lower > higher:
            raise InputError(
                f"flash_pressures must fall from stage to stage, but {show(lower, 'Pa')} follows {show(higher, 'Pa')}."
            )
    return count


def add_flash_train(
    fs: Flowsheet, count: int, pressures: list[Any] | None, efficiency: Value, baumann: bool = False
) -> tuple[list[FlashVessel], list[Turbine]]:
    """Vessels in series from `fs.well` to a reinjection sink, each with a turbine of the same efficiency."""
    vessels = [FlashVessel(p=p) for p in pressures or [None] * count]
    turbines = [Turbine(baumann=baumann) for _ in vessels]
    brine = fs.well
    for stage, (vessel, turbine) in enumerate(zip(vessels, turbines, strict=True), start=1):
        fs.add_component(f"vessel_{stage}", vessel)
        fs.add_component(f"turbine_{stage}", turbine)
        fs.connect(brine, vessel)
        fs.connect(vessel.vapor, turbine)
        brine = vessel.liquid
        if stage > 1:
            fs.add_equation(f"turbine_{stage}.same_efficiency", turbine.efficiency == turbines[0].efficiency)
    turbines[0].specify(efficiency=efficiency)
    fs.reinjection = Sink()
    fs.connect(brine, fs.reinjection)
    return vessels, turbines


def add_condensers(fs: Flowsheet, turbines: list[Turbine], pressures: list[Any] | None) -> list[Condenser]:
    """One condenser for all turbines, or one each. Their outlets are left to connect."""
    condensers = [Condenser(p=p) for p in pressures or [None]]
    if len(condensers) > 1:
        for stage, (turbine, condenser) in enumerate(zip(turbines, condensers, strict=True), start=1):
            fs.add_component(f"condenser_{stage}", condenser)
            fs.connect(turbine, condenser)
        return condensers
    fs.exhaust, fs.condenser = Mixer(inlets=len(turbines)), condensers[0]
    for turbine in turbines:
        fs.connect(turbine, fs.exhaust)
    fs.connect(fs.exhaust, fs.condenser)
    return condensers


def expose_pressures(
    fs: Flowsheet,
    vessels: list[FlashVessel],
    condensers: list[Condenser],
    resource_temperature: float | None,
    lowest: list[float] | None,
) -> None:
    water = get_fluid("water")
    top = (
        water.flash(T=min(resource_temperature or 640, 640), quality=0).p
        if (resource_temperature or 640) > 274
        else 1e5
    )
    step = (fs.well.T - condensers[-1].T) / (len(vessels) + 1)
    rule = [fs.well.T - stage * step == vessel.vapor.T for stage, vessel in enumerate(vessels, start=1)]
    fs.expose(
        "flash_pressures",
        [vessel.p for vessel in vessels],
        bounds=(min(top, *(lowest or [1e3])), top),
        rule=rule,
    )
    fs.expose("condenser_pressures", [condenser.p for condenser in condensers], bounds=(3e3, 1e5))
