"""Planning a study by rounds, and pricing today's network by them. PyVRP is loaded only when they run."""

from collections.abc import Callable

from milkshed.distances.measurement import Measurement
from milkshed.planning.plan import Plan
from milkshed.planning.rounds.formulating import legs_for
from milkshed.progress import Progress
from milkshed.stopping import Stop
from milkshed.study.study import Study


def solve_rounds(
    study: Study,
    measured: Measurement,
    direct: Callable[[Study], Plan],
    stop: Stop,
    progress: Progress,
    today: Plan | None = None,
) -> Plan:
    """The best plants and rounds found. `direct` plans a study by direct hauls; `today` is by rounds."""
    legs = legs_for(study, measured, progress)
    from milkshed.planning.rounds.searching import planned

    return planned(study, measured, legs, direct, stop, progress, today)


def price_today(today: Plan, stop: Stop, progress: Progress) -> Plan:
    """Today's network with the best rounds found for it, in a share of the time."""
    legs = legs_for(today.study, today.measured, progress)
    from milkshed.planning.rounds.today import by_rounds

    return by_rounds(today, legs, stop, progress)
