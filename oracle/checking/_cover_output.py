"""The incremental checker of a cover. It shares no code with any algorithm.

It sees only the updates and the answers. An update costs the rank of its edge, plus the degree of
each vertex that enters or leaves the cover. The cost, the lower bound and the minimal cover take
time linear in the hypergraph to check, so they wait for an audit.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from math import lcm
from typing import Final, Protocol

from dynoracle.invariants._contract import Contract, Violation, Witness

COVERED: Final = Contract(
    "output/covered", "Every edge has an end in the reported cover.", "definition"
)
PRICED: Final = Contract(
    "output/priced", "changes(), cover() and cost() describe the same cover.", "ours"
)
LOWER_BOUND: Final = Contract(
    "output/lower-bound",
    "lower_bound() is the weight of a fractional matching of the live edges, in which no vertex "
    "weighs more than it costs. So no cover is cheaper.",
    "linear programming duality",
)
MINIMAL: Final = Contract(
    "output/minimal",
    "The minimal cover is a part of the cover that covers every edge, and needs all its vertices.",
    "ours",
)


class Pricer(Protocol):
    def cover(self, minimal: bool = False) -> Set[int]: ...
    def cost(self, minimal: bool = False) -> Fraction: ...


class Coverer(Pricer, Protocol):
    def changes(self) -> tuple[Sequence[int], Sequence[int]]: ...
    def fractional_matching(self) -> Mapping[int, Fraction]: ...
    def lower_bound(self) -> Fraction: ...


class CoverOutput:
    CONTRACTS: Final = (COVERED, PRICED, LOWER_BOUND)

    def __init__(
        self, coverer: Coverer, met: Counter[str], costs: Mapping[int, Fraction], minimal: bool
    ) -> None:
        """Each contract adds to `met` how often its condition was really met."""
        self._coverer = coverer
        self._met = met
        self._costs = costs
        self._minimal = minimal
        self._members: dict[int, frozenset[int]] = {}
        self._incident: defaultdict[int, set[int]] = defaultdict(set)
        self._covering: dict[int, int] = {}
        self._cover: set[int] = set()

    def after(self, inserts: int, e: int, vertices: Collection[int]) -> None:
        """Judge the coverer's answer to one update."""
        covering, suspects = self._covering, []
        if inserts:
            self._members[e] = members = frozenset(vertices)
            covering[e] = len(members & self._cover)
            suspects.append(e)
            for v in members:
                self._incident[v].add(e)
        else:
            del covering[e]
            for v in self._members.pop(e):
                self._incident[v].remove(e)
        added, removed = self._coverer.changes()
        for v in removed:
            self._flip(v, -1)
            suspects += self._incident[v]
        for v in added:
            self._flip(v, 1)
        for suspect in suspects:
            if not covering[suspect]:
                raise _uncovered(COVERED, self._members[suspect])
        self._met[COVERED.name] += len(suspects)

    def audit(self) -> None:
        for v in self._cover ^ self._coverer.cover():
            only = "changes()" if v in self._cover else "cover()"
            raise Violation(PRICED, Witness(f"only {only} has {{0}} in the cover", v))
        check_cost(self._coverer, self._cover, self._costs, minimal=False)
        self._check_lower_bound()
        if self._minimal:
            check_minimal(self._coverer, self._cover, self._costs, self._members.values())
            self._met[MINIMAL.name] += bool(self._members)
        for contract in PRICED, LOWER_BOUND:
            self._met[contract.name] += bool(self._members)

    def _flip(self, v: int, change: int) -> None:
        if (v in self._cover) == (change > 0):
            fault = "added, but was" if change > 0 else "removed, but was not"
            raise Violation(PRICED, Witness(f"{{0}} is reported as {fault} in the cover", v))
        self._cover ^= {v}
        for e in self._incident[v]:
            self._covering[e] += change

    def _check_lower_bound(self) -> None:
        weights, bound = self._coverer.fractional_matching(), self._coverer.lower_bound()
        for e, weight in weights.items():
            if e not in self._members or weight.numerator < 0:
                text = f"the edge with id {e} weighs {weight}, but must be live and not negative"
                raise Violation(LOWER_BOUND, Witness(text))
        # Over a common denominator, the sums are sums of integers.
        parts = lcm(*{weight.denominator for weight in weights.values()})
        whole = Counter({e: w.numerator * parts // w.denominator for e, w in weights.items()})
        for v, edges in self._incident.items():
            load, cost = sum(map(whole.__getitem__, edges)), self._costs.get(v, 1)
            if load * cost.denominator > cost.numerator * parts:
                text = f"{{0}} weighs {Fraction(load, parts)}, and costs only {cost}"
                raise Violation(LOWER_BOUND, Witness(text, v))
        if bound != (total := Fraction(whole.total(), parts)):
            text = f"lower_bound() is {bound}, but the fractional matching weighs {total}"
            raise Violation(LOWER_BOUND, Witness(text))


def check_cost(
    pricer: Pricer, cover: Set[int], costs: Mapping[int, Fraction], *, minimal: bool
) -> None:
    reported, real = pricer.cost(minimal), sum(costs.get(v, 1) for v in cover)
    if reported != real:
        raise Violation(PRICED, Witness(f"cost() is {reported}, but the cover costs {real}"))


def check_minimal(
    pricer: Pricer,
    cover: Set[int],
    costs: Mapping[int, Fraction],
    edges: Iterable[Collection[int]],
) -> None:
    minimal, needed = set(pricer.cover(True)), set[int]()
    for members in edges:
        inside = minimal.intersection(members)
        if not inside:
            raise _uncovered(MINIMAL, members)
        if len(inside) == 1:
            needed |= inside
    for v in minimal - needed.intersection(cover):
        fault = "is redundant" if v in cover else "is not in the cover"
        raise Violation(MINIMAL, Witness(f"{{0}} is in the minimal cover, but {fault}", v))
    check_cost(pricer, minimal, costs, minimal=True)


def _uncovered(contract: Contract, members: Iterable[int]) -> Violation:
    return Violation(contract, Witness("no end of the edge {0} is chosen", tuple(sorted(members))))
