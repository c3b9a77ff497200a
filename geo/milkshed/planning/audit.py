"""The check that every plan passes before it is shown. It reads the plan's tables and trusts no solver.

It works out every cost by its own copy of the formulas in `costs`, so that a fault there cannot pass.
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
_PRICE_SLACK = 1e-7  # of the dearest haul, since the flow solver sees rounded costs


def check_plan(plan: Plan) -> None:
    if faults := plan_faults(plan):
        raise PlanCheckError(f"The plan failed its check, which is a fault in Milkshed: {'; '.join(faults)}.")


def plan_faults(plan: Plan) -> list[str]:
    """Every rule that the plan breaks."""
    audit = _Audit(plan)
    if (audit.farm < 0).any() or (audit.opened < 0).any() or not np.isin(audit.site, audit.opened).all():
        return ["a haul joins an unknown farm, or a site that is not open"]
    rules = (audit.supplies, audit.sizes, audit.sites, audit.limits, audit.costs, audit.prices)
    return [fault for rule in rules for fault, holds in rule() if not np.all(holds)]


Rules = Iterator[tuple[str, ArrayLike]]  # the fault, and whether the rule holds (everywhere, if an array)


class _Audit:
    def __init__(self, plan: Plan) -> None:
        study, self.plan, self.settings = plan.study, plan, plan.study.settings
        self.farm = pd.Index(study.farms["id"]).get_indexer(plan.flows["farm"])
        self.site = pd.Index(study.sites["id"]).get_indexer(plan.flows["site"])
        self.opened = pd.Index(study.sites["id"]).get_indexer(plan.plants["site"])
        self.tonnes = plan.flows["tonnes"].to_numpy()
        self.least, self.most = (
            site_values(study, key)[self.opened] for key in ("min_capacity", "max_capacity")
        )
        self.rounding = 1e-15 * self.tonnes.sum()

    def intake(self) -> Floats:
        return np.bincount(self.site, self.tonnes, len(self.plan.study.sites))[self.opened].astype(float)

    def tariff(self) -> Floats:
        """Farm by site, the cost of hauling a tonne; inf where it is not allowed."""
        haul, km, minutes = self.settings.haul, self.plan.measured.km, self.plan.measured.minutes
        barred = np.isinf(km) | (km > (np.inf if haul.limit_km is None else haul.limit_km))
        if haul.limit_minutes is not None and minutes is not None:
            barred |= minutes > haul.limit_minutes
        return np.where(
            barred, np.inf, haul.cost_per_t + haul.cost_per_t_km * np.where(barred, 0, km).astype(float)
        )

    def supplies(self) -> Rules:
        supply = self.plan.study.farms["supply"].to_numpy()
        yield "a haul carries no milk", self.tonnes > 0
        yield (
            "a farm does not ship its supply",
            _close(np.bincount(self.farm, self.tonnes, len(supply)), supply),
        )
        if self.settings.plan.whole_farms:
            yield "a farm splits its milk", len(set(self.farm)) == len(self.farm)

    def sizes(self) -> Rules:
        intake = self.intake()
        yield "an intake is not the sum of its hauls", _close(self.plan.plants["intake"], intake)
        yield "a plant is over its largest size", intake <= self.most * (1 + _SLACK) + self.rounding
        yield "a plant is under its least size", intake >= self.least * (1 - _SLACK) - self.rounding

    def sites(self) -> Rules:
        study, options, opened = self.plan.study, self.settings.plan, set(self.plan.plants["site"])
        is_open, status = study.sites["id"].isin(opened), study.sites["status"]
        yield "a site that must stay open is closed", is_open[status == "open"]
        yield "a site that must stay closed is open", ~is_open[status == "closed"]
        yield "the number of plants is wrong", options.plants in (None, len(opened))
        yield (
            "the sites are not those named",
            options.sites is None or opened == set(study.site_ids(options.sites)),
        )

    def limits(self) -> Rules:
        yield "a haul's length is wrong", self.plan.flows["km"] == self.plan.measured.km[self.farm, self.site]
        yield "a haul is beyond the limit", np.isfinite(self.tariff()[self.farm, self.site])

    def costs(self) -> Rules:
        plan = self.plan
        fixed, unit = (site_values(plan.study, key)[self.opened] for key in ("fixed_cost", "unit_cost"))
        haul_cost = (self.tariff()[self.farm, self.site] * self.tonnes).sum()
        plant_cost = (fixed + unit * self.intake()).sum()
        yield "the haul cost is wrong", _close([plan.haul_cost, plan.flows["cost"].sum()], haul_cost)
        yield (
            "the plant cost is wrong",
            _close([plan.plant_cost, plan.plants["plant_cost"].sum()], plant_cost),
        )
        yield (
            "the bound is above the cost",
            (plan.lower_bound or 0) <= (haul_cost + plant_cost) * (1 + _SLACK),
        )
        if plan.status == "optimal":
            allowed = self.settings.plan.gap * 1.00001 + _SLACK
            yield "the plan is called optimal with no proof", plan.gap is not None and plan.gap <= allowed

    def prices(self) -> Rules:
        """Kantorovich's test: these prices prove that no other hauls to these sites are cheaper."""
        if self.settings.plan.whole_farms or not len(self.farm):
            return
        price, intake = self.plan.plants["capacity_price"].to_numpy(), self.intake()
        yield (
            "a plant with room has a positive price",
            (price <= 0) | (intake >= self.most * (1 - 3 * _SLACK)),
        )
        held = (self.least > 0) & (intake <= self.least * (1 + 3 * _SLACK))
        yield "a plant above its least size has a negative price", (price >= 0) | held
        cost = self.tariff()[self.farm] + site_values(self.plan.study, "unit_cost")
        slack = _PRICE_SLACK * cost[np.isfinite(cost)].max(initial=0)
        cost[:, self.opened] += price
        paid = cost[np.arange(len(cost)), self.site]
        yield "a farm has a cheaper plant at these prices", paid <= cost[:, self.opened].min(axis=1) + slack
        marginal = self.plan.farms["marginal_cost"].to_numpy()[self.farm]
        yield "one more tonne costs less than the last", np.isnan(marginal) | (marginal >= paid - slack)


def _close(values: object, expected: object) -> bool:
    return np.allclose(np.asarray(values, dtype=float), np.asarray(expected), rtol=_SLACK, atol=0)
