"""From one queue's table to its forecast: read, lay out, find the hours, and fill the gaps."""

from typing import NamedTuple

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE
from ...model.forecast import Forecast
from ...model.notes import Note
from .. import limits, vocabulary
from ..clock_changes import on_local_clock
from ..rows import check_lengths
from ..stamps import TimeColumns, find_times, first_stamps, read_stamps
from ..table import Problems, RawTable
from .closures import calls_by_slot
from .demand import describe_demand, find_demand, read_demand
from .filling import fill_agents, fill_calls, fill_handle_times
from .grid import Grid, Timeline, lay_out, timeline
from .hours import open_slots
from .options import Options
from .ordering import in_order
from .own_files import open_marks
from .stated import StatedColumns


class Assembled(NamedTuple):
    forecast: Forecast
    timeline: Timeline
    """Puts any other column of the table in the order of the forecast's rows."""


def assemble(name: str, table: RawTable, options: Options) -> Assembled:
    """The forecast in one queue's table. One error names all that is wrong with its cells."""
    # What was made of the rows is told first, and then these remarks on how they were written.
    remarks, problems = list(table.notes), Problems()
    times = find_times(table, options.finder)
    columns = find_demand(table, options, remarks, problems)
    if not problems.errors:
        check_lengths(table, max(*times.positions(), *columns.positions()))
    step = HOUR  # For checking the figures, where the times cannot be read.
    with problems.gathered():
        grid = _read_grid(table, times, options, remarks)
        step = grid.step
    demand = read_demand(table, columns, options, step, remarks, problems)
    problems.raise_any()

    notes = [describe_demand(table, times.positions(), columns, demand, step)]
    grid, by_slot = calls_by_slot(grid, demand.calls, notes)
    marks = open_marks(table)
    marked = None if marks is None else grid.spread(marks) > 0
    by_date, counts = not options.of_history, by_slot
    if demand.agents is not None:  # With nobody on duty, a zero is no sign of being open.
        counts = np.where((by_slot == 0) & (grid.spread(demand.agents) == 0), np.nan, by_slot)
    is_open = open_slots(grid, counts, options.open_hours, notes, marked, by_date) & grid.exists
    line = timeline(grid, is_open)
    limits.check(table.source, line.slots.size, limits.MOST_ROWS, "intervals, given or filled")

    calls, filled = fill_calls(table.source, grid, by_slot, is_open, line, demand.calls, notes)
    aht, aht_filled, agents = None, np.zeros(calls.size, dtype=bool), None
    if demand.aht is not None:
        aht, aht_filled = fill_handle_times(table.source, grid, line, demand.aht, calls, notes)
    if demand.agents is not None:
        agents = fill_agents(grid, line, demand.agents, notes)

    others = StatedColumns(table, options, line, remarks)
    low, high = others.range_of_calls(calls)
    stated = others.read(demand.calls, columns.roster, grid.days.size)
    forecast = Forecast(
        line.times,
        calls,
        options.aht if aht is None else aht,
        interval=step,
        open=line.is_open,
        agents=agents,
        timezone=options.zone,
        name=name,
        source=table.source,
        calls_low=low,
        calls_high=high,
        forecast_error=options.forecast_error or 0.0,
        filled=filled,
        aht_filled=aht_filled,
        _calendar=grid.calendar,
        _elapsed=line.elapsed,
        _stated=stated,
        notes=dict.fromkeys([*notes, *remarks]),
        _behaviour=options.behaviour,
    )
    return Assembled(forecast, line)


def _read_grid(table: RawTable, times: TimeColumns, options: Options, notes: list[Note]) -> Grid:
    stamps = read_stamps(table, times, options.date_order, options.year, notes)
    order = in_order(on_local_clock(stamps, options.zone, notes), options.zone, notes)
    written = _written_length(table, options, times.time)
    return lay_out(order, options.interval, written, options.zone, notes)


def _written_length(table: RawTable, options: Options, start: int) -> int | None:
    """A row's length, where a column gives each row's end. That may be a second or minute short."""
    end = options.finder.first(table.header, vocabulary.INTERVAL_END)
    if end is None:
        return None
    pairs = zip(first_stamps(table, start), first_stamps(table, end), strict=False)
    lengths = {(last - first) % DAY for (_, first), (_, last) in pairs}
    length = lengths.pop() if len(lengths) == 1 else 0
    length += MINUTE if length % (5 * MINUTE) == 4 * MINUTE else 0
    return length if length >= MINUTE and not DAY % length else None
