"""The way in: read a queue's past, choose its dates, and lay them out for learning."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..model import checks
from ..model.calendar import DAY, MINUTE, Calendar, checked_interval, day_number
from ..model.checks import Counts, Flags
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import FOR_FORECASTS, Listed, Note, Place, Setting, assumption, sentences
from ..model.wording import quoted
from ..readers.calls import CallLog, LogLayout
from ..readers.history import Past, past_readers
from ..readers.intervals.options import HistoryOptions, Options
from ..readers.sources import Source
from . import changes
from .history import History, from_calls, from_rows

Date: TypeAlias = str | datetime.date

_LOG_INTERVAL = 30 * MINUTE
# Staffing cannot follow shorter rows, so their noise would count twice: as swings in demand
# under one crew, and as forecast error.
_SHORTEST_ROW = 15 * MINUTE
# These keywords of `read_forecast` describe the model, which is what a history is to give.
_NOT_FOR_READING = (
    *("aht_cv", "patience", "forecast_error", "shift_end", "preempted_patience", "capacity"),
    *("agents", "scheduled", "needs_agents"),
)


class Noted:
    """A result whose notes can be had as sentences."""

    notes: tuple[Note, ...]

    @property
    def findings(self) -> tuple[str, ...]:
        """The estimates."""
        return sentences(self.notes, "finding", spelling=FOR_FORECASTS)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Every rule that was applied."""
        return sentences(self.notes, "assumption", spelling=FOR_FORECASTS)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where the data contradicts the model, or has changed."""
        return sentences(self.notes, "warning", spelling=FOR_FORECASTS)


def checked_day(setting: str, date: object) -> int:
    """The day number of a date that a setting gives."""
    try:
        return day_number(
            date if isinstance(date, datetime.date) else datetime.date.fromisoformat(str(date))
        )
    except ValueError:
        raise InputError.of(
            "bad-date",
            "{setting} is {date}. Write a date as 2026-01-31.",
            setting=Setting(setting),
            date=quoted(str(date)),
        ) from None


@dataclass(frozen=True)
class DateChoice:
    """Which of a history's dates to learn from."""

    since: int | None = None
    until: int | None = None
    skip: tuple[int, ...] = ()

    @classmethod
    def checked(
        cls, since: Date | None, until: Date | None, skip: Date | Iterable[Date]
    ) -> "DateChoice":
        given = skip if isinstance(skip, Iterable) and not isinstance(skip, str) else [skip]
        skipped = [
            d for each in given for d in (each.split(",") if isinstance(each, str) else [each])
        ]
        return cls(
            None if since is None else checked_day("since", since),
            None if until is None else checked_day("until", until),
            tuple(checked_day("skip", d.strip() if isinstance(d, str) else d) for d in skipped),
        )

    def holds(self, days: Counts) -> Flags:
        kept = ~np.isin(days, self.skip)
        if self.since is not None:
            kept &= days >= self.since
        if self.until is not None:
            kept &= days <= self.until
        return kept

    def check(self, source: str, calendar: Calendar, days: Counts) -> None:
        if self != DateChoice() and not calendar.has_dates:
            raise InputError.of(
                "needs-dates",
                "{@since}, {@until} and {@skip} need full dates in the file. If only the year is "
                "missing, give {@year}.",
                Place(source),
            )
        span = f"{calendar.day_label(days.min())} to {calendar.day_label(days.max())}"
        for day in self.skip:
            if not days.min() <= day <= days.max():
                template = "{@skip}: {date} is outside {source}: {span}."
                date = calendar.day_label(day)
                raise InputError.of("skip-outside", template, date=date, source=source, span=span)
        if not self.holds(days).any():
            template = "{@since}, {@until} and {@skip} leave no date of {span}."
            raise InputError.of("no-dates-left", template, Place(source), span=span)


class Evidence(NamedTuple):
    """What is learnt from: the dates on one grid and, from a log, the calls in their open hours."""

    history: History
    log: CallLog | None
    notes: list[Note]


