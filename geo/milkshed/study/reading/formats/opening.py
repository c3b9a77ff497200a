"""From a file of any supported kind to its cells. The content decides the kind, not the extension."""

import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from milkshed.errors import InputError
from milkshed.study.limits import check_cells, check_limit
from milkshed.study.paths import SHAPEFILE_PARTS, with_parts
from milkshed.study.reading.content import kind_of, open_zip, read_content, unpacked
from milkshed.study.reading.encoding import decode, first_foreign_word
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.formats.delimited import read_delimited
from milkshed.study.reading.formats.layers import read_geojson, read_geopackage, read_shapefile
from milkshed.study.reading.formats.other_workbooks import check_ods_size, read_other_workbook
from milkshed.study.reading.formats.workbook import read_workbook
from milkshed.study.reading.sheet import HEADER_ROWS, Recogniser, Sheet, choose_sheet
from milkshed.study.settings.inputs import Limits, ReadOptions

_SUPPORTED = "Save it as CSV, a workbook (.xlsx, .xls, .ods), GeoJSON, GeoPackage, KML or a Shapefile."
_BINARY_EXTENSIONS = (".xlsx", ".xlsm", ".gpkg", ".shp", ".zip", ".ods", ".kmz", ".kml")
_READABLE_MEMBERS = (".shp", ".csv", ".tsv", ".geojson", ".gpkg", ".kml")


