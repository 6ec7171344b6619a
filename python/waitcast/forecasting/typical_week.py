"""From what happened to a typical week: volumes, handle times, patience, agents and error."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.calendar import DAY, FIRST_MONDAY, HOUR, Calendar, describe_clock
from ..model.checks import Counts, Floats, frozen
from ..model.distributions import SurvivalCurve
from ..model.errors import InputError
from ..model.forecast import Forecast, Stated
from ..model.notes import Note, Noted, assumption, finding, taken_from
from ..model.queue import MOST_FORECAST_ERROR
from ..model.reportable import Reportable
from ..readers.calls import CallLog
from ..readers.date_choice import Date
from ..readers.history import Past, read_past
from ..readers.intervals.hours import within_hours
from ..readers.intervals.options import Options
from ..readers.sources import Source
from . import diagnostics
from .call_log import MOST_MISSING, Patience, effective_agents, fitted_patience, named_agents
from .evidence import evidence_of
from .forecast_error import as_share, forecast_errors
from .handle_times import NO_HANDLE_TIMES, typical_handle_times
from .history import History
from .shape import recent_dates, recent_level, typical_calls, weekly_rows


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Noted, Reportable):
    """A typical week, with a row for each open interval. Durations are seconds.

    What the history cannot tell is None.
    """

    source: str
    dates: int
    """The number of dates that it was fitted to."""
    interval: int
    weekday: tuple[str, ...]
    """From "Mon" to "Sun" or, where the dates had no year, from "Day 1" to "Day 7"."""
    time: tuple[str, ...]
    calls: Floats
    aht: Floats | None
    agents: Counts | None
    """The mean number on duty, to the nearest whole. From a log: those who were really there."""
    agents_named: Counts | None
    """From a log: the mean number of names that answered, which overstates `agents`."""
    mean_aht: float | None
    """Of all calls. With `aht_cv` it gives a `LogNormal` for the simulator."""
    aht_cv: float | None
    """The coefficient of variation of single handle times."""
    patience: float | None
    """The mean patience, from a log in which somebody hung up."""
    forecast_error: float | None
    """How far an interval's rate strays from `calls` on a new date, net of Poisson noise."""
    daily_error: float | None
    """The same for a day's total."""
    patience_curve: SurvivalCurve | None
    """From a log: the Kaplan-Meier estimate of patience, with the share who leave at once."""
    notes: tuple[Note, ...]
    """The estimates, every rule that was applied, and where the data contradicts the model."""
    _calendar: Calendar
    _starts: Counts
    """Each row's start on that calendar, in seconds."""

    def to_forecast(self, **keywords: Any) -> Forecast:
        """The week as `read_forecast` would give it, with a `Queue` for each opening.

        It has the fitted mean patience, forecast error and agents, unless the keywords, which are
        those of `read_forecast`, say otherwise. For the curve, give `patience=fit.patience_curve`.
        """
        fitted = {"patience": self.patience, "forecast_error": self.forecast_error or 0.0}
        options = Options.of(fitted | {"agents": self.agents is not None} | keywords)
        aht = self.aht if options.aht is None else options.aht
        if aht is None:
            template = "{source} has no handle times. Give {@aht}, in seconds."
            raise InputError.of("no-handle-time", template, source=self.source)
        week = Forecast(
            self._starts,
            self.calls,
            aht,
            interval=self.interval,
            _calendar=self._calendar,
            source=taken_from(self.source, f"the typical week of {self.source}"),
            agents=self.agents if options.agents else None,
            forecast_error=options.forecast_error,
            _behaviour=options.behaviour,
            _stated=Stated(
                patience=self.patience,
                patience_curve=self.patience_curve,
                forecast_error=self.forecast_error,
            ),
        )
        return week if options.open_hours is None else within_hours(week, options.open_hours)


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
    Durations are seconds.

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
    keywords = locals() | reading
    del keywords["source"], keywords["reading"]
    return typical_week(read_past(source, keywords, only_demand=True))


