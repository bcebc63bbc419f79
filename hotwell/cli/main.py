"""The commands and their options. The work is imported only when one runs, so that --help is quick."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from hotwell.base.errors import HotwellError, InputError
from hotwell.cli import own_code

app = typer.Typer(
    help="Simulate and optimise geothermal and other low-temperature power plants.",
    epilog="Exit status: 0 solved, 2 bad input, 3 no solution.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A plant's name, a TOML file, or FILE.py:FUNCTION.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help='Set a parameter, as in "resource_temperature=300 degF".'),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI.")]
Report = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write an .html page or an .xlsx workbook.")]
Save = Annotated[Path | None, typer.Option(metavar="FILE.json", help="Also save the result.")]
Units = Annotated[str | None, typer.Option(metavar="SI|US", help="For tables and reports. By default, those you set.")]
Exergy = Annotated[bool, typer.Option("--exergy", help="Add the exergy balance.")]
Details = Annotated[list[str] | None, typer.Option(metavar="UNIT", help="Add all the variables of a unit, or of all.")]
Output = Annotated[Path, typer.Option(metavar="FILE.csv", help="Where to write the rows, in SI.")]


@app.command("list")
def list_plants(plant: Annotated[str | None, typer.Argument(metavar="[PLANT]")] = None) -> None:
    """List the plants, or one plant's parameters with their units and defaults."""
    from hotwell.cli import commands

    commands.list_plants(plant)


@app.command()
def new(
    plant: Annotated[str, typer.Argument(metavar="PLANT")],
    output: Annotated[Path | None, typer.Option(metavar="FILE.toml", help="By default it is printed.")] = None,
    settings: Settings = None,
) -> None:
    """Write a case file for a ready plant. Any other plant, or one with --set, is written as a whole flowsheet."""
    from hotwell.cli import commands

    commands.new(plant, settings or [], output)


@app.command()
def run(
    case: CaseName,
    settings: Settings = None,
    json: Json = False,
    report: Report = None,
    exergy: Exergy = False,
    save: Save = None,
    units: Units = None,
    start: Annotated[Path | None, typer.Option(metavar="FILE.json", help="Start from a saved result.")] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Print the iterations on standard error.")] = False,
    details: Details = None,
) -> None:
    """Solve a plant."""
    from hotwell.cli import commands

    commands.run(case, settings or [], start, verbose, commands.Output(json, report, exergy, save, units, details))


@app.command()
def optimize(
    case: CaseName,
    settings: Settings = None,
    maximize: Annotated[str | None, typer.Option(metavar="NAME", help="What to make greatest.")] = None,
    minimize: Annotated[str | None, typer.Option(metavar="NAME", help="What to make least.")] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME[=LOW:HIGH]", help="With no bounds, the plant's own are used."),
    ] = None,
    starts: Annotated[int | None, typer.Option(metavar="N", help="Search from this many points.")] = None,
    json: Json = False,
    report: Report = None,
    exergy: Exergy = False,
    save: Save = None,
    units: Units = None,
    details: Details = None,
) -> None:
    """Optimise a plant. With no objective, run its default optimisation."""
    from hotwell.cli import commands

    commands.optimize(
        case,
        settings or [],
        maximize,
        minimize,
        vary or [],
        starts,
        commands.Output(json, report, exergy, save, units, details),
    )


@app.command()
def sweep(
    case: CaseName,
    output: Output,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="NAME=START:STOP:COUNT", help="Several make a grid.")
    ] = None,
    settings: Settings = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Instead of --vary: CSV or .xlsx, with a row for each point.")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="A Latin hypercube of N points, within each --vary NAME=LOW:HIGH.")
    ] = None,
    optimize: Annotated[bool, typer.Option("--optimize", help="Run its default optimisation at each.")] = False,
    jobs: Annotated[int, typer.Option(metavar="N", help="Solve in this many processes.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
) -> None:
    """Solve a plant at many points, and write each row as it finishes. The same command resumes if interrupted."""
    from hotwell.cli import sweeping

    sweeping.sweep(case, settings or [], sweeping.Where(vary or [], points, samples), optimize, jobs, scheduler, output)


@app.command()
def annual(
    case: CaseName,
    output: Output,
    settings: Settings = None,
    weather: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A service's file, or CSV or .xlsx. By default pvlib's Greensboro year."),
    ] = None,
    price: Annotated[str | None, typer.Option(metavar="VALUE", help="Of electricity sold, per kWh.")] = None,
    design_wet_bulb: Annotated[
        str | None, typer.Option(metavar="VALUE", help="For a plant with no air side. By default 10 degC.")
    ] = None,
    inputs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="CSV or .xlsx of inputs over time, such as well.flow or price.")
    ] = None,
    bridge_hours: Annotated[float, typer.Option(metavar="HOURS", help="Fill gaps in the weather up to this long.")] = 0,
) -> None:
    """Run a plant as built through a year of weather, with a row for each hour. It resumes if interrupted."""
    from hotwell.cli import commands

    commands.annual(case, settings or [], weather, inputs, price, design_wet_bulb, output, bridge_hours)


