"""A plan's charts and heat maps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....model.calendar import DAY, HOUR, describe_clock
from ....model.checks import Counts, Floats
from ....model.forecast import calendar_of, elapsed_of
from ....model.notes import phrase
from ....model.targets import ServiceLevel, threshold_of
from ....model.wording import percent, rounded_down
from ....planning.work_plan import (
    WorkPlan,
    hours_of,
    measure_of,
    on_bad_day,
    shifts_of,
    study_of,
    summary_of,
    workings,
)
from ...chart import MOST_TICKS, Chart, Colour, Series, StepAxis, thinned, timetable
from ...report import HeatMap
from ...styles import AMOUNT, LEVEL, WHOLE, Style, Text
from .figures import noun
from .periods import Periods

MOST_DAYS_BY_INTERVAL = 8
_CLOSED_WIDTH = 0.012
"""The share of a page's chart that a closing takes, however long it lasts."""
_WHOLE_PERCENT = Style(lambda share: rounded_down(share).partition(".")[0] + "%")


@dataclass(frozen=True, eq=False, repr=False)
class Timeline(StepAxis):
    """The steps of a chart: intervals, or whole days."""

    rows: Counts | None = None
    """By interval: each step's row, or -1 for a closing."""
    days: Sequence[slice] = ()
    """Otherwise each step's rows."""

    @classmethod
    def of_intervals(cls, periods: Periods, rows: slice, to_scale: bool) -> "Timeline":
        """In hours from the first midnight. Unless it is to scale, a closing is a narrow gap."""
        forecast = periods.forecast
        shown = np.flatnonzero(forecast.open[rows] | ~forecast.open[rows].any()) + rows.start
        breaks = np.diff(elapsed_of(forecast)[shown]) - forecast.interval
        gaps = np.flatnonzero(breaks > 0)
        closed = breaks[gaps] if to_scale else _CLOSED_WIDTH * shown.size * forecast.interval
        widths = np.insert(np.full(shown.size, float(forecast.interval)), gaps + 1, closed)
        steps = np.insert(shown, gaps + 1, -1)
        times, midnight = forecast.times[steps], int(forecast.times[rows.start]) // DAY * DAY
        edges = (times[0] - midnight + np.append(0, widths.cumsum())) / HOUR
        names = [calendar_of(forecast).label(time) for time in times.tolist()]
        if times[-1] - times[0] < DAY:
            span = times[-1] - times[0] if to_scale else shown.size * forecast.interval
            every = next(n * HOUR for n in (0.5, 1, 2, 3, 24) if span <= MOST_TICKS * n * HOUR)
            on_tick = np.flatnonzero((times % every == 0) & (steps >= 0)).tolist() or [0]
            ticks = [(edges[at], describe_clock(int(times[at]) % DAY)) for at in on_tick]
            return cls(edges, names, ticks, "Time of day", steps)
        days, firsts = np.unique(np.where(steps < 0, times[0], times) // DAY, return_index=True)
        name = periods.weekday_name if days[-1] - days[0] <= 7 else periods.short_date
        ticks = list(zip(edges[firsts].tolist(), map(name, days.tolist()), strict=True))
        return cls(edges, names, thinned(ticks), "Day", steps)

    @classmethod
    def of_days(cls, periods: Periods) -> "Timeline":
        numbers = periods.numbers
        weekly = [at for at, day in enumerate(numbers) if (day - numbers[0]) % 7 == 0]
        ticks = [(float(at), periods.short_date(numbers[at])) for at in weekly]
        names = list(map(periods.day_name, numbers))
        return cls(np.arange(len(numbers) + 1.0), names, ticks, "Day", days=periods.days)

    def values(self, by_row: Any, of_day: Callable[[slice], float | None]) -> Floats:
        if self.rows is None:
            return np.array(list(map(of_day, self.days)), float)
        return np.where(self.rows < 0, np.nan, by_row[self.rows])


def demand(plan: WorkPlan, timeline: Timeline) -> Chart:
    calls = np.where(plan.forecast.open, plan.forecast.calls, 0)
    values = timeline.values(calls, lambda rows: calls[rows].sum())
    title = phrase("{#Calls} each day" if timeline.rows is None else "{#Calls} in each interval")
    area = Series(phrase("{#Calls}"), timeline.edges, values, "blue", "area")
    return timeline.chart(title, [area], AMOUNT)


def staffing(
    plan: WorkPlan, timeline: Timeline, with_rival: bool, with_load: bool = False
) -> Chart:
    series = [agents_line(timeline, *line) for line in _lines(plan, with_rival)]
    if with_load:
        load = plan.forecast.calls * plan.forecast.aht / plan.forecast.interval
        values = timeline.values(load, lambda _: None)
        series.insert(0, Series("Offered load (Erlangs)", timeline.edges, values, "grey", "thin"))
        return timeline.chart(phrase("{#Agents}"), series, AMOUNT)
    return timeline.chart(staffing_title(timeline), series, AMOUNT)


def staffing_title(timeline: Timeline) -> Text:
    return phrase("Hours worked" if timeline.rows is None else "{#Agents} {#on the phones}")


def service(plan: WorkPlan, timeline: Timeline, with_rival: bool) -> Chart:
    series = [level_line(timeline, *line) for line in _lines(plan, with_rival)]
    if bad_day := on_bad_day(plan):
        series.append(level_line(timeline, "On a bad day", bad_day, "purple"))
    series[1:] = [each._replace(look="thin") for each in series[1:]]
    targets = goals(plan)
    has_daily = any(target.over == "horizon" for target in targets)
    for target in targets[:1] if timeline.rows is None else targets:
        name = "Floor" if has_daily else "Target"
        name = "Target for the day" if target.over == "horizon" else name
        level = np.full(len(timeline.names), target.goal)
        series.append(
            Series(f"{name} {percent(target.goal)}", timeline.edges, level, "black", "goal")
        )
    return timeline.chart("Service level", series + misses(plan, timeline), LEVEL)


def misses(plan: WorkPlan, timeline: Timeline) -> list[Series]:
    missed = timeline.values(plan.missed, lambda rows: bool(plan.missed[rows].any()))
    shade = Series("Misses a target", timeline.edges, missed, "red", "shade")
    return [shade] if (missed > 0).any() else []


def backlog(plan: WorkPlan, timeline: Timeline) -> list[Chart]:
    """Where work carries over. By day it is the peak."""
    if (waiting := plan.backlog) is None:
        return []
    values = timeline.values(waiting, lambda rows: np.nan_to_num(waiting[rows]).max())
    title = "Peak backlog" if timeline.rows is None else "Backlog"
    area = Series("Waiting to be started", timeline.edges, values, "purple", "area")
    return [timeline.chart(title, [area], AMOUNT)]


def agents_line(timeline: Timeline, label: str, plan: WorkPlan, colour: Colour) -> Series:
    values = timeline.values(plan.agents, lambda rows: hours_of(plan, rows).worked)
    return Series(label, timeline.edges, values, colour, "line" if colour == "blue" else "thin")


def level_line(timeline: Timeline, label: str, plan: WorkPlan, colour: Colour) -> Series:
    def of_day(rows: slice) -> float | None:
        summary = summary_of(plan, rows)
        return None if summary is None else summary.service_level

    return Series(
        label, timeline.edges, timeline.values(measure_of(plan, "service_level"), of_day), colour
    )


def shifts(plan: WorkPlan, timeline: Timeline) -> Chart:
    """A bar for each shift, on a timeline of intervals."""
    worked = shifts_of(plan)
    assert worked is not None
    assert timeline.rows is not None
    forecast, steps = plan.forecast, np.flatnonzero(timeline.rows >= 0)
    starts = np.maximum.accumulate(forecast.times[timeline.rows[steps]])
    clock = np.column_stack([starts, starts + forecast.interval]).ravel()
    places = np.column_stack([timeline.edges[steps], timeline.edges[steps + 1]]).ravel()
    period = len(forecast) * forecast.interval if workings(plan).start == "periodic" else None
    bars = timetable(*worked[:3], period, lambda time: float(np.interp(time, clock, places)))
    return timeline.chart("People on each shift", [], AMOUNT, bars=bars)


def heat_maps(plan: WorkPlan, periods: Periods) -> list[HeatMap]:
    """By weekday and hour."""
    forecast = plan.forecast
    times, band = forecast.times[forecast.open], max(HOUR, forecast.interval)
    bands, row = np.unique(times % DAY // band * band, return_inverse=True)
    places, column = np.unique((times // DAY - periods.monday) % 7, return_inverse=True)

    def mean(values: Floats | Counts, weights: Floats) -> Floats:
        total, weight = np.zeros((2, bands.size, places.size))
        np.add.at(total, (row, column), values[forecast.open] * weights)
        np.add.at(weight, (row, column), weights)
        means: Floats = total / np.where(weight > 0, weight, np.nan)
        return means

    labels = (
        [describe_clock(start) for start in bands.tolist()],
        [periods.weekday_name(periods.monday + place) for place in places.tolist()],
    )
    agents = mean(plan.agents, np.ones(times.size))
    levels = mean(measure_of(plan, "service_level"), forecast.calls[forecast.open])
    goal = next((target.goal for target in goals(plan)), None)
    return [
        HeatMap(phrase("{#Agents} {#on the phones}"), *labels, agents, WHOLE),
        HeatMap("Service level", *labels, levels, _WHOLE_PERCENT, goal),
    ]


def goals(plan: WorkPlan) -> list[ServiceLevel]:
    """The targets for the service level that is reported."""
    if plan.queues:  # Each has its own.
        return []
    targets = [target for target in study_of(plan).targets if isinstance(target, ServiceLevel)]
    return [target for target in targets if threshold_of(target) == study_of(plan).threshold]


def _lines(plan: WorkPlan, with_rival: bool) -> list[tuple[str, WorkPlan, Colour]]:
    lines: list[tuple[str, WorkPlan, Colour]] = [(f"This {noun(plan)}", plan, "blue")]
    if with_rival and plan.erlang_c is not None:
        lines.append(("Erlang C's plan", plan.erlang_c, "orange"))
    return lines
