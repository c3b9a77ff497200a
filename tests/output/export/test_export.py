"""Exports, read back with GDAL, openpyxl and the csv module."""

import csv
import errno
import hashlib
import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pyogrio
import pytest
from openpyxl.utils.escape import unescape

import milkshed
from support.roads import two_islands
from support.studies import AWKWARD_NAMES, DISTANCES, EXAMPLE, contents, small_study

EXTENSIONS = ["gpkg", "geojson", "csv", "xlsx"]
LAYERS = {"farms", "plants", "flows", "catchments", "isochrones"}


@pytest.fixture(scope="module")
def plan():
    return milkshed.solve(milkshed.load_study(EXAMPLE))


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A plan from a table, with no places, in which each awkward name is a farm and a plant."""
    folder, names = tmp_path_factory.mktemp("awkward"), pd.DataFrame({"id": AWKWARD_NAMES})
    tables = {
        "farms": names.assign(supply=2.5, **{"=Owner": AWKWARD_NAMES, "layer": "a", "FID": "b", "site": "c"}),
        "sites": names,
        "distances": pd.DataFrame({"farm": AWKWARD_NAMES, "site": AWKWARD_NAMES, "km": 3}),
    }
    for key, table in tables.items():
        milkshed.write_csv(table, folder / f"{key}.csv")
    study = small_study(folder, **{key: folder / f"{key}.csv" for key in tables})
    return milkshed.solve(study.with_settings({"name": "=1+1", "currency": "=A1{t}"}), method="drop")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_geopackage(tmp_path, plan):
    (path,) = milkshed.export_plan(plan, tmp_path / "Pöide! plan.zip.GPKG")
    path = path.rename(tmp_path / "plan.gpkg")
    layers = {name: pyogrio.read_dataframe(path, layer=name) for name in LAYERS}
    assert all(layer.crs == "EPSG:4326" and layer.is_valid.all() for layer in layers.values())
    assert layers["plants"]["name"].tolist() == ["Kuressaare", "Pöide"]
    assert layers["plants"].geometry.x.tolist() == [22.4849, 23.0457]
    assert layers["flows"]["tonnes"].sum() == pytest.approx(468)
    assert layers["isochrones"]["limit"].max() == 45
    assert layers["catchments"]["name"].tolist() == ["Kuressaare", "Pöide"]
    sites, land = (pyogrio.read_dataframe(path, layer=name) for name in ("sites", "land"))
    assert (len(sites), sites["name"][sites["used"]].tolist()) == (9, ["Kuressaare", "Pöide"])
    assert land.union_all().contains(layers["plants"].geometry.iloc[1])
    zone_of = layers["catchments"].set_index("site").geometry
    assert all(zone_of[farm.site].intersects(farm.geometry) for farm in layers["farms"].itertuples())

    styles = pyogrio.read_dataframe(path, layer="layer_styles")
    assert set(styles["f_table_name"]) == {*LAYERS, "sites", "land"}
    colours = milkshed.site_colours([plan])
    for style in styles.itertuples():
        assert style.useAsDefault
        assert style.f_geometry_column == pyogrio.read_info(path, layer=style.f_table_name)["geometry_name"]
        qml = ElementTree.fromstring(style.styleQML)
        if style.f_table_name not in LAYERS:
            assert len(list(qml.iter("symbol"))) == 1
            continue
        for category, symbol in zip(qml.iter("category"), qml.iter("symbol"), strict=True):
            rgb = ",".join(map(str, bytes.fromhex(colours[category.get("value")][1:])))
            assert any(option.get("value", "").startswith(rgb) for option in symbol.iter("Option"))
        assert [category.get("label") for category in qml.iter("category")] == ["Kuressaare", "Pöide"]


def test_geojson(tmp_path, plan):
    (path,) = milkshed.export_plan(plan, tmp_path / "plan.geojson")
    features = pyogrio.read_dataframe(path)
    assert set(features["layer"]) == LAYERS
    assert features.query("layer == 'flows'")["cost"].sum() == pytest.approx(plan.haul_cost)
    areas = features.query("layer == 'catchments'").explode()
    assert areas.exterior.is_ccw.all()


@pytest.mark.parametrize(
    "origin", [(175.3, -37.8), (-8.5, 52), (-73, -40.5)], ids=["Waikato", "Cork", "Osorno"]
)
def test_other_hemispheres(tmp_path, origin):
    _, study = two_islands(tmp_path / "Tāmaki año 1", origin=origin, limit_km=12)
    (path,) = milkshed.export_plan(milkshed.solve(study), study.folder / "my plan.gpkg")
    farms, zones = (pyogrio.read_dataframe(path, layer=name) for name in ("farms", "catchments"))
    assert farms.get_coordinates().to_numpy().tolist() == study.farms[["lon", "lat"]].to_numpy().tolist()
    zone_of = zones.set_index("site").geometry
    assert all(zone_of[farm.site].intersects(farm.geometry) for farm in farms.itertuples())


def test_csv(tmp_path, plan):
    hauls, plants, farms, _ = map(rows_of, milkshed.export_plan(plan, tmp_path / "plan.csv"))
    assert sum(float(row["cost"]) for row in hauls) == pytest.approx(plan.haul_cost, rel=1e-12)
    assert {row["site_name"] for row in hauls} == {row["name"] for row in plants} == {"Kuressaare", "Pöide"}
    assert len(farms) == 61


def test_workbook(tmp_path, plan):
    book = openpyxl.load_workbook(*milkshed.export_plan(plan, tmp_path / "plan.xlsx"))
    assert book.sheetnames == ["Summary", "Plants", "Hauls", "Farms", "Economics", "About"]
    summary, economics = ({row[0]: row[1] for row in book[name].values} for name in ("Summary", "Economics"))
    assert round(summary["Total cost"], 2) == 1782.33
    assert plan.study.settings.note in summary
    assert economics["Intake at Pöide"] == pytest.approx(105.45)
    assert economics["Payback"] == pytest.approx(2.3, abs=0.1)
    header, *hauls, _, total = book["Hauls"].values
    cost = header.index("Haul cost (rub/day)")
    assert [sum(row[cost] for row in hauls), total[cost]] == pytest.approx([plan.haul_cost] * 2)
    assert (total[0], book["Hauls"].auto_filter.ref) == ("Total", "A1:H62")
    (chart,) = book["Summary"]._charts
    assert chart.series[0].val.numRef.f == "'Plants'!$C$2:$C$3"
    plants = book["Plants"]
    assert (plants.freeze_panes, plants["A1"].font.bold, plants["C2"].number_format) == (
        "A2",
        True,
        "#,##0.00",
    )


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_export_records_what_made_it(tmp_path, extension):
    made = milkshed.solve(small_study(tmp_path, distances=DISTANCES), limit_km=44.5, method="drop")
    path = milkshed.export_plan(made, tmp_path / f"plan.{extension}")[-1]
    if extension == "geojson":
        record = json.loads(path.read_bytes())["milkshed"]
        about = pd.json_normalize(record).iloc[0].to_dict()
    elif extension == "gpkg":
        about = dict(pyogrio.read_dataframe(path, layer="about").to_numpy())
    elif extension == "xlsx":
        about = dict(openpyxl.load_workbook(path)["About"].values)
    else:
        about = {row["key"]: row["value"] for row in rows_of(path)}
    assert about["version"] == milkshed.__version__
    assert float(about["settings.haul.limit_km"]) == 44.5
    assert about["inputs.distances.csv"] == hashlib.sha256(DISTANCES.encode()).hexdigest()


def test_names_stay_as_typed_in_gis_files(tmp_path, awkward):
    (package,) = milkshed.export_plan(awkward, tmp_path / "plan.gpkg")
    assert {name for name, _ in pyogrio.list_layers(package)} & LAYERS == {"farms", "plants", "flows"}
    farms = pyogrio.read_dataframe(package, layer="farms")
    assert farms["farm"].tolist() == farms["site"].tolist() == farms["=Owner"].tolist() == AWKWARD_NAMES
    qml = ElementTree.fromstring(pyogrio.read_dataframe(package, layer="layer_styles")["styleQML"][0])
    assert [category.get("value") for category in qml.iter("category")] == AWKWARD_NAMES

    (path,) = milkshed.export_plan(awkward, tmp_path / "plan.geojson")
    features = [
        each["properties"] for each in json.loads(path.read_bytes(), parse_constant=pytest.fail)["features"]
    ]
    assert [each["name"] for each in features if each["layer"] == "farms"] == AWKWARD_NAMES


def test_no_text_becomes_a_formula_in_a_workbook(tmp_path, awkward):
    (path,) = milkshed.export_plan(awkward, tmp_path / "plan.xlsx")
    with zipfile.ZipFile(path) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist() if "sheets/" in name)
    book = openpyxl.load_workbook(path)
    assert book["Summary"]["A1"].value == "=1+1"
    assert [unescape(row[1]) for row in list(book["Farms"].values)[1:-2]] == AWKWARD_NAMES


def test_text_that_would_run_gets_an_apostrophe_in_csv(tmp_path, awkward):
    farms = rows_of(milkshed.export_plan(awkward, tmp_path / "plan.csv")[2])
    guarded = {"=1+1", "+372 5", "-x", "@home", "'=kept"}
    assert [row["'=Owner"] for row in farms] == ["'" * (name in guarded) + name for name in AWKWARD_NAMES]
    milkshed.write_csv(pd.DataFrame({"lon": [-4.5], "name": ["a;=1"]}), tmp_path / "one.csv")
    assert (tmp_path / "one.csv").read_bytes() == b'"lon","name"\n-4.5,"a;=1"\n'


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_plan_with_no_milk_and_no_plant(tmp_path, extension):
    study = small_study(tmp_path, distances=DISTANCES)
    empty = milkshed.solve(study.with_farms(study.farms.assign(supply=0)))
    assert empty.plants.empty
    assert all(path.stat().st_size for path in milkshed.export_plan(empty, tmp_path / f"plan.{extension}"))


def test_refusals_write_nothing(tmp_path):
    study = small_study(tmp_path, distances=DISTANCES)
    (tmp_path / "farms.csv").rename(tmp_path / "plan-farms.csv")
    made = milkshed.solve(study.with_settings({"inputs.farms": "plan-farms.csv"}))
    before = contents(tmp_path)
    for attempt, name, expected in [
        (made, "plan.csv", "one of the study's inputs"),
        (made, "plan.shp", "Use .gpkg"),
        (milkshed.solve(made.study, limit_km=1), "plan.xlsx", "no plan to export"),
    ]:
        with pytest.raises(milkshed.InputError, match=expected):
            milkshed.export_plan(attempt, tmp_path / name)
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_earlier_export_whole(tmp_path, monkeypatch, plan, awkward):
    milkshed.export_plan(plan, tmp_path / "plan.csv")
    before, write = contents(tmp_path), Path.write_bytes

    def fill_up(path, content):
        write(path, content)
        if content.removeprefix(b"\xef\xbb\xbf").startswith((b"key", b'"key')):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(milkshed.InputError, match="No space left"):
        milkshed.export_plan(awkward, tmp_path / "plan.csv")
    assert contents(tmp_path) == before
