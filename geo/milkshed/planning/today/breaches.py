"""The study's rules that today's network breaks."""

from collections.abc import Iterator

import numpy as np

from milkshed.costs.sites import site_values
from milkshed.phrases import beyond, counted, figure, isolated, joined, listed
from milkshed.planning.pins import locked_farms, locks_by_site
from milkshed.planning.plan import Plan
from milkshed.planning.wording import about, are, during, milk
from milkshed.siting.problem import TOLERANCE


def breaches(today: Plan) -> Iterator[str]:
    """A sentence for each. The number of plants and named sites are questions put to a plan, not rules."""
    for rule in (_limits, _sizes, _pins, _locks, _collection):
        yield from rule(today)


def _limits(today: Plan) -> Iterator[str]:
    study, flows = today.study, today.flows
    for unit, limit in (("km", study.settings.haul.limit_km), ("minutes", study.settings.haul.limit_minutes)):
        if limit is None or not len(over := flows[flows[unit] > limit].sort_values(unit, ascending=False)):
            continue
        farms, sites = study.names("farm"), study.names("site")
        hauls = (
            f"{isolated(farms[farm])} to {isolated(sites[site])} ({beyond(span, limit)} {unit})"
            for farm, site, span in zip(over["farm"], over["site"], over[unit], strict=True)
        )
        subject = f"{counted(len(over), 'haul')} {are(len(over))}"
        yield f"{subject} over the limit of {figure(limit)} {unit}: {joined(hauls, 3)}."


def _sizes(today: Plan) -> Iterator[str]:
    study = today.study
    allowed = dict(zip(study.sites["id"], site_values(study, "max_capacity"), strict=True))
    seasons = today.seasons or [today]
    intake = np.array([each.plants["intake"] for each in seasons])
    for row, plant in enumerate(today.fullest.plants.to_dict("records")):
        name, most, size = isolated(plant["name"]), plant["max_capacity"], plant.get("size")
        when, peak = during(seasons[intake[:, row].argmax()].season), intake[:, row].max()
        if peak > most * (1 + TOLERANCE):
            bound = "its capacity of" if size is None else f"its largest size, {isolated(size)}, of"
            yield f"{name} takes {milk(study, peak)}{when}, over {bound} {milk(study, most)}."
        if most > allowed[plant["site"]]:
            yield (
                f"{name} needs the size {isolated(str(size))}, "
                f"over its max_capacity of {milk(study, allowed[plant['site']])}."
            )
        if plant["intake"] < plant["min_capacity"] * (1 - TOLERANCE):
            yield (
                f"{name} takes {milk(study, plant['intake'])}{during(today.fullest.season)}, "
                f"under its least size of {milk(study, plant['min_capacity'])}."
            )


def _pins(today: Plan) -> Iterator[str]:
    sites = today.study.sites
    in_use = sites["id"].isin(today.sites)
    if len(names := sites["name"][in_use & (sites["status"] == "closed")]):
        yield f"Milk goes to {listed(names)}, which must stay closed."
    if len(names := sites["name"][~in_use & (sites["status"] == "open")]):
        yield f"No milk goes to {listed(names)}, which must stay open."


def _locks(today: Plan) -> Iterator[str]:
    study, current = today.study, today.study.current_sites
    for site, farms in locks_by_site(study).items():
        if astray := [farm for farm in farms if current.get(farm) != site]:
            name = isolated(study.names("site")[site])
            yield f"{locked_farms(study, astray)} locked to {name}, and the milk does not go there."


def _collection(today: Plan) -> Iterator[str]:
    for reason, left in today.uncollected.groupby("reason"):
        lack = "no route to the current_site" if reason == "no route" else "no current_site"
        yield (
            f"{counted(len(left), 'farm')} ({listed(left['name'], 3)}) {'has' if len(left) == 1 else 'have'} "
            f"{lack}, so {about(today.study, left['tonnes'].sum())} counts as uncollected."
        )
