"""Long tables and matrices of distances."""

import gzip

import pandas as pd
import pytest

import milkshed
from support.studies import AWKWARD_NAMES, DISTANCES, refusal, small_study, write_workbook

PAIRS = [["F1", "S1", 44], ["F2", "S1", 10.5], ["F2", "S2", 50], ["F3", "S2", 4]]
MATRIX = "farm,S1,S2\nF1,44,\nF2,10.5,50\nF3,-,4\n"


@pytest.mark.parametrize(
    "table",
    [
        DISTANCES,
        gzip.compress(DISTANCES.encode()),
        "Roads of 2021\nTo;From;Distance (km);Note\nS1;F1;44\nS1;F2;10,5\nS2;F2;50\nS2;F3;4;new\n",
        "farm,site,km,minutes\nF1,S1,44,\nF2,S1,10.5,\nF2,S2,50,\nF3,S2,4,\n",
        MATRIX,
        "Distances\n\n;;S1;S2\n;F1;44;\n;F2;10,5;50\n;F3;;4\n",
        "S1,S2\nF1,44,NA\nF2,10.5,50\nF3,NA,4\n",
        "site,F1,F2,F3\nS1,44,10.5,\nS2,,50,4\n",
        "S2,S1,Name,Farm\n,44,Mõntu,F1\n50,10.5,Ansi,F2\n4,,Tornimäe,F3\n",
    ],
)
def test_forms_of_one_table(tmp_path, table):
    distances = small_study(tmp_path, distances=table).distances
    assert sorted(distances.to_numpy().tolist()) == PAIRS


def test_a_matrix_in_a_workbook_whose_ids_are_numbers(tmp_path):
    book = write_workbook(tmp_path / "km.xlsx", km=[[None, 1, 2], [1, 0, 2], [2, 7, 0]])
    study = small_study(tmp_path, farms="id,supply\n1,1\n2,1\n", sites="id\n1\n2\n", distances=book)
    assert study.distances.to_numpy().tolist() == [["1", "1", 0], ["1", "2", 2], ["2", "1", 7], ["2", "2", 0]]


def test_units(tmp_path):
    metres = "farm,site,Distance (m),Time (min)\nF1,S1,44000,50\n"
    assert 'Set unit = "m" under [read.distances]' in refusal(tmp_path, distances=metres)
    study = small_study(tmp_path, distances=metres, toml='[read.distances]\nunit = "m"')
    assert study.distances.to_numpy().tolist() == [["F1", "S1", 44, 50]]
    assert small_study(tmp_path, distances="farm;site;km\nF1;S1;45,468\n").distances["km"][0] == 45.468


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("farm,site,km\nF9,S1,3\n", 'row 2: no farm has the id "F9"'),
        (DISTANCES + "F1,Pöide,3\n", 'row 6: no site has the id "Pöide". Did you mean "S2"?'),
        (DISTANCES + "F1,S1,3\n", "row 6: it repeats the farm and site of row 2"),
        (DISTANCES + "F1,S2,-3\n", 'row 6: km is "-3", which is negative'),
        ("from,to,duration\nF1,S1,3\n", 'its column "duration" holds times'),
        (DISTANCES + "F1,S2,3,5\n", "row 6: it has 4 cells"),
        ("farm,site,km\nF1,S2,True\n", 'row 2: km is "True"'),
        ("farm,site,km\n0,F1,S2,3\n", "row 2: it has 4 cells"),
        ("farm,site,km\n", "no distances"),
        ("farm;site;km\nF1;S1;1,234\n", "ambiguous"),
        (MATRIX.replace("S", "s"), 'no site has the id "s1". Did you mean "S1"?'),
        (MATRIX.replace("50", "far"), 'row 3, column "S2": km is "far"'),
        (MATRIX.replace("farm", "minutes"), "not km"),
    ],
)
def test_faults(tmp_path, table, expected):
    assert expected in refusal(tmp_path, distances=table)


def test_a_written_table_reads_back_with_the_same_ids(tmp_path):
    ids = pd.DataFrame({"id": AWKWARD_NAMES})
    table = pd.DataFrame({"farm": AWKWARD_NAMES, "site": AWKWARD_NAMES[::-1], "km": 1 / 3, "minutes": 1.234})
    files = {"farms": ids.assign(supply=1), "sites": ids, "distances": table}
    for key, frame in files.items():
        milkshed.write_csv(frame, tmp_path / f"{key}.csv")
    study = small_study(tmp_path, **{key: tmp_path / f"{key}.csv" for key in files})
    assert study.farms["id"].tolist() == AWKWARD_NAMES
    pd.testing.assert_frame_equal(study.distances, table, check_exact=True)


@pytest.mark.parametrize(
    "word", ["", "NA", "n/a", "#N/A", "NULL", "None", "nan", "Inf", "-1", "-1.0", "1.79e308"]
)
def test_ways_of_writing_no_route(tmp_path, word):
    long = f"farm,site,km,minutes\nF1,S1,44,50\nF1,S2,{word},{word}\n"
    assert small_study(tmp_path, distances=long).distances.to_numpy().tolist() == [["F1", "S1", 44, 50]]
    matrix = small_study(tmp_path, distances=MATRIX.replace("-", word)).distances
    assert sorted(matrix.to_numpy().tolist()) == PAIRS


