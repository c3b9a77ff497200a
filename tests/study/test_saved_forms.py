"""The example's tables, saved as people really save them, give the example's plan."""

import gzip
import unicodedata

import pandas as pd
import pytest

import milkshed
from support.studies import EXAMPLE, delimited, example_rows, write_workbook

USUAL = {"id": "ID", "name": "Name ", "lon": "Longitude", "lat": "LATITUDE", "supply": "Supply (t/day)"}


def with_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


def off_the_corner(rows):
    spaced = [["", "", *row[:2], "", *row[2:], ""] for row in rows]
    return [
        ["Saaremaa; milk, 1962"],
        ["Exported", "2026-01-05"],
        [],
        *spaced[:4],
        [""] * 9,
        *spaced[4:],
        [""] * 9,
    ]


def usual_headers(rows):
    return [[USUAL[name] for name in rows[0]], *rows[1:]]


def in_units(rows, header, write):
    return [[*rows[0][:4], header], *([*row[:4], write(float(row[4]))] for row in rows[1:])]


FORMS = {
    **{
        encoding: lambda rows, encoding=encoding: delimited(rows).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1257", "cp850", "mac_roman")
    },
    "Unicode text": lambda rows: delimited(rows, "\t").encode("utf-16"),
    "semicolons": lambda rows: delimited(rows, ";").encode(),
    "Estonian Excel": lambda rows: delimited(with_commas(usual_headers(rows)), ";").encode("cp1257"),
    "quoted decimal commas": lambda rows: delimited(with_commas(rows)).encode(),
    "off the corner": lambda rows: delimited(off_the_corner(rows)).encode(),
    "everything": lambda rows: delimited(off_the_corner(with_commas(usual_headers(rows))), ";").encode(
        "cp1257"
    ),
    "sep line": lambda rows: ("sep=;\n" + delimited(rows, ";")).encode(),
    "old Mac lines": lambda rows: delimited(rows, lineterminator="\r").encode(),
    "spaces": lambda rows: delimited(rows).replace(",", " , ").encode(),
    "reversed": lambda rows: delimited([row[::-1] for row in rows]).encode(),
    "separate accents": lambda rows: unicodedata.normalize("NFD", delimited(rows)).encode(),
    "gzipped": lambda rows: gzip.compress(delimited(rows).encode()),
}


@pytest.fixture(scope="module")
def example():
    return milkshed.load_study(EXAMPLE)


def assert_same_plan(study, example):
    pd.testing.assert_frame_equal(study.farms, example.farms, rtol=1e-12)
    pd.testing.assert_frame_equal(study.sites, example.sites, check_exact=True)
    plan = milkshed.solve(study, method="drop")
    assert round(plan.total_cost, 2) == 1782.33
    assert plan.plants["name"].tolist() == ["Kuressaare", "Pöide"]


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(tmp_path, example, form):
    for name in ("farms", "sites"):
        (tmp_path / name).write_bytes(FORMS[form](example_rows(name)))
    assert_same_plan(
        example.with_settings({f"inputs.{name}": tmp_path / name for name in ("farms", "sites")}), example
    )


@pytest.mark.parametrize(
    ("header", "write", "delimiter", "unit"),
    [
        ("Milk, kg", lambda t: f"{t * 1000:,.0f}", ",", "kg/day"),
        ("Milk (kg/day)", lambda t: f"{t * 1000:,.2f}", "\t", "kg/day"),
        ("supply_kg", lambda t: f"{t * 1000:,.0f}".replace(",", "\u00a0"), ";", "kg"),
        ("Annual supply (kg)", lambda t: f"{t * 365_000:,.0f}".replace(",", "."), ";", "kg/year"),
        ("Supply t/a", lambda t: repr(t * 365), ",", "t/year"),
        ("Litres per day", lambda t: repr(t * 1000 / 1.03), ",", "litres/day"),
    ],
)
def test_other_units_and_thousands(tmp_path, example, header, write, delimiter, unit):
    path = tmp_path / "farms.csv"
    path.write_text(
        delimited(in_units(example_rows("farms"), header, write), delimiter), encoding="utf-8", newline=""
    )
    with pytest.raises(milkshed.InputError, match=r"states a unit that is not t/day. Set supply_unit ="):
        example.with_settings({"inputs.farms": path})
    assert_same_plan(example.with_settings({"inputs.farms": path, "read.farms.supply_unit": unit}), example)


def test_one_workbook_holds_both_tables(tmp_path, example):
    def typed(rows):
        return [rows[0], *([*row[:2], *map(float, row[2:])] for row in rows[1:])]

    farms, sites = (off_the_corner(typed(usual_headers(example_rows(name)))) for name in ("farms", "sites"))
    book = write_workbook(tmp_path / "Piim 2026.xlsx", Notes=[["Ask Mari"]], Sites=sites, Farms=farms)
    assert_same_plan(example.with_settings({"inputs.farms": book, "inputs.sites": book}), example)
