"""The open study, with its plan and map kept in step with every edit."""

import asyncio
import itertools
import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nicegui import Event

import milkshed
from milkshed import Plan, Study
from milkshed_app.workbench.state import jobs, user_files
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.colours import Colours
from milkshed_app.workbench.state.document import Document
from milkshed_app.workbench.state.edits import Edit, unchosen
from milkshed_app.workbench.state.history import State
from milkshed_app.workbench.state.overlays import overlay_layer
from milkshed_app.workbench.state.scene_json import LayerJson, SceneJson
from milkshed_app.workbench.state.worker import WorkerError

BASE_LAYERS = frozenset({"land", "roads", "edits"})
"""These follow from the places and the roads, so most edits leave them as they are."""
PLAN_LAYERS = frozenset({"catchments", "hauls", "farms", "sites", "plants", "rounds", "doubts"})
OPTIONAL_LAYERS = frozenset({"isochrones", "limit", "snaps"})


class UnmeasurableError(milkshed.InputError):
    """An edit was refused. It is kept, so that a remedy can bring it along."""

    def __init__(self, cause: milkshed.InputError, edit: Edit) -> None:
        super().__init__(*cause.faults)
        self.edit = edit


@dataclass(frozen=True)
class Overlay:
    key: str
    path: Path
    layer: LayerJson


