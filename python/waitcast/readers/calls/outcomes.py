"""What became of each call, in the words of many phone systems."""

from collections.abc import Mapping

import numpy as np

from ...model.checks import Counts
from ...model.errors import InputError
from ...model.wording import quoted
from .. import names
from ..table import Column

ANSWERED, ABANDONED, IGNORED, UNKNOWN = range(4)
MEANINGS = {"answered": ANSWERED, "abandoned": ABANDONED, "ignored": IGNORED}
_USUAL = {
    word: meaning
    for meaning, words in {
        ANSWERED: "answered answer agent handled served connected completed complete seen treated "
        "completeagent completecaller angenommen",
        ABANDONED: "abandoned abandon aban hang hangup hungup missed lost unanswered noanswer "
        "notanswered lwbs leftwithoutbeingseen leftunseen aufgelegt",
        IGNORED: "phantom test",
    }.items()
    for word in words.split()
}
# As keys, which have no punctuation: "10" is a data frame's 1.0.
_YES, _NO = ("1", "10", "y", "yes", "true", "t", "x"), ("0", "00", "n", "no", "false", "f")
_NOBODY = frozenset(["noserver", "noagent", "nobody", "unassigned", "unknown", "0", ""])


def read_outcomes(column: Column, given: Mapping[str, str] | None) -> Counts:
    """One of the four constants for each row."""
    meanings, blank = dict(_USUAL), UNKNOWN
    asks = _USUAL.get(names.key(column.name).removeprefix("is"))
    if asks in (ANSWERED, ABANDONED):
        other = ANSWERED + ABANDONED - asks
        meanings |= dict.fromkeys(_YES, asks) | dict.fromkeys(_NO, other)
        # A column of ticks leaves the other rows empty.
        if all(names.key(cell) in _YES for cell in column.distinct()):
            blank = other
    meanings |= _checked(given)
    found = {}
    for cell in column.distinct():
        if (meaning := meanings.get(names.key(cell))) is None:
            raise column.error_at(
                cell,
                f"is not a known outcome. Say what it means with --outcome "
                f"{quoted(cell)}=answered, =abandoned or =ignored.",
            )
        found[cell] = meaning
    return np.array([found.get(cell, blank) for cell in column.cells], dtype=np.int64)


def read_agents(column: Column) -> Counts:
    """A number for each name, and -1 for nobody."""
    numbers: dict[str, int] = {}
    found = {
        cell: numbers.setdefault(cell.casefold(), len(numbers))
        for cell in column.distinct()
        if names.key(cell) not in _NOBODY
    }
    return np.array([found.get(cell, -1) for cell in column.cells], dtype=np.int64)


def _checked(given: Mapping[str, str] | None) -> dict[str, int]:
    if not isinstance(given, Mapping | None):
        raise InputError(f'outcomes is {given!r}. Give a mapping, such as {{"busy": "ignored"}}.')
    for word, meaning in (given or {}).items():
        if not isinstance(meaning, str) or meaning not in MEANINGS:
            raise InputError(
                f"--outcome: {quoted(str(word))} cannot mean {meaning!r}. "
                "Choose answered, abandoned or ignored."
            )
    return {names.key(str(word)): MEANINGS[meaning] for word, meaning in (given or {}).items()}
