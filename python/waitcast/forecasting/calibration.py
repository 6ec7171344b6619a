"""The patience, and the agents really available, that explain a history's service and hang-ups.

Each row is taken in its steady state (Erlang A), with its real calls and handle time. Its agents
are a figure for its weekday and time, times one for its date. Both are found by matching the calls
answered in time, and the patience by matching the hang-ups.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from ..methods.progress import Progress, check_progress, open_stages
from ..model import checks
from ..model.calendar import DAY, HOUR
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Noted, Place, assumption, finding, warning
from ..model.reportable import Reportable
from ..model.threshold import Definition
from ..model.wording import counted
from ..readers.history import Past, read_past
from ..readers.sources import Source
from .availability import Availability, ServedRows, SteadyStates

WITHIN, PAID_TIME = 20.0, 8.0 * HOUR
_FITTED_DAYS, _FEWEST_DATES = 91, 7
_USUAL_PATIENCE, _PATIENCE_LIMITS = 300.0, (5.0, 1.0 * DAY)
_NEARLY_ALL = 0.97


class Prediction(NamedTuple):
    """A measure on each date.

    Attributes:
        baseline: The prediction by a constant ratio from the fitted dates.
        error: The mean absolute error on the dates after those or, if there are none, on all.
        baseline_error: The same for the baseline.
    """

    actual: Floats
    predicted: Floats
    baseline: Floats
    error: float
    baseline_error: float


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Noted, Reportable):
    """What explains a history's service. Arrays have a value for each date, and times are seconds.

    Attributes:
        patience: The mean patience. None if nobody hung up.
        shrinkage: The median share of scheduled time that was not available, if that is known.
        days: Days since 1 January 1970.
        available_hours: The agent-hours that explain each date's own service level.
        scheduled_hours: Those scheduled, or NaN.
        service_level: Predicted from the date's calls, handle times and scheduled staff. The
            baseline is the fitted dates' own level.
        abandonment: The same for the share who hang up.
        abandonment_given_service: Predicted from the date's real service level too, which tests the
            patience alone. The baseline is a constant share of the calls not answered in time.
    """

    source: str
    patience: float | None
    shrinkage: float | None
    days: Counts
    calls: Floats
    available_hours: Floats
    scheduled_hours: Floats
    service_level: Prediction
    abandonment: Prediction
    abandonment_given_service: Prediction
    notes: tuple[Note, ...]
    _fitted: Flags


def fitted_dates(calibration: Calibration) -> Flags:
    """Which dates were fitted to. The others test the fit."""
    return calibration._fitted


def judged_dates(fitted: Flags) -> Flags:
    """The dates that were not fitted to or, if there are none, all."""
    return fitted if fitted.all() else ~fitted


def calibrate(
    history: Source,
    *,
    within: float = WITHIN,
    definition: Definition = "offered",
    paid_time: float = PAID_TIME,
    progress: Progress = None,
    **reading: Any,
) -> Calibration:
    """Fit the patience and the agents really available to a history's service level and hang-ups.

    Args:
        history: A path or a data frame, with a row for each interval: its calls, handle time,
            service level and abandonment. A column or a daily sheet of scheduled staff gives the
            shrinkage.
        within: The service level's threshold, in seconds.
        definition: How it counts hang-ups, as in `evaluate`.
        paid_time: The seconds for which each person of a daily head count is scheduled.
        progress: A function of the share done.
        reading: The keywords of `fit`. The dates after `until` are predicted, and test the fit.
    """
    check_progress(progress)
    return calibration_of(read_past(history, reading), within, definition, paid_time, progress)


def calibration_of(
    past: Past, within: float, definition: Definition, paid_time: float, progress: Progress
) -> Calibration:
    paid_time = checks.one("paid_time", checks.positive("paid_time", paid_time))
    notes = list(past.notes)
    rows, has_scheduled = _usable_rows(past, notes)
    fitted, calls = past.dates.holds(rows.days), rows.by_date(rows.calls)
    stages, counting = open_stages(progress), {"within": within, "definition": definition}

    def steady_states(patience: float | None) -> SteadyStates:
        if report := next(stages):
            report(1)
        return SteadyStates(rows, patience, counting)

    if has_scheduled:
        scheduled = rows.by_date(rows.scheduled) * rows.step / HOUR
        head_counts = np.full(rows.days.size, np.nan)
    else:
        scheduled = head_counts = _daily_hours(past, rows.days, paid_time, notes)
    # How staffing follows the day hardly depends on the patience.
    staffing = Availability(steady_states(_USUAL_PATIENCE), rows, fitted, head_counts)

    def hang_ups(patience: float) -> float:
        """Those of the fitted dates, with as many agents as give their real service."""
        states = steady_states(patience)
        shares = states.at(staffing.available(states))[1]
        return float(rows.by_date(rows.calls * shares)[fitted].sum())

    hung_up = rows.by_date(rows.calls * rows.abandonment)[fitted].sum()
    patience = _patience_giving(hung_up, hang_ups, past.source) if hung_up else None
    states = steady_states(patience)
    available, expected = staffing.available(states), states.at(staffing.predicted(states))

    def prediction(actual: Floats, predicted: Floats, of: Floats | float = 1.0) -> Prediction:
        """The baseline is a constant multiple of `of`."""
        real, model, basis = (rows.by_date(rows.calls * each) for each in (actual, predicted, of))
        ratio = real[fitted].sum() / max(basis[fitted].sum(), 1e-9)
        shares = np.array([real, model, ratio * basis]) / calls
        errors = np.abs(shares[1:] - shares[0])[:, judged_dates(fitted)].mean(axis=1)
        return Prediction(*shares, *errors.tolist())

    hours = rows.by_date(available) * rows.step / HOUR
    if not has_scheduled:  # Rows that were left out were worked too.
        hours /= rows.share_of_day()
    known = fitted & (scheduled > 0)
    lost = 1 - hours[known] / scheduled[known]
    result = Calibration(
        source=past.source,
        patience=patience,
        shrinkage=float(np.median(lost)) if lost.size and np.median(lost) >= 0 else None,
        days=rows.days,
        calls=calls,
        available_hours=hours,
        scheduled_hours=scheduled,
        service_level=prediction(rows.service_level, expected[0]),
        abandonment=prediction(rows.abandonment, expected[1]),
        abandonment_given_service=prediction(
            rows.abandonment, states.at(available)[1], 1 - rows.service_level
        ),
        notes=(),
        _fitted=fitted,
    )
    return replace(result, notes=(*notes, *_conclusions(result, within)))


def _patience_giving(hung_up: float, hang_ups: Callable[[float], float], source: str) -> float:
    """The mean patience at which the model's `hang_ups` are so many."""

    @cache  # The search begins at the two limits again.
    def excess(log_patience: float) -> float:
        return math.log(hang_ups(math.exp(log_patience)) / hung_up + 1e-12)

    shortest, longest = np.log(_PATIENCE_LIMITS).tolist()
    if excess(shortest) * excess(longest) > 0:
        raise InputError.of(
            "no-patience-fits",
            "no patience from {low:seconds} to {high:seconds} gives these hang-ups at this service "
            "level. Check {@within} and {@definition}, and the two columns.",
            Place(source),
            low=_PATIENCE_LIMITS[0],
            high=_PATIENCE_LIMITS[1],
        )
    return math.exp(optimize.brentq(excess, shortest, longest, xtol=0.005))


