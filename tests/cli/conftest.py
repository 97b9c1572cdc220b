import json
import shlex
from typing import NamedTuple

import pytest

from hiprec.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return json.loads(self.out)["rows"]


@pytest.fixture
def hiprec(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in a scratch folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: Run(main(shlex.split(line)), *capsys.readouterr())
