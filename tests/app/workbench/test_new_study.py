"""From a planner's own workbook to a plan."""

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

    planner.visit(serve())
    page.get_by_role("button", name="New study").click()
    page.wait_for_url("**/new")
    page.wait_for_function("window.did_handshake")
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
    planner.edit_cell("F02", "Supply", "9")
    expect(planner.save_state).to_have_text("Unsaved changes")
    planner.save()
    assert milkshed.load_study(tmp_path / "Saared").farms["supply"].sum().round(6) == 469
    assert book.read_bytes() == untouched
