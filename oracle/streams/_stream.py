"""A stream of legal updates on the vertices 0..n-1, with what its file said about them."""

from array import array
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from dynoracle.invariants._errors import DynoracleError
from dynoracle.invariants._updates import INSERT, Update, Vertex


class InputError(DynoracleError, ValueError):
    """A file cannot be read or written. The message gives the file, the line and the cause."""

    def __init__(self, path: str, line: int | None, cause: str) -> None:
        super().__init__(f"{path}: {cause}" if line is None else f"{path}:{line}: {cause}")


@dataclass
class Stream:
    """Updates of a simple graph."""

    labels: list[str] = field(default_factory=list)
    """The name of each vertex, in order of first use."""
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    """The line from which each update came."""
    skipped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    format: str = "dynoracle"
    seed: int | None = None
    declared_vertices: int | None = None
    declared_rank: int | None = None
    _cells: "array[int]" = field(default_factory=lambda: array("i"))

    def __len__(self) -> int:
        return len(self.lines)

    def append(self, update: Update, line: int) -> None:
        self._cells.extend(update)
        self.lines.append(line)

    def updates(self, start: int = 0, stop: int | None = None) -> list[Update]:
        cells = iter(self._cells[3 * start : None if stop is None else 3 * stop])
        return list(zip(cells, cells, cells, strict=True))

    def edges_after(self, count: int) -> int:
        """How many edges are live after the first `count` updates."""
        return 2 * self._cells[: 3 * count : 3].count(INSERT) - count

    def shape(self) -> dict[str, Any]:
        """What an algorithm's class must be told, besides n."""
        return {}

    def spell(self, index: int) -> str:
        """One update, in the file's labels."""
        (update,) = self.updates(index, index + 1)
        return " ".join(["-+"[update[0]], *(self.labels[v] for v in self._ends(update))])

    def _ends(self, update: Update) -> tuple[Vertex, ...]:
        return update[1:]


@dataclass
class HypergraphStream(Stream):
    """Updates of a hypergraph. Edges are numbered as they come; a deletion names its ends too."""

    rank: int = 1
    costs: dict[Vertex, Fraction] = field(default_factory=dict)
    idle_costs: dict[str, Fraction] = field(default_factory=dict)
    """By label, for the vertices that are in no edge."""
    _members: list[tuple[Vertex, ...]] = field(default_factory=list)

    def append(self, update: Update, line: int) -> None:
        operation, e, members = update
        super().append((operation, e, 0), line)
        if operation == INSERT:
            self._members.append(members)
            self.rank = max(self.rank, len(members))

    def updates(self, start: int = 0, stop: int | None = None) -> list[Update]:
        return [
            (operation, e, self._members[e]) for operation, e, _ in super().updates(start, stop)
        ]

    def shape(self) -> dict[str, Any]:
        return {"rank": self.rank, "costs": self.costs}

    def _ends(self, update: Update) -> tuple[Vertex, ...]:
        return self._members[update[1]]
