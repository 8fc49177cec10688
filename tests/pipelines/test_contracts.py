"""Every contract of the two pipelines is seen to fire on a faulty reference."""

import random
from collections import Counter

import pytest

from dynoracle import Violation
from dynoracle.checking._run import CheckedRun
from dynoracle.invariants._pipeline._schedule import Piece, piece_at
from dynoracle.invariants.edcs_matching._edcs import limits, static_limits
from dynoracle.reference import SeededChoices
from dynoracle.reference._pipeline._contraction import Contractor
from dynoracle.reference._pipeline._handover import Handover
from dynoracle.reference._pipeline._marking import Marker
from dynoracle.reference._pipeline._phases import Phases
from dynoracle.reference._pipeline._schedule import Instance, Scheduler
from dynoracle.reference._pipeline._search import Tree
from dynoracle.reference._pipeline._stage import SubgraphStage
from dynoracle.reference.continuous_matching import Follower
from dynoracle.reference.edcs_matching import _edcs
from dynoracle.reference.edcs_matching._edcs import DynamicEdcs
from dynoracle.reference.rounded_matching._fractional import FractionalMatching
from dynoracle.reference.rounded_matching._rounding import Rounder
from dynoracle.reference.rounded_matching._uniform import UniformSparsifier
from dynoracle.streams._generate import tides

from .parts import CONTINUOUS, EDCS, PARTS, ROUNDED, alone, fill_and_drain, run, uniform

N = 48  # too many for an audit after every update, so local checks must do
TIDES = N, tides(N, 900, seed=1).updates()
DENSE = N, fill_and_drain(N, 900, 600)
STAR = 200, [(1, 0, v) for v in range(1, 60)]
PAIRS = 3000, [(1, v, v + 1) for v in range(0, 3000, 2)]
FAULTS = []


def breaks(contract, algorithm, owner, method, stream=TIDES):
    """The decorated function replaces that method, and gets the sound one as its first argument."""
    algorithm = PARTS.get(algorithm, algorithm) if isinstance(algorithm, str) else algorithm

    def register(fault):
        planted = algorithm, stream, owner, method, fault
        FAULTS.append(pytest.param(planted, contract, id=f"{contract}-{fault.__name__}"))
        return fault

    return register


@breaks("edcs/damaged", "edcs", DynamicEdcs, "settle")
@breaks("sparse/marks", "marking", Marker, "mark_another")
@breaks("sparse/maximum", "sparse matching", Tree, "examine")
@breaks("partitions/lifted", "random contraction", Contractor, "lift")
@breaks("fractional/slack", "fractional", FractionalMatching, "settle")
@breaks("fractional/batch-slack", "fractional", FractionalMatching, "rebuild")
@breaks("uniform/slack", "uniform", UniformSparsifier, "settle")
@breaks("edcs/outside", "edcs", DynamicEdcs, "admits")
@breaks("fractional/maximal", "fractional", FractionalMatching, "has_room")
def does_nothing(sound, *arguments):
    return None


@breaks("edcs/inside", "edcs", DynamicEdcs, "admits", STAR)
@breaks("fractional/feasible", "fractional", FractionalMatching, "has_room", DENSE)
def always_agrees(sound, *arguments):
    return True


@breaks("edcs/static", "edcs", _edcs, "static_limits")
def adds_too_few(sound, shape):
    return static_limits(shape)._replace(add=3)


@breaks("edcs/potential", "edcs", _edcs, "static_limits")
def removes_light_edges(sound, shape):
    return static_limits(shape)._replace(keep=2)


@breaks("edcs/recourse", "edcs", DynamicEdcs, "_allocate", DENSE)
def rebuilds_at_random_after_every_update(sound, self):
    class Shuffled(SeededChoices):
        def order(self, occasion, options):
            return random.Random(len(options)).sample(sorted(options), len(options))

    sound(self)
    self.limits = limits(self.part.shape, 1)._replace(periods=(0, 1))
    self.meter.choices = Shuffled()


@breaks("schedule/up-to-date", "batched edcs", Scheduler, "next_piece")
def all_reset_together(sound, self, i):
    return piece_at(self.part.clock, 1, self.k)


@breaks("schedule/sizes", "batched edcs", Scheduler, "next_piece")
def instance_0_never_resets(sound, self, i):
    """As printed: no number ends in a single digit 0 followed by zeros."""
    return sound(self, i) if i else Piece(0, 1, 1)


@breaks("schedule/spelling", "batched edcs", Instance, "work")
def loses_an_update_in_a_replay(sound, self, updates):
    sound(self, updates[:-1] if self.piece.undone else updates)


@breaks("schedule/work", "batched edcs", Scheduler, "budget")
@breaks("handover/recourse", "sliced sparse matching", Phases, "moves", PAIRS)
def does_all_at_once(sound, *arguments):
    return 10**4


