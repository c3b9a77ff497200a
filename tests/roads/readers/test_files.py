"""The same roads from every kind of file, and a message for every file that is not roads."""

import gzip
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest.mock import Mock

import networkx
import numpy as np
import osmium
import osmnx
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from support.roads import Roads, road_study, study_at

FARMS = {"A": (0.4, 0.1), "B": (3.1, 2.5), "C": (5.5, 1.3), "D": (2, 4.4), "E": (-1, 1.5)}
SITES = {"S": (1.5, 2.9), "T": (4, 0.5), "U": (6.2, 3)}


@pytest.fixture
def roads():
    town = Roads().grid(4, 3).way((4, 1), (5, 1.2), (6, 1.5), (6.2, 3), (4, 3), oneway="yes")
    town.way((0, 0), (-1, 0.5), (-1, 2), (0, 3), oneway="-1").way((2, 3), (2, 4), highway="service")
    town.way((2, 4), (2.4, 4.3), (2, 4.6), (1.6, 4.3), (2, 4), junction="roundabout", highway="service")
    town.way((1, 1), (2, 2), highway="footway").way((3, 1), (2, 2), access="private")
    town.way((1, 2), (1.4, 1.4), (3, 0), highway="motorway").way(
        (2, 0), (2.5, 0.2), (3, 1), maxspeed="20 mph"
    )
    return town.way(
        (0.3, 0.1), (0.5, 0.1), (0.4, 0.2), (0.3, 0.1), highway=None, building="yes", name="a b,c=d%"
    )


@pytest.fixture
def study(tmp_path, roads):
    return road_study(tmp_path / "Põllu tee ü", roads, farms=FARMS, sites=SITES)


def assert_same(study, path):
    for limits in ({}, {"haul.limit_minutes": 99}):
        expected, found = (measure(study.with_settings(limits), roads=each) for each in (None, path))
        assert np.isfinite(expected.km).all()
        np.testing.assert_allclose(
            found.minutes if limits else found.km, expected.minutes if limits else expected.km, atol=1e-5
        )


@pytest.mark.parametrize("name", ["r.osm.gz", "r.osm.bz2", "r.osm.pbf"])
def test_packed_files(study, roads, name):
    assert_same(study, roads.save(study.folder / name))


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("project", [False, True])
def test_graphml(study, simplify, project):
    graph = osmnx.graph_from_xml(study.input_path("roads"), simplify=simplify, retain_all=True)
    osmnx.save_graphml(osmnx.project_graph(graph) if project else graph, study.folder / "r.graphml")
    assert_same(study, study.folder / "r.graphml")


def test_graphml_that_merged_unlike_ways_gets_a_warning(tmp_path):
    roads = Roads().way((0, 0), (1, 0), maxspeed=30).way((1, 0), (2, 0), maxspeed=60)
    study = road_study(tmp_path, roads, farms={"F": (0, 0)}, sites={"S": (2, 0)})
    osmnx.save_graphml(osmnx.graph_from_xml(tmp_path / "roads.osm"), tmp_path / "r.graphml")
    for _ in ("read", "from the cache"):
        measured = measure(study, roads=tmp_path / "r.graphml")
        assert "simplify=False" in measured.warnings[0]
        assert measured.minutes[0, 0] == pytest.approx(4, abs=0.01)


def ways_first(xml):
    lines = xml.splitlines()
    return "\n".join(lines[:2] + lines[-2:1:-1] + lines[-1:])


@pytest.mark.parametrize(
    "change",
    [
        ways_first,
        lambda xml: re.sub(r'(id|ref)="(\d*[05])"', r'\1="-\2"', xml),
        lambda xml: xml.replace('id="', 'id="130000000').replace('ref="', 'ref="130000000'),
        lambda xml: re.sub(r'(<way id="\d+">)', r'\1<nd ref="9999"/>', xml),
        lambda xml: re.sub(r'(<nd ref="\d+"/>)', r"\1\1", xml),
        lambda xml: xml.replace("</osm>", '<way id="99"><tag k="highway" v="road"/></way></osm>'),
    ],
    ids=["ways first", "drawn in an editor", "long ids", "clipped", "repeated nodes", "empty way"],
)
def test_untidy_xml(study, roads, change):
    (study.folder / "r.osm").write_text(change(roads.xml()), encoding="utf-8")
    assert_same(study, study.folder / "r.osm")


def test_a_way_that_leaves_the_extract_and_returns_is_not_bridged(tmp_path):
    roads = Roads().way((0, 0), (1, 0), (5, 5), (9, 0), (10, 0))
    clipped = re.sub(r'<node id="3".*\n', "", roads.xml())
    study = road_study(tmp_path, roads, farms={"F": (0, 0)}, sites={"near": (1, 0), "far": (10, 0)})
    (tmp_path / "roads.osm").write_text(clipped)
    np.testing.assert_allclose(measure(study).km, [[1, np.inf]], atol=1e-3)


def test_a_misnamed_file_is_read_by_its_content(study, roads):
    assert_same(study, roads.save(study.folder / "r.osm").rename(study.folder / "unpacked.osm.gz"))


