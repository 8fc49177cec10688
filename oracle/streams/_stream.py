"""A stream of legal updates on the vertices 0..n-1, and the tidying that makes one of a file."""

from array import array
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from dynoracle.invariants._errors import DynoracleError, quote
from dynoracle.invariants._updates import DELETE, INSERT, Edge, Update, Vertex, edge


class InputError(DynoracleError, ValueError):
    """A file cannot be read or written. The message gives the file, the line and the cause."""

    def __init__(self, path: str, line: int | None, cause: str) -> None:
        super().__init__(f"{path}: {cause}" if line is None else f"{path}:{line}: {cause}")


class LineError(Exception):
    """The line being read is wrong. The reader adds the file and the line number."""


class Record(NamedTuple):
    """An update as a file states it."""

    inserts: bool
    labels: list[str]
    edge_id: str | None = None


@dataclass
class Stream:
    labels: list[str] = field(default_factory=list)
    """The name of each vertex, in order of first use."""
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    """The line from which each update came."""
    skipped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    format: str = "dynoracle"
    seed: int | None = None
    _cells: "array[int]" = field(default_factory=lambda: array("i"))

    def __len__(self) -> int:
        return len(self.lines)

    def append(self, update: Update, line: int) -> None:
        self._cells.extend(update)
        self.lines.append(line)

    def updates(self, start: int, stop: int) -> list[Update]:
        cells = iter(self._cells[3 * start : 3 * stop])
        return list(zip(cells, cells, cells, strict=True))

    def edges_after(self, count: int) -> int:
        """How many edges are live after the first `count` updates."""
        return 2 * self._cells[: 3 * count : 3].count(INSERT) - count


class GraphBuilder:
    """Turns records into the updates of a simple graph.

    A loop, a repeated insertion and the deletion of an absent edge are skipped and counted, or
    refused if `strict`.
    """

    def __init__(self, *, strict: bool) -> None:
        self.stream = Stream()
        self._strict = strict
        self._vertices: dict[str, Vertex] = {}
        self._live: set[Edge] = set()
        self._named: dict[str, list[str]] = {}

    def add(self, record: Record, line: int) -> None:
        inserts, labels, edge_id = record
        if labels or inserts or edge_id is None:
            if len(labels) != 2:
                raise LineError(f"an edge of a graph has 2 vertices, but this has {len(labels)}")
        elif edge_id not in self._named:
            return self._skip("absent edge", f"no live edge has the id {quote(edge_id)}")
        a, b = labels if edge_id is None else self._resolve(edge_id, record)
        if a == b:
            return self._skip("loop", f"{_shown(a, b)} is a loop")
        is_live = edge(self._vertices.get(a, -1), self._vertices.get(b, -1)) in self._live
        if inserts and is_live:
            return self._skip("repeated insertion", f"{_shown(a, b)} is already in the graph")
        if not inserts and not is_live:
            return self._skip("absent edge", f"{_shown(a, b)} is not in the graph")
        u, v = self._vertex(a), self._vertex(b)
        (self._live.add if inserts else self._live.remove)(edge(u, v))
        return self.stream.append((INSERT if inserts else DELETE, u, v), line)

    def _resolve(self, edge_id: str, record: Record) -> list[str]:
        """The ends of an edge with an id. While the id is live, they must not change."""
        known = self._named.pop(edge_id, record.labels)
        if record.labels and sorted(known) != sorted(record.labels):
            raise LineError(f"the id {quote(edge_id)} belongs to {_shown(*known)}")
        if record.inserts:
            self._named[edge_id] = known
        return record.labels or known

    def _vertex(self, label: str) -> Vertex:
        if label not in self._vertices:
            self._vertices[label] = len(self.stream.labels)
            self.stream.labels.append(label)
        return self._vertices[label]

    def _skip(self, reason: str, cause: str) -> None:
        if self._strict:
            raise LineError(f"{cause} (without --strict this line is skipped)")
        self.stream.skipped[reason] += 1


def _shown(a: str, b: str) -> str:
    return f"the edge ({quote(a)}, {quote(b)})"
