"""Choosing among a register's rows, and accounting for those that are left out."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from milkshed.arrays import Floats
from milkshed.phrases import counted, listed
from milkshed.study.reading.findings import Findings, LeftOut, quoted
from milkshed.study.reading.matching import matching_rows, repeated
from milkshed.study.reading.numbers import UNKNOWN_WORDS
from milkshed.study.reading.table import Table
from milkshed.study.reading.totals import totals_in
from milkshed.study.settings.inputs import PointOptions

_OF_A_DAIRY = re.compile(
    r"dair(y|ies)|\bmilk|creamer|cheese|meieri|melk|piima|milch|laiti|leche|^(112120|31151\d|0?241)$",
    re.IGNORECASE,
)


@dataclass
class Selection:
    """The rows that are still in, and why each of the others is not."""

    table: Table
    read: int = 0
    left_out: list[LeftOut] = field(default_factory=list)
    tonnes: dict[str, float] = field(default_factory=dict)
    """The known supply of the rows left out, by reason."""
    summed: Table | None = None
    """The rows that are kept, and the repeats whose amounts are added to them."""

    def leave_out(self, reasons: Mapping[int, str]) -> None:
        table = self.table
        ids, names = table.cells("id"), table.cells("name")
        self.left_out += [
            (str(table.row_names[at]), str(ids[at]), str(names[at]), why) for at, why in reasons.items()
        ]
        self.table = table.without(reasons) if reasons else table

    def account(self, supplies: Floats | None) -> str:
        counts = Counter(reason for *_, reason in self.left_out)
        parts = [
            f"{count:,} {reason}" + (f" ({_tonnes(self.tonnes[reason])})" if self.tonnes.get(reason) else "")
            for reason, count in counts.items()
        ]
        read, left_out = counted(self.read, "row"), "; ".join(parts) or "none"
        kept = counted(len(self.table.rows), self.table.schema.noun)
        if supplies is not None:
            kept += f", {_tonnes(float(np.nansum(supplies)))}"
        return f"{self.table.findings.label}: {read} read. Left out: {left_out}. Kept: {kept}."


def _tonnes(amount: float) -> str:
    return (f"{amount:,.2f}".rstrip("0").rstrip(".") if amount >= 1 else f"{amount:.3g}") + " t/day"


def select_rows(
    table: Table, options: PointOptions, pair: tuple[str, ...], try_values: Callable[[Table], Floats | None]
) -> Selection:
    """Apply keep, skip_incomplete and repeats, in that order.

    `try_values` reads a table's supplies and places, which finds the rows that lack one.
    """
    selection = Selection(table, read=len(table.rows))
    if options.skip_totals:
        totals = list(totals_in(table, pair))
        table.findings.notes += [f"Row {table.row_names[at]} holds totals, and is left out." for at in totals]
        selection.leave_out(dict.fromkeys(totals, "of totals"))
    for header, values in options.keep.items():
        # Against all rows, so that a value is missed only if the file lacks it.
        matching = matching_rows(table.headers, table.rows, {header: values}, table.findings, "keep")
        others = {name for name, matches in zip(table.row_names, matching, strict=True) if not matches}
        reason = f"with another value in {quoted(header)}"
        selection.leave_out(
            {at: reason for at, name in enumerate(selection.table.row_names) if name in others}
        )
    if not options.keep:
        _advise_keeping(table)
    if options.skip_incomplete:
        _skip_incomplete(selection, try_values)
    if not options.skip_totals:
        _refuse_totals(selection, pair)
    if options.repeats and "id" in table.positions:
        _merge_repeats(selection, options.repeats)
    return selection


def _skip_incomplete(selection: Selection, try_values: Callable[[Table], Floats | None]) -> None:
    table = selection.table
    trial = Findings(table.findings.label, table.findings.key)
    supplies = try_values(replace(table, findings=trial))
    reasons = {at: why for at, name in enumerate(table.row_names) if (why := trial.incomplete.get(name))}
    known = np.zeros(len(table.rows)) if supplies is None else np.nan_to_num(supplies)
    for at, reason in reasons.items():
        selection.tonnes[reason] = selection.tonnes.get(reason, 0) + float(known[at])
    selection.leave_out(reasons)


def _refuse_totals(selection: Selection, pair: tuple[str, ...]) -> None:
    table = selection.table
    totals = list(totals_in(table, pair))
    option = table.findings.option("skip_totals", True)
    for at in totals:
        text = f"this looks like a totals row, not a {table.schema.noun}. Delete it, or set {option}."
        table.fault(at, "there are totals", text)
    selection.leave_out(dict.fromkeys(totals, "of totals"))


def _merge_repeats(selection: Selection, how: str) -> None:
    table, ids = selection.table, selection.table.cells("id")
    # Rows that have "N/A" for an id are not one farm.
    repeats = [at for at in repeated(ids) if ids[at].casefold() not in UNKNOWN_WORDS]
    selection.summed = table if how == "sum" and repeats else None
    reason = "repeating an id, added to its first row" if how == "sum" else "repeating an id"
    selection.leave_out(dict.fromkeys(repeats, reason))


def summed_by_id(values: Floats, whole: Table, kept: Table) -> Floats:
    """For each `kept` row, the sum of the `values` of the rows of `whole` with its id. NaN if all are."""
    position = {each: at for at, each in enumerate(kept.cells("id"))}
    into, known = np.array([position[each] for each in whole.cells("id")]), ~np.isnan(values)
    sums = np.bincount(into[known], values[known], len(kept.rows))
    return np.where(np.bincount(into[known], minlength=len(kept.rows)) > 0, sums, np.nan)


def _is_of_a_dairy(value: str) -> bool:
    return bool(_OF_A_DAIRY.search(value)) and not re.search(r"\b(non|not|goat|sheep)", value, re.IGNORECASE)


def _advise_keeping(table: Table) -> None:
    """Point out a column that seems to tell dairies from other kinds of business."""
    likely = []
    for at, header in table.unmatched.items():
        counts = Counter(filter(None, table.column(at)))
        if header and len(counts) <= min(200, max(2, counts.total() / 2)):
            dairies = [str(value) for value, _ in counts.most_common() if _is_of_a_dairy(value)]
            if 0 < len(dairies) < len(counts):
                likely.append((header, dairies, counts))
    if likely:
        header, dairies, counts = min(likely, key=lambda each: len(each[2]))
        others = [value for value, _ in counts.most_common() if value not in dairies]
        rows, findings = counted(sum(counts[each] for each in others), "row"), table.findings
        findings.advice.append(
            f"{findings.label}: {rows} may be of another kind, with {listed(map(quoted, others), 3)} in "
            f"{quoted(header)}. To leave such rows out, set {findings.option('keep', {header: dairies[:8]})}."
        )
