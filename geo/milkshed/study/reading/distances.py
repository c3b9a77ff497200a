"""Tables of distances: a row for each pair, or a matrix of farms by sites."""

import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from milkshed.study.columns import DISTANCES
from milkshed.study.reading.findings import SHOWN_IN_FULL, Findings, quoted
from milkshed.study.reading.header import Matcher
from milkshed.study.reading.numbers import some_value
from milkshed.study.reading.sheet import HEADER_ROWS, Sheet
from milkshed.study.reading.table import Table, find_table, table_below
from milkshed.study.reading.units import stated_units, words_of
from milkshed.study.settings.inputs import DistanceReading
from milkshed.study.settings.values import LARGEST_AMOUNT

KM_IN = {"km": 1, "m": 0.001, "mi": 1.609344}
HALF_THE_EARTH_KM = 20_000
_NO_ROUTE = ("", "-", "–", "—")


@dataclass(frozen=True)
class Known:
    """The ids that a distance table may use, each with its name."""

    farms: dict[str, str]
    sites: dict[str, str]
    strict: bool = True
    """Any other id is a fault."""

    @cached_property
    def folded(self) -> list[set[str]]:
        """Each kind's ids and names in small letters, by which a matrix is told even if it miswrites them."""
        return [
            {text.casefold() for pair in ids.items() for text in pair} for ids in (self.farms, self.sites)
        ]


def read_tidy(content: bytes, known: Known, most_rows: int) -> pd.DataFrame | None:
    """Read a faultless table such as Milkshed writes, several times faster. For any other, None."""
    header = re.match(rb"farm,site,km(,minutes)?\r?\n", content)
    if not header or content.count(b"\n") > most_rows or any(sign in content for sign in (b'"', b"'", b"\0")):
        return None
    amounts = ["km", "minutes"] if header[1] else ["km"]
    kinds = {"farm": "category", "site": "category"} | dict.fromkeys(amounts, "float64")
    # pandas would read True as 1.
    if re.search(rb",(true|false)\b", content.lower()):
        return None
    try:
        frame = pd.read_csv(io.BytesIO(content), dtype=kinds, na_filter=False)
    except ValueError:
        return None
    values = frame[amounts].to_numpy()
    faultless = (
        isinstance(frame.index, pd.RangeIndex)
        and content.count(b",") == (len(frame) + 1) * (len(kinds) - 1)
        and len(frame) > 0
        and ((values >= 0) & (values <= LARGEST_AMOUNT)).all()
        and set(frame["farm"].cat.categories) <= known.farms.keys()
        and set(frame["site"].cat.categories) <= known.sites.keys()
        and not frame.duplicated(["farm", "site"]).any()
    )
    return frame.astype({"farm": str, "site": str}) if faultless else None


def count_headers(row: Sequence[str], reading: DistanceReading, known: Known) -> int:
    """How much a row looks like the header of either form."""
    return max(Matcher(DISTANCES, reading.columns).count(row), min(_count_ids(row, known), 2))


def _count_ids(row: Sequence[str], known: Known) -> int:
    return max(len(ids & {cell.casefold() for cell in row}) for ids in known.folded)


def read_distances(sheet: Sheet, reading: DistanceReading, known: Known, findings: Findings) -> pd.DataFrame:
    matcher, top_rows = Matcher(DISTANCES, reading.columns), sheet.rows[:HEADER_ROWS]
    top = next((index for index, row in enumerate(top_rows) if _heads_matrix(row, known)), None)
    if top is None or reading.columns or max(map(matcher.count, top_rows)) > 1:
        frame = _from_long(find_table(sheet, DISTANCES, reading, findings), reading, known)
    else:
        frame = _from_matrix(table_below(sheet, top, DISTANCES, reading, findings), reading, known)
    if frame.empty and not findings.faults:
        findings.fault("it has a header, but no distances. Add a row for each farm and site.")
    return frame.assign(km=frame["km"] * KM_IN[reading.unit]).astype({"farm": str, "site": str})


def _heads_matrix(row: list[str], known: Known) -> bool:
    cells = [cell for cell in row if cell]
    return _count_ids(cells, known) >= max(1, (len(cells) - 1) / 2)


def _from_long(table: Table, reading: DistanceReading, known: Known) -> pd.DataFrame:
    table.require("farm", "site", "km")
    _check_unit(table, reading)
    table.check_unit("minutes", "minutes")
    pairs = {name: [str(cell) for cell in table.cells(name)] for name in ("farm", "site")}
    for name, ids in (("farm", known.farms), ("site", known.sites)):
        if name in table.positions and known.strict:
            _check_ids(table, name, pairs[name], ids)
    if {"farm", "site"} <= table.positions.keys():
        _check_repeats(table, list(zip(*pairs.values(), strict=True)), "farm and site")
    no_route = "Write a number, or delete the row if there is no route."
    frame = pd.DataFrame(pairs).assign(km=table.numbers("km", if_empty=no_route, largest=_largest(reading)))
    if any(table.cells("minutes")):
        frame["minutes"] = table.numbers("minutes", if_empty="Give every row's minutes, or none.")
    return frame


