"""Graphs saved by osmnx, simplified or not, projected or not."""

from collections.abc import Iterator, Mapping
from itertools import count, islice, product
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer

from milkshed.roads.osm.profile import KEYS, Profile, WayRule
from milkshed.roads.readers.ways import Ways

Course = list[tuple[float, float]]
MOST_TAG_SETS = 256


def read_graphml(path: Path, profile: Profile) -> Ways:
    import osmnx

    # As text, because other tools write these in ways that osmnx would refuse.
    as_text = {"oneway": str, "reversed": str, "osmid": str}
    try:
        graph = osmnx.load_graphml(path, edge_dtypes=as_text)
    except Exception as error:  # networkx, shapely and the XML parser each have errors of their own
        raise ValueError(error) from error
    return read_graph(graph, profile)


def read_graph(graph: Any, profile: Profile) -> Ways:
    if not graph.is_directed():
        raise ValueError("the graph is undirected, so its one-way streets are lost")
    number = {node: index for index, node in enumerate(graph)}
    inner_nodes = count(len(number))
    rules, sizes, nodes, points, merged = [], [], [], [], 0
    for tail, head, course, edge, two_way in _roads(graph):
        choices = [profile.way_rule(tags) for tags in _tag_sets(edge, two_way=two_way)]
        merged += len(set(choices)) > 1
        if rule := _strictest(choices):
            rules.append(rule)
            sizes.append(len(course))
            nodes += [number[tail], *(next(inner_nodes) for _ in course[2:]), number[head]]
            points += course
    to_degrees = Transformer.from_crs(graph.graph.get("crs", "EPSG:4326"), "EPSG:4326", always_xy=True)
    # OpenStreetMap's own precision, which undoes the noise of projecting there and back.
    lon, lat = np.round(to_degrees.transform(*np.array(points, dtype=float).reshape(-1, 2).T), 7)
    shut = {number[node]: profile.node_shut(tags) for node, tags in graph.nodes(data=True)}
    warning = (
        f"Simplifying merged unlike ways into {merged} edges of the GraphML file, and the strictest access "
        "and speed are used for each. Save the graph with simplify=False, or use the OpenStreetMap file."
    )
    return Ways(
        rules=rules,
        sizes=np.array(sizes, dtype=np.int64),
        node=np.array(nodes, dtype=np.int64),
        lon=lon,
        lat=lat,
        barriers={node: cause for node, cause in shut.items() if cause},
        warnings=(warning,) if merged else (),
    )


def _roads(graph: Any) -> Iterator[tuple[int, int, Course, Mapping[str, Any], bool]]:
    """Each road once, and whether it is two-way, which a directed graph stores as a pair of edges."""
    edges = [
        (tail, head, _course(graph, tail, head, edge), edge) for tail, head, edge in graph.edges(data=True)
    ]
    unpaired: dict[tuple[Any, ...], list[tuple[int, int, Course, Any]]] = {}
    # The edge that runs the way's own direction comes first, for the sake of tags such as maxspeed:forward.
    for tail, head, course, edge in sorted(edges, key=lambda each: str(each[3].get("reversed")) == "True"):
        ways = frozenset(_listed(edge.get("osmid")))
        if str(edge.get("oneway")) == "True":
            yield tail, head, course, edge, False
        elif twins := unpaired.get((head, tail, ways, *course[::-1])):
            yield *twins.pop(), True
        else:
            unpaired.setdefault((tail, head, ways, *course), []).append((tail, head, course, edge))
    for roads in unpaired.values():
        for road in roads:
            yield *road, False


def _course(graph: Any, tail: int, head: int, edge: Mapping[str, Any]) -> Course:
    start, end = ((graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (tail, head))
    if "geometry" not in edge:
        return [start, end]
    course = [point[:2] for point in edge["geometry"].coords]
    if np.hypot(*np.subtract(course[0], start)) > np.hypot(*np.subtract(course[-1], start)):
        course.reverse()
    return course


def _listed(value: object) -> list[str]:
    return [str(each) for each in value] if isinstance(value, list | set) else [str(value)]


def _tag_sets(edge: Mapping[str, Any], *, two_way: bool) -> Iterator[dict[str, str]]:
    """Every set of tags that an edge may stand for: a simplified one lists those of all its ways."""
    keys = [key for key in edge if key in KEYS and key != "oneway"]
    for values in islice(product(*(_listed(edge[key]) for key in keys)), MOST_TAG_SETS):
        yield dict(zip(keys, values, strict=True)) | ({} if two_way else {"oneway": "yes"})


def _strictest(choices: list[WayRule | None]) -> WayRule | None:
    rules = [rule for rule in choices if rule is not None]
    if len(rules) < len(choices):
        return None
    return max(rules, key=lambda rule: (rule.shut, rule.rank))._replace(
        forward_kmh=min(rule.forward_kmh for rule in rules),
        backward_kmh=min(rule.backward_kmh for rule in rules),
    )
