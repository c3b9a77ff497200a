"""The attribute tables under the map. Their selection is the map's."""

import math
from dataclasses import replace
from functools import partial

import pandas as pd
from nicegui import ui

from milkshed import InputError, Plan, Study
from milkshed_app.wording import money
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.typed_numbers import number_text, typed_number
from milkshed_app.workbench.views.map_area import MapArea
from milkshed_app.workbench.views.roads_panel import ensure_roads
from milkshed_app.workbench.widgets.controls import (
    bare_input,
    box,
    button,
    change_props,
    icon_button,
    listen,
    text,
)
from milkshed_app.workbench.widgets.data_table import Column, DataTable, figure_column

TITLES = {"farm": "Farms", "site": "Sites", "haul": "Hauls"}
CLOSED_PX, OPEN_PX, TALLEST_PX = 36, 250, 600
Contents = tuple[list[Column], pd.DataFrame]

_typed = partial(Column, numeric=True, editable=True)
NAME = [Column("id", "Id"), Column("name", "Name", editable=True)]
PLACE = [_typed("lon", "Longitude"), _typed("lat", "Latitude")]
SUPPLY = _typed("supply", "Supply, t/day")


class AttributeTables:
    def __init__(self, session: Session, area: MapArea, splitter: ui.splitter) -> None:
        self._session, self._area, self._splitter = session, area, splitter
        self._kind, self._rows = "farm", 0
        with box("table-bar", role="group", aria_label="Tables"):
            ui.icon("sym_o_table")
            self._buttons = {
                kind: button(title, partial(self._toggle, kind), look="plain")
                for kind, title in TITLES.items()
            }
            with box("line grow end") as self._tools:
                self._count = text("", "small clipped", role="status", aria_label="Rows")
                self._filter = bare_input("Filter the rows", placeholder="Filter", icon="filter_list")
                self._filter.on_value_change(lambda event: self._table.run_method("filter", event.value))
                self._zoom = icon_button(
                    "Zoom to the selected rows",
                    "center_focus_strong",
                    lambda: area.map.run_method("zoomTo", *area.selection),
                )
                self._remove = icon_button("Remove the selected rows", "delete", self._remove_selected)
                icon_button("Hide the table", "expand_more", partial(splitter.set_value, CLOSED_PX))
        self._table: DataTable = DataTable("Attribute table")
        listen(self._table, "edit", self._edit)
        listen(self._table, "pick", self._pick)
        listen(self._table, "count", self._counted)
        splitter.on_value_change(self._refresh)
        session.document.changed.subscribe(self._refresh)
        session.planned.subscribe(self._refresh)
        area.picked.subscribe(self._follow_map)
        self._refresh()

    @property
    def _open(self) -> bool:
        return bool(self._splitter.value > CLOSED_PX + 10)

    @property
    def _selected(self) -> list[str]:
        kind, ids = self._area.selection
        return ids if kind == self._kind else []

    def _toggle(self, kind: str) -> None:
        if self._open and kind == self._kind:
            self._splitter.value = CLOSED_PX
            return
        self._switch(kind)
        if not self._open:
            self._splitter.value = OPEN_PX
        self._follow_map(switch=False)

    def _switch(self, kind: str) -> None:
        if kind != self._kind:
            self._kind, self._filter.value = kind, ""
            self._refresh()

    def _refresh(self) -> None:
        for kind, control in self._buttons.items():
            change_props(control, {"aria-pressed": self._open and kind == self._kind})
        self._tools.set_visibility(self._open)
        self._table.set_visibility(self._open)
        if self._open:
            maker = {"farm": _farms, "site": _sites, "haul": _hauls}[self._kind]
            columns, frame = maker(self._session.study, self._session.plan)
            self._rows = len(frame)
            self._table.fill(columns, frame, frame["id"])

    def _counted(self, shown: int) -> None:
        rows = f"{shown:,} of {self._rows:,} rows" if shown != self._rows else f"{self._rows:,} rows"
        self._count.text = f"{rows} · double-click a white cell to edit it"

    def _follow_map(self, switch: bool = True) -> None:
        if switch and self._area.selection[1]:
            self._switch(self._area.selection[0])
        if self._open:
            self._table.run_method("select", self._selected)
        self._enable()

    def _pick(self, rows: list[str]) -> None:
        self._area.select(self._kind, rows)
        self._enable()

    def _enable(self) -> None:
        self._zoom.set_enabled(bool(self._selected))
        self._remove.set_enabled(bool(self._selected) and self._kind != "haul")

    def _remove_selected(self) -> None:
        edit = edits.remove_points(
            self._session.study, "site" if self._kind == "site" else "farm", self._selected
        )
        self._session.document.apply(edit)
        self._pick([])

    async def _edit(self, row: str, column: int, text: str) -> None:
        session, edited = self._session, self._table.columns[column]
        kind: edits.Kind = "site" if self._kind == "site" else "farm"
        point = row.partition("\n")[0] if self._kind == "haul" else row
        value: object = text
        if edited.numeric:
            number = typed_number(text, edited.title)
            if number is None and edited.key == "supply":
                raise InputError("A farm needs a supply. Write 0 if it has none.")
            value = math.nan if number is None else number
        change = partial(
            edits.change_value, kind=kind, point=point, column=edited.key.removeprefix("own:"), value=value
        )
        if edited not in PLACE or session.study.distances is not None:
            session.document.apply(change(session.study))
        elif await ensure_roads(session, f"Moving a {kind} needs roads"):
            await session.apply_if_measurable(change(session.study))


