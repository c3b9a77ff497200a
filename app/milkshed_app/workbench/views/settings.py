"""The Settings panel. What a simple study does not use is folded away."""

from collections.abc import Awaitable, Callable
from functools import partial

from milkshed import isolated
from milkshed_app.workbench.state import fields
from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views import adding
from milkshed_app.workbench.views.setting_fields import setting_fields
from milkshed_app.workbench.widgets.controls import box, button, folded, section, text
from milkshed_app.workbench.widgets.forms import checkbox


def settings_panel(session: Session, open_table: Callable[[str], None]) -> None:
    with section("Plants"):
        setting_fields(session, *fields.PLANTS, when=fields.takes_effect)
    with section("Hauls"):
        setting_fields(session, *fields.HAULS, when=fields.takes_effect)
    with section("Method"):
        setting_fields(session, *fields.METHOD)
    with folded("Today's plants, sizes and seasons"):
        _additions(session, open_table)
        setting_fields(session, *fields.MILK)
        _one_off_costs(session)
    with folded("Tanker rounds"):
        setting_fields(session, *fields.ROUNDS)
    with folded("Shifts and payback"):
        setting_fields(session, *fields.ECONOMICS)
    with folded("Units and labels"):
        setting_fields(session, *fields.LABELS)
    with folded("Your data"):
        _OwnData(session, open_table)


def _additions(session: Session, open_table: Callable[[str], None]) -> None:
    async def add(kind: str, adder: Callable[[Session], Awaitable[bool]]) -> None:
        if await adder(session):
            open_table(kind)

    with box("actions"):
        for label, column in (("Today's plants…", "current_site"), ("Lock farms…", "locked_site")):
            button(label, partial(add, "farm", partial(adding.add_site_column, column=column)))
        button("Add a size…", partial(add, "size", adding.add_size))
        button("Add a season…", partial(add, "season", adding.add_season))


def _one_off_costs(session: Session) -> None:
    heading = text("One-off costs, for the payback", "small")
    setting_fields(session, *fields.ONE_OFF, when=lambda _, study: bool(study.current_sites))
    heading.set_visibility(bool(session.study.current_sites))
    session.document.changed.subscribe(lambda: heading.set_visibility(bool(session.study.current_sites)))


class _OwnData:
    """What became of the files' rows, and which of the planner's own columns go into pages."""

    def __init__(self, session: Session, open_table: Callable[[str], None]) -> None:
        self._session, self._open_table, self._box = session, open_table, box()
        self._listed: object = None
        session.document.changed.subscribe(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        study = self._session.study
        own = {
            "farms": (study.own_columns("farms"), study.farm_extras),
            "sites": (study.own_columns("sites"), study.site_extras),
        }
        if (listed := (own, study.reading_notes)) == self._listed:
            return
        self._listed = listed
        with self._box.clear():
            notes = (line for line in study.reading_notes if "show under [read." not in line)  # ticks follow
            text("\n".join(notes), "small as-typed", "p")
            if len(study.left_out):
                button("Show the rows left out", partial(self._open_table, "left_out"))
            for key, (columns, shown) in own.items():
                if columns:
                    text(f"Columns of the {key} that maps, reports and exports show", "small heading")
                for name in columns:
                    checkbox(name, name in shown, partial(self._show, key, shown, name)).classes("own-column")

    def _show(self, key: str, shown: tuple[str, ...], name: str, on: bool) -> None:
        names = [*shown, name] if on else [other for other in shown if other != name]
        study = self._session.study.with_settings({f"read.{key}.show": names})
        self._session.document.apply(Edit(study, f"{'Show' if on else 'Hide'} {isolated(name)}"))
