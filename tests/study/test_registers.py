"""Registers as they are published: joined, filtered, with repeats and gaps, and in a farmer's units."""

import geopandas as gpd
import pandas as pd
import pytest

import milkshed
from milkshed import InputError, init_study, load_study, preview_table
from support.studies import FARMS, SITES, farm_layer, refusal, small_study, write_workbook

PERMITS = """\
Permit No,Facility Name,Owner Name,County,CAFO Subtype,Mature Cows,Facility Latitude,Facility Longitude
CA-1,Oak Dairy,A. Owner,Tulare,Mature dairy cattle,"1,200",36.21,-119.35
CA-1,Oak Dairy,A. Owner,Tulare,Mature dairy cattle,800,36.21,-119.35
CA-2,Gobble Ranch,B. Owner,Kings,Turkeys,lots,,
CA-3,Elm Dairy,C. Owner,Kings,MATURE DAIRY CATTLE,null,36.3,-119.6
CA-4,Ash Dairy,D. Owner,Kings,Mature dairy cattle,400,null,null
CA-5,Oak Dairy,E. Owner,Kings,Mature dairy cattle,600,36.1,-119.7
CA-6,Fir Dairy,F. Owner,Kings,Mature dairy cattle,500,36.4,119.5
CA-7,Yew Dairy,G. Owner,Kings,Mature dairy cattle,100,0,0
CA-8,Bay Dairy,H. Owner,Kings,Mature dairy cattle,0,36.5,-119.4
CA-9,Egg Farm,I. Owner,Kings,Turkeys,90000,36.5,-119.1
"""
PLANTS = [
    ["Plants, 2026"],
    ["Facility Id", "Facility Name", "NAICS", "Status", "Location"],
    [71, "Tulare Cheese", 311513, "Active", "1 Main St\nTulare, CA\n(36.2, -119.3)"],
    [72, "Hanford Meat", 311611, "Active", "(36.3, -119.6)"],
    [74, "Boxed Butter", 311513, "Active", "PO Box 4\nTulare, CA 93274"],
    [73, "Lemoore Milk", 311511.0, "Idle", "(36.3, -119.8)"],
]
COWS = {
    "read.farms.columns.supply": "Mature Cows",
    "read.farms.supply_unit": "cows",
    "read.farms.kg_per_cow_day": "30",
    "read.farms.decimal": ".",
}


@pytest.fixture
def registers(tmp_path):
    (tmp_path / "permits.csv").write_text(PERMITS)
    return {"farms": tmp_path / "permits.csv", "sites": write_workbook(tmp_path / "plants.xlsx", A=PLANTS)}


@pytest.mark.parametrize(("repeats", "cows"), [("first", 1200), ("sum", 2000)])
def test_one_init_makes_a_study_of_two_registers(tmp_path, registers, repeats, cows):
    settings = COWS | {
        "read.farms.keep": '{ "cafo subtype" = ["Mature dairy cattle"] }',
        "read.farms.skip_incomplete": "true",
        "read.farms.repeats": repeats,
        "read.sites.skip_incomplete": "true",
        "read.sites.keep.NAICS": '["311513", 311511]',
    }
    study = load_study(init_study(tmp_path / "new", **registers, settings=settings).folder)
    assert study.farms[["id", "name", "supply", "lon"]].to_numpy().tolist() == [
        ["CA-1", "Oak Dairy", cows * 30 / 1000, -119.35],
        ["CA-5", "Oak Dairy", 18, -119.7],
        ["CA-8", "Bay Dairy", 0, -119.4],
    ]
    assert study.sites[["id", "name", "lon", "lat"]].to_numpy().tolist() == [
        ["71", "Tulare Cheese", -119.3, 36.2],
        ["73", "Lemoore Milk", -119.8, 36.3],
    ]
    assert study.left_out[["table", "row", "id", "reason"]].to_numpy().tolist()[:6] == [
        ["farms", "4", "CA-2", 'with another value in "cafo subtype"'],
        ["farms", "11", "CA-9", 'with another value in "cafo subtype"'],
        ["farms", "5", "CA-3", "with no supply"],
        ["farms", "6", "CA-4", "with no place"],
        ["farms", "8", "CA-6", "with an impossible place"],
        ["farms", "9", "CA-7", "at 0,0"],
    ]
    assert study.warnings[:-1] == study.row_accounts
    assert study.row_accounts[1].endswith(
        '4 rows read. Left out: 1 with another value in "NAICS"; 1 with no place. Kept: 2 sites.'
    )


