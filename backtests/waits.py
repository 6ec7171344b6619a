"""Each caller's wait, predicted live beside three simple rules; and a log's week as a whole."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

import waitcast as wc
from waitcast.forecasting.replay import replay_log
from waitcast.model.assembly import summarize
from waitcast.model.calendar import DAY
from waitcast.model.checks import Counts, Flags, Floats
from waitcast.readers.calls import CallLog
from waitcast.readers.history import read_past

from .made_up_logs import CENTRES, Centre, made_up_log
from .tables import markdown

FILE = "bank-call-log-1999-02.tsv"
HEAD_START = {"2": 90}
DAYS_FITTED = 14
WITHIN = 20
SHARES = np.array([0.5, 0.8, 0.9])
OURS = "WaitPredictor"
RULES = ("Last answered caller's wait", "Head of the line's wait", "Queue length over answer rate")


def run(path: Path) -> Iterator[str]:
    log = read_past(path, {}).record
    assert isinstance(log, CallLog)
    first_judged = int(log.arrival[0] // DAY) + DAYS_FITTED
    judged = log.arrival >= first_judged * DAY
    yield f"Judged on the {np.sum(judged & (log.wait > 0)):,} who had to wait from day 15 on."
    yield markdown(
        ["Predictor", *(f"{share:.0%} bound covers" for share in SHARES), "Pinball loss"],
        (
            [name, *(f"{share:.1%}" for share in coverage), f"{loss:.1f} s"]
            for name, (coverage, loss) in scores(log, judged, HEAD_START).items()
        ),
    )
    yield markdown(
        ["Simulated centre", "80% bound covers", "Pinball loss", *RULES],
        ([name, *_made_up_row(centre)] for name, centre in CENTRES.items()),
    )
    fit = wc.fit(path, until=str(np.datetime64(first_judged - 1, "D")))
    yield _whole_week(fit, log.select(~judged), log.select(judged))


def scores(
    log: CallLog, judged: Flags, head_start: Mapping[str, float]
) -> dict[str, tuple[Floats, float]]:
    """Each predictor's coverages and pinball loss. The rules are fitted to the calls not judged."""
    log, judged = log.select(log.wait > 0), judged[log.wait > 0]
    replay = replay_log(log, head_start)
    bounds = {OURS: np.array([replay.bounds[share] for share in SHARES])}
    for name, seen in zip(RULES, seen_on_arrival(log, replay.ahead), strict=True):
        lines = (quantile_line(seen[~judged], log.wait[~judged], share) for share in SHARES)
        bounds[name] = np.array([intercept + slope * seen for intercept, slope in lines])
    misses = {name: (log.wait - bound)[:, judged] for name, bound in bounds.items()}
    return {n: (np.mean(m <= 0, axis=1), _pinball(m, SHARES[:, None])) for n, m in misses.items()}


def seen_on_arrival(log: CallLog, ahead: Counts) -> Floats:
    """The figure of each of the `RULES`, by caller, from earlier events alone.

    The answer rate fades over 30 minutes, and has 5 minutes of the long-run rate added.
    """
    count = log.wait.size
    times = np.concatenate([log.arrival + log.wait, log.arrival])
    order = np.argsort(times, kind="stable")
    seen, waiting = np.zeros((len(RULES), count)), dict[int, float]()
    last_wait, before = 0.0, times[order[0]]
    answers, busy, all_answers, all_busy = 0.0, 0.0, 1.0, 30.0
    for event, now in zip(order.tolist(), times[order].tolist(), strict=True):
        kept = math.exp((before - now) / 1800)
        answers, busy = kept * answers, kept * busy + (1800 * (1 - kept) if waiting else 0)
        all_busy += now - before if waiting else 0
        before, call = now, event % count
        if event >= count:
            rate = (answers + 300 * all_answers / all_busy) / (busy + 300)
            seen[:, call] = (
                last_wait,
                now - next(iter(waiting.values()), now),
                (ahead[call] + 1) / rate,
            )
            waiting[call] = now
        else:
            waited = now - waiting.pop(call)
            if log.answered[call]:
                last_wait, answers, all_answers = waited, answers + 1, all_answers + 1
    return seen


def quantile_line(x: Floats, y: Floats, share: float) -> tuple[float, float]:
    """The intercept and slope of a quantile regression. The loss is convex in the slope."""

    def intercept(slope: float) -> float:
        return float(np.quantile(y - slope * x, share, method="inverted_cdf"))

    slope = minimize_scalar(lambda b: _pinball(y - b * x - intercept(b), share), (0, 1)).x
    return intercept(slope), slope


def _pinball(misses: Floats, shares: float | Floats) -> float:
    return float(np.maximum(shares * misses, (shares - 1) * misses).mean())


def _made_up_row(centre: Centre) -> list[str]:
    log = made_up_log(centre)
    results = scores(log, log.arrival >= centre.days // 2 * DAY, {"2": centre.head_start})
    return [f"{results[OURS][0][1]:.1%}", *(f"{loss:.1f} s" for _, loss in results.values())]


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
