"""Why a study has no plan, in a planner's words."""

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.distances.measurement import Measurement
from milkshed.phrases import beyond, counted, figure, isolated, joined
from milkshed.planning.no_plan.cause import MOST_DETAILS, Cause, CauseWords, some
from milkshed.planning.pins import locked_farms
from milkshed.siting.infeasibility import (
    Shortage,
    oversized_farms,
    shortages,
    stranded_farms,
    unfillable_sites,
)
from milkshed.siting.problem import Problem
from milkshed.study.study import Study


def find_cause(study: Study, measured: Measurement, problem: Problem) -> Cause:
    """The plainest reason why a problem that has no plan has none."""
    finder = _Finder(study, measured, problem)
    suspects = (
        *(finder.statuses, finder.sizeless, finder.locks, finder.reach),
        *(finder.room, finder.unfillable, finder.oversized, finder.count),
    )
    return next(filter(None, (suspect() for suspect in suspects)), None) or finder.combination()


class _Finder(CauseWords):
    def sizeless(self) -> Cause | None:
        """Sites that are needed, and that may take none of the standard sizes."""
        problem, table = self.problem, self.study.sizes
        if problem.sizes is None or table is None:
            return None
        without = ~problem.sizes.offered.any(axis=1) & ~problem.must_close
        needed = without & (
            problem.must_open | np.isin(np.arange(len(without)), self.lock[problem.must_collect])
        )
        if not needed.any() and (len(self.usable) or not without.any()):
            return None
        sizes = joined(
            f"{isolated(size)} ({self._milk(most)})" for size, most in table[["size", "capacity"]].to_numpy()
        )
        who = joined(self.site_names[needed]) if needed.any() else "any site"
        detail = f"The sizes are {sizes}, and each is ruled out by min_capacity, max_capacity or its site"
        cause = Cause(f"there is no size for {who}", (detail,), sites=tuple(np.flatnonzero(needed)))
        return self.given(cause, pinned_open=bool(needed.any()))

    def locks(self) -> Cause | None:
        farms = stranded_farms(self.problem)
        if not len(farms := farms[self.lock[farms] >= 0]):
            return None
        ids, status, faults = self.study.farms["id"].to_numpy(), self.study.sites["status"].to_numpy(), []
        for site in np.unique(self.lock[farms]):
            why = "is out of reach" if site in self.usable else "cannot open"
            if self.problem.must_close[site]:
                why = "is marked closed" if status[site] == "closed" else "is not among the chosen sites"
            who = locked_farms(self.study, ids[farms[self.lock[farms] == site]].tolist())
            faults.append(f"{who} locked to {self.site_names[site]}, which {why}")
        return Cause("; ".join(some(faults)), farms=tuple(farms))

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
                "the chosen sites go against the sites table", some(clashes), advice, contradiction=True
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
            return self.given(Cause("no site can open", advice=advice, farms=tuple(farms)))
        measured, limits = self.measured, self._limits()
        nearest_km = measured.km[np.ix_(farms, self.usable)].min(axis=1)
        too_far = " or ".join(f"{figure(limit)} {unit}" for unit, limit, _ in limits)
        searched_all = np.isinf([measured.searched_km, measured.searched_minutes]).all()
        has, is_, them = ("has", "is", "it") if len(farms) == 1 else ("have", "are", "them")
        fault = f"{is_} more than {too_far} from every {self.site}"
        if searched_all and np.isinf(nearest_km).any():
            fault = f"{has} no route to any {self.site}" + (
                f" within {too_far}" if np.isfinite(nearest_km).any() else ""
            )
        farms = farms[np.argsort(-nearest_km, kind="stable")]
        excess = [spans[np.ix_(farms, self.usable)] / (limit or 1e-9) for _, limit, spans in limits]
        sites = self.usable[np.max(excess or [np.zeros((len(farms), 1))], axis=0).argmin(axis=1)]
        details = list(map(self._how_far, farms[: MOST_DETAILS + 1], sites))
        details += [""] * (len(farms) - len(details))
        needed = {f"haul.limit_{unit}": float(spans[farms, sites].max()) for unit, _, spans in limits}
        headline, advice = f"{counted(len(farms), 'farm')} {fault}", f"add a site near {them}"
        return self.given(Cause(headline, some(details), advice, tuple(farms), limits=needed))

    def _limits(self) -> list[tuple[str, float, Floats]]:
        """Each limit that is set, with its unit and the hauls' lengths in it."""
        haul, measured = self.study.settings.haul, self.measured
        both = (("km", haul.limit_km, measured.km), ("minutes", haul.limit_minutes, measured.minutes))
        return [(unit, limit, by) for unit, limit, by in both if limit is not None and by is not None]

    def _how_far(self, farm: int, nearest: int) -> str:
        measured, name = self.measured, self.farm_names[farm]
        if np.isinf(measured.km[farm, self.usable]).all():
            sites = [measured.site_ids[site] for site in self.usable]
            return f"{name}: {measured.why_no_route(measured.farm_ids[farm], sites=sites)}"
        spans = ((unit, limit, float(by[farm, nearest])) for unit, limit, by in self._limits())
        over = [f"{beyond(span, limit)} {unit}" for unit, limit, span in spans if span > limit]
        return f"{name} is {' and '.join(over)} from {self.site_names[nearest]}"

    def room(self) -> Cause | None:
        groups = shortages(self.problem)
        if (
            not groups
            or (self.problem.min_capacity > self.problem.max_capacity)[self.problem.must_open].any()
        ):
            return None
        short: dict[int | None, float] = {}
        for group in groups:
            short[group.season] = short.get(group.season, 0) + group.supply - group.capacity
        worst = max(short, key=short.__getitem__)
        lacking, groups = self._milk(short[worst]), [group for group in groups if group.season == worst]
        details = [self._shortage(group) for group in groups]
        if others := [self._in(season) for season in short if season != worst]:
            details.append(f"Capacity is also lacking{','.join(others)}")
        farms, sites = (
            tuple(np.concatenate([getattr(each, key) for each in groups])) for key in ("farms", "sites")
        )
        headline = f"{lacking} of capacity is lacking{self._in(worst)}{self._at_largest(np.array(sites))}"
        return self.given(Cause(headline, some(details), f"add {lacking} within their reach", farms, sites))

    def _shortage(self, group: Shortage) -> str:
        return (
            f"{self._farms(group.farms)} {'supplies' if len(group.farms) == 1 else 'supply'} "
            f"{self._milk(group.supply)}, and can reach only {joined(self.site_names[group.sites])}, "
            f"with room for {self._milk(group.capacity)}"
        )

    def _farms(self, farms: Ints) -> str:
        if len(farms) <= 3:
            return joined(self.farm_names[farms])
        if len(farms) == (self.problem.supply > 0).sum():
            return f"All {len(farms):,} farms"
        return f"{len(farms):,} farms ({joined(self.farm_names[farms])})"

    def unfillable(self) -> Cause | None:
        problem, details, year = self.problem, [], self.problem.year
        for site in (sites := unfillable_sites(problem)):
            within_reach = year.supply[year.fullest, np.isfinite(problem.haul[:, site])].sum()
            has = f"only {self._bare(within_reach)} is within its reach{self._in(year.fullest)}"
            if (most := problem.max_capacity[site]) < min(within_reach, problem.min_capacity[site]):
                has = f"its largest size is {self._milk(most)}"
            at_any = " at any size" * (problem.sizes is not None)
            details.append(
                f"{self.site_names[site]} needs {self._milk(problem.min_capacity[site])}{at_any}, and {has}"
            )
        if not details:
            return None
        headline = f"{counted(len(sites), 'site')} that must open cannot take enough milk"
        return self.given(Cause(headline, some(details)), pinned_open=True)

    def oversized(self) -> Cause | None:
        problem = self.problem
        if not problem.whole_farms or not len(farms := oversized_farms(problem)):
            return None
        room = np.where(np.isfinite(problem.haul[:, self.usable]), problem.max_capacity[self.usable], 0)
        sites, season = self.usable[room[farms].argmax(axis=1)], problem.year.supply.argmax(axis=0)
        details = [
            f"{self.farm_names[farm]} supplies {self._milk(problem.peak_supply[farm])}"
            f"{self._in(season[farm])}, "
            f"and the largest plant in its reach takes {self._milk(room[farm].max())}"
            for farm in farms
        ]
        headline = f"{counted(len(farms), 'farm')} cannot fit whole into any plant{self._at_largest(sites)}"
        advice = "allow a larger plant there"
        return self.given(Cause(headline, some(details), advice, tuple(farms), tuple(np.unique(sites))))

    def count(self) -> Cause | None:
        problem, plants, kept = self.problem, self.problem.plants, int(self.problem.must_open.sum())
        if plants is None or plants in problem.plant_counts:
            return None
        if plants > len(self.usable):
            return self.given(
                Cause(f"plants is {plants}, but only {counted(len(self.usable), 'site')} can open")
            )
        if plants < kept:
            pinned = joined(self.site_names[problem.must_open])
            return Cause(f"plants is {plants}, but {counted(kept, 'site')} must stay open: {pinned}")
        optional = np.sort(problem.max_capacity[self.usable[~problem.must_open[self.usable]]])[::-1]
        room = problem.max_capacity[problem.must_open].sum() + optional[: plants - kept].sum()
        supply = problem.year.supply @ problem.must_collect
        headline = (
            f"{counted(plants, 'plant')} can take {self._milk(room)}"
            f"{self._at_largest(self.usable) or ' at most'}, which is "
            f"{self._bare(supply.max() - room)} short of the {self._bare(supply.max())} supplied"
        )
        return self.given(Cause(headline + self._in(int(supply.argmax()))), pinned_open=True)

    def combination(self) -> Cause:
        """Each rule can be kept alone; it took a search to show that they cannot all be kept."""
        problem, fullest = self.problem, self.problem.year.fullest
        total, when = problem.year.supply[fullest].sum(), self._in(fullest)
        if (needed := problem.min_capacity[problem.must_open].sum()) > total:
            headline = f"the sites that must open need {self._milk(needed)}"
            advice = f"lower their min_capacity by {self._milk(needed - total)} in all"
            return self.given(
                Cause(f"{headline}, and the farms supply {self._bare(total)}{when}", advice=advice),
                pinned_open=True,
            )
        least = "the least intake of its size" if problem.sizes else "its least size"
        least_sizes = (
            problem.sizes.min_capacity if problem.sizes else problem.min_capacity[self.usable]
        ).any()
        limited = (problem.max_capacity[self.usable] < total).any()
        seasons = f" in every season (the fullest is{when.removeprefix(' in')})" if when else ""
        largest = "" if least_sizes else self._at_largest(self.usable)
        demands = {
            "reach every farm": np.isinf(problem.haul[np.ix_(problem.must_collect, self.usable)]).any(),
            f"take all the milk{seasons}{largest}": limited or least_sizes,
            f"fill every plant to {least}": least_sizes,
            "keep every farm whole": problem.whole_farms,
        }
        who = (
            "no set of sites can"
            if problem.plants is None
            else f"no set of {counted(problem.plants, 'site')} can"
        )
        who = who if self.study.settings.plan.sites is None else "the chosen sites cannot"
        what = joined(demand for demand, applies in demands.items() if applies) or "take the milk"
        return self.given(Cause(f"{who} {what}"), pinned_open=True)
