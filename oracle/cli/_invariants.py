"""dynoracle invariants"""

import json
import textwrap
from argparse import Namespace
from typing import Any

from dynoracle._catalog import ALGORITHMS, find_algorithm
from dynoracle.checking._run import all_contracts

from ._text import show


def main(arguments: Namespace) -> int:
    chosen = ALGORITHMS if arguments.algorithm is None else [find_algorithm(arguments.algorithm)]
    entries: dict[str, dict[str, Any]] = {}
    for algorithm in chosen:
        for contract in all_contracts(algorithm):
            entry: dict[str, Any] = {
                "name": contract.name,
                "statement": contract.statement,
                "source": contract.source,
                "theorem_when": contract.theorem_when,
                "algorithms": [],
            }
            entries.setdefault(contract.name, entry)["algorithms"].append(algorithm.name)
    listed = [entries[name] for name in sorted(entries)]
    if arguments.json:
        print(json.dumps(listed))
        return 0
    for entry in listed:
        scope = f"For {', '.join(entry['algorithms'])}, at {entry['theorem_when']}."
        show([f"{entry['name']}  [{entry['source']}]"])
        for text in entry["statement"], scope:
            show(textwrap.wrap(text, 100, initial_indent="    ", subsequent_indent="    "))
    show(
        [
            "",
            "Places in brackets are in the paper of their algorithm:",
            *sorted({f"    {each.paper}" for each in chosen}),
        ]
    )
    return 0
