"""Each edit that a planner can make, as a new study and a label for Undo."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from milkshed import InputError, Plan, Study, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.fields import Field
from milkshed_app.workbench.state.tables import (
    SITE_COLUMNS,
    Cells,
    Kind,
    name_column,
    table_of,
    unused_ids,
    with_cells,
    with_table,
)

PLACES = 6  # decimals of a degree: about 10 cm
PIN_LABELS = {"open": "Pin {} open", "closed": "Pin {} closed", "candidate": "Unpin {}"}


class Edit(NamedTuple):
    study: Study
    label: str
    drops: tuple[str, ...] = ()
    """The planner's earlier choices that it undoes on the way, as sentences. They must agree first."""


def chosen_sites(study: Study) -> tuple[str, ...] | None:
    """The ids of the sites that the planner has chosen, or None if the choice is left to Milkshed."""
    chosen = study.settings.plan.sites
    return None if chosen is None else study.site_ids(chosen)


def pins(study: Study) -> dict[str, str]:
    """Each site's status: open, closed or candidate."""
    sites = study.sites
    return dict(zip(sites["id"], sites["status"], strict=True))


def without_choice(study: Study) -> Study:
    return study if study.settings.plan.sites is None else study.with_settings({"plan.sites": None})


def allowing_estimates(study: Study) -> Study:
    """A saved measurement knows no new place, so that gets estimated distances."""
    if study.settings.inputs.measurement:
        return study.with_settings({"roads.estimate_unmeasured": True})
    return study


def with_choice(study: Study, sites: Collection[str]) -> Study:
    in_table_order = [site for site in study.sites["id"] if site in sites]
    return study.with_settings({"plan.sites": in_table_order, "plan.plants": None})


def choose_sites(study: Study, sites: Collection[str], label: str) -> Edit:
    """Open just these sites. Pins and a number of plants that say otherwise have to go."""
    names = _names(study, "site", sites)
    against = {
        site: pin for site, pin in pins(study).items() if pin == ("closed" if site in sites else "open")
    }
    drops = [
        f"{isolated(names[site])} is pinned {pin}. This takes the pin away." for site, pin in against.items()
    ]
    if (count := study.settings.plan.plants) is not None:
        drops.append(f"The study asks for {counted(count, 'plant')}. Choosing sites by hand lifts that.")
    if against:
        study = with_cells(study, "site", {site: {"status": "candidate"} for site in against})
    return Edit(with_choice(study, sites), label, tuple(drops))


def optimised(edit: Edit) -> Edit:
    """The edit, with the choice of sites handed back to Milkshed."""
    if edit.study.settings.plan.sites is None:
        return edit
    drop = "You have opened and closed sites by hand. This lets Milkshed choose them afresh."
    return Edit(without_choice(edit.study), edit.label, (*edit.drops, drop))


def toggle_site(study: Study, site: str, shown: Plan | None, *, previewed: bool = False) -> Edit:
    """Open or close a site, and keep the others as they are shown, if only in a preview."""
    chosen: Collection[str] | None = shown.sites if shown and previewed else chosen_sites(study)
    if chosen is None:
        chosen = _under_pins(study, set(shown.plants["site"]) if shown else ())
    label = f"{'Close' if site in chosen else 'Open'} {_name(study, 'site', site)}"
    return choose_sites(study, set(chosen) ^ {site}, label)


def pin_site(study: Study, site: str, status: str) -> Edit:
    """Pin a site open or closed, or free it."""
    label = PIN_LABELS[status].format(_name(study, "site", site))
    return change_cells(study, "site", {site: {"status": status}}, label)


def add_row(study: Study, kind: Kind, values: Mapping[str, Any]) -> Edit:
    """A farm or a site that has no name goes by its id."""
    new_id = next(unused_ids(kind, set(table_of(study, kind)["id"])))
    if kind in ("farm", "site"):
        values = {**values, **_rounded(values["lon"], values["lat"]), "name": values["name"] or new_id}
    return change_cells(study, kind, {new_id: values}, f"Add {isolated(values[name_column(kind)])}")


def add_sites(study: Study, sites: pd.DataFrame) -> Edit:
    """Those in places that have no site yet, under ids that are free."""
    taken = set(zip(study.sites["lon"], study.sites["lat"], strict=True))
    rows: list[Any] = [
        row for row in sites.drop(columns="id").to_dict("records") if (row["lon"], row["lat"]) not in taken
    ]
    if not rows:
        raise InputError("The study already has a site in each suggested place. Ask for more of them.")
    cells = dict(zip(unused_ids("site", study.names("site")), rows, strict=False))
    return change_cells(study, "site", cells, f"Add {counted(len(rows), 'suggested site')}")


def move_point(study: Study, kind: Kind, point: str, lon: float, lat: float) -> Edit:
    return change_cells(study, kind, {point: _rounded(lon, lat)}, f"Move {_name(study, kind, point)}")


