"""Turning the records of a file into legal updates, for a graph or for a hypergraph."""

from abc import ABC, abstractmethod
from collections import Counter, deque
from fractions import Fraction
from typing import NamedTuple

from dynoracle.invariants._constants import exact
from dynoracle.invariants._errors import quote
from dynoracle.invariants._hypergraph import MAX_RANK
from dynoracle.invariants._updates import DELETE, INSERT, Edge, Vertex, edge

from ._stream import HypergraphStream, Stream


class LineError(Exception):
    """A line is wrong; by default, the one last read. The reader adds the file's name."""

    line = 0


class CutShortError(LineError):
    """All that was read fits, but the file does not have the length that its header promises."""


class NotAGraphError(LineError):
    """The line would fit a hypergraph."""


class Record(NamedTuple):
    """An update as a file states it."""

    line: int
    inserts: bool
    labels: list[str]
    edge_id: str | None = None


class Builder(ABC):
    """What does not fit the graph is skipped and counted, or refused if `strict`.

    With a `window`, the file must only insert, and each record expires that many records later.
    """

    def __init__(self, stream: Stream, *, strict: bool, window: int | None) -> None:
        self.stream = stream
        self._strict = strict
        self._window = window
        self._vertices: dict[str, Vertex] = {}
        self._costs: dict[str, Fraction] = {}

    def add(self, record: Record) -> None:
        try:
            if self._window is not None and not record.inserts:
                raise LineError("--window needs a file that only inserts, but this line deletes")
            self._add(record)
        except LineError as error:
            error.line = record.line
            raise

    def set_cost(self, label: str, text: str) -> None:
        cost = exact(text)
        if cost is None or cost <= 0:
            raise LineError(f"a cost must be a positive number, not {quote(text)}")
        if self._costs.setdefault(label, cost) != cost:
            raise LineError(f"{quote(label)} already costs {self._costs[label]}")

    @abstractmethod
    def finish(self) -> Stream: ...

    @abstractmethod
    def _add(self, record: Record) -> None: ...

    def _vertex(self, label: str) -> Vertex:
        if label not in self._vertices:
            self._vertices[label] = len(self.stream.labels)
            self.stream.labels.append(label)
        return self._vertices[label]

    def _skip(self, reason: str, cause: str) -> None:
        if self._strict:
            raise LineError(f"{cause} (without --strict this line is skipped)")
        self.stream.skipped[reason] += 1


class GraphBuilder(Builder):
    """Skips loops, repeated insertions and deletions of absent edges."""

    def __init__(self, *, strict: bool, window: int | None) -> None:
        super().__init__(Stream(), strict=strict, window=window)
        self.has_parallel_ids = False
        """Whether a repeated insertion had an id of its own, as a parallel edge would."""
        self._live: dict[Edge, str | None] = {}  # with its id, if it has one
        self._named: dict[str, list[str]] = {}
        self._recent: deque[Edge | None] = deque()
        self._copies: Counter[Edge | None] = Counter()

    def finish(self) -> Stream:
        if self._costs:
            self.stream.warnings.append("this problem has no costs, so the file's are not used")
        return self.stream

    def _add(self, record: Record) -> None:
        line, inserts, labels, edge_id = record
        if len(labels) != 2 and (labels or inserts or edge_id is None):
            raise NotAGraphError(f"an edge of a graph has 2 vertices, but this has {len(labels)}")
        if edge_id is not None and not inserts and edge_id not in self._named:
            return self._skip("absent edge", f"the id {quote(edge_id)} is not live")
        a, b = labels or self._named[edge_id or ""]
        if self._window is not None:
            self._slide(None if a == b else edge(self._vertex(a), self._vertex(b)), line)
        if edge_id in self._named and {a, b} != set(self._named[edge_id]):
            raise LineError(f"the id {quote(edge_id)} belongs to {_shown(*self._named[edge_id])}")
        if a == b:
            return self._skip("loop", f"{_shown(a, b)} is a loop")
        is_live = edge(self._vertices.get(a, -1), self._vertices.get(b, -1)) in self._live
        if inserts and is_live:
            first_id = self._live[edge(self._vertex(a), self._vertex(b))]
            self.has_parallel_ids |= None not in (first_id, edge_id) and first_id != edge_id
            return self._skip("repeated insertion", f"{_shown(a, b)} is already in the graph")
        if not inserts and not is_live:
            return self._skip("absent edge", f"{_shown(a, b)} is not in the graph")
        u, v = self._vertex(a), self._vertex(b)
        if not inserts:
            return self._delete(u, v, line)
        self._live[edge(u, v)] = edge_id
        if edge_id is not None:
            self._named[edge_id] = labels
        return self.stream.append((INSERT, u, v), line)

    def _delete(self, u: Vertex, v: Vertex, line: int) -> None:
        if (edge_id := self._live.pop(edge(u, v))) is not None:
            del self._named[edge_id]
        self.stream.append((DELETE, u, v), line)

    def _slide(self, arriving: Edge | None, line: int) -> None:
        """An edge is live while any of its records is. A loop is a record without an edge."""
        self._recent.append(arriving)
        self._copies[arriving] += 1
        if len(self._recent) > (self._window or 0):
            expired = self._recent.popleft()
            self._copies[expired] -= 1
            if expired is not None and not self._copies[expired]:
                del self._copies[expired]
                self._delete(*expired, line)


