"""The general search for one queue, against the exact planner and against trying every block."""

import numpy as np
import pytest

import waitcast as wc
from support.guarantees import assert_guarantees, met
from waitcast.methods.evaluator import Evaluator
from waitcast.methods.search.driver import Search
from waitcast.model.request import StaffingRequest

LEVEL = wc.ServiceLevel(0.8, within=1 / 3)
DAILY = wc.ServiceLevel(0.8, within=1 / 3, over="horizon")
TARGETS = {
    "level": [LEVEL],
    "two": [wc.Asa(0.3), wc.Occupancy(0.8)],
    "daily": [DAILY, wc.ServiceLevel(0.6, within=1 / 3)],
    "at start": [wc.TailProbability(0.2, within=1 / 3, over="start")],
}


def day(erlangs=10, intervals=8, service_time=4.0, patience=5.0, **options):
    shape = 1 - 0.7 * np.cos(2 * np.pi * (np.arange(intervals) + 0.5) / intervals)
    edges = 30 * np.arange(intervals + 1)
    return wc.Queue(edges, erlangs * shape / service_time, service_time, patience, **options)


def searched(queue, targets, guess, start="empty", every=None, most=None):
    request = StaffingRequest.checked(queue, tuple(targets), start, every, 0, most, smooth=False)
    search = Search(request, Evaluator.of_request(request, request.threshold(None)))
    return search.run(np.round(guess * queue.load[request.blocks])[None].astype(np.int64))


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.parametrize(
    ("guess", "start", "service_time"), [(0, "empty", 4), (3, "periodic", 4), (1, 6, 40)]
)
def test_from_any_guess_it_holds_and_no_block_can_spare_a_server(name, guess, start, service_time):
    queue, targets = day(service_time=service_time), TARGETS[name]
    plan = searched(queue, targets, guess, start)
    assert_guarantees(plan, queue, targets, start=start)
    exact = wc.staff(queue, *targets, start=start, smooth=False)
    assert plan.servers.sum() <= 1.04 * exact.servers.sum()


def test_it_finds_a_regime_from_too_few_servers():
    queue = day(patience=None)
    plan = searched(queue, [LEVEL], 0.5, "periodic", every=60)
    assert_guarantees(plan, queue, [LEVEL], start="periodic", blocks=range(0, 8, 2))


def test_the_evaluations_do_not_grow_with_the_horizon():
    assert searched(day(30, intervals=600), [LEVEL], 1).iterations < 30


def test_neighbours_help_a_capped_block_where_they_can():
    queue, most = day(patience=None), np.full(8, 100)
    most[4] = wc.staff(queue, LEVEL).servers[4] - 1
    assert wc.staff(queue, LEVEL, max_servers=most, smooth=False).feasible
    assert searched(queue, [LEVEL], 1, most=most).feasible
    most[4] = 5
    plan = searched(queue, [LEVEL], 1, most=most)
    assert (plan.missed.tolist(), plan.servers[4]) == ([4], 5)


@pytest.mark.parametrize(
    ("queue", "targets", "options"),
    [
        *((day(), targets, {}) for targets in TARGETS.values()),
        (day(forecast_error=0.1), [wc.ServiceLevel(0.8, within=1 / 3, chance=0.9)], {}),
        (day(patience=None), [LEVEL], {"start": "periodic", "every": 60, "min_servers": 9}),
    ],
)
def test_a_sampled_plan_truly_holds_and_is_little_dearer(queue, targets, options):
    # A target at the start sees one arrival in each replication.
    runs = 3000 if targets[0].over == "start" else 400
    plan = wc.staff(queue, *targets, **options, method="simulation", replications=runs, seed=1)
    assert (plan.feasible, plan.converged, plan.replications, plan.seed) == (True, True, runs, 1)
    assert met(queue, plan.servers, targets, options.get("start", "empty")).all()
    assert plan.servers.sum() <= 1.05 * wc.staff(queue, *targets, **options).servers.sum()


def test_a_sampled_plan_repeats_from_its_seed():
    queue = day().replace(service_time=wc.LogNormal(4, 1.5))
    plan = wc.staff(queue, LEVEL, replications=100)
    again = wc.staff(queue, LEVEL, replications=100, seed=plan.seed, threads=1)
    assert plan.method == "simulation"
    assert plan.servers.tolist() == again.servers.tolist()


def test_a_plan_that_fails_its_confirmation_is_raised_and_confirmed_again(monkeypatch):
    """Here the search sees a fifth fewer calls than the confirmations do."""
    queue, seeds = day(), []
    request = StaffingRequest.checked(queue, (LEVEL,), "empty", None, 0, None)
    options = {"replications": 400, "seed": 1}
    true, quiet = (
        Evaluator(model, "empty", [LEVEL], request.threshold(None), "simulation", options)
        for model in (queue, day(8))
    )
    search = Search(request, quiet)

    def confirm():
        search._evaluator = true.fresh()
        seeds.append(search._evaluator.seed)

    monkeypatch.setattr(search, "resample_to_confirm", confirm)
    plan = search.run(np.ceil(queue.load)[None].astype(np.int64))
    assert len(set(seeds)) == len(seeds) > 1
    assert (plan.feasible, plan.performance.seed) == (True, seeds[-1])
    assert met(queue, plan.servers, [LEVEL]).all()


def test_redials_combine_with_a_daily_target():
    queue = day(redials=wc.Redials(0.7, 3))
    plan = wc.staff(queue, DAILY)

    def level(servers):
        return wc.evaluate(queue, servers, within=1 / 3).overall.service_level

    assert level(plan.servers) >= 0.8
    assert all(level(plan.servers - one) < 0.8 for one in np.eye(8, dtype=int))