def test_init_names_every_kind_of_fault_at_once_with_its_setting(tmp_path, registers):
    (tmp_path / "roads.osm").write_text("id,km\n")
    settings = COWS | {"read.farms.columns.id": "Permit No", "inputs.roads": tmp_path / "roads.osm"}
    with pytest.raises(InputError) as caught:
        init_study(tmp_path / "new", **registers, settings=settings)
    mends = {each.key: each.value for each in milkshed.settings_named(str(caught.value))}
    assert mends["read.farms.skip_incomplete"] is True
    assert mends["read.farms.repeats"] == "first"
    assert mends["read.farms.keep"] == {"CAFO Subtype": ["Mature dairy cattle", "MATURE DAIRY CATTLE"]}
    assert "the place is missing in 2 rows (4, 6)" in str(caught.value)
    assert "roads.osm" in str(caught.value)
    assert len(caught.value.faults) == 10
    assert not (tmp_path / "new").exists()


def test_a_repeated_permit_is_pointed_out_when_rows_are_numbered(tmp_path, registers):
    options = {
        "columns": {"supply": "Mature Cows"},
        "supply_unit": "cows",
        "decimal": ".",
        "skip_incomplete": True,
    }
    preview = preview_table(
        registers["farms"], "farms", keep={"CAFO Subtype": "Mature dairy cattle"}, **options
    )
    assert preview.points["id"].tolist() == ["1", "2", "6", "9"]
    assert 'the rows were numbered, since "Permit No" repeats in 1' in preview.warnings[-1]
    assert "a cow is assumed to give 25 kg a day" in preview.warnings[0]
    assert preview.values["County"] == {"Kings": 8, "Tulare": 2}


MILK = "nr;name;supply\n007;Mõntu;5,5\n12.0;Ansi;8\n13;Lost;1\n"
JOIN = '[read.farms]\njoin = {{ file = "{}", on = "nr"{} }}\nskip_incomplete = true\n'


@pytest.mark.parametrize("form", ["csv", "xlsx", "gpkg"])
def test_places_are_joined_from_any_file(tmp_path, form):
    rows = [["Reg", "name", "lon", "lat"], [12, "B", 22.39, 58.31], [7, "A", 22.11, 57.95], [12, "C", 23, 58]]
    frame, path = pd.DataFrame(rows[1:], columns=rows[0]), tmp_path / f"places.{form}"
    if form == "csv":
        frame.to_csv(path, index=False)
    elif form == "xlsx":
        write_workbook(path, Notes=[["Hello"]], Register=[["Title"], *rows])
    else:
        points = gpd.points_from_xy(frame.pop("lon"), frame.pop("lat"), crs=4326)
        gpd.GeoDataFrame(frame, geometry=points).to_crs(3301).to_file(path)
    study = small_study(tmp_path, farms=MILK, toml=JOIN.format(path.name, ', to = "reg"'))
    assert study.farms[["id", "name", "supply", "places name"]].to_numpy().tolist() == [
        ["007", "Mõntu", 5.5, "A"],
        ["12.0", "Ansi", 8, "B"],
    ]
    assert study.farms["lon"].tolist() == pytest.approx([22.11, 22.39])
    assert f"Left out: 1 not in {path.name}" in study.warnings[0]
    assert path.name in study.input_digests
    with pytest.raises(InputError, match="one of the study's inputs"):
        milkshed.check_output(study, path)


