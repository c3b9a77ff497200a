"""What is usable in a study's settings and tables together, but is worth a look."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter

import pandas as pd

from milkshed.phrases import figure, listed
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import columns_named, value_key
from milkshed.study.settings import Settings
from milkshed.study.settings.inputs import PointOptions
from milkshed.study.settings.roads import ORDINARY_TANKER
from milkshed.study.tables.on_disk import OnDisk

_ABOUT_A_YEAR = (355, 375)
_OF_ROADS = ("route", "max_snap_km", "tracks", "ferries", *ORDINARY_TANKER)


def cautions(
    settings: Settings, farms: pd.DataFrame, sites: pd.DataFrame, disk: OnDisk, label: str
) -> list[str]:
    return [
        *_of_seasons(settings),
        *_of_idle_settings(settings, sites),
        *_of_idle_changes(settings, disk.settings or settings),
        *_of_shown_columns("farms", settings.read.farms, farms),
        *_of_shown_columns("sites", settings.read.sites, sites),
        *_of_shared_names(sites),
        *_of_placeholders(settings, disk, label),
    ]


def _differs(key: str, settings: Settings, saved: Settings | None) -> bool:
    return bool(attrgetter(key)(settings) != attrgetter(key)(saved))


def _of_placeholders(settings: Settings, disk: OnDisk, label: str) -> Iterator[str]:
    if made_up := [key for key in disk.placeholders if not _differs(key, settings, disk.settings)]:
        yield f"These costs are placeholders: {', '.join(made_up)}. Put your own in {label}."


def _of_shown_columns(key: str, options: PointOptions, table: pd.DataFrame) -> Iterator[str]:
    headers = [*table.columns, *options.columns.values()]
    if absent := [name for name in options.show or () if not columns_named(headers, name)]:
        yield (
            f"show under [read.{key}] names {listed(map(quoted, absent))}, but the {key} have no such column."
        )


def _of_seasons(settings: Settings) -> Iterator[str]:
    days = sum(season.days for season in settings.seasons)
    if days and not _ABOUT_A_YEAR[0] <= days <= _ABOUT_A_YEAR[1]:
        yield (
            f"The seasons add up to {figure(days)} days, which is not a year of 365. They are weighted by "
            "their share of those days. Check days under [[seasons]]."
        )


def _of_idle_settings(settings: Settings, sites: pd.DataFrame) -> Iterator[str]:
    """Settings that are given, and that change nothing."""
    usable = sites[sites["status"] != "closed"]
    for name in ("fixed_cost", "unit_cost", "min_capacity", "max_capacity"):
        if getattr(settings.plant, name) and len(usable) and usable[name].notna().all():
            yield (
                f"plant.{name} has no effect, since every site has its own value. "
                "Change that column of the sites, or empty it."
            )
    options = settings.read.farms
    in_litres = options.supply_unit.startswith("l/") or settings.display.milk == "litres"
    for name, is_used in {"kg_per_litre": in_litres, "kg_per_cow_day": options.supply_unit == "cows"}.items():
        if getattr(options, name) != type(options).model_fields[name].default and not is_used:
            yield (
                f"read.farms.{name} does not change the plan, "
                f"since the supply is read in {options.supply_unit}."
            )


def _of_idle_changes(settings: Settings, saved: Settings) -> Iterator[str]:
    """A study may keep settings for another kind of run, so only those changed since saving are named."""
    idle = {}
    if not settings.plan.rounds:
        idle["without plan.rounds"] = [f"tanker.{name}" for name, _ in settings.tanker]
    if settings.inputs.distances or settings.roads.straight_lines:
        idle["where distances are not measured on roads"] = [f"roads.{name}" for name in _OF_ROADS]
    for cause, keys in idle.items():
        if changed := [key for key in keys if _differs(key, settings, saved)]:
            yield f"{listed(changed)} {'has' if len(changed) == 1 else 'have'} no effect {cause}."


def _of_shared_names(sites: pd.DataFrame) -> Iterator[str]:
    named = defaultdict(list)
    for each, name in zip(sites["id"].tolist(), sites["name"].tolist(), strict=True):
        named[value_key(name)].append((each, name))
    shared = [
        f"{quoted(each[0][1])} ({listed((site for site, _ in each), 4)})"
        for each in named.values()
        if len(each) > 1
    ]
    if shared:
        yield (
            f"Several sites have the same name: {listed(shared, 3)}. Rename them, "
            "so that maps tell them apart."
        )
