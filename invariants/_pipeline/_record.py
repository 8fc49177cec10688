"""The state of a pipeline: a tree of parts, each of which holds a few ledgers.

An engine builds its parts from the blank record, so the record also says what is composed.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property, wraps
from typing import Any, ClassVar, Literal, Self, TypeVar

from .._contract import MET, VACUOUS, Contract, Invariant, Outcome, Witness, invariant
from .._matching import MatchingState
from .._state import Rows, Scope
from .._updates import Edge, Update, Vertex
from ._ledger import Ledger


@dataclass
class Part:
    """Takes the updates of a graph, and shows a subgraph."""

    _FIGURES: ClassVar[tuple[str, ...]] = ()
    """The fields that change, other than ledgers."""

    def __post_init__(self) -> None:
        self._number = 0  # its place among all the parts of a state
        self._above: tuple[Part, ...] = ()  # the parts that hold it, from the outermost

    def _has(self, e: Edge) -> bool:
        """Whether the edge is in the graph that this part has been given."""
        raise NotImplementedError

    def _lets_rest(self, child: "Part") -> bool:
        """Whether the child is between two updates, so that its invariants must hold."""
        return True

    def _renames(self) -> bool:
        """Whether the parts inside have vertices of their own."""
        return False

    def _ledgers(self) -> list[Ledger]:
        return [each for each in self._values() if isinstance(each, Ledger)]

    def _descendants(self) -> Iterator["Part"]:
        """Itself first. Tells each where it is."""
        yield self
        for child in self._values():
            if isinstance(child, Part):
                child._above = (*self._above, self)
                yield from child._descendants()

    def _values(self) -> Iterator[object]:
        for each in fields(self):
            value = getattr(self, each.name)
            yield from value if isinstance(value, list) else (value,)

    def _figures(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self._FIGURES)


@dataclass
class Subgraph(Part):
    """Shows every edge that it is given. The kind of an edge is how often it was given."""

    edges: Ledger = field(default_factory=lambda: Ledger(range(1, 2**31)))

    def _has(self, e: Edge) -> bool:
        return e in self.edges.kind


@dataclass
class Marking(Part):
    """Each vertex marks up to `marks` edges. An edge's kind is 1, plus 1 if its lower end marks it,
    plus 2 if its higher end does. Those that both ends mark are shown."""

    marks: int
    edges: Ledger = field(default_factory=lambda: Ledger(range(4, 5)))


@dataclass
class Matcher(Part):
    """Lemmas 2.1 and 2.2. The matching itself is the state's `mate`."""

    staleness: Fraction
    """The lemmas' ε."""
    scans: int
    """The scans of the sparse graph for which a search is budgeted; 0 if it is not sliced."""
    bound: int = 0
    """The maximum in the sparse graph when it was last frozen, plus the insertions since."""
    late: int = 0
    """How many searches had to exceed their budget to meet their deadline."""

    _FIGURES = ("bound", "late")


class Region:
    """What an update wrote to in one part. Its surroundings are found when first asked for."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.entries: list[tuple[Ledger, Edge]] = []
        """In the part's own ledgers."""
        self.edges: set[Edge] = set()
        """Those of the entries, and those written to in the parts inside."""

    @cached_property
    def rests(self) -> bool:
        path = (*self.part._above, self.part)
        return all(map(lambda outer, inner: outer._lets_rest(inner), path, path[1:]))

    @cached_property
    def vertices(self) -> set[Vertex]:
        return set().union(*self.edges)

    @cached_property
    def around(self) -> set[Edge]:
        """The edges at those vertices, in the part's first ledger."""
        return set().union(*map(self.part._ledgers()[0].at, self.vertices))

    def locate(self, witness: Witness) -> Witness:
        """The vertices of a contracted graph have no labels."""
        if not any(outer._renames() for outer in self.part._above):
            return witness
        text = witness.describe().replace("{", "{{").replace("}", "}}")
        return Witness(f"in a contracted graph, whose vertices are numbered from 0, {text}")


