"""Scenes without a plan: the bare points, and how often a sweep chose each site."""

from html import escape

import pandas as pd
from shapely import GeometryCollection
from shapely.geometry.base import BaseGeometry

from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.output.palette import GAINED, INK, MUTED
from milkshed.output.provenance import credit_of
from milkshed.output.scene.basemap import LAND
from milkshed.output.scene.detail import crowding, first_zooms, thinning
from milkshed.output.scene.encoding import encoded
from milkshed.output.scene.farms import farm_style
from milkshed.output.scene.features import (
    Scene,
    Style,
    bounds_around,
    feature,
    layer,
    places,
    point_style,
    sized,
)
from milkshed.output.scene.plants import UNUSED_SITE, site_feature
from milkshed.output.scene.popups import texts
from milkshed.study.display_units import Units
from milkshed.study.formatting import Unit
from milkshed.zones.ground import land_near
from milkshed.zones.outlines import polygons_of


def points_scene(
    farms: pd.DataFrame,
    sites: pd.DataFrame,
    *,
    land: BaseGeometry | None = None,
    units: Units | None = None,
    compact: bool = False,
) -> Scene:
    """Farms and sites before anything is measured.

    Args:
        farms: Rows of id, name, lon and lat in degrees, and supply in t/day.
        sites: Rows of id, name, lon and lat in degrees.
        land: The land to draw under them, in degrees.
        units: The units in which to show supplies; by default t/day.
        compact: As for `plan_scene`.
    """
    return encoded(_points(farms, sites, land, units), compact=compact)


def _points(
    farms: pd.DataFrame, sites: pd.DataFrame, land: BaseGeometry | None, units: Units | None
) -> Scene:
    supply = farms["supply"].astype(float).fillna(0)
    largest, scale = supply.max(), crowding(len(farms))
    farm_features = [
        feature(
            place,
            farm_style(tonnes, largest, scale, MUTED),
            title=name,
            rows=[("Supply", text)],
            zoom=zoom,
            farm=farm,
        )
        for farm, name, place, tonnes, text, zoom in zip(
            farms["id"].tolist(),
            farms["name"].tolist(),
            places(farms),
            supply.tolist(),
            texts(units.milk if units else Unit("t/day"), supply.tolist(), 2),
            first_zooms(farms, supply.to_numpy()).tolist(),
            strict=True,
        )
    ]
    site_features = [
        feature(place, UNUSED_SITE, title=name, site=site, label=name)
        for site, name, place in zip(sites["id"].tolist(), sites["name"].tolist(), places(sites), strict=True)
    ]
    land = polygons_of(land) if isinstance(land, GeometryCollection) else land
    farm_legend = {"Farm, sized by supply" + thinning(len(farms)): point_style("circle", 4, MUTED)}
    layers = [
        layer("land", "Land", [feature(land, LAND)]),
        layer("farms", "Farms", farm_features, legend=farm_legend),
        layer("sites", "Sites", site_features, legend={"Candidate site": UNUSED_SITE}),
    ]
    return {
        "bounds": bounds_around(farms, sites),
        "credit": "",
        "layers": [made for made in layers if made["features"]],
    }


def sweep_scene(sweep: Sweep, *, compact: bool = False) -> Scene:
    """Each site as a dial that shows in what share of the cases it is chosen.

    Args:
        sweep: What `sweep` returned.
        compact: As for `plan_scene`.
    """
    study = sweep.study
    sites = study.sites.assign(share=study.sites["id"].map(sweep.site_shares.set_index("site")["share"]))
    chosen = sites["share"] > 0
    scene = _points(study.farms, sites[~chosen], land_near(study), study.units)
    for made in scene["layers"]:
        if made["key"] == "sites":
            made["legend"][0]["text"] = "Site that is never chosen"
    ranked = sites[chosen].sort_values("share", ascending=False)
    dials = []
    for site, place in zip(ranked.to_dict("records"), places(ranked), strict=True):
        share = f"{site['share']:.0%}"
        rows = [("Chosen in", f"{share} of the cases that have a plan")]
        dials.append(
            site_feature(place, _dial(site["share"]), site["id"], site["name"], rows, sublabel=share)
        )
    legend = {"Share of the cases in which a site is chosen": _dial(0.75) | {"radius": 8}}
    scene["layers"].append(layer("plants", "Chosen sites", dials, legend=legend))
    credit = escape(credit_of(study, sweep.measured), quote=False)
    scene |= {"bounds": bounds_around(study.farms, study.sites), "credit": credit}
    return encoded(scene, compact=compact)


def _dial(share: float) -> Style:
    style = point_style("pie", sized(share, 1, full=17, least=10), GAINED, edge=INK, weight=1.5)
    return style | {"slices": [(GAINED, share), ("#ffffff", 1 - share)]}