def table_splitter() -> ui.splitter:
    """The map goes before it, and the tables after."""
    splitter = ui.splitter(horizontal=True, reverse=True, limits=(CLOSED_PX, TALLEST_PX), value=CLOSED_PX)
    return splitter.props("unit=px").classes("centre")


def _with_own(
    columns: list[Column], frame: pd.DataFrame, table: pd.DataFrame, extras: tuple[str, ...]
) -> Contents:
    """The planner's own columns go last, under keys that no computed column has."""
    own = {f"own:{name}": table[name] for name in extras}
    return columns + [Column(f"own:{name}", name, editable=True) for name in extras], frame.assign(**own)


def _farms(study: Study, plan: Plan | None) -> Contents:
    farms = study.farms.assign(plant=None, km=math.nan, marginal_cost=math.nan)
    if plan is not None:
        flows = plan.flows.assign(name=plan.flows["site"].map(plan.study.names("site")))
        plants: dict[str, str] = dict.fromkeys(plan.stranded, "cannot be served")
        for farm, name in zip(flows["farm"], flows["name"], strict=True):
            plants[farm] = f"{plants[farm]}, {name}" if farm in plants else name
        farms = farms.assign(
            plant=farms["id"].map(plants),
            km=farms["id"].map(flows.groupby("farm")["km"].max()),
            marginal_cost=farms["id"].map(plan.farms.set_index("farm")["marginal_cost"]),
        )
    results = [
        Column("plant", "Plant"),
        figure_column("km", "Haul, km", 1),
        figure_column("marginal_cost", f"Next tonne, {money(study, 't')}", 3),
    ]
    return _with_own([*NAME, SUPPLY, *results, *PLACE], farms, study.farms, study.farm_extras)


def _sites(study: Study, plan: Plan | None) -> Contents:
    def defaulted(key: str, title: str) -> Column:
        return _typed(key, title, absent=number_text(getattr(study.settings.plant, key)))

    intake = {} if plan is None else plan.plants.set_index("site")["intake"]
    columns = [
        *NAME,
        Column("status", "Pin", editable=True, choices=("candidate", "open", "closed")),
        figure_column("intake", "Intake, t/day", 1),
        defaulted("max_capacity", "Largest, t/day"),
        defaulted("min_capacity", "Least, t/day"),
        defaulted("fixed_cost", f"Fixed, {money(study, 'day')}"),
        defaulted("unit_cost", f"Unit, {money(study, 't')}"),
        *PLACE,
    ]
    return _with_own(
        columns, study.sites.assign(intake=study.sites["id"].map(intake)), study.sites, study.site_extras
    )


def _hauls(study: Study, plan: Plan | None) -> Contents:
    columns = [
        Column("farm_name", "Farm"),
        Column("plant", "Plant"),
        replace(SUPPLY, title="Farm's supply, t/day"),
        figure_column("tonnes", "Hauled, t/day", 2),
        figure_column("km", "Distance, km", 2),
        figure_column("minutes", "Time, min", 0),
        figure_column("cost", f"Cost, {money(study, 'day')}", 2),
    ]
    if plan is None or plan.flows.empty:
        return columns, pd.DataFrame(columns=["id", *(column.key for column in columns)])
    flows = plan.flows
    return columns, flows.assign(
        id=flows["farm"] + "\n" + flows["site"],
        farm_name=flows["farm"].map(plan.study.names("farm")),
        plant=flows["site"].map(plan.study.names("site")),
        supply=flows["farm"].map(study.farms.set_index("id")["supply"]),
    )
