"""Layers, tables, finding things, the keyboard, and names as they were typed."""

import json

from playwright.sync_api import expect

from support.studies import AWKWARD_NAMES, delimited, write_study
from support.workbench import MAIN_MAP

UNNAMED_CONTROLS = """() => [...document.querySelectorAll(
    'button, input, [role=checkbox], [role=slider], [role=tab], [role=combobox], [role=application]')]
  .filter((each) => each.checkVisibility() && !each.closest('[aria-hidden=true]'))
  .filter((each) => !(each.ariaLabel || each.innerText || each.getAttribute('aria-labelledby'))?.trim())
  .map((each) => each.outerHTML)"""


def test_layers_switch_fade_and_take_an_overlay(on_example, tmp_path):
    planner, page = on_example, on_example.page
    hauls = page.locator(".view.map .leaflet-milkshed-hauls-pane")
    expect(hauls.locator("path")).to_have_count(61)
    expect(page.get_by_role("group", name="Hauls layer")).to_contain_text("drawn straight")
    planner.press("Options of Hauls")
    page.get_by_role("slider", name="Opacity of Hauls").press("ArrowLeft")
    expect(hauls).to_have_css("opacity", "0.9")
    page.keyboard.press("Escape")
    page.get_by_role("checkbox", name="Hauls").click()
    expect(hauls.locator("path")).to_have_count(0)
    page.get_by_role("checkbox", name="Isochrones").click()
    expect(page.get_by_role("group", name="Isochrones layer")).to_contain_text("45 km")

    reserve = {
        "type": "Polygon",
        "coordinates": [[[22.6, 58.45], [22.7, 58.45], [22.7, 58.5], [22.6, 58.45]]],
    }
    features = [{"type": "Feature", "geometry": reserve, "properties": {"name": "Reserve"}}]
    (tmp_path / "parks.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    planner.press("Add your own layer")
    planner.give_path(tmp_path / "parks.geojson")
    expect(page.get_by_role("group", name="parks.geojson layer")).to_contain_text("Area")
    scale = page.get_by_role("group", name="Scale")
    whole_study = scale.inner_text()
    planner.menu("Zoom to layer", "parks.geojson")
    expect(scale).not_to_have_text(whole_study)
    expect(page.get_by_role("group", name="Coordinates")).to_contain_text("58.47")


def test_on_paper_the_whole_map_fits_the_sheet_without_the_controls(on_example):
    planner, page = on_example, on_example.page
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate(
        f"(({{ map, bounds }}) => map.getSize().x < 700 && map.getBounds().contains(bounds))({MAIN_MAP})"
    )
    expect(planner.button("Save")).to_be_hidden()
    expect(page.locator(".shared-legend.on-paper")).to_contain_text("Site not used")
    expect(planner.total).to_be_visible()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(planner.button("Save")).to_be_visible()


def test_the_keyboard_is_enough_and_every_control_has_a_name(on_example):
    planner, page = on_example, on_example.page
    page.keyboard.press("Control+F")
    page.keyboard.type("karla")
    expect(page.locator(".found")).to_contain_text("Kärla")
    page.keyboard.press("Enter")
    expect(page.locator(".leaflet-popup")).to_contain_text("Kärla")
    planner.map.press("Enter")  # on the site at the centre
    expect(planner.panel).to_contain_text("Your choice of sites: 3 plants")
    planner.settle()
    planner.site("Kärla").press("Enter")
    planner.sees("1782.33")

    reached = set()
    for _ in range(90):
        page.keyboard.press("Tab")
        reached.add(page.evaluate("document.activeElement.ariaLabel || document.activeElement.innerText"))
    assert {
        "Save",
        "Undo",
        "Close a road",
        "Catchments",
        "Base map",
        "Farms",
        "Play the elimination",
    } <= reached

    planner.press("Farms")
    for tab in ("Plan", "Settings", "Roads", "Compare", "How sure is it?", "Sweep the assumptions"):
        planner.tab(tab)
        expect(page.get_by_role("tab", name=tab, exact=True)).to_have_attribute("aria-selected", "true")
        assert page.evaluate(UNNAMED_CONTROLS) == []


def test_names_stay_as_typed(planner, serve, tmp_path):
    names = ["<img src=x onerror=alert(1)>", "{{ 7*7 }}", "{a|b}", "חלב 7", *AWKWARD_NAMES[:6]]
    ids = range(len(names))
    farms = [("id", "name", "lon", "lat", "supply"), *((n, names[n], 22 + n / 10, 58.01, 1) for n in ids)]
    sites = [("id", "name", "lon", "lat"), *((n, names[n], 22 + n / 10, 58.1) for n in ids)]
    distances = [("farm", "site", "km"), *((n, n, 10) for n in ids)]
    folder = write_study(
        tmp_path / "study", farms=delimited(farms), sites=delimited(sites), distances=delimited(distances)
    )
    page = planner.page
    planner.visit(serve(folder), f"{len(names) * 1.4:.2f}")
    assert sorted(planner.panel.locator(".plant b").all_inner_texts()) == sorted(names)
    planner.press("Farms")
    expect(planner.cell(0, "Name")).to_have_text(names[0])
    expect(planner.cell(1, "Plant")).to_have_text(names[1])
    planner.site(names[0]).click(button="right")
    expect(page.locator(".leaflet-popup")).to_contain_text(names[0])
    for name in names[:3]:
        planner.press("Keep as scenario…")
        planner.type("Name", name)
        expect(page.get_by_text(f"“{name}” is kept")).to_be_visible()
    planner.tab("Compare")
    for name in names[:3]:
        expect(planner.rows("Comparison").get_by_text(name, exact=True)).to_be_visible()
    expect(page.get_by_role("img", name="Chart of each plan")).to_contain_text("{a|b}")
    planner.tab("Map")
    planner.site(names[3]).click()
    planner.last_edit_is(f"Close \u2068{names[3]}\u2069")
    assert page.locator("img[src=x]").count() == 0
