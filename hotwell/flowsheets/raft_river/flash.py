from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts import Costs, add_flash_train
from hotwell.flowsheets.plant import Choice, Count, Input, Number, Numbers, Study, Value, plant, to_si
from hotwell.flowsheets.raft_river.bill import add_bill, assumption
from hotwell.flowsheets.raft_river.routing import RoutingSearch
from hotwell.flowsheets.raft_river.turbogenerator import END_RULES, Turbogenerators
from hotwell.flowsheets.shared import add_condensers, count_stages, expose_flash_pressures
from hotwell.units import Sink, Source

DESIGNS = {
    1: ((20,), (1.0,)),
    2: ((30, 10), (1.5, 1.5)),
    3: ((30, 20, 10), (1.0, 1.5, 0.5)),
    4: ((40, 30, 20, 10), (1.0, 0.5, 0.5, 1.5)),
}
"""The flash and condenser pressures of the study's Table 1, in psia."""


@plant
def raft_river_flash(
    *,
    stages: Annotated[int | None, Count("as many as there are flash pressures, or else four", 1, 4)] = None,
    flash_pressures: Annotated[Any, Numbers("one a stage; by default the study's", "Pa")] = None,
    condenser_pressures: Annotated[Any, Numbers("one for all, or one a stage; by default the study's", "Pa")] = None,
    end_rule: Annotated[str, Choice("how exhaust ends are counted", tuple(END_RULES))] = "printed",
    net_power: Annotated[
        Value, Number("of the turbines; the cooling pump's is bought", "W", sets="net_power")
    ] = "100 MW",
    resource_temperature: Annotated[
        Value, Number("of the saturated water at the wellhead", "K", sets="well.T")
    ] = "300 degF",
    turbine_efficiency: Annotated[Value, Number("isentropic", high=1, sets="turbine_1.efficiency")] = 0.78,
    cooling_water_temperature: Annotated[Value, Input("as it enters the condensers", "K")] = "50 degF",
    condenser_approach: Annotated[
        Value, Input("least rise from the cooling water to the steam; allows 0.5 psia", "delta_K", 0)
    ] = "29.5 degF",
    costs: Costs = "raft-river",
) -> Flowsheet:
    """The flash plant of the Raft River design study, sized for its power and costed with whole machines.

    Stages with one condenser pressure share a turbogenerator. The default optimisation finds all pressures for the
    lowest cost of energy, over every routing and whole number of exhaust ends. The printed end rule gives a
    small stream any vacuum free, so use the volumetric one for design.
    """
    if stages is None and flash_pressures is None and len(condenser_pressures or ()) < 2:
        stages = 4
    count = count_stages(stages, flash_pressures, condenser_pressures)
    if count not in DESIGNS:
        raise InputError(f"raft-river-flash has from 1 to 4 stages, not {count}.")
    flashes, exhausts = ([to_si(f"{p} psia", "Pa") for p in design] for design in DESIGNS[count])
    exhausts = (condenser_pressures or exhausts) * (count // len(condenser_pressures or exhausts))

    fs = Flowsheet(overview=False)
    fs.well = Source("water", quality=0)
    vessels, turbines, brine, _ = add_flash_train(fs, fs.well, flash_pressures or flashes)
    fs.reinjection = Sink()
    fs.connect(brine, fs.reinjection)
    condensers = add_condensers(fs, turbines, exhausts)
    coldest = cooling_water_temperature + condenser_approach
    for stage, condenser in enumerate(condensers, start=1):
        fs.add_component(f"condensate_{stage}", drain := Sink())
        fs.connect(condenser, drain)
        fs.add_equation(f"cooling water limit of {condenser.label}", coldest <= condenser.T)
    fs.turbogenerators = machines = Turbogenerators(turbines, rule=end_rule)

    producers = add_bill(fs, costs, flashing=True)
    steam = fs.report("steam_flow", sum(vessel.vapor.flow for vessel in vessels), "kg/s")
    units = machines.machines + assumption(costs, "extra_end_share") * (machines.ends - machines.machines)
    fs.economics.add_equipment("turbogenerators", units * costs.cost("steam_turbogenerator", machines.rating))
    fs.economics.add_equipment("condensers", item="spray_condenser", size=steam)
    fs.economics.add_equipment("flash_tanks", item="flash_tank", size=count * producers)
    fs.economics.add_equipment("cooling_pump", item="spray_pump", size=1)
    fs.economics.add_expense("cooling_pump", assumption(costs, "flash_cooling_expense"))
    fs.report("machines", machines.machines)
    fs.report("exhaust_ends", machines.ends)

    fs.expose("stages", count)
    expose_flash_pressures(fs, vessels, resource_temperature, condensers[-1].T, None)
    fs.expose("condenser_pressures", [condenser.p for condenser in condensers], bounds=("0.1 psia", "10 psia"))
    fs.study = Study(
        minimize="energy_cost",
        vary=["flash_pressures", "condenser_pressures"],
        search=RoutingSearch(fs, machines, condensers, coldest),
    )
    return fs
