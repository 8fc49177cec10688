"""Which view shows which state record."""

from collections.abc import Mapping
from typing import Any, Final

from dynoracle.invariants._hierarchy import HierarchyState
from dynoracle.invariants._matching import MatchingState
from dynoracle.invariants._pipeline._record import PipelineState
from dynoracle.invariants._state import State
from dynoracle.invariants.amortized_matching import AmortizedState
from dynoracle.invariants.dead_weight_cover._record import DeadWeightState
from dynoracle.invariants.hypergraph_matching._record import HypergraphMatchingState
from dynoracle.invariants.level_cover._levels import LevelState
from dynoracle.invariants.responsible_matching import ResponsibleState
from dynoracle.invariants.spanner._clusters import SpannerState
from dynoracle.invariants.worst_case_matching import WorstCaseMatchingState
from dynoracle.invariants.worst_case_spanner import WorstCaseSpannerState

from .._picture import View
from ._covers import DeadWeightView, LevelCoverView
from ._hypergraph_matching import HypergraphMatchingView
from ._matchings import AmortizedView, HierarchyView, MatchingView, ResponsibleView
from ._pipeline import PipelineView
from ._reduction import WorstCaseMatchingView, WorstCaseSpannerView
from ._spanner import SpannerView
from ._tables import TablesView

VIEWS: Final[Mapping[type, type[View[Any]]]] = {
    MatchingState: MatchingView,
    HierarchyState: HierarchyView,
    AmortizedState: AmortizedView,
    ResponsibleState: ResponsibleView,
    WorstCaseMatchingState: WorstCaseMatchingView,
    SpannerState: SpannerView,
    WorstCaseSpannerState: WorstCaseSpannerView,
    LevelState: LevelCoverView,
    DeadWeightState: DeadWeightView,
    HypergraphMatchingState: HypergraphMatchingView,
    PipelineState: PipelineView,
}


def view_of(state: State) -> View[Any]:
    """A record without a view of its own is shown table by table."""
    return next((VIEWS[kind] for kind in type(state).__mro__ if kind in VIEWS), TablesView)(state)
