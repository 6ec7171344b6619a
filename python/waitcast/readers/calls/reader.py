"""From a table with a row for each call to the calls that reached the queue."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE, Calendar
from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.notes import Listed, Note, Place, assumption, part_of
from ...model.wording import counted, quoted
from .. import vocabulary
from ..columns import Finder
from ..durations import is_about_patients, read_durations, read_handle_times, unit_in_name
from ..intervals.options import Options
from ..intervals.queues import chosen_queue
from ..lexicon import concepts
from ..numbers import decimal_mark, parse_number
from ..rows import check_lengths, data_rows, dropped_untimed
from ..table import CellError, Column, Problems, RawTable, all_quoted, is_blank, loss, row_list
from .layout import LogLayout, find_columns
from .legs import Legs, join_by_id, join_untimed, waits_and_handle_times
from .moments import CallTimes, in_seconds, in_zone, read_moments, with_dates
from .outcomes import ABANDONED, ANSWERED, IGNORED, UNKNOWN, read_labels, read_outcomes

_STAMPS = ("arrival", "menu", "answer", "end")
_DURATIONS = ("talk", "wait", "hold", "wrap", "duration")
# More broken rows than this share are a sign that the file is misunderstood.
_MOST_BROKEN = 0.05
_MOST_READINGS = 12


@dataclass(frozen=True)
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


def read_log(table: RawTable, layout: LogLayout, options: Options, notes: list[Note]) -> CallLog:
    """The calls. A few rows that cannot be read are dropped and listed."""
    finder = layout.finder(options)
    guesses: list[Note] = []
    positions = find_columns(table, finder, guesses)
    dates = [positions["date"]] if "date" in positions else []
    table = data_rows(table, positions["arrival"], dates, keep_untimed=True)
    rows, broken = len(table.rows), set[int]()
    first_error = None
    for _ in range(_MOST_READINGS):
        remarks, problems = [*table.notes, *guesses], Problems()
        with problems.gathered():
            check_lengths(table, max(positions.values()))
            log = _read_calls(table, positions, layout, finder, options, remarks, problems)
        if not problems.errors:
            break
        first_error = first_error or problems.errors[0]
        faulty = [e.row_numbers if isinstance(e, CellError) else () for e in problems.errors]
        broken = broken.union(*faulty)
        if not any(faulty) or len(broken) > _MOST_BROKEN * rows:
            break
        table = table.select([at for at, n in enumerate(table.row_numbers) if n not in broken])
    problems.raise_any()
    if first_error is not None:
        template = "Dropped {rows}, which could not be read. For example, {reason}"
        values = {"rows": row_list(sorted(broken)), "reason": first_error.note}
        remarks.append(loss(len(broken) / rows, "broken-rows-dropped", template, **values))
    assert log is not None
    notes += dict.fromkeys(remarks)
    return log


def _read_calls(
    table: RawTable,
    positions: dict[str, int],
    layout: LogLayout,
    finder: Finder,
    options: Options,
    notes: list[Note],
    problems: Problems,
) -> CallLog | None:
    """The calls, or None with errors in `problems`."""
    table = _chosen_rows(table, positions, finder, options.queue, notes)
    cells = {name: table.column(at) for name, at in positions.items() if name != "direction"}
    if "talk" in cells and "wait" in cells and not any(map(is_blank, set(cells["wait"].cells))):
        cells = {name: column for name, column in cells.items() if name not in ("end", "duration")}
    unlisted = ("menu", "queue", "priority", "id", "first_id")
    read = Listed([f"{name} {quoted(c.name)}" for name, c in cells.items() if name not in unlisted])
    calls = counted(len(table.rows), "call")
    notes.insert(
        0, assumption("columns-read", "Read {calls}: {columns}.", calls=calls, columns=read)
    )

    values: dict[str, Floats] = {}
    moments = {}
    for name, column in cells.items():
        with problems.gathered():
            if name in _STAMPS:
                moments[name] = read_moments(column, notes)
            elif name in _DURATIONS:
                values[name] = _durations(name, cells, table, options, notes)
    with problems.gathered():
        if moments.keys() == cells.keys() & _STAMPS:
            weekday = finder.first(table.header, vocabulary.DAY)
            weekdays = None if weekday is None else table.column(weekday)
            calendar = _add_stamps(values, moments, cells.get("date"), weekdays, options, notes)
    nobody = np.full(len(table.rows), -1)
    agent = read_labels(cells["agent"])[0] if "agent" in cells else nobody.copy()
    with problems.gathered():
        outcome = _outcomes(cells.get("outcome"), layout, values, agent, notes)
    if problems.errors:
        return None

    answered = outcome == ANSWERED
    wait, handle = waits_and_handle_times(cells, values, answered, notes)
    legs = Legs(values["arrival"], wait, answered, handle, agent)
    queue, names = read_labels(cells["queue"], frozenset()) if "queue" in cells else (nobody, ())
    kept = _first_legs(legs, cells, queue, outcome == IGNORED, notes)
    if not kept.size:
        problem = "no call reached the queue. Check the columns read."
        raise InputError.of("no-calls", problem, Place(table.source))
    log = CallLog(
        table.source,
        replace(calendar, zone=options.zone),
        *legs,
        queue if names else None,
        names,
        _priorities(cells.get("priority")),
    )
    return log.select(kept[np.argsort(log.arrival[kept], kind="stable")])


def _chosen_rows(
    table: RawTable,
    positions: dict[str, int],
    finder: Finder,
    wanted: str | None,
    notes: list[Note],
) -> RawTable:
    """The incoming calls of the `wanted` queue, or of all."""
    if "direction" in positions:
        column = table.column(positions["direction"])
        outgoing = {cell for cell in column.distinct() if "outbound" in concepts(cell)}
        rows = [row for row, cell in enumerate(column.cells) if cell not in outgoing]
        if 0 < len(rows) < len(table.rows):
            template = (
                "Left out {calls} that went out. To keep them, ignore {heading} with {@columns}."
            )
            count, heading = len(table.rows) - len(rows), quoted(column.name)
            values = {"calls": counted(count, "call"), "heading": heading}
            notes.append(loss(count / len(table.rows), "outbound-calls", template, **values))
            table = table.select(rows)
    if "queue" not in positions:
        if wanted is not None:
            raise finder.missing(table, vocabulary.QUEUE)
        return table
    column = table.column(positions["queue"])
    if wanted is None:
        if len(queues := column.distinct()) > 1:
            template = "The queues {queues} were fitted as one{?queue}."
            notes.append(assumption("queues-pooled", template, queues=all_quoted(queues)))
        return table
    name = chosen_queue(table.source, column.distinct(), wanted)
    chosen = table.select([row for row, cell in enumerate(column.cells) if cell == name])
    return replace(chosen, source=part_of(table.source, "queue", name))


def _first_legs(
    legs: Legs, cells: dict[str, Column], queue: Counts, ignored: Flags, notes: list[Note]
) -> Counts:
    """The rows that are calls in the queue, once further legs have been added to them."""
    call = None
    if ids := [cells[name] for name in ("first_id", "id") if name in cells]:
        firsts = [first or leg for first, leg in zip(ids[0].cells, ids[-1].cells, strict=True)]
        if len(set(firsts)) < len(firsts) or np.isnan(legs.arrival).any():
            call = read_labels(replace(ids[0], cells=firsts), frozenset())[0]
    further = join_untimed(legs, call, notes)
    if call is not None:
        further |= join_by_id(legs, np.where(ignored | further, -1, call), queue, notes)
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


def _priorities(column: Column | None) -> Floats | None:
    numbers = {cell: parse_number(cell) for cell in column.distinct()} if column else {}
    if column is None or not numbers or None in numbers.values():
        return None
    return np.array([numbers.get(cell, np.nan) for cell in column.cells], float)


def _add_stamps(
    values: dict[str, Floats],
    moments: dict[str, CallTimes],
    dates: Column | None,
    weekdays: Column | None,
    options: Options,
    notes: list[Note],
) -> Calendar:
    """Add the arrival in seconds since 1970, and the answer and the end in seconds after it."""
    column = moments["arrival"].column
    dated_apart = dates is not None and not moments["arrival"].has_dates
    if dates is not None and dated_apart:
        moments["arrival"] = with_dates(moments["arrival"], dates)
    if not moments["arrival"].has_dates:
        problem = "there are no dates. Name the column with the date with {@date_column}."
        raise InputError.of("no-date", problem, column.place())
    dated = [name for name in _STAMPS if name in moments and moments[name].has_dates]
    seconds, calendar = in_seconds(
        [moments[name] for name in dated], options.date_order, options.year, weekdays, notes
    )
    absolute = dict(zip(dated, seconds, strict=True))
    arrival, clock = absolute["arrival"], moments["arrival"].clock
    for name in moments.keys() & {"answer", "end"}:
        if name in dated:
            values[name] = absolute[name] - arrival
        else:
            later = moments[name].clock - clock
            later = np.where(later < -DAY / 2, later + DAY, later)
            # 0:00:00 stands for "never", unless midnight was near.
            never = (moments[name].clock == 0) & (np.abs(later) > 10 * MINUTE)
            values[name] = np.where(never, np.nan, later)
    if dated_apart and "menu" in moments:
        # The date is that on which the call entered the menu.
        arrival = arrival + DAY * (moments["menu"].clock - clock > DAY / 2)
    values["arrival"] = in_zone(arrival, calendar, column, options.zone, notes)
    return calendar


def _durations(
    name: str, cells: dict[str, Column], table: RawTable, options: Options, notes: list[Note]
) -> Floats:
    column = cells[name]
    mark = decimal_mark(column, table.separator, options.decimal, notes)
    unit = unit_in_name(column.name) or options.aht_unit
    if name == ("talk" if "talk" in cells else "duration"):
        of_patients = is_about_patients(table.header)
        return read_handle_times([(column, mark)], unit, HOUR, notes, of_patients=of_patients)
    return read_durations(column, mark, unit)


def _outcomes(
    column: Column | None,
    layout: LogLayout,
    values: dict[str, Floats],
    agent: Counts,
    notes: list[Note],
) -> Counts:
    signs = {
        "an answer time": ~np.isnan(values.get("answer", np.nan)),
        "talk time": values.get("talk", np.nan) > 0,
        "an agent": agent >= 0,
    }
    signs = {name: sign for name, sign in signs.items() if np.any(sign)}
    talked = np.array(list(signs.values())).sum(axis=0) > 0 if signs else None
    outcome = np.full(agent.size, UNKNOWN)
    if column is not None:
        outcome = read_outcomes(column, layout.outcomes, talked, notes)
    if not (unknown := outcome == UNKNOWN).any():
        return outcome
    notes.append(
        assumption(
            "outcome-inferred",
            "{calls} with no outcome count as answered "
            + ("if they have {signs}" if signs else "for want of any sign")
            + "{?outcome_column}.",
            calls="Calls" if column is None else f"The {counted(unknown.sum(), 'call')}",
            signs=Listed(list(signs), "or"),
        )
    )
    return np.where(
        unknown, np.where(True if talked is None else talked, ANSWERED, ABANDONED), outcome
    )
