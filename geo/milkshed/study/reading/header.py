"""Finding the header among a sheet's rows, and telling which column is which."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from milkshed.study.columns import Column, Schema
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.header_words import is_qualifier, words_of
from milkshed.study.reading.matching import columns_named, header_key, named_column
from milkshed.study.reading.sheet import FEATURE_ID
from milkshed.study.settings.inputs import PointOptions, ReadOptions

EXACT, SPELLING, FALLBACK = 0, 1, 2
_MASSES = {"tonnes", "tons", "litres", "liters", "t", "kg"}
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")


def bracketed(header: str) -> str:
    return " ".join(_BRACKETS.findall(header))


@lru_cache
def _keys(headers: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(header_key, headers))


@lru_cache(maxsize=4096)
def _rank(header: str, column: Column) -> int | None:
    """How surely `header` means `column`: the lower the surer, and None for not at all."""
    if not header or len(header) > 80:
        return None
    if header_key(header) == header_key(column.name):
        return EXACT
    words = words_of(_BRACKETS.sub(" ", header))
    core = "".join(word for word in words if not is_qualifier(word, column))
    keys = {header_key(header), "".join(words), core}
    if not keys.isdisjoint(_keys((column.name, *column.spellings))):
        return SPELLING
    for place, key in enumerate(_keys(column.fallbacks)):
        if key in keys:
            return FALLBACK + place
    # Last of all, a bare mass is the supply, and a GIS file's own numbering the id.
    is_mass = not core and not _MASSES.isdisjoint(words)
    if (column.name == "supply" and is_mass) or (column.name == "id" and header == FEATURE_ID):
        return FALLBACK + len(column.fallbacks)
    return None


def matcher_for(schema: Schema, options: ReadOptions) -> "Matcher":
    if not isinstance(options, PointOptions):
        return Matcher(schema, options.columns)
    return Matcher(schema, options.columns, [*options.keep, *([options.join.on] if options.join else [])])


@dataclass(frozen=True)
class Matcher:
    schema: Schema
    mapped: Mapping[str, str]
    """The user's header for a column, from study.toml."""
    others: Sequence[str] = ()
    """Further headers that the settings name."""

    def count(self, row: Sequence[str]) -> int:
        """The number of columns that the cells of `row` name."""
        cells = [cell for cell in row[:200] if cell and (cell[0].isalpha() or not cell[-1].isdigit())]
        named = sum(
            bool(header and columns_named(row, header)) for header in {*self.mapped.values(), *self.others}
        )
        return named + sum(any(_rank(cell, column) is not None for cell in cells) for column in self._sought)

    @property
    def _sought(self) -> list[Column]:
        """The columns that are told by their headers."""
        return [each for each in self.schema.columns if each.by_header and each.name not in self.mapped]

    def match(self, headers: Sequence[str], findings: Findings) -> dict[str, int]:
        """The position of each column that the table has."""
        found = self._mapped(headers, findings)
        for column in self._sought:
            ranks = {i: _rank(header, column) for i, header in enumerate(headers) if i not in found.values()}
            best = min((rank for rank in ranks.values() if rank is not None), default=None)
            rivals = [i for i, rank in ranks.items() if rank == best and best is not None]
            if len(rivals) > 1:
                first, second = headers[rivals[0]], headers[rivals[1]]
                option = findings.option(f"columns.{column.name}", first)
                remedy = "Rename one." if first == second else f"Rename one, or set {option}."
                findings.fault(f"both {quoted(first)} and {quoted(second)} may be {column.name}.", remedy)
            if rivals:
                found[column.name] = rivals[0]
        self._warn_of_near_misses(headers, found, findings)
        return found

    def _mapped(self, headers: Sequence[str], findings: Findings) -> dict[str, int]:
        names = [column.name for column in self.schema.columns]
        found = {}
        for name, header in self.mapped.items():
            where = f"columns.{name} under [read.{self.schema.key}]"
            if name not in names:
                nearest = difflib.get_close_matches(name, names, 1, 0)[0]
                findings.fault(f"{where} is not a known column. Did you mean {nearest}?")
            elif header and (position := named_column(headers, header, findings, where)) is not None:
                found[name] = position
        return found

    def _warn_of_near_misses(
        self, headers: Sequence[str], found: Mapping[str, int], findings: Findings
    ) -> None:
        disowned = [each for each in self.schema.columns if self.mapped.get(each.name) == ""]
        others = {
            header_key(header): header
            for i, header in enumerate(headers)
            if i not in found.values() and all(_rank(header, each) is None for each in disowned)
        }
        for column in self._sought:
            if column.required or column.name in found or len(column.name) < 5:
                continue
            name = header_key(column.name)
            close = difflib.get_close_matches(name, others, 1, 0.8) or [key for key in others if name in key]
            if close:
                option = findings.option(f"columns.{column.name}", others[close[0]])
                findings.warn(
                    f"{quoted(others[close[0]])} is not used. If it is {column.name}, set {option}."
                )
