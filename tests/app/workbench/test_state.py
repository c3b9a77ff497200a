"""The workbench's parts that need no browser."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import milkshed
from milkshed_app.workbench.state import jobs, user_files
from milkshed_app.workbench.state.typed_numbers import typed_number, typed_numbers
from milkshed_app.workbench.state.worker import Worker


@pytest.mark.parametrize(
    ("text", "number"),
    [(" 12.5 ", 12.5), ("12,5", 12.5), ("0,039", 0.039), ("−3", -3), ("1e-6", 1e-6), ("", None)],
)
def test_typed_numbers(text, number):
    assert typed_number(text, "Supply") == number


@pytest.mark.parametrize("text", ["1,500", "12 t", "nan", "1e999", "1.234,5", "1_000"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(milkshed.InputError, match="Supply"):
        typed_number(text, "Supply")


def test_typed_lists():
    assert typed_numbers("200,400", "") == typed_numbers("200, 400, 200", "") == [200, 400]
    assert typed_numbers("0,5; 0,75", "") == [0.5, 0.75]


def test_the_first_format_of_recent_studies_is_read_and_a_newer_one_is_left_alone(
    example, tmp_path, monkeypatch
):
    monkeypatch.setenv("MILKSHED_STATE", str(tmp_path))
    entry = {"name": "Saared", "path": str(example.path), "overlays": ["parks.gpkg"]}
    (tmp_path / "recent.json").write_text(json.dumps({"format": 1, "studies": [entry]}))
    assert user_files.recent_studies() == [("Saared", example.path)]
    assert [path.name for path in user_files.overlays_of(example)] == ["parks.gpkg"]

    (tmp_path / "recent.json").write_text('{"format": 2}')
    user_files.remember(example, [])
    assert (tmp_path / "recent.json").read_text() == '{"format": 2}'


async def cancel_one_job_and_run_another(worker, example):
    started = asyncio.Event()
    endless = example.with_settings({"plan.whole_farms": True, "plant.max_capacity": 52})  # no tonne to spare
    old = asyncio.create_task(worker.run(jobs.solve, endless, progress=lambda *_: started.set()))
    await started.wait()
    old.cancel()
    return await worker.run(jobs.solve, example, progress=lambda *_: None)


def test_a_cancelled_job_never_answers_for_the_next(example):
    worker = Worker()
    try:
        # A thread of its own, since the browser's driver may hold this one's event loop.
        with ThreadPoolExecutor(1) as thread:
            plan = thread.submit(asyncio.run, cancel_one_job_and_run_another(worker, example)).result(120)
    finally:
        worker.close()
    assert round(plan.total_cost, 2) == 1782.33
