"""For the hauls to each site, whatever the plan: the cuts that lengthen them, and the limits on them."""

import json
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.distances.od_matrix import ODMatrix
from milkshed.roads import cache, defects
from milkshed.roads.access_levels import AccessLevels, Level
from milkshed.roads.components import components
from milkshed.roads.cuts import Cuts
from milkshed.roads.defects import Defect
from milkshed.roads.haul_limits import HaulLimits, Lengths, Metric
from milkshed.roads.restrictions import SIZE_SETTINGS, Restriction
from milkshed.roads.road_file import RoadFile
from milkshed.roads.shortest_paths import Graph, ShortestPathTree

# A cut matters to a haul if mending it saves this many km, and this share.
LEAST_SAVING_KM, LEAST_SAVING_SHARE = 3, 0.2
WAY_ROUND_KM = 8
"""How far the way round a cut is looked for, to tell which of two cuts on one route is the worse."""


class Findings(NamedTuple):
    """What lies on each farm's haul to one site."""

    defects: list[Defect]
    cut: Ints  # the row in `defects` of the cut that lengthens it, or -1
    mended: Floats  # a row of km and a row of minutes, with every cut mended
    unchecked: Ints  # the row in `defects` of a limit that the study does not check, or -1


class Inspection:
    """Findings are cached, so that a plan of sites that were seen before reads no roads."""

    def __init__(self, roads: RoadFile, matrix: ODMatrix, limits: HaulLimits) -> None:
        self._roads, self._matrix, self._limits = roads, matrix, limits
        measured = (roads.snap_key, matrix.farms.points, matrix.searched, repr(limits))
        self._key = cache.content_key(*measured, Findings._fields)
        self._found: dict[int, Findings] = {}
        self._cut_at: dict[int, tuple[float, Defect]] = {}

    def findings(self, site: int) -> Findings:
        if site not in self._found:
            name = f"findings-{cache.content_key(self._key, self._matrix.sites.points[site])}"
            arrays = cache.load(name)
            if arrays is None:
                found = self._inspect(site)
                arrays = found._asdict() | {"defects": json.dumps(found.defects)}
                cache.store(name, arrays)
            arrays["defects"] = [Defect(*each) for each in json.loads(str(arrays["defects"]))]
            self._found[site] = Findings(**arrays)
        return self._found[site]

    def _inspect(self, site: int) -> Findings:
        farms, network = self._matrix.farms.positions, self._roads.network
        count = len(farms.edge)
        found = Findings([], np.full(count, -1), np.full((2, count), np.inf), np.full(count, -1))
        if np.isinf(self._matrix.sites.walk[site]):
            return found

        def row_of(defect: Defect) -> int:
            if defect not in found.defects:
                found.defects.append(defect)
            return found.defects.index(defect)

        if self._cuts.any:
            tree = self._search(self._mended_graph, site, self._limits.searches[self._limits.metric])
            found.mended[:] = mended = tree.lengths(farms)
            km = self._limits.choose(self._hauls_to(site)).km
            shorter = mended.km < np.minimum(km - LEAST_SAVING_KM, km * (1 - LEAST_SAVING_SHARE))
            rows = np.flatnonzero(shorter & self._limits.allow(*mended))
            for row, edges in zip(rows.tolist(), tree.edges(farms.take(rows)), strict=True):
                if mends := edges[self._cuts.is_mend[edges]].tolist():
                    _, defect = max(map(self._cut, mends), key=lambda each: each[0])
                    found.cut[row] = row_of(defect)
        if self._marks.any():
            marks = self._marks_passed(site)
            for mark in np.unique(marks[marks > 0]).tolist():
                defect = defects.tagged(network, mark % len(network.km), "close")
                found.unchecked[marks == mark] = row_of(defect)
        return found

    def _marks_passed(self, site: int) -> Ints:
        """The greatest mark on each farm's haul. An exemption for access holds where either end needs it."""
        farms, exempt = self._matrix.farms, self._roads.network.unchecked == Restriction.ACCESS_ONLY
        has_business = self._behind_limits[farms.edge] | self._behind_limits[self._matrix.sites.edge[site]]
        marks = np.zeros(len(farms.edge), dtype=np.int64)
        for metric, bound in self._limits.searches.items():
            tree = self._search(self._roads.graph(metric), site, bound)
            passed = (tree.greatest(farms.positions, each) for each in (self._marks * ~exempt, self._marks))
            taken = self._limits.takes(metric, self._hauls_to(site))
            marks = np.where(taken, np.where(has_business, *passed), marks)
        return marks

    @cached_property
    def _behind_limits(self) -> Bools:
        """The edges that an ordinary tanker could reach only by a road for access."""
        network = self._roads.network
        exempt = network.unchecked == Restriction.ACCESS_ONLY
        ordinary = replace(network, restriction=np.maximum(network.restriction, exempt))
        level, is_own = AccessLevels(ordinary).of_junction, self._roads.levels.is_own
        # A drive is behind a limit if it opens onto such a road.
        drive, opens = components(network, is_own), (network.degrees(exempt) > 0) | (level == Level.ACCESS)
        drive_behind = np.isin(drive, drive[opens])[network.tail]
        return exempt | np.where(is_own, drive_behind, level[network.ends].reshape(2, -1).any(axis=0))

    def _hauls_to(self, site: int) -> dict[Metric, Lengths]:
        found = self._matrix.found.items()
        return {metric: Lengths(km[:, site], minutes[:, site]) for metric, (km, minutes) in found}

    def _search(self, graph: Graph, site: int, bound: float) -> ShortestPathTree:
        return graph.search(int(self._matrix.sites.edge[site]), float(self._matrix.sites.along[site]), bound)

    @cached_property
    def _marks(self) -> Ints:
        """The numbers of the edges that an ordinary tanker may not use, raised so that limits come first."""
        network = self._roads.network
        kinds = [
            np.isin(network.unchecked, list(SIZE_SETTINGS)),
            network.unchecked > 0,
            network.restriction == Restriction.NO_MOTORS,
        ]
        grade = np.select(kinds, [3, 2, 1])
        return np.where(grade, grade * len(grade) + np.arange(len(grade)), 0)

    @cached_property
    def _cuts(self) -> Cuts:
        return Cuts(self._roads.network)

    @cached_property
    def _mended_graph(self) -> Graph:
        network, practical = self._cuts.mended, self._roads.settings.route == "practical"
        return Graph(network, AccessLevels(network), self._limits.metric, practical=practical, outward=False)

    def _cut(self, edge: int) -> tuple[float, Defect]:
        """How far it is round the cut that this edge mends, and the cut."""
        if edge not in self._cut_at:
            sides, graph = self._cuts.sides(edge), self._roads.graph("km")
            trees = (graph.search(at, along, WAY_ROUND_KM) for at, along, _ in zip(*sides, strict=True))
            way_round = max(float(tree.lengths(sides).km.max()) for tree in trees)
            self._cut_at[edge] = way_round, defects.cut(self._roads.network, self._cuts, edge)
        return self._cut_at[edge]
