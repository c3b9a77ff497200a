"""The reason that stands in place of a plan."""

from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted
from milkshed.planning.cause import Cause
from milkshed.planning.causes import find_cause
from milkshed.planning.formulating import make_problem
from milkshed.planning.remedies import find_remedies
from milkshed.planning.remedy import Remedy
from milkshed.planning.trials import Formulate, Trials
from milkshed.progress import Progress
from milkshed.siting.infeasibility import stranded_farms
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.stopping import Stop
from milkshed.study.study import Study


def why_impossible(
    study: Study,
    measured: Measurement,
    problem: Problem,
    progress: Progress,
    formulate: Formulate = make_problem,
) -> tuple[str, tuple[str, ...], tuple[Remedy, ...]]:
    """The cause and its remedies in words, the ids of the farms concerned, and the remedies themselves."""
    cause, remedies = find_cause(study, measured, problem), []
    time_limit = study.settings.plan.time_limit
    stop = Stop(None if time_limit is None else max(time_limit, 1), catch_interrupt=True)

    def report() -> None:
        progress("Looking for a remedy", None, f"No plan exists: {cause.headline}.")

    with stop.catching():  # the answer is known by now; only its advice is cut short
        if not cause.contradiction:
            report()
            trials = Trials(study, measured, stop, report, progress, formulate)
            if len(stranded_farms(problem)):  # how far they are may lie beyond what was measured
                cause = find_cause(study, trials.widened, problem)
            for remedy in find_remedies(trials, problem, cause):
                remedies.append(remedy)  # one by one, so that Ctrl-C keeps those found
    cut_short = " The search for remedies was cut short." * bool(stop.reason)
    return (
        _reason(cause, remedies) + cut_short,
        tuple(study.farms["id"].iloc[sorted(cause.farms)]),
        tuple(remedies),
    )


def _reason(cause: Cause, remedies: list[Remedy]) -> str:
    clauses = [
        remedy.text + " (this may not be the smallest change)" * (not remedy.smallest) for remedy in remedies
    ]
    choices = ", or ".join(filter(None, [*clauses, cause.advice]))
    choices = choices or "no one change was found that is enough; loosen the limits and sizes, or add sites"
    details = ["; ".join(cause.details)] if 0 < sum(map(len, cause.details)) <= 100 else cause.details
    lines = [f"No plan exists: {cause.headline}", *details, choices[0].upper() + choices[1:]]
    return "\n  ".join(f"{line.removesuffix('.')}." for line in lines)


def why_not_found(method: str, problem: Problem, record: Record) -> str:
    """Why there is no plan to show, although one may exist."""
    if record.stopped == "interrupt":
        return "No plan was found before the search was interrupted, though one may exist."
    if record.stopped == "time_limit":
        return "No plan was found within the time limit, though one may exist.\n  Raise time_limit."
    stuck = "could not fill every plant to its least size"
    if record.moves:
        reached = counted(len(record.moves[-1].sites), "plant")
        stuck = f"came to {reached}, and could not go on to {problem.plants}"
    return (
        f"No plan was found, though one may exist: {method} {stuck}.\n"
        "  Use the method exact, which finds a plan or proves that there is none."
    )
