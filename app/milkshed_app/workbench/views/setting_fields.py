"""A setting as a field, a list or a tick. A change is an edit like any other, and a fault stands under it."""

from collections.abc import Callable

from nicegui import ui

from milkshed import InputError, Study
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.fields import Field
from milkshed_app.workbench.state.rewording import fault_by_field
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.applying import apply_asking
from milkshed_app.workbench.widgets.controls import box, change_props
from milkshed_app.workbench.widgets.forms import checkbox, choice, field, set_fault, set_unit


def setting_fields(
    session: Session, *fields: Field, when: Callable[[Field, Study], bool] | None = None
) -> None:
    """With `when`, a field shows only while that holds, or it has a value, or a message leads to it."""
    for each in fields:
        with box(data_setting=each.key) as row:
            if each.choices or isinstance(each.default(session.study), bool):
                _picked(session, each)
            else:
                _typed(session, each)
        if when is not None:
            _show_when(session, row, each, when)


def _show_when(
    session: Session, row: ui.element, setting: Field, when: Callable[[Field, Study], bool]
) -> None:
    def refresh() -> None:
        study = session.study
        shown = when(setting, study) or setting.value(study) != setting.default(study)
        change_props(row, {"data-unused": not shown})

    session.document.changed.subscribe(refresh)
    refresh()


def _picked(session: Session, setting: Field) -> None:
    def refresh() -> None:
        control.set_value(setting.value(session.study))

    async def chosen(value: object) -> None:
        try:
            if value != setting.value(session.study):
                await apply_asking(session, edits.change_setting(session.study, setting, value))
        finally:
            refresh()

    value = setting.value(session.study)
    control: ui.select | ui.checkbox = (
        choice(setting.title, setting.choices, value, chosen)
        if setting.choices
        else checkbox(setting.title, value, chosen)
    )
    session.document.changed.subscribe(refresh)


def _typed(session: Session, setting: Field) -> None:
    entry = field(setting.title)
    shown: str | None = None

    def refresh() -> None:
        """Only when its own setting changed, so that another edit never wipes what is being typed."""
        nonlocal shown
        study = session.study
        if (written := setting.text(study, setting.value(study))) != shown:
            entry.value = shown = written
            set_fault(entry, "")
        change_props(entry, {"placeholder": setting.when_empty(study)})
        if setting.is_number(study):
            set_unit(entry, setting.unit(study).label)

    async def commit() -> None:
        nonlocal shown
        try:
            if entry.value != shown:
                value = setting.read(session.study, entry.value or "")
                edit = edits.change_setting(session.study, setting, value)
                shown = entry.value  # a question takes the focus, which must not ask it again
                await apply_asking(session, edit)
                refresh()
            set_fault(entry, "")
        except InputError as error:
            set_fault(entry, fault_by_field(session.study, error))

    entry.on("keydown.enter", commit, args=[]).on("blur", commit, args=[])
    session.document.changed.subscribe(refresh)
    refresh()
