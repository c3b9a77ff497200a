"""A region as PyVRP's data: whole numbers, and no word for a plant's cost or size.

- Distance is cost. Each plant has its own matrix, in which arriving at a farm adds what that farm's milk
  costs at that plant, or is forbidden.
- Duration is the milk's time aboard. The first leg counts only as far as it is too long for a round that
  uses all of that time, so that one limit keeps both.
- Loads and times are rounded down, so that a round exactly at a limit is allowed. `priced` has the last word.
"""

import numpy as np
import pyvrp

from milkshed.arrays import Floats, Ints
from milkshed.rounds.problem import RoundsProblem, Tour
from milkshed.rounds.regions import Region
from milkshed.rounds.routing import Routing

WHOLE = 10**6
"""A full tanker, the longest time allowed, and the cost of a usual trip."""
_FORBIDDEN = 10**12
_DEAREST_PRIZE = 10**10


class Model:
    """Locations are the region's sites, then its farms."""

    def __init__(self, problem: RoundsProblem, routing: Routing, region: Region) -> None:
        self._problem, self._region = problem, region
        farms, sites = region.farms, region.sites
        cells = np.ix_(farms, sites)
        trips = problem.trip_cost[cells].min(axis=1)
        trips = trips[np.isfinite(trips) & (trips > 0)]
        self.scale = WHOLE / (float(np.median(trips)) if len(trips) else 1)
        """Whole units to one of cost."""

        per_tonne = problem.plants.unit_cost[sites, routing.size[sites]] + routing.prices[sites]
        arrival = problem.farm_cost[cells] + problem.load[farms, None] * per_tonne
        cheapest = np.nan_to_num(arrival.min(axis=1), posinf=0)
        required = np.isinf(problem.cost_if_left[farms]) | region.by_plant
        worth = np.where(required, 0, problem.cost_if_left[farms] - cheapest).clip(0) * self.scale
        prizes = self._whole(worth / max(worth.max() / _DEAREST_PRIZE, 1))
        cost, minutes = problem.between(farms[:, None], farms)
        costs = [
            self._matrix(
                row,
                (problem.out_cost[farms, site] + extra) * self.scale,
                (cost + extra) * self.scale,
                problem.back_cost[farms, site] * self.scale,
            )
            for row, (site, extra) in enumerate(zip(sites, arrival.T - cheapest, strict=True))
        ]
        durations = self._durations(minutes)
        loads = self._whole(problem.call[farms] * (WHOLE / problem.capacity)).clip(1, WHOLE)

        client_of = dict(zip(farms.tolist(), range(len(farms)), strict=True))
        depot_of = dict(zip(sites.tolist(), range(len(sites)), strict=True))
        self.rounds = [each for each in routing.rounds if each.farms[0] in client_of]
        visits = [([client_of[farm] for farm in each.farms], depot_of[each.site]) for each in self.rounds]
        fleet = self._fleet([depot for _, depot in visits])
        self.data = pyvrp.ProblemData(
            [pyvrp.Location(0, 0)] * (len(sites) + len(farms)),
            [
                pyvrp.Client(len(sites) + row, [load], prize=prize, required=must)
                for row, (load, prize, must) in enumerate(
                    zip(loads.tolist(), prizes.tolist(), required.tolist(), strict=True)
                )
            ],
            [pyvrp.Depot(row) for row in range(len(sites))],
            [
                pyvrp.VehicleType(count, [WHOLE], row, row, shift_duration=WHOLE, profile=row)
                for row, count in enumerate(fleet.tolist())
            ],
            costs,  # type: ignore[arg-type]
            durations,  # type: ignore[arg-type]
        )
        self.start = pyvrp.Solution(self.data, [pyvrp.Route(self.data, *each) for each in visits])
        self._farms, self._sites = farms.tolist(), sites.tolist()

    def tour(self, route: pyvrp.Route) -> Tour:
        stops = route.schedule()[1:-1]
        return self._sites[route.vehicle_type()], tuple(self._farms[stop.idx] for stop in stops)

    def _fleet(self, depots: list[int]) -> Ints:
        """Rounds for each plant: those it has and some to spare, but not more than would overfill it."""
        problem, region = self._problem, self._region
        has = np.bincount(np.array(depots, dtype=np.intp), minlength=len(region.sites))
        left = len(region.farms) - sum(len(each.farms) for each in self.rounds)
        wanted = has + 2 + len(depots) // 8 + left
        mean_load = sum(each.intake for each in self.rounds) / max(len(depots), 1)
        room = np.ceil(np.minimum(region.most / (min(mean_load, problem.capacity) or 1e-9) - 1e-9, wanted))
        return np.maximum(wanted if len(has) == 1 else room, np.maximum(has, 1)).astype(np.int64)

    def _durations(self, minutes: Floats) -> list[Ints]:
        problem, (farms, sites) = self._problem, (self._region.farms, self._region.sites)
        driving = problem.round_limit - problem.tanker.unload_minutes
        limit = min(driving, problem.milk_limit)
        if np.isinf(limit):
            return [np.zeros((len(sites) + len(farms),) * 2, dtype=np.int64)] * len(sites)
        scale, service = WHOLE / max(limit, 1e-6), problem.service[farms]
        first_legs = np.nan_to_num(problem.out_minutes[np.ix_(farms, sites)], posinf=0) - (driving - limit)
        return [
            self._matrix(
                row,
                (first_legs[:, row].clip(0) + service) * scale,
                (minutes + service) * scale,
                problem.back_minutes[farms, site] * scale,
            ).clip(max=10 * WHOLE)
            for row, site in enumerate(sites)
        ]

    def _matrix(self, depot: int, out: Floats, between: Floats, back: Floats) -> Ints:
        first = len(self._region.sites)
        matrix = np.full((first + len(out),) * 2, np.inf)
        matrix[depot, first:], matrix[first:, first:], matrix[first:, depot] = out, between, back
        np.fill_diagonal(matrix, 0)
        return self._whole(matrix)

    @staticmethod
    def _whole(values: Floats) -> Ints:
        return (np.minimum(values, _FORBIDDEN) + 1e-6).astype(np.int64)
