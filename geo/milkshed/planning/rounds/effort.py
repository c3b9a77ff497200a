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
    return Budget(int(share * iterations), stop, progress, by_clock=by_clock, share=share if by_clock else 1)
