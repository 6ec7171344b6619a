"""When a service is closed, going by its calls: the silences that chance cannot explain."""

import math

import numpy as np

from ...model.calendar import DAY, HOUR, describe_clock, weekday
from ...model.checks import Counts, Flags, Floats
from ...model.intervals import runs
from ...model.notes import Note, assumption, warning
from ...model.wording import counted
from .. import limits
from .grid import Grid

# With fewer dates of a weekday, chance alone can leave a quiet hour empty on nine in ten of them.
_DATES_IN_A_LONG_FILE = 10
_SHORTEST_CLOSURE_IN_A_SHORT_FILE = 2 * HOUR
# An open service's quiet hours may have only this share of its usual rate.
_QUIET_SHARE = 0.25
# Silence is no chance where it is this improbable, as a natural logarithm: under 1%.
_SURPRISE = 5.0
_RECENT_DATES = 4
_SHORTEST_NIGHT = 6 * HOUR


def usually_open(grid: Grid, calls: Floats) -> Flags:
    """Every slot but those that are silent on nine in ten of their weekday's dates."""
    busy = calls > 0
    if busy[grid.in_horizon].all():
        return busy
    week = _Week(grid, calls)
    is_open: Flags = ~week.closed(10 * week.silent >= 9 * week.seen)[grid.weekdays]
    # Calls on a few dates may be strays in closed hours, or all that a quiet service has.
    strays = np.where(~is_open & busy & (calls < max(3, _QUIET_SHARE * week.rate)), calls, 0).sum()
    if strays and (week.rate < 1 or strays > 0.01 * week.calls.sum()):
        is_open = ~week.closed(week.silent == week.seen)[grid.weekdays]
    return is_open


class _Week:
    """The calls summed over each weekday's dates. Arrays are [weekday, slot]."""

    def __init__(self, grid: Grid, calls: Floats) -> None:
        def summed(values: Floats | Flags) -> Floats:
            return np.array([values[grid.weekdays == day].sum(axis=0) for day in range(7)], float)

        self.grid = grid
        self.seen = summed(grid.in_horizon)
        self.silent = summed(grid.in_horizon & ~(calls > 0))
        self.calls = summed(np.nan_to_num(calls))
        self.counted = summed(grid.in_horizon & ~np.isnan(calls))
        # Only counts have zeros by chance: a forecast in fractions means its zeros.
        self.are_counts = not (calls[calls > 0] % 1).any()
        # Where most slots have calls, the closed ones would understate the rate while open.
        usual = self.calls.sum() / max((self.seen - self.silent).sum(), 1)
        self.rate = usual if usual >= 2 else self.calls.sum() / self.seen.sum()

    def closed(self, quiet: Flags) -> Flags:
        """Those of the `quiet` slots that make a closure."""
        grid = self.grid
        quiet = quiet & (self.seen > 0)
        nightly = self._closed_daily((quiet | (self.seen == 0)).all(axis=0) & quiet.any(axis=0))
        # A Friday evening is part of the weekend's closure, though the weekend has no rows.
        dates = np.bincount(grid.weekdays, minlength=7)
        absent = np.zeros(7, dtype=bool)
        for day in range(grid.days[0], min(grid.days[-1], grid.days[0] + 7)):
            absent[weekday(day)] = dates[weekday(day)] == 0
        quiet[absent] = True

        # A weekday may have half of the calls that the others have at that time.
        usual = self.calls.sum(axis=0) / np.maximum(self.seen.sum(axis=0), 1) / 2
        closed = np.zeros_like(quiet)
        # Hours without a count on any date close, even if chance explains the zeros beside them.
        uncounted = quiet & (self.counted == 0)
        # Two weeks end to end, so that Sunday night joins Monday morning.
        for span in (*runs(np.tile(quiet.ravel(), 2)), *runs(np.tile(uncounted.ravel(), 2))):
            days, slots = np.divmod(np.arange(span.start, span.stop) % quiet.size, quiet.shape[1])
            expected = (self.seen[days, slots] * usual[slots]).sum()
            is_certain = (
                not (self.are_counts and self.counted[days, slots].any())
                or absent[days].any()
                or (self.rate >= 1 and nightly[slots].any())
                or _is_surprising(self.calls[days, slots].sum(), expected)
            )
            is_long = days.size * grid.step >= _SHORTEST_CLOSURE_IN_A_SHORT_FILE
            closes = (is_long | (dates[days] >= _DATES_IN_A_LONG_FILE)) & (
                is_certain | nightly[slots]
            )
            closed[days[closes], slots[closes]] = True
        return closed

    def _closed_daily(self, quiet: Flags) -> Flags:
        """Of the times of day that are quiet on every weekday, those that chance cannot explain."""
        closed = np.zeros_like(quiet)
        is_long_file = self.grid.days.size >= 7 * _DATES_IN_A_LONG_FILE
        for span in runs(np.tile(quiet, 2)):
            slots = np.arange(span.start, span.stop)[: quiet.size] % quiet.size
            expected = self.seen[:, slots].sum() * self.rate * _QUIET_SHARE
            is_long = slots.size * self.grid.step >= _SHORTEST_CLOSURE_IN_A_SHORT_FILE
            if (is_long or is_long_file) and _is_surprising(self.calls[:, slots].sum(), expected):
                closed[slots] = True
        return closed if self.rate else quiet


