"""The patience, and the agents really available, that explain a history's service and hang-ups.

Each row is taken in its steady state (Erlang A), with its real calls and handle time. Its agents
are a figure for its weekday and time, times one for its date. Both are found by matching the calls
answered in time, and the patience by matching the hang-ups.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from ..methods.progress import Progress, check_progress, open_stages
from ..model import checks
from ..model.calendar import DAY, HOUR
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Place, assumption, finding, warning
from ..model.reportable import Reportable
from ..model.threshold import Definition
from ..model.wording import counted
from ..readers.sources import Source
from .availability import Availability, ServedRows, SteadyStates, rates_behind
from .past import Noted, Record, only_record

WITHIN, PAID_TIME = 20.0, 8.0 * HOUR
_FITTED_DAYS, _FEWEST_DATES = 91, 7
_USUAL_PATIENCE, _PATIENCE_LIMITS = 300.0, (5.0, 1.0 * DAY)
_NEARLY_ALL = 0.97


class Prediction(NamedTuple):
    """A measure on each date."""

    actual: Floats
    predicted: Floats
    baseline: Floats
    """By a constant ratio from the fitted dates."""

    def errors(self, dates: Flags) -> tuple[float, float]:
        """The mean absolute error of the model on these dates, and that of the baseline."""
        model, baseline = np.abs(np.array(self[1:]) - self.actual)[:, dates].mean(axis=1)
        return float(model), float(baseline)


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Noted, Reportable):
    """What explains a history's service. Arrays have a value for each date, and times are seconds.

    Attributes:
        patience: The mean patience. None if nobody hung up.
        shrinkage: The median share of scheduled time that was not available, if that is known.
        days: Days since 1 January 1970.
        fitted: Which dates were fitted to. The others test the fit.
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
    fitted: Flags
    calls: Floats
    available_hours: Floats
    scheduled_hours: Floats
    service_level: Prediction
    abandonment: Prediction
    abandonment_given_service: Prediction
    notes: tuple[Note, ...]

    @property
    def judged(self) -> Flags:
        """The dates that were not fitted to or, if there are none, all."""
        return self.fitted if self.fitted.all() else ~self.fitted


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
    return calibration_of(only_record(history, **reading), within, definition, paid_time, progress)


