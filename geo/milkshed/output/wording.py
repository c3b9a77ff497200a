"""Numbers and verdicts as a planner reads them, the same on every page."""

from milkshed.phrases import counted, listed
from milkshed.planning.plan import Plan
from milkshed.study.figures import NO_VALUE, format_number
from milkshed.study.study import Study


def amount(value: float | None, unit: str, places: int = 2, *, signed: bool = False) -> str:
    """A figure with its unit."""
    text = format_number(value, places, signed=signed)
    return text if text == NO_VALUE else f"{text} {unit}".strip()


def money_per(study: Study, per: str) -> str:
    """A cost's unit, such as rub/day."""
    currency = study.settings.currency
    return f"{currency}/{per}" if currency else f"per {per}"


def plan_headline(plan: Plan) -> str:
    """The answer in a few words."""
    if not plan.found:
        return "No plan exists" if plan.status == "infeasible" else "No plan was found"
    plants = counted(len(plan.plants), "plant")
    return f"{plants}: {listed(list(plan.plants['name']))}" if 0 < len(plan.plants) <= 4 else plants


def limit_text(study: Study) -> str:
    """The haul limit, such as "45 km"; empty if there is none."""
    haul = study.settings.haul
    limits = [(haul.limit_km, "km"), (haul.limit_minutes, "minutes")]
    return " and ".join(f"{limit:g} {unit}" for limit, unit in limits if limit is not None)
