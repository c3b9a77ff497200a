"""The table of cost per tonne by plant size."""

from functools import partial
from pathlib import Path

import pandas as pd

from milkshed.study.columns import COST_TABLE
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.attempt import Attempt, try_table
from milkshed.study.reading.table import Table
from milkshed.study.settings.inputs import Limits, ReadOptions


def read_cost_table(path: str | Path) -> pd.DataFrame:
    """Read `capacity` with `total_per_t`, or with `capital_per_t` and `processing_per_t`, or with both."""
    return try_cost_table(Path(path), ReadOptions(), Limits()).checked()


def try_cost_table(path: Path, options: ReadOptions, limits: Limits, currency: str = "") -> Attempt:
    return try_table(path, COST_TABLE, options, limits, partial(_costs, currency=currency))


def _costs(table: Table, currency: str) -> pd.DataFrame:
    given = {name for name in table.positions if any(table.cells(name))}
    parts = ["capital_per_t", "processing_per_t"]
    names = ["capacity", *(["total_per_t"] if "total_per_t" in given else [])]
    if given >= set(parts) or ("total_per_t" not in given and given & set(parts)):
        names += parts
    table.require(*names)
    if len(names) == 1 and table.rows:
        table.findings.fault(
            "it has no costs. Add a total_per_t column, or capital_per_t and processing_per_t."
        )
    for name in names:
        check_unit(table, name, currency=currency)
    frame = pd.DataFrame({name: read_numbers(table, name, if_empty="Write a number.") for name in names})
    table.fault_where(
        frame["capacity"].to_numpy() == 0, "capacity is 0", "Write the size of a plant, in t/day."
    )
    if frame["capacity"].nunique() < 2 and not table.findings.faults:
        table.findings.fault("a cost curve needs two plant sizes or more. Add a row.")
    return frame
