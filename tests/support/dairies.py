"""Small studies with every rule, as plain tables, and their answers by a model of those tables alone."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import tomlkit
from ortools.linear_solver import pywraplp

from milkshed import load_study

X = np.inf


@dataclass
class Dairy:
    """Farms F0.. and sites S0.., at a tariff of 1 a tonne-km. `farms` and `sites` hold further columns."""

    supply: list
    km: list
    farms: dict = field(default_factory=dict)
    sites: dict = field(default_factory=dict)
    sizes: list | None = None
    """Rows of size, capacity, fixed_cost, unit_cost, min_capacity and site."""
    settings: dict = field(default_factory=dict)

    def study(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        km = np.array(self.km, dtype=float)
        farms, sites = (
            [f"{letter}{n}" for n in range(count)] for letter, count in zip("FS", km.shape, strict=True)
        )
        pairs = [(farms[i], sites[j], km[i, j]) for i, j in np.argwhere(np.isfinite(km))]
        tables = {
            "farms": pd.DataFrame({"id": farms, "supply": self.supply, **self.farms}),
            "sites": pd.DataFrame({"id": sites, **self.sites}),
            "distances": pd.DataFrame(pairs, columns=["farm", "site", "km"]),
        }
        if self.sizes is not None:
            columns = ["size", "capacity", "fixed_cost", "unit_cost", "min_capacity", "site"]
            tables["sizes"] = pd.DataFrame([dict(zip(columns, row, strict=False)) for row in self.sizes])
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        head = {"format": 1, "inputs": {name: f"{name}.csv" for name in tables}, "haul": {"cost_per_t_km": 1}}
        (folder / "study.toml").write_text(tomlkit.dumps(head))
        return load_study(folder).with_settings(self.settings)


def random_dairy(seed, farms=7, sites=4):
    """Each rule is used by chance, so that the seeds mix them."""
    rng = np.random.default_rng([seed, 1962])

    def sometimes(chance):
        return rng.random() < chance

    supply = rng.uniform(1, 9, farms).round(1) * (rng.random(farms) > 0.05)
    km = (20 * np.hypot(*(rng.random((2, farms, 1)) - rng.random((2, 1, sites))))).round(2)
    share = supply.sum() / min(sites, 6)
    dairy = Dairy(supply, km, settings={"plant.fixed_cost": round(3 * share, 1), "plant.unit_cost": 1})
    options = {
        "haul.limit_km": (0.5, rng.uniform(8, 18)),
        "plant.max_capacity": (0.4, rng.uniform(1.5, 4) * share),
        "plant.min_capacity": (0.25, rng.uniform(0.3, 1.2) * share),
        "plan.plants": (0.25, int(rng.integers(1, sites + 1))),
        "plan.supply_factor": (0.3, rng.uniform(0.6, 1.4)),
        "plan.leave_unreachable": (0.4, True),
        "plan.uncollected_cost_per_t": (0.3, rng.uniform(6, 14)),
        "plan.whole_farms": (0.3, True),
    }
    dairy.settings |= {key: value for key, (chance, value) in options.items() if sometimes(chance)}
    if sometimes(0.3):
        dairy.sites["status"] = rng.choice(["candidate", "open", "closed"], sites, p=[0.6, 0.2, 0.2])
    if sometimes(0.3):
        dairy.sites["max_capacity"] = np.where(
            rng.random(sites) < 0.5, rng.uniform(1, 4, sites) * share, np.nan
        )
    if sometimes(0.5):
        owners = ["", "", "", *["S1"] * (2 * sometimes(0.5))]
        capacities = (rng.uniform(0.8, 4, len(owners)) * share).round(1)
        dairy.sizes = [
            (
                f"Size {n}",
                most,
                2 * (most * share) ** 0.5,
                rng.uniform(0, 2),
                most * rng.choice([0, 0, 0.5]),
                site,
            )
            for n, (most, site) in enumerate(zip(capacities, owners, strict=True))
        ]
    if sometimes(0.5):
        dairy.farms["June"] = rng.uniform(0, 9, farms).round(1)
        seasons = [{"column": "June"}, {"factor": 1.1}, {"factor": 0.4}][rng.integers(2) :]
        dairy.settings["seasons"] = [
            {"name": f"Season {n}", "days": int(rng.integers(30, 200)), **each}
            for n, each in enumerate(seasons)
        ]
    if sometimes(0.35):
        possible = (km <= dairy.settings.get("haul.limit_km", X)) & (
            dairy.sites.get("status", "") != "closed"
        )
        site = np.where(possible, rng.random(km.shape), -1).argmax(axis=1)
        locked = (rng.random(farms) < 2 / farms) & possible.any(axis=1)
        dairy.farms["locked_site"] = [f"S{j}" if yes else "" for j, yes in zip(site, locked, strict=True)]
    if sometimes(0.6):
        dairy.farms["current_site"] = [f"S{j}" for j in rng.integers(sites, size=farms)]
    return dairy


def _seasons(dairy):
    """The share of the year and the supplies of each season."""
    seasons = dairy.settings.get("seasons", [{"days": 1}])
    year, factor = sum(each["days"] for each in seasons), dairy.settings.get("plan.supply_factor", 1)
    return [
        (
            each["days"] / year,
            factor * each.get("factor", 1) * dairy.farms.get(each.get("column"), dairy.supply),
        )
        for each in seasons
    ]


def _largest(dairy, j):
    own = dairy.sites["max_capacity"][j] if "max_capacity" in dairy.sites else np.nan
    return dairy.settings.get("plant.max_capacity", X) if np.isnan(own) else own


def _sizes(dairy, j):
    """Capacity, fixed cost, unit cost and least intake of each size in the site's list."""
    least = dairy.settings.get("plant.min_capacity", 0)
    if dairy.sizes is None:
        return [
            (_largest(dairy, j), dairy.settings["plant.fixed_cost"], dairy.settings["plant.unit_cost"], least)
        ]
    rows = [row for row in dairy.sizes if row[5] == f"S{j}"] or [row for row in dairy.sizes if not row[5]]
    return [(row[1], row[2], row[3], max(row[4], least)) for row in rows]


