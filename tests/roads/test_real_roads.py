"""Real OpenStreetMap extracts, against distances found by other routers."""

import numpy as np
import osmium
import osmnx
import pandas as pd
import pytest

from milkshed.distances.measuring import measure
from milkshed.planning.solving import solve
from milkshed.roads.osm.profile import KEYS
from milkshed.study.load import load_study
from support.roads import MUHU_CAUSEWAY, study_at


def test_graphhoppers_routes(tmp_path, shared):
    for row in pd.read_csv(shared / "routing/expected_routes.csv").itertuples():
        ends = {"farms": {"F": (row.from_lon, row.from_lat)}, "sites": {"S": (row.to_lon, row.to_lat)}}
        metres = 1000 * measure(study_at(tmp_path, shared / "routing" / row.file, **ends)).km[0, 0]
        assert metres == pytest.approx(row.metres, abs=5, rel=0.005), row


def test_gozo_is_reached_only_by_ferry(tmp_path, shared):
    ends = {"Malta": (14.4031, 35.8858), "Gozo": (14.2394, 36.0444)}
    study = study_at(tmp_path, shared / "routing/malta.osm.pbf", farms=ends, sites=ends)
    without = measure(study)
    assert without.km.tolist() == [[0, np.inf], [np.inf, 0]]
    assert all("ferries are switched off" in without.why_no_route(farm) for farm in ends)
    # networkx, on a plain graph of the same file, finds 30.22 km, and 29.0 km if it may take any track.
    by_ferry = study.with_settings({"roads.ferries": True})
    km = measure(by_ferry).km
    assert km[0, 1] == pytest.approx(30.22, abs=0.02)
    assert km[1, 0] == pytest.approx(29.0, rel=0.05)
    assert measure(by_ferry.with_settings({"roads.tracks": True})).km[0, 1] == pytest.approx(29.0, rel=0.015)


@pytest.mark.parametrize("name", ["saaremaa", "estonia"])
def test_the_reference_distances(shared, name):
    study = load_study(shared / "studies" / name).with_settings({"haul.limit_km": 100})
    expected = pd.read_csv(study.folder / "expected_km.csv")
    both = expected.merge(measure(study).table(), on=["farm", "site"], how="outer").fillna(100)
    assert (both.km_x - both.km_y).abs().max() < 0.005


def test_every_farm_on_the_isle_of_man_has_a_route(shared):
    study = load_study(shared / "studies/isle-of-man")
    assert np.isfinite(measure(study).widened().km).all()
    assert solve(study).status == "optimal"


def test_closing_the_causeway_cuts_muhu_off(shared):
    study = load_study(shared / "studies/saaremaa").with_settings({"haul.limit_km": None})
    before, after = measure(study), measure(study.with_settings({"roads.edits": [MUHU_CAUSEWAY]}))
    on_muhu = [((table.lon > 23.1) & (table.lat > 58.55)).to_numpy() for table in (study.farms, study.sites)]
    assert [each.sum() for each in on_muhu] == [4, 1]
    assert np.array_equal(after.km, np.where(np.not_equal.outer(*on_muhu), np.inf, before.km))


def test_monaco_gives_one_answer_from_xml_pbf_and_graphml(tmp_path, shared, monkeypatch):
    source = shared / "routing/monaco.osm.gz"
    with osmium.SimpleWriter(str(tmp_path / "r.osm.pbf")) as writer:
        osmium.apply(str(source), writer)
    monkeypatch.setattr(osmnx.settings, "useful_tags_way", list(KEYS))
    monkeypatch.setattr(osmnx.settings, "useful_tags_node", list(KEYS))
    graph = osmnx.graph_from_xml(source, simplify=False, retain_all=True)
    osmnx.save_graphml(osmnx.project_graph(graph), tmp_path / "r.graphml")
    points = np.random.default_rng(0).uniform((7.412, 43.728), (7.432, 43.745), (40, 2))
    ends = {f"P{row}": point for row, point in enumerate(points.round(6).tolist())}
    study = study_at(tmp_path, source, farms=ends, sites=ends)
    for name in ("r.osm.pbf", "r.graphml"):
        np.testing.assert_allclose(measure(study, roads=tmp_path / name).km, measure(study).km, atol=1e-5)
