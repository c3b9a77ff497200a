"""The ground that each plant serves most cheaply, given its capacity price."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Bools, Floats, Ints
from milkshed.planning.plan import Plan
from milkshed.roads.haul_limits import HaulLimits
from milkshed.zones.ground import Ground
from milkshed.zones.isochrones import SPECK_CELLS
from milkshed.zones.outlines import MARGIN_CELLS, blurred, polygons_of, positive_area
from milkshed.zones.partition import ROADLESS, UNREACHED, partition
from milkshed.zones.patches import NEAR_CELLS, patches

TIE_KM = 0.03
"""Surfaces are right to about 10 m, so plants whose costs differ by less than this much haul are tied."""
OVERLAP = 0.15
"""Neighbouring outlines are drawn to overlap a little, so that the partition finds no gap between them."""


def catchment_areas(plan: Plan, ground: Ground) -> dict[int, BaseGeometry]:
    """The ground of each row of `plan.plants`, of UNREACHED and of ROADLESS."""
    owners, held_to_zone = unsplit_owners(plan), _placed_by_price(plan)
    labels = _cheapest_plant(plan, ground) if follows_prices(plan) else _nearest_farms_plant(plan, ground)
    # Beyond the grid there are roads only if some leave it.
    leaving = np.any(ground.cells == 0) or np.any(ground.grid.shape == ground.cells.T + 1)
    rest = UNREACHED if leaving else ROADLESS
    areas = _smooth_areas(labels, len(plan.plants), ground)
    claims: list[tuple[int, BaseGeometry]] = []
    for plant in range(len(plan.plants)):
        own, others = owners == plant, ground.farms[(owners != plant) & (owners != UNREACHED)]
        held = areas[plant]
        for label in range(ROADLESS, plant):
            if areas[label].envelope.intersects(held.envelope):
                held = polygons_of(held - areas[label])
        # Where no price placed a farm, one far from its zone is an exception, and no error of the grid.
        loose = np.flatnonzero(own & ~held_to_zone)
        shapely.prepare(held)
        own[loose] = shapely.dwithin(held, shapely.points(ground.farms[loose]), NEAR_CELLS * ground.grid.cell)
        found = patches(ground.farms[own], held, others=others, cell=ground.grid.cell)
        claims += [(plant, patch) for patch in found]
    smallest = SPECK_CELLS * ground.grid.cell**2
    zones = partition(ground, [*claims, *areas.items()], rest=rest, smallest=smallest)
    return dict.fromkeys(areas, shapely.MultiPolygon()) | zones


def follows_prices(plan: Plan) -> bool:
    """No tariff and prices explain who hauls where today, nor which round calls at a farm."""
    return not plan.is_today and plan.rounds is None


def unsplit_owners(plan: Plan) -> Ints:
    """For each farm that ships to one plant, that plant's row in `plan.plants`; UNREACHED for the rest."""
    return np.where(plan.farms["split"].to_numpy(dtype=bool), UNREACHED, _main_plants(plan))


def _main_plants(plan: Plan) -> Ints:
    row_of = {site: row for row, site in enumerate(plan.plants["site"])}
    return np.array([row_of.get(site, UNREACHED) for site in plan.farms["site"].tolist()], dtype=int)


def _placed_by_price(plan: Plan) -> Bools:
    farms = plan.farms
    placed = np.full(len(farms), follows_prices(plan) and not plan.study.settings.plan.whole_farms)
    return placed & farms["locked_site"].isna().to_numpy() if "locked_site" in farms else placed


def _allowed_hauls(plan: Plan, ground: Ground) -> list[tuple[Ints, Floats]]:
    """For each plant, which of the ground's cells are within its limits, and their km."""
    limits, found = HaulLimits.of(plan.study.settings.haul), []
    for site in plan.plants["site"]:
        reached, hauls = ground.hauls(plan.measured, site)
        allowed = limits.allow(*hauls)
        found.append((reached[allowed], hauls.km[allowed].astype(float)))
    return found


