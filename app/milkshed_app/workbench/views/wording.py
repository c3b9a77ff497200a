"""Sites and plans in a few words."""

from collections.abc import Iterable

from milkshed import Plan, Study, Unit, isolated
from milkshed_app.wording import counted, differences


def site_list(study: Study, sites: Iterable[str], most: int = 5) -> str:
    known = study.names("site")
    listed = [isolated(known.get(site, site)) for site in sites]
    if len(listed) <= most + 1:
        return ", ".join(listed)
    return f"{', '.join(listed[:most])} and {len(listed) - most} more"


def site_changes(study: Study, before: Iterable[str], after: Iterable[str]) -> str:
    """Such as "Opens Kärla; closes Leisi"."""
    before, after = list(before), list(after)
    changes = {
        "opens": [s for s in after if s not in before],
        "closes": [s for s in before if s not in after],
    }
    phrase = "; ".join(f"{verb} {site_list(study, sites, 4)}" for verb, sites in changes.items() if sites)
    return phrase[:1].upper() + phrase[1:] or "Same sites"


def difference(unit: Unit, change: float, amount: float) -> str:
    """One change, as in a sentence."""
    millions = abs(change) * unit.factor >= 1e6
    return unit.number(change, signed=True) if millions else differences(unit, [change], [amount])[0]


def plan_summary(plan: Plan) -> str:
    if not plan.found:
        return "No plan"
    estimated = ", estimated" * plan.estimated
    return f"{counted(len(plan.plants), 'plant')} · {plan.study.units.cost.text(plan.total_cost)}{estimated}"
