import json

import pytest


@pytest.fixture
def judge(cli, tmp_path, monkeypatch):
    """Run check or fuzz in an empty folder and without a time limit, for its status and report."""
    monkeypatch.chdir(tmp_path)

    def run(command, flags, *rest):
        limits = ["--seconds", 10**6, "--timeout", 10**6]
        status, out, error = cli(command, *limits, *flags.split(), "--json", *rest)
        assert out, error
        return status, json.loads(out)

    return run