@dataclass(frozen=True, kw_only=True)
class Opener:
    path: Path
    options: ReadOptions
    limits: Limits
    findings: Findings
    recognise: Recogniser = lambda row: 0
    row_limit: str = "rows"
    near: tuple[float, float] | None = None
    """Where the table's places are, if that is known: evidence for its code page."""

    def sheet(self, content: bytes) -> Sheet:
        sheet = self._by_kind(unpacked(content, self.findings.label, self.limits), self.path.suffix.lower())
        if not sheet.rows:
            raise InputError() if self.findings.faults else self._empty()
        if len(sheet.rows) >= self._most_rows:
            self.check_rows(len(sheet.rows) - 1, "or more")
        check_cells(self.limits, sheet.width * len(sheet.rows), self.findings.label)
        return sheet

    def check_rows(self, count: int, qualifier: str = "") -> None:
        what = f"{self.findings.label} has {count:,} rows {qualifier}".rstrip()
        check_limit(self.limits, self.row_limit, count, what)

    @property
    def _most_rows(self) -> int:
        return int(getattr(self.limits, self.row_limit)) + HEADER_ROWS + 2

    def _empty(self) -> InputError:
        return self.findings.refusal("it is empty. It needs a header row, and a row for each entry.")

    def _by_kind(self, content: bytes, extension: str, *, in_zip: bool = False) -> Sheet:
        findings, kind = self.findings, kind_of(content)
        if kind in ("json", "geopackage", "shapefile", "kml"):
            findings.row_word = "feature"
        if not content:
            raise self._empty()
        if kind == "zip" and not in_zip:
            with open_zip(content, findings.label, self.limits) as archive:
                return self._zipped(content, archive)
        if kind == "geopackage":
            log = self.path.with_name(f"{self.path.name}-wal")
            journal = read_content(log, self.limits) if log.is_file() else None
            return read_geopackage(
                content, journal, findings, layer=self.options.sheet, most_rows=self._most_rows
            )
        if kind == "shapefile":
            beside = {
                part.suffix.lower(): read_content(part, self.limits) for part in with_parts(self.path)[1:]
            }
            return self._shapefile({**beside, ".shp": content})
        if kind == "json":
            return read_geojson(self._text(content), findings, self._most_rows)
        if kind == "kml":
            from milkshed.study.reading.formats.kml import read_kml

            return read_kml(self._kml_text(content), findings, self._most_rows)
        if kind == "xls":
            return self._other_workbook(content)
        if kind != "text":
            raise findings.refusal(f"this is {'another zip' if kind == 'zip' else kind}. {_SUPPORTED}")
        if extension in (*_BINARY_EXTENSIONS, ".geojson", ".json"):
            raise findings.refusal(
                f"it is named {extension}, but is damaged or is something else. {_SUPPORTED}"
            )
        return read_delimited(self._text(content), findings, self.recognise, self._most_rows)

    def _zipped(self, content: bytes, archive: zipfile.ZipFile) -> Sheet:
        if "xl/workbook.xml" in archive.namelist():
            return read_workbook(
                content,
                archive,
                self.findings,
                sheet=self.options.sheet,
                recognise=self.recognise,
                most_rows=self._most_rows,
                limits=self.limits,
            )
        if "content.xml" in archive.namelist():
            check_ods_size(archive, self.limits, self.findings.label)
            return self._other_workbook(content)
        # Members are read into memory, so that their names never reach the disk.
        members = {PurePosixPath(name.replace("\\", "/")): name for name in archive.namelist()}
        readable = [each for each in members if each.suffix.lower() in _READABLE_MEMBERS]
        readable = [each for each in readable if not each.name.startswith(".")]
        if not readable:
            raise self.findings.refusal(
                f"it is not a workbook, a KMZ file or a zipped Shapefile. {_SUPPORTED}"
            )
        if len({each.stem for each in readable}) == len(readable):
            choices = {each.stem: each for each in readable}
        else:
            choices = {str(each): each for each in readable}
        wanted = self.options.sheet if len(choices) > 1 else None

        def likely(name: str) -> bool:  # a KMZ file's main document may only link to the others
            return choices[name].suffix.lower() != ".kml" or b"Placemark" in archive.read(
                members[choices[name]]
            )

        chosen = choices[choose_sheet(list(choices), wanted, self.findings, word="layer", likely=likely)]
        if chosen.suffix.lower() != ".shp":
            return self._by_kind(archive.read(members[chosen]), chosen.suffix.lower(), in_zip=True)
        parts = [each for each in members if (each.parent, each.stem) == (chosen.parent, chosen.stem)]
        parts = [each for each in parts if each.suffix.lower() in SHAPEFILE_PARTS]
        return self._shapefile({each.suffix.lower(): archive.read(members[each]) for each in parts})

    def _other_workbook(self, content: bytes) -> Sheet:
        return read_other_workbook(
            content,
            self.findings,
            sheet=self.options.sheet,
            recognise=self.recognise,
            most_rows=self._most_rows,
            limits=self.limits,
        )

    def _kml_text(self, content: bytes) -> str:
        declared = re.match(
            rb"""<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-125\d)""", content[:200], re.IGNORECASE
        )
        if declared and not self.options.encoding:
            with suppress(LookupError, ValueError):
                return content.decode(declared[1].decode())
        return self._text(content)

    def _shapefile(self, parts: dict[str, bytes]) -> Sheet:
        self.findings.row_word = "feature"
        return read_shapefile(
            parts,
            self.findings,
            decode=self._text,
            named_encoding=self.options.encoding is not None,
            most_rows=self._most_rows,
        )

    def _text(self, content: bytes) -> str:
        findings, named = self.findings, self.options.encoding

        def remedy(encoding: str) -> str:
            option = findings.option("encoding", encoding)
            return f"Save the file as UTF-8, or name its encoding, as in {option}."

        text, encoding = decode(content, findings.label, remedy=remedy, named=named, near=self.near)
        if encoding.startswith("utf") or named:
            findings.notes.append(f"The text is in {encoding.removesuffix('-sig').upper()}.")
        else:
            findings.settled["encoding"] = encoding
            findings.guessed_texts.append((content, encoding))
            findings.warn(
                f'its encoding was taken to be {encoding}, which gives "{first_foreign_word(text)}". '
                f"If that is right, set {findings.option('encoding', encoding)}."
            )
        return text
