"""Outlines that are traced tile by tile, against the blurred cells themselves."""

import numpy as np
import pytest
import shapely
from scipy.ndimage import gaussian_filter

from milkshed.distances.grid import Grid
from milkshed.zones.outlines import BLUR_CELLS, outline


@pytest.mark.parametrize("seed", range(3))
def test_an_outline_holds_the_cells_that_prevail(seed):
    mask = gaussian_filter(np.random.default_rng(seed).normal(size=(230, 310)), 2 + 3 * seed) > 0
    area = outline(np.nonzero(mask), Grid("", 500.0, -300.0, 100.0, mask.shape, np.zeros(mask.shape)))
    share = gaussian_filter(mask.astype(float), BLUR_CELLS, mode="constant")
    rows, cols = np.nonzero(abs(share - 0.5) > 0.05)
    assert area.is_valid
    assert (shapely.contains_xy(area, 500 + 100 * cols, 100 * rows - 300) == (share[rows, cols] > 0.5)).all()
