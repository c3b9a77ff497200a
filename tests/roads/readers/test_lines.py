"""Roads from GIS layers of lines, against lengths that can be read off their coordinates."""

import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Transformer

import milkshed
from support.roads import study_at

EAST, NORTH, CRS = 500_000, 6_500_000, "EPSG:25833"
TO_DEGREES = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
DETOUR = [(0, 0), (0, 3000), (4000, 3000), (4000, 0)]
STRAIGHT = [(0, 0), (4000, 0)]


def layer(*lines, **columns):
    """Lines in metres from a corner."""
    shapes = [shapely.LineString(np.add(line, (EAST, NORTH))) for line in lines]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=CRS)


def measured(folder, roads, *, name="roads.gpkg", farm=(0, 0), site=(4000, 0), settings=None, **reading):
    if roads is not None:
        roads.to_file(folder / name)
    farm, site = (TO_DEGREES.transform(EAST + x, NORTH + y) for x, y in (farm, site))
    study = study_at(folder, name, farms={"F": farm}, sites={"S": site})
    changes = {f"read.roads.{key}": value for key, value in reading.items()} | (settings or {})
    return milkshed.measure(study.with_settings(changes))


def km(*arguments, **options):
    return pytest.approx(measured(*arguments, **options).km[0, 0], rel=0.005)


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.shp", "roads.geojson", "roads.fgb", "roads.gdb"])
def test_a_layer_is_read_in_its_own_system(tmp_path, name):
    found = measured(tmp_path, layer(DETOUR, kind=["road"]), name=name)
    assert found.km[0, 0] == pytest.approx(10, rel=0.005)
    assert (found.from_osm, found.credit) == (False, "")
    assert "OpenStreetMap" not in found.source


@pytest.mark.parametrize(
    ("short_cut", "expected"),
    [
        pytest.param([[(0, 0), (2000, 0)], [(2000.5, 0), (4000, 0)]], 4, id="ends within the tolerance"),
        pytest.param([[(0, 0), (2000, 0)], [(2030, 0), (4000, 0)]], 10, id="a gap"),
        pytest.param([[(-500, 1000), (4500, 1000)]], 10, id="a crossing"),
        pytest.param([[(-500, 1000), (0, 1000)], [(0, 1000), (4000, 1000)]], 10, id="a crossing, cut there"),
        pytest.param([[(0.3, 1000), (3999.7, 1000)]], 6, id="ends at the side of a road"),
        pytest.param([[(-90, -90), (0, 0), (4000, 0), (4090, -90)]], 4, id="shared vertices"),
    ],
)
def test_where_lines_join(tmp_path, short_cut, expected):
    assert km(tmp_path, layer(DETOUR, *short_cut)) == expected


def test_no_road_ends_in_the_side_of_a_tunnel(tmp_path):
    roads = layer(
        [(0, 0), (1000, 0)], [(1000, -500), (1000, 500)], [(1000, 500), (4000, 500)], m=["", "U", ""]
    )
    assert km(tmp_path, roads, site=(4000, 500)) == 4.5
    assert np.isinf(measured(tmp_path, None, site=(4000, 500), tunnels={"m": ["U"]}).km[0, 0])


@pytest.mark.parametrize(
    ("columns", "reading", "expected"),
    [
        ({"oneway": ["B", "T"]}, {}, 10),
        ({"fclass": ["primary", "ferry"]}, {}, 10),
        ({"ROUTE": [None, "ferry"]}, {}, 10),
        ({"highway": ["primary", "primary"], "other_tags": [None, '"ref"=>"7","hgv"=>"no"']}, {}, 10),
        ({"highway": ["primary", None], "other_tags": [None, '"natural"=>"coastline"']}, {}, 10),
        ({"oneway": ["B", "F"]}, {}, 4),
        ({"ONEWAY": ["", "TF"]}, {}, 10),
        ({"retning": [0, -1]}, {"columns": {"oneway": "retning"}}, 10),
        ({"retning": ["begge", "mot"]}, {"oneway_reverse": {"retning": ["mot"]}}, 10),
        ({"type": ["veg", "sti"]}, {"keep": {"type": ["veg"]}}, 10),
        ({"fclass": ["primary", "footway"]}, {}, 10),
        ({"k": ["E", "P"]}, {"columns": {"class": "k"}, "classes": {"E": "trunk", "P": "track"}}, 10),
        ({"type": ["veg", "bilferje"]}, {"ferries": {"type": ["bilferje"]}}, 10),
        ({"ferry": [False, True]}, {}, 10),
        ({"ferry": [False, True]}, {"settings": {"roads.ferries": True}}, 4),
    ],
)
def test_columns_say_where_the_tanker_may_go(tmp_path, columns, reading, expected):
    assert km(tmp_path, layer(DETOUR, STRAIGHT, **columns), **reading) == expected


def test_a_column_of_speeds_and_a_credit(tmp_path):
    credit = {"roads.credit": "© Kartverket"}
    found = measured(tmp_path, layer(STRAIGHT, fart=[30]), columns={"speed": "fart"}, settings=credit)
    assert (found.minutes[0, 0], found.credit) == (pytest.approx(8, rel=0.005), "© Kartverket")


def test_a_change_in_a_side_file_or_an_option_is_measured_anew(tmp_path):
    found = measured(tmp_path, layer(DETOUR, STRAIGHT, oneway=["no", "no"]), name="roads.shp")
    study = found._study.with_settings({"read.roads.oneway_reverse": {"oneway": ["no"]}})
    assert np.isinf(found.covering(study).km[0, 0])
    layer(DETOUR, STRAIGHT, oneway=["no", "-1"]).to_file(tmp_path / "other.shp")
    shutil.copy(tmp_path / "other.dbf", tmp_path / "roads.dbf")
    assert found.covering(found._study).km[0, 0] == pytest.approx(10, rel=0.005)


@pytest.mark.parametrize(
    ("roads", "reading", "expected"),
    [
        (
            layer(STRAIGHT, fart=[30]),
            {"columns": {"speed": "kmh"}},
            'no such column. Its headers are .*"fart"',
        ),
        (layer(STRAIGHT, k=["E"]), {"columns": {"class": "k"}, "classes": {"E": "big"}}, "Use motorway"),
        (layer(STRAIGHT).buffer(5), {}, "it has no lines"),
        (layer(STRAIGHT, highway=["steps"]), {}, "none of its lines is a road"),
        (layer(STRAIGHT), {"settings": {"limits.road_file_mb": 0.01}}, "raise road_file_mb"),
    ],
)
def test_faults(tmp_path, roads, reading, expected):
    with pytest.raises(milkshed.InputError, match=expected):
        measured(tmp_path, roads, **reading)


def test_a_file_that_names_an_address_is_refused_without_a_request(tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        source = f"<SrcDataSource>http://127.0.0.1:{server.server_port}/roads.json</SrcDataSource>"
        text = f'<OGRVRTDataSource><OGRVRTLayer name="roads">{source}</OGRVRTLayer></OGRVRTDataSource>'
        (tmp_path / "roads.gml").write_text(text)
        with pytest.raises(milkshed.InputError, match="not a road file"):
            measured(tmp_path, None, name="roads.gml")
        server.shutdown()
    assert not asked
