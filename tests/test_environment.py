"""What the README's commands say when Milkshed cannot be installed."""

import runpy
from pathlib import Path

import pytest

NO_WHEEL = """\
ERROR: Could not find a version that satisfies the requirement ortools>=9.15 (from versions: none)
ERROR: No matching distribution found for ortools>=9.15
"""
OFFLINE = "WARNING: Retrying (Retry(total=4)) after connection broken by 'NewConnectionError'\n"


@pytest.fixture
def why():
    return runpy.run_path(Path(__file__).parents[1] / "scripts" / "environment.py")["why_not_installed"]


def test_a_missing_wheel_is_not_blamed_on_the_network(why):
    assert "OR-Tools has no wheel for Python 3." in why(NO_WHEEL)
    assert "network" not in why(NO_WHEEL)
    assert "network" in why(OFFLINE + NO_WHEEL)


def test_a_processor_with_no_wheels_is_named_whichever_package_fails_first(why, monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "riscv64")
    assert "OR-Tools has no wheel" in why("error: metadata-generation-failed")
    assert "riscv64" in why("error: metadata-generation-failed")
