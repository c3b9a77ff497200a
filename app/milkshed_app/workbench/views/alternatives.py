"""Alternatives to the best plan: the next best sets of sites, and each site forced the other way."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd

from milkshed import Plan, Unit, format_number
from milkshed_app.wording import differences
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.messages import warning_list
from milkshed_app.workbench.views.wording import difference, site_changes, site_list
from milkshed_app.workbench.widgets import charts
from milkshed_app.workbench.widgets.controls import box, link_button, plain_table, table_row, text

MOST_BARS = 15


def next_best_article(session: Session, plans: list[Plan], use: Callable[[Sequence[str]], object]) -> None:
    best, study, unit = plans[0], plans[0].study, plans[0].study.units.cost
    totals = [plan.total_cost or 0 for plan in plans]
    extras = [total - totals[0] for total in totals]
    total_texts, extra_texts = unit.column(totals), differences(unit, extras, totals)
    with box("article"):
        text(_margin(plans), tag="h2")
        words = "The cheapest sets of sites, in order. Where the gap is small, other grounds may well decide."
        text(words, "soft", "p")
        with plain_table(
            "Next best plans", ["Sites", "Plants", *_cost_headings(unit), "Longest haul\nkm", ""]
        ):
            for rank, plan in enumerate(plans):
                note = site_changes(study, best.sites, plan.sites) if rank else best.verdict
                with table_row(f"{rank + 1}. {site_list(study, plan.sites)}", note):
                    text(str(len(plan.plants)), tag="td")
                    text(total_texts[rank], "strong", "td")
                    text(extra_texts[rank] if rank else "", tag="td")
                    text(_percent(extras[rank], best) if rank else "", tag="td")
                    text(format_number(plan.longest_km, 1), tag="td")
                    with box(tag="td"):
                        link_button("Show on the map", partial(use, plan.sites))
        unproved = (warning for plan in plans for warning in plan.warnings if "may be missing" in warning)
        warning_list(session, [*unproved, *best.warnings])


def forcing_article(
    session: Session, best: Plan, costs: pd.DataFrame, pin: Callable[[str, str], object]
) -> None:
    costs, unit = costs.sort_values("extra_cost", kind="stable"), best.study.units.cost
    costs = costs.assign(
        total=unit.column(costs["total_cost"]),
        extra=differences(unit, costs["extra_cost"], costs["total_cost"]),
    )
    with box("article wide"):
        text("What it costs to overrule the best plan", tag="h2")
        words = "Each site in turn is forced the other way, and the rest are chosen afresh."
        text(f"{words} The closest calls come first. {best.verdict}", "soft", "p")
        with box("beside"):
            with plain_table("Forcing each site", ["Site", "If it is forced", *_cost_headings(unit), ""]):
                for site in costs.to_dict("records"):
                    _forced_row(site, best, pin)
            closest = costs.dropna(subset="extra_cost").head(MOST_BARS)
            charts.extra_cost_bars(list(closest["name"]), list(closest["extra_cost"]), unit)
        warning_list(session, best.warnings)


def _forced_row(site: dict[str, Any], best: Plan, pin: Callable[[str, str], object]) -> None:
    forced = "closed" if site["open"] else "open"
    with table_row(site["name"]):
        text(forced, tag="td")
        if pd.isna(site["total_cost"]):
            reason = "No plan exists" if site["status"] == "infeasible" else "No plan was found"
            text(reason, "reason", "td", colspan=4)
            return
        with text(site["total"], tag="td"):
            if site["status"] != "optimal":
                text("not proved", tag="small")
        text(site["extra"], "strong", "td")
        text(_percent(site["extra_cost"], best), tag="td")
        with box(tag="td"):
            link_button(f"Pin {forced}", partial(pin, site["site"], forced))


def _cost_headings(unit: Unit) -> list[str]:
    return [f"Total cost\n{unit.label}", f"Extra cost\n{unit.label}", "Extra\n%"]


def _percent(extra: float, best: Plan) -> str:
    return format_number(100 * extra / best.total_cost if best.total_cost else None, signed=True)


def _margin(plans: list[Plan]) -> str:
    if len(plans) == 1:
        return f"No other set of sites {'can work' if plans[0].rounds is None else 'was found'}"
    extra = (plans[1].total_cost or 0) - (plans[0].total_cost or 0)
    unit = plans[0].study.units.cost
    more = difference(unit, abs(extra), plans[0].total_cost or 0).removeprefix("+")
    if extra < -0.005:  # the first plan was not proved, and another search did better
        return f"Another plan costs {more} {unit.label} less"
    return f"The next best plan costs {more} {unit.label} more"