def _cheapest_plant(plan: Plan, ground: Ground) -> Ints:
    """For each of the ground's cells, the row of the plant that serves it."""
    settings, count = plan.study.settings, ground.cells.shape[1]
    per_km, left_at = settings.haul.cost_per_t_km, settings.plan.uncollected_cost_per_t
    least = np.full(count, np.inf if left_at is None else left_at - settings.haul.cost_per_t)
    costs = [
        (cells, gate_cost + per_km * km)
        for (cells, km), gate_cost in zip(_allowed_hauls(plan, ground), plan.gate_costs, strict=True)
    ]
    for cells, cost in costs:
        least[cells] = np.minimum(least[cells], cost)

    # All the ground behind one junction ties when a farm there is split between two full plants.
    # It goes to the plant whose own farms are nearest, which is what the plan does with the farms.
    tied = [cells[cost <= least[cells] + per_km * TIE_KM + 1e-9] for cells, cost in costs]
    contenders = np.bincount(np.concatenate([np.empty(0, int), *tied]), minlength=count)
    labels, nearest = np.full(count, UNREACHED), np.full(count, np.inf)
    farms, flows = plan.farms["farm"], plan.flows
    for plant, (site, cells) in enumerate(zip(plan.plants["site"], tied, strict=True)):
        distance, shared = np.zeros(len(cells)), contenders[cells] > 1
        if shared.any():
            suppliers = farms.isin(flows.loc[flows["site"] == site, "farm"]).to_numpy()
            own = np.vstack([ground.farms[suppliers], ground.sites[plan.measured.site_ids.index(site)]])
            distance[shared] = KDTree(own).query(ground.centres(cells[shared]))[0]
        nearer = distance < nearest[cells]
        labels[cells[nearer]], nearest[cells[nearer]] = plant, distance[nearer]
    return labels


def _nearest_farms_plant(plan: Plan, ground: Ground) -> Ints:
    """For each of the ground's cells, the plant of the nearest farm if that is in reach, else the nearest."""
    plants, count = _main_plants(plan), ground.cells.shape[1]
    labels, least, ships = np.full(count, UNREACHED), np.full(count, np.inf), plants != UNREACHED
    if not ships.any():
        return labels
    wanted = plants[ships][KDTree(ground.farms[ships]).query(ground.centres(np.arange(count)))[1]]
    for plant, (cells, km) in enumerate(_allowed_hauls(plan, ground)):
        km[wanted[cells] == plant] = -1
        nearer = km < least[cells]
        labels[cells[nearer]], least[cells[nearer]] = plant, km[nearer]
    return labels


def _smooth_areas(labels: Ints, plant_count: int, ground: Ground) -> dict[int, BaseGeometry]:
    """Where each label prevails after blurring: the ground without a plant first, then the plants."""
    grid, shares = ground.grid, {}
    roadless = np.ones(np.add(grid.shape, 2 * MARGIN_CELLS), np.float32)
    first, second = np.zeros_like(roadless), np.zeros_like(roadless)

    def enter(label: int, share: Floats, row: int, col: int) -> tuple[slice, slice]:
        window = np.s_[row : row + share.shape[0], col : col + share.shape[1]]
        second[window] = np.maximum(second[window], np.minimum(first[window], share))
        first[window] = np.maximum(first[window], share)
        shares[label] = window, share
        return window

    for label in range(UNREACHED, plant_count):
        share, row, col = blurred(ground.cells[:, labels == label])
        roadless[enter(label, share, row + MARGIN_CELLS, col + MARGIN_CELLS)] -= share
    enter(ROADLESS, roadless, 0, 0)
    areas = {}
    for label, (window, share) in sorted(shares.items()):
        lead = share - np.where(share >= first[window], second[window], first[window])
        lead += OVERLAP * (label >= 0)
        lead[:1] = lead[-1:] = lead[:, :1] = lead[:, -1:] = -1  # so that every outline closes
        row, col = (axis.start - MARGIN_CELLS for axis in window)
        smallest = SPECK_CELLS * grid.cell**2 * (label < 0)
        areas[label] = positive_area(lead, grid, row=row, col=col, smallest=smallest)
    return areas
