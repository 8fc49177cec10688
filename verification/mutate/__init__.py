"""Mutation testing of the references, in which only a contract may kill a mutant."""
