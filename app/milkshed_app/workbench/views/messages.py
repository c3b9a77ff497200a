"""Messages that lead to the fields that they name, and the window's one place for errors."""

from collections.abc import Iterable
from functools import partial

from nicegui import app, ui

from milkshed import InputError
from milkshed_app.wording import counted
from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.rewording import advised_settings, phrases, settings_label, without_flags
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.applying import UnmeasurableError, apply_if_measurable
from milkshed_app.workbench.widgets.controls import box, button, clear_if_filled, folded, icon_button, text


def message(session: Session, words: str, classes: str = "") -> None:
    with box(f"as-typed {classes}", "p"):
        for phrase, field in phrases(session.study, words):
            if field is None:
                text(phrase, tag="span")
            else:
                text(phrase, "link", "button").on("click", partial(go_to_field, field.key), args=[])


def warning_list(session: Session, warnings: Iterable[str], most: int = 4) -> None:
    listed = list(dict.fromkeys(warnings))
    for warning in listed[:most]:
        message(session, warning, "remark warning")
    if len(listed) > most:
        with folded(counted(len(listed) - most, "more warning" if most else "warning")):
            for warning in listed[most:]:
                message(session, warning, "remark warning")


def go_to_field(key: str) -> None:
    app.storage.client["go_to_field"](key)


def remedy_button(session: Session, error: InputError) -> None:
    """A button that sets the values that an error advises, and makes the edit that it refused."""
    changes = advised_settings(str(error))
    if (label := settings_label(session.study, changes)) is None:
        return

    async def apply() -> None:
        if isinstance(error, UnmeasurableError):
            mended = error.edit.study.with_settings(changes)
            await apply_if_measurable(session, error.edit._replace(study=mended))
        else:
            session.document.apply(Edit(session.study.with_settings(changes), label))

    button(label, apply).classes("wraps")


class ErrorBar:
    """The latest error of a page's buttons and tools. It goes with the next edit, or press of a button."""

    def __init__(self, session: Session | None) -> None:
        self._session, self._box = session, box("error-bar")
        app.storage.client["error_bar"] = self
        if session is not None:
            session.document.changed.subscribe(self.clear)

    def clear(self) -> None:
        clear_if_filled(self._box)

    def show(self, error: Exception) -> None:
        with self._box.clear(), box("notice alert error-message", role="alert"):
            ui.icon("sym_o_error")
            with box("grow"):
                if self._session is None:
                    text(without_flags(str(error)), "as-typed", "p")
                else:
                    message(self._session, str(error))
                    if isinstance(error, InputError):
                        remedy_button(self._session, error)
            icon_button("Dismiss", "close", self._box.clear)
