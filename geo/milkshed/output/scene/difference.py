"""The scene of what changes between two plans."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from milkshed.analysis.comparing import plan_difference
from milkshed.output.palette import ALERT, INK, MUTED, site_colours
from milkshed.output.scene.detail import crowding, first_zooms, thinning
from milkshed.output.scene.encoding import encoded
from milkshed.output.scene.farms import LEFT_OUT, STRANDED, UNSERVED
from milkshed.output.scene.features import Layer, Scene, feature, layer, places, point_style
from milkshed.output.scene.plants import NEW_PLANT, site_feature
from milkshed.output.scene.popups import size_of
from milkshed.output.scene.scenes import plan_drawing
from milkshed.phrases import isolated, listed
from milkshed.planning.plan import Plan
from milkshed.zones.zoning import Zones

BASE_LAYERS = ("land", "roads", "edits")


def difference_scene(
    before: Plan,
    after: Plan,
    *,
    colours: Mapping[str, str] | None = None,
    zones: Zones | None = None,
    compact: bool = False,
) -> Scene:
    """A scene of the farms that change plant, and the sites that open, close and change size.

    Args:
        before: The plan that the change is measured from, such as `plan.today`.
        after: The plan that it leads to.
        colours: A colour for each site's id, as `site_colours` gives them.
        zones: The zones of `after`, if they are at hand.
        compact: As for `plan_scene`.
    """
    colours = colours or site_colours([before, after])
    scene = plan_drawing(after, colours=colours, only=BASE_LAYERS, zones=zones)
    scene["layers"] += difference_layers(before, after, colours)
    return encoded(scene, compact=compact)


def difference_layers(before: Plan, after: Plan, colours: Mapping[str, str]) -> list[Layer]:
    return [_moved_farms(before, after, colours), _changed_sites(before, after, colours)]


def _moved_farms(before: Plan, after: Plan, colours: Mapping[str, str]) -> Layer:
    farms, results, scale = after.study.farms, after.farms, crowding(len(after.farms))
    moved = results["farm"].isin(plan_difference(before, after).moved["farm"]).to_numpy()
    stranded, supply = set(after.stranded), results["supply"].to_numpy(dtype=float)
    zooms = first_zooms(farms, supply + np.where(moved, supply.max(), 0)).tolist()
    was, now = _plants_by_farm(before), _plants_by_farm(after)
    stays = point_style("circle", 3 * scale**0.7, "#b4bcc3", weight=0)
    legend, features = {"Farm that keeps its plant" + thinning(len(farms)): stays}, []
    columns = (results[key].tolist() for key in ("farm", "name", "site"))
    for farm, name, site, place, moves, zoom in zip(*columns, places(farms), moved, zooms, strict=True):
        style = stays
        if farm in stranded:
            style = legend[UNSERVED] = STRANDED
        elif moves and farm in now:
            style = point_style("circle", 6.5 * scale, colours[site], edge=INK, weight=round(scale, 1))
            legend["Farm that changes plant, in its new colour"] = style | {"fillColor": MUTED}
        elif moves:
            style = legend["Farm that is no longer collected"] = LEFT_OUT
        rows = [("Before", was.get(farm, "no plant")), ("After", now.get(farm, "no plant"))]
        features.append(feature(place, style, title=name, rows=rows, zoom=zoom, farm=farm))
    ordered = sorted(filter(None, features), key=lambda farm: farm["properties"]["style"]["radius"])
    return layer("farms", "Farms", ordered, legend=legend)


def _plants_by_farm(plan: Plan) -> dict[str, str]:
    names, found, flows = plan.study.names("site"), defaultdict(list), plan.flows
    for farm, site in zip(flows["farm"].tolist(), flows["site"].tolist(), strict=True):
        found[farm].append(names[site])
    return {farm: listed(plants) for farm, plants in found.items()}


def _changed_sites(before: Plan, after: Plan, colours: Mapping[str, str]) -> Layer:
    was, now = (
        dict.fromkeys(plan.sites, "") | {plant.site: size_of(plant) for plant in plan.plants.itertuples()}
        for plan in (before, after)
    )
    sites = pd.concat([after.study.sites, before.study.sites]).drop_duplicates("id")
    sites = sites[sites["id"].isin([*was, *now])]
    styles = {
        "stays": point_style("square", 7, MUTED, edge=INK),
        "changes size": point_style("square", 10, MUTED, edge=INK, weight=3),
        "opens": point_style("square", 10, MUTED) | NEW_PLANT,
        "closes": point_style("square", 10, MUTED, edge=ALERT, weight=3) | {"sign": "×"},
    }
    features, legend = [], {}
    for site, name, place in zip(sites["id"], sites["name"], places(sites), strict=True):
        verb = "opens" if site not in was else "closes" if site not in now else "stays"
        sublabel = verb * (verb != "stays")
        if verb == "stays" and was[site] and now[site] and was[site] != now[site]:
            verb, sublabel = "changes size", f"{isolated(was[site])} → {isolated(now[site])}"
        legend[f"Plant that {verb}"] = styles[verb]
        style, rows = styles[verb] | {"fillColor": colours[site]}, [("", f"This plant {verb}.")]
        features.append(site_feature(place, style, site, name, rows, sublabel=sublabel))
    return layer("plants", "Plants", features, legend=legend)
