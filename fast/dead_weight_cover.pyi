from dynoracle.invariants.dead_weight_cover._record import DeadWeightState

from ._cover import CoverTwin

__all__ = ["DeadWeightCover"]

class DeadWeightCover(CoverTwin[DeadWeightState]): ...
