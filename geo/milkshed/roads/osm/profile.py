"""Which ways a milk tanker may use, in which direction, and how fast."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple, Self

from milkshed.roads.osm import access
from milkshed.roads.osm.access import Tags, Verdict, directed
from milkshed.roads.osm.quantities import duration_minutes, length_m, speed_kmh
from milkshed.roads.restrictions import SIZE_SETTINGS, Restriction
from milkshed.study.settings.roads import ORDINARY_TANKER, Roads

MINOR_RANK, SERVICE_RANK, TRACK_RANK = 4, 5, 6
# highway value: (rank, km/h where no limit is mapped)
ROAD_CLASSES = {
    "motorway": (0, 90),
    "motorway_link": (0, 50),
    "trunk": (0, 80),
    "trunk_link": (0, 45),
    "primary": (1, 70),
    "primary_link": (1, 40),
    "secondary": (2, 60),
    "secondary_link": (2, 40),
    "tertiary": (3, 50),
    "tertiary_link": (3, 35),
    "unclassified": (MINOR_RANK, 40),
    "residential": (MINOR_RANK, 30),
    "road": (MINOR_RANK, 30),
    "living_street": (MINOR_RANK, 10),
    "service": (SERVICE_RANK, 15),
    "track": (TRACK_RANK, 15),
}
HIGHWAYS = (*ROAD_CLASSES, "construction")
"""The values of `highway` that are read. Roadworks are never driven, but may explain a missing route."""
FERRY_KMH = 20
MOTORWAYS = ("motorway", "motorway_link")
PASSENGER_FERRIES = ("footway", "path", "cycleway", "pedestrian", "tourist")

# Cars keep to the limit. These are a lorry's pace, theirs on a trunk road with no limit, and their greatest.
LORRY_KMH, TRUNK_TRAFFIC_KMH, FASTEST_TRAFFIC_KMH = 80, 90, 130
MOST_OVER_USUAL = 1.4
"""On the practical route, a high speed limit does not make a lane more than this much quicker."""
# On the practical route, the share of its speed that a tanker keeps on a road with such a tag.
ROUGH = {
    "surface": {
        **dict.fromkeys(("compacted", "fine_gravel", "paving_stones"), 0.85),
        **dict.fromkeys(("unpaved", "gravel", "sett", "cobblestone", "unhewn_cobblestone"), 0.7),
        **dict.fromkeys(("dirt", "earth", "ground", "pebblestone", "grass_paver", "clay", "rock"), 0.55),
        **dict.fromkeys(("grass", "sand", "mud"), 0.4),
    },
    "smoothness": {"bad": 0.7, "very_bad": 0.5, "horrible": 0.3},
    "tracktype": {"grade2": 0.85, "grade3": 0.7, "grade4": 0.55, "grade5": 0.4},
}
IMPASSABLE = (
    *("smoothness=impassable", "smoothness=very_horrible", "impassable=yes", "status=impassable"),
    *("surface=impassable", "highway=construction"),
)
NEGLECTED = ("smoothness=horrible", "4wd_only=yes", "abandoned=yes", "disused=yes")
POOR_ROADS = dict.fromkeys(IMPASSABLE, Restriction.IMPASSABLE)
POOR_ROADS |= dict.fromkeys(NEGLECTED, Restriction.ACCESS_ONLY)
MOTOR_BANS = ("access=no", "vehicle=no", "motor_vehicle=no", "motorcar=no")

GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate"}
# Any other barrier blocks, unless its access tags let the tanker through.
BARRIERS = {
    **dict.fromkeys((*GATES, "cattle_grid", "toll_booth", "border_control", "checkpoint"), Restriction.OPEN),
    **dict.fromkeys(("entrance", "sally_port", "arch", "height_restrictor", "kerb", "no"), Restriction.OPEN),
    **dict.fromkeys(("chain", "rope"), Restriction.PRIVATE),  # whoever lives behind one takes it down
}
BOTH_WAYS = ("forward", "backward")
STRUCTURES = ("bridge", "tunnel")
ONEWAY_KEYS = ("oneway:hgv", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic")
SPEED_KEYS = ("maxspeed:hgv", "maxspeed", *ZONE_KEYS)
NODE_KEYS = {"barrier", "impassable", "smoothness", *access.KEYS}
"""A node with none of these is passed."""
KEYS = {
    *("highway", "route", "area", "service", "junction", "duration", "locked", "ferry", "foot", "bicycle"),
    *(*STRUCTURES, "construction", "location", "motorroad", "width", "maxspeed:practical", *ROUGH),
    *(tag.partition("=")[0] for tag in POOR_ROADS),
    *(*ONEWAY_KEYS, *NODE_KEYS),
    *(key + direction for key in SPEED_KEYS for direction in ("", ":forward", ":backward")),
}
"""Every tag of a way that the profile reads."""


class Passage(NamedTuple):
    """Whether the tanker may pass along a way or through a node."""

    restriction: Restriction = Restriction.OPEN
    unchecked: Restriction = Restriction.OPEN  # an ordinary tanker's, of the sizes that the study leaves out
    tag: str = ""  # the reason for `unchecked`, or else for `restriction`


class WayRule(NamedTuple):
    forward_kmh: float  # 0 where that direction is not allowed
    backward_kmh: float
    outpaced_kmh: float
    rank: int
    ferry: bool
    joinable: bool  # a farm or site beside it can get onto it
    motorway: bool
    link: bool
    minutes: float  # a ferry's crossing time, or 0 if it is not mapped
    restriction: Restriction
    unchecked: Restriction
    tag: str


@dataclass(frozen=True, kw_only=True)
class Profile:
    tracks: bool = False
    ferries: bool = False
    practical: bool = False
    tanker_weight_t: float | None = None
    tanker_height_m: float | None = None
    tanker_width_m: float | None = None
    speed_kmh: float = 80

    @classmethod
    def of(cls, roads: Roads) -> Self:
        return cls(
            tracks=roads.tracks,
            ferries=roads.ferries,
            practical=roads.route == "practical",
            speed_kmh=float(roads.tanker_speed_kmh),
            **{key: getattr(roads, key) for key in SIZE_SETTINGS.values()},
        )

    def way_rule(self, tags: Tags) -> WayRule | None:
        """How this way is driven, or None if it is no road."""
        if (road_class := _road_class(tags)) is None:
            return None
        (rank, usual_kmh), ferry, highway = road_class, _is_ferry(tags), tags.get("highway", "")
        directions, passage = self._mildest(tags)
        forward, backward = (
            (usual_kmh if ferry else self._speed(tags, each, usual_kmh)) if each in directions else 0
            for each in BOTH_WAYS
        )
        is_single = _directions(tags) == BOTH_WAYS and not ferry and highway not in MOTORWAYS
        return WayRule(
            forward_kmh=forward,
            backward_kmh=backward,
            outpaced_kmh=self._outpaced_kmh(tags) if self.practical and is_single else 0,
            rank=rank,
            ferry=ferry,
            joinable=not ferry and _is_joinable(tags),
            motorway=highway in MOTORWAYS,
            link=highway.endswith("_link"),
            minutes=(duration_minutes(tags.get("duration", "")) or 0) if ferry else 0,
            **passage._asdict(),
        )

    def _mildest(self, tags: Tags) -> tuple[Sequence[str], Passage]:
        """The directions in which a way is least restricted, and how it is restricted in them."""
        passages = {way: self._passage(self._way_verdict(tags, way), tags, way) for way in _directions(tags)}
        if not passages:
            return BOTH_WAYS, Passage(Restriction.BAN, tag="oneway=reversible")
        mildest = min(passages.values(), key=lambda passage: (passage.restriction, -passage.unchecked))
        return [way for way in passages if passages[way].restriction == mildest.restriction], mildest

    def node_passage(self, tags: Tags) -> Passage:
        """Whether the tanker can pass a node. A gate is taken to open, unless its tags say otherwise."""
        barrier = tags.get("barrier")
        # On a crossing or a stop, access tags are about the path, the railway or the platform.
        if not barrier and (tags.get("highway") in ("crossing", "bus_stop") or "railway" in tags):
            return self._passage(Verdict(Restriction.OPEN), tags, "")
        verdict = access.access(tags, "", for_business=self._for_business)
        if verdict is None:
            kind = re.split("[;,]", barrier or "no")[0].strip()
            verdict = Verdict(BARRIERS.get(kind, Restriction.BARRIER), f"barrier={barrier}")
        elif verdict.restriction == Restriction.BAN and barrier:
            own_gate = barrier in GATES and verdict.tag in MOTOR_BANS
            restriction = Restriction.PRIVATE if verdict.tag == "access=no" else Restriction.NO_MOTORS
            verdict = Verdict(restriction if own_gate else Restriction.BARRIER, verdict.tag)
        if tags.get("locked") == "yes":
            verdict = max(verdict, Verdict(Restriction.PRIVATE, "locked=yes"))
        return self._passage(max([verdict, *self._hindrances(tags)]), tags, "")

    @property
    def _for_business(self) -> Restriction:
        return Restriction.ACCESS_ONLY if self.practical else Restriction.OPEN

    @cached_property
    def _sizes(self) -> tuple[dict[Restriction, float], dict[Restriction, float]]:
        """The sizes that the study gives, and an ordinary tanker's for the rest."""
        given = {cause: size for cause, key in SIZE_SETTINGS.items() if (size := getattr(self, key))}
        ordinary = {cause: ORDINARY_TANKER[key] for cause, key in SIZE_SETTINGS.items() if cause not in given}
        return given, ordinary

    def _passage(self, verdict: Verdict, tags: Tags, direction: str) -> Passage:
        given, ordinary = self._sizes
        restriction, tag = max([verdict, *access.limits(tags, direction, given)])
        unchecked = max(access.limits(tags, direction, ordinary), default=None)
        if unchecked and restriction <= Restriction.TRACK:
            return Passage(restriction, *unchecked)
        return Passage(restriction, tag=tag if restriction else "")

    def _way_verdict(self, tags: Tags, direction: str) -> Verdict:
        verdict = access.access(tags, direction, for_business=self._for_business)
        verdict = verdict or self._by_service(tags.get("service", ""))
        if _is_ferry(tags):
            if verdict.restriction >= Restriction.PRIVATE:
                return Verdict(Restriction.BOAT, verdict.tag)
            if not _carries_vehicles(tags):
                return Verdict(Restriction.BOAT)
            return verdict if self.ferries else Verdict(Restriction.FERRY)
        if verdict.tag == "access=no" and tags["highway"] in ("service", "track"):  # as many a drive is
            verdict = Verdict(Restriction.PRIVATE, verdict.tag)
        elif verdict.restriction == Restriction.BAN and verdict.tag in MOTOR_BANS and _is_lane(tags):
            verdict = Verdict(Restriction.NO_MOTORS, verdict.tag)
        verdicts = [verdict, *self._hindrances(tags)]
        if tags["highway"] == "track" and not self.tracks and verdict.restriction != Restriction.PRIVATE:
            verdicts.append(Verdict(Restriction.TRACK))
        return max(verdicts)

    def _hindrances(self, tags: Tags) -> Iterator[Verdict]:
        """What the state of a road or gateway says, whoever has the right to use it."""
        yield from (Verdict(POOR_ROADS[tag], tag) for tag in map("=".join, tags.items()) if tag in POOR_ROADS)
        # `width` is the paved strip, often a guess, and a tanker reaches its farms with a wheel on the verge.
        if (self.tanker_width_m or 0) > (length_m(tags.get("width", "")) or inf):
            yield Verdict(Restriction.ACCESS_ONLY, f"width={tags['width']}")

    def _by_service(self, service: str) -> Verdict:
        """What a service road is, where no access tag says."""
        restriction = {
            "driveway": Restriction.PRIVATE,
            **dict.fromkeys(("parking_aisle", "drive-through"), self._for_business),
            **dict.fromkeys(("emergency_access", "bus"), Restriction.BAN),
        }.get(service, Restriction.OPEN)
        return Verdict(restriction, f"service={service}" if restriction else "")

    def _outpaced_kmh(self, tags: Tags) -> float:
        cars = _limit_kmh(tags, SPEED_KEYS[1:], "forward") or inf
        if cars == inf:
            cars = TRUNK_TRAFFIC_KMH * (tags["highway"] == "trunk")
        return max(min(cars, FASTEST_TRAFFIC_KMH) - max(self.speed_kmh, LORRY_KMH), 0)

    def _speed(self, tags: Tags, direction: str, usual_kmh: float) -> float:
        limit = _limit_kmh(tags, SPEED_KEYS, direction) or usual_kmh
        if not self.practical:
            return min(limit, self.speed_kmh)
        if known := speed_kmh(tags.get("maxspeed:practical", "")):
            return min(known, limit if "maxspeed" in tags else inf, self.speed_kmh)
        kmh = min(usual_kmh if limit == inf else limit, self.speed_kmh)
        share = min(shares.get(tags.get(key, ""), 1) for key, shares in ROUGH.items())
        return share * min(kmh, MOST_OVER_USUAL * usual_kmh)


