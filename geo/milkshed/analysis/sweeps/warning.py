"""What a planner should know before trusting a sweep."""

import pickle
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from milkshed.analysis.sweeps.cases import Case
from milkshed.analysis.sweeps.job import Outcome
from milkshed.distances.measurement import Measurement
from milkshed.phrases import figure, joined
from milkshed.planning.assembling import assemble
from milkshed.planning.doubts import find_doubts
from milkshed.planning.formulating import make_problem
from milkshed.planning.warning import input_warnings, out_of_reach
from milkshed.siting.transport import transport
from milkshed.study.study import Study

_MOST_LOOKED_AT = 20  # of the cases, evenly spread, since a large sweep repeats itself


def sweep_warnings(
    studies: Sequence[Study],
    measurements: Sequence[Measurement],
    keys: Sequence[str],
    cases: Sequence[Case],
    outcomes: Sequence[Outcome],
) -> tuple[str, ...]:
    def inputs(case: Case) -> tuple[Study, Measurement]:
        return replace(studies[case.tables], settings=case.settings), measurements[case.matrix]

    looked_at = (*cases[:: max(len(cases) // _MOST_LOOKED_AT, 1)], cases[-1])
    found = [warning for case in looked_at for warning in input_warnings(*inputs(case))]
    for position, key in enumerate(keys):
        lines = _differing_only_in(position, cases)
        same_answers = len(lines[0]) > 1 and all(len({outcomes[row] for row in line}) == 1 for line in lines)
        if same_answers and len({_question(*inputs(cases[row])) for row in lines[0]}) == 1:
            found.append(f"{key} has no effect on this study at these values, so its rows are all the same.")
    if planned := [pair for pair in zip(cases, outcomes, strict=True) if pair[1].total_cost is not None]:
        case, outcome = max(planned, key=lambda pair: pair[1].uncollected or 0)
        shown = ("unset" if value is None else figure(value) for value in case.values)
        values = (f"{key} is {value}" for key, value in zip(keys, shown, strict=True))
        where = f"Where {joined(values)}: " if keys else ""
        found += [where + warning for warning in _of_plan(*inputs(case), outcome)]
    return tuple(dict.fromkeys(found))


def _differing_only_in(position: int, cases: Sequence[Case]) -> list[list[int]]:
    """The cases' rows, in groups that differ only in the value at this position."""
    groups = defaultdict(list)
    for row, case in enumerate(cases):
        groups[case.values[:position], case.values[position + 1 :], case.supply_case].append(row)
    return list(groups.values())


def _of_plan(study: Study, measured: Measurement, outcome: Outcome) -> Iterator[str]:
    """The farms out of reach and the doubtful roads, by direct hauls to the sites that a case chose."""
    if not (measured.has_roads or outcome.uncollected):
        return
    problem = replace(make_problem(study, measured).without_least_sizes(), whole_farms=False)
    if hauls := transport(problem, measured._site_rows(outcome.sites), problem.largest_sizes):
        plan = assemble(study, measured, problem, hauls, status="feasible", method=study.settings.plan.method)
        yield from out_of_reach(plan)
        yield from (doubt.message for doubt in find_doubts(plan))


def _question(study: Study, measured: Measurement) -> bytes:
    """All that the search is given. Where it differs and the answer does not, that is a finding."""
    options, problem = study.settings.plan, make_problem(study, measured)
    by_rounds = None
    if options.rounds:
        by_rounds = study.settings.tanker.model_dump(), options.seed, options.iterations
        problem = replace(problem, haul=np.where(np.isfinite(problem.haul), 0, np.inf))  # no tariff is added
    return pickle.dumps((problem, options.gap, options.time_limit, by_rounds))
