"""The open study, with its plan and map kept in step with every edit."""

import asyncio
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nicegui import Event

import milkshed
from milkshed import Plan, Study
from milkshed_app.workbench.state import jobs, user_files
from milkshed_app.workbench.state.activities import Activities
from milkshed_app.workbench.state.colours import SiteColours
from milkshed_app.workbench.state.document import Document
from milkshed_app.workbench.state.edits import without_choice
from milkshed_app.workbench.state.history import State
from milkshed_app.workbench.state.layers import BASE_LAYERS, LAYERS, OPTIONAL_LAYERS, Layers
from milkshed_app.workbench.state.scene_json import LayerJson, SceneJson
from milkshed_app.workbench.state.worker import WorkerError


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
        self.planned: Event[[]] = Event()
        self.drawn: Event[[]] = Event()
        self.layers = Layers(self.document, activities, self.drawn.emit)
        self.sweep: tuple[Any, SceneJson] | None = None
        self.output_folder = study.folder
        self._colours = SiteColours()
        self._base_key: object = None
        self._base_layers: dict[str, LayerJson] = {}
        self._task: asyncio.Task[None] | None = None
        self.document.changed.subscribe(lambda: self.view(None), unsubscribe_on_delete=False)
        user_files.remember(study, user_files.overlays_of(study))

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
    def plan_is_current(self) -> bool:
        return self.shown is self.viewed

    @property
    def plan_is_cancelled(self) -> bool:
        """An older plan stands in for one that is on its way, but must not for this."""
        return self.cancelled and not self.plan_is_current

    @property
    def is_solving(self) -> bool:
        return not (self.plan_is_current or self.cancelled)

    @property
    def map_is_current(self) -> bool:
        state = self.viewed
        return self.scene is state.scene and (not state.plan or state.season == self._season_of(state.plan))

    @property
    def season_plan(self) -> Plan | None:
        """The plan on the screen, in the season that the map shows."""
        if (plan := self.plan) is None:
            return None
        return plan.in_season(season) if (season := self._season_of(plan)) else plan.fullest

    def for_a_map(self, plan: Plan) -> Plan:
        """In the season that is switched to, with what belongs to the whole year."""
        if season := self._season_of(plan):
            return replace(plan.in_season(season), change=plan.change, doubts=plan.doubts)
        return plan

    def start(self) -> None:
        if self._task is None:
            self.view(None)
            self._restoring = asyncio.create_task(self.layers.restore_overlays())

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
        return self.layers.switched.get(key, explains or key not in OPTIONAL_LAYERS)

    def switch(self, key: str, visible: bool) -> None:
        self.layers.switched[key] = visible
        self.drawn.emit()
        if visible and key in OPTIONAL_LAYERS and self.plan_is_current:
            self.view(self.preview)

    def switch_season(self, name: str) -> None:
        self.season = name
        self.view(self.preview)

    def current_sweep(self) -> Any:
        """The last sweep, if it is of the study as it now is."""
        sweep = self.sweep and self.sweep[0]
        return sweep if sweep and sweep.study.same_content(without_choice(self.study)) else None

    def colours_for(self, plans: list[Plan]) -> dict[str, str]:
        """For other views, in which the map's plants have the colours that they have there."""
        shown = self.shown
        on_map = {site: shown.colours[site] for site in shown.plan.sites} if shown and shown.plan else {}
        return self._colours.for_plans(plans, on_map) | on_map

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
            self.scene = await self._drawn_by(jobs.draw_points, state.study)
            self.drawn.emit()
        try:
            state.plan = await self.activities.run("Finding the plan", jobs.solve, state.study)
        except (milkshed.InputError, WorkerError) as error:
            state.error = error

    async def _draw(self, state: State) -> None:
        if state.plan is not None:
            await self._draw_plan(state, state.plan)
        elif state.scene is None:
            state.scene = await self._drawn_by(jobs.draw_points, state.study)
        assert state.scene is not None
        self.scene = state.scene
        self.drawn.emit()

    async def _draw_plan(self, state: State, plan: Plan) -> None:
        """Draw only the layers that neither this state's scene nor the last base has."""
        base_key, season = _base_key(state.study), self._season_of(plan)
        layers, asked = dict[str, LayerJson](), set[str]()
        if state.scene and state.season == season:
            layers, asked = state.scene.layers, state.asked
        if base_key == self._base_key:
            layers, asked = self._base_layers | layers, asked | BASE_LAYERS
        if missing := {key for key in LAYERS if key not in OPTIONAL_LAYERS or self.is_visible(key)} - asked:
            drawn = await self._drawn_by(jobs.draw_plan, self.for_a_map(plan), state.colours, missing)
            layers = layers | drawn.layers
            state.scene, state.asked, state.season = replace(drawn, layers=layers), asked | missing, season
            self._base_key = base_key
            self._base_layers = {key: layer for key, layer in layers.items() if key in BASE_LAYERS}

    async def _drawn_by(self, job: Callable[..., SceneJson], *args: object) -> SceneJson:
        return await self.activities.run("Drawing the map", job, *args)


def _base_key(study: Study) -> object:
    places = [table[["lon", "lat"]].to_numpy().tobytes() for table in (study.farms, study.sites)]
    return jobs.roads_key(study), places
