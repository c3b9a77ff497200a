import json
import re
import socket
from datetime import date

import networkx
import numpy as np
import osmnx
import pytest
import shapely

from milkshed.distances.downloading import download_roads
from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from milkshed.roads.osm import servers
from milkshed.study.load import load_study
from milkshed.study.save import save_study
from support.overpass import MockOverpass, Reply, busy, real_reply
from support.roads import CAUSEWAY, Roads, study_at, two_islands


@pytest.fixture
def islands(tmp_path):
    return two_islands(tmp_path / "study")


def download(study, server, **settings):
    urls = {"roads.overpass_url": server.url, "roads.nominatim_url": server.nominatim_url}
    return download_roads(
        study.with_settings(urls | {f"roads.{key}": value for key, value in settings.items()})
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def area_asked(server):
    rings = (np.array(re.search('poly:"([^"]*)"', query)[1].split(), dtype=float) for query in server.queries)
    return shapely.union_all([shapely.Polygon(ring.reshape(-1, 2)[:, ::-1]).buffer(1e-3) for ring in rings])


def test_a_download_is_dated_and_gives_the_same_distances_later(islands):
    roads, study = islands
    with MockOverpass(roads.overpass_reply()) as server:
        save_study(download(study, server))
        second = download(study, server)
    reopened = load_study(study.folder)
    assert reopened.settings.inputs.roads == f"roads-{date.today()}.osm.pbf"
    assert second.settings.inputs.roads == f"roads-{date.today()}-2.osm.pbf"
    assert np.array_equal(measure(reopened).km, measure(study).km)
    assert server.agents[0].startswith("Milkshed/")


def test_the_real_reply_gives_the_distances_that_networkx_finds_on_its_streets(tmp_path, shared):
    ends = {"farms": {"F": (12.5054549, 55.6928044)}, "sites": {"S": (12.5576931, 55.6822531)}}
    with MockOverpass(real_reply(shared)) as server:
        study = download(study_at(tmp_path, None, **ends, margin_km=1), server)
    elements = json.loads(real_reply(shared).body)["elements"]
    nodes = {each["id"]: (each["lat"], each["lon"]) for each in elements if each["type"] == "node"}
    graph = networkx.DiGraph()
    for way in (each for each in elements if each["type"] == "way"):
        if way["tags"].get("highway") in ("primary", "secondary", "tertiary", "residential", "unclassified"):
            for a, b in zip(way["nodes"], way["nodes"][1:], strict=False):
                km = osmnx.distance.great_circle(*nodes[a], *nodes[b]) / 1000
                graph.add_weighted_edges_from(
                    [(a, b, km), (b, a, km)][: 1 if way["tags"].get("oneway") == "yes" else 2]
                )
    assert measure(study).km[0, 0] == pytest.approx(
        networkx.dijkstra_path_length(graph, 125453, 375466), rel=0.02
    )


def test_the_query_covers_the_points_and_the_margin_in_parts(islands):
    roads, study = islands
    with MockOverpass(roads.overpass_reply()) as server:
        downloaded = download(study, server, margin_km=30)
    area = area_asked(server)
    assert len(server.queries) > 1
    assert all(
        area.contains(shapely.Point(roads.lon_lat(each))) for each in [(-29, 1), (47, 5.5), (6.5, -29.5)]
    )
    assert not area.contains(shapely.Point(roads.lon_lat((-34, 1))))
    assert all(word in server.queries[0] for word in ("service", "track", "ferry"))
    assert np.array_equal(measure(downloaded).km, measure(study).km)


def test_a_named_place_is_downloaded_and_an_unknown_one_is_named(islands, monkeypatch):
    monkeypatch.setattr(servers.time, "sleep", lambda seconds: None)
    roads, study = islands
    with MockOverpass(roads.overpass_reply(), places={"Muhu": (23.0, 58.5, 23.4, 58.7)}) as server:
        download(study, server, place="Muhu", margin_km=0)
        assert area_asked(server).bounds == pytest.approx((23.0, 58.5, 23.4, 58.7), abs=0.01)
        with pytest.raises(InputError, match='no area named "Atlantis"'):
            download(study, server, place="Atlantis")


def test_the_server_may_be_named_in_the_environment(islands, monkeypatch):
    roads, study = islands
    with MockOverpass(roads.overpass_reply()) as server:
        monkeypatch.setenv("MILKSHED_OVERPASS_URL", f"{server.url}/interpreter")
        download_roads(study)
    assert len(server.queries) == 1


def test_a_busy_server_is_given_time_and_asked_again(islands, monkeypatch):
    waited = []
    monkeypatch.setattr(servers.time, "sleep", waited.append)
    roads, study = islands
    with MockOverpass(
        busy(429, retry_after=None), busy(504, retry_after=7), roads.overpass_reply()
    ) as server:
        download(study, server)
    assert (len(server.queries), sum(waited)) == (3, 37)


ROADS = Roads().way((0, 0), (1, 0), (2, 0)).overpass_reply()


@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        (busy(429), "is busy", 3),
        (busy(504), "is busy", 3),
        (busy(429, retry_after=3600), "is busy", 1),
        (Reply(json.dumps(ROADS).encode(), 500), "refused the request", 1),
        (ROADS | {"remark": "runtime error: Query timed out"}, "partial reply.*timed out", 1),
        ({"elements": ROADS["elements"][1:]}, "partial reply", 1),
        ({"elements": [7]}, "partial reply", 1),
        ({}, "partial reply", 1),
        ({"elements": []}, "no roads", 1),
        (Roads().way((0, 0), (1, 0), highway="footway").overpass_reply(), "no roads", 1),
        (Reply(json.dumps(ROADS).encode()[:90]), "cut off", 1),
        (Reply(b"<html>Please log in</html>"), "not OpenStreetMap data", 1),
        (Reply(b'{"elements": [', headers={"Content-Length": 9999}), "broke off", 1),
    ],
)
def test_a_bad_reply_is_an_error_that_changes_nothing(islands, reply, message, requests):
    _, study = islands
    before = contents(study.folder), dict(vars(osmnx.settings)), socket.getaddrinfo
    with MockOverpass(reply) as server, pytest.raises(InputError, match=message):
        download(study, server)
    assert len(server.queries) == requests
    assert (contents(study.folder), dict(vars(osmnx.settings)), socket.getaddrinfo) == before


