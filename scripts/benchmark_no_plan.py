"""Time the answer to "why has Estonia no plan with 15 plants?", against release e12c31c in the same run."""

import argparse
import os
import tempfile
from pathlib import Path

from timing import RELEASE, SHARED, Run, need_shared, print_heading, print_row, run, unpack_release

ROOT = Path(__file__).resolve().parents[1]


def why(checkout: Path, plants: int) -> Run:
    """A whole process, from the road file, with an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        return run(
            *("-m", "milkshed_app", "solve", str(SHARED / "studies" / "estonia"), "--json"),
            *("--plants", str(plants)),
            MILKSHED_CACHE=cache,
            PYTHONPATH=os.pathsep.join(str(checkout / part) for part in ("geo", "app")),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=15)
    parser.add_argument(
        "--repeats", type=int, default=3, help="runs of today's code, of which the median counts"
    )
    options = parser.parse_args()
    need_shared()
    with tempfile.TemporaryDirectory() as folder:
        before = why(unpack_release(Path(folder)), options.plants)
    runs = sorted((why(ROOT, options.plants) for _ in range(options.repeats)), key=lambda each: each.wall)
    now, same = runs[len(runs) // 2], len({each.answer["reason"] for each in runs}) == 1
    print_heading(
        "Plants", f"{RELEASE}, s", "Now, s", "Times faster", f"{RELEASE}, MB", "Now, MB", "Same words"
    )
    print_row(
        options.plants,
        *(f"{figure:.1f}" for figure in (before.wall, now.wall, before.wall / now.wall)),
        *(f"{each.megabytes:.0f}" for each in (before, now)),
        "yes" if same else "no",
    )
    print(f"\n{RELEASE}: {before.answer['reason']}\nNow: {now.answer['reason']}")


if __name__ == "__main__":
    main()
