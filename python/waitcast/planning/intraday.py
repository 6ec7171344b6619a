"""The rest of today: agents required and scheduled, and where an hour is best added or spared."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..forecasting.dated import DatedForecast, basis_of
from ..forecasting.today import today_of
from ..methods.progress import Progress, check_progress, equal_stages
from ..model.calendar import DAY, HOUR, describe_clock
from ..model.checks import Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Stated, behaviour_in, calendar_of, elapsed_of, stated_in
from ..model.notes import Note, Noted, assumption, finding, warning
from ..model.queue import MOST_FORECAST_ERROR
from ..model.reportable import Reportable
from ..model.wording import quoted
from ..readers.calls import CallLog
from ..readers.history import Past, PastReader, past_readers
from ..readers.sources import Source
from .moves import Move, Moves
from .openings import closes, modelled
from .outcome import Outcome, for_each_queue
from .queues import forecast_readers
from .scoring import Scoring, checked_roster
from .settings import METHOD
from .shrinkage import Shrinkage
from .staffing import Staffing
from .study import Study
from .work_plan import WorkPlan, is_sampled, measure_of

# The settings of reading that the actuals share with the forecast.
_SHARED_READING = ("year", "date_order", "timezone")


class Background(NamedTuple):
    """What lies behind an `Intraday`, for its report."""

    study: Study
    actuals_source: str
    outlook: WorkPlan
    """The rest of the day with the agents scheduled."""
    needed: WorkPlan
    """The same with those required."""


@dataclass(frozen=True, eq=False, repr=False)
class Intraday(Noted, Reportable):
    """Today, updated from its actuals. Arrays have a value for each of its rows, or NaN.

    Attributes:
        forecast: Today's rows as they were forecast.
        now: How many of them are over.
        actual: The calls that came in those.
        calls: The same, followed by the updated forecast.
        calls_low: The lower end of the 80% range of each count to come.
        calls_high: Its upper end.
        required: The agents to schedule from now on, for the targets.
        scheduled: Those who are, less the absences.
        service_level: Until now as the actuals give it, or else as modelled. Then as expected.
        day_service_level: That of the whole day.
        overtime: The hours in which one more agent helps most, best first.
        spare: The hours in which agents can go, each without a further miss of a target.
    """

    forecast: Forecast
    now: int
    actual: Floats
    calls: Floats
    calls_low: Floats
    calls_high: Floats
    required: Floats
    scheduled: Floats
    service_level: Floats
    day_service_level: float
    overtime: tuple[Move, ...]
    spare: tuple[Move, ...]
    notes: tuple[Note, ...]
    _background: Background

    @property
    def gap(self) -> Floats:
        """Scheduled less required: negative where agents are short."""
        return self.scheduled - self.required


def background_of(day: Intraday) -> Background:
    return day._background


def intraday(
    forecast: Source | Forecast, actuals: Any = None, *, progress: Progress = None, **settings: Any
) -> Intraday:
    """Update the rest of today from its actuals, and set the agents required beside the roster.

    Args:
        forecast: A `Forecast` or its file. Without a roster, the agents are those that
            `staff_forecast` would have planned for it.
        actuals: Today's intervals so far, or its call log: a path, a data frame or a `Forecast`.
        progress: Called now and then with the share of the work done.
        settings: `waiting`, the callers in the queue now; `now`, such as "11:30", by default the
            end of the actuals; `absences`, such as ["2@13:00-15:00", "1"]; and the targets, the
            callers' behaviour and the `agents`, as in `evaluate_forecast`.
    """
    check_progress(progress)
    result = update_day(Study("intraday", actuals=actuals, **settings), forecast, progress).result
    if not isinstance(result, Intraday):
        raise InputError.of("several-queues", "There are several queues. Choose one with {@queue}.")
    return result


def update_day(study: Study, source: Source | Forecast, progress: Progress = None) -> Outcome:
    """Does a study of "intraday" for each queue of a forecast."""
    forecasts = forecast_readers(study, source)
    reading = {name: study.given[name] for name in _SHARED_READING if name in study.given}
    reading = {} if isinstance(study.actuals, Forecast) else reading
    readers = {} if study.actuals is None else past_readers(study.actuals, reading)

    def job(name: str, progress: Progress) -> Intraday:
        forecast, actuals = forecasts[name](), None
        if readers:
            actuals = _actuals_of(name, len(forecasts) == 1, readers, forecast.interval)
        return _Day(study, forecast, actuals).planned(progress)

    return for_each_queue({name: partial(job, name) for name in forecasts}, progress)


def _actuals_of(name: str, is_only: bool, readers: Mapping[str, PastReader], step: int) -> Past:
    """Those of the queue of this name. Where each file has only one, the names may differ."""
    for each, read in readers.items():
        if each.casefold() == name.casefold():
            return read(step)
    if len(readers) == 1:
        past, queues = next(iter(readers.values()))(step), []
        if isinstance(log := past.record, CallLog):  # A log is read whole, whatever its queues.
            queues = [each.casefold() for each in log.queue_names]
            if name.casefold() in queues:
                calls = np.flatnonzero(log.queue == queues.index(name.casefold()))
                return past._replace(record=log.select(calls))
        if is_only and len(queues) <= 1:
            return past
    template = "{@actuals} has no queue called {name}, as the forecast has."
    raise InputError.of("no-actuals-for-queue", template, name=quoted(name))


class _Day:
    def __init__(self, study: Study, forecast: Forecast, actuals: Past | None) -> None:
        self.study, self.as_read, self.whole = study, forecast, modelled(study, forecast)
        self.actuals_source = "" if actuals is None else actuals.source
        self.notes: list[Note] = []
        misses = basis_of(forecast).misses if isinstance(forecast, DatedForecast) else None
        self.today = today_of(self.whole, actuals, study.now, misses, self.notes)
        # The forecast has the callers' behaviour by now, and the day's own error is to come.
        shared = study.replace(
            open_hours=None if closes(study, self.whole) else "24/7",
            patience=behaviour_in(self.whole).patience or np.inf,
            patience_cv=None,
            forecast_error=None,
            agents=None,
        )
        self.staffing = shared.for_job("staff").replace(**study.section(METHOD))
        self.scoring = shared.for_job("evaluate").replace(shrinkage=None, **study.section(METHOD))

    def planned(self, progress: Progress) -> Intraday:
        study, today, now = self.study, self.today, self.today.now
        planning, needing, moving = equal_stages(progress, 3)
        forecast = _some_rows(self.whole, today.rows)
        scheduled = self._less_absences(self._roster(forecast, planning), forecast)
        agents = Shrinkage.checked(study.shrinkage, 0).on_phones(scheduled)
        updated = forecast.replace(
            calls=today.calls.round(4), aht=today.aht, agents=agents, forecast_error=0
        )

        rest = _some_rows(updated, slice(now, None))
        if self.whole.forecast_error.any():
            rest = rest.replace(forecast_error=min(today.forecast_error, MOST_FORECAST_ERROR))
        start = self._callers_now(rest)
        outlook = Scoring(self.scoring.replace(start=start), rest).plan()
        needed = Staffing(self.staffing.replace(start=start), rest).plan(needing)
        so_far = self._levels_so_far(updated)
        levels = np.append(so_far, measure_of(outlook, "service_level"))
        day_calls = today.calls[~np.isnan(levels)].sum()
        if_staffed = np.append(so_far, measure_of(needed, "service_level"))
        day_level, level_if_staffed = (
            float(np.nansum(today.calls * each) / day_calls) for each in (levels, if_staffed)
        )
        moves = Moves(outlook, today.calls[now:], float(day_calls))
        result = Intraday(
            forecast=forecast,
            now=now,
            actual=today.actual,
            calls=today.calls,
            calls_low=today.low,
            calls_high=today.high,
            required=np.append(np.full(now, np.nan), needed.scheduled),
            scheduled=scheduled,
            service_level=levels,
            day_service_level=day_level,
            overtime=moves.overtime(moving),
            spare=moves.spare(needed.agents),
            notes=(),
            _background=Background(study, self.actuals_source, outlook, needed),
        )
        as_scored = study.for_job("evaluate").replace(agents=None)
        model = Scoring(as_scored, self.as_read.replace(agents=0)).notes
        return replace(result, notes=(*model, *self.notes, *_conclusions(result, level_if_staffed)))

    def _less_absences(self, scheduled: Floats, forecast: Forecast) -> Floats:
        step, clocks = forecast.interval, forecast.times % DAY
        for agents, hours in self.study.absences or ():
            start, length = hours or (int(clocks[self.today.now]), DAY)
            overlap = np.minimum(clocks + step, start + length) - np.maximum(clocks, start)
            if not (overlap[forecast.open] > 0).any():
                template = "The absence from {time} falls in no open row. Check {@absences}."
                self.notes.append(warning("absence-unused", template, time=describe_clock(start)))
            people = agents * (scheduled if agents < 1 else 1)
            scheduled = np.maximum(scheduled - people * np.maximum(overlap, 0) / step, 0)
        return scheduled

    def _roster(self, forecast: Forecast, progress: Progress) -> Floats:
        given = self.study.agents
        given = self.whole.agents if given is None or isinstance(given, str) else given
        if given is None:
            template = (
                "There is no roster, so those scheduled are taken to be the plan for the forecast "
                "as it stood. Give {@agents}, or a file that staff or shifts wrote."
            )
            self.notes.append(warning("roster-assumed", template))
            plan = Staffing(self.staffing, forecast).plan(progress)
            return plan.scheduled.astype(float)
        return checked_roster(self.whole, given)[self.today.rows]

    def _callers_now(self, rest: Forecast) -> int | str:
        """The number in the system, as the start of the rest of the day."""
        assert rest.agents is not None
        waiting = int(self.study.waiting)
        places = int(rest.agents[0]) * behaviour_in(rest).concurrency
        is_under_way = self.today.now and self.whole.open[self.today.rows[self.today.now - 1]]
        if waiting:
            template = (
                "The rest of the day starts with every {#agent} busy and {waiting:,} waiting."
            )
            self.notes.append(assumption("queue-now", template, waiting=waiting))
            return waiting + places * bool(rest.open[0])
        if not (rest.open[0] and (is_under_way or self.scoring.open_hours)):
            return "empty"
        template = "Nobody is waiting now{?waiting}, and the usual number are being served."
        self.notes.append(assumption("queue-now", template))
        return min(places, round(float(rest.openings[0].queue.load[0])))

    def _levels_so_far(self, updated: Forecast) -> Floats:
        today, over = self.today, slice(self.today.now)
        levels = today.actual_service_level[over]
        is_unknown = np.isnan(levels) & (today.calls[over] > 0)
        if not is_unknown.any():
            return levels
        template = (
            "Where the actuals give no service level, it is modelled from their {#calls} and the "
            "{#agents} scheduled."
        )
        self.notes.append(assumption("past-modelled", template))
        start = "auto" if self.scoring.open_hours else "empty"
        plan = Scoring(self.scoring.replace(start=start), _some_rows(updated, over)).plan()
        return np.where(is_unknown, measure_of(plan, "service_level"), levels)


def _some_rows(whole: Forecast, rows: Counts | slice) -> Forecast:
    leaving = stated_in(whole).leaving
    return Forecast(
        whole.times[rows],
        whole.calls[rows],
        whole.aht[rows],
        interval=whole.interval,
        open=whole.open[rows],
        agents=None if whole.agents is None else whole.agents[rows],
        name=whole.name,
        source=whole.source,
        forecast_error=whole.forecast_error[rows],
        _calendar=calendar_of(whole),
        _elapsed=elapsed_of(whole)[rows],
        _stated=Stated(leaving=None if leaving is None else leaving[rows]),
        _behaviour=behaviour_in(whole),
    )


def _conclusions(result: Intraday, level_if_staffed: float) -> Iterator[Note]:
    study, _, outlook, needed = background_of(result)
    hours, gap = result.forecast.interval / HOUR, result.gap[result.now :]
    yield finding(
        "day-service-level",
        "The day is expected to end at {level:level} in {within:seconds}, or at {staffed:level} "
        "with the {#agents} required. From now on it is {short:,.1f} hours short and {over:,.1f} "
        "over.",
        level=result.day_service_level,
        within=study.threshold.within,
        staffed=level_if_staffed,
        short=np.maximum(-gap, 0).sum() * hours,
        over=np.maximum(gap, 0).sum() * hours,
    )
    yield assumption("method", "The method is {method}.", method=outlook.method)
    if is_sampled(outlook):
        template = (
            "The figures are sampled, so hours whose gains are close may be ranked by chance."
        )
        yield warning("moves-sampled", template)
    if not needed.feasible:
        template = "No number of {#agents} that is allowed meets the targets in every row to come."
        yield warning("out-of-reach", template)
