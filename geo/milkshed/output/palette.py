"""Which colour each site has."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from milkshed.arrays import Floats, Ints
from milkshed.planning.plan import Plan

# Paul Tol's "muted" scheme, made to be told apart with any common colour blindness.
PALETTE = ("#332288", "#cc6677", "#44aa99", "#ddcc77", "#882255", "#999933", "#117733", "#88ccee", "#aa4499")
_HUES = np.array(["blue", "pink", "green", "sand", "pink", "sand", "green", "sky", "pink"])
_LIKENESS = 0.25 * (_HUES[:, None] == _HUES) + 0.75 * np.eye(len(PALETTE))
"""How alike two of them look as the pale tints of catchments."""
INK = "#22303c"
MUTED = "#7b8791"
ALERT = "#d55e00"
GAINED = "#0072b2"


def site_colours(plans: Sequence[Plan], *, keep: Mapping[str, str] | None = None) -> dict[str, str]:
    """A colour for every site of these plans' studies, to be used in all views of them.

    A site's colour follows from the sites table alone, or from `keep`. Where there are more sites than
    colours, a plant that would look like its neighbour takes another. The cheapest plan's plants choose
    first, so they have the same colours in a comparison as on that plan's own map.

    Args:
        plans: The plans that will be shown together.
        keep: Colours as #rrggbb by site id, which earlier views have used.
    """
    sites = pd.concat([plan.study.sites[["id", "lon", "lat"]] for plan in plans]).drop_duplicates("id")
    ids, positions = list(sites["id"]), _flat(sites)
    row_of = {site: row for row, site in enumerate(ids)}
    shades = np.array([_shade((keep or {}).get(site)) for site in ids])

    def clashes(row: int, among: Ints) -> Floats:
        """For each colour, how near the nearest site is that would look like this one."""
        distance = np.hypot(*(positions[among] - positions[row]).T) + 1e-9
        return np.asarray((_LIKENESS[:, shades[among]] / distance).max(axis=1, initial=0))

    for row in np.flatnonzero(shades < 0).tolist():
        coloured = np.flatnonzero(shades >= 0)
        uses = np.bincount(shades[coloured], minlength=len(PALETTE)) * (len(ids) <= len(PALETTE))
        shades[row] = np.lexsort((clashes(row, coloured), uses))[0]

    # Today's network comes after every plan, whatever it costs.
    ranked = sorted(plans, key=lambda plan: (plan.is_today, not plan.found, plan.total_cost or 0))
    ranked[1:1] = [plan.today for plan in ranked[:1] if plan.today]
    settled: list[int] = []
    for plan in ranked if len(ids) > len(PALETTE) else ():
        near = _neighbouring_plants(plan, row_of)
        free = [row for row in near if row not in settled]
        for row in 3 * sorted(free, key=lambda row: -len(near[row])):  # a change may make room for another
            others = np.array([other for other in near if other != row], dtype=int)
            fault = _LIKENESS[:, shades[sorted(near[row])]].sum(axis=1)
            fault += 0.1 * np.isin(range(len(PALETTE)), shades[others]) * (len(near) <= len(PALETTE))
            if fault[shades[row]] > fault.min():
                shades[row] = np.lexsort((clashes(row, others), fault))[0]
        settled += free
    own = {site: colour for site, colour in (keep or {}).items() if site in row_of and colour not in PALETTE}
    return {site: PALETTE[shade] for site, shade in zip(ids, shades, strict=True)} | own


def _shade(colour: str | None) -> int:
    return PALETTE.index(colour) if colour in PALETTE else -1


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


def _neighbouring_plants(plan: Plan, row_of: Mapping[str, int]) -> dict[int, set[int]]:
    """For each plant, those that have farms next to its own. All by their rows among the sites."""
    from scipy.spatial import Delaunay

    sites = plan.study.sites
    farms = plan.study.farms[["lon", "lat"]].assign(id=plan.farms["site"].to_numpy())
    points = pd.concat([farms, sites.loc[sites["id"].isin(plan.sites), ["lon", "lat", "id"]]]).dropna()
    near: dict[int, set[int]] = {row_of[site]: set() for site in plan.sites}
    if len(points) < 4:
        return {row: set(near) - {row} for row in near}
    places = _flat(points)
    corners = Delaunay(places, qhull_options="QJ").simplices
    edges = np.column_stack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
    plants = points["id"].map(row_of).to_numpy()[edges]
    lengths = np.hypot(*(places[edges[:, 0]] - places[edges[:, 1]]).T)
    # The triangles also span seas and bays, by edges far longer than those between neighbours.
    longest = max(np.ptp(places, axis=0).max() / 10, 4 * np.median(lengths))
    borders = plants[(plants[:, 0] != plants[:, 1]) & (lengths <= longest)]
    for one, other in np.unique(borders, axis=0).tolist():
        near[one].add(other)
        near[other].add(one)
    return near
