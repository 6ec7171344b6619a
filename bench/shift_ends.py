"""What `handoff` costs beside `finish`.

Where patience equals the handle time, the engine can lump displaced customers with the rest. So
each model runs with another patience too, which is the general case.
"""

import warnings
from functools import partial

import waitcast as wc

from .day import GOAL, WITHIN, day
from .report import Row, duration
from .simulation import STEP, sinusoid
from .timing import best_times

MOST_TIMES_AS_LONG = 5


def models():
    """Each model's name, queue and target."""
    target = wc.ServiceLevel(GOAL, within=WITHIN)
    for erlangs in (50, 500, 5000):
        name, queue = f"a day at {erlangs:,} Erlangs", day(erlangs)
        yield f"{name}, patience equal to handle time", queue, target
        yield f"{name}, patience 5 min (general case)", queue.replace(patience=300.0), target

    queue, target = sinusoid(STEP), wc.ServiceLevel(GOAL, within=0.1)
    name = f"the sinusoidal model in {queue.intervals} intervals"
    yield f"{name}, patience equal to service time", queue, target
    yield f"{name}, patience 2 (general case)", queue.replace(patience=2.0), target


def compare(case, call, handoff, finish):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wc.OvertimeWarning)
        ours, base = best_times(partial(call, handoff), partial(call, finish), rounds=3)
    return Row(
        case,
        duration(ours),
        f"`finish`: {duration(base)}",
        f"{ours / base:.1f} times as long",
        f"at most {MOST_TIMES_AS_LONG}",
        ours <= MOST_TIMES_AS_LONG * base,
    )


def both_calls(name, finish, target):
    handoff = finish.replace(shift_end="handoff")
    plan = wc.staff(handoff, target)
    assert plan.feasible
    evaluate = partial(wc.evaluate, servers=plan.servers, within=target.within)
    yield compare(f"`evaluate` under `handoff`, {name}", evaluate, handoff, finish)

    def staff(queue):
        return wc.staff(queue, target).performance  # so that both plans are evaluated

    yield compare(f"`staff` under `handoff`, {name}", staff, handoff, finish)


def run():
    for model in models():
        yield from both_calls(*model)
