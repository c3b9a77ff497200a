"""Numbers as they are written in different countries.

Most spellings can mean only one thing: 12,5 and 1 234.5 and 1.234,5. The doubtful ones have a single
mark with three digits after it. They are read only on evidence from the rest of the column or file.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from milkshed.study.reading.sheet import Number

Role = Literal["decimal", "thousands"]
Evidence = frozenset[tuple[str, Role]]

OTHER_MARK = {".": ",", ",": "."}
UNKNOWN_WORDS = frozenset(
    {"", "-", "--", "–", "—", ".", "..", "?", "(d)", "(na)", "#n/a", "<na>", "n/a", "n.a.", "na", "nan", "nd"}
    | {"nil", "none", "null", "<null>", "\\n", "missing", "unknown", "not available", "not reported"}
    | {"confidential", "withheld", "tbd", "*", "n.d.", "no data", "not known"}
)
"""How registers and programs write that a value is not known, in small letters."""
NO_DATA_VALUES = (-1, -999, -9999, -99999)
_TYPOGRAPHY = str.maketrans("\u2212\u00a0\u202f\u2009\u2019", "-   '")
_ONES = str.maketrans("23456789", "1" * 8)
_SHAPES = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}((?P=group)\d{{3}})*(?![eE]))"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in OTHER_MARK.items()
}
_DOUBTFUL = re.compile("[+\u2212-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def value_with(decimal: str, text: str) -> float | None:
    """The number that `text` is where `decimal` is the decimal mark, if it is one."""
    if text.isascii() and text.replace(decimal, "", 1).isdigit():  # nearly every cell
        return float(text.replace(decimal, "."))
    text = text.translate(_TYPOGRAPHY)
    if not _SHAPES[decimal].fullmatch(text):
        return None
    return float(re.sub(f"[{OTHER_MARK[decimal]} ']", "", text).replace(decimal, ".")) + 0.0  # not -0.0


def doubtful_mark(cell: str) -> str | None:
    found = None if isinstance(cell, Number) else _DOUBTFUL.fullmatch(cell)
    return found[1] if found else None


def as_number(cell: str) -> float | None:
    """The cell's number, taking a doubtful mark for a decimal one."""
    if isinstance(cell, Number):
        return cell.value
    first = "," if "," in cell else "."
    value = value_with(first, cell)
    return value_with(OTHER_MARK[first], cell) if value is None else value


def evidence_of(cells: Iterable[str]) -> Evidence:
    """What the cells that can mean only one thing show of each mark's role."""
    found: set[tuple[str, Role]] = set()
    # Only a cell's shape matters, and a long column has few shapes.
    shapes = "\0".join(cell for cell in cells if not isinstance(cell, Number)).translate(_ONES).split("\0")
    for shape in set(shapes):
        if ("." in shape or "," in shape) and not doubtful_mark(shape):
            for mark, other in OTHER_MARK.items():
                if value_with(mark, shape) is not None:
                    found.add((mark, "decimal"))
                    found.update([(other, "thousands")] if other in shape else [])
    return frozenset(found)


class Judgement(NamedTuple):
    decimal: str | None
    """The decimal mark, or None if it cannot be told."""
    sure: bool = True
    """If not, the user is told how the column was read."""


@dataclass(frozen=True, kw_only=True)
class NumberStyle:
    """How a file writes its numbers."""

    evidence: Evidence
    delimiter: str | None
    declared: str | None
    """The decimal mark that study.toml names."""

    def judge(self, mark: str, cells: Sequence[str], *, largest: float) -> Judgement:
        """How to read a column's cells whose doubtful mark is `mark`. No true value is above `largest`."""
        other, own = OTHER_MARK[mark], evidence_of(cells)
        doubtful = {cell for cell in cells if doubtful_mark(cell) == mark}
        impossible = any(abs(value_with(other, cell) or 0) > largest for cell in doubtful)
        if impossible and largest < 1000:
            return Judgement(mark)
        if self.declared:
            return Judgement(self.declared)
        if mark == "." and self.delimiter == "," and (",", "decimal") not in self.evidence:
            return Judgement(mark)
        if own:
            # Among 5.0 and 7.5, a lone 1,234 is as likely to be a slip as a farm 200 times the size.
            return Judgement(_by_evidence(mark, own))
        if decimal := _by_evidence(mark, self.evidence):
            return Judgement(decimal, sure=decimal == mark and (mark, self.delimiter) != (".", ";"))
        if impossible:
            return Judgement(mark)
        # A column formatted with separators throughout, in a file whose other habits agree.
        customary = {",": ",", ";": "."}.get(self.delimiter or "")
        if mark == customary and self.evidence == {(other, "decimal")} and len(doubtful) >= 3:
            return Judgement(other, sure=False)
        return Judgement(None)


def _by_evidence(mark: str, evidence: Evidence) -> str | None:
    if (mark, "decimal") in evidence:
        return None if (OTHER_MARK[mark], "decimal") in evidence else mark
    return OTHER_MARK[mark] if (mark, "thousands") in evidence else None
