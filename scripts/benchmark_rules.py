"""Time proofs with standard sizes, seasons and whole farms. The exit status is 1 if an answer is wrong.

Milkshed's time is the whole `milkshed solve` process, the median of several runs. Linux and macOS only.
"""

import argparse
import csv
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmark_exact import estonia_from_table
from timing import SHARED, Run, need_shared, print_heading, print_row, run

PARTS = ("sizes", "whole", "yang")
SIZES_GAP, WHOLE_GAP, YANG_SECONDS = 1e-3, 2e-4, 15


def solve(study: Path, *flags: str, repeats: int = 1) -> Run:
    runs = [run("-m", "milkshed_app", "solve", str(study), "--json", *flags) for _ in range(repeats)]
    wall = statistics.median(each.wall for each in runs)
    return Run(runs[0].answer, wall, max(each.megabytes for each in runs))


def with_sizes(estonia: Path, *, seasons: bool) -> Path:
    """Estonia with the sizes, and perhaps the seasons, of saaremaa-today."""
    source = SHARED / "studies" / "saaremaa-today"
    before, _, after = estonia.read_text(encoding="utf-8").partition("[plant]")
    text = f"{before}sizes = {json.dumps(str(source / 'sizes.csv'))}\n\n{after[after.index('[haul]') :]}\n"
    if seasons:
        text += "".join((source / "seasons.toml").read_text(encoding="utf-8").partition("[[seasons]]")[1:])
    study = estonia.with_name("seasons.toml" if seasons else "sizes.toml")
    study.write_text(text, encoding="utf-8")
    return study


def solve_textbook(path: Path, seconds: float) -> None:
    from textbook import textbook

    import milkshed
    from milkshed.planning.formulating import make_problem

    study = milkshed.load_study(path)
    solver = textbook(make_problem(study, milkshed.measure(study)), SIZES_GAP, seconds)
    started = time.perf_counter()
    proved, cost = solver()
    print(json.dumps({"proved": proved, "cost": cost, "wall": time.perf_counter() - started}))


def report_sizes(estonia: Path, cap: float, repeats: int) -> None:
    print_heading(
        "Estonia", "Cost", "Status", "Seconds", "MB", "Baseline, s", "MB", "Its cost", "Times faster"
    )
    for name, seasons in (("four sizes", False), ("four sizes, three seasons", True)):
        study = with_sizes(estonia, seasons=seasons)
        answer, wall, megabytes = solve(study, "--gap", str(SIZES_GAP), repeats=repeats)
        baseline = run(__file__, "--textbook", str(study), "--seconds", str(cap * wall))
        proved, cost, seconds = (baseline.answer[key] for key in ("proved", "cost", "wall"))
        if cost is not None and cost < answer["lower_bound"] * (1 - 1e-6):
            sys.exit(f"{name}: the baseline's plan costs {cost}, under the bound {answer['lower_bound']}")
        print_row(
            name,
            f"{answer['total_cost']:.2f}",
            answer["status"],
            f"{wall:.1f}",
            f"{megabytes:.0f}",
            f"{'' if proved else 'unproved at '}{seconds:.0f}",
            f"{baseline.megabytes:.0f}",
            "no plan" if cost is None else f"{cost:.2f}",
            f"{'' if proved else 'over '}{seconds / wall:.0f}",
        )


def report_whole(estonia: Path, repeats: int) -> None:
    print_heading("Estonia", "Cost", "Status", "Seconds", "MB", "Times the split solve")
    split = solve(estonia, "--gap", str(WHOLE_GAP), repeats=repeats)
    whole = solve(estonia, "--gap", str(WHOLE_GAP), "--whole-farms", repeats=repeats)
    for name, (answer, wall, megabytes) in (("split farms", split), ("whole farms", whole)):
        figures = f"{wall:.2f}", f"{megabytes:.0f}", f"{wall / split.wall:.2f}"
        print_row(name, f"{answer['total_cost']:.2f}", answer["status"], *figures)


def report_yang() -> None:
    print_heading("Case", "Optimum", "Above it", "Bound below it", "Status", "Seconds", "MB")
    with (SHARED / "benchmarks" / "best_known.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["flags"] == "--whole-farms"]
    for row in rows:
        name, optimum = row["study"], float(row["best_known"])
        flags = "--whole-farms", "--time-limit", str(YANG_SECONDS)
        answer, wall, megabytes = solve(SHARED / "benchmarks" / name, *flags)
        above, below = answer["total_cost"] / optimum - 1, 1 - answer["lower_bound"] / optimum
        if min(above, below) < -1e-6:
            sys.exit(f"{name}: {answer['total_cost']}, bound {answer['lower_bound']}; known to be {optimum}")
        shares = f"{abs(above):.3%}", f"{abs(below):.3%}"
        print_row(name, f"{optimum:.0f}", *shares, answer["status"], f"{wall:.1f}", f"{megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--cap", type=float, default=12, help="stop the baseline at this many times as long")
    parser.add_argument("--repeats", type=int, default=3, help="runs of Milkshed for each median")
    parser.add_argument("--textbook", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--seconds", type=float, help=argparse.SUPPRESS)
    options = parser.parse_args()
    need_shared()
    if options.textbook:
        solve_textbook(options.textbook, options.seconds)
        return
    with tempfile.TemporaryDirectory() as scratch:
        estonia = estonia_from_table(Path(scratch))
        solve(estonia, "--whole-farms", "--gap", "0.01")  # compiles, if that is still to do
        if "sizes" in options.parts:
            report_sizes(estonia, options.cap, options.repeats)
        if "whole" in options.parts:
            report_whole(estonia, options.repeats)
        if "yang" in options.parts:
            report_yang()


if __name__ == "__main__":
    main()
