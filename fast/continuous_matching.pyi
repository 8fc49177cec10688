from ._pipeline._engine import Pipeline

__all__ = ["ContinuousMatching"]

class ContinuousMatching(Pipeline): ...
