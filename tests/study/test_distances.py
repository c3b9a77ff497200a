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
