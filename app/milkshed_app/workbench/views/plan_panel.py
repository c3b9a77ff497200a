"""The Plan panel: the answer and how sure it is, then its plants, and what is worth a look."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from milkshed import Plan, Unit
from milkshed_app.wording import counted
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views import no_plan, plan_details
from milkshed_app.workbench.views.doubts import doubt_list
from milkshed_app.workbench.views.elimination import Elimination
from milkshed_app.workbench.views.map_area import MapArea
from milkshed_app.workbench.views.messages import message, warning_list
from milkshed_app.workbench.views.scenarios import keep_scenario
from milkshed_app.workbench.views.today import change_from_today, todays_breaches
from milkshed_app.workbench.views.wording import difference
from milkshed_app.workbench.widgets.controls import Action, box, button, change_props, folded, term, text


class PlanPanel:
    def __init__(
        self, session: Session, area: MapArea, compare: Action, open_table: Callable[[str], None]
    ) -> None:
        self._session, self._area, self._compare, self._open_table = session, area, compare, open_table
        self._answer = box("answer", aria_live="polite")
        Elimination(session)
        self._details = box()
        with folded("Economics") as economics:
            self._economics, self._economics_seen = box(), False
        economics.on("toggle", self._show_economics, args=[])
        self._remarks = box()
        session.planned.subscribe(self._refresh)
        session.document.changed.subscribe(lambda: change_props(self._answer, {"aria-busy": True}))
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        plan = self._plan()
        self._answer.props["aria-busy"] = session.is_solving
        with self._answer.clear():
            self._outcome(plan)
        with self._details.clear():
            if plan is not None and plan.doubts:
                doubt_list(session, plan, self._area.map)
            if plan is not None and plan.found:
                plan_details.plant_list(session, plan, partial(self._area.identify, "site"))
                if plan.rounds is not None:
                    plan_details.fleet(plan, partial(self._open_table, "round"))
                if len(plan.uncollected):
                    plan_details.uncollected(plan, partial(self._area.pick, "farm"))
        if self._economics_seen:
            self._show_economics()
        with self._remarks.clear():
            self._warnings(plan)

    def _plan(self) -> Plan | None:
        return None if self._session.plan_is_cancelled else self._session.plan

    def _show_economics(self) -> None:
        self._economics_seen = True
        with self._economics.clear():
            plan_details.economics(self._plan())

    def _outcome(self, plan: Plan | None) -> None:
        session, shown = self._session, self._session.shown
        if session.plan_is_cancelled:
            no_plan.cancelled(session)
        elif shown is None:
            with box("line waiting"):
                ui.spinner(size="18px").props("aria-hidden=true")
                text("Finding the plan…")
        elif shown.error is not None:
            no_plan.error(session, shown.error)
        elif plan is not None and plan.found:
            self._figures(plan)
        elif plan is not None:
            no_plan.cause(session, plan)

    def _figures(self, plan: Plan) -> None:
        session, units = self._session, plan.study.units
        chosen = plan.study.settings.plan.sites is not None
        change_from_today(plan)
        text(f"{self._kind(plan)}: {counted(len(plan.plants), 'plant')}", "plan-kind")
        with box("total"):
            text(units.cost.number(plan.total_cost), tag="b", data_figure="total")
            text(units.cost.label + ", estimated" * plan.estimated, "soft", "span")
            self._last_change(plan)
        with box("figures", "dl"):
            _figure("Plant cost", plan.plant_cost, units.cost)
            _figure("Haul cost" if plan.rounds is None else "Cost of rounds", plan.haul_cost, units.cost)
            if plan.uncollected_cost:
                _figure("Milk left", plan.uncollected_cost, units.cost)
            _figure("Longest haul", plan.longest_km, units.km)
        with box("verdict"):
            ui.icon("sym_o_verified" if plan.status == "optimal" and not chosen else "sym_o_info")
            message(session, plan.verdict, "small")
        with box("actions"):
            if plan.is_today:
                button("Back to the plan", partial(session.view, None), look="primary")
                return
            no_plan.optimise_button(session, plan)
            button("Keep as scenario…", partial(keep_scenario, session))
            if plan.today or not chosen:
                button("Compare", self._compare)

    def _kind(self, plan: Plan) -> str:
        if self._session.preview:
            return "Today" if plan.is_today else "A step of the elimination"
        if plan.study.settings.plan.sites is not None:
            return "Your choice of sites"
        return "Best plan" if plan.status == "optimal" else "Best plan found"

    def _last_change(self, plan: Plan) -> None:
        history, preview = self._session.document.history, self._session.preview
        before = history.current if preview else history.previous
        unit, old = plan.study.units.cost, before.plan.total_cost if before and before.plan else None
        # An edit may change the days in a year, and then the two totals do not differ by a day's change.
        if before is None or old is None or before.study.units.cost.factor != unit.factor:
            return
        if abs(change := (plan.total_cost or 0) - old) >= 0.005:
            title = "Against the current plan" if preview else f"By this edit: {history.current.label}"
            text(
                difference(unit, change, old),
                "change up" if change > 0 else "change down",
                "span",
                title=title,
            )

    def _warnings(self, plan: Plan | None) -> None:
        study = self._session.study
        told = {doubt.message for doubt in plan.doubts} if plan else set()
        warning_list(self._session, [each for each in (plan or study).warnings if each not in told])
        if plan is not None:
            todays_breaches(self._session, plan)
        if study.settings.note:
            text(study.settings.note, "remark", "p")


def _figure(label: str, amount: float | None, unit: Unit) -> None:
    with box(), term(label, f"{unit.number(amount)} "):
        text(unit.label, tag="small")
