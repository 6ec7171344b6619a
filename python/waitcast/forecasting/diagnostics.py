"""Where the data contradicts the model. Each test asks for a large effect, beyond chance."""

import math
from collections.abc import Iterator

import numpy as np

from ..model.checks import Floats
from ..model.notes import Listed, Note, Setting, warning
from ..model.queue import MOST_FORECAST_ERROR
from ..model.wording import counted
from ..readers.calls import CallLog
from .forecast_error import Errors, as_share
from .history import History
from .shape import day_totals, recent_dates

_STANDARD_ERRORS = 4
_FEWEST = 30
_VERY_SHORT = 10
_BURST = 120


def about_volume(history: History, typical: Floats, errors: Errors) -> Iterator[Note]:
    error, day_error = as_share(errors.interval), as_share(errors.day)
    if error > MOST_FORECAST_ERROR:
        yield warning(
            "error-past-limit",
            "The forecast error is {error:.0%}, and was cut to the model's limit of {limit:.0%}. A "
            "typical week says little about these dates: try a longer {@interval}, {@since} or "
            "{@skip}.",
            error=error,
            limit=MOST_FORECAST_ERROR,
        )
    elif error > 0.05 and day_error < 0.7 * error and history.days.size >= 10:
        yield warning(
            "error-within-days",
            "An interval's rate is off by {error:.1%}, but a day's total only by {day_error:.1%}. "
            "The model moves the whole day by the first figure. That suits each interval and the "
            "average, but makes a whole bad day look worse than it is.",
            error=error,
            day_error=day_error,
        )
    slots = np.count_nonzero(history.observed & (typical[history.weekdays] > 0))
    dispersion = 1 + errors.interval * np.nansum(history.calls) / slots
    if dispersion < min(0.7, 1 - _STANDARD_ERRORS * math.sqrt(2 / slots)):
        yield warning(
            "counts-too-even",
            "The counts vary less than random arrivals would. They may be a forecast, or "
            "appointments; the model will then overstate the waits.",
        )
    calls, expected = day_totals(history, history.calls)
    some = expected > 0
    yield from _drift(history.on(some), calls[some], expected[some])
    yield from _unusual_dates(history.on(some), calls[some], expected[some])


def _drift(history: History, calls: Floats, expected: Floats) -> Iterator[Note]:
    recent = recent_dates(history)
    if min(recent.sum(), (~recent).sum()) < 10:
        return
    ratio = calls / expected
    change = calls[recent].sum() / expected[recent].sum() - 1
    noise = np.hypot(*(ratio[part].std() / math.sqrt(part.sum()) for part in (recent, ~recent)))
    if abs(change) > 0.04 and abs(ratio[recent].mean() - ratio[~recent].mean()) > 3 * noise:
        yield warning(
            "volume-drifted",
            "The last four weeks ran {change:.0%} {side} the mean of all dates, and the week "
            "follows them. If that will pass, leave them out ({@until} or {@skip}).",
            change=abs(change),
            side="above" if change > 0 else "below",
        )


def _unusual_dates(history: History, calls: Floats, expected: Floats) -> Iterator[Note]:
    ratio = calls / expected
    miss = np.zeros(ratio.size)
    for day in range(7):
        dates = history.weekdays == day
        if dates.sum() >= 3 and (usual := np.median(ratio[dates])) > 0:
            miss[dates] = ratio[dates] / usual - 1
    if not miss.any():
        return
    spread = np.maximum(1.4826 * np.median(np.abs(miss[miss != 0])), expected**-0.5)
    unusual = np.flatnonzero(np.abs(miss) > np.maximum(_STANDARD_ERRORS * spread, 0.15))
    if unusual.size:
        worst = unusual[np.argsort(-np.abs(miss[unusual]))]
        names = [f"{history.calendar.day_label(history.days[d])} ({miss[d]:+.0%})" for d in worst]
        yield warning(
            "unusual-dates",
            "Far from the usual volume for the weekday: {dates}. Such dates count in the means and "
            "the forecast error. If you plan for them apart, use {@skip}.",
            dates=Listed(names, most=4),
        )


def about_calls(log: CallLog) -> Iterator[Note]:
    yield from _handle_times(log.handle[log.handle > 0])
    yield from _patience(log)
    yield from _bursts(log.arrival)
    yield from _overtaking(log)


