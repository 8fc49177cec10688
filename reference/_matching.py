"""What the matching references share: the public methods, the graph, the matching, the counters."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any, Generic, TypeVar

from dynoracle.invariants._constants import Number
from dynoracle.invariants._contract import Invariant
from dynoracle.invariants._errors import UpdateError
from dynoracle.invariants._matching import MatchingState
from dynoracle.invariants._specification import Monitor, Specification, is_audit_due
from dynoracle.invariants._updates import (
    DELETE,
    INSERT,
    Changes,
    Edge,
    Updates,
    Vertex,
    Work,
    as_update,
    as_vertex,
    edge,
    rejection,
)

from ._choices import Choices, SeededChoices
from ._contracts import ensure

_State = TypeVar("_State", bound=MatchingState)
_Subject = TypeVar("_Subject")


class MatchingReference(ABC, Generic[_State]):
    """A maximal matching of a graph on the vertices 0..n-1, checked at every step.

    `constants` names a profile, and further keywords override single constants. `choices`
    replaces the seeded source of the algorithm's open choices.
    """

    _SPECIFICATION: Specification[_State]

    def __init__(
        self,
        n: int,
        seed: int = 0,
        *,
        constants: str = "practical",
        choices: Choices | None = None,
        **overrides: Number,
    ) -> None:
        self._state = self._SPECIFICATION.empty_state(n, constants, overrides)
        self._choices = SeededChoices(seed) if choices is None else choices
        self._monitor: Monitor | None = Monitor()
        self._updates = self._steps = self._max_steps = self._recourse = 0
        self._old_mate: dict[Vertex, Vertex | None] = {}  # of each vertex the last update wrote to

    def insert(self, u: Vertex, v: Vertex) -> None:
        """Insert the edge {u, v}."""
        self._update(*as_update((INSERT, u, v), self._state.n))

    def delete(self, u: Vertex, v: Vertex) -> None:
        """Delete the edge {u, v}."""
        self._update(*as_update((DELETE, u, v), self._state.n))

    def apply(self, stream: Updates) -> None:
        """Apply ("+", u, v) and ("-", u, v) in order. Those before a rejected one stay applied."""
        for index, item in enumerate(stream):
            try:
                self._update(*as_update(item, self._state.n))
            except UpdateError as error:
                error.index = index
                raise

    def matching(self) -> set[Edge]:
        """The matched edges, each with its lower end first."""
        return {edge(v, w) for v, w in self._state.mate.items() if w is not None}

    def mate(self, v: Vertex) -> Vertex | None:
        """The vertex matched to v, or None if v is free."""
        return self._state.mate[as_vertex(v, self._state.n)]

    def changes(self) -> Changes:
        """The edges that the last update added to the matching and removed from it."""
        old = {edge(v, w) for v, w in self._old_mate.items() if w is not None}
        new = {edge(v, w) for v in self._old_mate if (w := self._state.mate[v]) is not None}
        return Changes(sorted(new - old), sorted(old - new))

    def state(self) -> _State:
        """A copy of the whole state, in the paper's terms."""
        return copy.deepcopy(self._state)

    def work(self) -> Work:
        """The steps taken and the changes made so far."""
        return Work(self._updates, self._steps, self._max_steps, self._recourse)

    @ensure(lambda self, u, v: self._holds_between_updates(edge(u, v)))
    def _update(self, operation: int, u: Vertex, v: Vertex) -> None:
        if u == v or (v in self._state.neighbours[u]) == (operation == INSERT):
            raise rejection(operation, u, v)
        self._old_mate.clear()
        steps_before = self._steps
        self._updates += 1
        self._steps += 1
        if operation == INSERT:
            self._insert(u, v)
        else:
            self._delete(u, v)
        self._max_steps = max(self._max_steps, self._steps - steps_before)

    @abstractmethod
    def _insert(self, u: Vertex, v: Vertex) -> None: ...

    @abstractmethod
    def _delete(self, u: Vertex, v: Vertex) -> None: ...

    def _link(self, u: Vertex, v: Vertex) -> None:
        self._state._link(u, v)

    def _unlink(self, u: Vertex, v: Vertex) -> None:
        self._state._unlink(u, v)

    def _match(self, u: Vertex, v: Vertex) -> None:
        self._touch(u, v)
        self._state.mate[u], self._state.mate[v] = v, u
        self._recourse += 1

    def _unmatch(self, u: Vertex, v: Vertex) -> None:
        self._touch(u, v)
        self._state.mate[u] = self._state.mate[v] = None
        self._recourse += 1

    def _is_free(self, v: Vertex) -> bool:
        return self._state.mate[v] is None

    def _touch(self, *vertices: Vertex) -> None:
        """Call this before writing to a vertex, so that the contracts look at it."""
        for v in vertices:
            self._old_mate.setdefault(v, self._state.mate[v])

    def _touched(self) -> Collection[Vertex]:
        return self._old_mate.keys()

    def _holds(self, invariant: Invariant[Any, _Subject], *subjects: _Subject) -> bool:
        return self._monitor is None or self._monitor.check(invariant, self._state, subjects)

    def _holds_between_updates(self, updated: Edge | None = None) -> bool:
        """Check around the updated edge; everywhere if none is given or an audit is due."""
        if self._monitor is None:
            return True
        state = self._state
        if updated is None or is_audit_due(state.n, self._updates):
            scope = state._everything()
        else:
            scope = state._around(self._touched(), updated)
        return self._monitor.check_between_updates(self._SPECIFICATION, state, scope)
