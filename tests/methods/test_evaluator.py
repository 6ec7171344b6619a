"""The registry's choices, and the one verdict over any method."""

from dataclasses import replace

import numpy as np
import pytest

import waitcast as wc
from waitcast.methods import registry
from waitcast.methods.evaluator import Evaluator
from waitcast.methods.features import EVERYTHING
from waitcast.model.targets import ClearingTime
from waitcast.model.threshold import Threshold

QUEUE = wc.Queue([0, 10, 20, 30, 40], [4, 7, 0, 5], 2, 3, forecast_error=0.1)
SERVERS = np.array([9, 14, 4, 11])
THRESHOLD = Threshold.checked(0.5)
TARGETS = (
    wc.ServiceLevel(0.8, 0.5),
    wc.ServiceLevel(0.8, 0.2, "exclude-short", 0.1),
    wc.TailProbability(0.2, 1, over="start"),
    wc.Asa(0.2, over="horizon", days=[20]),
    wc.Abandonment(0.1, chance=0.8),
    wc.Occupancy(0.8),
)


def evaluator(method="auto", targets=TARGETS, **options):
    return Evaluator(QUEUE, "empty", targets, THRESHOLD, method, options)


def test_every_row_loads_and_names_real_features():
    for row in registry.METHODS:
        assert callable(row.run)
        assert row.needs <= row.treats <= EVERYTHING


def test_auto_takes_the_best_method_that_treats_the_model_and_the_options():
    def ran(queue, **options):
        return wc.evaluate(queue, SERVERS, within=0.5, replications=5, seed=1, **options).method

    assert ran(QUEUE) == "exact"
    assert ran(QUEUE, records=True) == "simulation"
    assert ran(QUEUE.replace(service_time=wc.LogNormal(2, 1))) == "simulation"


def test_a_refusal_names_a_method_that_works():
    with pytest.raises(wc.InputError) as caught:
        wc.evaluate(QUEUE, SERVERS, within=0.5, method="fluid")
    note = caught.value.note
    assert (note.code, note.values["feature"]) == ("cannot-treat", "forecast_error")
    assert note.values["fix"].values["other"].value == "exact"


def test_runs_for_each_target_give_what_the_exact_engines_single_run_gives():
    targets = (*TARGETS, ClearingTime(0.1))
    general = evaluator(targets=targets)
    general.method = replace(general.method, target_tallies=None)
    expected = evaluator(targets=targets)(SERVERS)
    assert general(SERVERS).slack == pytest.approx(expected.slack, abs=1e-4)
    assert general(SERVERS, rough=True).slack == pytest.approx(expected.slack, abs=0.02)
    assert 0 < expected.met.sum() < expected.met.size
    assert expected.slack[0, 0] == pytest.approx(
        (expected.performance.service_level[0] - 0.8) / 0.2
    )


def test_sampled_slack_is_within_its_errors_of_the_exact():
    sampled = evaluator("simulation", replications=2000, seed=1)(SERVERS)
    gaps = np.abs(sampled.slack - evaluator()(SERVERS).slack)
    assert (gaps <= 4 * sampled.stderr + 1e-3).all()
    assert sampled.stderr.max() < 0.1


def test_random_numbers_are_kept_until_fresh_ones_are_asked_for():
    kept = evaluator("simulation", TARGETS[:1], replications=20)
    np.testing.assert_array_equal(kept(SERVERS).slack, kept(SERVERS).slack)
    assert (kept.fresh()(SERVERS).slack != kept(SERVERS).slack).any()
    assert kept.fresh(30)(SERVERS).performance.replications == 30


def test_agents_is_another_name_for_servers():
    plan = wc.staff(QUEUE, TARGETS[0], min_agents=3, max_agents=12, smooth=False)
    assert (plan.servers.min(), plan.servers.max()) == (3, 12)
    assert plan.misses.tolist() == [False, True, False, False]


def test_a_system_of_separate_queues_is_judged_as_each_queue_is_alone():
    queues = {"a": QUEUE, "b": QUEUE.replace(arrival_rate=[3, 5, 2, 4])}
    system = wc.System(queues, {"x": wc.Group("a"), "y": wc.Group("b")})
    own_threshold = wc.ServiceLevel(0.7, 1, of="b")
    together = wc.ServiceLevel(0.8, 0.5, of=["a", "b"], over="horizon")
    options = {"replications": 1500, "seed": 1}
    judge = Evaluator(
        system, "empty", (*TARGETS, own_threshold, together), THRESHOLD, "auto", options
    )
    sampled = judge(np.array([SERVERS, SERVERS]))

    targets = (*TARGETS, wc.ServiceLevel(0.7, 1))
    alone = [Evaluator(q, "empty", targets, THRESHOLD)(SERVERS) for q in queues.values()]
    totals = [each.performance.overall for each in alone]
    level = np.average([t.service_level for t in totals], weights=[t.arrivals for t in totals])
    expected = [alone[r.queues[0]].slack[r.index] for r in judge.requirements[:-1]]
    expected.append(np.full(4, (level - 0.8) / 0.2))
    assert len(expected) == 2 * len(TARGETS) + 2
    assert (abs(sampled.slack - expected) <= 4 * sampled.stderr + 1e-3).all()
    assert sampled.stderr.max() < 0.1
