"""The ledger: every numbered statement of the papers and every contract, with its evidence.

`papers/*.toml` says which contracts and tests bear on each statement. All else is observed.
"""
