from dynoracle.invariants._pipeline._record import PipelineState
from dynoracle.invariants._updates import Edge

from .._matching import MatchingTwin

class Pipeline(MatchingTwin[PipelineState]):
    def sparsifier(self) -> set[Edge]: ...
