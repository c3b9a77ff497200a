"""Each test here runs for every frozen release. The frozen folders are never edited."""

import json
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

HERE = Path(__file__).resolve().parent


@pytest.fixture(scope="session")
def freeze():
    return SimpleNamespace(**runpy.run_path(str(HERE.parents[1] / "scripts" / "freeze_release.py")))


@pytest.fixture(params=sorted(path.parent.name for path in HERE.glob("*/samples")))
def release(request):
    return HERE / request.param


@pytest.fixture
def samples(release, tmp_path, monkeypatch):
    """A copy of the release's samples, for a user whose workbench remembers nothing yet."""
    monkeypatch.setenv("MILKSHED_STATE", str(tmp_path / "state"))
    return shutil.copytree(release / "samples", tmp_path.resolve() / "samples")


@pytest.fixture
def expected(release):
    return json.loads((release / "expected.json").read_text("utf-8"))
