"""Finding the header among a sheet's rows, and telling which column is which."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from milkshed.study.columns import Column, Schema
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.sheet import FEATURE_ID
from milkshed.study.reading.units import is_qualifier, words_of

EXACT, SPELLING, FALLBACK = 0, 1, 2
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")


def _key(text: str) -> str:
    return "".join(words_of(text))


def bracketed(header: str) -> str:
    return " ".join(_BRACKETS.findall(header))


@lru_cache(maxsize=4096)
def _rank(header: str, column: Column) -> int | None:
    """How surely `header` means `column`: the lower the surer, and None for not at all."""
    if not header or len(header) > 80:
        return None
    if _key(header) == _key(column.name):
        return EXACT
    words = words_of(_BRACKETS.sub(" ", header))
    core = "".join(word for word in words if not is_qualifier(word, column))
    keys = {_key(header), "".join(words), core}
    if keys & {_key(each) for each in (column.name, *column.spellings)}:
        return SPELLING
    if keys & {_key(each) for each in column.fallbacks}:
        return FALLBACK + min(i for i, each in enumerate(column.fallbacks) if _key(each) in keys)
    if (
        column.name == "supply"
        and not core
        and {"tonnes", "tons", "litres", "liters", "t", "kg"} & set(words)
    ):
        return FALLBACK + len(column.fallbacks)
    if column.name == "id" and header == FEATURE_ID:
        return FALLBACK + len(column.fallbacks)
    return None


@dataclass(frozen=True)
class Matcher:
    schema: Schema
    mapped: Mapping[str, str]
    """The user's header for a column, from study.toml."""

    def count(self, row: Sequence[str]) -> int:
        """The number of columns that the cells of `row` name."""
        cells = [cell for cell in row[:200] if cell and (cell[0].isalpha() or not cell[-1].isdigit())]
        named = sum(bool(header and _named(row, header)) for header in self.mapped.values())
        unmapped = [column for column in self.schema.columns if column.name not in self.mapped]
        return named + sum(any(_rank(cell, column) is not None for cell in cells) for column in unmapped)

    def match(self, headers: Sequence[str], findings: Findings) -> dict[str, int]:
        """The position of each column that the table has."""
        found = self._mapped(headers, findings)
        for column in self.schema.columns:
            if column.name in self.mapped:
                continue
            ranks = {i: _rank(header, column) for i, header in enumerate(headers) if i not in found.values()}
            best = min((rank for rank in ranks.values() if rank is not None), default=None)
            rivals = [i for i, rank in ranks.items() if rank == best and best is not None]
            if len(rivals) > 1:
                first, second = headers[rivals[0]], headers[rivals[1]]
                choose = (
                    f", or set {findings.option(f'columns.{column.name}', first)}" if first != second else ""
                )
                findings.fault(
                    f"both {quoted(first)} and {quoted(second)} may be {column.name}. Rename one{choose}."
                )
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
            elif not header:
                continue
            elif len(positions := _named(headers, header)) == 1:
                found[name] = positions[0]
            else:
                problem = "more than one column has that header" if positions else "there is no such column"
                findings.fault(f"{where} is {quoted(header)}, but {problem}. {headers_are(headers)}")
        return found

    def _warn_of_near_misses(
        self, headers: Sequence[str], found: Mapping[str, int], findings: Findings
    ) -> None:
        others = {_key(header): header for i, header in enumerate(headers) if i not in found.values()}
        for column in self.schema.columns:
            if column.required or column.name in found or column.name in self.mapped or len(column.name) < 5:
                continue
            name = _key(column.name)
            close = difflib.get_close_matches(name, others, 1, 0.8) or [key for key in others if name in key]
            if close:
                option = findings.option(f"columns.{column.name}", others[close[0]])
                findings.warn(
                    f"{quoted(others[close[0]])} is not used. If it is {column.name}, set {option}."
                )


def _named(headers: Sequence[str], header: str) -> list[int]:
    exact = [i for i, each in enumerate(headers) if each == header.strip()]
    return exact or [i for i, each in enumerate(headers) if each and _key(each) == _key(header) != ""]


def headers_are(headers: Sequence[str]) -> str:
    shown = [quoted(header) for header in headers if header]
    return (
        f"Its headers are {', '.join(shown[:20]) or 'all empty'}{' and others' if len(shown) > 20 else ''}."
    )
