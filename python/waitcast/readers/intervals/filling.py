"""Values for the open rows that lack them. A given value is never altered.

Each function takes a value for each row of the table, and gives one for each of the timeline.
"""

from functools import cache

import numpy as np

from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.intervals import runs
from ...model.notes import Listed, Note, Place, assumption, warning
from ...model.wording import counted
from ..numbers import from_row_above
from .grid import Grid, Timeline

_LONGEST_INTERPOLATION = 2
_BETWEEN = "from the rows beside them"


def fill_calls(
    source: str,
    grid: Grid,
    by_slot: Floats,
    is_open: Flags,
    line: Timeline,
    given: Floats,
    notes: list[Note],
) -> tuple[Floats, Flags]:
    """The calls, and which were filled. `by_slot` and `is_open` are laid out on the grid."""
    calls, known = line.given(given), by_slot.ravel()[line.slots]
    is_missing = line.is_open & np.isnan(calls)
    estimates = _estimate_slots(source, grid, by_slot, is_open, notes)[line.slots]
    is_repeat = is_missing & (known > 0)  # The second of an hour that came twice.
    if is_repeat.any():
        rule = "as in the hour before the clocks went back"
        notes.append(_describe_filled(grid, "missing volume", rule, line.times[is_repeat]))
    return np.where(is_missing, estimates, calls), (line.is_open & np.isnan(known)) | is_repeat


def fill_handle_times(
    source: str, grid: Grid, line: Timeline, given: Floats, calls: Floats, notes: list[Note]
) -> tuple[Floats, Flags]:
    """The handle times, and which were filled from straight lines between the known ones."""
    aht, has_calls = line.given(given), line.is_open & (calls > 0)
    is_missing = (line.is_open & np.isnan(aht)) | (has_calls & (aht == 0))
    if (known := aht > 0).any():
        estimates = np.interp(line.elapsed, line.elapsed[known], aht[known])
    elif has_calls.any():
        problem = "no row has a handle time above zero. Give {@aht}."
        raise InputError.of("no-handle-time", problem, Place(source))
    else:
        estimates = np.ones(aht.size)  # Nobody is ever served, so any time will do.
    if (worked := is_missing & has_calls).any():
        share = calls[worked].sum() / calls[has_calls].sum()
        notes.append(_describe_filled(grid, "handle time", _BETWEEN, line.times[worked], share))
    return np.where(is_missing, estimates, aht), is_missing


def fill_agents(grid: Grid, line: Timeline, given: Floats, notes: list[Note]) -> Floats:
    agents = line.given(given)
    is_missing = line.is_open & np.isnan(agents)
    if not is_missing.any():
        return agents
    carried = from_row_above(agents)
    for rows in runs(line.is_open, line.elapsed, grid.step):
        # Last night's crew, or the zero of a closed row, says nothing of this opening's.
        has_none = np.isnan(agents[rows]).all()
        agents[rows] = carried[rows] if has_none else from_row_above(agents[rows])
    rule = "as in the row before them"
    notes.append(_describe_filled(grid, "agent count", rule, line.times[is_missing]))
    return agents


def _estimate_slots(
    source: str, grid: Grid, given: Floats, is_open: Flags, notes: list[Note]
) -> Floats:
    """The flattened grid's calls: interpolated over short gaps, else a median of other dates."""
    times, known = grid.times.ravel(), (is_open & ~np.isnan(given)).ravel()
    calls = given.flatten()

    @cache
    def median(weekday: int, clock: int) -> tuple[float, str] | None:
        everyday = given[:, clock]
        for values, rule in (
            (everyday[grid.weekdays == weekday], "with the median of that weekday and time"),
            (everyday, "with the median of that time on other days"),
        ):
            if not np.isnan(values).all():
                return float(np.nanmedian(values)), rule
        return None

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
            date, clock = divmod(slot, given.shape[1])
            estimate = None if short and len(sides) == 2 else median(grid.weekdays[date], clock)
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
        notes.append(_describe_filled(grid, "missing volume", rule, times[slots], share))
    return calls


def _describe_filled(grid: Grid, what: str, rule: str, starts: Counts, share: float = 0.0) -> Note:
    """A warning if the rows hold more than a tenth of the calls."""
    return (warning if share > 0.1 else assumption)(
        "values-filled",
        "Filled {count} {rule}: {starts}.",
        count=counted(starts.size, what),
        rule=rule.replace("them", "it") if starts.size == 1 else rule,
        starts=Listed(list(map(grid.calendar.label, starts.tolist())), most=3),
    )
