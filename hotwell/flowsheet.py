"""The flowsheet: units, their connections and their specifications."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hotwell.base.quantities import Value, asking_for_celsius
from hotwell.base.threads import keeping_interrupts
from hotwell.model.flowsheet import FlowsheetModel, GivesWay, given_temperatures, names_of
from hotwell.model.replacing import replace
from hotwell.model.study import Study
from hotwell.model.unit import Unit
from hotwell.readers.tables import Source
from hotwell.results.freedom import Freedom, degrees_of_freedom, outline
from hotwell.results.latex import Typeset, equations_of
from hotwell.results.result import Result
from hotwell.results.saved import SavedResult, start_of
from hotwell.solver.workspace import workspace_of
from hotwell.studies.freezing import freeze
from hotwell.studies.optimize import optimize
from hotwell.studies.pareto import pareto
from hotwell.studies.points import sample
from hotwell.studies.sensitivity import sensitivities, tornado
from hotwell.studies.sweep import Sweep
from hotwell.studies.workers import Jobs

if TYPE_CHECKING:
    import pandas as pd

    # These take long to run, and are imported only then.
    from hotwell.studies.annual import Year
    from hotwell.studies.calibration import Calibration, Fit, Measured
    from hotwell.studies.lifetime import Lifetime
    from hotwell.studies.periods import PeriodDesign


class Flowsheet(FlowsheetModel):
    """A plant as one system of equations. Add units, and any Pyomo components, as attributes.

    `net_power` is a variable: the power of all turbines less what pumps, fans and losses take. With
    `overview`, the summary also has the gross power, the heat in and out, and the efficiency, as far as they apply.
    """

    def solve(
        self, *, start: Result | SavedResult | str | Path | None = None, verbose: bool = False, solver: Any = None
    ) -> Result:
        """Solve at the present specifications. No starting values are needed.

        If there is no valid solution, an error says why and the flowsheet keeps its last one. `start` is a result,
        or a saved result's file, to start from instead. `verbose` prints the iterations. `solver` names a Pyomo
        solver, such as "idaes", to use instead of the compiled one.
        """
        with asking_for_celsius(lambda: given_temperatures(self)), keeping_interrupts():
            return Result(workspace_of(self).solve(solver, None if start is None else start_of(start), verbose))

    def replace(self, name: str, unit: Unit) -> None:
        """Put another unit in the place of the one called `name`, with the same connections.

        The old unit takes its own specifications away. Those of its streams stay, and what referred to its variables
        refers to the new unit's. Earlier results do not change.
        """
        replace(self, name, unit)

    def degrees_of_freedom(self) -> Freedom:
        """What is fixed, what is free, and what to change if they do not balance."""
        return degrees_of_freedom(workspace_of(self))

    def equations_of(self, unit: Unit | str) -> Typeset:
        """A unit's equations as typeset mathematics. In a notebook, a connected unit shows them by itself."""
        return equations_of(workspace_of(self), unit)

    def save(self, file: str | Path) -> None:
        """Write the units, connections and specifications as TOML, for `load_flowsheet` and the command line.

        What cannot be written as data, such as a unit of your own, is refused by name.
        """
        from hotwell.readers.flowsheet_file.write import write_flowsheet

        write_flowsheet(self, Path(file))

    def to_pyomo(self) -> Any:
        """A `ConcreteModel` of plain algebra at the present solution, with the same component names.

        Pyomo's solvers and writers and IDAES's diagnostics take it. Each state stays in its present phase.
        """
        from hotwell.solver.plain import to_pyomo

        return to_pyomo(workspace_of(self))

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
        objective or the plant's default optimisation. The flowsheet's own constraints and bounds hold, and so do
        `constraints`, which are inequalities for this call alone. With several `starts`, the best of the
        local optima from that many points is returned.
        """
        with asking_for_celsius(lambda: given_temperatures(self)):
            return optimize(self, Study(maximize, minimize, vary, constraints, starts), solver)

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
        return sample(names_of(self), ranges, count, method, seed)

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

    def freeze(self, *, hold: Iterable[Any] = (), free: Iterable[Any] = ()) -> Result:
        """Solve, and turn the design into a built plant, whose conditions can then be changed.

        The plant keeps its hardware, its conditions and its controls, however the design was entered. Every other
        specification is freed. `hold` names variables to keep, and `free` names variables or equations to let go.

        Returns the frozen plant's solution, which is the design's, with `held` and `freed`. If freezing fails,
        the flowsheet is unchanged.
        """
        return freeze(self, hold, free)

    def annual(
        self,
        weather: Source | None = None,
        *,
        electricity_price: Value | None = None,
        design_wet_bulb: Value | None = None,
        inputs: Source | Mapping[str, Sequence[Value]] | None = None,
        file: str | Path | None = None,
        progress: bool = True,
        bridge_hours: float = 0,
    ) -> Year:
        """Freeze a copy of the plant, and solve it for every hour of a weather file or DataFrame.

        With no weather, it is the typical year that comes with pvlib. The weather sets every source of outside air.
        A plant with no `air_temperature` has each `Condenser` follow the wet bulb, from `design_wet_bulb` (by default
        10 °C).

        `inputs` is a table of further values over time, such as "well.flow" or "electricity_price". With a CSV
        `file`, hours are written as they finish, and the same call resumes after an interruption. Gaps in the
        weather are refused, but for those of up to `bridge_hours`, which are filled along a straight line.
        """
        from hotwell.studies.annual import annual

        return annual(
            self.clone(),
            weather,
            electricity_price,
            design_wet_bulb,
            progress,
            table=inputs,
            file=file,
            bridge_hours=bridge_hours,
        )

    @GivesWay
    def lifetime(
        self,
        weather: Source | None = None,
        *,
        electricity_price: Value | None = None,
        optimize: bool | Mapping[str, Any] = False,
        uncertain: Mapping[str, Any] | None = None,
        samples: int = 100,
        seed: int = 0,
        jobs: Jobs = 1,
        progress: bool = True,
        bridge_hours: float = 0,
    ) -> Lifetime:
        """Freeze a copy of the plant, run it through the years as its resource cools, and give its cash flow.

        The `Economics` gives the costs and the years, and a `Financing` the debt and tax. With `weather`, as for
        `annual`, every year has twelve seasons. Without, it has the design's air. The flowsheet is unchanged.

        With `optimize`, the plant is first sized for the least levelised cost over its whole life. It is True, or
        arguments such as {"maximize": "net_present_value", "vary": [...]}.

        `uncertain` maps names to (low, high) or a SciPy distribution, as for `sample`. Then `samples` more lives are
        run in `jobs` processes, for P10, P50 and P90.
        """
        from hotwell.studies.lifetime import Asked, lifetime

        asked = Asked(weather, electricity_price, optimize, uncertain, samples, seed, jobs, progress, bridge_hours)
        return lifetime(self, asked)

    def calibrate(self, measurements: Source, *, fit: Fit, measured: Measured, loss: str = "squares") -> Calibration:
        """Fit the specifications in `fit` to a table of measurements. The flowsheet is unchanged.

        The table is a DataFrame, a CSV file or a workbook, with headers such as "well.T [degC]". Columns of
        specified variables are each row's inputs, and the `measured` ones are compared with the model.
        `fit` may map names to (low, high), and `measured` may map names to their standard deviations.

        For a plant's log, give `loss="huber"` or `"cauchy"`. Outages, stuck sensors, repeated rows and outliers are
        then left out of the fit, and listed in `misfits`.
        """
        from hotwell.studies.calibration import calibrate

        return calibrate(workspace_of(self), measurements, fit, measured, loss)

    def optimize_over(
        self, periods: pd.DataFrame, *, vary: Any, water_limit: Value | None = None, base_load: bool = False
    ) -> PeriodDesign:
        """Find the design with the least cost of energy over many periods, and each period's best operation.

        `periods` has a column for each parameter that differs between them, and their `hours`; see
        `weather_periods`. `water_limit` is the most make-up, in m³ a year. With `base_load`, only the power that
        every period can give is sold. The flowsheet keeps the best design.
        """
        from hotwell.studies.periods import optimize_over

        return optimize_over(self, periods, vary, water_limit, base_load)

    @GivesWay
    def explore(self, *, units: str | None = None) -> Any:
        """A live view of a copy of the plant, with a slider for each specification. It needs the extra `explore`.

        Leave it as the last line of a notebook's cell, or call its `serve()` to open it in a browser. In a notebook,
        its `flowsheet` and `result` are the plant as you have left it. `units` is "SI" or "US".
        """
        # The view is an extra that is built on this package, so it is loaded by name.
        return import_module("hotwell.explorer").Explorer(self, units)

    def _repr_html_(self) -> str:
        return outline(workspace_of(self))


def load_flowsheet(file: str | Path) -> Flowsheet:
    """Read a flowsheet from TOML, as `Flowsheet.save` writes it. Nothing in the file is run."""
    from hotwell.readers.flowsheet_file.read import read_flowsheet

    return read_flowsheet(Path(file), Flowsheet)
