"""The search for plants and rounds: try many sets of sites briefly, race the best, and polish the winner."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations

import numpy as np

from milkshed.rounds.budget import Budget
from milkshed.rounds.improving import Improver
from milkshed.rounds.moves import Moves
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.routing import Routing, Sites, routing

# The share of the budget at which each stage ends, at the latest.
_EXPLORED = 0.3
_RACED = 0.7
_POLISHED = 0.9
_CHALLENGED = 0.97
# Iterations for each farm.
_TRIAL = 2
_POLISH = 20

_FIELDS = (12, 6, 4, 2)  # the sets of sites in each stage of the race
_PASSES = 3  # of rerouting, at most, for the trial of a move
_FEW_SITES = 5  # with no more free sites, every set of them is tried
_HEAT = 0.01  # the share by which rerouting may go uphill
_MOVING = 50  # what a move costs, as iterations

Move = tuple[Moves, Sites]


class Search(Improver):
    def __init__(self, problem: RoundsProblem, budget: Budget, seed: int) -> None:
        super().__init__(problem, budget, seed)
        self._tried: set[Sites] = set()
        # Rerouting seldom changes a plant's size, or starts a round among farms that are left.
        siting = problem.siting
        self._has_other_choices = siting.sizes is not None or siting.uncollected_cost is not None

    def run(self, starts: Sequence[Routing], rival: Sites | None = None) -> None:
        """Search until the budget is spent. The `rival` sites get a fair search too, even if they lose."""
        self.keep(starts)
        with self.budget.catching():
            self._begin(starts)
            if self.pool is None:  # a move changes a small part, and must stand out from what is left to gain
                self._polish(_EXPLORED)
            self._explore(_EXPLORED if self.pool else _RACED)
            if self.pool and self.pool.complete:
                self._combine_for_every_set(rival)
            else:
                self._race()
                if rival not in (None, self.ranked[0].sites):
                    self._polish(_POLISHED)
                if rival is not None and rival != self.ranked[0].sites and not self.budget.interrupted:
                    self._challenge(rival)
                self._polish(1)
        self.budget.note_stop()

    def route(self, start: Routing) -> Routing:
        """Search for rounds alone, to the same sites, until the budget is spent."""
        self.keep([start])
        with self.budget.catching():
            self._begin([start])
            self.improve([], 0, recombine=self.found[start.sites])
            self._polish(1)
        self.budget.note_stop()
        return self.found[start.sites]

    def _begin(self, starts: Sequence[Routing]) -> None:
        """Turn first guesses into real rounds. One pass is made even when there is no time for it."""
        self.budget.step = "Making the first rounds"
        self._tried.update(each.sites for each in starts)
        for effort, by_plant in ((0.2, True), (1, True), (_TRIAL, False), (_TRIAL, False)):
            starts = self.improve(starts, effort, by_plant=by_plant)
            if self.budget.used >= _EXPLORED:
                break

    def _explore(self, until: float) -> None:
        """Try the most promising moves from the best few routings, until none is likely to win."""
        self.budget.step = "Trying other sites"
        sources: dict[Routing, Moves] = {}
        while self.budget.used < until:
            parents = [each for each in self.ranked[: 3 if self.pool else 1] if each.cost < np.inf]
            sources = {each: sources.get(each) or Moves(self.problem, each) for each in parents}
            moves: list[Move] = []
            for _ in range(4 if self.pool else 2):
                offers = [(*offer, each) for each in sources.values() if (offer := each.best(self._tried))]
                if not offers:
                    break
                cost, sites, source = min(offers, key=lambda offer: offer[0])
                if cost <= parents[0].cost + self._margin(parents[0]):
                    self._tried.add(sites)
                    moves.append((source, sites))
            if not moves:
                return
            self._try(moves)

    def _try(self, moves: Sequence[Move]) -> None:
        """Make these moves, and briefly reroute what each changes."""
        best, tasks = self.ranked[0], [partial(source.to, sites, self.budget) for source, sites in moves]
        made = zip(moves, self.budget.run(tasks, _MOVING * len(moves)), strict=True)
        trials = [(new, new.site_of != each.parent.site_of) for (each, _), new in made if new]
        by_plant, focus = any(new.prices.any() for new, _ in trials), []
        for _ in range(_PASSES):
            starts, changed = [start for start, _ in trials], [farms for _, farms in trials]
            tried = self.improve(starts, _TRIAL, focus=changed, by_plant=by_plant)
            focus += [farms for farms, new in zip(changed, tried, strict=True) if new.cost < best.cost]
            # A trial goes on while one more gain like its last would put it ahead.
            trials = [
                (new, farms)
                for (old, farms), new in zip(trials, tried, strict=True)
                if 2 * new.cost - old.cost < best.cost < new.cost
            ]
            by_plant = False
        if focus:  # a move must not win only because its rounds were searched for longer
            self.improve([best], _TRIAL, focus=[np.any(focus, axis=0)])

    def _margin(self, best: Routing) -> float:
        """How much dearer than the best a routing may be, and yet win with more search."""
        margin = best.haul_cost / max(self.farm_count, 4) ** 0.5
        if self._has_other_choices:  # a little milk more or less may change a plant's size
            margin += 0.25 * (best.cost - best.haul_cost) / max(len(best.sites), 1)
        return float(margin)

    def _race(self) -> None:
        """Successive halving: each stage has the same work, for fewer sets of sites than the last."""
        self.budget.step = "Comparing the best sites"
        for stages_left, size in zip(range(len(_FIELDS), 0, -1), _FIELDS, strict=True):
            best, *others = self.ranked[:size]
            others = [each for each in others if each.cost <= best.cost + self._margin(best) * size / 16]
            effort = self.budget.expected * (_RACED - self.budget.used) / stages_left / size / self.farm_count
            if others and effort >= _TRIAL:
                # The leader's rounds may suit another's sites better than its own do.
                source = Moves(self.problem, best)
                self._try([(source, each.sites) for each in others])
                field = [self.found[each.sites] for each in (best, *others)]
                self.improve(field, effort, heat=_HEAT)
                for each in field if size <= 4 and self.pool else ():
                    self.improve([self.found[each.sites]], effort / 4, recombine=self.found[each.sites])

    def _combine_for_every_set(self, rival: Sites | None) -> None:
        """With every possible round at hand, choosing among them settles a set of sites."""
        assert self.pool is not None
        siting, problem = self.problem.siting, self.problem
        free = [site for site in siting.usable_sites.tolist() if not siting.must_open[site]]
        sets = [*(each.sites for each in self.ranked[: 2**_FEW_SITES]), *([] if rival is None else [rival])]
        if len(free) <= _FEW_SITES:
            pinned = np.flatnonzero(siting.must_open).tolist()
            choices = (each for count in range(len(free) + 1) for each in combinations(free, count))
            sets += [tuple(sorted([*pinned, *each])) for each in choices]
        starts = [
            self.found.get(sites) or routing(problem, sites, [])
            for sites in dict.fromkeys(sets)
            if siting.plants in (None, len(sites))
        ]
        tasks = [partial(self.pool.recombined, each, self.budget) for each in starts]
        self.keep(each for each in self.budget.run(tasks, 0) if each.cost < np.inf)

    def _challenge(self, sites: Sites) -> None:
        """Take the best rounds to these sites, and reroute what that changes."""
        self.budget.step = "Pricing the direct-haul plan's sites"
        best = self.ranked[0]
        if moved := Moves(self.problem, best).to(sites, self.budget):
            focus, effort = [moved.site_of != best.site_of], 1
            self.improve([moved], effort, focus=focus, by_plant=True)
            while self.budget.used < _CHALLENGED and (effort := 2 * effort) < 2 * _POLISH:
                moved = self.found[sites]
                self.improve([moved], effort, focus=focus, heat=_HEAT, recombine=moved)

    def _polish(self, until: float) -> None:
        """Reroute the best routing: by turns as a whole on two threads, and in parts beside the pool."""
        self.budget.step = "Improving the rounds"
        turn = 0
        while (left := until - self.budget.used) > 0:
            if turn % 8 == 0 and self._has_other_choices and self.ranked[0].cost < np.inf:
                self._try([(Moves(self.problem, self.ranked[0]), self.ranked[0].sites)])
            best, turn = self.ranked[0], turn + 1
            effort = min(max(self.budget.expected * left / self.farm_count / 2, 1), _POLISH)
            heat, halves = _HEAT * self.rng.choice([0.3, 1, 3]), self.farm_count // 2 + 1
            if self.pool is None:
                self.improve([best], effort, heat=heat)
            elif turn % 2:
                self.improve([best, best], effort / 2, heat=heat, region_size=self.farm_count)
            else:
                by_plant = turn % 4 == 0
                self.improve([best], effort, heat=heat, region_size=halves, by_plant=by_plant, recombine=best)
