"""Finding a farm or a site by its name or id."""

from collections.abc import Callable
from functools import partial

from milkshed import Study
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.text_search import folded_text
from milkshed_app.workbench.widgets.controls import box, button, text
from milkshed_app.workbench.widgets.forms import bare_input

MOST_FOUND = 8


def search_box(session: Session, show: Callable[[str, str], None]) -> None:
    def go(kind: str, point: str) -> None:
        entry.value = ""
        show(kind, point)

    def go_to_first() -> None:
        for kind, point, _ in _matches(session.study, entry.value or "")[:1]:
            go(kind, point)

    def list_matches() -> None:
        found = _matches(session.study, entry.value or "")
        with results.clear():
            for kind, point, name in found:
                with button(name, partial(go, kind, point), look="plain").props("align=between"):
                    text(f"{kind} {point}", "small", "span")
            if entry.value and not found:
                text("No farm or site has that name.", "soft")

    with box("search", role="search"):
        entry = bare_input("Find a farm or site", placeholder="Find a farm or site", icon="search")
        entry.props('aria-keyshortcuts="Control+F"').on_value_change(list_matches)
        entry.on("keydown.enter", go_to_first, args=[])
        entry.on("keydown.escape", lambda: entry.set_value(""), args=[])
        results = box("found")


def _matches(study: Study, typed: str) -> list[tuple[str, str, str]]:
    """Kind, id and name: first the whole names, then those that start so."""
    if not (wanted := folded_text(typed)):
        return []
    found = [
        (kind, point, name)
        for kind in ("site", "farm")
        for point, name in study.names(kind).items()
        if wanted in folded_text(name) or wanted == folded_text(point)
    ]
    found.sort(key=lambda hit: (folded_text(hit[2]) != wanted, not folded_text(hit[2]).startswith(wanted)))
    return found[:MOST_FOUND]
