"""A history's fitted model of volume: the shape of each weekday times the level of each date."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.calendar import weekday
from ..model.checks import Counts, Flags, Floats
from ..model.notes import Listed, Note, assumption, finding, warning
from ..model.queue import MOST_FORECAST_ERROR
from ..model.wording import counted
from .forecast_error import Scatter, as_share, count_range, forecast_errors
from .history import History
from .level import LevelModel, Levels, Scales, Totals
from .profile import Profile, day_profile, spread_like, widened
from .shape import recent_level, typical_calls
from .special_days import Holidays
from .update import Misses

_FEWEST_DATES = 10
_FEWEST_DAYS = 12  # From the first date to the last: two of each working day.
_ASSUMED_ERROR = 0.15
_NEARLY_WHOLE = 0.8
_CLOSED_SHARE, _CLOSED_CALLS = 0.02, 10
_STRETCHES = np.geomspace(0.5, 5, 12)
_STRETCH_HALF_LIFE, _STEADYING_ROWS = 28, 100  # Days; rows that count as needing no stretch.


class DailyCalls(NamedTuple):
    """Each date's calls and, in a forecast, their 80% range."""

    days: Counts
    """Days since 1 January 1970."""
    calls: Floats
    low: Floats | None = None
    high: Floats | None = None


class Expected(NamedTuple):
    """Counts as [date, slot]."""

    calls: Floats
    variance: Floats
    day_variance: Floats
    """Of each date's total."""

    def scaled(self, factors: Floats) -> "Expected":
        """With each rate, and the doubt about it, multiplied."""
        calls = self.calls * factors
        before, after = self.calls.sum(axis=1), calls.sum(axis=1)
        day_variance = (
            after + (self.day_variance - before) * (after / np.maximum(before, 1e-9)) ** 2
        )
        return Expected(calls, calls + (self.variance - self.calls) * factors**2, day_variance)


def rate_errors(calls: Floats, variance: Floats) -> Floats:
    """Each date's forecast error: that of its rows' rates, averaged over its calls."""
    excess = ((variance - calls) / np.maximum(calls, 1e-9)).sum(axis=-1)
    squared = np.maximum(excess, 0) / np.maximum(calls.sum(axis=-1), 1e-9)
    errors: Floats = np.minimum(np.sqrt(squared), MOST_FORECAST_ERROR)
    return errors


