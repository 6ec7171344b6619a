"""`staff_many` and `evaluate_many`."""

import itertools
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT

TARGET = wc.ServiceLevel(0.8, 20)


def queue(load):
    return wc.Queue([0, 900, 1800], [load / 180, load / 120], 180, patience=240)


def servers(plans):
    return [plan.servers.tolist() for plan in plans]


@pytest.mark.parametrize("jobs", [1, 3])
def test_results_come_in_order_with_progress(jobs):
    queues, done = [queue(load) for load in (900, *range(1, 150))], []
    plans = wc.staff_many(queues, TARGET, jobs=jobs, progress=done.append, min_servers=4)
    assert servers(plans) == servers(wc.staff(each, TARGET, min_servers=4) for each in queues)
    assert done == list(range(1, 151))


def test_evaluate_takes_pairs():
    pairs = [(queue(10), [12, 16]), (queue(20), 30)]
    levels = [each.overall.service_level for each in wc.evaluate_many(pairs, within=20)]
    assert levels == [wc.evaluate(*pair, within=20).overall.service_level for pair in pairs]


def test_a_queue_may_bring_targets_of_its_own():
    (plan,) = wc.staff_many([(queue(10), wc.Occupancy(0.5))], TARGET)
    assert plan.targets == (wc.Occupancy(0.5), TARGET)


def test_forecasts_give_work_plans():
    forecasts = wc.read_forecasts(ROOT / "examples" / "week.csv", agents=True)
    (plan,), (roster,) = wc.staff_many(forecasts, shrinkage=0.3), wc.evaluate_many(forecasts)
    assert (plan.feasible, roster.feasible) == (True, False)


def test_a_bad_queue_does_not_lose_the_others():
    results = list(wc.staff_many([queue(5), "no queue", queue(1e9), queue(6)], TARGET))
    assert [type(each) for each in results] == [wc.Plan, wc.Failure, wc.Failure, wc.Plan]
    assert [failure.index for failure in results[1:3]] == [1, 2]
    assert isinstance(results[2].error, wc.InputError)


def test_an_endless_source_is_read_only_a_little_ahead():
    taken, one = itertools.count(), queue(2)
    plans = wc.staff_many((one for _ in taken), TARGET, jobs=2)
    assert len(list(itertools.islice(plans, 1000))) == 1000
    plans.close()
    assert next(taken) < 1500
    assert not [each for each in threading.enumerate() if each.name.startswith("waitcast")]


def test_a_source_that_fails_first_gives_what_it_had():
    def source():
        yield from map(queue, (1, 2, 3))
        raise OSError("the database went away")

    plans = wc.staff_many(source(), TARGET)
    assert len(list(itertools.islice(plans, 3))) == 3
    with pytest.raises(OSError, match="went away"):
        next(plans)


def test_stopping_ends_work_under_way():
    # Left to run, the second would take many minutes.
    endless = wc.Queue(np.arange(1001), 1e4, 1), 10_100
    results = wc.evaluate_many(
        [(queue(1), 2), endless], within=1, jobs=2, method="simulation", replications=5000
    )
    assert isinstance(next(results), wc.Performance)
    results.close()
    assert not [each for each in threading.enumerate() if each.name.startswith("waitcast")]


def test_processes_give_the_same_and_name_what_cannot_be_sent():
    queues = [queue(load) for load in range(1, 60)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        given = [*queues[:50], threading.Lock(), *queues[50:]]
        results = list(wc.staff_many(given, TARGET, executor=pool, jobs=1))
    assert results.pop(50).index == 50
    assert servers(results) == servers(wc.staff_many(queues, TARGET))


def test_the_users_executor_stays_open():
    with ThreadPoolExecutor(1) as pool:
        assert len(list(wc.staff_many([queue(1)], TARGET, executor=pool))) == 1
        assert pool.submit(int).result() == 0


@pytest.mark.parametrize(
    ("queues", "keywords", "message"),
    [
        (queue(1), {}, "list or other iterable"),
        ([], {"jobs": 0}, "jobs is 0"),
        ([], {"executor": 4}, "concurrent.futures.Executor"),
        ([], {"method": "guess"}, "Choose from"),
        ([], {"progress": True}, "Give a function"),
    ],
)
def test_bad_arguments_are_refused_at_once(queues, keywords, message):
    with pytest.raises(wc.InputError, match=message):
        wc.staff_many(queues, TARGET, **keywords)
