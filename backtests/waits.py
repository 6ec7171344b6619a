"""A call log's first half predicts its second: the week as a whole, and each caller's wait."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import waitcast as wc
from waitcast.model.calendar import DAY, weekday
from waitcast.model.checks import Counts, Floats
from waitcast.model.results import summarize
from waitcast.readers.calls import CallLog, LogLayout
from waitcast.readers.history import past_readers
from waitcast.readers.intervals.options import HistoryOptions

from .tables import markdown

FILE = "bank-call-log-1999-02.tsv"
LAST_FITTED = np.datetime64("1999-02-14")
WITHIN = 20
BOUND = 0.8


class Seen(NamedTuple):
    """What the phone system knows as each call arrives."""

    ahead: Counts
    talking: Counts
    last_wait: Floats


class Predicted(NamedTuple):
    mean: Floats
    median: Floats
    bound: Floats
    """On the wait until answered, and below on the time until answered or hanging up."""
    actual_bound: Floats
    actual_mean: Floats
    abandon: Floats


def run(path: Path, last_fitted: np.datetime64 = LAST_FITTED) -> Iterator[str]:
    fit = wc.fit(path, until=str(last_fitted))
    log = past_readers(path, LogLayout(), HistoryOptions())[""]().record
    assert isinstance(log, CallLog)
    judged = log.arrival >= (last_fitted.astype(int) + 1) * DAY
    yield (
        f"Fitted to {(~judged).sum():,} calls: handle time {fit.mean_aht:.0f} s, patience "
        f"{fit.patience:.0f} s, forecast error {fit.forecast_error:.1%}. "
        f"Judged on {judged.sum():,}."
    )
    yield _whole_week(fit, log.select(~judged), log.select(judged))

    seen = seen_on_arrival(log)
    week = fit.to_forecast(forecast_error=0)
    row = _rows_of_week(week, log.arrival)
    chosen = judged & (log.wait > 0) & (row >= 0)
    closed = np.count_nonzero(judged & (log.wait > 0) & (row < 0))
    callers, seen, row = log.select(chosen), Seen(*(v[chosen] for v in seen)), row[chosen]
    yield (
        f"{chosen.sum():,} callers had to wait, of whom {callers.answered.sum():,} were answered; "
        f"{closed} more came outside the fitted hours."
    )
    talking = np.maximum(seen.talking, 1)
    predictions = {
        "calls in progress": (talking, _with_constant_agents(fit, seen.ahead, talking)),
        "fitted agents": (week.agents[row], _with_fitted_agents(week, row, callers, seen.ahead)),
    }
    yield _by_position(callers, seen.ahead, {name: p for name, (_, p) in predictions.items()})
    yield markdown(
        ["80% bound, with", "Covers all who waited", "Covers those answered"],
        (
            [
                name,
                f"{np.mean(callers.wait <= p.actual_bound):.1%}",
                f"{np.mean((callers.wait <= p.bound)[callers.answered]):.1%}",
            ]
            for name, (_, p) in predictions.items()
        ),
    )
    guesses = {}
    for name, (agents, p) in predictions.items():
        guesses[f"waitcast's mean, {name}"] = p.mean
        guesses[f"waitcast's median, {name}"] = p.median
        guesses[f"Queue length over service rate, {name}"] = (
            (seen.ahead + 1) * fit.mean_aht / np.maximum(agents, 1)
        )
    yield _errors(callers, guesses | {"Wait of the last caller answered": seen.last_wait})


def seen_on_arrival(log: CallLog) -> Seen:
    """Only events before each arrival count."""
    now, queued, leaves = log.arrival, log.wait > 0, log.arrival + log.wait
    ahead = np.cumsum(queued) - queued - np.searchsorted(np.sort(leaves[queued]), now, "right")
    order = np.argsort(leaves[log.answered], kind="stable")
    begins = leaves[log.answered][order]
    ends = np.sort((leaves + np.nan_to_num(log.handle))[log.answered])
    begun = np.searchsorted(begins, now)
    last_wait = np.append(0, log.wait[log.answered][order])[begun]
    return Seen(ahead, begun - np.searchsorted(ends, now), last_wait)


def _whole_week(fit: wc.Fit, first: CallLog, second: CallLog) -> str:
    def real(log: CallLog) -> tuple[float, ...]:
        in_time = log.answered & (log.wait <= WITHIN)
        return 1 - log.answered.mean(), log.wait.mean(), np.mean(log.wait > 0), in_time.mean()

    def model(agents: Counts, **changes: float) -> tuple[float, ...]:
        total = summarize(
            (wc.evaluate(each.queue, agents[each.rows], within=WITHIN), slice(None))
            for each in fit.to_forecast(**changes).openings
        )
        return (
            total.abandon_probability,
            total.mean_wait,
            total.delay_probability,
            total.service_level,
        )

    rows = {
        "Real, second half": real(second),
        "Predicted": model(fit.agents),
        "Predicted without forecast error": model(fit.agents, forecast_error=0),
        "Predicted by counting names": model(fit.agents_named),
        "Real, first half": real(first),
    }
    return markdown(
        ["", "Abandon", "Mean wait", "Had to wait", f"Answered in {WITHIN} s"],
        ([n, f"{a:.1%}", f"{w:.1f} s", f"{d:.1%}", f"{s:.1%}"] for n, (a, w, d, s) in rows.items()),
    )


def _time_of_week(times: Floats | Counts) -> Floats:
    return weekday(times // DAY) * DAY + times % DAY


def _rows_of_week(week: wc.Forecast, times: Floats) -> Counts:
    """The typical week's row for each time, or -1 where it is closed."""
    starts, moments = _time_of_week(week.times), _time_of_week(times)
    row = np.searchsorted(starts, moments, "right") - 1
    return np.where(week.open[row] & (moments < starts[row] + week.interval), row, -1)


