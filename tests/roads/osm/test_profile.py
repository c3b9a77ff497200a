"""The tanker's profile, seen through whole studies: a 4 km road beside a 10 km way round."""

import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.roads.osm.quantities import duration_minutes, length_m, speed_kmh, weight_t
from support.roads import EQUATOR, Roads, road_study


def open_directions(tmp_path, roads, **settings):
    ends = {"west": (0, 0), "east": (4, 0)}
    km = measure(road_study(tmp_path, roads, farms=ends, sites=ends, **settings)).km.round(2)
    return {(4, 4): "both", (4, 10): "forward", (10, 4): "backward", (10, 10): "neither"}[km[0, 1], km[1, 0]]


def with_way_round(**tags):
    return Roads(EQUATOR).way((0, 0), (0, 3), (4, 3), (4, 0)).way((0, 0), (2, 0), (4, 0), **tags)


def tags_of(text):
    return dict(tag.split("=") for tag in text.split(", "))


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("highway=service", "both"),
        ("highway=living_street", "both"),
        ("highway=track", "neither"),
        ("highway=footway", "neither"),
        ("highway=construction", "neither"),
        ("highway=service, area=yes", "neither"),
        ("highway=service, service=emergency_access", "neither"),
        ("access=private", "neither"),
        ("access=destination", "both"),
        ("access=unknown", "both"),
        ("access=no, vehicle=yes", "both"),
        ("vehicle=yes, motor_vehicle=no", "neither"),
        ("motor_vehicle=no, hgv=designated", "both"),
        ("motor_vehicle=yes, hgv=no", "neither"),
        ("motor_vehicle=forestry; agricultural", "both"),
        ("hgv:backward=no", "forward"),
        ("oneway=yes", "forward"),
        ("oneway=-1", "backward"),
        ("oneway=reversible", "neither"),
        ("oneway=alternating", "both"),
        ("oneway=yes, oneway:hgv=no", "both"),
        ("junction=roundabout", "forward"),
        ("junction=roundabout, oneway=no", "both"),
        ("highway=motorway", "forward"),
        ("highway=motorway, oneway=no", "both"),
        ("highway=motorway_link", "both"),
        ("maxweight=3.5", "both"),
        ("access:hgv=No", "neither"),
        ("goods=no", "neither"),
        ("goods=no, hgv=yes", "both"),
        ("motorcar=no", "neither"),
        ("motor_vehicle=no, motorcar=yes", "neither"),
        ("hgv=unsuitable", "neither"),
        ("hgv=discouraged", "neither"),
        ("hgv=destination", "both"),
        ("hgv:conditional=no @ (22:00-06:00)", "both"),
        ("smoothness=very_horrible", "neither"),
        ("smoothness=very_bad", "both"),
        ("impassable=yes", "neither"),
        ("4wd_only=yes", "neither"),
        ("surface=impassable", "neither"),
        ("highway=construction, construction=primary", "neither"),
        ("construction=minor", "both"),
    ],
)
def test_ways(tmp_path, tags, expected):
    assert open_directions(tmp_path, with_way_round(**tags_of(tags))) == expected


@pytest.mark.parametrize(
    ("tags", "settings", "expected"),
    [
        ("highway=track", {"tracks": True}, "both"),
        ("highway=track, access=no", {"tracks": True}, "neither"),
        ("route=ferry, motor_vehicle=yes", {}, "neither"),
        ("route=ferry, motor_vehicle=yes, foot=yes", {"ferries": True}, "both"),
        ("route=ferry", {"ferries": True}, "both"),
        ("route=ferry, ferry=footway", {"ferries": True}, "neither"),
        ("route=ferry, foot=yes", {"ferries": True}, "neither"),
        ("route=ferry, motorcar=yes, hgv=no", {"ferries": True}, "neither"),
        ("maxweight=7.5", {"tanker_weight_t": 26}, "neither"),
        ("maxweight=26", {"tanker_weight_t": 26}, "both"),
        ("maxweight=28 st", {"tanker_weight_t": 26}, "neither"),
        ("maxweight=none", {"tanker_weight_t": 26}, "both"),
        ("maxweightrating:hgv=12", {"tanker_weight_t": 26}, "neither"),
        ("maxweight:forward=12", {"tanker_weight_t": 26}, "backward"),
        ("maxweight:goods=7.5 tonnes", {"tanker_weight_t": 26}, "neither"),
        ("maxweight=7.5, maxweight:hgv=40", {"tanker_weight_t": 26}, "both"),
        ("maxweight=7.5, maxweight:conditional=none @ destination", {"tanker_weight_t": 26}, "neither"),
        ("hgv:conditional=no @ (weight>7.5)", {"tanker_weight_t": 26}, "neither"),
        ("hgv:conditional=no @ (weight>30)", {"tanker_weight_t": 26}, "both"),
        ("hgv:conditional=no @ (weight>7.5 AND 22:00-06:00)", {"tanker_weight_t": 26}, "both"),
        ("maxheight=12'3\"", {"tanker_height_m": 3.8}, "neither"),
        ("maxheight=12'8\"", {"tanker_height_m": 3.8}, "both"),
        ("maxheight=default", {"tanker_height_m": 3.8}, "both"),
        ("maxheight=4, maxheight:physical=3.5", {"tanker_height_m": 3.8}, "neither"),
        ("maxheight=2", {"tanker_weight_t": 26}, "both"),
        ("maxwidth=7 ft 6 in", {"tanker_width_m": 2.55}, "neither"),
        ("width=2", {"tanker_width_m": 2.55}, "neither"),
        ("access=destination", {"route": "practical"}, "neither"),
        ("hgv=delivery", {"route": "practical"}, "neither"),
    ],
)
def test_ways_that_depend_on_settings(tmp_path, tags, settings, expected):
    assert open_directions(tmp_path, with_way_round(**tags_of(tags)), **settings) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("barrier=bollard", "neither"),
        ("barrier=something_new", "neither"),
        ("barrier=bollard, hgv=yes", "both"),
        ("barrier=gate", "both"),
        ("barrier=cattle_grid", "both"),
        ("barrier=gate, access=private", "neither"),
        ("barrier=gate, locked=yes", "neither"),
        ("barrier=lift_gate;cattle_grid", "both"),
        ("hgv=no", "neither"),
        ("highway=crossing, access=no", "both"),
        ("maxweight=3", "neither"),
        ("maxweight=7.5 t except for access", "neither"),
        ("maxheight:legal=3", "neither"),
        ("impassable=yes", "neither"),
        ("barrier=chain", "neither"),
        ("barrier=height_restrictor, maxheight=4.2", "both"),
    ],
)
def test_barriers(tmp_path, tags, expected):
    assert (
        open_directions(
            tmp_path,
            with_way_round().tag_node((2, 0), **tags_of(tags)),
            tanker_weight_t=26,
            tanker_height_m=4,
        )
        == expected
    )


