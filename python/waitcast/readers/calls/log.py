"""The calls of a log, in which several rows may be legs of one call.

A transfer leaves a further row, and so does a phone that rings without an answer.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...model.calendar import MINUTE, Calendar
from ...model.checks import Counts, Flags, Floats
from ...model.notes import Note
from ...model.wording import counted
from ..rows import dropped_untimed
from ..table import Column, all_quoted, loss
from .outcomes import read_labels

_LONGEST_PAUSE = MINUTE
_MOST_LEGS = 20
# A last row with more talk than this many of the longest call is a total.
_LONGEST_LEG = 5


@dataclass(frozen=True, eq=False, repr=False)
class CallLog:
    """A value for each call, in order of arrival. Times are seconds, and NaN where unknown."""

    source: str
    calendar: Calendar
    arrival: Floats
    """When the call joined the queue, on the file's clock."""
    wait: Floats
    """Until it was answered or hung up."""
    answered: Flags
    handle: Floats
    agent: Counts
    """A number for each agent, and -1 for none."""
    queue: Counts | None = None
    """The place of its queue in `queue_names`, or -1."""
    queue_names: tuple[str, ...] = ()
    priority: Floats | None = None
    """As written, where the log has a column of such numbers."""

    def select(self, calls: Flags | Counts) -> "CallLog":
        arrays = {n: v[calls] for n, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]


def first_legs(
    legs: CallLog, cells: dict[str, Column], ignored: Flags, notes: list[Note]
) -> Counts:
    """The rows that are calls in the queue, once further legs have been added to them.

    `legs` has an entry for each row, and is changed in place.
    """
    call = None
    if ids := [cells[name] for name in ("first_id", "id") if name in cells]:
        firsts = [first or leg for first, leg in zip(ids[0].cells, ids[-1].cells, strict=True)]
        if len(set(firsts)) < len(firsts) or np.isnan(legs.arrival).any():
            call = read_labels(replace(ids[0], cells=firsts), frozenset())[0]
    further = _join_untimed(legs, call, notes)
    if call is not None:
        further |= _join_by_id(legs, np.where(ignored | further, -1, call), notes)
    if (untimed := np.isnan(legs.arrival) & ~further).any():
        numbers = [cells["arrival"].row_numbers[row] for row in np.flatnonzero(untimed).tolist()]
        notes.append(dropped_untimed(numbers, untimed.mean()))
    if ignored.any():
        marks = all_quoted(
            sorted({cells["outcome"].cells[r] for r in np.flatnonzero(ignored).tolist()}), "or"
        )
        template, calls = "Left out {calls} marked {marks}.", counted(ignored.sum(), "call")
        notes.append(loss(ignored.mean(), "calls-ignored", template, calls=calls, marks=marks))
    if (never_queued := ~legs.answered & (legs.wait == 0) & ~(ignored | further | untimed)).any():
        template = "Left out {calls} that hung up with no time in the queue, as in a menu."
        calls = counted(never_queued.sum(), "call")
        notes.append(loss(never_queued.mean(), "never-queued", template, calls=calls))
    return np.flatnonzero(~(ignored | further | untimed | never_queued))


def _join_untimed(legs: CallLog, call: Counts | None, notes: list[Note]) -> Flags:
    """Add to the call above it each row that has talk but no time. Gives those rows.

    `call` numbers the rows' ids, or has -1.
    """
    timed = ~np.isnan(legs.arrival)
    above = np.maximum.accumulate(np.where(timed, np.arange(timed.size), -1))
    longest = np.nanmax(legs.handle[timed], initial=0)
    joined = ~timed & (above >= 0) & (legs.handle <= _LONGEST_LEG * max(longest, 10 * MINUTE))
    if call is not None:
        joined &= (call < 0) | (call == call[above])
    if joined.any():
        share = legs.handle[joined].sum() / np.nansum(legs.handle)
        calls = np.unique(above[joined])
        legs.handle[calls], legs.answered[calls] = np.nan_to_num(legs.handle[calls]), True
        np.add.at(legs.handle, above[joined], legs.handle[joined])
        template = (
            "Took {rows} with talk but no time for further legs of the call above, and added "
            "the talk, {share:.0%} of all, to that call."
        )
        rows = counted(joined.sum(), "row")
        notes.append(loss(share, "untimed-legs", template, rows=rows, share=float(share)))
    return joined


def _join_by_id(legs: CallLog, call: Counts, notes: list[Note]) -> Flags:
    """Add to a call each row of its id and queue that begins before it is over. Gives those rows.

    A call that passes to another queue arrives there anew.
    """
    joined = np.zeros(call.size, dtype=bool)
    queue = np.zeros_like(call) if legs.queue is None else legs.queue
    order = np.lexsort((legs.arrival, queue, call))
    earlier, later = order[:-1], order[1:]
    same = (call[later] >= 0) & (call[earlier] == call[later]) & (queue[earlier] == queue[later])
    ends = legs.arrival + np.nan_to_num(legs.wait) + np.nan_to_num(legs.handle)
    same &= np.bincount(call + 1)[call[later] + 1] <= _MOST_LEGS
    # An id that mostly comes back later is that of something else, such as a customer.
    if 2 * (same & (legs.arrival[later] <= ends[earlier] + _LONGEST_PAUSE)).sum() < same.sum():
        return joined
    first = -1
    for before, row in zip(earlier[same].tolist(), later[same].tolist(), strict=True):
        first = first if joined[before] else before
        if not legs.arrival[row] <= ends[first] + _LONGEST_PAUSE:
            continue
        joined[row], ends[first] = True, max(ends[first], ends[row])
        is_repeat = all(times[row] == times[before] for times in (legs.arrival, legs.handle))
        if not legs.answered[first]:
            wait = legs.arrival[row] - legs.arrival[first] + legs.wait[row]
            legs.wait[first] = wait if legs.answered[row] else np.fmax(wait, legs.wait[first])
            legs.answered[first], legs.agent[first] = legs.answered[row], legs.agent[row]
            legs.handle[first] = legs.handle[row]
        elif legs.answered[row] and not is_repeat:
            legs.handle[first] = np.nansum(legs.handle[[first, row]]) or np.nan
    if joined.any():
        template = (
            "Joined {rows} to the call with the same id, as its further legs. To count each row "
            "as a call, ignore the id with {@columns}."
        )
        notes.append(
            loss(joined.mean(), "legs-joined", template, rows=counted(joined.sum(), "row"))
        )
    return joined