def calibration_of(
    record: Record, within: float, definition: Definition, paid_time: float, progress: Progress
) -> Calibration:
    paid_time = checks.one("paid_time", checks.positive("paid_time", paid_time))
    notes = list(record.past.notes)
    rows, step, has_scheduled = _usable_rows(record, notes)
    days, date = np.unique(rows.times // DAY, return_inverse=True)
    fitted = record.dates.holds(days)

    def by_date(values: Floats) -> Floats:
        return np.bincount(date, values).astype(float)

    scheduled = (
        by_date(rows.scheduled) * step / HOUR
        if has_scheduled
        else _daily_hours(record, days, paid_time, notes)
    )
    stages, counting = open_stages(progress), {"within": within, "definition": definition}

    def steady_states(patience: float | None) -> SteadyStates:
        if report := next(stages):
            report(1)
        return SteadyStates(rows, step, patience, counting)

    # How staffing follows the day hardly depends on the patience.
    head_counts = scheduled * (np.nan if has_scheduled else 1)
    staffing = Availability(steady_states(_USUAL_PATIENCE), rows, fitted, head_counts)

    def excess_hang_ups(log_patience: float) -> float:
        states = steady_states(math.exp(log_patience))
        hang_ups = states.at(staffing.available(states))[1]
        return math.log(by_date(rows.calls * hang_ups)[fitted].sum() / hung_up + 1e-12)

    calls, patience = by_date(rows.calls), None
    if hung_up := by_date(rows.calls * rows.abandonment)[fitted].sum():
        try:
            patience = math.exp(
                optimize.brentq(excess_hang_ups, *np.log(_PATIENCE_LIMITS), xtol=0.005)
            )
        except InputError:
            raise
        except ValueError:
            raise InputError.of(
                "no-patience-fits",
                "no patience from {low:time} to {high:time} gives these hang-ups at this service "
                "level. Check {@within} and {@definition}, and the two columns.",
                Place(record.source),
                low=_PATIENCE_LIMITS[0],
                high=_PATIENCE_LIMITS[1],
            ) from None
    states = steady_states(patience)
    available, expected = staffing.available(states), states.at(staffing.predicted(states))

    def prediction(actual: Floats, predicted: Floats, of: Floats | float = 1.0) -> Prediction:
        """The baseline is a constant multiple of `of`."""
        real, model, basis = (by_date(rows.calls * each) for each in (actual, predicted, of))
        ratio = real[fitted].sum() / max(basis[fitted].sum(), 1e-9)
        return Prediction(real / calls, model / calls, ratio * basis / calls)

    hours = by_date(available) * step / HOUR
    if not has_scheduled:  # Rows that were left out were worked too.
        hours /= _share_of_day(rows, date, step)
    lost = 1 - hours / np.where(scheduled > 0, scheduled, np.nan)
    lost = lost[fitted & ~np.isnan(lost)]
    result = Calibration(
        record.source,
        patience,
        float(np.median(lost)) if lost.size and np.median(lost) >= 0 else None,
        days,
        fitted,
        calls,
        hours,
        scheduled,
        prediction(rows.service_level, expected[0]),
        prediction(rows.abandonment, expected[1]),
        prediction(rows.abandonment, states.at(available)[1], 1 - rows.service_level),
        (),
    )
    return replace(result, notes=(*notes, *_conclusions(result, within)))


def _usable_rows(record: Record, notes: list[Note]) -> tuple[ServedRows, int, bool]:
    """With their length, and whether they have scheduled staff."""
    history, observed, place = record.past.record, record.past.observed, Place(record.source)
    if not isinstance(history, Forecast):
        template = "this is a call log, which shows the patience and the agents itself. Use fit."
        raise InputError.of("calibrating-a-log", template, place)
    if observed is None or observed.service_level is None or observed.abandon_rate is None:
        template = (
            "calibration needs a column of service levels, and one of abandoned calls or their "
            "share. Name them with {@columns}."
        )
        raise InputError.of("no-outcomes", template, place)
    if not (record.past.has_aht or record.options.aht):
        raise InputError.of("no-handle-time", "there are no handle times. Give {@aht}.", place)
    record.require_dates()
    days = history.times // DAY
    record.dates.check(record.source, history.calendar, days)
    scheduled = history.agents if observed.scheduled is None else observed.scheduled
    rows = ServedRows(
        history.times,
        history.calls,
        history.calls,
        history.aht,
        observed.service_level,
        observed.abandon_rate,
        np.ones(days.size) if scheduled is None else scheduled,
    )
    last = days[record.dates.holds(days)].max()
    wanted = (
        history.open & (days > last - _FITTED_DAYS) & (record.dates.holds(days) | (days > last))
    )
    wanted &= ~np.isin(days, record.dates.skip)
    whole = ~np.isnan(rows).any(axis=0) & ~history.filled & (rows.scheduled > 0)
    usable = wanted & whole & (rows.calls > 0) & (rows.aht > 0)
    if np.unique(days[usable & (days <= last)]).size < _FEWEST_DATES:
        template = "calibration needs {dates} dates or more with all those figures."
        raise InputError.of("too-short-to-calibrate", template, place, dates=_FEWEST_DATES)
    if lacking := int((wanted & ~whole).sum()):
        template = "Left out {rows} for want of a figure."
        notes.append(assumption("rows-incomplete", template, rows=counted(lacking, "row")))
    rows = ServedRows._make(values[usable] for values in rows)
    return rows._replace(rates=rates_behind(rows)), history.interval, scheduled is not None


def _daily_hours(record: Record, days: Counts, paid_time: float, notes: list[Note]) -> Floats:
    daily, hours = record.past.daily, np.full(days.size, np.nan)
    if daily is not None and daily.scheduled is not None:
        _, ours, theirs = np.intersect1d(days, daily.days, return_indices=True)
        hours[ours] = daily.scheduled[theirs] * paid_time / HOUR
        template = "Each person of a date's head count is scheduled for {time:time}{?paid_time}."
        notes.append(assumption("paid-time", template, time=paid_time))
    return hours


def _share_of_day(rows: ServedRows, date: Counts, step: int) -> Floats:
    """The share of its weekday's usual load that falls in the rows which each date has."""
    slot = rows.times % (7 * DAY) // step
    loads = np.bincount(slot, rows.calls * rows.aht, 7 * DAY // step)
    usual = loads / np.maximum(np.bincount(slot, minlength=loads.size), 1)
    whole = usual.reshape(7, -1).sum(axis=1)[rows.times // DAY % 7]
    return np.bincount(date, usual[slot] / whole).astype(float)


def _conclusions(result: Calibration, within: float) -> Iterator[Note]:
    yield assumption(
        "calibration",
        "The service level counts answers within {within:time}{?within}. Each row is taken in its "
        "steady state (Erlang A), which is approximate. The fit is to the last {dates}.",
        within=within,
        dates=counted(result.fitted.sum(), "date"),
    )
    if result.patience is None:
        yield finding("patience-unknown", "Patience is unknown: nobody hung up.")
    else:
        template = (
            "Mean patience {mean:time}: it gives the real hang-ups at the real service level."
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
    if np.median(result.service_level.actual[result.fitted]) > _NEARLY_ALL:
        yield warning(
            "service-too-good",
            "Nearly every call was answered in time, and more {#agents} would look the same. So "
            "those available are a lower bound, and any shrinkage an upper one.",
        )
    judged = result.judged
    scope = "fitted" if result.fitted.all() else "later"
    for measure, prediction in (
        ("Service level", result.service_level),
        ("Abandonment", result.abandonment),
        ("Abandonment, given the service level,", result.abandonment_given_service),
    ):
        model, baseline = (100 * error for error in prediction.errors(judged))
        yield finding(
            "calibration-error",
            "{measure} is off by {model:.2f} points on the mean of {dates}; a constant ratio by "
            "{baseline:.2f}.",
            measure=measure,
            model=model,
            baseline=baseline,
            dates=counted(judged.sum(), f"{scope} date"),
        )
    if result.fitted.all():
        template = "These errors are flattered by the fit. Give {@until} to test it on later dates."
        yield finding("in-sample", template)