def _handle_times(times: Floats) -> Iterator[Note]:
    if times.size < _FEWEST:
        return
    cv = float(times.std() / times.mean())
    if abs(cv - 1) > max(0.2, _STANDARD_ERRORS / math.sqrt(times.size)):
        yield warning(
            "handle-times-not-exponential",
            "Handle times vary {side} than the model's exponential ones (coefficient of variation "
            "{cv:.2f}, not 1), so long queues will be {pace} to clear. To plan for that, give "
            "{setting}.",
            side="more" if cv > 1 else "less",
            pace="slower" if cv > 1 else "quicker",
            cv=cv,
            setting=Setting("aht_cv", round(cv, 2)),
        )
    short = np.count_nonzero(times < _VERY_SHORT)
    expected = -times.size * math.expm1(-_VERY_SHORT / times.mean())
    if short > max(1.5 * expected, expected + _STANDARD_ERRORS * math.sqrt(expected), _FEWEST):
        yield warning(
            "very-short-calls",
            "{share:.0%} of answered calls last under {limit:seconds}, where the model expects "
            "{expected:.0%}. They may be calls that were cut off.",
            share=short / times.size,
            limit=_VERY_SHORT,
            expected=expected / times.size,
        )


def _patience(log: CallLog) -> Iterator[Note]:
    known = ~np.isnan(log.wait)
    wait, abandoned = log.wait[known], ~log.answered[known]
    hung_up = int(abandoned.sum())
    if 0 < hung_up < _FEWEST:
        template = "Patience rests on only {calls}, so it is rough."
        yield warning("patience-rough", template, calls=counted(hung_up, "abandoned call"))
    if hung_up < _FEWEST:
        return
    # The mean patience that the waiting before the median hang-up implies, and that after it.
    split = float(np.median(wait[abandoned]))
    left_early, before = int((abandoned & (wait <= split)).sum()), np.minimum(wait, split).sum()
    early, late = before / left_early, (wait.sum() - before) / max(hung_up - left_early, 1)
    chance = math.exp(_STANDARD_ERRORS * 2 / math.sqrt(hung_up))
    if late > 0 and early > 0 and max(early / late, late / early) > max(1.3, chance):
        yield warning(
            "patience-not-exponential",
            "Callers do not hang up at a steady rate: the first {split:seconds} of waiting imply a "
            "patience of {early:seconds}, and the rest {late:seconds}. With shorter waits than "
            "these, {side} will hang up than the mean patience says. The patience curve allows for "
            "that.",
            split=split,
            early=float(early),
            late=float(late),
            side="more" if early < late else "fewer",
        )


def _bursts(arrival: Floats) -> Iterator[Note]:
    """At a steady rate, each call of a short span falls in either half as a coin does."""
    span, half = np.divmod(arrival // _BURST, 2)
    _, which, calls = np.unique(span, return_inverse=True, return_counts=True)
    dispersion = (np.bincount(which, 2 * half - 1) ** 2).sum() / arrival.size
    noise = math.sqrt(2 * (calls * (calls - 1.0)).sum()) / arrival.size
    if dispersion > 1 + max(0.3, _STANDARD_ERRORS * noise):
        yield warning(
            "bursts",
            "Calls come in bursts: counts over {span:seconds} vary {dispersion:.1f} times as much "
            "as random arrivals, so real waits will be longer.",
            span=_BURST,
            dispersion=dispersion,
        )


def _overtaking(log: CallLog) -> Iterator[Note]:
    queued = log.answered & (log.wait > 0)
    if queued.sum() < _FEWEST:
        return
    answer = (log.arrival + log.wait)[queued]
    first_later = np.minimum.accumulate(answer[::-1])[::-1]
    # Phones ring for a while, and stamps are rounded.
    margin = 60 if (answer % 60 == 0).all() else _VERY_SHORT
    share = np.mean(answer > first_later + margin)
    if share > 0.05:
        yield warning(
            "overtaking",
            "{share:.0%} of the callers who waited and were answered were overtaken by a later "
            "one. The model is first come, first served: with priorities or skills, single waits "
            "spread more than it says.",
            share=share,
        )
