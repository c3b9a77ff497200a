"""The smallest changes that give a study a plan. Each is offered only after a plan has been found with it."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from milkshed.phrases import counted, figure, isolated, joined
from milkshed.planning.formulating import within_limits
from milkshed.planning.no_plan.cause import Cause
from milkshed.planning.no_plan.pin_remedies import lift_choice, lift_locks, lift_pins, more_sites
from milkshed.planning.no_plan.trials import RoundValues, Trials, values_above, values_below
from milkshed.planning.remedy import Cell, Remedy, Table
from milkshed.planning.wording import about, milk
from milkshed.siting.infeasibility import plainly_impossible
from milkshed.siting.problem import Problem
from milkshed.study.settings.values import LARGEST_AMOUNT

Limits = Callable[[Trials], Iterator[Remedy]]  # yields the limits to raise
_A_LITTLE = 1.1
_MOST_TRIED = 3  # of the sites or sizes that might be enlarged


def find_remedies(trials: Trials, problem: Problem, cause: Cause, limits: Limits | None) -> Iterator[Remedy]:
    """Yield remedies, any one of which is enough. Without `limits`, those on hauls are tried."""
    search = _Search(trials, problem, cause)
    found = filter(None, search.changes(limits))
    if (
        first := next(found, None)
        or search.all_larger()
        or search.two_changes(limits)
        or search.leaving_at_a_price()
    ):
        yield first
        yield from found


def setting_remedy(verb: str, values: Mapping[str, Any]) -> Remedy:
    changes = (
        f"{key.rpartition('.')[2]} to {figure(value)}" for key, value in values.items() if value is not None
    )
    return Remedy(f"{verb} {joined(changes)}", dict(values))


class _Search:
    def __init__(self, trials: Trials, problem: Problem, cause: Cause) -> None:
        self.trials, self.study, self.problem, self.cause = trials, trials.study, problem, cause
        self.most_milk = float(problem.year.supply.sum(axis=1).max())

    def changes(self, limits: Limits | None) -> Iterator[Remedy | None]:
        trials = self.trials
        yield self.plants()
        yield lift_pins(trials)
        yield from limits(trials) if limits else [self.limits()]
        yield self.leaving()
        yield self.largest_size()
        yield self.larger_rows("sizes")
        yield self.larger_rows("sites")
        yield more_sites(trials, self.problem) or lift_choice(trials)
        yield lift_locks(trials, self.cause)
        yield self.splitting()
        yield self.least_size()
        yield self.least_sizes_in("sites", "lower the sites' own min_capacity to")
        yield self.least_sizes_in("sizes", "let every size run at")

    def two_changes(self, limits: Limits | None) -> Remedy | None:
        """Limits that reach the farms named, and a change for what else then stands in the way."""
        raised = {
            key: math.ceil(round(needed * 10, 6)) / 10
            for key, needed in self.cause.limits.items()
            if (limit := attrgetter(key)(self.study.settings)) is not None and limit < needed < math.inf
        }
        if not raised:
            return None
        trials = self.trials.after(first := setting_remedy("raise", raised))
        search = _Search(trials, trials.problem, Cause(""))
        second = next(filter(None, search.changes(limits)), None) or search.all_larger()
        return second and replace(
            second, text=f"{first.text}, and with that {second.text}", settings=raised | dict(second.settings)
        )

    def plants(self) -> Remedy | None:
        problem, asked = self.problem, self.problem.plants
        if asked is None or plainly_impossible(replace(problem, plants=None)):
            return None
        fewer = [count for count in reversed(problem.plant_counts) if 0 < count < asked]
        least_sizes = problem.min_capacity if problem.sizes is None else problem.sizes.min_capacity
        if asked in problem.plant_counts and not least_sizes.any():
            fewer = []  # one plant more never stands in the way
        if lower := self.trials.first([setting_remedy("lower", {"plan.plants": count}) for count in fewer]):
            return lower
        more = [count for count in problem.plant_counts if count > asked]
        found = self.trials.first([setting_remedy("raise", {"plan.plants": count}) for count in more])
        if found is None or not found.smallest:
            return found
        return replace(found, text=f"{found.text} (the least number that can work)")

    def limits(self) -> Remedy | None:
        haul = self.study.settings.haul
        keys = [key for key in ("limit_km", "limit_minutes") if getattr(haul, key) is not None]
        if plainly_impossible(replace(self.problem, haul=np.zeros_like(self.problem.haul))):
            return None  # no limit is in the way
        for key in keys:
            if remedy := self._least_limit(key, {}):
                return remedy
        if len(keys) < 2 or not (km := self._least_limit("limit_km", {"haul.limit_minutes": None})):
            return None
        both = self._least_limit("limit_minutes", {"haul.limit_km": km.settings["haul.limit_km"]})
        return both and replace(both, smallest=both.smallest and km.smallest)

    def _least_limit(self, key: str, others: dict[str, Any]) -> Remedy | None:
        def remedy_for(value: float) -> Remedy:
            return setting_remedy("raise", others | {f"haul.{key}": value})

        limit = getattr(self.study.settings.haul, key)
        # A little more is often enough, and spares a search of every road from every site.
        if remedy := self.trials.least(values_above(limit, limit * _A_LITTLE, typical=limit), remedy_for):
            return remedy
        measured = self.trials.widened
        spans = np.asarray(measured.km if key == "limit_km" else measured.minutes, dtype=float)
        spans = spans[np.ix_(self.problem.supply > 0, self.problem.usable_sites)]
        nearest = spans.min(axis=1, initial=np.inf)[self.problem.must_collect[self.problem.supply > 0]].max(
            initial=0
        )
        if np.isinf(nearest):
            return None
        return self.trials.least(
            values_above(limit, spans[np.isfinite(spans)].max(initial=0), typical=max(limit, nearest)),
            remedy_for,
        )

    def leaving(self) -> Remedy | None:
        in_reach = within_limits(self.study.settings.haul, self.trials.measured).any(axis=1)
        left = self.problem.supply[self.problem.must_collect & ~in_reach]
        if not len(left):
            return None
        what = f"{counted(len(left), 'farm')} ({about(self.study, left.sum())})"
        text = f"set plan.leave_unreachable = true to plan without {what}"
        return self.trials.first([Remedy(text, {"plan.leave_unreachable": True})])

    def leaving_at_a_price(self) -> Remedy | None:
        """Where several things stand in the way, a plan that leaves milk shows how much, and where."""
        problem = self.problem
        if problem.uncollected_cost is not None or not self.most_milk:
            return None
        cost = problem.delivered_cost()
        dearest = cost[np.isfinite(cost)].max(initial=0) + problem.fixed_cost.sum() / problem.supply.sum()
        price = min(10 ** math.ceil(math.log10(10 * dearest or 1)), LARGEST_AMOUNT)
        text = f"set plan.uncollected_cost_per_t = {figure(price)} to see what milk would be left"
        return self.trials.first([Remedy(text, {"plan.uncollected_cost_per_t": price})])

    def _capacities_above(self, size: float) -> RoundValues:
        """A max_capacity that holds all the milk may still rule out the standard size that does."""
        enough = max(self.most_milk, 0 if self.study.sizes is None else self.study.sizes["capacity"].max())
        return values_above(size, enough, typical=max(size, self.most_milk / len(self.study.sites)))

    def _sized(self, verb: str, key: str, tonnes: float) -> Remedy:
        """The setting is in t/day, whatever the study is shown in."""
        remedy, unit = setting_remedy(verb, {f"plant.{key}": tonnes}), self.study.units.milk
        return (
            remedy
            if unit.factor == 1
            else replace(remedy, text=f"{remedy.text} (that is {unit.text(tonnes)})")
        )

    def largest_size(self) -> Remedy | None:
        size = self.study.settings.plant.max_capacity
        if size is None or self.study.sites["max_capacity"].notna().all():
            return None
        return self.trials.least(
            self._capacities_above(size), lambda most: self._sized("raise", "max_capacity", most)
        )

    def larger_rows(self, table: Table, *, together: bool = False) -> Remedy | None:
        """A larger capacity for one of the sites or standard sizes concerned, or for all of them."""
        frame, largest = getattr(self.study, table), self.problem.largest_sizes
        sites = list(self.cause.sites) or self.problem.usable_sites.tolist() * (together or table == "sizes")
        if table == "sites":
            names = {
                int(row): isolated(frame["name"].iloc[row])
                for row in sites
                if np.isfinite(frame["max_capacity"].iloc[row])
            }
        else:
            rows = [] if largest is None else np.unique(largest[sites]).tolist()
            names = {row: f"the size {isolated(frame['size'].iloc[row])}" for row in rows}
        groups = [names] if together else [dict([each]) for each in names.items()][:_MOST_TRIED]
        return next(filter(None, (self._enlarged(table, each) for each in groups if each)), None)

    def all_larger(self) -> Remedy | None:
        return self.larger_rows("sites", together=True) or self.larger_rows("sizes", together=True)

    def _enlarged(self, table: Table, names: dict[int, str]) -> Remedy | None:
        """The least capacity to which these rows, or those of them that are smaller, must be raised."""
        column = "capacity" if table == "sizes" else "max_capacity"
        now = getattr(self.study, table)[column].tolist()

        def remedy_for(most: float) -> Remedy:
            rows = [row for row in names if now[row] < most]
            text = f"enlarge {joined(names[row] for row in rows)} to {milk(self.study, most)}"
            return Remedy(text, cells=tuple(Cell(table, row, column, most) for row in rows))

        return self.trials.least(self._capacities_above(min(now[row] for row in names)), remedy_for)

    def splitting(self) -> Remedy | None:
        remedy = Remedy("let farms split their milk", {"plan.whole_farms": False})
        return self.trials.first([remedy] * self.problem.whole_farms)

    def least_size(self) -> Remedy | None:
        size = self.study.settings.plant.min_capacity
        if not size or self.study.sites["min_capacity"].notna().all():
            return None
        return self.trials.least(
            values_below(min(size, self.most_milk)),
            lambda least: self._sized("lower", "min_capacity", least),
        )

    def least_sizes_in(self, table: Table, words: str) -> Remedy | None:
        frame = getattr(self.study, table)
        if frame is None or not (now := frame["min_capacity"].fillna(0).to_numpy()).any():
            return None

        def remedy_for(least: float) -> Remedy:
            rows = np.flatnonzero(now > least).tolist()
            cells = tuple(Cell(table, row, "min_capacity", least) for row in rows)
            return Remedy(f"{words} {milk(self.study, least)}", cells=cells)

        return self.trials.least(values_below(min(now.max(), self.most_milk)), remedy_for)