def test_a_gate_drawn_on_a_junction_bars_only_the_drive(tmp_path):
    roads = (
        with_way_round().way((2, 0), (2, 3), highway="service").tag_node((2, 0), barrier="gate", access="no")
    )
    assert open_directions(tmp_path, roads) == "both"


@pytest.mark.parametrize(
    ("tags", "settings", "kmh"),
    [
        ("highway=residential", {}, 30),
        ("maxspeed=60", {}, 60),
        ("maxspeed=30 mph", {}, 48.28),
        ("maxspeed=RU:urban", {}, 60),
        ("maxspeed:type=GB:nsl_single", {"tanker_speed_kmh": 100}, 96.56),
        ("maxspeed=110", {}, 80),
        ("maxspeed=none", {"tanker_speed_kmh": 70}, 70),
        ("maxspeed=90, maxspeed:hgv=50", {}, 50),
        ("maxspeed=70, maxspeed:forward=20", {}, 20),
        ("highway=tertiary, maxspeed=signals", {}, 50),
        ("highway=tertiary, maxspeed=0", {}, 50),
        ("maxspeed=80", {"route": "practical"}, 56),
        ("maxspeed=80, maxspeed:practical=70", {"route": "practical"}, 70),
        ("route=ferry, duration=00:30", {"ferries": True}, 8),
    ],
)
def test_speeds(tmp_path, tags, settings, kmh):
    study = road_study(
        tmp_path, with_way_round(**tags_of(tags)), farms={"F": (0, 0)}, sites={"S": (4, 0)}, **settings
    )
    assert measure(study).minutes[0, 0] == pytest.approx(4 / kmh * 60, rel=1e-3)


@pytest.mark.parametrize(
    ("read", "texts", "value"),
    [
        (weight_t, ["7.5", "7,5 t", "7.5T", "7.5 Tonnes", "7500kg", "7 500 kg", "7,500 kg", "18;7.5"], 7.5),
        (weight_t, ["7500", "7.500 kg", "7.500", "7,5 toneladas", "7.5 metric tonnes", "7.5t mgw"], 7.5),
        (length_m, ["3m50", "3,5 metros", "3.5m (11'6\")"], 3.5),
        (weight_t, ["5 US tons", "5 st", "5 tons", "5 short tons", "10000 lbs", "10,000 lb"], 4.536),
        (length_m, ["3.5", "3,5m", "3.5 metres", "350 cm", "4|3.5"], 3.5),
        (length_m, ["11'6\"", "11' 6''", "11'6", "11ft6in", "11 feet 6 inches", "11.5 ft", "11'-6\""], 3.505),
    ],
)
def test_limits_as_mappers_write_them(read, texts, value):
    assert [read(text) for text in texts] == pytest.approx([value] * len(texts), abs=1e-3)


def test_no_text_breaks_the_readers_of_values():
    random = np.random.default_rng(0)
    words = [
        "",
        " ",
        ":",
        ";",
        "|",
        ",",
        ".",
        "-",
        "0",
        "30",
        "²",
        "mph",
        "DE",
        "zone",
        "PT",
        "H",
        "t",
        "nan",
    ]
    for _ in range(2000):
        text = "".join(random.choice(words, random.integers(5)))
        assert all(
            value is None or value >= 0
            for value in (length_m(text), speed_kmh(text), weight_t(text), duration_minutes(text))
        )
