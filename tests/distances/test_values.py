"""Nothing that a measurement hands out can change it."""

import pickle

import numpy as np
import pytest

from milkshed.distances.measuring import measure
from support.roads import two_islands


@pytest.fixture
def measured(tmp_path):
    return measure(two_islands(tmp_path)[1])


def test_its_arrays_cannot_be_written(measured):
    for each in (measured, pickle.loads(pickle.dumps(measured))):
        surface = each.surface("West")
        for array in (each.km, each.minutes, each.grid.walk_km, surface.km, surface.minutes):
            with pytest.raises(ValueError, match="read-only"):
                array[0, 0] = 0


def test_its_tables_and_routes_are_the_callers_own(measured):
    snaps, table, [route] = measured.snaps, measured.table(), measured.routes([("F1", "West")])
    snaps["km"] = table["km"] = route[:] = -1
    assert (measured.snaps["km"] >= 0).all()
    assert (measured.table()["km"] >= 0).all()
    assert np.all(measured.routes([("F1", "West")])[0] > 0)
