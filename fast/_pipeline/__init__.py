"""The twin of dynoracle.reference._pipeline."""
