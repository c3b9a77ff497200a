"""What a table's text means, and the messages for what is wrong or doubtful."""

import pytest

from milkshed import InputError
from milkshed.study.reading.cost_table import read_cost_table
from support.studies import AWKWARD_NAMES, FARMS, SITES, delimited, refusal, small_study

NO_PLACES = {"sites": "id\nS1\n", "distances": "farm,site,km\n0,S1,1\n"}


def supplies(cells, delimiter, *, lon=None):
    rows = [[number, cell, *([lon, lon] if lon else [])] for number, cell in enumerate(cells)]
    return delimited([["id", "supply", *(["lon", "lat"] if lon else [])], *rows], delimiter)


@pytest.mark.parametrize(
    ("cells", "delimiter", "lon", "expected"),
    [
        (["1.234", "5"], ",", None, [1.234, 5]),
        (["12,5", "0,234", "1234,567", "1,5e2"], ";", None, [12.5, 0.234, 1234.567, 150]),
        (["1 234", "1'234.5", "1.234,5", "1,234,567", ".5"], ";", None, [1234, 1234.5, 1234.5, 1234567, 0.5]),
        (["1,234", "2,5"], ";", None, [1.234, 2.5]),
        (["1,234", "2,000.5"], ",", None, [1234, 2000.5]),
        (["1.234", "2.000,5"], ";", None, [1234, 2000.5]),
        (["1,234", "5"], ";", "22,5", [1.234, 5]),
        (["1.234", "5"], "\t", "22.5", [1.234, 5]),
        (["5"], ";", "22,485", [5]),
    ],
)
def test_numbers_that_can_mean_one_thing(tmp_path, cells, delimiter, lon, expected):
    study = small_study(tmp_path, farms=supplies(cells, delimiter, lon=lon), **NO_PLACES)
    assert study.farms["supply"].tolist() == expected


@pytest.mark.parametrize(
    ("cells", "delimiter", "lon"),
    [
        (["1,234", "5"], ",", None),
        (["1,234", "5"], ";", None),
        (["1.234", "5"], ";", None),
        (["1,234", "5"], ",", "22.5"),
        (["1,234", "5.5", "7.25"], ",", "22.5"),
        (["1.234", "5,5"], ";", "22,5"),
        (["1.234"], ",", "22,485"),
        (["1,234", "5,5", "5.5"], ";", None),
    ],
)
def test_numbers_that_can_mean_two(tmp_path, cells, delimiter, lon):
    files = {"farms": supplies(cells, delimiter, lon=lon), **NO_PLACES}
    assert (
        f'row 2: supply is "{cells[0]}", which is ambiguous: 1.234 with a decimal mark, or 1234'
        in refusal(tmp_path, **files)
    )
    for mark in ".,":
        study = small_study(tmp_path, toml=f'[read.farms]\ndecimal = "{mark}"', **files)
        assert study.farms["supply"][0] == (1.234 if mark in cells[0] else 1234)


def test_a_column_of_thousands_is_pointed_out(tmp_path):
    study = small_study(tmp_path, farms=supplies(["5,000", "8,200", "12,100"], ",", lon="22.5"), **NO_PLACES)
    assert study.farms["supply"].tolist() == [5000, 8200, 12100]
    assert 'supply such as "5,000" was read as 5000' in study.warnings[0]


@pytest.mark.parametrize(
    "cell", ["12 t", "inf", "1_000", "1,23,4", "1.2.3", "12 34", "５", "5%", "0x10", "e5"]
)
def test_text_is_no_number(tmp_path, cell):
    message = refusal(tmp_path, farms=supplies([cell], ","), **NO_PLACES)
    assert message == f'farms.csv, row 2: supply is "{cell}". Write a number, such as 12.'


