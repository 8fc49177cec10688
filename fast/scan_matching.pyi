from dynoracle.invariants._matching import MatchingState

from ._matching import MatchingTwin

__all__ = ["ScanMatching"]

class ScanMatching(MatchingTwin[MatchingState]): ...
