"""The tables under the map, used as a spreadsheet is, in a small window."""

import pytest
from playwright.sync_api import expect

import milkshed
from milkshed_app.workbench.state import columns
from milkshed_app.workbench.state.pasting import Target, changed_cells, split_clipboard
from support.studies import delimited, example_rows
from support.workbench import MAIN_MAP, total

STUDY_IN_VIEW = f"(({{ map, bounds }}) => map.getBounds().pad(0.01).contains(bounds))({MAIN_MAP})"


def test_sorting_filtering_selecting_and_removing(on_example, example):
    planner, page = on_example, on_example.page
    rows = page.get_by_role("status", name="Rows")
    page.set_viewport_size({"width": 1024, "height": 700})
    page.wait_for_function(f"{MAIN_MAP}.map.getSize().x > 0.65 * 1024")
    planner.site("Kärla").click()
    expect(page.get_by_role("status", name="Tool")).to_be_hidden()
    planner.press("Undo")
    for table, own in (("Sites", "Processing"), ("Farms", "Supply")):
        planner.press(table)
        expect(planner.header(own)).to_be_visible()
        expect(page.locator('.ag-row[row-index="0"] .ag-cell').last).to_be_in_viewport(ratio=0.99)
    page.wait_for_function(f"{MAIN_MAP}.map.getSize().y < 400 && {STUDY_IN_VIEW}")

    expect(planner.cell(None, "Supply")).to_have_text("468.0")
    expect(planner.cell("F02", "Latitude")).to_have_text("58.3105")
    planner.cell("F01", "Supply").click()
    planner.cell("F03", "Supply").click(modifiers=["Shift"])
    expect(rows).to_contain_text(f"3 selected · Supply {example.farms['supply'][:3].sum():.1f} t/day")
    expect(planner.map.locator("path.selected")).to_have_count(3)
    planner.type("Filter the rows", "Ansi")
    expect(rows).to_contain_text("1 of 61 rows · 1 selected")
    expect(planner.cell(None, "Supply")).to_have_text("8.0")
    planner.press("Remove the selected rows")
    planner.last_edit_is("Remove Ansi")
    planner.press("Undo")
    planner.type("Filter the rows", "")
    for _ in range(2):
        planner.header("Supply").get_by_text("Supply").click()
    expect(page.locator('.ag-row[row-index="0"]')).to_contain_text(f"{example.farms['supply'].max():g}")

    planner.press("Sites")
    planner.type("Filter the rows", "Poide")
    expect(rows).to_contain_text("1 of 9 rows")
    planner.tool("Identify")
    planner.site("Kuressaare").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("257.1")
    expect(page.locator(".ag-row-selected")).to_contain_text("Kuressaare")
    planner.edit_cell("S1", "Largest", "250")
    expect(planner.panel).to_contain_text("250.0 of 250 t/day")
    planner.press("Hauls")
    expect(rows).to_contain_text("62 rows")


def test_copying_and_pasting(on_example, example):
    planner, page = on_example, on_example.page
    fault = page.locator(".table-fault")
    planner.press("Farms")
    planner.cell("F01", "Name").click()
    page.keyboard.press("Shift+ArrowDown")
    page.keyboard.press("Shift+ArrowRight")
    farms = example.farms
    assert planner.copied() == [
        [name, f"{supply:g}"] for name, supply in farms[["name", "supply"]][:2].values
    ]
    page.keyboard.press("Control+A")
    whole = planner.copied()
    assert (whole[0][:3], len(whole)) == (["Id", "Name", "Supply, t/day"], 62)
    planner.cell(None, "Supply").click()
    assert planner.copied() == [["468"]]

    planner.cell("F02", "Supply").click()
    planner.paste([["10,5"], ["12 t"]])
    expect(fault).to_contain_text("12 t")
    expect(planner.save_state).to_have_text("Saved")
    planner.paste([["10,5"], ["12"]])
    farms.loc[1:2, "supply"] = [10.5, 12]
    planner.sees(total(example.with_farms(farms)))
    expect(fault).to_be_hidden()

    planner.paste(
        [
            ["id", "name", "supply", "lon", "lat"],
            ["N1", "=Uus", 3, 22.6, 58.35],
            ["N2", "Vana", 4, 22.7, 58.4],
        ]
    )
    planner.last_edit_is("Paste 2 farms, 2 new")
    expect(planner.cell(None, "Supply")).to_have_text(f"{farms['supply'].sum() + 7:.1f}")
    planner.type("Filter the rows", "=Uus")
    planner.cell("N1", "Name").click()
    assert planner.copied() == [["'=Uus"]]
    planner.press("Undo")
    planner.press("Undo")
    planner.sees("1782.33")


