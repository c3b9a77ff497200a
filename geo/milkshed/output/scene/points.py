"""Farms, sites, plants and the hauls between them on the map."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import shapely

from milkshed.output.layers import haul_lines
from milkshed.output.palette import ALERT, INK, MUTED, darker, lightness
from milkshed.output.scene.features import Layer, Rows, Style, feature, layer, line_style, point_style, sized
from milkshed.output.scene.popups import haul_rows, journey, own_columns, plant_rows
from milkshed.output.wording import amount, money_per
from milkshed.planning.plan import Plan

UNUSED_SITE = point_style("diamond", 5.5, "#ffffff", edge=INK, weight=1.3)
RULED_OUT_SITE = point_style("diamond", 5.5, "#c9ced3", edge=MUTED, weight=1.3)
STRANDED = point_style("warning", 9, ALERT, weight=1.5)


def crowding(farm_count: int) -> float:
    """How much to shrink symbols: not at all for a hundred farms, to a third for many thousands."""
    return min(1.0, max(0.33, (100 / max(farm_count, 1)) ** 0.25))


def point_of(record: Mapping[str, Any]) -> shapely.Point | None:
    return (
        shapely.Point(record["lon"], record["lat"]) if math.isfinite(record["lon"] + record["lat"]) else None
    )


def farm_style(supply: float, largest: float, scale: float, colour: str) -> Style:
    radius = sized(supply, largest, full=9 * scale, least=2.5 * scale**0.5)
    return point_style("circle", radius, colour, edge=darker(colour, 0.45), weight=round(0.9 * scale, 1))


def haul_layer(plan: Plan, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    farms, sites = plan.study.names("farm"), plan.study.names("site")
    largest, scale = plan.flows["tonnes"].max(), crowding(len(plan.farms))
    lines = haul_lines(plan)
    lines.geometry = lines.simplify(tolerance, preserve_topology=False)
    by_road = plan.measured.has_roads
    features = [
        feature(
            flow.geometry,
            line_style(
                darker(colours[flow.site], 0.4 * lightness(colours[flow.site])),
                sized(flow.tonnes, largest, full=2.4 * scale, least=0.7),
                opacity=0.7 if by_road else 0.5,
            ),
            title=f"{farms[flow.farm]} → {sites[flow.site]}",
            rows=haul_rows(plan, flow),
            farm=flow.farm,
            site=flow.site,
        )
        for flow in lines.itertuples()
    ]
    text = "Haul, along its road" if by_road else "Haul (drawn straight, costed by road)"
    return layer("hauls", "Hauls", features, legend=[(line_style(INK, 2, opacity=0.7), text)])


def farm_layer(plan: Plan, colours: Mapping[str, str], *, exceptions: tuple[str, ...] = ()) -> Layer:
    study, sites, walks = plan.study, plan.study.names("site"), _walks(plan, "farm")
    largest, scale = float(study.farms["supply"].max()), crowding(len(plan.farms))
    extras, flows_of = study.farm_extras, defaultdict(list)
    for flow in plan.flows.itertuples():
        flows_of[flow.farm].append(flow)

    legend = {
        "farm": (
            farm_style(largest, largest, scale, MUTED),
            f"Farm, sized by supply (up to {amount(largest, 't/day', 1)})",
        )
    }
    features = []
    for farm, result in zip(study.farms.to_dict("records"), plan.farms.itertuples(), strict=True):
        flows = flows_of[farm["id"]]
        style = farm_style(farm["supply"], largest, scale, colours[result.site] if flows else MUTED)
        rows = [("Supply", amount(farm["supply"], "t/day"))]
        rows += [
            (f"To {sites[flow.site]}", f"{amount(flow.tonnes, 't/day')}, {journey(flow)}") for flow in flows
        ]
        if flows and math.isfinite(result.marginal_cost):
            rows.append(
                ("One more tonne from here costs", amount(result.marginal_cost, money_per(study, "t"), 3))
            )
        if farm["id"] in plan.stranded:
            style, legend["stranded"] = STRANDED, (STRANDED, "Farm that cannot be served")
            rows.append(("", "This farm cannot be served."))
        elif result.split:
            style = _pie(max(style["radius"], 5), [(colours[flow.site], flow.tonnes) for flow in flows])
            legend["split"] = (_pie(6, [(MUTED, 2), ("#ffffff", 1)]), "Farm that splits its milk")
        elif farm["id"] in exceptions:
            style |= {"color": INK, "weight": 2.5}
            legend["exception"] = (
                point_style("circle", 5, MUTED, edge=INK, weight=2.5),
                "Farm outside its catchment",
            )
            rows.append(("", "To stay whole, this farm ships outside the catchment that it lies in."))
        rows += walks.get(farm["id"], []) + own_columns(farm, extras)
        features.append(feature(point_of(farm), style, title=farm["name"], rows=rows, farm=farm["id"]))
    on_top = sorted(filter(None, features), key=lambda farm: -farm["properties"]["style"]["radius"])
    return layer("farms", "Farms", on_top, legend=list(legend.values()))


def plant_layer(plan: Plan, colours: Mapping[str, str]) -> Layer:
    study, walks = plan.study, _walks(plan, "site")
    records = {site["id"]: site for site in study.sites.to_dict("records")}
    plants = {plant.site: plant for plant in plan.plants.itertuples()}
    largest, scale = plan.plants["intake"].max(), crowding(len(plan.farms)) ** 0.6
    features = []
    for site_id in plan.sites:
        site, plant = records[site_id], plants.get(site_id)  # a set that cannot work has no intakes
        radius = sized(plant.intake, largest, full=13 * scale, least=6) if plant else 8
        rows = (
            plant_rows(plan, plant) if plant else [("", "Chosen, but no plan works with this set of sites.")]
        )
        rows += [("Status", "must stay open")] * (site["status"] == "open")
        features.append(
            feature(
                point_of(site),
                _plant(radius, colours[site_id]),
                title=site["name"],
                rows=rows + walks.get(site_id, []) + own_columns(site, study.site_extras),
                site=site_id,
                label=site["name"],
                sublabel=amount(plant.intake, "t/day", 1) if plant else "",
            )
        )
    return layer("plants", "Plants", features, legend=[(_plant(8, MUTED), "Plant, sized by intake")])


def site_layer(plan: Plan) -> Layer:
    """The sites that have no plant."""
    study, walks, plants = plan.study, _walks(plan, "site"), set(plan.sites)
    shrink = {"radius": round(UNUSED_SITE["radius"] * crowding(len(plan.farms)) ** 0.7, 1)}
    features, legend = [], {}
    for site in study.sites.to_dict("records"):
        if site["id"] in plants:
            continue
        style, text = (
            (RULED_OUT_SITE, "Site ruled out")
            if site["status"] == "closed"
            else (UNUSED_SITE, "Site not used")
        )
        legend[text] = (style, text)
        rows = [("", f"{text}."), *walks.get(site["id"], []), *own_columns(site, study.site_extras)]
        features.append(
            feature(
                point_of(site),
                style | shrink,
                title=site["name"],
                rows=rows,
                site=site["id"],
                label=site["name"],
            )
        )
    return layer("sites", "Other sites", features, legend=list(legend.values()))


def _plant(radius: float, colour: str) -> Style:
    return point_style("square", radius, colour, edge=INK, weight=1.5)


def _pie(radius: float, slices: list[tuple[str, float]]) -> Style:
    return point_style("pie", radius, MUTED, edge=INK, weight=1.5) | {"slices": slices}


def _walks(plan: Plan, kind: str) -> dict[str, Rows]:
    snaps = plan.measured.snaps
    if snaps is None:
        return {}
    return {
        point: [("From the road", amount(1000 * km, "m", 0))]
        for its_kind, point, km in zip(*(snaps[key].tolist() for key in ("kind", "id", "km")), strict=True)
        if its_kind == kind
    }
