"""The flowsheet: units, their connections and their specifications."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyomo.environ as pyo
from pyomo.core.base.component import Component

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.model import topology
from hotwell.model.container import Container
from hotwell.model.names import Names
from hotwell.model.operation import Control, Operation
from hotwell.model.unit import Unit
from hotwell.model.variable import Variable, declaration_of, record_of, specify
from hotwell.properties import Fluid, get_fluid
from hotwell.readers.tables import Source
from hotwell.results.freedom import Freedom, degrees_of_freedom
from hotwell.results.latex import Typeset
from hotwell.results.result import Result
from hotwell.results.saved import SavedResult, load_result
from hotwell.results.tables import html
from hotwell.solver.workspace import Workspace
from hotwell.studies.annual import Year, annual
from hotwell.studies.calibration import Calibration, Fit, Measured, calibrate
from hotwell.studies.optimize import Study, optimize
from hotwell.studies.pareto import pareto
from hotwell.studies.periods import PeriodDesign, optimize_over
from hotwell.studies.points import sample
from hotwell.studies.sensitivity import sensitivities, tornado
from hotwell.studies.sweep import Sweep
from hotwell.studies.workers import Jobs

if TYPE_CHECKING:
    import pandas as pd


class Flowsheet(Container, pyo.ConcreteModel):
    """A plant as one system of equations. Add units, and any Pyomo components, as attributes.

    `net_power` is a variable: the power of all turbines less what pumps, fans and losses take.
    """

    def __init__(self, name: str = "flowsheet") -> None:
        super().__init__(name=name)
        self._names = Names(self)
        self._workspace = Workspace(self._names)
        self._operation = Operation()
        self.frozen = False
        self.study: Study | None = None
        """What `optimize` does when it is given no objective."""
        self.net_power = Variable("W", doc="power produced less power used").create()
        self._names.summary["net_power"] = self.net_power

    def connect(self, *chain: Any, fluid: str | Fluid | None = None) -> None:
        """Join each unit, exchanger side or port to the next. A closed loop needs its `fluid` named once."""
        topology.connect(self, chain, None if fluid is None else get_fluid(fluid))

    def specify(self, values: Mapping[str, Value | None] | None = None, /, **named: Value | None) -> None:
        """Fix variables by name, as in {"turbine.inlet.p": "20 bar"} or net_power="5 MW". None frees one."""
        changes: list[tuple[Any, ...]] = []
        for name, value in {**(values or {}), **named}.items():
            variables = self._names.variables(name)
            items = value if isinstance(value, list | tuple) else [value] * len(variables)
            if len(items) != len(variables):
                raise InputError(f"{name} takes {len(variables)} value(s), not {len(items)}.")
            port, key = self._names.locate(name)
            for variable, item in zip(variables, items, strict=True):
                amount = None if item is None else declaration_of(variable).read(item, name)
                changes.append((variable, amount, *(() if port is None else (port.owner, key))))
        for change in changes:
            specify(*change)

    def solve(
        self, *, start: Result | SavedResult | str | Path | None = None, verbose: bool = False, solver: Any = None
    ) -> Result:
        """Solve at the present specifications. No starting values are needed.

        If there is no valid solution, an error says why and the flowsheet keeps its last one. `start` is a result,
        or a saved result's file, to start from instead. `verbose` prints the iterations. `solver` names a Pyomo
        solver, such as "idaes", to use instead of the compiled one.
        """
        start = load_result(start) if isinstance(start, str | Path) else start
        return Result(self._workspace.solve(solver, None if start is None else start._start, verbose))

    def degrees_of_freedom(self) -> Freedom:
        """What is fixed, what is free, and what to change if they do not balance."""
        return degrees_of_freedom(self._workspace)

    def equations_of(self, unit: Unit | str) -> Typeset:
        """A unit's equations as typeset mathematics. In a notebook, a connected unit shows them by itself."""
        found = self.find_component(unit) if isinstance(unit, str) else unit
        if not isinstance(found, Unit) or found.model() is not self:
            raise InputError(f"{unit} is not a unit of this flowsheet.")
        self._workspace.model()
        return Typeset(found)

    def optimize(
        self,
        *,
        maximize: Any = None,
        minimize: Any = None,
        vary: Mapping[Any, tuple[Value | None, Value | None] | None] | Iterable[Any] | None = None,
        constraints: Sequence[Any] | Mapping[str, Any] = (),
        starts: int | None = None,
        solver: Any = None,
    ) -> Result:
        """Find the best values of the specifications in `vary`, each within (low, high), and keep them.

        The objective is a name or a Pyomo expression. Without one, it is the flowsheet's active Pyomo
        objective or the plant's own study. The flowsheet's own constraints and bounds hold, and so do
        `constraints`, which are inequalities for this call alone. With several `starts`, the best of the
        local optima from that many points is returned.
        """
        return optimize(self._workspace, Study(maximize, minimize, vary, constraints, starts), self.study, solver)

    def sweep(
        self,
        points: Mapping[Any, Iterable[Value]] | Source,
        *,
        outputs: Iterable[str] = (),
        optimize: bool | Mapping[str, Any] = False,
        jobs: Jobs = 1,
        file: str | Path | None = None,
        progress: bool = True,
    ) -> pd.DataFrame:
        """Solve at many points, with a row for each, in SI. The flowsheet is unchanged.

        `points` maps names to lists, for a grid of every combination. Or it is a DataFrame, CSV file or workbook
        with a row for each point, such as `sample` gives. The columns are the swept names, `status`, the summary,
        any further `outputs`, and `message`, which holds a failed point's reason or a solved point's warnings.

        `optimize` is True, or the arguments of `optimize`, to optimise at every point. `jobs` is a number of
        processes or any `concurrent.futures` executor. With a CSV `file`, rows are written as they finish, and
        the same call resumes after an interruption.
        """
        return Sweep(self, points, outputs, optimize).table(jobs, file, progress)

    def sample(
        self, ranges: Mapping[str, Any], count: int, *, method: str = "latin-hypercube", seed: int = 0
    ) -> pd.DataFrame:
        """Points for `sweep`, by "latin-hypercube" or "monte-carlo".

        Each name takes (low, high) for a uniform spread, or a SciPy distribution in SI.
        """
        return sample(self._names, ranges, count, method, seed)

    def sensitivities(
        self,
        outputs: Iterable[str] | None = None,
        inputs: Iterable[str] | None = None,
        *,
        optimize: bool | Mapping[str, Any] = False,
    ) -> pd.DataFrame:
        """The exact derivative of each output (a column) by each input (a row), in SI.

        By default these are the summary and every specified parameter. With `optimize`, as for `sweep`, they are
        those of the optimum, with the varied parameters among the outputs. The flowsheet is unchanged.
        """
        return sensitivities(self, outputs, inputs, optimize)[0]

    def tornado(self, output: str, inputs: Any = None, *, optimize: bool | Mapping[str, Any] = False) -> pd.DataFrame:
        """The inputs ranked by how far they move an output, to first order.

        `inputs` may map names to (low, high). Otherwise each moves by 10 % either way, or 5 K for a temperature.
        """
        return tornado(self, output, inputs, optimize)

    def pareto(
        self,
        *,
        maximize: Any = (),
        minimize: Any = (),
        vary: Any = None,
        count: int = 10,
        jobs: Jobs = 1,
        progress: bool = True,
    ) -> pd.DataFrame:
        """`count` designs that trade two objectives off, from the best in one to the best in the other.

        Name two in all, as in maximize="net_power", minimize="capital_cost". The flowsheet is unchanged.
        """
        return pareto(self, maximize, minimize, vary, count, jobs, progress)

    def freeze(self) -> Result:
        """Solve, and turn the design into a built plant, whose conditions can then be changed.

        Exchangers keep their size, turbines follow the cone law, machines lose efficiency away from their design
        flow, and the capital is spent. The specifications that sized them, such as pinches and turbine inlet
        pressures, are freed. Returns the frozen plant's solution, which is the design's.
        """
        if not self.frozen:
            solved = self._workspace.solve(None)
            design = solved.model.values(solved.solution.vector)
            for variable, _ in self._names.rules:
                if not getattr(record_of(variable), "freed", False):
                    specify(variable, design[variable])
            for unit in solved.model.units:
                unit.freeze(design)
            self._operation.begin(self, design)
            self.frozen = True
        return self.solve()

    def annual(
        self,
        weather: Source | None = None,
        *,
        electricity_price: Value | None = None,
        design_wet_bulb: Value | None = None,
        progress: bool = True,
    ) -> Year:
        """Freeze a copy of the plant, and solve it for every hour of a weather file or DataFrame.

        With no weather, it is the typical year that comes with pvlib. A plant with no `air_temperature` has
        its condensers follow the wet bulb, from `design_wet_bulb` (by default 10 °C).
        """
        return annual(self.clone(), weather, electricity_price, design_wet_bulb, progress)

    def calibrate(self, measurements: Source, *, fit: Fit, measured: Measured) -> Calibration:
        """Fit the specifications in `fit` to a table of measurements. The flowsheet is unchanged.

        The table is a DataFrame, a CSV file or a workbook, with headers such as "well.T [degC]". Columns of
        specified variables are each row's inputs, and the `measured` ones are compared with the model.
        `fit` may map names to (low, high), and `measured` may map names to their standard deviations.
        """
        return calibrate(self._workspace, measurements, fit, measured)

    def optimize_over(
        self, periods: pd.DataFrame, *, vary: Any, water_limit: Value | None = None, base_load: bool = False
    ) -> PeriodDesign:
        """Find the design with the least cost of energy over many periods, and each period's best operation.

        `periods` has a column for each parameter that differs between them, and their `hours`; see
        `weather_periods`. `water_limit` is the most make-up, in m³ a year. With `base_load`, only the power that
        every period can give is sold. The flowsheet keeps the best design.
        """
        return optimize_over(self, periods, vary, water_limit, base_load)

    def when_frozen(self, *, free: Iterable[Any] = (), hold: Iterable[Any] = ()) -> None:
        """Name specifications that only serve the design, and variables that the built plant keeps instead."""
        self._operation.free += free
        self._operation.hold += hold

    def control(
        self, name: str, variable: Any, bounds: tuple[float, float], keep_warm: tuple[Any, float] | None = None
    ) -> None:
        """Name something that an operator sets once the plant is frozen, such as a fan's speed.

        With `keep_warm`, a port and a temperature in K, it is turned down as far as is needed to stay above that.
        """
        self._operation.controls.append(Control(name, variable, bounds, keep_warm))

    def report(self, name: str, expression: Any, unit: str | None = None, doc: str = "") -> Any:
        """Add a figure to the summary, and return its variable. It can be specified or optimised by name."""
        variable = expression
        if unit is not None:
            variable = Variable(unit, doc=doc).create()
            self.add_component(name, variable)
            self.add_equation(name, variable == expression)
        self._names.summary[name] = variable
        return variable

    def expose(self, name: str, variable: Any, *, bounds: tuple[Value, Value] | None = None, rule: Any = None) -> None:
        """Make a variable, or a list of them, a parameter with a short name.

        `bounds` is its range when it is varied with none given. `rule` is an equation, or a list of them,
        that sets it until it is specified or freed.
        """
        self._names.parameters[name] = variable
        if bounds is not None:
            self._names.ranges[name] = bounds
        if rule is not None:
            pairs = zip(variable, rule, strict=True) if isinstance(variable, list) else [(variable, rule)]
            for i, (each, relation) in enumerate(pairs):
                if record := record_of(each):
                    record.freed = False
                self._names.rules.append((each, self.add_equation(f"default of {name}[{i}]", relation)))

    def _repr_html_(self) -> str:
        units = [block for block in self.block_data_objects() if isinstance(block, Unit)]
        rows = [
            [unit.label, type(unit).__name__, ", ".join(x.stream.destination.label for x in _outlets(unit))]
            for unit in units
        ]
        try:
            freedom = list(self.degrees_of_freedom().sections())
        except InputError as error:
            freedom = [("Not ready to solve", [[""], [str(error)]])]
        return html([(self.local_name, [["unit", "type", "flows to"], *rows]), *freedom], ("Fixed by default", "Free"))

    def __getattr__(self, name: str) -> Any:
        names = self.__dict__.get("_names")
        if names is not None and name in (aliases := names.summary | names.parameters):
            return aliases[name]
        return super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        names, present = self.__dict__.get("_names"), self.__dict__.get(name)
        if isinstance(value, Unit) and value.parent_block() is not None and value is not present:
            raise InputError(f"This {type(value).__name__} is already {value.label}. Make another for {name}.")
        if isinstance(value, Unit) and (hasattr(type(self), name) or name in ("net_power", "study", "frozen")):
            raise InputError(f"A flowsheet already has something called {name}. Give the unit another name.")
        if isinstance(present, Unit) and value is not present and any(port.connected for port in present.ports):
            raise InputError(
                f"{name} is connected and cannot be replaced. Use {name}.specify(...), or a new Flowsheet."
            )
        if names is not None and not isinstance(value, Component) and name in names.summary | names.parameters:
            self.specify({name: value})
        else:
            super().__setattr__(name, value)


def _outlets(unit: Unit) -> list[Any]:
    return [port for path in unit.paths for port in path.outlets if port.connected]
