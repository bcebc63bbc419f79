"""Flash vessels in series, each with its turbine."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.flowsheet import Flowsheet
from hotwell.units import FlashVessel, Splitter, Turbine


class FlashTrain(NamedTuple):
    """What `add_flash_train` added: `vessels`, `turbines`, and the outlets of the `brine` and any `motive` steam."""

    vessels: list[FlashVessel]
    turbines: list[Turbine]
    brine: Any
    motive: Any


def add_flash_train(
    fs: Flowsheet,
    brine: Any,
    pressures: Sequence[Value | None],
    efficiency: Value | None = None,
    *,
    baumann: bool = False,
    tapped: bool = False,
) -> FlashTrain:
    """Flash what leaves `brine` at each of the `pressures`, with a turbine of the same efficiency for each stage.

    The units are `vessel_1`, `turbine_1` and so on. The turbines' outlets and the last brine are left to connect.
    If `tapped`, so is an outlet of the first vessel's steam, for `add_gas_removal`.
    """
    if not isinstance(pressures, list | tuple) or not pressures:
        raise InputError('A flash train takes a list with a pressure for each stage, such as ["5 bar", "1.5 bar"].')
    vessels = [FlashVessel(p=p) for p in pressures]
    turbines = [Turbine(baumann=baumann) for _ in vessels]
    turbines[0].specify(efficiency=efficiency)
    for stage, (vessel, turbine) in enumerate(zip(vessels, turbines, strict=True), start=1):
        fs.add_component(f"vessel_{stage}", vessel)
        fs.add_component(f"turbine_{stage}", turbine)
        fs.connect(brine, vessel)
        if tapped and stage == 1:
            fs.steam_tap = Splitter()
            fs.connect(vessel.vapor, fs.steam_tap, turbine)
        else:
            fs.connect(vessel.vapor, turbine)
        brine = vessel.liquid
        if stage > 1:
            fs.add_equation(f"turbine_{stage}.same_efficiency", turbine.efficiency == turbines[0].efficiency)
    return FlashTrain(vessels, turbines, brine, fs.steam_tap.outlets[1] if tapped else None)
