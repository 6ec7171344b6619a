"""A forecast's days, weeks and months, and their names."""

from functools import cached_property
from itertools import groupby, pairwise
from pathlib import PurePath

import numpy as np

from ....model.calendar import DAY, MONTHS, WEEKDAYS, describe_clock, wall_time, weekday
from ....model.checks import Counts
from ....model.forecast import Forecast, calendar_of, elapsed_of, never_closes
from ....model.intervals import runs

_WEEK = 7 * DAY
_USUAL_WORKING_DAYS = 5


class Periods:
    """Days are numbered from 1970, and a period is a label with a slice of the rows."""

    def __init__(self, forecast: Forecast) -> None:
        self.forecast, self._calendar = forecast, calendar_of(forecast)
        self._never_closes = never_closes(forecast)
        self.everything = slice(0, len(forecast))
        numbers, starts = np.unique(forecast.times // DAY, return_index=True)
        self.numbers: list[int] = numbers.tolist()
        self.days = [slice(*ends) for ends in pairwise([*starts.tolist(), len(forecast)])]
        """The rows of each date."""
        first = self.numbers[0]
        self.monday = first - weekday(first) if self._calendar.knows_weekdays else first
        """The day on which the first week starts."""

    @property
    def spans_days(self) -> bool:
        return bool(self.forecast.times[-1] - self.forecast.times[0] >= DAY)

    def of(self, kind: str) -> list[tuple[str, slice]]:
        """Each "day", "week" or "month". Without a calendar's months, there are none."""
        if kind == "month" and not self._calendar.knows_months:
            return []
        label = {"day": self.day_label, "week": self._week_label, "month": self._month_label}[kind]
        periods = []
        dated = zip(self.numbers, self.days, strict=True)
        # Weekdays alone repeat their labels, so days are never merged.
        for _, group in groupby(dated, lambda each: each[0] if kind == "day" else label(each[0])):
            days = list(group)
            periods.append((label(days[0][0]), slice(days[0][1].start, days[-1][1].stop)))
        return periods

    def day_label(self, day: int) -> str:
        return self._calendar.day_label(day) or f"Day {day + 1}"

    def day_name(self, day: int) -> str:
        """With its weekday, where the file has dates."""
        label = self.day_label(day)
        return f"{WEEKDAYS[weekday(day)][:3]} {label}" if self._calendar.has_dates else label

    def weekday_name(self, day: int) -> str:
        return WEEKDAYS[weekday(day)][:3] if self._calendar.knows_weekdays else self.day_label(day)

    def short_date(self, day: int) -> str:
        if not self._calendar.has_dates:
            return self.day_label(day)
        date, is_long = wall_time(day * DAY), self.numbers[-1] - self.numbers[0] > 365
        return f"{MONTHS[date.month - 1][:3]} {date.year if is_long else date.day}"

    def moment(self, row: int) -> str:
        """For example "Mar 2 at 10:30"."""
        day, clock = divmod(int(self.forecast.times[row]), DAY)
        return (
            f"{self.short_date(day) if self.spans_days else ''} at {describe_clock(clock)}".strip()
        )

    def subtitle(self) -> str:
        """The queue or the file, and from when to when."""
        forecast = self.forecast
        first, last = self.numbers[0], self.numbers[-1]
        span = f"{self.day_name(first)} to {self.day_name(last)}"
        if first == last:
            end = describe_clock(int(forecast.times[-1]) % DAY + forecast.interval)
            span = f"{self._calendar.label(forecast.times[0])} to {end}"
        subject = forecast.name or PurePath(forecast.source).name
        return ", ".join(filter(None, [subject, span if len(forecast) > 1 else ""]))

    def busiest_day(self) -> tuple[int, slice]:
        """Its number and its rows. Even without calls, an open day comes before a closed one."""
        is_open, calls = self.forecast.open, self.forecast.calls
        sizes = [(is_open[rows].any(), calls[rows][is_open[rows]].sum()) for rows in self.days]
        busiest = sizes.index(max(sizes))
        return self.numbers[busiest], self.days[busiest]

    def working_weeks(self, rows: slice) -> float:
        """How many weeks of work these rows hold. Monday to Friday is one, if weekends are shut."""
        if self._never_closes:
            return int(rows.stop - rows.start) * self.forecast.interval / _WEEK
        return self.working_days(rows) / self.days_a_week if len(self.forecast) > 1 else 0.0

    def working_days(self, rows: slice) -> int:
        first, stop = np.searchsorted(self._working_days, [rows.start, rows.stop])
        return int(stop - first)

    @cached_property
    def days_a_week(self) -> int:
        """The weekdays on which the service opens. A file of a few days is taken to have five."""
        if self._never_closes:
            return 7
        weekdays = len(set(self.forecast.times[self._working_days] // DAY % 7))
        is_whole_week = self.numbers[-1] - self.numbers[0] >= 6
        return max(weekdays, 1 if is_whole_week else _USUAL_WORKING_DAYS)

    @cached_property
    def _working_days(self) -> Counts:
        """The row at which each starts. A night that passes midnight is one working day."""
        forecast, step = self.forecast, DAY // self.forecast.interval
        spans = runs(forecast.open, elapsed_of(forecast), forecast.interval)
        starts = [range(span.start, span.stop, step) for span in spans]
        rows = np.array([row for each in starts for row in each], np.int64)
        return rows[np.unique(forecast.times[rows] // DAY, return_index=True)[1]]

    def _week_label(self, day: int) -> str:
        weeks = (day - self.monday) // 7
        if self._calendar.knows_months:
            return self.day_label(self.monday + 7 * weeks)
        return f"Week {weeks + 1}"

    def _month_label(self, day: int) -> str:
        date = wall_time(day * DAY)
        return MONTHS[date.month - 1] + (f" {date.year}" if self._calendar.has_dates else "")
