"""Small controls in the workbench's style. Text always goes in as a value, never as markup."""

import inspect
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Literal

from nicegui import app, events, ui

import milkshed
from milkshed_app.workbench.state.worker import WorkerError

Action = Callable[[], object]
_LOOKS = {"plain": "flat", "outlined": "outline", "primary": "unelevated"}


class _Box(ui.element, component="box.js"):
    pass


def box(classes: str = "", tag: str = "div", **attributes: object) -> ui.element:
    element = _Box().classes(classes)
    element.props.update({name.replace("_", "-"): value for name, value in attributes.items()}, element=tag)
    return element


def text(content: str = "", classes: str = "", tag: str = "div", **attributes: object) -> ui.label:
    label = ui.label(content).classes(classes)
    label.tag = tag
    label.props.update({name.replace("_", "-"): value for name, value in attributes.items()})
    return label


def change_props(element: ui.element, props: Mapping[str, object]) -> None:
    """Set only what differs: NiceGUI sends an element again whenever a prop is set."""
    if changed := {name: value for name, value in props.items() if element.props.get(name) != value}:
        element.props.update(changed)


def clear_if_filled(element: ui.element) -> None:
    """NiceGUI would send an empty element again."""
    if element.default_slot.children:
        element.clear()


def showing_errors(action: Action) -> Callable[[], Awaitable[None]]:
    """A handler that reports bad input, and outlives the control that called it."""
    page = ui.context.client.content

    async def run() -> None:
        with page:
            try:
                if inspect.iscoroutine(result := action()):
                    await result
            except (milkshed.InputError, WorkerError) as error:
                app.storage.client["error_bar"].show(error)

    return run


def _on_press(action: Action) -> Callable[[], Awaitable[None]]:
    """The handler of a button. The last error goes first, since this may be what mends it."""

    def afresh() -> object:
        app.storage.client["error_bar"].clear()
        return action()

    return showing_errors(afresh)


def listen(element: ui.element, event: str, handler: Callable[..., object]) -> None:
    """Call `handler` with the members of the object that one of our own components emits."""
    page = ui.context.client.content

    def relay(arguments: events.GenericEventArguments) -> Awaitable[None]:
        with page:
            return showing_errors(lambda: handler(**arguments.args))()

    element.on(event, relay)


def button(
    label: str,
    action: Action | None = None,
    *,
    icon: str | None = None,
    look: Literal["plain", "outlined", "primary"] = "outlined",
) -> ui.button:
    made = ui.button(label, icon=icon and f"sym_o_{icon}", on_click=action and _on_press(action), color=None)
    return made.props(f"no-caps no-wrap {_LOOKS[look]} :ripple=false").classes(f"button {look}")


def link_button(label: str, action: Action) -> ui.button:
    """A small one, for a row of a table or a list."""
    return button(label, action, look="plain").classes("compact")


def icon_button(label: str, icon: str, action: Action | None = None, *, keys: str = "") -> ui.button:
    made = button("", action, icon=icon, look="plain").classes("icon")
    made.props.update({"aria-label": label, "title": label} | ({"aria-keyshortcuts": keys} if keys else {}))
    return made


def clickable(classes: str, action: Action) -> ui.element:
    """A button with contents of its own."""
    return box(classes, "button").on("click", showing_errors(action), args=[])


def menu(opener: ui.button) -> ui.menu:
    with opener.props("aria-haspopup=menu"):
        return ui.menu()


def menu_item(label: str, action: Action, *, icon: str, hint: str = "") -> ui.menu_item:
    with ui.menu_item(on_click=_on_press(action)).props("role=menuitem") as item:
        ui.icon(f"sym_o_{icon}")
        with box():
            text(label)
            if hint:
                text(hint, "small")
    return item


def tabs(label: str, titles: Mapping[str, str], chosen: Callable[[str], object]) -> ui.tabs:
    with ui.tabs() as made:
        for name, title in titles.items():
            ui.tab(name, title).props(":ripple=false")
    made.value = next(iter(titles))
    made.on_value_change(lambda event: chosen(event.value))
    made.props("no-caps dense align=left narrow-indicator active-color=primary").props["aria-label"] = label
    return made


def show_only(panels: Mapping[str, ui.element], name: str) -> None:
    for key, panel in panels.items():
        panel.set_visibility(key == name)


def section(title: str) -> ui.element:
    with box("section", "section", aria_label=title) as made:
        text(title, tag="h3")
    return made


def folded(title: str) -> ui.element:
    with box("section", "details") as made:
        text(title, tag="summary")
    return made


@contextmanager
def plain_table(label: str, headings: list[str]) -> Iterator[None]:
    with box("plain-table", "table", aria_label=label):
        with box(tag="thead"), box(tag="tr"):
            for heading in headings:
                title, _, unit = heading.partition("\n")
                with text(title, tag="th", scope="col"):
                    if unit:
                        text(unit, tag="small")
        with box(tag="tbody"):
            yield


@contextmanager
def table_row(heading: str, note: str = "", **attributes: object) -> Iterator[None]:
    with box(tag="tr"):
        with text(heading, "", "th", scope="row", **attributes):
            if note:
                text(note, tag="small")
        yield


def term(label: str, value: str, **attributes: object) -> ui.label:
    """An entry of a description list."""
    text(label, tag="dt")
    return text(value, "", "dd", **attributes)


def empty_state(icon: str, title: str, words: str) -> ui.element:
    """Returns the place for its buttons."""
    with box("empty"):
        ui.icon(f"sym_o_{icon}")
        text(title, tag="h2")
        text(words, "soft as-typed", "p")
        return box("actions")
