"""Text, tables and progress on the terminal. Results go to standard output, the rest to standard error."""

import io
import json
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import milkshed

# A name from a file must not be able to move the cursor or retitle the window.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_QUIET_SECONDS = 2
"""Where there is no terminal to draw a bar on, progress is a line this often."""


def accept_any_script() -> None:
    """Write UTF-8 to files and pipes, where Windows would use a code page. Escape what a terminal lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def say(text: str = "") -> None:
    print(harmless(text), flush=True)


def tell(text: str) -> None:
    print(harmless(text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        tell(f"Warning: {warning}")


def say_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False), flush=True)


def say_table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], *, text: Sequence[int] = (0,)
) -> None:
    """Print a table. The columns numbered in `text` go to the left, and figures to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(headings))
    for column, heading in enumerate(headings):
        table.add_column(
            Text(harmless(heading)), justify="left" if column in text else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(harmless(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    with console.capture() as captured:
        console.print(table)
    say(f"\n{title}" if title else "")
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


@contextmanager
def progress_shown() -> Iterator[milkshed.Progress]:
    if not sys.stderr.isatty():
        yield _progress_lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=24),
        TimeElapsedColumn(),
        TextColumn("{task.fields[detail]}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:

        def show(step: str, done: float | None, detail: str) -> None:
            total = None if done is None else 1.0001  # rich stops a full bar's clock
            if bar.tasks and (bar.tasks[0].description, bar.tasks[0].total) != (harmless(step), total):
                bar.remove_task(bar.task_ids[0])
            task = bar.task_ids[0] if bar.tasks else bar.add_task(harmless(step), total=total, detail="")
            bar.update(task, completed=done or 0, detail=harmless(detail))

        yield show


def _progress_lines() -> milkshed.Progress:
    last = time.monotonic()

    def show(step: str, done: float | None, detail: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            tell(" ".join(filter(None, [f"{step}...", "" if done is None else f"{done:.0%}", detail])))

    return show
