import subprocess
import sys

import numpy as np
import pytest

from milkshed.distances.measuring import measure
from milkshed.errors import InputError, RoadsNeededError
from support.roads import study_at


def table_study(folder, table):
    (folder / "km.csv").write_text(table)
    farms = {"007": (25, 58), "NA": (25.1, 58), "F3": (25.2, 58)}
    study = study_at(folder, None, farms=farms, sites={"S": (25, 58.1), "T": (25.1, 58.1)})
    return study.with_settings({"inputs.distances": "km.csv"})


@pytest.fixture
def study(tmp_path):
    return table_study(tmp_path, "farm,site,km\nNA,T,4\n007,S,0\n007,T,2.5\n")


def test_an_absent_pair_has_no_route(study):
    measured = measure(study)
    assert measured.km.tolist() == [[0, 2.5], [np.inf, 4], [np.inf, np.inf]]
    assert measured.why_no_route("F3") == "it is absent from the distance table"
    assert (measured.minutes, measured.grid, measured.snaps, measured.from_osm) == (None, None, None, False)
    assert measured.widened() is measured.covering(study.with_settings({"haul.limit_km": 1})) is measured
    assert measured.covering(study.with_farms(study.farms[1::-1])).km.tolist() == [[np.inf, 4], [0, 2.5]]


def test_a_time_limit_needs_times(study, tmp_path):
    with pytest.raises(InputError, match="column named minutes"):
        measure(study).covering(study.with_settings({"haul.limit_minutes": 30}))
    timed = table_study(tmp_path, "farm,site,km,minutes\nNA,T,4,7\n").with_settings(
        {"haul.limit_minutes": 30}
    )
    assert measure(timed).table().to_numpy().tolist() == [["NA", "T", 4, 7]]


def test_road_edits_are_not_silently_ignored(study):
    with pytest.raises(RoadsNeededError, match="road edits"):
        measure(study.with_settings({"roads.edits": [{"action": "close", "at": [25, 58]}]}))


def test_a_table_needs_no_geography(study):
    code = (
        "import sys, milkshed\n"
        "milkshed.measure(milkshed.load_study(sys.argv[1]).with_settings({'inputs.distances': 'km.csv'}))\n"
        "print(sorted({'osmium', 'osmnx', 'pyproj', 'shapely', 'scipy.spatial'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, study.folder], text=True).strip() == "[]"
