"""The check that every plan passes before it is shown. It reads the plan's tables and trusts no solver.

It works out every supply and cost by its own copy of the formulas, so that a fault there cannot pass.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from milkshed.arrays import Floats
from milkshed.costs.sites import site_values
from milkshed.errors import PlanCheckError
from milkshed.planning.plan import Plan

_SLACK = 1.01e-9  # the promised billionth, and the rounding of a sum
_HAULS_SLACK = 5e-7  # of the plan's own cost, since the flow solver sees rounded costs

Rules = Iterator[tuple[str, ArrayLike]]  # the fault, and whether the rule holds (everywhere, if an array)


def check_plan(plan: Plan) -> None:
    if faults := plan_faults(plan):
        raise PlanCheckError(f"The plan failed its check, which is a fault in Milkshed: {'; '.join(faults)}.")


def plan_faults(plan: Plan) -> list[str]:
    """Every rule that the plan breaks. Of today's network, only the sums are checked."""
    study, by_season = plan.study, plan.study.season_supplies
    supply = study.farms["supply"].to_numpy()[None] if by_season is None else by_season
    supply = supply * study.settings.plan.supply_factor
    days = np.array([season.days for season in study.settings.seasons] or [1])
    if len(plan.seasons) != len(study.settings.seasons):
        return ["a season is missing"]
    year = _Audit(plan, days @ supply / days.sum())
    seasons = [_Audit(each, supply[index]) for index, each in enumerate(plan.seasons)]
    if not all(audit.known() for audit in (year, *seasons)):
        return ["a haul joins an unknown farm, or a site that is not open, or a plant has an unknown size"]
    rules = [audit.sums() for audit in (year, *seasons)]
    if seasons:
        rules.append(_seasons(year, seasons, days / days.sum()))
    if not plan.is_today:
        fullest = _fullest_season(year, supply)
        rules += [year.choices(), year.hauls()]
        rules += [each.season(fullest=index == fullest) for index, each in enumerate(seasons or [year])]
    return list(dict.fromkeys(fault for rule in rules for fault, holds in rule if not np.all(holds)))


