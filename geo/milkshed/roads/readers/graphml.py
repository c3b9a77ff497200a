"""Graphs saved by osmnx, simplified or not, projected or not."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, islice, product
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer

from milkshed.roads.osm.profile import KEYS, NODE_KEYS, STRUCTURES, Profile, WayRule
from milkshed.roads.readers.ways import Ways

Course = list[tuple[float, float]]
MOST_TAG_SETS = 256
EDGE_FIGURES = ("length", "bearing", "grade", "grade_abs", "speed_kph", "travel_time")
MISSING = ("", "nan", "None", "<NA>")  # as a table of edges leaves the tags that a way lacks
TURNED_ROUND = ("-1", "reverse", "T")  # osmnx turns such a way round, and keeps its tag


def read_graphml(path: Path, profile: Profile) -> Ways:
    import osmnx

    # As text, because these are written in ways that osmnx would refuse: ids as names, counts as 2.0.
    try:
        graph = osmnx.load_graphml(
            path,
            node_dtypes=dict.fromkeys(("osmid", "street_count", "elevation", "elevation_res"), str),
            edge_dtypes=dict.fromkeys(("osmid", "oneway", "reversed", *EDGE_FIGURES), str),
            graph_dtypes=dict.fromkeys(("simplified", "consolidated"), str),
        )
    except Exception as error:  # networkx, shapely and the XML parser each have errors of their own
        raise ValueError(error) from error
    return read_graph(graph, profile)


def read_graph(graph: Any, profile: Profile) -> Ways:
    if not graph.is_directed():
        raise ValueError("the graph is undirected, so its one-way streets are lost")
    # A node keeps its id if that is OpenStreetMap's. The others, and the points between, count down from -1.
    unnamed = count(-1, -1)
    number = {node: _osm_id(node) or next(unnamed) for node in graph}
    ids, rules, sizes, nodes, points, merged = [], [], [], [], [], 0
    for tail, head, course, edge, oneway in _roads(graph):
        choices = [profile.way_rule(tags) for tags in _tag_sets(edge, oneway)]
        ways = _listed(edge.get("osmid"))
        merged += len(set(choices)) > 1 or (len(ways) > 1 and _has_structure(edge))
        if rule := _strictest(choices):
            ids.append(_osm_id(ways[0]) if len(ways) == 1 else 0)
            rules.append(rule)
            sizes.append(len(course))
            nodes += [number[tail], *(next(unnamed) for _ in course[2:]), number[head]]
            points += course
    to_degrees = Transformer.from_crs(graph.graph.get("crs", "EPSG:4326"), "EPSG:4326", always_xy=True)
    # OpenStreetMap's own precision, which undoes the noise of projecting there and back.
    lon, lat = np.round(to_degrees.transform(*np.array(points, dtype=float).reshape(-1, 2).T), 7)
    passages = {
        number[node]: profile.node_passage({key: values[0] for key in tags if (values := _listed(tags[key]))})
        for node, tags in graph.nodes(data=True)
        if not NODE_KEYS.isdisjoint(tags)
    }
    warning = (
        f"Simplifying merged unlike ways into {merged} edges of the GraphML file, and the strictest access "
        "and speed are used for each; a bridge or tunnel within one cannot be told from the road. "
        "Save the graph with simplify=False, or use the OpenStreetMap file."
    )
    return Ways(
        rules=rules,
        sizes=np.array(sizes, dtype=np.int64),
        node=np.array(nodes, dtype=np.int64),
        lon=lon,
        lat=lat,
        barriers={node: passage for node, passage in passages.items() if any(passage)},
        ids=np.array(ids, dtype=np.int64),
        warnings=(warning,) if merged else (),
    )


def _osm_id(name: object) -> int:
    return int(str(name)) if re.fullmatch("[1-9][0-9]{0,17}", str(name)) else 0


def _roads(graph: Any) -> Iterator[tuple[int, int, Course, Mapping[str, Any], list[str]]]:
    """Each road once, with its values of `oneway`. A directed graph stores a two-way road as two edges."""
    edges = [
        (tail, head, _course(graph, tail, head, edge), edge) for tail, head, edge in graph.edges(data=True)
    ]
    if _has_each_way_once(edge for *_, edge in edges):
        for road in edges:
            yield *road, ["yes" if each in TURNED_ROUND else each for each in _listed(road[3].get("oneway"))]
        return
    unpaired: dict[tuple[Any, ...], list[tuple[int, int, Course, Any]]] = {}
    # The edge that runs the way's own direction comes first, for the sake of tags such as maxspeed:forward.
    for tail, head, course, edge in sorted(edges, key=lambda each: str(each[3].get("reversed")) == "True"):
        ways = frozenset(_listed(edge.get("osmid")))
        if str(edge.get("oneway")) == "True":
            yield tail, head, course, edge, ["yes"]
        elif twins := unpaired.get((head, tail, ways, *course[::-1])):
            yield *twins.pop(), []
        else:
            unpaired.setdefault((tail, head, ways, *course), []).append((tail, head, course, edge))
    for roads in unpaired.values():
        for road in roads:
            yield *road, ["yes"]


def _has_each_way_once(edges: Iterable[Mapping[str, Any]]) -> bool:
    """Whether osmnx made them with `all_oneway`: none is reversed, and `oneway` is the way's own tag."""
    return all(
        _listed(edge.get("reversed")) == ["False"]
        and not {"True", "False"} & set(_listed(edge.get("oneway")))
        for edge in edges
    )


def _course(graph: Any, tail: int, head: int, edge: Mapping[str, Any]) -> Course:
    start, end = ((graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (tail, head))
    if not hasattr(edge.get("geometry"), "coords"):
        return [start, end]
    course = [point[:2] for point in edge["geometry"].coords]
    if np.hypot(*np.subtract(course[0], start)) > np.hypot(*np.subtract(course[-1], start)):
        course.reverse()
    return course


def _listed(value: object) -> list[str]:
    values = map(str, value if isinstance(value, list | set) else [value])
    return [each for each in values if each not in MISSING]


def _has_structure(edge: Mapping[str, Any]) -> bool:
    return any(each != "no" for key in STRUCTURES for each in _listed(edge.get(key)))


def _tag_sets(edge: Mapping[str, Any], oneway: list[str]) -> Iterator[dict[str, str]]:
    """Every set of tags that an edge may stand for: a simplified one lists those of all its ways."""
    listed = {key: _listed(edge[key]) for key in edge if key in KEYS} | {"oneway": oneway}
    # Such a tag is kept for the whole edge, though it was mostly on a short part of it.
    dropped = STRUCTURES if len(_listed(edge.get("osmid"))) > 1 else ()
    keys = [key for key, values in listed.items() if values and key not in dropped]
    for values in islice(product(*(listed[key] for key in keys)), MOST_TAG_SETS):
        yield dict(zip(keys, values, strict=True))


def _strictest(choices: list[WayRule | None]) -> WayRule | None:
    rules = [rule for rule in choices if rule is not None]
    if len(rules) < len(choices):
        return None
    return max(rules, key=lambda rule: (rule.restriction, rule.unchecked, rule.rank))._replace(
        joinable=any(rule.joinable for rule in rules),
        forward_kmh=min(rule.forward_kmh for rule in rules),
        backward_kmh=min(rule.backward_kmh for rule in rules),
    )
