"""What the benchmarks share: timing a fresh process, and printing Markdown tables. Not on Windows."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

SHARED = Path(__file__).resolve().parents[2] / "shared"
RELEASE = "e12c31c"


class Run(NamedTuple):
    answer: Any
    """The JSON that it printed, if any."""
    wall: float
    megabytes: float


def need_shared() -> None:
    if not SHARED.is_dir():
        sys.exit("This needs the public data in ../shared.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode


def unpack_release(folder: Path, commit: str = RELEASE) -> Path:
    archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).resolve().parents[1])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def run(*arguments: str, **environment: str) -> Run:
    """Run Python with these arguments. A failure that prints no answer ends the benchmark."""
    command, started = [sys.executable, *arguments], time.perf_counter()
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, env=os.environ | environment
        ) as process,
    ):
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        if status and not output:
            errors.seek(0)
            sys.exit(f"This failed: {' '.join(arguments)}\n{errors.read()}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(json.loads(output or "null"), wall, peak_bytes / 1e6)


def print_heading(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
