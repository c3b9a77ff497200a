"""Dialogs that add to a study: a farm, a site, a size, a season, a column of sites, suggested sites."""

from functools import partial

from milkshed import InputError, parse_number
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.fields import whole_number
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.tables import SITE_COLUMNS, Kind
from milkshed_app.workbench.views.applying import apply_placing
from milkshed_app.workbench.views.getting_roads import ensure_distances
from milkshed_app.workbench.widgets.dialogs import ask, fill_in

_SITE_COLUMN_WORDS = {
    "current_site": "Say where each farm's milk goes today, and every plan is measured against that.",
    "locked_site": "A farm that is locked to a site ships there in every plan. Leave the others empty.",
}


async def ask_for_point(session: Session, kind: Kind, lon: float, lat: float) -> edits.Edit | None:
    """The edit that adds a farm or a site there, which has yet to be measured."""

    def read(name: str, *amounts: str) -> edits.Edit:
        row: dict[str, object] = {"name": name.strip(), "lon": lon, "lat": lat}
        for (column, title), typed in zip(supplies.items(), amounts, strict=True):
            if (amount := parse_number(typed, title)) is None or amount < 0:
                raise InputError(f"{title}: give the farm's milk in {milk.label}, 0 or more.")
            row[column] = milk.from_field(amount)
        return edits.add_row(session.study, kind, row)

    milk, supplies, words = session.study.units.milk, {}, ""
    if kind == "farm":
        supplies = {"supply": "Supply"} | {name: f"In {name}" for name in session.study.season_columns}
    else:
        words = "It starts as a candidate, with the study's costs and sizes. Click it to open it."
    asked = {"Name": (f"New {kind}", "")} | dict.fromkeys(supplies.values(), ("", milk.label))
    return await fill_in(f"Add a {kind}", asked, "Add", read, words=words)


async def add_size(session: Session) -> bool:
    def read(name: str, *typed: str) -> edits.Edit:
        row = {
            key: unit.from_field(parse_number(text, title))
            for (key, title, unit), text in zip(amounts, typed, strict=True)
        }
        return edits.add_row(session.study, "size", {"size": name.strip(), **row})

    units = session.study.units
    amounts = [
        ("capacity", "Capacity", units.milk),
        ("fixed_cost", "Fixed cost", units.cost),
        ("unit_cost", "Processing", units.price),
    ]
    asked = {"Name": ("", ""), **{title: ("", unit.label) for _, title, unit in amounts}}
    words = (
        "Each open site takes one of the sizes, at that size's costs. Add or paste more in the Sizes table."
    )
    return _applied(session, await fill_in("Add a standard size", asked, "Add", read, words=words))


async def add_season(session: Session) -> bool:
    def read(name: str, days: str, factor: str) -> edits.Edit:
        row = {
            "name": name.strip(),
            "days": parse_number(days, "Days"),
            "factor": parse_number(factor, "Factor"),
        }
        return edits.add_row(session.study, "season", row)

    left = max(365 - sum(season.days for season in session.study.settings.seasons), 0)
    asked = {"Name": ("", ""), "Days": (f"{left:g}" if left else "", "days"), "Factor": ("1", "× supply")}
    words = "Sites and sizes are chosen once for the year, and hauls anew in each season."
    return _applied(session, await fill_in("Add a season", asked, "Add", read, words=words))


async def add_site_column(session: Session, column: str) -> bool:
    """Give the farms a column that names a site, unless they have it."""
    if column in session.study.farms:
        return True
    plan, title = session.plan, SITE_COLUMNS[column]
    words = f"{_SITE_COLUMN_WORDS[column]} Pick or paste the sites in the Farms table, under “{title}”."
    answers = {"planned": "Start from this plan"} if column == "current_site" and plan and plan.found else {}
    answer = await ask(f"Add the column “{title}”?", words, answers | {"empty": "Add it empty"})
    if answer is None:
        return False
    sites = plan.farms.set_index("farm")["site"].dropna() if plan and answer == "planned" else {}
    cells = {farm: {column: sites.get(farm, "")} for farm in session.study.names("farm")}
    return _applied(session, edits.change_cells(session.study, "farm", cells, f"Add “{title}”"))


async def suggest_sites(session: Session) -> None:
    if not await ensure_distances(session, "New sites need roads"):
        return
    words = "Candidates are proposed from where the milk is, and added to the sites that you have."
    read = partial(whole_number, least=1)
    if count := await fill_in("Suggest sites", {"How many": ("10", "sites")}, "Suggest", read, words=words):
        study = edits.allowing_estimates(session.study)
        sites = await session.activities.run("Suggesting sites", jobs.call, "suggest_sites", study, count)
        await apply_placing(session, edits.add_sites(session.study, sites))


def _applied(session: Session, edit: edits.Edit | None) -> bool:
    if edit is not None:
        session.document.apply(edit)
    return edit is not None
