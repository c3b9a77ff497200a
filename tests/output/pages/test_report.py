"""Saved pages, in a real browser with no network."""

import json
import re

import folium
import pytest

import milkshed
from support.roads import CAUSEWAY, two_islands

AWKWARD = [
    "<b>x</b>",
    "{{ 7*7 }}",
    "${window.ran=1}",
    "[bold]y",
    "=1+1",
    "O'Hara",
    "</script><i>",
    "牛奶 $a$ `z`",
    "{% if %}",
]
MAPS = "[...document.querySelectorAll('.folium-map')].map(box => window[box.id])"


def visit(page, path):
    page.goto(path.as_uri())
    return page


def drawn(page, layer):
    return page.locator(f".leaflet-milkshed-{layer}-pane :is(path.leaflet-interactive, .milkshed-symbol)")


def cells(page, selector):
    return [
        re.split(r"\s*\t\s*", row.strip()) for row in page.locator(f"{selector} tbody tr").all_inner_texts()
    ]


@pytest.fixture
def awkward(example):
    farms = example.farms.assign(name=(AWKWARD * 7)[:61], **{"<u>{{ own }}": "${own}"})
    settings = {
        "name": "".join(AWKWARD),
        "currency": "<s>{{1}}$",
        "note": "{# <img src=x onerror=window.ran=1>",
    }
    return example.with_farms(farms).with_sites(example.sites.assign(name=AWKWARD)).with_settings(settings)


def test_the_map_answers_the_question_at_first_look(page, example, tmp_path):
    visit(page, milkshed.write_map(milkshed.solve(example), tmp_path / "map.html"))
    text = page.inner_text("body")
    for expected in (
        "2 plants: Kuressaare and Pöide",
        "1782.33",
        "modelled",
        "OpenStreetMap contributors",
        "45 km by road",
    ):
        assert expected in text
    assert [drawn(page, layer).count() for layer in ("plants", "sites", "farms", "hauls")] == [2, 7, 61, 61]
    assert (
        page.locator(".milkshed-label.plants", has_text="257.1 t/day").inner_text().startswith("Kuressaare")
    )
    assert page.locator(".leaflet-control-scale").is_visible()


def test_layers_switch_and_popups_open(page, example, tmp_path):
    visit(page, milkshed.write_map(milkshed.solve(example, max_capacity=200), tmp_path / "map.html"))
    assert drawn(page, "isochrones").count() == 0
    page.get_by_label("Isochrones", exact=True).check()
    assert drawn(page, "isochrones").count() == 9
    page.get_by_label("Farms", exact=True).uncheck()
    assert drawn(page, "farms").count() == 0
    assert "Within 15 km" in page.inner_text("[data-legend]")
    assert "Farm," not in page.inner_text("[data-legend]")
    page.get_by_label("Farms", exact=True).check()
    assert page.locator(".milkshed-symbol.pie").count() == 1

    page.locator(".milkshed-symbol[aria-label='Pöide']").click()
    assert re.search(
        r"Intake\s+200.0 t/day[\s\S]*One more tonne of capacity saves", page.inner_text(".leaflet-popup")
    )
    assert drawn(page, "reach").count() == 3
    page.locator(".milkshed-symbol[aria-label='Valjala'].diamond").press("Enter")  # it covers the split farm
    assert page.locator(".leaflet-popup", has_text="Site not used").inner_text().count("To ") == 2


def test_online_tiles_load_only_when_asked(page, example, tmp_path):
    visit(page, milkshed.write_map(milkshed.solve(example), tmp_path / "map.html"))
    assert page.faults == []
    page.route("https://tile.openstreetmap.org/**", lambda route: route.fulfill(status=200, body=""))
    with page.expect_request("https://tile.openstreetmap.org/**"):
        page.get_by_label("OpenStreetMap (online)").check()


