"""Remedies that lift what the planner has fixed by hand: pins, locks and the choice of sites."""

from dataclasses import replace

import numpy as np

from milkshed.phrases import listed
from milkshed.planning.no_plan.cause import Cause
from milkshed.planning.no_plan.trials import Trials
from milkshed.planning.pins import locks_by_site
from milkshed.planning.remedy import Cell, Remedy
from milkshed.planning.wording import named_or_counted
from milkshed.siting.infeasibility import shortages, stranded_farms
from milkshed.siting.problem import Problem
from milkshed.siting.transport import transport
from milkshed.study.study import Study

_MOST_TRIED = 12  # one at a time


def unpin_sites(trials: Trials) -> Remedy | None:
    """One site that need no longer stay open, or else all of them."""
    sites = trials.study.sites
    pinned = np.flatnonzero(sites["status"] == "open").tolist()
    if trials.study.settings.plan.sites is not None:
        return None

    def freeing(rows: list[int]) -> Remedy:
        return Remedy(f"let {listed(sites['name'].iloc[rows])} close", cells=_freed(rows))

    return _one_or_all(trials, [freeing([row]) for row in pinned], freeing(pinned))


def free_the_choice(trials: Trials) -> Remedy | None:
    if trials.study.settings.plan.sites is None:
        return None
    return trials.first([Remedy("leave the choice of sites free", {"plan.sites": None})])


def unlock_farms(trials: Trials, cause: Cause) -> Remedy | None:
    """The locks of the farms concerned, or those to one site, or else all of them."""
    study, locks = trials.study, locks_by_site(trials.study)
    ids, locked = study.farms["id"].to_numpy(), study.locked_sites
    concerned = [farm for farm in ids[list(cause.farms)] if farm in locked]
    groups = sorted(filter(None, [concerned, *locks.values()]), key=len)
    singly = [_unlocking(study, farms) for farms in groups[:_MOST_TRIED]]
    return _one_or_all(trials, singly, _unlocking(study, list(locked)))


def _one_or_all(trials: Trials, singly: list[Remedy], together: Remedy) -> Remedy | None:
    if not singly or not trials.works(together):
        return None
    return trials.first([each for each in singly[:_MOST_TRIED] if each != together]) or together


def _unlocking(study: Study, ids: list[str]) -> Remedy:
    farms, names, locked = study.farms, study.names("site"), study.locked_sites
    rows = np.flatnonzero(farms["id"].isin(ids)).tolist()
    who = named_or_counted(farms["name"].iloc[rows], "farm")
    sites = listed(dict.fromkeys(names[locked[farm]] for farm in ids))
    cells = tuple(Cell("farms", row, "locked_site", "") for row in rows)
    return Remedy(f"unlock {who} from {sites}", cells=cells)


def _freed(rows: list[int]) -> tuple[Cell, ...]:
    return tuple(Cell("sites", row, "status", "candidate") for row in rows)


def open_more_sites(trials: Trials) -> Remedy | None:
    """Closed or unchosen sites to open: the cheapest one that is enough, or else a few, greedily."""
    problem, sites, chosen = trials.problem, trials.study.sites, trials.study.settings.plan.sites
    spare = problem.must_close & (problem.min_capacity <= problem.max_capacity)
    if chosen is not None:
        spare &= (sites["status"] != "closed").to_numpy()

    def opening(rows: list[int]) -> Problem:
        added = np.isin(np.arange(len(spare)), rows)
        return replace(problem, must_open=problem.must_open | added, must_close=problem.must_close & ~added)

    def remedy_for(rows: list[int]) -> Remedy:
        text = f"open {listed(sites['name'].iloc[sorted(rows)], most=len(rows))}"
        if chosen is None:
            return Remedy(text, cells=_freed(rows))
        ids = (*chosen, *sites["id"].iloc[sorted(rows)])
        return Remedy(f"{text} as well" if chosen else text, {"plan.sites": ids})

    added: list[int] = []
    left, candidates = _milk_left_over(problem), np.flatnonzero(spare).tolist()
    if not candidates or _milk_left_over(opening(candidates)) > 0:
        return None
    if not left:  # there is room, so the obstacle is a count or a least size, which any site may lift
        return _one_or_all(trials, [remedy_for([site]) for site in candidates], remedy_for(candidates))
    while candidates and left > 0:
        scores = {}
        for site in candidates:
            trials.stop.check()
            scores[site] = _score(opening([*added, site]))
        site = min(candidates, key=scores.__getitem__)
        added.append(site)
        candidates.remove(site)
        left = scores[site][0]
    return trials.first([remedy_for(added)])


def _score(problem: Problem) -> tuple[float, float]:
    plan = transport(problem.without_least_sizes(), problem.usable_sites, problem.largest_sizes)
    return (_milk_left_over(problem), np.inf) if plan is None else (0, plan.total_cost)


def _milk_left_over(problem: Problem) -> float:
    stranded = problem.supply[stranded_farms(problem)].sum()
    return float(stranded + sum(group.supply - group.capacity for group in shortages(problem)))
