"""The attribute tables under the map. Their selection is the map's."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from nicegui import ui

from milkshed import InputError, Plan, Study, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state import columns, edits
from milkshed_app.workbench.state.pasting import Target, changed_cells, split_clipboard
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.tables import Cells, Kind, name_column, table_of
from milkshed_app.workbench.views import adding
from milkshed_app.workbench.views.applying import UnmeasurableError, apply_placing
from milkshed_app.workbench.views.getting_roads import ensure_distances
from milkshed_app.workbench.views.map_area import MapArea
from milkshed_app.workbench.views.messages import message
from milkshed_app.workbench.widgets.controls import (
    box,
    button,
    change_props,
    clear_if_filled,
    icon_button,
    link_button,
    listen,
    text,
)
from milkshed_app.workbench.widgets.data_table import DataTable
from milkshed_app.workbench.widgets.forms import bare_input

CLOSED_PX, OPEN_PX, TALLEST_PX = 36, 262, 600
ON_THE_MAP = ("farm", "site", "haul", "round")


@dataclass(frozen=True)
class Table:
    title: str
    contents: Callable[[Study, Plan | None], columns.Contents]
    edits: Kind | None = None
    used: Callable[[Study], bool] = lambda study: True
    add: tuple[str, Callable[[Session], object]] | None = None


TABLES = {
    "farm": Table("Farms", columns.farms, "farm"),
    "site": Table("Sites", columns.sites, "site", add=("Suggest sites…", adding.suggest_sites)),
    "size": Table("Sizes", columns.sizes, "size", lambda s: s.sizes is not None, ("Add…", adding.add_size)),
    "season": Table(
        "Seasons", columns.seasons, "season", lambda s: bool(s.settings.seasons), ("Add…", adding.add_season)
    ),
    "haul": Table("Hauls", columns.hauls, used=lambda study: not study.settings.plan.rounds),
    "round": Table("Rounds", columns.rounds, used=lambda study: study.settings.plan.rounds),
    "left_out": Table("Left out", columns.left_out, used=lambda study: len(study.left_out) > 0),
}


class AttributeTables:
    def __init__(self, session: Session, area: MapArea, splitter: ui.splitter) -> None:
        self._session, self._area, self._splitter = session, area, splitter
        self._kind, self._rows, self._selected = "farm", 0, list[str]()
        self._filled: object = None
        self._bar()
        self._fault = box("table-fault", role="alert")
        self._table: DataTable = DataTable("Attribute table")
        listen(self._table, "edit", lambda row, column, text: self._enter([[text]], Target([row], column)))
        self._table.on_paste(lambda text, **target: self._enter(split_clipboard(text), Target(**target)))
        listen(self._table, "pick", self._pick)
        listen(self._table, "count", self._counted)
        listen(self._table, "unfiltered", partial(self._filter.set_value, ""))
        splitter.on_value_change(self._refresh)
        session.document.changed.subscribe(partial(clear_if_filled, self._fault))
        session.document.changed.subscribe(self._refresh)
        session.planned.subscribe(self._refresh)
        area.picked.subscribe(self._follow_map)
        self._refresh()

    def open(self, kind: str) -> None:
        self._switch(kind)
        if not self._is_open:
            self._splitter.value = OPEN_PX
            self._area.tools.hide_hint()  # what is left of the map has no room for it
        self._show_selection()

    def _bar(self) -> None:
        with box("table-bar", role="group", aria_label="Tables"):
            ui.icon("sym_o_table")
            self._buttons = {
                kind: button(table.title, partial(self._toggle, kind), look="plain")
                for kind, table in TABLES.items()
            }
            with box("line grow end") as self._tools:
                self._count = text("", "small clipped", role="status", aria_label="Rows")
                self._adders = {
                    kind: link_button(table.add[0], partial(table.add[1], self._session))
                    for kind, table in TABLES.items()
                    if table.add
                }
                self._filter = bare_input("Filter the rows", placeholder="Filter", icon="filter_list")
                self._filter.on_value_change(lambda event: self._table.run_method("filter", event.value))
                self._zoom = icon_button(
                    "Zoom to the selected rows",
                    "center_focus_strong",
                    lambda: self._area.map.run_method("zoomTo", self._kind, self._selected),
                )
                self._remove = icon_button("Remove the selected rows", "delete", self._remove_selected)
                icon_button("Hide the table", "expand_more", partial(self._splitter.set_value, CLOSED_PX))

    @property
    def _is_open(self) -> bool:
        return bool(self._splitter.value > CLOSED_PX + 10)

    def _toggle(self, kind: str) -> None:
        if self._is_open and kind == self._kind:
            self._splitter.value = CLOSED_PX
        else:
            self.open(kind)

    def _switch(self, kind: str) -> None:
        if kind != self._kind:
            self._kind, self._filter.value, self._selected = kind, "", []
            self._fault.clear()
            self._refresh()

    def _refresh(self) -> None:
        session, study = self._session, self._session.study
        if not TABLES[self._kind].used(study):
            self._switch("farm")
        for kind, control in self._buttons.items():
            control.set_visibility(TABLES[kind].used(study))
            change_props(control, {"aria-pressed": self._is_open and kind == self._kind})
        for kind, control in self._adders.items():
            control.set_visibility(kind == self._kind)
        for part in (self._tools, self._table):
            part.set_visibility(self._is_open)
        # An older plan's figures are dimmed while the new one is on its way, and go if it never comes.
        plan = None if session.plan_is_cancelled else session.season_plan
        change_props(self._table, {"aria-busy": self._is_open and session.is_solving})
        if self._is_open and (filled := (self._kind, study, plan)) != self._filled:
            shown, rows = TABLES[self._kind].contents(study, plan)
            self._filled, self._rows = filled, len(rows)
            self._table.fill(shown, rows)

    def _counted(self, shown: int, selected: int, sum: str) -> None:
        rows = f"{shown:,} of {self._rows:,} rows" if shown != self._rows else counted(self._rows, "row")
        advice = "type in white cells, or paste from a spreadsheet" if TABLES[self._kind].edits else ""
        self._count.text = " · ".join(
            filter(None, [rows, f"{selected:,} selected" if selected else advice, sum])
        )

    def _follow_map(self) -> None:
        kind, ids = self._area.selection
        if ids and TABLES[kind].used(self._session.study):
            self._switch(kind)
        self._show_selection()

    def _show_selection(self) -> None:
        kind, ids = self._area.selection
        self._selected = ids if kind == self._kind else []
        if self._is_open:
            self._table.run_method("select", self._selected)
        self._enable()

    def _pick(self, rows: list[str]) -> None:
        self._selected = rows
        if self._kind in ON_THE_MAP:
            self._area.select(self._kind, rows)
        self._enable()

    def _enable(self) -> None:
        self._zoom.set_enabled(bool(self._selected) and self._kind in ON_THE_MAP)
        self._remove.set_enabled(bool(self._selected) and TABLES[self._kind].edits is not None)

    def _remove_selected(self) -> None:
        if kind := TABLES[self._kind].edits:
            self._session.document.apply(edits.remove_rows(self._session.study, kind, self._selected))
            self._pick([])
            self._show_selection()

    async def _enter(self, block: list[list[str]], target: Target) -> None:
        """Typed or pasted cells are one edit. What is wrong with them stands above the table."""
        session, kind = self._session, TABLES[self._kind].edits
        self._fault.clear()
        try:
            if kind is None:
                raise InputError("This table is worked out, and cannot be changed.")
            cells = changed_cells(session.study, kind, self._table.columns, block, target)
            label = self._label(kind, cells)
            edit = edits.change_cells(session.study, kind, cells, label)
            if not _places_differ(session.study, edit.study):
                session.document.apply(edit)
            elif await ensure_distances(session, "New places need roads"):
                await apply_placing(session, edits.change_cells(session.study, kind, cells, label))
        except UnmeasurableError:
            raise
        except InputError as error:
            with self._fault:
                message(session, f"Nothing was changed. {error}", "grow")
                icon_button("Dismiss", "close", self._fault.clear)

    def _label(self, kind: Kind, cells: Cells) -> str:
        table = table_of(self._session.study, kind)
        names = dict(zip(table["id"], table[name_column(kind)], strict=True))
        (row, values), *others = cells.items()
        if not others and len(values) == 1 and row in names:
            titles = {each.key.removeprefix(columns.OWN): each.title for each in self._table.columns}
            (key,) = values
            return f"Change {isolated(titles.get(key, key).lower())} of {isolated(names[row])}"
        new = len(cells.keys() - names.keys())
        return f"Paste {counted(len(cells), kind)}" + f", {new:,} new" * bool(new)


def table_splitter() -> ui.splitter:
    """The map and its panels go before it, and the tables after."""
    splitter = ui.splitter(horizontal=True, reverse=True, limits=(CLOSED_PX, TALLEST_PX), value=CLOSED_PX)
    return splitter.props("unit=px").classes("centre")


def _places_differ(before: Study, after: Study) -> bool:
    """Whether distances must be measured anew. A table of distances takes no notice of places."""
    return before.distances is None and not all(
        table_of(before, kind)[["lon", "lat"]].equals(table_of(after, kind)[["lon", "lat"]])
        for kind in ("farm", "site")
    )
