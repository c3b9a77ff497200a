"""The report, in a real browser with no network."""

import json

import pytest

import milkshed
from support.pages import AWKWARD, cells, visit


def test_names_stay_text_in_the_report(page, awkward, tmp_path):
    plan = milkshed.solve(awkward, sites=["S1", "S2"])
    swept = milkshed.sweep(awkward, {"haul.limit_km": [30, 45]}, workers=1)
    report = milkshed.write_report(plan, tmp_path / "report.html", sweep=swept)
    text = visit(page, report).inner_text("body")
    assert [name for name in [*AWKWARD, awkward.settings.note, "<s>{{1}}$/day"] if name not in text] == []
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


def test_a_study_without_coordinates_has_a_report_and_no_map(page, shared, tmp_path):
    plan = milkshed.solve(milkshed.load_study(shared / "benchmarks/cap41"))
    assert "1,040,444.38" in visit(
        page, milkshed.write_report(plan, tmp_path / "report.html", seconds=4)
    ).inner_text("body")
