"""A road file under a study's road settings. Nothing is read until a question needs it."""

from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from milkshed.errors import InputError
from milkshed.phrases import counted
from milkshed.roads import cache
from milkshed.roads.access_levels import AccessLevels
from milkshed.roads.edits import Touched, apply_edits
from milkshed.roads.haul_limits import Metric
from milkshed.roads.identity import measured_settings
from milkshed.roads.network import EDGE_COLUMNS, Network
from milkshed.roads.osm.profile import Profile
from milkshed.roads.readers.ways import contract
from milkshed.roads.restrictions import Restriction
from milkshed.roads.shortest_paths import Graph
from milkshed.roads.snapping import Snapper
from milkshed.roads.source import Source
from milkshed.roads.water import Shores
from milkshed.study.settings.inputs import Limits
from milkshed.study.settings.roads import Roads


@dataclass(frozen=True, eq=False)
class RoadFile:
    source: Source
    settings: Roads
    limits: Limits
    shores: Shores

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def fingerprint(self) -> str:
        return cache.content_key(self.source.key, measured_settings(self.settings))

    @cached_property
    def snap_key(self) -> str:
        """It changes when points may join the roads elsewhere."""
        return cache.content_key(self.fingerprint, self.shores.key)

    def description(self, *, from_osm: bool) -> str:
        count = len(self.settings.edits)
        edits = f", with {counted(count, 'road edit')}" if count else ""
        return f"the {'OpenStreetMap ' * from_osm}roads in {self.source.name}{edits}"

    @property
    def network(self) -> Network:
        return self._edited[0]

    @property
    def touched(self) -> list[Touched]:
        return self._edited[1]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._read["warnings"].tolist())

    @property
    def from_osm(self) -> bool:
        return bool(self._read["from_osm"])

    @cached_property
    def levels(self) -> AccessLevels:
        return AccessLevels(self.network)

    @cached_property
    def snapper(self) -> Snapper:
        return Snapper(self.network, self.levels, self.settings.max_snap_km)

    def graph(self, metric: Metric, *, outward: bool = False) -> Graph:
        """The graph for searches back from a site, or if `outward` on from any position."""
        if (metric, outward) not in self._graphs:
            practical = self.settings.route == "practical"
            graph = Graph(self.network, self.levels, metric, practical=practical, outward=outward)
            self._graphs[metric, outward] = graph
        return self._graphs[metric, outward]

    @cached_property
    def _graphs(self) -> dict[tuple[Metric, bool], Graph]:
        return {}

    @cached_property
    def _edited(self) -> tuple[Network, list[Touched]]:
        network = Network(**{each.name: self._read[each.name] for each in fields(Network)})
        return apply_edits(network, self.settings)

    @cached_property
    def _read(self) -> cache.Arrays:
        profile = Profile.of(self.settings)
        name = f"network-{cache.content_key(self.source.key, asdict(profile), EDGE_COLUMNS)}"
        if arrays := cache.load(name):
            return arrays
        ways = self.source.read(profile, self.limits)
        network = contract(ways, practical=profile.practical)
        if network is None or not _has_roads(network):
            raise InputError(
                f"{self.source.name}: it holds no road that the tanker may use. Use an extract with highway "
                "ways and their nodes, and check roads.tracks and the tanker's weight and size."
            )
        arrays = network.arrays()
        arrays.update(warnings=np.array(ways.warnings, dtype=str), from_osm=ways.from_osm)
        cache.store(name, arrays)
        return arrays


def _has_roads(network: Network) -> bool:
    return bool((~network.ferry & (network.restriction < Restriction.TRACK)).any())
