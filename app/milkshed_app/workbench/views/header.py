"""The window's header: the study's menu, undo and redo, saving and exporting."""

from functools import partial

from nicegui import ui

import milkshed
from milkshed_app.workbench.state import user_files
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.workspace import Workspace
from milkshed_app.workbench.views import export
from milkshed_app.workbench.views.start_page import browse_for_study, open_example, open_path
from milkshed_app.workbench.widgets.controls import (
    box,
    button,
    change_props,
    icon_button,
    menu,
    menu_item,
    text,
)
from milkshed_app.workbench.widgets.dialogs import ask

RECENT_LISTED = 5


class Header:
    def __init__(self, workspace: Workspace, session: Session) -> None:
        self._session, self._document = session, session.document
        with box("header", "header"):
            with box("line"):
                box("logo", "img", src="/static/logo.svg", alt="Milkshed")
                self._study_menu(workspace)
                self._name = text("", "study-name", "h1", title=str(session.study.path))
                self._scenario = text("", "scenario-name clipped", role="status", aria_label="Scenario")
            self.middle = box()
            with box("line end"):
                self._state = text("", "save-state", role="status", aria_label="Saving")
                self._undo = icon_button("Undo", "undo", self._document.undo, keys="Control+Z")
                self._redo = icon_button(
                    "Redo", "redo", self._document.redo, keys="Control+Y Control+Shift+Z"
                )
                self._export_menu()
                button("Save", self._save, look="primary").props(
                    'aria-keyshortcuts="Control+S" title="Save (Ctrl+S)"'
                )
        self._document.changed.subscribe(self._refresh)
        self._document.stored.subscribe(self._refresh)
        self._refresh()

    def _study_menu(self, workspace: Workspace) -> None:
        others = [entry for entry in user_files.recent_studies() if entry[1] != self._session.study.path]
        with menu(button("Study", look="plain").props("icon-right=sym_o_expand_more")):
            menu_item("New study…", lambda: ui.navigate.to("/new"), icon="add")
            menu_item("Open…", partial(browse_for_study, workspace), icon="folder_open")
            menu_item("Open the example", partial(open_example, workspace), icon="school")
            menu_item(
                "Reload from disk", self._document.reload, icon="history", hint="Undo brings your edits back"
            )
            if others:
                ui.separator()
            for name, path in others[:RECENT_LISTED]:
                menu_item(name, partial(open_path, workspace, path), icon="map", hint=str(path.parent))

    def _export_menu(self) -> None:
        with menu(button("Export").props("icon-right=sym_o_expand_more")):
            for output in export.OF_A_PLAN:
                action = partial(export.save_plan, self._session, output)
                menu_item(output.title, action, icon=output.icon, hint=output.hint)

    def _refresh(self) -> None:
        document, history = self._document, self._document.history
        if self._name.text != document.study.name:
            self._name.text = document.study.name
            ui.page_title(f"{document.study.name} · Milkshed")
        opened = history.current.scenario
        changed = ", changed" * bool(opened and not opened.study.same_content(document.study))
        self._scenario.text = f"Scenario: {milkshed.isolated(opened.name)}{changed}" if opened else ""
        self._state.text = "Unsaved changes" if document.modified else "Saved"
        change_props(self._state, {"data-modified": document.modified, "data-safe": document.safe})
        steps = (
            (self._undo, "Undo", history.previous and history.current),
            (self._redo, "Redo", history.following),
        )
        for control, verb, state in steps:
            control.set_enabled(state is not None)
            change_props(control, {"title": verb if state is None else f"{verb}: {state.label}"})

    async def _save(self) -> None:
        try:
            await self._document.save()
        except milkshed.ChangedOnDiskError as error:
            answers = {"overwrite": "Overwrite with mine", "reload": "Reload from disk"}
            answer = await ask(
                "The files have changed", f"{error}\n\nAfter a reload, Undo brings your edits back.", answers
            )
            if answer == "overwrite":
                await self._document.save(overwrite=True)
            elif answer == "reload":
                await self._document.reload()
