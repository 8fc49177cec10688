"""What must hold: constants, state records and predicates, written once for every engine."""

__all__: list[str] = []
