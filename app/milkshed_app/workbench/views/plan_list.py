"""The Compare view's list: today's plan, the current one, the best, the scenarios, and which are ticked."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from nicegui import ui

import milkshed
from milkshed import Plan, Study, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.fields import FIELDS
from milkshed_app.workbench.state.history import State
from milkshed_app.workbench.state.scene_json import SceneJson
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views import scenarios
from milkshed_app.workbench.views.applying import apply_asking
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    icon_button,
    menu,
    menu_item,
    section,
    text,
)
from milkshed_app.workbench.widgets.forms import checkbox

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


class PlanList:
    def __init__(self, session: Session, changed: Action, to_map: Action) -> None:
        self._session, self._changed, self._to_map = session, changed, to_map
        self._entries: dict[Key, Entry] = {}
        self._picked: list[Key] = []
        self._offered: set[Key] = set()
        with box("side left", "aside", aria_label="Plans to compare"):
            with box("panel-head"):
                text("Plans to compare", tag="h2")
            self._list = box("scroll")
        session.document.changed.subscribe(lambda: self._forget(self._outdated))
        session.document.scenario_changed.subscribe(
            lambda name: self._forget(lambda key: key == ("scenario", name))
        )

    @property
    def picked(self) -> list[Entry]:
        return [self._entries[key] for key in self._picked]

    @property
    def names(self) -> list[str]:
        return [name for _, name in self._picked]

    async def plans(self) -> list[Plan]:
        return [await self._plan(key) for key in self._picked]

    def refresh(self) -> None:
        self._gather_entries()
        self._show_list()

    def _outdated(self, key: Key) -> bool:
        """A scenario is untouched by an edit, but is shown in the window's units."""
        study, display = self._entries[key].study, self._session.study.settings.display
        return key[0] != "scenario" or study is None or study.settings.display != display

    def _forget(self, is_stale: Callable[[Key], bool]) -> None:
        self._entries = {key: entry for key, entry in self._entries.items() if not is_stale(key)}
        self._changed()

    def _gather_entries(self) -> None:
        """List what there is to compare. What is new is picked, while there is room."""
        study = self._session.study
        studies: dict[Key, Study | None] = {TODAY: study} if study.current_sites else {}
        studies |= {BEST: edits.without_choice(study)} if study.settings.plan.sites is not None else {}
        studies |= {CURRENT: study} | {("scenario", name): None for name in milkshed.list_scenarios(study)}
        counts = {key: entry for key, entry in self._entries.items() if key[0] == "count"}
        self._entries = {key: self._entries.get(key) or Entry(each) for key, each in studies.items()} | counts
        new = [key for key in studies if key not in self._offered]
        picked = [key for key in [*self._picked, *new] if key in self._entries][:MOST]
        self._picked = sorted(picked, key=lambda key: (key != TODAY, key != BEST or BEST not in new))
        self._offered = set(studies)

    def _show_list(self) -> None:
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
                    button("Find the best for each", self.find_by_count, icon="search", look="plain")

    def _rows(self, source: str) -> int:
        keys = [key for key in self._entries if key[0] == source]
        for key in keys:
            with box("line entry"):
                checkbox(key[1], key in self._picked, partial(self._pick, key)).classes("grow")
                if key != CURRENT:
                    with menu(icon_button(f"Options of {key[1]}", "more_horiz")):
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
        self._changed()

    async def _open(self, key: Key) -> None:
        session, study = self._session, self._session.study
        if key[0] == "scenario":
            opened = await scenarios.open_scenario(session, key[1])
        elif key == TODAY:
            session.view(State(study, plan=await self._plan(key)))
            opened = True
        elif key == BEST:
            opened = await apply_asking(session, edits.optimised(edits.Edit(study, "Open the best plan")))
        else:
            count = len((await self._plan(key)).plants)
            opened = await apply_asking(session, edits.change_setting(study, FIELDS["plan.plants"], count))
        if opened:
            self._to_map()

    async def find_by_count(self) -> None:
        study = self._session.study
        plans = await self._session.activities.run(
            "Solving for each number of plants", jobs.best_by_count, study
        )
        if not plans[0].found:
            raise milkshed.InputError(plans[0].reason or "")
        if study is self._session.study:
            found = {("count", counted(len(plan.plants), "plant")): Entry(plan.study, plan) for plan in plans}
            cheapest = sorted(plans, key=lambda plan: plan.total_cost or 0)[:3]
            self._entries |= found
            self._picked = [key for key, entry in found.items() if entry.plan in cheapest]
            self._changed()

    async def _plan(self, key: Key) -> Plan:
        entry, name = self._entries[key], key[1]
        if key == TODAY:
            entry.plan = (await self._plan(CURRENT)).today
            if entry.plan is None:
                raise milkshed.InputError("Today's network could not be priced. The Plan panel says why.")
        elif key == CURRENT and entry.plan is None:
            await self._session.settled()
            entry.plan = self._session.document.history.current.plan
        try:
            if entry.study is None:
                kept = await asyncio.to_thread(milkshed.load_scenario, self._session.study, name)
                entry.study = kept.with_settings({"display": self._session.study.settings.display})
            if entry.plan is None:
                entry.plan = await self._session.activities.run(f"Solving {name}", jobs.solve, entry.study)
        except milkshed.InputError as error:
            raise milkshed.InputError(f"{isolated(name)}: {error}") from None
        return entry.plan
