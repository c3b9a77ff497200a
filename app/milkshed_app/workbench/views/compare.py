"""The Compare view: two to four plans side by side."""

import asyncio
from functools import partial

from nicegui import background_tasks, ui

import milkshed
from milkshed import Plan, isolated
from milkshed_app.workbench.state import jobs
from milkshed_app.workbench.state.layers import OVERVIEW_LAYERS
from milkshed_app.workbench.state.rewording import reworded
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.worker import WorkerError
from milkshed_app.workbench.views.export import save_page
from milkshed_app.workbench.views.messages import message, warning_list
from milkshed_app.workbench.views.plan_list import PlanList
from milkshed_app.workbench.views.side_by_side import MapRow, difference_caption, figures_table
from milkshed_app.workbench.views.wording import plan_summary
from milkshed_app.workbench.widgets import charts
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    empty_state,
    folded,
    show_only,
    tabs,
    text,
)
from milkshed_app.workbench.widgets.map_view import shared_legend


class CompareView:
    def __init__(self, session: Session, to_map: Action) -> None:
        self._session, self._list = session, PlanList(session, self._refresh, to_map)
        self._active = False
        self._task: asyncio.Task[None] | None = None
        with box("work"):
            self._states = {"message": box("fill"), "results": box("fill column")}
        with self._states["results"]:
            self._results()

    def set_active(self, active: bool) -> None:
        self._active = active
        self._refresh()

    def _results(self) -> None:
        with box("toolbar"):
            self._mode = tabs(
                "What the maps show",
                {"plans": "Side by side", "changes": "Differences"},
                lambda _: self._refresh(),
            )
            self._base = text("", "small grow clipped")
            button("Save as a page…", self._save, icon="download")
        self._maps = MapRow("compare")
        shared_legend("compare")
        self._figures = box("results")

    def _refresh(self) -> None:
        if self._task is not None:
            self._task.cancel()
        if self._active:
            self._list.refresh()
            self._task = background_tasks.create(self._compare(), name="compare")

    async def _compare(self) -> None:
        if len(self._list.picked) < 2:
            self._invite()
            return
        self._states["results"].props["aria-busy"] = True
        if any(entry.plan is None for entry in self._list.picked):
            self._say("hourglass_top", "Working out the plans…", "")
        try:
            await self._show(await self._list.plans())
        except (milkshed.InputError, WorkerError) as error:
            self._say("error", "These plans cannot be compared", reworded(self._session.study, str(error)))
        except asyncio.CancelledError:
            if self._task is asyncio.current_task():
                self._say("stop_circle", "Cancelled", "Tick or untick a plan to start again.")
            raise

    async def _show(self, plans: list[Plan]) -> None:
        names, colours = self._list.names, self._session.colours_for(plans)
        baseline = milkshed.baseline_of(plans)
        table = milkshed.comparison_table(plans, names, baseline=baseline)
        first = plans[baseline]
        run = partial(self._session.activities.run, "Drawing the maps")
        scenes, captions = [], []
        for entry, plan in zip(self._list.picked, plans, strict=True):
            base = first if self._mode.value == "changes" and plan is not first else None
            drawn, wanted = entry.scenes, (base, tuple(colours.get(site) for site in plan.sites))
            if wanted not in drawn:
                drawn[wanted] = await (
                    run(jobs.draw_difference, base, plan, colours)
                    if base
                    else run(jobs.draw_plan, plan, colours, OVERVIEW_LAYERS)
                )
            scenes.append(drawn[wanted])
            captions.append(difference_caption(base, plan) if base else plan_summary(plan))
        show_only(self._states, "results")
        self._maps.show(names, captions, scenes)
        self._states["results"].props["aria-busy"] = False
        season = f" The maps show {isolated(first.fullest.season.name)}." if first.fullest.season else ""
        self._base.text = f"Differences are from “{isolated(names[baseline])}”.{season}"
        with self._figures.clear():
            with box("scroll"):
                figures_table(table, self._session.study)
                self._remarks(plans, names, list(table["differs"]))
            charts.cost_bars(table, self._session.study.units.cost)

    def _remarks(self, plans: list[Plan], names: list[str], differs: list[str]) -> None:
        """What each plan was given that the baseline was not, what it assumes, and its warnings."""
        for name, inputs in zip(names, differs, strict=True):
            if inputs:
                message(
                    self._session, f"{isolated(name)} has other inputs: {inputs}.", "remark warning differs"
                )
        with folded("How far each plan is proved"):
            for name, plan in zip(names, plans, strict=True):
                message(self._session, f"{isolated(name)}: {plan.verdict}", "small")
        shared = [warning for warning in plans[0].warnings if all(warning in plan.warnings for plan in plans)]
        own = [
            f"{isolated(name)}: {warning}"
            for name, plan in zip(names, plans, strict=True)
            for warning in plan.warnings
            if warning not in shared
        ]
        warning_list(self._session, [*own, *shared], most=1)

    def _invite(self) -> None:
        words = (
            "Tick two to four plans on the left. To make another, open or close a site on the map, "
            "or keep a scenario and change the settings."
        )
        with self._say("compare", "Compare plans side by side", words):
            label = "Compare the best plan for each number of plants"
            button(label, self._list.find_by_count, look="primary")

    def _say(self, icon: str, title: str, words: str) -> ui.element:
        show_only(self._states, "message")
        with self._states["message"].clear():
            return empty_state(icon, title, words)

    async def _save(self) -> None:
        plans, names = await self._list.plans(), self._list.names
        await save_page(self._session, "write_comparison", plans, "comparison.html", names=names)
