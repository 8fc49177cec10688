"""Vertex sparsification: Kiss, section 4 and Algorithm 3."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, count
from typing import Literal, NamedTuple

from .._contract import MET, VACUOUS, Outcome, Witness, invariant
from .._updates import Edge, Vertex
from ._record import Part


@dataclass
class Contraction(Part):
    """Gives `inner` the paper's concatenation of the graph. For each edge that `inner` shows, it
    shows one edge of the graph between those two parts, if there is any."""

    inner: Part
    parts: int
    by: Literal["identity", "chance", "polynomial"] = "identity"
    point: int = 0
    """Where the polynomials are evaluated."""

    def _renames(self) -> bool:
        return self.by != "identity"


def polynomial_part(v: Vertex, q: int, y: int) -> int:
    """f(y) over F_q, where the coefficients of f are the digits of v in base q.

    With t digits, two vertices share a part for at most t-1 of the q points.
    """
    value, power = 0, 1
    while v:
        v, digit = divmod(v, q)
        value, power = (value + digit * power) % q, power * y % q
    return value


def next_prime(least: int) -> int:
    return next(q for q in count(max(2, least)) if all(q % d for d in range(2, math.isqrt(q) + 1)))


def least_field(n: int, size: int, epsilon: Fraction) -> int:
    """From this q up, the q polynomial partitions are (size, ε) matching preserving: Lemma 4.6 for
    a (2·size, q, (t-1)(2·size-1)/2q)-expander, where q^t >= n."""
    bounds = ((t, max(2, math.ceil((t - 1) * (2 * size - 1) / epsilon))) for t in count(2))
    return next(q for t, q in bounds if q**t >= n)


class Family(NamedTuple):
    partitions: Sequence[Sequence[int]]
    """For each, the part of every vertex."""
    size: int
    epsilon: Fraction


@invariant("partitions/preserving", "Definition 4.2")
def preserves_matchings(n: int, family: Family) -> Outcome:
    """Of every matching of this size on n vertices, some partition keeps a share of 1-ε.

    This enumerates the matchings, so it is for small cases, and no run asks it.
    """
    wanted = math.ceil((1 - family.epsilon) * family.size)
    for matching in _matchings(list(range(n)), family.size):
        if not any(
            len({part[v] for e in kept for v in e}) == 2 * wanted
            for part in family.partitions
            for kept in combinations(matching, wanted)
        ):
            names = ", ".join(f"{{{i}}}" for i in range(family.size))
            return Witness(f"no partition keeps {wanted} of the edges {names}", *matching)
    return MET if 2 * family.size <= n else VACUOUS


def _matchings(vertices: list[Vertex], size: int) -> Iterator[tuple[Edge, ...]]:
    if size == 0:
        yield ()
        return
    for u, v in combinations(vertices, 2):
        for rest in _matchings([w for w in vertices if u < w != v], size - 1):
            yield (u, v), *rest


class Bundle(NamedTuple):
    """The edges of the graph between two parts."""

    contraction: Contraction
    pair: Edge
    edges: Collection[Edge]
    shown: bool
    """Whether some ledger of the inner part shows the pair."""
    lifted: Edge | None


@invariant("partitions/lifted", "Algorithm 3, lines 8 and 10")
def bundle_is_lifted(state: object, bundle: Bundle) -> Outcome:
    """The contracted graph joins two parts exactly if some edge does, and if it shows that pair,
    then one of those edges is shown."""
    name = f"the parts {bundle.pair}, with {len(bundle.edges)} edges between them,"
    if bundle.contraction.inner._has(bundle.pair) != bool(bundle.edges):
        return Witness(f"{name} are {'not ' if bundle.edges else ''}joined when contracted")
    due = bundle.shown and bool(bundle.edges)
    if bundle.lifted not in (bundle.edges if due else (None,)):
        return Witness(f"{name} are {'' if due else 'not '}shown, and lift to {{0}}", bundle.lifted)
    return MET if due else VACUOUS