@app.command()
def lifetime(
    case: CaseName,
    output: Output,
    settings: Settings = None,
    weather: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Gives each year its seasons. By default it has the design's air."),
    ] = None,
    price: Annotated[str | None, typer.Option(metavar="VALUE", help="Of electricity sold, per kWh.")] = None,
    optimize: Annotated[bool, typer.Option("--optimize", help="First size the plant for its whole life.")] = False,
    uncertain: Annotated[
        list[str] | None, typer.Option(metavar="NAME=LOW:HIGH", help="An input to sample, for P10, P50 and P90.")
    ] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="How many lives to sample.")] = 100,
    jobs: Annotated[int, typer.Option(metavar="N", help="Run the samples in this many processes.")] = 1,
    json: Json = False,
    report: Report = None,
    units: Units = None,
    bridge_hours: Annotated[float, typer.Option(metavar="HOURS", help="Fill gaps in the weather up to this long.")] = 0,
) -> None:
    """Run a plant as built through the years as its resource cools, with a row of cash flow for each."""
    from hotwell.cli import commands

    options = {"electricity_price": price, "optimize": optimize, "samples": samples, "jobs": jobs}
    shown = commands.Output(json, report, False, None, units)
    commands.lifetime(
        case, settings or [], weather, uncertain or [], output, shown, bridge_hours=bridge_hours, **options
    )


@app.command()
def design(
    output: Output,
    site: Annotated[Path | None, typer.Argument(metavar="[SITE.toml]", help="Parameters of the plant project.")] = None,
    settings: Settings = None,
    maximize: Annotated[str | None, typer.Option(metavar="NAME", help="What to make greatest.")] = None,
    minimize: Annotated[str | None, typer.Option(metavar="NAME", help="What to make least.")] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Processes. By default one a core, up to 8.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Optimise on this Dask cluster.")] = None,
    best: Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Write the winner's case file.")] = None,
    report: Report = None,
    units: Units = None,
) -> None:
    """Find the best plant for a site, by default the cheapest, and rank the rest. It resumes if interrupted."""
    from hotwell.cli import designing

    designing.design(site, settings or [], maximize, minimize, jobs, scheduler, output, best, report, units)


@app.command()
def calibrate(
    case: CaseName,
    measurements: Annotated[
        Path, typer.Argument(metavar="MEASUREMENTS", help='CSV or .xlsx, with headers such as "well.T [degC]".')
    ],
    fit: Annotated[list[str], typer.Option(metavar="NAME[=LOW:HIGH]", help="A specification to estimate.")],
    measured: Annotated[
        list[str], typer.Option(metavar="NAME[=DEVIATION]", help="A column to compare, and its standard deviation.")
    ],
    settings: Settings = None,
    frozen: Annotated[bool, typer.Option("--frozen", help="Freeze the design first, as for a built plant.")] = False,
    loss: Annotated[
        str, typer.Option(metavar="NAME", help="squares, or for a plant's log huber or cauchy.")
    ] = "squares",
    json: Json = False,
    output: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write each row's residuals, in SI.")] = None,
) -> None:
    """Fit a plant's parameters to a table of measurements."""
    from hotwell.cli import commands

    commands.calibrate(case, settings or [], measurements, fit, measured, frozen, loss, json, output)


@app.command()
def explore(
    case: CaseName,
    settings: Settings = None,
    port: Annotated[int | None, typer.Option(metavar="N", help="By default 5006, or any that is free.")] = None,
    units: Annotated[str | None, typer.Option(metavar="SI|US", help="The units that it starts in.")] = None,
) -> None:
    """Open a live view of a plant in a browser, with a slider for each specification. Ctrl-C stops it."""
    from hotwell.cli import arguments
    from hotwell.explorer import Explorer

    found = arguments.case_with(case, settings or [])
    Explorer(found.build(), units, found).serve(port)
    raise typer.Exit(130)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # A terminal that cannot show ° should not end the run.
        getattr(stream, "reconfigure", dict)(errors="replace")
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    try:
        app(prog_name="hotwell")
    except Exception as error:
        place, is_ours = own_code.place_of(error), isinstance(error, HotwellError)
        if not (is_ours or place):
            raise
        reason = error if is_ours else f"{type(error).__name__}: {error}"
        print(f"Error: {place}: {reason}" if place else f"Error: {reason}", file=sys.stderr)
        sys.exit(3 if is_ours and not isinstance(error, InputError) else 2)
