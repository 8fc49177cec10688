"""Property testing with Hypothesis, which the extra `testing` installs."""

from ._choices import DrawnChoices

__all__ = ["DrawnChoices"]
