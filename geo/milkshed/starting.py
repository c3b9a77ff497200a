"""Starting a study. It is above the packages that read roads, so that it can try the road file too."""

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from milkshed.progress import silent
from milkshed.study.new.init import write_new_study
from milkshed.study.paths import exists, locate
from milkshed.study.reading.content import no_such_file
from milkshed.study.settings import Settings
from milkshed.study.study import Study


def init_study(
    folder: str | Path,
    *,
    farms: str | Path,
    sites: str | Path | Callable[[Study], pd.DataFrame],
    settings: Mapping[str, object] | None = None,
) -> Study:
    """Make a study, with a commented study.toml and copies of the files, and return it.

    A road file stays where it is. Costs that are not given get placeholders, marked as such, and a study on
    roads gets an ordinary tanker. Nothing is written unless every file can be read, and an InputError lists
    the faults of them all. The result's `reading_notes` say how each table was read.

    Args:
        folder: Where to make it. It must not hold a study yet.
        farms: The table of farms.
        sites: The table of candidate sites. Or a function that proposes them, such as one that calls
            `suggest_sites`: it is given the study with one stand-in site, and returns a frame.
        settings: Dotted keys, as for `Study.with_settings`. Files that they name are relative to the
            current folder.
    """
    return write_new_study(Path(folder), farms, sites, settings or {}, _check_source)


def _check_source(folder: Path, settings: Settings, study: Study | None) -> None:
    if study and (settings.inputs.distances or settings.inputs.measurement):
        from milkshed.distances.measuring import measure

        measured = measure(study)  # neither needs a search of roads
        if settings.plan.rounds:
            measured._legs(silent)
        return
    name = settings.inputs.roads or settings.inputs.measurement
    if name is None:
        return
    if not exists(path := locate(folder, name)):
        raise no_such_file(path)
    if settings.inputs.measurement:
        from milkshed.distances.saved_file import SavedFile

        SavedFile.at(path, settings.limits)
    else:
        from milkshed.roads.road_file import RoadFile
        from milkshed.roads.source import FileSource
        from milkshed.roads.water import Shores

        # What is read here is cached, so the first measurement is so much the quicker.
        source, no_land = FileSource.at(path, settings), Shores("", lambda: None)
        RoadFile(source, settings.roads, settings.limits, no_land).network  # noqa: B018
