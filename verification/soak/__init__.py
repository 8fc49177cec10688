"""Millions of checked updates for each twin, in bounded memory."""
