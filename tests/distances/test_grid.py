import numpy as np
import pyproj
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from support.roads import ESTONIA, Roads, road_study, study_at, two_islands


def centres(grid, rows, cols):
    return np.column_stack(
        pyproj.Proj(grid.crs)(grid.x0 + cols * grid.cell, grid.y0 + rows * grid.cell, inverse=True)
    )


@pytest.mark.parametrize("origin", [ESTONIA, (175.3, -37.8), (-62.1, -31.2)])
@pytest.mark.parametrize(
    "limits", [{"limit_km": 9}, {"limit_minutes": 12}, {"limit_km": 12, "limit_minutes": 14}]
)
def test_a_cell_has_the_haul_of_a_farm_at_its_centre(tmp_path, origin, limits):
    _, study = two_islands(tmp_path, origin=origin, **limits)
    measured = measure(study)
    grid, surface = measured.grid, measured.surface("Middle").spread(measured.grid)
    rows, cols = np.random.default_rng(0).permutation(np.argwhere(grid.walk_km < 1.9))[:300].T
    farms = {f"C{number}": centre for number, centre in enumerate(centres(grid, rows, cols).tolist())}
    site = study.sites.iloc[1]
    cells = measure(study_at(tmp_path, "roads.osm", farms=farms, sites={"S": (site.lon, site.lat)}, **limits))
    within = np.isfinite(cells.km[:, 0])
    assert 50 < within.sum() < 300
    np.testing.assert_allclose(surface.km[rows, cols][within], cells.km[within, 0], atol=0.01)
    np.testing.assert_allclose(grid.walk_km[rows, cols], cells.snaps.km[:-1], atol=1e-3)
    metric = "km" if "limit_km" in limits else "minutes"
    beyond = surface.by(metric)[rows, cols][~within]
    assert (beyond > limits[f"limit_{metric}"]).all()
    assert np.isfinite(beyond).any()


def test_the_grid_has_a_margin_round_all_that_is_reached(tmp_path):
    roads = Roads().way((-90, 0), (90, 0), pieces=9).way((0, -90), (0, 0), (0, 90))
    measured = measure(road_study(tmp_path, roads, farms={"F": (1, 0)}, sites={"S": (0, 0)}, limit_km=10))
    grid = measured.grid
    within = measured.surface("S").spread(grid).km <= 10
    assert within[3:-3, 3:-3].sum() == within.sum() > 0
    assert max(grid.shape) * grid.cell < 40_000


def test_the_grid_is_refused_past_its_limit(tmp_path):
    study = two_islands(tmp_path)[1].with_settings({"limits.grid_cells": 1000})
    with pytest.raises(InputError, match="raise grid_cells"):
        measure(study).surface("West")


def test_road_lines_are_merged_and_ranked(tmp_path):
    roads = Roads().way((0, 0), (1, 0), highway="trunk").way((1, 0), (2, 0), highway="trunk")
    roads.way((1, 0), (1, 1), highway="service").way((2, 0), (2, 1), highway="track").ferry((2, 0), (5, 0))
    measured = measure(road_study(tmp_path, roads, farms={"F": (0, 0)}, sites={"S": (1, 1)}, ferries=True))
    assert measured.road_lines()[["rank", "ferry"]].to_numpy().tolist() == [[0, False], [4, False], [4, True]]
    assert measured.road_lines(main_only=True).ferry.tolist() == [False, True]


def test_a_route_between_any_two_points(tmp_path):
    roads, study = two_islands(tmp_path, limit_km=1)
    measured = measure(study)
    route = measured.route_between(roads.lon_lat((9, 3.2)), roads.lon_lat((13, 2.9)))
    assert (route.km, route.minutes) == pytest.approx((4, 4 / 70 * 60), rel=2e-3)
    assert route.coordinates[0] == pytest.approx(roads.lon_lat((9, 3)), abs=2e-5)
    assert measured.route_between(roads.lon_lat((9, 3)), roads.lon_lat((9, 30))) is None
