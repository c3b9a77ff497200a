"""Rebuild data/saaremaa/measurement.npz from the Saaremaa roads, which are not part of the project."""

import argparse
from pathlib import Path

from milkshed.distances.measuring import measure
from milkshed.study.load import load_study

PROJECT = Path(__file__).resolve().parents[1]
EXAMPLE = PROJECT / "data" / "saaremaa"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roads", type=Path, default=PROJECT.parent / "shared/studies/saaremaa/roads.osm.gz")
    parser.add_argument("--out", type=Path, default=EXAMPLE / "measurement.npz")
    options = parser.parse_args()
    measure(load_study(EXAMPLE), roads=options.roads).widened().save(options.out)
    print(f"Wrote {options.out}, {options.out.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
