"""Where a farm or site joins the roads."""

from typing import Any

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.roads.access_levels import AccessLevels
from milkshed.roads.locator import Locator
from milkshed.roads.network import Network
from milkshed.roads.positions import Positions
from milkshed.roads.restrictions import Restriction
from milkshed.roads.snap_classes import Kind, SnapClass, snap_classes
from milkshed.roads.sphere import to_space
from milkshed.roads.water import crosses_water

FRONTAGE_KM = 0.05
"""A point this near a usable road stands on it, whatever barred road is nearer."""
YARD_KM = 0.1
"""A drive or track this near a point runs into its yard."""
LANE_END_KM = 0.3
"""A point this near a usable road is served from there, though its own lane is barred."""
TRACK_PER_WALK = 10
"""A track is a point's own only if each km of walking that it saves takes no more km of it than this."""
TRACK_ALLOWANCE_KM = 0.5
NEARER_KM = 0.005


class Snapper:
    def __init__(self, network: Network, levels: AccessLevels, max_snap_km: float) -> None:
        self._network, self._levels, self._max_snap_km = network, levels, max_snap_km
        self.component, self._classes = snap_classes(network, levels)
        # One tree for each pair of classes, so that the main roads, which serve both, are indexed once.
        pair = self._classes["farm"] * len(SnapClass) + self._classes["site"]
        self._locators = [
            (dict(zip(("farm", "site"), divmod(each, len(SnapClass)), strict=True)), Locator(network, edges))
            for each in np.unique(pair).tolist()
            if each != len(SnapClass) ** 2 - 1 and len(edges := np.flatnonzero(pair == each))
        ]

    def snap(
        self, lon: Floats, lat: Floats, kind: Kind, *, within_km: float | None = None, land: Any = None
    ) -> Positions:
        """The best position within max_snap_km, or failing that `within_km`; none across `land`'s water."""
        space, furthest = to_space(lon, lat), max(self._max_snap_km, within_km or 0)
        positions = self._way_out(space, kind, furthest)
        for km in sorted({self._max_snap_km, furthest}):
            for snap_class in (SnapClass.SCRAP, SnapClass.TRAP):
                left = np.flatnonzero(positions.walk > km + NEARER_KM / 100)
                found = _nearest(self._of(kind, snap_class), space[left], km)
                positions.put(left[np.isfinite(found.walk)], found.take(np.isfinite(found.walk)))
        if land is not None:
            points, joined = np.column_stack([lon, lat]), np.flatnonzero(np.isfinite(positions.walk))
            wet = self._is_across_water(land, points[joined], positions.take(joined))
            for row in joined[wet].tolist():
                positions.put(np.array([row]), self._on_own_shore(land, points[row], kind))
        return positions

    def nearest(self, lon: Floats, lat: Floats, within_km: float, kind: Kind | None = None) -> Positions:
        """The nearest position on any road; with a `kind`, on any public one."""
        unclaimed = (SnapClass.OWN, SnapClass.BARRED, SnapClass.NONE)
        locators = [locator for each, locator in self._locators if not kind or each[kind] not in unclaimed]
        return _nearest(locators, to_space(lon, lat), within_km)

    def has_road_within(self, lon: Floats, lat: Floats, km: float) -> Bools:
        """A quick test, which may also pass points that are a little further."""
        space = to_space(lon, lat)
        return np.any([locator.is_near(space, km) for _, locator in self._locators], axis=0)

    def _of(self, kind: Kind, snap_class: SnapClass) -> list[Locator]:
        return [locator for each, locator in self._locators if each[kind] == snap_class]

    def _way_out(self, space: Floats, kind: Kind, within_km: float) -> Positions:
        """The nearest public road, unless the point clearly belongs to a nearer one of another class."""
        best = _nearest(self._of(kind, SnapClass.PUBLIC), space, within_km)
        for snap_class in (SnapClass.ACCESS, SnapClass.OWN, SnapClass.CUT_OFF, SnapClass.BARRED):
            if locators := self._of(kind, snap_class):
                found = _nearest(locators, space, within_km)
                rows = np.flatnonzero(found.walk + NEARER_KM < best.walk)
                rows = rows[self._belongs(snap_class, found.take(rows), best.walk[rows])]
                best.put(rows, found.take(rows))
        return best

    def _belongs(self, snap_class: SnapClass, found: Positions, other_km: Floats) -> Bools:
        edge, along, walk = found
        if snap_class == SnapClass.ACCESS:
            return np.ones(len(walk), dtype=bool)
        if snap_class == SnapClass.CUT_OFF:
            return (other_km > LANE_END_KM) | ((other_km > FRONTAGE_KM) & (walk < other_km / 2))
        # A point that has a public road within max_snap_km does not give it up for one that is further.
        is_close = (walk < other_km / 2) | (other_km > self._max_snap_km)
        if snap_class == SnapClass.BARRED:
            return is_close & (other_km > LANE_END_KM)
        network, depth = self._network, self._levels.depth_km
        way_out = np.minimum(
            depth[network.tail[edge]] + along, depth[network.head[edge]] + network.km[edge] - along
        )
        wanders = way_out > TRACK_ALLOWANCE_KM + TRACK_PER_WALK * (other_km - walk)
        return (is_close | (walk <= YARD_KM)) & ~(wanders & (network.restriction[edge] == Restriction.TRACK))

    def _is_across_water(self, land: Any, points: Floats, positions: Positions) -> Bools:
        return crosses_water(land, points, self._network.lon_lat(positions.edge, positions.along))

    def _on_own_shore(self, land: Any, point: Floats, kind: Kind) -> Positions:
        """The nearest position of the best class that can be walked to, if there is one."""
        for snap_class in list(SnapClass)[:-1]:
            for locator in self._of(kind, snap_class):
                near = locator.around(to_space(*point), self._max_snap_km)
                dry = ~self._is_across_water(land, np.tile(point, (len(near.edge), 1)), near)
                if dry.any():
                    return near.take(np.argmin(np.where(dry, near.walk, np.inf), keepdims=True))
        return Positions.nowhere(1)


def _nearest(locators: list[Locator], space: Floats, within_km: float) -> Positions:
    best = Positions.nowhere(len(space))
    for locator in locators:
        found = locator.nearest(space, within_km)
        nearer = np.flatnonzero(found.walk < best.walk)
        best.put(nearer, found.take(nearer))
    return best
