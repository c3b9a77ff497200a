"""The ids in a table of distances: which farm or site each means, and which way round the table is."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal, Self

import pandas as pd

from milkshed.phrases import listed
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.header_words import words_of

Kind = Literal["farm", "site", "farm or site"]
Axes = tuple[Kind, Kind]
"""What a table's distances run from, and to."""

USUAL: Axes = ("farm", "site")
TURNED: Axes = ("site", "farm")
ALL_POINTS: Axes = ("farm or site", "farm or site")

_CORNERS = {
    **dict.fromkeys(("farm", "farms", "supplier", "suppliers", "producer", "producers"), USUAL),
    **dict.fromkeys(("site", "sites", "plant", "plants", "factory", "creamery", "depot", "depots"), TURNED),
}
_FLOAT = re.compile(r"[1-9]\d*[.,]\d+([eE]\+?\d\d?)?|0[.,]0+", re.ASCII)


def _as_whole_number(cell: str) -> str:
    """
    >>> [_as_whole_number(cell) for cell in ("1.0", "12,00", "9.87654321E8", "1.5", "007")]
    ['1', '12', '987654321', '1.5', '007']
    """
    if _FLOAT.fullmatch(cell) and (value := Decimal(cell.replace(",", "."))) == int(value):
        return str(int(value))
    return cell


@dataclass(frozen=True)
class KnownIds:
    """The ids that a distance table may use, each with its name."""

    farms: dict[str, str]
    sites: dict[str, str]
    strict: bool = True
    """Any other id is pointed out."""

    @classmethod
    def of(cls, farms: pd.DataFrame, sites: pd.DataFrame, strict: bool) -> Self:
        farm_names, site_names = (dict(zip(t["id"], t["name"], strict=True)) for t in (farms, sites))
        return cls(farm_names, site_names, strict)

    def names(self, kind: Kind) -> dict[str, str]:
        return {"farm": self.farms, "site": self.sites}.get(kind) or self.farms | self.sites

    def matched(self, cells: Sequence[str], kind: Kind) -> list[str]:
        """Each cell as the id that it means, where a spreadsheet has made 1.0 of 1 in either table."""
        ids = self.names(kind)
        by_number = {_as_whole_number(each): each for each in ids}
        meant = {cell: by_number.get(_as_whole_number(cell), str(cell)) for cell in set(cells) - ids.keys()}
        return [meant.get(cell) or str(cell) for cell in cells]

    def count(self, cells: Iterable[str]) -> int:
        """How many of the cells are ids or names, by which a matrix is told even if it miswrites them."""
        return len(self._folded & {_as_whole_number(cell).casefold() for cell in cells})

    @cached_property
    def _folded(self) -> set[str]:
        pairs = (*self.farms.items(), *self.sites.items())
        return {_as_whole_number(text).casefold() for pair in pairs for text in pair}

    def axes(self, starts: Iterable[str], ends: Iterable[str]) -> Axes | None:
        """What the ids show of the table's layout. None if they fit either way round equally."""
        farms, sites = (set(map(_as_whole_number, ids)) for ids in (self.farms, self.sites))
        first, second = (set(map(_as_whole_number, set(cells))) for cells in (starts, ends))
        mixed = [bool(cells & farms - sites and cells & sites - farms) for cells in (first, second)]
        if any(mixed):
            return ALL_POINTS
        usual = len(farms & first) + len(sites & second)
        turned = len(sites & first) + len(farms & second)
        return None if usual == turned else USUAL if usual > turned else TURNED


def corner_axes(corner: str) -> Axes | None:
    """What a matrix's corner cell says that its rows are. "km to plant" does not say."""
    words = re.sub(r"\bto (the |each )?\w+", "", " ".join(words_of(corner))).split()
    return next((_CORNERS[word] for word in words if word in _CORNERS), None)


def id_faults(cells: Sequence[str], kind: Kind, known: KnownIds, findings: Findings) -> dict[str, str]:
    """The fault of each id that is empty or miswritten. Of ids that the study merely lacks, it warns."""
    ids = known.names(kind)
    unknown = [cell for cell in dict.fromkeys(cells) if cell not in ids]
    if not (unknown and known.strict):
        return {}
    alike = {_loose(text): each for each, name in ids.items() for text in (name, each)}
    none_known = len(unknown) == len(set(cells))
    faults: dict[str, str] = {}
    for cell in unknown:
        if not cell:
            faults[cell] = f"the {kind}'s id is empty. Write it."
        elif _loose(cell) in alike:
            faults[cell] = f"no {kind} has the id {quoted(cell)}. Did you mean {quoted(alike[_loose(cell)])}?"
        elif none_known:
            faults[cell] = f"no {kind} has the id {quoted(cell)}. Correct the id, or add the {kind}."
    if gone := [cell for cell in unknown if cell not in faults]:
        warning = f"the study has no {kind} {listed(map(quoted, gone), 5)}, so those distances are skipped."
        if not any(each.endswith(warning) for each in findings.warnings):
            findings.warn(warning)
    return faults


def _loose(text: str) -> str:
    return _as_whole_number(text).casefold().lstrip("0")
