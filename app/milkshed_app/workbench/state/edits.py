"""Each edit that a planner can make, as a new study and a label for Undo."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pandas as pd

from milkshed import InputError, Plan, Study

Kind = Literal["farm", "site"]
PLACES = 6  # decimals of a degree: about 10 cm
PINS = {"open": "Pin {} open", "closed": "Pin {} closed", "candidate": "Unpin {}"}


class Edit(NamedTuple):
    study: Study
    label: str


def table_of(study: Study, kind: Kind) -> pd.DataFrame:
    return study.farms if kind == "farm" else study.sites


def chosen_sites(study: Study) -> tuple[str, ...] | None:
    """The ids of the sites that the planner has chosen, or None if the choice is left to Milkshed."""
    chosen = study.settings.plan.sites
    return None if chosen is None else study.site_ids(chosen)


def unchosen(study: Study) -> Study:
    return study if study.settings.plan.sites is None else study.with_settings({"plan.sites": None})


def with_choice(study: Study, sites: Collection[str]) -> Study:
    in_table_order = [site for site in study.sites["id"] if site in sites]
    return study.with_settings({"plan.sites": in_table_order, "plan.plants": None})


def toggle_site(study: Study, site: str, shown: Plan | None) -> Edit:
    """Open or close a site and keep the others as they are shown. A pin that says otherwise is lifted."""
    name, status = (
        _name(study, "site", site),
        dict(zip(study.sites["id"], study.sites["status"], strict=True)),
    )
    chosen = chosen_sites(study)
    if chosen is None:
        planned = set() if shown is None else set(shown.plants["site"])
        chosen = tuple(s for s in status if status[s] == "open" or (s in planned and status[s] != "closed"))
    closing = site in chosen
    if status[site] == ("open" if closing else "closed"):
        study = _with_values(study, "site", site, {"status": "candidate"})
    return Edit(with_choice(study, set(chosen) ^ {site}), f"{'Close' if closing else 'Open'} {name}")


def pin_site(study: Study, site: str, status: str) -> Edit:
    """Pin a site open or closed, or free it, and leave the rest to be optimised."""
    label = PINS[status].format(_name(study, "site", site))
    return Edit(_with_values(unchosen(study), "site", site, {"status": status}), label)


def add_point(study: Study, kind: Kind, values: Mapping[str, Any]) -> Edit:
    """`values` has lon and lat, and may have any other column."""
    table, taken = table_of(study, kind), set(study.names(kind))
    new_id = next(
        id_ for n in itertools.count(len(table) + 1) if (id_ := f"{kind[0].upper()}{n}") not in taken
    )
    extras = study.farm_extras if kind == "farm" else study.site_extras
    row = {"id": new_id, **dict.fromkeys(extras, ""), **values, **_rounded(values["lon"], values["lat"])}
    row["name"] = row.get("name") or new_id
    row |= {"status": "candidate"} if kind == "site" else {}
    frame = pd.DataFrame([*table.to_dict("records"), row], columns=table.columns)
    return Edit(_with_table(_chosen_by_id(study), kind, frame), f"Add {row['name']}")


def move_point(study: Study, kind: Kind, point: str, lon: float, lat: float) -> Edit:
    label = f"Move {_name(study, kind, point)}"
    return Edit(_with_values(study, kind, point, _rounded(lon, lat)), label)


def change_value(study: Study, kind: Kind, point: str, column: str, value: object) -> Edit:
    if kind == "site" and column == "status":
        return pin_site(study, point, str(value))
    label = f"Change {column.replace('_', ' ')} of {_name(study, kind, point)}"
    return Edit(_with_values(_chosen_by_id(study), kind, point, {column: value}), label)


def remove_points(study: Study, kind: Kind, points: Sequence[str]) -> Edit:
    label = f"Remove {_name(study, kind, points[0]) if len(points) == 1 else f'{len(points)} {kind}s'}"
    if kind == "site" and (chosen := chosen_sites(study)) is not None:
        study = with_choice(study, set(chosen) - set(points))
    table = table_of(study, kind)
    return Edit(_with_table(study, kind, table[~table["id"].isin(points)].reset_index(drop=True)), label)


def change_setting(study: Study, key: str, value: object, title: str) -> Edit:
    """Asking for a method or a number of plants hands the choice of sites back to Milkshed."""
    frees = key == "plan.method" or (key == "plan.plants" and value is not None)
    return Edit((unchosen(study) if frees else study).with_settings({key: value}), f"Change {title.lower()}")


def close_road(study: Study, lon: float, lat: float) -> Edit:
    return _add_road_edit(study, "Close a road", action="close", at=tuple(_rounded(lon, lat).values()))


def add_link(study: Study, line: Sequence[Sequence[float]]) -> Edit:
    points = [tuple(_rounded(*point).values()) for point in line]
    return _add_road_edit(study, "Add a link", action="link", points=points)


def remove_road_edit(study: Study, index: int) -> Edit:
    kept = _road_edits(study)
    label = "Reopen a road" if kept.pop(index)["action"] == "close" else "Remove a road edit"
    return Edit(study.with_settings({"roads.edits": kept or None}), label)


def use_roads(study: Study, path: Path) -> Edit:
    with suppress(ValueError):  # a file outside the study's folder keeps its full path
        path = path.relative_to(study.folder)
    return Edit(study.with_settings({"inputs.roads": path.as_posix()}), f"Use the roads of {path.name}")


def _add_road_edit(study: Study, label: str, **edit: object) -> Edit:
    return Edit(study.with_settings({"roads.edits": [*_road_edits(study), edit]}), label)


def _road_edits(study: Study) -> list[dict[str, Any]]:
    return [edit.model_dump(exclude_defaults=True) for edit in study.settings.roads.edits]


def _rounded(lon: float, lat: float) -> dict[str, float]:
    return {"lon": round(lon, PLACES), "lat": round(lat, PLACES)}


def _name(study: Study, kind: Kind, point: str) -> str:
    try:
        return study.names(kind)[point]
    except KeyError:
        raise InputError(f"The {kind} {point} is no longer in the study.") from None


def _chosen_by_id(study: Study) -> Study:
    """Sites may be chosen by name, which an edit could change or repeat."""
    chosen = chosen_sites(study)
    return study if chosen == study.settings.plan.sites else study.with_settings({"plan.sites": chosen})


def _with_values(study: Study, kind: Kind, point: str, values: Mapping[str, object]) -> Study:
    frame = table_of(study, kind).copy()
    for column, value in values.items():
        frame.loc[frame["id"] == point, column] = value
    return _with_table(study, kind, frame)


def _with_table(study: Study, kind: Kind, frame: pd.DataFrame) -> Study:
    return study.with_farms(frame) if kind == "farm" else study.with_sites(frame)
