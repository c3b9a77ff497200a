"""Edits of a table, kept apart from its file and by id, so that the file stays the source."""

import json
from collections.abc import Callable, Mapping
from typing import Any, Literal, Self

import pandas as pd
from pydantic import BaseModel, ConfigDict

from milkshed.errors import InputError
from milkshed.phrases import figure, listed
from milkshed.study.reading.content import damaged
from milkshed.study.reading.findings import quoted

EDITS_FORMAT = 1

Cell = str | float | None
Row = dict[str, Cell]


class TableEdits(BaseModel):
    """What turns one table into another. Rows are known by their keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    changed: dict[str, dict[str, tuple[Cell, Cell]]] = {}
    """For each row and column, the value that the source had, and the new one."""
    added: dict[str, Row] = {}
    removed: list[str] = []
    added_columns: list[str] = []
    removed_columns: list[str] = []
    order: list[str] = []
    """Empty if it is the source's, with the added rows last."""
    names: dict[str, Cell] = {}
    """The source's names of the changed and removed rows, which tell them apart where ids are row numbers."""

    def __bool__(self) -> bool:
        return self != TableEdits()

    def but(self, **fields: object) -> Self:
        return self.model_copy(update=fields)

    @property
    def columns(self) -> set[str]:
        """Those of the source that the edits touch."""
        named = set(self.removed_columns).union(*self.changed.values(), *self.added.values())
        return named - set(self.added_columns)


class _EditsFile(BaseModel):
    format: Literal[1]
    tables: dict[Literal["farms", "sites", "sizes"], TableEdits]


def with_nones(frame: pd.DataFrame) -> pd.DataFrame:
    """None in place of NaN, as JSON has it."""
    return frame.astype(object).where(frame.notna(), None)


def _rows_by_key(frame: pd.DataFrame) -> dict[str, Row]:
    """Farms and sites are known by id, and sizes by name and site."""
    rows = with_nones(frame).to_dict("records")
    if "id" in frame:
        return {row["id"]: row for row in rows}
    return {row["size"] + (f" at {row['site']}" if row["site"] else ""): row for row in rows}


def edits_between(source: pd.DataFrame, edited: pd.DataFrame) -> TableEdits:
    if source.equals(edited):
        return TableEdits()
    before, after = _rows_by_key(source), _rows_by_key(edited)
    changed = {key: cells for key in after if key in before and (cells := _changes(before[key], after[key]))}
    added = {key: row for key, row in after.items() if key not in before}
    removed = [key for key in before if key not in after]
    return TableEdits(
        changed=changed,
        added=added,
        removed=removed,
        added_columns=[name for name in edited if name not in source],
        removed_columns=[name for name in source if name not in edited],
        order=[] if [*(key for key in before if key in after), *added] == list(after) else list(after),
        names={key: before[key]["name"] for key in (*changed, *removed) if "name" in before[key]},
    )


def _changes(old: Row, new: Row) -> dict[str, tuple[Cell, Cell]]:
    return {name: (old.get(name), value) for name, value in new.items() if _differ(old.get(name), value)}


def _differ(one: Cell, other: Cell) -> bool:
    return one != other and not (one in (None, "") and other in (None, ""))


def with_edits(source: pd.DataFrame, edits: TableEdits) -> pd.DataFrame:
    """`source` as edited. It may have changed since, so the result needs checking."""
    rows = _rows_by_key(source)
    for key, cells in edits.changed.items():
        rows.get(key, {}).update({name: new for name, (_, new) in cells.items()})
    for key in edits.removed:
        rows.pop(key, None)
    added = {key: row for key, row in edits.added.items() if key not in rows}
    rows = edits.added | rows if edits.order else rows | added
    order = dict.fromkeys([*(key for key in edits.order if key in rows), *rows])
    names = dict.fromkeys([*source, *edits.added_columns])
    columns = [name for name in names if name not in edits.removed_columns]
    return pd.DataFrame([rows[key] for key in order], columns=columns, dtype=object)


