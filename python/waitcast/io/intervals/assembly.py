"""From a file's figures to a forecast: what is closed, what is filled, and the openings."""

import numpy as np

from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from .. import names
from ..clock import DAY
from ..durations import describe_duration
from ..forecast import Forecast, Opening, with_demand
from ..runs import runs
from ..wording import counted, quoted
from . import clues
from .closures import describe_absent_dates, describe_hours, evident_open
from .figures import Figures
from .filling import describe_filled, fill_volumes, from_neighbours, from_row_above
from .grid import Grid
from .options import Options
from .stated_hours import stated_open


def assemble(name: str, figures: Figures, options: Options) -> Forecast:
    grid, table = figures.grid, figures.table
    notes = [
        f"Read {counted(len(table.rows), 'row')} of {describe_duration(grid.step)} "
        f"from the columns {figures.columns_read}."
    ]
    open_slots = _open_slots(figures, options.open_hours, notes)
    kept = grid.has_row | open_slots
    times, is_open = grid.times[kept], open_slots[kept]
    calls = fill_volumes(table.source, grid, figures.calls, open_slots, notes)[kept]

    if figures.aht is None:
        given_aht = np.full(times.size, options.aht, dtype=float)
        if unused := names.AHT.matches(table.header):
            notes.append(f"--aht stands in for the column {quoted(table.header[unused[0]])}.")
    else:
        given_aht = figures.aht[kept]
    service_time = _service_times(table.source, times, given_aht, is_open & (calls > 0))
    aht_filled = is_open & (np.isnan(given_aht) | ((given_aht == 0) & (calls > 0)))
    if aht_filled.any():
        starts = times[aht_filled].tolist()
        notes.append(describe_filled(grid, "handle time", "from the rows beside them", starts))

    agents = None
    if figures.agents is not None:
        agents = _roster(grid, times, figures.agents[kept], is_open, notes)

    def opening(rows: slice) -> Opening:
        starts = times[rows] - times[rows.start] // DAY * DAY
        edges = np.append(starts, starts[-1] + grid.step)
        queue = with_demand(options.model, edges, calls[rows] / grid.step, service_time[rows])
        return Opening(rows, queue)

    own = figures.marked_open is not None
    goal, within = (None, None) if own else clues.stated_target(table)
    patience, forecast_error = clues.stated_callers(table)
    return Forecast(
        name=name,
        source=table.source,
        interval=grid.step,
        times=times,
        calendar=grid.calendar,
        open=is_open,
        calls=calls,
        aht=np.where(aht_filled, service_time, given_aht),
        agents=agents,
        filled=is_open & np.isnan(figures.calls[kept]),
        aht_filled=aht_filled,
        openings=tuple(map(opening, runs(is_open, times, grid.step))),
        assumptions=tuple(notes),
        stated_goal=goal,
        stated_within=within,
        stated_patience=patience,
        stated_forecast_error=forecast_error,
        sign_of_history=None if own else clues.sign_of_history(table, grid, figures.calls),
    )


def _open_slots(figures: Figures, hours: str | None, notes: list[str]) -> Flags:
    grid = figures.grid
    if hours is not None:
        is_open, why = stated_open(hours, grid), "as --open says"
    elif figures.marked_open is not None:
        is_open, why = figures.marked_open, 'as the column "open" says'
    else:
        is_open, why = evident_open(grid, figures.calls), "going by the calls (--open)"
    is_open = is_open & grid.in_horizon
    if hours is not None and not is_open.any():
        raise InputError(f"--open: {quoted(hours)} leaves out every row of the file.")

    notes.append(f"{describe_hours(grid, is_open)}, {why}.")
    if absent := describe_absent_dates(grid):
        notes.append(absent)
    unserved = figures.calls[~is_open & (figures.calls > 0)]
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
    notes: list[str],
) -> Floats:
    missing = is_open & np.isnan(given)
    if not missing.any():
        return given
    agents = given.copy()
    for rows in runs(is_open, times, grid.step):
        # Last night's crew, or the zero of a closed row, says nothing of this opening's.
        alone = np.isnan(given[rows]).all()
        agents[rows] = from_row_above(given)[rows] if alone else from_row_above(given[rows])
    starts = times[missing].tolist()
    notes.append(describe_filled(grid, "agent count", "as in the row before them", starts))
    return agents
