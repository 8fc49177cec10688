"""What holds for Bhattacharya, Henzinger, Nanongkai and Wu, "An Improved Algorithm for Dynamic
Set Cover"."""

from .._accounts import is_paid_in_full
from .._cover import edge_follows_its_ends, is_covered
from .._specification import Specification
from . import _potential, _procedures, _weights
from ._record import DeadWeightConstants, DeadWeightState

__all__: list[str] = []

SPECIFICATION = Specification(
    DeadWeightConstants,
    DeadWeightState,
    of_vertices=(
        _weights.weight_is_bounded,
        _weights.level_is_needed,
        _weights.in_cover_iff_tight,
        _weights.raised_is_tight,
        _weights.dead_weight_fits,
        _weights.nearly_feasible,
        _weights.no_edge_below_base,
    ),
    of_edges=(edge_follows_its_ends, is_covered),
    of_whole=(_weights.little_dead_weight, _weights.weak_duality, _weights.cover_is_cheap),
    of_steps=(
        _procedures.may_lift,
        _procedures.is_good,
        _procedures.tight_after_insertion,
        _procedures.may_promote,
        _procedures.only_replaces_weight,
        _procedures.lowest_level_to_rebuild,
        _procedures.ready_for_fix_level,
        _procedures.level_is_fixed,
        _procedures.is_rebuilt,
        _potential.lemma_4_1,
        _potential.lemma_4_2,
        _potential.lemma_4_3,
        _potential.lemma_4_4,
        _potential.lemma_4_5,
        is_paid_in_full,
    ),
    reported=("level", "weight", "dead_weight"),
    asks=_procedures.ASKS,
)
