"""Remedies that allow larger plants, or smaller ones."""

from dataclasses import replace

import numpy as np

from milkshed.phrases import isolated, joined
from milkshed.planning.no_plan.trials import Steps, Trials, values_above, values_below
from milkshed.planning.remedy import Cell, Remedy, Table, setting_remedy
from milkshed.planning.wording import milk
from milkshed.study.study import Study

_MOST_TRIED = 3  # of the sites or sizes that might be enlarged


def raise_max_capacity(trials: Trials) -> Remedy | None:
    study, size = trials.study, trials.study.settings.plant.max_capacity
    if size is None or study.sites["max_capacity"].notna().all():
        return None
    values = _capacities_above(trials, size)
    return trials.least(values, lambda most: _set(study, "raise", "max_capacity", most))


def lower_min_capacity(trials: Trials) -> Remedy | None:
    study, size = trials.study, trials.study.settings.plant.min_capacity
    if not size or study.sites["min_capacity"].notna().all():
        return None
    values = values_below(min(size, trials.most_milk))
    return trials.least(values, lambda least: _set(study, "lower", "min_capacity", least))


def enlarge_one(trials: Trials, table: Table, sites: list[int]) -> Remedy | None:
    """A larger capacity for one of these sites, or for the largest standard size of one."""
    rows = list(_limiting_rows(trials, table, sites).items())[:_MOST_TRIED]
    return next(filter(None, (_enlarge(trials, table, {row: name}) for row, name in rows)), None)


def enlarge_all(trials: Trials, table: Table, sites: list[int]) -> Remedy | None:
    names = _limiting_rows(trials, table, sites)
    return _enlarge(trials, table, names) if names else None


def lower_min_capacities(trials: Trials, table: Table, words: str) -> Remedy | None:
    frame = getattr(trials.study, table)
    if frame is None or not (now := frame["min_capacity"].fillna(0).to_numpy()).any():
        return None

    def remedy_for(least: float) -> Remedy:
        cells = tuple(Cell(table, row, "min_capacity", least) for row in np.flatnonzero(now > least).tolist())
        return Remedy(f"{words} {milk(trials.study, least)}", cells=cells)

    return trials.least(values_below(min(now.max(), trials.most_milk)), remedy_for)


def _limiting_rows(trials: Trials, table: Table, sites: list[int]) -> dict[int, str]:
    """The rows of the table that limit these sites' intake, with their names."""
    frame, largest = getattr(trials.study, table), trials.problem.largest_sizes
    if table == "sites":
        limited = np.isfinite(frame["max_capacity"].to_numpy())
        return {int(row): isolated(frame["name"].iloc[row]) for row in sites if limited[row]}
    rows = [] if largest is None else np.unique(largest[sites]).tolist()
    return {row: f"the size {isolated(frame['size'].iloc[row])}" for row in rows}


def _enlarge(trials: Trials, table: Table, names: dict[int, str]) -> Remedy | None:
    """The least capacity to which these rows, or those of them that are smaller, must be raised."""
    column = "capacity" if table == "sizes" else "max_capacity"
    now = getattr(trials.study, table)[column].tolist()

    def remedy_for(most: float) -> Remedy:
        rows = [row for row in names if now[row] < most]
        text = f"enlarge {joined(names[row] for row in rows)} to {milk(trials.study, most)}"
        return Remedy(text, cells=tuple(Cell(table, row, column, most) for row in rows))

    return trials.least(_capacities_above(trials, min(now[row] for row in names)), remedy_for)


def _capacities_above(trials: Trials, size: float) -> Steps:
    """A max_capacity that holds all the milk may still rule out the standard size that does."""
    study, most_milk = trials.study, trials.most_milk
    enough = max(most_milk, 0 if study.sizes is None else study.sizes["capacity"].max())
    return values_above(size, enough, typical=max(size, most_milk / len(study.sites)))


def _set(study: Study, verb: str, key: str, tonnes: float) -> Remedy:
    """The setting is in t/day, whatever the study is shown in."""
    remedy, unit = setting_remedy(verb, {f"plant.{key}": tonnes}), study.units.milk
    shown = "" if unit.factor == 1 else f" (that is {unit.text(tonnes)})"
    return replace(remedy, text=remedy.text + shown)
