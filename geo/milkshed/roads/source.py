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
from milkshed.study.limits import MB, check_limit
from milkshed.study.paths import with_parts
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import Limits, RoadLayerOptions

_SIDE_FILES = {".tab": (".dat", ".map", ".id"), ".mif": (".mid",), ".gpkg": (".gpkg-wal",)}


@dataclass(frozen=True, eq=False)
class FileSource:
    path: Path
    stamps: tuple[tuple[int, int] | None, ...]
    digest: str
    layer: RoadLayerOptions

    @classmethod
    def at(cls, path: Path, settings: Settings) -> Self:
        stamps = tuple(map(file_stamp, _parts(path)))
        size = sum(stamp[0] for stamp in stamps if stamp) / MB
        check_limit(settings.limits, "road_file_mb", size, f"{path.name} is {size:,.4g} MB")
        return cls(path.absolute(), stamps, _digest(path), settings.read.roads)

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def key(self) -> object:
        """All that decides what is read, as JSON values."""
        options = self.layer.model_dump(mode="json", exclude_defaults=True)
        return [self.digest, options] if options else self.digest

    def current(self, settings: Settings) -> Self:
        """Itself, unless the file has changed, or how it is read."""
        stamps = tuple(map(file_stamp, _parts(self.path)))
        same = (stamps[0] is None or stamps == self.stamps) and settings.read.roads == self.layer
        return self if same else self.at(self.path, settings)

    def read(self, profile: Profile, limits: Limits) -> Ways:
        ways = read_ways(self.path, profile, self.layer, limits)
        if _digest(self.path) != self.digest:
            raise RoadsNeededError(f"{self.path}: it has changed since it was measured. Measure again.")
        return ways


def _parts(path: Path) -> list[Path]:
    """The files that hold the roads. GIS formats keep some beside the one that is named, or in a folder."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock") or [path]
    suffixes = _SIDE_FILES.get(path.suffix.lower(), ())
    beside = [path.with_suffix(each) for suffix in suffixes for each in (suffix, suffix.upper())]
    return [*with_parts(path), *(file for file in beside if file.is_file() and file.stat().st_size)]


def _digest(path: Path) -> str:
    digests = [file_digest(part) for part in _parts(path)]
    return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()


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