@pytest.mark.parametrize("table", ["from,to,km\n1.0,20.0,3\n2.0,10.0,4\n", ",10.0,20.0\n1.0,,3\n2.0,4,\n"])
def test_ids_that_a_spreadsheet_made_floats(tmp_path, table):
    study = small_study(tmp_path, farms="id,supply\n1,1\n2,1\n", sites="id\n10\n20\n", distances=table)
    assert (study.distances.to_numpy().tolist(), study.warnings) == ([["1", "20", 3], ["2", "10", 4]], ())


@pytest.mark.parametrize(
    "table", [DISTANCES + "F9,S1,3\nF1,S7,5\n", "farm,S7,S1,S2\nF1,5,44,\nF2,,10.5,50\nF3,,,4\nF9,1,2,3\n"]
)
def test_points_that_the_study_no_longer_has_are_skipped(tmp_path, table):
    study = small_study(tmp_path, distances=table)
    assert sorted(study.distances.to_numpy().tolist()) == PAIRS
    assert ['"F9"' in study.warnings[0], '"S7"' in study.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("corner", "km", "asks"), [("farm", 2, False), ("Plant \\ farm", 7, False), ("", 2, True)]
)
def test_the_corner_decides_where_the_ids_cannot(tmp_path, corner, km, asks):
    table = f"{corner},1,2\n1,0,2\n2,7,0\n"
    study = small_study(tmp_path, farms="id,supply\n1,1\n2,1\n", sites="id\n1\n2\n", distances=table)
    assert milkshed.measure(study).km[0, 1] == km
    assert any("corner" in warning for warning in study.warnings) == asks


@pytest.mark.parametrize("form", ["square", "long", "triangle"])
def test_a_table_of_all_points_is_read_from_row_to_column(tmp_path, form):
    ids = ["S1", "F1", "F2", "S2", "F3"]
    square = pd.DataFrame([[100 + 10 * row + col for col in range(5)] for row in range(5)], ids, ids)
    long = square.stack().rename_axis(["from", "to"]).rename("km").reset_index()
    if form == "triangle":
        long = long[long["from"].map(ids.index) < long["to"].map(ids.index)]
    table = square.to_csv() if form == "square" else long.to_csv(index=False)
    measured = milkshed.measure(small_study(tmp_path, distances=table))
    legs = measured._legs(None)
    assert measured.km[0].tolist() == [101 if form == "triangle" else 110, 113]
    assert legs.out_km[2].tolist() == [104, 134]
    assert legs.km[(legs.start == 1) & (legs.end == 0)].tolist() == [112 if form == "triangle" else 121]


@pytest.mark.parametrize(("km_in_unit", "unit"), [(0.001, "m"), (1.609344, "mi")])
def test_the_straight_line_gives_the_unit_away(tmp_path, example, km_in_unit, unit):
    table = milkshed.measure(example).table()[["farm", "site", "km"]].rename(columns={"km": "distance"})
    table.to_csv(example.folder / "km.csv", index=False)
    assert not example.with_settings({"inputs.distances": "km.csv"}).warnings
    table.assign(distance=table["distance"] / km_in_unit).to_csv(example.folder / "km.csv", index=False)
    study = example.with_settings({"inputs.distances": "km.csv"})
    assert f'set unit = "{unit}" under [read.distances]' in study.warnings[0]
    assert not study.with_settings({"read.distances.unit": unit}).warnings


@pytest.mark.parametrize("table", [MATRIX.replace("farm", "Duration"), f"Travel times\n{MATRIX}"])
def test_times_are_not_read_as_km(tmp_path, table):
    study = small_study(tmp_path, distances=table)
    with pytest.raises(milkshed.InputError, match="holds times"):
        milkshed.measure(study)


def test_times_that_the_settings_call_km_draw_a_warning(tmp_path):
    study = small_study(
        tmp_path,
        distances=DISTANCES.replace("km", "Duration"),
        toml='[read.distances]\ncolumns.km = "Duration"',
    )
    assert milkshed.measure(study).km[0, 0] == 44
    assert "seems to hold times" in study.warnings[0]


def test_a_matrix_most_of_whose_sites_have_gone(tmp_path):
    study = small_study(tmp_path, distances=",S1,B,C,D,E,G\nF1,44,1,1,1,1,1\n")
    assert study.distances.to_numpy().tolist() == PAIRS[:1]
    assert 'the study has no site "B", "C"' in study.warnings[0]


def test_a_corner_that_says_where_hauls_end_does_not_turn_the_matrix(tmp_path):
    study = small_study(
        tmp_path,
        farms="id,supply\n1,1\n2,1\n",
        sites="id\n1\n2\n",
        distances="km to plant,1,2\n1,5,7\n2,,3\n",
    )
    assert study.distances.to_numpy().tolist() == [["1", "1", 5], ["1", "2", 7], ["2", "2", 3]]
