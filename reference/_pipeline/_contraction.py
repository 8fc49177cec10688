"""One copy of the vertex sparsification: Kiss, Algorithm 3, lines 7 to 10."""

from collections import Counter
from typing import Any

from dynoracle.invariants._choice import Occasion
from dynoracle.invariants._pipeline._contraction import (
    Bundle,
    Contraction,
    bundle_is_lifted,
    polynomial_part,
)
from dynoracle.invariants._updates import Edge, Vertex, edge

from .._contracts import ensure
from ._stage import Desk, Stage


class Contractor(Stage[Contraction]):
    """Runs a part on the contracted graph. A pair that it shows lifts to its oldest edge."""

    def _allocate(self) -> None:
        inner = self.part.inner
        self.inner: Stage[Any] = self.build(inner, Desk(self.meter))
        self.drawn: dict[Vertex, int] = {}
        self.bundles: dict[Edge, list[Edge]] = {}
        self.shown: Counter[Edge] = Counter()
        self.lifted: dict[Edge, Edge] = {}
        self._ledgers = [x for each in inner._descendants() for x in each._ledgers() if x.shown]

    def part_of(self, v: Vertex) -> int:
        """A random part is drawn when it is first needed."""
        if self.part.by == "polynomial":
            return polynomial_part(v, self.part.parts, self.part.point)
        if self.part.by == "chance" and v not in self.drawn:
            self.drawn[v] = self.meter.choices.uniform(Occasion("part", v), range(self.part.parts))
        return self.drawn.get(v, v)

    def update(self, inserts: bool, e: Edge) -> None:
        self.meter.spend()
        pair = edge(self.part_of(e[0]), self.part_of(e[1]))
        if pair[0] != pair[1]:
            self.pass_on(inserts, e, pair)

    @ensure(lambda self, result: self.meter.holds(bundle_is_lifted, *map(self._bundle, result)))
    def pass_on(self, inserts: bool, e: Edge, pair: Edge) -> set[Edge]:
        """Returns the pairs whose lift may have changed."""
        bundle, changed = self.bundles.setdefault(pair, []), {pair}
        (bundle.append if inserts else bundle.remove)(e)
        self.lift(pair)
        if not bundle:
            del self.bundles[pair]
        if len(bundle) == inserts:  # the first edge came, or the last one went
            self.inner.update(inserts, pair)
        for shows, each in self.inner.desk.take_outbox():
            self.shown[each] += 1 if shows else -1
            if self.shown[each] == shows:
                self.lift(each)
                changed.add(each)
            if not self.shown[each]:
                del self.shown[each]
        return changed

    def lift(self, pair: Edge) -> None:
        old, bundle = self.lifted.pop(pair, None), self.bundles.get(pair)
        if bundle and self.shown[pair]:
            self.lifted[pair] = bundle[0]
        new = self.lifted.get(pair)
        if new != old:
            self.desk.outbox += [(shows, e) for shows, e in ((False, old), (True, new)) if e]

    def _bundle(self, pair: Edge) -> Bundle:
        shown = any(each.kind[pair] in each.shown for each in self._ledgers)
        return Bundle(self.part, pair, self.bundles.get(pair, ()), shown, self.lifted.get(pair))
