"""The columns of the tables under the map, and their rows for a study and its plan."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from milkshed import Plan, Study, Unit, Units, isolated
from milkshed_app.workbench.state.fields import FIELDS, takes_effect
from milkshed_app.workbench.state.tables import SITE_COLUMNS, Kind, table_of

OWN = "own:"
"""Before the key of a column of the planner's own, which may be named like one that is worked out."""


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    unit: Unit | None = None
    """None for text."""
    places: int | None = None
    """Decimals to show, in stored units. None leaves it to the unit."""
    absent: str = ""
    """What an empty cell stands for."""
    editable: bool = False
    choices: tuple[str, ...] = ()
    summed: bool = False

    @property
    def heading(self) -> str:
        return ", ".join(filter(None, [self.title, self.unit.label if self.unit else ""]))


Contents = tuple[list[Column], pd.DataFrame]
NAME = [Column("id", "Id"), Column("name", "Name", editable=True)]
_SITE_OVERRIDES = {
    "max_capacity": "Largest",
    "min_capacity": "Least",
    "fixed_cost": "Fixed cost",
    "unit_cost": "Processing",
    "build_cost": "Building",
    "extend_cost": "Extending",
    "close_cost": "Closing",
}
"""The settings under [plant] for which a site may have a value of its own."""


def farms(study: Study, plan: Plan | None) -> Contents:
    """Today's plant and the lock are there to be filled in wherever the table has such a column."""
    units, table = study.units, study.farms
    rows = table.assign(plant=None, km=math.nan, marginal_cost=math.nan)
    if plan is not None:
        flows, names, left = plan.flows, plan.study.names("site"), plan.uncollected
        plants: dict[str, str] = dict.fromkeys(plan.stranded, "cannot be served")
        for farm, name in (
            *zip(flows["farm"], flows["site"].map(names), strict=True),
            *zip(left["farm"], left["reason"], strict=True),
        ):
            plants[farm] = f"{isolated(plants[farm])}, {isolated(name)}" if farm in plants else name
        rows = rows.assign(
            plant=rows["id"].map(plants),
            km=rows["id"].map(flows.groupby("farm")["km"].max()),
            marginal_cost=rows["id"].map(plan.farms.set_index("farm")["marginal_cost"]),
        )
    labels, site_keys = _site_labels(study), [key for key in SITE_COLUMNS if key in table]
    rows = rows.assign(**{key: table[key].map(lambda site: labels.get(site, site)) for key in site_keys})
    seasons = {f"{OWN}{name}": table[name] for name in study.season_columns if name != "supply"}
    columns = [
        *NAME,
        Column("supply", "Supply", units.milk, editable=True, summed=True),
        *(Column(key, key.removeprefix(OWN), units.milk, editable=True, summed=True) for key in seasons),
        *(each for each in optional_columns(study, "farm") if each.key in site_keys),
        Column("plant", "Plant"),
        Column("km", "Haul", units.km, 1),
        Column("marginal_cost", "Cost of more milk", units.price, 3),
        *_place(study),
    ]
    own = [name for name in study.own_columns("farms") if name not in site_keys]
    return _with_own(columns, rows.assign(**seasons), table, own)


def sites(study: Study, plan: Plan | None) -> Contents:
    table, own = study.sites, study.own_columns("sites")
    plants = pd.DataFrame(columns=["intake"]) if plan is None else plan.plants.set_index("site")
    sized = study.sizes is not None
    columns = [
        *NAME,
        Column("status", "Pin", editable=True, choices=("candidate", "open", "closed")),
        *[Column("size", "Size")] * sized,
        Column("intake", "Intake", rate_units(study, plan).milk, 1, summed=True),
        *(
            each
            for each in optional_columns(study, "site")
            if each.key in table
            and (takes_effect(FIELDS[f"plant.{each.key}"], study) or table[each.key].notna().any())
        ),
        *_place(study),
    ]
    rows = table.assign(
        intake=table["id"].map(plants["intake"]), size=table["id"].map(plants.get("size", {}))
    )
    return _with_own(columns, rows, table, list(own))


def optional_columns(study: Study, kind: Kind) -> list[Column]:
    """Those that a table shows only where they are in use. A paste may bring them in."""
    if kind == "farm":
        choices = ("", *_site_labels(study).values())
        return [Column(key, title, editable=True, choices=choices) for key, title in SITE_COLUMNS.items()]
    if kind != "site":
        return []
    fields = {key: FIELDS[f"plant.{key}"] for key in _SITE_OVERRIDES if key not in study.own_columns("sites")}
    return [
        Column(
            key,
            _SITE_OVERRIDES[key],
            field.unit(study),
            absent=field.text_or_meaning(study),
            editable=True,
        )
        for key, field in fields.items()
    ]


