"""Numbers and verdicts as a planner reads them, the same on every page."""

import math

from milkshed.phrases import counted, listed
from milkshed.planning.plan import Plan
from milkshed.study.study import Study

NO_VALUE = "–"


def format_number(value: float | None, places: int = 2, *, signed: bool = False) -> str:
    """A figure to `places` decimals, or to more where it would otherwise read as zero.

    Args:
        value: The figure. None, NaN and infinity give a dash.
        places: Decimals to show.
        signed: Put a plus before a figure above zero.

    >>> format_number(1782.3312), format_number(1040444.375, 0), format_number(0.0042, 1)
    ('1782.33', '1,040,444', '0.0042')
    """
    if value is None or not math.isfinite(value):
        return NO_VALUE
    if abs(value) < 1e-7:
        return f"{0:.{places}f}"
    if places and abs(value) < 10**-places:
        places = 1 - math.floor(math.log10(abs(value)))
    sign = "−" if value < 0 else "+" * signed
    return f"{sign}{abs(value):{',' if abs(value) >= 1e5 else ''}.{places}f}"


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
