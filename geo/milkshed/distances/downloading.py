"""Downloading a study's roads."""

import numpy as np

from milkshed.distances.measurement import study_points
from milkshed.distances.snap_checks import check_coordinates
from milkshed.progress import Progress, silent
from milkshed.roads.osm.download import download_into
from milkshed.study.study import Study


def download_roads(study: Study, *, progress: Progress = silent) -> Study:
    """Save today's OpenStreetMap roads in the study's folder, and return the study that names them.

    Pass that study to `save_study` to keep the change. No earlier road file is replaced.

    Args:
        study: Its farms and sites, or its `roads.place`, give the area.
        progress: Called as the work goes on.
    """
    if not study.settings.roads.place:
        check_coordinates(study)
    points = np.vstack(study_points(study))
    path = download_into(study.folder, points, study.settings.roads, progress)
    return study.with_settings({"inputs.roads": path.name})
