"""The smallest changes that give a study a plan. Each is offered only after a plan has been found with it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from milkshed.phrases import counted, figure
from milkshed.planning.formulating import within_limits
from milkshed.planning.no_plan.cause import Cause
from milkshed.planning.no_plan.pin_remedies import free_the_choice, open_more_sites, unlock_farms, unpin_sites
from milkshed.planning.no_plan.size_remedies import (
    enlarge_all,
    enlarge_one,
    lower_min_capacities,
    lower_min_capacity,
    raise_max_capacity,
)
from milkshed.planning.no_plan.trials import Trials, values_above
from milkshed.planning.remedy import Remedy, setting_remedy
from milkshed.planning.wording import about
from milkshed.siting.infeasibility import plainly_impossible
from milkshed.study.settings.values import LARGEST_AMOUNT

RaiseLimits = Callable[[Trials], Iterable[Remedy]]  # those on hauls, or else the tanker's
_A_LITTLE = 1.1


def find_remedies(trials: Trials, cause: Cause, raise_limits: RaiseLimits) -> Iterator[Remedy]:
    """Yield remedies, any one of which is enough."""
    found = filter(None, _single_changes(trials, cause, raise_limits))
    if first := (
        next(found, None)
        or _enlarge_all(trials, cause)
        or _two_changes(trials, cause, raise_limits)
        or _leave_at_a_price(trials)
    ):
        yield first
        yield from found


def _single_changes(trials: Trials, cause: Cause, raise_limits: RaiseLimits) -> Iterator[Remedy | None]:
    yield _change_count(trials)
    yield unpin_sites(trials)
    yield from raise_limits(trials)
    yield _leave_unreachable(trials)
    yield raise_max_capacity(trials)
    yield enlarge_one(trials, "sizes", list(cause.sites or trials.problem.usable_sites))
    yield enlarge_one(trials, "sites", list(cause.sites))
    yield open_more_sites(trials) or free_the_choice(trials)
    yield unlock_farms(trials, cause)
    if trials.problem.whole_farms:
        yield trials.first([Remedy("let farms split their milk", {"plan.whole_farms": False})])
    yield lower_min_capacity(trials)
    yield lower_min_capacities(trials, "sites", "lower the sites' own min_capacity to")
    yield lower_min_capacities(trials, "sizes", "let every size run at")


def _enlarge_all(trials: Trials, cause: Cause) -> Remedy | None:
    sites = list(cause.sites or trials.problem.usable_sites)
    return enlarge_all(trials, "sites", sites) or enlarge_all(trials, "sizes", sites)


def _two_changes(trials: Trials, cause: Cause, raise_limits: RaiseLimits) -> Remedy | None:
    """Limits that reach the farms named, and a change for what else then stands in the way."""
    raised = {
        key: math.ceil(round(needed * 10, 6)) / 10
        for key, needed in cause.limits.items()
        if (limit := attrgetter(key)(trials.study.settings)) is not None and limit < needed < math.inf
    }
    if not raised:
        return None
    first = setting_remedy("raise", raised)
    trials, unknown = trials.after(first), Cause("")
    found = filter(None, _single_changes(trials, unknown, raise_limits))
    if not (second := next(found, None) or _enlarge_all(trials, unknown)):
        return None
    text = f"{first.text}, and with that {second.text}"
    return replace(second, text=text, settings=raised | dict(second.settings))


def _change_count(trials: Trials) -> Remedy | None:
    problem, asked = trials.problem, trials.problem.plants
    if asked is None or plainly_impossible(replace(problem, plants=None)):
        return None
    fewer = [count for count in reversed(problem.plant_counts) if 0 < count < asked]
    least_sizes = problem.min_capacity if problem.sizes is None else problem.sizes.min_capacity
    if asked in problem.plant_counts and not least_sizes.any():
        fewer = []  # one plant more never stands in the way
    if lower := trials.first([setting_remedy("lower", {"plan.plants": count}) for count in fewer]):
        return lower
    more = [count for count in problem.plant_counts if count > asked]
    found = trials.first([setting_remedy("raise", {"plan.plants": count}) for count in more])
    if found is None or not found.smallest:
        return found
    return replace(found, text=f"{found.text} (the least number that can work)")


def raise_haul_limits(trials: Trials) -> list[Remedy]:
    """One limit, or else both."""
    haul, problem = trials.study.settings.haul, trials.problem
    keys = [key for key in ("limit_km", "limit_minutes") if getattr(haul, key) is not None]
    if plainly_impossible(replace(problem, haul=np.zeros_like(problem.haul))):
        return []  # no limit is in the way
    for key in keys:
        if remedy := _least_limit(trials, key, {}):
            return [remedy]
    if len(keys) < 2 or not (km := _least_limit(trials, "limit_km", {"haul.limit_minutes": None})):
        return []
    both = _least_limit(trials, "limit_minutes", {"haul.limit_km": km.settings["haul.limit_km"]})
    return [replace(both, smallest=both.smallest and km.smallest)] if both else []


def _least_limit(trials: Trials, key: str, others: dict[str, Any]) -> Remedy | None:
    def remedy_for(value: float) -> Remedy:
        return setting_remedy("raise", others | {f"haul.{key}": value})

    problem, limit = trials.problem, getattr(trials.study.settings.haul, key)
    # A little more is often enough, and spares a search of every road from every site.
    if remedy := trials.least(values_above(limit, limit * _A_LITTLE, typical=limit), remedy_for):
        return remedy
    spans = np.asarray(trials.widened.km if key == "limit_km" else trials.widened.minutes, dtype=float)
    spans = spans[:, problem.usable_sites]
    needed = spans[problem.must_collect].min(axis=1, initial=np.inf).max(initial=0)
    if np.isinf(needed):
        return None
    longest = spans[np.isfinite(spans) & (problem.supply > 0)[:, None]].max(initial=0)
    return trials.least(values_above(limit, longest, typical=max(limit, needed)), remedy_for)


def _leave_unreachable(trials: Trials) -> Remedy | None:
    in_reach = within_limits(trials.study.settings.haul, trials.measured).any(axis=1)
    left = trials.problem.supply[trials.problem.must_collect & ~in_reach]
    if not len(left):
        return None
    what = f"{counted(len(left), 'farm')} ({about(trials.study, left.sum())})"
    text = f"set plan.leave_unreachable = true to plan without {what}"
    return trials.first([Remedy(text, {"plan.leave_unreachable": True})])


def _leave_at_a_price(trials: Trials) -> Remedy | None:
    """Where several things stand in the way, a plan that leaves milk shows how much, and where."""
    problem = trials.problem
    if problem.uncollected_cost is not None or not trials.most_milk:
        return None
    cost = problem.delivered_cost()
    dearest = cost[np.isfinite(cost)].max(initial=0) + problem.fixed_cost.sum() / problem.supply.sum()
    price = min(10 ** math.ceil(math.log10(10 * dearest or 1)), LARGEST_AMOUNT)
    text = f"set plan.uncollected_cost_per_t = {figure(price)} to see what milk would be left"
    return trials.first([Remedy(text, {"plan.uncollected_cost_per_t": price})])
