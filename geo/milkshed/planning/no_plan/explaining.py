"""The reason that stands in place of a plan."""

from dataclasses import replace

from milkshed.phrases import counted
from milkshed.planning.formulating import make_problem
from milkshed.planning.no_plan.cause import Cause
from milkshed.planning.no_plan.diagnosis import find_cause
from milkshed.planning.no_plan.remedies import RaiseLimits, find_remedies, raise_haul_limits
from milkshed.planning.no_plan.trials import Formulate, Trials
from milkshed.planning.plan import Plan
from milkshed.planning.remedy import Remedy
from milkshed.progress import Progress
from milkshed.siting.infeasibility import stranded_farms
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.stopping import Reason, Stop
from milkshed.study.study import Study


def remedy_stop(study: Study) -> Stop:
    """The answer is known by now, so the time limit and Ctrl-C cut only its advice short."""
    time_limit = study.settings.plan.time_limit
    return Stop(None if time_limit is None else max(time_limit, 1), catch_interrupt=True)


def explained(
    empty: Plan,
    problem: Problem,
    stop: Stop,
    progress: Progress,
    formulate: Formulate = make_problem,
    known: Cause | None = None,
    raise_limits: RaiseLimits = raise_haul_limits,
) -> Plan:
    """A plan that does not exist, with its cause, the farms concerned and its remedies.

    Rounds pass their own way to `formulate` a trial and, where the tanker is at fault, the last two.
    """
    study, measured, remedies = empty.study, empty.measured, []
    cause = known or find_cause(study, measured, problem)

    def report() -> None:
        progress("Looking for a remedy", None, f"No plan exists: {cause.headline}.")

    with stop.catching():
        if not cause.contradiction:
            report()
            trials = Trials(study, measured, problem, formulate, stop, progress, report)
            if not known and len(stranded_farms(problem)):
                cause = find_cause(study, trials.widened, problem)  # they may lie beyond what was measured
            for remedy in find_remedies(trials, cause, raise_limits):
                remedies.append(remedy)  # one by one, so that Ctrl-C keeps those found
    return replace(
        empty,
        reason=_reason(cause, remedies, cut_short=bool(stop.reason)),
        stranded=tuple(study.farms["id"].iloc[sorted(cause.farms)]),
        remedies=tuple(remedies),
    )


def _reason(cause: Cause, remedies: list[Remedy], *, cut_short: bool) -> str:
    unsure = " (this may not be the smallest change)"
    clauses = [remedy.text if remedy.smallest else remedy.text + unsure for remedy in remedies]
    choices = ", or ".join(filter(None, [*clauses, cause.advice]))
    choices = choices or "no one change was found that is enough; loosen the limits and sizes, or add sites"
    details = ["; ".join(cause.details)] if 0 < sum(map(len, cause.details)) <= 100 else cause.details
    lines = [f"No plan exists: {cause.headline}", *details, choices[0].upper() + choices[1:]]
    ending = " The search for remedies was cut short." * cut_short
    return "\n  ".join(f"{line.removesuffix('.')}." for line in lines) + ending


def why_stopped(stopped: Reason | None) -> str:
    if stopped == "interrupt":
        return "No plan was found before the search was interrupted, though one may exist."
    return "No plan was found within the time limit, though one may exist.\n  Raise time_limit."


def why_not_found(method: str, problem: Problem, record: Record) -> str:
    """Why there is no plan to show, although one may exist."""
    if record.stopped:
        return why_stopped(record.stopped)
    stuck = "could not fill every plant to its least size"
    if record.moves:
        reached = counted(len(record.moves[-1].sites), "plant")
        stuck = f"came to {reached}, and could not go on to {problem.plants}"
    return (
        f"No plan was found, though one may exist: {method} {stuck}.\n"
        "  Use the method exact, which finds a plan or proves that there is none."
    )