def _figures(wait: wc.Wait) -> Predicted:
    actual = wait.actual
    return Predicted(
        wait.mean(),
        wait.median(),
        wait.ppf(BOUND),
        actual.ppf(BOUND),
        actual.mean(),
        wait.abandon_probability,
    )


def _with_constant_agents(fit: wc.Fit, ahead: Counts, agents: Counts) -> Predicted:
    queue = wc.Queue([0, DAY], 0, fit.mean_aht, fit.patience)
    figures = np.empty((len(Predicted._fields), ahead.size))
    for count in np.unique(agents):
        callers = agents == count
        figures[:, callers] = _figures(wc.wait(queue, count, at=0, ahead=ahead[callers]))
    return Predicted(*figures)


def _with_fitted_agents(week: wc.Forecast, row: Counts, log: CallLog, ahead: Counts) -> Predicted:
    figures = np.empty((len(Predicted._fields), ahead.size))
    for each in week.openings:
        callers = (row >= each.rows.start) & (row < each.rows.stop)
        if callers.any():
            since = _time_of_week(log.arrival[callers]) - _time_of_week(week.times[each.rows.start])
            at = each.queue.edges[0] + since
            wait = wc.wait(each.queue, week.agents[each.rows], at=at, ahead=ahead[callers])
            figures[:, callers] = _figures(wait)
    return Predicted(*figures)


def _by_position(log: CallLog, ahead: Counts, predictions: dict[str, Predicted]) -> str:
    groups = {str(n): ahead == n for n in range(3)} | {"3 to 5": (ahead >= 3) & (ahead <= 5)}
    groups |= {"6 or more": ahead >= 6, "All": ahead >= 0}
    waits = [log.wait, *(p.actual_mean for p in predictions.values())]
    shares = [~log.answered, *(p.abandon for p in predictions.values())]
    names = [name.capitalize() for name in predictions]
    return markdown(
        ["Ahead", "Callers", "Mean wait: real", *names, "Abandon: real", *names],
        (
            [
                label,
                f"{group.sum():,}",
                *(f"{values[group].mean():.0f} s" for values in waits),
                *(f"{values[group].mean():.1%}" for values in shares),
            ]
            for label, group in groups.items()
            if group.any()
        ),
    )


def _errors(log: CallLog, guesses: dict[str, Floats]) -> str:
    misses = {name: (guess - log.wait)[log.answered] for name, guess in guesses.items()}
    return markdown(
        ["Predictor", "Bias", "Mean absolute error", "Root mean square error"],
        (
            [
                name,
                f"{m.mean():+.1f} s",
                f"{np.abs(m).mean():.1f} s",
                f"{np.mean(m**2) ** 0.5:.1f} s",
            ]
            for name, m in misses.items()
        ),
    )