class Session:
    """Shared by every browser tab, so that a reload loses nothing."""

    def __init__(self, study: Study, activities: Activities) -> None:
        self.document, self.activities = Document(study), activities
        self.shown: State | None = None
        """The latest state to have a result. While work goes on, it is older than `viewed`."""
        self.preview: State | None = None
        """A state that is looked at without being an edit, such as a step of the elimination."""
        self.cancelled = False
        self.season: str | None = None
        """The season that the planner has switched to."""
        self.scene = SceneJson()
        self._colours = Colours()
        self.switched: dict[str, bool] = {}
        self.opacity: dict[str, float] = {}
        self.overlays: list[Overlay] = []
        self.planned: Event[[]] = Event()
        self.drawn: Event[[]] = Event()
        self.scenarios_changed: Event[str] = Event()
        self.sweep: tuple[Any, SceneJson] | None = None
        self.output_folder = study.folder
        self._base: tuple[object, dict[str, LayerJson]] = (None, {})
        self._task: asyncio.Task[None] | None = None
        self._overlay_numbers = itertools.count()
        self._overlay_paths = user_files.overlays_of(study)
        self.document.changed.subscribe(lambda: self.view(None), unsubscribe_on_delete=False)
        user_files.remember(study, self._overlay_paths)

    @property
    def study(self) -> Study:
        return self.document.study

    @property
    def viewed(self) -> State:
        return self.preview or self.document.history.current

    @property
    def plan(self) -> Plan | None:
        """The plan on the screen."""
        return self.shown.plan if self.shown else None

    @property
    def season_plan(self) -> Plan | None:
        """The plan on the screen, in the season that the map shows."""
        plan = self.plan
        season = plan and self._season_of(plan)
        return plan and (plan.in_season(season) if season else plan.fullest)

    def for_a_map(self, plan: Plan) -> Plan:
        """In the season that is switched to, with what belongs to the whole year."""
        season = self._season_of(plan)
        return (
            plan
            if season is None
            else replace(plan.in_season(season), change=plan.change, doubts=plan.doubts)
        )

    @property
    def map_is_current(self) -> bool:
        state = self.viewed
        return self.scene is state.scene and (not state.plan or state.season == self._season_of(state.plan))

    @property
    def has_roads(self) -> bool:
        path = self.study.input_path("roads")
        return path is not None and path.is_file()

    def start(self) -> None:
        if self._task is None:
            self.view(None)
            self._restoring = asyncio.create_task(self._restore_overlays())

    def close(self) -> None:
        for task in filter(None, [self._task, *(activity.task for activity in self.activities.running)]):
            task.cancel()

    def view(self, preview: State | None) -> None:
        """Bring the plan and the map up to date, dropping any work on an older state."""
        if self._task is not None:
            self._task.cancel()
        self.preview, self.cancelled = preview, False
        self._task = asyncio.create_task(self._follow(self.viewed))

    def retry(self) -> None:
        self.viewed.forget_results()
        self.shown = None
        self.planned.emit()
        self.view(self.preview)

    async def settled(self) -> State:
        """The viewed state, once no work on it is left."""
        while self._task is not None and not self._task.done():
            await asyncio.wait([self._task])
        return self.viewed

    def is_visible(self, key: str) -> bool:
        """Where a chosen set of sites cannot work, its isochrones show why."""
        explains = key == "isochrones" and self.plan is not None and not self.plan.found
        return self.switched.get(key, explains or key not in OPTIONAL_LAYERS)

    def switch(self, key: str, visible: bool) -> None:
        self.switched[key] = visible
        self.drawn.emit()
        if visible and key in OPTIONAL_LAYERS and self.shown is self.viewed:
            self.view(self.preview)

    def switch_season(self, name: str) -> None:
        self.season = name
        self.view(self.preview)

    def set_opacity(self, key: str, opacity: float) -> None:
        self.opacity[key] = opacity
        self.drawn.emit()

    async def apply_if_measurable(self, edit: Edit) -> None:
        """Apply an edit of places or roads, unless it misses the roads: then say so, and change nothing."""
        before = self.study
        try:
            await self.activities.plan("Measuring the roads", jobs.check_measurable, edit.study)
        except milkshed.InputError as error:
            raise UnmeasurableError(error, edit) from None
        self.apply_to(before, edit)

    def apply_to(self, before: Study, edit: Edit) -> None:
        """Apply an edit that had to wait, unless it would undo another that was made meanwhile."""
        if self.study is not before and not self.study.same_content(before):
            raise milkshed.InputError(
                f"“{edit.label}” was not done, since another edit came first. Do it again."
            )
        self.document.apply(edit)

    def current_sweep(self) -> Any:
        """The last sweep, if it is of the study as it now is."""
        return (
            self.sweep[0] if self.sweep and self.sweep[0].study.same_content(unchosen(self.study)) else None
        )

    def colours_for(self, plans: list[Plan]) -> dict[str, str]:
        """For other views, in which the map's plants have the colours that they have there."""
        shown = self.shown
        on_map = {site: shown.colours[site] for site in shown.plan.sites} if shown and shown.plan else {}
        return self._colours.for_plans(plans, on_map) | on_map

    async def add_overlay(self, path: Path) -> None:
        number = next(self._overlay_numbers)
        key = f"overlay{number}"
        layer = await self.activities.assist(f"Reading {path.name}", overlay_layer, path, key, number)
        self._set_overlays(
            [*(other for other in self.overlays if other.path != path), Overlay(key, path, layer)]
        )

    def remove_overlay(self, overlay: Overlay) -> None:
        self._set_overlays([other for other in self.overlays if other is not overlay])

    def _set_overlays(self, overlays: list[Overlay]) -> None:
        self.overlays = overlays
        user_files.remember(self.study, [overlay.path for overlay in overlays])
        self.drawn.emit()

    async def _restore_overlays(self) -> None:
        for path in self._overlay_paths:
            try:
                await self.add_overlay(path)
            except (milkshed.InputError, WorkerError) as error:
                self.document.warning = f"An overlay could not be shown again. {error}"
                self.document.stored.emit()

    async def _follow(self, state: State) -> None:
        try:
            if state.plan is None and state.error is None:
                await self._solve(state)
            if state.plan is not None and state.scene is None:
                state.colours = self._colours.for_plans([state.plan])
            # The figures are laid out once the worker has been set to draw, so that neither waits.
            self.shown = state
            asyncio.get_running_loop().call_soon(self.planned.emit)
            await self._draw(state)
        except asyncio.CancelledError:
            if self._task is asyncio.current_task():  # by the planner, and not by a newer edit
                self.cancelled = True
                self.planned.emit()
            raise
        except Exception as error:
            if not isinstance(error, milkshed.InputError | WorkerError):
                traceback.print_exc()
                error = WorkerError(traceback.format_exc())
            state.error, self.shown = error, state
            self.planned.emit()

    def _season_of(self, plan: Plan) -> str | None:
        """None for the fullest, which is also what a season that has been removed falls back to."""
        fullest = plan.fullest
        others = [each.season.name for each in plan.seasons if each.season and each is not fullest]
        return self.season if self.season in others else None

    async def _solve(self, state: State) -> None:
        if not self.scene.layers:  # something to look at while the roads are measured
            self.scene = await self.activities.plan("Drawing the map", jobs.draw_points, state.study)
            self.drawn.emit()
        try:
            state.plan = await self.activities.plan("Finding the plan", jobs.solve, state.study)
        except (milkshed.InputError, WorkerError) as error:
            state.error = error

    async def _draw(self, state: State) -> None:
        if state.plan is not None:
            await self._draw_plan(state, state.plan)
        elif state.scene is None:
            state.scene = await self.activities.plan("Drawing the map", jobs.draw_points, state.study)
        assert state.scene is not None
        self.scene = state.scene
        self.drawn.emit()

    async def _draw_plan(self, state: State, plan: Plan) -> None:
        base_key, season = _base_key(state.study), self._season_of(plan)
        layers, asked = (
            (state.scene.layers, state.asked) if state.scene and state.season == season else ({}, set())
        )
        if self._base[0] == base_key:
            layers, asked = self._base[1] | layers, asked | BASE_LAYERS
        missing = (BASE_LAYERS | PLAN_LAYERS | set(filter(self.is_visible, OPTIONAL_LAYERS))) - asked
        if missing:
            drawn = await self.activities.plan(
                "Drawing the map", jobs.draw_plan, self.for_a_map(plan), state.colours, missing
            )
            state.scene, state.asked = replace(drawn, layers=layers | drawn.layers), asked | missing
            state.season = season
            self._base = (
                base_key,
                {key: text for key, text in state.scene.layers.items() if key in BASE_LAYERS},
            )


def _base_key(study: Study) -> object:
    places = [table[["lon", "lat"]].to_numpy().tobytes() for table in (study.farms, study.sites)]
    return jobs.roads_key(study), places
