"""Formats of timed records without a header: SNAP's edge lists, and the ONE simulator's events."""

from collections import Counter
from itertools import pairwise

from dynoracle.invariants._constants import exact
from dynoracle.invariants._errors import quote

from ._builders import Builder, LineError, Record
from ._words import Lines, is_whole, rows


def _records(lines: Lines) -> Lines:
    return ((number, line.partition("%")[0]) for number, line in lines)


def parse_snap(lines: Lines, builder: Builder) -> None:
    """`u v` or `u v time`, to insert, in the order of the file."""
    columns, latest, backwards = 0, None, 0
    for number, words in rows(_records(lines), "#"):
        columns = columns or len(words)
        if len(words) != columns or columns not in (2, 3):
            raise LineError(f"all lines are 'u v', or all 'u v time', not {quote(' '.join(words))}")
        if columns == 3:
            time = int(words[2]) if is_whole(words[2]) else exact(words[2])
            if time is None or time < 0:  # in other formats, -1 in this column is a deletion
                raise LineError(f"a time must be a number from 0 up, not {quote(words[2])}")
            backwards += latest is not None and time < latest
            latest = time
        builder.add(Record(number, True, words[:2]))
    if backwards:
        builder.stream.warnings.append(
            f"time runs backwards {backwards:,} times; the records are taken in the file's order"
        )


def is_timed_edge_list(lines: Lines) -> bool:
    """Whether all lines are three whole numbers, of which only a time would behave as the last."""
    table = [words for _, words in rows(_records(lines), "#")]
    if not all(len(words) == 3 and all(map(is_whole, words)) for words in table):
        return False
    times = [int(words[2]) for words in table]
    ids = {int(word) for words in table for word in words[:2]}
    return all(a <= b for a, b in pairwise(times)) and times[0] < times[-1] > max(ids)


def parse_one(lines: Lines, builder: Builder) -> None:
    """`time CONN u v up` or `down`. Both devices may log a contact, so a link is up until as many
    `down` have come as `up`."""
    contacts: Counter[frozenset[str]] = Counter()
    for number, words in rows(lines, "#"):
        event = [word.lower() for word in words[1::3]]
        if len(words) != 5 or event not in (["conn", "up"], ["conn", "down"]):
            raise LineError(f"a line is 'time CONN u v up' or 'down', not {quote(' '.join(words))}")
        if exact(words[0]) is None:
            raise LineError(f"a time must be a number, not {quote(words[0])}")
        link, up = frozenset(words[2:4]), event[1] == "up"
        if contacts[link] <= (0 if up else 1):
            builder.add(Record(number, up, words[2:4]))
        contacts[link] = max(0, contacts[link] + (1 if up else -1))
