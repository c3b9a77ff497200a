"""Why a study has no plan: the first of the possible causes that holds."""

import numpy as np

from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted, joined
from milkshed.planning.no_plan.cause import Cause, Facts, first_few
from milkshed.planning.no_plan.reach_causes import broken_locks, farms_out_of_reach
from milkshed.planning.no_plan.size_causes import (
    farms_too_large,
    least_size_unmet,
    no_size_fits,
    too_little_room,
)
from milkshed.siting.infeasibility import unfillable_sites
from milkshed.siting.problem import Problem
from milkshed.study.study import Study


def find_cause(study: Study, measured: Measurement, problem: Problem) -> Cause:
    """The plainest reason why a problem that has no plan has none."""
    facts, checks = Facts(study, measured, problem), [_contradiction, no_size_fits, broken_locks]
    # A pinned site that cannot open at all is the cause, and not the reach or the room that goes with it.
    if not (problem.min_capacity > problem.max_capacity)[problem.must_open].any():
        checks += [farms_out_of_reach, too_little_room]
    checks += [least_size_unmet, farms_too_large, _wrong_count]
    return next(filter(None, (check(facts) for check in checks)), None) or _combination(facts)


def _contradiction(facts: Facts) -> Cause | None:
    problem, status = facts.problem, facts.study.sites["status"].to_numpy()
    clashes = [
        f"{facts.site_names[site]} "
        + ("must stay open, but is not among them" if status[site] == "open" else "is marked closed")
        for site in np.flatnonzero(problem.must_open & problem.must_close)
    ]
    if clashes:
        headline = "the chosen sites go against the sites table"
        advice = "choose other sites, or change the status in the sites table"
        return Cause(headline, first_few(clashes), advice, contradiction=True)
    named, chosen = facts.study.settings.plan.sites is not None, len(facts.usable)
    if named and problem.plants not in (None, chosen) and not len(unfillable_sites(problem)):
        headline = f"plants is {problem.plants}, but the choice of sites has {chosen}"
        return Cause(headline, advice="set only one of plants and sites", contradiction=True)
    return None


def _wrong_count(facts: Facts) -> Cause | None:
    problem, usable = facts.problem, facts.usable
    plants, kept = problem.plants, int(problem.must_open.sum())
    if plants is None or plants in problem.plant_counts:
        return None
    if plants > len(usable):
        return facts.given(Cause(f"plants is {plants}, but only {counted(len(usable), 'site')} can open"))
    if plants < kept:
        pinned = joined(facts.site_names[problem.must_open])
        return Cause(f"plants is {plants}, but {counted(kept, 'site')} must stay open: {pinned}")
    optional = np.sort(problem.max_capacity[usable[~problem.must_open[usable]]])[::-1]
    room = problem.max_capacity[problem.must_open].sum() + optional[: plants - kept].sum()
    supply = problem.year.supply @ problem.must_collect
    headline = (
        f"{counted(plants, 'plant')} can take {facts.milk(room)}{facts.at_largest(usable) or ' at most'}, "
        f"which is {facts.bare(supply.max() - room)} short of the {facts.bare(supply.max())} supplied"
    )
    return facts.given(Cause(headline + facts.during(int(supply.argmax()))), pinned_open=True)


def _combination(facts: Facts) -> Cause:
    """Each rule can be kept alone; it took a search to show that they cannot all be kept."""
    problem, usable, fullest = facts.problem, facts.usable, facts.problem.year.fullest
    total, when = problem.year.supply[fullest].sum(), facts.during(fullest)
    if (needed := problem.min_capacity[problem.must_open].sum()) > total:
        need = f"the sites that must open need {facts.milk(needed)}"
        headline = f"{need}, and the farms supply {facts.bare(total)}{when}"
        advice = f"lower their min_capacity by {facts.milk(needed - total)} in all"
        return facts.given(Cause(headline, advice=advice), pinned_open=True)
    least = "the least intake of its size" if problem.sizes else "its least size"
    least_sizes = (problem.sizes.min_capacity if problem.sizes else problem.min_capacity[usable]).any()
    limited = (problem.max_capacity[usable] < total).any()
    seasons = f" in every season (the fullest is{when.removeprefix(' in')})" if when else ""
    largest = "" if least_sizes else facts.at_largest(usable)
    demands = {
        "reach every farm": np.isinf(problem.haul[np.ix_(problem.must_collect, usable)]).any(),
        f"take all the milk{seasons}{largest}": limited or least_sizes,
        f"fill every plant to {least}": least_sizes,
        "keep every farm whole": problem.whole_farms,
    }
    sites = "sites" if problem.plants is None else counted(problem.plants, "site")
    who = f"no set of {sites} can" if facts.study.settings.plan.sites is None else "the chosen sites cannot"
    what = joined(demand for demand, applies in demands.items() if applies) or "take the milk"
    return facts.given(Cause(f"{who} {what}"), pinned_open=True)
