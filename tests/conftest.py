import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from liqmap.cli import main


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("LIQMAP_TEST_DATA")
    if not folder:
        pytest.skip("needs the real data: set LIQMAP_TEST_DATA to its folder")
    return Path(folder)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command line in this process, in English."""
    monkeypatch.setenv("LIQMAP_LANG", "en")

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Ran(ended.value.code, *capsys.readouterr())

    return run
