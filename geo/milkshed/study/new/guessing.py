"""The reading options that a new study works out from its tables, and writes down."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from milkshed.phrases import listed
from milkshed.study.columns import ONE_CELL, STATUSES
from milkshed.study.reading.attempt import Attempt, try_points
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.header_words import words_of
from milkshed.study.reading.matching import columns_named
from milkshed.study.reading.numbers import UNKNOWN_WORDS
from milkshed.study.reading.places.crs_columns import column_of_codes
from milkshed.study.reading.points import Needs
from milkshed.study.reading.sheet import FEATURE_ID
from milkshed.study.reading.supply import stated_supply_unit
from milkshed.study.reading.table import Table
from milkshed.study.setting_changes import changed_settings
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import PointOptions

# Each is matched against a header's words, in small letters and parted by spaces.
_OF_THE_BUSINESS = r"facility|fac|dairy|farm|plant|site|business|company|establishment|est|operation|project"
_OF_OTHERS = re.compile(
    r"\b(owner|operator|contact|agent|first|last|county|city|town|state|street|road|region|"
    r"district|postal|zip|phone|tel|telephone|fax|mobile|tax|naics|sic|program|type|"
    r"status|animal|cow|head|herd|water|source|basin)s?\b"
)
_NAME = re.compile(rf"\b(name|navn|namn|naam|nom|nombre|nome|nazwa)\b|^({_OF_THE_BUSINESS})$")
_ID = re.compile(r"\b(id|no|nr|num|number|code|permit|licen[cs]e|wdid|npdes|org ?nr)$")
_PLACES = {
    ("lon", "lat"): (r"\b(lon|long|lng|longitude|lengdegrad)\b", r"\b(lat|latitude|breddegrad)\b"),
    ("x", "y"): (r"\b(easting|utm e|utm x|ost|øst|öst)\b", r"\b(northing|utm n|utm y|nord)\b"),
}


def first_reading(
    path: Path, key: str, settings: Settings, *, needs_places: bool
) -> tuple[Attempt, dict[str, str]]:
    """Read a table for a new study, and return the options that it needs, by dotted key.

    A new study takes what the file states or strongly suggests of itself, and says so.
    """

    def dotted(changes: Mapping[str, str]) -> dict[str, str]:
        return {f"read.{key}.{name}": value for name, value in changes.items()}

    def attempt_with(changes: Mapping[str, str]) -> Attempt:
        changed = getattr(changed_settings(settings, dotted(changes)).read, key)
        return try_points(
            path, key, changed, settings.limits, replace(Needs.of(settings), places=needs_places)
        )

    options: PointOptions = getattr(settings.read, key)
    attempt, changes, advice = attempt_with({}), {}, list[str]()
    if attempt.table and attempt.frame is not None:
        changes = _from_headers(attempt.table, options, needs_places)
        attempt = attempt_with(changes) if changes else attempt
    if attempt.table and attempt.frame is not None and changes.get("columns.id") == "":
        # The rows were numbered to see which are kept. Among those, some column may be a better id.
        header, advice = _best_id(attempt.table, attempt.frame, options)
        if header:
            changes["columns.id"] = header
            attempt = attempt_with(changes)
    if not needs_places and attempt.frame is not None and attempt.frame["lon"].isna().all():
        # Places that take some finding are still of use, for maps and for checking the distances.
        placed = first_reading(path, key, settings, needs_places=True)
        if not placed[0].findings.faults:
            return placed
    attempt.findings.advice += advice
    return attempt, dotted(changes | attempt.findings.settled)


def _from_headers(table: Table, options: PointOptions, needs_places: bool) -> dict[str, str]:
    changes, given, found = {}, options.columns, table.positions
    unused = [header for header in table.unmatched.values() if header]
    # A GIS file's own numbering never repeats, so it is not the id that `repeats` is about.
    has_id = any(table.cells("id")) and not (options.repeats and table.header("id") == FEATURE_ID)
    if "id" not in given and not has_id:
        changes["columns.id"] = ""
    if "name" not in found and "name" not in given and (names := _fitting(unused, _NAME)):
        changes["columns.name"] = names[0]
    if "supply" in found and "supply_unit" not in options.model_fields_set:
        unit = stated_supply_unit(table.header("supply"))
        changes |= {"supply_unit": unit} if unit and unit != "t/day" else {}
    statuses = {cell.lower() for cell in table.cells("status") if cell}
    if statuses and "status" not in given and statuses.isdisjoint(STATUSES):
        changes["columns.status"] = ""
    if needs_places and not table.has_shapes:
        changes |= _place_columns(table, options, unused)
    return changes


def _place_columns(table: Table, options: PointOptions, unused: list[str]) -> dict[str, str]:
    changes, known = dict[str, str](), table.positions.keys() | options.columns.keys()
    if known.isdisjoint({"lon", "lat", "x", "y", *ONE_CELL}):
        for pair, patterns in _PLACES.items():
            east, north = ([each for each in unused if re.search(part, _words(each))] for part in patterns)
            if len(east) == len(north) == 1 and east != north and not changes:
                changes = {f"columns.{pair[0]}": east[0], f"columns.{pair[1]}": north[0]}
    in_metres = "columns.x" in changes or ("x" in known and "lon" not in known)
    if in_metres and "crs" not in known and not options.crs:
        changes |= {"columns.crs": header} if (header := column_of_codes(table, None)) else {}
    return changes


def _words(header: str) -> str:
    return " ".join(words_of(header.replace("#", " no")))


def _fitting(headers: Iterable[str], pattern: re.Pattern[str]) -> list[str]:
    """Those that fit and are not about an owner or a county. Any that are about the business come first."""
    fitting = [
        each for each in headers if pattern.search(_words(each)) and not _OF_OTHERS.search(_words(each))
    ]
    return sorted(fitting, key=lambda each: not re.search(rf"\b({_OF_THE_BUSINESS}|permit)\b", _words(each)))


def _best_id(table: Table, kept: pd.DataFrame, options: PointOptions) -> tuple[str | None, list[str]]:
    """The header of a column that tells the `kept` rows apart, if one does, and otherwise any advice."""
    keys = [table.headers[at] for at in columns_named(table.headers, options.join.on)] if options.join else []
    headers = [*_fitting(table.headers, _ID), *keys]
    candidates = {each: kept[each] for each in headers if each in kept and each != FEATURE_ID}
    name = table.header("name") if "name" in table.positions else None
    if name and (kept["name"] != kept["id"]).all():
        candidates.setdefault(name, kept["name"])
    header, cells = next((each for each in candidates.items() if _may_be_ids(each[1])), (None, pd.Series()))
    if header is None or options.repeats or cells.is_unique:
        return header, []
    findings, repeated = table.findings, cells[cells.duplicated()]
    advice = (
        f"{findings.label}: the rows were numbered, "
        f"since {quoted(header)} repeats in {len(repeated):,} of them "
        f"({listed(map(quoted, repeated.unique()), 2)}). If such rows are one {table.schema.noun}, set "
        f'{findings.option("columns.id", header)} and {findings.option("repeats", "first")}, or "sum".'
    )
    return None, [advice]


def _may_be_ids(cells: pd.Series) -> bool:
    """A column with few values is a class, and no id."""
    return not cells.astype(str).str.casefold().isin(UNKNOWN_WORDS).any() and 3 * cells.nunique() >= len(
        cells
    )
