"""OpenStreetMap PBF and XML, through osmium.

XML is not left to osmnx, which raises on the ways that a clipped extract cuts, and builds a Python
object for every building and footpath before any can be dropped.
"""

import io
import re
from collections.abc import Iterable
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import osmium
import pandas as pd

from milkshed.arrays import Floats, Ints
from milkshed.roads.network import runs
from milkshed.roads.osm.ascii_paths import readable, scratch_folder
from milkshed.roads.osm.profile import HIGHWAYS, KEYS, NODE_KEYS, Passage, Profile, WayRule
from milkshed.roads.readers.deleted import deleted_ids
from milkshed.roads.readers.ways import Ways

_AS_CSV = bytes.maketrans(b"xy,", b",,\n")
_WAYS_AT_ONCE = 20_000


def read_osm(path: Path, file_format: str, profile: Profile) -> Ways:
    """Read the roads of a file in one of osmium's formats, such as "pbf" or "osm.gz"."""
    with scratch_folder() as folder:
        source = osmium.io.File(readable(path, folder), file_format)
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        # Nodes have a pass of their own, since a file may list them after the ways.
        barriers = _Barriers(profile)
        with osmium.io.Reader(source, osmium.osm.NODE) as nodes:
            osmium.apply(nodes, locations, osmium.filter.KeyFilter(*NODE_KEYS), barriers)
        # Having osmium write the roads as text, for pandas to parse, is faster than visiting each node.
        listing = folder / "roads.opl"
        target = osmium.io.File(str(listing), "opl,add_metadata=false,locations_on_ways=true")
        roads = osmium.filter.TagFilter(("route", "ferry"), *(("highway", name) for name in HIGHWAYS))
        with osmium.io.Reader(source, osmium.osm.WAY) as ways, osmium.SimpleWriter(target) as writer:
            osmium.apply(ways, roads, locations, writer)
        deleted = deleted_ids(path, file_format)
        with listing.open(encoding="utf-8", errors="replace", newline="\n") as lines:
            ids, rules, sizes, points = _parse(lines, profile, deleted["way"])
        if deleted["node"]:  # as an editor does, take them out of their ways
            kept = ~np.isin(points[:, 0], list(deleted["node"]))
            sizes, points = np.bincount(runs(sizes)[0][kept], minlength=len(sizes)), points[kept]
        node, lon, lat = points[:, 0].astype(np.int64), points[:, 1].round(7), points[:, 2].round(7)
        _locate_drawn_nodes(source, node, lon, lat)
    return Ways(rules, sizes, node, lon, lat, barriers.found, ids=ids)


class _Barriers:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.found: dict[int, Passage] = {}

    def node(self, node: osmium.osm.Node) -> None:
        if any(passage := self.profile.node_passage(dict(node.tags))):
            self.found[node.id] = passage


def _parse(
    lines: Iterable[str], profile: Profile, deleted: set[int]
) -> tuple[Ints, list[WayRule], Ints, Floats]:
    """Read lines such as `w7 Thighway=road Nn1x22.5y58.2,n2xy` into ids, rules, sizes and points."""

    @cache
    def rule_of(tags: tuple[str, ...]) -> WayRule | None:
        return profile.way_rule({key: _unescaped(value) for key, value in (tag.split("=") for tag in tags)})

    ids, rules, sizes, points = [], [], [], [np.empty((0, 3))]
    while batch := list(islice(lines, _WAYS_AT_ONCE)):
        node_lists = []
        for line in batch:
            name, tags, nodes = line.split(" ")
            rule = rule_of(tuple(tag for tag in tags[1:].split(",") if tag.partition("=")[0] in KEYS))
            if rule is not None and "," in nodes and (id_ := int(name[1:])) not in deleted:
                ids.append(id_)
                rules.append(rule)
                sizes.append(nodes.count(",") + 1)
                node_lists.append(nodes)
        if node_lists:
            rows = "".join(node_lists).encode().translate(_AS_CSV, delete=b"Nn")
            points.append(pd.read_csv(io.BytesIO(rows), header=None, dtype=float).to_numpy())
    return np.array(ids, dtype=np.int64), rules, np.array(sizes, dtype=np.int64), np.concatenate(points)


def _unescaped(value: str) -> str:
    return re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), value)


def _locate_drawn_nodes(source: osmium.io.File, node: Ints, lon: Floats, lat: Floats) -> None:
    """Fill in the nodes that were drawn in an editor: osmium's index passes over their negative ids."""
    drawn = np.flatnonzero(node < 0)
    if len(drawn):
        found = {
            each.id: (each.location.lon, each.location.lat)
            for each in osmium.FileProcessor(source, osmium.osm.NODE)
            if isinstance(each, osmium.osm.Node) and each.id < 0 and each.location.valid()
        }
        places = [found.get(id_, (np.nan, np.nan)) for id_ in node[drawn].tolist()]
        lon[drawn], lat[drawn] = np.transpose(places)
