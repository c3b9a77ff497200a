"""Doubts that rest on a distance: a haul far longer than the straight line, a point far from its road."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.distances.estimating import USUAL_FACTOR, USUAL_KMH
from milkshed.phrases import counted
from milkshed.planning.doubts.hauls import Hauls, Weighed
from milkshed.study.settings.roads import RoadEdit

# A detour is longer than the straight line times this, and this many km more.
DETOUR_TIMES, DETOUR_KM = 3, 5
# Between places further apart than this, the lie of the land explains more.
NEAR_KM, FAR_DETOUR_TIMES = 15, 5
FURTHER_SEARCHES = 3
LONG_WALK_KM = 1
MANY_POINTS = 20
OUTLIER_TIMES = {0.5: 15, 0.9: 3}
"""Among many points, a long walk is so many times either quantile: coarse roads make all walks long."""


def detours(hauls: Hauls, explained: Bools) -> Iterator[Weighed]:
    """The worst detour on a haul that the plan uses, or would prefer. Water in the way is reason enough."""
    straight, asked = hauls.straight_km, ~explained & (hauls.tonnes > 0)
    km = _km_past_limits(hauls, asked)
    # A route past the limit was not measured, and is at least that long.
    known = np.where(np.isfinite(km), km, hauls.measured.searched_km)
    is_detour = np.isfinite(known) & (known > _least_detour_km(straight))
    lost_km = np.minimum(hauls.km[:, None], known) - USUAL_FACTOR * straight
    farms, columns = np.nonzero(is_detour & (lost_km > DETOUR_KM) & asked[:, None])
    dry = ~hauls.is_across_water(farms, hauls.plants[columns])
    farms, columns = farms[dry], columns[dry]
    if not len(farms):
        return
    weights = hauls.tonnes[farms] * lost_km[farms, columns]
    farm, column = int(farms[weights.argmax()]), int(columns[weights.argmax()])
    by_road = f"{km[farm, column]:.1f}" if np.isfinite(km[farm, column]) else f"over {known[farm, column]:g}"
    others = len(np.unique(farms)) - 1
    more = f", and it is much the same for {counted(others, 'other farm')}" if others else ""
    words = (
        f"{hauls.farm_name(farm)} is {straight[farm, column]:.1f} km from "
        f"{hauls.site_name(int(hauls.plants[column]))} in a straight line, and {by_road} km by road{more}. "
        "If a road is missing or wrongly barred, mend it with a road edit."
    )
    yield Weighed(float(weights.sum()), hauls.doubt(words, *hauls.farms.on_road[farm], kind="detour"))


def _least_detour_km(straight: Floats) -> Floats:
    return np.where(straight <= NEAR_KM, DETOUR_TIMES, FAR_DETOUR_TIMES) * straight + DETOUR_KM


def _km_past_limits(hauls: Hauls, asked: Bools) -> Floats:
    """Farm by plant. The search goes on from a few plants, where a limit may hide a detour."""
    measured, straight = hauls.measured, hauls.straight_km
    km, usual = measured.km[:, hauls.plants], USUAL_FACTOR * straight
    hidden = (measured.searched_minutes < np.inf) | (measured.searched_km <= _least_detour_km(straight))
    missed = np.isinf(km) & (straight <= NEAR_KM) & hauls.limits.allow(usual, 60 * usual / USUAL_KMH)
    farms, columns = np.nonzero(hidden & missed & (hauls.km[:, None] - usual > DETOUR_KM) & asked[:, None])
    columns = columns[~hauls.is_across_water(farms, hauls.plants[columns])]
    for column, _ in Counter(columns.tolist()).most_common(FURTHER_SEARCHES):
        site, graph = hauls.plants[column], measured._roads.graph(next(iter(hauls.limits.searches)))
        tree = graph.search(int(hauls.sites.edge[site]), float(hauls.sites.along[site]), np.inf)
        km[:, column] = tree.lengths(hauls.farms.positions).km
    return km


def long_walks(hauls: Hauls) -> Iterator[Weighed]:
    """The farm and the plant that lie furthest from where they join the roads, if that is far."""
    walks = np.concatenate([hauls.farms.walk, hauls.sites.walk])
    walks = walks[np.isfinite(walks)]
    least = float(LONG_WALK_KM)
    if len(walks) >= MANY_POINTS:
        least = max(least, min(times * np.quantile(walks, share) for share, times in OUTLIER_TIMES.items()))
    used = hauls.site >= 0
    intake = np.bincount(hauls.site[used], hauls.tonnes[used], len(hauls.sites.walk))
    for kind, snaps, tonnes, name in (
        ("farm", hauls.farms, hauls.tonnes * used, hauls.farm_name),
        ("plant", hauls.sites, intake, hauls.site_name),
    ):
        if not len(rows := np.flatnonzero((tonnes > 0) & (snaps.walk > least))):
            continue
        row = int(rows[snaps.walk[rows].argmax()])
        more = f", the furthest of {counted(len(rows), kind)} over {least:.1f} km" if len(rows) > 1 else ""
        words = (
            f"{name(row)} joins a road {snaps.walk[row]:.1f} km away{more}, and that stretch is not "
            "counted. Check its place, or add its drive as a road edit."
        )
        ends = (snaps.on_road[row].round(7).tolist(), snaps.points[row].tolist())
        doubt = hauls.doubt(words, *snaps.points[row], kind="walk", edit=RoadEdit(action="link", points=ends))
        yield Weighed(float(tonnes[rows] @ snaps.walk[rows]), doubt)