class _Audit:
    """One season of a plan, or its mean over the year."""

    def __init__(self, plan: Plan, supply: Floats) -> None:
        study, self.plan, self.settings, self.supply = plan.study, plan, plan.study.settings, supply
        self.flows, self.plants, self.left = plan.flows, plan.plants, plan.uncollected
        farms, sites = pd.Index(study.farms["id"]), pd.Index(study.sites["id"])
        self.farm = farms.get_indexer(self.flows["farm"])
        self.left_farm = farms.get_indexer(self.left["farm"])
        self.site, self.opened = sites.get_indexer(self.flows["site"]), sites.get_indexer(self.plants["site"])
        self.tonnes, self.left_tonnes = self.flows["tonnes"].to_numpy(), self.left["tonnes"].to_numpy(float)
        # Every place that milk goes: the hauls, then what is left.
        self.all_farms = np.concatenate([self.farm, self.left_farm])
        self.all_tonnes = np.concatenate([self.tonnes, self.left_tonnes])
        self.lock = np.full(len(farms), -1)
        if locks := study.locked_sites:
            self.lock[farms.get_indexer(pd.Index(locks.keys()))] = sites.get_indexer(pd.Index(locks.values()))
        self.least, self.most, self.fixed, self.unit = (
            site_values(study, key)[self.opened]
            for key in ("min_capacity", "max_capacity", "fixed_cost", "unit_cost")
        )
        self.allowed_size = self.most
        if study.sizes is not None:
            self._take_sizes(study.sizes)
        self.tariff = self._tariff()

    def _take_sizes(self, sizes: pd.DataFrame) -> None:
        owners = [site if site in set(sizes["site"]) else "" for site in self.plants["site"]]
        taken = pd.DataFrame({"site": owners, "size": self.plants["size"]}, dtype=object)
        rows = taken.merge(sizes.astype({"site": object, "size": object}), how="left")
        self.most, self.fixed, self.unit = rows[["capacity", "fixed_cost", "unit_cost"]].to_numpy().T
        self.least = np.maximum(self.least, rows["min_capacity"].to_numpy())

    def _tariff(self) -> Floats:
        """Farm by site, the cost of hauling a tonne; inf where it is beyond the limits."""
        haul, km, minutes = self.settings.haul, self.plan.measured.km, self.plan.measured.minutes
        barred = np.isinf(km)
        if haul.limit_km is not None and not self.plan.is_today:
            barred |= km > haul.limit_km
        if haul.limit_minutes is not None and minutes is not None and not self.plan.is_today:
            barred |= minutes > haul.limit_minutes
        km = np.where(barred, 0, km).astype(float)
        return np.where(barred, np.inf, haul.cost_per_t + haul.cost_per_t_km * km)

    def known(self) -> bool:
        in_study = (self.all_farms >= 0).all() and (self.opened >= 0).all()
        return bool(in_study and np.isin(self.site, self.opened).all() and not np.isnan(self.most).any())

    def intake(self) -> Floats:
        return np.bincount(self.site, self.tonnes, self.tariff.shape[1])[self.opened].astype(float)

    def destinations(self) -> Floats:
        """Farm by site, the tonnes hauled."""
        tonnes = np.zeros(self.tariff.shape)
        np.add.at(tonnes, (self.farm, self.site), self.tonnes)
        return tonnes

    def leaving_price(self) -> Floats:
        """By farm, what a tonne left there costs; inf where it must be collected."""
        options = self.settings.plan
        price = np.inf if options.uncollected_cost_per_t is None else options.uncollected_cost_per_t
        out_of_reach = options.leave_unreachable & np.isinf(self.tariff).all(axis=1)
        return np.where(out_of_reach, 0, np.where(self.lock >= 0, np.inf, price))

    def sums(self) -> Rules:
        plan, shipped = self.plan, np.bincount(self.all_farms, self.all_tonnes, len(self.supply))
        yield "a haul carries no milk", self.all_tonnes > 0
        yield "a farm does not ship its supply", _close([shipped, plan.farms["supply"]], self.supply)
        yield "an intake is not the sum of its hauls", _close(self.plants["intake"], self.intake())
        yield "a haul's length is wrong", self.flows["km"] == plan.measured.km[self.farm, self.site]
        if plan.rounds is None:
            haul_cost = (self.tariff[self.farm, self.site] * self.tonnes).sum()
            yield "the haul cost is wrong", _close([plan.haul_cost, self.flows["cost"].sum()], haul_cost)
        cost = (self.fixed + self.unit * self.intake()).sum()
        yield "the plant cost is wrong", _close([plan.plant_cost, self.plants["plant_cost"].sum()], cost)

    def choices(self) -> Rules:
        """What is chosen once for the whole year."""
        plan, options, opened = self.plan, self.settings.plan, set(self.plants["site"])
        sites = plan.study.sites
        is_open, status = sites["id"].isin(opened), sites["status"]
        yield "a site that must stay open is closed", is_open[status == "open"]
        yield "a site that must stay closed is open", ~is_open[status == "closed"]
        yield "a site has two plants", len(opened) == len(self.opened)
        yield "a size is over max_capacity", self.most <= self.allowed_size
        yield "the number of plants is wrong", options.plants in (None, len(opened))
        if options.sites is not None:
            yield "the sites are not those named", opened == set(plan.study.site_ids(options.sites))
        yield "the bound is above the cost", (plan.lower_bound or 0) <= (plan.total_cost or 0) * (1 + _SLACK)
        if plan.status == "optimal":
            allowed = options.gap * 1.00001 + _SLACK
            yield "the plan is called optimal with no proof", plan.gap is not None and plan.gap <= allowed

    def hauls(self) -> Rules:
        """Every haul of any season is among the year's."""
        yield "a haul is beyond the limit", np.isfinite(self.tariff[self.farm, self.site])
        lock = self.lock[self.farm]
        yield "a locked farm ships elsewhere", (lock < 0) | (lock == self.site)
        if self.settings.plan.whole_farms or self.plan.rounds is not None:
            yield "a farm splits its milk", len(set(self.all_farms)) == len(self.all_farms)

    def season(self, *, fullest: bool) -> Rules:
        intake, rounding, least = self.intake(), 1e-15 * self.tonnes.sum(), self.least * fullest
        price = self.leaving_price()[self.left_farm]
        yield "milk that must be collected is left", np.isfinite(price)
        yield "the cost of uncollected milk is wrong", _close(self.left["cost"], price * self.left_tonnes)
        yield "a plant is over its largest size", intake <= self.most * (1 + _SLACK) + rounding
        yield "a plant is under its least size", intake >= least * (1 - _SLACK) - rounding
        if not self.settings.plan.whole_farms and self.plan.rounds is None and len(self.opened):
            yield from self._prices(intake, least)

    def _prices(self, intake: Floats, least: Floats) -> Rules:
        """Kantorovich's test: these prices prove that no other hauls to these sites are cheaper."""
        price = self.plants["capacity_price"].to_numpy()
        full = intake >= self.most * (1 - 3 * _SLACK)
        yield "a plant with room has a positive price", (price <= 0) | full
        held = (least > 0) & (intake <= least * (1 + 3 * _SLACK))
        yield "a plant above its least size has a negative price", (price >= 0) | held
        barred = (self.lock[:, None] >= 0) & (self.lock[:, None] != self.opened)
        cost = np.where(barred, np.inf, self.tariff[:, self.opened] + self.unit + price)
        leaving, farm, tonnes = self.leaving_price(), self.all_farms, self.all_tonnes
        plant = pd.Index(self.opened).get_indexer(pd.Index(self.site))
        paid = np.concatenate([cost[self.farm, plant], leaving[self.left_farm]])
        if not np.isfinite(paid).all():
            return  # a haul that is not allowed, which another rule reports
        # Other hauls could save at most what is paid over the cheapest. Unpaid costs set no scale.
        slack = _HAULS_SLACK * (self.plan.total_cost or 0) + 1e-12 * np.abs(price) @ intake
        cheapest = np.minimum(cost.min(axis=1), leaving)[farm]
        yield "a farm has a cheaper plant at these prices", tonnes @ (paid - cheapest) <= slack
        marginal = self.plan.farms["marginal_cost"].to_numpy()[farm]
        yield "one more tonne costs less than the last", tonnes @ np.fmax(paid - marginal, 0) <= slack


