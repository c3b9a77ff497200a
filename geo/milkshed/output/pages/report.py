"""The report: one page that makes the case for a plan, on screen or on paper."""

from pathlib import Path

from milkshed.analysis.accounts import plan_accounts
from milkshed.analysis.comparison_table import comparison_table
from milkshed.analysis.review import Review
from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.costs.curve import fit_cost_curve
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
from milkshed.progress import Progress


def write_report_page(
    plan: Plan, review: Review, path: str | Path, *, sweep: Sweep | None, progress: Progress
) -> Path:
    study, colours = plan.study, site_colours([plan])
    best, ranked = review.by_count, [plan, *review.next_best]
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
        methods=review.methods,
        ranked=comparison_table(ranked),
        ranking_warnings=sorted({text for each in ranked for text in each.warnings} - set(plan.warnings)),
        forcing=review.site_costs.sort_values(["open", "extra_cost"], ascending=[False, True]),
        sweep=view,
        assumptions=assumptions(plan),
    )
    return write_page(path, frame, [drawn, view.map if view else None], studies=[study])
