"""A road file under a study's road settings. Nothing is read until a question needs it."""

from dataclasses import asdict, dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from milkshed.errors import RoadsNeededError
from milkshed.roads import cache
from milkshed.roads.edits import Touched, apply_edits
from milkshed.roads.haul_limits import Metric
from milkshed.roads.identity import file_digest, file_stamp, measured_settings
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import Profile
from milkshed.roads.readers.formats import read_network
from milkshed.roads.shortest_paths import Graph
from milkshed.roads.snapping import Snapper
from milkshed.study.limits import check_file_size
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Limits
from milkshed.study.settings.roads import Roads


@dataclass(frozen=True, eq=False)
class RoadFile:
    path: Path
    stamp: tuple[int, int] | None
    digest: str
    settings: Roads
    limits: Limits

    @classmethod
    def at(cls, path: Path, settings: Settings) -> Self:
        check_file_size(settings.limits, "road_file_mb", path)
        return cls(path.absolute(), file_stamp(path), file_digest(path), settings.roads, settings.limits)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def fingerprint(self) -> str:
        return cache.content_key(self.digest, measured_settings(self.settings))

    @property
    def description(self) -> str:
        count = len(self.settings.edits)
        edits = f", with {count} road edit{'s' * (count > 1)}" if count else ""
        return f"the OpenStreetMap roads in {self.path.name}{edits}"

    @property
    def network(self) -> Network:
        return self._loaded[0]

    @property
    def touched(self) -> list[Touched]:
        return self._loaded[1]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._loaded[2]

    @cached_property
    def snapper(self) -> Snapper:
        return Snapper(self.network, self.settings.max_snap_km)

    def graph(self, metric: Metric) -> Graph:
        """The graph for searches back from a site."""
        if metric not in self._graphs:
            self._graphs[metric] = Graph(self.network, metric)
        return self._graphs[metric]

    @cached_property
    def _graphs(self) -> dict[Metric, Graph]:
        return {}

    @cached_property
    def _loaded(self) -> tuple[Network, list[Touched], tuple[str, ...]]:
        network, warnings = self._unedited()
        return *apply_edits(network, self.settings), warnings

    def _unedited(self) -> tuple[Network, tuple[str, ...]]:
        profile = Profile(
            tracks=self.settings.tracks,
            ferries=self.settings.ferries,
            weight_t=self.settings.tanker_weight_t,
            speed_kmh=float(self.settings.tanker_speed_kmh),
        )
        name = f"network-{cache.content_key(self.digest, asdict(profile))}"
        if arrays := cache.load(name):
            warnings = tuple(arrays.pop("warnings").tolist())
            return Network(**arrays), warnings
        network, warnings = read_network(self.path, profile, self.limits)
        if file_digest(self.path) != self.digest:
            raise RoadsNeededError(f"{self.path}: it has changed since it was measured. Measure again.")
        cache.store(name, network.arrays() | {"warnings": np.array(warnings, dtype=str)})
        return network, warnings
