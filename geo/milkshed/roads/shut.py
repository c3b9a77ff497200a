"""Why a road is not driven, and how that is said."""

from enum import IntEnum


class Shut(IntEnum):
    """Why a way is not driven. Such ways are kept, to explain a farm that has no route."""

    OPEN = 0
    CLOSED = 1
    FERRY = 2
    TRACK = 3
    WEIGHT = 4
    BARRIER = 5
    ACCESS = 6


OBSTACLES = {
    Shut.FERRY: "a ferry, and ferries are switched off (set roads.ferries = true)",
    Shut.TRACK: "a track, and tracks are switched off (set roads.tracks = true)",
    Shut.WEIGHT: "a weight limit below roads.tanker_weight_t",
    Shut.BARRIER: "a barrier that the tanker cannot pass",
    Shut.ACCESS: "a road that is private or barred to lorries",
}
ANOTHER_ISLAND = (
    "no road leads from it to a site: it is on another island, or on a detached part of the roads"
)
