"""What the cover references share: the public methods, the hypergraph, levels and weights."""

from abc import abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeVar

from dynoracle.invariants._constants import Number
from dynoracle.invariants._cover import Costs, CoverState, Weight
from dynoracle.invariants._hypergraph import (
    EdgeId,
    as_edge_id,
    as_members,
    as_rank_limit,
    id_rejection,
    overfull,
    split_update,
)
from dynoracle.invariants._pruning import minimal_cover
from dynoracle.invariants._state import Scope
from dynoracle.invariants._updates import DELETE, INSERT, Changes, Update, Vertex

from ._choices import Choices
from ._reference import Reference

_State = TypeVar("_State", bound=CoverState)


class CoverReference(Reference[_State]):
    """A vertex cover of a hypergraph on the vertices 0..n-1, checked at every step.

    `rank` is the most vertices that an edge may have; without it, f follows the edges. `costs`
    gives a cost for each vertex, or maps some vertices to theirs; the default is 1. With `exact`,
    weights are the paper's fractions, not the twin's integers. The rest is as for a matching.
    """

    def __init__(
        self,
        n: int,
        seed: int = 0,
        *,
        rank: int | None = None,
        costs: Costs | None = None,
        constants: str = "practical",
        choices: Choices | None = None,
        exact: bool = False,
        **overrides: Number,
    ) -> None:
        super().__init__(self._SPECIFICATION.empty_state(n, constants, overrides), seed, choices)
        self._state._configure(rank, costs, exactly=exact)
        self._rank_limit = as_rank_limit(rank)
        self._dual_unit = self._state._dual_unit()
        self._was_in_cover: dict[Vertex, bool] = {}  # of each vertex the last update moved
        self._reweighted: set[EdgeId] = set()

    def insert(self, edge_id: EdgeId, vertices: Iterable[Vertex]) -> None:
        """Insert an edge, which is an element that lies in these sets."""
        self._update(self._checked(INSERT, edge_id, vertices))

    def delete(self, edge_id: EdgeId) -> None:
        """Delete an edge."""
        self._update(self._checked(DELETE, edge_id, ()))

    def cover(self, minimal: bool = False) -> set[Vertex]:
        """The cover. `minimal` drops redundant vertices from the answer, not from the state."""
        state, cover = self._state, set(self._state.cover)
        return minimal_cover(cover, state.members.values(), state.cost) if minimal else cover

    def cost(self, minimal: bool = False) -> Fraction:
        """The cost of `cover(minimal)`."""
        return sum((self._state.cost[v] for v in self.cover(minimal)), Fraction(0))

    def fractional_matching(self) -> dict[EdgeId, Fraction]:
        """A weight for each edge, under which no vertex weighs more than it costs."""
        return {e: weight * self._dual_unit for e, weight in self._state.weight.items()}

    def lower_bound(self) -> Fraction:
        """The weight of the fractional matching. No cover costs less."""
        return sum(self._state.weight.values()) * self._dual_unit

    def changes(self) -> Changes:
        """The vertices that the last update added to the cover and removed from it."""
        old = {v for v, was in self._was_in_cover.items() if was}
        new = self._was_in_cover.keys() & self._state.cover.keys()
        return Changes(sorted(new - old), sorted(old - new))

    def _legal(self, item: Any) -> Update:
        return self._checked(*split_update(item))

    def _checked(self, operation: int, edge_id: Any, vertices: Any) -> Update:
        state, e = self._state, as_edge_id(edge_id)
        inserts = operation == INSERT
        members = as_members(vertices, state.n, self._rank_limit) if inserts else state.members[e]
        if (e in state.members) == inserts:
            raise id_rejection(operation, e)
        if inserts and len(state.members) == state.capacity:
            raise overfull(state.capacity)
        return operation, e, members

    def _process(self, update: Update) -> None:
        operation, e, members = update
        self._was_in_cover, self._reweighted = {}, set()
        self._steps += len(members)
        (self._insert if operation == INSERT else self._delete)(e, members)
        self._recourse += sum(map(len, self.changes()))

    @abstractmethod
    def _insert(self, e: EdgeId, members: tuple[Vertex, ...]) -> None: ...

    @abstractmethod
    def _delete(self, e: EdgeId, members: tuple[Vertex, ...]) -> None: ...

    def _link(self, e: EdgeId, members: tuple[Vertex, ...]) -> None:
        self._state._link(e, members)
        self._place(e)

    def _unlink(self, e: EdgeId) -> None:
        self._state._unlink(e)
        self._state.edge_level[e] = self._state.weight[e] = 0

    def _place(self, *edges: EdgeId) -> None:
        """Put each edge on the level of its highest end."""
        state = self._state
        for e in edges:
            state.edge_level[e] = level = max(map(state.level.__getitem__, state.members[e]))
            state.weight[e] = state.ladder[level]
        self._reweighted.update(edges)

    def _set_level(self, v: Vertex, level: int) -> None:
        self._touch(v)
        self._state.level[v] = level

    def _set_cover(self, v: Vertex, price: Weight) -> None:
        """Put v into the cover at this price, or take it out at 0."""
        if self._state.cover[v] != price:
            self._touch(v)
            self._state.cover[v] = price

    def _pins(self, edges: Iterable[EdgeId]) -> int:
        """The steps that it takes to visit every end of these edges."""
        return sum(len(self._state.members[e]) for e in edges)

    def _ends(self, edges: Iterable[EdgeId]) -> set[Vertex]:
        return {v for e in edges for v in self._state.members[e]}

    def _touch(self, v: Vertex) -> None:
        self._was_in_cover.setdefault(v, v in self._state.cover)

    def _touched(self) -> Scope:
        return Scope(self._was_in_cover.keys(), self._reweighted)
