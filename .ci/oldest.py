"""Install the lowest version of each dependency that pyproject.toml allows, and run a quick set of tests on them."""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
TESTS = ["tests/test_everyday_use.py", "tests/readers/test_weather.py", "tests/base"]


def main(folder: str) -> None:
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    lowest = [requirement.replace(">=", "==") for requirement in declared]
    python = str(Path(folder).resolve() / "bin" / "python")
    for command in (
        [sys.executable, "-m", "venv", folder],
        [
            python,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-compile",
            "--editable",
            str(ROOT),
            *lowest,
            "pytest",
            "hypothesis",
        ],
        [python, "-m", "pytest", "-q", "-o", "addopts=", "--disable-warnings", *TESTS],
    ):
        if code := subprocess.run(command, cwd=ROOT, check=False).returncode:
            sys.exit(code)


if __name__ == "__main__":
    main(sys.argv[1])
