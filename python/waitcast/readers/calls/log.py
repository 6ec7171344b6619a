"""The wait and handle time in each row of a log, and rows that are further legs of one call.

A transfer leaves such a row, and so does a phone that rings without an answer.
"""

from typing import NamedTuple

import numpy as np

from ...model.calendar import MINUTE
from ...model.checks import Counts, Flags, Floats
from ...model.notes import Note, assumption, warning
from ...model.wording import counted, quoted
from ..table import Column, loss, row_list

_LONGEST_PAUSE = MINUTE
_MOST_LEGS = 20
# A last row with more talk than this many of the longest call is a total.
_LONGEST_LEG = 5


class Legs(NamedTuple):
    """A value for each row of a log. Times are seconds, and NaN where unknown."""

    arrival: Floats
    wait: Floats
    answered: Flags
    handle: Floats
    agent: Counts


def join_untimed(legs: Legs, call: Counts | None, notes: list[Note]) -> Flags:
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


def join_by_id(legs: Legs, call: Counts, queue: Counts, notes: list[Note]) -> Flags:
    """Add to a call each row of its id and queue that begins before it is over. Gives those rows.

    A call that passes to another queue arrives there anew.
    """
    joined = np.zeros(call.size, dtype=bool)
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
        if not legs.answered[first]:
            wait = legs.arrival[row] - legs.arrival[first] + legs.wait[row]
            legs.wait[first] = wait if legs.answered[row] else np.fmax(wait, legs.wait[first])
            legs.answered[first], legs.agent[first] = legs.answered[row], legs.agent[row]
            legs.handle[first] = legs.handle[row]
        elif legs.answered[row] and (legs.arrival[row], legs.handle[row]) != (
            legs.arrival[before],
            legs.handle[before],
        ):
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


def waits_and_handle_times(
    cells: dict[str, Column], values: dict[str, Floats], answered: Flags, notes: list[Note]
) -> tuple[Floats, Floats]:
    """From durations, or from the gaps between stamps. `values` has seconds after the arrival."""
    unknown = np.full(answered.size, np.nan)
    if "duration" in values:
        role = "end" if "talk" in values or _includes_wait(values) else "talk"
        cells, values = cells | {role: cells["duration"]}, values | {role: values["duration"]}

    def gap(name: str, since: Floats | float, wanted: Flags) -> Floats:
        if name not in values:
            return unknown
        return _not_negative(cells[name], np.where(wanted, values[name] - since, np.nan), notes)

    end, talk = values.get("end", unknown), values.get("talk", unknown)
    wait = unknown
    if "answer" in values:
        wait = gap("answer", 0, answered)
    elif "wait" in values:
        # Many systems leave a wait of nothing empty.
        wait = values["wait"]
        wait = np.where(answered & np.isnan(wait) & ~np.any(wait == 0), 0, wait)
    elif "talk" in values:
        wait = gap("end", talk + np.nan_to_num(values.get("hold", 0)), answered)
    wait = np.where(np.isnan(wait) & ~answered, values.get("wait", unknown), wait)
    wait = np.where(np.isnan(wait), gap("end", 0, np.isnan(wait) & ~answered), wait)
    if "talk" not in values and "end" in values:
        has_waits = bool(values.keys() & {"answer", "wait"})
        talk = gap("end", wait if has_waits else 0, answered & ~np.isnan(end))
        if not has_waits:
            template = (
                "each call's whole length was taken for its handle time, which overstates it if "
                "callers waited. Name the wait with {@wait_column}, or give {@aht}."
            )
            notes.append(warning("wait-counted-as-talk", template, cells["end"].place()))
    after = np.nan_to_num(values.get("hold", 0)) + np.nan_to_num(values.get("wrap", 0))
    return wait, np.where(answered & (talk > 0), talk + after, np.nan)


def _includes_wait(values: dict[str, Floats]) -> bool:
    """Whether a call's "duration" runs from its arrival: then it is never less than the wait."""
    wait = values.get("wait", values.get("answer"))
    return wait is None or not (values["duration"] < wait - 2).mean() > 0.01


def _not_negative(column: Column, gaps: Floats, notes: list[Note]) -> Floats:
    """A few seconds are the difference between two clocks. More is a fault, or a clock change."""
    wrong = np.flatnonzero(gaps < -10)
    if wrong.size > max(2, 0.05 * gaps.size):
        raise column.error(
            int(wrong[0]),
            "stamp-too-early",
            "comes too early for its call, as in {rows}. If the column holds durations, name it "
            "with {@wait_column} or {@talk_column}.",
            rows=counted(wrong.size - 1, "other row"),
        )
    if wrong.size:
        rows = row_list([column.row_numbers[row] for row in wrong.tolist()])
        template, heading = (
            "Passed over {heading} where it is too early: {rows}.",
            quoted(column.name),
        )
        notes.append(assumption("stamps-passed-over", template, heading=heading, rows=rows))
    return np.where(gaps < -10, np.nan, np.maximum(gaps, 0))
