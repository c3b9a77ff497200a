"""What a study's files held when they were read, by which saving tells what has changed."""

from dataclasses import dataclass, field
from pathlib import Path

from milkshed.study.settings import Settings
from milkshed.study.table_file import TableFile

EDITABLE = ("farms", "sites", "sizes")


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

    def version(self, key: str) -> object:
        if key == "study":
            return self.digest
        file = self.tables.get(key)
        return file and (file.digest, file.digests, file.edits)

    def is_outdated(self, key: str) -> bool:
        """A save over the newer version settles it."""
        return key in self.outdated and self.outdated[key] == self.version(key)
