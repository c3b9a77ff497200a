"""Causes that lie in the plants' sizes: too little room, or a least size that cannot be met."""

from collections import defaultdict

import numpy as np

from milkshed.phrases import counted, isolated, joined
from milkshed.planning.no_plan.cause import Cause, Facts, first_few
from milkshed.siting.infeasibility import Shortage, oversized_farms, shortages, unfillable_sites


def no_size_fits(facts: Facts) -> Cause | None:
    """Sites that are needed, and that may take none of the standard sizes."""
    problem, table = facts.problem, facts.study.sizes
    if problem.sizes is None or table is None:
        return None
    without = ~problem.sizes.offered.any(axis=1) & ~problem.must_close
    locked_to = np.isin(np.arange(len(without)), facts.lock[problem.must_collect])
    needed = without & (problem.must_open | locked_to)
    if not needed.any() and (len(facts.usable) or not without.any()):
        return None
    rows = table[["size", "capacity"]].to_numpy()
    sizes = joined(f"{isolated(size)} ({facts.milk(most)})" for size, most in rows)
    who = joined(facts.site_names[needed]) if needed.any() else "any site"
    detail = f"The sizes are {sizes}, and each is ruled out by min_capacity, max_capacity or its site"
    cause = Cause(f"there is no size for {who}", (detail,), sites=tuple(np.flatnonzero(needed)))
    return facts.given(cause, pinned_open=bool(needed.any()))


def too_little_room(facts: Facts) -> Cause | None:
    if not (groups := shortages(facts.problem)):
        return None
    short: dict[int | None, float] = defaultdict(float)
    for group in groups:
        short[group.season] += group.supply - group.capacity
    worst = max(short, key=short.__getitem__)
    lacking, groups = facts.milk(short[worst]), [group for group in groups if group.season == worst]
    details = [_shortage(facts, group) for group in groups]
    if others := [facts.during(season) for season in short if season != worst]:
        details.append(f"Capacity is also lacking{','.join(others)}")
    farms = np.concatenate([group.farms for group in groups])
    sites = np.concatenate([group.sites for group in groups])
    headline = f"{lacking} of capacity is lacking{facts.during(worst)}{facts.at_largest(sites)}"
    advice = f"add {lacking} within their reach"
    return facts.given(Cause(headline, first_few(details), advice, tuple(farms), tuple(sites)))


def _shortage(facts: Facts, group: Shortage) -> str:
    count, who = len(group.farms), joined(facts.farm_names[group.farms])
    if count > 3:
        is_all = count == (facts.problem.supply > 0).sum()
        who = f"All {count:,} farms" if is_all else f"{count:,} farms ({who})"
    return (
        f"{who} {'supplies' if count == 1 else 'supply'} {facts.milk(group.supply)}, and can reach only "
        f"{joined(facts.site_names[group.sites])}, with room for {facts.milk(group.capacity)}"
    )


def least_size_unmet(facts: Facts) -> Cause | None:
    problem, year, details = facts.problem, facts.problem.year, []
    for site in unfillable_sites(problem):
        least, most = problem.min_capacity[site], problem.max_capacity[site]
        within_reach = year.supply[year.fullest, np.isfinite(problem.haul[:, site])].sum()
        has = f"only {facts.bare(within_reach)} is within its reach{facts.during(year.fullest)}"
        if most < min(within_reach, least):
            has = f"its largest size is {facts.milk(most)}"
        at_any = " at any size" * (problem.sizes is not None)
        details.append(f"{facts.site_names[site]} needs {facts.milk(least)}{at_any}, and {has}")
    if not details:
        return None
    headline = f"{counted(len(details), 'site')} that must open cannot take enough milk"
    return facts.given(Cause(headline, first_few(details)), pinned_open=True)


def farms_too_large(facts: Facts) -> Cause | None:
    problem, usable = facts.problem, facts.usable
    if not problem.whole_farms or not len(farms := oversized_farms(problem)):
        return None
    room = np.where(np.isfinite(problem.haul[:, usable]), problem.max_capacity[usable], 0)
    sites, season = usable[room[farms].argmax(axis=1)], problem.year.supply.argmax(axis=0)
    details = [
        f"{facts.farm_names[farm]} supplies {facts.milk(problem.peak_supply[farm])}"
        f"{facts.during(season[farm])}, and the largest plant in its reach takes "
        f"{facts.milk(room[farm].max())}"
        for farm in farms
    ]
    headline = f"{counted(len(farms), 'farm')} cannot fit whole into any plant{facts.at_largest(sites)}"
    advice = "allow a larger plant there"
    return facts.given(Cause(headline, first_few(details), advice, tuple(farms), tuple(np.unique(sites))))
