"""From a table with a row for each call to the calls that reached the queue."""

from dataclasses import replace

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE, Calendar
from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.wording import counted, listed, numbered, quoted
from .. import columns
from ..durations import parse_duration
from ..handle_times import read_handle_times, unit_in_name
from ..intervals.options import Options
from ..intervals.rows import check_lengths, interval_rows
from ..numbers import decimal_mark, read_amounts
from ..table import Column, Table, is_blank
from .layout import LogLayout, find_columns
from .log import CallLog
from .moments import in_seconds, in_zone, read_moments, with_dates
from .outcomes import ABANDONED, ANSWERED, IGNORED, UNKNOWN, read_agents, read_outcomes

_STAMPS = ("arrival", "menu", "answer", "end")
_DURATIONS = ("talk", "wait", "hold", "wrap")


def read_log(table: Table, layout: LogLayout, options: Options, notes: list[str]) -> CallLog:
    given = {n.removesuffix("_column"): v for n, v in vars(layout).items() if n != "outcomes"}
    given["arrival"] = layout.arrival_column or options.time_column
    given["talk"] = layout.talk_column or options.aht_column
    at = find_columns(table, given | {"date": options.date_column, "queue": options.queue_column})
    remarks = list(table.notes)
    table = interval_rows(table, columns.TimeColumns(at["arrival"], at.get("date")), remarks)
    check_lengths(table, max(at.values()))
    table = _one_queue(table, at.pop("queue", None), options.queue, remarks)
    cells = {what: table.column(position) for what, position in at.items()}
    if "talk" in cells and "wait" in cells and not any(map(is_blank, set(cells["wait"].cells))):
        cells.pop("end", None)
    read = [f"{what} {quoted(c.name)}" for what, c in cells.items() if what != "menu"]
    notes.append(f"Read {counted(len(table.rows), 'call')}: {listed(read, most=len(read))}.")
    notes += remarks

    values, calendar = _stamps(cells, options, notes)
    for what in _DURATIONS:
        if what in cells:
            values[what] = _durations(what, cells[what], table.separator, options, notes)
    agent = read_agents(cells["agent"]) if "agent" in cells else np.full(len(table.rows), -1)
    outcome = _outcomes(cells.get("outcome"), layout, values, agent, notes)
    wait, handle = _times(cells, values, outcome == ANSWERED, notes)

    never_queued = (outcome == ABANDONED) & (wait == 0)
    if (ignored := outcome == IGNORED).any():
        words = {cells["outcome"].cells[row] for row in np.flatnonzero(ignored).tolist()}
        marks = listed([quoted(word) for word in sorted(words)], last="or")
        notes.append(f"Left out {counted(ignored.sum(), 'call')} marked {marks}.")
    if never_queued.any():
        notes.append(
            f"Left out {counted(never_queued.sum(), 'call')} that hung up with no time in the "
            "queue, as in a menu."
        )
    kept = np.flatnonzero(~ignored & ~never_queued & ~np.isnan(values["arrival"]))
    if not kept.size:
        raise InputError(f"{table.source}: no call reached the queue. Check the columns read.")
    log = CallLog(
        table.source, calendar, values["arrival"], wait, outcome == ANSWERED, handle, agent
    )
    return log.select(kept[np.argsort(log.arrival[kept], kind="stable")])


def _one_queue(table: Table, at: int | None, wanted: str | None, notes: list[str]) -> Table:
    if at is None:
        if wanted is not None:
            raise columns.missing(table, "holds the queue", "Name it with --queue-column.")
        return table
    column = table.column(at)
    queues = column.distinct()
    names = listed([quoted(name) for name in queues], most=20)
    if wanted is None:
        if len(queues) > 1:
            notes.append(f"The queues {names} were fitted as one (--queue).")
        return table
    if wanted not in queues:
        raise InputError(f"No queue is called {quoted(wanted)}. The queues are {names}.")
    chosen = table.select([row for row, name in enumerate(column.cells) if name == wanted])
    return replace(chosen, source=f"{table.source}, queue {quoted(wanted)}")


