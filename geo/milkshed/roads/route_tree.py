"""Many routes to one place, with the roads that they share held once."""

from typing import NamedTuple

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.roads.positions import Positions
from milkshed.roads.shortest_paths import DIRECT, ShortestPathTree


class RouteTree(NamedTuple):
    points: Floats  # rows of lon and lat
    ahead: Ints  # for each point, the next on the way; -1 at the end
    starts: Ints  # each route's first point; -1 if there is no route

    def courses(self) -> list[Floats]:
        """Each route as rows of lon and lat; no rows where there is none."""
        ahead, courses = self.ahead.tolist(), []
        for point in self.starts.tolist():
            passed = []
            while point >= 0:
                passed.append(point)
                point = ahead[point]
            courses.append(self.points[passed])
        return courses


def route_tree(tree: ShortestPathTree, positions: Positions) -> RouteTree:
    """The routes from these positions to the root of a search."""
    network, root = tree.graph.network, tree.graph.root
    drives, ways_out, vertices = tree.exits(positions)
    rows = np.flatnonzero(np.isfinite(drives.km))
    passed = _passed(tree, vertices[rows[ways_out[rows] != DIRECT]])
    inner, last = passed[tree.previous[passed] != root], passed[tree.previous[passed] == root]

    # Runs of points, each of which leads to a vertex's run: one for each vertex, then one for each route.
    edge, along, way_out = positions.edge[rows], positions.along[rows], ways_out[rows]
    entries = np.array([network.km[tree.edge] * tree.side_of_first[each] for each in last.tolist()])
    parts = (
        network.points_along(*tree.onward(inner)),
        network.points_within(np.full(len(last), tree.edge), entries, np.full(len(last), tree.along)),
        network.points_within(edge, along, np.array([-np.inf, np.inf, tree.along])[way_out]),
    )
    counts = (len(inner), len(last), len(rows))
    sizes = np.concatenate([np.bincount(part[1], minlength=n) for part, n in zip(parts, counts, strict=True)])
    first_vertex = np.where(way_out == DIRECT, root, vertices[rows])
    leads_to = np.concatenate([tree.previous[inner], tree.previous[last], first_vertex])
    points = np.concatenate([each for each, _ in parts])
    end, count = len(points), len(passed)
    first = np.cumsum(sizes) - sizes
    run_of = np.full(root + 1, end)
    run_of[np.concatenate([inner, last])] = np.where(sizes[:count] > 0, first[:count], end)
    ahead = np.arange(1, end + 1)
    ahead[(first + sizes - 1)[sizes > 0]] = run_of[leads_to[sizes > 0]]
    after_start = np.where(sizes[count:] > 0, first[count:], run_of[leads_to[count:]])
    starts = np.full(len(vertices), -1)
    starts[rows] = end + 1 + np.arange(len(rows))
    goal = network.lon_lat(np.array([tree.edge]), np.array([tree.along]))
    places = [network.coordinates(points), goal, network.lon_lat(edge, along)]
    return RouteTree(np.vstack(places), np.concatenate([ahead, [-1], after_start]), starts)


def joined(parts: list[tuple[Ints, RouteTree]], count: int) -> RouteTree:
    """Several trees as one of `count` routes. Each comes with the numbers of its own routes."""
    points: list[Floats] = [np.empty((0, 2))]
    ahead, starts, shift = [np.arange(0)], np.full(count, -1), 0
    for rows, part in parts:
        points.append(part.points)
        ahead.append(np.where(part.ahead < 0, -1, part.ahead + shift))
        starts[rows] = np.where(part.starts < 0, -1, part.starts + shift)
        shift += len(part.points)
    return RouteTree(np.vstack(points), np.concatenate(ahead), starts)


def _passed(tree: ShortestPathTree, vertices: Ints) -> Ints:
    """All the vertices on the routes from these."""
    seen = {tree.graph.root}
    for vertex in vertices.tolist():
        while vertex not in seen:
            seen.add(vertex)
            vertex = tree.previous.item(vertex)
    return np.array(sorted(seen)[:-1], dtype=np.int64)
