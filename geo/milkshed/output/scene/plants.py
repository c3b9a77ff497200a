"""Plants, and the sites that have none, on the map."""

from collections.abc import Iterator, Mapping
from typing import Any

from milkshed.output.palette import ALERT, GAINED, INK, MUTED
from milkshed.output.scene.detail import crowding
from milkshed.output.scene.features import (
    Feature,
    Layer,
    Place,
    Rows,
    Style,
    feature,
    layer,
    places,
    point_style,
    sized,
)
from milkshed.output.scene.popups import own_columns, plant_rows, size_of, walks
from milkshed.output.wording import units_of
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan

UNUSED_SITE = point_style("diamond", 5.5, "#ffffff", edge=INK, weight=1.3)
RULED_OUT_SITE = point_style("diamond", 5.5, "#c9ced3", edge=MUTED, weight=1.3)
CLOSING_PLANT = point_style("square", 7.5, "#aab2b9", edge=ALERT, weight=2) | {"sign": "×"}
NEW_PLANT = {"color": GAINED, "weight": 3, "sign": "+"}


def site_feature(
    place: Place | None, style: Style, site: str, name: str, rows: Rows, *, sublabel: str
) -> Feature | None:
    """A site that the map names, with its pop-up."""
    return feature(place, style, title=name, rows=rows, site=site, label=name, sublabel=sublabel)


def plant_layer(plan: Plan, colours: Mapping[str, str]) -> Layer:
    plants, milk = {plant.site: plant for plant in plan.plants.itertuples()}, units_of(plan).milk
    largest, scale = plan.plants["intake"].max(), crowding(len(plan.farms)) ** 0.3
    changes, features = _changes(plan), []
    legend = {"Plant, sized by intake": _plant(8, MUTED)}
    for site, place, more in _sites(plan, chosen=True):
        change = changes.get(site["id"])
        if plant := plants.get(site["id"]):
            radius, rows = sized(plant.intake, largest, full=13 * scale, least=7), plant_rows(plan, plant)
            sublabel = " · ".join(filter(None, [isolated(size_of(plant)), milk.text(plant.intake)]))
        else:
            radius, rows, sublabel = 8, [("", "Chosen, but no plan works with this set of sites.")], ""
        style = _plant(radius, colours[site["id"]])
        rows += [("Status", "must stay open")] * (site["status"] == "open")
        rows += [("From today", _change_text(change))] if change else []
        if change and change.change == "built":
            style, legend["Plant that is built"] = style | NEW_PLANT, _plant(8, MUTED) | NEW_PLANT
        features.append(site_feature(place, style, site["id"], site["name"], rows + more, sublabel=sublabel))
    return layer("plants", "Plants", features, legend=legend)


def site_layer(plan: Plan) -> Layer:
    """The sites that have no plant, those that have one today among them."""
    shrink = {"radius": round(UNUSED_SITE["radius"] * crowding(len(plan.farms)) ** 0.5, 1)}
    changes, features, legend = _changes(plan), [], {}
    for site, place, more in _sites(plan, chosen=False):
        if closes := site["id"] in changes:
            style, text = CLOSING_PLANT, "Plant that closes"
        elif site["status"] == "closed":
            style, text = RULED_OUT_SITE, "Site ruled out"
        else:
            style, text = UNUSED_SITE, "Site not used"
        legend[text], rows = style, [("", f"{text}."), *more]
        style, sublabel = (style, "closes") if closes else (style | shrink, "")
        features.append(site_feature(place, style, site["id"], site["name"], rows, sublabel=sublabel))
    return layer("sites", "Other sites", features, legend=legend)


def plant_remarks(plan: Plan) -> dict[str, str]:
    """For each plant that has either, its size and what becomes of it."""
    changes, remarks = _changes(plan), {}
    for plant in plan.plants.itertuples():
        change = changes.get(plant.site)
        if words := list(filter(None, [isolated(size_of(plant)), change and _change_text(change)])):
            remarks[plant.site] = ", ".join(words)
    return remarks


def _change_text(change: Any) -> str:
    has_other_size = change.change == "resized" and isinstance(change.size_before, str)
    return f"resized from {isolated(change.size_before)}" if has_other_size else str(change.change)


def _changes(plan: Plan) -> dict[str, Any]:
    return {plant.site: plant for plant in plan.change.plants.itertuples()} if plan.change else {}


def _sites(plan: Plan, *, chosen: bool) -> Iterator[tuple[dict[str, Any], Place | None, Rows]]:
    """Each site's record, its place, and the last rows of its pop-up."""
    study, walk = plan.study, walks(plan, "site")
    sites = study.sites[study.sites["id"].isin(plan.sites) == chosen]
    for site, place, own in zip(
        sites.to_dict("records"), places(sites), own_columns(sites, study.site_extras), strict=True
    ):
        yield site, place, walk.get(site["id"], []) + own


def _plant(radius: float, colour: str) -> Style:
    return point_style("square", radius, colour, edge=INK, weight=1.5)
