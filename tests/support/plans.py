"""Studies on distance tables, for tests of planning."""

from pathlib import Path

import numpy as np
import pandas as pd

from milkshed import load_study, solve

EXAMPLE = Path(__file__).resolve().parents[2] / "data" / "saaremaa"


def study_of(problem, folder):
    """Write and load the study of a problem: farms F0.., sites S0.., and a km for each unit of haul cost."""
    folder.mkdir(parents=True, exist_ok=True)
    farms, sites = (
        [f"{letter}{n}" for n in range(count)] for letter, count in zip("FS", problem.haul.shape, strict=True)
    )
    pd.DataFrame({"id": farms, "supply": problem.supply}).to_csv(folder / "farms.csv", index=False)
    pd.DataFrame(
        {
            "id": sites,
            "fixed_cost": problem.fixed_cost,
            "unit_cost": problem.unit_cost,
            "min_capacity": np.where(problem.min_capacity > 0, problem.min_capacity, np.nan),
            "max_capacity": np.where(np.isfinite(problem.max_capacity), problem.max_capacity, np.nan),
            "status": np.select([problem.must_open, problem.must_close], ["open", "closed"], "candidate"),
        }
    ).to_csv(folder / "sites.csv", index=False)
    pairs = [(farms[i], sites[j], problem.haul[i, j]) for i, j in np.argwhere(np.isfinite(problem.haul))]
    pd.DataFrame(pairs, columns=["farm", "site", "km"]).to_csv(folder / "distances.csv", index=False)
    (folder / "study.toml").write_text(
        'format = 1\n[inputs]\nfarms = "farms.csv"\nsites = "sites.csv"\ndistances = "distances.csv"\n'
        "[haul]\ncost_per_t_km = 1\n"
    )
    return load_study(folder).with_settings(
        {"plan.plants": problem.plants, "plan.whole_farms": problem.whole_farms}
    )


def solved_by_flags(study, measured, flags):
    """Solve with plan options and one --set, as the shared tables write them."""
    flags, _, setting = flags.partition("--set ")
    return solve(
        study.with_settings(dict([setting.split("=")] if setting else [])), measured, **options_of(flags)
    )


def options_of(flags):
    """Plan options as the shared tables write them, as keywords of `solve`."""
    options = {}
    for flag in flags.split("--")[1:]:
        name, _, value = flag.strip().partition(" ")
        read = {
            "method": str,
            "sites": lambda text: text.split(","),
            "plants": int,
            "whole-farms": lambda _: True,
        }
        options[name.replace("-", "_")] = read.get(name, float)(value)
    return options
