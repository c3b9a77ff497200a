"""Trying other sites and settings. Totals are the reference answers (to a cent), or the library's."""

import json

import psutil
import pytest
from playwright.sync_api import expect

import milkshed
from support.workbench import total


def test_closing_pöide_strands_farms_and_undo_brings_it_back(planner, serve, example):
    planner.visit(serve())
    planner.page.get_by_role("button", name="Try the example").click()
    planner.sees("1782.33")
    expect(planner.panel).to_contain_text("Proved: no cheaper plan exists")
    expect(planner.panel.locator(".figures dd")).to_have_text(
        ["1337.50 rub/day", "444.83 rub/day", "43.5 km"]
    )
    expect(planner.panel).to_contain_text("257.1 of 400 t/day")

    planner.site("Pöide").click()
    measured = milkshed.measure(example)
    km = measured.km[:, list(measured.site_ids).index("S1")]
    too_far = {farm for farm, distance in zip(measured.farm_ids, km, strict=True) if distance > 45}
    expect(planner.page.locator(".notice")).to_contain_text(f"{len(too_far)} farms cannot be served")
    planner.settle()
    assert {farm["farm"] for farm in planner.drawn("farms") if farm["style"]["shape"] == "warning"} == too_far
    expect(planner.panel.locator(".remedies")).to_contain_text("Pöide")

    planner.page.keyboard.press("Control+Z")
    planner.sees("1782.33")
    assert {zone["site"] for zone in planner.drawn("catchments") if "site" in zone} == {"S1", "S2"}
    planner.press("Redo")
    expect(planner.panel).to_contain_text("No plan exists")
    planner.panel.locator(".remedies").get_by_role("button", name="Pöide").click()
    planner.sees("1782.33")


def test_pins_hold_while_the_rest_is_optimised(on_example, example):
    planner = on_example
    planner.tool("Pin")
    planner.site("Kihelkonna").click()
    planner.sees("2063.53")
    assert planner.plants() == {"Kuressaare", "Pöide", "Kihelkonna"}
    expect(planner.panel.locator(".verdict")).to_contain_text("Kihelkonna")

    planner.site("Kihelkonna").click()
    planner.sees("1782.33")
    planner.site("Kuressaare").click(button="right")
    planner.press("Pin closed")
    barred = example.sites.assign(
        status=["closed" if id_ in ("S1", "S7") else "candidate" for id_ in example.sites["id"]]
    )
    planner.sees(total(example.with_sites(barred)))
    assert not planner.plants() & {"Kuressaare", "Kihelkonna"}


def test_no_choice_goes_unasked(on_example, example):
    planner = on_example
    planner.tab("Settings")
    planner.type("Number of plants", 3)
    planner.sees("2063.53")
    planner.site("Kärla").click()
    expect(planner.dialog).to_contain_text("asks for 3 plants")
    planner.answer("Cancel")
    planner.last_edit_is("Change number of plants")
    planner.site("Kärla").click()
    planner.answer("Go ahead")
    planner.sees(total(example, sites=["S1", "S2", "S7", "Kärla"]))

    planner.site("Leisi").click(button="right")
    planner.press("Pin open")
    by_hand = total(example, sites=["S1", "S2", "S7", "Kärla", "Leisi"])
    planner.sees(by_hand)
    planner.site("Leisi").click()
    expect(planner.dialog).to_contain_text("Leisi is pinned open")
    planner.answer("Cancel")
    expect(planner.dialog).to_have_count(0)
    planner.type("Number of plants", 2)
    expect(planner.dialog).to_contain_text("by hand")
    planner.answer("Cancel")
    expect(planner.field("Number of plants")).to_have_value("")
    planner.sees(by_hand)


def test_settings_and_the_method(on_example):
    planner = on_example
    planner.tab("Settings")
    for typed in ("1,500", "60.000"):
        planner.type("Largest size", typed)
        expect(planner.fault_of("Largest size")).to_contain_text(typed)
    planner.type("Cost per km", "")
    expect(planner.fault_of("Cost per km")).to_have_text("This cannot be empty.")
    planner.type("Cost per km", "0,039")
    planner.type("Longest haul", 5)
    planner.press("See why")
    planner.panel.get_by_role("button", name="Set “Longest haul” to").click()
    expect(planner.panel).to_contain_text("Best plan")
    planner.press("Undo")
    planner.press("Undo")
    planner.tab("Settings")
    for typed in ("60 000", "60,000.00"):
        planner.type("Largest size", typed)
        expect(planner.field("Largest size")).to_have_value("60000")
    planner.press("Undo")
    expect(planner.field("Largest size")).to_have_value("400")
    planner.type("Largest size", 200)
    planner.sees("2064.33")
    expect(planner.page.locator(".field").get_by_role("alert")).to_have_count(0)
    planner.pick("Method", "Drop the smallest")
    planner.sees("2090.99")
    planner.tab("Plan")
    expect(planner.panel).to_contain_text("Not proved")
    planner.press("Undo")
    planner.press("Undo")
    planner.sees("1782.33")
    planner.tab("Settings")
    expect(planner.page.get_by_role("textbox", name="Largest size", exact=True)).to_have_value("400")


