"""Matching headers and values as a person would."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np

from milkshed.arrays import Bools
from milkshed.phrases import listed
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.header_words import words_of
from milkshed.study.reading.numbers import as_number

_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0{1,2})?|([1-9]\d{0,2}(?:[ ,']\d{3})+)", re.ASCII)


def header_key(header: str) -> str:
    return "".join(words_of(header))


def value_key(value: str) -> str:
    """The same for values that differ only in case, spaces, a full stop, or the form of a whole number.

    >>> {value_key(text) for text in ("311513", " 311513.0", "0311513", "311 513")}, value_key("Dairy  FARM")
    ({'311513'}, 'dairy farm')
    """
    text = " ".join(unicodedata.normalize("NFKC", value).casefold().split()).removesuffix(".")
    whole = _WHOLE.fullmatch(text)
    return (whole[1] or re.sub(r"\D", "", whole[2])) if whole else text


def columns_named(headers: Sequence[str], header: str) -> list[int]:
    exact = [i for i, each in enumerate(headers) if each == header.strip()]
    return exact or [
        i for i, each in enumerate(headers) if each and header_key(each) == header_key(header) != ""
    ]


def headers_are(headers: Sequence[str]) -> str:
    return f"Its headers are {', '.join(quoted(header) for header in headers if header) or 'all empty'}."


def named_column(headers: Sequence[str], header: str, findings: Findings, setting: str) -> int | None:
    """The position of the column that a setting names, or None after a fault."""
    positions = columns_named(headers, header)
    if len(positions) == 1:
        return positions[0]
    problem = "more than one column has that header" if positions else "there is no such column"
    findings.fault(f"{setting} is {quoted(header)}, but {problem}.", findings.once(headers_are(headers)))
    return None


def repeated(keys: Iterable[Hashable]) -> dict[int, int]:
    """For each key that has come before, by its index, the index of the first."""
    first: dict[Hashable, int] = {}
    return {at: first[key] for at, key in enumerate(keys) if first.setdefault(key, at) != at}


def _cells_like(value: str, by_key: Mapping[str, list[str]]) -> list[str]:
    """`by_key` has the cells of each `value_key`. A file may store true as 1, and 10.510 as 10.51."""
    key, number = value_key(value), as_number(value)
    if key in by_key or not (number and number % 1):
        return by_key.get(key) or by_key.get({"true": "1", "false": "0"}.get(key, key), [])
    return [cell for cells in by_key.values() for cell in cells if as_number(cell) == number]


def matching_rows(
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    wanted: Mapping[str, Sequence[str]],
    findings: Findings,
    setting: str,
) -> Bools:
    """Which rows have one of the `wanted` values in every column named. `setting` names them in a message."""
    matching = np.ones(len(rows), dtype=bool)
    where = f"{setting} under [read.{findings.key}]"
    for header, values in wanted.items():
        position = named_column(headers, header, findings, f"a column of {where}")
        if position is None:
            continue
        counts = Counter(row[position] for row in rows)
        by_key = defaultdict(list)
        for cell in counts:
            by_key[value_key(cell)].append(cell)
        found = {value: _cells_like(value, by_key) for value in values}
        chosen = set().union(*found.values())
        matching &= np.array([row[position] in chosen for row in rows], dtype=bool)
        if absent := [value for value in values if not found[value]]:
            common = [str(cell) for cell, _ in counts.most_common(200)]
            offered = dict.fromkeys([*difflib.get_close_matches(absent[0], common, 2), *common])
            findings.warn(
                f"no row has {listed(map(quoted, absent))} in {quoted(headers[position])}, as {where} asks. "
                f"That column has {listed(map(quoted, offered), 8)}."
            )
    return matching
