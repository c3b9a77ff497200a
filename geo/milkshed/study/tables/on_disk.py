"""What a study's files held when they were read, by which saving tells what has changed."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import pandas as pd

from milkshed.study.reading.attempt import Attempt
from milkshed.study.reading.findings import LeftOut
from milkshed.study.settings import Settings
from milkshed.study.tables.edits import TableEdits

EDITABLE = ("farms", "sites", "sizes")


@dataclass(frozen=True, eq=False, kw_only=True)
class TableFile:
    """A table as it was on disk."""

    path: Path
    digest: str | None
    """None for a table that is yet to be written."""
    frame: pd.DataFrame
    """With its saved edits."""
    digests: dict[Path, str] = field(default_factory=dict)
    """The SHA-256 of each file that it was read from."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    headers: tuple[str, ...] | None = None
    """Set only for a plain CSV file."""
    edits: TableEdits = field(default_factory=TableEdits)
    unedited: pd.DataFrame | None = None
    left_out: tuple[LeftOut, ...] = ()
    account: str = ""
    """How many rows were read, left out and kept, if the settings leave any out."""
    # For a table of distances only:
    content: bytes | None = None
    """The file, if it is yet to be written."""
    all_points: pd.DataFrame | None = None
    """start, end, km and perhaps minutes, if the table goes beyond farms to sites."""
    faults: tuple[str, ...] = ()
    """Why no plan can be made from it. Its study still opens."""

    @classmethod
    def of(cls, attempt: Attempt) -> Self:
        """The table that was read, or an InputError with all of its faults."""
        findings = attempt.findings
        return cls(
            path=attempt.path,
            digest=attempt.digest,
            frame=attempt.checked(),
            digests=attempt.digests,
            warnings=tuple(findings.warnings),
            notes=tuple(findings.notes),
            left_out=tuple(findings.left_out),
            account=findings.account,
            headers=tuple(attempt.table.headers) if attempt.table and attempt.plain else None,
        )

    @classmethod
    def unwritten(cls, path: Path, frame: pd.DataFrame) -> Self:
        """A table that saving will write to `path`."""
        return cls(path=path, digest=None, frame=frame, headers=())

    @property
    def is_plain(self) -> bool:
        """Whether saving may write it anew. The edits of any other file are kept apart from it."""
        return self.headers is not None

    @property
    def source(self) -> pd.DataFrame:
        """What the file itself gives."""
        return self.frame if self.unedited is None else self.unedited


@dataclass(frozen=True, eq=False, kw_only=True)
class OnDisk:
    settings: Settings | None = None
    """None for a study that has never been saved."""
    digest: str | None = None
    """Of study.toml."""
    placeholders: tuple[str, ...] = ()
    tables: dict[str, TableFile] = field(default_factory=dict)
    edits_digest: str | None = None
    land_digests: dict[Path, str] = field(default_factory=dict)
    outdated: dict[str, object] = field(default_factory=dict)
    """The disk's version of each table, or of "study", of which the study has an older state."""

    @property
    def digests(self) -> dict[str, str | None]:
        return {"study": self.digest} | {key: file.digest for key, file in self.tables.items()}

    def version(self, key: str) -> object:
        if key == "study":
            return self.digest
        file = self.tables.get(key)
        return file and (file.digest, file.digests, file.edits)

    def is_outdated(self, key: str) -> bool:
        """A save over the newer version settles it."""
        return key in self.outdated and self.outdated[key] == self.version(key)
