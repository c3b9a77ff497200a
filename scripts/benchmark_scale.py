"""Time roads to map with ten times a study's farms (made up), against the study itself. Not on Windows."""

import sys
import tempfile
from pathlib import Path

from benchmark_roads import LOAD, run_code
from timing import SHARED, need_shared, print_heading, print_row

TEN_TIMES = """
import numpy
farms = study.farms.loc[study.farms.index.repeat(10)].reset_index(drop=True)
farms[["lon", "lat"]] += numpy.random.default_rng(1).uniform(-0.008, 0.008, (len(farms), 2))
study = study.with_settings({"roads.max_snap_km": 4, "plan.leave_unreachable": True})  # some are now offshore
farms["id"] = farms["name"] = [f"F{row}" for row in farms.index]
farms["supply"] /= 10
study = study.with_farms(farms)
"""
STAGES = """
import json, time
marks = [time.perf_counter()]
measured = milkshed.measure(study)
marks.append(time.perf_counter())
plan = milkshed.solve(study, measured, method=method)
assert plan.found, plan.reason
marks.append(time.perf_counter())
page = milkshed.write_map(plan, page)
marks.append(time.perf_counter())
print(json.dumps([after - before for before, after in zip(marks, marks[1:])] + [page.stat().st_size / 1e6]))
"""
METHODS = {"estonia": "drop", "norway": "exact"}


def main() -> None:
    need_shared()
    for name in sys.argv[1:] or METHODS:
        compare_sizes(name)


def compare_sizes(name: str) -> None:
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        for farms, setup in {"As it is": LOAD, "Ten times the farms": LOAD + TEN_TIMES}.items():
            code, folder = f"method = {METHODS[name]!r}\n{setup}{STAGES}", SHARED / "studies" / name
            done = run_code(code, Path(scratch) / farms, folder=folder, page=Path(scratch) / "map.html")
            rows[farms] = [*done.answer, done.wall, done.megabytes]
    rows["Ratio"] = [large / small for small, large in zip(*rows.values(), strict=True)]
    print_heading(
        name.title(),
        "Measuring, s",
        f"`{METHODS[name]}`, s",
        "Mapping, s",
        "Map, MB",
        "Whole process, s",
        "Peak, MB",
    )
    for title, row in rows.items():
        print_row(title, *(f"{figure:.1f}" for figure in row))


if __name__ == "__main__":
    main()
