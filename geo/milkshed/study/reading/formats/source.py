"""A file that is being read, with what the reader of any format needs to know."""

from dataclasses import dataclass
from pathlib import Path

from milkshed.study.limits import check_limit
from milkshed.study.reading.encoding import decode, first_foreign_word
from milkshed.study.reading.findings import Findings
from milkshed.study.reading.sheet import HEADER_ROWS, Recogniser
from milkshed.study.settings.inputs import Limits, ReadOptions


@dataclass(frozen=True, kw_only=True)
class Source:
    path: Path
    options: ReadOptions
    limits: Limits
    findings: Findings
    recognise: Recogniser = lambda row: 0
    row_limit: str = "rows"
    """The key under [limits] that its rows count against."""
    near: tuple[float, float] | None = None
    """Where the table's places are, if that is known: evidence for its code page."""

    @property
    def most_rows(self) -> int:
        """A reader stops after this many, which is past the limit wherever the header is."""
        return int(getattr(self.limits, self.row_limit)) + HEADER_ROWS + 2

    def check_rows(self, count: int, qualifier: str = "") -> None:
        what = f"{self.findings.label} has {count:,} rows {qualifier}".rstrip()
        check_limit(self.limits, self.row_limit, count, what)

    def check_cells(self, cells: int, label: str = "") -> None:
        """No table may have more cells than the longest table of distances, which has four a pair."""
        what = f"{label or self.findings.label} has {cells:,} cells or more, as for {cells // 4:,} pairs"
        check_limit(self.limits, "pairs", cells / 4, what)

    def text(self, content: bytes) -> str:
        findings, named = self.findings, self.options.encoding

        def remedy(encoding: str) -> str:
            option = findings.option("encoding", encoding)
            return f"Save the file as UTF-8, or name its encoding, as in {option}."

        text, encoding = decode(content, findings.label, remedy=remedy, named=named, near=self.near)
        if encoding.startswith("utf") or named:
            findings.notes.append(f"The text is in {encoding.removesuffix('-sig').upper()}.")
        else:
            findings.guessed_texts.append((content, encoding))
            taken = f'its encoding was taken to be {encoding}, which gives "{first_foreign_word(text)}".'
            findings.guess("encoding", encoding, taken)
        return text
