"""Time roads to map with ten times Estonia's farms (made up), against Estonia itself. Not on Windows."""

import tempfile
from pathlib import Path

from benchmark_roads import ESTONIA, LOAD, run_code
from timing import need_shared, print_heading, print_row

TEN_TIMES = """
import numpy
farms = study.farms.loc[study.farms.index.repeat(10)].reset_index(drop=True)
farms[["lon", "lat"]] += numpy.random.default_rng(1).uniform(-0.008, 0.008, (len(farms), 2))
farms["id"] = farms["name"] = [f"F{row}" for row in farms.index]
farms["supply"] /= 10
study = study.with_farms(farms)
"""
STAGES = """
import json, time
marks = [time.perf_counter()]
measured = milkshed.measure(study)
marks.append(time.perf_counter())
plan = milkshed.solve(study, measured, method="drop")
assert plan.found, plan.reason
marks.append(time.perf_counter())
page = milkshed.write_map(plan, page)
marks.append(time.perf_counter())
print(json.dumps([after - before for before, after in zip(marks, marks[1:])] + [page.stat().st_size / 1e6]))
"""


def main() -> None:
    need_shared()
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        for farms, setup in {"1,000": LOAD, "10,000": LOAD + TEN_TIMES}.items():
            done = run_code(
                setup + STAGES, Path(scratch) / farms, folder=ESTONIA, page=Path(scratch) / "map.html"
            )
            rows[farms] = [*done.answer, done.wall, done.megabytes]
    rows["Ratio"] = [large / small for small, large in zip(*rows.values(), strict=True)]
    print_heading(
        "Farms", "Measuring, s", "`drop`, s", "Mapping, s", "Map, MB", "Whole process, s", "Peak, MB"
    )
    for title, row in rows.items():
        print_row(title, *(f"{figure:.1f}" for figure in row))


if __name__ == "__main__":
    main()
