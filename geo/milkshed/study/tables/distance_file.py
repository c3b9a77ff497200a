"""A study's table of distances: its hauls from farms to sites, and any distances among all its points."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.csv_text import csv_bytes
from milkshed.study.reading.content import digest_of, read_content, unpacked
from milkshed.study.reading.distance_checks import check_against_lines
from milkshed.study.reading.distance_ids import ALL_POINTS, TURNED, KnownIds
from milkshed.study.reading.distances import Pairs, count_headers, read_distances, read_tidy
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.formats.opening import read_sheet
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.sheet import sheet_of_frame
from milkshed.study.settings.inputs import DistanceOptions, Limits
from milkshed.study.tables.on_disk import TableFile

_BACKWARDS = {"start": "end", "end": "start"}


def read_distance_file(
    path: Path,
    options: DistanceOptions,
    limits: Limits,
    farms: pd.DataFrame,
    sites: pd.DataFrame,
    strict: bool,
) -> TableFile:
    """Rows of ids that the study lacks are kept, since an edit may bring them back.

    Unless `strict`, they pass without a word.
    """
    findings, known = Findings(path.name, "distances"), KnownIds.of(farms, sites, strict)
    recognise = partial(count_headers, options=options, known=known)
    source = Source(
        path=path, options=options, limits=limits, findings=findings, recognise=recognise, row_limit="pairs"
    )
    try:
        content = read_content(path, limits)
        digest = digest_of(path, content)
        content = unpacked(content, path.name, limits)
        pairs = read_tidy(content, known, limits.pairs) if options == DistanceOptions() else None
        pairs = pairs or read_distances(read_sheet(source, content), options, known, findings)
        source.check_rows(len(pairs.frame))
    except InputError as error:
        raise InputError(*findings.faults, *error.faults) from None
    return _table_file(pairs, farms, sites, options.unit, findings, path, digest)


def distances_of_frame(
    frame: pd.DataFrame, farms: pd.DataFrame, sites: pd.DataFrame, path: Path
) -> TableFile:
    """Checked as a file would be, and to be saved as `path`. A matrix may have its ids as the index."""
    findings = Findings("The distances", "distances")
    frame = frame if isinstance(frame.index, pd.RangeIndex) else frame.reset_index()
    pairs = read_distances(
        sheet_of_frame(frame), DistanceOptions(), KnownIds.of(farms, sites, True), findings
    )
    return replace(_table_file(pairs, farms, sites, "km", findings, path, None), content=csv_bytes(frame))


def _table_file(
    pairs: Pairs,
    farms: pd.DataFrame,
    sites: pd.DataFrame,
    unit: str,
    findings: Findings,
    path: Path,
    digest: str | None,
) -> TableFile:
    if findings.faults:
        raise InputError(*findings.faults)
    hauls, all_points = pairs.frame, None
    if pairs.axes == TURNED:
        hauls = hauls.rename(columns=_BACKWARDS)[hauls.columns]
    elif pairs.axes == ALL_POINTS:
        all_points = _both_ways(pairs.frame, findings)
        farm_ids, site_ids = set(farms["id"]), set(sites["id"])
        other = all_points["start"].isin(site_ids - farm_ids) | all_points["end"].isin(farm_ids - site_ids)
        hauls = all_points[~other].reset_index(drop=True)
    hauls = hauls.rename(columns={"start": "farm", "end": "site"})
    if pairs.times:
        findings.fault(
            f"its heading {quoted(pairs.times)} says that it holds times, so it is not read as km. "
            "Give a table of distances, or correct the heading."
        )
        findings.warnings.extend(findings.faults)
    else:
        check_against_lines(hauls, farms, sites, unit, findings)
    return TableFile(
        path=path,
        digest=digest,
        frame=hauls,
        warnings=tuple(findings.warnings),
        notes=tuple(findings.notes),
        all_points=all_points,
        faults=tuple(findings.faults),
    )


def _both_ways(pairs: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The table, with its other half if it is only a triangle."""
    backwards = pairs[pairs["start"] != pairs["end"]].rename(columns=_BACKWARDS)
    whole = pd.concat([pairs, backwards], ignore_index=True)
    if whole.duplicated(["start", "end"]).any():
        return pairs
    findings.warn("no pair is given in both directions, so each distance is taken to hold both ways.")
    return whole
