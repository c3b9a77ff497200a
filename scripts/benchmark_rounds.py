"""Plan rounds for the public location-routing instances and for Norway. Linux and macOS only.

Each row is a fresh process with an empty cache. Its cost is worked out again here from the input files, and
every rule checked. Norway has no table of distances, so there the km of each round are taken as given.
Name some studies, or the start of their names, to run only those.
"""

import sys
import tempfile
import tomllib
from collections import defaultdict
from itertools import pairwise
from math import isclose
from pathlib import Path
from statistics import fmean
from typing import Any

import pandas as pd
from timing import SHARED, Run, need_shared, print_heading, print_row, run

BENCHMARKS = SHARED / "benchmarks"
SECONDS, NORWAY_SECONDS = 30, 180
NORWAY_TANKER = {"capacity_t": 25, "cost_per_km": 25, "every_days": 3}


def solve(folder: Path, seconds: int, *flags: str) -> Run:
    with tempfile.TemporaryDirectory() as cache:
        command = ["solve", str(folder), "--json", "--rounds", "--time-limit", str(seconds), *flags]
        return run("-m", "milkshed_app", *command, MILKSHED_CACHE=cache)


def require(holds: bool, folder: Path, fault: str) -> None:
    if not holds:
        sys.exit(f"{folder.name}: {fault}.")


def recomputed(folder: Path, answer: dict[str, Any], tanker: dict[str, float] | None = None) -> float:
    """The plan's total cost a day, from the study's files and the order of its stops."""
    settings = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
    tanker, inputs = tanker or settings["tanker"], settings["inputs"]
    farms, sites = (pd.read_csv(folder / inputs[key], index_col="id") for key in ("farms", "sites"))
    table = (
        pd.read_csv(folder / inputs["distances"], index_col=0).to_dict() if "distances" in inputs else None
    )
    days, opened = tanker.get("every_days", 1), [plant["site"] for plant in answer["plants"]]
    collected, intake, cost = defaultdict[str, float](float), defaultdict[str, float](float), 0.0
    for each in answer["rounds"]:
        site, stops = each["site"], each["stops"]
        legs = pairwise([site, *(stop["farm"] for stop in stops), site])
        km = each["km"] if table is None else sum(table[end][start] for start, end in legs)
        cost += (tanker["cost_per_km"] * km + tanker.get("cost_per_round", 0)) / days
        tonnes = sum(stop["tonnes"] for stop in stops)
        require(tonnes <= tanker["capacity_t"] * (1 + 1e-9), folder, "a tanker is overloaded")
        require(site in opened, folder, "a round goes to a closed site")
        intake[site] += tonnes / days
        for stop in stops:
            collected[stop["farm"]] += stop["tonnes"] / days
    whole = (isclose(collected[str(farm)], supply) for farm, supply in farms["supply"].items())
    require(all(whole), folder, "a farm is not collected")
    for site in opened:
        own = settings.get("plant", {}) | sites.loc[site].to_dict()
        require(intake[site] <= own.get("max_capacity", 1e99) * (1 + 1e-9), folder, "a plant is overfull")
        cost += own["fixed_cost"]
    require(isclose(cost, answer["total_cost"]), folder, "the cost shown is wrong")
    return cost


def instances(wanted: tuple[str, ...]) -> None:
    known = pd.read_csv(BENCHMARKS / "best_known.csv")
    known = known[(known["flags"] == "--rounds") & known["study"].str.startswith(wanted)]
    if len(known):
        print_heading("Instance", "Best known", "Found", "Above", "Whole process", "Memory")
    for family, rows in known.groupby(known["study"].str.partition("_")[0]):
        gaps = []
        for name, best in zip(rows["study"], rows["best_known"], strict=True):
            done = solve(BENCHMARKS / name, SECONDS)
            cost = recomputed(BENCHMARKS / name, done.answer)
            gaps.append(cost / best - 1)
            figures = f"{best:,.2f}", f"{cost:,.2f}", f"{gaps[-1]:z.2%}"
            print_row(name, *figures, f"{done.wall:.1f} s", f"{done.megabytes:.0f} MB")
        print_row(f"**{family!s}, mean**", "", "", f"**{fmean(gaps):z.2%}**", "", "")


def norway() -> None:
    folder = SHARED / "studies" / "norway"
    flags = [flag for key, value in NORWAY_TANKER.items() for flag in ("--set", f"tanker.{key}={value}")]
    done = solve(folder, NORWAY_SECONDS, *flags)
    answer, cost = done.answer, recomputed(folder, done.answer, dict(NORWAY_TANKER))
    titles = "Study", "Plants", "Rounds", "Cost a day", "At the direct-haul plan's sites"
    print_heading(*titles, "Whole process", "Memory")
    costs = (f"{each:,.0f}" for each in (cost, answer["direct_haul"]["total_cost"]))
    counts = len(answer["plants"]), len(answer["rounds"])
    print_row("norway", *counts, *costs, f"{done.wall:.0f} s", f"{done.megabytes:.0f} MB")


if __name__ == "__main__":
    need_shared()
    names = tuple(sys.argv[1:]) or ("",)
    instances(names)
    if "norway".startswith(names):
        norway()