@pytest.mark.parametrize("name", ["r.osm", "r.osm.gz", "r.osm.bz2", "r.osm.pbf", "r.graphml"])
def test_a_cut_off_file_is_refused(study, roads, name):
    path = roads.save(study.folder / name)
    if name == "r.graphml":
        osmnx.save_graphml(osmnx.graph_from_xml(study.input_path("roads")), path)
    whole = path.read_bytes()
    for size in [*range(0, len(whole) - 3, len(whole) // 23), len(whole) - 3]:
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match=re.escape(name)):
            measure(study, roads=path)


@pytest.mark.parametrize("name", ["r.osm.gz", "r.osm.bz2", "r.osm.pbf"])
def test_a_damaged_file_is_refused_or_read_rightly(study, roads, name):
    path = roads.save(study.folder / name)
    whole, expected = path.read_bytes(), measure(study).km
    for position in range(0, len(whole), len(whole) // 25):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 0x55]) + whole[position + 1 :])
        with suppress(InputError):
            assert np.array_equal(measure(study, roads=path).km, expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"id,lon,lat\n", "not a road file"),
        (b"<html>Not found</html>", "not a road file"),
        (gzip.compress(b"id,lon,lat\n"), "not a road file"),
        (b"<osm version='0.6'/>", "no road that the tanker may use"),
        (Roads().way((0, 0), (1, 0), highway="path").xml().encode(), "no road that the tanker may use"),
        (b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"/>', "cannot be read"),
        (
            b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">'
            b'<node id="1"/><node id="2"/><edge source="1" target="2"/></graph></graphml>',
            "cannot be read",
        ),
        (
            Roads()
            .way((0, 0), (1, 0))
            .xml()
            .replace("</osm>", "<remark>runtime error: timed out</remark></osm>")
            .encode(),
            "partial",
        ),
    ],
    ids=range(9),
)
def test_other_files_are_refused(study, content, message):
    (study.folder / "r.osm").write_bytes(content)
    with pytest.raises(InputError, match=message):
        measure(study, roads=study.folder / "r.osm")


def test_a_missing_file_says_how_to_get_roads(study):
    with pytest.raises(InputError, match=r"absent\.osm.*--download"):
        measure(study, roads=study.folder / "absent.osm")


@pytest.mark.parametrize(
    ("key", "name"),
    [("road_file_mb", "r.osm"), ("road_unpacked_mb", "r.osm.gz"), ("road_unpacked_mb", "r.osm.pbf")],
)
def test_size_limits(study, roads, key, name, empty_cache):
    with pytest.raises(InputError, match=f"raise {key}"):
        measure(study.with_settings({f"limits.{key}": 1e-4}), roads=roads.save(study.folder / name))


def test_distances_are_right_on_roads_across_the_date_line(tmp_path):
    roads = Roads((179.98, -16.8)).way((0, 0), (6, 0), (6, 3), (0, 3))
    ends = {"farms": {"F": roads.lon_lat((1, 0))}, "sites": {"S": roads.lon_lat((1, 3))}}
    measured = measure(study_at(tmp_path, roads.save(tmp_path / "r.osm"), **ends))
    assert measured.km[0, 0] == pytest.approx(13, abs=0.01)
    with pytest.raises(InputError, match="date line"):
        measured.surface("S")


@pytest.mark.parametrize("simplify", [False, True])
def test_a_graph_in_memory(study, simplify):
    graph = osmnx.graph_from_xml(study.input_path("roads"), simplify=simplify, retain_all=True)
    assert_same(study, graph)
    measured = measure(study, roads=graph)
    graph.clear()
    assert measured.covering(study.with_settings({"roads.tanker_speed_kmh": 50})).km.max() < np.inf
    with pytest.raises(InputError, match="osmnx graph"):
        measure(study, roads=[1])


@pytest.mark.parametrize("simplify", [False, True])
def test_graphml_with_each_way_once(study, simplify, monkeypatch):
    monkeypatch.setattr(osmnx.settings, "all_oneway", True)
    graph = osmnx.graph_from_xml(study.input_path("roads"), simplify=simplify, retain_all=True)
    osmnx.save_graphml(graph, study.folder / "r.graphml")
    assert_same(study, study.folder / "r.graphml")


def test_graphml_that_went_through_tables_and_has_text_ids(study):
    nodes, edges = osmnx.graph_to_gdfs(osmnx.graph_from_xml(study.input_path("roads"), retain_all=True))
    graph = osmnx.graph_from_gdfs(nodes.assign(street_count=2.0), edges.assign(bridge="nan"))
    osmnx.save_graphml(networkx.relabel_nodes(graph, "n{}".format), study.folder / "r.graphml")
    assert_same(study, study.folder / "r.graphml")


@pytest.mark.parametrize("mark", ["action='delete'", 'visible="false"'])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_what_an_editor_deleted_is_gone(tmp_path, mark, pack):
    roads = (
        Roads()
        .way((0, 0), (0, 1), (0, 2), (2, 2), (2, 0))
        .way((0, 0), (2, 0))
        .tag_node((0, 1), barrier="block")
    )
    study = road_study(tmp_path, roads, farms={"F": (0, 0)}, sites={"S": (2, 0)})
    (tmp_path / "roads.osm").write_bytes(pack(roads.xml().replace(' id="2"', f' id="2" {mark}').encode()))
    assert measure(study).km[0, 0] == pytest.approx(6, abs=0.01)


@pytest.mark.parametrize("links", [True, False])
def test_osmium_is_given_only_ascii_paths(study, roads, monkeypatch, tmp_path, links):
    """As on Windows, where the user's name may be in the temporary folder and the cache too."""
    path, real = roads.save(study.folder / "Jõgi.osm.pbf"), osmium.io.File
    (home := tmp_path / "Bjørn").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setenv("MILKSHED_CACHE", str(home))
    monkeypatch.setattr(osmium.io, "File", lambda name, *rest: real(name.encode("ascii").decode(), *rest))
    if not links:
        monkeypatch.setattr(Path, "symlink_to", Mock(side_effect=OSError))
    assert_same(study, path)
    assert list(home.glob("network-*.npz"))
