"""Telling a pasted row of headers from data, and which column each names: the table's, or a file's."""

import csv
import re
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from milkshed import InputError, Study, TablePreview, Unit, isolated, preview_table
from milkshed_app.workbench.state.columns import OWN, Column, optional_columns
from milkshed_app.workbench.state.tables import Kind, blank_study, table_of
from milkshed_app.workbench.state.text_search import folded_text


def named_columns(
    study: Study, kind: Kind, columns: Sequence[Column], block: list[list[str]]
) -> list[Column]:
    """The columns that the first row names, each with its header's unit, or none if that row is data."""
    headers, shown = [header.strip() for header in block[0]], {column.key for column in columns}
    columns = [*columns, *(each for each in optional_columns(study, kind) if each.key not in shown)]
    known = {
        _words(name): column
        for column in reversed(columns)
        for name in (column.key.removeprefix(OWN), column.title, column.heading)
    }
    exact = [known.get(_words(header)) for header in headers]
    if all(exact):
        return [column for column in exact if column]
    if kind not in ("farm", "site"):
        return []
    preview, chosen = _as_a_file(kind, headers), getattr(study.settings.read, f"{kind}s").columns
    file_keys = {_words(header): key for key, header in (*preview.columns.items(), *chosen.items()) if header}
    free = {column.key: column for column in columns if column not in exact}
    found = [
        column or free.pop(file_keys.get(_words(header), ""), None)
        for header, column in zip(headers, exact, strict=True)
    ]
    # Data too may say "Farm" or "No", so a file's header counts only over numbers, or over known ids.
    ids = set(table_of(study, kind)["id"])
    id_columns = [at for at, column in enumerate(found) if column and column.key == "id"]
    has_ids = any(exact[at] or any(row[at].strip() in ids for row in block[1:]) for at in id_columns)
    has_numbers = all(found) and any(column and column.unit for column in found)
    if not (has_ids or has_numbers):
        return []
    into = []
    for header, is_exact, column in zip(headers, exact, found, strict=True):
        # A header such as "Largest, kg/day" must not pass for a column of the planner's own.
        meant = column or known.get(_words(re.split(r"[,(\[]", header)[0]))
        if meant and meant.unit and not is_exact:
            column = replace(meant, unit=_unit_of(header, meant, study, preview if column else None))
        into.append(column or Column(OWN + header, header, editable=bool(header)))
    return into


def _as_a_file(kind: Kind, headers: list[str]) -> TablePreview:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pasted.tsv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter="\t").writerows([headers, ["1"] * len(headers)])
        return preview_table(path, "farms" if kind == "farm" else "sites", needs_places=False)


def _unit_of(header: str, column: Column, study: Study, preview: TablePreview | None) -> Unit:
    """`preview` is absent if a file could not have this header."""
    assert column.unit is not None
    reading, shown = study.settings.read.farms, column.unit
    understood = preview is not None and not any(f'header "{header}"' in fault for fault in preview.faults)
    if column.key == "supply" and preview is not None:
        stated = preview.settings.get("read.farms.supply_unit")
        if not stated and understood and re.search(r"\b(t|tpd|tonnes?|tons?)\b", _words(header)):
            stated = "t/day"
        as_in_file = _words(header) == _words(reading.columns.get("supply", "")) or (
            understood and reading.supply_unit == shown.label
        )
        if stated or as_in_file:
            unit = str(stated or reading.supply_unit)
            options = reading.model_dump(include={"kg_per_litre", "kg_per_cow_day"}) | {"supply_unit": unit}
            return Unit(unit, 1 / float(blank_study({"read.farms": options}).farms["supply"].iloc[0]))
    elif understood and shown.factor == 1:
        return shown
    raise InputError(
        f"“{isolated(header)}” may be in another unit than the table's “{column.heading}”. "
        "Give it the table's header, and its numbers in that unit."
    )


def _words(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded_text(header))) or header
