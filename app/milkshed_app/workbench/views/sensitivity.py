"""How sure is it? The next best plans, the cost of overruling each site, and a sweep."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
from nicegui import background_tasks

import milkshed
from milkshed import Plan, Study, format_number
from milkshed_app.wording import differences
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.rewording import reworded
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.worker import WorkerError
from milkshed_app.workbench.views.applying import apply_asking
from milkshed_app.workbench.views.messages import warning_list
from milkshed_app.workbench.views.sweep import SweepView
from milkshed_app.workbench.views.wording import difference, site_changes, site_list
from milkshed_app.workbench.widgets import charts
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    empty_state,
    plain_table,
    show_only,
    tabs,
    text,
)

PARTS = {"next": "Next best plans", "forced": "Forcing each site", "sweep": "Sweep the assumptions"}
NEXT_BEST = 7
MOST_BARS = 15


class SensitivityView:
    def __init__(self, session: Session, to_map: Action) -> None:
        self._session, self._to_map = session, to_map
        self._active = False
        self._asked: dict[str, tuple[Study, asyncio.Task[None]]] = {}
        with box("work"):
            with box("toolbar"):
                self._tabs = tabs("Questions", PARTS, lambda _: self._refresh())
            self._parts = {name: box("fill") for name in PARTS}
        with self._parts["sweep"]:
            SweepView(session, self._use)
        session.document.changed.subscribe(self._refresh)

    def set_active(self, active: bool) -> None:
        self._active = active
        self._refresh()

    def _refresh(self) -> None:
        part, study = self._tabs.value, edits.unchosen(self._session.study)
        show_only(self._parts, part)
        for name, (asked, task) in list(self._asked.items()):
            if not asked.same_content(study) or (name != part and not task.done()):
                del self._asked[name]
                task.cancel()
        answer = {"next": self._next_best, "forced": self._forced}.get(part)
        if self._active and answer and part not in self._asked:
            self._asked[part] = (
                study,
                background_tasks.create(self._answer(part, partial(answer, study)), name=part),
            )

    async def _answer(self, part: str, work: Callable[[], Awaitable[None]]) -> None:
        def again() -> None:
            self._asked.pop(part, None)
            self._refresh()

        def say(icon: str, title: str, words: str, *, retry: bool = True) -> None:
            with self._parts[part].clear(), empty_state(icon, title, words):
                button("Try again", again).set_visibility(retry)

        say("hourglass_top", "Working it out…", "The status bar shows how far it has come.", retry=False)
        try:
            await work()
        except (milkshed.InputError, WorkerError) as error:
            say("error", "This cannot be worked out", reworded(self._session.study, str(error)))
        except asyncio.CancelledError:
            if part in self._asked and self._asked[part][1] is asyncio.current_task():
                say("stop_circle", "Cancelled", "")
            raise

    async def _use(self, sites: Sequence[str]) -> None:
        study = self._session.study
        await self._apply(edits.choose_sites(study, sites, f"Use {site_list(study, sites, 3)}"))

    async def _apply(self, edit: edits.Edit) -> None:
        if await apply_asking(self._session, edit):
            self._to_map()

    async def _next_best(self, study: Study) -> None:
        plans = await self._session.activities.run_aside(
            "Ranking the site sets", jobs.next_best, study, NEXT_BEST
        )
        best, unit = plans[0], study.units.cost
        totals = [plan.total_cost or 0 for plan in plans]
        written = zip(
            unit.column(totals),
            differences(unit, [total - totals[0] for total in totals], totals),
            strict=True,
        )
        with self._parts["next"].clear(), box("article"):
            text(_margin(plans), tag="h2")
            text(
                "The cheapest sets of sites, in order. "
                "Where the gap is small, other grounds may well decide.",
                "soft",
                "p",
            )
            with plain_table(
                "Next best plans",
                [
                    "Sites",
                    "Plants",
                    f"Total cost\n{unit.label}",
                    f"Extra cost\n{unit.label}",
                    "Extra\n%",
                    "Longest haul\nkm",
                    "",
                ],
            ):
                for rank, (plan, costs) in enumerate(zip(plans, written, strict=True), 1):
                    self._ranked_row(rank, plan, best, *costs)
            ranking = (warning for plan in plans for warning in plan.warnings if "may be missing" in warning)
            warning_list(self._session, [*ranking, *best.warnings])

    def _ranked_row(self, rank: int, plan: Plan, best: Plan, total: str, more: str) -> None:
        extra = (plan.total_cost or 0) - (best.total_cost or 0)
        with box(tag="tr"):
            with text(f"{rank}. {site_list(plan.study, plan.sites)}", tag="th", scope="row"):
                text(
                    site_changes(plan.study, best.sites, plan.sites) if rank > 1 else best.verdict,
                    tag="small",
                )
            text(str(len(plan.plants)), tag="td")
            text(total, "strong", "td")
            text(more if rank > 1 else "", tag="td")
            text(_percent(extra, best) if rank > 1 else "", tag="td")
            text(format_number(plan.longest_km, 1), tag="td")
            with box(tag="td"):
                button("Show on the map", partial(self._use, plan.sites), look="plain").classes("compact")

    async def _forced(self, study: Study) -> None:
        best, costs = await self._session.activities.run_aside("Forcing each site", jobs.site_costs, study)
        costs, unit = costs.sort_values("extra_cost", kind="stable"), study.units.cost
        costs = costs.assign(
            total=unit.column(costs["total_cost"]),
            extra=differences(unit, costs["extra_cost"], costs["total_cost"]),
        )
        with self._parts["forced"].clear(), box("article wide"):
            text("What it costs to overrule the best plan", tag="h2")
            text(
                "Each site in turn is forced the other way, and the rest are chosen afresh. "
                f"The closest calls come first. {best.verdict}",
                "soft",
                "p",
            )
            with box("beside"):
                with plain_table(
                    "Forcing each site",
                    [
                        "Site",
                        "If it is forced",
                        f"Total cost\n{unit.label}",
                        f"Extra cost\n{unit.label}",
                        "Extra\n%",
                        "",
                    ],
                ):
                    for site in costs.to_dict("records"):
                        self._forced_row(site, best)
                closest = costs.dropna(subset="extra_cost").head(MOST_BARS)
                charts.extra_cost_bars(list(closest["name"]), list(closest["extra_cost"]), unit)
            warning_list(self._session, best.warnings)

    def _forced_row(self, site: dict[str, Any], best: Plan) -> None:
        with box(tag="tr"):
            text(site["name"], tag="th", scope="row")
            text("closed" if site["open"] else "open", tag="td")
            if pd.isna(site["total_cost"]):
                text(
                    "No plan exists" if site["status"] == "infeasible" else "No plan was found",
                    "reason",
                    "td",
                    colspan=4,
                )
                return
            with text(site["total"], tag="td"):
                if site["status"] != "optimal":
                    text("not proved", tag="small")
            text(site["extra"], "strong", "td")
            text(_percent(site["extra_cost"], best), tag="td")
            with box(tag="td"):
                button(
                    "Pin closed" if site["open"] else "Pin open",
                    partial(self._pin, site["site"], "closed" if site["open"] else "open"),
                    look="plain",
                ).classes("compact")

    async def _pin(self, site: str, status: str) -> None:
        await self._apply(edits.optimised(edits.pin_site(self._session.study, site, status)))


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