class Forecaster:
    """Fitted as it is made. With too few dates for a model of the level, it gives the typical week.

    Args:
        history: The dates to learn from.
        holidays: Those of the past and of the dates to come.
        daily: Totals for other dates, from before the first day to be forecast.
        scales: Those of an earlier fit, to save fitting them again.
    """

    def __init__(
        self,
        history: History,
        holidays: Holidays,
        daily: DailyCalls | None = None,
        scales: Scales | None = None,
    ) -> None:
        self.history, self.notes = history, list[Note]()
        is_plain = ~holidays.among(history.days)
        has_plain = np.bincount(history.weekdays, is_plain & history.observed.any(axis=1), 7) > 0
        ordinary = history.on(is_plain | ~has_plain[history.weekdays])
        self.profile = day_profile(ordinary)
        self.holidays = holidays._replace(open_weekdays=[day.any() for day in self.profile.calls])
        self.totals = totals = self._totals(daily)
        self.level: LevelModel | None = None
        if totals.days.size >= _FEWEST_DATES and np.ptp(totals.days) >= _FEWEST_DAYS - 1:
            self.level = LevelModel.fitted(totals, self.holidays, scales)
        else:
            self.profile = self._typical_week(ordinary)

    @property
    def scales(self) -> Scales | None:
        return None if self.level is None else self.level.scales

    def expect(self, days: Counts) -> Expected:
        """The counts of days after the history, as if each were open."""
        levels = Levels(np.ones(days.size), np.zeros(days.size))
        if self.level is None:
            expected = self._counts(days, levels)
            total = expected.calls.sum(axis=1)
            return expected._replace(day_variance=self.profile.scatter.variance(total))
        calls, variance, day_variance = self._counts(days, self.level.predict(days))
        return Expected(calls, calls + self._stretch * (variance - calls), day_variance)

    @cached_property
    def misses(self) -> Misses | None:
        """The latest dates' calls, beside their forecasts from the day before."""
        if self.level is None:
            return None
        history, expected = self._judged
        return Misses(history.clocks, history.calls, expected.calls)

    @cached_property
    def _judged(self) -> tuple[History, Expected]:
        assert self.level is not None
        days, levels = self.level.day_ahead()
        kept = np.isin(days, self.history.days) & ~self.holidays.among(days)
        expected = self._counts(days[kept], Levels(levels.factor[kept], levels.variance[kept]))
        return self.history.on(np.isin(self.history.days, days[kept])), expected

    @cached_property
    def _stretch(self) -> float:
        """The multiple of the rates' variance at which ranges held 80% of the latest counts."""
        history, expected = self._judged
        fitted = spread_like(history, self.profile.calls)
        dates = self.history.total(self.history.observed)[history.weekdays]
        strayed = widened(history.calls, fitted, dates)
        usable = (expected.calls > 0) & ~np.isnan(strayed)
        if not usable.any():
            return 1.0
        real, calls, variance = (each[usable] for each in (strayed, *expected[:2]))
        age = history.days[-1] - history.days[np.nonzero(usable)[0]]
        weights = 0.5 ** (age / _STRETCH_HALF_LIFE)
        coverage = []
        for stretch in _STRETCHES:
            low, high = count_range(calls, calls + stretch * (variance - calls))
            coverage.append(
                np.average(np.abs(real - (low + high) / 2) <= (high - low + 1) / 2, weights=weights)
            )
        trust = weights.sum() / (weights.sum() + _STEADYING_ROWS)
        return float(1 + trust * (np.interp(0.8, coverage, _STRETCHES) - 1))

    def _counts(self, days: Counts, levels: Levels) -> Expected:
        calls = self.profile.calls[weekday(days)] * levels.factor[:, None]
        variance = self.profile.scatter.variance(calls) + calls**2 * levels.variance[:, None]
        total = calls.sum(axis=1)
        return Expected(calls, variance, total + total**2 * levels.variance)

    def _totals(self, daily: DailyCalls | None) -> Totals:
        history, week = self.history, self.profile.calls
        usual = (week[history.weekdays] * history.observed).sum(axis=1)
        whole = week.sum(axis=1)[history.weekdays]
        calls = np.nansum(history.calls, axis=1)
        totals = Totals(history.days, calls, usual, usual / np.maximum(whole, 1e-9))
        totals = totals.where(usual > 0)
        if daily is not None:
            totals = self._with_daily(totals, daily.days, daily.calls)
        is_closed = (totals.calls <= _CLOSED_SHARE * totals.usual) & (totals.usual > _CLOSED_CALLS)
        return totals.where(~is_closed)

    def _with_daily(self, totals: Totals, days: Counts, calls: Floats) -> Totals:
        """Adds the dates that have little but a total, on the scale of those that have both."""
        usual = self.profile.calls.sum(axis=1)[weekday(days)]
        daily = Totals(days, calls, usual, np.ones(days.size)).where((usual > 0) & (calls >= 0))
        _, ours, theirs = np.intersect1d(totals.days, daily.days, return_indices=True)
        both = (totals.calls / totals.seen)[ours], daily.calls[theirs]
        busy = (both[0] > 0) & (both[1] > 0)
        scale = float(np.median(both[0][busy] / both[1][busy])) if busy.any() else 1.0
        added = daily.where(~np.isin(daily.days, totals.days[totals.seen > _NEARLY_WHOLE]))
        totals = totals.where(~np.isin(totals.days, added.days))
        if not added.days.size:
            return totals
        template = "The level also rests on the daily totals of {dates}."
        self.notes.append(
            assumption("daily-totals", template, dates=counted(added.days.size, "more date"))
        )
        if abs(math.log(scale)) > 0.1:
            template = (
                "On dates that have both, the intervals add up to {scale:.0%} of the daily totals, "
                "which were scaled to match. Check that they count the same calls."
            )
            self.notes.append(warning("daily-totals-differ", template, scale=scale))
        merged = Totals._make(map(np.append, totals, added._replace(calls=added.calls * scale)))
        return merged.where(np.argsort(merged.days))

    def _typical_week(self, history: History) -> Profile:
        calls = typical_calls(history)
        errors = forecast_errors(history, calls)
        self.notes.append(
            warning(
                "little-history",
                "With only {dates} of history, this is the typical week repeated: it has no trend "
                "and no effect of holidays. Those take two weeks or more.",
                dates=counted(history.days.size, "date"),
            )
        )
        if errors is None:
            template = (
                "The forecast error takes two dates of one weekday, so {error:.0%} is assumed."
            )
            self.notes.append(warning("error-assumed", template, error=_ASSUMED_ERROR))
        error = _ASSUMED_ERROR if errors is None else as_share(errors.interval)
        return Profile(calls * recent_level(history, history.calls), Scatter(1, error**2))

    def closed_on(self, days: Counts, notes: list[Note]) -> Flags:
        """Which days are holidays on which the service has closed before."""
        history, holidays = self.history, self.holidays
        learnt = self.totals.days
        usual = self.profile.calls.sum(axis=1)
        # By name, whether it was open the last time. Only the history's own span shows closures.
        was_open = {
            name: day in learnt
            for day, name in sorted(holidays.names.items())
            if usual[weekday(day)] > _CLOSED_CALLS
            and (day in learnt or history.days[0] <= day <= history.days[-1])
        }
        closed = np.zeros(days.size, bool)
        unknown = np.zeros(days.size, bool)
        for at in np.flatnonzero(holidays.among(days) & (usual[weekday(days)] > 0)):
            name = holidays.names[int(days[at])]
            is_working = name in holidays.working
            alike = [o for n, o in was_open.items() if (n in holidays.working) == is_working]
            closed[at] = not was_open.get(name, len(alike) < 2 or any(alike))
            unknown[at] = not closed[at] and not any(alike) and self.level is not None

        def named(places: Flags) -> Listed:
            dates = days[places].tolist()
            label = history.calendar.day_label
            return Listed([f"{label(day)} ({holidays.names[day]})" for day in dates], most=6)

        if closed.any():
            template = (
                "Taken as closed, since the history has no calls on such holidays: {dates}. To "
                "open one, give its calls in {@adjust}."
            )
            notes.append(warning("holidays-closed", template, dates=named(closed)))
        if unknown.any():
            template = (
                "The history has no open holiday like {dates}, so it is forecast as an ordinary "
                "day, with a wider range. If it is closed, or you know better, give {@adjust}."
            )
            notes.append(warning("holidays-unknown", template, dates=named(unknown)))
        return closed

    def describe(self) -> list[Note]:
        """What was learnt of the level, and what it could not explain."""
        if self.level is None:
            return self.notes
        level, label = self.level, self.history.calendar.day_label
        template = (
            "Each date's level follows the recent ones, the weekday, the trend and the day of the "
            "month. A season takes 13 months of history."
        )
        if level.has_season:
            template = (
                "Each date's level follows the recent ones, the weekday, the trend, the day of the "
                "month and the season."
            )
        notes = [*self.notes, assumption("level-model", template)]
        if level.step is not None:
            template = (
                "The volume stepped by about {size:+.0%} around {date}, and the forecast stays at "
                "the new level. If that will pass, give those dates in {@skip} or {@adjust}."
            )
            notes.append(
                warning("volume-stepped", template, size=level.step_size(), date=label(level.step))
            )
        if level.outlier.any():
            dates = Listed(
                [label(day) for day in level.totals.days[level.outlier][::-1].tolist()], most=4
            )
            template = "Unusual dates have little weight: {dates}."
            notes.append(assumption("unusual-dates", template, dates=dates))
        if not self.holidays.names:
            template = (
                "No date is taken for a holiday. Give {@holidays}: a country, or your own list."
            )
            kind = warning if level.outlier.any() else finding
            notes.append(kind("no-holidays", template))
        return notes
