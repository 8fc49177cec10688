"""State records: a graph and named tables, which can be read, patched and compared in part."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from ._contract import Witness
from ._updates import Edge, Vertex, edge

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

Rows: TypeAlias = Mapping[str, Any]
"""A part of a state, by field name: some rows of each table, or the whole of any other field."""


class _Table(dict[_Key, _Value], Generic[_Key, _Value]):
    """A dict that never stores its default, so that equal tables compare equal."""

    def __init__(self, default: _Value, *, of_vertices: bool = False) -> None:
        super().__init__()
        self._default = default
        self._of_vertices = of_vertices

    def __missing__(self, key: _Key) -> _Value:
        return self._default

    def __setitem__(self, key: _Key, value: _Value) -> None:
        if value == self._default:
            self.pop(key, None)
        else:
            super().__setitem__(key, value)

    def __reduce__(self) -> tuple[Any, ...]:
        # By default, pickle would set the rows before the default that they are compared with.
        return type(self), (self._default,), vars(self), None, iter(self.items())

    def _mismatch(self, name: str, key: Any, other: Any) -> Witness:
        place, ends = (
            ("edge ({2}, {3})", key) if isinstance(self, ByEdge) else ("vertex {2}", (key,))
        )
        mine: Any = self[key]
        if self._of_vertices:
            return Witness(f"{name} of {place} is {{0}}, and should be {{1}}", other, mine, *ends)
        return Witness(f"{name} of {place} is {other}, and should be {mine}", None, None, *ends)


class ByVertex(_Table[Vertex, _Value]):
    """A value for every vertex."""


class ByEdge(_Table[Edge, _Value]):
    """A value for every edge."""


class Scope(NamedTuple):
    """The part of a state that a check looks at. The edges need not be in the graph."""

    vertices: Collection[Vertex]
    edges: Collection[Edge]


@dataclass
class GraphState:
    """A simple graph on the vertices 0..n-1. Subclasses add an algorithm's tables."""

    n: int
    constants: Any
    neighbours: ByVertex[set[Vertex]] = field(default_factory=lambda: ByVertex(set()))

    def _link(self, u: Vertex, v: Vertex) -> None:
        self.neighbours.setdefault(u, set()).add(v)
        self.neighbours.setdefault(v, set()).add(u)

    def _unlink(self, u: Vertex, v: Vertex) -> None:
        for x, y in (u, v), (v, u):
            self.neighbours[x].remove(y)
            if not self.neighbours[x]:
                del self.neighbours[x]

    def _around(self, changed: Iterable[Vertex], *updated: Edge) -> Scope:
        """Everything whose invariants may differ after these vertices and edges changed.

        This is complete for any invariant that reads only the rows of its subject, of the
        subject's edges, and of their ends.
        """
        vertices = set(changed)
        edges = {edge(v, w) for v in vertices for w in self.neighbours[v]}.union(updated)
        return Scope(vertices.union(*edges), edges)

    def _everything(self) -> Scope:
        """Every vertex and edge that is in the graph or has a row in some table."""
        tables = [value for _, value in self._fields()]
        return self._around(
            (v for table in tables if isinstance(table, ByVertex) for v in table),
            *(e for table in tables if isinstance(table, ByEdge) for e in table),
        )

    def _patch(self, rows: Rows) -> None:
        for name, value in rows.items():
            table = getattr(self, name)
            if isinstance(table, _Table):
                for key, item in value.items():
                    table[key] = item
            else:
                setattr(self, name, value)

    def _disagreement(self, rows: Rows) -> Witness | None:
        """The first place at which `rows` differ from this state."""
        for name, value in rows.items():
            mine = getattr(self, name)
            if isinstance(mine, _Table):
                for key, item in value.items():
                    if mine[key] != item:
                        return mine._mismatch(name, key, item)
            elif mine != value:
                return Witness(f"{name} is {value}, and should be {mine}")
        return None

    def _whole_disagreement(self, other: "GraphState") -> Witness | None:
        """The first place at which the state `other` differs from this one."""
        if self == other:
            return None
        for v in self.neighbours.keys() | other.neighbours.keys():
            for w in self.neighbours[v] ^ other.neighbours[v]:
                fault = "lacks" if w in self.neighbours[v] else "should not have"
                return Witness(f"the graph {fault} the edge ({{0}}, {{1}})", v, w)
        rows = dict(other._fields())
        for name, mine in self._fields():
            if isinstance(mine, _Table):
                rows[name] = {key: rows[name][key] for key in mine.keys() | rows[name].keys()}
        return self._disagreement(rows)

    def _fields(self) -> Iterator[tuple[str, Any]]:
        return ((each.name, getattr(self, each.name)) for each in fields(self))