def _is_ferry(tags: Tags) -> bool:
    return tags.get("route") == "ferry"


def _road_class(tags: Tags) -> tuple[int, float] | None:
    """A way's rank and usual speed, or None if it is no road. Roadworks have those of the road to come."""
    if _is_ferry(tags):
        return MINOR_RANK, FERRY_KMH
    kind = tags.get("highway", "")
    if kind == "construction":
        kind = "road" if tags.get("construction", "yes") == "yes" else tags["construction"]
    return None if tags.get("area") == "yes" else ROAD_CLASSES.get(kind)


def _limit_kmh(tags: Tags, keys: tuple[str, ...], direction: str) -> float | None:
    return next(filter(None, (speed_kmh(tags[key]) for key in directed(tags, keys, direction))), None)


def _is_lane(tags: Tags) -> bool:
    return _is_joinable(tags) and MINOR_RANK <= ROAD_CLASSES[tags["highway"]][0] < TRACK_RANK


def _is_joinable(tags: Tags) -> bool:
    if tags["highway"] in (*MOTORWAYS, "construction") or tags.get("motorroad") == "yes":
        return False
    on_ground = all(tags.get(key, "no") in ("no", "false", "0") for key in STRUCTURES)
    return on_ground and tags.get("location") != "underground"


def _carries_vehicles(tags: Tags) -> bool:
    for key in ("hgv", "motor_vehicle", "motorcar", "vehicle"):
        if key in tags:
            return tags[key] != "no"
    # A ferry that lists only walkers and cyclists is a passenger boat.
    return "foot" not in tags and "bicycle" not in tags and tags.get("ferry") not in PASSENGER_FERRIES


def _directions(tags: Tags) -> tuple[str, ...]:
    oneway = next((tags[key] for key in ONEWAY_KEYS if key in tags), None)
    if oneway in ("yes", "true", "1"):
        return ("forward",)
    if oneway in ("-1", "reverse"):
        return ("backward",)
    if oneway == "reversible":  # its direction depends on the time of day
        return ()
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    if implied and oneway not in ("no", "false", "0", "alternating"):
        return ("forward",)
    return BOTH_WAYS
