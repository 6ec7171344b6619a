"""Every pair of features goes through `plan_shifts`, and the simulator confirms the roster."""

from itertools import combinations

import numpy as np
import pytest

import waitcast as wc
from waitcast.methods.evaluator import Evaluator
from waitcast.model.threshold import Threshold
from waitcast.planning.shifts import evaluation, search

QUEUE = {"edges": [0, 6, 12, 18], "arrival_rate": [1.5, 3, 2], "service_time": 1.2, "patience": 2}
SHIFTS = [wc.Shift(0, 12), wc.Shift(6, 12)]
FEATURES = {
    "redials": {"redials": wc.Redials(0.6, 1.5)},
    "forecast error": {"forecast_error": 0.15},
    "forecast error by day": {"forecast_error": [0.1, 0.2], "forecast_days": [12]},
    "chance": {"forecast_error": 0.15, "chance": 0.8},
    "capacity": {"capacity": 9},
    "lognormal service": {"service_time": wc.LogNormal(1.2, 0.6)},
    "gamma patience": {"patience": wc.Gamma(2, 0.5)},
    **{rule: {"shift_end": rule} for rule in ("handoff", "preempt")},
    **{f"start {start}": {"start": start} for start in ("steady", "periodic", 5)},
    "daily target": {"over": "horizon", "days": [12]},
    "absent": {"absent": 1},
}
PAIRS = [
    (first, second)
    for first, second in combinations(FEATURES, 2)
    if not FEATURES[first].keys() & FEATURES[second].keys() & {"shift_end", "start"}
]
FEATURES["chat"] = {"concurrency": 2}
PAIRS += [("chat", "absent"), ("chat", "handoff")]
SAMPLING = {"replications": 100, "seed": 1, "threads": 1}
TRUTH = {"replications": 400, "seed": 2, "threads": 1}
BIAS = 0.02  # what an approximation may miss a share by


@pytest.mark.parametrize("pair", PAIRS, ids=" and ".join)
def test_a_pair(pair):
    settings = QUEUE | FEATURES[pair[0]] | FEATURES[pair[1]]
    scope = {name: settings.pop(name) for name in ("over", "days", "chance") if name in settings}
    start, absent = settings.pop("start", "empty"), settings.pop("absent", 0)
    queue, target = wc.Queue(**settings), wc.ServiceLevel(0.8, within=0.3, **scope)
    roster = wc.plan_shifts(queue, SHIFTS, target, start=start, absent=absent, **SAMPLING)
    assert roster.feasible
    early, late = roster.people
    servers = np.array([early, early + late, late]) - absent
    assert roster.servers.tolist() == servers.tolist()
    ours = roster.plan.performance
    again = wc.evaluate(queue, servers, within=0.3, start=start, leaving=roster.leaving, **SAMPLING)
    assert roster.method == again.method
    assert f" {again.method}" in repr(roster)

    simulator = Evaluator(queue, start, [target], Threshold.checked(0.3), "simulation", TRUTH)
    truth = simulator(servers, roster.leaving)
    # Where both sample, the roster's own error is twice the simulator's.
    errors, bias = 4 * (5**0.5 if ours.stderr else 1), BIAS if ours.approximate else 1e-3
    assert (truth.slack >= -errors * truth.stderr - bias / 0.2).all()
    difference = abs(ours.service_level - truth.performance.service_level)
    assert (difference <= errors * truth.performance.stderr.service_level + bias).all()
    assert not simulator(np.maximum(servers - [2, 4, 2], 0)).met.all(), "Two are spare everywhere."


def test_a_sampled_roster_is_raised_until_fresh_numbers_confirm_it(monkeypatch):
    """The search is made to lean on its own luck, by a margin on the wrong side."""
    queue, target = wc.Queue(**QUEUE), wc.ServiceLevel(0.8, within=0.3)
    mended, mend = [], search.RosterSearch.mend
    monkeypatch.setattr(evaluation, "_MARGIN", -15)
    monkeypatch.setattr(search.RosterSearch, "mend", lambda self: mended.append(mend(self)))
    roster = wc.plan_shifts(queue, SHIFTS, target, method="simulation", **SAMPLING)
    assert mended
    assert roster.plan.seed == SAMPLING["seed"] != roster.plan.performance.seed
    assert roster.feasible
    exact = wc.evaluate(queue, roster.servers, within=0.3, leaving=roster.leaving)
    assert exact.service_level.min() >= 0.8 - 3 * roster.plan.performance.stderr.service_level.max()


def test_a_sampled_roster_repeats_and_keeps_its_errors_where_rows_are_cut():
    queue, target = wc.Queue(**QUEUE, forecast_error=0.1), wc.ServiceLevel(0.8, within=0.3)
    shifts = [wc.Shift(0, 14, breaks=[(8, 1)]), wc.Shift(4, 14)]
    one, other = (
        wc.plan_shifts(queue, shifts, target, method="simulation", **SAMPLING) for _ in range(2)
    )
    assert repr(one) == repr(other)
    fixed = [
        wc.Shift(s.start, s.length, breaks=s.breaks, min_people=n, max_people=n)
        for s, n in zip(one.shifts, one.people, strict=True)
    ]
    sampled, exact = one.plan.performance, wc.plan_shifts(queue, fixed, target).plan.performance
    for ours, truth in ((sampled, exact), (sampled.bad_day, exact.bad_day)):
        assert (abs(ours.service_level - truth.service_level) < 4 * ours.stderr.service_level).all()
        assert ours.stderr.service_level.max() < 0.04


def test_a_target_for_each_interval_s_start():
    queue, target = wc.Queue(**QUEUE), wc.MeanWait(0.02, over="start")
    roster = wc.plan_shifts(queue, [wc.Shift(0, 14), wc.Shift(4, 14)], target)
    assert roster.feasible
    fine = queue.replace(
        edges=[*roster.times, 18], arrival_rate=[1.5, 1.5, 3, 2, 2], service_time=1.2
    )
    waits = wc.wait(fine, roster.servers, at=[6, 12], leaving=roster.leaving).actual.mean()
    assert 0.002 < waits.max() <= 0.02
