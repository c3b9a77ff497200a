"""Time `milkshed solve` against the textbook model on scipy.optimize.milp, and check every known optimum.

Milkshed's time is the whole process, the median of several runs before and after the baseline's run. The
baseline's is the call to milp alone. The exit status is 1 if an answer is wrong. Linux and macOS only.
"""

import argparse
import csv
import json
import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from timing import RELEASE, SHARED, Run, need_shared, print_heading, print_row, run, unpack_release

PARTS = ("speed", "answers", "release", "general")
TIMED = ("estonia_400", "estonia_1000", "estonia_200", "capa_", "i300_")
PUBLISHED_TO = 0.01  # the coarsest of the known optima are cut off after two decimals


class Case(NamedTuple):
    name: str
    study: Path
    flags: list[str]
    optimum: float

    def option(self, flag: str) -> str | None:
        return self.flags[self.flags.index(flag) + 1] if flag in self.flags else None

    @property
    def gap(self) -> float:
        return float(self.option("--gap") or 1e-6)

    def check(self, answer: dict[str, Any]) -> None:
        """End the run unless this is the known cost; and, but for `drop`, proved."""
        status = "feasible" if self.option("--method") == "drop" else "optimal"
        cost, bound = answer["total_cost"], answer.get("lower_bound") or 0
        right = answer["status"] == status and abs(cost - self.optimum) <= self.gap * cost + PUBLISHED_TO
        if not right or bound > self.optimum + PUBLISHED_TO:
            sys.exit(f"{self.name}: {answer['status']} at {cost}, bound {bound}; known to be {self.optimum}")


