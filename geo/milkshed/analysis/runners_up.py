"""How close the race was, found within a bounded time."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from milkshed.analysis.alternatives import (
    UNPROVED,
    cheapest_first,
    free_choice,
    ranked_plan,
    ranked_sets,
    with_warning,
)
from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.planning.pins import assumed, given_that
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.siting.methods import run_method
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution
from milkshed.stopping import OutOfTimeError, Stop

_CLOSE = 0.01  # a share of the cost that the errors of the inputs may well exceed


@dataclass(frozen=True, eq=False)
class RunnersUp:
    """The cheapest plans with other sites than a given plan's."""

    plans: tuple[Plan, ...]
    extra_shares: tuple[float, ...]
    """How much more each costs, as a share of the given plan's cost."""
    complete: bool
    """False if time ran out, so that a closer plan may be missing."""
    sentence: str
    """How close the nearest comes; empty where there is nothing to say."""


def runners_up(plan: Plan, count: int = 3, *, seconds: float = 20, progress: Progress = silent) -> RunnersUp:
    """As `next_best`, but within a time for all the searches together. A plan by rounds has none.

    Args:
        plan: The plan to rank the others against.
        count: How many plans to give, at most.
        seconds: When to stop searching, and make do with the best plans seen.
        progress: Called with the step, the share done and a detail.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path"))
    >>> milkshed.runners_up(milkshed.solve(study)).sentence
    'The runner-up, which adds Kihelkonna, costs 15.8% more.'
    """
    if count < 0:
        raise InputError(f"The number of runners-up is {count}. Give 0 or more.")
    plan = plan._year or plan
    if not plan.total_cost or plan.rounds is not None or not count:
        return RunnersUp((), (), True, "")
    study, problem = free_choice(plan)
    stop, records, ranked = Stop(seconds), list[Record](), list[Solution]()

    def solver(part: Problem) -> Record:
        stop.check()
        progress("Finding the runners-up", len(ranked) / count, f"search {len(records) + 1}")
        share = stop.stage(seconds / 4)  # so that one hard search leaves time for others
        records.append(run_method(part, "prove", gap=study.settings.plan.gap, stop=share))
        return records[-1]

    complete = False
    with suppress(OutOfTimeError):
        for found in ranked_sets(plan, problem, solver):
            ranked.append(found)
            if len(ranked) == count:
                break
        complete = all(record.proved for record in records)
    if not complete:
        seen = {record.best.sites: record.best for record in records if record.best}
        ranked = sorted(seen.values(), key=lambda each: each.total_cost)[:count]
    others = [ranked_plan(plan, study, problem, found, stop) for found in ranked]
    return in_order(plan, others, complete=complete)


def in_order(plan: Plan, others: Sequence[Plan], *, complete: bool) -> RunnersUp:
    plans = tuple(each if complete else with_warning(each, UNPROVED) for each in cheapest_first(others))
    shares = tuple((other.total_cost or 0) / (plan.total_cost or 1) - 1 for other in plans)
    return RunnersUp(plans, shares, complete, _sentence(plan, plans, shares, complete=complete))


def _sentence(plan: Plan, others: tuple[Plan, ...], shares: tuple[float, ...], *, complete: bool) -> str:
    if not others:
        study = plan.study.with_settings({"plan.sites": None})
        none = f"No other set of sites works{given_that(assumed(study))}."
        return none if complete else "No runner-up was found in the time allowed."
    names, share = plan.study.names("site"), shares[0]
    added = listed(names[site] for site in others[0].sites if site not in plan.sites)
    dropped = listed(names[site] for site in plan.sites if site not in others[0].sites)
    how = f"has {added} in place of {dropped}" if added and dropped else f"adds {added}"
    how = how if added else f"does without {dropped}"
    percent = abs(share) * 100
    amount = f"{percent:.1f}%" if percent >= 1 else f"{percent:.2f}%" if percent >= 0.005 else "under 0.01%"
    costs = "the same" if abs(share) < 1e-9 else f"{amount} {'more' if share > 0 else 'less'}"
    who = "The runner-up" if complete else "The closest plan found in the time allowed"
    close = " So small a difference may be outweighed by what the study leaves out." * (abs(share) < _CLOSE)
    return f"{who if share > -1e-9 else 'Another plan'}, which {how}, costs {costs}.{close}"
