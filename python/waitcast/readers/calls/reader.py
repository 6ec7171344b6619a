"""From a table with a row for each call to the calls that reached the queue."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.notes import Listed, Note, Place, assumption, part_of
from ...model.wording import counted, quoted
from .. import vocabulary
from ..columns import Finder
from ..intervals.options import Options
from ..intervals.queues import chosen_queue
from ..lexicon import concepts
from ..numbers import parse_number
from ..rows import check_lengths, data_rows
from ..table import CellError, Column, Problems, RawTable, all_quoted, is_blank, loss, row_list
from .layout import LogLayout, find_columns
from .log import CallLog, first_legs
from .moments import read_moments
from .outcomes import ABANDONED, ANSWERED, IGNORED, UNKNOWN, read_labels, read_outcomes
from .times import DURATIONS, STAMPS, add_stamps, durations_of, waits_and_handle_times

# More broken rows than this share are a sign that the file is misunderstood.
_MOST_BROKEN = 0.05
_MOST_READINGS = 12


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
            if name in STAMPS:
                moments[name] = read_moments(column, notes)
            elif name in DURATIONS:
                values[name] = durations_of(name, cells, table, options, notes)
    with problems.gathered():
        if moments.keys() == cells.keys() & STAMPS:
            weekday = finder.first(table.header, vocabulary.DAY)
            weekdays = None if weekday is None else table.column(weekday)
            calendar = add_stamps(values, moments, cells.get("date"), weekdays, options, notes)
    agent = read_labels(cells["agent"])[0] if "agent" in cells else np.full(len(table.rows), -1)
    with problems.gathered():
        outcome = _outcomes(cells.get("outcome"), layout, values, agent, notes)
    if problems.errors:
        return None

    answered = outcome == ANSWERED
    wait, handle = waits_and_handle_times(cells, values, answered, notes)
    queue, names = read_labels(cells["queue"], frozenset()) if "queue" in cells else (None, ())
    legs = CallLog(
        source=table.source,
        calendar=replace(calendar, zone=options.zone),
        arrival=values["arrival"],
        wait=wait,
        answered=answered,
        handle=handle,
        agent=agent,
        queue=queue if names else None,
        queue_names=names,
        priority=_priorities(cells.get("priority")),
    )
    kept = first_legs(legs, cells, outcome == IGNORED, notes)
    if not kept.size:
        problem = "no call reached the queue. Check the columns read."
        raise InputError.of("no-calls", problem, Place(table.source))
    return legs.select(kept[np.argsort(legs.arrival[kept], kind="stable")])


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


def _priorities(column: Column | None) -> Floats | None:
    if column is None:
        return None
    numbers = {cell: parse_number(cell) for cell in column.distinct()}
    if not numbers or None in numbers.values():
        return None
    return np.array([numbers.get(cell, np.nan) for cell in column.cells], float)


def _outcomes(
    column: Column | None,
    layout: LogLayout,
    values: dict[str, Floats],
    agent: Counts,
    notes: list[Note],
) -> Counts:
    signs: dict[str, Any] = {
        "an answer time": ~np.isnan(values.get("answer", np.nan)),
        "talk time": values.get("talk", np.nan) > 0,
        "an agent": agent >= 0,
    }
    signs = {name: sign for name, sign in signs.items() if np.any(sign)}
    talked = np.logical_or.reduce(list(signs.values())) if signs else None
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
    inferred = ANSWERED if talked is None else np.where(talked, ANSWERED, ABANDONED)
    return np.where(unknown, inferred, outcome)