def _from_matrix(table: Table, reading: DistanceReading, known: Known) -> pd.DataFrame:
    side, across = _matrix_columns(table, known)
    corner, heads = table.headers[side], [table.headers[at] for at in across]
    labels = [str(row[side]) for row in table.rows]
    down, along = ("site", "farm") if _sites_run_down(corner, heads, labels, known) else ("farm", "site")
    ids = {"farm": known.farms, "site": known.sites}
    table.findings.notes.append(f"It is a matrix, with a row for each {down}. An empty cell means no route.")
    if known.strict:
        _check_ids(table, down, labels, ids[down])
    _check_repeats(table, labels, down)
    seen = set()
    for head in heads:
        if head not in ids[along] and known.strict:
            table.findings.fault(f"in the header, {_unknown_id(along, head, ids[along])}")
        elif head in seen:
            table.findings.fault(f"the header has {along} {quoted(head)} twice. Delete one column.")
        seen.add(head)

    # As one long column, so that every cell is evidence for how the others are written.
    cells = [(index, at) for index, row in enumerate(table.rows) for at in across if row[at] not in _NO_ROUTE]
    long = replace(
        table,
        headers=[corner],
        positions={"km": 0},
        rows=[[table.rows[index][at]] for index, at in cells],
        row_names=[f"{table.row_names[index]}, column {quoted(table.headers[at])}" for index, at in cells],
    )
    if stated_units(corner, DISTANCES["km"]):
        _check_unit(long, reading)
    frame = pd.DataFrame({down: [labels[i] for i, _ in cells], along: [table.headers[at] for _, at in cells]})
    return frame.assign(km=long.numbers("km", largest=_largest(reading)))[["farm", "site", "km"]]


def _matrix_columns(table: Table, known: Known) -> tuple[int, list[int]]:
    """The column of ids, and the columns of distances. Others, of names or remarks, are left out."""
    ids = known.farms.keys() | known.sites.keys()
    columns = {at: [row[at] for row in table.rows] for at in range(len(table.headers))}
    filled = [at for at, cells in columns.items() if table.headers[at] or any(cells)]
    unheaded = [at for at in filled if table.headers[at] not in ids] or filled[:1]
    side = max(unheaded, key=lambda at: len(ids & set(columns[at])))
    numeric = {at for at in unheaded if any(some_value(cell) is not None for cell in columns[at])}
    return side, [at for at in filled if at != side and (at in numeric or at not in unheaded)]


def _sites_run_down(corner: str, heads: list[str], labels: list[str], known: Known) -> bool:
    usual = len(known.farms.keys() & set(labels)) + len(known.sites.keys() & set(heads))
    turned = len(known.sites.keys() & set(labels)) + len(known.farms.keys() & set(heads))
    return turned > usual or (turned == usual and words_of(corner)[:1] in (("site",), ("sites",)))


def _largest(reading: DistanceReading) -> float:
    return np.inf if reading.unit == "m" else HALF_THE_EARTH_KM


def _check_unit(table: Table, reading: DistanceReading) -> None:
    if "km" in table.positions:
        stated = [unit for unit in stated_units(table.header("km"), DISTANCES["km"]) if unit in KM_IN]
        remedy = f"Set {table.findings.option('unit', stated[0])}." if stated else ""
        table.check_unit("km", reading.unit, remedy=remedy)


def _check_ids(table: Table, noun: str, cells: list[str], ids: dict[str, str]) -> None:
    """Report each unknown id once, at its first row."""
    unknown = set(cells) - ids.keys()
    hinted = len(unknown) - SHOWN_IN_FULL
    for index, cell in enumerate(cells):
        if cell in unknown:
            table.fault(
                index, f"no {noun} has the id", _unknown_id(noun, cell, ids if len(unknown) > hinted else {})
            )
            unknown.remove(cell)


def _unknown_id(noun: str, cell: str, ids: dict[str, str]) -> str:
    if not cell:
        return f"the {noun}'s id is empty. Write it."
    loose = cell.casefold().lstrip("0")
    meant = [each for each, name in ids.items() if loose in (each.casefold().lstrip("0"), name.casefold())]
    remedy = f"Did you mean {quoted(meant[0])}?" if meant else f"Correct the id, or add the {noun}."
    return f"no {noun} has the id {quoted(cell)}. {remedy}"


def _check_repeats(table: Table, keys: Collection[object], what: str) -> None:
    first: dict[object, int] = {}
    for index, key in enumerate(keys):
        if first.setdefault(key, index) != index:
            text = f"it repeats the {what} of row {table.row_names[first[key]]}. Delete one of the two."
            table.fault(index, f"the {what} repeat", text)
