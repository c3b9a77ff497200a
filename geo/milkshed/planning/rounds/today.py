"""Today's network by rounds: each farm keeps its plant, and only the rounds are chosen."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from milkshed.errors import InputError
from milkshed.phrases import beyond, counted, figure, isolated, joined, listed
from milkshed.planning.plan import Plan
from milkshed.planning.rounds.audit import check_rounds
from milkshed.planning.rounds.effort import budget_for
from milkshed.planning.rounds.tabulating import with_rounds
from milkshed.progress import Progress
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.reassigning import Reassigner
from milkshed.rounds.search import Search
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.stopping import Stop

_SHARE = 0.25


def price_today(today: Plan, stop: Stop, progress: Progress) -> Plan:
    """A farm that no round can serve in time has a round of its own, which is listed as a breach."""
    study, measured, flows = today.study, today.measured, today.flows
    legs = measured._legs(progress)
    farm, site = measured._farm_rows(flows["farm"]), measured._site_rows(flows["site"])
    if len(cut_off := farm[np.isinf(legs.out_km[farm, site])]):
        raise InputError(
            "Today's network cannot be priced by rounds: no route leads from the current_site to "
            f"{listed(study.farms['name'].iloc[cut_off])}. Add those distances, or mend the roads."
        )
    haul, supply = np.full(measured.km.shape, np.inf), np.zeros(len(measured.farm_ids))
    haul[farm, site], supply[farm] = 0, flows["tonnes"]
    nothing, opened = np.zeros(len(measured.site_ids)), np.isfinite(haul).any(axis=0)
    fixed = Problem(supply, haul, nothing, nothing, nothing, nothing + np.inf, opened, ~opened)

    def problem_of(siting: Problem) -> RoundsProblem:
        return RoundsProblem(siting, study.settings.tanker, legs, measured.km, measured.minutes)

    late = ~problem_of(fixed).alone[farm, site]
    site_of = np.full(len(supply), -1)
    site_of[farm[~late]] = site[~late]
    problem = problem_of(replace(fixed, supply=np.where(site_of < 0, 0, supply)))
    budget = budget_for(study.settings.plan, len(farm), stop, progress, _SHARE)
    budget.label = "Pricing today's network"
    start = Reassigner(problem).following(tuple(np.flatnonzero(opened).tolist()), site_of)
    best = Search(problem, budget, study.settings.plan.seed).route(start)

    tours = [each.tour for each in best.rounds]
    tours += [(int(site[row]), (int(farm[row]),)) for row in np.flatnonzero(late)]
    today = with_rounds(today, legs, tours)
    check_rounds(today, legs)
    return replace(today, breaches=(*today.breaches, *_breaches(today)), stopped=stop.reason)


def _breaches(today: Plan) -> Iterator[str]:
    assert today.rounds is not None
    table, stops = today.rounds.table, today.rounds.stops
    for key, column in (("round_minutes", "minutes"), ("milk_minutes", "milk_minutes")):
        if (limit := getattr(today.study.settings.tanker, key)) is None:
            continue
        over = pd.merge(table[table[column] > limit * (1 + TOLERANCE)], stops, on="round")
        over = over.sort_values(column, ascending=False, kind="stable").drop_duplicates("farm")
        if len(over):
            farms = (
                f"{isolated(name)} ({beyond(minutes, limit)} minutes)"
                for name, minutes in zip(over["name"], over[column], strict=True)
            )
            yield (
                f"{counted(len(over), 'farm')} cannot be collected within the tanker's {key} of "
                f"{figure(limit)}, even alone: {joined(farms, 3)}."
            )
