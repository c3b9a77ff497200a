"""Scenarios side by side, and how sure the answer is."""

from playwright.sync_api import expect

import milkshed

CENTRES = """[...document.querySelectorAll('.view.compare .map-view')]
  .map((view) => getElement(view).map.getCenter().lng)"""


def test_the_papers_three_plants_against_the_optimum(on_example, example):
    planner, page = on_example, on_example.page
    planner.tab("Settings")
    planner.type("Largest size", 200)
    planner.sees("2064.33")
    planner.tab("Plan")
    planner.site("Kihelkonna").click()
    planner.site("Kärla").click()
    planner.sees("2079.80")
    planner.press("Keep as scenario…")
    planner.type("Name", "The paper")
    expect(page.get_by_text("“The paper” is kept")).to_be_visible()
    planner.press("Optimise")
    planner.sees("2064.33")

    planner.tab("Compare")
    best, paper = planner.rows("Comparison").nth(0), planner.rows("Comparison").nth(1)
    expect(best).to_contain_text("2064.33")
    expect(paper).to_contain_text("The paper")
    expect(paper).to_contain_text("2079.80+15.47")
    expect(page.get_by_role("img", name="Chart of each plan")).to_contain_text("The paper")

    before = page.evaluate(CENTRES)
    page.get_by_role("application", name="Map 2 of the comparison").press("ArrowRight")
    page.wait_for_function(
        f"(([one, other]) => one > {before[0] + 0.05} && Math.abs(one - other) < 0.005)({CENTRES})"
    )

    planner.tab("Differences")
    plans = [milkshed.solve(example, max_capacity=200, sites=["S1", "S2", third]) for third in ("S7", "S3")]
    moved = len(milkshed.plan_difference(*plans).moved)
    expect(page.get_by_text(f"{moved} farms change plant · Opens Kärla; closes Kihelkonna")).to_be_visible()

    planner.press("Save as a page…")
    planner.give_path(example.folder / "compared.html")
    planner.answer("Done")
    assert "2079.80" in (example.folder / "compared.html").read_text(encoding="utf-8")
    assert round(milkshed.solve(milkshed.load_scenario(example, "The paper")).total_cost, 2) == 2079.80


def test_scenarios_are_renamed_copied_and_never_pass_for_newer_data(on_example, example):
    planner, page = on_example, on_example.page
    opened = page.get_by_role("status", name="Scenario")
    planner.press("Keep as scenario…")
    planner.fill_in("Keep", Name="Spring", Note="Before the census")
    expect(opened).to_have_text("Scenario: Spring")
    planner.press("Farms")
    planner.edit_cell("F02", "Supply", "80")
    expect(opened).to_have_text("Scenario: Spring, changed")
    planner.save()

    planner.tab("Compare")
    expect(page.locator(".differs")).to_contain_text("72")
    expect(planner.rows("Comparison").first).to_contain_text("540.0+72.0")
    expect(page.get_by_role("columnheader", name="A tonne")).to_be_visible()
    planner.menu("Options of Spring", "Name and note…")
    planner.fill_in("Change", Name="March")
    expect(opened).to_have_text("Scenario: March, changed")
    planner.menu("Options of March", "Copy…")
    planner.fill_in("Copy", Name="April")
    expect(page.get_by_text("Before the census")).to_have_count(2)
    assert milkshed.list_scenarios(example) == ["April", "March"]

    planner.menu("Options of April", "Open on the map")
    planner.answer("With the newer data")
    expect(opened).to_have_text("Scenario: April")
    expect(planner.cell("F02", "Supply")).to_have_text("80.0")


def test_warnings_and_assumptions_stand_in_every_view(planner, serve, example):
    sites = example.sites.replace({"name": {"Leisi": "Kärla"}})
    sites.loc[sites["id"] == "S7", "status"] = "open"
    milkshed.save_study(example.with_sites(sites).with_settings({"plan.uncollected_cost_per_t": 3}))
    planner.visit(serve(example.folder))
    planner.press("Keep as scenario…")
    planner.fill_in("Keep", Name="Before")
    planner.tab("Settings")
    planner.type("Largest size", 150)
    planner.tab("Compare")
    compare, sure = planner.page.locator(".view.compare"), planner.page.locator(".view.sensitivity")
    expect(compare.locator(".differs")).to_contain_text("Largest size is 150 t/day (against 400 t/day)")
    expect(compare.get_by_role("columnheader", name="Milk left")).to_be_visible()
    expect(compare.get_by_text("Several sites have the same name")).to_be_visible()
    planner.unfold("How far each plan is proved")
    expect(compare.get_by_text("Kihelkonna must stay open")).to_have_count(2)
    planner.tab("How sure is it?")
    planner.tab("Sweep the assumptions")
    planner.type("Largest size: values to try", "")
    planner.press("Run the sweep")
    expect(sure.locator(".sweep-results")).to_contain_text("Every case assumes: Kihelkonna must stay open")
    expect(sure.locator(".sweep-results")).to_contain_text("Several sites have the same name")


def test_a_set_that_cannot_work_keeps_its_place(on_example):
    planner = on_example
    planner.site("Pöide").click()
    expect(planner.panel).to_contain_text("No plan exists")
    planner.tab("Compare")
    expect(planner.rows("Comparison").nth(0)).to_contain_text("1782.33")
    expect(planner.rows("Comparison").nth(1)).to_contain_text("more than 45 km")
    planner.press("Find the best for each")
    expect(planner.rows("Comparison").nth(1)).to_contain_text("2063.53")


def test_next_best_forcing_and_a_sweep(on_example):
    planner, page = on_example, on_example.page
    planner.tab("How sure is it?")
    expect(planner.rows("Next best plans").nth(1)).to_contain_text("2063.53")
    planner.tab("Forcing each site")
    expect(planner.rows("Forcing each site").filter(has_text="Kihelkonna")).to_contain_text("2063.53")

    planner.tab("Sweep the assumptions")
    planner.type("Largest size: values to try", "400")
    planner.type("Cost per km: values to try", "0,05")
    expect(page.get_by_role("status", name="Cases")).to_have_text("1 case")
    planner.type("Cost per km: values to try", "dear")
    expect(planner.fault_of("Cost per km: values to try")).to_contain_text("dear")
    planner.type("Cost per km: values to try", "")
    planner.type("Longest haul: values to try", "20, 30, 45")
    expect(page.get_by_role("status", name="Cases")).to_have_text("3 cases")
    planner.press("Run the sweep")
    expect(page.get_by_text("2 of 3 cases have a plan, from 1782.33 to 2370.37")).to_be_visible()
    expect(page.get_by_role("region", name="How often each site is chosen")).to_contain_text("Pöide 100%")
    planner.rows("Least regret").first.get_by_role("button", name="Show").click()
    expect(planner.panel).to_contain_text("Your choice of sites: 4 plants")

    planner.tab("Settings")
    planner.type("Loading cost", "0.2")
    planner.tab("How sure is it?")
    expect(planner.field("Loading cost: values to try")).to_have_attribute("placeholder", "0.2")
    expect(page.get_by_text("The study has changed since this sweep")).to_be_visible()
    expect(planner.button("Show")).to_have_count(0)