@pytest.mark.parametrize(
    ("encoding", "names", "place"),
    [
        ("cp1257", ["Mõntu", "Pöide"], (22, 58)),
        ("cp1257", ["Šiauliai", "Panevėžys", "Kėdainiai"], (24, 55.5)),
        ("cp1257", ["Cēsis", "Ķekava", "Liepāja"], (24, 57)),
        ("cp1251", ["Мынту", "Пёйде", "Колхоз «Заря» №2"], (22, 58)),
        ("cp1251", ["Рассвет"], (37, 55)),
        ("cp1250", ["Łódź", "Wrocław", "Świdnica"], (19, 52)),
        ("cp1252", ["Liège", "L’Étang"], (5, 50)),
        ("cp1253", ["Λάρισα", "Τρίκαλα"], (22, 39)),
        ("cp1254", ["İzmir", "Muğla", "Aydın"], (28, 38)),
        ("cp866", ["Рассвет", "Путь Ильича"], (37, 55)),
    ],
)
def test_code_pages_are_told_and_pointed_out(tmp_path, encoding, names, place):
    rows = [["id", "name", "supply", "lon", "lat"], *([n, name, 1, *place] for n, name in enumerate(names))]
    study = small_study(tmp_path, farms=delimited(rows).encode(encoding), **NO_PLACES)
    assert study.farms["name"].tolist() == names
    assert "its encoding was taken to be" in study.warnings[0]


def test_an_encoding_that_cannot_be_told_can_be_named(tmp_path):
    files = {"farms": "id,name,supply\n0,Győr,1\n".encode("cp1250"), **NO_PLACES}
    assert 'One word may be "Gyõr" (cp1252) or "Győr" (cp1250)' in refusal(tmp_path, **files)
    named = '[read.farms]\nencoding = "windows-1250"'
    assert small_study(tmp_path, toml=named, **files).farms["name"][0] == "Győr"
    files["farms"] = files["farms"].decode("cp1250").encode()
    assert small_study(tmp_path, toml=named, **files).farms["name"][0] == "Győr"


def test_a_stray_byte_is_not_taken_for_a_code_page(tmp_path):
    assert "farms.csv, line 3: a letter here" in refusal(
        tmp_path, farms=FARMS.encode().replace(b"Ansi", b"\xc4nsi")
    )


def test_names_stay_as_typed(tmp_path):
    names = [name for name in AWKWARD_NAMES if not name.startswith("'")]
    rows = [["id", "name", "supply", "lon", "lat"], *([name, name, 1, 22, 58] for name in names)]
    farms = small_study(tmp_path, farms=delimited(rows)).farms
    assert farms["id"].tolist() == farms["name"].tolist() == names


def test_control_characters_are_dropped_and_bare_quotes_kept(tmp_path):
    farms = FARMS.replace("Mõntu", "\x1b[31mMõntu\x1b[0m\0").replace("Ansi", '"Kevad" OÜ')
    assert small_study(tmp_path, farms=farms).farms["name"].tolist() == ["Mõntu", '"Kevad" OÜ', "Tornimäe"]


def test_all_faults_come_at_once_by_the_row_a_spreadsheet_shows(tmp_path):
    farms = 'Title\n\nid,name,lon,lat,supply\nA,"two\nlines",22,58,x\n\nA,,22,58,\n,,22,58,-1\nD,,0,0,1\n'
    faults = refusal(tmp_path, farms=farms, sites=SITES.replace("58.51", "")).splitlines()
    assert [fault.split(". ")[0] for fault in faults] == [
        'farms.csv, row 4: supply is "x"',
        'farms.csv, row 6: the id "A" is repeated from row 4',
        "farms.csv, row 6: supply is empty",
        "farms.csv, row 7: id is empty",
        'farms.csv, row 7: supply is "-1", which is negative',
        "farms.csv, row 8: the point is at 0,0, as when a place is unknown",
        "sites.csv, row 3: lat is empty",
    ]


def test_many_faults_of_one_kind_are_one_line(tmp_path):
    faults = refusal(tmp_path, farms=supplies(["1x"] * 500, ","), **NO_PLACES).splitlines()
    assert faults == [
        "farms.csv: supply is not a number in 500 rows (2-501). "
        'In row 2: supply is "1x". Write a number, such as 12.'
    ]


