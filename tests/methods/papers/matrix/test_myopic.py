"""The myopic predictor is exact for a queue whose staffing never changes again."""

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES
from support.compare import assert_close

TIMES = np.linspace(0, 4, 9)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("ahead", [None, 7])
def test_it_ignores_all_that_comes_after_the_arrival(rule, ahead):
    queue = wc.Queue([0, 1, 2, 3], 8.0, [1.0, 0.8, 0.3], 2.0, rule)
    myopic = wc.wait(queue, [9, 5, 20], at=1.5, ahead=ahead, method="myopic")
    held = wc.wait(queue.replace(service_time=[1.0, 0.8, 0.8]), [9, 5, 5], at=1.5, ahead=ahead)
    for ours, expected in [(myopic, held), (myopic.actual, held.actual)]:
        assert_close(ours.sf(TIMES), expected.sf(TIMES))
        assert_close(ours.ppf([0.5, 0.9, 1]), expected.ppf([0.5, 0.9, 1]))
        assert_close([ours.mean(), ours.var()], [expected.mean(), expected.var()])
    assert "myopic, approximate" in repr(myopic)


def test_it_is_too_short_before_a_fall_and_too_long_before_a_rise():
    queue = wc.Queue([0, 1, 9], 0, 1.0, 2.0)
    falling, rising = (wc.wait(queue, [5, later], at=0.5, ahead=8).mean() for later in (3, 8))
    myopic = wc.wait(queue, [5, 3], at=0.5, ahead=8, method="myopic").mean()
    assert_close(myopic, sum(1 / (5 + q / 2) for q in range(9)))
    assert rising < myopic < falling


def test_with_nobody_on_duty_it_sees_no_end():
    wait = wc.wait(wc.Queue([0, 1, 2], 1.0, 1.0), [0, 5], at=0.5, ahead=0, method="myopic")
    assert (wait.sf(10), wait.mean(), wait.median()) == (1, np.inf, np.inf)
