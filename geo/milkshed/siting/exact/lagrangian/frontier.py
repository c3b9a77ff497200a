"""The nodes that wait to be bounded."""

import heapq
from dataclasses import dataclass, field

from milkshed.siting.exact.lagrangian.dual import Dual

_BYTES = 200e6  # past this the search goes depth first, which needs no more memory


@dataclass(frozen=True, order=True)
class Node:
    bound: float
    parent: Dual = field(compare=False)
    parent_bound: float = field(compare=False)
    option: int | None = field(compare=False)  # None branches on the number of plants
    side: int = field(compare=False)  # 0 closes the option or has fewer plants; 1 opens it or has more


class Frontier:
    """Gives the node with the lowest bound; or, in a dive, the one added last."""

    def __init__(self, root: Dual) -> None:
        self._heap: list[Node] = []
        self._dive: list[Node] = []
        self._room = _BYTES / sum(array.nbytes + 200 for array in root)

    @property
    def lowest_bound(self) -> float:
        return min((node.bound for node in self._heap[:1] + self._dive), default=float("inf"))

    def add(self, nodes: list[Node], *, dive: bool) -> None:
        self._dive += nodes
        if not dive and len(self._heap) < self._room:
            while self._dive:
                heapq.heappush(self._heap, self._dive.pop())

    def pop(self) -> Node:
        return self._dive.pop() if self._dive else heapq.heappop(self._heap)
