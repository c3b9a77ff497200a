"""From a planner's own workbook to a plan."""

import pytest
from playwright.sync_api import expect

import milkshed
from support.studies import example_rows, write_workbook


def test_a_workbook_with_its_own_headers(planner, serve, example, tmp_path):
    farms = [
        [id_, name, float(lon), float(lat), float(tonnes) * 1000]
        for id_, name, lon, lat, tonnes in example_rows("farms")[1:]
    ]
    header = ["ID", "Name", "Longitude", "Latitude", "Toodang"]
    book = write_workbook(tmp_path / "piim.xlsx", Talud=[["Milk in 2026"], [], header, *farms])
    untouched, page = book.read_bytes(), planner.page
    milkshed.write_csv(milkshed.measure(example).table(), tmp_path / "km.csv")

    start_form(planner, serve())
    planner.press("Choose the farms file…")
    planner.give_path(book)
    expect(page.get_by_role("alert")).to_contain_text("supply")
    planner.pick("Supply column of the farms", "Toodang")
    expect(page.get_by_text("61 farms on the map")).to_be_visible()
    planner.pick("Supply is in", "kg/day")
    planner.press("Choose the sites file…")
    planner.give_path(example.folder / "sites.csv")
    expect(page.get_by_role("application", name="Preview")).to_contain_text("Kuressaare")
    planner.press("Choose a distance table")
    planner.give_path(tmp_path / "km.csv")
    expect(planner.page.get_by_role("region", name="Costs")).to_contain_text("kg/day")
    planner.pick("Milk in", "tonnes")
    planner.type("Largest size", -400)
    planner.press("Create the study")
    expect(planner.fault_of("Largest size")).to_have_text("It must be 0 or more.")
    costs = {"Fixed cost": 348.17, "Processing cost": "1,37", "Largest size": 400, "Loading cost": 0.09}
    for label, value in {
        **costs,
        "Cost per km": 0.039,
        "Longest haul": 45,
        "Name of the study": "Saared",
    }.items():
        planner.type(label, value)
    planner.press("Create the study")
    planner.sees("1782.33")

    planner.press("Farms")
    planner.cell("F01", "Name").click()
    planner.paste([["ID", "Toodang"], ["F02", "9 000"]])  # in the workbook's unit
    expect(planner.save_state).to_have_text("Unsaved changes")
    planner.save()
    assert milkshed.load_study(tmp_path / "Saared").farms["supply"].sum().round(6) == 469
    assert book.read_bytes() == untouched


def start_form(planner, server):
    planner.visit(server)
    planner.page.get_by_role("button", name="New study").click()
    planner.page.wait_for_url("**/new")
    planner.page.wait_for_function("window.did_handshake")


def tick(planner, label, *options):
    planner.page.get_by_role("combobox", name=label, exact=True).click()
    for option in options:
        planner.page.get_by_role("option", name=option).click()
    planner.page.keyboard.press("Escape")
    expect(planner.page.get_by_role("listbox")).to_have_count(0)


def pick(planner, label, option):
    """Each choice reads the file again, and lays out the form anew."""
    before = planner.page.get_by_role("combobox", name=label, exact=True).element_handle()
    planner.pick(label, option)
    planner.page.wait_for_function("(element) => !element.isConnected", arg=before)


def test_norway_as_it_is_published(planner, serve, shared, tmp_path):
    published, tidied, page = (
        shared / "studies" / "norway-as-published",
        shared / "studies" / "norway",
        planner.page,
    )
    start_form(planner, serve())
    planner.press("Choose the farms file…")
    planner.give_path(published / "deliveries.csv")
    pick(planner, "Supply column of the farms", "kumelk_liter")
    pick(planner, "Supply is in", "l/year")
    page.get_by_role("region", name="Farms").get_by_text("Join another file").click()
    planner.press("Join a file to the farms")
    planner.give_path(published / "register.csv")
    expect(page.get_by_role("alert")).to_contain_text("register.csv has no match in")
    expect(page.get_by_role("alert")).not_to_contain_text("[read.")
    planner.press("Leave out incomplete rows")
    expect(page.get_by_text("6,004 farms on the map")).to_be_visible()
    pick(planner, "Rows with one id of the farms", "Add them up")
    expect(page.get_by_text("Kept: 6,003 farms, 4,190.47 t/day")).to_be_visible()

    planner.press("Choose the sites file…")
    planner.give_path(tidied / "sites.csv")
    planner.press("Choose a road file")
    planner.give_path(published / "roads.gpkg")
    planner.pick("Ferries are where", "typeVeg")
    tick(planner, "Values of typeVeg", "bilferje")
    planner.press("Choose a coastline")
    planner.give_path(tidied / "land.geojson")
    planner.unfold("More about roads")
    page.get_by_role("checkbox", name="Plan without farms that no site can reach").click()
    typed = {
        "Furthest from a road": 5,
        "Credit for the roads": "© Kartverket, CC BY 4.0",
        "Fixed cost": "21 900 000",
    }
    for label, value in (typed | {"Cost per km": "0,002", "Inside the folder": tmp_path}).items():
        planner.type(label, value)
    planner.press("Create the study")
    expect(planner.total).to_contain_text("million")
    expect(planner.map).to_contain_text("Kartverket")

    made, given = milkshed.load_study(tmp_path / "My study"), milkshed.load_study(published)
    assert made.farms.equals(given.farms)
    assert made.settings.read.roads == given.settings.read.roads
    assert (made.settings.roads.ferries, made.settings.plant.fixed_cost) == (True, 60_000)


def test_a_permit_list_with_no_sites_and_no_roads(planner, serve, tmp_path):
    rows = [
        [f"P{n}", "Dairy" if n % 3 else "Turkeys", 100 * n, "555-0100", -119 - n / 20, 36]
        for n in range(1, 10)
    ]
    book = write_workbook(tmp_path / "p.xlsx", A=[["Permit", "Kind", "Herd", "Phone", "lon", "lat"], *rows])
    start_form(planner, serve())
    planner.press("Choose the farms file…")
    planner.give_path(book)
    pick(planner, "Supply column of the farms", "Herd")
    pick(planner, "Supply is in", "cows")
    planner.press("Keep only those")
    expect(planner.page.get_by_text("6 farms on the map")).to_be_visible()
    before = planner.page.get_by_role("combobox", name="Supply is in").element_handle()
    tick(planner, "Columns of the farms that pages show", "Phone")
    planner.page.wait_for_function("(element) => !element.isConnected", arg=before)
    for label in ("I have no list", "Estimate distances from straight lines"):
        planner.page.get_by_role("checkbox", name=label).click()
    planner.type("Sites to suggest", 2)
    planner.press("Create the study")
    expect(planner.total).to_be_visible()
    study = milkshed.load_study(tmp_path / "My study")
    assert study.farms["supply"].sum() == pytest.approx(2700 * 0.025)
    assert (study.farm_extras, len(study.sites), study.settings.roads.straight_lines) == (("Kind",), 2, 1.3)
