"""How sure is it? The next best plans, the cost of overruling each site, and a sweep."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from nicegui import background_tasks

import milkshed
from milkshed import Study
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.rewording import reworded
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.worker import WorkerError
from milkshed_app.workbench.views.alternatives import forcing_article, next_best_article
from milkshed_app.workbench.views.applying import apply_asking
from milkshed_app.workbench.views.sweep import SweepView
from milkshed_app.workbench.views.wording import site_list
from milkshed_app.workbench.widgets.controls import Action, box, button, empty_state, show_only, tabs

PARTS = {"next": "Next best plans", "forced": "Forcing each site", "sweep": "Sweep the assumptions"}
NEXT_BEST = 7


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
        part, study = self._tabs.value, edits.without_choice(self._session.study)
        show_only(self._parts, part)
        for name, (asked, task) in list(self._asked.items()):
            if not asked.same_content(study) or (name != part and not task.done()):
                del self._asked[name]
                task.cancel()
        answer = {"next": self._next_best, "forced": self._forced}.get(part)
        if self._active and answer and part not in self._asked:
            task = background_tasks.create(self._answer(part, partial(answer, study)), name=part)
            self._asked[part] = study, task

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
        with self._parts["next"].clear():
            next_best_article(self._session, plans, self._use)

    async def _forced(self, study: Study) -> None:
        best, costs = await self._session.activities.run_aside("Forcing each site", jobs.site_costs, study)
        with self._parts["forced"].clear():
            forcing_article(self._session, best, costs, self._pin)

    async def _pin(self, site: str, status: str) -> None:
        await self._apply(edits.optimised(edits.pin_site(self._session.study, site, status)))
