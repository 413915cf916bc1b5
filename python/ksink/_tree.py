"""Range queries."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from . import _convert
from ._convert import Amount
from ._records import Evacuation

if TYPE_CHECKING:
    from ._corridor import Corridor


class Tree:
    """The paper's critical cluster tree: built once, it answers questions about any run of places.

    Runs are given by their first and last index. The corridor may have no site rule or blocked link.

    >>> import ksink
    >>> tree = ksink.Tree(ksink.Corridor(people=[1, 100, 2, 7], length=[1, 1, 1], capacity=1))
    >>> tree.best_shelter(0, 2)
    Evacuation(time=3.0, critical=2, position=1.0, place=1, link=None)
    >>> tree.time_to(0, 1, at=3).time, tree.is_feasible(3, k=2)
    (103.0, True)
    """

    def __init__(self, corridor: Corridor) -> None:
        self.corridor = corridor
        self._inner = corridor._inner.tree()

    def time_to(self, first: int, last: int, at: Amount) -> Evacuation:
        """How long these places, and no others, take to reach a position, a name or "place:INDEX"."""
        return Evacuation(**json.loads(self._inner.time_to(*_run(first, last), _convert.location(at))))

    def best_shelter(self, first: int, last: int) -> Evacuation:
        """The best single shelter for these places, and the place that is critical."""
        return Evacuation(**json.loads(self._inner.best_shelter(*_run(first, last))))

    def is_feasible(self, time: Amount, k: int) -> bool:
        """Whether `k` shelters can have everyone safe within `time`."""
        return self._inner.is_feasible(_convert.amount("time", time), _convert.count("k", k))

    def __repr__(self) -> str:
        return f"<Tree: {len(self.corridor):,} places>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self.corridor,)


def _run(first: int, last: int) -> tuple[int, int]:
    return _convert.count("first", first), _convert.count("last", last)
