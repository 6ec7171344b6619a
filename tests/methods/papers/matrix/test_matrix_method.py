"""`wait(method="matrix")` against the exact engine, and the checks that the paper implies."""

import pickle
import re

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from support.cases import RULES, generator, kinds, label, random_case
from support.compare import assert_close
from support.same_waits import assert_same_as_exact, random_customer
from support.shared import ROOT

TIMES = np.linspace(0, 2, 41)


def staircase(rule, servers, patience=1.0, **arguments):
    queue = wc.Queue(np.arange(len(servers) + 1) / 10, 0, 1 / 3, patience, rule)
    return wc.wait(queue, servers, at=0, ahead=15, method="matrix", **arguments)


@pytest.mark.parametrize("observed", [True, False], ids=["observed", "unobserved"])
@pytest.mark.parametrize("kind", kinds(seeds=3), ids=label)
def test_random_cases(kind, observed):
    case = random_case(*kind)
    queue = case.queue.replace(capacity=None) if observed else case.queue
    customer = random_customer(case, generator(kind), observed)
    assert_same_as_exact("matrix", queue, case.servers, **customer)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("patience", [None, 4.0])
@pytest.mark.parametrize("start", ["empty", "periodic"])
def test_a_long_queue_through_many_changes(rule, patience, start):
    servers = 10 + np.arange(20) * 7 % 3
    queue = wc.Queue(0.3 * np.arange(21), 1.0, np.linspace(0.8, 1.3, 20), patience, rule)
    assert_same_as_exact("matrix", queue, servers, at=0.7, ahead=120, start=start)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("ahead", [None, 0, 3])
@pytest.mark.parametrize("at", [0.0, 1.0, 2.5, 3.0])
def test_on_the_changes_and_after_the_last_crew_has_left(rule, ahead, at):
    queue = wc.Queue([0, 1, 2, 3], 3.0, [1.0, 0.7, 1.4], patience=2.0, shift_end=rule)
    assert_same_as_exact("matrix", queue, [3, 2, 0], at=at, ahead=ahead)


@pytest.mark.parametrize(("ahead", "displaced"), [(200, 20), (60, 150)])
def test_many_levels_of_overtime_servers(ahead, displaced):
    queue = wc.Queue([0, 0.3, 0.8, 5], 0, 1.0, 2.0, "handoff")
    customer = {"at": 0, "ahead": ahead, "displaced": displaced}
    assert_same_as_exact("matrix", queue, [100, 90, 110], **customer)


@pytest.mark.parametrize("rule", RULES)
def test_an_unobserved_queue_with_hundreds_of_servers(rule):
    queue = wc.Queue([0, 4, 5, 6], [500, 520, 400], 1.0, 2.0, rule)
    roster = {"leaving": [0, 200, 60], "start": "steady"}
    assert_same_as_exact("matrix", queue, [490, 470, 420], at=4.99, **roster)


@pytest.mark.parametrize(("service_time", "patience"), [(1e-7, 1e-6), (1.0, 1e-7), (1.0, 1e7)])
def test_stiff_rates(service_time, patience):
    queue = wc.Queue([0, 10, 20], 4 / service_time, service_time, patience, "handoff")
    assert_same_as_exact("matrix", queue, [6, 4], at=10 + service_time / 2)


def test_without_changes_or_hanging_up_the_wait_is_erlang():
    wait = wc.wait(wc.Queue([0, 1], 0, 2.0), 50, at=0, ahead=2999, method="matrix")
    erlang = stats.gamma(3000, scale=2 / 50)
    times = erlang.ppf([0.001, 0.5, 0.999])
    assert_close(wait.sf(times), erlang.sf(times))
    assert_close([wait.mean(), wait.var()], erlang.stats())


def test_preempt_is_handoff_when_the_service_and_abandonment_rates_are_equal():
    preempt, handoff = (staircase(rule, [9, 7, 4, 6, 3], 1 / 3) for rule in ("preempt", "handoff"))
    assert_close(preempt.sf(TIMES), handoff.sf(TIMES), accuracy=1e-13)


def test_the_rules_agree_while_staffing_only_rises():
    finish, *others = (staircase(rule, [3, 4, 6, 7]).sf(TIMES) for rule in RULES)
    assert_close(others, finish, accuracy=1e-13)


def test_finish_gives_the_shortest_wait():
    finish, handoff, preempt = (staircase(rule, [9, 7, 4, 6, 3]) for rule in RULES)
    assert (finish.sf(TIMES) <= handoff.sf(TIMES) + 1e-13).all()
    assert finish.mean() < handoff.mean() < preempt.mean()


def test_a_new_crew_as_the_old_one_leaves_makes_an_atom():
    wait = staircase("finish", [16, 16], leaving=[0, 16])
    assert wait.sf(0.1 - 1e-9) > 0.99
    assert wait.sf(0.1) == 0
    assert wait.ppf([0.5, 1]).tolist() == [0.1, 0.1]


def test_no_servers_at_all():
    wait = staircase("finish", [0, 0], patience=2.0)
    assert (wait.sf(np.inf), wait.mean(), wait.median()) == (1, np.inf, np.inf)
    assert_close([wait.actual.mean(), wait.actual.var()], [2, 4])
    assert_close(wait.actual.median(), 2 * np.log(2))


def test_many_customers_and_unordered_times_at_once_and_after_pickling():
    queue = wc.Queue([0, 1, 2], 6.0, 1.0, 2.0, "handoff")
    times = np.array([3, -1, 0.2, np.inf, 0, 0.2])[:, None]
    for ahead in (None, [4, 0, 9]):
        customers = {"at": [1.5, 0.2, 0.9], "ahead": ahead}
        wait = pickle.loads(pickle.dumps(wc.wait(queue, [6, 4], method="matrix", **customers)))
        assert_close(wait.sf(times), wc.wait(queue, [6, 4], **customers).sf(times))


@pytest.mark.parametrize("start", ["steady", "periodic"])
def test_overload_has_no_regime(start):
    with pytest.raises(wc.InputError, match='start="empty"'):
        wc.wait(wc.Queue([0, 1], 3.0, 1.0), 3, at=0.5, start=start, method="matrix")


def test_a_queue_past_the_limit_is_refused():
    with pytest.raises(wc.InputError, match=r'past the limit.*method="exact"'):
        wc.wait(wc.Queue([0, 1e4], 2e4, 1.0, 1.0), 20_000, at=1e4, method="matrix")


def test_so_is_a_wait_behind_too_many_levels():
    queue = wc.Queue([0, 1], 0, 1.0, 2.0, "handoff")
    wait = wc.wait(queue, 10_000, at=0, ahead=100_000, displaced=10_000, method="matrix")
    with pytest.raises(wc.InputError, match="past the limit"):
        wait.sf(5)


@pytest.mark.parametrize("engine", ["matrix", "poisson", "laplace"])
def test_the_engine_includes_nothing_of_the_exact_one(engine):
    sources = [path.read_text("utf-8") for path in (ROOT / "cpp" / "papers" / engine).iterdir()]
    folders = set(re.findall(r'#include "(?:papers/)?(\w+)/', "".join(sources)))
    assert {"model", engine} <= folders <= {"model", "matrix", engine}
