"""The one-page summary, and the report that opens with it, on screen and on paper."""

import re
from xml.etree import ElementTree

import pytest

import milkshed
from support.pages import AWKWARD, cells, visit

OVERFLOWING = """[...document.querySelectorAll('table')]
    .map(table => table.getBoundingClientRect().right - document.body.getBoundingClientRect().right)
    .filter(beyond => beyond > 1).length"""


def sheets(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def test_the_summary_answers_a_board_on_one_sheet(page, example, tmp_path):
    visit(page, milkshed.write_summary(milkshed.solve(example), tmp_path / "summary.html"))
    assert page.inner_text("h1") == "Run 2 plants at Kuressaare and Pöide, for 445,582 rub a year."
    text = page.inner_text("body")
    # 1782.33 a day for 468 t, and 2064.33 with a third plant.
    for expected in (
        "0.00392 rub",
        "Proved",
        "Kihelkonna, costs 15.8% more",
        "Haul limit: 45 km",
        "modelled",
    ):
        assert expected in text
    assert [row[::2] for row in cells(page, "#summary")] == [["Kuressaare", "257.1"], ["Pöide", "210.9"]]
    assert sheets(page.pdf(format="A4")) == 1


def test_the_report_leads_with_the_change_from_today(page, dairy, tmp_path):
    visit(page, milkshed.write_report(dairy, tmp_path / "report.html", seconds=2))
    saving = (dairy.today.total_cost - dairy.total_cost) * 365
    assert page.inner_text("h1").endswith(f"close Kärla: that saves {saving:,.0f} rub a year against today.")
    assert ["Kärla", "closed"] in [row[:2] for row in cells(page, "#today")]
    pöide = dairy.in_season("Summer").plants.set_index("name").loc["Pöide"]
    litres = [f"{tonnes * 1000 / 1.03:,.0f}" for tonnes in (300, pöide["intake"])]
    assert ["Pöide", *litres] in [row[:3] for row in cells(page, "#seasons")]
    assert page.locator("#seasons svg.chart").count() == 2
    assert not re.search(r"\bt/day|\bnan\b|None", page.inner_text("body"))


def test_milk_that_is_left_is_part_of_the_recommendation(page, example, tmp_path):
    plan = milkshed.solve(example.with_settings({"plan.uncollected_cost_per_t": 4}), sites=["S1"])
    visit(page, milkshed.write_summary(plan, tmp_path / "summary.html"))
    assert f"Kuressaare and leave {468 - plan.tonnes:.1f} t/day uncollected, for" in page.inner_text("h1")
    assert "Cost per litre, collected or not" in page.inner_text("body")


def test_what_is_estimated_or_left_out_is_said_on_every_page(page, rough, tmp_path):
    swept = milkshed.sweep(rough.study, {"plant.fixed_cost": [1, 2]}, workers=1)
    for path in (
        milkshed.write_sweep(swept, tmp_path / "sweep.html"),
        milkshed.write_report(rough, tmp_path / "report.html", seconds=1),
    ):
        text = visit(page, path).text_content("main")
        assert all(said in text for said in ("estimate", "Ruhnu", *rough.study.row_accounts))
        assert "555-01" not in page.content() and "OpenStreetMap contributors" not in text
    assert "Ruhnu (1.50 t/day)" in text


def test_a_doubt_links_to_its_road(page, shared, tmp_path):
    plan = milkshed.solve(milkshed.load_study(shared / "cases/roads/main-road-cut"))
    visit(page, milkshed.write_summary(plan, tmp_path / "summary.html"))
    assert page.locator(".note a").first.get_attribute("href") == plan.doubts[0].url


def test_a_pin_is_named_beside_every_verdict(page, rough, tmp_path):
    study = rough.study.with_sites(rough.study.sites.assign(status=["open", ""]))
    swept = milkshed.sweep(study, {"plant.fixed_cost": [1, 2]}, workers=1)
    visit(
        page, milkshed.write_report(milkshed.solve(study), tmp_path / "report.html", sweep=swept, seconds=1)
    )
    for part in (".certainty", "#economics", "#methods", "#alternatives"):
        assert "Kuressaare must stay open" in page.inner_text(part)
    assert "Must stay open: Kuressaare" in page.inner_text("#sweep")


def test_one_season_is_not_passed_off_as_the_year(dairy, tmp_path):
    for write, name in [(milkshed.write_summary, "x.html"), (milkshed.export_plan, "x.xlsx")]:
        with pytest.raises(milkshed.InputError, match="the year's plan"):
            write(dairy.in_season("Winter"), tmp_path / name)


def test_a_right_to_left_name_does_not_reorder_its_line(page, rough, tmp_path):
    names = ["מחלבה", "مصنع"]
    plan = milkshed.solve(rough.study.with_sites(rough.study.sites.assign(name=[f"{names[0]} 1", names[1]])))
    visit(page, milkshed.write_summary(plan, tmp_path / "summary.html"))
    number, first, second = page.evaluate(
        """words => words.map(word => {
            const range = new Range(), text = document.querySelector('h1').firstChild;
            const at = text.data.indexOf(word);
            range.setStart(text, at), range.setEnd(text, at + word.length);
            return range.getBoundingClientRect().left;
        })""",
        [" 1\u2069", *names],
    )
    assert number < first < second


def test_a_country_prints_in_about_ten_pages_and_loses_no_column(page, shared, tmp_path):
    plan = milkshed.solve(milkshed.load_study(shared / "studies/norway"))
    visit(page, milkshed.write_report(plan, tmp_path / "report.html", seconds=6))
    assert "491 million NOK a year" in page.inner_text("h1")
    assert 3 < sheets(page.pdf(format="A4")) <= 10
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate(OVERFLOWING) == 0
    assert page.locator("#summary").bounding_box()["height"] < (297 - 26) / 25.4 * 96


def test_the_summary_as_a_sheet(awkward, rough, tmp_path):
    pdf = milkshed.write_summary(rough, tmp_path / "summary.PDF").read_bytes()
    assert pdf.startswith(b"%PDF") and sheets(pdf) == 1
    plan = milkshed.solve(awkward, sites=awkward.sites["id"])
    drawn = ElementTree.parse(milkshed.write_summary(plan, tmp_path / "summary.svg", seconds=1))
    words = [each.text for each in drawn.iter("{http://www.w3.org/2000/svg}text")]
    assert {*AWKWARD, "468.0"} <= set(words)


def test_a_format_that_cannot_be_written_is_refused(rough, tmp_path):
    swept = milkshed.sweep(rough.study, {"plant.fixed_cost": [1]}, workers=1)
    for write, result, name in [
        (milkshed.write_report, rough, "x.pdf"),
        (milkshed.write_summary, rough, "x.docx"),
        (milkshed.write_sweep, swept, "x.xlsx"),
        (milkshed.write_comparison, [rough, rough], "x.png"),
    ]:
        with pytest.raises(milkshed.InputError, match=r"Use \.html"):
            write(result, tmp_path / name)
    with pytest.raises(milkshed.InputError, match=r"Use \.csv"):
        milkshed.write_csv(rough.flows, tmp_path / "x.xlsx")
    assert not list(tmp_path.iterdir())
