"""The figures that a queue's table gives for each row, before anything is filled."""

from typing import NamedTuple

import numpy as np

from ...model.checks import Floats
from ...model.errors import InputError
from ...model.wording import describe_duration, listed, quoted
from .. import columns
from ..handle_times import add_up, read_handle_time_parts
from ..numbers import decimal_mark, read_numbers
from ..stamps import read_stamps
from ..table import Column, Table
from . import file_metadata
from .clock_changes import on_local_clock
from .grid import Grid, lay_out
from .measures import Measures, check_not_a_rate, find_measures
from .options import Options
from .ordering import in_order
from .rows import check_lengths


class Figures(NamedTuple):
    """A value for each row of the table, with NaN where it gives none."""

    table: Table
    grid: Grid
    columns_read: str
    calls: Floats
    aht: Floats | None
    agents: Floats | None
    marked_open: Floats | None
    """The `open` column of a file that waitcast wrote."""
    leaving: Floats | None
    """Likewise, if the agents are those whom it describes."""


def read_figures(table: Table, options: Options, notes: list[str]) -> Figures:
    """The volumes, and the handle times and agents where they are wanted."""
    times = columns.find_times(table, options.time_column, options.date_column)
    measures = find_measures(table, options)
    check_lengths(table, max(*times.positions(), *measures.positions()))
    stamps = read_stamps(table, times, options.date_order, options.year, notes)
    stamps = on_local_clock(stamps, options.zone, notes)
    grid = lay_out(in_order(stamps, options.zone, notes), options, notes)
    check_not_a_rate(table, measures.calls[0], grid.step)

    def marked(positions: list[int], fix: str) -> list[tuple[Column, str]]:
        parts = [table.column(at) for at in positions]
        if all(part.is_empty() for part in parts):
            raise InputError(f"{table.source}: column {quoted(parts[0].name)} is empty. {fix}")
        return [(p, decimal_mark(p, table.separator, options.decimal, notes)) for p in parts]

    def counts(positions: list[int], fix: str) -> Floats:
        return add_up([read_numbers(*part) for part in marked(positions, fix)])

    # What waitcast wrote is in seconds, and says which rows are open.
    own = file_metadata.is_own_output(table)
    calls = counts(measures.calls, "Check --calls-column.")
    aht = None
    if measures.aht:
        unit = options.aht_unit or ("s" if own else None)
        handled = counts(measures.handled, "Give --aht.") if measures.handled else None
        parts = marked(measures.aht, "Give --aht.")
        aht = read_handle_time_parts(parts, handled, unit, grid.step, notes)
    fix = "Check --agent-column." if options.of_history else "Give --agents."
    agents = counts(measures.agents, fix) if measures.agents else None
    marked_open = _open_marks(table) if own else None
    read = [quoted(table.header[at]) for at in times.positions()]
    read += _describe(table, measures, calls, aht)
    leaving, roster = None, [table.header[at] for at in measures.agents]
    if own and "leaving" in table.header and roster in (["agents"], ["scheduled"]):
        column = table.column(table.header.index("leaving"))
        if not column.is_empty():
            leaving = counts([table.header.index("leaving")], "")
            read.append(quoted(column.name))
    return Figures(
        table, grid, listed(read, most=len(read)), calls, aht, agents, marked_open, leaving
    )


def _open_marks(table: Table) -> Floats:
    column = table.column(table.header.index("open"))
    marks = {"1": 1.0, "1.0": 1.0, "true": 1.0, "0": 0.0, "0.0": 0.0, "false": 0.0}
    for cell in dict.fromkeys(column.cells):
        if cell.lower() not in marks:
            raise column.error_at(cell, "does not say if the row is open. Write 1 or 0.")
    return np.array([marks[cell.lower()] for cell in column.cells])


def _describe(table: Table, measures: Measures, calls: Floats, aht: Floats | None) -> list[str]:
    def joined(positions: list[int]) -> str:
        return " + ".join(quoted(table.header[at]) for at in positions)

    handle_time = " / ".join(map(joined, filter(None, (measures.aht, measures.handled))))
    if aht is not None and (both := (aht > 0) & (calls > 0)).any():
        # A wrong unit shows here at once.
        handle_time += f" (mean {describe_duration(np.average(aht[both], weights=calls[both]))})"
    return list(filter(None, (joined(measures.calls), handle_time, joined(measures.agents))))
