"""Writes the reference pages from the units' and plants' declarations: python docs/make_reference.py"""

import inspect
from pathlib import Path

import hotwell
from hotwell import economics, plot, properties, units
from hotwell.base.quantities import show, spell
from hotwell.flowsheets import parts, plant
from hotwell.flowsheets.case import plants
from hotwell.flowsheets.plant import parameters_of
from hotwell.model.container import Container
from hotwell.model.flowsheet import FlowsheetModel, GivesWay, names_of
from hotwell.model.option import options_of
from hotwell.model.stream import Inlet, Outlet, Passage
from hotwell.model.unit import Unit, declarations_of, units_in
from hotwell.model.variable import Variable

NOTE = "`python docs/make_reference.py` writes this page from the code's declarations."
BASIC = ("Turbine", "Pump", "HeatExchanger", "Condenser", "FlashVessel", "Mixer", "Valve", "Generator")
METHODS_OF = {
    "Flowsheet": (FlowsheetModel, Container, hotwell.Flowsheet),
    "Result": (hotwell.Result,),
    "Economics": (economics.Economics,),
}
INTERNAL = ("add_setting", "add_component", "clone", "collect_ctypes", "component_data_objects", "equations", "limits")
CONSTANTS = {
    "HOURS_PER_YEAR": "8,760.",
    "Value": 'The type of a number in SI, a text such as "150 degC", or a Pint quantity.',
    "psychrometrics": "The functions of moist air, such as `wet_bulb` and `humidity_ratio`.",
}


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def call(name: str, function: object) -> str:
    """A signature without its annotations."""
    signature = inspect.signature(function)
    kept = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return f"`{name}{signature.replace(parameters=kept, return_annotation=signature.empty)}`"


def unit_section(kind: type) -> str:
    text = [f"## {kind.__name__}", call(kind.__name__, kind.__init__), inspect.getdoc(kind) or ""]
    declared = declarations_of(kind) if issubclass(kind, Unit) else {}
    if ports := [f"`{name}`" for name, x in declared.items() if isinstance(x, Inlet | Outlet | Passage)]:
        text.append(f"Connect by {', '.join(ports)}.")
    if aliases := getattr(kind, "aliases", None):
        meanings = (f"`{name}` for `{x if isinstance(x, str) else '` and `'.join(x)}`" for name, x in aliases.items())
        text.append(f"Other names: {'; '.join(meanings)}.")
    parent = next((base for base in kind.__mro__[1:] if base.__name__ in units.__all__), None)
    inherited = declarations_of(parent) if parent else {}
    if parent:
        text.append(f"It has the variables of [{parent.__name__}](#{parent.__name__.lower()}).")
    rows = [
        [f"`{name}`", spell(x.unit), "" if x.default is None else show(x.default, ""), x.doc]
        for name, x in declared.items()
        if isinstance(x, Variable) and inherited.get(name) is not x
    ]
    text += [table(["Variable", "Unit", "Default", "Meaning"], rows)] * bool(rows)
    own, before = (options_of(x) if x and issubclass(x, Unit) else {} for x in (kind, parent))
    if options := [[f"`{name}`", x.doc] for name, x in own.items() if name not in before]:
        text.append(table(["[Option](off-design.md#running-it-as-a-plant-runs)", "Meaning"], options))
    if lacking := [f"`{name}`" for name in before if name not in own]:
        text.append(f"It does not take {', '.join(lacking)}.")
    return "\n\n".join(text)


def plant_section(name: str, build: object) -> str:
    rows = [
        [
            f"`{key}`",
            spell(kind.kind),
            "" if default is None else f"`{default}`",
            kind.doc + "".join(f"; also `{x}`" for x in kind.also),
        ]
        for key, (kind, default) in parameters_of(build).items()
    ]
    summary = ", ".join(f"`{key}`" for key in names_of(build()).summary)
    parameters = table(["Parameter", "Unit", "Default", "Meaning"], rows)
    return "\n\n".join([f"## {name}", inspect.getdoc(build) or "", parameters, f"Summary: {summary}."])


def api_section(module: object) -> str:
    lines = [f"## {module.__name__}", ""]
    for name in module.__all__:
        thing = getattr(module, name)
        lines.append(f"- {call(name, thing) if inspect.isfunction(thing) else f'`{name}`'}: {described(name, thing)}")
        for kind in METHODS_OF.get(name, ()):
            for key, method in vars(kind).items():
                method = method.__wrapped__ if isinstance(method, GivesWay) else method
                if inspect.isfunction(method) and not key.startswith("_") and key not in INTERNAL:
                    lines.append(f"  - {call(key, method)}: {first_line(method)}")
    return "\n".join(lines)


def described(name: str, thing: object) -> str:
    if hasattr(thing, "__metadata__"):
        return f"The annotation of a plant's parameter: {thing.__metadata__[0].doc}."
    return CONSTANTS.get(name) or first_line(thing)


def first_line(thing: object) -> str:
    return " ".join((inspect.getdoc(thing) or "").partition("\n\n")[0].split())


def equation_sections() -> list[str]:
    """Of the commonest units, from plants that have them."""
    sections, shown = [], {}
    for fs in (plants()["binary"](), plants()["flash"](stages=2), plants()["kalina"]()):
        shown |= {
            type(unit).__name__: fs.equations_of(unit) for unit in units_in(fs) if type(unit).__name__ not in shown
        }
    for name in BASIC:
        about = first_line(getattr(units, name))
        sections.append(
            f"## {name}\n\n{about} [Its variables](reference-units.md#{name.lower()}).\n\n$$\n{shown[name]!r}\n$$"
        )
    return sections


def pages() -> dict[str, str]:
    public = (
        "These names, the [units](reference-units.md) with `hotwell.units.base`, the [plants](reference-plants.md) and "
        "the command line are public, and later releases keep them working. Every other module is internal."
    )
    symbols = (
        "$\\dot m$ is a mass flow, $p$ a pressure, $h$ an enthalpy, $s$ an entropy and $x$ a quality. $P$ is a power, "
        "$\\dot Q$ a duty and $\\eta$ an efficiency. A subscript names the port or the state. Each state also has its "
        "fluid's equations, which tie its properties together. `fs.equations_of(unit)` gives the same for any unit."
    )
    content = {
        "equations.md": [
            "# The basic units",
            f"{NOTE} These are the very equations that are solved.",
            symbols,
            *equation_sections(),
        ],
        "reference-units.md": [
            "# Units",
            f"{NOTE} Defaults are in SI.",
            *(unit_section(getattr(units, name)) for name in units.__all__),
        ],
        "reference-plants.md": [
            "# Plants",
            f"{NOTE} In Python, a plant's name has underscores.",
            *(plant_section(*item) for item in plants().items()),
        ],
        "reference-api.md": [
            "# Functions and classes",
            NOTE,
            public,
            *map(api_section, (hotwell, plot, economics, properties, plant, parts)),
        ],
    }
    return {name: "\n\n".join(parts) + "\n" for name, parts in content.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
