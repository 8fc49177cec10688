"""From the sparsifier to the matching: Lemmas 2.1 (Gupta, Peng) and 2.2 (Solomon, Solomon)."""

from collections.abc import Mapping, Set
from typing import NamedTuple

from .._contract import MET, VACUOUS, Outcome, Witness, invariant
from .._updates import Vertex
from ._record import Marking, PipelineState, Region, part_invariant


@invariant("sparse/subgraph", "Algorithm 3, line 12")
def is_subgraph(state: PipelineState, region: Region) -> Outcome:
    """The sparsifier has only edges of the graph, and the marking has exactly its edges."""
    if region.part is not state.sparsifier and region.part is not state.marking:
        return VACUOUS
    for e in region.edges:
        if state.sparsifier._has(e) and e[1] not in state.neighbours[e[0]]:
            return Witness("the sparsifier has the edge {0}, which the graph lacks", e)
        if state.marking and state.sparsifier._has(e) != (e in state.marking.edges.kind):
            return Witness("only one of the sparsifier and the marking has the edge {0}", e)
    return MET


@part_invariant(Marking, "vertices", "sparse/marks", "ours")
def marks_its_share(marking: Marking, v: Vertex) -> Outcome:
    """A vertex marks all its edges in the sparsifier, or as many as it may."""
    near = marking.edges.at(v)
    marked = sum(marking.edges.kind[e] - 1 >> e.index(v) & 1 for e in near)
    if marked != min(marking.marks, len(near)):
        return Witness(f"{{0}} marks {marked} of {len(near)} edges, and may {marking.marks}", v)
    return MET if near else VACUOUS


@invariant("sparse/ratio", "Lemma 2.1")
def is_fresh_enough(state: PipelineState, _: None) -> Outcome:
    """(1 + staleness)·|M| is at least the maximum in the sparse graph when it was last frozen,
    plus the insertions since."""
    matcher, size = state.matcher, len(state.mate) // 2
    if matcher is None or not matcher.bound:
        return VACUOUS
    if (1 + matcher.staleness) * size < matcher.bound:
        return Witness(f"(1 + {matcher.staleness})·{size} < {matcher.bound}")
    return MET


class Found(NamedTuple):
    neighbours: Mapping[Vertex, Set[Vertex]]
    mate: Mapping[Vertex, Vertex]
    barrier: Set[Vertex]


@invariant("sparse/maximum", "the Tutte-Berge formula")
def is_maximum(state: object, found: Found) -> Outcome:
    """A search ends with a matching of the frozen graph, and with a barrier that proves it maximum:
    without the barrier, the odd components outnumber it by the number of free vertices."""
    neighbours, mate, barrier = found
    for v, w in mate.items():
        if w not in neighbours.get(v, ()) or mate.get(w) != v:
            return Witness("the search matches {0} to {1}, which is no edge of a matching", v, w)
    unseen, odd = set(neighbours) - barrier, 0
    while unseen:
        component = [unseen.pop()]
        for v in component:
            reached = unseen.intersection(neighbours[v])
            component += reached
            unseen -= reached
        odd += len(component) % 2
    free = len(neighbours) - len(mate)
    if free != odd - len(barrier):
        return Witness(f"{free} vertices are free, but the barrier explains {odd - len(barrier)}")
    return MET if mate else VACUOUS


class Progress(NamedTuple):
    """A handover, at the end of an update."""

    start: int
    """The size of the matching when the handover began."""
    target: int
    deletions: int
    """Since the target's graph was frozen."""
    size: int
    done: bool
    changes: int
    """Made by the handover in this update."""
    window: int
    """The updates over which it is spread."""


@invariant("handover/size", "Lemma 2.2")
def size_is_kept(state: object, progress: Progress) -> Outcome:
    """But for deletions, the matching never falls below both its old size and one less than the
    target's, and ends with the target's at least."""
    least = progress.target if progress.done else min(progress.start, progress.target - 1)
    if progress.size < least - progress.deletions:
        return Witness(f"the matching has {progress.size} < {least} - {progress.deletions} edges")
    return MET


@invariant("handover/recourse", "Lemma 2.2")
def recourse_is_spread(state: object, progress: Progress) -> Outcome:
    """In one update a handover changes at most 3·⌈4·|target|/window⌉ edges."""
    most = 3 * -(-4 * progress.target // progress.window)
    if progress.changes > most:
        return Witness(f"a handover made {progress.changes} > {most} changes in one update")
    return MET if progress.changes else VACUOUS
