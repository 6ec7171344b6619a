"""What became of each call, in the words of many phone systems."""

from collections import Counter
from collections.abc import Mapping
from itertools import compress

import numpy as np

from ...model.checks import Counts, Flags
from ...model.errors import InputError
from ...model.notes import Note, warning
from ...model.wording import counted, quoted
from ..lexicon import concepts, key
from ..stamps import first_cells
from ..table import Column, RawTable, all_quoted, loss
from ..vocabulary import OUTCOMES

ANSWERED, ABANDONED, IGNORED, UNKNOWN = range(4)
MEANINGS = {"answered": ANSWERED, "abandoned": ABANDONED, "ignored": IGNORED}
_NO_CALLS = ("phantom", "test")
# Asterisk's words: for calls that never rang, and for waits that the system or a key ended.
_NEVER_RANG = ("BUSY", "FAILED", "CONGESTION")
_SENT_AWAY = ("EXITWITHTIMEOUT", "EXITEMPTY", "EXITWITHKEY")
# As keys, which have no punctuation: "10" is a data frame's 1.0.
_YES = ("1", "10", "y", "yes", "true", "t", "x", "si", "s", "sim", "ja", "j", "oui", "o")
_NO = ("0", "00", "n", "no", "false", "f", "nao", "nein", "non")
_NOBODY = frozenset(["noserver", "noagent", "nobody", "unassigned", "unknown", "0", ""])
_MOST_CODES = 30


def _usual_meaning(cell: str) -> int | None:
    if key(cell) in _NO_CALLS or cell in _NEVER_RANG:
        return IGNORED
    meant = concepts(cell)
    if "diverted" in meant:
        return None
    if key(cell).startswith("no") and key(cell) != "normal":  # "No" is also short for a number.
        meant |= {"not"}
    if "not" in meant and {"abandoned", "missed"} & meant and not key(cell).startswith("no"):
        return None
    for meaning in ["abandoned"] if "not" in meant else ["abandoned", "answered"]:
        for pattern in map(str.split, OUTCOMES[meaning].split(",")):
            # "Agent hung up" and "No agent" do not say that an agent was or was not reached.
            is_clear = pattern not in (["agent"], ["hangup"]) or meant <= {*pattern, "customer"}
            if is_clear and meant.issuperset(pattern):
                return MEANINGS[meaning]
    return None


def names_outcomes(table: RawTable, position: int, both: bool = False) -> bool:
    """Whether the column's first cells name a call's fate, or `both` of the two."""
    cells = set(first_cells(table, position, 500))
    if len(cells) > _MOST_CODES:
        return False
    meanings = {ANSWERED, ABANDONED}.intersection(map(_usual_meaning, cells))
    is_a_question = not both and _asked(table.header[position]) is not None
    return len(meanings) >= (2 if both else 1) or is_a_question


def _asked(heading: str) -> int | None:
    """The outcome that a yes stands for, under a heading such as "Abandoned"."""
    if {"outcome", "status", "disposition"} & concepts(heading):
        return None
    meaning = _usual_meaning(heading)
    return meaning if meaning in (ANSWERED, ABANDONED) else None


