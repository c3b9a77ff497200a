"""The ground that each plant serves most cheaply, given its capacity price."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from milkshed.arrays import Floats, Ints
from milkshed.planning.plan import Plan
from milkshed.roads.haul_limits import HaulLimits
from milkshed.zones.ground import Ground
from milkshed.zones.isochrones import SPECK_CELLS
from milkshed.zones.outlines import Window, blurred, positive_area, window_around, without_specks
from milkshed.zones.partition import partition
from milkshed.zones.patches import NEAR_CELLS, patches

UNREACHED = -1
TIE_KM = 0.03
"""Surfaces are right to about 10 m, so plants whose costs differ by less than this much haul are tied."""
OVERLAP = 0.15
"""Neighbouring outlines are drawn to overlap a little, so that the partition finds no gap between them."""


def catchment_areas(plan: Plan, ground: Ground) -> tuple[list[BaseGeometry], BaseGeometry]:
    """Each plant's ground, in the order of `plan.plants`, and the ground that no plant reaches."""
    plants = range(len(plan.plants))
    areas = _smooth_areas(_cheapest_plant(plan, ground), len(plants), ground)
    owners = unsplit_owners(plan)
    claims: list[tuple[int, BaseGeometry]] = []
    for plant in plants:
        own = ground.farms[owners == plant]
        others = ground.farms[(owners != plant) & (owners != UNREACHED)]
        earlier = [areas[label] for label in range(UNREACHED, plant) if areas[label].intersects(areas[plant])]
        held = shapely.difference(areas[plant], shapely.union_all([shapely.Polygon(), *earlier]))
        if plan.study.settings.plan.whole_farms:  # a farm far from its zone is an exception, not a grid error
            own = own[shapely.dwithin(held, shapely.points(own), NEAR_CELLS * ground.grid.cell)]
        claims += [(plant, patch) for patch in patches(own, held, others=others, cell=ground.grid.cell)]
    zones = partition(
        ground,
        [*claims, *areas.items()],
        rest=UNREACHED,
        anchors=ground.farms,
        smallest=SPECK_CELLS * ground.grid.cell**2,
    )
    nothing = shapely.MultiPolygon()
    return [zones.get(plant, nothing) for plant in plants], zones.get(UNREACHED, nothing)


def unsplit_owners(plan: Plan) -> Ints:
    """For each farm that ships to one plant, that plant's row in `plan.plants`; UNREACHED for the rest."""
    row_of = {site: row for row, site in enumerate(plan.plants["site"])}
    rows = np.array([row_of.get(site, UNREACHED) for site in plan.farms["site"]], dtype=int)
    return np.where(plan.farms["split"].to_numpy(dtype=bool), UNREACHED, rows)


def _cheapest_plant(plan: Plan, ground: Ground) -> Ints:
    """For each cell, the row of the plant that serves it."""
    haul, grid = plan.study.settings.haul, ground.grid
    least = np.full(grid.shape, np.inf)
    costs: list[tuple[Window, Floats]] = []
    for site, gate_cost in zip(plan.plants["site"], plan.gate_costs, strict=True):
        surface = plan.measured.surface(site)
        height, width = surface.km.shape
        window = np.s_[surface.row : surface.row + height, surface.col : surface.col + width]
        allowed = HaulLimits.of(haul).allow(surface.km, surface.minutes)
        cost = np.full(allowed.shape, np.inf)
        cost[allowed] = gate_cost + haul.cost_per_t_km * surface.km[allowed].astype(float)
        least[window] = np.minimum(least[window], cost)
        costs.append((window, cost))

    # All the ground behind one junction ties when a farm there is split between two full plants.
    # It goes to the plant whose own farms are nearest, which is what the plan does with the farms.
    tolerance = haul.cost_per_t_km * TIE_KM + 1e-9
    tied = [np.isfinite(cost) & (cost <= least[window] + tolerance) for window, cost in costs]
    contenders = np.zeros(grid.shape, dtype=np.int32)
    for (window, _), cells in zip(costs, tied, strict=True):
        contenders[window] += cells
    labels, nearest = np.full(grid.shape, UNREACHED), np.full(grid.shape, np.inf)
    for plant, ((window, _), cells) in enumerate(zip(costs, tied, strict=True)):
        distance = np.where(cells, 0.0, np.inf)
        rows, cols = np.nonzero(cells & (contenders[window] > 1))
        x, y = grid.x0 + (cols + window[1].start) * grid.cell, grid.y0 + (rows + window[0].start) * grid.cell
        distance[rows, cols] = KDTree(_own_points(plan, plant, ground)).query(np.column_stack([x, y]))[0]
        labels[window][distance < nearest[window]] = plant
        nearest[window] = np.minimum(nearest[window], distance)
    return labels


def _own_points(plan: Plan, plant: int, ground: Ground) -> Floats:
    site = plan.plants["site"].iloc[plant]
    suppliers = plan.farms["farm"].isin(plan.flows.loc[plan.flows["site"] == site, "farm"]).to_numpy()
    return np.vstack([ground.farms[suppliers], ground.sites[plan.measured.site_ids.index(site)]])


def _smooth_areas(labels: Ints, plant_count: int, ground: Ground) -> dict[int, BaseGeometry]:
    """Where each label prevails after blurring: the unreached ground first, then the plants."""
    margin = 4  # of unreached cells, so that every outline closes
    labels = np.pad(labels, margin, constant_values=UNREACHED)
    whole = np.s_[0 : labels.shape[0], 0 : labels.shape[1]]
    shares = {UNREACHED: (whole, 1 - blurred(labels != UNREACHED))}
    for plant in range(plant_count):
        window = window_around(labels == plant)
        shares[plant] = window, blurred(labels[window] == plant)
    first, second = np.zeros(labels.shape, np.float32), np.zeros(labels.shape, np.float32)
    for window, share in shares.values():
        second[window] = np.maximum(second[window], np.minimum(first[window], share))
        first[window] = np.maximum(first[window], share)
    areas = {}
    for label, (window, share) in shares.items():
        rival = np.where(share >= first[window], second[window], first[window])
        lead = share - rival + (0 if label == UNREACHED else OVERLAP)
        area = positive_area(lead, ground.grid, row=window[0].start - margin, col=window[1].start - margin)
        areas[label] = area
    areas[UNREACHED] = without_specks(areas[UNREACHED], smallest=SPECK_CELLS * ground.grid.cell**2)
    return areas
