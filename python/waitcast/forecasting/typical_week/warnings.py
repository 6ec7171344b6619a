"""Where the data contradicts the model. Each test asks for a large effect, beyond chance."""

import math
from collections.abc import Iterator

import numpy as np

from ...model.checks import Floats
from ...model.queue import MOST_FORECAST_ERROR
from ...model.wording import counted, describe_duration, listed
from ...readers.calls import CallLog
from .history import History
from .level import day_totals, recent_dates
from .patience import patience_either_side
from .volume import Errors, as_share

_STANDARD_ERRORS = 4
_FEWEST = 30
_VERY_SHORT = 10
_BURST = 120


def about_volume(history: History, typical: Floats, errors: Errors | None) -> Iterator[str]:
    if errors is None:
        return
    error, day_error = as_share(errors.interval), as_share(errors.day)
    if error > MOST_FORECAST_ERROR:
        yield (
            f"The forecast error is {error:.0%}, and was cut to the model's limit of "
            f"{MOST_FORECAST_ERROR:.0%}. A typical week says little about these dates: try a "
            "longer --interval, --since or --skip."
        )
    elif error > 0.05 and day_error < 0.7 * error and history.days.size >= 10:
        yield (
            f"An interval's rate is off by {error:.1%}, but a day's total only by {day_error:.1%}. "
            "The model moves the whole day by the first figure. That suits each interval and the "
            "average, but makes a whole bad day look worse than it is."
        )
    slots = np.count_nonzero(history.observed & (typical[history.weekdays] > 0))
    dispersion = 1 + errors.interval * np.nansum(history.calls) / slots
    if dispersion < min(0.7, 1 - _STANDARD_ERRORS * math.sqrt(2 / slots)):
        yield (
            "The counts vary less than random arrivals would. They may be a forecast, or "
            "appointments; the model will then overstate the waits."
        )
    calls, expected = day_totals(history, history.calls)
    some = expected > 0
    yield from _drift(history.on(some), calls[some], expected[some])
    yield from _unusual_dates(history.on(some), calls[some], expected[some])


def _drift(history: History, calls: Floats, expected: Floats) -> Iterator[str]:
    recent = recent_dates(history)
    if min(recent.sum(), (~recent).sum()) < 10:
        return
    ratio = calls / expected
    change = calls[recent].sum() / expected[recent].sum() - 1
    noise = np.hypot(*(ratio[part].std() / math.sqrt(part.sum()) for part in (recent, ~recent)))
    if abs(change) > 0.04 and abs(ratio[recent].mean() - ratio[~recent].mean()) > 3 * noise:
        yield (
            f"The last four weeks ran {abs(change):.0%} {'above' if change > 0 else 'below'} the "
            "mean of all dates, and the week follows them. If that will pass, leave them out "
            "(--until or --skip)."
        )


def _unusual_dates(history: History, calls: Floats, expected: Floats) -> Iterator[str]:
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
        yield (
            f"Far from the usual volume for the weekday: {listed(names, most=4)}. Such dates count "
            "in the means and the forecast error. If you plan for them apart, use --skip."
        )


def about_calls(log: CallLog) -> Iterator[str]:
    yield from _handle_times(log.handle[log.handle > 0])
    yield from _patience(log)
    yield from _bursts(log.arrival)
    yield from _overtaking(log)


def _handle_times(times: Floats) -> Iterator[str]:
    if times.size < _FEWEST:
        return
    cv = times.std() / times.mean()
    if abs(cv - 1) > max(0.2, _STANDARD_ERRORS / math.sqrt(times.size)):
        yield (
            f"Handle times vary {'more' if cv > 1 else 'less'} than the model's exponential ones "
            f"(coefficient of variation {cv:.2f}, not 1), so long queues will be "
            f"{'slower' if cv > 1 else 'quicker'} to clear. The simulator takes "
            f"LogNormal({times.mean():.0f}, {cv:.2f})."
        )
    short = np.count_nonzero(times < _VERY_SHORT)
    expected = -times.size * math.expm1(-_VERY_SHORT / times.mean())
    if short > max(1.5 * expected, expected + _STANDARD_ERRORS * math.sqrt(expected), _FEWEST):
        yield (
            f"{short / times.size:.0%} of answered calls last under {_VERY_SHORT} s, where the "
            f"model expects {expected / times.size:.0%}. They may be calls that were cut off."
        )


def _patience(log: CallLog) -> Iterator[str]:
    known = ~np.isnan(log.wait)
    wait, abandoned = log.wait[known], ~log.answered[known]
    hung_up = int(abandoned.sum())
    if 0 < hung_up < _FEWEST:
        yield f"Patience rests on only {counted(hung_up, 'abandoned call')}, so it is rough."
    if hung_up < _FEWEST:
        return
    split = float(np.median(wait[abandoned]))
    early, late = patience_either_side(wait, abandoned, split)
    chance = math.exp(_STANDARD_ERRORS * 2 / math.sqrt(hung_up))
    if late > 0 and max(early / late, late / early) > max(1.3, chance):
        yield (
            f"Callers do not hang up at a steady rate: the first {describe_duration(split)} of "
            f"waiting imply a patience of {describe_duration(early)}, and the rest "
            f"{describe_duration(late)}. With shorter waits than these, "
            f"{'more' if early < late else 'fewer'} will hang up than the model says."
        )


def _bursts(arrival: Floats) -> Iterator[str]:
    """At a steady rate, each call of a short span falls in either half as a coin does."""
    span, half = np.divmod(arrival // _BURST, 2)
    _, which, calls = np.unique(span, return_inverse=True, return_counts=True)
    dispersion = (np.bincount(which, 2 * half - 1) ** 2).sum() / arrival.size
    noise = math.sqrt(2 * (calls * (calls - 1.0)).sum()) / arrival.size
    if dispersion > 1 + max(0.3, _STANDARD_ERRORS * noise):
        yield (
            f"Calls come in bursts: counts over {describe_duration(_BURST)} vary "
            f"{dispersion:.1f} times as much as random arrivals, so real waits will be longer."
        )


def _overtaking(log: CallLog) -> Iterator[str]:
    queued = log.answered & (log.wait > 0)
    if queued.sum() < _FEWEST:
        return
    answer = (log.arrival + log.wait)[queued]
    first_later = np.minimum.accumulate(answer[::-1])[::-1]
    # Phones ring for a while, and stamps are rounded.
    margin = 60 if (answer % 60 == 0).all() else _VERY_SHORT
    share = np.mean(answer > first_later + margin)
    if share > 0.05:
        yield (
            f"{share:.0%} of the callers who waited and were answered were overtaken by a later "
            "one. The model is first come, first served: with priorities or skills, single waits "
            "spread more than it says."
        )
