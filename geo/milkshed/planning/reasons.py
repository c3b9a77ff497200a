"""The reason that stands in place of a plan."""

from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted
from milkshed.planning.causes import Cause, find_cause
from milkshed.planning.remedies import find_remedies
from milkshed.progress import Progress
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.stopping import Stop
from milkshed.study.study import Study

_REMEDY_SECONDS = 15.0


def why_impossible(
    study: Study, measured: Measurement, problem: Problem, progress: Progress
) -> tuple[str, tuple[str, ...]]:
    """The cause and its remedies, and the ids of the farms concerned."""
    cause, remedies = find_cause(study, measured, problem), []
    haul, time_limit = study.settings.haul, study.settings.plan.time_limit
    seconds = _REMEDY_SECONDS if time_limit is None else min(max(time_limit, 1), _REMEDY_SECONDS)
    with Stop(catch_interrupt=True).catching():  # the answer is known by now; only its advice is cut short
        if not cause.contradiction:
            if haul.limit_km is not None or haul.limit_minutes is not None:
                measured = measured.widened(progress=progress)
                cause = find_cause(study, measured, problem)
            progress("Looking for a remedy", None, "")
            for remedy in find_remedies(study, measured, problem, Stop(seconds)):
                remedies.append(remedy)  # one by one, so that Ctrl-C keeps those found
    return _reason(cause, remedies), tuple(study.farms["id"].iloc[sorted(cause.farms)])


def _reason(cause: Cause, remedies: list[str]) -> str:
    choices = ", or ".join(filter(None, [*remedies, cause.advice]))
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
