"""Targets for all of a day's arrivals together."""

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES
from support.guarantees import assert_guarantees


def day(erlangs, rule="finish", days=1):
    shape = 1 - 0.9 * np.cos(2 * np.pi * np.arange(24 * days) / 24)
    return wc.Queue(30.0 * np.arange(24 * days + 1), erlangs * shape / 3, 3.0, 5.0, rule)


DAILY = wc.ServiceLevel(0.8, 1 / 3, over="horizon")
FLOOR = wc.ServiceLevel(0.6, 1 / 3)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "targets",
    [
        [DAILY],
        [DAILY, FLOOR],
        [wc.Asa(0.2, over="horizon"), wc.Abandonment(0.1)],
        [wc.Occupancy(0.8, over="horizon"), wc.TailProbability(0.3, 0.5, over="horizon")],
    ],
)
def test_both_guarantees(targets, rule):
    queue = day(8, rule)
    assert_guarantees(wc.staff(queue, *targets), queue, targets)


@pytest.mark.parametrize("start", ["empty", "periodic"])
def test_each_day_meets_the_target_by_itself(start):
    queue = day(8, days=2)
    queue = queue.replace(arrival_rate=queue.arrival_rate * np.repeat([3, 1], 24))
    targets = [wc.ServiceLevel(0.8, 1 / 3, over="horizon", days=[720]), FLOOR]
    plan = wc.staff(queue, *targets, start=start, every=60)
    assert_guarantees(plan, queue, targets, start=start, blocks=range(0, 48, 2))
    for hours in (slice(24), slice(24, None)):
        level = np.average(plan.performance.service_level[hours], weights=queue.arrivals[hours])
        assert 0.8 <= level < 0.82


@pytest.mark.parametrize("erlangs", [20, 200])
@pytest.mark.parametrize("targets", [[DAILY], [DAILY, FLOOR]])
def test_it_saves_hours_without_zigzags(erlangs, targets):
    queue = day(erlangs)
    plan = wc.staff(queue, *targets)
    assert plan.servers.sum() < wc.staff(queue, wc.ServiceLevel(0.8, 1 / 3)).servers.sum()
    steps = np.sign(np.diff(plan.servers))
    assert np.count_nonzero(np.diff(steps[steps != 0])) == 1  # one peak, like the demand


def test_spare_intervals_make_up_for_a_capped_peak_while_they_can():
    queue = day(20)
    plan = wc.staff(queue, DAILY, max_servers=37)
    assert plan.feasible
    assert plan.performance.service_level.min() < 0.75
    plan = wc.staff(queue, DAILY, max_servers=25)
    assert not plan.met.any()
    assert (plan.servers == 25).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"days": [720]}, "only with"),
        ({"over": "horizon", "days": 720}, "must list"),
        ({"over": "horizon", "days": [700]}, "inside an interval"),
        ({"chance": 90}, "0.9 for 90%"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(wc.InputError, match=message):
        wc.staff(day(8, days=2), wc.ServiceLevel(0.8, 1 / 3, **options))
