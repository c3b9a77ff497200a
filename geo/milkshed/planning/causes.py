"""Why a study has no plan, in a planner's words."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Ints
from milkshed.distances.measurement import Measurement
from milkshed.phrases import beyond, counted, figure, listed
from milkshed.siting.infeasibility import oversized_farms, shortages, stranded_farms, unfillable_sites
from milkshed.siting.problem import Problem
from milkshed.study.study import Study

_MOST_DETAILS = 8


@dataclass(frozen=True)
class Cause:
    headline: str
    details: tuple[str, ...] = ()
    advice: str = ""  # what may help, beside any remedy that is shown to work
    farms: tuple[int, ...] = ()
    contradiction: bool = False  # the settings disagree, so there is no remedy to search for


def find_cause(study: Study, measured: Measurement, problem: Problem) -> Cause:
    """The plainest reason why a problem that has no plan has none."""
    finder = _Finder(study, measured, problem)
    suspects = (finder.statuses, finder.reach, finder.room, finder.unfillable, finder.oversized, finder.count)
    return next(filter(None, (suspect() for suspect in suspects)), None) or finder.combination()


def _some(details: list[str]) -> tuple[str, ...]:
    rest = len(details) - _MOST_DETAILS
    return tuple(details) if rest <= 1 else (*details[:_MOST_DETAILS], f"{rest:,} more are not listed")


class _Finder:
    def __init__(self, study: Study, measured: Measurement, problem: Problem) -> None:
        self.study, self.measured, self.problem = study, measured, problem
        self.farm_names, self.site_names = study.farms["name"].to_numpy(), study.sites["name"].to_numpy()
        self.usable = problem.usable_sites
        self.site = "site" if len(self.usable) == len(self.site_names) else "site that may open"
        if study.settings.plan.sites is not None:
            self.site = "chosen site"

    def statuses(self) -> Cause | None:
        status = self.study.sites["status"].to_numpy()
        clashes = [
            f"{self.site_names[site]} "
            + ("must stay open, but is not among them" if status[site] == "open" else "is marked closed")
            for site in np.flatnonzero(self.problem.must_open & self.problem.must_close)
        ]
        if clashes:
            advice = "choose other sites, or change the status in the sites table"
            return Cause(
                "the chosen sites go against the sites table", _some(clashes), advice, contradiction=True
            )
        plants, named = self.problem.plants, self.study.settings.plan.sites
        if (
            named is not None
            and plants not in (None, len(self.usable))
            and not len(unfillable_sites(self.problem))
        ):
            headline = f"plants is {plants}, but the choice of sites has {len(self.usable)}"
            return Cause(headline, advice="set only one of plants and sites", contradiction=True)
        return None

    def reach(self) -> Cause | None:
        farms = stranded_farms(self.problem)
        if (
            not len(farms)
            or (self.problem.min_capacity > self.problem.max_capacity)[self.problem.must_open].any()
        ):
            return None
        if not len(self.usable):
            advice = "open a site whose least size is no more than its largest"
            advice = advice if (~self.problem.must_close).any() else "add a site"
            return Cause("no site can open", advice=advice, farms=tuple(farms))
        haul, measured = self.study.settings.haul, self.measured
        nearest_km = measured.km[np.ix_(farms, self.usable)].min(axis=1)
        limits = [(haul.limit_km, "km"), (haul.limit_minutes, "minutes")]
        too_far = " or ".join(f"{figure(limit)} {unit}" for limit, unit in limits if limit is not None)
        searched_all = np.isinf([measured.searched_km, measured.searched_minutes]).all()
        has, is_, them = ("has", "is", "it") if len(farms) == 1 else ("have", "are", "them")
        fault = f"{is_} more than {too_far} from every {self.site}"
        if searched_all and np.isinf(nearest_km).any():
            fault = f"{has} no route to any {self.site}" + (
                f" within {too_far}" if np.isfinite(nearest_km).any() else ""
            )
        details = [
            self._how_far(farm) for farm in farms[np.argsort(-nearest_km, kind="stable")][: _MOST_DETAILS + 1]
        ]
        details += [""] * (len(farms) - len(details))
        return Cause(
            f"{counted(len(farms), 'farm')} {fault}", _some(details), f"add a site near {them}", tuple(farms)
        )

    def _how_far(self, farm: int) -> str:
        haul, measured, name = self.study.settings.haul, self.measured, self.farm_names[farm]
        if np.isinf(measured.km[farm, self.usable]).all():
            sites = [measured.site_ids[site] for site in self.usable]
            return f"{name}: {measured.why_no_route(measured.farm_ids[farm], sites=sites)}"
        limits = [(haul.limit_km, measured.km, "km"), (haul.limit_minutes, measured.minutes, "minutes")]
        spans = [
            (limit, by[farm], unit) for limit, by, unit in limits if limit is not None and by is not None
        ]
        excess = np.max([span[self.usable] / (limit or 1e-9) for limit, span, _ in spans], axis=0)
        site = self.usable[excess.argmin()]
        over = [
            f"{beyond(float(span[site]), limit)} {unit}" for limit, span, unit in spans if span[site] > limit
        ]
        return f"{name} is {' and '.join(over)} from {self.site_names[site]}"

    def room(self) -> Cause | None:
        groups = shortages(self.problem)
        if (
            not groups
            or (self.problem.min_capacity > self.problem.max_capacity)[self.problem.must_open].any()
        ):
            return None
        lacking = f"{sum(group.supply - group.capacity for group in groups):.7g} t/day"
        details = [
            f"{self._farms(group.farms)} {'supplies' if len(group.farms) == 1 else 'supply'} "
            f"{figure(group.supply)} t/day, and can reach only {listed(self.site_names[group.sites])}, "
            f"with room for {figure(group.capacity)}"
            for group in groups
        ]
        farms = tuple(np.concatenate([group.farms for group in groups]))
        return Cause(
            f"{lacking} of capacity is lacking", _some(details), f"add {lacking} within their reach", farms
        )

    def _farms(self, farms: Ints) -> str:
        if len(farms) <= 3:
            return listed(self.farm_names[farms])
        if len(farms) == (self.problem.supply > 0).sum():
            return f"All {len(farms):,} farms"
        return f"{len(farms):,} farms ({listed(self.farm_names[farms])})"

    def unfillable(self) -> Cause | None:
        problem, details = self.problem, []
        for site in unfillable_sites(problem):
            within_reach, most = (
                problem.supply[np.isfinite(problem.haul[:, site])].sum(),
                problem.max_capacity[site],
            )
            has = f"only {figure(within_reach)} is within its reach"
            has = f"its largest size is {figure(most)}" if most < within_reach else has
            details.append(
                f"{self.site_names[site]} needs {figure(problem.min_capacity[site])} t/day, and {has}"
            )
        headline = f"{counted(len(details), 'site')} that must open cannot take enough milk"
        return Cause(headline, _some(details), "lower min_capacity there") if details else None

    def oversized(self) -> Cause | None:
        problem = self.problem
        if not problem.whole_farms or not len(farms := oversized_farms(problem)):
            return None
        room = np.where(np.isfinite(problem.haul[:, self.usable]), problem.max_capacity[self.usable], 0).max(
            axis=1
        )
        details = [
            f"{self.farm_names[farm]} supplies {figure(problem.supply[farm])} t/day, "
            f"and the largest plant in its reach takes {figure(room[farm])}"
            for farm in farms
        ]
        headline = f"{counted(len(farms), 'farm')} cannot fit whole into any plant"
        return Cause(headline, _some(details), "allow a larger plant there", tuple(farms))

    def count(self) -> Cause | None:
        problem, plants, kept = self.problem, self.problem.plants, int(self.problem.must_open.sum())
        if plants is None or plants in problem.plant_counts:
            return None
        if plants > len(self.usable):
            return Cause(f"plants is {plants}, but only {counted(len(self.usable), 'site')} can open")
        if plants < kept:
            return Cause(f"plants is {plants}, but {counted(kept, 'site')} must stay open")
        optional = np.sort(problem.max_capacity[self.usable[~problem.must_open[self.usable]]])[::-1]
        room, supply = (
            problem.max_capacity[problem.must_open].sum() + optional[: plants - kept].sum(),
            problem.supply.sum(),
        )
        return Cause(
            f"{counted(plants, 'plant')} can take {figure(room)} t/day at most, "
            f"which is {supply - room:.7g} short of the {figure(supply)} supplied"
        )

    def combination(self) -> Cause:
        """Each rule can be kept alone; it took a search to show that they cannot all be kept."""
        problem, total = self.problem, self.problem.supply.sum()
        if (needed := problem.min_capacity[problem.must_open].sum()) > total:
            headline = (
                f"the sites that must open need {figure(needed)} t/day, and the farms supply {figure(total)}"
            )
            return Cause(headline, advice=f"lower their min_capacity by {needed - total:.7g} t/day in all")
        least_sizes = problem.min_capacity[self.usable].any()
        demands = {
            "reach every farm": np.isinf(problem.haul[:, self.usable]).any(),
            "take all the milk": (problem.max_capacity[self.usable] < total).any() or least_sizes,
            "fill every plant to its least size": least_sizes,
            "keep every farm whole": problem.whole_farms,
        }
        who = (
            "no set of sites can"
            if problem.plants is None
            else f"no set of {counted(problem.plants, 'site')} can"
        )
        who = who if self.study.settings.plan.sites is None else "the chosen sites cannot"
        what = listed(demand for demand, applies in demands.items() if applies) or "take the milk"
        own_least_sizes = (self.study.sites["min_capacity"] > 0).any()
        return Cause(
            f"{who} {what}", advice="lower min_capacity in the sites table" if own_least_sizes else ""
        )
