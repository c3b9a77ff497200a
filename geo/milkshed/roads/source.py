"""Where roads come from: a file, or an osmnx graph in memory."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from milkshed.errors import InputError, RoadsNeededError
from milkshed.roads.identity import file_digest, file_stamp
from milkshed.roads.osm.profile import Profile
from milkshed.roads.readers.formats import read_ways
from milkshed.roads.readers.ways import Ways
from milkshed.study.limits import check_file_size
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Limits


@dataclass(frozen=True, eq=False)
class FileSource:
    path: Path
    stamp: tuple[int, int] | None
    digest: str
    reading: Any
    """How a layer of lines is read."""

    @classmethod
    def at(cls, path: Path, settings: Settings) -> Self:
        check_file_size(settings.limits, "road_file_mb", path)
        return cls(path.absolute(), file_stamp(path), file_digest(path), None)

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def key(self) -> object:
        """All that decides what is read, as JSON values."""
        return self.digest

    def current(self, settings: Settings) -> Self:
        """Itself, unless the file has changed."""
        return self if file_stamp(self.path) in (None, self.stamp) else self.at(self.path, settings)

    def read(self, profile: Profile, limits: Limits) -> Ways:
        ways = read_ways(self.path, profile, limits)
        if file_digest(self.path) != self.digest:
            raise RoadsNeededError(f"{self.path}: it has changed since it was measured. Measure again.")
        return ways


@dataclass(frozen=True, eq=False)
class GraphSource:
    graph: Any
    digest: str
    name = "an osmnx graph"

    @classmethod
    def of(cls, graph: Any) -> Self:
        if not hasattr(graph, "is_directed"):
            raise InputError(f"roads is a {type(graph).__name__}. Give a road file or an osmnx graph.")
        digest = hashlib.sha256(str(graph.graph.get("crs")).encode())
        for rows in (graph.nodes(data=True), graph.edges(data=True)):
            for *ids, values in rows:
                shown = {key: getattr(value, "wkb", value) for key, value in values.items()}
                digest.update(repr((ids, shown)).encode())
        return cls(graph.copy(), digest.hexdigest())

    @property
    def key(self) -> object:
        return self.digest

    def current(self, settings: Settings) -> Self:
        return self

    def read(self, profile: Profile, limits: Limits) -> Ways:
        from milkshed.roads.readers.graphml import read_graph

        try:
            return read_graph(self.graph, profile)
        except (RuntimeError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"The graph cannot be read as roads ({error}). Give a directed graph as osmnx makes it, "
                "with x and y on every node."
            ) from error


Source = FileSource | GraphSource