@pytest.mark.parametrize(
    ("farms", "expected"),
    [
        ("", "it is empty"),
        (" \n,,\n", "it is empty"),
        ("id,lon,lat,supply\n", "no farms"),
        (FARMS.replace("supply", "cows"), 'it has no supply column. Its headers are "id", "name"'),
        (FARMS.replace("id,", "key,"), "it has no id column"),
        (FARMS.replace("lat", "z"), "it has no lat column"),
        (FARMS.replace("name", "Supply"), 'both "Supply" and "supply" may be supply'),
        (FARMS.replace("supply", "Supply (kg/day)"), 'Set supply_unit = "kg/day" under [read.farms].'),
        (FARMS.replace("supply", "Supply (gallons)"), "states a unit that is not t/day"),
        (FARMS.replace("supply", "Supply (1000 t/day)"), "states a unit that is not t/day"),
        (FARMS.replace("supply", "Supply (churns)"), "may state a unit that is not known"),
        (FARMS.replace("supply\n", "supply\n,,,,kg/day\n"), 'Set supply_unit = "kg/day"'),
        (FARMS.replace("lon", "Longitude (rad)"), "negative numbers"),
        (FARMS.replace("5.5", "5,5"), "row 2: it has 6 cells, but the header has 5"),
        (FARMS.replace("Ansi", '"Ansi'), 'row 3: a quote (") opens a cell and does not close it'),
        (FARMS[:-9], "row 4: the file ends in the middle of this row"),
        ("F0,Aste,22.4,58.3,4\n" + FARMS, "row 1: this looks like data, but stands above the header"),
        (FARMS + "Total,,,,15.75\n", "row 5: this looks like a totals row"),
        (FARMS + ",,,,15.75\n", "row 5: this looks like a totals row"),
        (FARMS + "99,Kokku:,67.6,174.76,15.75\n", "row 5: this looks like a totals row"),
    ],
)
def test_suspect_farms(tmp_path, farms, expected):
    assert expected in refusal(tmp_path, farms=farms)


def test_totals_can_be_left_out_and_a_farm_may_be_called_total(tmp_path):
    farms = FARMS + "F4,Total,22.2,58.2,3\nTotal,,,,18.75\n"
    study = small_study(tmp_path, farms=farms, toml="[read.farms]\nskip_totals = true")
    assert study.farms["id"].tolist() == ["F1", "F2", "F3", "F4"]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("status", "planned", "Write candidate, open or closed"),
        ("Max capacity (t/shift)", "5", "not t/day"),
        ("Fixed cost per year", "5", "not EUR/day"),
        ("Fixed cost (£/day)", "5", "not EUR/day"),
        ("min_capacity,max_capacity", "5,4", "min_capacity is above max_capacity"),
    ],
)
def test_suspect_sites(tmp_path, header, cell, expected):
    study = small_study(tmp_path)
    (tmp_path / "new.csv").write_text(f"id,lon,lat,{header}\nS1,22,58,{cell}\n", encoding="utf-8")
    with pytest.raises(InputError, match=expected):
        study.with_settings({"currency": "EUR", "inputs.sites": "new.csv"})


def test_columns_can_be_mapped_or_switched_off(tmp_path):
    toml = '[read.farms]\ncolumns = { id = "Talu", supply = "Toodang" }\n[read.sites]\ncolumns.status = ""'
    farms = FARMS.replace("id,", "Talu,").replace("supply", "Toodang")
    study = small_study(
        tmp_path, farms=farms, sites="id,lon,lat,status,max_capcity\nS1,22,58,planned,4\n", toml=toml
    )
    assert study.farms["supply"].tolist() == [5.5, 8, 2.25]
    assert study.sites.loc[0, ["status", "status 2"]].tolist() == ["candidate", "planned"]
    assert '"max_capcity" is not used. If it is max_capacity' in study.warnings[0]


def test_cost_table(tmp_path):
    path = tmp_path / "costs.csv"
    path.write_text("Table 1\nPlant size (t/day);Capital (rub/t);Processing\n50;37,4;2,65\n100;22;1,72\n")
    assert read_cost_table(path).to_dict("list") == {
        "capacity": [50, 100],
        "capital_per_t": [37.4, 22],
        "processing_per_t": [2.65, 1.72],
    }
    for text, expected in {
        "capacity,total_per_t\n50,8\n50,7\n": "two plant sizes",
        "capacity,total_per_t\n0,8\n50,7\n": "row 2: capacity is 0",
        "capacity,capital_per_t\n50,8\n100,7\n": "no processing_per_t column",
        "capacity,price\n50,8\n100,7\n": "it has no costs",
    }.items():
        path.write_text(text)
        with pytest.raises(InputError, match=expected):
            read_cost_table(path)
