"""The tanker's profile, seen through whole studies: a 4 km road beside a 10 km way round."""

import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.roads.osm.quantities import duration_minutes, speed_kmh, weight_t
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
    ],
)
def test_barriers(tmp_path, tags, expected):
    assert open_directions(tmp_path, with_way_round().tag_node((2, 0), **tags_of(tags))) == expected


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
        ("route=ferry, duration=00:30", {"ferries": True}, 8),
    ],
)
def test_speeds(tmp_path, tags, settings, kmh):
    study = road_study(
        tmp_path, with_way_round(**tags_of(tags)), farms={"F": (0, 0)}, sites={"S": (4, 0)}, **settings
    )
    assert measure(study).minutes[0, 0] == pytest.approx(4 / kmh * 60, rel=1e-3)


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
            value is None or value >= 0 for value in (speed_kmh(text), weight_t(text), duration_minutes(text))
        )
