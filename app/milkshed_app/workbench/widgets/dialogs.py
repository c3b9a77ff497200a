"""Questions that wait for an answer."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from nicegui import ui

import milkshed
from milkshed_app.workbench.widgets.controls import box, button, text
from milkshed_app.workbench.widgets.forms import field

Answer = TypeVar("Answer")


@contextmanager
def dialog(title: str, classes: str = "") -> Iterator[ui.dialog]:
    """A dialog that is used once."""
    with ui.dialog().props("transition-duration=100 no-shake") as made, box(f"dialog {classes}"):
        made.props["aria-label"] = title
        made.on("hide", made.delete, args=[])
        text(title, tag="h2")
        yield made


async def ask(title: str, words: str, answers: Mapping[str, str]) -> str | None:
    """The key of the button that was pressed, or None. The last one is the suggested answer."""
    with dialog(title) as made:
        text(words, "as-typed", "p")
        with box("actions end"):
            button("Cancel", made.close, look="plain")
            for key, label in answers.items():
                button(
                    label, partial(made.submit, key), look="primary" if key == [*answers][-1] else "outlined"
                )
    answer: str | None = await made
    return answer


async def fill_in(
    title: str,
    fields: Mapping[str, tuple[str, str]],
    verb: str,
    read: Callable[..., Answer],
    *,
    words: str = "",
) -> Answer | None:
    """Ask for `fields`, each a label with its first value and unit, until `read` accepts them.

    Returns what `read` made of the texts, or None.
    """

    def submit() -> None:
        try:
            made.submit(read(*(entry.value or "" for entry in entries)))
        except milkshed.InputError as error:
            fault.text = str(error)

    with dialog(title, "form") as made:
        if words:
            text(words, "soft", "p")
        entries = [
            field(label, value, unit=unit).on("keydown.enter", submit, args=[])
            for label, (value, unit) in fields.items()
        ]
        entries[0].props("autofocus").on("focus", js_handler="(event) => event.target.select?.()")
        fault = text("", "fault", role="alert")
        with box("actions end"):
            button("Cancel", made.close, look="plain")
            button(verb, submit, look="primary")
    return await made
