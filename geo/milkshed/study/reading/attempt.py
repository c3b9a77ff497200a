"""Trying to read one table, from a file or a data frame, and keeping whatever was found."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from milkshed.errors import InputError
from milkshed.study.columns import SCHEMAS, Schema
from milkshed.study.paths import locate
from milkshed.study.reading.content import digest_of, digests_of, read_content
from milkshed.study.reading.encoding import UnclearEncodingError, decode
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.formats.opening import read_sheet
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.header import matcher_for
from milkshed.study.reading.join import joined
from milkshed.study.reading.layout import find_table
from milkshed.study.reading.matching import columns_named
from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.places.strays import centre_of
from milkshed.study.reading.points import Needs, read_points
from milkshed.study.reading.sheet import sheet_of_frame
from milkshed.study.reading.sizes import read_sizes
from milkshed.study.reading.table import Table
from milkshed.study.settings.inputs import Join, Limits, PointOptions, Read, ReadOptions


@dataclass(kw_only=True)
class Attempt:
    """A try at reading a table, as far as it got."""

    path: Path
    findings: Findings
    digest: str | None = None
    digests: dict[Path, str] = field(default_factory=dict)
    table: Table | None = None
    frame: pd.DataFrame | None = None
    joined: Findings | None = None
    """What was found in the file to join."""
    plain: bool = False
    """It is a CSV file that loses nothing by being written anew."""
    unclear_encoding: str | None = None
    """One of several code pages that fit, if that is why it failed."""

    def checked(self) -> pd.DataFrame:
        """The table, or an InputError with all of its faults."""
        if self.findings.faults or self.frame is None:
            raise InputError(*self.findings.faults, *self.findings.advice)
        return self.frame


def try_table(
    path: Path,
    schema: Schema,
    options: ReadOptions,
    limits: Limits,
    interpret: Callable[[Table], pd.DataFrame],
    near: tuple[float, float] | None = None,
    folder: Path = Path(),
) -> Attempt:
    """`near` is where its places are, if that is known. A file to join is relative to `folder`."""
    findings = Findings(path.name, schema.key)
    attempt = Attempt(path=path, findings=findings)
    recognise = matcher_for(schema, options).count
    source = Source(
        path=path, options=options, limits=limits, findings=findings, recognise=recognise, near=near
    )
    try:
        content = read_content(path, limits)
        attempt.digest, attempt.digests = digest_of(path, content), digests_of(path, content)
        join = getattr(options, "join", None)
        widen = partial(_joined, join=join, folder=folder, source=source, attempt=attempt) if join else None
        attempt.table = table = find_table(read_sheet(source, content), schema, options, findings, widen)
        source.check_rows(len(table.rows))
        findings.notes.extend(
            f"{name} is the column {quoted(table.header(name))}."
            for name in table.positions
            if table.header(name) != name and not (name in ("x", "y") and "lon" in table.positions)
        )
        attempt.frame = interpret(table)
        attempt.plain = _is_plain(path, table, attempt.frame)
    except InputError as error:
        findings.include(error)
        attempt.unclear_encoding = error.first if isinstance(error, UnclearEncodingError) else None
    return attempt


def _joined(table: Table, *, join: Join, folder: Path, source: Source, attempt: Attempt) -> Table:
    attempt.table = table  # its headers are of use to a preview, even if the join fails
    path, known = locate(folder, join.file), source.recognise
    content = read_content(path, source.limits)
    attempt.digests |= digests_of(path, content)
    attempt.joined = Findings(path.name, table.findings.key, prefix="join.")
    other = replace(
        source,
        path=path,
        options=ReadOptions(sheet=join.sheet, encoding=join.encoding),
        findings=attempt.joined,
        recognise=lambda row: known(row) + 2 * bool(columns_named(row, join.to or join.on)),
    )
    return joined(table, join, other, content)


def _is_plain(path: Path, table: Table, frame: pd.DataFrame) -> bool:
    return (
        path.suffix.lower() == ".csv"
        and table.sheet.delimiter == ","
        and not table.options.model_dump(exclude_defaults=True).keys() - {"show"}
        and not table.findings.settled
        and len(table.sheet.rows) == len(frame) + 1
        and set(table.headers) <= set(frame.columns)
        and all(  # in decimal degrees
            not cell or as_number(cell) == value
            for name in {"lon", "lat"} & table.positions.keys()
            for cell, value in zip(table.cells(name), frame[name].tolist(), strict=True)
        )
    )


def try_points(
    path: Path, key: str, options: PointOptions, limits: Limits, needs: Needs, folder: Path = Path()
) -> Attempt:
    """Try to read the farms or the sites."""
    interpret = partial(read_points, options=options, needs=needs)
    read = partial(try_table, path, SCHEMAS[key], limits=limits, interpret=interpret, folder=folder)
    attempt = read(options)
    settled = attempt.findings.settled
    code_page = attempt.unclear_encoding or settled.get("encoding") or settled.get("join.encoding")
    if not code_page:
        return attempt
    # Every code page gives the same numbers, and where the places are tells which are in use.
    frame = read(_assuming(options, code_page)).frame if attempt.frame is None else attempt.frame
    near = None if frame is None else centre_of(frame["lon"].to_numpy(), frame["lat"].to_numpy())
    if near is None or (attempt.frame is not None and _guessed_alike(attempt.findings, near)):
        return attempt
    local = read(options, near=near)
    return attempt if local.frame is None else local


def _assuming(options: PointOptions, code_page: str) -> PointOptions:
    join = options.join and options.join.model_copy(update={"encoding": options.join.encoding or code_page})
    return options.model_copy(update={"encoding": options.encoding or code_page, "join": join})


def _guessed_alike(findings: Findings, near: tuple[float, float]) -> bool:
    try:
        return all(
            decode(text, "", remedy=str, near=near)[1] == guess for text, guess in findings.guessed_texts
        )
    except InputError:
        return True  # the place does not help, so the first guess stands


def try_frame(
    frame: pd.DataFrame, key: str, options: Any, needs: Needs, *, label: str = "", numbered: bool = False
) -> Attempt:
    """Read farms, sites or sizes from a data frame. If `numbered`, rows with no id column are numbered."""
    findings = Findings(label or f"The {key}", key, from_file=numbered)
    table = find_table(sheet_of_frame(frame), SCHEMAS[key], options, findings)
    if numbered and "id" not in table.positions:
        options = options.model_copy(update={"columns": {"id": "", **options.columns}})
    checked = read_sizes(table) if key == "sizes" else read_points(table, options, needs)
    return Attempt(path=Path(key), findings=findings, frame=checked)


def checked_frame(frame: pd.DataFrame, key: str, needs: Needs, label: str = "") -> pd.DataFrame:
    """Farms, sites or sizes from a data frame, checked as a file would be."""
    attempt = try_frame(frame, key, getattr(Read(), key), needs, label=label)
    attempt.findings.advice.clear()
    return attempt.checked()
