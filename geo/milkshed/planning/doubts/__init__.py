"""Where the roads make a plan doubtful: a look at the hauls that it uses, and at those that it lost."""

from milkshed.planning.doubt import Doubt
from milkshed.planning.plan import Plan

MOST_DOUBTS = 5


def find_doubts(plan: Plan) -> tuple[Doubt, ...]:
    """A plan's few weightiest doubts, found or not. There are none without roads."""
    if not plan.measured.has_roads:
        return ()
    from milkshed.planning.doubts.far import detours, long_walks
    from milkshed.planning.doubts.faults import cuts, limits, splits
    from milkshed.planning.doubts.hauls import Hauls

    hauls = Hauls(plan)
    by_cuts, explained = cuts(hauls)
    found = [*by_cuts, *splits(hauls, explained), *limits(hauls), *detours(hauls, explained)]
    found += long_walks(hauls)
    # Limits come first, since they have at most a line each.
    found.sort(key=lambda each: (each.doubt.kind != "limit", -each.tonne_km))
    return tuple(each.doubt for each in found[:MOST_DOUBTS])