def read_outcomes(
    column: Column, given: Mapping[str, str] | None, talked: Flags | None, notes: list[Note]
) -> Counts:
    """One of the four constants for each row. `talked` tells the rows with a sign of an answer."""
    stated, blank = _checked(given), UNKNOWN
    meanings = {cell: _usual_meaning(cell) for cell in column.distinct()}
    if (asked := _asked(column.name)) is not None:
        other = ANSWERED + ABANDONED - asked
        answers = dict.fromkeys(_YES, asked) | dict.fromkeys(_NO, other)
        meanings = {cell: answers.get(key(cell), usual) for cell, usual in meanings.items()}
        # A column of ticks leaves the other rows empty.
        blank = other if all(key(cell) in _YES for cell in meanings) else blank
    unstated = [cell for cell in meanings if key(cell) not in stated]
    meanings |= {cell: stated[key(cell)] for cell in meanings if key(cell) in stated}
    calls = Counter(column.cells)
    if sent_away := [cell for cell in unstated if cell in _SENT_AWAY]:
        meanings |= dict.fromkeys(sent_away, ABANDONED)
        count = sum(calls[cell] for cell in sent_away)
        template = (
            "Counted {calls} marked {codes} as hanging up, though they were sent on{?outcomes}."
        )
        values = {"calls": counted(count, "call"), "codes": all_quoted(sent_away, last="or")}
        notes.append(loss(count / len(column.cells), "sent-away", template, **values))
    if talked is not None:
        _check_against_talk(column, meanings, unstated, calls, talked, notes)
    if unknown := [cell for cell, meaning in meanings.items() if meaning is None]:
        raise InputError.of(
            "unknown-outcomes",
            "{codes} {verb}. Say with {@outcomes} which of answered, abandoned and ignored each "
            "means, or ignore the column with {@columns}.",
            column.place(column.cells.index(unknown[0])),
            codes=all_quoted(unknown, most=100),
            verb="are not known outcomes" if len(unknown) > 1 else "is not a known outcome",
        )
    return np.array([meanings.get(cell, blank) for cell in column.cells], dtype=np.int64)


def _check_against_talk(
    column: Column,
    meanings: dict[str, int | None],
    unstated: list[str],
    calls: Counter[str],
    talked: Flags,
    notes: list[Note],
) -> None:
    """Codes that say what a call was about, or who hung up, are left to the calls' talk time."""
    with_talk = Counter(compress(column.cells, talked.tolist()))
    has_answered = ANSWERED in meanings.values()
    is_about_fate = has_answered or ABANDONED in meanings.values()
    by_talk = []
    for cell in unstated:
        meant, all_talked = concepts(cell), with_talk[cell] >= 0.9 * calls[cell]
        if meanings[cell] is None and "diverted" not in meant:
            says_nothing = all_talked or not is_about_fate
        else:
            mostly_talked = 2 * with_talk[cell] > calls[cell]
            says_nothing = "hangup" in meant and mostly_talked and not has_answered
        if says_nothing:
            by_talk.append(cell)
    if by_talk:
        meanings |= dict.fromkeys(by_talk, UNKNOWN)
        template = (
            "{codes} do not say whether a call was answered, so its times decide. To change that, "
            "give {@outcomes}, or ignore the column with {@columns}."
        )
        notes.append(
            warning("outcomes-unused", template, column.place(), codes=all_quoted(by_talk))
        )


def read_labels(column: Column, nobody: frozenset[str] = _NOBODY) -> tuple[Counts, tuple[str, ...]]:
    """A number for each name whatever its case, or -1 for none; and the names as first written."""
    firsts: dict[str, tuple[int, str]] = {}
    numbers = {
        cell: firsts.setdefault(cell.casefold(), (len(firsts), cell))[0]
        for cell in column.distinct()
        if not nobody or key(cell) not in nobody
    }
    labels = np.array([numbers.get(cell, -1) for cell in column.cells], dtype=np.int64)
    return labels, tuple(name for _, name in firsts.values())


def _checked(given: Mapping[str, str] | None) -> dict[str, int]:
    if not isinstance(given, Mapping | None):
        problem = '{@outcomes} is {given}. Give a mapping, such as {{"busy": "ignored"}}.'
        raise InputError.of("bad-setting", problem, given=repr(given))
    for word, meaning in (given or {}).items():
        if not isinstance(meaning, str) or meaning not in MEANINGS:
            raise InputError.of(
                "bad-setting",
                "{@outcomes}: {word} cannot mean {meaning}. Choose answered, abandoned or ignored.",
                word=quoted(str(word)),
                meaning=repr(meaning),
            )
    return {key(str(word)): MEANINGS[meaning] for word, meaning in (given or {}).items()}
