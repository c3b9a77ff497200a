"""Workbooks and GIS files, written by openpyxl and GDAL."""

import datetime
import io
import json
import shutil
import socket
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely

import milkshed
from support.studies import FARMS, farm_layer, refusal, small_study, write_workbook

HEADER = ["id", "lon", "lat", "supply"]


def write_layer(layer, folder, extension, **options):
    if extension != "zip":
        layer.to_file(folder / f"talud.{extension}", **options)
        return folder / f"talud.{extension}"
    write_layer(layer, folder, "shp", **options)
    with zipfile.ZipFile(folder / "layer.zip", "w") as archive:
        archive.writestr("__MACOSX/data/._talud.shp", "")
        for part in folder.glob("talud.*"):
            archive.write(part, f"data/{part.name}")
    return folder / "layer.zip"


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3301", "EPSG:3857"])
@pytest.mark.parametrize("extension", ["geojson", "gpkg", "shp", "zip"])
def test_layers_give_the_same_farms_as_a_table(tmp_path, extension, crs):
    folder = tmp_path / "Pöide! (1)"
    expected = small_study(folder).farms
    path = write_layer(farm_layer().to_crs(crs), tmp_path, extension)
    for file in [file for file in tmp_path.iterdir() if file.is_file()]:
        file.rename(folder / file.name)
    pd.testing.assert_frame_equal(small_study(folder, farms=path).farms, expected, atol=1e-8)


def test_a_polygon_stands_for_a_point_inside_it(tmp_path):
    layer = farm_layer()
    layer.geometry = [point.buffer(0.02).difference(point.buffer(0.015)) for point in layer.geometry]
    farms = small_study(tmp_path, farms=write_layer(layer, tmp_path, "gpkg")).farms
    assert shapely.contains_xy(layer.geometry.to_numpy(), farms["lon"], farms["lat"]).all()


def test_features_without_one_place(tmp_path):
    layer = farm_layer()
    layer.geometry = [None, shapely.LineString([(22, 58), (23, 58)]), shapely.MultiPoint([(22, 58)])]
    faults = refusal(tmp_path, farms=write_layer(layer, tmp_path, "geojson")).splitlines()
    assert [fault.split(". ")[0] for fault in faults] == [
        "talud.geojson, feature 1: it has no point or polygon",
        "talud.geojson, feature 2: it is a LineString",
    ]


def test_shapefile_without_its_optional_parts(tmp_path):
    path = write_layer(farm_layer().to_crs(3301), tmp_path, "shp", encoding="cp1257")
    path.with_suffix(".cpg").unlink()
    path.with_suffix(".prj").unlink()
    assert "declares no coordinate system" in refusal(tmp_path, farms=path)
    study = small_study(tmp_path, farms=path, toml="[read.farms]\ncrs = 3301")
    assert study.farms["name"].tolist() == ["Mõntu", "Ansi", "Tornimäe"]
    assert {file.suffix for file in study.input_files()} >= {".shp", ".shx", ".dbf"}
    path.with_suffix(".dbf").unlink()
    assert "its .dbf must be beside it" in refusal(tmp_path, farms=path)


def test_geojson_with_ids_on_its_features(tmp_path):
    point = {"type": "Point", "coordinates": [22.1, 58.1, 12]}
    feature = {
        "type": "Feature",
        "id": "007",
        "properties": {"Milk": "1.234", "tags": [1]},
        "geometry": point,
    }
    (tmp_path / "one.json").write_text(json.dumps(feature))
    farm = small_study(tmp_path, farms=tmp_path / "one.json").farms.loc[0]
    assert farm.tolist() == ["007", "007", 1.234, 22.1, 58.1, "[1]"]


def test_layers_are_chosen_by_name_or_by_setting(tmp_path):
    path = tmp_path / "all.gpkg"
    for name, count in {"2020": 1, "2021": 2}.items():
        farm_layer()[:count].to_file(path, layer=name)
    assert 'it has the layers "2020", "2021". Which one is meant?' in refusal(tmp_path, farms=path)
    assert len(small_study(tmp_path, farms=path, toml="[read.farms]\nsheet = 2021").farms) == 2
    farm_layer().to_file(path, layer="Dairy farms")
    assert len(small_study(tmp_path, farms=path).farms) == 3


def test_edits_of_a_geopackage_that_is_still_open(tmp_path):
    path = write_layer(farm_layer(), tmp_path, "gpkg", layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(path)) as editor:
        editor.executescript("PRAGMA journal_mode = WAL; UPDATE talud SET supply = 1;")
        assert small_study(tmp_path, farms=path).farms["supply"].tolist() == [1, 1, 1]


