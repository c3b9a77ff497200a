"""Reading one of a study's tables, and remembering where it came from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import SCHEMAS, Schema
from milkshed.study.reading.content import digest_of, read_content, unpacked
from milkshed.study.reading.coordinates import centre_of
from milkshed.study.reading.distances import Known, count_headers, read_distances, read_tidy
from milkshed.study.reading.encoding import UnclearEncodingError
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.header import Matcher
from milkshed.study.reading.opening import Opener
from milkshed.study.reading.points import read_points
from milkshed.study.reading.sheet import sheet_of_frame
from milkshed.study.reading.table import Table, find_table
from milkshed.study.settings.inputs import DistanceOptions, Limits, PointOptions, Read, ReadOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class TableFile:
    """A table as it was on disk."""

    path: Path
    digest: str | None
    frame: pd.DataFrame
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    headers: tuple[str, ...] | None = None
    """Set only for a plain CSV file, which loses nothing by being written anew."""


@dataclass(kw_only=True)
class Attempt:
    """A try at reading a table, as far as it got."""

    path: Path
    findings: Findings
    digest: str | None = None
    table: Table | None = None
    frame: pd.DataFrame | None = None
    plain: bool = False
    unclear_encoding: str | None = None

    def table_file(self) -> TableFile:
        """The table, or an InputError with all of its faults."""
        if self.findings.faults or self.frame is None:
            raise InputError(*self.findings.faults)
        return TableFile(
            path=self.path,
            digest=self.digest,
            frame=self.frame,
            warnings=tuple(self.findings.warnings),
            notes=tuple(self.findings.notes),
            headers=tuple(self.table.headers) if self.table and self.plain else None,
        )


def try_table(
    path: Path,
    schema: Schema,
    options: ReadOptions,
    limits: Limits,
    interpret: Callable[[Table], pd.DataFrame],
    near: tuple[float, float] | None = None,
) -> Attempt:
    findings = Findings(path.name, schema.key)
    attempt = Attempt(path=path, findings=findings)
    recognise = Matcher(schema, options.columns).count
    opener = Opener(
        path=path, options=options, limits=limits, findings=findings, recognise=recognise, near=near
    )
    try:
        content = read_content(path, limits)
        attempt.digest = digest_of(path, content)
        attempt.table = table = find_table(opener.sheet(content), schema, options, findings)
        opener.check_rows(len(table.rows))
        findings.notes.extend(
            f"{name} is the column {quoted(table.header(name))}."
            for name in table.positions
            if table.header(name) != name
        )
        attempt.frame = interpret(table)
        attempt.plain = _is_plain(path, table, attempt.frame)
    except InputError as error:
        findings.include(error)
        attempt.unclear_encoding = error.first if isinstance(error, UnclearEncodingError) else None
    return attempt


def _is_plain(path: Path, table: Table, frame: pd.DataFrame) -> bool:
    return (
        path.suffix.lower() == ".csv"
        and table.sheet.delimiter == ","
        and table.options == type(table.options)()
        and not table.findings.settled
        and len(table.sheet.rows) == len(frame) + 1
        and set(table.headers) <= set(frame.columns)
    )


def try_points(
    path: Path, key: str, options: PointOptions, limits: Limits, *, needs_places: bool, currency: str = ""
) -> Attempt:
    """Try to read the farms or the sites."""
    interpret = partial(read_points, options=options, needs_places=needs_places, currency=currency)
    attempt = try_table(path, SCHEMAS[key], options, limits, interpret)
    code_page = attempt.unclear_encoding or attempt.findings.settled.get("encoding")
    if code_page:
        # Every code page gives the same numbers, and where the places are tells which are in use.
        assumed = options.model_copy(update={"encoding": code_page})
        frame = try_table(path, SCHEMAS[key], assumed, limits, interpret).frame
        if frame is not None and (near := centre_of(frame["lon"].to_numpy(), frame["lat"].to_numpy())):
            local = try_table(path, SCHEMAS[key], options, limits, interpret, near)
            return attempt if local.frame is None else local
    return attempt


def checked_points(frame: pd.DataFrame, key: str, *, needs_places: bool) -> pd.DataFrame:
    """Farms or sites from a data frame, checked as a file would be."""
    findings, options = Findings(f"The {key}", key), getattr(Read(), key)
    table = find_table(sheet_of_frame(frame), SCHEMAS[key], options, findings)
    checked = read_points(table, options, needs_places=needs_places, currency="")
    if findings.faults:
        raise InputError(*findings.faults)
    return checked


def read_distance_file(path: Path, options: DistanceOptions, limits: Limits, known: Known) -> TableFile:
    findings = Findings(path.name, "distances")
    attempt = Attempt(path=path, findings=findings)
    recognise = partial(count_headers, reading=options, known=known)
    opener = Opener(
        path=path, options=options, limits=limits, findings=findings, recognise=recognise, row_limit="pairs"
    )
    try:
        content = read_content(path, limits)
        attempt.digest = digest_of(path, content)
        content = unpacked(content, path.name, limits)
        if options == DistanceOptions():
            attempt.frame = read_tidy(content, known, limits.pairs)
        if attempt.frame is None:
            attempt.frame = read_distances(opener.sheet(content), options, known, findings)
        opener.check_rows(len(attempt.frame))
    except InputError as error:
        findings.include(error)
    return attempt.table_file()
