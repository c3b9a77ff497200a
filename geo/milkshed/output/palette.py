"""Which colour each site has."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.planning.plan import Plan

# Paul Tol's "muted" scheme, made to be told apart with any common colour blindness.
PALETTE = ("#332288", "#cc6677", "#44aa99", "#ddcc77", "#882255", "#999933", "#117733", "#88ccee", "#aa4499")
INK = "#22303c"
MUTED = "#7b8791"
ALERT = "#d55e00"
GAINED = "#0072b2"


def site_colours(plans: Sequence[Plan], *, keep: Mapping[str, str] | None = None) -> dict[str, str]:
    """A colour for every site of these plans' studies, to be used in all views of them.

    A site's colour follows from the sites table alone, or from `keep`. Only where there are more sites
    than colours can two neighbouring plants come out alike, and then the later one takes another.

    Args:
        plans: The plans that will be shown together.
        keep: Colours as #rrggbb by site id, which earlier views have used.
    """
    sites = pd.concat([plan.study.sites[["id", "lon", "lat"]] for plan in plans]).drop_duplicates("id")
    ids, positions = list(sites["id"]), _flat(sites)
    colours = {site: keep[site] for site in ids if keep and site in keep}

    def least_used_nearby(site: str, choices: Sequence[str], among: Sequence[str]) -> str:
        distance = dict(zip(ids, np.hypot(*(positions - positions[ids.index(site)]).T), strict=True))
        return max(
            choices,
            key=lambda colour: min((distance[s] for s in among if colours[s] == colour), default=np.inf),
        )

    for row, site in enumerate(ids):
        if site not in colours:
            rotated = PALETTE[row % len(PALETTE) :] + PALETTE[: row % len(PALETTE)]
            colours[site] = least_used_nearby(site, rotated, list(colours))
    if len(set(colours.values())) == len(colours):
        return colours

    pairs = {pair for plan in plans for pair in _neighbouring_plants(plan)}
    plants = [site for site in ids if any(site in pair for pair in pairs)]
    for site in reversed(plants):
        taken = {colours[other] for pair in pairs if site in pair for other in pair - {site}}
        free = [colour for colour in PALETTE if colour not in taken]
        if colours[site] in taken and free:
            colours[site] = least_used_nearby(site, free, plants)
    return colours


@lru_cache
def darker(colour: str, share: float = 0.25) -> str:
    """The colour for a line that must show on an area of the same colour."""
    return "#" + "".join(f"{round(int(colour[i : i + 2], 16) * (1 - share)):02x}" for i in (1, 3, 5))


@lru_cache
def lightness(colour: str) -> float:
    """From 0 for black to 1 for white."""
    return sum(weight * int(colour[i : i + 2], 16) for i, weight in ((1, 0.3), (3, 0.59), (5, 0.11))) / 255


def _flat(table: pd.DataFrame) -> Floats:
    lon, lat = table[["lon", "lat"]].fillna(0).to_numpy(dtype=float).T
    return np.column_stack([lon * np.cos(np.radians(lat.mean())), lat])


def _neighbouring_plants(plan: Plan) -> set[frozenset[str]]:
    """Pairs of plants that have farms next to each other."""
    from scipy.spatial import Delaunay

    farms = plan.study.farms[["lon", "lat"]].assign(site=plan.farms["site"].to_numpy())
    plants = plan.study.sites.loc[plan.study.sites["id"].isin(plan.plants["site"])].rename(
        columns={"id": "site"}
    )
    points = pd.concat([farms, plants[["lon", "lat", "site"]]]).dropna()
    if len(plan.plants) <= len(PALETTE) or len(points) < 4:
        return set(map(frozenset, combinations(plan.plants["site"], 2)))
    triangles = points["site"].to_numpy()[Delaunay(_flat(points), qhull_options="QJ").simplices]
    return {frozenset(pair) for corners in triangles for pair in combinations(set(corners), 2)}
