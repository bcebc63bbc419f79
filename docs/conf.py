"""Sphinx's settings for the manual as a site: make docs

Its sources are `docs/` and `notebooks/`, so it is built from the top of the repository.
"""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "hotwell"
copyright = "the hotwell contributors"
extensions = ["myst_nb"]
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build", "tests", "hotwell"]
html_theme = "furo"
html_static_path = ["site"]
html_css_files = ["manual.css"]
html_copy_source = False
html_math_renderer = "mathml"
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_dmath_allow_space = myst_dmath_allow_digits = False  # A price in dollars is no formula.
myst_heading_anchors = 3
nb_execution_mode = "off"  # The notebooks hold their outputs, and `make notebooks` runs them.
nb_merge_streams = True
nb_render_markdown_format = "myst"


def typeset(writer: Any, node: Any) -> None:
    """As MathML, which a browser typesets with no script and no internet. An `aligned` list becomes a table."""
    latex = node.astext().strip()
    if rows := re.fullmatch(r"\\begin\{aligned\}(.*)\\end\{aligned\}", latex, re.DOTALL):
        cells = (row.strip().removeprefix("&").split("&&") for row in rows[1].split("\\\\\n"))
        lines = ("".join(f"<td>{convert(cell, display='block')}</td>" for cell in row) for row in cells)
        html = f'<div class="equations"><table><tr>{"</tr><tr>".join(lines)}</tr></table></div>'
    else:
        html = convert(latex, display="block" if isinstance(node, nodes.math_block) else "inline")
    if unknown := re.findall(r">(\\[A-Za-z]+)<", html):
        raise ValueError(f"{node.source}: {unknown[0]} cannot be typeset.")
    writer.body.append(html)
    raise nodes.SkipNode


def add_front_door(app: Any, error: Exception | None) -> None:
    redirect = '<!DOCTYPE html><meta http-equiv="refresh" content="0; url=docs/index.html"><title>hotwell</title>'
    Path(app.outdir, "index.html").write_text(redirect, encoding="utf-8")


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
    app.connect("build-finished", add_front_door)