@pytest.mark.parametrize(
    ("places", "toml", "expected"),
    [
        (
            "key,lon,lat\n7,22,58\n",
            "",
            'Its headers are "key", "lon", "lat".\nIf the header differs there, set join.to',
        ),
        (
            "nr,lon,lat\nA,22,58\n",
            "",
            'no row matches one of places.csv. "nr" has "007", "12.0" and "13" here, and "A"',
        ),
        ("nr,lon,lat\n1,22,58\n7,22x,58\n", "", "The value is from places.csv, row 3."),
        (
            "nr,lon,lat\n" + "7,22,58\n" * 5,
            "[limits]\nrows = 4",
            "places.csv has 5 rows, past the limit of 4",
        ),
        ("nr,lon,lat\n" + "7,22,58\n" * 50, "[limits]\ntable_mb = 0.0002", "raise table_mb"),
        ("nr,lon,lat\n7,22,58\n", 'keep = { name = ["Montu"] }', 'no row has "Montu" in "name"'),
        ("nr,lon,lat\n7,22,58\n", 'keep = { kind = ["x"] }', 'is "kind", but there is no such column'),
    ],
)
def test_a_join_or_a_filter_that_cannot_work(tmp_path, places, toml, expected):
    (tmp_path / "places.csv").write_text(places)
    assert expected in refusal(tmp_path, farms=MILK, toml=JOIN.format("places.csv", "") + toml)


def test_a_joined_file_is_never_on_the_network(tmp_path):
    assert "never reads from the network" in refusal(tmp_path, toml=JOIN.format("//localhost/x.csv", ""))


def test_a_slip_in_a_supply_is_not_taken_for_a_gap(tmp_path):
    toml = "[read.farms]\nskip_incomplete = true"
    assert 'supply is "8 t"' in refusal(tmp_path, farms=FARMS.replace(",8\n", ",8 t\n"), toml=toml)


def test_unknown_ids_are_not_merged_as_repeats(tmp_path):
    farms = FARMS.replace("F1", "N/A").replace("F2", "N/A")
    assert 'row 3: id is "N/A"' in refusal(tmp_path, farms=farms, toml='[read.farms]\nrepeats = "sum"')


@pytest.mark.parametrize(
    ("unit", "amount", "tonnes"),
    [("pounds per day", 10_000, 4.5359237), ("cwt/day", 100, 4.5359237), ("lb/year", 3_650_000, 4.5359237)],
)
def test_american_units(tmp_path, unit, amount, tonnes):
    study = small_study(
        tmp_path, farms=f"id,supply,lon,lat\nA,{amount},22,58\n", toml=f'[read.farms]\nsupply_unit = "{unit}"'
    )
    assert (study.farms["supply"][0], study.warnings) == (pytest.approx(tonnes), ())


@pytest.mark.parametrize(
    ("amounts", "unit"), [((5, 90_000), "t/day"), ((400, 900), "t/day"), ((5, 9), "l/year")]
)
def test_supplies_that_no_farms_have(tmp_path, amounts, unit):
    farms = "id,supply,lon,lat\n" + "".join(f"{each},{each},22,58\n" for each in amounts)
    study = small_study(tmp_path, farms=farms, toml=f'[read.farms]\nsupply_unit = "{unit}"')
    assert f"Is the column really in {unit}, and not cows" in study.warnings[0]


@pytest.mark.parametrize(
    ("farms", "expected"),
    [
        ("Project,State,Kind,Herd\nA,AZ,Eggs,9\nB,ID,Milk,12\n", 'Its headers are "Project"'),
        ("Project,State,,Herd\nA,AZ,x,9\nB,ID,x,12\n", 'Its headers are "Project"'),
        ("Project,State\nA,AZ\nB,ID\n", 'Its headers are "Project"'),
        (FARMS.partition("\n")[2], "it seems to have no header"),
    ],
)
def test_a_data_row_is_not_the_header(tmp_path, farms, expected):
    assert expected in refusal(tmp_path, farms=farms)


