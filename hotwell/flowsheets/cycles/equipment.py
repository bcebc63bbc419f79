"""What the cycles of a project assume of their equipment, and what their optimisations may vary."""

from dataclasses import dataclass, field
from typing import Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.loop import Loop, highest_temperature, least_pinch
from hotwell.flowsheets.cycles.surroundings import Brine
from hotwell.units import AxialTurbine, HeatExchanger, Pump, Turbine
from hotwell.units.base import Variable

HEATER_LOSS = 0.7e5
"""Pa, of the brine in all its heaters. GEOPHIRES's 10 psi."""
PINCHES = (2, 150)
"""K. A hot site needs a wide one, to keep its silica dissolved."""
_LEAST_SHARE = 0.05
"""Assumed. With a smaller turbine, the plant is in effect a simpler cycle."""


@dataclass
class Cycle:
    """What a function that adds a cycle returns."""

    turbines: list[Turbine]
    vary: list[str] = field(default_factory=list)
    constraints: dict[str, Any] = field(default_factory=dict)
    """For its optimisation, beside those of the turbines."""
    keeps_margins: bool = False
    """Whether its pinch widens to leave the brine as warm as is asked."""
    condensate: Any = None
    """The flow of steam that it condenses apart from the brine, which its cooling can use."""

    def size(
        self, fs: Flowsheet, heaters: list[Any], effectiveness: float | None, brine: Brine | None, prefix: str = ""
    ) -> None:
        """Let the first of some heaters be sized by the least of their pinches, or else by its effectiveness.

        `brine` is given for the last heaters that it passes. A pinch cannot tell apart the designs that are closest at
        the hot end, so the effectiveness suits an optimiser better.
        """
        if effectiveness is None:
            pinch = least_pinch(fs, heaters, brine.margins() if brine else {}, f"{prefix}heater_pinch")
            self.vary.append(give(fs, f"{prefix}heater_pinch", pinch, 5, PINCHES))
            self.keeps_margins = brine is not None
            return
        name, hot, cold = f"{prefix}heater_effectiveness", heaters[0].hot, heaters[0].cold
        fs.add_component(name, share := Variable("", bounds=(0, 1)).create())
        fs.add_equation(name, share * (hot.inlet.T - cold.inlet.T) == hot.inlet.T - hot.outlet.T)
        fs.when_frozen(free=[share])
        fs.expose(f"{prefix}heater_pinch", heaters[0].pinch)
        self.vary.append(give(fs, name, share, effectiveness, (0.03, 0.99)))
        self.constraints |= {f"pinch of {each.label}": each.pinch >= PINCHES[0] for each in heaters}

    def boil(self, fs: Flowsheet, loop: Loop, brine: Brine, turbine: Turbine, T: Any, prefix: str = "") -> None:
        """The parameters of a subcritical turbine's inlet. By default its fluid boils at T."""
        loop.expose_inlet(turbine.inlet, (brine.temperature or 600) - PINCHES[0], 2.0, [T], prefix=prefix)
        self.vary += [f"{prefix}turbine_inlet_pressure", f"{prefix}superheat"]
        self.keep_in_range(turbine, loop)

    def keep_in_range(self, turbine: Turbine, loop: Loop) -> None:
        self.constraints[f"hottest fluid at {turbine.label}"] = highest_temperature(loop.fluid) - 0.1 >= turbine.inlet.T

    def equip(self, fs: Flowsheet, *loops: Loop) -> "Cycle":
        """Specify the loops' pumps and recuperators."""
        for loop in loops:
            loop.pump.specify(efficiency=0.75)
            fs.expose(f"{loop.prefix}fluid", loop.fluid)
            self.vary += [f"{loop.prefix}composition"] * loop.is_open
            if loop.recuperator is not None:
                loop.recuperator.specify(U=200)
                self.vary.append(give(fs, f"{loop.prefix}recuperator_pinch", loop.recuperator.pinch, 5, (2, 40)))
        return self

    def limits(self) -> dict[str, Any]:
        found, total = dict(self.constraints), sum(turbine.power for turbine in self.turbines)
        for turbine in self.turbines:
            if len(self.turbines) > 1:
                found[f"least power of {turbine.label}"] = turbine.power >= _LEAST_SHARE * total
            if isinstance(turbine, AxialTurbine):
                found[f"dry exhaust of {turbine.label}"] = turbine.outlet.quality >= 0.99
                found[f"volume ratio of {turbine.label}"] = turbine.volume_ratio <= 200
        return found


def heater(share: float = 1) -> HeatExchanger:
    """Between brine and a working fluid, with a share of the brine's pressure loss."""
    return HeatExchanger(U=900, hot_pressure_drop=share * HEATER_LOSS)


def brine_pump() -> Pump:
    """It makes up for a heater's loss, since separated brine has no pressure to spare."""
    return Pump(efficiency=0.75, pressure_rise=HEATER_LOSS)


def give(fs: Flowsheet, name: str, variable: Any, default: float, bounds: tuple[float, float] | None = None) -> str:
    """A parameter at the cycle's own default. The plant then specifies what the user gave."""
    fs.expose(name, variable, bounds=bounds)
    fs.specify({name: default})
    return name


def expose_turbines(fs: Flowsheet, turbines: list[Turbine]) -> None:
    """`turbine_efficiency` for all of them, and `turbine_stages` for the axial ones."""
    axial = [turbine for turbine in turbines if isinstance(turbine, AxialTurbine)]
    plain = [turbine for turbine in turbines if not isinstance(turbine, AxialTurbine)][:1]  # The others follow it.
    for turbine in plain:
        turbine.specify(efficiency=0.85)
    efficiencies = [turbine.efficiency for turbine in plain + axial]
    fs.expose("turbine_efficiency", efficiencies if len(efficiencies) > 1 else efficiencies[0])
    if axial:
        fs.expose("turbine_stages", [x.stages for x in axial] if len(axial) > 1 else axial[0].stages, bounds=(1, 3))
