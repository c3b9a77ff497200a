"""What the one-page summary says, whether it is set as a page or as a picture."""

from dataclasses import dataclass
from itertools import accumulate

from milkshed.output.assumptions import assumptions
from milkshed.output.layers import caveats
from milkshed.output.tables import Table, plants_in_brief
from milkshed.output.wording import recommendation, uncollected_lists
from milkshed.phrases import isolated, listed
from milkshed.planning.plan import OUT_OF_REACH, Plan

_LEFT_TO_THE_REPORT = ("Splitting", "Distances", "Roads", "Capital charge", "Baseline", "Times")
_MOST_PLANTS, _MOST_FARMS, _MOST_FIGURES = 20, 4, 5
_ROOM_FOR_WARNINGS, _LEAST_ROOM = 850, 130  # letters; a short warning still takes a line


@dataclass(frozen=True)
class Summary:
    recommendation: str
    figures: list[tuple[str, str, str]]
    """Label, number and unit. The first is the chief one."""
    change: str
    """What moves, and where today is not like for like."""
    plants: Table
    caption: str
    """What a reader of the map should know that it does not show."""
    certainty: str
    """The verdict, and how close the runners-up are."""
    assumed: dict[str, str]
    warnings: list[str]
    """As many as one sheet of paper has room for, after the milk that is not collected."""
    more_warnings: int


def summarise(plan: Plan, runners_up: str) -> Summary:
    assumed = {
        subject: text for subject, text in assumptions(plan).items() if subject not in _LEFT_TO_THE_REPORT
    }
    assumed["Working time"] = f"{plan.study.units.days_per_year:g} days a year"
    # Farms out of reach have a warning of their own. Invented costs matter more than any other.
    left = [
        f"{sentence} {listed(farms, _MOST_FARMS)}."
        for sentence, farms in uncollected_lists(plan)
        if OUT_OF_REACH not in sentence
    ]
    warnings = sorted(plan.warnings, key=lambda text: "placeholder" not in text)
    used = accumulate(max(len(text), _LEAST_ROOM) for text in warnings)
    fitting = sum(letters <= _ROOM_FOR_WARNINGS for letters in used)
    return Summary(
        recommendation=recommendation(plan),
        figures=_figures(plan),
        change=_change(plan),
        plants=plants_in_brief(plan, _MOST_PLANTS),
        caption=_caption(plan),
        certainty=f"{plan.verdict} {plan.rounds.resiting if plan.rounds else runners_up}".strip(),
        assumed=assumed,
        warnings=[*left, *warnings[:fitting]],
        more_warnings=len(plan.warnings) - fitting,
    )


def _figures(plan: Plan) -> list[tuple[str, str, str]]:
    units, change = plan.study.units, plan.change
    yearly, money = units.yearly.cost, units.money.label
    small = units.in_litres if units.measure == "tonne" else units
    figures = [("Cost a year", yearly.number(plan.total_cost, 0), money)]
    if change:
        label = "Saving a year" if change.saving >= 0 else "Extra cost a year"
        figures.insert(0, (f"{label} against today", yearly.number(abs(change.saving), 0), money))
    if change and change.payback_years is not None:
        figures.append(("Payback", units.plain.number(change.payback_years, 1), "years"))
    if units.period == "day":
        figures.append(("Cost a day", units.cost.number(plan.total_cost), money))
    per = small.measure + ", collected or not" * bool(plan.uncollected_cost)
    milk = "Milk collected" if len(plan.uncollected) else "Milk"
    return [
        *figures,
        (f"Cost per {per}", small.price.number(plan.cost_per_t), money),
        (milk, units.milk.number(plan.tonnes), units.milk.label),
        ("Longest haul", units.km.number(plan.longest_km), "km"),
    ][:_MOST_FIGURES]


def _caption(plan: Plan) -> str:
    if not plan.study.has_coordinates:
        return ""
    season = plan.fullest.season if plan.seasons else None
    shown = [f"The map shows a day in {isolated(season.name)}, the fullest season."] if season else []
    return " ".join([*shown, *caveats(plan)])


def _change(plan: Plan) -> str:
    if plan.change is None or plan.today is None:
        return " ".join(plan.breaches)
    change, units = plan.change, plan.study.units
    sentences = [
        f"Today's network costs {units.yearly.cost.text(plan.today.total_cost, 0)}.",
        f"Farms that change plant: {change.farms_moved:,}, with {units.milk.text(change.tonnes_moved)}.",
    ]
    if change.one_off_cost is not None:
        sentences.append(f"The change itself costs {units.money.text(change.one_off_cost, 0)}.")
    return " ".join([*sentences, *change.caveats])