def typical_week(past: Past) -> Fit:
    history, log, notes = evidence_of(past).merged(past.step)
    rows, calls = weekly_rows(history), typical_calls(history)
    calendar, first_day = Calendar.WEEKDAYS, FIRST_MONDAY
    if not history.calendar.knows_weekdays:
        calendar, first_day = Calendar.NUMBERED, 1
        if first := history.calendar.day_label(history.days[0]):
            template = "Day 1 is {date} and every seventh day after it."
            notes.append(assumption("first-day", template, date=first))
    starts = ((first_day + np.arange(7)[:, None]) * DAY + history.clocks)[rows]

    level = recent_level(history, history.calls)
    if not recent_dates(history).all():
        template = (
            "Calls are at the level of the last four weeks: {level:.1%} of the mean of all dates."
        )
        notes.append(assumption("recent-level", template, level=level))
    if np.any(history.open_share < 1):
        template = "A row that is only partly open has the rate of its open part throughout."
        notes.append(assumption("partly-open", template))

    aht, handle_times, cv = past.options.aht, None, None
    if aht is not None:
        handle_times = np.full(starts.size, float(aht))
    elif history.timed.any():
        handle_times = typical_handle_times(history)[rows]
        aht = float(history.work.sum() / history.timed.sum())
        cv = None if log is None else float(np.nanstd(log.handle) / np.nanmean(log.handle))
        template = "Handle times lean on the same time of other days where calls are few."
        notes.append(assumption("handle-times-pooled", template))
    notes.append(_about_handle_time(aht, cv))

    error, daily_error = _errors(history, calls, notes)
    patience = Patience() if log is None else fitted_patience(log, notes)
    agents, named = _agents(history, log, notes)
    week = Fit(
        source=past.source,
        dates=history.days.size,
        interval=history.step,
        weekday=tuple(map(calendar.day_label, (starts // DAY).tolist())),
        time=tuple(map(describe_clock, (starts % DAY).tolist())),
        calls=frozen((level * calls / history.open_share)[rows].round(4)),
        aht=None if handle_times is None else frozen(np.maximum(handle_times.round(1), 0.1)),
        agents=agents,
        agents_named=named,
        mean_aht=aht,
        aht_cv=cv,
        patience=patience.mean,
        forecast_error=error,
        daily_error=daily_error,
        patience_curve=patience.curve,
        notes=(*notes, *(() if log is None else diagnostics.about_calls(log))),
        _calendar=calendar,
        _starts=frozen(starts),
    )
    if log is None or agents is None or handle_times is None:
        return week
    from .model_check import checked_against  # Late, as the methods are slow to load.

    checked = checked_against(log, history, week.to_forecast(), agents)
    # A model that misses the log is the first thing to warn of.
    return replace(week, notes=(*checked[1:], *week.notes, *checked[:1]))


def _about_handle_time(aht: float | None, cv: float | None) -> Note:
    if aht is None:
        return NO_HANDLE_TIMES
    if cv is None:
        return finding("handle-time", "Mean handle time {aht:seconds}.", aht=aht)
    template = "Mean handle time {aht:seconds}, with a coefficient of variation of {cv:.2f}."
    return finding("handle-time", template, aht=aht, cv=cv)


def _errors(
    history: History, calls: Floats, notes: list[Note]
) -> tuple[float | None, float | None]:
    """The forecast error of an interval, and that of a day's total."""
    if (errors := forecast_errors(history, calls)) is None:
        template = "The forecast error is unknown: it takes two dates of one weekday."
        notes.append(finding("error-unknown", template))
        return None, None
    error = round(min(as_share(errors.interval), MOST_FORECAST_ERROR), 4)
    daily_error = round(as_share(errors.day), 4)
    template = (
        "Forecast error {error:.1%} for an interval and {daily_error:.1%} for a day's total, "
        "beyond the chance of random arrivals."
    )
    notes.append(finding("forecast-error", template, error=error, daily_error=daily_error))
    notes += diagnostics.about_volume(history, calls, errors)
    return error, daily_error


def _agents(
    history: History, log: CallLog | None, notes: list[Note]
) -> tuple[Counts | None, Counts | None]:
    """Those on duty in each row and, from a log, the names that answered."""
    if log is None or not (log.agent[log.answered] >= 0).any():
        stated = history.agents
        if stated is None or np.isnan(stated[history.open]).all():
            return None, None
        return _typical_agents(history, stated), None
    if np.isnan(log.wait + log.handle)[log.answered].mean() > MOST_MISSING:
        template = "The agents on duty are unknown: it takes waits and handle times."
        notes.append(finding("agents-unknown", template))
        return None, None
    agents, named = (
        _typical_agents(history, count(log, history.starts, history.step))
        for count in (effective_agents, named_agents)
    )
    notes.append(
        finding(
            "agent-hours",
            "Agents were there for {hours:,.0f} hours a week: on a call, or idle with nobody "
            "waiting. Counting names gives {named:,.0f}.",
            hours=agents.sum() * history.step / HOUR,
            named=named.sum() * history.step / HOUR,
        )
    )
    return agents, named


def _typical_agents(history: History, agents: Floats) -> Counts:
    """The nearest whole number for each row, at the recent level, and at least one while open."""
    rows = weekly_rows(history)
    means = history.mean(agents)[rows] * recent_level(history, agents, steadying=0)
    known = np.flatnonzero(~np.isnan(means))
    whole = np.floor(np.interp(np.arange(means.size), known, means[known]) + 0.5)
    return frozen((np.maximum(whole, 1) * history.weekly_open[rows]).astype(np.int64))