def _usable_rows(past: Past, notes: list[Note]) -> tuple[ServedRows, bool]:
    """Those with every figure, on the last dates chosen and after. And whether they have staff."""
    history, observed, place = past.record, past.observed, Place(past.source)
    if not isinstance(history, Forecast):
        template = "this is a call log, which shows the patience and the agents itself. Use fit."
        raise InputError.of("calibrating-a-log", template, place)
    if observed.service_level is None or observed.abandon_rate is None:
        template = (
            "calibration needs a column of service levels, and one of abandoned calls or their "
            "share. Name them with {@columns}."
        )
        raise InputError.of("no-outcomes", template, place)
    if not (history.aht > 0).any():
        raise InputError.of("no-handle-time", "there are no handle times. Give {@aht}.", place)
    if past.step not in (None, history.interval):
        template = "Calibration takes the rows as they are. Leave out {@interval}."
        raise InputError.of("setting-unused", template)
    past.require_dates()
    days, chosen = past.days, past.chosen()
    last = days[chosen].max()
    wanted = history.open & (days > last - _FITTED_DAYS) & (chosen | (days > last))
    wanted &= ~np.isin(days, past.dates.skip)
    scheduled = history.agents if observed.scheduled is None else observed.scheduled
    staff = np.ones(days.size) if scheduled is None else scheduled
    figures = np.array(
        [history.calls, history.aht, observed.service_level, observed.abandon_rate, staff]
    )
    whole = ~np.isnan(figures).any(axis=0) & ~history.filled & (staff > 0)
    usable = wanted & whole & (history.calls > 0) & (history.aht > 0)
    if np.unique(days[usable & (days <= last)]).size < _FEWEST_DATES:
        template = "calibration needs {dates} dates or more with all those figures."
        raise InputError.of("too-short-to-calibrate", template, place, dates=_FEWEST_DATES)
    if lacking := int((wanted & ~whole).sum()):
        template = "Left out {rows} for want of a figure."
        notes.append(assumption("rows-incomplete", template, rows=counted(lacking, "row")))
    rows = ServedRows(history.times[usable], history.interval, figures[:, usable])
    return rows, scheduled is not None


