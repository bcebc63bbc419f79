import gc
import sys

import pytest
from hypothesis import settings

from hotwell.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The garbage collector would otherwise go through all the imported libraries thousands of times."""
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)


@pytest.fixture
def hotwell(monkeypatch, capfd, tmp_path):
    """Runs the command in this process and an empty folder, checks its exit status, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["hotwell", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capfd.readouterr()
        assert ended.value.code == status, printed.err
        return printed

    return run
