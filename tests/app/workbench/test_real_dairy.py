"""What a real dairy adds to the simple case: today's plants, sizes, seasons, rounds and doubtful roads."""

import pytest
from playwright.sync_api import expect

import milkshed
from support.roads import EQUATOR, two_islands
from support.workbench import total


def choose_in_cell(planner, row, title, option):
    planner.cell(row, title).dblclick()
    planner.cell(row, title).locator(".ag-picker-field-wrapper").click()
    planner.page.get_by_role("option", name=option, exact=True).click()


def test_today_sizes_seasons_and_locks_are_edited_and_saved(on_example, example):
    planner, page = on_example, on_example.page
    for absent in ("Sizes", "Seasons", "Rounds", "Left out"):
        expect(planner.button(absent)).to_be_hidden()
    planner.tab("Settings")
    planner.unfold("Today's plants, sizes and seasons")
    planner.press("Today's plants…")
    planner.answer("Start from this plan")
    choose_in_cell(planner, "F02", "Today's plant", "Kärla")
    expect(planner.cell("F02", "Today's plant")).to_have_text("Kärla")
    planner.press("Lock farms…")
    planner.answer("Add it empty")
    choose_in_cell(planner, "F02", "Locked to", "Kuressaare")
    planner.last_edit_is("Change locked to of Ansi")

    planner.press("Add a size…")
    planner.fill_in("Add", Name="Large", Capacity=400, Fixed_cost=380, Processing=1.7)
    planner.cell(None, "Size").click()
    planner.paste([["Small", 150, 200, 2]])
    expect(planner.cell("#2", "Capacity")).to_have_text("150")
    for name, days, factor in (("Summer", 165, 1), ("Winter", 200, "0,4")):
        planner.press("Add a season…")
        planner.fill_in("Add", Name=name, Days=days, Factor=factor)
    expect(planner.cell(None, "Days")).to_have_text("365")
    planner.save()

    saved = milkshed.load_study(example.folder)
    assert (saved.current_sites["F02"], saved.locked_sites) == ("S3", {"F02": "S1"})
    assert saved.sizes[["size", "capacity", "fixed_cost"]].values.tolist() == [
        ["Large", 400, 380],
        ["Small", 150, 200],
    ]
    assert [(each.name, each.days, each.factor) for each in saved.settings.seasons] == [
        ("Summer", 165, 1),
        ("Winter", 200, 0.4),
    ]
    plan, units = milkshed.solve(saved), saved.units
    planner.sees(units.cost.number(plan.total_cost))
    planner.tab("Plan")
    against = page.get_by_role("group", name="Against today")
    expect(against).to_contain_text(
        f"Saves {units.yearly.cost.text(plan.today.total_cost - plan.total_cost)}"
    )
    expect(against).to_contain_text("CloseKärla")
    expect(planner.panel.locator(".verdict")).to_contain_text("locked")

    winter = plan.in_season("Winter").plants.set_index("name")["intake"]
    planner.pick("Season", "Winter")
    expect(page.get_by_role("region", name="intake in Winter")).to_contain_text(
        f"{winter['Kuressaare']:.1f} of"
    )
    planner.settle()
    (drawn,) = (each for each in planner.drawn("plants") if each["title"] == "Kuressaare")
    assert f"{winter['Kuressaare']:.1f}" in str(drawn)

    planner.tab("Compare")
    expect(planner.rows("Comparison").first).to_contain_text(f"Today3{plan.today.total_cost:.2f}")
    planner.menu("Options of Today", "Open on the map")
    planner.sees(units.cost.number(plan.today.total_cost))
    assert planner.plants() == {"Kuressaare", "Pöide", "Kärla"}


def test_rounds_are_listed_and_picked_out_and_sites_are_suggested(planner, serve, tmp_path):
    _, study = two_islands(tmp_path / "islands", origin=EQUATOR)
    page = planner.page
    planner.visit(serve(study.folder), total(study))
    planner.tab("Settings")
    planner.unfold("Tanker rounds")
    planner.type("Tanker's load", 25)
    planner.type("Tanker per km", 2)
    page.get_by_role("checkbox", name="Collect the milk in rounds").click()
    plan = milkshed.solve(
        study.with_settings({"tanker.capacity_t": 25, "tanker.cost_per_km": 2}), rounds=True
    )
    planner.sees(f"{plan.total_cost:.2f}")
    planner.tab("Plan")
    expect(planner.panel).to_contain_text("Not proved")
    expect(planner.rows("Tankers")).to_have_count(len(plan.plants))
    planner.press("List the rounds")
    assert float(planner.cell(None, "Distance").inner_text()) == pytest.approx(
        plan.rounds.table["km"].sum(), abs=0.06
    )
    planner.cell(1, "Plant").click()
    expect(planner.map.locator(".milkshed-stop")).to_have_count(plan.rounds.table["stops"][0])

    planner.press("Undo")
    planner.press("Sites")
    planner.press("Suggest sites…")
    planner.fill_in("Suggest", How_many=2)
    planner.last_edit_is("Add 2 suggested sites")
    expect(page.get_by_role("gridcell", name="suggested", exact=True)).to_have_count(2)
