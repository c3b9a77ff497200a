"""Plans side by side."""

import time
from dataclasses import dataclass

import pandas as pd

from milkshed.distances.measurement import Measurement
from milkshed.frozen import immutable
from milkshed.phrases import counted
from milkshed.planning.formulating import make_problem
from milkshed.planning.plan import Plan, json_rows
from milkshed.planning.solving import make_plan, measurement_for, run_study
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

    def to_dict(self) -> dict[str, object]:
        """The same, ready for JSON."""
        return {"moved": json_rows(self.moved), "opened": list(self.opened), "closed": list(self.closed)}


def plan_difference(before: Plan, after: Plan) -> Difference:
    """The farms that change plant, and the sites opened and closed. The studies may differ.

    Args:
        before: The plan to measure from.
        after: The plan that takes its place.
    """
    was, now = (dict(zip(plan.farms["farm"], plan.farms["site"], strict=True)) for plan in (before, after))
    moved = [(farm, was.get(farm), now.get(farm)) for farm in was | now if was.get(farm) != now.get(farm)]
    old, new = before.plants["site"].tolist(), after.plants["site"].tolist()
    return Difference(
        moved=pd.DataFrame(moved, columns=["farm", "before", "after"], dtype=object),
        opened=tuple(site for site in new if site not in old),
        closed=tuple(site for site in old if site not in new),
    )


def best_by_count(
    study: Study, measured: Measurement | None = None, *, progress: Progress = silent
) -> list[Plan]:
    """The best plan for each number of plants that can work, within three of the cheapest number.

    Fewest plants first, each by the method exact with the study's gap and time limit. If no number
    works, the list holds the one Plan that says why.

    Args:
        study: What to plan. Its own number of plants and named sites are set aside.
        measured: Distances from `measure`, to save measuring again.
        progress: Called with the step, the share done and a detail.
    """
    study = study.with_settings({"plan.method": "exact", "plan.plants": None, "plan.sites": None})
    measured = measurement_for(study, measured, progress)
    step, started = "Comparing numbers of plants", time.monotonic()
    progress(step, 0, "the cheapest number")
    problem = make_problem(study, measured)
    cheapest = run_study(study, problem)
    if cheapest.best is None:
        return [make_plan(study, measured, problem, cheapest, started, progress)]
    best_count = len(cheapest.best.sites)
    plans = [
        make_plan(study.with_settings({"plan.plants": best_count}), measured, problem, cheapest, started)
    ]
    counts = [count for count in problem.plant_counts if 0 < abs(count - best_count) <= _EITHER_SIDE]
    for done, count in enumerate(counts, 1):
        progress(step, done / (len(counts) + 1), counted(count, "plant"))
        case, started = study.with_settings({"plan.plants": count}), time.monotonic()
        problem = make_problem(case, measured)
        record = run_study(case, problem)
        if record.best is not None:
            plans.append(make_plan(case, measured, problem, record, started))
    return sorted(plans, key=lambda plan: len(plan.plants))
