"""The table of standard plant sizes."""

import numpy as np
import pandas as pd

from milkshed.study.columns import SIZES
from milkshed.study.reading.amounts import check_unit, read_numbers
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import repeated
from milkshed.study.reading.points import other_columns, typed_frame
from milkshed.study.reading.table import Table
from milkshed.study.reading.totals import is_total


def read_sizes(table: Table, currency: str = "") -> pd.DataFrame:
    """The sizes, with each site as it is typed."""
    table.require("size", "capacity", "fixed_cost")
    if not table.rows and not table.findings.faults:
        table.findings.fault("it has a header, but no sizes. Add a row for each.")
    amounts = {}
    for column in SIZES.columns:
        if column.unit:
            check_unit(table, column.name, currency=currency)
            values = read_numbers(table, column.name, if_empty="Write a number." if column.required else None)
            amounts[column.name] = values if column.required else np.nan_to_num(values)
    least, most = amounts["min_capacity"], amounts["capacity"]
    table.fault_where(most == 0, "capacity is 0", "Write the most that such a plant takes, in t/day.")
    table.fault_where(least > most, "min_capacity is above capacity", "Change one of them.")
    names, sites = ([str(cell) for cell in table.cells(name)] for name in ("size", "site"))
    repeats = repeated((name.casefold(), site.casefold()) for name, site in zip(names, sites, strict=True))
    for index, name in enumerate(names if "size" in table.positions else ()):
        if not name:
            table.fault(index, "size is empty", 'size is empty. Give it a name, such as "Small".')
        elif index in repeats:
            text = f"the size {quoted(name)} is repeated from row {table.row_names[repeats[index]]}."
            table.fault(index, "the size is repeated", f"{text} Rename or delete one.")
    if len(names) > 2 and is_total(names[-1]):
        text = "this looks like a totals row, not a size. Delete it."
        table.fault(len(names) - 1, "there are totals", text)
    own = dict(other_columns(table, set(table.positions.values())))
    return typed_frame({"size": names, **amounts, "site": sites, **own})