@dataclass
class PipelineState(MatchingState):
    """The copies take the stream. The union of what they show is the sparsifier, which goes through
    the marking, if there is one, to the matcher, if there is one.

    What an engine has touched is a Scope of vertices and of pairs (number of a ledger, edge). What
    is checked is a Scope of vertices and of Regions.
    """

    copies: list[Part] = field(default_factory=list)
    sparsifier: Subgraph = field(default_factory=Subgraph)
    marking: Marking | None = None
    matcher: Matcher | None = None

    def __post_init__(self) -> None:
        roots = (*self.copies, self.sparsifier, self.marking, self.matcher)
        self._parts = [part for root in roots if root for part in root._descendants()]
        self._with_figures = [part for part in self._parts if part._FIGURES]
        self._ledgers = [(part, ledger) for part in self._parts for ledger in part._ledgers()]
        for number, part in enumerate(self._parts):
            part._number = number
        for number, (_, ledger) in enumerate(self._ledgers):
            ledger._number = number

    def _affected(self, update: Update, touched: Scope) -> Scope:
        _, u, v = update
        updated = self.sparsifier.edges._number, (min(u, v), max(u, v))
        return Scope({u, v, *touched.vertices}, self._regions({updated, *touched.edges}))

    def _everything(self) -> Scope:
        return Scope({*self.neighbours, *self.mate}, self._regions(self._entries()))

    def _entries(self) -> dict[tuple[int, Edge], int]:
        return {(each._number, e): k for _, each in self._ledgers for e, k in each.kind.items()}

    def _regions(self, entries: Iterable[tuple[int, Edge]]) -> list[Region]:
        regions: dict[int, Region] = {}
        for number, e in entries:
            part, ledger = self._ledgers[number]
            for each in (*part._above, part):
                if each._number not in regions:
                    regions[each._number] = Region(each)
                regions[each._number].edges.add(e)
            regions[part._number].entries.append((ledger, e))
        return list(regions.values())

    def _patch(self, rows: Rows) -> None:
        super()._patch({"mate": rows["mate"]})
        for (number, e), kind in rows["entries"].items():
            self._ledgers[number][1]._put(e, kind)
        for number, figures in rows["figures"].items():
            vars(self._parts[number]).update(
                zip(self._parts[number]._FIGURES, figures, strict=True)
            )

    def _disagreement(self, rows: Rows) -> Witness | None:
        for (number, e), kind in rows["entries"].items():
            part, ledger = self._ledgers[number]
            if ledger.kind[e] != kind:
                text = f"{_name(part)} files {{0}} under {kind}, and should under {ledger.kind[e]}"
                return Region(part).locate(Witness(text, e))
        for number, figures in rows["figures"].items():
            part = self._parts[number]
            if figures != part._figures():
                names = ", ".join(part._FIGURES)
                return Witness(f"{_name(part)} has ({names}) = {figures}, not {part._figures()}")
        return super()._disagreement({"mate": rows["mate"]})

    def _whole_disagreement(self, other: Self) -> Witness | None:
        rows = {
            "mate": {v: other.mate[v] for v in (*self.mate, *other.mate)},
            "entries": dict.fromkeys(self._entries(), 0) | other._entries(),
            "figures": {part._number: part._figures() for part in other._with_figures},
        }
        return self._graph_disagreement(other) or self._disagreement(rows)


def _name(part: Part) -> str:
    return f"part {part._number} ({type(part).__name__})"


_Part = TypeVar("_Part", bound=Part)


def part_invariant(
    kind: type[_Part],
    over: Literal["edges", "around", "vertices", "whole"],
    name: str,
    source: str,
    theorem_when: str = Contract.theorem_when,
) -> Callable[[Callable[[_Part, Any], Outcome]], Invariant[PipelineState, Region]]:
    """Make an Invariant of a predicate over one kind of part. It is asked in every such part that
    rests, about that attribute of the Region, or for "whole" about None."""

    def decorate(predicate: Callable[[_Part, Any], Outcome]) -> Invariant[PipelineState, Region]:
        @wraps(predicate)
        def in_region(state: PipelineState, region: Region) -> Outcome:
            part, result = region.part, VACUOUS
            if isinstance(part, kind) and region.rests:
                for subject in (None,) if over == "whole" else getattr(region, over):
                    outcome = predicate(part, subject)
                    if isinstance(outcome, Witness):
                        return region.locate(outcome)
                    if outcome is MET:
                        result = MET
            return result

        return invariant(name, source, theorem_when)(in_region)

    return decorate
