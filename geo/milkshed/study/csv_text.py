"""CSV that a spreadsheet opens without running anything, and that Milkshed reads back unchanged."""

import csv
import io
import re

import pandas as pd

# Text that already has apostrophes before the sign gets one more, so that taking one off is exact.
_RUNNABLE = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula.

    >>> escape_formula("=1+1"), escape_formula("O'Hara")
    ("'=1+1", "O'Hara")
    """
    return f"'{text}" if _RUNNABLE.match(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _RUNNABLE.match(text) else text


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """`frame` in UTF-8, with the byte-order mark that Excel needs if it has letters beyond ASCII."""
    header = [escape_formula(str(name)) for name in frame.columns]
    columns = [_cells(column) for _, column in frame.items()]
    # Where the list separator is a semicolon, a spreadsheet starts a new cell at one that is not quoted.
    splittable = any(
        isinstance(cell, str) and (";" in cell or "\t" in cell or "\r" in cell)
        for cell in set(header).union(*columns)
    )
    out = io.StringIO()
    writer = csv.writer(
        out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if splittable else csv.QUOTE_MINIMAL
    )
    writer.writerow(header)
    writer.writerows(zip(*columns, strict=True))
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cells(column: pd.Series) -> list[object]:
    values = column.astype(object).where(column.notna(), "").tolist()
    return [escape_formula(value) if isinstance(value, str) else value for value in values]
