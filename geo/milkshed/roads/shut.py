"""Why a road is not open to all, and how that is said."""

from enum import IntEnum


class Shut(IntEnum):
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


SIZE_SETTINGS = {Shut.WEIGHT: "tanker_weight_t", Shut.HEIGHT: "tanker_height_m", Shut.WIDTH: "tanker_width_m"}
"""The key of [roads] that each kind of limit is compared with."""
OBSTACLES = {
    Shut.ACCESS_ONLY: "a road that is for access only",
    Shut.PRIVATE: "a private road or gate",
    Shut.NO_MOTORS: "a road that is closed to motor traffic",
    Shut.TRACK: "a track, and tracks are switched off (set roads.tracks = true)",
    Shut.FERRY: "a ferry, and ferries are switched off (set roads.ferries = true)",
    **{cause: f"a {cause.name.lower()} limit below roads.{key}" for cause, key in SIZE_SETTINGS.items()},
    Shut.IMPASSABLE: "a road that is marked as impassable",
    Shut.BARRIER: "a barrier that the tanker cannot pass",
    Shut.BAN: "a road that is barred to lorries",
    Shut.BOAT: "a ferry that carries no lorries",
}
ANOTHER_ISLAND = (
    "no road leads from it to a site: it is on another island, or on a detached part of the roads"
)
