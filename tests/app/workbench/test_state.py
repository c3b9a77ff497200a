"""The workbench's parts that need no browser."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

import milkshed
from milkshed.distances import estimating
from milkshed_app.workbench.state import edits, jobs, user_files
from milkshed_app.workbench.state.colours import SiteColours
from milkshed_app.workbench.state.document import Document
from milkshed_app.workbench.state.fields import FIELDS, USUAL_FACTOR
from milkshed_app.workbench.state.rewording import advised_settings, reworded
from milkshed_app.workbench.state.worker import Worker


@pytest.mark.parametrize("display", [{}, {"display.milk": "litres", "display.period": "year"}])
def test_every_field_reads_back_what_it_shows(example, display):
    study = example.with_settings(display)
    for field in FIELDS.values():
        if field.is_number(study):
            for value in (field.value(study) or 0, 0.039, 1.234, 60_000, 1e-6):
                read = field.read(study, field.text(study, value))
                assert read == pytest.approx(value, rel=1e-5), field.key


def test_straight_lines_take_the_librarys_usual_factor():
    assert USUAL_FACTOR == estimating.USUAL_FACTOR


def test_an_empty_field_shows_what_it_means(example):
    shown = {key: field.when_empty(example) for key, field in FIELDS.items()}
    assert (shown["plant.fixed_cost"], shown["roads.max_snap_km"]) == ("by cost table", "2")
    assert FIELDS["plant.fixed_cost"].when_empty(example.with_settings({"inputs.cost_table": None})) == "0"


def test_messages_name_fields_in_the_windows_units(example):
    study = example.with_settings({"display.milk": "kg"})
    assert reworded(study, "Raise max_capacity to 404.5.") == "Raise “Largest size” to 404 500 kg/day."
    assert reworded(study, "Add cost_per_t_km under [haul].") == "Add “Cost per km”."
    (differs,) = milkshed.input_differences(study, study.with_settings({"plant.max_capacity": 200}))
    assert reworded(study, differs) == "“Largest size” is 200 000 kg/day (against 400 000 kg/day)"
    assert advised_settings("Raise max_snap_km to 0.8. Raise max_snap_km to 0.2.") == {
        "roads.max_snap_km": 0.8
    }


@pytest.mark.parametrize(
    "changes",
    [
        {"inputs.roads": "gone.osm"},
        {"seasons": [{"name": "Summer", "days": 0}]},
        {"seasons": [{"name": "Summer", "days": 90}] * 2},
        {"seasons": [{"name": "Year", "days": 365}], "plan.rounds": True},
    ],
)
def test_messages_name_no_flag_and_no_section(example, changes):
    with pytest.raises(milkshed.InputError) as raised:
        milkshed.solve(example.with_settings(changes))
    assert not re.search(
        r"--|\[|\w_\w|Settings:", reworded(example, str(raised.value)).replace(str(example.folder), "")
    )


def test_suggested_sites_are_not_added_twice(example):
    study = edits.allowing_estimates(example)
    suggested = milkshed.suggest_sites(study, 2)
    once = edits.add_sites(study, suggested[:1]).study
    both = edits.add_sites(once, suggested).study
    assert list(both.sites["name"][9:]) == list(suggested["name"])
    with pytest.raises(milkshed.InputError, match="already"):
        edits.add_sites(both, suggested)


def test_a_site_that_farms_name_is_not_removed(example):
    study = example.with_farms(example.farms.assign(current_site="Pöide"))
    with pytest.raises(milkshed.InputError, match="Pöide stands under “Today's plant” in 61 rows"):
        edits.remove_rows(study, "site", ["S2"])


def test_norways_plants_keep_their_colours_when_one_closes(shared):
    best, colours = milkshed.solve(milkshed.load_study(shared / "studies" / "norway")), SiteColours()
    before = colours.for_plans([best])
    fewer = milkshed.solve(best.study, best.measured, sites=[site for site in best.sites if site != "T02"])
    assert len(fewer.sites) == 8
    for plans in ([fewer], [best, fewer]):
        after = colours.for_plans(plans)
        assert [after[site] for site in best.sites] == [before[site] for site in best.sites]


def test_renaming_a_site_keeps_the_farms_that_name_it(example):
    study = example.with_farms(example.farms.assign(current_site="Pöide"))
    renamed = edits.change_cells(study, "site", {"S2": {"name": "Orissaare"}}, "").study
    assert set(renamed.current_sites.values()) == {"S2"} and len(renamed.current_sites) == 61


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


def test_the_open_scenario_is_remembered_until_it_is_deleted(example, tmp_path, monkeypatch):
    monkeypatch.setenv("MILKSHED_STATE", str(tmp_path / "state"))
    milkshed.save_scenario(example, "Spring")
    user_files.remember_scenario(example, "Spring")
    user_files.remember(example, [])
    name, kept = Document(example).history.current.scenario
    assert name == "Spring" and kept.same_content(example)
    milkshed.delete_scenario(example, "Spring")
    assert Document(example).history.current.scenario is None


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
