"""Time the measuring of a whole country, against release e12c31c and against osmnx merely loading its roads.

Each row is a fresh process, imports included. osmnx cannot read PBF, so it is given the same roads as XML.
Linux and macOS only.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from timing import SHARED, Run, need_shared, print_heading, print_row, run, unpack_release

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
REPEATS = 7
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
    ("measure by the practical route, empty cache", LOAD + PRACTICAL + MEASURE, True),
]


def run_code(code: str, cache: Path, **paths: Path) -> Run:
    """Run `code`, with each of `paths` as a variable."""
    variables = "".join(f"{name} = {str(path)!r}\n" for name, path in paths.items())
    return run("-c", variables + code, MILKSHED_CACHE=str(cache))


def run_in_turn(scratch: Path, xml: Path) -> dict[str, list[tuple[Run, Run]]]:
    """For each case, pairs of the release's run and this version's right after it, so that drift cancels."""
    released = unpack_release(scratch / "release") / "geo"
    run("-m", "compileall", "-q", str(released))
    prelude = f"import sys; sys.path.insert(0, {str(released)!r})\n"
    pairs: dict[str, list[tuple[Run, Run]]] = {title: [] for title, _, _ in CASES}
    for title, code, from_empty in CASES * REPEATS:
        if from_empty:
            cache = Path(tempfile.mkdtemp(dir=scratch))
        then = run_code(prelude + code.replace(PRACTICAL, ""), cache / "then", folder=ESTONIA, xml=xml)
        pairs[title].append((then, run_code(code, cache / "now", folder=ESTONIA, xml=xml)))
    return pairs


def report(scratch: Path, *, with_osmnx: bool) -> None:
    xml = scratch / "roads.osm"
    run_code(TO_XML, scratch, folder=ESTONIA, xml=xml)
    print_heading("Work", "Seconds", "Peak, MB", "Times faster than osmnx", "Times the release's")
    baseline = run_code(BASELINE, scratch, xml=xml) if with_osmnx else None
    if baseline:
        print_row("`osmnx.graph_from_xml`", f"{baseline.wall:.1f}", f"{baseline.megabytes:,.0f}", "", "")
    for title, pairs in run_in_turn(scratch, xml).items():
        wall, peak = statistics.median(now.wall for _, now in pairs), max(now.megabytes for _, now in pairs)
        faster = f"{baseline.wall / wall:.0f}" if baseline else ""
        ratio = statistics.median(now.wall / then.wall for then, now in pairs)
        print_row(title, f"{wall:.1f}", f"{peak:,.0f}", faster, f"{ratio:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="leave out osmnx, which takes minutes and 3.5 GB"
    )
    options = parser.parse_args()
    need_shared()
    with tempfile.TemporaryDirectory() as scratch:
        report(Path(scratch), with_osmnx=not options.quick)


if __name__ == "__main__":
    main()
