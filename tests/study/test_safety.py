"""A colleague's study fetches nothing, is kept within limits, and is never overwritten by an output."""

import gzip
import json
import os
import socket
import sqlite3
import zipfile
from contextlib import closing

import pytest

import milkshed
from support.studies import (
    DISTANCES,
    FARMS,
    contents,
    farm_layer,
    refusal,
    small_study,
    write_study,
    write_workbook,
)


@pytest.fixture
def address():
    """A loopback address at which any connection fails the test. GDAL and PROJ use no Python socket."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}/farms.geojson"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("key", ["land", "roads", "distances", "measurement", "cost_table"])
@pytest.mark.parametrize(
    "name", ["{}", "/vsicurl/{}", "zip+{}", "/vsizip//vsicurl/{}", r"\\localhost\share\x", "//localhost/x"]
)
def test_remote_names_are_refused(tmp_path, address, key, name):
    assert "never reads from the network" in refusal(tmp_path, inputs=f"{key} = '{name.format(address)}'")


@pytest.mark.parametrize("extension", ["vrt", "geojson", "gpkg", "shp", "csv"])
def test_files_that_point_elsewhere_are_not_followed(tmp_path, address, extension):
    source = f"<OGRVRTLayer name='farms'><SrcDataSource>/vsicurl/{address}</SrcDataSource></OGRVRTLayer>"
    pipeline = {"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline ! read {address}"}
    path = tmp_path / f"layer.{extension}"
    for text in (f"<OGRVRTDataSource>{source}</OGRVRTDataSource>", json.dumps(pipeline)):
        path.write_text(text)
        assert refusal(tmp_path, farms=path).startswith(path.name)
        assert refusal(tmp_path, inputs=f'land = "{path.name}"').startswith(path.name)


def test_a_linked_coordinate_system_is_not_fetched(tmp_path, address):
    layer = json.loads(farm_layer().to_json()) | {"crs": {"type": "link", "properties": {"href": address}}}
    (tmp_path / "f.geojson").write_text(json.dumps(layer))
    assert "a link, which is not followed" in refusal(tmp_path, farms=tmp_path / "f.geojson")


@pytest.mark.parametrize("term", ["+nadgrids={}", "+geoidgrids={}", "+init={}:1", "+nadgrids=@null,{}"])
def test_a_coordinate_system_may_name_no_file(tmp_path, address, term):
    definition = f"+proj=longlat +ellps=GRS80 {term.format(address)}"
    assert "refers to another file" in refusal(tmp_path, toml=f'[read.farms]\ncrs = "{definition}"')
    farm_layer().to_file(tmp_path / "f.shp")
    (tmp_path / "f.prj").write_text(definition)
    assert "refers to another file" in refusal(tmp_path, farms=tmp_path / "f.shp")


def test_a_view_in_a_geopackage_is_not_run(tmp_path):
    farm_layer().to_file(tmp_path / "f.gpkg", layer="farms")
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) AS id FROM n"
    with closing(sqlite3.connect(tmp_path / "f.gpkg")) as database:
        database.executescript(f"DROP TABLE farms; CREATE VIEW farms AS {endless};")
    assert "no layer to read" in refusal(tmp_path, farms=tmp_path / "f.gpkg")


def test_opening_writes_nothing(tmp_path):
    folder = write_study(tmp_path / "study", farms=tmp_path / "f.zip", inputs='land = "land.gpkg"')
    with zipfile.ZipFile(folder / "f.zip", "w") as archive:
        archive.writestr("../../farms.csv", FARMS)
    farm_layer().to_crs(3301).buffer(9000).to_file(folder / "land.gpkg")
    before = contents(tmp_path)
    assert milkshed.load_study(folder).land.area > 0
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    assert "a folder or a device" in refusal(tmp_path, farms=tmp_path / "pipe.csv")


@pytest.mark.parametrize(
    ("key", "small", "files"),
    [
        ("table_mb", 0.00005, {}),
        ("rows", 2, {}),
        ("pairs", 5, {}),
        ("pairs", 3, {"distances": DISTANCES}),
        ("unpacked_mb", 0.05, {"farms": gzip.compress(FARMS.encode() + b" " * 99_000)}),
    ],
    ids=["size", "rows", "pairs", "distances", "gzip"],
)
def test_limits_refuse_and_can_be_raised(tmp_path, key, small, files):
    assert f"raise {key} under [limits]" in refusal(tmp_path, toml=f"[limits]\n{key} = {small}", **files)
    assert len(small_study(tmp_path, toml=f"[limits]\n{key} = 6", **files).farms) == 3


def test_limits_cover_workbooks_and_layers(tmp_path):
    book = write_workbook(
        tmp_path / "f.xlsx", A=[["id", "lon", "lat", "supply"], *([n, 22, 58, 1] for n in range(99))]
    )
    assert "unpacks to" in refusal(tmp_path, farms=book, toml="[limits]\nunpacked_mb = 0.01")
    assert "rows or more, past the limit of 2" in refusal(tmp_path, farms=book, toml="[limits]\nrows = 2")
    farm_layer().to_file(tmp_path / "f.gpkg")
    assert "3 rows, past the limit of 2" in refusal(
        tmp_path, farms=tmp_path / "f.gpkg", toml="[limits]\nrows = 2"
    )


def test_width_counts_only_where_a_cell_holds_something(tmp_path):
    toml = "[limits]\npairs = 100"
    assert (
        len(small_study(tmp_path, farms=FARMS.replace("supply", "supply" + "," * 500), toml=toml).farms) == 3
    )
    assert "2,020 cells" in refusal(
        tmp_path, farms=FARMS.replace("supply", "supply" + "," * 500 + "z"), toml=toml
    )


def test_an_output_is_never_an_input(tmp_path):
    farm_layer().to_file(tmp_path / "f.shp")
    study = small_study(tmp_path, farms=tmp_path / "f.shp", distances=DISTANCES)
    milkshed.save_scenario(study, "a")
    (tmp_path / "twin.csv").hardlink_to(tmp_path / "sites.csv")
    on_roads = study.with_settings({"inputs.roads": "roads.osm"})
    for name in (
        "study.toml",
        "f.dbf",
        "new/../sites.csv",
        "twin.csv",
        "distances.csv",
        "scenarios/scenario-a.json",
    ):
        with pytest.raises(milkshed.InputError, match="one of the study's inputs"):
            milkshed.check_output(on_roads, tmp_path / name)
    milkshed.check_output(study, tmp_path / "map.html")