def by_name(edits: TableEdits, source: pd.DataFrame) -> TableEdits:
    """Follow rows that have moved in a file whose ids are only row numbers."""
    names = dict(zip(source["id"], source["name"], strict=True))

    def moved(key: str) -> str:
        name = edits.names.get(key, key)
        if name in (key, names.get(key)):
            return key
        fitting = [each for each in names if names[each] == name]
        return fitting[0] if len(fitting) == 1 else f"{name} (once row {key})"

    free = {key: f"{key} (added)" if key in names else key for key in edits.added}
    return edits.but(
        changed={moved(key): cells for key, cells in edits.changed.items()},
        removed=[moved(key) for key in edits.removed],
        names={moved(key): name for key, name in edits.names.items()},
        added={free[key]: row | {"id": free[key]} for key, row in edits.added.items()},
    )


def converted(edits: TableEdits, columns: Mapping[str, Callable[[Cell], Cell]]) -> TableEdits:
    """The edits with the values of some columns converted."""

    def cell(name: str, value: Cell) -> Cell:
        return columns[name](value) if name in columns else value

    changed = {
        key: {name: (cell(name, old), cell(name, new)) for name, (old, new) in cells.items()}
        for key, cells in edits.changed.items()
    }
    added = {
        key: {name: cell(name, value) for name, value in row.items()} for key, row in edits.added.items()
    }
    return edits.but(changed=changed, added=added)


def with_dormant(edits: TableEdits, earlier: TableEdits, source: pd.DataFrame) -> TableEdits:
    """`edits`, and the `earlier` ones of rows that `source` now lacks, since those rows may come back."""
    present = _rows_by_key(source)
    changed = {key: cells for key, cells in earlier.changed.items() if key not in present}
    removed = [key for key in earlier.removed if key not in present]
    names = {key: name for key, name in earlier.names.items() if key not in present}
    return edits.but(
        changed=changed | edits.changed, removed=removed + edits.removed, names=names | edits.names
    )


def clashes(edits: TableEdits, source: pd.DataFrame, label: str) -> list[str]:
    """Warnings of the edits that the source, named `label`, has overtaken."""
    rows = _rows_by_key(source)
    hidden = [
        f"{name} of {quoted(key)} is {_shown(new)}, where the file now has {_shown(rows[key][name])}"
        for key, cells in edits.changed.items()
        for name, (old, new) in cells.items()
        if name in rows.get(key, ()) and _differ(rows[key][name], old) and _differ(rows[key][name], new)
    ]
    gone = [quoted(key) for key in edits.changed if key not in rows]
    unplaced = sorted(map(quoted, edits.columns - {*source, *edits.removed_columns}))
    doubled = [quoted(key) for key in edits.added if key in rows and rows[key] != edits.added[key]]
    found = {
        "it has changed where the study has an edit, and the edit stands: {}. "
        "Edit such a value again to choose.": hidden,
        "it no longer gives {}, so the edits of those rows are not used.": gone,
        "it no longer has the column {}, so the edits of that are not used.": unplaced,
        "it now has its own rows for {}, which are used in place of those added in the study.": doubled,
    }
    return [f"{label}: {text.format(listed(items, 3))}" for text, items in found.items() if items]


def _shown(value: Cell) -> str:
    return figure(value) if isinstance(value, float) else quoted(value or "")


def parse_edits(content: bytes, label: str) -> dict[str, TableEdits]:
    try:
        document = json.loads(content)
        if document["format"] > EDITS_FORMAT:
            raise InputError(f"{label} is from a newer Milkshed. Upgrade Milkshed to open it.")
        return {str(key): edits for key, edits in _EditsFile.model_validate(document).tables.items()}
    except (ValueError, LookupError, TypeError, RecursionError):
        raise damaged(label) from None


def edits_as_json(tables: Mapping[str, TableEdits]) -> dict[str, Any]:
    return {
        key: edits.model_dump(mode="json", exclude_defaults=True) for key, edits in tables.items() if edits
    }


def edits_bytes(tables: Mapping[str, TableEdits]) -> bytes:
    document = {"format": EDITS_FORMAT, "tables": edits_as_json(tables)}
    return json.dumps(document, ensure_ascii=False, allow_nan=False, indent=1).encode("utf-8") + b"\n"
