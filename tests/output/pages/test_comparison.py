"""Plans side by side, in a real browser with no network."""

import re

import pytest

import milkshed
from support.maps import crowded_plan
from support.pages import AWKWARD, MAPS, drawn, visit
from support.roads import CAUSEWAY, two_islands


def test_compared_maps_pan_together_and_a_failed_set_keeps_its_place(page, example, tmp_path):
    plans = [milkshed.solve(example, sites=sites) for sites in (["S1", "S2"], ["S1"], ["S1", "S2", "S7"])]
    visit(page, milkshed.write_comparison(plans, tmp_path / "compared.html"))
    first, failed, third = page.locator("table.comparison tbody tr").all_inner_texts()
    assert "1782.33" in first
    assert "more than 45 km" in failed
    assert re.search(r"2063.5\d\s+\+281.2", third)
    assert page.locator(".milkshed-symbol.warning").count() == len(plans[1].stranded) == 14
    assert "Opened: Kihelkonna" in page.inner_text("body")
    page.evaluate(f"void {MAPS}[2].setView([58.3, 22.2], 11, {{animate: false}})")
    views = page.evaluate(f"{MAPS}.map(map => [map.getCenter().lat, map.getCenter().lng, map.getZoom()])")
    assert views == [pytest.approx([58.3, 22.2, 11], abs=0.002)] * 4


def test_crowded_maps_follow_a_drag_and_those_off_the_screen_catch_up(page, tmp_path):
    best = crowded_plan(tmp_path)
    other = milkshed.solve(best.study, best.measured, sites=best.sites[1:])
    visit(page, milkshed.write_comparison([best, other], tmp_path / "compared.html"))
    together = f"""number => {{
        const [first, other] = [0, number].map(at => {MAPS}[at]);
        return first.project(first.getCenter()).distanceTo(first.project(other.getCenter())) < 2;
    }}"""
    start = page.evaluate(f"{MAPS}[0].getCenter().lng")
    page.mouse.move(300, 400)
    page.mouse.down()
    page.mouse.move(450, 420, steps=3)
    page.wait_for_function(f"{MAPS}[1].getCenter().lng < {start} - 0.1")
    assert page.evaluate(together, 1)
    page.mouse.up()
    page.locator(".milkshed-map").last.scroll_into_view_if_needed()
    page.wait_for_function(together, arg=2)
    assert page.evaluate(f"{MAPS}[2].getCenter().lng") < start - 0.1


def test_a_comparison_measures_from_the_cheapest_and_names_inputs_that_differ(page, example, tmp_path):
    plans = [milkshed.solve(example.with_settings({"plan.supply_factor": factor})) for factor in (1, 0.5)]
    visit(page, milkshed.write_comparison(plans, tmp_path / "compared.html", names=["All", "Half"]))
    assert "What changes from Half" in page.inner_text("body")
    assert "supply_factor" in page.locator(".note", has_text="different inputs").inner_text()
    assert re.search(r"468.0\s+\+234.0\s+3.81", page.locator("table.comparison tbody tr").first.inner_text())


def test_a_comparison_measures_from_today(page, tmp_path):
    plan = milkshed.solve(milkshed.copy_example(tmp_path, today=True))
    visit(page, milkshed.write_comparison([plan], tmp_path / "compared.html", names=["Best"]))
    assert page.locator(".panels h3").all_inner_texts() == ["Today", "Best", "Best"]
    assert f"costs {plan.change.saving:.2f} rub/day less than today" in page.inner_text("body")
    assert page.locator(".panels").last.locator(".milkshed-label", has_text="closes").count() == 5


def test_a_comparison_is_written_only_as_a_page(example, tmp_path):
    with pytest.raises(milkshed.InputError, match=r"\.html"):
        milkshed.write_comparison([milkshed.solve(example)], tmp_path / "compared.png")


def test_the_road_change_page_shows_who_is_cut_off(page, tmp_path):
    roads, study = two_islands(tmp_path)
    closed = study.with_settings({"roads.edits": [roads.edit("close", CAUSEWAY, name="The bridge")]})
    visit(page, milkshed.write_road_change(milkshed.diff_roads(study, closed), tmp_path / "diff.html"))
    text = page.inner_text("body")
    assert "Cut off from the old plan's plants: F5 and F6." in text
    assert "Opened: West and East. Closed: Middle." in text
    assert drawn(page, "edits").count() == 2  # after, and in the difference


def test_names_stay_text_in_a_comparison(page, awkward, tmp_path):
    plans = [milkshed.solve(awkward, sites=[site, "S2"]) for site in ("S1", "S7", "S8")]
    visit(page, milkshed.write_comparison(plans, tmp_path / "compared.html", names=AWKWARD[5:8]))
    assert page.locator(".panels h3").all_inner_texts()[:3] == AWKWARD[5:8]
    assert AWKWARD[7] in page.locator("svg.chart").text_content()
    assert page.evaluate("window.ran") is None
