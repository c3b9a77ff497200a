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
    columns = {name: [as_number(cell) for cell in table.cells(name)] for name in ("supply", *pair)}
    sums = {name: sum(filter(None, values)) for name, values in columns.items()}
    for index, row in enumerate(table.rows):
        labels = (ids[index], names[index], next(filter(None, row), ""))
        adds_up = len(ids) > 2 and any(
            whole and math.isclose(2 * (columns[name][index] or 0), whole, rel_tol=1e-3)
            for name, whole in sums.items()
        )
        placeless = bool(pair) and not any(any(map(str.isdigit, row[table.positions[name]])) for name in pair)
        if any(_TOTAL.match(label) for label in labels):
            plainly = any(map(is_total, labels))
            if adds_up or placeless or unlabelled[index] or (plainly and not pair):
                yield index
        elif adds_up and index == len(ids) - 1 and unlabelled[index] and any(ids + names):
            yield index
