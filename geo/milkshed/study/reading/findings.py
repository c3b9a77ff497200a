"""What reading one file found: every fault at once, and how the file was understood."""

import json
from collections import defaultdict
from dataclasses import dataclass, field

from milkshed.errors import InputError
from milkshed.phrases import isolated

SHOWN_IN_FULL = 10  # faults of one kind; the rest are listed by row
LISTED_SPANS = 50

RowName = int | str


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    text = " ".join(text.split())
    return f'"{isolated(text if len(text) <= 60 else text[:57] + "...")}"'


@dataclass
class Findings:
    label: str
    """The file, and its sheet once that is known."""
    key: str
    """The table's section under [read]. Empty for a file that belongs to no study."""
    row_word: str = "row"
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """How the file was read."""
    settled: dict[str, str] = field(default_factory=dict)
    """Reading options that were worked out, and that a new study writes down."""
    sheets: list[str] = field(default_factory=list)
    _of_file: list[str] = field(default_factory=list)
    _of_rows: dict[str, list[tuple[RowName, str]]] = field(default_factory=lambda: defaultdict(list))

    def fault(self, text: str) -> None:
        self._of_file.append(f"{self.label}: {text}")

    def row_fault(self, row: RowName, kind: str, text: str) -> None:
        """`kind` is what faults of the same cause have in common, such as "supply is empty"."""
        self._of_rows[kind].append((row, text))

    def include(self, error: InputError) -> None:
        self._of_file.extend(error.faults)

    def refusal(self, text: str) -> InputError:
        """A fault after which nothing more can be read."""
        return InputError(f"{self.label}: {text}")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.label}: {text}")

    def once(self, sentence: str) -> str:
        """A long sentence for a fault, or nothing if an earlier fault has it."""
        return "" if any(sentence in fault for fault in self._of_file) else sentence

    def option(self, name: str, value: object) -> str:
        """The words for setting a reading option: `decimal = "," under [read.farms]`."""
        return f"{name} = {json.dumps(value, ensure_ascii=False)} under [read.{self.key}]"

    @property
    def faults(self) -> list[str]:
        in_full, rest = [], []
        for kind, found in self._of_rows.items():
            in_full += found[:SHOWN_IN_FULL]
            if more := [row for row, _ in found[SHOWN_IN_FULL:]]:
                rest.append(f"{self.label}: {kind} in {len(more):,} more: {self.row_word} {spans(more)}.")
        in_full.sort(key=lambda fault: fault[0] if isinstance(fault[0], int) else 0)
        lines = [f"{self.label}, {self.row_word} {row}: {text}" for row, text in in_full]
        return [*self._of_file, *lines, *rest]


def spans(rows: list[RowName]) -> str:
    """
    >>> spans([2, 3, 4, 9])
    '2-4, 9'
    """
    runs: list[list[RowName]] = []
    for row in rows:
        if runs and isinstance(row, int) and runs[-1][-1] == row - 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    shown = ", ".join("-".join(map(str, run)) for run in runs[:LISTED_SPANS])
    return shown + (" and others" if len(runs) > LISTED_SPANS else "")
