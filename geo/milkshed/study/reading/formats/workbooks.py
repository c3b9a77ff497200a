"""Workbooks. Formulas are never run: a cell gives the result that was last saved.

.xlsx is read by openpyxl, which also tells of number formats and formulas, and .xls and .ods by calamine.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import islice, repeat
from typing import Any
from xml.etree import ElementTree

from milkshed.errors import InputError
from milkshed.study.reading.content import damaged
from milkshed.study.reading.formats.source import Source
from milkshed.study.reading.sheet import HEADER_ROWS, UNCALCULATED, Number, Sheet, cell_of, choose_sheet

Rows = Iterable[list[str]]

_LAST_ROW = 1_048_576
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_xlsx(source: Source, content: bytes, archive: zipfile.ZipFile) -> Sheet:
    sheet_parts = [name for name in archive.namelist() if "worksheets/" in name]
    has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheet_parts)
    try:
        with warnings.catch_warnings(action="ignore"), closing(_opened(content, results=True)) as book:
            visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
            name = _chosen(source, visible, lambda name: _xlsx_rows(source, book[name], None))
            formulas = _opened(content, results=False)[name] if has_formulas else None
            return _sheet(_xlsx_rows(source, book[name], formulas), source.most_rows)
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a malformed part
        raise damaged(source.findings.label) from None


def read_xls_or_ods(source: Source, content: bytes) -> Sheet:
    import python_calamine as calamine

    def rows(name: str) -> Rows:
        cells = book.get_sheet_by_name(name)
        source.check_cells((cells.total_height + 1) * (cells.total_width + 1))
        return ([_cell(value) for value in row] for row in cells.to_python(skip_empty_area=False))

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = {
            each.name: each.visible == calamine.SheetVisibleEnum.Visible for each in book.sheets_metadata
        }
        return _sheet(rows(_chosen(source, visible, rows)), source.most_rows)
    except calamine.PasswordError:
        raise source.findings.refusal("it has a password. Save a copy without one.") from None
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in its Rust code is no Exception
        text = "it is cut off or damaged, or is not a workbook. Save or copy it again."
        raise source.findings.refusal(text) from None


def _chosen(source: Source, visible: dict[str, bool], rows_of: Callable[[str], Rows]) -> str:
    """Sheets with a known header are likelier than others, and hidden or empty ones are not meant."""
    wanted = source.options.sheet
    candidates = [name for name in visible if visible[name]] if wanted is None and len(visible) > 1 else []
    tops = {name: top for name in candidates if (top := _sheet(rows_of(name), HEADER_ROWS).rows)}
    likely = [name for name, top in tops.items() if max(map(source.recognise, top)) > 1] or list(tops)
    return choose_sheet(list(visible), wanted, source.findings, word="sheet", likely=likely.__contains__)


def _sheet(rows: Rows, most: int) -> Sheet:
    """The first rows that are not empty."""
    found = dict(islice(((number, row) for number, row in enumerate(rows, 1) if any(row)), most))
    return Sheet(list(found.values()), list(found))


def _cell(value: Any) -> str:
    is_day = isinstance(value, datetime.datetime) and value.time() == datetime.time()
    return cell_of(value.date() if is_day else value)


def _opened(content: bytes, *, results: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write a size smaller than the sheet
    return book


def _xlsx_rows(source: Source, results: Any, formulas: Any) -> Iterator[list[str]]:
    seen = 0
    written = formulas.iter_rows() if formulas else repeat(())
    for cells, as_written in zip(islice(results.iter_rows(), _LAST_ROW), written, strict=False):
        seen += len(cells)
        source.check_cells(seen)
        row = [_xlsx_cell(cell) for cell in cells]
        for index, each in enumerate(as_written):
            if each.data_type == "f" and cells[index].value is None and cells[index].data_type == "n":
                row[index] = UNCALCULATED
        yield row


def _xlsx_cell(cell: Any) -> str:
    text = _cell(value := cell.value)
    # An id such as 007 is often the number 7, shown with a format.
    if isinstance(text, Number) and (shape := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format or "")):
        decimals = len(shape[2] or "")
        if round(value, decimals) == value:
            return Number.of(value, f"{value:0{len(shape[0])}.{decimals}f}")
    return text


def check_ods_size(source: Source, archive: zipfile.ZipFile) -> None:
    """A few bytes can say that a cell is repeated a billion times, so the cells are counted first."""
    cells = row = column = height = width = 0
    try:
        with archive.open("content.xml") as content:
            for _, element in ElementTree.iterparse(content):
                tag = element.tag.removeprefix(_TABLE)
                if tag in ("table-cell", "covered-table-cell"):
                    column += max(1, int(element.get(f"{_TABLE}number-columns-repeated", 1)))
                    if len(element) or any("value" in name for name in element.attrib):
                        width, height = max(width, column), -1
                elif tag == "table-row":
                    row, column = row + max(1, int(element.get(f"{_TABLE}number-rows-repeated", 1))), 0
                    height = row if height < 0 else height
                    source.check_cells(cells + height * width)
                    element.clear()
                elif tag == "table":
                    cells, row, height, width = cells + height * width, 0, 0, 0
    except (ElementTree.ParseError, KeyError, ValueError):
        raise damaged(source.findings.label) from None