def known_cases(scratch: Path) -> Iterator[Case]:
    estonia = estonia_from_table(scratch)
    with (SHARED / "studies" / "expected.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["study"] == "estonia":
                case = Case("", estonia, row["flags"].split(), float(row["total_cost"]))
                kind = "drop" if "drop" in case.flags else case.option("--max-capacity") or "400"
                yield case._replace(name=f"estonia_{kind}")
    with (SHARED / "benchmarks" / "optima.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            folder = SHARED / "benchmarks" / row["study"]
            yield Case(row["study"], folder, row["flags"].split(), float(row["optimum"]))


def estonia_from_table(scratch: Path) -> Path:
    source, study = SHARED / "studies" / "estonia", scratch / "study.toml"
    text = (source / "study.toml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^roads = .*$", 'distances = "expected_km.csv"', text)
    text = re.sub(r'"(\w+\.(?:csv|geojson))"', lambda name: json.dumps(str(source / name[1])), text)
    study.write_text(text, encoding="utf-8")
    return study


def run_milkshed(case: Case, *flags: str, **environment: str) -> Run:
    return run("-m", "milkshed_app", "solve", str(case.study), "--json", *case.flags, *flags, **environment)


def run_model(model: str, case: Case, seconds: float) -> Run:
    """Run `textbook` or `general` in a process of its own. The times are those of the solver alone."""
    result = run(__file__, case.name, "--model", model, "--seconds", str(seconds))
    if result.answer["status"] == "optimal":
        case.check(result.answer)
    return result._replace(wall=result.answer["wall"])


def solve_model(model: str, case: Case, seconds: float) -> dict[str, Any]:
    from textbook import textbook

    import milkshed
    from milkshed.planning.formulating import make_problem

    options = {"plant.max_capacity": case.option("--max-capacity"), "plan.plants": case.option("--plants")}
    study = milkshed.load_study(case.study).with_settings({k: v for k, v in options.items() if v})
    solver = textbook if model == "textbook" else general
    solve = solver(make_problem(study, milkshed.measure(study)), case.gap, seconds)
    started = time.perf_counter()
    proved, cost = solve()
    wall = time.perf_counter() - started
    return {"status": "optimal" if proved else "stopped", "total_cost": cost, "wall": wall}


def general(problem: Any, gap: float, seconds: float) -> Any:
    """Milkshed's own general model, with no help from the Lagrangian search."""
    from milkshed.siting.exact.mip.search import solve_mip
    from milkshed.siting.record import Record
    from milkshed.stopping import Stop

    def solve() -> tuple[bool, float | None]:
        solve_mip(problem, record := Record(gap, Stop(seconds)))
        return record.proved, None if record.best is None else record.best_cost

    return solve


def report_speed(cases: list[Case], cap: float, repeats: int) -> None:
    first = run_milkshed(cases[0])
    print(f"First run, {cases[0].name}: {first.wall:.1f} s, {first.megabytes:.0f} MB")
    print_heading("Case", "Milkshed, s", "MB", "Baseline, s", "MB", "Times faster")
    ratios, hurried = {}, []
    for case in cases:
        runs = [run_milkshed(case) for _ in range(repeats - repeats // 2)]
        baseline = run_model("textbook", case, cap * statistics.median(each.wall for each in runs))
        hurried.append(
            (case, baseline.wall / 20, run_milkshed(case, "--time-limit", str(baseline.wall / 20)))
        )
        runs += [run_milkshed(case) for _ in range(repeats // 2)]
        for each in runs:
            case.check(each.answer)
        wall = statistics.median(each.wall for each in runs)
        ratios[case.name] = baseline.wall / wall
        more = "" if baseline.answer["status"] == "optimal" else "more than "
        print_row(
            case.name,
            f"{wall:.2f}",
            f"{max(each.megabytes for each in runs):.0f}",
            f"{more}{baseline.wall:.0f}",
            f"{baseline.megabytes:.0f}",
            f"{more}{ratios[case.name]:.1f}",
        )
    if public := [ratio for name, ratio in ratios.items() if not name.startswith("estonia")]:
        print(f"\nGeometric mean of capa_* and i300_*: {statistics.geometric_mean(public):.1f}")
    report_hurried(hurried)


def report_hurried(hurried: list[tuple[Case, float, Run]]) -> None:
    columns = ("Time limit, s", "Whole process, s", "Status", "Above the optimum", "Bound below it")
    print_heading("Case", *columns)
    for case, limit, result in hurried:
        cost, bound = result.answer["total_cost"], result.answer["lower_bound"]
        above = "no plan" if cost is None else f"{max(cost / case.optimum - 1, 0):.3%}"
        below = "none" if bound is None else f"{max(1 - bound / case.optimum, 0):.3%}"
        print_row(case.name, f"{limit:.1f}", f"{result.wall:.1f}", result.answer["status"], above, below)


def report_release(cases: list[Case], released: Path, repeats: int) -> None:
    """The two take turns, and each pair of runs gives a ratio, so that the machine's drift cancels."""
    path = f"{released / 'geo'}:{released / 'app'}"
    print_heading("Case", f"Release {RELEASE}, s", "Now, s", "Times the release's")
    for case in cases:
        pairs = [(run_milkshed(case, PYTHONPATH=path), run_milkshed(case)) for _ in range(repeats + 1)]
        seconds = [(then.wall, now.wall) for then, now in pairs[1:]]  # the first pair may compile
        medians = [*map(statistics.median, zip(*seconds, strict=True))]
        ratio = statistics.median(now / then for then, now in seconds)
        print_row(case.name, *(f"{each:.2f}" for each in (*medians, ratio)))


def report_answers(cases: list[Case]) -> None:
    print_heading("Case", "Known", "Milkshed", "Status", "Whole process, s")
    for case in cases:
        answer, wall, _ = run_milkshed(case)
        case.check(answer)
        print_row(case.name, case.optimum, f"{answer['total_cost']:.3f}", answer["status"], f"{wall:.1f}")


def report_general(cases: list[Case], seconds: float) -> None:
    print_heading("Case", "Known", "General model", "Status", "Seconds")
    for case in cases:
        answer, wall, _ = run_model("general", case, seconds)
        cost = "no plan" if answer["total_cost"] is None else f"{answer['total_cost']:.3f}"
        print_row(case.name, case.optimum, cost, answer["status"], f"{wall:.0f}")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="how their names start, such as estonia_400 or i300")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:2], help="default: the first two")
    parser.add_argument("--cap", type=float, default=60, help="stop the baseline at this many times as long")
    parser.add_argument("--repeats", type=int, default=5, help="runs of Milkshed for each median")
    parser.add_argument("--seconds", type=float, default=900, help="time limit of the general model")
    parser.add_argument("--model", choices=["textbook", "general"], help=argparse.SUPPRESS)
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    need_shared()
    with tempfile.TemporaryDirectory() as scratch:
        cases = list(known_cases(Path(scratch)))
        if options.model:
            (case,) = (case for case in cases if [case.name] == options.cases)
            print(json.dumps(solve_model(options.model, case, options.seconds)))
            return
        cases = [case for case in cases if case.name.startswith(tuple(options.cases or [""]))]
        if not cases:
            sys.exit(f"No case is named {' or '.join(options.cases)}.")
        os.environ.update(MILKSHED_CACHE=f"{scratch}/cache", NUMBA_CACHE_DIR=f"{scratch}/numba")
        timed = [case for case in cases if case.name.startswith(TIMED)]
        if "speed" in options.parts and timed:
            report_speed(timed, options.cap, options.repeats)
        if "answers" in options.parts:
            report_answers(cases)
        if "release" in options.parts:
            report_release(timed, unpack_release(Path(scratch) / "release"), options.repeats)
        if "general" in options.parts:
            report_general(timed, options.seconds)


if __name__ == "__main__":
    main()
