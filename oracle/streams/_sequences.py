"""Two formats of numbered updates, in which 0 and 1 mean opposite things."""

from collections.abc import Iterator
from itertools import chain

from dynoracle.invariants._errors import quote

from ._builders import Builder, LineError, Record
from ._words import Lines, expect_count, is_whole, label, rows


def comment_numbers(line: str) -> list[int]:
    """The numbers of a header such as `# 30399 87627`; none if the line is anything else."""
    before, sign, after = line.partition("#")
    if sign and not before.strip() and all(map(is_whole, after.split())):
        return [int(word) for word in after.split()]
    return []


def _header_and_rows(lines: Lines) -> tuple[list[int], Iterator[tuple[int, list[str]]]]:
    rest = iter(lines)
    first = next(rest, (1, ""))
    return comment_numbers(first[1]), rows(chain([first], rest), "#")


def parse_dynmatch(lines: Lines, builder: Builder) -> None:
    """`# n count`, then `1 u v` to insert and `0 u v` to delete."""
    header, updates = _header_and_rows(lines)
    count = 0
    for number, words in updates:
        if len(words) != 3 or words[0] not in ("0", "1"):
            raise LineError(f"a line is '1 u v' or '0 u v', not {quote(' '.join(words))}")
        builder.add(Record(number, words[0] == "1", [label(words[1]), label(words[2])]))
        count += 1
    # Published files have wrong counts, so this cannot be an error.
    if len(header) == 2 and header[1] != count:
        builder.stream.warnings.append(
            f"the header promises {header[1]:,} updates, but the file has {count:,}"
        )


def parse_dynamic_set_cover(lines: Lines, builder: Builder) -> None:
    """`# updates max_live sets f`, then `0 element set...` to insert and `1 element` to delete."""
    header, updates = _header_and_rows(lines)
    builder.stream.declared_rank = header[3] if len(header) == 4 else None
    count = 0
    for number, words in updates:
        if len(words) < 2 or words[0] not in ("0", "1") or (words[0] == "1" and len(words) > 2):
            raise LineError(
                f"a line is '0 element set...' or '1 element', not {quote(' '.join(words))}"
            )
        sets = [label(word, "a set") for word in words[2:]]
        builder.add(Record(number, words[0] == "0", sets, label(words[1], "an element")))
        count += 1
    if len(header) == 4:
        expect_count(header[0], count, "updates")
