"""Dialogs that add to a study: a size, a season, a column of sites, suggested sites."""

from collections.abc import Mapping
from functools import partial

from milkshed import isolated, parse_number
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.columns import SITE_TITLES
from milkshed_app.workbench.state.fields import whole_number
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.tables import Kind, table_of, unused_ids
from milkshed_app.workbench.views.applying import apply_placing
from milkshed_app.workbench.views.getting_roads import ensure_distances
from milkshed_app.workbench.widgets.dialogs import ask, fill_in

_SITE_COLUMN_WORDS = {
    "current_site": "Say where each farm's milk goes today, and every plan is measured against that.",
    "locked_site": "A farm that is locked to a site ships there in every plan. Leave the others empty.",
}


async def add_size(session: Session) -> bool:
    def read(name: str, *typed: str) -> edits.Edit:
        row = {
            key: unit.from_field(parse_number(text, title))
            for (key, title, unit), text in zip(amounts, typed, strict=True)
        }
        return _new_row(session, "size", {"size": name.strip(), **row}, name)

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
        return _new_row(session, "season", row, name)

    left = max(365 - sum(season.days for season in session.study.settings.seasons), 0)
    asked = {"Name": ("", ""), "Days": (f"{left:g}" if left else "", "days"), "Factor": ("1", "× supply")}
    words = "Sites and sizes are chosen once for the year, and hauls anew in each season."
    return _applied(session, await fill_in("Add a season", asked, "Add", read, words=words))


async def add_site_column(session: Session, column: str) -> bool:
    """Give the farms a column that names a site, unless they have it."""
    if column in session.study.farms:
        return True
    plan, title = session.plan, SITE_TITLES[column]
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


def _new_row(session: Session, kind: Kind, row: Mapping[str, object], name: str) -> edits.Edit:
    new_id = next(unused_ids(kind, set(table_of(session.study, kind)["id"])))
    return edits.change_cells(session.study, kind, {new_id: row}, f"Add {isolated(name.strip())}")


def _applied(session: Session, edit: edits.Edit | None) -> bool:
    if edit is not None:
        session.document.apply(edit)
    return edit is not None
