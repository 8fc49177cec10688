from dynoracle.invariants.level_cover._levels import LevelState

from ._cover import CoverTwin

__all__ = ["LevelCover"]

class LevelCover(CoverTwin[LevelState]): ...
