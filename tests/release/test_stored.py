"""What users stored with a release opens whole, and gives the same plan."""

import hashlib
import json
import os
from pathlib import Path

import pytest

import milkshed

STUDIES = ["roads", "measurement", "table", "own_columns", "own_site_columns"]


def assert_holds(today, frozen, where=""):
    """All that was frozen is there. Tables and settings may have gained columns and keys."""
    if isinstance(frozen, dict):
        for key, value in frozen.items():
            assert key in today, f"{where}.{key} is gone"
            assert_holds(today[key], value, f"{where}.{key}")
    elif isinstance(frozen, list):
        assert len(today) == len(frozen), f"{where} was {frozen}, and is {today}"
        for index, value in enumerate(frozen):
            assert_holds(today[index], value, f"{where}[{index}]")
    else:
        assert today == (pytest.approx(frozen) if isinstance(frozen, float) else frozen), where


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_opens(freeze, samples, expected, name):
    assert_holds(freeze.contents(milkshed.load_study(samples / name)), expected[name]["study"])


@pytest.mark.parametrize(
    ("name", "of_farms", "of_sites"),
    [
        ("own_columns", "cows plant season kind size", "cows plant season kind size"),
        ("own_site_columns", "current_site locked_site", ""),
    ],
)
def test_a_users_own_columns_stay_their_own(samples, name, of_farms, of_sites):
    study = milkshed.load_study(samples / name)
    assert (list(study.farm_extras), list(study.site_extras)) == (of_farms.split(), of_sites.split())
    plan, plain = milkshed.solve(study), milkshed.solve(milkshed.load_study(samples / "table"))
    assert plan.found
    assert (plan.sites, plan.total_cost) == (plain.sites, pytest.approx(plain.total_cost))


@pytest.mark.parametrize("name", STUDIES)
def test_a_scenario_opens(freeze, samples, expected, name):
    study = milkshed.load_study(samples / name)
    assert milkshed.list_scenarios(study) == ["Pöide closed"]
    assert_holds(freeze.contents(milkshed.load_scenario(study, "Pöide closed")), expected[name]["scenario"])


@pytest.mark.parametrize("name", STUDIES)
def test_unsaved_work_opens_and_can_be_saved(freeze, samples, expected, name):
    work = milkshed.read_snapshot(milkshed.load_study(samples / name), samples / name / "unsaved.json")
    assert_holds(freeze.contents(work), expected[name]["unsaved"])
    milkshed.save_study(work)
    saved = freeze.contents(milkshed.load_study(samples / name))
    assert_holds(saved, {key: expected[name]["unsaved"][key] for key in ("farms", "sites", "plan")})


def test_the_workbench_looks_for_unsaved_work_where_it_was_left(freeze, samples):
    path = samples / "table" / "study.toml"
    name = f"{hashlib.sha256(os.fsencode(path)).hexdigest()[:20]}.json"
    assert freeze.recent.unsaved_path(path) == Path(os.environ["MILKSHED_STATE"]).resolve() / "unsaved" / name


def test_a_measurement_keeps_the_ground_that_zones_are_drawn_from(freeze, samples, expected):
    measured = milkshed.measure(milkshed.load_study(samples / "measurement"))
    assert not measured.has_roads
    assert_holds(freeze.ground_reached(measured), expected["measurement"]["ground"])


@pytest.mark.parametrize("name", STUDIES[1:])
def test_a_sweep_resumes_without_solving_a_case_again(freeze, samples, expected, name):
    frozen, journal = expected[name]["sweep"], samples / name / "sweep.journal"
    swept = milkshed.sweep(milkshed.load_study(samples / name), journal=journal, **frozen["options"])
    assert swept.resumed == len(frozen["rows"]["status"]) > 0
    assert_holds(freeze.columns(swept.rows), frozen["rows"])


def test_recent_studies_are_listed_with_their_overlays(freeze, samples):
    stored = (samples / "recent.json").read_text("utf-8")
    stored = stored.replace(freeze.PLACEHOLDER, json.dumps(str(samples))[1:-1])
    state = Path(os.environ["MILKSHED_STATE"])
    state.mkdir()
    (state / "recent.json").write_text(stored.replace("/", json.dumps(os.sep)[1:-1]), "utf-8")
    listed = [(f"Sample: {name}", samples / name / "study.toml") for name in ("table", "roads")]
    assert freeze.recent.recent_studies() == listed
    assert freeze.recent.overlays_of(milkshed.load_study(samples / "roads")) == [samples / "table/farms.csv"]
