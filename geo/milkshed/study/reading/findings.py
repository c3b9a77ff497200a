"""What reading one file found: every fault at once, and how the file was understood."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from milkshed.errors import InputError
from milkshed.phrases import isolated

LISTED_SPANS = 10
CONFIRM = "If that is right, set "

RowName = int | str
LeftOut = tuple[str, str, str, str]
"""A row's number, id, name and reason."""


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    text = " ".join(text.split())
    return f'"{isolated(text if len(text) <= 60 else text[:57] + "...")}"'


@contextmanager
def collecting(faults: list[str]) -> Iterator[None]:
    """Add the faults of an InputError to `faults` and go on, so that those of many files come together."""
    try:
        yield
    except InputError as error:
        faults.extend(error.faults)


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
    prefix: str = ""
    """What the names of its reading options start with, as for a joined file."""
    headers: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    """Worth saying to one who is starting a study, or who has faults to mend."""
    from_file: bool = True
    """If not, no reading option can mend a fault."""
    incomplete: dict[RowName, str] = field(default_factory=dict)
    """The rows that skip_incomplete would leave out, each with the reason."""
    left_out: list[LeftOut] = field(default_factory=list)
    account: str = ""
    guessed_texts: list[tuple[bytes, str]] = field(default_factory=list)
    """Each text whose encoding was guessed, with the guess."""
    _mends: dict[str, str] = field(default_factory=dict)
    _of_file: list[str] = field(default_factory=list)
    _of_rows: dict[str, dict[RowName, str]] = field(default_factory=lambda: defaultdict(dict))

    def fault(self, *sentences: str) -> None:
        self._of_file.append(f"{self.label}: {' '.join(filter(None, sentences))}")

    def row_fault(self, row: RowName, kind: str, text: str, mend: str = "") -> None:
        """Faults of one cause share a `kind`, such as "supply is empty". `mend` names a setting for all."""
        self._of_rows[kind].setdefault(row, text)
        if mend and self.from_file:
            self._mends[kind] = mend

    def take(self, other: "Findings") -> None:
        """Add what was found in another file."""
        self._of_file += other.faults
        self.warnings += other.warnings
        self.guessed_texts += other.guessed_texts
        self.settled |= {other.prefix + name: value for name, value in other.settled.items()}

    def include(self, error: InputError) -> None:
        self._of_file.extend(error.faults)

    def refusal(self, text: str) -> InputError:
        """A fault after which nothing more can be read."""
        return InputError(f"{self.label}: {text}")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.label}: {text}")

    def guess(self, name: str, value: str, text: str, more: str = "") -> None:
        """Settle a reading option, and ask the user to confirm it."""
        self.settled[name] = value
        self.warn(f"{text} {CONFIRM}{self.option(name, value)}. {more}".rstrip())

    def once(self, sentence: str) -> str:
        """A long sentence for a fault, or nothing if an earlier fault has it."""
        return "" if any(sentence in fault for fault in self._of_file) else sentence

    def option(self, name: str, value: object) -> str:
        """The words for setting a reading option: `decimal = "," under [read.farms]`."""
        return f"{self.prefix}{name} = {as_toml(value)} under [read.{self.key}]"

    @property
    def faults(self) -> list[str]:
        """A line for each fault of the file, and one for each kind of fault in its rows."""
        kinds = sorted(self._of_rows, key=lambda kind: min(map(_order, self._of_rows[kind])))
        return [*dict.fromkeys(self._of_file), *map(self._line_of, kinds)]

    def _line_of(self, kind: str) -> str:
        rows, mend = sorted(self._of_rows[kind], key=_order), self._mends.get(kind, "")
        first, text = f"{self.row_word} {rows[0]}", self._of_rows[kind][rows[0]]
        if len(rows) == 1:
            return f"{self.label}, {first}: {text} {mend}".rstrip()
        example = "" if mend and text.startswith((f"{kind}.", f"{kind},")) else f" In {first}: {text}"
        count = f"{len(rows):,} {self.row_word}s ({spans(rows)})"
        return f"{self.label}: {kind} in {count}.{example} {mend}".rstrip()


def _order(row: RowName) -> int:
    return row if isinstance(row, int) else 0


def as_toml(value: object) -> str:
    """A value as study.toml has it, on one line."""
    if isinstance(value, dict):
        keys = {key: key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else as_toml(key) for key in value}
        return f"{{ {', '.join(f'{keys[key]} = {as_toml(each)}' for key, each in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    plain = int(value) if isinstance(value, float) and value.is_integer() else value
    return json.dumps(plain, ensure_ascii=False).replace("\x7f", r"\u007f")  # the one that TOML alone forbids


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
