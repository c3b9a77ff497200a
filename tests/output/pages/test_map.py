"""The saved map, in a real browser with no network."""

import itertools
import re

import folium
import pytest
import shapely
from playwright.sync_api import expect

import milkshed
from support.maps import SEASONS, crowded_plan, rounds_plan
from support.pages import AWKWARD, MAPS, drawn, visit
from support.roads import two_islands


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


def test_a_farm_out_of_reach_is_named_once(page, rough, tmp_path):
    seasonal = milkshed.solve(rough.study.with_settings({"seasons": SEASONS}))
    for plan, tonnes in ((rough, "1.50"), (seasonal.in_season("Winter"), "0.60")):
        text = visit(page, milkshed.write_map(plan, tmp_path / "map.html")).text_content("aside")
        assert text.count("Ruhnu") == 1
        assert "from 1 farm (out of reach)" in text and f"Ruhnu ({tonnes} t/day)" in text
        assert all(warning in text for warning in plan.warnings if "Ruhnu" not in warning)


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


def test_a_study_without_coordinates_has_no_map(shared):
    plan = milkshed.solve(milkshed.load_study(shared / "benchmarks/cap41"))
    with pytest.raises(milkshed.InputError, match="no coordinates"):
        milkshed.plan_map(plan)


def boxes(locator):
    found = locator.evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")
    return [shapely.box(box["left"], box["top"], box["right"], box["bottom"]) for box in found]


@pytest.mark.parametrize("size", [(1366, 768), (375, 740)], ids=["laptop", "phone"])
def test_on_a_crowded_map_every_plant_is_named_and_nothing_collides(page, tmp_path, size):
    crowded = crowded_plan(tmp_path)
    page.set_viewport_size({"width": size[0], "height": size[1]})
    visit(page, milkshed.write_map(crowded, tmp_path / "map.html"))
    expect(page.locator(".milkshed-label.plants")).to_have_count(12)
    things = boxes(page.locator(".milkshed-label.plants, .milkshed-symbol.square svg, .leaflet-control"))
    assert [pair for pair in itertools.combinations(things, 2) if (pair[0] & pair[1]).area > 1] == []


def test_a_crowded_map_shows_more_as_it_is_zoomed(page, tmp_path):
    crowded = crowded_plan(tmp_path)
    visit(page, milkshed.write_map(crowded, tmp_path / "map.html"))
    assert 100 < drawn(page, "farms").count() < 900  # it was unpacked before the page counted as loaded
    farms, flow = crowded.study.farms, crowded.flows.nlargest(1, "km").iloc[0]
    lon, lat = farms.set_index("id").loc[flow["farm"], ["lon", "lat"]]
    page.evaluate(f"void {MAPS}[0].setView([{lat}, {lon}], 13, {{animate: false}})")
    west, south, east, north = map(float, page.evaluate(f"{MAPS}[0].getBounds().toBBoxString()").split(","))
    in_view = farms["id"][farms["lon"].between(west, east) & farms["lat"].between(south, north)]
    shown = f"Milkshed.sceneLayers({MAPS}[0]).find(layer => layer.spec.key === 'farms').shown()"
    assert set(in_view) <= set(page.evaluate(f"{shown}.map(farm => farm.feature.properties.farm)"))
    assert drawn(page, "farms").count() < 100

    page.evaluate(f"void {shown}.find(farm => farm.feature.properties.farm === '{flow['farm']}').openPopup()")
    metres = page.evaluate(
        f"""Object.values({MAPS}[0]._layers).find(line => line.options.className === 'own-haul')
        .getLatLngs()[0].reduce((sum, at, i, all) => sum + (i && at.distanceTo(all[i - 1])), 0)"""
    )
    assert metres / 1000 == pytest.approx(flow["km"], abs=0.2)


def test_the_map_switches_between_seasons(page, example, tmp_path):
    plan = milkshed.solve(
        example.with_settings({"seasons": SEASONS[::-1]}), sites=["S1", "S2"], max_capacity=236
    )
    visit(page, milkshed.write_map(plan, tmp_path / "map.html"))
    label, outlines = page.locator(".milkshed-label.plants", has_text="Kuressaare"), drawn(page, "catchments")
    expect(label).to_contain_text("236.0 t/day")
    in_summer = outlines.last.get_attribute("d")
    page.locator("label", has_text="Winter").click()
    expect(label).to_contain_text(f"{0.4 * 257.1:.1f} t/day")
    assert outlines.last.get_attribute("d") != in_summer
    assert "102.8" in page.locator("aside table:visible").inner_text()
    page.get_by_role("button", name="Kuressaare").last.click()
    assert "of capacity saves" not in page.inner_text(".leaflet-popup")


def test_a_round_is_picked_out_with_its_stops_in_order(page, tmp_path):
    plan = rounds_plan(tmp_path)
    visit(page, milkshed.write_map(plan, tmp_path / "map.html"))
    assert (drawn(page, "rounds").count(), drawn(page, "hauls").count()) == (2, 0)
    number = plan.rounds.table.set_index("stops")["round"][3]
    page.get_by_label("Round", exact=True).select_option(str(number))
    expect(page.locator(".milkshed-stop")).to_have_text(["1", "2", "3"])
    names = page.locator(".itinerary .stops tbody td:nth-child(2)").all_inner_texts()
    assert names in (["A", "B", "C"], ["C", "B", "A"])
    assert names == plan.rounds.stops.query("round == @number")["name"].tolist()
    assert page.locator(".milkshed-arrow").count() > 3

    page.get_by_label("Round", exact=True).select_option("")
    page.evaluate(f"void {MAPS}[0].setZoom(11, {{animate: false}})")
    page.locator(".milkshed-round", has_text=str(3 - number)).click()
    expect(page.locator(".milkshed-stop")).to_have_count(2)
    assert page.get_by_label("Round", exact=True).input_value() == str(3 - number)
