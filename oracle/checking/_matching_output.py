"""The incremental checker of a maximal matching. It shares no code with any algorithm.

It sees only the updates and the reported changes. An update costs O(1) for each change, plus the
degree of each vertex that it leaves newly free.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence, Set
from typing import Final, Protocol

from dynoracle.invariants._contract import Contract, Violation, Witness

_Edge = tuple[int, int]

VALID: Final = Contract(
    "output/valid", "The reported edges are in the graph, and no two share an end.", "definition"
)
MAXIMAL: Final = Contract(
    "output/maximal", "Every edge of the graph has an end in a reported edge.", "definition"
)
CONSISTENT: Final = Contract(
    "output/consistent", "changes(), matching() and mate() describe the same matching.", "ours"
)


class Matcher(Protocol):
    def changes(self) -> tuple[Sequence[_Edge], Sequence[_Edge]]: ...
    def matching(self) -> Set[_Edge]: ...
    def mate(self, v: int) -> int | None: ...


class MatchingOutput:
    CONTRACTS: Final = (VALID, MAXIMAL, CONSISTENT)

    def __init__(self, matcher: Matcher, met: Counter[str]) -> None:
        """Each contract adds to `met` how often its condition was really met."""
        self._matcher = matcher
        self._met = met
        self._neighbours: defaultdict[int, set[int]] = defaultdict(set)
        self._mate: dict[int, int] = {}

    def after(self, inserts: int, u: int, v: int) -> None:
        """Judge the matcher's answer to one update."""
        neighbours, mate = self._neighbours, self._mate
        if inserts:
            neighbours[u].add(v)
            neighbours[v].add(u)
        else:
            neighbours[u].remove(v)
            neighbours[v].remove(u)
        added, removed = self._matcher.changes()
        if added or removed:
            self._remove(removed)
            self._add(added)
            self._check_freed(removed)
        if inserts:
            if u not in mate and v not in mate:
                raise _uncovered(u, v)
            self._met[MAXIMAL.name] += 1
        elif mate.get(u) == v:
            raise Violation(VALID, Witness("the deleted edge ({0}, {1}) is still matched", u, v))

    def audit(self) -> None:
        """The changes, added up, must be the matching that the matcher reports as a whole."""
        tracked = {(u, v) for u, v in self._mate.items() if u < v}
        for u, v in tracked ^ self._matcher.matching():
            only = "changes()" if (u, v) in tracked else "matching()"
            raise Violation(CONSISTENT, Witness(f"only {only} has the edge ({{0}}, {{1}})", u, v))
        for v in self._neighbours:
            reported, expected = self._matcher.mate(v), self._mate.get(v)
            if reported != expected:
                text = "mate() of {0} is {1}, but matching() says {2}"
                raise Violation(CONSISTENT, Witness(text, v, reported, expected))
        self._met[CONSISTENT.name] += bool(tracked)

    def _remove(self, edges: Iterable[_Edge]) -> None:
        for u, v in edges:
            if self._mate.get(u) != v:
                text = "({0}, {1}) is reported as removed, but was not matched"
                raise Violation(CONSISTENT, Witness(text, u, v))
            del self._mate[u], self._mate[v]

    def _add(self, edges: Sequence[_Edge]) -> None:
        mate = self._mate
        for u, v in edges:
            if v not in self._neighbours[u]:
                text = "the matched edge ({0}, {1}) is not in the graph"
                raise Violation(VALID, Witness(text, u, v))
            if u in mate or v in mate:
                taken, other = (u, v) if u in mate else (v, u)
                text = "{0} is matched to both {1} and {2}"
                raise Violation(VALID, Witness(text, taken, mate[taken], other))
            mate[u], mate[v] = v, u
        self._met[VALID.name] += len(edges)

    def _check_freed(self, removed: Iterable[_Edge]) -> None:
        mate = self._mate
        for ends in removed:
            for v in ends:
                if v not in mate:
                    for w in self._neighbours[v]:
                        if w not in mate:
                            raise _uncovered(v, w)


def _uncovered(u: int, v: int) -> Violation:
    return Violation(MAXIMAL, Witness("both ends of the edge ({0}, {1}) are free", u, v))
