"""Every pair of features goes through `evaluate` and `staff`, and agrees with the simulator."""

from itertools import combinations

import numpy as np
import pytest

import waitcast as wc
from waitcast.methods import registry
from waitcast.methods.evaluator import Evaluator
from waitcast.methods.features import features_of
from waitcast.model.threshold import Threshold

QUEUE = {"edges": [0, 6, 12, 18, 24], "arrival_rate": [2, 4, 3, 2], "service_time": 1.5}
SERVERS = np.array([4, 7, 5, 3])
FEATURES = {
    "redials": {"redials": wc.Redials(0.6, 1.5)},
    "forecast error": {"forecast_error": 0.15},
    "chance": {"forecast_error": 0.15, "chance": 0.8},
    "capacity": {"capacity": 10},
    "lognormal service": {"service_time": wc.LogNormal(1.5, 0.6)},
    "gamma patience": {"patience": wc.Gamma(2, 0.5)},
    **{rule: {"shift_end": rule} for rule in ("finish", "handoff", "preempt")},
    **{f"start {start}": {"start": start} for start in ("empty", "steady", "periodic", 8)},
    "daily target": {"over": "horizon", "days": [12]},
    "leaving": {"leaving": [0, 2, 4, 3]},
}
# A queue has only one shift-end rule and one start.
PAIRS = [
    (first, second)
    for first, second in combinations(FEATURES, 2)
    if not FEATURES[first].keys() & FEATURES[second].keys() & {"shift_end", "start"}
]
SHARES = ("service_level", "abandon_probability", "block_probability", "occupancy")
SAMPLING = {"replications": 400, "seed": 1, "threads": 1}
TRUTH = {"replications": 1500, "seed": 2, "threads": 1}
REDIALS_BIAS = 0.02  # what the approximation may miss a share by


def case(pair):
    settings = {"patience": 2.0} | QUEUE | FEATURES[pair[0]] | FEATURES[pair[1]]
    scope = {name: settings.pop(name) for name in ("over", "days", "chance") if name in settings}
    run = {"start": settings.pop("start", "empty"), "leaving": settings.pop("leaving", None)}
    return wc.Queue(**settings), wc.ServiceLevel(0.8, within=0.3, **scope), run


def expected_method(queue):
    """Exact wherever some exact engine treats the queue, then the approximation, then sampling."""
    if queue.patience_distribution:
        treated = any(row.fits(features_of(queue)) for row in registry.rows("evaluate", "exact"))
        return "exact" if treated else "simulation"
    if queue.service_distribution:
        return "simulation"
    return "redials" if queue.redials else "exact"


@pytest.mark.parametrize("pair", PAIRS, ids=" and ".join)
def test_evaluate(pair):
    queue, _, run = case(pair)
    result = wc.evaluate(queue, SERVERS, within=0.3, **run, **SAMPLING)
    assert result.method == expected_method(queue)
    assert result.approximate == (result.method == "redials")
    truth = wc.evaluate(queue, SERVERS, within=0.3, method="simulation", **run, **TRUTH)
    for name in SHARES:
        error = np.hypot(getattr(truth.stderr, name), getattr(result.stderr, name, 0))
        allowed = 4.5 * error + (REDIALS_BIAS if result.approximate else 1e-3)
        assert (abs(getattr(result, name) - getattr(truth, name)) <= allowed).all(), name


@pytest.mark.parametrize("pair", PAIRS, ids=" and ".join)
def test_staff(pair):
    """With "leaving", the plan is worked by a roster whose whole crew changes at each edge."""
    queue, target, run = case(pair)
    plan = wc.staff(queue, target, start=run["start"], smooth=False, **SAMPLING)
    assert plan.feasible
    assert plan.method == plan.performance.method == expected_method(queue)

    def judged(servers, leaving=None, method="simulation"):
        counted = Threshold.checked(0.3)
        return Evaluator(queue, run["start"], [target], counted, method, TRUTH)(servers, leaving)

    bias = REDIALS_BIAS / (1 - target.goal) if plan.performance.approximate else 0
    truth = judged(plan.servers)
    assert (truth.slack >= -4.5 * truth.stderr - bias).all()
    assert not judged(plan.servers - 1).met.all(), "The plan has a server to spare everywhere."
    if run["leaving"]:
        crews = np.roll(plan.servers, 1)
        ours, truth = judged(plan.servers, crews, "auto"), judged(plan.servers, crews)
        assert (abs(ours.slack - truth.slack) <= 4.5 * truth.stderr + bias).all()


@pytest.mark.filterwarnings("ignore:No exact method")
@pytest.mark.parametrize("feature", FEATURES)
def test_wait_and_distribution(feature):
    queue, _, run = case((feature, feature))
    simulated = {"method": "simulation", **TRUTH}
    for ahead in (None, 2):
        ours, truth = (
            wc.wait(queue, SERVERS, at=11.5, ahead=ahead, **run, **options)
            for options in (SAMPLING, simulated)
        )
        error = np.hypot(ours.mean_stderr(), truth.mean_stderr())
        assert ours.mean() == pytest.approx(truth.mean(), abs=4.5 * error)
    ours, truth = (
        wc.distribution(queue, SERVERS, 11.5, **run, **options).cumsum()[:9]
        for options in (SAMPLING, simulated)
    )
    assert ours == pytest.approx(truth, abs=0.1)
