"""Regenerates docs/validation.md. With names, as in `validate.py pope`, prints only those sections."""

import sys
from importlib import import_module
from pathlib import Path

SECTIONS = [
    "cycles",
    "built_plants",
    "raft_river",
    "pope",
    "kalina",
    "towers",
    "earth_air_pipe",
    "unterhaching",
    "heat_rejection",
    "sinks",
    "solar_pond",
]
HEADING = """# Validation

hotwell's figures beside published and independently computed ones. `python benchmarks/validate.py`
regenerates this page. No constant is fitted to these figures.
"""

if __name__ == "__main__":
    text = "\n\n".join(import_module(f"validation.{name}").section().strip() for name in sys.argv[1:] or SECTIONS)
    if sys.argv[1:]:
        print(text)
    else:
        (Path(__file__).parents[1] / "docs" / "validation.md").write_text(f"{HEADING}\n{text}\n", encoding="utf-8")
