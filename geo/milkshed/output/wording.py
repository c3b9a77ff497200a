"""A plan in a few words, the same on every page."""

from milkshed.phrases import counted, isolated, listed
from milkshed.planning.plan import Plan
from milkshed.planning.warning import out_of_reach
from milkshed.study.display_units import Units
from milkshed.study.study import Study

_MOST_NAMED = 4


def units_of(plan: Plan) -> Units:
    """A season's amounts are shown by the day, since it has no year."""
    return plan.study.units.daily if plan.season else plan.study.units


def plan_headline(plan: Plan) -> str:
    """The answer in a few words."""
    if not plan.found:
        return "No plan exists" if plan.status == "infeasible" else "No plan was found"
    names = list(plan.plants["name"])
    plants = counted(len(names), "plant") + " today" * plan.is_today
    return f"{plants}: {listed(names)}" if 0 < len(names) <= _MOST_NAMED else plants


def change_from_today(plan: Plan) -> str:
    """What the plan saves and changes, or nothing if the study does not say where milk goes today."""
    return plan.change.summary if plan.change else ""


def recommendation(plan: Plan) -> str:
    """What to do, in one sentence."""
    study, change = plan.study, plan.change
    names, yearly = study.names("site"), study.units.yearly

    def a_year(cost: float | None) -> str:
        return f"{yearly.cost.number(cost, 0)} {yearly.money.label}".strip() + " a year"

    def plants(sites: tuple[str, ...]) -> str:
        return listed(map(names.__getitem__, sites)) if len(sites) <= 3 else counted(len(sites), "plant")

    left = plan.uncollected["tonnes"].sum()
    leave = f"leave {study.units.milk.text(left)} uncollected" if left else ""
    if plan.is_today:
        return f"Today's network of {counted(len(plan.sites), 'plant')} costs {a_year(plan.total_cost)}."
    if change is None:
        if not plan.sites:
            run = "no plant"
        elif len(plan.sites) <= _MOST_NAMED:
            run = f"{counted(len(plan.sites), 'plant')} at {listed(plan.plants['name'])}"
        else:
            run = f"plants at {len(plan.sites):,} of the {len(names):,} sites"
        return f"Run {run}{leave and f' and {leave}'}, for {a_year(plan.total_cost)}."
    steps = {"keep": change.kept, "resize": change.resized, "build": change.built, "close": change.closed}
    deeds = "; ".join(f"{verb} {plants(sites)}" for verb, sites in steps.items() if sites) or "run no plant"
    deeds += leave and f"; {leave}"
    if abs(change.saving) <= 1e-9 * (plan.total_cost or 0):
        outcome = "that costs the same as today"
    elif change.saving > 0:
        outcome = f"that saves {a_year(change.saving)} against today"
    else:
        outcome = f"that costs {a_year(-change.saving)} more than today"
    return f"{deeds[0].upper()}{deeds[1:]}: {outcome}."


def limit_text(study: Study) -> str:
    """The haul limit, such as "45 km"; empty if there is none."""
    haul = study.settings.haul
    limits = [(haul.limit_km, "km"), (haul.limit_minutes, "minutes")]
    return " and ".join(f"{limit:g} {unit}" for limit, unit in limits if limit is not None)


def cautions(plan: Plan) -> list[str]:
    """The rules that the plan breaks and its warnings, each once."""
    return list(dict.fromkeys((*plan.breaches, *plan.warnings)))


def uncollected_lists(plan: Plan) -> list[tuple[str, list[str]]]:
    """For each reason why milk stays on farms: a sentence, and the farms with their milk, most first."""
    milk, lists = plan.study.units.milk, []
    left = plan.uncollected.sort_values("tonnes", ascending=False, kind="stable")
    for reason, farms in left.groupby("reason", sort=False):
        total = f"{milk.text(farms['tonnes'].sum())} from {counted(len(farms), 'farm')}"
        amounts = zip(farms["name"], milk.column(farms["tonnes"], 2), strict=True)
        named = [f"{isolated(name)} ({tonnes} {milk.label})" for name, tonnes in amounts]
        lists.append((f"Not collected: {total} ({reason}).", named))
    return lists


def said_by_lists(plan: Plan) -> list[str]:
    """The warnings that a page with `uncollected_lists` leaves out, since those name the same farms."""
    return list(out_of_reach(plan._year or plan))