def _is_surprising(calls: float, expected: float) -> bool:
    """Whether so few calls are improbable at a Poisson rate, by the Chernoff bound."""
    if calls >= expected:
        return False
    return expected - calls + (calls * math.log(calls / expected) if calls else 0) >= _SURPRISE


def silent_nights(grid: Grid, calls: Floats, is_open: Flags) -> list[Note]:
    """A warning if long hours that never have a call are left open, since chance explains them."""
    silent = is_open.any(axis=0) & ~(calls > 0).any(axis=0)
    night = max(runs(np.tile(silent, 2)), key=lambda span: span.stop - span.start, default=None)
    if night is None or (night.stop - night.start) * grid.step < _SHORTEST_NIGHT:
        return []
    start, end = (int(grid.times[0, at % silent.size]) % DAY for at in (night.start, night.stop))
    template = (
        "No call comes from {start} to {end}, but calls are so few that this may be chance, and "
        "those hours count as open. If the service is closed then, give {@open_hours}."
    )
    return [warning("silent-night", template, start=describe_clock(start), end=describe_clock(end))]


def with_changed_hours(grid: Grid, calls: Floats, is_open: Flags) -> Flags:
    """The usual hours, but for dates that plainly open at other times, and hours lately shut."""
    busy = calls > 0
    is_open = is_open.copy()
    if (unusual := busy & ~is_open).any():
        rate = calls[busy].mean()
        for span in runs(unusual.ravel(), grid.times.ravel(), grid.step):
            part = calls.ravel()[span]
            is_open.ravel()[span] = part.sum() >= 10 and part.mean() >= _QUIET_SHARE * rate / 2
    for day in np.flatnonzero(np.bincount(grid.weekdays) >= 2 * _RECENT_DATES):
        dates = np.flatnonzero(grid.weekdays == day)
        # For each slot, the dates from which it has been silent to the end.
        silent = np.logical_and.accumulate(~busy[dates][::-1])[::-1] & grid.in_horizon[dates]
        earlier = np.nansum(calls[dates], axis=0) / np.maximum((~silent).sum(axis=0), 1)
        for span in runs(silent.sum(axis=0) >= _RECENT_DATES):
            if _is_surprising(0, earlier[span].sum() * _RECENT_DATES * _QUIET_SHARE / 2):
                is_open[dates, span] &= ~silent[:, span]
    return is_open


def with_quiet_dates(days: Counts, totals: Floats, step: int, notes: list[Note]) -> Counts:
    """The dates with these totals of calls, and those between that chance left without any."""
    span = int(days[-1] - days[0]) + 1
    if span == days.size or span * (DAY // step) > limits.MOST_SLOTS:
        return days
    calls = np.zeros(span)
    calls[days - days[0]] = totals
    places = np.arange(span) % 7
    dates = np.bincount(places)
    by_weekday = np.bincount(places, calls) / dates
    # A weekday that never has a call is silent on all its dates at once.
    expected = np.where(by_weekday > 0, by_weekday, totals.mean() * dates)[places]
    if totals.mean() < 2:  # Then that mean overstates the rate, as it leaves out the empty dates.
        expected = np.where(by_weekday > 0, by_weekday, calls.mean() * dates)[places]
    kept = calls > 0
    for gap in runs(~kept):
        kept[gap] = expected[gap].sum() < _SURPRISE + math.log(span)
    if added := int(kept.sum()) - days.size:
        template = "The service is quiet enough for {dates} to have had no calls."
        notes.append(assumption("quiet-dates", template, dates=counted(added, "date")))
    return np.flatnonzero(kept) + int(days[0])


def calls_by_slot(grid: Grid, calls: Floats, notes: list[Note]) -> tuple[Grid, Floats]:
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
