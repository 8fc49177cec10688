from dynoracle.invariants.amortized_matching import AmortizedState

from ._matching import MatchingTwin

__all__ = ["AmortizedMatching"]

class AmortizedMatching(MatchingTwin[AmortizedState]): ...
