"""The two guarantees of a plan, checked by trying every block with one server fewer."""

import numpy as np
from scipy import stats

import waitcast as wc
from waitcast.model.assembly import summarize

from . import dense

MEASURE_OF = {
    wc.ServiceLevel: "service_level",
    wc.TailProbability: "tail_probability",
    wc.Asa: "asa",
    wc.MeanWait: "mean_wait",
    wc.Abandonment: "abandon_probability",
    wc.Occupancy: "occupancy",
}


def measured(queue, servers, target, start):
    """The target's measure in each interval, found without `staff`."""
    options = {"within": getattr(target, "within", 0.0), "short": getattr(target, "short", None)}
    definition = getattr(target, "definition", "offered")
    on_bad_day = bool(target.chance and queue.forecast_days)
    if on_bad_day:
        assert target.chance == 0.9
        assert target.over != "start"
    elif target.chance:
        sigma = np.sqrt(np.log1p(queue.forecast_error**2))
        factor = stats.lognorm(sigma, scale=np.exp(-(sigma**2) / 2)).ppf(target.chance)
        queue = queue.replace(arrival_rate=factor * queue.arrival_rate, forecast_error=0)
    if target.over != "start":
        result = wc.evaluate(queue, servers, start=start, definition=definition, **options)
        result = result.bad_day if on_bad_day else result
    else:
        result = dense.evaluate_starts(queue, servers, start=start, **options)
        result.service_level = result.service_levels[definition]
    name = MEASURE_OF[type(target)]
    if target.over != "horizon":
        return getattr(result, name)
    days = np.searchsorted(target.days, queue.edges[:-1], side="right")
    return np.array([getattr(summarize([(result, days == day)]), name) for day in days])


def met(queue, servers, targets, start="empty"):
    """Whether each target holds in each interval."""
    rows = []
    for target in targets:
        value = measured(queue, servers, target, start)
        holds = (
            value >= target.goal if isinstance(target, wc.ServiceLevel) else value <= target.limit
        )
        if isinstance(target, wc.Occupancy):
            days = np.searchsorted(target.days, queue.edges[:-1], side="right")
            holds &= (
                np.bincount(days, servers)[days] > 0 if target.over == "horizon" else servers > 0
            )
        rows.append(holds | (queue.arrival_rate == 0))
    return np.array(rows)


def assert_guarantees(plan, queue, targets, *, start="empty", blocks=None, min_servers=0):
    """`blocks` lists the first interval of each run of equal staffing."""
    assert plan.feasible
    assert met(queue, plan.servers, targets, start).all()

    intervals = np.arange(len(plan.servers))
    floor = np.broadcast_to(min_servers, len(intervals))
    for block in np.split(intervals, intervals[1:] if blocks is None else blocks[1:]):
        (level,) = set(plan.servers[block])
        assert level >= floor[block].max()
        if level > floor[block].max():
            fewer = plan.servers - np.isin(intervals, block)
            assert _misses(queue, fewer, targets, start), f"{plan.servers} can spare one at {block}"


def _misses(queue, servers, targets, start):
    try:
        return not met(queue, servers, targets, start).all()
    except wc.NoRegimeError:
        return True


def minimal_plan(*arguments, **options):
    return wc.staff(*arguments, smooth=False, **options)
