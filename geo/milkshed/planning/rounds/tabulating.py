"""Tours as the tables of a plan's rounds."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from milkshed.costs.rounds import call_minutes, calls, round_cost
from milkshed.distances.legs import Legs
from milkshed.planning.plan import Plan
from milkshed.planning.rounds.fleet import roster
from milkshed.planning.rounds.formulating import is_timed
from milkshed.planning.schedule import Rounds
from milkshed.rounds.problem import Tour
from milkshed.study.settings.tanker import Tanker

_FIGURES = ["stops", "tonnes", "fill", "km", "minutes", "milk_minutes", "cost"]
_ROUND_COLUMNS = ["round", "site", "day", "tanker", *_FIGURES]
_STOP_COLUMNS = ["round", "site", "stop", "farm", "name", "tonnes", "aboard", "km", "arrive", "leave"]
_TIMES = ["minutes", "milk_minutes", "arrive", "leave", "hours", "day", "tanker", "tankers"]


def with_rounds(plan: Plan, legs: Legs, tours: Sequence[Tour]) -> Plan:
    """A plan of whole farms, with its milk collected by these tours and hauling priced by them."""
    study, tanker, timed = plan.study, plan.study.settings.tanker, is_timed(plan.measured, legs)
    assert tanker.capacity_t is not None
    stops = _stops(plan, legs, tours)
    table, tankers = _rostered(tanker, _table(plan, stops))
    plants = _plants(plan, table, tankers)

    # Rounds are numbered as a plant would list them: by day, then by tanker.
    table = table.sort_values(["row", "day", "tanker"], kind="stable")
    number = pd.Series(np.arange(1, len(table) + 1), table.index)
    share = stops["tonnes"] * stops["round"].map(table["cost"] / table["tonnes"]) / tanker.every_days
    farm_cost = share.groupby(stops["farm"]).sum()
    stops = stops.assign(round=stops["round"].map(number)).sort_values(["round", "stop"])
    table.insert(0, "round", number)
    frames = [table[_ROUND_COLUMNS], stops[_STOP_COLUMNS], plants]
    if not timed:
        frames = [each.assign(**dict.fromkeys(each.columns.intersection(_TIMES), np.nan)) for each in frames]
    table, stops, plants = (each.reset_index(drop=True) for each in frames)
    places = [each.reindex(columns=["lon", "lat"]).to_numpy(float) for each in (study.farms, study.sites)]
    flows = plan.flows
    return replace(
        plan,
        haul_cost=float(table["cost"].sum() / tanker.every_days),
        flows=flows.assign(cost=farm_cost.reindex(flows["farm"]).to_numpy(dtype=float)),
        plants=plan.plants.assign(haul_cost=plants["cost"].to_numpy() / tanker.every_days),
        rounds=Rounds(
            table=table,
            stops=stops,
            plants=plants,
            every_days=tanker.every_days,
            day_minutes=tanker.day_minutes,
            capacity_t=tanker.capacity_t,
            timed=timed,
            _measured=plan.measured,
            _places=np.vstack(places),
        ),
    )


def _stops(plan: Plan, legs: Legs, tours: Sequence[Tour]) -> pd.DataFrame:
    """Every call, those of full tankers too, each with the drive home from it."""
    study, measured, tanker = plan.study, plan.measured, plan.study.settings.tanker
    full, last_call = calls(tanker, plan.farms["supply"].to_numpy() * tanker.every_days)
    visits = [(site, [(farm, last_call[farm]) for farm in farms]) for site, farms in sorted(tours)]
    visits += [
        (site, [(farm, tanker.capacity_t)])
        for site, farms in sorted(tours)
        for farm in farms
        for _ in range(full[farm])
    ]
    rows = [
        (number, site, stop, farm, tonnes)
        for number, (site, its) in enumerate(visits)
        for stop, (farm, tonnes) in enumerate(its, 1)
    ]
    kinds = {"round": int, "row": int, "stop": int, "farm": int, "tonnes": float}
    stops = pd.DataFrame(rows, columns=list(kinds)).astype(kinds)
    farm, site, first = stops["farm"].to_numpy(), stops["row"].to_numpy(), stops["stop"] == 1
    km, minutes = legs.between(np.roll(farm, 1), farm)
    out_minutes, home_minutes = (
        0 if each is None else each[farm, site] for each in (legs.out_minutes, measured.minutes)
    )
    loading = call_minutes(tanker, stops["tonnes"].to_numpy())
    steps = {
        "aboard": stops["tonnes"],
        "km": np.where(first, legs.out_km[farm, site], km),
        "leave": np.where(first, out_minutes, minutes) + loading,
    }
    running = pd.DataFrame(steps).groupby(stops["round"]).cumsum()
    farms = study.farms
    return stops.join(running).assign(
        site=study.sites["id"].array[site],
        farm=farms["id"].array[farm],
        name=farms["name"].array[farm],
        arrive=running["leave"] - loading,
        home_km=measured.km[farm, site],
        home_minutes=home_minutes,
    )


def _table(plan: Plan, stops: pd.DataFrame) -> pd.DataFrame:
    tanker = plan.study.settings.tanker
    first, last = (stops.drop_duplicates("round", keep=end).set_index("round") for end in ("first", "last"))
    km, home = last["km"] + last["home_km"], last["leave"] + last["home_minutes"]
    minutes = home + tanker.unload_minutes
    table = last[["row", "site"]].assign(
        stops=last["stop"],
        tonnes=last["aboard"],
        fill=(last["aboard"] / tanker.capacity_t).clip(upper=1),
        km=km,
        minutes=minutes,
        milk_minutes=home - first["arrive"],
        cost=round_cost(tanker, km.to_numpy(), minutes.to_numpy()),
    )
    return table.rename_axis(None)


def _rostered(tanker: Tanker, table: pd.DataFrame) -> tuple[pd.DataFrame, dict[Hashable, int]]:
    """The table with each round's day and tanker, and the number of tankers at each plant."""
    table, tankers = table.assign(day=0, tanker=0), dict[Hashable, int]()
    for site, its in table.groupby("site"):
        places, tankers[site] = roster(its["minutes"].tolist(), tanker.day_minutes, tanker.every_days)
        table.loc[its.index, ["day", "tanker"]] = places
    return table, tankers


def _plants(plan: Plan, table: pd.DataFrame, tankers: dict[Hashable, int]) -> pd.DataFrame:
    plants = plan.plants[["site", "name"]]
    sums = table.assign(rounds=1).groupby("site")[["rounds", "tonnes", "km", "minutes", "fill", "cost"]].sum()
    sums = sums.reindex(plants["site"], fill_value=0).reset_index(drop=True)
    return plants.join(sums[["rounds", "tonnes", "km"]]).assign(
        hours=sums["minutes"] / 60,
        fill=sums["fill"] / sums["rounds"].clip(lower=1),
        tankers=[tankers.get(site, 0) for site in plants["site"]],
        cost=sums["cost"],
    )
