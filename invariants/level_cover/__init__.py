"""What holds for Bhattacharya, Chakrabarty and Henzinger, "Deterministic Dynamic Matching in O(1)
Update Time"."""

from .._accounts import is_paid_in_full
from .._cover import edge_follows_its_ends, is_covered
from .._questions import Rule
from .._specification import Specification
from . import _analysis, _levels

__all__: list[str] = []

SPECIFICATION = Specification(
    _levels.LevelConstants,
    _levels.LevelState,
    of_vertices=(_levels.level_is_needed, _levels.is_clean, _levels.in_cover_iff_raised),
    of_edges=(edge_follows_its_ends, is_covered),
    of_whole=(_levels.cover_is_small,),
    of_steps=(
        _levels.fixed_only_if_dirty,
        _levels.none_up_dirty,
        _levels.landed_first,
        _levels.is_super_clean,
        _levels.is_centred,
        _levels.weighs_below_two,
        _analysis.lemma_4_2,
        _analysis.lemma_4_3,
        _analysis.lemma_4_4,
        _analysis.inequality_6,
        _analysis.claim_4_6,
        _analysis.claim_4_7,
        _analysis.claim_4_8,
        _analysis.claim_4_10,
        is_paid_in_full,
    ),
    reported=("level", "weight"),
    # The candidate that is taken must be dirty by level/dirty.
    asks=dict.fromkeys([("some", "up"), ("some", "down")], Rule(False, lambda *_: True)),
)
