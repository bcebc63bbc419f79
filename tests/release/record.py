"""Records what a release promises. Run it with that release installed: python tests/release/record.py FOLDER"""

import inspect
import json
import shutil
import sys
from pathlib import Path

import typer

import hotwell
from hotwell import economics, flowsheets, plot, properties, units
from hotwell.cli.main import app
from hotwell.units import base


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [[x.name, x.kind.name, None if x.default is x.empty else repr(x.default)] for x in parameters]


def interface():
    """Every public name, with the arguments of what can be called, and every command's arguments and flags."""
    found = {}
    for module in (hotwell, economics, flowsheets, plot, properties, units, base):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = signature(thing) if inspect.isfunction(thing) else []
            for key in dir(thing) if inspect.isclass(thing) else ():
                member = inspect.getattr_static(thing, key)
                ours = inspect.isfunction(member) and member.__module__.startswith("hotwell")
                if (
                    ours
                    and (key == "__init__" or not key.startswith("_"))
                    and (module is not units or key == "__init__")
                ):
                    found[f"{path}.{key}"] = signature(member)
    for name, command in typer.main.get_command(app).commands.items():
        found[f"hotwell {name}"] = [
            [x.opts[0], x.param_type_name, None if x.required else repr(x.default)] for x in command.params
        ]
    return found


def declarations():
    """Each unit's variables with their unit and default, and its ports."""
    found = {}
    for name in units.__all__:
        members = {key: x for each in reversed(getattr(units, name).__mro__) for key, x in vars(each).items()}
        found[name] = {key: [x.unit, x.default] for key, x in members.items() if isinstance(x, base.Variable)}
        found[name] |= {
            key: None for key, x in members.items() if isinstance(x, base.Inlet | base.Outlet | base.Passage)
        }
    return found


def record(folder, root):
    shutil.copytree(root / "examples", folder / "cases")
    shutil.copy(economics.CostSet.path("raft-river"), folder / "costs.toml")
    from hotwell.flowsheets.case import Case

    results = {path.name: Case.read(path).build().solve() for path in sorted((folder / "cases").glob("*.toml"))}
    figures = {name: {key: x.to_dict()[key] for key in ("summary", "parameters")} for name, x in results.items()}
    for name, content in (("interface", interface()), ("units", declarations()), ("results", figures)):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for name, result in (("optimum", flowsheets.flash(stages=1).optimize()), ("fill", results["tower-fill.toml"])):
        result.save(path := folder / f"saved-{name}.json")
        path.write_text(json.dumps(json.loads(path.read_text())))

    from hotwell.studies.sweep import Sweep

    sweep = Sweep(flowsheets.binary(), {"brine_flow": range(60, 120, 5)}, (), False)
    sweep._lot = 4
    next(sweep.write(folder / "interrupted.csv", 1, progress=False))


if __name__ == "__main__":
    record(Path(sys.argv[1]), Path(hotwell.__file__).parents[1])
