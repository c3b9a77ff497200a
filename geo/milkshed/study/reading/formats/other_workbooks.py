"""Old Excel files (.xls) and OpenDocument spreadsheets (.ods). A cell gives its last saved result."""

import datetime
import io
import zipfile
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from milkshed.errors import InputError
from milkshed.study.limits import check_cells
from milkshed.study.reading.content import damaged
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.sheet import HEADER_ROWS, Recogniser, Sheet, cell_of, choose_sheet
from milkshed.study.settings.inputs import Limits

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_other_workbook(
    content: bytes,
    findings: Findings,
    *,
    sheet: str | None,
    recognise: Recogniser,
    most_rows: int,
    limits: Limits,
) -> Sheet:
    import python_calamine as calamine

    def rows(name: str, most: int) -> list[tuple[int, list[str]]]:
        cells = book.get_sheet_by_name(name)
        check_cells(limits, (cells.total_height + 1) * (cells.total_width + 1), findings.label)
        texts = ([_cell(value) for value in row] for row in cells.to_python(skip_empty_area=False))
        return list(islice(((number, row) for number, row in enumerate(texts, 1) if any(row)), most))

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [
            each.name for each in book.sheets_metadata if each.visible == calamine.SheetVisibleEnum.Visible
        ]
        tops = {
            name: rows(name, HEADER_ROWS) for name in visible if sheet is None and len(book.sheet_names) > 1
        }
        filled = [name for name, top in tops.items() if top]
        likely = [name for name in filled if any(recognise(row) > 1 for _, row in tops[name])] or filled
        found = rows(
            choose_sheet(book.sheet_names, sheet, findings, word="sheet", likely=likely.__contains__),
            most_rows,
        )
    except calamine.PasswordError:
        raise findings.refusal("it has a password. Save a copy without one.") from None
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in its Rust code is no Exception
        raise findings.refusal(
            "it is cut off or damaged, or is not a workbook. Save or copy it again."
        ) from None
    return Sheet([row for _, row in found], [number for number, _ in found])


def _cell(value: Any) -> str:
    is_day = isinstance(value, datetime.datetime) and value.time() == datetime.time()
    return cell_of(value.date() if is_day else value)


def check_ods_size(archive: zipfile.ZipFile, limits: Limits, label: str) -> None:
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
                    check_cells(limits, cells + height * width, label)
                    element.clear()
                elif tag == "table":
                    cells, row, height, width = cells + height * width, 0, 0, 0
    except (ElementTree.ParseError, KeyError, ValueError):
        raise damaged(label) from None
