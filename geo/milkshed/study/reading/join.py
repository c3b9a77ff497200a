"""Adding another file's columns to a table."""

from collections import Counter
from dataclasses import replace
from pathlib import PurePosixPath

from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.formats.opening import read_sheet
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.layout import header_row, table_below
from milkshed.study.reading.matching import columns_named, header_key, named_column, value_key
from milkshed.study.reading.sheet import HEADER_ROWS, Sheet
from milkshed.study.reading.table import Joined, Table
from milkshed.study.settings.inputs import Join


def joined(table: Table, join: Join, source: Source, content: bytes) -> Table:
    """`table` with the cells of the other file's first matching row. No column is matched yet."""
    findings, theirs = table.findings, source.findings
    try:
        other = _other_table(table, join, source, read_sheet(source, content))
        key = named_column(other.headers, join.to or join.on, theirs, f"join under [read.{findings.key}]")
    finally:
        findings.take(theirs)
    own = named_column(table.headers, join.on, findings, f"join.on under [read.{findings.key}]")
    if own is None:
        raise InputError()  # its fault is among the findings
    if key is None:
        raise InputError(f"If the header differs there, set {findings.option('join.to', 'its header')}.")
    width = len(table.headers) + len(other.headers) - 1
    source.check_cells(width * len(table.rows), f"{findings.label} with {theirs.label}")

    matches = _first_matches(table.column(own), other.column(key))
    if table.rows and all(match is None for match in matches):
        here, there = (listed(map(quoted, keys[:3])) for keys in (table.column(own), other.column(key)))
        raise findings.refusal(
            f"no row matches one of {theirs.label}. {quoted(join.on)} has {here} here, "
            f"and {there or 'nothing'} there. Correct join under [read.{findings.key}]."
        )
    found = len(matches) - matches.count(None)
    findings.notes.append(
        f"{found:,} of its rows were joined to one of {theirs.label}, on {quoted(join.on)}."
    )
    added = [at for at in range(len(other.headers)) if at != key]
    taken, stem = set(map(header_key, table.headers)) - {""}, PurePosixPath(join.file).name.partition(".")[0]
    headers = [other.headers[at] for at in added]
    headers = [f"{stem} {each}" if header_key(each) in taken else each for each in headers]
    rows = [
        row + ([""] * len(added) if match is None else [other.rows[match][at] for at in added])
        for row, match in zip(table.rows, matches, strict=True)
    ]
    names = {
        name: None if at is None else other.row_names[at]
        for name, at in zip(table.row_names, matches, strict=True)
    }
    shapes = other.has_shapes and not table.has_shapes
    about = Joined(theirs.label, theirs.row_word, len(table.headers), names, other.sheet, shapes)
    table = replace(table, headers=table.headers + headers, rows=rows, joined=about)
    if shapes and other.geometries:
        geometries = [None if at is None else other.geometries[at] for at in matches]
        return replace(table, geometries=geometries, crs=other.crs)
    return table


def _other_table(table: Table, join: Join, source: Source, sheet: Sheet) -> Table:
    with_key = (
        at for at, row in enumerate(sheet.rows[:HEADER_ROWS]) if columns_named(row, join.to or join.on)
    )
    top = 0 if sheet.fields else next(with_key, None)
    top = header_row(sheet, source.recognise) if top is None else top
    keys = [table.column(at) for at in columns_named(table.headers, join.on)[:1]]
    other = table_below(sheet, top, table.schema, source.options, source.findings, keys)
    source.check_rows(len(other.rows))
    source.findings.headers = other.headers
    return other


def _first_matches(keys: list[str], others: list[str]) -> list[int | None]:
    """Where a table has both 7 and 007, each matches only its like."""
    spellings = Counter(map(value_key, set(keys)))

    def key_of(text: str) -> tuple[str, str]:
        key = value_key(text)
        return key, text if spellings[key] > 1 and key.isdecimal() and text.isdecimal() else ""

    first = {key_of(text): at for at, text in reversed(list(enumerate(others))) if text}
    return [first.get(key_of(text)) for text in keys]