def hauls(study: Study, plan: Plan | None) -> Contents:
    units = rate_units(study, plan)
    columns = [
        Column("farm_name", "Farm"),
        Column("plant", "Plant"),
        Column("tonnes", "Hauled", units.milk, 2, summed=True),
        Column("km", "Distance", units.km, 2),
        Column("minutes", "Time", units.minutes, 0),
        Column("cost", "Cost", units.cost, 2, summed=True),
    ]
    if plan is None or plan.flows.empty:
        return _empty(columns)
    flows = plan.flows
    return columns, flows.assign(
        id=flows["farm"] + "\n" + flows["site"],
        farm_name=flows["farm"].map(plan.study.names("farm")),
        plant=flows["site"].map(plan.study.names("site")),
    )


def rounds(study: Study, plan: Plan | None) -> Contents:
    units = study.units
    columns = [
        Column("round", "Round", units.plain, 0),
        Column("plant", "Plant"),
        Column("day", "Day", units.plain, 0),
        Column("tanker", "Tanker", units.plain, 0),
        Column("tonnes", "Load", units.load, 1, summed=True),
        Column("percent", "Full", units.of("%"), 0),
        Column("km", "Distance", units.km, 1, summed=True),
        Column("minutes", "Time", units.minutes, 0, summed=True),
        Column("cost", "Cost", units.money, 2, summed=True),
        Column("calls", "Farms, in order"),
    ]
    if plan is None or plan.rounds is None:
        return _empty(columns)
    table, stops = plan.rounds.table, plan.rounds.stops
    calls = stops.groupby("round")["name"].agg(lambda names: ", ".join(map(isolated, names)))
    if not plan.rounds.timed:
        columns = [column for column in columns if column.key not in ("day", "tanker", "minutes")]
    return columns, table.assign(
        id=table["round"].astype(str),
        plant=table["site"].map(plan.study.names("site")),
        percent=100 * table["fill"],
        calls=table["round"].map(calls),
    )


def sizes(study: Study, plan: Plan | None) -> Contents:
    units, labels, table = study.units, _site_labels(study), table_of(study, "size")
    columns = [
        Column("size", "Size"),
        Column("capacity", "Capacity", units.milk),
        Column("fixed_cost", "Fixed cost", units.cost),
        Column("unit_cost", "Processing", units.price, absent="0"),
        Column("min_capacity", "Least", units.milk, absent="0"),
        Column("site", "Only at", absent="any site", choices=("", *labels.values())),
    ]
    rows = table.assign(site=table["site"].map(labels))
    return [replace(column, editable=True) for column in columns], rows


def seasons(study: Study, plan: Plan | None) -> Contents:
    by_name = study.season_columns
    columns = [
        Column("name", "Season"),
        Column("days", "Days", study.units.plain, summed=True),
        Column("factor", "Supply factor", study.units.plain),
        Column("column", "Or the farms' column", choices=("", *by_name, *study.own_columns("farms"))),
    ]
    return [replace(column, editable=True) for column in columns], table_of(study, "season")


def left_out(study: Study, plan: Plan | None) -> Contents:
    titles = {"file": "File", "row": "Row", "row_id": "Id", "name": "Name", "reason": "Why it was left out"}
    rows = study.left_out.rename(columns={"id": "row_id"}).astype(str)
    return [Column(key, title) for key, title in titles.items()], rows.assign(id=rows.index.astype(str))


def rate_units(study: Study, plan: Plan | None) -> Units:
    """A season has no figures for a year."""
    return study.units.daily if plan is not None and plan.season else study.units


def _place(study: Study) -> list[Column]:
    titles = {"lon": "Longitude", "lat": "Latitude"}
    return [Column(key, title, study.units.plain, 4, editable=True) for key, title in titles.items()]


def _site_labels(study: Study) -> dict[str, str]:
    """What names each site without doubt: its name, or else its id."""
    names = study.names("site")
    uses = Counter(name.casefold() for name in names.values())
    return {
        site: name if uses[name.casefold()] == 1 and name not in names else site
        for site, name in names.items()
    }


def _with_own(columns: list[Column], rows: pd.DataFrame, table: pd.DataFrame, names: list[str]) -> Contents:
    own = {f"{OWN}{name}": table[name] for name in names}
    return columns + [Column(key, key.removeprefix(OWN), editable=True) for key in own], rows.assign(**own)


def _empty(columns: list[Column]) -> Contents:
    return columns, pd.DataFrame(columns=["id", *(column.key for column in columns)])
