"""A plan, or any table, as CSV."""

from pathlib import Path

import pandas as pd

from milkshed.files import replacing
from milkshed.output.export.plan_tables import about_table, exported_farms, exported_hauls, exported_plants
from milkshed.planning.plan import Plan
from milkshed.study.csv_text import csv_bytes


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a table as CSV that is safe to open in a spreadsheet.

    Text that starts with =, +, - or @ gets a leading apostrophe, which Milkshed takes off when it reads.

    Args:
        frame: The table. Its index is not written.
        path: The file to write or replace.
    """
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(csv_bytes(frame))


def csv_files(plan: Plan, path: Path) -> dict[Path, bytes]:
    beside = {"plants": exported_plants(plan), "farms": exported_farms(plan), "about": about_table(plan)}
    tables = {path: exported_hauls(plan)} | {
        path.with_stem(f"{path.stem}-{name}"): beside[name] for name in beside
    }
    return {file: csv_bytes(table) for file, table in tables.items()}
