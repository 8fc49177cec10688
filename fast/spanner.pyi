from dynoracle.invariants._updates import Edge
from dynoracle.invariants.spanner._clusters import SpannerState

from ._graph_twin import GraphTwin

__all__ = ["BucketSpanner"]

class BucketSpanner(GraphTwin[SpannerState]):
    def edges(self) -> set[Edge]: ...
    def stretch(self) -> int: ...
