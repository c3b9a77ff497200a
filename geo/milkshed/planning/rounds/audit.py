"""The check of a plan's rounds. It drives each one stop by stop, and trusts neither solver nor tables.

It keeps its own copy of the formulas in `costs`, so that a fault there cannot pass.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from milkshed.distances.legs import Legs
from milkshed.errors import PlanCheckError
from milkshed.planning.audit import check_plan
from milkshed.planning.plan import Plan

_SLACK = 2e-9

Rules = Iterator[tuple[str, bool]]  # the fault, and whether the rule holds
Row = dict[Any, Any]


def check_rounds(plan: Plan, legs: Legs) -> None:
    """The check of every plan, and then that of its rounds."""
    check_plan(plan)
    if faults := round_faults(plan, legs):
        raise PlanCheckError(
            f"The rounds failed their check, which is a fault in Milkshed: {'; '.join(faults)}."
        )


def round_faults(plan: Plan, legs: Legs) -> list[str]:
    """Every rule that the rounds break. Today's may be over the time limits, and lists that itself."""
    audit = _Audit(plan, legs)
    rules = [*map(audit.round, audit.table), audit.farms(), audit.plants()]
    return list(dict.fromkeys(fault for rule in rules for fault, holds in rule if not holds))


class _Audit:
    def __init__(self, plan: Plan, legs: Legs) -> None:
        assert plan.rounds is not None
        self.plan, self.rounds, self.legs, self.tanker = plan, plan.rounds, legs, plan.study.settings.tanker
        self.capacity = self.tanker.capacity_t or 0
        self.table: list[Row] = self.rounds.table.to_dict("records")
        self.stops: dict[int, list[Row]] = defaultdict(list)
        for stop in self.rounds.stops.to_dict("records"):
            self.stops[stop["round"]].append(stop)
        self.farm = {farm: row for row, farm in enumerate(plan.measured.farm_ids)}
        self.site = {site: row for row, site in enumerate(plan.measured.site_ids)}
        self.by_start = np.argsort(legs.start, kind="stable")
        self.first_leg = np.searchsorted(legs.start[self.by_start], np.arange(len(self.farm) + 1))

    def drive(self, site: int, start: int | None, end: int | None) -> tuple[float, float]:
        """The km and minutes from one farm to another. None is the plant."""
        cell: Any
        if start is None:
            km, minutes, cell = self.legs.out_km, self.legs.out_minutes, (end, site)
        elif end is None:
            km, minutes, cell = self.plan.measured.km, self.plan.measured.minutes, (start, site)
        else:
            leaving = self.by_start[self.first_leg[start] : self.first_leg[start + 1]]
            if not len(found := leaving[self.legs.end[leaving] == end]):
                return math.inf, math.inf
            km, minutes, cell = self.legs.km, self.legs.minutes, found[0]
        return float(km[cell]), 0.0 if minutes is None else float(minutes[cell])

    def round(self, row: Row) -> Rules:
        tanker, site, stops = self.tanker, self.site[row["site"]], self.stops[row["round"]]
        yield "a round's stops are miscounted", len(stops) == row["stops"] > 0
        here, km, clock, aboard, began = None, 0.0, 0.0, 0.0, 0.0
        for stop in stops:
            leg_km, leg_minutes = self.drive(site, here, self.farm[stop["farm"]])
            km, arrive, aboard = km + leg_km, clock + leg_minutes, aboard + stop["tonnes"]
            pumping = stop["tonnes"] / tanker.pump_t_per_minute if tanker.pump_t_per_minute else 0
            began, clock = arrive if here is None else began, arrive + tanker.stop_minutes + pumping
            here = self.farm[stop["farm"]]
            yield "a stop's load or km is wrong", _close(stop["aboard"], aboard) and _close(stop["km"], km)
            yield "a stop's time is wrong", self.on_time(stop["arrive"], arrive)
            yield "a stop's time is wrong", self.on_time(stop["leave"], clock)
        leg_km, leg_minutes = self.drive(site, here, None) if stops else (0, 0)
        km, home = km + leg_km, clock + leg_minutes
        minutes = home + tanker.unload_minutes
        cost = tanker.cost_per_round + tanker.cost_per_km * km + tanker.cost_per_hour * minutes / 60
        yield "a round takes a way that has no route", math.isfinite(km)
        yield "a tanker is overloaded", aboard <= self.capacity * (1 + _SLACK)
        loads = row["tonnes"], row["fill"] * self.capacity
        yield "a round's load is wrong", all(_close(load, aboard) for load in loads)
        yield "a round's length is wrong", _close(row["km"], km)
        yield "a round's time is wrong", self.on_time(row["minutes"], minutes)
        yield "the milk's time is wrong", self.on_time(row["milk_minutes"], home - began)
        yield "a round's cost is wrong", _close(row["cost"], cost)
        if not self.plan.is_today:
            yield "a round is too long", _within(minutes, tanker.round_minutes)
            yield "milk is aboard too long", _within(home - began, tanker.milk_minutes)

    def on_time(self, shown: float, minutes: float) -> bool:
        if not self.rounds.timed:
            return math.isnan(shown)
        return math.isclose(shown, minutes, rel_tol=_SLACK, abs_tol=1e-9)

    def farms(self) -> Rules:
        taken: dict[tuple[str, str], list[float]] = defaultdict(list)
        for row in self.table:
            for stop in self.stops[row["round"]]:
                taken[stop["farm"], row["site"]].append(stop["tonnes"])
        flows, days = self.plan.flows, self.tanker.every_days
        due = dict(zip(zip(flows["farm"], flows["site"], strict=True), flows["tonnes"], strict=True))
        yield "the rounds do not call at the farms of their plants", taken.keys() == due.keys()
        for pair, loads in taken.items():
            yield "a farm's load is not collected", _close(sum(loads), due.get(pair, 0) * days)
            rest, *full = sorted(loads)
            yield "a load is split needlessly", rest > 0 and all(_close(each, self.capacity) for each in full)

    def plants(self) -> Rules:
        plan, days = self.plan, self.tanker.every_days
        total = sum(row["cost"] for row in self.table) / days
        shown = plan.haul_cost or 0, plan.flows["cost"].sum()
        yield "the haul cost is wrong", all(_close(cost, total) for cost in shown)
        yield "rounds are called proved", plan.status == "feasible" and plan.lower_bound is None
        fleet = self.rounds.plants.to_dict("records")
        for plant, haul_cost in zip(fleet, plan.plants["haul_cost"], strict=True):
            its = [row for row in self.table if row["site"] == plant["site"]]
            sums = [_close(plant[key], sum(row[key] for row in its)) for key in ("tonnes", "km", "cost")]
            yield "a plant's totals are wrong", all(sums) and plant["rounds"] == len(its)
            yield "a plant's haul cost is wrong", _close(haul_cost * days, plant["cost"])
            if self.rounds.timed:
                minutes = sum(row["minutes"] for row in its)
                yield "a plant's hours are wrong", _close(plant["hours"] * 60, minutes)
                yield from self.tankers(plant["tankers"], its)

    def tankers(self, count: int, rounds: list[Row]) -> Rules:
        working: dict[tuple[int, int], list[float]] = defaultdict(list)
        for row in rounds:
            working[row["tanker"], row["day"]].append(row["minutes"])
        day, days = self.tanker.day_minutes, self.tanker.every_days
        shared = [its for its in working.values() if len(its) > 1]
        yield "a tanker's day is too long", all(_within(sum(its), day) for its in shared)
        yield "a round has no tanker", all(1 <= tanker <= count and 1 <= on <= days for tanker, on in working)
        yield "the tankers are too few", _within(sum(map(sum, working.values())), count * days * day)


def _close(value: float, expected: float) -> bool:
    return math.isclose(value, expected, rel_tol=_SLACK)


def _within(value: float, limit: float | None) -> bool:
    return limit is None or value <= limit * (1 + _SLACK)
