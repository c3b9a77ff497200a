"""The report: one page that makes the case for a plan, on screen or on paper."""

from pathlib import Path

from milkshed.analysis.review import Review
from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.costs.sites import study_curve
from milkshed.output import tables
from milkshed.output.assumptions import assumptions
from milkshed.output.pages import charts, review_tables
from milkshed.output.pages.summary import write_summary_page
from milkshed.output.pages.sweep import sweep_view
from milkshed.output.palette import site_colours
from milkshed.output.summary import summarise
from milkshed.planning.plan import Plan
from milkshed.progress import Progress

_MOST_HAULS, _LONGEST_HAULS = 100, 20


def write_report_page(
    plan: Plan, review: Review, path: str | Path, *, sweep: Sweep | None, progress: Progress
) -> Path:
    curve, best, flows = study_curve(plan.study), review.by_count, plan.flows
    view = sweep_view(sweep) if sweep else None
    columns = sorted(
        [plan, *(each for each in best if each.sites != plan.sites)], key=lambda each: len(each.sites)
    )
    accounts, intakes = review_tables.economics(columns)
    others = list(review.runners_up.plans)
    by_method = [each for each in review.methods.values() if isinstance(each, Plan)]
    hauls = flows if len(flows) <= _MOST_HAULS else flows.nlargest(_LONGEST_HAULS, "km")
    return write_summary_page(
        plan,
        summarise(plan, review.runners_up.sentence),
        path,
        progress,
        template="report.html",
        maps=(view.map if view else None,),
        tables=tables,
        season_charts=charts.intake_through_year(plan, site_colours([plan])),
        columns=columns,
        accounts=accounts,
        intakes=intakes,
        standing_by_count=_assumed_by_all(columns),
        standing_in_ranking=_assumed_by_all([plan, *by_method]),
        curve=curve,
        curve_chart=charts.cost_curve(plan, curve) if plan.plants["intake"].any() else None,
        count_chart=charts.cost_by_count(plan, best) if best else None,
        methods=review_tables.methods(plan, review.methods),
        ranked=review_tables.next_best(plan, others),
        ranking_warnings=sorted({text for each in others for text in each.warnings} - set(plan.warnings)),
        overruled=review_tables.overruled(plan, review.site_costs),
        sweep=view,
        assumptions=assumptions(plan),
        hauls=tables.hauls(plan, hauls),
    )


def _assumed_by_all(plans: list[Plan]) -> list[str]:
    return [clause for clause in plans[0].assumes if all(clause in each.assumes for each in plans)]
