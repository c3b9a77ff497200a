"""Time the measuring of a whole country, against release e12c31c and against osmnx merely loading its roads.

Each row is a fresh process, imports included. osmnx cannot read PBF, so it is given the same roads as XML.
Linux and macOS only.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from timing import RELEASE, SHARED, Run, need_shared, print_heading, print_row, run, unpack_release

ESTONIA = SHARED / "studies" / "estonia"

TO_XML = """
import osmium, milkshed
with osmium.SimpleWriter(xml) as writer:
    osmium.apply(str(milkshed.load_study(folder).input_path("roads")), writer)
"""
BASELINE = "import osmnx; osmnx.graph_from_xml(xml)"
LOAD = "import milkshed; study = milkshed.load_study(folder)\n"
MEASURE = "measured = milkshed.measure(study)\n"
PRACTICAL = "study = study.with_settings({'roads.route': 'practical', 'roads.tanker_weight_t': 26})\n"
REPEATS = 3
ADD = """
table = study.{0}.copy()
table.loc[len(table)] = table.iloc[0]
table.loc[len(table) - 1, ["id", "name", "lon"]] = ["added", "added", table["lon"][0] + 0.003]
study = study.with_{0}(table)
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
    ("measure, with every site's surface and every route", LOAD + MEASURE + DRAW, True),
]


def run_code(code: str, cache: Path, **paths: Path) -> Run:
    """Run `code`, with each of `paths` as a variable."""
    variables = "".join(f"{name} = {str(path)!r}\n" for name, path in paths.items())
    return run("-c", variables + code, MILKSHED_CACHE=str(cache))


def against_release() -> None:
    """The median of some runs from an empty cache, taken in turn."""
    with tempfile.TemporaryDirectory() as scratch:
        released = f"import sys; sys.path.insert(0, {str(unpack_release(Path(scratch)) / 'geo')!r})\n"
        cases = {
            f"release {RELEASE}": released + LOAD + MEASURE,
            "now": LOAD + MEASURE,
            "now, by the practical route": LOAD + PRACTICAL + MEASURE,
        }
        runs = [
            [run_code(code, Path(tempfile.mkdtemp(dir=scratch)), folder=ESTONIA) for code in cases.values()]
            for _ in range(REPEATS)
        ]
    seconds = [statistics.median(each.wall for each in case) for case in zip(*runs, strict=True)]
    print_heading("Measure, empty cache", "Seconds", "Peak, MB", "Times the release's")
    for title, wall, last in zip(cases, seconds, runs[-1], strict=True):
        print_row(title, f"{wall:.1f}", f"{last.megabytes:,.0f}", f"{wall / seconds[0]:.2f}")


def against_osmnx() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        paths, cache = {"folder": ESTONIA, "xml": Path(scratch) / "roads.osm"}, Path(scratch) / "cache"
        run_code(TO_XML, cache, **paths)
        print_heading("Work", "Seconds", "Peak, MB", "Times faster than osmnx")
        baseline = run_code(BASELINE, cache, **paths)
        print_row("`osmnx.graph_from_xml`", f"{baseline.wall:.1f}", f"{baseline.megabytes:,.0f}", "")
        for number, (title, code, from_empty) in enumerate(CASES):
            if from_empty:
                cache = Path(scratch) / f"cache-{number}"
            _, wall, megabytes = run_code(code, cache, **paths)
            print_row(title, f"{wall:.1f}", f"{megabytes:,.0f}", f"{baseline.wall / wall:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="leave out osmnx, which takes minutes and 3.5 GB"
    )
    options = parser.parse_args()
    need_shared()
    against_release()
    if not options.quick:
        against_osmnx()


if __name__ == "__main__":
    main()
