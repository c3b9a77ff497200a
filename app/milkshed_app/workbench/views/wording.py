"""Sites and plans in a few words."""

from collections.abc import Iterable

from milkshed import Plan, Study, isolated
from milkshed_app.wording import counted


def site_list(study: Study, sites: Iterable[str], most: int = 5) -> str:
    known = study.names("site")
    listed = [isolated(known.get(site, site)) for site in sites]
    return (
        ", ".join(listed)
        if len(listed) <= most
        else f"{', '.join(listed[:most])} and {len(listed) - most} more"
    )


def site_changes(study: Study, before: Iterable[str], after: Iterable[str]) -> str:
    """Such as "Opens Kärla; closes Leisi"."""
    before, after = list(before), list(after)
    changes = {
        "opens": [s for s in after if s not in before],
        "closes": [s for s in before if s not in after],
    }
    phrase = "; ".join(f"{verb} {site_list(study, sites, 4)}" for verb, sites in changes.items() if sites)
    return phrase[:1].upper() + phrase[1:] or "Same sites"


def plan_summary(plan: Plan) -> str:
    if not plan.found:
        return "No plan"
    estimated = ", estimated" * plan.estimated
    return f"{counted(len(plan.plants), 'plant')} · {plan.study.units.cost.text(plan.total_cost)}{estimated}"
