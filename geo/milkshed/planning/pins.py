"""What the planner has fixed by hand: pinned sites, locked farms and the number of plants."""

from collections import defaultdict
from collections.abc import Sequence

from milkshed.phrases import counted, joined, listed
from milkshed.planning.wording import are, named_or_counted
from milkshed.study.study import Study


def assumed(study: Study) -> tuple[str, ...]:
    """Clauses for all that a verdict rests on."""
    return (
        *count_clauses(study),
        *pin_clauses(study, "open"),
        *pin_clauses(study, "closed"),
        *lock_clauses(study),
    )


def given_that(clauses: Sequence[str]) -> str:
    """The end of a sentence that rests on these clauses."""
    return f", given that {joined(clauses)}" if clauses else ""


def count_clauses(study: Study) -> list[str]:
    options = study.settings.plan
    if options.sites is not None:
        return ["only the chosen sites open"]
    return [] if options.plants is None else [f"exactly {counted(options.plants, 'plant')} must open"]


def pin_clauses(study: Study, status: str) -> list[str]:
    """Nothing where sites are named, since that choice settles every site."""
    sites = study.sites
    names = sites["name"][sites["status"] == status]
    return [f"{listed(names)} must stay {status}"] if len(names) and study.settings.plan.sites is None else []


def lock_clauses(study: Study) -> list[str]:
    if not study.locked_sites:
        return []
    names = study.names("site")
    sites = [names[site] for site in dict.fromkeys(study.locked_sites.values())]
    return [f"{locked_farms(study, list(study.locked_sites))} locked to {listed(sites)}"]


def locked_farms(study: Study, ids: list[str]) -> str:
    """The subject and verb of a clause on these farms."""
    names = study.names("farm")
    return f"{named_or_counted([names[farm] for farm in ids], 'farm')} {are(len(ids))}"


def locks_by_site(study: Study) -> dict[str, list[str]]:
    farms = defaultdict(list)
    for farm, site in study.locked_sites.items():
        farms[site].append(farm)
    return dict(farms)