def _stamps(
    cells: dict[str, Column], options: Options, notes: list[str]
) -> tuple[dict[str, Floats], Calendar]:
    """The arrival in seconds since 1970, and the answer and the end in seconds after it."""
    moments = {what: read_moments(cells[what], notes) for what in _STAMPS if what in cells}
    dated_apart = "date" in cells and not moments["arrival"].has_dates
    if dated_apart:
        moments["arrival"] = with_dates(moments["arrival"], cells["date"])
    if not moments["arrival"].has_dates:
        raise InputError(
            f"{cells['arrival'].source}: column {quoted(cells['arrival'].name)} has no dates. "
            "Name the column with the date with --date-column."
        )
    dated = {what: each for what, each in moments.items() if each.has_dates}
    seconds, calendar = in_seconds(list(dated.values()), options.date_order, options.year, notes)
    values = dict(zip(dated, seconds, strict=True))
    arrival, clock = values["arrival"], moments["arrival"].clock
    for what in moments.keys() & {"answer", "end"}:
        if what in dated:
            values[what] = values[what] - arrival
        else:
            later = moments[what].clock - clock
            later = np.where(later < -DAY / 2, later + DAY, later)
            # 0:00:00 stands for "never", unless midnight was near.
            never = (moments[what].clock == 0) & (np.abs(later) > 10 * MINUTE)
            values[what] = np.where(never, np.nan, later)
    if dated_apart and "menu" in moments:
        # The date is that on which the call entered the menu.
        values["arrival"] = arrival + DAY * (moments["menu"].clock - clock > DAY / 2)
    values["arrival"] = in_zone(values["arrival"], calendar, cells["arrival"], options.zone, notes)
    return values, calendar


def _durations(
    what: str, column: Column, separator: str, options: Options, notes: list[str]
) -> Floats:
    mark = decimal_mark(column, separator, options.decimal, notes)
    unit = unit_in_name(column.name) or options.aht_unit
    if what == "talk":
        return read_handle_times(column, unit, mark, HOUR, notes)
    problem = f"is not a duration. Write 45, 0:45 or 1{mark}5min."
    return read_amounts(column, lambda cell: parse_duration(cell, unit, mark), problem)


def _outcomes(
    column: Column | None,
    layout: LogLayout,
    values: dict[str, Floats],
    agent: Counts,
    notes: list[str],
) -> Counts:
    outcome = read_outcomes(column, layout.outcomes) if column else np.full(agent.size, UNKNOWN)
    if (outcome != UNKNOWN).all():
        return outcome
    signs = {
        "an answer time": ~np.isnan(values.get("answer", np.nan)),
        "talk time": values.get("talk", np.nan) > 0,
        "an agent": agent >= 0,
    }
    signs = {name: sign for name, sign in signs.items() if np.any(sign)}
    which = "Calls" if column is None else f"The {counted((outcome == UNKNOWN).sum(), 'call')}"
    rule = f"if they have {listed(list(signs), last='or')}" if signs else "for want of any sign"
    notes.append(f"{which} with no outcome count as answered {rule} (--outcome-column).")
    answered = np.array(list(signs.values())).any(axis=0) if signs else True
    return np.where(outcome == UNKNOWN, np.where(answered, ANSWERED, ABANDONED), outcome)


def _times(
    cells: dict[str, Column], values: dict[str, Floats], answered: Flags, notes: list[str]
) -> tuple[Floats, Floats]:
    """The wait and the handle time, from durations or from the gaps between stamps."""
    unknown = np.full(answered.size, np.nan)

    def gap(what: str, since: Floats | float, wanted: Flags) -> Floats:
        if what not in values:
            return unknown
        return _not_negative(cells[what], np.where(wanted, values[what] - since, np.nan), notes)

    end, talk = values.get("end", unknown), values.get("talk", unknown)
    wait = values["wait"] if "wait" in values and "answer" not in values else unknown
    if "answer" in values:
        wait = gap("answer", 0, answered)
    elif "wait" in values:
        # Many systems leave a wait of nothing empty.
        wait = np.where(answered & np.isnan(wait) & ~np.any(wait == 0), 0, wait)
    elif "talk" in values:
        wait = gap("end", talk + np.nan_to_num(values.get("hold", 0)), answered)
    wait = np.where(np.isnan(wait) & ~answered, values.get("wait", unknown), wait)
    wait = np.where(np.isnan(wait), gap("end", 0, np.isnan(wait) & ~answered), wait)
    if "talk" not in values:
        talk = gap("end", wait, answered & ~np.isnan(end))
    after = np.nan_to_num(values.get("hold", 0)) + np.nan_to_num(values.get("wrap", 0))
    return wait, np.where(answered & (talk > 0), talk + after, np.nan)


def _not_negative(column: Column, gaps: Floats, notes: list[str]) -> Floats:
    """A few seconds are the difference between two clocks. More is a fault, or a clock change."""
    wrong = np.flatnonzero(gaps < -10)
    if wrong.size > max(2, 0.05 * gaps.size):
        raise column.error(
            int(wrong[0]),
            f"comes too early for its call, as in {counted(wrong.size - 1, 'other row')}. If the "
            "column holds durations, name it with --wait-column or --talk-column.",
        )
    if wrong.size:
        rows = numbered("row", [column.row_numbers[row] for row in wrong.tolist()])
        notes.append(f"Passed over {quoted(column.name)} where it is too early: {rows}.")
    return np.where(gaps < -10, np.nan, np.maximum(gaps, 0))
