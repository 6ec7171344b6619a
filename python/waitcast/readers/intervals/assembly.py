"""From one queue's table to its forecast: what is closed, and what is filled.

A given value is never altered.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE
from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.intervals import runs
from ...model.notes import Listed, Note, Place, assumption, warning
from ...model.wording import counted
from .. import limits, vocabulary
from ..clock_changes import on_local_clock
from ..rows import check_lengths
from ..stamps import TimeColumns, find_times, first_stamps, read_stamps
from ..table import Problems, RawTable
from . import stated
from .grid import Grid, OrderedRows, lay_out, timeline
from .hours import open_slots, with_quiet_dates
from .measures import DemandColumns, is_own_forecast, is_own_plan
from .options import Options
from .ordering import in_order

_LONGEST_INTERPOLATION = 2
_BETWEEN = "from the rows beside them"


class Assembled(NamedTuple):
    forecast: Forecast
    timeline: OrderedRows
    """Puts any other column of the table in the order of the forecast's rows."""


def assemble(name: str, table: RawTable, options: Options) -> Assembled:
    """The forecast in one queue's table."""
    remarks = list(table.notes)
    time_columns = find_times(table, options.finder)
    grid, measures = _read_rows(table, time_columns, options, remarks)
    notes = [measures.describe(time_columns.positions(), grid.step)]
    grid, given = _counts_by_slot(grid, measures.calls, options, notes)
    marked = None
    if is_own_plan(table):
        marked = grid.spread(_open_marks(table)) > 0
    elif is_own_forecast(table):
        marked = grid.has_row
    by_date = not options.of_history
    is_open = open_slots(grid, given, options.open_hours, notes, marked, by_date) & grid.exists
    line = timeline(grid, is_open)
    limits.check(table.source, line.slots.size, limits.MOST_ROWS, "intervals, given or filled")
    times, open_rows = grid.times.ravel()[line.slots], is_open.ravel()[line.slots]

    calls, known = line.given(measures.calls), given.ravel()[line.slots]
    is_repeat = np.isnan(calls) & (known > 0)  # The second of an hour that came twice.
    filled = open_rows & (np.isnan(known) | is_repeat)
    by_slot = _fill_volumes(table.source, grid, given, is_open, notes).ravel()
    calls = np.where(open_rows & np.isnan(calls), by_slot[line.slots], calls)
    if (copied := filled & is_repeat).any():
        rule = "as in the hour before the clocks went back"
        notes.append(_describe_filled(grid, "missing volume", rule, times[copied].tolist()))

    aht = None if options.aht is None else np.full(times.size, float(options.aht))
    aht_filled = np.zeros(times.size, dtype=bool)
    if measures.aht is not None:
        aht = line.given(measures.aht)
        aht_filled = open_rows & (np.isnan(aht) | ((aht == 0) & (calls > 0)))
        aht = _fill_handle_times(
            table.source, line.elapsed, aht, aht_filled, open_rows & (calls > 0)
        )
        if (worked := aht_filled & (calls > 0)).any():
            share, starts = calls[worked].sum() / calls[open_rows].sum(), times[worked].tolist()
            notes.append(_describe_filled(grid, "handle time", _BETWEEN, starts, share))
    agents = None
    if measures.agents is not None:
        agents = _fill_agents(grid, line, line.given(measures.agents), open_rows, notes)

    columns = stated.StatedColumns(table, options, line, open_rows, remarks)
    low, high = columns.range_of_calls(calls)
    forecast = Forecast(
        times,
        calls,
        aht,
        interval=grid.step,
        open=open_rows,
        agents=agents,
        timezone=options.zone,
        name=name,
        source=table.source,
        calls_low=low,
        calls_high=high,
        forecast_error=options.forecast_error or 0.0,
        filled=filled,
        aht_filled=aht_filled,
        calendar=grid.calendar,
        elapsed=line.elapsed,
        stated=columns.read(measures, grid.days.size),
        notes=dict.fromkeys([*notes, *remarks]),
        behaviour=options.behaviour,
    )
    return Assembled(forecast, line)


def _read_rows(
    table: RawTable, times: TimeColumns, options: Options, notes: list[Note]
) -> tuple[Grid, DemandColumns]:
    """The rows' times and figures. One error names all that is wrong with them."""
    problems = Problems()
    measures = DemandColumns(table, options, notes, problems)
    if not problems.errors:
        check_lengths(table, max(*times.positions(), *measures.positions()))
    grid = None
    with problems.gathered():
        stamps = read_stamps(table, times, options.date_order, options.year, notes)
        order = in_order(on_local_clock(stamps, options.zone, notes), options.zone, notes)
        grid = lay_out(order, options, _written_length(table, options, times.time), notes)
    measures.read(HOUR if grid is None else grid.step)
    problems.raise_any()
    assert grid is not None
    return grid, measures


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


def _counts_by_slot(
    grid: Grid, calls: Floats, options: Options, notes: list[Note]
) -> tuple[Grid, Floats]:
    """The calls of each slot, with zeros where a quiet service's report has left out its rows."""
    given = grid.spread(calls)
    is_sparse = calls.size >= 20 and calls.min() == 1 and (calls == 1).mean() >= 0.2
    if not is_sparse or (calls % 1).any():
        return grid, given
    # Gaps of any length but a night's, at no regular time.
    inside = np.logical_or.accumulate(grid.has_row, axis=1)
    inside &= np.logical_or.accumulate(grid.has_row[:, ::-1], axis=1)[:, ::-1]
    if (inside & ~grid.has_row).sum() < 0.05 * calls.size:
        return grid, given
    template = (
        "No row has 0 calls though many have 1, so a time without a row counts as having no calls. "
        "If its calls are unknown, give it a row with an empty cell."
    )
    notes.append(warning("absent-rows-are-zero", template))
    grid = grid.on_days(with_quiet_dates(grid.days, np.nansum(given, axis=1), grid.step, notes))
    return grid, np.nan_to_num(grid.spread(calls))


