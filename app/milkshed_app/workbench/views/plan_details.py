"""The Plan panel's lower parts: each plant, its tankers, the milk that is left, and the accounts."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from nicegui import ui

import milkshed
from milkshed import Plan, Unit, format_number, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.columns import rate_units
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    clickable,
    link_button,
    plain_table,
    section,
    table_row,
    term,
    text,
)

MOST_NAMED = 8


def plant_list(session: Session, plan: Plan, identify: Callable[[str], None]) -> None:
    """With seasons, a plant has a bar for each, as wide as the season is long."""
    shown, colours = session.season_plan or plan, session.shown.colours if session.shown else {}
    milk = rate_units(plan.study, shown).milk
    intakes = {each.season: each.plants.set_index("site")["intake"] for each in plan.seasons or (plan,)}
    largest = max(intake.max() for intake in intakes.values())
    which = f"in {isolated(shown.season.name)}" if shown.season else "and size"
    plant: Any
    with section(f"Each plant's intake {which}"):
        for plant in shown.plants.itertuples():
            capped = math.isfinite(plant.max_capacity)
            full = (plant.max_capacity if capped else largest) or 1
            size = f" of {milk.number(plant.max_capacity).removesuffix('.0')}" if capped else ""
            with clickable("plant", partial(identify, plant.site)):
                box("dot", "span").style["background"] = colours[plant.site]
                with box("grow clipped", "span"):
                    text(plant.name, tag="b")
                    if "size" in shown.plants:
                        text(plant.size, "soft size", "bdi")
                text(f"{milk.number(plant.intake)}{size} {milk.label}", "soft", "span")
                with box("year" if plan.seasons else "meter", "span") as bars:
                    bars.style.update(
                        {"--share": f"{plant.intake / full:.1%}", "--colour": colours[plant.site]}
                    )
                    for season in filter(None, intakes):
                        bar = _season_bar(season, intakes[season][plant.site], full, milk)
                        bar.classes("shown" * (season == shown.season))


def _season_bar(season: Any, intake: float, full: float, milk: Unit) -> ui.element:
    words = f"{isolated(season.name)}: {milk.text(intake)}"
    bar = box("", "span", title=words, role="img", aria_label=words)
    return bar.style(f"--share: {intake / full:.1%}; flex: {season.days:g}")


def fleet(plan: Plan, list_rounds: Action) -> None:
    rounds = plan.rounds
    assert rounds is not None
    figures = {"rounds": "Rounds", "km": "km", "hours": "Hours", "fill": "Full", "tankers": "Tankers"}
    keys = [key for key in figures if rounds.timed or key not in ("hours", "tankers")]
    period = "each day" if rounds.every_days == 1 else f"in {rounds.every_days:g} days"
    with section(f"Tankers, {period}"):
        with plain_table("Tankers", ["Plant", *(figures[key] for key in keys)]):
            for row in rounds.plants.to_dict("records"):
                with table_row(row["name"]):
                    for key in keys:
                        scale, sign = (100, "%") if key == "fill" else (1, "")
                        text(format_number(scale * row[key], 0) + sign, tag="td")
        day = f"Tankers are counted for a working day of {rounds.day_minutes / 60:g} hours. " * rounds.timed
        text(day + rounds.resiting, "small note", "p")
        button("List the rounds", list_rounds)


def uncollected(plan: Plan, select: Callable[[Sequence[str]], None]) -> None:
    milk = plan.study.units.milk
    with section("Milk that is not collected"):
        for reason, left in plan.uncollected.groupby("reason"):
            largest = left.nlargest(MOST_NAMED, "tonnes")
            names = [
                f"{isolated(name)} {milk.number(t)}"
                for name, t in zip(largest["name"], largest["tonnes"], strict=True)
            ]
            more = f" and {len(left) - MOST_NAMED:,} more" * (len(left) > MOST_NAMED)
            with box("line"):
                text(f"{counted(len(left), 'farm')}, {milk.text(left['tonnes'].sum())}: {reason}", "grow")
                link_button("Select", partial(select, list(left["farm"])))
            text(", ".join(names) + more, "small", "p")


def economics(plan: Plan | None) -> None:
    if plan is None or not plan.found:
        text("There is no plan to account for.", "soft")
        return
    with box("accounts", "dl"):
        for label, value, unit in milkshed.plan_accounts(plan).amounts(plan.study.units):
            if value is not None:
                term(label, unit.text(value))
