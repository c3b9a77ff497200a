"""A plan, or any table, as CSV."""

import re
from pathlib import Path

import pandas as pd

from milkshed.errors import InputError
from milkshed.files import replacing
from milkshed.output.export.plan_tables import (
    about_table,
    exported_farms,
    exported_hauls,
    exported_plants,
    further_tables,
)
from milkshed.planning.plan import Plan
from milkshed.study.csv_text import csv_bytes

_OTHER_FORMATS = (
    *(".xlsx", ".xlsm", ".xls", ".ods", ".tsv", ".parquet", ".json", ".xml", ".npz", ".zip", ".gz"),
    *(".gpkg", ".geojson", ".shp", ".kml", ".kmz", ".html", ".htm", ".pdf", ".docx", ".png", ".jpg", ".svg"),
)


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a table as CSV that is safe to open in a spreadsheet.

    Text that starts with =, +, - or @ gets a leading apostrophe, which Milkshed takes off when it reads.

    Args:
        frame: The table. Its index is not written.
        path: The file to write or replace. A name that promises another format is refused.
    """
    if (suffix := Path(path).suffix).lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: this table cannot be written as {suffix}. Use .csv.")
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(csv_bytes(frame))


def csv_files(plan: Plan, path: Path) -> dict[Path, bytes]:
    """The hauls, and beside them the other tables. The last says which belong to this export."""
    beside = {"plants": exported_plants(plan), "farms": exported_farms(plan), **further_tables(plan)}
    about = about_table(plan)
    about.loc[len(about)] = ["tables", " ".join(beside)]
    files = {_beside(path, name): csv_bytes(table) for name, table in (beside | {"about": about}).items()}
    return {path: csv_bytes(exported_hauls(plan)), **files}


def earlier_files(path: Path) -> list[Path]:
    """What an earlier export to `path` says that it wrote beside it."""
    try:
        about = _beside(path, "about").read_text("utf-8-sig", errors="replace")
    except OSError:
        return []
    listed = re.search(r'^"?tables"?,"?([a-z_ ]+)"?$', about, re.MULTILINE)
    return [_beside(path, name) for name in listed[1].split()] if listed else []


def _beside(path: Path, table: str) -> Path:
    return path.with_stem(f"{path.stem}-{table.replace('_', '-')}")
