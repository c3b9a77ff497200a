"""The search for plants and rounds: try many sets of sites briefly, race the best, and polish the winner."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from milkshed.rounds.budget import Budget
from milkshed.rounds.improving import Improver
from milkshed.rounds.moves import Moves
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.routing import Routing, Sites

# The share of the budget at which each stage ends, at the latest.
_EXPLORED = 0.3
_RACED = 0.7
_POLISHED = 0.9
_CHALLENGED = 0.97
# Iterations for each farm.
_TRIAL = 2
_POLISH = 20
_FIELDS = (12, 6, 4, 2)
_HEAT = 0.01
_MOVING = 50  # what a move costs, as iterations

Move = tuple[Moves, Sites]


class Search(Improver):
    def __init__(self, problem: RoundsProblem, budget: Budget, seed: int) -> None:
        super().__init__(problem, budget, seed)
        self._tried: set[Sites] = set()

    def run(self, starts: Sequence[Routing], rival: Sites | None = None) -> None:
        """Search until the budget is spent. The `rival` sites get a fair search too, even if they lose."""
        self.keep(starts)
        with self.budget.catching():
            self._begin(starts)
            self._explore()
            self._race()
            if rival not in (None, self.ranked[0].sites):
                self._polish(_POLISHED)
            if rival is not None and rival != self.ranked[0].sites and not self.budget.interrupted:
                self._challenge(rival)
            self._polish(1)

    def route(self, start: Routing) -> Routing:
        """Search for rounds alone, to the same sites, until the budget is spent."""
        self.keep([start])
        with self.budget.catching():
            self._begin([start])
            self._polish(1)
        return self.found[start.sites]

    def _begin(self, starts: Sequence[Routing]) -> None:
        """Turn first guesses into real rounds. One pass is made even when there is no time for it."""
        self.budget.step = "Making the first rounds"
        self._tried.update(each.sites for each in starts)
        for effort, apart in ((0.2, True), (1, True), (_TRIAL, False), (_TRIAL, False)):
            starts = self.improve(starts, effort, apart=apart)
            if self.budget.used >= _EXPLORED:
                break

    def _explore(self) -> None:
        """Try the most hopeful moves from the best few routings, until none has hope."""
        self.budget.step = "Trying other sites"
        sources: dict[Routing, Moves] = {}
        while self.budget.used < _EXPLORED:
            parents = [each for each in self.ranked[: 3 if self.pool else 1] if each.cost < np.inf]
            sources = {each: sources.get(each) or Moves(self.problem, each) for each in parents}
            moves: list[Move] = []
            for _ in range(4 if self.pool else 2):
                hopes = [(*hope, each) for each in sources.values() if (hope := each.best(self._tried))]
                if hopes:
                    cost, sites, source = min(hopes, key=lambda hope: hope[0])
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
        tried, focus = [new for new, _ in trials], [changed for _, changed in trials]
        tried = self.improve(tried, _TRIAL, focus=focus, apart=any(each.prices.any() for each in tried))
        # A move must not win only because its rounds were searched for longer.
        if won := [changed for changed, new in zip(focus, tried, strict=True) if new.cost < best.cost]:
            self.improve([best], _TRIAL, focus=[np.any(won, axis=0)])

    def _margin(self, best: Routing) -> float:
        """How much dearer than the best a routing may be, and yet win with more search."""
        return 0.1 * best.haul_cost * min(1, 100 / self.farm_count)

    def _race(self) -> None:
        """Successive halving: each heat has the same work, for fewer sets of sites than the last."""
        self.budget.step = "Comparing the best sites"
        for heats_left, size in zip(range(len(_FIELDS), 0, -1), _FIELDS, strict=True):
            best, *others = self.ranked[:size]
            others = [each for each in others if each.cost <= best.cost + self._margin(best) * size / 16]
            effort = self.budget.expected * (_RACED - self.budget.used) / heats_left / size / self.farm_count
            if others and effort >= _TRIAL:
                # The leader's rounds may suit another's sites better than its own do.
                source = Moves(self.problem, best)
                self._try([(source, each.sites) for each in others])
                field = [self.found[each.sites] for each in (best, *others)]
                self.improve(field, effort, heat=_HEAT)
                for each in field if size <= 4 and self.pool else ():
                    self.improve([self.found[each.sites]], effort / 4, recombine=self.found[each.sites])

    def _challenge(self, sites: Sites) -> None:
        """Take the best rounds to these sites, and reroute what that changes."""
        self.budget.step = "Pricing the direct-haul plan's sites"
        best = self.ranked[0]
        if moved := Moves(self.problem, best).to(sites, None):
            focus, effort = [moved.site_of != best.site_of], 1
            self.improve([moved], effort, focus=focus, apart=True)
            while self.budget.used < _CHALLENGED and (effort := 2 * effort) < 2 * _POLISH:
                moved = self.found[sites]
                self.improve([moved], effort, focus=focus, heat=_HEAT, recombine=moved)

    def _polish(self, until: float) -> None:
        """Reroute the best routing: by turns as a whole on two threads, and in parts beside the pool."""
        self.budget.step = "Improving the rounds"
        turn = 0
        while (left := until - self.budget.used) > 0:
            best, turn = self.ranked[0], turn + 1
            effort = min(max(self.budget.expected * left / self.farm_count / 2, 1), _POLISH)
            heat, halves = _HEAT * self.rng.choice([0.3, 1, 3]), self.farm_count // 2 + 1
            if self.pool is None:
                self.improve([best], effort, heat=heat)
            elif turn % 2:
                self.improve([best, best], effort / 2, heat=heat, size=self.farm_count)
            else:
                self.improve([best], effort, heat=heat, size=halves, apart=turn % 4 == 0, recombine=best)