def pasted(study, text, rows=(), column=0, **size):
    shown, _ = columns.farms(study, None)
    return changed_cells(study, "farm", shown, split_clipboard(text), Target(rows, column, **size))


def test_where_pasted_cells_go(example):
    assert pasted(example, "5\n", ["F03", "F01", "F02"], 2, height=2) == {
        "F03": {"supply": 5},
        "F01": {"supply": 5},
    }
    assert pasted(example, "Supply\tID\tBreed\n1\tF09\tRed\n") == {"F09": {"supply": 1, "Breed": "Red"}}
    assert pasted(example, "Uus\t2\t22.5\t58.3\n", [], 1) == {
        "F62": {"name": "Uus", "supply": 2, "lon": 22.5, "lat": 58.3}
    }
    coded = example.with_farms(example.farms.assign(id=[f"{number:03}" for number in range(61)]))
    assert pasted(coded, "7\tSeven\n") == {"007": {"name": "Seven"}}
    assert pasted(example, "Farm\t3\n\n\n", ["F01"], 1) == {"F01": {"name": "Farm", "supply": 3}}


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("Farm ID\tMilk (kg/day)\nf01\t8000\nTotal\t8000\n", {"supply": 8}),
        ("Id\tSupply, t/day\nF01\t8\n", {"supply": 8}),
        ("Id\tSupply\nF01\t730,000\n", {"supply": 2.06}),
        ("Id\tlat\tlng\nF01\t58,310\t22,485\n", {"lat": 58.31, "lon": 22.485}),
        ("Id\tLocked to\nF01\tLeisi\n", {"locked_site": "Leisi"}),
    ],
)
def test_a_files_headers_and_units_in_a_table_of_litres_a_year(example, text, cells):
    study = example.with_settings(
        {"display.milk": "litres", "display.period": "year", "economics.working_days": 365}
    )
    assert pasted(study, text) == {"F01": pytest.approx(cells)}


@pytest.mark.parametrize(
    ("text", "column", "fault"),
    [
        ("F01\tOne\nF01\tTwo\n", 0, "two of the pasted rows"),
        ("Id\tSupply (gallons)\nF01\t8000\n", 0, "another unit"),
        ("Id\tSupply\tsupply\nF01\t1\t2\n", 0, "Two of the pasted columns"),
        ("Id\tSupply\nF01\t1\nF02\t8,000\n", 0, "Supply of F02: .* two ways"),
        ("Id\tSupply\nX9\t1\n", 0, "No farm has the id X9"),
        ("1\n2\n", 2, "room for 1 of the 2 rows"),
        ("1\t2\t3\n", 7, "do not fit"),
        ("Leisi\n", 3, "worked out"),
        ("Id\tSupply\n", 0, "only headers"),
    ],
)
def test_what_cannot_be_pasted(example, text, column, fault):
    with pytest.raises(milkshed.InputError, match=fault):
        pasted(example, text, ["F01"], column)


def test_rows_left_out_are_listed_and_own_columns_are_chosen(planner, serve, example):
    header, *rows = example_rows("farms")
    rows = [[*row, "dairy", "555 0100"] for row in rows] + [["X1", "Sawmill", 22.5, 58.3, 0, "timber", ""]]
    (example.folder / "farms.csv").write_text(delimited([[*header, "kind", "phone"], *rows]), "utf-8")
    study = milkshed.load_study(example.folder).with_settings({"read.farms.keep": {"kind": ["dairy"]}})
    milkshed.save_study(study)
    planner.visit(serve(example.folder), "1782.33")
    expect(planner.panel).to_contain_text(study.row_accounts[0])
    planner.tab("Settings")
    planner.unfold("Your data")
    planner.press("Show the rows left out")
    expect(planner.page.get_by_role("gridcell", name="Sawmill")).to_be_visible()
    assert "555 0100" in str(planner.drawn("farms"))
    planner.page.get_by_role("checkbox", name="phone").click()
    planner.page.wait_for_function(
        f"!JSON.stringify({MAIN_MAP}.layers.get('farms').spec).includes('555 0100')"
    )
    planner.save()
    assert milkshed.load_study(example.folder).farm_extras == ("kind",)