def _open_marks(table: RawTable) -> Floats:
    column = table.column(table.header.index("open"))
    marks = {"1": 1.0, "1.0": 1.0, "true": 1.0, "0": 0.0, "0.0": 0.0, "false": 0.0}
    if unknown := [cell for cell in dict.fromkeys(column.cells) if cell.lower() not in marks]:
        problem = "does not say if the row is open. Write 1 or 0."
        raise column.unreadable(unknown, "unreadable-cell", problem)
    return np.array([marks[cell.lower()] for cell in column.cells])


def _fill_volumes(
    source: str, grid: Grid, given: Floats, is_open: Flags, notes: list[Note]
) -> Floats:
    """A volume for every open slot: interpolated over short gaps, else a median of other dates."""
    times, known = grid.times.ravel(), (is_open & ~np.isnan(given)).ravel()
    calls = given.flatten()
    medians = _Medians(grid, given)
    filled: dict[str, list[int]] = {}
    for gap in runs(is_open.ravel() & ~known, times, grid.step):
        sides = [
            side
            for side, inner in ((gap.start - 1, gap.start), (gap.stop, gap.stop - 1))
            if 0 <= side < known.size
            and known[side]
            and abs(times[side] - times[inner]) == grid.step
        ]
        short = gap.stop - gap.start <= _LONGEST_INTERPOLATION
        for slot in range(gap.start, gap.stop):
            estimate = None if short and len(sides) == 2 else medians.at(slot)
            if estimate is None and short and sides:
                estimate = float(np.interp(slot, sides, calls[sides])), _BETWEEN
            if estimate is None:
                raise InputError.of(
                    "no-volume",
                    "there is no volume from {start} for {rows}, and no other day to take it "
                    "from. Add the volumes, or leave those hours out with {@open_hours}.",
                    Place(source),
                    start=grid.calendar.label(times[gap.start]),
                    rows=counted(gap.stop - gap.start, "row"),
                )
            calls[slot], rule = estimate
            filled.setdefault(rule, []).append(slot)
    for rule, slots in filled.items():
        share = calls[slots].sum() / max(np.nansum(calls), 1e-9)
        notes.append(_describe_filled(grid, "missing volume", rule, times[slots].tolist(), share))
    return calls.reshape(given.shape)


def _fill_handle_times(
    source: str, times: Counts, aht: Floats, wanted: Flags, has_calls: Flags
) -> Floats:
    """The `wanted` handle times from straight lines between the known ones."""
    if (known := aht > 0).any():
        return np.where(wanted, np.interp(times, times[known], aht[known]), aht)
    if has_calls.any():
        problem = "no row has a handle time above zero. Give {@aht}."
        raise InputError.of("no-handle-time", problem, Place(source))
    return np.where(wanted, 1.0, aht)  # Nobody is ever served, so any time will do.


def _fill_agents(
    grid: Grid, line: OrderedRows, given: Floats, is_open: Flags, notes: list[Note]
) -> Floats:
    missing = is_open & np.isnan(given)
    if not missing.any():
        return given
    agents, carried = given.copy(), _from_row_above(given)
    for rows in runs(is_open, line.elapsed, grid.step):
        # Last night's crew, or the zero of a closed row, says nothing of this opening's.
        alone = np.isnan(given[rows]).all()
        agents[rows] = carried[rows] if alone else _from_row_above(given[rows])
    starts = grid.times.ravel()[line.slots[missing]].tolist()
    notes.append(_describe_filled(grid, "agent count", "as in the row before them", starts))
    return agents


def _from_row_above(values: Floats) -> Floats:
    """Each NaN replaced by the last value before it, or by the first value of all."""
    known = np.flatnonzero(~np.isnan(values))
    before = np.searchsorted(known, np.arange(values.size), side="right") - 1
    return values[known[np.maximum(before, 0)]]


def _describe_filled(
    grid: Grid, what: str, rule: str, starts: Sequence[int], share: float = 0.0
) -> Note:
    """A warning if the rows hold more than a tenth of the calls."""
    labels = [grid.calendar.label(start) for start in starts]
    return (warning if share > 0.1 else assumption)(
        "values-filled",
        "Filled {count} {rule}: {starts}.",
        count=counted(len(starts), what),
        rule=rule.replace("them", "it") if len(starts) == 1 else rule,
        starts=Listed(labels, most=3),
    )


class _Medians:
    """Medians of a time of day over its weekday's dates or, failing those, over all dates."""

    def __init__(self, grid: Grid, given: Floats) -> None:
        self._weekdays = grid.weekdays
        self._given = given
        self._known: dict[tuple[int, int], tuple[float, str] | None] = {}

    def at(self, flat_slot: int) -> tuple[float, str] | None:
        date, slot = divmod(flat_slot, self._given.shape[1])
        key = (int(self._weekdays[date]), slot)
        if key not in self._known:
            self._known[key] = self._median(*key)
        return self._known[key]

    def _median(self, weekday: int, slot: int) -> tuple[float, str] | None:
        everyday = self._given[:, slot]
        for values, rule in (
            (everyday[self._weekdays == weekday], "with the median of that weekday and time"),
            (everyday, "with the median of that time on other days"),
        ):
            if not np.isnan(values).all():
                return float(np.nanmedian(values)), rule
        return None