def change_cells(study: Study, kind: Kind, cells: Cells, label: str) -> Edit:
    """Sites that were chosen by hand stay so, as far as the pins allow."""
    if kind != "site":
        return Edit(with_cells(study, kind, cells), label)
    chosen = chosen_sites(study)
    names = study.names("site")
    renamed = [
        site for site, values in cells.items() if values.get("name", names.get(site)) != names.get(site)
    ]
    study = with_cells(_sites_by_id(study, renamed), kind, cells)
    if chosen is not None:
        study = study.with_settings({"plan.sites": _under_pins(study, chosen)})
    return Edit(study, label)


def remove_rows(study: Study, kind: Kind, rows: Sequence[str]) -> Edit:
    one_point = len(rows) == 1 and kind in ("farm", "site")
    label = f"Remove {_name(study, kind, rows[0]) if one_point else counted(len(rows), kind)}"
    if kind == "site":
        _check_unnamed(study, rows)
        if (chosen := chosen_sites(study)) is not None:
            study = study.with_settings({"plan.sites": [site for site in chosen if site not in rows]})
    table = table_of(study, kind)
    return Edit(with_table(study, kind, table[~table["id"].isin(rows)].reset_index(drop=True)), label)


def change_setting(study: Study, field: Field, value: object) -> Edit:
    """Asking for a method or a number of plants hands the choice of sites back to Milkshed."""
    switched = f"{'Tick' if value else 'Untick'} “{field.title}”"
    label = switched if isinstance(value, bool) else f"Change {field.title.lower()}"
    edit = Edit(study.with_settings({field.key: value}), label)
    frees = field.key == "plan.method" or (field.key == "plan.plants" and value is not None)
    return optimised(edit) if frees else edit


def close_road(study: Study, lon: float, lat: float) -> Edit:
    return add_road_edit(study, "Close a road", action="close", at=tuple(_rounded(lon, lat).values()))


def add_link(study: Study, line: Sequence[Sequence[float]]) -> Edit:
    points = [tuple(_rounded(*point).values()) for point in line]
    return add_road_edit(study, "Add a link", action="link", points=points)


def remove_road_edit(study: Study, index: int) -> Edit:
    kept = _road_edits(study)
    label = "Reopen a road" if kept.pop(index)["action"] == "close" else "Remove a road edit"
    return Edit(study.with_settings({"roads.edits": kept or None}), label)


def use_roads(study: Study, path: Path) -> Edit:
    with suppress(ValueError):  # a file outside the study's folder keeps its full path
        path = path.relative_to(study.folder)
    changes = {"inputs.roads": path.as_posix(), "roads.straight_lines": None}
    return Edit(study.with_settings(changes), f"Use the roads of {isolated(path.name)}")


def add_road_edit(study: Study, label: str, **edit: object) -> Edit:
    return Edit(study.with_settings({"roads.edits": [*_road_edits(study), edit]}), label)


def _check_unnamed(study: Study, sites: Collection[str]) -> None:
    """A site cannot be removed while another table names it."""
    for table, title, named in (
        ("Farms", SITE_COLUMNS["current_site"], study.current_sites.values()),
        ("Farms", SITE_COLUMNS["locked_site"], study.locked_sites.values()),
        ("Sizes", "Only at", table_of(study, "size")["site"]),
    ):
        for site, rows in Counter(each for each in named if each in sites).items():
            raise InputError(
                f"{_name(study, 'site', site)} stands under “{title}” in {counted(rows, 'row')} of the "
                f"{table} table. Change that first, or pin the site closed to rule it out."
            )


def _road_edits(study: Study) -> list[dict[str, Any]]:
    return [edit.model_dump(exclude_defaults=True) for edit in study.settings.roads.edits]


def _rounded(lon: float, lat: float) -> dict[str, float]:
    return {"lon": round(lon, PLACES), "lat": round(lat, PLACES)}


def _name(study: Study, kind: Kind, point: str) -> str:
    return isolated(_names(study, kind, [point])[point])


def _names(study: Study, kind: Kind, needed: Collection[str]) -> dict[str, str]:
    names = study.names(kind)
    if gone := [point for point in needed if point not in names]:
        raise InputError(f"The {kind} {gone[0]} is no longer in the study.")
    return names


def _under_pins(study: Study, sites: Collection[str]) -> list[str]:
    """These sites, with any that are pinned open and without any that are pinned closed."""
    return [site for site, pin in pins(study).items() if pin == "open" or (site in sites and pin != "closed")]


def _sites_by_id(study: Study, renamed: Collection[str]) -> Study:
    """The farms may name their sites by name, and must not lose those that are renamed."""
    farms, cells = study.farms, dict[str, dict[str, object]]()
    for column, sites in zip(SITE_COLUMNS, (study.current_sites, study.locked_sites), strict=True):
        written = dict(zip(farms["id"], farms[column], strict=True)) if sites else {}
        for farm, site in sites.items():
            if site in renamed and written[farm] != site:
                cells.setdefault(farm, {})[column] = site
    return with_cells(study, "farm", cells) if cells else study
