"""What a real dairy adds to the simple case: today's plants, sizes, seasons, rounds and doubtful roads."""

from playwright.sync_api import expect

import milkshed
from support.roads import EQUATOR, Roads, road_study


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
    with planner.server.stalled():
        planner.pick("Season", "Winter")
        planner.press("Cancel")
        expect(page.locator(".notice")).to_contain_text("This map is from before the last change")
    planner.press("Draw it")
    expect(page.get_by_role("region", name="intake in Winter")).to_contain_text(
        f"{winter['Kuressaare']:.1f} of"
    )
    planner.settle()
    (drawn,) = (each for each in planner.drawn("plants") if each["title"] == "Kuressaare")
    assert f"{winter['Kuressaare']:.1f}" in str(drawn)

    planner.unfold("Economics")
    expect(planner.panel.locator(".accounts")).to_contain_text(units.cost.text(plan.total_cost))

    planner.tab("Compare")
    expect(planner.rows("Comparison").first).to_contain_text(f"Today3{plan.today.total_cost:.2f}")
    planner.menu("Options of Today", "Open on the map")
    planner.sees(units.cost.number(plan.today.total_cost))
    assert planner.plants() == {"Kuressaare", "Pöide", "Kärla"}


def test_a_doubtful_road_rounds_and_suggested_sites(planner, serve, tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (4.5, 0), highway="primary").way((5.5, 0), (10, 0), highway="primary")
    roads.way((4.5, 0), (5, 0), (5.5, 0), highway="primary", hgv="no")
    farms, sites = {"A": (1, 0, 20), "B": (9, 0, 5), "C": (7, 0, 5)}, {"West": (0, 0), "East": (10, 0)}
    page, study = planner.page, road_study(tmp_path / "cut", roads, farms=farms, sites=sites, fixed_cost=500)
    planner.visit(serve(study.folder), f"{2 * 500 + 20 * 1 + 5 * 1 + 5 * 3:.2f}")
    expect(page.get_by_role("region", name="Where the roads may be wrong")).to_contain_text("hgv=no")
    planner.press("Show")
    page.locator(".leaflet-popup").get_by_role("button", name="Open this road").click()
    planner.sees(f"{500 + 20 * 1 + 5 * 9 + 5 * 7:.2f}")
    assert planner.drawn("doubts") == []
    planner.save()

    planner.tab("Settings")
    planner.unfold("Tanker rounds")
    planner.type("Tanker's load", 25)
    planner.type("Tanker per km", 2)
    planner.type("Search steps", 100)
    page.get_by_role("checkbox", name="Collect the milk in rounds").click()
    planner.sees(f"{500 + 2 * (2 * 1 + 2 * 9):.2f}")  # one round to A, and one to B and C
    planner.tab("Plan")
    expect(planner.panel).to_contain_text("Not proved")
    expect(planner.rows("Tankers").get_by_role("cell").first).to_have_text("2")
    planner.press("List the rounds")
    expect(planner.cell(None, "Distance")).to_have_text("20.0")
    page.get_by_role("gridcell", name="18.0", exact=True).click()
    expect(planner.map.locator(".milkshed-stop")).to_have_count(2)

    from_east = f"{500 + 2 * (2 * 1 + 2 * 9):.2f}"  # one round to B, and one to C and A
    planner.tab("How sure is it?")
    expect(planner.rows("Next best plans").nth(1)).to_contain_text(from_east)
    expect(page.locator(".view.sensitivity")).to_contain_text(
        "found by search, so a cheaper one may be missing"
    )
    planner.tab("Forcing each site")
    expect(planner.rows("Forcing each site").first).to_contain_text(f"Westclosed{from_east}not proved")
    planner.tab("Map")

    planner.press("Undo")
    planner.press("Sites")
    planner.press("Suggest sites…")
    planner.fill_in("Suggest", How_many=2)
    planner.last_edit_is("Add 2 suggested sites")
    expect(page.get_by_role("gridcell", name="suggested", exact=True)).to_have_count(2)
