"""Cases that can be worked by hand, and the records beside the figures."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import waitcast as wc
from support import cases


def replay(queue, servers, times, within=0.0, **options):
    given = {"replications": 1, "seed": 0, "records": True, "arrival_times": times} | options
    return wc.evaluate(queue, servers, within=within, method="simulation", **given)


def test_one_server_by_hand():
    queue = wc.Queue([10, 14, 20], 1, wc.Fixed(3), patience=wc.Fixed(3.5), capacity=3)
    result = replay(queue, 1, [12.5, 10, 11, 12, 15.5], within=2)
    customers = result.customers
    assert list(customers.outcome) == ["served", "served", "abandoned", "blocked", "served"]
    assert_allclose(customers.potential_wait, [0, 2, 4, 0, 0.5])
    assert_allclose(customers.wait, [0, 2, 3.5, 0, 0.5])
    assert_allclose(customers.departure, [13, 16, 15.5, 12.5, 19])
    assert_allclose(result.arrivals, [4, 1])
    assert_allclose(result.service_level, [2 / 4, 1])
    assert_allclose(result.mean_queue, [4 / 4, 2 / 6])
    assert_allclose(result.occupancy, [1, 5 / 6])
    assert result.overall.mean_wait == pytest.approx(6 / 4)
    assert len(customers.to_pandas()) == len(customers) == 5


@pytest.mark.parametrize(
    ("rule", "departure", "overtime"), [("finish", 4, 2), ("handoff", 4, 2), ("preempt", 6, 0)]
)
def test_the_last_server_leaves_and_another_comes(rule, departure, overtime):
    queue = wc.Queue([0, 2, 4, 9], 0, wc.Fixed(4), shift_end=rule)
    result = replay(queue, [1, 0, 1], [0, 1])
    assert result.customers.departure[0] == pytest.approx(departure)
    assert result.customers.wait[1] == pytest.approx(departure - 1)
    assert result.customers.preemptions[0] == (rule == "preempt")
    assert result.overall.overtime == pytest.approx(overtime)


@pytest.mark.parametrize(("rule", "wait", "overtime"), [("finish", 2, 3), ("handoff", 4, 1)])
def test_a_new_server_relieves_only_under_handoff(rule, wait, overtime):
    result = replay(wc.Queue([0, 2, 3, 9], 0, wc.Fixed(5), shift_end=rule), [1, 0, 1], [0, 1])
    assert result.customers.wait[1] == pytest.approx(wait)
    assert result.overall.overtime == pytest.approx(overtime)


def test_work_is_done_at_the_speed_of_the_moment_and_resumes():
    queue = wc.Queue([0, 1, 2, 3, 20], 0, wc.Fixed([4, 2, 1, 8]), shift_end="preempt")
    assert replay(queue, [1, 1, 0, 1], [0]).customers.departure == pytest.approx(3 + 8 / 4)


def test_the_preempted_draw_fresh_patience():
    queue = wc.Queue([0, 5, 7, 20], 0, wc.Fixed(6), wc.Fixed(1.5), shift_end="preempt")
    result = replay(queue, [1, 0, 1], [0])
    assert (result.customers.outcome[0], result.customers.departure[0]) == ("interrupted", 6.5)
    assert_array_equal(result.interrupted_abandonments, [0, 1, 0])
    assert result.overall.abandon_probability == 0


def test_preemption_goes_on_into_the_next_period():
    queue = wc.Queue([0, 1, 2], 0, wc.Fixed(2.5), shift_end="preempt")
    customers = replay(queue, [1, 0], [0], start="periodic").customers
    assert (customers.departure[0], customers.preemptions[0]) == (4.5, 2)


def test_no_service_starts_just_as_the_last_server_leaves():
    queue = wc.Queue([0, 0.3, 1, 2], 0, wc.Fixed(0.3 - 1e-16))
    assert replay(queue, [1, 0, 1], [0, 0.1]).customers.wait[1] == pytest.approx(0.9)


def test_a_server_who_comes_at_exactly_the_threshold_is_in_time():
    result = replay(wc.Queue([0, 0.8, 1], 0, 1.0), [0, 1], [0.7], within=0.1)
    assert result.service_level[0] == 1


def test_nobody_is_served_without_servers():
    result = replay(wc.Queue([0, 1], 0, 1.0), 0, [0.5])
    assert result.customers.outcome[0] == "stranded"
    assert result.overall.mean_wait == result.overall.asa == math.inf


def test_replaying_a_days_own_arrivals_is_that_day_on_average():
    queue, servers = wc.Queue([0, 2, 4], [3, 6], 1.0, 2.0), [3, 4]
    exact = wc.evaluate(queue, servers, within=0.2).overall
    random, totals = np.random.default_rng(0), []
    for seed in range(300):
        times = [random.uniform(2 * k, 2 * k + 2, random.poisson(6 + 6 * k)) for k in (0, 1)]
        day = replay(
            queue, servers, np.concatenate(times), replications=5, seed=seed, threads=1
        ).overall
        totals.append(day.arrivals * (day.mean_wait - exact.mean_wait))
    assert abs(np.mean(totals)) < 4.5 * np.std(totals) / math.sqrt(len(totals))


@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_records_give_the_figures_and_their_errors(variant):
    case = cases.random_case("large", variant, "empty")
    given = {"within": case.within, "replications": 60, "seed": 3, **case.options}
    result = wc.evaluate(case.queue, case.servers, method="simulation", records=True, **given)
    plain = wc.evaluate(case.queue, case.servers, method="simulation", **given)
    assert_array_equal(plain.mean_wait, result.mean_wait)

    frame = result.customers.to_pandas()
    days = frame[frame.outcome != "blocked"].groupby("replication").wait.agg(["sum", "size"])
    mean = days["sum"].sum() / days["size"].sum()
    error = (days["sum"] - mean * days["size"]).sem() / days["size"].mean()
    assert result.overall.mean_wait == pytest.approx(mean)
    assert result.stderr.overall.mean_wait == pytest.approx(error)
    assert result.spread.overall.mean_wait == pytest.approx((days["sum"] / days["size"]).std())
    assert result.overall.abandon_probability == pytest.approx(
        (frame.outcome == "abandoned").mean()
    )


def test_plans_with_one_seed_meet_the_same_customers():
    queue = wc.Queue([0, 5, 10], [8, 12], wc.LogNormal(1, 1), forecast_error=0.1, patience=9.0)
    few, many = (
        replay(queue, servers, None, replications=3, start="steady").customers
        for servers in ([12, 9], 40)
    )
    assert_array_equal(few.arrival, many.arrival)
    served = few.outcome == "served"
    assert few.wait.max() > 0
    assert_allclose((few.departure - few.wait)[served], many.departure[served])
