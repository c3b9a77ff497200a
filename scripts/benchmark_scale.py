"""Time roads-to-map with ten times Estonia's farms (made up), against Estonia itself. Linux and macOS only."""

import json
import tempfile
from pathlib import Path

from benchmark_roads import ESTONIA, LOAD, TEN_TIMES, run

SAME_TOTAL_SUPPLY = 'study = study.with_farms(study.farms.assign(supply=study.farms["supply"] / 10))\n'
STAGES = """
import json, time
marks = [time.perf_counter()]
measured = milkshed.measure(study)
marks.append(time.perf_counter())
plan = milkshed.solve(study, measured, method="drop")
assert plan.found, plan.reason
marks.append(time.perf_counter())
page = milkshed.write_map(plan, xml + ".html")
marks.append(time.perf_counter())
with open(xml, "w") as file:
    json.dump([after - before for before, after in zip(marks, marks[1:])] + [page.stat().st_size / 1e6], file)
"""
HEADINGS = ["Measuring, s", "`drop`, s", "Mapping, s", "Map, MB", "Whole process, s", "Peak, MB"]


def main() -> None:
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        for farms, setup in {"1,000": LOAD, "10,000": LOAD + TEN_TIMES + SAME_TOTAL_SUPPLY}.items():
            figures = Path(scratch) / "figures.json"
            cost = run(setup + STAGES, folder=ESTONIA, xml=figures, cache=Path(scratch) / farms)
            rows[farms] = [*json.loads(figures.read_text()), cost.wall, cost.megabytes]
    rows["Ratio"] = [large / small for small, large in zip(*rows.values(), strict=True)]
    print(f"| Farms | {' | '.join(HEADINGS)} |\n" + "|---" * (len(HEADINGS) + 1) + "|")
    for title, row in rows.items():
        print(f"| {title} | {' | '.join(f'{figure:.1f}' for figure in row)} |")


if __name__ == "__main__":
    main()
