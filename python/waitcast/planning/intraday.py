"""The rest of today: agents required and scheduled, and where an hour is best added or spared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..forecasting.dated import DatedForecast, basis_of
from ..forecasting.today import Today, today_of
from ..methods.progress import Progress, check_progress, equal_stages
from ..model.calendar import DAY, HOUR, describe_clock
from ..model.checks import Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Stated, behaviour_in, calendar_of, elapsed_of, stated_in
from ..model.notes import Note, Noted, assumption, finding, warning
from ..model.queue import MOST_FORECAST_ERROR
from ..model.reportable import Reportable
from ..model.wording import quoted
from ..readers.history import Past, past_readers
from ..readers.sources import Source
from .openings import closes, modelled
from .outcome import Outcome, for_each_queue
from .queues import forecast_readers
from .scoring import Scoring, checked_roster
from .settings import METHOD
from .shrinkage import Shrinkage
from .staffing import Staffing
from .study import Study
from .work_plan import WorkPlan, is_sampled, measure_of

_MOVES_SHOWN = 3
# The settings of reading that the actuals share with the forecast.
_SHARED_READING = ("year", "date_order", "timezone")


class Move(NamedTuple):
    """More or fewer agents on the phones, for an hour or else for one longer row."""

    start: str
    end: str
    agents: int
    """Negative for those spared."""
    change: float
    """In the whole day's service level."""
    calls: float
    """In the number answered in time."""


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
        outlook: The rest of the day with the agents scheduled.
        needed: The same with those required.
    """

    study: Study
    forecast: Forecast
    actuals_source: str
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
    outlook: WorkPlan
    needed: WorkPlan
    notes: tuple[Note, ...]

    @property
    def gap(self) -> Floats:
        """Scheduled less required: negative where agents are short."""
        return self.scheduled - self.required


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
    records = {} if study.actuals is None else past_readers(study.actuals, reading)

    def job(name: str, progress: Progress) -> Intraday:
        forecast = forecasts[name]()
        is_only = len(records) == len(forecasts) == 1
        alike = [each for each in records if is_only or each.casefold() == name.casefold()]
        if records and not alike:
            template = "{@actuals} has no queue called {name}, as the forecast has."
            raise InputError.of("no-actuals-for-queue", template, name=quoted(name))
        actuals = records[alike[0]](forecast.interval) if alike else None
        return _Day(study, forecast, actuals).planned(progress)

    return for_each_queue({name: partial(job, name) for name in forecasts}, progress)


class _Day:
    def __init__(self, study: Study, forecast: Forecast, actuals: Past | None) -> None:
        self.study, self.whole = study, modelled(study, forecast)
        self.notes: list[Note] = []
        misses = basis_of(forecast).misses if isinstance(forecast, DatedForecast) else None
        self.today: Today = today_of(self.whole, actuals, study.now, misses, self.notes)
        # The forecast has the callers' behaviour by now, and the day's own error is to come.
        hours = None if closes(study, self.whole) else "24/7"
        plain = dict.fromkeys(("agents", "forecast_error", "patience_cv"))
        plain["patience"] = behaviour_in(self.whole).patience or np.inf
        shared = study.replace(open_hours=hours, **plain)
        self.staffing = shared.for_job("staff").replace(**study.section(METHOD))
        self.scoring = shared.for_job("evaluate").replace(shrinkage=None, **study.section(METHOD))
        self.as_read, self.actuals_source = forecast, actuals.source if actuals else ""

    def planned(self, progress: Progress) -> Intraday:
        study, today, now = self.study, self.today, self.today.now
        planning, needing, moving = equal_stages(progress, 3)
        forecast = self._part(slice(None))
        scheduled = self._less_absences(self._roster(forecast, planning), forecast)
        agents = Shrinkage.checked(study.shrinkage, 0).on_phones(scheduled)

        error = min(today.forecast_error, MOST_FORECAST_ERROR) * self.whole.forecast_error.any()
        rest = self._part(slice(now, None), today.calls, today.aht, agents, error)
        start = self._callers_now(rest)
        scoring = Scoring(self.scoring.replace(start=start), rest)
        outlook = scoring.plan()
        needed = Staffing(self.staffing.replace(start=start), rest).plan(needing)
        levels = np.append(self._levels_so_far(agents), measure_of(outlook, "service_level"))
        weights = today.calls * ~np.isnan(levels)

        def day_level(plan: WorkPlan) -> float:
            values = np.nan_to_num(np.append(levels[:now], measure_of(plan, "service_level")))
            return float(np.average(values, weights=weights))

        def moved(rows: slice, change: int) -> tuple[Move, WorkPlan]:
            changed = outlook.agents.copy()
            changed[rows] += change
            plan = Scoring(scoring.study, rest.replace(agents=changed)).plan()
            gain, clocks = day_level(plan) - day_level(outlook), rest.times[rows] % DAY
            ends = describe_clock(int(clocks[0])), describe_clock(int(clocks[-1]) + rest.interval)
            return Move(*ends, change, gain, gain * weights.sum()), plan

        overtime, spare = _best_moves(outlook, needed, moved, moving)
        result = Intraday(
            study,
            forecast,
            self.actuals_source,
            now,
            today.actual,
            today.calls,
            today.low,
            today.high,
            np.append(np.full(now, np.nan), needed.scheduled),
            scheduled,
            levels,
            day_level(outlook),
            overtime,
            spare,
            outlook,
            needed,
            (),
        )
        as_scored = study.for_job("evaluate").replace(agents=None)
        model = Scoring(as_scored, self.as_read.replace(agents=0)).notes
        return replace(
            result, notes=(*model, *self.notes, *_conclusions(result, day_level(needed)))
        )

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

    def _part(
        self,
        part: slice,
        calls: Floats | None = None,
        aht: Floats | None = None,
        agents: Counts | None = None,
        error: float = 0.0,
    ) -> Forecast:
        """Some of today's rows, as they were forecast or with other figures for today's."""
        whole, rows = self.whole, self.today.rows[part]
        leaving = stated_in(whole).leaving
        return Forecast(
            whole.times[rows],
            whole.calls[rows] if calls is None else calls[part].round(4),
            whole.aht[rows] if aht is None else aht[part],
            interval=whole.interval,
            open=whole.open[rows],
            agents=None if agents is None else agents[part],
            name=whole.name,
            source=whole.source,
            forecast_error=whole.forecast_error[rows] if calls is None else error,
            _calendar=calendar_of(whole),
            _elapsed=elapsed_of(whole)[rows],
            _stated=Stated(leaving=None if leaving is None else leaving[rows]),
            _behaviour=behaviour_in(whole),
        )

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

    def _levels_so_far(self, agents: Counts) -> Floats:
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
        past = self._part(over, today.calls, today.aht, agents)
        start = "auto" if self.scoring.open_hours else "empty"
        plan = Scoring(self.scoring.replace(start=start), past).plan()
        return np.where(is_unknown, measure_of(plan, "service_level"), levels)


def _hours(forecast: Forecast) -> list[slice]:
    """Each open hour that starts on a half-hour from now, or what there is of one."""
    length, stride = max(HOUR // forecast.interval, 1), max(HOUR // 2 // forecast.interval, 1)
    spans = (opening.rows for opening in forecast.openings)
    return [
        slice(first, min(first + length, span.stop))
        for span in spans
        for first in range(span.start, max(span.stop - length, span.start) + 1, stride)
    ]


def _best_moves(
    outlook: WorkPlan,
    needed: WorkPlan,
    moved: Callable[[slice, int], tuple[Move, WorkPlan]],
    progress: Progress,
) -> tuple[tuple[Move, ...], tuple[Move, ...]]:
    """Each move is judged alone, by evaluating the rest of the day with it."""
    hours = _hours(outlook.forecast)
    added, spared = [], []
    for done, rows in enumerate(hours):
        if (move := moved(rows, 1)[0]).change > 0:
            added.append(move)
        people = int((outlook.agents - needed.agents)[rows].min())
        while people > 0:
            move, plan = moved(rows, -people)
            if not (plan.missed & ~outlook.missed).any() and not plan.missed[rows].any():
                spared.append(move)
                break
            people -= max(people // 4, 1)
        if progress is not None:
            progress((done + 1) / len(hours))
    added.sort(key=lambda move: -move.change)
    spared.sort(key=lambda move: (move.agents, -move.change))
    return _apart(added), _apart(spared)


def _apart(moves: Sequence[Move]) -> tuple[Move, ...]:
    """The first few that do not overlap."""
    kept: list[Move] = []
    for move in moves:
        if all(move.end <= other.start or other.end <= move.start for other in kept):
            kept.append(move)
    return tuple(kept[:_MOVES_SHOWN])


def _conclusions(result: Intraday, level_if_staffed: float) -> Iterator[Note]:
    hours = result.forecast.interval / HOUR
    gap = result.gap[result.now :]
    yield finding(
        "day-service-level",
        "The day is expected to end at {level:level} in {within:time}, or at {staffed:level} with "
        "the {#agents} required. From now on it is {short:,.1f} hours short and {over:,.1f} over.",
        level=result.day_service_level,
        within=result.study.threshold.within,
        staffed=level_if_staffed,
        short=np.maximum(-gap, 0).sum() * hours,
        over=np.maximum(gap, 0).sum() * hours,
    )
    yield assumption("method", "The method is {method}.", method=result.outlook.method)
    if is_sampled(result.outlook):
        template = (
            "The figures are sampled, so hours whose gains are close may be ranked by chance."
        )
        yield warning("moves-sampled", template)
    if not result.needed.feasible:
        template = "No number of {#agents} that is allowed meets the targets in every row to come."
        yield warning("out-of-reach", template)
