"""Scenes without a plan: the bare points, and how often a sweep chose each site."""

import pandas as pd
from shapely.geometry.base import BaseGeometry

from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.output.palette import GAINED, INK, MUTED
from milkshed.output.provenance import OSM_CREDIT
from milkshed.output.scene.basemap import LAND
from milkshed.output.scene.features import Scene, Style, bounds_around, feature, layer, point_style, sized
from milkshed.output.scene.points import UNUSED_SITE, crowding, farm_style, point_of
from milkshed.output.wording import amount
from milkshed.zones.ground import land_near


def points_scene(farms: pd.DataFrame, sites: pd.DataFrame, *, land: BaseGeometry | None = None) -> Scene:
    """Farms and sites before anything is measured.

    Args:
        farms: Rows of id, name, lon and lat in degrees, and supply in t/day.
        sites: Rows of id, name, lon and lat in degrees.
        land: The land to draw under them, in degrees.
    """
    farms = farms.assign(supply=farms["supply"].astype(float).fillna(0))
    largest, scale = farms["supply"].max(), crowding(len(farms))
    farm_features = [
        feature(
            point_of(farm),
            farm_style(farm["supply"], largest, scale, MUTED),
            title=farm["name"],
            rows=[("Supply", amount(farm["supply"], "t/day"))],
            farm=farm["id"],
        )
        for farm in farms.to_dict("records")
    ]
    site_features = [
        feature(point_of(site), UNUSED_SITE, title=site["name"], site=site["id"], label=site["name"])
        for site in sites.to_dict("records")
    ]
    layers = [
        layer("land", "Land", [feature(land, LAND)]),
        layer(
            "farms",
            "Farms",
            farm_features,
            legend=[(point_style("circle", 4, MUTED), "Farm, sized by supply")],
        ),
        layer("sites", "Sites", site_features, legend=[(UNUSED_SITE, "Candidate site")]),
    ]
    return {
        "bounds": bounds_around(farms, sites),
        "credit": "",
        "layers": [made for made in layers if made["features"]],
    }


def sweep_scene(sweep: Sweep) -> Scene:
    """Each site as a dial that shows in what share of the cases it is chosen.

    Args:
        sweep: What `sweep` returned.
    """
    study = sweep.study
    sites = study.sites.assign(share=study.sites["id"].map(sweep.site_shares.set_index("site")["share"]))
    chosen = sites["share"] > 0
    scene = points_scene(study.farms, sites[~chosen], land=land_near(study))
    for made in scene["layers"]:
        if made["key"] == "sites":
            made["legend"][0]["text"] = "Site that is never chosen"
    dials = [
        feature(
            point_of(site),
            _dial(site["share"]),
            title=site["name"],
            rows=[("Chosen in", f"{site['share']:.0%} of the cases that have a plan")],
            site=site["id"],
            label=site["name"],
            sublabel=f"{site['share']:.0%}",
        )
        for site in sites[chosen].sort_values("share", ascending=False).to_dict("records")
    ]
    legend = [(_dial(0.75) | {"radius": 8}, "Share of the cases in which a site is chosen")]
    scene["layers"].append(layer("plants", "Chosen sites", dials, legend=legend))
    credit = OSM_CREDIT if study.distances is None else ""
    return scene | {"bounds": bounds_around(study.farms, study.sites), "credit": credit}


def _dial(share: float) -> Style:
    style = point_style("pie", sized(share, 1, full=17, least=10), GAINED, edge=INK, weight=1.5)
    return style | {"slices": [(GAINED, share), ("#ffffff", 1 - share)]}