def _fullest_season(year: _Audit, supply: Floats) -> int:
    """Of seasons that tie, any will do, so it is the one in which the plan keeps its least sizes."""
    planned = np.isfinite(year.tariff).any(axis=1) | (not year.settings.plan.leave_unreachable)
    totals = supply @ planned
    claimed = int(np.argmax([each.plants["min_capacity"].sum() for each in year.plan.seasons] or [0]))
    return claimed if totals[claimed] >= totals.max() * (1 - _SLACK) else int(totals.argmax())


def _seasons(year: _Audit, seasons: list[_Audit], weights: Floats) -> Rules:
    chosen = [column for column in ("site", "size") if column in year.plants]
    yield "a season has other plants", [each.plants[chosen].equals(year.plants[chosen]) for each in seasons]
    mean = sum(weight * each.destinations() for each, weight in zip(seasons, weights, strict=True))
    same_hauls = abs(mean - year.destinations()).sum() <= _SLACK * year.supply.sum()
    same_cost = _close(year.plan.total_cost, weights @ [each.plan.total_cost or 0 for each in seasons])
    yield "the year is not the mean of its seasons", same_hauls and same_cost


def _close(values: object, expected: object) -> bool:
    return np.allclose(np.asarray(values, float), np.asarray(expected, float), rtol=_SLACK, atol=0)
