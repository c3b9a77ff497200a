"""The Plan panel's lower parts: each plant, its tankers, the milk that is left, and the accounts."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import milkshed
from milkshed import Plan, format_number, isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.controls import (
    Action,
    box,
    button,
    plain_table,
    section,
    showing_errors,
    swatch,
    text,
)

MOST_NAMED = 8


def plant_list(session: Session, plan: Plan, identify: Callable[[str], None]) -> None:
    """With seasons, a plant has a bar for each, as wide as the season is long."""
    shown = session.season_plan or plan
    milk = (plan.study.units.daily if shown.season else plan.study.units).milk
    seasons = [(each, each.plants.set_index("site")["intake"]) for each in plan.seasons or (plan,)]
    largest = max(intake.max() for _, intake in seasons)
    title = (
        f"Each plant's intake in {isolated(shown.season.name)}"
        if shown.season
        else "Each plant's intake and size"
    )
    colours = session.shown.colours if session.shown else {}
    plant: Any
    with section(title):
        for plant in shown.plants.itertuples():
            colour, capped = colours[plant.site], math.isfinite(plant.max_capacity)
            full = (plant.max_capacity if capped else largest) or 1
            size = f" of {milk.number(plant.max_capacity).removesuffix('.0')}" if capped else ""
            with box("plant", "button").on("click", showing_errors(partial(identify, plant.site)), args=[]):
                swatch(colour)
                with box("grow clipped", "span"):
                    text(plant.name, tag="b")
                    if "size" in shown.plants:
                        text(plant.size, "soft size", "bdi")
                text(f"{milk.number(plant.intake)}{size} {milk.label}", "soft", "span")
                with box("year" if plan.seasons else "meter", "span") as bars:
                    bars.style.update({"--share": f"{plant.intake / full:.1%}", "--colour": colour})
                    for each, intake in seasons:
                        if each.season:
                            words = f"{isolated(each.season.name)}: {milk.text(intake[plant.site])}"
                            bar = box(
                                "shown" * (each is shown), "span", title=words, role="img", aria_label=words
                            )
                            bar.style.update(
                                {
                                    "--share": f"{intake[plant.site] / full:.1%}",
                                    "flex": f"{each.season.days:g}",
                                }
                            )


def fleet(plan: Plan, list_rounds: Action) -> None:
    rounds = plan.rounds
    assert rounds is not None
    figures = {"rounds": "Rounds", "km": "km", "hours": "Hours", "fill": "Full", "tankers": "Tankers"}
    keys = [key for key in figures if rounds.timed or key not in ("hours", "tankers")]
    with section(
        "Tankers, each day" if rounds.every_days == 1 else f"Tankers, in {rounds.every_days:g} days"
    ):
        with plain_table("Tankers", ["Plant", *(figures[key] for key in keys)]):
            for row in rounds.plants.to_dict("records"):
                with box(tag="tr"):
                    text(row["name"], tag="th", scope="row")
                    for key in keys:
                        text(
                            format_number(100 * row[key], 0) + "%"
                            if key == "fill"
                            else format_number(row[key], 0),
                            tag="td",
                        )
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
                text(
                    f"{counted(len(left), 'farm')}, {milk.text(left['tonnes'].sum())}: {reason}",
                    "grow",
                )
                button("Select", partial(select, list(left["farm"])), look="plain").classes("compact")
            text(", ".join(names) + more, "small", "p")


def economics(plan: Plan | None) -> None:
    if plan is None or not plan.found:
        text("There is no plan to account for.", "soft")
        return
    with box("accounts", "dl"):
        for label, value, unit in milkshed.plan_accounts(plan).amounts(plan.study.units):
            if value is not None:
                text(label, tag="dt")
                text(unit.text(value), tag="dd")
