"""CoolProp's pure fluids, with their coefficients read from its fluid files."""

import atexit
import json
import math
import re
import threading
from typing import Any

import casadi as ca
import CoolProp.CoolProp as CP

from hotwell.base.errors import InputError, StateError
from hotwell.base.native import digest, source_digest
from hotwell.base.startup import lacks_saturation_curves
from hotwell.base.threads import unique
from hotwell.properties import helmholtz
from hotwell.properties.fluid import Phase, State, describe
from hotwell.properties.pure import PureFluid
from hotwell.properties.species import aliases
from hotwell.properties.transport import Transport

_QT_INPUTS, _DENSITY = CP.QT_INPUTS, CP.iDmass
_LOADING = threading.Lock()


class Library(threading.local):
    """CoolProp's state of a fluid. It remembers its last update, so each thread has its own."""

    def __init__(self, name: str) -> None:
        if lacks_saturation_curves():
            _restore(name)
        self.state = CP.AbstractState("HEOS", name)
        if threading.current_thread() is threading.main_thread():
            atexit.register(vars(self).clear)  # CoolProp prints a page of warnings if one outlives Python.


@unique
def _restore(name: str) -> None:
    """Load a fluid again, now with its saturation curves, and so the fluids that its transport is scaled from."""
    text = CP.get_fluid_param_string(name, "JSON")
    with _LOADING:
        CP.set_config_bool(CP.OVERWRITE_FLUIDS, True)
        CP.add_fluids_as_JSON("HEOS", text)
    for other in set(re.findall(r'"reference_fluid":\s*"([^"]+)"', text)) - {name}:
        _restore(CP.get_fluid_param_string(other, "name"))


class CoolPropFluid(PureFluid):
    """A fluid with CoolProp's equation of state and reference state."""

    def __init__(self, name: str) -> None:
        self.name = name
        content = json.loads(CP.get_fluid_param_string(name, "JSON"))[0]
        self._equation = content["EOS"][0]
        self._has_transport = {"viscosity", "conductivity"} <= content.get("TRANSPORT", {}).keys()
        self._equation.pop("SUPERANCILLARY", None)
        for part, known in (("alphar", helmholtz.RESIDUAL), ("alpha0", helmholtz.IDEAL)):
            for kind in {terms["type"] for terms in self._equation[part]} - known.keys():
                raise InputError(f"{name} cannot be used: its equation of state has a term of type {kind}.")
        reducing = self._equation["STATES"]["reducing"]
        self.reducing_point = reducing["T"], 1 / reducing["rhomolar"]
        """The temperature and molar volume that its equation is reduced with."""
        self.acentric_factor, self.gas_constant = self._equation["acentric"], self._equation["gas_constant"]
        self.ancillaries = {key: content["ANCILLARIES"].get(key) for key in ("pL", "pV")}
        self.environment = content["INFO"].get("ENVIRONMENTAL", {})
        self._own = Library(name)
        library = self._library
        self.critical_temperature = library.T_critical()
        self.critical_pressure = library.p_critical()
        self.critical_density = library.rhomass_critical()
        self.molar_mass = library.molar_mass()
        self.temperature_range = (library.Tmin(), library.Tmax())
        self.highest_pressure = library.pmax()
        self.highest_density = 8 * self.critical_density

    @property
    def _library(self) -> Any:
        return self._own.state

    def equations_digest(self) -> str | None:
        if type(self) is not CoolPropFluid:  # Another class may have other equations.
            return None
        code = source_digest(__name__, helmholtz.__name__, PureFluid.__module__, State.__module__)
        return digest(code, repr((self._equation, self.molar_mass, self.reducing_point, self.gas_constant)))

    def helmholtz(self, T: Any, density: Any) -> Any:
        temperature, volume = self.reducing_point
        tau, delta = temperature / T, density / self.molar_mass * volume
        reduced = ca.log(delta) + self.ideal(tau) + self.residual(tau, delta)
        return self.gas_constant / self.molar_mass * T * reduced

    def ideal(self, tau: Any) -> Any:
        """The ideal gas's part of a/RT, without its ln δ."""
        return sum(helmholtz.IDEAL[terms["type"]](terms, tau) for terms in self._equation["alpha0"])

    def residual(self, tau: Any, delta: Any) -> Any:
        return sum(helmholtz.RESIDUAL[terms["type"]](terms, tau, delta) for terms in self._equation["alphar"])

    def saturation(self, T: float) -> tuple[float, float, float]:
        library = self._own.state
        library.update(_QT_INPUTS, 0.0, T)
        liquid = library.saturated_liquid_keyed_output(_DENSITY)
        return library.p(), liquid, library.saturated_vapor_keyed_output(_DENSITY)

    def boiling_point(self, p: float) -> float:
        self._library.update(CP.PQ_INPUTS, p, 0)
        return float(self._library.T())

    def _search(self, p: float, name: str, value: float, low: float, high: float, side: Phase | None) -> State:
        library = self._library
        try:
            library.update(*((CP.HmassP_INPUTS, value, p) if name == "h" else (CP.PSmass_INPUTS, p, value)))
            if low <= library.T() <= high and not 0 <= library.Q() <= 1:
                found = self._state(p, library.T(), library.rhomass())
                is_true = self._is_stable(found.phase, p, found.T, found.quality, *found.internals)
                if is_true and abs(getattr(found, name) - value) <= (1.0 if name == "h" else 0.01):
                    return found
        except ValueError:  # CoolProp's flash gives up, or finds a false root, at some states near the critical point.
            library.unspecify_phase()
        return super()._search(p, name, value, low, high, side)

    def transport(self, state: State, phase: Phase = Phase.LIQUID) -> Transport:
        library, density = self._library, state.internals[phase == Phase.VAPOR]
        if not self._has_transport:
            return super().transport(state, phase)
        try:
            library.specify_phase(CP.iphase_gas)  # Any single phase: it only turns off the test for two.
            library.update(CP.DmassT_INPUTS, density, state.T)
            found = Transport(library.viscosity(), library.conductivity(), library.cpmass(), density)
        except ValueError:
            found = None
        finally:
            library.unspecify_phase()
        if found is None or not all(0 < value < math.inf for value in found):
            where = describe({"p": state.p, "T": state.T})
            raise StateError(f"CoolProp gives no viscosity or conductivity for {self.name} at {where}.")
        return found

    @property
    def transport_note(self) -> str:
        return "" if self._has_transport else super().transport_note

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self.name,)


@unique
def load(name: str) -> CoolPropFluid:
    """The pure fluid with this exact CoolProp name."""
    return CoolPropFluid(name)


def proper_name(name: str) -> str | None:
    """CoolProp's own name for a fluid that is given by any of its names, in any letter case."""
    for spelling in (name, name.upper()) if not set(name) & set("&:[]|.") else ():
        try:
            proper = str(CP.get_fluid_param_string(spelling, "name"))
        except (ValueError, RuntimeError):
            continue
        # CoolProp answers for a mixture with its first component.
        if spelling in (proper, CP.get_fluid_param_string(proper, "CAS"), *CP.get_aliases(proper)):
            return proper
    return next((proper for alias, proper in aliases().items() if alias.lower() == name.lower()), None)


def find(name: str) -> str | None:
    """Like `proper_name`, and hyphens, spaces and underscores may be left in or out."""
    return proper_name(name.strip()) or proper_name(name.replace("-", "").replace(" ", "").replace("_", ""))


def is_pure(name: str) -> bool:
    """False for the blends that CoolProp treats as one substance."""
    return bool(CP.get_fluid_param_string(name, "pure") == "true")
