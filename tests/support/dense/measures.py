"""The measures of each interval and of the horizon, from their definitions."""

from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from scipy.special import roots_legendre

from .run import Run
from .waits import arrivals

_QUADRATURE_TOLERANCE = 2e-11
_gauss_rule = cache(roots_legendre)


def evaluate(queue, servers, *, within, start="empty", leaving=None, short=None):
    """Every measure by interval and `overall`; `service_levels` has one for each definition."""
    run = Run(queue, servers, start=start, leaving=leaving)
    short = within if short is None else short
    means = _stack([_interval_means(run, k, within, short) for k in range(run.size)])
    lengths = np.diff(run.edges)

    result = _customer_measures(means)
    result.occupancy = _ratio(means["busy"], run.servers, 0.0)
    result.mean_queue = means["queue"]
    result.interrupted_abandonments = means["interruption_rate"] * lengths
    finishing, still_finishing = _finishing_overtime(run)
    result.overtime = means["handing_off"] * lengths + finishing
    result.work_left, result.clearing_time = _clearing(run)
    result.work_left += still_finishing

    offered = queue.arrival_rate * lengths
    if offered.any():
        used = offered > 0
        overall = result.overall = _customer_measures(
            {name: np.average(mean[used], weights=offered[used]) for name, mean in means.items()}
        )
        overall.occupancy = _ratio(means["busy"] @ lengths, run.servers @ lengths, 0.0)
        overall.mean_queue = np.average(result.mean_queue, weights=lengths)
        overall.interrupted_abandonments = result.interrupted_abandonments.sum()
        overall.overtime = result.overtime.sum()
    return result


def evaluate_starts(queue, servers, *, within, start="empty", leaving=None, short=None):
    """The measures for an arrival at the very start of each interval."""
    run = Run(queue, servers, start=start, leaving=leaving)
    short = within if short is None else short
    values = _stack([_at_times(run, k, [run.edges[k]], within, short) for k in range(run.size)])
    values = {name: value[:, 0] for name, value in values.items()}
    result = _customer_measures(values)
    result.occupancy = _ratio(values["busy"], run.servers, 0.0)
    return result


def _at_times(run, k, times, within, short):
    """All that is linear in the distribution, so that it can be averaged over time."""
    waits = arrivals(run, k, times)
    states, chain = run.states_at(k, times), run.intervals[k].chain
    displaced = states @ chain.displaced
    preempted = displaced * (chain.rule == "preempt")
    return {
        "admitted": waits.admitted,
        "delayed": waits.tail(0.0),
        "late": waits.tail(within),
        "answered": waits.answered(),
        "answered_in_time": waits.answered(within),
        "abandoned": waits.abandoned(),
        "abandoned_in_time": waits.abandoned(within),
        "abandoned_short": waits.abandoned(short),
        "actual_wait": waits.actual_moment(1),
        "potential_wait": waits.potential_moment(1),
        "answered_wait": waits.expect(1, waits.abandon_rate),
        "busy": states @ chain.busy,
        "queue": states @ chain.never_served + preempted,
        "interruption_rate": preempted * chain.displaced_rate,
        "handing_off": displaced - preempted,
    }


def _interval_means(run, k, within, short):
    """Averages over the interval, cut wherever a threshold's end crosses a staffing change."""
    begin, end = run.edges[k : k + 2]
    cuts = {begin, end}
    for piece in run.pieces_from(k):
        if piece.begin > end + max(within, short):
            break
        cuts |= {t for t in (piece.begin - within, piece.begin - short) if begin < t < end}

    parts = _stack(
        [
            _integrate(lambda times: _at_times(run, k, times, within, short), low, high)
            for low, high in pairwise(sorted(cuts))
        ]
    )
    return {name: part.sum() / (end - begin) for name, part in parts.items()}


def _integrate(function, low, high):
    """Gauss-Legendre sums of rising order, until two agree."""
    previous = None
    for order in (16, 24, 40, 64, 96, 160, 256, 400, 640):
        nodes, weights = _gauss_rule(order)
        values = function(low + (high - low) * (nodes + 1) / 2)
        means = np.array([value @ weights / 2 for value in values.values()])
        tolerance = {"rtol": _QUADRATURE_TOLERANCE, "atol": _QUADRATURE_TOLERANCE}
        if high - low < 1e-11 or (
            previous is not None and np.allclose(means, previous, **tolerance)
        ):
            return dict(zip(values, means * (high - low), strict=True))
        previous = means
    raise AssertionError(f"the quadrature from {low} to {high} did not settle")


def _finishing_overtime(run):
    """Under `finish`, those who drop out of the count at a change are served on in overtime."""
    dropped, decay = np.zeros(run.size), np.zeros(run.size)
    for k, piece in enumerate(run.intervals):
        decay[k] = np.exp(-piece.chain.service_rate * (piece.end - piece.begin))
        if piece.entry is not None and piece.chain.rule == "finish":
            before = run.intervals[k - 1]
            (states,) = run.states_at((k - 1) % run.size, [before.end])
            dropped[k] = states @ (before.chain.in_system - piece.entry @ piece.chain.in_system)

    # working[k] = dropped[k] + decay[k - 1] * working[k - 1]
    carry = np.roll(np.diag(decay), 1, axis=0)
    carry[0] *= run.periodic
    working = np.linalg.solve(np.eye(run.size) - carry, dropped)
    after_last_edge = 0.0 if run.periodic else (working * decay * run.queue.service_time)[-1]
    return working * (1 - decay) * run.queue.service_time, after_last_edge


def _clearing(run):
    """The server time and the time with anyone waiting, from the last edge until all have gone."""
    if run.periodic:
        return 0.0, 0.0
    (states,) = run.states_at(run.size - 1, [run.edges[-1]])
    (closing,) = run.pieces_from(run.size)
    chain, states = closing.chain, states @ closing.entry
    if not chain.servers and not chain.abandon_rate:
        return 0.0, np.inf if states[1:].any() else 0.0
    time_in_state = np.linalg.solve(-chain.generator(0.0)[1:, 1:].T, states[1:])
    held = chain.displaced * (chain.rule == "handoff")
    waiting = chain.never_served + chain.displaced - held
    return time_in_state @ (chain.busy + held)[1:], time_in_state @ (waiting > 0)[1:]


def _customer_measures(means):
    means = SimpleNamespace(**means)
    return SimpleNamespace(
        delay_probability=means.delayed / means.admitted,
        tail_probability=means.late / means.admitted,
        abandon_probability=means.abandoned,
        mean_wait=means.actual_wait / means.admitted,
        mean_potential_wait=means.potential_wait / means.admitted,
        asa=_ratio(means.answered_wait, means.answered, np.inf),
        block_probability=1 - means.admitted,
        service_level=means.answered_in_time,
        service_levels={
            "offered": means.answered_in_time,
            "exclude-short": _ratio(means.answered_in_time, 1 - means.abandoned_short, 0.0),
            "credit-short": means.answered_in_time + means.abandoned_in_time,
            "answered": _ratio(means.answered_in_time, means.answered, 0.0),
        },
    )


def _ratio(top, bottom, otherwise):
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)


def _stack(rows):
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
