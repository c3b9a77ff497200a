"""Time the measuring of a whole country, against osmnx merely loading its roads. Linux and macOS only.

Each row is a fresh process, imports included. osmnx cannot read PBF, so it is given the same roads as XML.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ESTONIA = Path(__file__).resolve().parents[2] / "shared" / "studies" / "estonia"

TO_XML = """
import osmium, milkshed
with osmium.SimpleWriter(xml) as writer:
    osmium.apply(str(milkshed.load_study(folder).input_path("roads")), writer)
"""
BASELINE = "import osmnx; osmnx.graph_from_xml(xml)"
LOAD = "import milkshed; study = milkshed.load_study(folder)\n"
MEASURE = "measured = milkshed.measure(study)\n"
ADD = """
table = study.{0}.copy()
table.loc[len(table)] = table.iloc[0]
table.loc[len(table) - 1, ["id", "name", "lon"]] = ["added", "added", table["lon"][0] + 0.003]
study = study.with_{0}(table)
"""
TEN_TIMES = """
import numpy
farms = study.farms.loc[study.farms.index.repeat(10)].reset_index(drop=True)
farms[["lon", "lat"]] += numpy.random.default_rng(1).uniform(-0.008, 0.008, (len(farms), 2))
farms["id"] = farms["name"] = [f"F{row}" for row in farms.index]
study = study.with_farms(farms)
"""
DRAW = """
nearest = [measured.site_ids[column] for column in measured.km.argmin(axis=1)]
measured.routes(zip(measured.farm_ids, nearest))
[measured.surface(site) for site in measured.site_ids]
"""
# (title, code, whether it starts from an empty cache)
CASES = [
    ("measure, empty cache", LOAD + MEASURE, True),
    ("measure again", LOAD + MEASURE, False),
    ("after one added site", LOAD + ADD.format("sites") + MEASURE, False),
    ("after one added farm", LOAD + ADD.format("farms") + MEASURE, False),
    ("measure from the XML, empty cache", LOAD + "milkshed.measure(study, roads=xml)", True),
    ("ten times the farms, empty cache", LOAD + TEN_TIMES + MEASURE, True),
    ("measure, all surfaces and routes", LOAD + MEASURE + DRAW, True),
    ("the same, ten times the farms", LOAD + TEN_TIMES + MEASURE + DRAW, True),
]


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


def run(code: str, *, folder: Path, xml: Path, cache: Path) -> Cost:
    command = [sys.executable, "-c", f"folder, xml = {str(folder)!r}, {str(xml)!r}\n{code}"]
    started = time.perf_counter()
    process = subprocess.Popen(command, env=os.environ | {"MILKSHED_CACHE": str(cache)})
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"This failed:\n{code}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def print_row(title: str, cost: Cost, baseline: Cost | None) -> None:
    ratio = f"{baseline.wall / cost.wall:.1f} / {baseline.cpu / cost.cpu:.1f}" if baseline else ""
    print(f"| {title} | {cost.wall:.1f} | {cost.cpu:.1f} | {cost.megabytes:,.0f} | {ratio} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?", default=ESTONIA)
    parser.add_argument("--no-baseline", action="store_true", help="leave out osmnx, which is slow")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        xml, cache, baseline = Path(scratch) / "roads.osm", Path(scratch) / "cache", None
        run(TO_XML, folder=options.study, xml=xml, cache=cache)
        print(
            "| Work | Wall, s | CPU, s | Peak, MB | Times faster than osmnx, wall / CPU |\n"
            + "|---" * 5
            + "|"
        )
        if not options.no_baseline:
            baseline = run(BASELINE, folder=options.study, xml=xml, cache=cache)
            print_row("`osmnx.graph_from_xml`", baseline, None)
        for number, (title, code, from_empty) in enumerate(CASES):
            if from_empty:
                cache = Path(scratch) / f"cache-{number}"
            print_row(title, run(code, folder=options.study, xml=xml, cache=cache), baseline)


if __name__ == "__main__":
    main()
