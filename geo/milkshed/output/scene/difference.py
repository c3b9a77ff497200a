"""The scene of what changes between two plans."""

from collections.abc import Mapping

import pandas as pd

from milkshed.analysis.comparing import plan_difference
from milkshed.output.palette import ALERT, GAINED, INK, MUTED, site_colours
from milkshed.output.scene import points
from milkshed.output.scene.features import Layer, Scene, feature, layer, point_style
from milkshed.output.scene.scenes import plan_scene
from milkshed.phrases import listed
from milkshed.planning.plan import Plan


def difference_scene(before: Plan, after: Plan, *, colours: Mapping[str, str] | None = None) -> Scene:
    """A scene of the farms that change plant, and the sites that open and close.

    Args:
        before: The plan that the change is measured from.
        after: The plan that it leads to.
        colours: A colour for each site's id, as `site_colours` gives them.
    """
    colours = colours or site_colours([before, after])
    scene = plan_scene(after, colours=colours, only=("land", "roads", "edits"))
    scene["layers"] += [_moved_farms(before, after, colours), _changed_sites(before, after, colours)]
    return scene


def _moved_farms(before: Plan, after: Plan, colours: Mapping[str, str]) -> Layer:
    names = before.study.names("site") | after.study.names("site")
    moved = set(plan_difference(before, after).moved["farm"])
    was, now = (plan.flows.groupby("farm")["site"].agg(list).to_dict() for plan in (before, after))
    main_site = dict(zip(after.farms["farm"], after.farms["site"], strict=True))
    scale = points.crowding(len(after.farms))
    stays = point_style("circle", 3 * scale, "#b4bcc3", weight=0)
    legend = {"stays": (stays, "Farm that keeps its plant")}
    features = []
    for farm in after.study.farms.to_dict("records"):
        style, farm_id = stays, farm["id"]
        if farm_id in after.stranded:
            style, legend["stranded"] = points.STRANDED, (points.STRANDED, "Farm that cannot be served")
        elif farm_id in moved and farm_id in now:
            style = point_style("circle", 6.5 * scale, colours[main_site[farm_id]], edge=INK, weight=scale)
            legend["moved"] = (style | {"fillColor": MUTED}, "Farm that changes plant, in its new colour")
        rows = [
            (when, listed([names[site] for site in sites.get(farm_id, [])]) or "no plant")
            for when, sites in (("Before", was), ("After", now))
        ]
        features.append(feature(points.point_of(farm), style, title=farm["name"], rows=rows, farm=farm_id))
    ordered = sorted(filter(None, features), key=lambda farm: farm["properties"]["style"]["radius"])
    return layer("farms", "Farms", ordered, legend=list(legend.values()))


def _changed_sites(before: Plan, after: Plan, colours: Mapping[str, str]) -> Layer:
    was, now = set(before.sites), set(after.sites)
    sites = pd.concat([after.study.sites, before.study.sites]).drop_duplicates("id")
    kinds = {
        (True, True): ("stays", point_style("square", 7, MUTED, edge=INK)),
        (False, True): ("opens", point_style("square", 10, MUTED, edge=GAINED, weight=3) | {"sign": "+"}),
        (True, False): ("closes", point_style("square", 10, MUTED, edge=ALERT, weight=3) | {"sign": "×"}),
    }
    features, legend = [], {}
    for site in sites[sites["id"].isin(was | now)].to_dict("records"):
        verb, style = kinds[site["id"] in was, site["id"] in now]
        legend[verb] = (style, f"Plant that {verb}")
        features.append(
            feature(
                points.point_of(site),
                style | {"fillColor": colours[site["id"]]},
                title=site["name"],
                rows=[("", f"This plant {verb}.")],
                site=site["id"],
                label=site["name"],
                sublabel="" if verb == "stays" else verb,
            )
        )
    return layer("plants", "Plants", features, legend=list(legend.values()))
