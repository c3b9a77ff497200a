"""Columns in which each row names its own coordinate system."""

import re
from collections import Counter

from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import value_key
from milkshed.study.reading.places.crs import parse_crs
from milkshed.study.reading.table import Table

_CODE = re.compile(r"(?:epsg:? ?)?(\d{4,6})")
_OF_CODES = re.compile(r"epsg|srid|wkid|crs|\bsrs|[kc]oord\w*[ _]?sys|projection", re.IGNORECASE)
_OF_ZONES = re.compile(r"utm|^[sz]one$", re.IGNORECASE)


def epsg_code(text: str) -> str | None:
    found = _CODE.fullmatch(value_key(text))
    return found[1] if found else None


def column_of_codes(table: Table, code: str | None) -> str | None:
    """The header of a column of EPSG codes: it says so, or it has `code` or its neighbours."""
    for at, header in table.unmatched.items():
        cells = set(table.column(at)) - {"", "0"}
        codes = [epsg_code(cell) for cell in cells] if 0 < len(cells) <= 60 else [None]
        if all(codes) and (
            _OF_CODES.search(header)
            or all(cell[0].isalpha() for cell in cells)
            or (code and all(abs(int(each or 0) - int(code)) < 10 for each in codes))
            or code in codes
        ):
            return header
    return None


def crs_option(table: Table) -> str:
    """The words for the setting that would give the table its coordinate system."""
    if header := column_of_codes(table, None):
        return f"{table.findings.option('columns.crs', header)}, if that has each row's EPSG code"
    return f"{table.findings.option('crs', 'EPSG:3301')}, with the code of your own coordinate system"


def check_other_codes(table: Table, crs: str) -> None:
    """Warn where the rows themselves name another system, or another UTM zone, than the one that is used."""
    system, findings = parse_crs(crs, table.findings), table.findings
    code = str(system.to_epsg() or "")
    if header := column_of_codes(table, code):
        at = table.headers.index(header)
        others = Counter(each for row in table.rows if (each := epsg_code(row[at])) and each != code)
        remedy = f"If it has each row's own system, set {findings.option('columns.crs', header)}."
    elif system.utm_zone and (header := next(filter(_OF_ZONES.search, table.unmatched.values()), None)):
        at = table.headers.index(header)
        zones = (re.fullmatch(r"\D*(\d\d?)\D?", row[at]) for row in table.rows)
        others = Counter(each[1] for each in zones if each and int(each[1]) != int(system.utm_zone[:-1]))
        remedy = "If those are zones, add a column of EPSG codes, and name it as columns.crs."
    else:
        return
    if others:
        findings.warn(
            f"every place was read in {system.name}{f' (EPSG:{code})' * bool(code)}, "
            f"but {quoted(header)} has {', '.join(others)} in {others.total():,} of the rows. {remedy}"
        )
