"""The tools that need roads, on the real Saaremaa and on two made-up islands."""

import re
import shutil
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

import milkshed
from support.overpass import MockOverpass
from support.roads import CAUSEWAY, EQUATOR, MUHU_CAUSEWAY, study_at, two_islands
from support.workbench import total

# Two islands by hand: 120 a plant, and 1 a tonne-km along the streets.
MIDDLE_ALONE = 120 + 12 * 7.5 + 8 * 6.5 + 10 * 3.5 + 6 * 2.5 + 4 * 11.5 + 3 * 13.5


@pytest.fixture(params=["saaremaa", "made up"])
def region(request, tmp_path):
    if request.param == "saaremaa":
        study = milkshed.load_study(request.getfixturevalue("shared") / "studies" / "saaremaa")
        return SimpleNamespace(
            study=study, total="1782.33", causeway=MUHU_CAUSEWAY["at"], island="Liiva", spot=(22.62, 58.33)
        )
    roads, study = two_islands(tmp_path / "islands", origin=EQUATOR)
    return SimpleNamespace(
        study=study,
        total=f"{MIDDLE_ALONE:.2f}",
        causeway=roads.lon_lat(CAUSEWAY),
        island="East",
        spot=roads.lon_lat((1, 2)),
    )


def with_row(table, **row):
    table = table.copy()
    table.loc[len(table)] = row
    return table


def test_adding_a_site(planner, serve, region):
    planner.visit(serve(region.study.folder), region.total)
    before = planner.plants()
    planner.tool("Add a site")
    planner.click_map(*region.spot)
    planner.type("Name", "Uus")
    planner.site("Uus").click()
    expect(planner.panel).to_contain_text(f"Your choice of sites: {len(before) + 1} plants")
    planner.settle()

    lon, lat = planner.place_of("site", "Uus")
    assert (lon, lat) == pytest.approx(region.spot, abs=0.005)
    sites = with_row(region.study.sites, id="U", name="Uus", lon=lon, lat=lat, status="candidate")
    planner.sees(total(region.study.with_sites(sites), sites=[*before, "Uus"]))


def test_closing_the_causeway(planner, serve, region):
    planner.visit(serve(region.study.folder), region.total)
    assert region.island not in planner.plants()
    planner.look_at(*region.causeway, 13)
    planner.tool("Close a road")
    planner.click_map(*region.causeway)
    closed = region.study.with_settings({"roads.edits": [{"action": "close", "at": list(region.causeway)}]})
    planner.sees(total(closed))
    assert region.island in planner.plants()

    planner.press("See the difference")
    change = milkshed.diff_roads(region.study, closed)
    expect(planner.dialog).to_contain_text(f"{len(change.cut_off)} farms can no longer reach the old plants")
    expect(planner.dialog).to_contain_text(re.compile(f"Opens [^;]*{region.island}"))
    expect(planner.dialog.get_by_role("gridcell", name="no route").first).to_be_visible()
    planner.answer("Close")

    planner.tab("Roads")
    planner.press("Remove Closed road 1")
    planner.sees(region.total)


def test_measuring_linking_adding_and_dragging(planner, serve, tmp_path):
    roads, study = two_islands(tmp_path / "islands", origin=EQUATOR)
    planner.visit(serve(study.folder), f"{MIDDLE_ALONE:.2f}")
    hint = planner.page.get_by_role("status", name="Tool")
    planner.tool("Measure by road")
    planner.site("West").click()
    planner.site("East").click()
    expect(hint).to_contain_text("14.00 km by road")

    planner.tool("Draw a link")
    for position in ((2, 3), (1, 1), (1, 1)):
        planner.click_map(*roads.lon_lat(position))
    expect(planner.page.locator(".notice")).to_contain_text("The roads have changed")
    assert float(planner.total.inner_text()) == pytest.approx(MIDDLE_ALONE - 12 * (3 - 5**0.5), abs=1)
    planner.press("Undo")
    planner.sees(f"{MIDDLE_ALONE:.2f}")

    planner.tool("Add a farm")
    planner.click_map(*roads.lon_lat((4, 3)))
    planner.type("Supply", "2,5")
    expect(planner.page.get_by_role("status", name="Status")).to_contain_text("7 farms")
    planner.settle()
    assert float(planner.total.inner_text()) == pytest.approx(MIDDLE_ALONE + 2.5 * 2, abs=0.2)

    planner.tool("Move")
    planner.drag(planner.place_of("farm", "New farm"), roads.lon_lat((5, 3)))
    expect(planner.button("Undo")).to_have_attribute("title", "Undo: Move New farm")
    planner.settle()
    assert float(planner.total.inner_text()) == pytest.approx(MIDDLE_ALONE + 2.5, abs=0.2)

    planner.drag(planner.place_of("farm", "New farm"), roads.lon_lat((11, 5.8)))  # into the sea
    error = planner.page.locator(".error-message")
    error.get_by_role("button", name="Furthest from a road", exact=True).first.click()
    expect(planner.field("Furthest from a road")).to_be_focused()
    expect(error.get_by_role("button", name="Set “Furthest from a road” to")).to_be_visible()
    planner.last_edit_is("Move New farm")
    planner.drag(planner.place_of("site", "Middle"), roads.lon_lat((4, 2)))
    planner.last_edit_is("Move Middle")
    expect(error).to_have_count(0)
    planner.settle()
    assert planner.place_of("site", "Middle") == pytest.approx(roads.lon_lat((4, 2)), abs=0.001)


def test_the_example_takes_new_places_on_estimates_until_it_has_roads(on_example, shared):
    planner, page = on_example, on_example.page
    planner.tool("Add a site")
    planner.click_map(22.62, 58.33)
    planner.type("Name", "Uus")
    expect(page.locator(".notice")).to_contain_text("estimates")
    expect(planner.button("Get real roads")).to_be_visible()
    expect(planner.panel.locator(".total")).to_contain_text("estimated")
    planner.press("Undo")
    planner.press("Sites")
    planner.press("Suggest sites…")
    planner.fill_in("Suggest", How_many=3)
    planner.last_edit_is("Add 3 suggested sites")
    planner.press("Undo")

    planner.press("Close a road")
    expect(planner.dialog).to_contain_text("“Close a road” needs roads")
    expect(planner.dialog.get_by_role("button", name="Download roads")).to_be_visible()
    planner.answer("Load a road file…")
    planner.give_path(milkshed.load_study(shared / "studies" / "saaremaa").input_path("roads"))
    planner.has_tool("Close a road")
    planner.sees("1782.33")
    expect(planner.panel).not_to_contain_text("estimate")
    planner.press("See the difference")
    expect(planner.dialog).to_contain_text("No distance from a farm to a site has changed")


def test_downloading_roads(planner, serve, tmp_path):
    roads, study = two_islands(tmp_path / "islands", origin=EQUATOR)
    farms = {farm.id: (farm.lon, farm.lat, farm.supply) for farm in study.farms.itertuples()}
    sites = {site.id: (site.lon, site.lat) for site in study.sites.itertuples()}
    shutil.rmtree(study.folder)
    study_at(study.folder, None, farms=farms, sites=sites, fixed_cost=120)
    with MockOverpass(roads.overpass_reply()) as overpass:
        planner.visit(serve(study.folder, **overpass.environment))
        expect(planner.panel).to_contain_text("Roads are needed")
        assert not overpass.queries
        planner.panel.get_by_role("button", name="Download roads").click()
        planner.sees(f"{MIDDLE_ALONE:.2f}")
    planner.save()
    assert milkshed.load_study(study.folder).input_path("roads").is_file()
