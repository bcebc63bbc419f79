"""Every example in the README and the docs runs, and the reference is current."""

import json
import re
import runpy
import shlex
import sys
from importlib.metadata import version
from pathlib import Path
from unittest.mock import create_autospec

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [
    page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))] if "```" in page.read_text("utf-8")
]
WEATHER = "air_temperature [degC],relative_humidity [%]\n5,80\n12,70\n24,45\n"
USERS_FILES = {
    "site.epw": WEATHER,
    "munich.epw": WEATHER,
    "tests.csv": "well.T [degC],net_power [kW]\n140,3290\n150,4110\n160,5050\n",
}
FEW_CANDIDATES = ["--jobs=1", *(f"--set={x}" for x in ("fluid=R134a", "cycle=binary", "lift=pumped", "recuperator=no"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, hotwell, tmp_path, monkeypatch):
    monkeypatch.setattr("hotwell.explorer.Explorer.serve", lambda *_: sys.exit(0))  # It would serve until Ctrl-C.
    for name, content in USERS_FILES.items():
        (tmp_path / name).write_text(content)
    names, ran = {}, 0
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE):
        if named := re.match(r"# (\w+\.\w+)\n", code):
            (tmp_path / named[1]).write_text(code, encoding="utf-8")
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            ran += 1
        elif language == "toml" and "plant =" in code:
            (tmp_path / "case.toml").write_text(code, encoding="utf-8")
            hotwell("run", "case.toml")
        for line in re.findall(r"^(?:\$ )?hotwell (.*)", code.replace("\\\n", ""), re.MULTILINE):
            hotwell(*shlex.split(line, comments=True), *FEW_CANDIDATES * line.startswith("design"))
            ran += 1
    assert ran or page.name == "performance.md"


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_reference_is_what_the_declarations_give():
    for name, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "Run python docs/make_reference.py"


def test_the_validation_page_is_not_replaced_by_a_poorer_one(tmp_path, monkeypatch):
    import validate

    monkeypatch.setattr(validate.tower_data, "MISSING", "Set HOTWELL_TOWER_DATA.")
    (page := tmp_path / "validation.md").write_text("whole")
    with pytest.raises(SystemExit, match="HOTWELL_TOWER_DATA"):
        validate.main([], page)
    assert page.read_text() == "whole"


def test_the_idaes_example_builds_and_has_no_freedom_left(monkeypatch):
    """IDAES's property functions are a binary that it downloads. Each is replaced by a constant."""
    import pyomo.environ as pyo
    from idaes.core.util.model_statistics import degrees_of_freedom
    from idaes.models.properties.general_helmholtz import helmholtz_functions

    external = pyo.ExternalFunction
    monkeypatch.setattr(helmholtz_functions, "helmholtz_available", lambda: True)
    monkeypatch.setattr(pyo, "ExternalFunction", lambda library, function, **named: external(lambda *_: 1.0, **named))
    block = helmholtz_functions.HelmholtzParameterBlockData
    monkeypatch.setattr(block, "htpx", create_autospec(block.htpx, return_value=1e3))
    page, names = (ROOT / "docs" / "from-tespy-or-idaes.md").read_text("utf-8"), {}
    exec(re.findall(r"^```py\n(.*?)^```", page, re.DOTALL | re.MULTILINE)[0], names)
    assert degrees_of_freedom(names["m"]) == 0


def test_every_exercise_has_a_solution_and_every_cell_has_been_run():
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        text = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
        exercises, solutions = text.partition("## Exercises")[2].split("## Solutions")
        assert re.findall(r"^(\d)\. ", exercises, re.MULTILINE) == re.findall(r"\*\*(\d)\.", solutions) != [], path.name
        assert all(cell["execution_count"] for cell in cells if cell["cell_type"] == "code"), path.name


def test_the_citation_file_has_the_packages_version():
    assert f"\nversion: {version('hotwell')}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