def _daily_hours(past: Past, days: Counts, paid_time: float, notes: list[Note]) -> Floats:
    """Those scheduled by a sheet of head counts, or NaN."""
    if people := past.daily.scheduled:
        template = "Each person of a date's head count is scheduled for {time:seconds}{?paid_time}."
        notes.append(assumption("paid-time", template, time=paid_time))
    return np.array([people.get(day, np.nan) * paid_time / HOUR for day in days.tolist()])


def _conclusions(result: Calibration, within: float) -> Iterator[Note]:
    fitted = fitted_dates(result)
    yield assumption(
        "calibration",
        "The service level counts answers within {within:seconds}{?within}. Each row is taken in "
        "its steady state (Erlang A), which is approximate. The fit is to the last {dates}.",
        within=within,
        dates=counted(fitted.sum(), "date"),
    )
    if result.patience is None:
        yield finding("patience-unknown", "Patience is unknown: nobody hung up.")
    else:
        template = (
            "Mean patience {mean:seconds}: it gives the real hang-ups at the real service level."
        )
        yield finding("patience", template, mean=result.patience)
    if result.shrinkage is not None:
        template = (
            "On the median date, {share:.0%} of scheduled time was not available to {#callers}."
        )
        yield finding("shrinkage", template, share=result.shrinkage)
    if (short := result.available_hours > 1.1 * result.scheduled_hours).any():
        template = (
            "On {dates}, the service needed more hours than were scheduled. Others may have "
            "helped, or the schedule is incomplete, so any shrinkage is in doubt."
        )
        yield warning("more-than-scheduled", template, dates=counted(short.sum(), "date"))
    if np.median(result.service_level.actual[fitted]) > _NEARLY_ALL:
        yield warning(
            "service-too-good",
            "Nearly every call was answered in time, and more {#agents} would look the same. So "
            "those available are a lower bound, and any shrinkage an upper one.",
        )
    scope = "fitted" if fitted.all() else "later"
    for measure, prediction in (
        ("Service level", result.service_level),
        ("Abandonment", result.abandonment),
        ("Abandonment, given the service level,", result.abandonment_given_service),
    ):
        yield finding(
            "calibration-error",
            "{measure} is off by {model:.2f} points on the mean of {dates}; a constant ratio by "
            "{baseline:.2f}.",
            measure=measure,
            model=100 * prediction.error,
            baseline=100 * prediction.baseline_error,
            dates=counted(judged_dates(fitted).sum(), f"{scope} date"),
        )
    if fitted.all():
        template = "These errors are flattered by the fit. Give {@until} to test it on later dates."
        yield finding("in-sample", template)
