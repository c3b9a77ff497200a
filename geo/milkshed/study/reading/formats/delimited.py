"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from milkshed.study.csv_text import unescape_formula
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.sheet import HEADER_ROWS, Recogniser, Sheet, without_controls

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


def read_delimited(source: Source, content: bytes) -> Sheet:
    """Rows are numbered as a spreadsheet shows them."""
    text, findings = without_controls(re.sub(r"\r\n?", "\n", source.text(content))), source.findings
    if declared := re.match(r'"?sep=(.)"?[ \t,;]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    if not declared or delimiter not in DELIMITERS:
        delimiter = _likeliest_delimiter(text[:200_000], source.recognise)
    findings.notes.append(f"Cells are separated by {DELIMITERS[delimiter]}.")

    rows, numbers = [], []
    has_apostrophes = "'" in text
    for number, record in islice(_records(text, delimiter, findings), source.most_rows):
        cells = map(str.strip, record)
        rows.append(list(map(unescape_formula, cells) if has_apostrophes else cells))
        numbers.append(number)
    if len(rows) > 2 and not text.endswith("\n") and len(rows[-1]) < min(map(len, rows[-6:-1])):
        cut_off = "the file ends in the middle of this row. If it is cut off, copy it again."
        findings.row_fault(numbers[-1], "cut off", cut_off)
    return Sheet(rows, numbers, delimiter=delimiter)


def _likeliest_delimiter(text: str, recognise: Recogniser) -> str:
    if not any(each in text for each in DELIMITERS if each != ","):
        return ","
    return max(DELIMITERS, key=lambda each: _fit(text, each, recognise))


def _fit(text: str, delimiter: str, recognise: Recogniser) -> tuple[int, int]:
    """How well a delimiter splits the text: by the headers that it reveals, then by rows of one width."""
    try:
        records = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = list(islice((row for row in records if "".join(row).strip()), HEADER_ROWS))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return int(delimiter == ","), 0
    known = max(recognise([cell.strip() for cell in row]) for row in rows)
    return max(known, 1), max(widths.values())


def _records(text: str, delimiter: str, findings: Findings) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text)
    number, start = 0, 0
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        number += 1
        try:
            record = next(reader, None)
        except csv.Error as error:
            if "field limit" in str(error):
                raise findings.refusal(
                    f"a cell in row {number} is too long. Look for an unclosed quote."
                ) from None
            record = _with_bare_quotes(text[start : lines.tell()], delimiter)
            if record is None or "expected after" not in str(error):
                findings.row_fault(
                    number,
                    "quote",
                    'a quote (") opens a cell and does not close it. Close or remove the quote, '
                    "or copy the file again if it is cut off.",
                )
                return
        if record is None:
            return
        start = lines.tell()
        if "".join(record).strip() and not record[0].startswith("```"):
            yield number, record


def _with_bare_quotes(line: str, delimiter: str) -> list[str] | None:
    """Split a line such as `7;"Kevad" OÜ;5`, whose quotes are part of a name."""
    cells = [cell.strip() for cell in line.rstrip("\n").split(delimiter)]
    if any("\n" in cell or cell.count('"') % 2 for cell in cells):
        return None
    return [cell[1:-1] if re.fullmatch(r'"[^"]*"', cell) else cell for cell in cells]
