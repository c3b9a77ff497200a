"""The slider that plays the elimination: every site open, then one fewer at a time."""

import asyncio
from typing import Any

from nicegui import ui

from milkshed import InputError
from milkshed_app.wording import counted
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.history import State
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.applying import apply_asking
from milkshed_app.workbench.widgets.controls import box, button, icon_button, section, showing_errors, text

LONGEST_PAUSE, WHOLE_SHOW = 1.1, 25.0  # seconds
INVITATION = "Start with every site open, and close one at a time."


class Elimination:
    """Steps are only looked at. None is an edit until it is taken."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._steps: tuple[Any, ...] = ()
        self._states: dict[int, State] = {}
        self._playing: asyncio.Task[Any] | None = None
        with section("Step by step") as self._box:
            with box("line player"):
                self._play = icon_button("Play the elimination", "play_arrow", self._play_or_pause)
                self._slider = ui.slider(min=0, max=1, value=0).props(
                    'dense snap aria-label="Step of the elimination"'
                )
                self._slider.on("update:model-value", showing_errors(self._slid), throttle=0.05)
            self._caption = text(INVITATION, "small", role="status", aria_label="Step")
            with box("actions") as self._actions:
                button("Use these sites", self._take)
                button("Back to the plan", self._leave, look="plain")
        session.document.changed.subscribe(self._reset)
        session.planned.subscribe(self._offer)
        self._offer()

    def _offer(self) -> None:
        """The paper's elimination knows direct hauls, and plants of any size."""
        preview, study = self._session.preview, self._session.study
        self._actions.set_visibility(preview is not None and not (preview.plan and preview.plan.is_today))
        self._box.set_visibility(
            study.sizes is None and not study.settings.seasons and not study.settings.plan.rounds
        )

    def _reset(self) -> None:
        self._pause()
        if not self._steps:
            return
        self._steps, self._states, self._caption.text, self._slider.value = (), {}, INVITATION, 0
        self._slider.props(remove="markers").props["max"] = 1

    async def _prepare(self) -> None:
        study = self._session.study
        if self._steps:
            return
        plan = await self._session.activities.run("Eliminating sites", jobs.eliminate, study)
        if not plan.steps:
            raise InputError(f"There are no steps to play. {plan.reason or ''}")
        if study is self._session.study:
            self._steps = plan.steps
            self._slider.props.update(max=max(len(plan.steps) - 1, 1), markers=len(plan.steps) <= 30)

    async def _slid(self) -> None:
        self._pause()
        if not self._steps:
            self._slider.value = 0
            await self._prepare()
        if self._steps:
            self._show(min(int(self._slider.value or 0), len(self._steps) - 1))

    def _show(self, number: int) -> None:
        step = self._steps[number]
        if number not in self._states:
            self._states[number] = State(edits.with_choice(self._session.study, step.sites))
        self._slider.value = number
        self._caption.text = (
            f"Step {number + 1} of {len(self._steps)}, {counted(len(step.sites), 'plant')}: {step.note}."
        )
        self._session.view(self._states[number])

    async def _play_or_pause(self) -> None:
        if self._playing is not None:
            self._pause()
            return
        self._playing = playing = asyncio.current_task()
        self._label("Pause the elimination", "pause")
        try:
            await self._prepare()
            at = int(self._slider.value or 0)
            for number in range(at if at < len(self._steps) - 1 else 0, len(self._steps)):
                if self._slider.is_deleted or self._session.cancelled:
                    break
                self._show(number)
                await self._session.settled()
                await asyncio.sleep(min(LONGEST_PAUSE, WHOLE_SHOW / len(self._steps)))
        finally:
            if self._playing is playing:
                self._playing = None
                self._label("Play the elimination", "play_arrow")

    def _pause(self) -> None:
        if self._playing is not None:
            self._playing.cancel()

    def _label(self, label: str, icon: str) -> None:
        self._play.props.update({"aria-label": label, "title": label, "icon": f"sym_o_{icon}"})

    async def _take(self) -> None:
        session = self._session
        sites = edits.chosen_sites(session.viewed.study) or ()
        edit = edits.choose_sites(session.study, sites, "Use a step of the elimination")
        if await apply_asking(session, edit):
            self._leave()

    def _leave(self) -> None:
        self._pause()
        self._caption.text, self._slider.value = INVITATION, 0
        self._session.view(None)
