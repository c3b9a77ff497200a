"""The Compare view: two to four plans, picked from today's, the current one, the best, and the scenarios."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from nicegui import background_tasks, ui

import milkshed
from milkshed import Plan, Study, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.fields import FIELDS
from milkshed_app.workbench.state.history import State
from milkshed_app.workbench.state.rewording import reworded
from milkshed_app.workbench.state.scene_json import SceneJson
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.worker import WorkerError
from milkshed_app.workbench.views import scenarios
from milkshed_app.workbench.views.asking import apply_asking
from milkshed_app.workbench.views.export import save_page
from milkshed_app.workbench.views.messages import message, warning_list
from milkshed_app.workbench.views.side_by_side import MapRow, difference_caption, figures_table
from milkshed_app.workbench.views.wording import plan_summary
from milkshed_app.workbench.widgets import charts
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    checkbox,
    empty_state,
    error_text,
    folded,
    icon_button,
    menu_item,
    section,
    show_only,
    tabs,
    text,
)
from milkshed_app.workbench.widgets.map_view import shared_legend

MOST = 4
Key = tuple[str, str]
"""Where a plan comes from (now, scenario or count), and its name."""
TODAY, CURRENT, BEST = ("now", "Today"), ("now", "Current plan"), ("now", "Best plan")


@dataclass(eq=False)
class Entry:
    """A plan that can be compared. It is read and solved when it is first picked."""

    study: Study | None = None
    plan: Plan | None = None
    scenes: dict[object, SceneJson] = field(default_factory=dict)


class CompareView:
    def __init__(self, session: Session, to_map: Action) -> None:
        self._session, self._to_map = session, to_map
        self._entries: dict[Key, Entry] = {}
        self._picked: list[Key] = []
        self._offered: set[Key] = set()
        self._active = False
        self._task: asyncio.Task[None] | None = None
        with box("side left", "aside", aria_label="Plans to compare"):
            with box("panel-head"):
                text("Plans to compare", tag="h2")
            self._list = box("scroll")
        with box("work"):
            self._states = {"message": box("fill"), "results": box("fill column")}
        with self._states["results"]:
            self._results()
        session.document.changed.subscribe(lambda: self._forget(self._outdated))
        session.scenarios_changed.subscribe(lambda name: self._forget(lambda key: key == ("scenario", name)))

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

    def _outdated(self, key: Key) -> bool:
        """A scenario is untouched by an edit, but is shown in the window's units."""
        study = self._entries[key].study
        return (
            key[0] != "scenario"
            or study is None
            or study.settings.display != self._session.study.settings.display
        )

    def _forget(self, is_stale: Callable[[Key], bool]) -> None:
        self._entries = {key: entry for key, entry in self._entries.items() if not is_stale(key)}
        self._refresh()

    def _refresh(self) -> None:
        if self._task is not None:
            self._task.cancel()
        if self._active:
            self._take_stock()
            self._list_entries()
            self._task = background_tasks.create(self._compare(), name="compare")

    def _take_stock(self) -> None:
        """List what there is to compare. What is new is picked, while there is room."""
        study = self._session.study
        studies: dict[Key, Study | None] = {TODAY: study} if study.current_sites else {}
        studies |= {BEST: edits.unchosen(study)} if study.settings.plan.sites is not None else {}
        studies |= {CURRENT: study} | {("scenario", name): None for name in milkshed.list_scenarios(study)}
        counts = {key: entry for key, entry in self._entries.items() if key[0] == "count"}
        self._entries = {key: self._entries.get(key) or Entry(each) for key, each in studies.items()} | counts
        new = [key for key in studies if key not in self._offered]
        picked = [key for key in [*self._picked, *new] if key in self._entries][:MOST]
        self._picked = sorted(picked, key=lambda key: (key != TODAY, key != BEST or BEST not in new))
        self._offered = set(studies)

    def _list_entries(self) -> None:
        with self._list.clear():
            with section("Now"):
                self._rows("now")
            with section("Scenarios"):
                self._rows("scenario")
                button(
                    "Keep the current plan…",
                    partial(scenarios.keep_scenario, self._session),
                    icon="add",
                    look="plain",
                )
            with section("By number of plants"):
                if not self._rows("count"):
                    button("Find the best for each", self._by_count, icon="search", look="plain")

    def _rows(self, source: str) -> int:
        keys = [key for key in self._entries if key[0] == source]
        for key in keys:
            with box("line entry"):
                checkbox(key[1], key in self._picked, partial(self._pick, key)).classes("grow")
                if key != CURRENT:
                    with (
                        icon_button(f"Options of {key[1]}", "more_horiz").props("aria-haspopup=menu"),
                        ui.menu(),
                    ):
                        menu_item("Open on the map", partial(self._open, key), icon="map")
                        if source == "scenario":
                            self._scenario_items(key[1])
            if source == "scenario":
                with suppress(milkshed.InputError):  # picking it says what is wrong
                    text(milkshed.scenario_info(self._session.study, key[1]).note, "small entry-note")
        return len(keys)

    def _scenario_items(self, name: str) -> None:
        change = partial(scenarios.change_scenario, self._session, name)
        menu_item("Name and note…", change, icon="edit")
        menu_item("Copy…", partial(change, copy=True), icon="content_copy")
        menu_item("Delete", partial(scenarios.delete_scenario, self._session, name), icon="delete")

    def _pick(self, key: Key, picked: bool) -> None:
        others = [other for other in self._picked if other != key]
        if picked and len(others) >= MOST:
            ui.notify(f"At most {MOST} plans fit side by side. Untick one first.")
        else:
            self._picked = [*others, key] if picked else others
        self._refresh()

    async def _open(self, key: Key) -> None:
        session, (source, name) = self._session, key
        if source == "scenario":
            opened = await scenarios.open_scenario(session, name)
        elif key == TODAY:
            session.view(State(session.study, plan=await self._plan(key)))
            opened = True
        elif key == BEST:
            opened = await apply_asking(
                session, edits.optimised(edits.Edit(session.study, "Open the best plan"))
            )
        else:
            count = len((await self._plan(key)).plants)
            opened = await apply_asking(
                session, edits.change_setting(session.study, FIELDS["plan.plants"], count)
            )
        if opened:
            self._to_map()

    async def _by_count(self) -> None:
        study = self._session.study
        plans = await self._session.activities.plan(
            "Solving for each number of plants", jobs.best_by_count, study
        )
        if not plans[0].found:
            raise milkshed.InputError(plans[0].reason or "")
        if study is self._session.study:
            found = {("count", counted(len(plan.plants), "plant")): Entry(plan.study, plan) for plan in plans}
            cheapest = sorted(plans, key=lambda plan: plan.total_cost or 0)[:3]
            self._entries |= found
            self._picked = [key for key, entry in found.items() if entry.plan in cheapest]
            self._refresh()

    async def _compare(self) -> None:
        if len(self._picked) < 2:
            self._invite()
            return
        self._states["results"].props["aria-busy"] = True
        if any(self._entries[key].plan is None for key in self._picked):
            self._say("hourglass_top", "Working out the plans…", "")
        try:
            plans = [await self._plan(key) for key in self._picked]
            await self._show(plans)
        except (milkshed.InputError, WorkerError) as error:
            self._say(
                "error", "These plans cannot be compared", reworded(self._session.study, error_text(error))
            )
        except asyncio.CancelledError:
            if self._task is asyncio.current_task():
                self._say("stop_circle", "Cancelled", "Tick or untick a plan to start again.")
            raise

    async def _plan(self, key: Key) -> Plan:
        entry, name = self._entries[key], key[1]
        if key == TODAY:
            entry.plan = (await self._plan(CURRENT)).today
        elif key == CURRENT and entry.plan is None:
            await self._session.settled()
            entry.plan = self._session.document.history.current.plan
        try:
            if entry.study is None:
                kept = await asyncio.to_thread(milkshed.load_scenario, self._session.study, name)
                entry.study = kept.with_settings({"display": self._session.study.settings.display})
            if entry.plan is None:
                entry.plan = await self._session.activities.plan(f"Solving {name}", jobs.solve, entry.study)
        except milkshed.InputError as error:
            raise milkshed.InputError(f"{isolated(name)}: {error}") from None
        return entry.plan

    async def _show(self, plans: list[Plan]) -> None:
        names, colours = [name for _, name in self._picked], self._session.colours_for(plans)
        baseline = milkshed.baseline_of(plans)
        table = milkshed.comparison_table(plans, names, baseline=baseline)
        first = plans[baseline]
        run = partial(self._session.activities.plan, "Drawing the maps")
        scenes, captions = [], []
        for key, plan in zip(self._picked, plans, strict=True):
            base = first if self._mode.value == "changes" and plan is not first else None
            drawn, wanted = (
                self._entries[key].scenes,
                (base, tuple(colours.get(site) for site in plan.sites)),
            )
            if wanted not in drawn:
                drawn[wanted] = await (
                    run(jobs.draw_difference, base, plan, colours)
                    if base
                    else run(jobs.draw_plan, plan, colours, jobs.OVERVIEW)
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
        with self._states["message"].clear(), empty_state("compare", "Compare plans side by side", words):
            button("Compare the best plan for each number of plants", self._by_count, look="primary")
        show_only(self._states, "message")

    def _say(self, icon: str, title: str, words: str) -> None:
        with self._states["message"].clear(), empty_state(icon, title, words):
            show_only(self._states, "message")

    async def _save(self) -> None:
        plans, names = [await self._plan(key) for key in self._picked], [name for _, name in self._picked]
        await save_page(self._session, "write_comparison", plans, "comparison.html", names=names)
