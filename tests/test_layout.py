"""What the import contract cannot see."""

import ast
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import hotwell

ROOT = Path(hotwell.__file__).parent
TREES = {path.relative_to(ROOT): ast.parse(path.read_text("utf-8")) for path in ROOT.rglob("*.py")}
PUBLIC = ("", ".economics", ".flowsheets.parts", ".flowsheets.plant", ".properties", ".units", ".units.base")


def test_no_package_reads_anothers_private_attributes():
    owners, reads = defaultdict(set), []
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef):
                owners[node.name].add(path.parts[0])
            elif isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.endswith("__"):
                if isinstance(node.ctx, ast.Store):
                    owners[node.attr].add(path.parts[0])
                else:
                    reads.append((path, node.attr))
    assert len(reads) > 100
    for name in ("_fields", "_apply_operation", "_active"):  # a named tuple's, and Pyomo's
        del owners[name]
    assert [(path, name) for path, name in reads if name in owners and path.parts[0] not in owners[name]] == []


def test_the_ready_plants_use_nothing_that_a_user_cannot():
    public = [import_module(f"hotwell{name}") for name in PUBLIC]
    offered = {id(getattr(module, name)) for module in public for name in module.__all__}
    library = ("parts", "design", "plant.py", "parameters.py", "case.py", "__init__.py")
    plants = [path for path in TREES if path.parts[0] == "flowsheets" and path.parts[1] not in library]
    own = {".".join(("hotwell", *path.with_suffix("").parts)) for path in plants}
    assert len(plants) > 13
    for path in plants:
        for node in ast.walk(TREES[path]):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("hotwell") and node.module not in own:
                for name in (each.name for each in node.names):
                    assert id(getattr(import_module(node.module), name)) in offered, (path, name)