def cost_today(dairy):
    current, seasons, total = (
        np.array([int(site[1:]) for site in dairy.farms["current_site"]]),
        _seasons(dairy),
        0,
    )
    mean = sum(weight * supply for weight, supply in seasons)
    for j in set(current):
        peak, sizes = max(supply[current == j].sum() for _, supply in seasons), _sizes(dairy, j)
        enough = [size for size in sizes if size[0] >= peak]
        allowed = [size for size in enough if size[3] <= size[0] <= _largest(dairy, j)]
        total += min(
            size[1] + size[2] * mean[current == j].sum() for size in allowed or enough or [max(sizes)]
        )
    return total + mean @ dairy.km[np.arange(len(mean)), current]


def least_cost(dairy):
    """The optimum or None, by SCIP on a model with a haul for each farm, season, site and size."""
    model, setting = pywraplp.Solver.CreateSolver("SCIP"), dairy.settings.get
    reach, price = dairy.km <= setting("haul.limit_km", X), setting("plan.uncollected_cost_per_t")
    planned = reach.any(axis=1) | (not setting("plan.leave_unreachable"))
    seasons = [(weight, supply * planned) for weight, supply in _seasons(dairy)]
    fullest, costs = np.argmax([supply.sum() for _, supply in seasons]), []
    plants = {
        (j, size): model.BoolVar("")
        for j in range(reach.shape[1])
        for size in _sizes(dairy, j)
        if size[0] <= _largest(dairy, j)
    }
    for j, status in enumerate(dairy.sites.get("status", ["candidate"] * reach.shape[1])):
        taken = model.Sum(chosen for (site, _), chosen in plants.items() if site == j)
        model.Add(taken >= int(status == "open"))
        model.Add(taken <= int(status != "closed"))
    if setting("plan.plants"):
        model.Add(model.Sum(plants.values()) == setting("plan.plants"))
    intake = {(s, plant): [] for s in range(len(seasons)) for plant in plants}
    for i, lock in enumerate(dairy.farms.get("locked_site", [""] * len(reach))):
        ways = [plant for plant in plants if reach[i, plant[0]] and lock in ("", f"S{plant[0]}")]
        ways += [None] * (price is not None and not lock)
        all_year = {way: model.BoolVar("") for way in ways} if setting("plan.whole_farms") else None
        for s, (weight, supply) in enumerate(seasons):
            if not supply[i]:
                continue
            shares = {way: model.NumVar(0, 1, "") for way in ways} if all_year is None else all_year
            model.Add(model.Sum(shares.values()) == 1)
            for way, share in shares.items():
                costs.append(
                    share * float(weight * supply[i] * (dairy.km[i, way[0]] + way[1][2] if way else price))
                )
                if way:
                    model.Add(share <= plants[way])
                    intake[s, way].append(share * float(supply[i]))
    for (s, plant), parts in intake.items():
        most, _, _, least = plant[1]
        model.Add(model.Sum(parts) <= plants[plant] * float(min(most, 1e4)))
        model.Add(model.Sum(parts) >= plants[plant] * float(least * (s == fullest)))
    model.Minimize(
        model.Sum(costs) + model.Sum(chosen * float(size[1]) for (_, size), chosen in plants.items())
    )
    exactly = pywraplp.MPSolverParameters()
    exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 1e-8)
    status = model.Solve(exactly)
    assert status in (model.OPTIMAL, model.INFEASIBLE)
    return model.Objective().Value() if status == model.OPTIMAL else None
