"""Both pipelines in lockstep on a real trace, which takes minutes: `make test-long`."""

import json

import pytest


@pytest.mark.parametrize("name", ["edcs-matching", "rounded-matching"])
def test_the_haggle_trace_in_lockstep(cli, data_file, name):
    trace = data_file("haggle-one-cambridge-city-complete.tsv")
    status, stdout, _ = cli("run", name, trace, "--check", "lockstep", "--json")
    report = json.loads(stdout)
    assert (status, report["violations"], report["updates"]) == (0, [], 15_644)
