"""Planning a study by rounds, and pricing today's network by them. PyVRP is loaded only when they run."""

from milkshed.distances.measurement import Measurement
from milkshed.planning.plan import Plan
from milkshed.planning.rounds.formulating import measure_legs
from milkshed.progress import Progress
from milkshed.stopping import Stop
from milkshed.study.study import Study


def solve_rounds(
    study: Study, measured: Measurement, today: Plan | None, progress: Progress, *, catch_interrupt: bool
) -> tuple[Plan, Plan | None]:
    """The best plants and rounds found, and `today` with the best rounds found for it."""
    measure_legs(study, measured, progress)  # now, so that the time limit does not count it
    from milkshed.planning.rounds.causes import why_no_rounds
    from milkshed.planning.rounds.searching import search_rounds

    stop = Stop(study.settings.plan.time_limit, catch_interrupt=catch_interrupt)
    plan, today = search_rounds(study, measured, today, stop, progress)
    return why_no_rounds(plan, progress) if plan.status == "infeasible" else plan, today