def test_the_map_fits_a_phone_and_one_sheet_of_paper(page, example, tmp_path):
    page.set_viewport_size({"width": 375, "height": 740})
    visit(page, milkshed.write_map(milkshed.solve(example), tmp_path / "map.html"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    for plant in drawn(page, "plants").all():
        box = plant.bounding_box()
        assert 0 < box["x"] < 375 - box["width"] and box["y"] < 740
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1


def test_hauls_follow_loaded_roads(page, tmp_path):
    _, study = two_islands(tmp_path)
    plan = milkshed.solve(study)
    visit(page, milkshed.write_map(plan, tmp_path / "map.html"))
    metres = page.evaluate(
        f"""Milkshed.sceneLayers({MAPS}[0]).find(layer => layer.spec.key === 'hauls').getLayers().map(haul =>
            haul.getLatLngs().reduce((sum, at, i, all) => sum + (i && at.distanceTo(all[i - 1])), 0))"""
    )
    assert [length / 1000 for length in metres] == pytest.approx(plan.flows["km"].tolist(), abs=0.15)
    assert page.get_by_label("Roads", exact=True).is_checked()


def test_a_distance_table_gives_straight_hauls_and_says_why(page, example, tmp_path):
    milkshed.write_csv(milkshed.measure(example).table(), example.folder / "km.csv")
    plan = milkshed.solve(example.with_settings({"inputs.distances": "km.csv"}))
    visit(page, milkshed.write_map(plan, tmp_path / "map.html"))
    assert "no catchments or isochrones" in page.inner_text("aside")
    assert (drawn(page, "hauls").count(), drawn(page, "catchments").count()) == (61, 0)


def test_a_notebook_can_add_to_the_map(page, example, tmp_path):
    shown = milkshed.plan_map(milkshed.solve(example))
    assert isinstance(shown, folium.Map)
    assert "<iframe" in shown._repr_html_()
    folium.Marker([58.1, 22.8], popup="My own").add_to(shown)
    shown.save(tmp_path / "map.html")
    visit(page, tmp_path / "map.html").locator("img.leaflet-marker-icon").click()
    assert page.inner_text(".leaflet-popup-content") == "My own"
    assert drawn(page, "plants").count() == 2


def test_names_stay_text_on_the_map(page, awkward, tmp_path):
    visit(page, milkshed.write_map(milkshed.solve(awkward, sites=awkward.sites["id"]), tmp_path / "map.html"))
    assert page.title().startswith("".join(AWKWARD))
    assert sorted(page.locator("aside button").all_inner_texts()) == sorted(AWKWARD)
    for name in AWKWARD:
        page.get_by_role("button", name=name, exact=True).last.click()
        assert page.locator(".leaflet-popup").last.locator("strong").first.inner_text() == name
    farm = drawn(page, "farms").first
    farm.dispatch_event("click")
    assert re.search(r"<u>\{\{ own \}\}\s+\$\{own\}", page.locator(".milkshed-popup").last.inner_text())
    assert page.evaluate("window.ran") is None


def test_names_stay_text_in_documents(page, awkward, tmp_path):
    plans = [milkshed.solve(awkward, sites=[site, "S2"]) for site in ("S1", "S7", "S8")]
    swept = milkshed.sweep(awkward, {"haul.limit_km": [30, 45]}, workers=1)
    report = milkshed.write_report(plans[0], tmp_path / "report.html", sweep=swept)
    text = visit(page, report).inner_text("body")
    assert [name for name in [*AWKWARD, awkward.settings.note, "<s>{{1}}$/day"] if name not in text] == []
    visit(page, milkshed.write_comparison(plans, tmp_path / "compared.html", names=AWKWARD[5:8]))
    assert page.locator(".panels h3").all_inner_texts()[:3] == AWKWARD[5:8]
    assert AWKWARD[7] in page.locator("svg.chart").text_content()
    assert page.evaluate("window.ran") is None


def test_the_report_has_the_papers_tables_and_the_methods(page, example, tmp_path):
    swept = milkshed.sweep(example, {"haul.limit_km": [20, 35, 45]}, workers=1)
    plan = milkshed.solve(example, max_capacity=200)
    visit(page, milkshed.write_report(plan, tmp_path / "report.html", sweep=swept))
    methods = {row[0]: row[1] for row in cells(page, "#methods")}
    assert (methods["exact"], methods["drop"], methods["enumerate"]) == ("2064.33", "2090.99", "2064.33")
    assert float(methods["reprice"]) >= 2064.33
    economics = {row[0]: row[2:] for row in cells(page, "#economics")}
    assert economics["Plant cost"][:2] == ["1685.67", "2033.84"]  # 1.37 * 468 + 348.17 * k
    assert economics["Mean intake"][:2] == ["78.00", "58.50"]
    assert float(economics["Payback"][0]) == pytest.approx(3, abs=0.05)
    assert "2079.80" in page.inner_text("#alternatives")  # the paper's three sites
    assert "Least regret: Pöide, Mustjala and Salme" in page.inner_text("#sweep")
    assert (page.locator("svg.chart").count(), page.locator(".leaflet-container").count()) == (3, 2)
    record = json.loads(page.text_content("#milkshed-provenance"))[0]
    assert (record["version"], record["settings"]["plant"]["max_capacity"]) == (milkshed.__version__, 200)
    assert "farms.csv" in record["inputs"]
    assert str(tmp_path) not in page.content()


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


def test_the_road_change_page_shows_who_is_cut_off(page, tmp_path):
    roads, study = two_islands(tmp_path)
    closed = study.with_settings({"roads.edits": [roads.edit("close", CAUSEWAY, name="The bridge")]})
    visit(page, milkshed.write_road_change(milkshed.diff_roads(study, closed), tmp_path / "diff.html"))
    text = page.inner_text("body")
    assert "Cut off from the old plan's plants: F5 and F6." in text
    assert "Opened: West and East. Closed: Middle." in text
    assert drawn(page, "edits").count() == 2  # after, and in the difference


def test_a_study_without_coordinates_has_a_report_and_no_map(page, shared, tmp_path):
    plan = milkshed.solve(milkshed.load_study(shared / "benchmarks/cap41"))
    assert "1,040,444.38" in visit(
        page, milkshed.write_report(plan, tmp_path / "report.html", seconds=4)
    ).inner_text("body")
    with pytest.raises(milkshed.InputError, match="no coordinates"):
        milkshed.plan_map(plan)
