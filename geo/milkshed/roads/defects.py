"""A likely defect of the roads in words, with its place and the edit that mends it."""

from typing import Any, NamedTuple

import numpy as np

from milkshed.arrays import Bools
from milkshed.roads.cuts import Cuts
from milkshed.roads.locator import Locator
from milkshed.roads.network import Network
from milkshed.roads.positions import Positions
from milkshed.roads.restrictions import Restriction
from milkshed.roads.sphere import apart_km, to_space


class Defect(NamedTuple):
    """All its fields are JSON values, so that it can be cached."""

    what: str  # such as "motor_vehicle=no on way 2"
    lon: float
    lat: float
    element: str | None  # such as "way 2"
    restriction: int  # 0 for a gap or a one-way stretch
    edit: dict[str, Any]


def tagged(network: Network, edge: int, action: str) -> Defect:
    """An edge's tag, with an edit that opens or closes the edge."""
    cause, tag = network.restriction[edge], network.tag_of(edge)
    tag = tag or ("highway=track" if cause == Restriction.TRACK else "a tag")
    if action == "close":
        cause = network.unchecked[edge] or cause
        if cause == Restriction.ACCESS_ONLY:  # a limit with an exemption
            named = (each for each in (Restriction.HEIGHT, Restriction.WIDTH) if each.name.lower() in tag)
            cause = next(named, Restriction.WEIGHT)
    return _on_edge(network, edge, tag, int(cause), action)


def cut(network: Network, cuts: Cuts, edge: int) -> Defect:
    """The cut that an edge of the mended network mends."""
    if cuts.gap_of(edge):
        return _gap(network, cuts.sides(edge))
    if cuts.barred[edge]:
        stretch = cuts.stretch(edge)
        return tagged(network, int(stretch[network.km[stretch].argmax()]), "open")
    return _on_edge(network, int(cuts.sides(edge).edge[0]), "oneway=yes", 0, "open")


def narrowest_gap(network: Network, ours: Bools, theirs: Bools, within_km: float) -> Defect | None:
    """Where two sets of edges come nearest to each other, if they come that near."""
    if not (ours.any() and theirs.any()):
        return None
    here, there = (Locator(network, np.flatnonzero(edges)) for edges in (ours, theirs))
    found = there.nearest(here.space, within_km)
    if np.isinf(found.walk.min()):
        return None
    far = found.take(np.argmin(found.walk, keepdims=True))
    near = here.nearest(to_space(*network.lon_lat(far.edge, far.along).T), np.inf)
    return _gap(network, Positions._make(map(np.append, near, far)))


def _on_edge(network: Network, edge: int, tag: str, restriction: int, action: str) -> Defect:
    lon, lat = network.lon_lat(np.array([edge]), network.km[[edge]] / 2)[0].round(7).tolist()
    element = network.element(edge)
    what = f"{tag} on {element}" if element else f"{tag} {_at(lon, lat)}"
    return Defect(what, lon, lat, element, restriction, {"action": action, "at": [lon, lat]})


def _gap(network: Network, sides: Positions) -> Defect:
    ends = network.lon_lat(sides.edge, sides.along).round(7)
    (lon, lat), (element, other) = ends[0].tolist(), map(network.element, sides.edge.tolist())
    where = f"between {element} and {other}" if element and other else _at(lon, lat)
    what = f"a gap of {1000 * float(apart_km(*ends)):,.0f} m {where}"
    return Defect(what, lon, lat, element, 0, {"action": "link", "points": ends.tolist()})


def _at(lon: float, lat: float) -> str:
    return f"at [{lon:.5f}, {lat:.5f}]"
