"""Plans side by side, as one table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from milkshed.analysis.accounts import plan_accounts
from milkshed.analysis.inputs import input_differences
from milkshed.analysis.road_change import RoadChange
from milkshed.errors import InputError
from milkshed.phrases import counted, listed
from milkshed.planning.plan import Plan

_COSTS = ["total_cost", "haul_cost", "plant_cost"]
_FIGURES = ["plants", *_COSTS, "tonne_km", "longest_km", "payback_years", "tonnes", "cost_per_t"]


def comparison_table(
    plans: Sequence[Plan], names: Sequence[str] | None = None, *, baseline: int | None = None
) -> pd.DataFrame:
    """A row for each plan: `name`, `status`, `reason`, `sites`, and its figures (NaN where it has none).

    The figures are `plants`, `total_cost`, `haul_cost`, `plant_cost`, `tonne_km`, `longest_km`,
    `payback_years`, `tonnes`, `cost_per_t` and, if any milk is left at a price, `uncollected_cost`. Each has
    a `_change` column, against the row that is marked `baseline`. `differs` says how a plan's inputs differ
    from that row's, `verdict` how far it is proved, and `warnings` has a line for each of its warnings.

    Args:
        plans: The plans, in the order of the rows. Costs are per day.
        names: A name for each. If absent, they are named by their sites.
        baseline: The row to measure from, counting from 0. If absent, the first plan that works.
    """
    if baseline is None:
        baseline = next((row for row, plan in enumerate(plans) if plan.found), 0)
    if not 0 <= baseline < len(plans):
        raise InputError(f"baseline is {baseline}, and there are {len(plans)} plans, counted from 0.")
    figures = _FIGURES + ["uncollected_cost"] * any(plan.uncollected_cost for plan in plans)
    rows = [_row(plan, name, figures) for plan, name in zip(plans, names or map(_name, plans), strict=True)]
    table = pd.DataFrame(rows, columns=["name", "status", "reason", "sites", *figures])
    table[figures] = table[figures].astype(float)
    return table.join((table[figures] - table[figures].iloc[baseline]).add_suffix("_change")).assign(
        baseline=[row == baseline for row in range(len(plans))],
        differs=["; ".join(input_differences(plans[baseline].study, plan.study)) for plan in plans],
        verdict=[plan.verdict for plan in plans],
        warnings=["\n".join(plan.warnings) for plan in plans],
    )


def road_change_table(change: RoadChange) -> pd.DataFrame:
    """The `comparison_table` of the old plan, the old plan kept on the new roads, and the new plan.

    Args:
        change: What `diff_roads` returned.
    """
    plans = {
        "Before": change.before,
        "After, keeping the old sites": change.kept,
        "After, planned anew": change.after,
    }
    named = {name: plan for name, plan in plans.items() if plan}
    return comparison_table(list(named.values()), list(named))


def _row(plan: Plan, name: str, figures: list[str]) -> dict[str, Any]:
    row = {"name": name, "status": plan.status, "reason": plan.reason, "sites": ", ".join(_chosen(plan))}
    if not plan.found:
        return row
    derived = {"plants": len(plan.plants), "payback_years": plan_accounts(plan).payback_years}
    return row | {figure: getattr(plan, figure) for figure in figures if figure not in derived} | derived


def _chosen(plan: Plan) -> list[str]:
    return list(plan.study.sites.set_index("id").loc[list(plan.sites), "name"])


def _name(plan: Plan) -> str:
    names, wanted = _chosen(plan), plan.study.settings.plan.plants
    if plan.is_today:
        return "Today"
    if not names:
        return "Any sites" if wanted is None else counted(wanted, "plant")
    return listed(names) if len(names) <= 4 else counted(len(names), "plant")