@breaks("sparse/subgraph", "edcs", SubgraphStage, "update")
def keeps_deleted_edges(sound, self, inserts, e):
    sound(self, True, e)


@breaks("sparse/ratio", "sparse matching", Phases, "life_of")
def serves_for_too_long(sound, self, size):
    return 3 * size


@breaks("sparse/maximum", "sparse matching", Tree, "examine")
def ignores_blossoms(sound, self, v, w):
    return w not in self.outer and sound(self, v, w)


@breaks("handover/size", "sparse matching", Handover, "__init__")
def takes_only_edges_without_conflict(sound, self, target):
    sound(self, target)
    self.agenda = [(v, 0) for v, _ in self.agenda]


@breaks("rounding/sizes", ROUNDED, Rounder, "discretize")
def never_takes_an_edge_off_a_level(sound, self):
    self.moves[:] = [move for move in self.moves if move[1]]
    sound(self)


@breaks("rounding/discretized", ROUNDED, Rounder, "discretize")
def never_puts_an_edge_on_a_level(sound, self):
    self.moves.clear()


@breaks("uniform/light", "uniform", UniformSparsifier, "_allocate", DENSE)
def has_a_layer_too_many(sound, self):
    sound(self)
    self.part.top += 1


@breaks("uniform/batch-slack", "batched uniform", UniformSparsifier, "_allocate")
def has_too_much_slack(sound, self):
    self.k = 1


@breaks("uniform/dominated", "uniform", UniformSparsifier, "degree_split")
def keeps_every_edge(sound, self, edges):
    return set(edges)


STRICT = alone(ROUNDED, lambda n: uniform(n, cap=4, slack="1/12"))


@breaks("uniform/size", STRICT, UniformSparsifier, "degree_split", DENSE)
def keeps_no_edge(sound, self, edges):
    return set()


@breaks("uniform/split", "uniform", UniformSparsifier, "even_edges")
def keeps_the_last_edge_of_an_open_walk(sound, self, walk, closed):
    """As printed, if the edges are counted from 1."""
    return walk[1::2]


@breaks("uniform/split", "uniform", UniformSparsifier, "even_edges")
def counts_from_0(sound, self, walk, closed):
    return walk[::2]


@breaks("uniform/arboricity", "uniform", UniformSparsifier, "peel")
def peels_every_vertex(sound, self, edges):
    return []


@breaks("continuous/source", CONTINUOUS, Follower, "follow")
def follows_only_the_copy_that_is_pointed_at(sound, self, updated):
    for versions in self.source._versions.values():
        for version in versions:
            if version is not self.source._pointed_at():
                version.flipped = set()
    return sound(self, updated)


MET_ON_THE_DENSE_STREAM = Counter(["uniform/size", "uniform/split"])


def test_the_contracts_that_need_a_dense_stream_are_met():
    met = run(STRICT, N, DENSE[1][:600]).monitor.met
    assert all(met[name] for name in MET_ON_THE_DENSE_STREAM)


def plant(monkeypatch, owner, method, fault):
    sound = getattr(owner, method)
    monkeypatch.setattr(owner, method, lambda *args, **named: fault(sound, *args, **named))


@pytest.mark.parametrize(("planted", "contract"), FAULTS)
def test_the_contract_fires(monkeypatch, planted, contract):
    algorithm, stream, *fault = planted
    plant(monkeypatch, *fault)
    with pytest.raises(Violation) as caught:
        run(algorithm, *stream, check="invariants")
    assert caught.value.name == contract


def test_lockstep_sees_a_difference_inside_a_busy_instance(monkeypatch):
    def settles_early(sound, self, batch):
        self.rebuild(batch) if batch == 2 and len(self.part.inserted) else sound(self, batch)

    plant(monkeypatch, DynamicEdcs, "settle", settles_early)
    with pytest.raises(Violation, match="lockstep/"):
        run(PARTS["batched edcs"], *TIDES)


@pytest.mark.parametrize(
    ("check", "contract"), [("lockstep", "lockstep/state"), ("invariants", "twin/reported")]
)
def test_an_audit_sees_a_wrong_row_in_any_ledger(check, contract):
    checked = CheckedRun(EDCS, N, check=check, profile="tiny")
    checked.apply(TIDES[1][:20])
    first = checked._checks[0]
    state = first._reference._state if check == "lockstep" else first._copy
    state.copies[0].inner.instances[1].deleted._put((46, 47), 1)
    with pytest.raises(Violation, match=r"DamagedEdcs\) files \(46, 47\) under 0") as caught:
        checked.finish()
    assert caught.value.name == contract


def test_a_witness_from_a_contracted_graph_uses_no_labels(monkeypatch):
    plant(monkeypatch, DynamicEdcs, "admits", lambda sound, self, e: self.part.shape.n == N)
    with pytest.raises(Violation, match="in a contracted graph") as caught:
        run(EDCS, *TIDES, check="invariants", amortized=1)
    assert caught.value._witness.vertices == ()