class HypergraphBuilder(Builder):
    """Keeps repeats as parallel edges, and a loop as an edge of rank 1. Skips absent edges."""

    stream: HypergraphStream

    def __init__(self, *, strict: bool, window: int | None) -> None:
        super().__init__(HypergraphStream(), strict=strict, window=window)
        self._count = 0
        self._live: dict[int, tuple[tuple[Vertex, ...], str | None]] = {}
        self._named: dict[str, int] = {}
        self._parallel: dict[tuple[Vertex, ...], deque[int]] = {}  # oldest first; some are dead

    def finish(self) -> Stream:
        stream, vertices = self.stream, self._vertices
        stream.costs = {vertices[name]: c for name, c in self._costs.items() if name in vertices}
        stream.idle_costs = {name: c for name, c in self._costs.items() if name not in vertices}
        return stream

    def _add(self, record: Record) -> None:
        line, inserts, labels, edge_id = record
        if not labels and (inserts or edge_id is None):
            raise LineError("an edge needs a vertex: an element in no set cannot be covered")
        if inserts:
            return self._insert(record)
        members = tuple(sorted({self._vertices.get(label, -1) for label in labels}))
        e = self._named.get(edge_id) if edge_id is not None else self._oldest(members)
        if e is None:
            what = _shown(*labels) if edge_id is None else f"the id {quote(edge_id)}"
            return self._skip("absent edge", f"{what} is not live")
        if labels and self._live[e][0] != members:
            owner = _shown(*(self.stream.labels[v] for v in self._live[e][0]))
            raise LineError(f"the id {quote(edge_id)} belongs to {owner}")
        return self._delete(e, line)

    def _insert(self, record: Record) -> None:
        e, members = self._count, tuple(sorted({self._vertex(label) for label in record.labels}))
        limit = MAX_RANK if (rank := self.stream.declared_rank) is None else min(MAX_RANK, rank)
        if len(members) > limit:
            raise LineError(f"this edge has {len(members):,} vertices, but the rank is {limit:,}")
        if self._window is not None and e >= self._window:
            self._delete(e - self._window, record.line)
        if record.edge_id is not None and self._named.setdefault(record.edge_id, e) != e:
            raise LineError(f"the id {quote(record.edge_id)} belongs to a live edge")
        self._count += 1
        self._live[e] = members, record.edge_id
        self._parallel.setdefault(members, deque()).append(e)
        self.stream.append((INSERT, e, members), record.line)

    def _delete(self, e: int, line: int) -> None:
        members, edge_id = self._live.pop(e)
        if edge_id is not None:
            del self._named[edge_id]
        copies = self._parallel[members]
        while copies and copies[0] not in self._live:
            copies.popleft()
        if not copies:
            del self._parallel[members]
        self.stream.append((DELETE, e, members), line)

    def _oldest(self, members: tuple[Vertex, ...]) -> int | None:
        return self._parallel[members][0] if members in self._parallel else None


def _shown(*labels: str) -> str:
    return f"the edge {quote(labels)}"
