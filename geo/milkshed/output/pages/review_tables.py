"""The report's tables of further plans: other counts, other methods, the runners-up and overruled sites."""

from collections.abc import Mapping, Sequence

import pandas as pd

from milkshed.analysis.accounts import plan_accounts
from milkshed.output.tables import COUNT, SHARE, Column, Table
from milkshed.phrases import counted, listed
from milkshed.planning.plan import Plan
from milkshed.study.formatting import in_digits

_MOST_NAMED = 6
Line = tuple[str, str, list[str]]
"""A label, a unit, and a cell for each plan."""


def economics(plans: Sequence[Plan]) -> tuple[list[Line], list[Line]]:
    """The plans' accounts side by side, and their plants' intakes."""
    study, accounts = plans[0].study, [plan_accounts(plan) for plan in plans]
    lines = []
    for across in list(zip(*(each.amounts(study.units) for each in accounts), strict=True))[1:]:
        label, _, unit = across[0]
        values = [value for _, value, _ in across]
        if any(value is not None for value in values):
            lines.append((label, unit.label, unit.column(values, 0 if unit == study.units.money else 2)))
    load, names = study.units.load, study.names("site")
    sites = [site for site in names if any(site in each.intake_per_shift for each in accounts)]
    cells = iter(load.column([each.intake_per_shift.get(site) for site in sites for each in accounts]))
    return lines, [(names[site], f"{load.label}/shift", [next(cells) for _ in accounts]) for site in sites]


def methods(plan: Plan, by_method: Mapping[str, Plan | str]) -> list[list[str]]:
    """Costs in full, since methods may differ only in the last digits. No rows if only one method applies."""
    if sum(isinstance(other, Plan) for other in by_method.values()) < 2:
        return []
    cost, rows = plan.study.units.cost, []
    factor, own = cost.factor, plan.total_cost or 0
    places = max(cost.decimals([own]), 2 if factor == 1 else 0)
    grouped = "," in cost.column([own])[0] or own * factor >= 1e6
    for method, other in by_method.items():
        if isinstance(other, str) or other.total_cost is None:
            rows.append([method, "", "", "", other if isinstance(other, str) else other.verdict])
            continue
        total, extra = other.total_cost * factor, (other.total_cost - own) * factor
        names = other.plants["name"]
        sites = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "plant")
        figures = (
            in_digits(total, places, grouped=grouped),
            in_digits(extra, places, grouped=grouped, signed=True),
        )
        rows.append([method, *figures, sites, other.verdict])
    return rows


def next_best(plan: Plan, others: Sequence[Plan]) -> Table:
    cost, total, plans = plan.study.units.cost, plan.total_cost or 0, [plan, *others]
    extra = [None, *((other.total_cost or 0) - total for other in others)]
    changes = [_against(plan, other.sites) for other in others]
    return Table(
        Column("Plan", ["This plan", *(f"Runner-up {place}" for place in range(1, len(plans)))]),
        Column("Opens", ["", *(opened for opened, _ in changes)]),
        Column("Closes", ["", *(closed for _, closed in changes)]),
        Column("Plants", [len(each.sites) for each in plans], COUNT),
        Column("Longest haul", [each.longest_km for each in plans], plan.study.units.km),
        Column("Total cost", [each.total_cost for each in plans], cost),
        Column("Extra cost", extra, cost, signed=True),
        Column("Extra", [more and total and more / total for more in extra], SHARE, 4, signed=True),
    )


def overruled(plan: Plan, site_costs: pd.DataFrame) -> Table:
    """The closest calls first."""
    sites, cost = site_costs.sort_values("extra_cost", kind="stable"), plan.study.units.cost
    changes = [_against(plan, row.sites, but=row.site) for row in sites.itertuples()]
    outcomes = {"infeasible": "no plan exists", "unknown": "no plan found in time", "feasible": "at most {}"}
    extra = zip(sites["status"], cost.column(sites["extra_cost"], signed=True), strict=True)
    return Table(
        Column("Site", sites["name"]),
        Column("Forced", ["closed" if is_open else "open" for is_open in sites["open"]]),
        Column("Extra cost", [outcomes.get(status, "{}").format(text) for status, text in extra], cost),
        Column("Then also open", [opened for opened, _ in changes]),
        Column("Then also close", [closed for _, closed in changes]),
    )


def _against(plan: Plan, sites: Sequence[str], *, but: str = "") -> tuple[str, str]:
    """What another set of sites opens, and what it closes."""
    names, own = plan.study.names("site"), plan.sites
    opened = [names[site] for site in sites if site not in own and site != but]
    closed = [names[site] for site in own if sites and site not in sites and site != but]
    return listed(opened), listed(closed)
