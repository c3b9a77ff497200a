"""Roads as lines to draw."""

import numpy as np
import shapely
from geopandas import GeoDataFrame

from milkshed.roads.edits import Touched
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import MINOR_RANK


def road_lines(network: Network, *, main_only: bool) -> GeoDataFrame:
    rank = np.minimum(network.rank, MINOR_RANK)
    shown = network.is_public & (network.km > 0)
    if main_only:
        shown &= (rank < MINOR_RANK) | network.ferry
    ranks, ferries, lines = [], [], []
    kinds = set(zip(rank[shown].tolist(), network.ferry[shown].tolist(), strict=True))
    for each_rank, ferry in sorted(kinds):
        alike = shown & (rank == each_rank) & (network.ferry == ferry)
        points, owner = network.points_of(np.flatnonzero(alike))
        edges = shapely.linestrings(network.coordinates(points), indices=owner)
        merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges)))
        lines += list(merged)
        ranks += [each_rank] * len(merged)
        ferries += [ferry] * len(merged)
    columns = {"rank": np.array(ranks, dtype=int), "ferry": np.array(ferries, dtype=bool)}
    return GeoDataFrame(columns, geometry=lines, crs=4326)


def edit_lines(touched: list[Touched]) -> GeoDataFrame:
    return GeoDataFrame(
        {"action": [edit.action for edit, _ in touched], "name": [edit.name for edit, _ in touched]},
        geometry=[shapely.line_merge(shapely.MultiLineString(courses)) for _, courses in touched],
        crs=4326,
    )
