from ._pipeline._engine import Pipeline

__all__ = ["EdcsMatching"]

class EdcsMatching(Pipeline): ...
