"""Hauls on the map: a line for each, or for a crowd of them the network of roads that they share."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from milkshed.arrays import Floats, Ints
from milkshed.output.layers import haul_lines
from milkshed.output.palette import INK, darker, lightness
from milkshed.output.scene.detail import CROWD, crowding
from milkshed.output.scene.farms import farm_zooms
from milkshed.output.scene.features import Feature, Layer, Style, feature, layer, line_style, sized
from milkshed.output.scene.popups import journeys, texts
from milkshed.output.wording import units_of
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan

if TYPE_CHECKING:
    from milkshed.roads.route_tree import RouteTree

ZOOMS_PER_DOUBLING = 0.75
"""A stretch that carries twice the milk is shown this much sooner."""


class Stretches(NamedTuple):
    """The routes to one plant, cut where they meet. Each farm's own stretch comes first, in their order."""

    lines: np.ndarray
    ahead: Ints  # the next stretch; -1 at the plant
    tonnes: Floats
    farms: Ints


def haul_layer(plan: Plan, colours: Mapping[str, str], *, tolerance: float, merged: bool) -> Layer:
    by_road, flows = plan.measured.has_roads, plan.flows
    zooms = pd.Series(farm_zooms(plan), plan.farms["farm"])[flows["farm"]].to_numpy()
    if merged and by_road and len(flows) > CROWD:
        features = list(_network(plan, colours, tolerance, int(np.median(zooms))))
        legend = {"Hauls, wider with more milk": line_style(INK, 2.5, opacity=0.8)}
        return layer("hauls", "Hauls", features, legend=legend)
    largest, scale = flows["tonnes"].max(), crowding(len(plan.farms))
    lines = shapely.simplify(haul_lines(plan).geometry.to_numpy(), tolerance, preserve_topology=False)
    features = []
    for line, tonnes, zoom, popup in zip(lines, flows["tonnes"], zooms.tolist(), _popups(plan), strict=True):
        weight = sized(tonnes, largest, full=2.4 * scale, least=0.7)
        style = _style(colours[popup["site"]], weight, 0.7 if by_road else 0.5)
        features.append(feature(line, style, zoom=zoom and zoom + 2, **popup))
    straight = "Haul (its length is estimated)" if plan.estimated else "Haul (drawn straight, costed by road)"
    text = "Haul, along its road" if by_road else straight
    return layer("hauls", "Hauls", features, legend={text: line_style(INK, 2, opacity=0.7)})


def _popups(plan: Plan) -> list[dict[str, Any]]:
    flows, units = plan.flows, units_of(plan)
    farms, sites = (
        {key: isolated(name) for key, name in plan.study.names(kind).items()} for kind in ("farm", "site")
    )
    return [
        {
            "title": f"{farms[farm]} → {sites[site]}",
            "rows": [("Milk", milk), ("Distance", journey), ("Haul cost", cost)],
            "farm": farm,
            "site": site,
        }
        for farm, site, milk, journey, cost in zip(
            flows["farm"].tolist(),
            flows["site"].tolist(),
            texts(units.milk, flows["tonnes"].tolist(), 2),
            journeys(plan),
            texts(units.cost, flows["cost"].tolist()),
            strict=True,
        )
    ]


def _network(
    plan: Plan, colours: Mapping[str, str], tolerance: float, usual_zoom: int
) -> Iterator[Feature | None]:
    flows, popups, names = plan.flows, _popups(plan), plan.study.names("site")
    farms, sites = (table.set_index("id")[["lon", "lat"]] for table in (plan.study.farms, plan.study.sites))
    # Neither depends on the plants, so a plant that two plans share is drawn alike in both.
    usual, full = float(flows["tonnes"].median()), flows["tonnes"].sum() / 20
    for site, rows in flows.groupby("site").indices.items():
        own = flows.iloc[rows]
        tree = plan.measured._route_tree(site, own["farm"].tolist())
        starts, end = farms.loc[own["farm"]].to_numpy(), sites.loc[site].to_numpy()
        found = _stretches(tree, starts, end, own["tonnes"].to_numpy())
        lines = shapely.simplify(found.lines, tolerance / 2, preserve_topology=False)
        weights = (0.7 + 2 * np.sqrt(found.tonnes / full)).clip(max=4).round(1).tolist()
        sooner = ZOOMS_PER_DOUBLING * np.log2(found.tonnes / usual).clip(0)
        zooms = np.rint(usual_zoom + 1 - sooner).astype(int).clip(0).tolist()
        milk, title = texts(units_of(plan).milk, found.tonnes.tolist()), f"Hauls to {isolated(names[site])}"
        for number, (ahead, count) in enumerate(zip(found.ahead.tolist(), found.farms.tolist(), strict=True)):
            shared = {"title": title, "rows": [("Milk", milk[number]), ("Farms", f"{count:,}")], "site": site}
            popup = popups[rows[number]] if number < len(rows) else shared
            style = _style(colours[site], weights[number], 0.9)
            yield feature(lines[number], style, zoom=zooms[number], stretch=number, ahead=ahead, **popup)


def _stretches(tree: "RouteTree", farms: Floats, site: Floats, tonnes: Floats) -> Stretches:
    """From a tree of routes, and the places that it joins."""
    count = len(farms)
    points = np.vstack([farms, tree.points, site])
    plant = len(points) - 1
    ahead = np.concatenate([tree.starts, tree.ahead])
    ahead = np.where(ahead < 0, plant, ahead + count)
    is_start = np.bincount(ahead, minlength=plant + 1) > 1
    is_start[:count], is_start[plant] = True, False
    firsts = np.flatnonzero(is_start)
    number = np.full(plant + 1, -1)
    number[firsts] = np.arange(len(firsts))

    step, ends = ahead.tolist(), [*is_start[:-1].tolist(), True]
    courses, sizes, nexts = [], [], []
    for point in firsts.tolist():
        course = [point, step[point]]
        while not ends[course[-1]]:
            course.append(step[course[-1]])
        courses += course
        sizes.append(len(course))
        nexts.append(course[-1])
    lines = shapely.linestrings(points[courses], indices=np.repeat(np.arange(len(sizes)), sizes))

    following, carried, served = number[nexts], np.zeros(len(firsts)), np.zeros(len(firsts), dtype=int)
    at, loads = np.arange(count), tonnes
    while len(at):  # all the farms' milk moves one stretch on
        np.add.at(carried, at, loads)
        np.add.at(served, at, 1)
        on = following[at] >= 0
        at, loads = following[at][on], loads[on]
    return Stretches(lines, following, carried, served)


@lru_cache(4096)
def _style(colour: str, weight: float, opacity: float) -> Style:
    return line_style(darker(colour, 0.55 * lightness(colour)), weight, opacity=opacity)
