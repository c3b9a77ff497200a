"""Which ways a milk tanker may use, in which direction, and how fast."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from milkshed.roads.osm.quantities import duration_minutes, speed_kmh, weight_t
from milkshed.roads.shut import Shut

Tags = Mapping[str, str]

MINOR_RANK = 4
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
    "service": (MINOR_RANK + 1, 15),
    "track": (MINOR_RANK + 1, 15),
}
FERRY_KMH = 20
PASSENGER_FERRIES = ("footway", "path", "cycleway", "pedestrian", "tourist")

ACCESS_KEYS = ("hgv", "motor_vehicle", "vehicle", "access")  # the most specific first
# Collecting milk is a delivery, to a destination, on farm business.
ALLOWED = {"yes", "designated", "official", "permissive", "destination", "delivery", "agricultural"}
ALLOWED |= {"customers", "discouraged", "local"}
FORBIDDEN = {"no", "private", "permit", "restricted", "forestry", "military", "emergency", "psv", "bus"}
# Any other barrier blocks, unless its access tags let the tanker through.
PASSABLE_BARRIERS = {
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate"),
    *("cattle_grid", "toll_booth", "border_control", "checkpoint", "entrance", "sally_port", "arch"),
    *("height_restrictor", "kerb", "no"),
}
ONEWAY_KEYS = ("oneway:hgv", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
WEIGHT_KEYS = ("maxweight:hgv", "maxweight", "maxweightrating:hgv", "maxweightrating")
ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic")
_DIRECTED_KEYS = (*ACCESS_KEYS, *WEIGHT_KEYS, "maxspeed", "maxspeed:hgv")
KEYS = {
    *("highway", "route", "area", "service", "junction", "duration", "barrier", "locked"),
    *("ferry", "motorcar", "foot", "bicycle", *ONEWAY_KEYS, *ZONE_KEYS, *_DIRECTED_KEYS),
    *(f"{key}:{direction}" for key in _DIRECTED_KEYS for direction in ("forward", "backward")),
}
"""Every tag that the profile reads."""


class WayRule(NamedTuple):
    forward_kmh: float  # 0 where that direction is not allowed
    backward_kmh: float
    rank: int
    ferry: bool
    shut: Shut
    minutes: float = 0  # a ferry's crossing time, if it is mapped


@dataclass(frozen=True, kw_only=True)
class Profile:
    tracks: bool = False
    ferries: bool = False
    weight_t: float | None = None
    speed_kmh: float = 80

    def way_rule(self, tags: Tags) -> WayRule | None:
        """How this way is driven, or None if it is no road."""
        ferry = tags.get("route") == "ferry"
        if ferry and _carries_vehicles(tags):
            rank, usual_kmh = MINOR_RANK, FERRY_KMH
        elif not ferry and tags.get("highway") in ROAD_CLASSES and tags.get("area") != "yes":
            rank, usual_kmh = ROAD_CLASSES[tags["highway"]]
        else:
            return None
        shut = {direction: self._shut(tags, direction) for direction in _directions(tags)}
        least_shut = min(shut.values(), default=Shut.ACCESS)
        forward, backward = (
            (usual_kmh if ferry else self._speed(tags, direction, usual_kmh))
            * (shut.get(direction, Shut.ACCESS) == least_shut)
            for direction in ("forward", "backward")
        )
        minutes = duration_minutes(tags.get("duration", "")) if ferry else None
        return WayRule(forward, backward, rank, ferry, least_shut, minutes or 0)

    def node_shut(self, tags: Tags) -> Shut:
        """Whether the tanker can pass a node. A gate is taken to open, unless its tags say otherwise."""
        if "barrier" not in tags:
            return Shut.OPEN
        allowed = _access(tags)
        if allowed is None:
            allowed = tags["barrier"] in PASSABLE_BARRIERS
        if not allowed or tags.get("locked") == "yes":
            return Shut.BARRIER
        return Shut.WEIGHT if self._too_heavy(tags) else Shut.OPEN

    def _shut(self, tags: Tags, direction: str) -> Shut:
        allowed = _access(tags, direction)
        if allowed is False or (allowed is None and tags.get("service") == "emergency_access"):
            return Shut.ACCESS
        if self._too_heavy(tags, direction):
            return Shut.WEIGHT
        if tags.get("route") == "ferry":
            return Shut.OPEN if self.ferries else Shut.FERRY
        return Shut.TRACK if tags["highway"] == "track" and not self.tracks else Shut.OPEN

    def _too_heavy(self, tags: Tags, direction: str = "") -> bool:
        if self.weight_t is None:
            return False
        limits = (
            weight_t(next(iter(_values(tags, keys, direction)), ""))
            for keys in (WEIGHT_KEYS[:2], WEIGHT_KEYS[2:])
        )
        return any(limit is not None and self.weight_t > limit for limit in limits)

    def _speed(self, tags: Tags, direction: str, usual_kmh: float) -> float:
        limits = map(speed_kmh, _values(tags, ("maxspeed:hgv", "maxspeed", *ZONE_KEYS), direction))
        return min(next(filter(None, limits), usual_kmh), self.speed_kmh)


def _values(tags: Tags, keys: tuple[str, ...], direction: str) -> list[str]:
    """The values of these keys in order, each key's value for one direction before its general one."""
    return [tags[name] for key in keys for name in (f"{key}:{direction}", key) if name in tags]


def _access(tags: Tags, direction: str = "") -> bool | None:
    for value in _values(tags, ACCESS_KEYS, direction):
        words = {word.strip() for word in value.split(";")}
        if words & (ALLOWED | FORBIDDEN):
            return bool(words & ALLOWED)
    return None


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
    return ("forward", "backward")