def test_the_slider_steps_through_the_elimination(on_example, example):
    planner, steps = on_example, milkshed.solve(example, method="drop").steps
    caption, slider = (planner.page.get_by_role(role, name="Step") for role in ("status", "slider"))
    slider.press("ArrowRight")
    planner.sees("4004.13")
    slider.press("ArrowRight")
    planner.sees(f"{steps[1].total_cost:.2f}")
    assert len(planner.plants()) == 8
    expect(planner.page.get_by_role("status", name="Saving")).to_have_text("Saved")
    planner.press("Play the elimination")
    expect(caption).to_contain_text(f"Step {len(steps)} of {len(steps)}, 2 plants")
    planner.sees("1782.33")


def test_quick_clicks_end_at_the_last_ones_plan(on_example):
    planner = on_example
    for name in ("Kärla", "Valjala", "Leisi", "Mustjala", "Kihelkonna", "Salme", "Liiva"):
        planner.site(name).dispatch_event("click")
    planner.sees("4004.13")
    assert len(planner.plants()) == 9


def test_a_map_that_is_drawn_in_changes_equals_one_drawn_afresh(on_example, example):
    planner, page = on_example, on_example.page
    page.get_by_role("checkbox", name="Isochrones").click()
    planner.tab("Settings")
    planner.type("Largest size", 200)
    planner.sees("2064.33")
    planner.site("Kärla").click()
    planner.site("Kihelkonna").click()
    planner.sees("2079.80")
    plan = milkshed.solve(example, max_capacity=200, sites=["S1", "S2", "S3"])
    for layer in milkshed.plan_scene(
        plan, compact=True, only=["farms", "hauls", "catchments", "isochrones", "plants"]
    )["layers"]:
        fresh = json.loads(json.dumps([feature["properties"] for feature in layer["features"]]))
        assert sorted(planner.drawn(layer["key"]), key=json.dumps) == sorted(fresh, key=json.dumps)
        shapes = planner.map.locator(f".leaflet-milkshed-{layer['key']}-pane .leaflet-interactive")
        expect(shapes).to_have_count(len(fresh))
    radii = page.evaluate(
        """[...document.querySelectorAll('.view.map .leaflet-milkshed-farms-pane > svg path')]
        .map((path) => path.getBBox().width).filter(Boolean)"""
    )
    assert len(radii) > 50 and radii == pytest.approx(sorted(radii, reverse=True), abs=0.1)


def test_a_lost_worker_is_replaced(planner, serve, example):
    server = serve(example.folder)
    planner.visit(server, "1782.33")
    workers = server.workers()
    assert workers
    for worker in workers:
        worker.kill()
        while (worker.status(), worker.num_threads()) != (psutil.STATUS_ZOMBIE, 1):
            planner.page.wait_for_timeout(20)
    planner.site("Kihelkonna").click()
    planner.sees("2063.53")


def test_cancelling_a_solve_on_estonia(planner, serve, shared):
    planner.visit(serve(shared / "studies" / "estonia"), "17968.33")
    planner.tab("Settings")
    planner.page.get_by_role("checkbox", name="Each farm ships to one plant only").click()
    planner.sees("17970.65")
    planner.type("Largest size", 300)  # whole farms fit these so tightly that the proof outlasts this test
    expect(planner.page.locator(".status-bar").get_by_text("gap")).to_be_visible()
    planner.tab("Plan")  # the page answers meanwhile
    expect(planner.panel).to_be_visible()
    planner.press("Cancel")
    expect(planner.panel).to_contain_text("The work was stopped")
    expect(planner.button("Cancel")).to_be_hidden()
    expect(planner.total).to_have_count(0)
    expect(planner.page.locator(".notice")).to_contain_text("This map is from before the last change")

    planner.press("Undo")
    planner.sees("17970.65")
    planner.press("Undo")
    planner.sees("17968.33")
    planner.tab("Settings")
    planner.type("Largest size", 1000)
    planner.sees("17798.25")
