"""A planner's week, from a workbook in litres a year to the papers for the board."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

import milkshed
from support.studies import write_workbook

LITRES = 1000 / 1.03 * 365
"""A year, for each tonne a day."""


def workbook_study(folder, example):
    """The example's farms as a dairy keeps them: in litres a year, with the plant that each ships to."""
    km = milkshed.measure(example).table()
    nearest = km[km["site"].isin(["S1", "S2", "S3", "S4"])].sort_values("km").groupby("farm")["site"].first()
    names = example.names("site")
    rows = [
        [farm.id, farm.name, farm.lon, farm.lat, round(farm.supply * LITRES, -3), names[nearest[farm.id]]]
        for farm in example.farms.itertuples()
    ]
    header = ["ID", "Name", "Longitude", "Latitude", "Milk, litres a year", "current_site"]
    book = write_workbook(folder / "register.xlsx", Farms=[header, *rows])
    milkshed.write_csv(km, folder / "km.csv")
    return book, rows


def cells(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row]


def test_a_week(planner, serve, example, tmp_path):
    page, (book, rows) = planner.page, workbook_study(tmp_path, example)
    server = serve()
    planner.visit(server)
    page.get_by_role("button", name="New study").click()
    page.wait_for_url("**/new")
    page.wait_for_function("window.did_handshake")
    planner.press("Choose the farms file…")
    planner.give_path(book)
    expect(page.get_by_text("61 farms on the map")).to_be_visible()
    expect(page.get_by_role("combobox", name="Today's plant column of the farms")).to_be_visible()

    other_tab = page.context.new_page()  # opening a study there must not take the form away
    other_tab.goto(server.address)
    other_tab.wait_for_function("window.did_handshake")
    other_tab.get_by_role("button", name="Try the example").click()
    other_tab.locator("[data-figure=total]").wait_for()
    other_tab.close()

    planner.pick("Supply is in", "l/year")
    planner.press("Choose the sites file…")
    planner.give_path(example.folder / "sites.csv")
    planner.press("Choose a distance table")
    planner.give_path(tmp_path / "km.csv")
    costs = {"Fixed cost": "127 750", "Largest size": "140,000,000", "Cost per km": "0,00004"}
    for label, value in (costs | {"Longest haul": 45, "Name of the study": "Week"}).items():
        planner.type(label, value)
    planner.press("Create the study")
    expect(page.get_by_role("group", name="Against today")).to_contain_text("Saves")
    planner.tab("Settings")
    expect(planner.field("Fixed cost")).to_have_value("127 750")
    planner.unfold("Units and labels")
    planner.pick("Figures for", "a day")
    expect(planner.field("Fixed cost")).to_have_value("350")
    planner.press("Undo")

    # Next year's forecast arrives as a column, in another order.
    forecast = {row[0]: round(row[4] * (1.2 if number % 2 else 0.9)) for number, row in enumerate(rows)}
    planner.press("Farms")
    expect(planner.cell("F01", "Supply")).to_have_text(f"{rows[0][4]:,.0f}")
    planner.cell("F01", "Supply").click()
    planner.paste([["ID", "Supply"], *((farm, f"{litres:,}") for farm, litres in reversed(forecast.items()))])
    expect(planner.cell(None, "Supply")).to_have_text(f"{sum(forecast.values()):,}")
    planner.save()
    study = milkshed.load_study(tmp_path / "Week")
    assert study.input_path("farms").name == "register.xlsx"
    assert study.settings.plant.max_capacity == pytest.approx(140e6 / LITRES)
    assert list(study.farms["supply"] * LITRES) == pytest.approx(list(forecast.values()))

    cost, best = study.units.cost, milkshed.solve(study)
    three = milkshed.solve(study, sites=[*best.sites, "Kärla"])
    planner.sees(cost.number(best.total_cost))
    planner.tab("Plan")
    planner.site("Kärla").click()
    planner.sees(cost.number(three.total_cost))
    planner.press("Keep as scenario…")
    planner.fill_in("Keep", Name="With Kärla")
    planner.press("Optimise")
    planner.sees(cost.number(best.total_cost))
    planner.tab("Compare")
    today = best.today.total_cost * 365
    for number, (name, plan) in enumerate(
        {"Today": best.today, "Current plan": best, "With Kärla": three}.items()
    ):
        yearly = plan.total_cost * 365
        change = f"−{today - yearly:,.0f}" if number else ""
        expect(planner.rows("Comparison").nth(number)).to_contain_text(
            re.compile(f"^{name}.*{yearly:,.0f}{change}")
        )

    for kind, name in (("Summary", "summary.html"), ("Picture", "map.svg"), ("Excel workbook", "plan.xlsx")):
        planner.export(kind, tmp_path / name)
    summary, picture = ((tmp_path / name).read_text("utf-8") for name in ("summary.html", "map.svg"))
    assert cost.number(best.total_cost) in summary and cost.number(best.change.saving) in summary
    assert "<svg" in picture and cost.number(best.total_cost) in picture and "Kuressaare" in picture
    figures = [cell for cell in cells(tmp_path / "plan.xlsx") if isinstance(cell, int | float)]
    for expected in (best.total_cost * 365, sum(forecast.values())):
        assert any(figure == pytest.approx(expected, abs=1) for figure in figures)

    # A colleague renames a farm in the workbook. That arrives, and the forecast stays.
    changed = openpyxl.load_workbook(study.input_path("farms"))
    changed.active["B2"] = "Uus talu"
    changed.save(study.input_path("farms"))
    planner.tab("Map")
    expect(page.locator(".notice")).to_contain_text("register.xlsx")
    planner.press("Reload")
    expect(planner.cell("F01", "Name")).to_have_text("Uus talu")
    expect(planner.cell("F01", "Supply")).to_have_text(f"{forecast['F01']:,}")
