"""The way in: read the past, choose its dates, and estimate."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np

from ...model import checks
from ...model.calendar import DAY, MINUTE
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.notes import FOR_FORECASTS, sentences
from ...model.wording import describe_duration, listed, quoted
from ...readers.calls import CallLog, LogLayout
from ...readers.history import Past, past_readers
from ...readers.intervals.options import HistoryOptions, Options
from ...readers.sources import Source
from .calls import with_calls
from .dates import Date, Dates
from .history import from_calls, from_rows
from .result import Fit
from .week import typical_week

_LOG_INTERVAL = 30 * MINUTE
# Staffing cannot follow shorter rows, so their noise would count twice: as swings in demand
# under one crew, and as forecast error.
_SHORTEST_ROW = 15 * MINUTE
# These keywords of `read_forecast` describe the model, which is what `fit` is to find.
_NOT_FOR_READING = (
    *("aht_cv", "patience", "forecast_error", "shift_end", "preempted_patience", "capacity"),
    *("agents", "scheduled"),
)


def fit(
    source: Source | Forecast,
    *,
    interval: float | None = None,
    since: Date | None = None,
    until: Date | None = None,
    skip: Date | Iterable[Date] = (),
    aht: float | None = None,
    arrival_column: str | None = None,
    wait_column: str | None = None,
    answer_column: str | None = None,
    talk_column: str | None = None,
    end_column: str | None = None,
    outcome_column: str | None = None,
    agent_column: str | None = None,
    outcomes: Mapping[str, str] | None = None,
    **reading: Any,
) -> Fit:
    """A typical week and its forecast error, from a call log or a history of intervals.

    A log also gives the spread of handle times, the patience and the agents who were really there.
    Durations are seconds. Messages name arguments as the command line's flags.

    Args:
        source: A path, "-" for standard input, a data frame, or a `Forecast`.
        interval: The length of the week's rows. None: the history's, but at least 15 minutes; for
            a log, 30 minutes.
        since: The first date to learn from, as a `date` or as "2026-01-31".
        until: The last one.
        skip: Dates to leave out, such as holidays.
        aht: One mean handle time for all rows. None: from the source, if it has any.
        arrival_column: When a call joined the queue. None, here and below: by its usual names.
        wait_column: How long it waited, until answered or hanging up.
        answer_column: When it was answered, if there is no wait.
        talk_column: How long it was handled.
        end_column: When it ended, if there is no talk time.
        outcome_column: Whether it was answered or abandoned.
        agent_column: Who answered it. In a history of intervals: how many were on duty.
        outcomes: What the log's own words mean, such as {"Voicemail": "abandoned"}: "answered",
            "abandoned" or "ignored".
        reading: The keywords of `read_forecast` that say how to read a file, such as `queue`,
            `open_hours` and `year`.
    """
    given = dict(locals())
    fitters = queue_fitters(**given.pop("reading"), **given)
    if len(fitters) > 1:
        queues = listed([quoted(name) for name in fitters], most=20)
        raise InputError(f"The queues are {queues}. Choose one with --queue.")
    return next(iter(fitters.values()))()


def queue_fitters(
    source: Source | Forecast,
    interval: float | None = None,
    since: Date | None = None,
    until: Date | None = None,
    skip: Date | Iterable[Date] = (),
    **keywords: Any,
) -> dict[str, Callable[[], Fit]]:
    """For each queue of the source, the call that fits it. Arguments are as in `fit`."""
    dates = Dates.checked(since, until, skip)
    if interval is not None:
        interval = checks.one("interval", checks.positive("interval", interval))
        Options(interval=interval)
    step = None if interval is None else int(interval)
    layout = LogLayout(**{f.name: keywords.pop(f.name, None) for f in fields(LogLayout)})
    known = [f.name for f in fields(Options) if f.init and f.name not in _NOT_FOR_READING]
    for name in keywords:
        checks.choice("The keyword", name, known)
    options = HistoryOptions(**keywords)
    if isinstance(source, Forecast):
        if layout != LogLayout() or keywords.keys() - {"aht"}:
            raise InputError("A Forecast is read already. Give those keywords to read_forecast.")
        readers: Mapping[str, Callable[[], Past]] = {
            source.name: partial(Past, source, options.aht is None, [])
        }
    else:
        readers = past_readers(source, layout, options)
    return {name: partial(_fit, read, dates, step, options) for name, read in readers.items()}


def _fit(read: Callable[[], Past], dates: Dates, step: int | None, options: Options) -> Fit:
    record, has_aht, remarks, *_ = read()
    notes = list(sentences(remarks, spelling=FOR_FORECASTS))
    times = record.arrival if isinstance(record, CallLog) else record.times
    calendar = record.calendar
    days = (times // DAY).astype(np.int64)
    chosen = dates.chosen(record.source, calendar, days)
    if not chosen.all():
        first, last = map(calendar.day_label, days[chosen][[0, -1]].tolist())
        notes.append(f"Fitted to {first} to {last}{', less --skip' * bool(dates.skip)}.")

    if isinstance(record, CallLog):
        log = record.select(chosen)
        history, in_hours = from_calls(log, step or _LOG_INTERVAL, options.open_hours, notes)
        week = typical_week(log.source, history, options.aht, notes)
        log = log.select(in_hours)
        return with_calls(week, history, log, has_aht and bool((log.handle > 0).any()))

    history = from_rows(record, has_aht)
    history = history.on(np.isin(history.days, days[chosen]))
    if record.filled.any() or (has_aht and record.aht_filled.any()):
        notes.append("The values that were filled in have no weight in the fit.")
    if step is None and history.step < _SHORTEST_ROW:
        step = next(n for n in range(_SHORTEST_ROW, DAY + 1) if n % history.step == DAY % n == 0)
        notes.append(f"Rows were merged into ones of {describe_duration(step)} (--interval).")
    if step is not None:
        history = history.coarser(step)
    return typical_week(record.source, history, options.aht, notes)