def test_one_failed_part_fails_the_whole(islands):
    roads, study = islands
    before = contents(study.folder)
    with MockOverpass(roads.overpass_reply(), Reply(status=400)) as server, pytest.raises(InputError):
        download(study, server, margin_km=30)
    assert contents(study.folder) == before


def test_edits_outlive_a_download_unless_their_road_has_gone(islands):
    roads, study = islands
    edits = [roads.edit("close", CAUSEWAY, name="Causeway")]
    without_causeway = Roads().grid(8, 6).grid(4, 6, corner=(14, 0))
    with MockOverpass(roads.overpass_reply(), without_causeway.overpass_reply()) as server:
        assert np.isinf(measure(download(study, server, edits=edits)).km[-1, 0])
        with pytest.raises(InputError, match=r'road edit 1, "Causeway" \(close\): no road lies within 100 m'):
            measure(download(study, server, edits=edits))


@pytest.mark.parametrize(("site", "message"), [((179.999, -16.8), "date line"), ((170, -40), "too large")])
def test_an_impossible_area_is_refused_before_asking(tmp_path, site, message):
    study = study_at(tmp_path, None, farms={"F": (179.9, -16.8)}, sites={"S": site}, margin_km=1)
    with MockOverpass(ROADS) as server, pytest.raises(InputError, match=message):
        download(study, server)
    assert not server.queries


def test_measuring_never_downloads(tmp_path):
    with MockOverpass(ROADS) as server:
        study = study_at(
            tmp_path, None, farms={"F": (25, 58.5)}, sites={"S": (25.01, 58.5)}, overpass_url=server.url
        )
        with pytest.raises(InputError, match="--download"):
            measure(study)
    assert not server.queries
