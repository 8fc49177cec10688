"""What the parsers of numeric formats share."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from dynoracle.invariants._errors import quote

from ._builders import CutShortError, LineError

Lines: TypeAlias = Iterable[tuple[int, str]]
"""The lines that are not blank, with their numbers."""


def rows(lines: Lines, comment: str) -> Iterator[tuple[int, list[str]]]:
    """The words of each line that has any before the comment sign."""
    for number, line in lines:
        if words := line.partition(comment)[0].split():
            yield number, words


def is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 40


def whole(word: str, what: str) -> int:
    if not is_whole(word):
        raise LineError(f"{what} must be a whole number, not {quote(word)}")
    return int(word)


def label(word: str, what: str = "a vertex", at_most: int | None = None) -> str:
    """A number as a label. With a limit, numbering starts at 1."""
    number = whole(word, what)
    if at_most is not None and not 1 <= number <= at_most:
        raise LineError(f"{what} must be from 1 to {at_most:,}, as the header says, not {number}")
    return str(number)


def expect_count(promised: int, found: int, what: str) -> None:
    if promised != found:
        raise CutShortError(f"the header promises {promised:,} {what}, but the file has {found:,}")
