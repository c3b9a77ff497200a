"""One plan. What a study does not use is not printed."""

from __future__ import annotations

import milkshed
from milkshed_app.printing.tables import (
    figures,
    number,
    plain,
    print_columns,
    print_list,
    shares,
    site_names,
    texts,
)
from milkshed_app.terminal import say, say_table
from milkshed_app.wording import counted

MOST_STEPS = 12


def print_heading(plan: milkshed.Plan) -> None:
    study = plan.study
    supply = study.units.milk.text(plan.farms["supply"].sum(), 1)
    farms, sites = counted(len(study.farms), "farm"), counted(len(study.sites), "site")
    say(f"{milkshed.isolated(study.name)}: {farms}, {supply}, {sites}")
    say(plan.measured.source)
    if study.settings.note:
        say(study.settings.note)


def print_plan(plan: milkshed.Plan) -> None:
    print_heading(plan)
    print_change(plan)
    _print_steps(plan)
    _print_plants(plan)
    _print_seasons(plan)
    _print_fleet(plan)
    _print_uncollected(plan)
    _print_costs(plan)
    say(f"\n{plan.verdict}")
    if plan.rounds:
        say(plan.rounds.resiting)
    elif plan.method == "exact" and plan.drop_cost and plan.total_cost is not None:
        saved = plan.drop_cost - plan.total_cost
        if saved > 1e-9 * plan.drop_cost:
            amount, share = plan.study.units.cost.text(saved), number(100 * saved / plan.drop_cost)
            say(f"It saves {amount} ({share}%) over the paper's drop method.")
        else:
            say("The paper's drop method reaches the same cost.")


def print_change(plan: milkshed.Plan) -> None:
    if plan.change is None or plan.today is None:
        return
    say(f"\n{plan.change.summary}")
    for breach in plan.today.breaches:
        say(f"  {breach}")
    if plan.change.one_off_cost is not None:
        say(plan.change.one_off_note)


def _print_steps(plan: milkshed.Plan) -> None:
    steps, ranking = plan.steps, plan.method == "enumerate"
    if len(steps) < 2 or (plan.change and plan.method == "exact"):
        return
    columns = [
        figures("Rank" if ranking else "Step", range(1, len(steps) + 1)),
        figures("Plants", [len(step.sites) for step in steps]),
        figures("Total cost", [step.total_cost for step in steps], plan.study.units.cost),
        texts("Sites", [site_names(plan.study, step.sites) for step in steps])
        if ranking
        else texts("", [step.note for step in steps]),
    ]
    if plan.method == "exact" and len(steps) > MOST_STEPS:
        for place, column in enumerate(columns):
            column.cells[1:-8] = ["" if place else "..."]
    print_columns("Site sets, cheapest first" if ranking else "Elimination", columns, cut=ranking)


def _print_plants(plan: milkshed.Plan) -> None:
    plants, units = plan.plants, plan.study.units
    columns = [texts("Id", plants["site"]), texts("Plant", plants["name"])]
    if plan.change:
        changes = plan.change.plants.set_index("site")["change"]
        columns.append(texts("Change", changes[plants["site"]]))
    if "size" in plants:
        columns.append(texts("Size", plants["size"]))
    columns.append(figures("Mean intake" if plan.seasons else "Intake", plants["intake"], units.milk, 2))
    capacity = units.daily.milk if plan.seasons else units.milk  # it binds day by day
    columns.append(figures("Capacity" if "size" in plants else "Largest", plants["max_capacity"], capacity))
    if "fullness" in plants:
        columns.append(shares("Full at peak" if plan.seasons else "Full", plants["fullness"]))
    columns += [figures("Farms", plants["farms"]), figures("Longest haul", plants["longest_km"], units.km)]
    if (plants["capacity_price"].abs() > 0).any():
        prices = plants["capacity_price"].clip(lower=0)
        columns.append(figures("More capacity saves", prices, units.price, 3))
    print_columns("Plants", columns)


def _print_seasons(plan: milkshed.Plan) -> None:
    if not plan.seasons:
        return
    milk, plants = plan.study.units.daily.milk, plan.plants
    columns = [texts("Plant", plants["name"]), figures("Capacity", plants["max_capacity"], milk)]
    for each in plan.seasons:
        assert each.season
        columns.append(figures(milkshed.isolated(each.season.name), each.plants["intake"], milk))
    print_columns("Intake through the year", columns)


def _print_fleet(plan: milkshed.Plan) -> None:
    rounds, units = plan.rounds, plan.study.units
    if not rounds:
        return
    fleet = rounds.plants
    columns = [
        texts("Plant", fleet["name"]),
        figures("Rounds", fleet["rounds"]),
        figures("Driven", fleet["km"], units.km, 0),
        shares("Full", fleet["fill"]),
    ]
    title = "Rounds each day" if rounds.every_days == 1 else f"Rounds in {rounds.every_days} days"
    if rounds.timed:
        columns += [figures("Hours", fleet["hours"], places=1), figures("Tankers", fleet["tankers"])]
        title += f", and tankers for a working day of {rounds.day_minutes / 60:.3g} hours"
    print_columns(title, columns)


def _print_uncollected(plan: milkshed.Plan) -> None:
    left, milk = plan.uncollected.sort_values("tonnes", ascending=False, kind="stable"), plan.study.units.milk
    if len(left):
        columns = [texts("Id", left["farm"]), texts("Farm", left["name"])]
        columns += [figures("Milk", left["tonnes"], milk, 2), texts("", left["reason"])]
        print_list(f"Farms with milk left uncollected, {milk.text(left['tonnes'].sum())} in all", columns)


def _print_costs(plan: milkshed.Plan) -> None:
    rows = [
        (label, plain(unit.number(value, 2)), unit.label)
        for label, value, unit in milkshed.plan_accounts(plan).amounts(plan.study.units)
        if isinstance(value, float)
    ]
    say_table("Costs", ["", "", ""], rows, text=(0, 2))


def print_hauls(plan: milkshed.Plan) -> None:
    """Each haul or, by rounds, each stop."""
    units, sites = plan.study.units, plan.study.names("site")
    if plan.rounds:
        stops = plan.rounds.stops
        columns = [figures("Round", stops["round"]), texts("Plant", stops["site"].map(sites))]
        columns += [texts("Id", stops["farm"]), texts("Farm", stops["name"])]
        columns += [figures("Load", stops["tonnes"], units.load, 2), figures("Driven", stops["km"], units.km)]
        if plan.rounds.timed:
            columns.append(figures("Arrives after", stops["arrive"], units.minutes))
        print_columns("Stops", columns)
        return
    flows = plan.flows
    farms = plan.farms.set_index("farm").loc[flows["farm"]]
    columns = [
        texts("Id", flows["farm"]),
        texts("Farm", farms["name"]),
        texts("Plant", flows["site"].map(sites)),
        figures("Milk", flows["tonnes"], units.milk, 2),
        figures("Haul", flows["km"], units.km),
        figures("More milk costs", farms["marginal_cost"], units.price, 3),
    ]
    print_columns("Hauls", columns)
