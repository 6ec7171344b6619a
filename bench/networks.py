"""Service networks: a cost that does not grow with the agents, and plans that hold with redials."""

import warnings
from functools import partial

import numpy as np

import waitcast as wc
from waitcast import networks as networks

from .month import FORECAST
from .report import Row, duration
from .timing import best_times

MOST_RATIO = 2
GOAL, WITHIN, PATIENCE, MARGIN = 0.8, 30.0, 300.0, 0.02
RETRIES = [(0.5, 300.0), (0.9, 30.0)]
REPLICATIONS = 10_000


def approximate(agents, closure):
    """Massey's retrial example, scaled from its 50 agents."""
    queue = wc.Queue(np.arange(0, 21, 2), agents * np.array([0.4, 2] * 5), 1.0, patience=0.5)
    network = networks.retrials(queue, agents, retry_probability=0.5, retry_time=5.0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", networks.LingeringWarning)
        return network.approximate(np.arange(1, 21), closure)


def scaling(closure):
    few, many = best_times(*(partial(approximate, n, closure) for n in (100, 100_000)))
    return Row(
        f"Retrial network, {closure} closure, 100,000 agents",
        duration(many),
        f"100 agents: {duration(few)}",
        f"{many / few:.2f} times the time",
        f"at most {MOST_RATIO}",
        many <= MOST_RATIO * few,
    )


def real_queue(rows):
    calls, handle_time = np.loadtxt(
        FORECAST, delimiter=",", skiprows=1, usecols=(1, 2), max_rows=rows, encoding="utf-8"
    ).T
    return wc.Queue(900 * np.arange(calls.size + 1), calls / 900, handle_time, PATIENCE)


def plan(queue, share, time):
    target = wc.ServiceLevel(GOAL, within=WITHIN)
    return networks.staff_redials(queue, target, retry_probability=share, retry_time=time)


def simulated_day(share, time):
    queue = real_queue(96)
    planned = plan(queue, share, time)
    truth = networks.evaluate_redials(
        queue,
        planned.servers,
        within=WITHIN,
        retry_probability=share,
        retry_time=time,
        method="simulation",
        replications=REPLICATIONS,
        seed=1,
    )
    worst = truth.service_level.min()
    gap = abs(planned.performance.service_level - truth.service_level).max()
    return Row(
        f"Plan for a real day, {GOAL:.0%} in {WITHIN:.0f} s, {share:.0%} redial after {time:.0f} s",
        f"predicts each interval within {100 * gap:.1f} points",
        f"{REPLICATIONS:,} simulated days, standard errors up to "
        f"{100 * truth.stderr.service_level.max():.1f} points",
        f"worst interval {worst:.1%}",
        f"at least {GOAL - MARGIN:.0%}",
        bool(worst >= GOAL - MARGIN),
    )


def month(share, time):
    queue = real_queue(None)
    ours, plain = best_times(
        partial(plan, queue, share, time),
        partial(wc.staff, queue, wc.ServiceLevel(GOAL, within=WITHIN)),
        rounds=1,
    )
    return Row(
        f"`staff_redials`, a month of quarter-hours, {share:.0%} redial after {time:.0f} s",
        duration(ours),
        f"without redials: {duration(plain)}",
        f"{ours / plain:.0f} times the time",
    )


def run():
    yield from map(scaling, ("fluid", "gaussian"))
    if not FORECAST.exists():
        yield Row("Plans with redials", f"skipped: no ../shared/data/{FORECAST.name}")
        return
    for retry in RETRIES:
        yield simulated_day(*retry)
    yield month(*RETRIES[0])
