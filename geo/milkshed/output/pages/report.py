"""The report: one page that makes the case for a plan, on screen or on paper."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import get_args

from milkshed.analysis.accounts import plan_accounts
from milkshed.analysis.alternatives import next_best, site_costs
from milkshed.analysis.comparing import best_by_count
from milkshed.analysis.comparison_table import comparison_table
from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.costs.curve import fit_cost_curve
from milkshed.errors import InputError
from milkshed.output.assumptions import assumptions
from milkshed.output.pages import charts
from milkshed.output.pages.map import caveats
from milkshed.output.pages.page import Frame, write_page
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.pages.sweep import sweep_view
from milkshed.output.palette import site_colours
from milkshed.output.provenance import provenance
from milkshed.output.scene.scenes import plan_scene
from milkshed.output.wording import plan_headline
from milkshed.planning.plan import Plan
from milkshed.planning.solving import solve
from milkshed.progress import Progress, silent
from milkshed.study.settings.planning import Method

RUNNERS_UP = 5
SECTIONS = 4  # that need further plans: the methods, the numbers of plants, the next best, and forcing
LEAST_SEARCH_SECONDS = 0.5


def write_report(
    plan: Plan,
    path: str | Path,
    *,
    sweep: Sweep | None = None,
    seconds: float = 120,
    progress: Progress = silent,
) -> Path:
    """Save the report as one offline page.

    It solves the study again in many ways, for about `seconds` at most. What that leaves unproved is marked.
    """
    if not plan.found:
        raise InputError(f"There is no plan to report on. {plan.reason}")
    study, colours = plan.study, site_colours([plan])

    def with_time_for(searches: int) -> Plan:
        each = max(seconds / SECTIONS / searches, LEAST_SEARCH_SECONDS)
        return replace(plan, study=study.with_settings({"plan.time_limit": each}))

    methods = dict(_by_each_method(with_time_for(3), progress))
    best = [
        each for each in best_by_count(with_time_for(7).study, plan.measured, progress=progress) if each.found
    ]
    ranked = [
        plan,
        *next_best(with_time_for(RUNNERS_UP * (len(plan.plants) + 1)), RUNNERS_UP, progress=progress),
    ]
    forcing = site_costs(with_time_for(len(study.sites)), progress=progress)
    curve = None
    if study.cost_table is not None:
        curve = fit_cost_curve(study.cost_table, capital_charge=study.settings.economics.capital_charge)
    drawn = SceneMap(plan_scene(plan, colours=colours, progress=progress)) if study.has_coordinates else None
    view = sweep_view(sweep) if sweep else None
    columns = sorted(
        [plan, *(each for each in best if each.sites != plan.sites)], key=lambda each: len(each.sites)
    )
    frame = Frame(
        "report.html",
        title=f"{study.name}: {plan_headline(plan)}",
        records=[provenance(plan)],
        plan=plan,
        map=drawn,
        colours=colours,
        names={kind: study.names(kind) for kind in ("farm", "site")},
        caveats=caveats(plan),
        columns=[(each, plan_accounts(each)) for each in columns],
        curve=curve,
        curve_chart=charts.cost_curve(plan, curve) if plan.plants["intake"].any() else None,
        count_chart=charts.cost_by_count(plan, best),
        methods=methods,
        ranked=comparison_table(ranked),
        ranking_warnings=sorted({text for each in ranked for text in each.warnings} - set(plan.warnings)),
        forcing=forcing.sort_values(["open", "extra_cost"], ascending=[False, True]),
        sweep=view,
        assumptions=assumptions(plan),
    )
    return write_page(path, frame, [drawn, view.map if view else None], studies=[study])


def _by_each_method(plan: Plan, progress: Progress) -> Iterator[tuple[str, Plan | str]]:
    """Each method's plan with a free choice of sites, or why the method declines this study."""
    study = plan.study.with_settings({"plan.sites": None})
    for method in get_args(Method):
        if method == plan.method and plan.study.settings.plan.sites is None:
            yield method, plan
            continue
        try:
            other = solve(study, plan.measured, method=method, progress=progress)
        except InputError as refusal:
            yield method, str(refusal)
            continue
        if other.stopped == "interrupt":
            raise KeyboardInterrupt
        yield method, other