@dataclass(frozen=True)
class Record:
    """One queue's past as it was read, with the settings that say how to use it."""

    name: str
    past: Past
    dates: DateChoice
    step: int | None
    options: Options

    @property
    def source(self) -> str:
        return self.past.record.source

    @property
    def calendar(self) -> Calendar:
        return self.past.record.calendar

    @property
    def days(self) -> Counts:
        """The day of each row or call."""
        record = self.past.record
        times = record.arrival if isinstance(record, CallLog) else record.times
        return (times // DAY).astype(np.int64)

    def require_dates(self) -> None:
        if not self.calendar.has_dates:
            template = (
                "a history needs full dates for this. If only the year is missing, give {@year}."
            )
            raise InputError.of("needs-dates", template, Place(self.source))

    def evidence(self, before: int | None = None) -> Evidence:
        """From the chosen dates, or from those of them before a day, at the file's own interval."""
        record, notes, days = self.past.record, list(self.past.notes), self.days
        self.dates.check(self.source, self.calendar, days)
        chosen = self.dates.holds(days)
        if not chosen.all():
            first, last = map(self.calendar.day_label, days[chosen][[0, -1]].tolist())
            template = "Fitted to {first} to {last}."
            if self.dates.skip:
                template = "Fitted to {first} to {last}, less {@skip}."
            notes.append(assumption("dates-fitted", template, first=first, last=last))
        if before is not None:
            chosen &= days < before

        log = None
        if isinstance(record, CallLog):
            log = changes.without_endless_calls(record.select(chosen), notes)
            step = self.step or _LOG_INTERVAL
            history, slots = from_calls(log, step, self.options.open_hours, notes)
        else:
            history = from_rows(record, self.past.has_aht)
            history = history.on(np.isin(history.days, days[chosen]))
            if record.filled.any() or (self.past.has_aht and record.aht_filled.any()):
                template = "The values that were filled in have no weight in the fit."
                notes.append(assumption("filled-not-fitted", template))
        are_stated = self.options.open_hours is not None
        history = changes.with_current_hours(history, self.dates.skip, are_stated, notes)
        history = changes.without_wild_cells(history, notes)
        if not np.nansum(history.calls) > 0:
            template = "there are no calls in the open hours of these dates."
            raise InputError.of("no-calls", template, Place(self.source))
        if self.options.aht is None:
            history = changes.at_current_handle_time(history, notes)
        return Evidence(history, log and log.select(history.open.ravel()[slots]), notes)

    def merged(self, history: History, notes: list[Note]) -> History:
        """The history in rows of the length that was asked for."""
        step = self.step
        if isinstance(self.past.record, CallLog):
            return history
        if step is None and history.step < _SHORTEST_ROW:
            step = next(
                n for n in range(_SHORTEST_ROW, DAY + 1) if n % history.step == DAY % n == 0
            )
            template = "Rows were merged into ones of {step:time}{?interval}."
            notes.append(assumption("rows-merged", template, step=step))
        return history if step is None else history.coarser(step)


def record_readers(
    source: Source | Forecast,
    *,
    interval: float | None = None,
    since: Date | None = None,
    until: Date | None = None,
    skip: Date | Iterable[Date] = (),
    row_length: int | None = None,
    **reading: Any,
) -> dict[str, Callable[[], Record]]:
    """For each queue of the source, the call that reads it.

    Arguments are as in `fit`. `row_length` is that of the source's rows, if they cannot show it.
    """
    dates = DateChoice.checked(since, until, skip)
    step = None if interval is None else checked_interval(interval)
    layout = LogLayout(**{f.name: reading.pop(f.name, None) for f in fields(LogLayout)})
    known = [f.name for f in fields(Options) if f.init and f.name not in _NOT_FOR_READING]
    for name in reading:
        checks.choice("The keyword", name, known)
    options = HistoryOptions(**reading, interval=row_length)
    if isinstance(source, Forecast):
        if layout != LogLayout() or reading.keys() - {"aht"}:
            template = "A Forecast is read already. Give those keywords to read_forecast."
            raise InputError.of("read-already", template)
        has_aht = options.aht is None and bool((source.aht > 0).any())
        readers: Mapping[str, Callable[[], Past]] = {
            source.name: partial(Past, source, has_aht, [])
        }
    else:
        readers = past_readers(source, layout, options)

    def read(name: str) -> Record:
        return Record(name, readers[name](), dates, step, options)

    return {name: partial(read, name) for name in readers}


def only_record(source: Source | Forecast, **keywords: Any) -> Record:
    """That of a source's one queue."""
    readers = record_readers(source, **keywords)
    if len(readers) > 1:
        template = "The queues are {queues}. Choose one with {@queue}."
        raise InputError.of("several-queues", template, queues=Listed([*map(quoted, readers)]))
    return next(iter(readers.values()))()
