"""A fault of the roads in words, with its place and the edit that mends it."""

from typing import Any, NamedTuple

import numpy as np

from milkshed.roads.cuts import Cuts
from milkshed.roads.network import Network
from milkshed.roads.shut import Shut
from milkshed.roads.sphere import apart_km


class Spot(NamedTuple):
    """All its fields are JSON values, so that it can be cached."""

    what: str  # such as "motor_vehicle=no on way 2"
    lon: float
    lat: float
    element: str | None  # such as "way 2"
    shut: int  # 0 for a gap or a one-way stretch
    edit: dict[str, Any]


def tagged(network: Network, edge: int, action: str) -> Spot:
    """An edge's tag, with an edit that opens or closes the edge."""
    lon, lat = _middle(network, edge)
    element = network.element(edge)
    what = f"{network.tag_of(edge) or 'a tag'} {f'on {element}' if element else _at(lon, lat)}"
    cause = network.tight[edge] if action == "close" and network.tight[edge] else network.shut[edge]
    if action == "close" and cause == Shut.ACCESS_ONLY:  # a limit with an exemption
        cause = next((each for each in (Shut.HEIGHT, Shut.WIDTH) if each.name.lower() in what), Shut.WEIGHT)
    return Spot(what, lon, lat, element, int(cause), {"action": action, "at": [lon, lat]})


def cut(network: Network, cuts: Cuts, edge: int) -> Spot:
    """The cut that an edge of the mended network mends."""
    gap = cuts.gap_of(edge)
    if gap is None and cuts.barred[edge]:
        stretch = cuts.stretch(edge)
        return tagged(network, int(stretch[network.km[stretch].argmax()]), "open")
    sides = cuts.sides(edge)
    ends = network.lon_lat(sides.edge, sides.along).round(7)
    (lon, lat), element = ends[0].tolist(), network.element(int(sides.edge[0]))
    if gap is None:
        what = f"oneway=yes {f'on {element}' if element else _at(lon, lat)}"
        return Spot(what, lon, lat, element, 0, {"action": "open", "at": _middle(network, sides.edge[0])})
    metres = 1000 * float(apart_km(*ends))
    other = network.element(gap.other)
    where = f"between {element} and {other}" if element and other else _at(lon, lat)
    return Spot(
        f"a gap of {metres:.0f} m {where}", lon, lat, element, 0, {"action": "link", "points": ends.tolist()}
    )


def _at(lon: float, lat: float) -> str:
    return f"at [{lon:.5f}, {lat:.5f}]"


def _middle(network: Network, edge: int) -> list[float]:
    return network.lon_lat(np.array([edge]), network.km[[edge]] / 2)[0].round(7).tolist()
