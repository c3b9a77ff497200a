"""Excel workbooks. Formulas are never run: a cell gives the result that Excel last saved."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice, repeat
from typing import Any

from milkshed.errors import InputError
from milkshed.study.limits import check_cells
from milkshed.study.reading.content import damaged
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.sheet import HEADER_ROWS, Number, Recogniser, Sheet, cell_of, choose_sheet
from milkshed.study.settings.inputs import Limits

UNCALCULATED = "a formula with no saved result"
LAST_ROW = 1_048_576


def read_workbook(
    content: bytes,
    archive: zipfile.ZipFile,
    findings: Findings,
    *,
    sheet: str | None,
    recognise: Recogniser,
    most_rows: int,
    limits: Limits,
) -> Sheet:
    sheet_parts = [name for name in archive.namelist() if "worksheets/" in name]
    has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheet_parts)
    try:
        with warnings.catch_warnings(action="ignore"), closing(_opened(content, results=True)) as book:
            name = _chosen(book, sheet, findings, recognise, limits)
            formulas = _opened(content, results=False)[name] if has_formulas else None
            found = list(islice(_rows(book[name], formulas, findings, limits), most_rows))
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a malformed part
        raise damaged(findings.label) from None
    return Sheet([row for _, row in found], [number for number, _ in found])


def _chosen(book: Any, wanted: str | None, findings: Findings, recognise: Recogniser, limits: Limits) -> str:
    """Sheets with a known header are likelier than others, and hidden or empty ones are not meant."""
    known = {}
    for sheet in book.worksheets:
        if wanted is None and sheet.sheet_state == "visible":
            top = islice(_rows(sheet, None, findings, limits), HEADER_ROWS)
            if counts := [recognise(row) for _, row in top]:
                known[sheet.title] = max(counts) > 1
    likely = [name for name in known if known[name]] or list(known)
    names = [sheet.title for sheet in book.worksheets]
    return choose_sheet(names, wanted, findings, word="sheet", likely=likely.__contains__)


def _opened(content: bytes, *, results: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write a size smaller than the sheet
    return book


def _rows(results: Any, formulas: Any, findings: Findings, limits: Limits) -> Iterator[tuple[int, list[str]]]:
    seen = 0
    written = formulas.iter_rows() if formulas else repeat(())
    pairs = zip(islice(results.iter_rows(), LAST_ROW), written, strict=False)
    for number, (cells, sources) in enumerate(pairs, 1):
        seen += len(cells)
        check_cells(limits, seen, findings.label)
        row = [_cell(cell) for cell in cells]
        for index, source in enumerate(sources):
            if source.data_type == "f" and cells[index].value is None and cells[index].data_type == "n":
                row[index] = UNCALCULATED
        if any(row):
            yield number, row


def _cell(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    text = cell_of(value)
    # An id such as 007 is often the number 7, shown with a format.
    if isinstance(text, Number) and (shape := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format or "")):
        decimals = len(shape[2] or "")
        if round(value, decimals) == value:
            return Number.of(value, f"{value:0{len(shape[0])}.{decimals}f}")
    return text
