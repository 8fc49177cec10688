"""Every algorithm of the catalog, under every profile, on streams that Hypothesis steers."""

from itertools import combinations

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from dynoracle import UpdateError
from dynoracle.checking._report import run_stream
from dynoracle.checking._run import CheckedRun
from dynoracle.invariants._constants import PROFILES
from dynoracle.streams._generate import tides
from dynoracle.testing import DrawnChoices


class Lockstep(RuleBasedStateMachine):
    def __init__(self, algorithm, profile):
        super().__init__()
        self.algorithm, self.profile = algorithm, profile

    @initialize(n=st.integers(2, 20) | st.just(40), seed=st.integers(0, 2**64 - 1))
    def start(self, n, seed):
        self.run = CheckedRun(self.algorithm, n, check="lockstep", seed=seed, profile=self.profile)
        self.graph = networkx.empty_graph(n)

    def toggle(self, u, v):
        inserts = not self.graph.has_edge(u, v)
        (self.graph.add_edge if inserts else self.graph.remove_edge)(u, v)
        self.run.apply([(int(inserts), u, v)])

    def vertices(self, **sizes):
        return st.lists(st.sampled_from(sorted(self.graph)), unique=True, **sizes)

    @rule(data=st.data())
    def toggle_an_edge(self, data):
        self.toggle(*data.draw(self.vertices(min_size=2, max_size=2)))

    @rule(data=st.data())
    def grow_a_star(self, data):
        hub, *leaves = data.draw(self.vertices(min_size=2))
        for leaf in leaves:
            if not self.graph.has_edge(hub, leaf):
                self.toggle(hub, leaf)

    @precondition(lambda self: self.graph.edges)
    @rule(data=st.data())
    def delete_a_matched_edge(self, data):
        self.toggle(*data.draw(st.sampled_from(sorted(self.run.engine.matching()))))

    @rule(data=st.data())
    def hunt_a_vertex(self, data):
        """Delete its matched edge until it has none, so that it falls through every level."""
        (v,) = data.draw(self.vertices(min_size=1, max_size=1))
        while (mate := self.run.engine.mate(v)) is not None:
            self.toggle(v, mate)

    @rule(data=st.data())
    def attempt_an_illegal_update(self, data):
        u, v = data.draw(self.vertices(min_size=2, max_size=2))
        twin = self.run.engine
        before = twin.state(), twin.changes(), twin.work()
        with pytest.raises(UpdateError):
            (twin.insert if self.graph.has_edge(u, v) else twin.delete)(u, v)
        assert (twin.state(), twin.changes(), twin.work()) == before

    @invariant()
    def networkx_agrees(self):
        self.run.finish()
        assert networkx.is_maximal_matching(self.graph, self.run.engine.matching())


@pytest.mark.parametrize("profile", PROFILES)
def test_twin_and_reference_stay_in_lockstep(algorithm, profile):
    run_state_machine_as_test(
        lambda: Lockstep(algorithm, profile),
        settings=settings(max_examples=30, stateful_step_count=40),
    )


@pytest.mark.parametrize("profile", PROFILES)
def test_the_reference_is_right_under_any_choices(algorithm, profile):
    @settings(max_examples=40)
    @given(st.data(), st.integers(2, 9))
    def check(data, n):
        m = algorithm.reference(n, constants=profile, choices=DrawnChoices(data))
        graph = networkx.empty_graph(n)
        pairs = st.sampled_from(list(combinations(range(n), 2)))
        for u, v in data.draw(st.lists(pairs, min_size=5, max_size=30)):
            present = graph.has_edge(u, v)
            (graph.remove_edge if present else graph.add_edge)(u, v)
            (m.delete if present else m.insert)(u, v)
            assert networkx.is_maximal_matching(graph, m.matching())

    check()


@pytest.mark.parametrize("profile", PROFILES)
def test_lockstep_where_arrays_grow_and_shrink_across_many_levels(algorithm, profile):
    run = CheckedRun(algorithm, 300, check="lockstep", profile=profile)
    assert run_stream(run, tides(300, 3500, seed=2))["violations"] == []
