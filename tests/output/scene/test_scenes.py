"""Scenes, as data."""

import json
from collections import Counter
from typing import get_args

import numpy as np
import pytest
import shapely

import milkshed
from milkshed.output.scene.basemap import EDITS
from milkshed.output.scene.encoding import encoded
from milkshed.study.settings.roads import RoadEdit
from support.maps import crowded_plan, layers_of, legend_of, rounds_plan


def properties(scene, key):
    return [feature["properties"] for feature in layers_of(scene)[key]["features"]]


def test_a_path_is_googles_encoded_polyline():
    """The line is the example in the format's description."""
    line = shapely.LineString([(-120.2, 38.5), (-120.95, 40.7), (-126.453, 43.252)])
    tenfold = shapely.transform(line, lambda points: points * 10)  # a coarse line has one decimal fewer
    [layer] = encoded({"layers": [{"features": [{"geometry": tenfold}]}]}, compact=True)["layers"]
    assert layer["features"][0]["geometry"]["path"] == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"


def test_a_plain_scene_is_geojson_with_a_line_for_each_haul(tmp_path):
    crowded = crowded_plan(tmp_path)
    scene = json.loads(json.dumps(milkshed.plan_scene(crowded, only=["hauls", "farms"]), allow_nan=False))
    hauls = layers_of(scene)["hauls"]["features"]
    lines = [shapely.from_geojson(json.dumps(haul)) for haul in hauls]
    assert [haul["properties"]["farm"] for haul in hauls] == crowded.flows["farm"].tolist()
    plants = crowded.study.sites.set_index("id").loc[crowded.flows["site"], ["lon", "lat"]]
    assert np.array([line.coords[-1] for line in lines]) == pytest.approx(plants.to_numpy(), abs=1e-5)


def test_merged_hauls_carry_all_the_milk_to_its_plants(tmp_path):
    crowded = crowded_plan(tmp_path)
    stretches = properties(milkshed.plan_scene(crowded, only=["hauls"], compact=True), "hauls")
    by_number, arriving = {(each["site"], each["stretch"]): each for each in stretches}, Counter()
    for each in stretches:
        if each["ahead"] < 0:
            arriving[each["site"]] += float(dict(each["rows"])["Milk"].split()[0])
        else:
            assert by_number[each["site"], each["ahead"]].get("zoom", 0) <= each.get("zoom", 0)
    assert arriving == pytest.approx(dict(crowded.plants[["site", "intake"]].to_numpy()))
    assert sorted(each["farm"] for each in stretches if "farm" in each) == sorted(crowded.flows["farm"])


def test_farms_left_out_and_locked_are_marked(example):
    locks = ["S2"] + [""] * 60
    study = example.with_farms(example.farms.assign(locked_site=locks)).with_settings(
        {"plan.uncollected_cost_per_t": 2.5, "haul.limit_km": None}
    )
    plan = milkshed.solve(study, sites=["S1", "S2"])
    scene = milkshed.plan_scene(plan, only=["farms", "catchments"])
    farms = {each["farm"]: dict(each["rows"]) for each in properties(scene, "farms")}
    assert (
        {farm for farm in farms if "Not collected" in farms[farm]} == set(plan.uncollected["farm"]) != set()
    )
    assert farms[example.farms["id"][0]]["Locked to"] == "Pöide"
    assert {"Farm left out: not worth collecting", "Out of reach, or not worth collecting"} <= set(
        legend_of(scene)
    )


def test_every_kind_of_road_edit_has_a_style():
    assert set(EDITS) == set(get_args(RoadEdit.model_fields["action"].annotation))


def test_a_plant_tells_of_its_rounds(tmp_path):
    plan = rounds_plan(tmp_path)
    [plant] = properties(milkshed.plan_scene(plan, only=["plants"]), "plants")
    assert dict(plant["rows"])["Rounds a day"] == "2, 90% full"
    assert dict(plant["rows"])["Driving a day"].startswith("24 km")


@pytest.mark.parametrize("compact", [False, True])
def test_land_may_be_a_collection_of_shapes(example, compact):
    land = shapely.GeometryCollection([shapely.box(22, 58, 23, 59), shapely.Point(21, 58)])
    scene = milkshed.points_scene(example.farms, example.sites, land=land, compact=compact)
    assert layers_of(scene)["land"]["features"][0]["geometry"]["type"].endswith("Polygon")


def test_pop_ups_use_the_studys_units_and_only_its_chosen_columns(example):
    study = example.with_farms(example.farms.assign(herd="big", phone="555 0100")).with_settings(
        {"display.milk": "kg", "read.farms.show": ["herd"]}
    )
    scene = milkshed.plan_scene(milkshed.solve(study), only=["farms", "hauls", "plants"])
    text = json.dumps(scene)
    assert "herd" in text and "555 0100" not in text and "t/day" not in text
    assert properties(scene, "plants")[0]["sublabel"].startswith("257,1")


def test_a_right_to_left_name_is_isolated_in_a_line(example):
    study = example.with_sites(example.sites.assign(name=["מחלבה", *example.sites["name"][1:]]))
    scene = milkshed.plan_scene(milkshed.solve(study), only=["farms", "hauls"])
    assert any(haul["title"].endswith("→ \u2068מחלבה\u2069") for haul in properties(scene, "hauls"))
    assert any("To \u2068מחלבה\u2069" in dict(farm["rows"]) for farm in properties(scene, "farms"))


def test_the_credit_is_the_studys_own_as_text_and_estimates_are_said(example):
    settings = {"inputs.measurement": None, "roads.straight_lines": 1.3, "roads.credit": "<b>Mine</b>"}
    scene = milkshed.plan_scene(milkshed.solve(example.with_settings(settings)), only=["plants"])
    assert scene["credit"] == "Distances are estimates. &lt;b&gt;Mine&lt;/b&gt;"
