import json
import multiprocessing
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from milkshed import InputError, load_study, solve
from milkshed.analysis.sweeps.job import Job, Outcome
from milkshed.analysis.sweeps.journal import open_journal
from milkshed.analysis.sweeps.sweeping import sweep
from support.plans import EXAMPLE, study_of
from support.problems import make_problem
from support.roads import two_islands

VARY = {"haul.limit_km": [25, 30, 45], "plant.max_capacity": ["200", "400"]}
MANY = {"vary": VARY, "supply_cases": 4, "seed": 3}


@pytest.fixture(scope="module")
def example():
    return load_study(EXAMPLE)


@pytest.fixture(scope="module")
def serial(example):
    return sweep(example, **MANY, workers=1)


def assert_same(result, expected):
    pd.testing.assert_frame_equal(result.rows, expected.rows)
    pd.testing.assert_frame_equal(result.regrets, expected.regrets)


def after_cases(count, action):
    """A progress callback that acts once, when so many cases are solved."""

    def progress(step, done, detail):
        if step == "Solving cases" and detail.startswith(f"{count} of"):
            progress.results.append(action())

    progress.results = []
    return progress


def test_a_row_for_each_case_equals_solving_it_alone(example):
    result = sweep(example, VARY, workers=1)
    assert result.rows[list(VARY)].to_numpy().tolist() == [[km, t] for km in (25, 30, 45) for t in (200, 400)]
    for row in result.rows.to_dict("records"):
        plan = solve(example, limit_km=row["haul.limit_km"], max_capacity=row["plant.max_capacity"])
        assert (row["status"], row["sites"]) == (plan.status, plan.sites)
        assert row["total_cost"] == pytest.approx(plan.total_cost or np.nan, nan_ok=True)
        assert row["reason"] == ("" if plan.found else plan.verdict)
    assert result.site_shares.set_index("site")["share"][["S1", "S2", "S9"]].tolist() == [0.5, 1, 0]


def test_supply_draws_follow_the_seed_and_are_shared_by_all_settings(example, serial):
    by_draw = serial.rows.groupby("supply_case")["supply"]
    assert by_draw.nunique().tolist() == [1, 1, 1, 1]
    assert by_draw.first().nunique() == 4
    assert by_draw.first().between(468 * 0.8, 468 * 1.2).all()
    other_seed = sweep(example, supply_cases=1, seed=4, workers=1)
    assert other_seed.rows["supply"][0] != by_draw.first()[1]


def test_regret_by_hand(tmp_path):
    # S0 costs 10 + 1 * tariff and S1 costs 2 + 3 * tariff; only S0 is within 2 km.
    study = study_of(make_problem([1], [[1, 3]], fixed_cost=[10, 2]), tmp_path)
    regrets = sweep(study, {"haul.cost_per_t_km": [1, 2, 5]}, workers=1).regrets
    assert regrets[["sites", "chosen", "max_regret"]].to_numpy().tolist() == [
        [("S1",), 2, 2],
        [("S0",), 1, 6],
    ]
    regrets = sweep(study, {"haul.limit_km": [0, 2, 3, None]}, workers=1).regrets
    assert regrets[["sites", "failed"]].to_numpy().tolist() == [[("S0",), 0], [("S1",), 1]]


def test_a_sweep_with_no_plan_at_all_keeps_its_rows(example):
    result = sweep(example, {"haul.limit_km": [1, 2]}, workers=1)
    assert result.rows["status"].tolist() == ["infeasible"] * 2
    assert result.regrets.empty
    assert not result.site_shares["share"].any()


def test_a_road_setting_is_measured_again(tmp_path):
    _, study = two_islands(tmp_path, limit_minutes=60)
    rows = sweep(study, {"roads.tanker_speed_kmh": [80, 1]}, workers=1).rows
    assert rows["status"].tolist() == ["optimal", "infeasible"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "something to vary"),
        ({"vary": {"haul.limit_kn": [1]}}, "limit_km"),
        ({"vary": {"haul.limit_km": [30, -1]}}, "limit_km"),
        ({"vary": {"haul.limit_km": []}}, "list of values"),
        ({"vary": {"plan.method": ["drop"]}}, "not a number"),
        ({"supply_cases": 10**6}, "fewer"),
        ({"supply_cases": 2, "supply_spread": 20}, "from 0 to 1"),
        ({"supply_cases": 2, "workers": 0}, "1 or more"),
        ({"supply_cases": 2, "journal": EXAMPLE / "farms.csv"}, "farms.csv"),
    ],
)
def test_bad_options_are_refused(example, options, words):
    with pytest.raises(InputError, match=words):
        sweep(example, **options)


def test_a_stopped_sweep_resumes_even_from_a_torn_line(example, serial, tmp_path):
    def stop():
        raise KeyboardInterrupt

    journal = tmp_path / "sweep.journal"
    with pytest.raises(KeyboardInterrupt):
        sweep(example, **MANY, workers=1, journal=journal, progress=after_cases(12, stop))
    journal.write_bytes(journal.read_bytes()[:-9])
    resumed = sweep(example, **MANY, workers=1, journal=journal)
    assert resumed.resumed == 11
    assert_same(resumed, serial)
    assert sweep(example, **MANY, workers=1, journal=journal).resumed == 24


def test_a_journal_is_not_used_for_a_changed_study(example, tmp_path):
    options = {"vary": {"haul.limit_km": [45]}, "workers": 1, "journal": tmp_path / "journal"}
    sweep(example, **options)
    assert sweep(example.with_farms(example.farms.assign(supply=1.0)), **options).resumed == 0
    assert sweep(example.with_settings({"plant.fixed_cost": 1}), **options).resumed == 0
    assert sweep(example, **options).resumed == 1


def test_the_first_journal_format_stays_readable():
    assert open_journal(Path(__file__).with_name("journal_1.jsonl")) == {
        "0a1b": Outcome("optimal", 12.5, 12.5, ("S1", "007")),
        "2c3d": Outcome("infeasible", None, None, ()),
    }


@pytest.mark.parametrize(
    ("text", "words"), [("id,km\n", "not a sweep"), (json.dumps({"milkshed_sweep_journal": 2}), "newer")]
)
def test_a_file_that_is_no_journal_of_ours_is_left_alone(tmp_path, text, words):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=words):
        open_journal(tmp_path / "file")
    assert (tmp_path / "file").read_text() == text


def test_local_processes_give_the_serial_rows_though_one_is_killed(example, serial):
    others = set(multiprocessing.active_children())
    progress = after_cases(3, lambda: (set(multiprocessing.active_children()) - others).pop().kill())
    assert_same(sweep(example, **MANY, workers=2, progress=progress), serial)
    assert len(progress.results) == 1
    assert set(multiprocessing.active_children()) == others


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, **options) as scheduler:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            scheduler.wait_for_workers(2, timeout=120)
            yield scheduler.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_dask_gives_the_serial_rows_though_a_worker_is_killed(example, serial, cluster, monkeypatch):
    address, workers = cluster
    pickled = []
    monkeypatch.setattr(Job, "__getstate__", lambda job: pickled.append(1) or vars(job), raising=False)
    progress = after_cases(9, workers[0].kill)
    assert_same(sweep(example, **MANY, scheduler=address, progress=progress), serial)
    assert [worker.poll() is None for worker in workers] == [False, True]
    assert len(pickled) <= 3  # for the scheduler and at most each worker, not for each of 24 cases


def test_a_scheduler_that_does_not_answer_is_bad_input(example, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("milkshed.analysis.sweeps.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler"):
            sweep(example, VARY, scheduler=f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")
