"""The plan panel: the answer, how sure it is, each plant's intake, and why if there is none."""

import math
from functools import partial
from typing import Any

from nicegui import ui

import milkshed
from milkshed import Plan, format_number
from milkshed_app.wording import counted, money
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.elimination import Elimination
from milkshed_app.workbench.views.map_area import MapArea
from milkshed_app.workbench.views.roads_panel import road_buttons
from milkshed_app.workbench.views.scenarios import keep_scenario
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    error_text,
    folded,
    section,
    showing_errors,
    swatch,
    text,
)

MOST_WARNINGS = 5


class PlanPanel:
    def __init__(self, session: Session, area: MapArea, compare: Action) -> None:
        self._session, self._area, self._compare = session, area, compare
        self._answer = box("answer", aria_live="polite")
        Elimination(session)
        self._plants = box()
        with folded("Economics"):
            self._economics = box()
        self._remarks = box()
        session.planned.subscribe(self._refresh)
        session.document.changed.subscribe(lambda: self._answer.props("aria-busy=true"))
        self._refresh()

    def _refresh(self) -> None:
        session, plan = self._session, self._session.plan
        self._answer.props["aria-busy"] = session.shown is not session.viewed and not session.cancelled
        with self._answer.clear():
            self._outcome()
        with self._plants.clear():
            if plan is not None and plan.found:
                self._plant_list(plan)
        with self._economics.clear():
            _economics(plan)
        with self._remarks.clear():
            _remarks(session.study, plan)

    def _outcome(self) -> None:
        session, shown = self._session, self._session.shown
        if session.cancelled:
            older = (
                " What is shown is from before the last change."
                if shown and shown is not session.viewed
                else ""
            )
            with box("problem calm"):
                text("Cancelled", tag="h2")
                text(f"The work was stopped.{older}", tag="p")
                with box("actions"):
                    button("Start again", partial(session.view, session.preview))
                    self._undo_button()
        if shown is None:
            if not session.cancelled:
                with box("line waiting"):
                    ui.spinner(size="18px").props("aria-hidden=true")
                    text("Finding the plan…")
        elif shown.error is not None:
            self._error(shown.error)
        elif shown.plan is not None and shown.plan.found:
            self._figures(shown.plan)
        elif shown.plan is not None:
            self._no_plan(shown.plan)

    def _error(self, error: Exception) -> None:
        needs_roads = isinstance(error, milkshed.RoadsNeededError)
        inputs = self._session.study.settings.inputs
        first_time = needs_roads and not (inputs.roads or inputs.distances or inputs.measurement)
        with box("problem calm" if first_time else "problem", role="alert"):
            text("Roads are needed" if needs_roads else "This cannot be worked out", tag="h2")
            text(
                "Hauls are measured along real roads. Choose where to get them."
                if first_time
                else error_text(error),
                "as-typed",
                "p",
            )
            with box("actions"):
                if needs_roads:
                    road_buttons(self._session)
                else:
                    button("Try again", self._session.retry)
                self._undo_button()

    def _no_plan(self, plan: Plan) -> None:
        headline, *details = (plan.reason or "").split("\n")
        title, _, cause = headline.partition(": ")
        with box("problem", role="alert"):
            text(title, tag="h2")
            for line in filter(None, [cause[:1].upper() + cause[1:], *details[:-1]]):
                text(line.strip(), "cause", "p")
            if details:
                text("What would help", tag="h3")
                text(details[-1].strip(), "remedy", "p")
            with box("actions"):
                self._undo_button()
                self._optimise_button(plan)

    def _figures(self, plan: Plan) -> None:
        session, per_day = self._session, money(plan.study, "day")
        chosen = plan.study.settings.plan.sites is not None
        kind = (
            "Your choice of sites"
            if chosen
            else "Best plan"
            if plan.status == "optimal"
            else "Best plan found"
        )
        kind = "A step of the elimination" if session.preview else kind
        text(f"{kind}: {counted(len(plan.plants), 'plant')}", "plan-kind")
        with box("total"):
            text(format_number(plan.total_cost), tag="b", data_figure="total")
            text(per_day, "soft", "span")
            self._change(plan)
        with box("figures", "dl"):
            for label, value, places, unit in (
                ("Plant cost", plan.plant_cost, 2, per_day),
                ("Haul cost", plan.haul_cost, 2, per_day),
                ("Longest haul", plan.longest_km, 1, "km"),
            ):
                with box():
                    text(label, tag="dt")
                    with text(format_number(value, places), tag="dd"):
                        text(unit, tag="small")
        with box("verdict"):
            ui.icon("sym_o_verified" if plan.status == "optimal" and not chosen else "sym_o_info")
            text(plan.verdict, "small")
        with box("actions"):
            self._optimise_button(plan)
            button("Keep as scenario…", partial(keep_scenario, session))
            if not chosen:
                button("Compare", self._compare)

    def _change(self, plan: Plan) -> None:
        history = self._session.document.history
        before = history.current if self._session.preview else history.previous
        old = before.plan.total_cost if before and before.plan else None
        if old is not None and plan.total_cost is not None and abs(change := plan.total_cost - old) >= 0.005:
            against = (
                "Against the current plan"
                if self._session.preview
                else f"By this edit: {history.current.label}"
            )
            text(
                format_number(change, signed=True),
                f"change {'up' if change > 0 else 'down'}",
                "span",
                title=against,
            )

    def _undo_button(self) -> None:
        history = self._session.document.history
        if history.previous:
            button(f"Undo: {history.current.label}", self._session.document.undo, icon="undo")

    def _optimise_button(self, plan: Plan) -> None:
        def optimise() -> None:
            self._session.document.apply(
                edits.Edit(edits.unchosen(self._session.study), "Optimise the sites")
            )

        if plan.study.settings.plan.sites is not None and not self._session.preview:
            button("Optimise", optimise, icon="auto_fix_high", look="primary").props["title"] = (
                "Let Milkshed choose the sites. Pins are kept."
            )

    def _plant_list(self, plan: Plan) -> None:
        largest = plan.plants["intake"].max()
        with section("Each plant's intake and size"):
            for plant in plan.plants.itertuples():
                self._plant(plant, largest)

    def _plant(self, plant: Any, largest: float) -> None:
        colour, capped = self._session.colours[plant.site], math.isfinite(plant.max_capacity)
        share = plant.intake / ((plant.max_capacity if capped else largest) or 1)
        size = f" of {plant.max_capacity:g}" if capped else ""
        with box("plant", "button").on(
            "click", showing_errors(partial(self._area.identify, "site", plant.site)), args=[]
        ):
            swatch(colour)
            text(plant.name, "grow clipped", "b")
            text(f"{format_number(plant.intake, 1)}{size} t/day", "soft", "span")
            box("meter", "span").style.update({"--share": f"{share:.1%}", "--colour": colour})


def _economics(plan: Plan | None) -> None:
    if plan is None or not plan.found:
        text("There is no plan to account for.", "soft")
        return
    with box("accounts", "dl"):
        for label, value, unit in milkshed.plan_accounts(plan).lines():
            if value is not None:
                text(label, tag="dt")
                text(
                    f"{format_number(value, 0 if isinstance(value, int) or value >= 1e5 else 2)} {unit}",
                    tag="dd",
                )


def _remarks(study: milkshed.Study, plan: Plan | None) -> None:
    warnings = [*study.warnings, *(plan.measured.warnings if plan else ()), *(plan.warnings if plan else ())]
    warnings = list(dict.fromkeys(warnings))
    for warning in warnings[:MOST_WARNINGS]:
        text(warning, "remark warning", "p")
    if len(warnings) > MOST_WARNINGS:
        with folded(counted(len(warnings) - MOST_WARNINGS, "more warning")):
            text("\n".join(warnings[MOST_WARNINGS:]), "small as-typed")
    if study.settings.note:
        text(study.settings.note, "remark", "p")
