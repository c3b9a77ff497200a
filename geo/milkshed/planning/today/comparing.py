"""The plants, the milk and the cost that change from today's network, or any plan, to another."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from milkshed.costs.sites import one_off_costs
from milkshed.phrases import counted, figure, listed
from milkshed.planning.change import Change
from milkshed.planning.plan import Plan
from milkshed.planning.wording import about, milk
from milkshed.study.study import Study

_SAME_SIZE = 0.01  # without standard sizes, a plant whose greatest intake changes by less is kept
_NOISE = 1e-9


def change_from(today: Plan | None, plan: Plan) -> Change | None:
    if today is None or plan.total_cost is None or today.total_cost is None:
        return None
    saving = today.total_cost - plan.total_cost
    saving = 0.0 if abs(saving) <= _NOISE * today.total_cost else saving
    plants = plant_changes(today, plan)
    one_off = _one_off_costs(plan.study, plants)
    change = Change(
        saving=saving,
        saving_per_year=saving * plan.study.units.days_per_year,
        saving_share=saving / today.total_cost if today.total_cost else None,
        plants=plants.assign(one_off_cost=one_off),
        moved=milk_moved(today, plan),
        one_off_cost=None if np.isnan(one_off).all() else float(np.nansum(one_off)),
        caveats=tuple(_caveats(today, plan)),
        summary="",
    )
    return replace(change, summary=" ".join(_summary(plan.study, change)))


def plant_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """A row for each site that either plan opens. The studies may differ."""
    old, new = _plants(before), _plants(after)
    names, rows = before.study.names("site") | after.study.names("site"), []
    standing = after.study.sites.set_index("id")["max_capacity"].dropna()
    for site in (site for site in names if site in old or site in new):
        (old_size, was), (new_size, now) = (each.get(site, (None, 0.0)) for each in (old, new))
        if site not in new or site not in old:
            change = "closed" if site in old else "built"
        elif old_size is not None and new_size is not None:
            change = "kept" if (old_size, was) == (new_size, now) else "resized"
        elif site in standing and max(was, now) <= standing[site] * (1 + _NOISE):
            change, was, now = "kept", standing[site], standing[site]
        else:
            change = "kept" if abs(now - was) <= _SAME_SIZE * was else "resized"
        rows.append((site, names[site], change, old_size, new_size, was, now))
    columns = ["site", "name", "change", "size_before", "size_after", "capacity_before", "capacity_after"]
    return pd.DataFrame(rows, columns=columns, dtype=object).astype(dict.fromkeys(columns[-2:], float))


def _plants(plan: Plan) -> dict[str, tuple[str | None, float]]:
    """By open site, the name of its size and its capacity; or else None and its greatest intake."""
    return {
        plant["site"]: (plant["size"], plant["max_capacity"])
        if "size" in plant
        else (None, plant.get("peak_intake", plant["intake"]))
        for plant in plan.plants.to_dict("records")
    }


def _one_off_costs(study: Study, plants: pd.DataFrame) -> np.ndarray:
    """By row of `plants`; all NaN if the study gives no such costs."""
    if not (costs := one_off_costs(study)):
        return np.full(len(plants), np.nan)
    site, change = pd.Index(study.sites["id"]).get_indexer(plants["site"]), plants["change"].to_numpy()
    added = np.where(change == "kept", 0, np.maximum(plants["capacity_after"] - plants["capacity_before"], 0))
    times_due = {
        "build_cost": change == "built",
        "extend_cost": (change == "resized") & (added > 0),
        "close_cost": change == "closed",
        "capacity_cost": added,
    }
    return np.sum([cost[site] * times_due[key] for key, cost in costs.items()], axis=0)


def milk_moved(before: Plan, after: Plan) -> pd.DataFrame:
    """farm, name, before, after, tonnes: the milk that changes plant, or starts or stops being collected."""
    old, new = (_destinations(plan) for plan in (before, after))
    gain = new.sub(old, fill_value=0).rename("gain").reset_index().sort_values("gain", kind="stable")
    lost, won = gain[gain["gain"] < 0].groupby("farm"), gain[gain["gain"] > 0].iloc[::-1].groupby("farm")
    # A farm whose supply alone changes only loses or only gains, and so moves nothing.
    amounts = [group["gain"].sum().abs() for group in (lost, won)]
    farms = after.farms.set_index("farm")
    tonnes = pd.concat(amounts, axis=1).min(axis=1, skipna=False).reindex(farms.index)
    moved = farms.index[tonnes > 1e-7 * farms["supply"]]
    was, now = (group["site"].first().reindex(moved).tolist() for group in (lost, won))
    return pd.DataFrame(
        {
            "farm": moved,
            "name": farms["name"][moved].array,
            "before": pd.Series([site or None for site in was], dtype=object),
            "after": pd.Series([site or None for site in now], dtype=object),
            "tonnes": tonnes[moved].to_numpy(dtype=float),
        }
    )


def _destinations(plan: Plan) -> "pd.Series[float]":
    """Tonnes by farm and site, with "" for milk that stays."""
    columns = ["farm", "site", "tonnes"]
    rows = pd.concat([plan.flows[columns], plan.uncollected.assign(site="")[columns]])
    return rows.astype({"farm": object, "site": object, "tonnes": float}).set_index(columns[:2])["tonnes"]


def _caveats(today: Plan, plan: Plan) -> Iterator[str]:
    was, now = today.tonnes or 0.0, plan.tonnes or 0.0
    unpriced = [(left := each.uncollected)["tonnes"][left["cost"] == 0].sum() for each in (today, plan)]
    if abs(unpriced[0] - unpriced[1]) > 1e-7 * max(was, now):
        amount = milk if about(plan.study, was) == about(plan.study, now) else about
        yield (
            f"The saving is not like for like: today's network collects {amount(plan.study, was)}, "
            f"and the plan {amount(plan.study, now)}."
        )
    if priced := (left := plan.uncollected)["tonnes"][left["cost"] > 0].sum():
        yield f"The plan leaves {about(plan.study, priced)} uncollected, at a price."
    if (factor := plan.study.settings.plan.supply_factor) != 1:
        yield f"Today's plants too are priced and sized for {figure(factor)} times the supply."
    if today.breaches:
        yield "Today's network is priced as it stands, though it breaks rules that the plan must keep."


def _summary(study: Study, change: Change) -> Iterator[str]:
    units, names = study.units, study.names("site")
    if change.saving:
        periods = (units.yearly,) if units.period == "year" else (units.daily, units.yearly)
        saving = ", or ".join(each.cost.text(abs(change.saving)) for each in periods)
        share = "" if change.saving_share is None else f" ({abs(change.saving_share):.1%})"
        verb = "saves" if change.saving > 0 else "costs an extra"
        yield f"Against today, the plan {verb} {saving}{share}."
    else:
        yield "The plan costs the same as today's network."
    steps = {"keeps": change.kept, "resizes": change.resized, "closes": change.closed, "builds": change.built}
    if done := [f"{verb} {listed(names[site] for site in sites)}" for verb, sites in steps.items() if sites]:
        yield f"It {'; '.join(done)}."
    if change.farms_moved:
        moving = units.milk.text(change.tonnes_moved)
        yield f"{counted(change.farms_moved, 'farm')} and {moving} move."
    if change.one_off_cost:
        years = change.payback_years
        paid_back = "are never paid back"
        if years is not None:
            paid_back = f"are paid back {f'in {years:,.1f} years' if years >= 1 / 12 else 'within a month'}"
        yield f"One-off costs of {units.money.text(change.one_off_cost)} {paid_back}."
    yield from change.caveats
