"""How long the search for rounds goes on."""

from milkshed.progress import Progress
from milkshed.rounds.budget import Budget
from milkshed.stopping import Stop
from milkshed.study.settings.planning import PlanOptions

_FEWEST_ITERATIONS = 1000


def budget_for(options: PlanOptions, farms: int, stop: Stop, progress: Progress, share: float = 1) -> Budget:
    """A `share` of the work, or of the time. Only a time limit with no `iterations` makes the clock count."""
    by_clock = options.iterations is None and options.time_limit is not None
    if options.iterations is not None:
        iterations = options.iterations
    elif by_clock:
        iterations = max(60 * farms**2, _FEWEST_ITERATIONS)  # past this, a small study gains nothing
    else:
        iterations = max(min(20 * farms**2, 20_000 + 100 * farms, 400_000), _FEWEST_ITERATIONS)
    stage = stop.stage(share=share) if by_clock else stop
    budget = Budget(int(share * iterations), stage, by_clock=by_clock, progress=progress)
    budget.interrupted = stop.reason == "interrupt"
    return budget


def note_stop(budget: Budget, stop: Stop) -> None:
    """Tell `stop` what ended the search. A Ctrl-C that is not its to catch goes on up."""
    with stop.catching():
        if budget.interrupted:
            raise KeyboardInterrupt
        if not budget.work_done:
            stop.check()
