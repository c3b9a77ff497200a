"""Time Norway's map and comparison, and their pages in Chromium, against an earlier release. Not on Windows.

Each command is a fresh process with an empty cache. The release is taken from git's history.
"""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

import psutil
from browsing import browser_page
from environment import ROOT
from timing import SHARED, need_shared, print_heading, print_row, run, unpack_release

NORWAY = SHARED / "studies" / "norway"
QUIETLY = "import sys, milkshed_app.cli as cli; sys.stdout = sys.stderr; cli.main()"
STEPS = 20
FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def timed_command(source: Path, command: str, page: Path, repeats: int) -> tuple[float, float, float]:
    """The median seconds, the mean seconds of CPU, and the peak MB."""
    runs, path = [], f"{source / 'geo'}:{source / 'app'}"
    run("-m", "compileall", "-q", str(source / "geo"), str(source / "app"))
    with tempfile.TemporaryDirectory() as cache:  # so that no timed run compiles the search
        run("-c", QUIETLY, "solve", str(NORWAY), PYTHONPATH=path, MILKSHED_CACHE=cache)
    before = sum(os.times()[2:4])
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as cache:
            arguments = [command, str(NORWAY), "--out", str(page)]
            runs.append(run("-c", QUIETLY, *arguments, PYTHONPATH=path, MILKSHED_CACHE=cache))
    cpu = (sum(os.times()[2:4]) - before) / repeats
    return statistics.median(each.wall for each in runs), cpu, max(each.megabytes for each in runs)


def in_browser(file: Path) -> tuple[float, float, float]:
    """The browser's seconds of CPU to open the page, its ms of CPU for a step of a drag, and the tab's MB."""
    with browser_page() as page:

        def processes() -> list[psutil.Process]:
            return [each for each in psutil.Process().children(True) if "chrom" in each.name()]

        def cpu() -> float:
            page.evaluate(FRAME)
            return float(sum(sum(each.cpu_times()[:2]) for each in processes()))

        started = cpu()
        page.goto(file.as_uri(), timeout=0)
        opening = cpu() - started
        box = page.locator(".milkshed-map").first.bounding_box(timeout=0)
        assert box is not None
        x, y = box["x"] + box["width"] / 2, box["y"] + 60
        page.mouse.move(x, y)
        page.mouse.down()
        started = cpu()
        for step in range(1, STEPS + 1):
            page.mouse.move(x + 4 * step, y + 4 * step)
            page.evaluate(FRAME)
        page.mouse.up()
        return (
            opening,
            1000 * (cpu() - started) / STEPS,
            max(each.memory_info().rss for each in processes()) / 1e6,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commands", nargs="*", default=["map", "compare"])
    parser.add_argument("--release", default="e12c31c", help="the commit to measure against")
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    need_shared()
    browser = "Opening, CPU s", "A step of a drag, CPU ms", "Tab, MB"
    print_heading("Norway", "Seconds", "CPU s", "Peak, MB", "Page, MB", *browser)
    with tempfile.TemporaryDirectory() as scratch:
        sources = {options.release: unpack_release(Path(scratch), options.release), "now": ROOT}
        for command in options.commands:
            rows, page = {}, Path(scratch) / "page.html"
            for name, source in sources.items():
                figures = timed_command(source, command, page, options.repeats)
                rows[name] = [*figures, page.stat().st_size / 1e6, *in_browser(page)]
                print_row(f"`{command}`, {name}", *(f"{each:.{each < 100:d}f}" for each in rows[name]))
            print_row("Ratio", *(f"{then / now:.1f}" for then, now in zip(*rows.values(), strict=True)))


if __name__ == "__main__":
    main()
