"""Nothing is lost, and nothing is written unasked."""

import json

import pytest
from playwright.sync_api import expect

import milkshed
from support.studies import contents
from support.workbench import total

ANSI = "F02"  # 8 t/day


def total_with(example, tonnes):
    farms = example.farms.copy()
    farms.loc[farms["id"] == ANSI, "supply"] = tonnes
    return total(example.with_farms(farms))


def edit_supply(planner, example, tonnes):
    planner.press("Farms")
    planner.edit_cell(ANSI, "Supply", str(tonnes))
    planner.sees(total_with(example, tonnes))


def supply_on_disk(example):
    return milkshed.load_study(example.folder).farms.set_index("id")["supply"][ANSI]


def test_a_saved_supply_and_the_open_scenario_are_there_after_a_restart(planner, serve, example):
    server = serve(example.folder)
    planner.visit(server, "1782.33")
    planner.press("Keep as scenario…")
    planner.fill_in("Keep", Name="Spring")
    edit_supply(planner, example, 30.5)
    assert supply_on_disk(example) == 8
    planner.save()
    assert supply_on_disk(example) == 30.5
    planner.leave()
    server.kill()

    planner.visit(serve())
    planner.page.get_by_role("button", name=example.name).click()  # among the recent studies
    planner.sees(total_with(example, 30.5))
    planner.press("Farms")
    expect(planner.cell(ANSI, "Supply")).to_have_text("30.5")
    expect(planner.page.get_by_role("status", name="Scenario")).to_have_text("Scenario: Spring, changed")
    expect(planner.save_state).to_have_text("Saved")


def test_unsaved_work_outlives_a_reload_and_a_kill(planner, serve, example):
    server = serve(example.folder)
    planner.visit(server, "1782.33")
    edit_supply(planner, example, 20)
    planner.visit(server, total_with(example, 20))
    expect(planner.save_state).to_have_attribute("data-safe", "true")
    planner.leave()
    workers = server.children()
    server.kill()

    with (example.folder / "study.toml").open("a") as file:
        file.write("# changed while the workbench was not running\n")
    before = contents(example.folder)
    planner.visit(serve(example.folder), total_with(example, 20))
    expect(planner.save_state).to_have_text("Unsaved changes")
    assert not [worker for worker in workers if worker.is_running() and worker.status() != "zombie"]
    planner.press("Discard it")
    planner.sees("1782.33")
    assert contents(example.folder) == before
    edit_supply(planner, example, 21)
    planner.save()  # the discarded work's conflict is gone with it
    assert supply_on_disk(example) == 21


@pytest.mark.parametrize(("answer", "on_disk"), [("Reload from disk", 9), ("Overwrite with mine", 20)])
def test_a_file_changed_meanwhile_is_never_overwritten_unasked(on_example, example, answer, on_disk):
    planner, farms = on_example, example.folder / "farms.csv"
    edit_supply(planner, example, 20)
    farms.write_bytes(farms.read_bytes().replace(b"58.3105,8.0", b"58.3105,9.0"))
    planner.press("Save")
    expect(planner.dialog).to_contain_text("farms.csv")
    assert supply_on_disk(example) == 9
    planner.answer(answer)
    expect(planner.save_state).to_have_text("Saved")
    planner.sees(total_with(example, on_disk))
    assert supply_on_disk(example) == on_disk


def test_exports_are_the_librarys_and_spare_the_inputs(on_example, example):
    planner = on_example
    planner.menu("Export", "CSV")
    planner.type("Name or full path", "farms.csv")
    expect(planner.dialog.get_by_role("alert")).to_contain_text("input")
    planner.answer("Cancel")
    (example.folder / "held" / "plan-plants.csv").mkdir(
        parents=True
    )  # it cannot be replaced, as if open in Excel
    planner.menu("Export", "CSV")
    planner.give_path(example.folder / "held" / "plan.csv")
    expect(planner.page.locator(".error-message")).to_contain_text("plan-plants.csv")
    assert [path.name for path in (example.folder / "held").iterdir()] == ["plan-plants.csv"]
    for kind, name in (("Map", "map.html"), ("Report", "report.html"), ("GeoJSON", "plan.geojson")):
        planner.export(kind, example.folder / name)
    expect(planner.page.locator(".error-message")).to_have_count(0)
    for name in ("map.html", "report.html"):
        assert "1782.33" in (example.folder / name).read_text(encoding="utf-8")
    (own, *_) = milkshed.export_plan(milkshed.solve(example), example.folder / "own.geojson")
    theirs = own.with_name(own.name.replace("own", "plan"))
    assert json.loads(theirs.read_bytes())["features"] == json.loads(own.read_bytes())["features"]
