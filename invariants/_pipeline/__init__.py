"""What edcs-matching and rounded-matching share: Kiss, sections 2 to 4."""

from collections.abc import Callable
from typing import Any

from .._constants import Constants
from .._contract import Invariant
from .._matching import is_matching
from .._specification import Specification
from ._contraction import bundle_is_lifted
from ._matcher import (
    is_fresh_enough,
    is_maximum,
    is_subgraph,
    recourse_is_spread,
    size_is_kept,
)
from ._record import PipelineState, Region
from ._schedule import (
    batches_are_small,
    batches_spell_the_stream,
    one_is_up_to_date,
    work_is_spread,
)


def specify(
    constants: type[Constants],
    compose: Callable[[int, Any], PipelineState],
    of_parts: tuple[Invariant[PipelineState, Region], ...],
    of_steps: tuple[Invariant[Any, Any], ...],
) -> Specification[PipelineState]:
    """The contracts of a pipeline's own parts, and those of the parts that every pipeline has."""
    return Specification(
        constants,
        compose,
        of_vertices=(is_matching,),
        of_edges=(
            *of_parts,
            one_is_up_to_date,
            batches_spell_the_stream,
            batches_are_small,
            is_subgraph,
        ),
        of_whole=(is_fresh_enough,),
        of_steps=(
            *of_steps,
            work_is_spread,
            bundle_is_lifted,
            is_maximum,
            size_is_kept,
            recourse_is_spread,
        ),
    )
