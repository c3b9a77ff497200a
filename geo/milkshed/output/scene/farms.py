"""Farms on the map."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping

from milkshed.arrays import Ints
from milkshed.output.palette import ALERT, INK, MUTED, darker
from milkshed.output.scene.detail import CROWD, crowding, first_zooms, thinning
from milkshed.output.scene.features import Layer, Rows, Style, feature, layer, places, point_style, sized
from milkshed.output.scene.popups import journeys, own_columns, texts, walks
from milkshed.output.wording import units_of
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan

STRANDED = point_style("warning", 9, ALERT, weight=1.5)
LEFT_OUT = point_style("circle", 4, "#ffffff", edge=ALERT, weight=2)
UNSERVED = "Farm that cannot be served"


def farm_style(supply: float, largest: float, scale: float, colour: str) -> Style:
    radius = sized(supply, largest, full=9 * scale, least=2.5 * scale**0.5)
    return point_style("circle", radius, colour, edge=darker(colour, 0.45), weight=round(0.9 * scale, 1))


def farm_zooms(plan: Plan) -> Ints:
    """The zoom from which each farm is shown. Those that lack a plant are thinned only among themselves."""
    farms, results = plan.study.farms, plan.farms
    supply = results["supply"].to_numpy(dtype=float)
    zooms = first_zooms(farms, supply)
    marked = results["farm"].isin([*plan.stranded, *plan.uncollected["farm"]]).to_numpy()
    zooms[marked] = first_zooms(farms[marked], supply[marked], pixels=12, crowd=CROWD // 3)
    return zooms


def farm_layer(plan: Plan, colours: Mapping[str, str], *, exceptions: Collection[str] = ()) -> Layer:
    study, farms, units = plan.study, plan.farms, units_of(plan)
    largest, scale = float(farms["supply"].max()), crowding(len(farms))
    hauls, left = _hauls_by_farm(plan), plan.uncollected.set_index("farm").to_dict("index")
    exceptions, stranded, walk = set(exceptions), set(plan.stranded), walks(plan, "farm")
    names = study.names("site")
    text = f"Farm, sized by supply (up to {units.milk.text(largest)})" + thinning(len(farms))
    legend, features = {text: farm_style(largest, largest, scale, MUTED)}, []
    for farm, place, zoom, supply, price, own in zip(
        farms.astype(object).itertuples(),
        places(study.farms),
        farm_zooms(plan).tolist(),
        texts(units.milk, farms["supply"].tolist(), 2),
        texts(units.price, farms["marginal_cost"].tolist(), 3),
        own_columns(study.farms, study.farm_extras),
        strict=True,
    ):
        shipped = hauls.get(farm.farm, [])
        style = farm_style(farm.supply, largest, scale, colours[farm.site] if shipped else MUTED)
        rows: Rows = [("Supply", supply), *(row for _, _, row in shipped)]
        if shipped and math.isfinite(farm.marginal_cost):
            rows.append((f"One more {units.measure} from here costs", price))
        today, lock = getattr(farm, "current_site", None), getattr(farm, "locked_site", None)
        if today in names and not plan.is_today:
            rows.append(("Today to", names[today]))
        if lock in names:
            rows.append(("Locked to", names[lock]))
        slices = [(colours[site], tonnes) for site, tonnes, _ in shipped]
        if stays := left.get(farm.farm):
            rows.append(("Not collected", f"{units.milk.text(stays['tonnes'], 2)}: {stays['reason']}"))
            slices.append(("#ffffff", stays["tonnes"]))

        if farm.farm in stranded:
            style = legend[UNSERVED] = STRANDED
            rows.append(("", "This farm cannot be served."))
        elif stays and not shipped:
            style = LEFT_OUT | {"radius": max(style["radius"], 2.5), "weight": round(1 + scale, 1)}
            legend[f"Farm left out: {stays['reason']}"] = LEFT_OUT
        elif len(slices) > 1:
            style, zoom = _pie(max(style["radius"], 5), slices), zoom * (not farm.split)
            if stays:
                legend["Farm with milk left (white)"] = _pie(6, [(MUTED, 2), ("#ffffff", 1)])
            else:
                legend["Farm that splits its milk"] = _pie(6, [(MUTED, 2), ("#d5dade", 1)])
        elif lock in names and not plan.is_today:
            radius = max(style["radius"] + 1.5, 5)
            style = point_style("hexagon", radius, style["fillColor"], edge=INK, weight=2)
            legend["Farm locked to its plant"] = style | {"radius": 6.5, "fillColor": MUTED}
        elif farm.farm in exceptions:
            style |= {"color": INK, "weight": round(2.5 * scale, 1)}
            legend["Farm outside its catchment"] = point_style("circle", 5, MUTED, edge=INK, weight=2.5)
            rows.append(("", "To stay whole, this farm ships outside the catchment that it lies in."))
        rows += walk.get(farm.farm, []) + own
        features.append(feature(place, style, title=farm.name, rows=rows, zoom=zoom, farm=farm.farm))
    smallest_on_top = sorted(filter(None, features), key=lambda farm: -farm["properties"]["style"]["radius"])
    return layer("farms", "Farms", smallest_on_top, legend=legend)


def _hauls_by_farm(plan: Plan) -> dict[str, list[tuple[str, float, tuple[str, str]]]]:
    """Each farm's hauls: the site, the tonnes, and its row in the pop-up."""
    flows, found = plan.flows, defaultdict(list)
    to = {site: f"To {isolated(name)}" for site, name in plan.study.names("site").items()}
    columns = [flows[key].tolist() for key in ("farm", "site", "tonnes")]
    for farm, site, tonnes, milk, journey in zip(
        *columns, texts(units_of(plan).milk, columns[2], 2), journeys(plan), strict=True
    ):
        found[farm].append((site, tonnes, (to[site], f"{milk}, {journey}")))
    return found


def _pie(radius: float, slices: list[tuple[str, float]]) -> Style:
    return point_style("pie", radius, MUTED, edge=INK, weight=1.5) | {"slices": slices}
