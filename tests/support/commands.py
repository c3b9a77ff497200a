"""Running `milkshed` as a user does."""

import json
import subprocess
import sys
from dataclasses import dataclass

import pytest

from milkshed_app.cli import main


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def runner(capsys, monkeypatch):
    """A function that runs a command in this process, which spares each test the imports."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["milkshed", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Result(stop.value.code, *capsys.readouterr())

    return run


def start(*arguments, **options):
    """Start a command as a process of its own."""
    command = [sys.executable, "-m", "milkshed_app", *map(str, arguments)]
    return subprocess.Popen(command, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options})
