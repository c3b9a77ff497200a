"""Why a road is not open to all, and how that is said."""

from enum import IntEnum


class Restriction(IntEnum):
    """Why a way is no through road, the mildest first. Barred ways are kept, to explain a missing route."""

    OPEN = 0
    # These four are driven at the start or the end of a route, by those who have business there.
    ACCESS_ONLY = 1
    PRIVATE = 2
    NO_MOTORS = 3  # a lane that is closed to motor traffic is still the way to the farms on it
    TRACK = 4
    CLOSED = 5
    FERRY = 6
    WEIGHT = 7
    HEIGHT = 8
    WIDTH = 9
    IMPASSABLE = 10
    BARRIER = 11
    BAN = 12
    BOAT = 13  # a ferry that takes no lorries


SIZE_SETTINGS = {
    Restriction.WEIGHT: "tanker_weight_t",
    Restriction.HEIGHT: "tanker_height_m",
    Restriction.WIDTH: "tanker_width_m",
}
"""The key of [roads] that each kind of limit is compared with."""
OBSTACLES = {
    Restriction.ACCESS_ONLY: "a road that is for access only",
    Restriction.PRIVATE: "a private road or gate",
    Restriction.NO_MOTORS: "a road that is closed to motor traffic",
    Restriction.TRACK: "a track, and tracks are switched off (set roads.tracks = true)",
    Restriction.FERRY: "a ferry, and ferries are switched off (set roads.ferries = true)",
    **{cause: f"a {cause.name.lower()} limit below roads.{key}" for cause, key in SIZE_SETTINGS.items()},
    Restriction.IMPASSABLE: "a road that is marked as impassable",
    Restriction.BARRIER: "a barrier that the tanker cannot pass",
    Restriction.BAN: "a road that is barred to lorries",
    Restriction.BOAT: "a ferry that carries no lorries",
}
ANOTHER_ISLAND = (
    "no road leads from it to a site: it is on another island, or on a detached part of the roads"
)
