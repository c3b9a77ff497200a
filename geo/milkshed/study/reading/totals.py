"""Telling a row of totals from a farm."""

import math
import re
from collections.abc import Iterator

from milkshed.study.reading.numbers import as_number
from milkshed.study.reading.table import Table

_TOTAL = re.compile(
    r"(grand |sub ?-?)?(totals?|totaal|totale|sum|summa|summe|gesamt|"
    r"kokku|kopā|iš viso|yhteensä|razem|итого|всего)\b\W*",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def totals_in(table: Table, pair: tuple[str, ...]) -> Iterator[int]:
    """A label such as "Total" is not enough, since a farm may be called that."""
    if table.sheet.fields:
        return
    ids, names = table.cells("id"), table.cells("name")
    unlabelled = [not each for each in (ids if "id" in table.positions else names)]
    labels = zip(ids, names, (next(filter(None, row), "") for row in table.rows), strict=True)
    called_total = {index: row for index, row in enumerate(labels) if any(map(_TOTAL.match, row))}
    last = len(ids) - 1
    ends_unlabelled = any(ids + names) and unlabelled[last] and last not in called_total
    if not (called_total or ends_unlabelled):
        return
    sums = _rows_that_add_up(table, ("supply", *pair))
    for index, row_labels in called_total.items():
        cells = "".join(table.rows[index][table.positions[name]] for name in pair)
        is_no_place = not any(map(str.isdigit, cells)) if pair else any(map(is_total, row_labels))
        if index in sums or is_no_place or unlabelled[index]:
            yield index
    if ends_unlabelled and last in sums:
        yield last


def _rows_that_add_up(table: Table, columns: tuple[str, ...]) -> set[int]:
    """Those that hold the sum of the other rows, in any of these columns."""
    found: set[int] = set()
    for name in columns if len(table.rows) > 2 else ():
        values = [as_number(cell) or 0 for cell in table.cells(name)]
        if half := sum(values) / 2:
            found.update(at for at, value in enumerate(values) if math.isclose(value, half, rel_tol=1e-3))
    return found
