"""Plans side by side."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from milkshed.distances.measurement import Measurement
from milkshed.frozen import immutable
from milkshed.phrases import counted
from milkshed.planning.formulating import make_problem
from milkshed.planning.json_rows import json_rows
from milkshed.planning.plan import Plan
from milkshed.planning.solving import completed, make_plan, measurement_for, run_study, solve_among_many
from milkshed.planning.today.comparing import milk_moved, plant_changes
from milkshed.planning.today.pricing import todays_network
from milkshed.progress import Progress, silent
from milkshed.study.study import Study

_EITHER_SIDE = 3


@immutable
@dataclass(frozen=True, eq=False)
class Difference:
    """What changes from one plan to another."""

    moved: pd.DataFrame
    """farm, before, after: the farms whose main plant changes. None stands for no plant."""
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    resized: tuple[str, ...] = ()
    """Sites open in both that take another standard size, or else over 1% more or less milk at their peak."""
    tonnes_moved: float = 0.0
    """The milk that changes plant, t/day, with that of split farms."""

    def to_dict(self) -> dict[str, object]:
        """The same, ready for JSON."""
        return {
            "moved": json_rows(self.moved),
            "opened": list(self.opened),
            "closed": list(self.closed),
            "resized": list(self.resized),
            "tonnes_moved": self.tonnes_moved,
        }


def plan_difference(before: Plan, after: Plan) -> Difference:
    """The farms that change plant, and the sites opened and closed. The studies may differ.

    Args:
        before: The plan to measure from.
        after: The plan that takes its place.
    """
    was, now = (dict(zip(plan.farms["farm"], plan.farms["site"], strict=True)) for plan in (before, after))
    moved = [(farm, was.get(farm), now.get(farm)) for farm in was | now if was.get(farm) != now.get(farm)]
    old, new = before.plants["site"].tolist(), after.plants["site"].tolist()
    plants = plant_changes(before, after)
    return Difference(
        moved=pd.DataFrame(moved, columns=["farm", "before", "after"], dtype=object),
        opened=tuple(site for site in new if site not in old),
        closed=tuple(site for site in old if site not in new),
        resized=tuple(plants["site"][plants["change"] == "resized"]),
        tonnes_moved=float(milk_moved(before, after)["tonnes"].sum()),
    )


def with_today(plans: Sequence[Plan]) -> list[Plan]:
    """The plans, after today's network if one of them knows it and it is not among them.

    Args:
        plans: The plans to compare.
    """
    today = next((plan.today for plan in plans if plan.today), None)
    return list(plans) if today is None or any(plan.is_today for plan in plans) else [today, *plans]


def baseline_of(plans: Sequence[Plan]) -> int:
    """Which plan a comparison measures from, counting from 0: today's network, or else the cheapest.

    Args:
        plans: The plans to compare.
    """
    ranks = [(not plan.is_today, not plan.found, plan.total_cost or 0) for plan in plans]
    return min(range(len(plans)), key=ranks.__getitem__, default=0)


def best_by_count(
    study: Study, measured: Measurement | None = None, *, progress: Progress = silent
) -> list[Plan]:
    """The best plan for each number of plants that can work, within three of the cheapest number.

    Fewest plants first, each by the method exact with the study's gap and time limit. If no number
    works, the list holds the one Plan that says why. With rounds, each is a search of its own, and only
    one plant more and one fewer are tried.

    Args:
        study: What to plan. Its own number of plants and named sites are set aside.
        measured: Distances from `measure`, to save measuring again.
        progress: Called with the step, the share done and a detail.
    """
    study = study.with_settings({"plan.method": "exact", "plan.plants": None, "plan.sites": None})
    measured = measurement_for(study, measured, progress)
    if study.settings.plan.rounds:
        return _by_rounds(study, measured, progress)
    today = todays_network(study, measured, progress)
    return [completed(plan, today) for plan in _by_direct_hauls(study, measured, progress)]


def _by_rounds(study: Study, measured: Measurement, progress: Progress) -> list[Plan]:
    free = solve_among_many(study, measured, progress)
    if not free.found:
        return [free]
    cases = (study.with_settings({"plan.plants": max(len(free.sites) + step, 0)}) for step in (-1, 1))
    fewer, more = (solve_among_many(case, measured, progress) for case in cases)
    return [plan for plan in (fewer, free, more) if plan.found]


def _by_direct_hauls(study: Study, measured: Measurement, progress: Progress) -> list[Plan]:
    step, started = "Comparing numbers of plants", time.monotonic()
    progress(step, 0, "the cheapest number")
    problem = make_problem(study, measured)
    cheapest = run_study(study, problem)
    if cheapest.best is None:
        return [make_plan(study, measured, problem, cheapest, started, progress)]
    best_count = len(cheapest.best.sites)
    case = study.with_settings({"plan.plants": best_count})
    plans = [make_plan(case, measured, problem, cheapest, started)]
    counts = [count for count in problem.plant_counts if 0 < abs(count - best_count) <= _EITHER_SIDE]
    for done, count in enumerate(counts, 1):
        progress(step, done / (len(counts) + 1), counted(count, "plant"))
        case, started = study.with_settings({"plan.plants": count}), time.monotonic()
        problem = make_problem(case, measured)
        record = run_study(case, problem)
        if record.best is not None:
            plans.append(make_plan(case, measured, problem, record, started))
    return sorted(plans, key=lambda plan: len(plan.plants))