def test_sheets(tmp_path):
    old, new = [HEADER, ["A", 22, 58, 1]], [HEADER, ["B", 22, 58, 2]]
    book = write_workbook(tmp_path / "b.xlsx", Empty=[], Notes=[["See 2021"]], Old=old)
    assert small_study(tmp_path, farms=book).farms["id"].tolist() == ["A"]
    write_workbook(book, Old=old, New=new)
    assert 'Which one is meant? Set sheet = "Old" under [read.farms]' in refusal(tmp_path, farms=book)
    assert small_study(tmp_path, farms=book, toml='[read.farms]\nsheet = "new"').farms["id"].tolist() == ["B"]
    assert 'no sheet "X". It has "Old", "New"' in refusal(
        tmp_path, farms=book, toml='[read.farms]\nsheet = "X"'
    )


def test_cells_are_read_as_a_spreadsheet_shows_them(tmp_path):
    path = write_workbook(
        tmp_path / "b.xlsx", A=[HEADER, [7, 22, 58, 1.234], [60750101, 22, 58, "2,5"], [8.0, 22, 58, 0]]
    )
    book = openpyxl.load_workbook(path)
    book.active["A2"].number_format, book.active["A3"].number_format = "000", "000000000.00"
    book.save(path)
    farms = small_study(tmp_path, farms=path).farms
    assert farms[["id", "supply"]].to_numpy().tolist() == [["007", 1.234], ["060750101.00", 2.5], ["8", 0]]


def test_cells_that_a_spreadsheet_has_spoilt(tmp_path):
    rows = [
        [],
        [],
        [*HEADER[:3], "max_capacity"],
        ["A", 22, 58, "=2*3"],
        ["B", 22, 58, datetime.date(2026, 5, 1)],
    ]
    first, second = refusal(tmp_path, sites=write_workbook(tmp_path / "b.xlsx", A=rows)).splitlines()
    assert first.startswith(
        'b.xlsx, row 4: max_capacity is "a formula with no saved result". Open the workbook'
    )
    assert second.startswith('b.xlsx, row 5: max_capacity is "2026-05-01". A spreadsheet may have turned')


@pytest.mark.parametrize("extension", ["xlsx", "geojson", "gpkg", "shp", "zip"])
def test_cut_off_files(tmp_path, extension):
    if extension == "xlsx":
        path = write_workbook(tmp_path / "b.xlsx", A=[HEADER, ["A", 22, 58, 1]])
    else:
        path = write_layer(farm_layer(), tmp_path, extension)
    whole = path.read_bytes()
    for share in (0.3, 0.9):
        path.write_bytes(whole[: int(len(whole) * share)])
        assert "cut off" in refusal(tmp_path, farms=path)


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("farms.xls", b"\xd0\xcf\x11\xe0" + bytes(600), "cut off or damaged"),
        ("farms.csv", b"%PDF-1.7", "a PDF"),
        ("farms.csv", b"<!DOCTYPE html><p>Sign in", "a web page"),
        ("farms.csv", bytes(range(256)), "not a text file"),
        ("farms.csv.gz", b"\x1f\x8b\x08\x00", "cut off"),
        ("farms.xlsx", FARMS.encode(), "it is named .xlsx, but"),
        ("farms.geojson", b'{"rows": []}', "not valid GeoJSON"),
    ],
)
def test_files_of_another_type(tmp_path, name, content, expected):
    (tmp_path / name).write_bytes(content)
    assert expected in refusal(tmp_path, farms=tmp_path / name)


def test_land_is_mended_and_converted(tmp_path):
    bow_tie = shapely.Polygon([(22, 58), (23, 59), (23, 58), (22, 59)])
    gpd.GeoSeries([bow_tie], crs=4326).to_crs(3301).to_file(tmp_path / "land.gpkg")
    land = small_study(tmp_path, inputs='land = "land.gpkg"').land
    assert land.is_valid
    assert land.area == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (shapely.box(57, 22, 59, 24), "latitude and longitude look swapped"),
        (shapely.box(4e5, 64e5, 5e5, 65e5), "metres given as degrees"),
        (shapely.Point(22, 58), "it has no polygons"),
    ],
)
def test_land_that_cannot_be_meant(tmp_path, shape, expected):
    (tmp_path / "land.geojson").write_text(shapely.to_geojson(shape))
    assert expected in refusal(tmp_path, inputs='land = "land.geojson"')


def test_overlay(tmp_path):
    overlay = milkshed.read_overlay(write_layer(farm_layer().to_crs(3301), tmp_path, "gpkg"))
    first = json.loads(json.dumps(overlay, allow_nan=False))["features"][0]
    assert first["properties"] == {"id": "F1", "name": "Mõntu", "supply": 5.5}
    np.testing.assert_allclose(first["geometry"]["coordinates"], [22.11, 57.95])


KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://earth.google.com/kml/2.1"><Document>
<NetworkLink><Link><href>{address}</href></Link></NetworkLink>
<Folder><name>Dairies</name>
<Placemark id="A"><name>Mõntu</name><ExtendedData><Data name="Milk"><value>5.5</value></Data></ExtendedData>
<Point><coordinates>22.11, 57.95, 0</coordinates></Point></Placemark></Folder>
<Placemark id="B"><name>Ansi</name>
<description><![CDATA[<table><tr><td>Milk</td><td>8</td></tr></table>]]></description>
<Polygon><outerBoundaryIs><LinearRing><coordinates>22,58 22.2,58 22.2,58.2 22,58.2 22,58</coordinates>
</LinearRing></outerBoundaryIs></Polygon></Placemark>
</Document></kml>"""


@pytest.mark.parametrize("name", ["farms.kml", "farms.kmz"])
def test_kml_is_read_and_its_links_are_not_followed(tmp_path, name):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        text = KML.format(address=f"http://127.0.0.1:{server.getsockname()[1]}/more.kml")
        (tmp_path / "farms.kml").write_text(text, encoding="utf-8")
        with zipfile.ZipFile(tmp_path / "farms.kmz", "w") as archive:
            archive.writestr("doc.kml", text)
        study = small_study(tmp_path, farms=tmp_path / name)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert study.farms.round(6).to_numpy().tolist() == [
        ["A", "Mõntu", 5.5, 22.11, 57.95, "Dairies"],
        ["B", "Ansi", 8, 22.1, 58.1, ""],
    ]
    assert "network links are not followed" in study.warnings[0]
    assert "raise rows" in refusal(tmp_path, farms=tmp_path / name, toml="[limits]\nrows = 1")


def test_an_old_excel_file(tmp_path):
    path = Path(shutil.copy(Path(__file__).with_name("samples") / "farms.xls", tmp_path))
    expected = small_study(tmp_path).farms.replace("F3", "3")
    pd.testing.assert_frame_equal(small_study(tmp_path, farms=path).farms, expected)
    assert "raise rows" in refusal(tmp_path, farms=path, toml="[limits]\nrows = 2")
    assert 'sheet "June", row 5: supply is "Mõntu"' in refusal(
        tmp_path, farms=path, toml='[read.farms]\ncolumns.supply = "name"\nkeep.id = "F1"'
    )


def test_an_opendocument_spreadsheet(tmp_path):
    path = tmp_path / "farms.ods"
    pyogrio.write_dataframe(pd.read_csv(io.StringIO(FARMS)), path, driver="ODS")
    pd.testing.assert_frame_equal(small_study(tmp_path, farms=path).farms, small_study(tmp_path).farms)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    repeated = b'<table:table-row table:number-rows-repeated="900000000">'
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(b"<table:table-row>", repeated))
    assert "past the limit" in refusal(tmp_path, farms=path)


def test_a_kmz_whose_main_document_links_to_a_layer_with_figures_in_its_descriptions(tmp_path):
    with zipfile.ZipFile(tmp_path / "f.kmz", "w") as archive:
        archive.writestr("doc.kml", "<kml><NetworkLink><href>layers/a.kml</href></NetworkLink></kml>")
        archive.writestr(
            "layers/a.kml",
            '<kml><Document xsi:schemaLocation="undeclared"><Placemark id="A"><description>'
            "<![CDATA[kind: dairy<br>supply: 4]]></description>"
            "<Point><coordinates>22,58</coordinates></Point></Placemark></Document></kml>",
        )
    study = small_study(tmp_path, farms=tmp_path / "f.kmz")
    assert study.farms.to_numpy().tolist() == [["A", "A", 4, 22, 58, "dairy"]]


def test_geojson_features_with_no_place_can_be_left_out(tmp_path):
    shapes = [{"geometry": {"type": "Point", "coordinates": each}} for each in ([22, 58], [None, None], [])]
    features = [{"id": at, "properties": {"supply": 1}} | each for at, each in enumerate([*shapes, {}])]
    farms = json.dumps({"type": "FeatureCollection", "features": features})
    study = small_study(tmp_path, farms=farms, toml="[read.farms]\nskip_incomplete = true")
    assert study.left_out["reason"].tolist() == ["with no place"] * 3


def test_the_only_sheet_with_known_headers_may_be_called_after_sizes(tmp_path):
    sheets = {"Notes": [["hello"]], "Herd size": [["id", "lon", "lat", "supply"], ["A", 22, 58, 4]]}
    assert len(small_study(tmp_path, farms=write_workbook(tmp_path / "f.xlsx", **sheets)).farms) == 1
