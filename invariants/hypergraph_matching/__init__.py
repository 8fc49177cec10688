"""What holds for section 3 of Assadi and Solomon, "Fully Dynamic Set Cover via Hypergraph Maximal
Matching: An Optimal Approximation Through a Local Approach"."""

from .._accounts import is_paid_in_full
from .._specification import Specification
from . import _analysis, _levels, _procedures, _questions, _record

__all__: list[str] = []

SPECIFICATION = Specification(
    _record.HypergraphMatchingConstants,
    _record.HypergraphMatchingState,
    of_vertices=(_levels.knows_its_matched_edge, _levels.invariant_2_1),
    of_edges=(
        _levels.has_one_role,
        _levels.is_disjoint,
        _levels.is_maximal,
        _levels.invariant_2_2,
        _levels.invariant_2_3,
        _levels.invariant_3,
        _levels.invariant_4,
        _levels.observation_11,
    ),
    of_whole=(_levels.fact_1, _levels.size_is_bounded),
    of_steps=(
        _procedures.is_listed,
        _procedures.claim_8,
        _procedures.settles_by_its_count,
        _procedures.landed_first,
        _procedures.takes_the_right_case,
        _procedures.sample_is_large,
        _procedures.evicts_lower_edges,
        _procedures.keeps_the_rest,
        _procedures.is_not_yet_matched,
        _procedures.begins_on_its_level,
        _procedures.rebuilds_when_due,
        _analysis.epoch_is_tallied,
        _analysis.lemma_13,
        _analysis.little_is_uncharged,
        _analysis.is_local,
        is_paid_in_full,
    ),
    reported=("level", "matched", "owner", "responsible"),
    asks=_questions.ASKS,
)
