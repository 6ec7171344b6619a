"""From a file's figures to a forecast: what is closed, what is filled, and the openings."""

import numpy as np

from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.forecast import Forecast, Stated
from ...model.notes import assumption, phrase
from ...model.runs import runs
from ...model.wording import counted, describe_duration, quoted
from .. import limits, names
from . import file_metadata
from .closures import describe_absent_dates, describe_hours, evident_open
from .figures import Figures
from .filling import describe_filled, fill_volumes, from_neighbours, from_row_above
from .grid import Grid
from .options import Options
from .timeline import timeline


def assemble(name: str, figures: Figures, options: Options, earlier: list[str]) -> Forecast:
    grid, table = figures.grid, figures.table
    notes = [
        f"Read {counted(len(table.rows), 'row')} of {describe_duration(grid.step)} "
        f"from the columns {figures.columns_read}."
    ]
    given_calls = grid.spread(figures.calls)
    open_slots = _open_slots(figures, given_calls, options.open_hours, notes) & grid.exists
    line = timeline(grid, open_slots)
    limits.check(table.source, line.slots.size, limits.MOST_ROWS, "intervals, given or filled")
    times, is_open = grid.times.ravel()[line.slots], open_slots.ravel()[line.slots]
    calls = line.given(figures.calls)
    filled = is_open & np.isnan(calls)
    by_slot = fill_volumes(table.source, grid, given_calls, open_slots, notes).ravel()
    calls[filled] = by_slot[line.slots[filled]]
    if (copied := filled & ~np.isnan(given_calls.ravel()[line.slots])).any():
        rule = "as in the hour before the clocks went back"
        notes.append(describe_filled(grid, "missing volume", rule, times[copied].tolist()))
    spans = runs(is_open, line.elapsed, grid.step)

    if figures.aht is None:
        # A history may have none. Its queues are never solved, so any time will do.
        given_aht = np.full(times.size, options.aht or 1, dtype=float)
        if unused := names.AHT.matches(table.header):
            notes.append(f"--aht stands in for the column {quoted(table.header[unused[0]])}.")
    else:
        given_aht = line.given(figures.aht)
    service_time = _service_times(table.source, line.elapsed, given_aht, is_open & (calls > 0))
    aht_filled = is_open & (np.isnan(given_aht) | ((given_aht == 0) & (calls > 0)))
    if aht_filled.any():
        starts = times[aht_filled].tolist()
        notes.append(describe_filled(grid, "handle time", "from the rows beside them", starts))

    agents = None
    if figures.agents is not None:
        agents = _roster(grid, times, line.given(figures.agents), is_open, spans, notes)

    own = figures.marked_open is not None
    goal, within = (None, None) if own else file_metadata.stated_target(table)
    patience, forecast_error = file_metadata.stated_callers(table)
    sign = None if own else file_metadata.sign_of_history(table, grid, figures.calls)
    return Forecast(
        times,
        calls,
        np.where(aht_filled, service_time, given_aht),
        interval=grid.step,
        open=is_open,
        agents=agents,
        timezone=options.zone,
        name=name,
        source=table.source,
        forecast_error=options.forecast_error or 0.0,
        filled=filled,
        aht_filled=aht_filled,
        calendar=grid.calendar,
        elapsed=line.elapsed,
        stated=Stated(
            goal=goal,
            within=within,
            patience=patience,
            forecast_error=forecast_error,
            leaving=None if figures.leaving is None else line.given(figures.leaving),
            sign_of_history=phrase("{sign}", sign=sign) if sign else None,
        ),
        notes=[assumption("read", "{text}", text=text) for text in (*notes, *earlier)],
        behaviour=options.behaviour,
    )


def _open_slots(figures: Figures, calls: Floats, hours: str | None, notes: list[str]) -> Flags:
    grid = figures.grid
    if hours is not None:
        from .stated_hours import stated_open  # Late, to spare the start-up its patterns.

        is_open, why = stated_open(hours, grid), "as --open says"
    elif figures.marked_open is not None:
        is_open, why = grid.spread(figures.marked_open) > 0, 'as the column "open" says'
    else:
        is_open, why = evident_open(grid, calls), "going by the calls (--open)"
    is_open = is_open & grid.in_horizon
    if hours is not None and not is_open.any():
        raise InputError(f"--open: {quoted(hours)} leaves out every row of the file.")

    notes.append(f"{describe_hours(grid, is_open)}, {why}.")
    if absent := describe_absent_dates(grid):
        notes.append(absent)
    unserved = calls[~is_open & (calls > 0)]
    if unserved.size:
        notes.append(
            f"Left out {counted(unserved.sum(), 'call')} in {counted(unserved.size, 'closed row')}."
        )
    return is_open


def _service_times(source: str, times: Counts, aht: Floats, has_calls: Flags) -> Floats:
    """A positive time for every row: calls that are under way go on through a row without any."""
    if (aht > 0).any():
        return from_neighbours(times, aht, aht > 0)
    if has_calls.any():
        raise InputError(f"{source}: no row has a handle time above zero. Give --aht.")
    return np.ones(aht.size)  # Nobody is ever served, so any time will do.


def _roster(
    grid: Grid,
    times: Counts,
    given: Floats,
    is_open: Flags,
    spans: list[slice],
    notes: list[str],
) -> Floats:
    missing = is_open & np.isnan(given)
    if not missing.any():
        return given
    agents, carried = given.copy(), from_row_above(given)
    for rows in spans:
        # Last night's crew, or the zero of a closed row, says nothing of this opening's.
        alone = np.isnan(given[rows]).all()
        agents[rows] = carried[rows] if alone else from_row_above(given[rows])
    starts = times[missing].tolist()
    notes.append(describe_filled(grid, "agent count", "as in the row before them", starts))
    return agents
