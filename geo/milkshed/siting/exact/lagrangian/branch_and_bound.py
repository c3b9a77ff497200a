"""Branch and bound on the sites of one component.

Whatever takes time here is a generator that pauses every few milliseconds, so that the caller can watch the
clock, report progress and give the other components their turn.
"""

from collections.abc import Generator, Iterator

import numpy as np

from milkshed.siting.exact.lagrangian.branching import Brancher
from milkshed.siting.exact.lagrangian.components import Component
from milkshed.siting.exact.lagrangian.dual import FREE, OPEN, Dual, root_dual, with_count, with_options
from milkshed.siting.exact.lagrangian.frontier import Frontier, Node
from milkshed.siting.exact.lagrangian.incumbent import Incumbent
from milkshed.siting.exact.lagrangian.leaves import Leaf
from milkshed.siting.exact.lagrangian.primal_heuristic import PrimalHeuristic
from milkshed.siting.exact.lagrangian.problem_data import problem_data
from milkshed.siting.exact.lagrangian.relaxation import Relaxation
from milkshed.siting.exact.lagrangian.set_cost import set_cost
from milkshed.siting.options import Options
from milkshed.siting.solution import Solution

_ROOT_BATCHES = range(12, 120)
_ROOT_STALL = 0.03  # of the gap, between roundings
_BATCHES_PER_ROUNDING = 4
_NODE_BATCHES = 40
_MOST_LEAVES = 300  # with more, splitting farms changes so much that the general model does better


class BranchAndBound:
    def __init__(self, component: Component, start: Solution | None, gap: float) -> None:
        options = Options(component.problem)
        self._data = data = problem_data(options, component.site_component)
        self._root = root = root_dual(data, options.plants)
        self.best = Incumbent(options, data, gap)
        self.leaves: list[Leaf] = []  # with whole farms: the sets that may yet hold a cheaper plan
        self._relaxation = Relaxation(data, self.best)
        self._brancher = Brancher(data, self._relaxation, self.best)
        self._heuristic = PrimalHeuristic(data, self._relaxation, self.best, root)
        self._frontier = Frontier(root)
        # Raised only where every plan is accounted for, so that it is true wherever Ctrl-C strikes.
        self._proved = data.base_cost + float(data.fixed_cost[root.status == OPEN].sum())
        self._start = None
        if start is not None:
            sites = frozenset(np.flatnonzero(np.isin(component.sites, list(start.sites))).tolist())
            self._start = options.taken(sites, None if start.size is None else start.size[component.sites])

    @property
    def lower_bound(self) -> float:
        return min(self._proved, self.best.cutoff, *(leaf.bound for leaf in self.leaves))

    @property
    def finished(self) -> bool:
        """Whether every set of options is ruled out, or is one of the `leaves`."""
        return self._proved >= self.best.cutoff

    def grow(self) -> Generator[None, None, None]:
        """Search until finished, or until there are too many leaves."""
        if self._start is not None:
            self.best.offer(self._start)
        yield from self._bound_root()
        if not self.finished:
            yield from self._heuristic.plunge(self._root)
            yield from self._branch(self._root, self._proved)
        while True:
            self._proved = max(self._proved, self._frontier.lowest_bound)
            self.leaves = [leaf for leaf in self.leaves if leaf.bound < self.best.cutoff]
            if self.finished or len(self.leaves) > _MOST_LEAVES:
                return
            yield
            yield from self._visit(self._frontier.pop())

    def _bound_root(self) -> Iterator[None]:
        before = -np.inf
        for done, bound in enumerate(self._relaxation.climb(self._root, afresh=True), start=1):
            self._proved = max(self._proved, bound)
            if self.finished:
                return
            if done % _BATCHES_PER_ROUNDING == 0:
                yield from self._heuristic.round_off(self._root)
                stalled = done in _ROOT_BATCHES and self._relaxation.stalled(before, bound, _ROOT_STALL)
                if stalled or done >= _ROOT_BATCHES.stop:
                    return
                before = bound
            yield

    def _visit(self, node: Node) -> Iterator[None]:
        if node.bound >= self.best.cutoff:
            return
        if node.option is None:
            dual = with_count(node.parent, node.side)
            bound = yield from self._relaxation.bound(dual, _NODE_BATCHES, afresh=True)
        else:
            dual = with_options(node.parent, node.option, node.side)
            bound = yield from self._relaxation.bound(dual, _NODE_BATCHES)
            self._brancher.learn(node.parent, node.option, node.side, node.parent_bound, bound)
        if bound < self.best.cutoff:
            yield from self._heuristic.round_off(dual)
            yield from self._heuristic.plunge(dual)
            yield from self._branch(dual, max(bound, node.bound))

    def _branch(self, dual: Dual, bound: float) -> Iterator[None]:
        if bound >= self.best.cutoff:
            return
        if not (dual.status == FREE).any():
            self._settle(dual)
            return
        option = yield from self._brancher.choose(dual, bound)
        bounds = [bound, bound] if option is None else np.maximum(dual.bounds[:, option], bound).tolist()
        children = [Node(bounds[side], dual, bound, option, side) for side in (0, 1)]
        self._frontier.add(children, dive=self.best.solution is None)

    def _settle(self, dual: Dual) -> None:
        """Every option is decided, so the node is one set of plants at most."""
        opened, best = dual.status == OPEN, self.best
        if not best.options.allows(opened):
            return
        if (bound := set_cost(self._data, opened, self._relaxation.site_prices, best.cost)) < best.cost:
            best.offer(opened)
            if best.options.problem.whole_farms:
                best.try_harder(opened, bound)
                self.leaves.append(Leaf(bound, opened))
