"""Demand by interval on a calendar, and the queue that each of its openings makes."""

import dataclasses
import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .behaviour import Behaviour
from .calendar import DAY, Calendar, checked_starts, second_time_round, wall_time
from .checks import Counts, Flags, Floats
from .distributions import Distribution
from .errors import InputError
from .forecast_arguments import checked_amounts, checked_flags, row_count, taking_fields
from .intervals import MAX_INTERVALS, runs
from .notes import Note, Noted, Place
from .queue import MOST_FORECAST_ERROR, Queue
from .system import Model, System
from .wording import counted


@dataclass(frozen=True)
class Opening:
    """An unbroken stretch of open rows."""

    rows: slice
    """Its place in the forecast's arrays."""
    queue: Queue
    """Its model, in seconds since the midnight before it opens."""


@dataclass(frozen=True)
class SharedOpening(Opening):
    """An opening of several queues that share their agents. Its `queue` pools them."""

    system: System


@dataclass(frozen=True, kw_only=True, eq=False)
class Stated:
    """What a file's own columns state, beside the demand. The queues take none of it unasked.

    Each is None where the file is silent. An array has a value for each row of the forecast, and
    stands only where the column varies.

    Attributes:
        goal: The service level to reach, as a share.
        within: Its threshold, in seconds.
        patience: The mean patience, in seconds.
        patience_curve: The whole distribution of patience.
        forecast_error: As in `Forecast`.
        shrinkage: The share of scheduled time that is lost.
        concurrency: How many chats an agent holds at once.
        leaving: With a roster that `shifts` wrote, those of the agents who leave in each row.
        rosters: A roster by group. Keys are a kind of count and a group, as ("agents", "sales").
        sign_of_history: Why the file looks like raw history and not a forecast, as a phrase.
    """

    goal: float | None = None
    within: float | None = None
    patience: float | None = None
    patience_curve: Distribution | None = None
    forecast_error: float | Floats | None = None
    shrinkage: float | Floats | None = None
    concurrency: float | None = None
    leaving: Floats | None = None
    rosters: Mapping[tuple[str, str], Floats] = dataclasses.field(default_factory=dict)
    sign_of_history: Note | None = None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Forecast(Noted):
    """Calls and handle times for rows of one length, in time order. Durations are seconds.

    Each argument by row may also be one value for all. It becomes an array of that name, which is
    read-only unless it is `agents`.

    Args:
        start: When each row starts: datetimes, text such as "2026-03-02 08:00" or "08:00", times
            of day, or seconds on the wall clock (since midnight, or since 1970). With `interval`,
            the first row's start is enough. A gap between rows is a closure.
        calls: The expected arrivals, by row. NaN only in closed rows, here and below.
        aht: The mean handle time, by row. None: unknown, so that there are no `openings` yet.
        interval: The length of a row. None: the commonest gap between starts.
        open: Whether the service is open, by row.
        agents: The roster, by row.
        timezone: The service's own, such as "Europe/London". Starts that have another are
            converted. The queues run in elapsed time, so a day may have 23 or 25 hours.
        name: The queue's name.
        source: What messages call the forecast.
        calls_low: The lower end of the 80% range of the count, by row.
        calls_high: Its upper end.
        forecast_error: As in `Queue`, by row. Each date has its own factor, with the mean error
            over its calls.
        filled: Which rows' volumes were filled in, not given.
        aht_filled: The same for handle times.
        notes: The assumptions that were made in getting the rows, and any warnings.
        carry_over: Whether the openings join into one, so that the queue stays through a closure.
        behaviour: How callers and agents behave. `patience`, `shift_end`, `preempted_patience`,
            `capacity`, `redials`, `concurrency` and `slowdown` are as in `Queue`. `aht_cv` is the
            coefficient of variation of handle times that are not exponential, and `aht_shape`
            their distribution: "lognormal" or "gamma".
    """

    name: str
    source: str
    interval: int
    times: Counts
    """Each row's start on the wall clock: seconds since 1970, if there are full dates.

    They rise, except that an hour comes twice where the clocks go back.
    """
    open: Flags
    calls: Floats
    aht: Floats
    agents: Floats | None
    calls_low: Floats | None
    calls_high: Floats | None
    forecast_error: Floats
    filled: Flags
    aht_filled: Flags
    carry_over: bool
    notes: tuple[Note, ...]
    _calendar: Calendar
    _elapsed: Counts
    _behaviour: Behaviour
    _stated: Stated

    @taking_fields
    def __init__(
        self,
        start: Any,
        calls: ArrayLike,
        aht: ArrayLike | None,
        *,
        interval: float | datetime.timedelta | None = None,
        open: ArrayLike = True,
        agents: ArrayLike | None = None,
        timezone: str | datetime.tzinfo | None = None,
        name: str = "",
        source: str = "the forecast",
        calls_low: ArrayLike | None = None,
        calls_high: ArrayLike | None = None,
        forecast_error: ArrayLike = 0.0,
        filled: ArrayLike = False,
        aht_filled: ArrayLike = False,
        notes: Iterable[Note] = (),
        carry_over: bool = False,
        # What the library knows of the rows, where `start` is bare seconds.
        _calendar: Calendar | None = None,
        _elapsed: ArrayLike | None = None,
        _behaviour: Behaviour | None = None,
        _stated: Stated | None = None,
        **behaviour: Any,
    ) -> None:
        rows = row_count(calls) or row_count(start) or 1
        if rows > MAX_INTERVALS:
            raise InputError.of(
                "past-limit",
                "{rows:,} rows are past the limit of {limit:,}. Use longer ones.",
                rows=rows,
                limit=MAX_INTERVALS,
            )
        starts = checked_starts(start, rows, interval, timezone, _calendar, _elapsed)
        is_open = checked_flags("open", open, rows)
        volumes = checked_amounts("calls", calls, is_open)
        has_calls = is_open & (volumes > 0)
        # A copy of a forecast without handle times has NaN throughout.
        times = checked_amounts("aht", np.nan if aht is None else aht, np.zeros(rows, bool))
        if not np.isnan(times).all():
            checks.require("aht", times, (times > 0) | ~has_calls, "With calls it must be above 0.")
        errors = checked_amounts("forecast_error", forecast_error, is_open)
        fix = f"It is a share from 0 to {MOST_FORECAST_ERROR:g}: 0.07 for 7%."
        checks.require("forecast_error", errors, ~(errors > MOST_FORECAST_ERROR), fix)
        optional = {"calls_low": calls_low, "calls_high": calls_high}
        self.__dict__.update(
            {n: None if v is None else checked_amounts(n, v, is_open) for n, v in optional.items()},
            # No queue is built from the roster, so users may edit it.
            agents=None if agents is None else checked_amounts("agents", agents, is_open).copy(),
            interval=starts.interval,
            times=starts.times,
            name=str(name),
            source=source if isinstance(source, str) else str(source),
            open=is_open,
            calls=volumes,
            aht=times,
            forecast_error=errors,
            filled=checked_flags("filled", filled, rows),
            aht_filled=checked_flags("aht_filled", aht_filled, rows),
            carry_over=bool(carry_over),
            notes=tuple(notes),
            _calendar=starts.calendar,
            _elapsed=starts.elapsed,
            _behaviour=(_behaviour or _USUAL_BEHAVIOUR).replace(**behaviour),
            _stated=_stated or Stated(),
        )

    def replace(
        self, *, volume_factor: float = 1.0, aht_factor: float = 1.0, **changes: Any
    ) -> "Forecast":
        """A copy with other arguments, and with its queues rebuilt.

        Args:
            volume_factor: Multiplies the calls and their range.
            aht_factor: Multiplies the handle times.
            changes: Any arguments of `Forecast`, such as `patience=300`.
        """
        arguments = _fields_of(self)
        if changes.keys() & {"start", "timezone"}:
            del arguments["_elapsed"]
        if "start" in changes:
            del arguments["_calendar"]
        arguments |= changes
        for names, argument, factor in (
            (("calls", "calls_low", "calls_high"), "volume_factor", volume_factor),
            (("aht",), "aht_factor", aht_factor),
        ):
            if checks.one(argument, checks.non_negative(argument, factor)) != 1:
                for name in (name for name in names if arguments[name] is not None):
                    # Rounded, or a tenth more than 100 calls would be 110.00000000000001.
                    exact = np.multiply(arguments[name], factor)
                    arguments[name] = np.where(exact > 1e-3, exact.round(9), exact)
        return Forecast(**arguments)

    @cached_property
    def openings(self) -> tuple[Opening, ...]:
        """Each unbroken stretch of open rows, with its queue."""
        known = self.aht > 0
        if known.all():
            aht = self.aht
        elif known.any():
            # Calls that are under way go on through a row that has none, and so no handle time.
            between = np.interp(self._elapsed, self._elapsed[known], self.aht[known])
            aht = np.where(known, self.aht, between)
        elif (self.calls[self.open] > 0).any():
            raise InputError.of(
                "no-handle-time", "there are no handle times. Give {@aht}.", Place(self.source)
            )
        else:
            aht = np.ones(len(self))  # Nobody is ever served, so any time will do.
        spans = runs(self.open, self._elapsed, self.interval)
        if self.carry_over and len(spans) > 1:
            whole, kept = slice(spans[0].start, spans[-1].stop), np.flatnonzero(self.open)
            return (Opening(whole, self._queue(kept, aht[kept])),)
        return tuple(Opening(rows, self._queue(rows, aht[rows])) for rows in spans)

    def _queue(self, rows: slice | Counts, aht: Floats) -> Queue:
        calls, errors = self.calls[rows], self.forecast_error[rows]
        edges = self.times[rows][0] % DAY + self.interval * np.arange(calls.size + 1)
        if not errors.any():
            return self._behaviour.queue(edges, calls / self.interval, aht)
        # The first row of each later date draws a fresh factor.
        firsts = np.unique(self.times[rows] // DAY, return_index=True)[1][1:]
        by_day = list(map(_mean_error, np.split(errors, firsts), np.split(calls, firsts)))
        # A single day that repeats draws one on each lap.
        repeats = never_closes(self) or self.carry_over
        days = edges[:1] if repeats and not firsts.size else edges[firsts]
        return self._behaviour.queue(
            edges, calls / self.interval, aht, forecast_error=by_day, forecast_days=days
        )

    @property
    def start(self) -> list[str]:
        """Each row's start as text, with as much of the date as is known."""
        return self._calendar.labels(self.times)

    @property
    def datetimes(self) -> list[datetime.datetime] | None:
        """Each row's start, in the calendar's time zone if it has one. None without full dates."""
        if not self._calendar.has_dates:
            return None
        folds = second_time_round(self.times).tolist()
        return [
            wall_time(time).replace(tzinfo=self._calendar.zone, fold=fold)
            for time, fold in zip(self.times.tolist(), folds, strict=True)
        ]

    @property
    def stated_patience(self) -> float | None:
        """The mean patience in the file's own column."""
        return self._stated.patience

    @property
    def stated_forecast_error(self) -> float | None:
        """The forecast error in the file's own column, if that never varies."""
        error = self._stated.forecast_error
        return error if isinstance(error, float) else None

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        openings = counted(len(runs(self.open, self._elapsed, self.interval)), "opening")
        return f"<Forecast of {self.source}: {counted(len(self), 'row')}, {openings}>"


_USUAL_BEHAVIOUR = Behaviour()

# What the library reads of a forecast and its openings, and users need not.


def calendar_of(forecast: Forecast) -> Calendar:
    return forecast._calendar


def elapsed_of(forecast: Forecast) -> Counts:
    """The rows' starts on a clock that never changes."""
    return forecast._elapsed


def stated_in(forecast: Forecast) -> Stated:
    return forecast._stated


def behaviour_in(forecast: Forecast) -> Behaviour:
    return forecast._behaviour


def with_behaviour(forecast: Forecast, behaviour: Behaviour) -> Forecast:
    """A copy that shares the rows, which need no second check."""
    copy = object.__new__(Forecast)
    vars(copy).update(_fields_of(forecast), _behaviour=behaviour)
    return copy


def never_closes(forecast: Forecast) -> bool:
    """Whether the rows are whole days, open throughout."""
    times, interval = forecast.times, forecast.interval
    is_unbroken = forecast.open.all() and (np.diff(forecast._elapsed) == interval).all()
    return bool(is_unbroken and (times[-1] + interval - times[0]) % DAY == 0)


def model_of(opening: Opening) -> Model:
    """Its queue or, where several queues share their agents, its system."""
    return opening.system if isinstance(opening, SharedOpening) else opening.queue


def open_rows(forecast: Forecast, opening: Opening) -> Counts | slice:
    """The rows that are an opening's intervals. Where work carries over, it spans closed ones."""
    return np.flatnonzero(forecast.open) if forecast.carry_over else opening.rows


def _fields_of(forecast: Forecast) -> dict[str, Any]:
    return {field.name: getattr(forecast, field.name) for field in dataclasses.fields(Forecast)}


def _mean_error(errors: Floats, calls: Floats) -> float:
    if errors.min() == errors.max():
        return float(errors[0])
    return float(min(np.average(errors, weights=calls if calls.any() else None), errors.max()))
