"""Property testing with Hypothesis, which the extra `testing` installs."""

from ._choices import DrawnChoices
from ._machine import state_machine
from ._strategies import graph_streams, hypergraph_streams

__all__ = ["DrawnChoices", "graph_streams", "hypergraph_streams", "state_machine"]
