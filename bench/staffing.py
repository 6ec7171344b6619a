"""Exact staffing of a day, beside pyworkforce's Erlang C and Erlang A for the same day."""

from functools import partial

import numpy as np
from pyworkforce import queuing

import waitcast as wc

from .day import GOAL, HALF_HOUR, HANDLE_TIME, PATIENCE, WITHIN, day, plan
from .report import Row, duration
from .timing import best_times

MOST_TIMES_ERLANG_C = {50: 1.2, 500: 0.35, 5000: 0.35}
MOST_TIMES_FOR_OUR_ERLANG_C = 0.2
LEAST_SPEEDUP_ON_ERLANG_A = {50: 1000, 500: 1000}
MINUTES = {"aht": HANDLE_TIME / 60, "asa": WITHIN / 60, "interval": HALF_HOUR / 60}


def pyworkforce_plan(model, queue):
    return [model(calls, **MINUTES).required_positions(GOAL) for calls in queue.arrivals.tolist()]


def beside_erlang_c(erlangs, most):
    queue = day(erlangs)
    peer_plan = partial(pyworkforce_plan, queuing.ErlangC, queue)
    assert plan(queue).feasible
    theirs = [answer["positions"] for answer in peer_plan()]
    np.testing.assert_array_equal(theirs, plan(queue, "erlang-c").servers)

    calls = {
        "the servers": (partial(plan, queue), most),
        "with every measure read": (lambda: plan(queue).performance, None),
        "the `erlang-c` servers": (partial(plan, queue, "erlang-c"), MOST_TIMES_FOR_OUR_ERLANG_C),
    }
    *times, peer = best_times(*(call for call, _ in calls.values()), peer_plan)
    for (name, (_, limit)), ours in zip(calls.items(), times, strict=True):
        yield Row(
            f"{case(erlangs)}: {name}",
            duration(ours),
            f"pyworkforce's Erlang C: {duration(peer)}",
            f"{ours / peer:.2f} times as long",
            "" if limit is None else f"at most {limit}",
            limit and ours <= limit * peer,
        )


def beside_erlang_a(erlangs, least):
    if not hasattr(queuing, "ErlangA"):
        return Row(case(erlangs), "skipped: Erlang A needs pyworkforce 0.5.4, on Python 3.12")
    queue, answers = day(erlangs), []
    model = partial(queuing.ErlangA, patience=PATIENCE / 60)

    # The peer takes seconds, so it runs once, between two timings of ours.
    [before] = best_times(partial(plan, queue))
    [peer] = best_times(lambda: answers.extend(pyworkforce_plan(model, queue)), rounds=1, seconds=0)
    ours = min(before, *best_times(partial(plan, queue)))
    return Row(
        case(erlangs),
        duration(ours),
        f"pyworkforce's Erlang A: {duration(peer)}{overstaffing(queue, answers)}",
        f"{peer / ours:,.0f} times as fast",
        f"at least {least:,}",
        peer >= least * ours,
    )


def overstaffing(queue, answers):
    """Checks the peer's Erlang A plan, and says where it has more servers than the formula needs.

    Its search starts at the load, though fewer servers can be enough when callers hang up.
    """
    theirs = np.array([answer["positions"] for answer in answers])
    levels = wc.evaluate(queue, theirs, within=WITHIN, method="erlang-a").service_level
    np.testing.assert_allclose([answer["service_level"] for answer in answers], levels, atol=1e-8)
    needed = plan(queue, "erlang-a").servers
    np.testing.assert_array_less(needed - 1, theirs)
    spare = theirs - needed
    if not spare.any():
        return ""
    return (
        f" (overstaffs {np.count_nonzero(spare)} of {spare.size} intervals, "
        f"by {spare.sum() / needed.sum():.1%} in all)"
    )


def case(erlangs):
    return f"`staff`, a day at {erlangs:,} Erlangs"


def run():
    for erlangs, most in MOST_TIMES_ERLANG_C.items():
        yield from beside_erlang_c(erlangs, most)
    for erlangs, least in LEAST_SPEEDUP_ON_ERLANG_A.items():
        yield beside_erlang_a(erlangs, least)