def test_a_study_of_frames_is_checked_and_can_be_saved(tmp_path):
    farms = farm_layer().to_crs(3301).set_index("id").assign(supply=[5500, 8000, 2250])
    sites = pd.DataFrame({"id": ["S1"], "lon": [22.48], "lat": [58.25]})
    distances = pd.DataFrame({"farm": ["F1", "F2", "F3"], "site": "S1", "km": [44, 10, 50]})
    settings = {"haul.cost_per_t_km": 1, "read.farms.supply_unit": "kg/day"}
    study = milkshed.make_study(farms, sites, settings, distances=distances, folder=tmp_path / "new")
    assert study.farms["lon"].tolist() == pytest.approx([22.11, 22.39, 23.1])
    assert milkshed.solve(study).total_cost == pytest.approx(5.5 * 44 + 8 * 10 + 2.25 * 50)
    assert not (tmp_path / "new").exists()
    with pytest.raises(InputError, match="come from no file"):
        study.with_settings({"read.farms.supply_unit": "l/day"})
    saved = milkshed.save_study(study)
    assert saved.same_content(study)
    assert saved.distances.equals(study.distances)
    with pytest.raises(milkshed.ChangedOnDiskError):
        milkshed.save_study(study)
    with pytest.raises(InputError, match="which is negative"):
        milkshed.make_study(farms.assign(supply=-1), sites, settings)


def test_sites_from_a_function_become_an_ordinary_table(tmp_path):
    (tmp_path / "sites.csv").write_text(FARMS, encoding="utf-8")

    def at_the_farms(study):
        return study.farms[["id", "name", "lon", "lat"]].assign(origin="suggested")

    study = init_study(tmp_path / "new", farms=tmp_path / "sites.csv", sites=at_the_farms)
    assert study.sites[["name", "origin"]].to_numpy().tolist()[2] == ["Tornimäe", "suggested"]
    assert study.farms["supply"].tolist() == [5.5, 8, 2.25]


def test_a_new_study_on_roads_has_an_ordinary_tanker(tmp_path):
    files = {"farms": tmp_path / "f.csv", "sites": tmp_path / "s.csv"}
    for path, text in zip(files.values(), (FARMS, SITES), strict=True):
        path.write_text(text, encoding="utf-8")
    roads = init_study(tmp_path / "a", **files, settings={"roads.tanker_weight_t": 40}).settings.roads
    assert (roads.route, roads.tanker_weight_t, roads.tanker_height_m) == ("practical", 40, 3.8)
    assert (
        init_study(
            tmp_path / "b", **files, settings={"roads.straight_lines": 1.3}
        ).settings.roads.tanker_weight_t
        is None
    )


def test_a_numbered_farm_may_be_called_total(tmp_path):
    farms = "name,supply,lon,lat\nTotal Dairy,1,22,58\nB,5,22.1,58\nC,9,22.2,58\n"
    assert len(small_study(tmp_path, farms=farms, toml='[read.farms]\ncolumns.id = ""').farms) == 3


def test_a_row_that_is_not_used_may_have_too_many_cells(tmp_path):
    (tmp_path / "p.csv").write_text("id,town,lon,lat\nA,X,22,58\nC,Y, North,23,58\n", encoding="utf-8")
    farms = "id,name,kind,supply\nA,Oak,dairy,4\nB,Eggs, Inc,hens,9\n"
    toml = '[read.farms]\njoin = { file = "p.csv", on = "id" }\nkeep.kind = "dairy"'
    assert "2 rows read" in small_study(tmp_path, farms=farms, toml=toml).row_accounts[0]
    assert "row 3: it has 5 cells" in refusal(tmp_path, farms=farms.replace("hens", "dairy"), toml=toml)
    assert "p.csv, row 3: it has 5 cells" in refusal(tmp_path, farms=farms + "C,Elm,dairy,1\n", toml=toml)


@pytest.mark.parametrize("keep", ['nace = "10.510"', "active = true"])
def test_keep_matches_values_that_a_file_stores_as_numbers(tmp_path, keep):
    farm_layer().assign(nace=[10.51, 10.5, 10.51], active=[True, False, True]).to_file(tmp_path / "f.gpkg")
    study = small_study(tmp_path, farms=tmp_path / "f.gpkg", toml=f"[read.farms]\nkeep.{keep}")
    assert study.farms["id"].tolist() == ["F1", "F3"]


def test_a_supply_in_cows_is_the_one_column_that_counts_them(tmp_path):
    farms = 'id,lon,lat,Cows\nA,22,58,"1,200"\nB,22,58,300\nC,22,58,-999\nD,22,58,withheld\n'
    toml = '[read.farms]\nsupply_unit = "cows"\nkg_per_cow_day = 30\nskip_incomplete = true'
    assert small_study(tmp_path, farms=farms, toml=toml).farms["supply"].tolist() == [36, 9]
