"""Past days on one grid, whether they came from rows of intervals or from single calls."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..model.calendar import DAY, FIRST_MONDAY, Calendar
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, calendar_of
from ..model.notes import Note, Place
from ..readers import limits
from ..readers.calls import CallLog
from ..readers.intervals.closures import with_quiet_dates
from ..readers.intervals.grid import Grid
from ..readers.intervals.hours import open_slots


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """Arrays are [date, slot]. What was not observed is NaN."""

    calendar: Calendar
    step: int
    days: Counts
    clocks: Counts
    """Each slot's start, in seconds since midnight."""
    open: Flags
    calls: Floats
    timed: Floats
    """The calls whose handle time is known, and the sum of those times."""
    work: Floats
    agents: Floats | None = None
    open_share: Floats | float = 1.0
    """Of each slot, as [weekday, slot], where slots were merged across an opening or closing."""

    @cached_property
    def weekdays(self) -> Counts:
        """Each date's place in the week: from Monday or, without weekdays, from the first date."""
        origin = FIRST_MONDAY if self.calendar.knows_weekdays else self.days[0]
        places: Counts = (self.days - origin) % 7
        return places

    @property
    def starts(self) -> Counts:
        return self.days[:, None] * DAY + self.clocks

    @cached_property
    def observed(self) -> Flags:
        return self.open & ~np.isnan(self.calls)

    def total(self, values: Floats | Flags) -> Floats:
        """The sum over each weekday's dates, as [weekday, slot]. NaN counts as nothing."""
        return np.array([np.nansum(values[self.weekdays == day], 0, float) for day in range(7)])

    def mean(self, values: Floats) -> Floats:
        """The mean over each weekday's open dates, as [weekday, slot]. NaN where there is none."""
        known = self.open & ~np.isnan(values)
        dates = self.total(known)
        return self.total(np.where(known, values, 0)) / np.where(dates > 0, dates, np.nan)

    @cached_property
    def weekly_open(self) -> Flags:
        """The slots that are open on any of a weekday's dates, as [weekday, slot]."""
        return self.total(self.open) > 0

    def on(self, dates: Flags) -> "History":
        """The history of only these dates."""
        by_date = ("days", "open", "calls", "timed", "work", "agents")
        return replace(self, **{n: v[dates] for n in by_date if (v := vars(self)[n]) is not None})

    def open_in(self, slots: Flags) -> "History":
        """The history with these open slots, and nothing known of the others."""
        return replace(
            self,
            open=slots,
            calls=np.where(slots, self.calls, np.nan),
            timed=self.timed * slots,
            work=self.work * slots,
        )

    def coarser(self, step: int) -> "History":
        """Longer slots. One counts as observed only if all of its open parts were."""
        if step % self.step:
            raise InputError.of(
                "interval-not-a-multiple",
                "{@interval} is {step:seconds}, but the rows last {rows:seconds}. Give a multiple.",
                step=step,
                rows=self.step,
            )
        parts = step // self.step

        def summed(values: Floats | Flags) -> Floats:
            sums: Floats = values.reshape(self.days.size, -1, parts).sum(axis=2)
            return sums

        # The file's first and last dates may lack a part that is open on others.
        share = self.weekly_open.reshape(7, -1, parts).mean(axis=2)
        usual = self.weekly_open[self.weekdays]
        open_parts = summed(usual)
        agents = self.agents
        if agents is not None:
            agents = summed(np.where(usual, agents, 0)) / np.maximum(open_parts, 1)
        return replace(
            self,
            step=step,
            clocks=self.clocks[::parts],
            open=summed(self.open) > 0,
            calls=summed(np.where(usual, self.calls, 0)),
            timed=summed(self.timed),
            work=summed(self.work),
            agents=agents,
            open_share=np.where(share > 0, share, 1),
        )


def from_rows(forecast: Forecast, with_aht: bool) -> History:
    """Values that the reader filled in are left out. Those of closed rows are kept for now."""
    step = forecast.interval
    day_of_row, clock = np.divmod(forecast.times, DAY)
    days, date = np.unique(day_of_row, return_inverse=True)

    def spread(values: Floats, given: Flags) -> Floats:
        slots = np.full((days.size, DAY // step), np.nan)
        slots[date[given], clock[given] // step] = values[given]
        return slots

    given = ~np.isnan(forecast.calls) & ~forecast.filled
    timed = given & ~forecast.aht_filled & (forecast.aht > 0) & with_aht
    return History(
        calendar_of(forecast),
        step,
        days,
        clocks=np.arange(clock[0] % step, DAY, step),
        open=spread(forecast.open.astype(float), forecast.open) > 0,
        calls=spread(forecast.calls, given),
        timed=np.nan_to_num(spread(forecast.calls, timed)),
        work=np.nan_to_num(spread(forecast.calls * forecast.aht, timed)),
        agents=None if forecast.agents is None else spread(forecast.agents, given),
    )


def from_calls(
    log: CallLog, step: int, hours: str | None, notes: list[Note]
) -> tuple[History, Counts]:
    """The history, closed slots' calls included, and each call's place in its flattened arrays.

    It has the dates with calls, and those that chance left without any. `hours` is the user's
    setting of the open ones.
    """
    day_of_call, clock = np.divmod(log.arrival, DAY)
    days, totals = np.unique(day_of_call.astype(np.int64), return_counts=True)
    clocks = np.arange(0, DAY, step)
    if days.size * clocks.size > limits.MOST_SLOTS:
        raise InputError.of(
            "past-limit",
            "{dates:,} dates in intervals of {step:seconds} are past the limit of {limit:,} "
            "intervals. Give a longer {@interval}, or {@since}.",
            Place(log.source),
            dates=days.size,
            step=step,
            limit=limits.MOST_SLOTS,
        )
    days = with_quiet_dates(days, totals.astype(float), step, notes)
    slots = np.searchsorted(days, day_of_call) * clocks.size + (clock // step).astype(np.int64)

    def summed(values: Floats | Flags | None) -> Floats:
        sums = np.bincount(slots, values, days.size * clocks.size)
        return sums.reshape(days.size, -1).astype(float)

    calls = summed(None)
    grid = Grid(log.calendar, step, days, days[:, None] * DAY + clocks, calls > 0)
    is_open = open_slots(grid, calls, hours, notes)
    if not calls[is_open].any():
        problem = "no call came in the open hours. Check {@open_hours}."
        raise InputError.of("never-open", problem, Place(log.source))
    timed, work = summed(log.handle > 0), summed(np.nan_to_num(log.handle))
    return History(log.calendar, step, days, clocks, is_open, calls, timed, work), slots
