"""Plans side by side, as one table."""

from collections.abc import Sequence

import pandas as pd

from milkshed.analysis.accounts import plan_accounts
from milkshed.analysis.road_change import RoadChange
from milkshed.phrases import counted, listed
from milkshed.planning.plan import Plan

FIGURES = ["plants", "total_cost", "haul_cost", "plant_cost", "tonne_km", "longest_km", "payback_years"]


def comparison_table(plans: Sequence[Plan], names: Sequence[str] | None = None) -> pd.DataFrame:
    """A row for each plan: `name`, `status`, `reason`, `sites`, and its figures (NaN where it has none).

    The figures are `plants`, `total_cost`, `haul_cost`, `plant_cost`, `tonne_km`, `longest_km` and
    `payback_years`. Each has a `_change` column, against the first plan that works.

    Args:
        plans: The plans, in the order of the rows. Costs are per day.
        names: A name for each. If absent, they are named by their sites.
    """
    rows = [_row(plan, name) for plan, name in zip(plans, names or map(_name, plans), strict=True)]
    table = pd.DataFrame(rows, columns=["name", "status", "reason", "sites", *FIGURES])
    table[FIGURES] = table[FIGURES].astype(float)
    first = table[FIGURES].iloc[next((row for row, plan in enumerate(plans) if plan.found), 0)]
    return table.join((table[FIGURES] - first).add_suffix("_change"))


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
    return comparison_table(
        [plan for plan in plans.values() if plan], [name for name in plans if plans[name]]
    )


def _row(plan: Plan, name: str) -> dict[str, object]:
    row: dict[str, object] = {
        "name": name,
        "status": plan.status,
        "reason": plan.reason,
        "sites": ", ".join(_chosen(plan)),
    }
    if not plan.found:
        return row
    return row | {
        "plants": len(plan.plants),
        "payback_years": plan_accounts(plan).payback_years,
        **{figure: getattr(plan, figure) for figure in FIGURES[1:-1]},
    }


def _chosen(plan: Plan) -> list[str]:
    return list(plan.study.sites.set_index("id").loc[list(plan.sites), "name"])


def _name(plan: Plan) -> str:
    names, wanted = _chosen(plan), plan.study.settings.plan.plants
    if not names:
        return "Any sites" if wanted is None else counted(wanted, "plant")
    return listed(names) if len(names) <= 4 else counted(len(names), "plant")
