"""An answer as the report's charts and heat maps."""

from collections.abc import Callable

import numpy as np

from ....model.calendar import DAY, HOUR, MONTHS, WEEKDAYS, Calendar, describe_clock, weekday
from ....model.checks import Counts, Floats
from ....model.targets import ServiceLevel
from ....model.wording import percent
from ....planning import service as services
from ....planning.answer import Answer
from ....planning.service import Service, days, hours
from ....planning.study import is_daily
from ... import figures
from ...html import Chart, HeatMap, Series
from .tables import day_name, spans_days

_MOST_DAYS_BY_INTERVAL = 8
_CLOSED_WIDTH = 0.012
"""The share of a chart that a closing takes, however long it lasts."""


def charts(answer: Answer) -> list[tuple[str, list[Chart]]]:
    """Up to a week is drawn by interval; more by day, and then its busiest day by interval."""
    forecast = answer.forecast
    dates = days(forecast)
    if len(dates) <= _MOST_DAYS_BY_INTERVAL:
        return [("Interval by interval", _by_interval(answer, slice(0, len(forecast))))]
    busiest = max(
        dates, key=lambda rows: (forecast.open[rows].any(), services.calls(forecast, rows))
    )
    name = day_name(forecast._calendar, int(forecast.times[busiest.start]) // DAY)
    return [
        ("Day by day", _by_day(answer, dates)),
        (f"The busiest day, {name}", _by_interval(answer, busiest)),
    ]


def heat_maps(answer: Answer) -> tuple[list[HeatMap], str]:
    """By weekday and hour, and a note on how to read them."""
    if not spans_days(answer):
        return [], ""
    forecast, service = answer.forecast, answer.service
    times, calendar = forecast.times[forecast.open], forecast._calendar
    first = int(forecast.times[0]) // DAY
    monday = first - weekday(first) if calendar.knows_weekdays else first
    band = max(HOUR, forecast.interval)
    bands, row = np.unique(times % DAY // band * band, return_inverse=True)
    places, column = np.unique((times // DAY - monday) % 7, return_inverse=True)

    def mean(values: Floats | Counts, weights: Floats) -> Floats:
        total, weight = np.zeros((2, bands.size, places.size))
        np.add.at(total, (row, column), values[forecast.open] * weights)
        np.add.at(weight, (row, column), weights)
        means: Floats = total / np.where(weight > 0, weight, np.nan)
        return means

    name = _weekday if calendar.knows_weekdays else calendar.day_label
    labels = (
        [describe_clock(b) for b in bands.tolist()],
        [name(monday + p) for p in places.tolist()],
    )
    agents = mean(service.agents, np.ones(times.size))
    levels = mean(service.measure("service_level"), forecast.calls[forecast.open])
    goal = answer.study.service_level
    note = "Each cell averages the intervals that start in it"
    if not calendar.knows_weekdays and forecast.times[-1] // DAY - first >= 7:
        note += ", on every seventh day from the one named"
    return [
        HeatMap("Agents on the phones", *labels, agents, "{:,.0f}".format),
        HeatMap("Service level", *labels, levels, _whole_percent, goal.goal if goal else None),
    ], f"{note}.{' Red is below the target.' * bool(goal)}"


def _by_interval(answer: Answer, rows: slice) -> list[Chart]:
    forecast = answer.forecast
    shown = np.flatnonzero(forecast.open[rows]) + rows.start
    # A slot of its own, marked -1, stands for each closing.
    gaps = np.flatnonzero(np.diff(forecast.times[shown]) > forecast.interval) + 1
    slots = np.insert(shown, gaps, -1)
    times = forecast.times[slots]

    def at_slots(values: Floats | Counts) -> Floats:
        return np.where(slots < 0, np.nan, values[slots])

    if times[-1] - times[0] < DAY:
        step = _tick_step(shown.size * forecast.interval)
        on_tick = np.flatnonzero((times % step == 0) & (slots >= 0)).tolist() or [0]
        ticks = [(at, describe_clock(int(times[at]) % DAY)) for at in on_tick]
    else:
        dates, firsts = np.unique(np.where(slots < 0, times[0], times) // DAY, return_index=True)
        name = _weekday if forecast._calendar.knows_weekdays else forecast._calendar.day_label
        ticks = list(zip(firsts.tolist(), map(name, dates.tolist()), strict=True))
    axis = (
        np.where(slots < 0, _CLOSED_WIDTH * shown.size, 1.0),
        [forecast._calendar.label(time) for time in times.tolist()],
        ticks,
    )
    calls = [Series("Calls", at_slots(forecast.calls), "area")]
    agents = _lines(answer, lambda service: at_slots(service.agents), bad_day=False)
    levels = _lines(answer, lambda service: at_slots(service.measure("service_level")))
    levels += _goals(answer, slots.size, with_floor=True)
    missed = answer.service.missed[slots] & (slots >= 0)
    return [
        Chart("Calls in each interval", *axis, calls, figures.amount),
        Chart("Agents on the phones", *axis, agents, figures.amount),
        Chart("Service level", *axis, levels, figures.service_level, True, missed),
    ]


def _by_day(answer: Answer, dates: list[slice]) -> list[Chart]:
    forecast, calendar = answer.forecast, answer.forecast._calendar
    numbers = [int(forecast.times[rows.start]) // DAY for rows in dates]

    def agent_hours(service: Service) -> Floats:
        return np.array([hours(forecast, service.agents[rows]) for rows in dates])

    def level(service: Service) -> Floats:
        return np.array(
            [day.service_level if day else np.nan for day in map(service.summary, dates)]
        )

    weekly = [at for at, day in enumerate(numbers) if (day - numbers[0]) % 7 == 0]
    long = numbers[-1] - numbers[0] > 365
    ticks = [(at, short_date(calendar, numbers[at], long)) for at in weekly]
    axis = np.ones(len(dates)), [day_name(calendar, day) for day in numbers], ticks
    calls = [Series("Calls", np.array([services.calls(forecast, rows) for rows in dates]), "area")]
    levels = _lines(answer, level) + _goals(answer, len(dates), with_floor=False)
    missed = np.array([answer.service.missed[rows].any() for rows in dates])
    return [
        Chart("Calls each day", *axis, calls, figures.amount),
        Chart("Agent-hours", *axis, _lines(answer, agent_hours, bad_day=False), figures.amount),
        Chart("Service level", *axis, levels, figures.service_level, True, missed),
    ]


def _lines(
    answer: Answer, values: Callable[[Service], Floats], bad_day: bool = True
) -> list[Series]:
    lines = [Series(f"This {answer.noun}", values(answer.service), "main")]
    if bad_day and answer.service.bad_day is not None:
        lines.append(Series("On a bad day", values(answer.service.bad_day), "faint"))
    if answer.erlang_c is not None:
        lines.append(Series("Erlang C's plan", values(answer.erlang_c), "rival"))
    return lines


def _goals(answer: Answer, slots: int, with_floor: bool) -> list[Series]:
    study = answer.study
    targets = [t for t in study.targets if isinstance(t, ServiceLevel)]
    targets = [t for t in targets if t._threshold == study.threshold]
    names = ("Target for the day", "Floor") if any(map(is_daily, targets)) else ("", "Target")
    return [
        Series(f"{names[not is_daily(t)]} {percent(t.goal)}", np.full(slots, t.goal), "goal")
        for t in (targets if with_floor else targets[:1])
    ]


def _tick_step(span: int) -> int:
    return next(step for step in (HOUR // 2, HOUR, 2 * HOUR, 3 * HOUR, DAY) if span <= 8 * step)


def _weekday(day: int) -> str:
    return WEEKDAYS[weekday(day)][:3]


def short_date(calendar: Calendar, day: int, with_year: bool = False) -> str:
    label = calendar.day_label(day)
    if not calendar.has_dates:
        return label
    year, month, date = map(int, label.split("-"))
    return f"{MONTHS[month - 1][:3]} {year if with_year else date}"


def _whole_percent(share: float) -> str:
    return figures.service_level(share).partition(".")[0] + "%"
